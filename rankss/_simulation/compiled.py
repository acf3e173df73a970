"""The way to the kernels, which give what the NumPy code does in a fraction of the time."""

import contextlib
import functools
import pickle
import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._analysis.pseudo_outcomes import RowOutcomes
from .._base.types import Bools, Floats, Ints
from .._model import cpm
from .._model.least_squares import Coefficient
from .ranking import Ranking

TESTS = ("po", "po_small_sample", "marginal")
REPAID = 5_000_000
"""The values drawn under one hypothesis at which the time saved pays for loading numba."""

_UNUSABLE_CACHE = (RuntimeError, OSError, EOFError, pickle.UnpicklingError)
"""It cannot be written, or is damaged. Compiling in every process would not pay."""
_loaded = threading.Event()


class Fit(NamedTuple):
    """What `cpm.Fit` has for each trial, or NaN where it failed, and the pseudo-outcomes."""

    delta: Floats
    origin: Floats
    variance: Floats
    pseudo: RowOutcomes


def repays(test: str, values: int) -> bool:
    """Whether to load the kernels for trials that hold so many values in all."""
    return test in TESTS and values >= REPAID


def ready() -> bool:
    """Whether this process has loaded the kernels, after which every simulation uses them."""
    return _loaded.is_set()


@functools.cache
def load() -> bool:
    """Load them if that can be done. The first time on a computer, they are also compiled."""
    y, arm = np.arange(4.0)[None], np.array([0, 1, 0, 1])
    try:
        import numba

        if numba.config.DISABLE_JIT:
            return False
        fit(Ranking.of(y, [np.arange(4)]), y >= 0, arm, 1.0)
    except ImportError:  # numba is missing, or does not suit this NumPy
        return False
    except _UNUSABLE_CACHE:
        return False
    _loaded.set()
    return True


@contextlib.contextmanager
def _interruptible() -> Iterator[None]:
    """numba turns a Ctrl-C that comes while it hands back an array into a SystemError."""
    try:
        yield
    except SystemError as error:
        cause: BaseException = error
        while cause.__cause__:
            cause = cause.__cause__
        raise cause from None


@_interruptible()
def fit(ranking: Ranking, observed: Bools, arm: Ints, tolerance: float) -> Fit:
    """Fit the `observed` outcomes. With several periods, `variance` is that of one alone."""
    from .kernels import ranks

    (delta, origin, variance), w, informative, finite = ranks.fit(
        ranking.keys, ranking.bits, ranking.edges, observed, arm, tolerance, cpm.MAX_ITERATIONS
    )
    return Fit(delta, origin, variance, RowOutcomes(w, informative, finite, ~np.isnan(delta)))


@_interruptible()
def last_coefficient(
    x: Floats, w: Floats, observed: Bools, sizes: Ints, arm: Ints
) -> Coefficient | None:
    """The arm's, from clusters of these sizes and arms in turn. None if a trial needs more care."""
    from .kernels import least_squares

    try:
        found = least_squares.fit(x, w, observed, sizes, arm)
    except _UNUSABLE_CACHE:  # `load` leaves this kernel until it is needed
        return None
    return None if np.isnan(found).any() else Coefficient(*found)
