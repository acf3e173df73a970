"""The sizes of m clusters that stand for a mean and a cv, or for a list of sizes.

A list is a sample of sizes, so its order means nothing. It must come sorted.
"""

import functools
import math
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from scipy import special

from .._base.numerics import first_crossing, round_up
from .._base.types import Floats, Ints
from .._input import checks as check
from .._input import limits
from .._messages import Message, Stated

Listed: TypeAlias = tuple[float, ...] | None

QUANTILES = 1000
"""The most distinct sizes that a formula works with."""
EQUAL = 1e-4
"""Below this cv, clusters are equal."""


def read(value: Any) -> tuple[float, ...]:
    """Check `sizes`, which need not be whole: they may be means over periods."""
    sizes = np.atleast_1d(limits.CLUSTER_SIZE.array("sizes", value))
    if sizes.ndim != 1 or not sizes.size:
        raise ValueError(check.must_be("sizes", "a list of numbers", value))
    return tuple(int(size) if size.is_integer() else size for size in sizes.tolist())


def mean_and_cv(sizes: Iterable[float]) -> tuple[float, float]:
    """The mean and the population coefficient of variation."""
    s = np.fromiter(sizes, dtype=float)
    return float(s.mean()), float(s.std() / s.mean())


def fewest(cv: float, listed: Listed) -> int:
    """The fewest clusters that can have this cv, with room to spare."""
    needed = 2 + math.floor(cv**2 + 0.5) if cv >= EQUAL else 1
    return min(needed, len(listed)) if listed else needed


@functools.lru_cache(maxsize=256)
def relative_sizes(cv: float, listed: Listed, m: int) -> Floats:
    """m rising sizes with mean 1 and this cv, which must be below sqrt(m - 1).

    They are evenly spaced quantiles, raised to the power that makes their cv exact.
    """
    if cv < EQUAL:
        return np.ones(m)
    logs = _log_quantiles(cv, listed, m)
    power = first_crossing(lambda p: float(_powered(logs, p).std()) - cv * (1 - 1e-14), 1e-3, 1e9)
    if power is None:
        raise ValueError(
            Message(
                "cv_too_large",
                "{cv} is more than {m} clusters can have: use more of them.",
                cv=Stated("cv", cv),
                m=m,
            )
        )
    return _powered(logs, power)


@functools.lru_cache(maxsize=16)
def whole_sizes(k: float, cv: float, listed: Listed, m: int) -> Ints:
    """Like `relative_sizes`, but whole, at least 1, totalling m k, and as near the cv as can be."""
    if listed and m % len(listed) == 0 and not any(size % 1 for size in listed):
        return np.resize(listed, m).astype(np.intp)
    spare = round_up(m * k) - m

    def apportion(shares: Floats) -> Ints:
        quota = spare * shares / m
        sizes = np.floor(quota).astype(np.intp)
        sizes[np.argsort(sizes - quota, kind="stable")[: spare - sizes.sum()]] += 1
        return sizes + 1

    def excess(sizes: Ints) -> float:
        return float(sizes.std() / sizes.mean()) - cv

    if cv < EQUAL:
        return apportion(np.ones(m))
    logs, low, high = _log_quantiles(cv, listed, m), 1e-3, 1e4
    for _ in range(25):
        power = (low * high) ** 0.5
        low, high = (power, high) if excess(apportion(_powered(logs, power))) < 0 else (low, power)
    return min((apportion(_powered(logs, p)) for p in (low, high)), key=lambda s: abs(excess(s)))


def _log_quantiles(cv: float, listed: Listed, m: int) -> Floats:
    """Those of a gamma distribution, or the means of m equal slices of the list.

    Slices lose no outsize cluster, and give the list itself when m is a multiple of its length.
    """
    if listed:
        totals = np.append(0.0, np.cumsum(listed))
        edges = np.linspace(0, len(listed), m + 1)
        return np.asarray(np.log(np.diff(np.interp(edges, np.arange(totals.size), totals))))
    quantiles = special.gammaincinv(cv**-2, (np.arange(m) + 0.5) / m)
    return np.asarray(np.log(np.maximum(quantiles, 1e-300)))


def _powered(logs: Floats, power: float) -> Floats:
    s = np.exp(power * (logs - logs.max()))
    return np.asarray(s / s.mean())
