"""The outcomes. Each knows its two arms, its ties and its scale, so no other file asks its kind."""

import abc
import math
from dataclasses import dataclass, field
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from . import _checks as check
from . import _columns, _odds, _probabilities, formulas
from ._labels import Label, clean
from ._numerics import root
from ._types import Floats

GRID = 200
"""The untied part of an outcome is cut into this many cells where categories are needed."""


class Outcome(abc.ABC):
    """What the rest of the package may ask of an outcome. `delta` is always the log odds ratio."""

    @abc.abstractmethod
    def _arms(self, delta: float) -> tuple[Floats, Floats]:
        """The control and experiment arms' probabilities, from the lowest category up."""

    @abc.abstractmethod
    def _inputs(self) -> dict[str, Any]:
        """The numbers that state the outcome, by keyword."""

    @abc.abstractmethod
    def _names(self) -> tuple[str, ...]:
        """What to call each category of `_arms`."""

    @abc.abstractmethod
    def _describe(self) -> str:
        """The outcome in words."""

    def _remarks(self) -> tuple[str, ...]:
        """Notes on how the input was read."""
        return ()

    def _ties(self, delta: float) -> tuple[float, float]:
        """c = 1 - sum(pi_bar^3) over the tied values, and r, the share that is not tied."""
        return float(formulas._c(np.mean(self._arms(delta), axis=0))), 0.0

    def _cells(self, delta: float) -> tuple[Floats, Floats]:
        """The arms as categories, with any untied part cut finely."""
        return self._arms(delta)

    def _observe(self, x: Floats, eta: Floats) -> Floats:
        """The outcome at latent value x, where `eta` are the latent cuts between its categories."""
        return np.searchsorted(eta, x).astype(float)

    def _recorded(self, y: Floats) -> NDArray[Any]:
        """What `_observe` gave, as a trial would record it."""
        return y.astype(int)

    def _untied(self) -> bool:
        """Whether there are no ties at all."""
        return False

    def _both_arms(self) -> bool:
        """Whether the outcome states both arms, and so the effect."""
        return bool(self._inputs().keys() & {"pi1", "p1"})

    def _stated_delta(self, A: float) -> float:
        """The effect that both arms imply: that of the closest proportional odds model."""
        return float(_odds.best_fit(_odds.expected_tables(*self._arms(0), A)).delta[0])

    def _theta(self, delta: float) -> float:
        """P(X < Y) + P(X = Y) / 2."""
        return _odds.theta(*self._arms(delta))

    def _delta(self, theta: float) -> float:
        """The effect whose two arms have this theta, so that ties are counted once."""
        low, high = self._theta(-check.MAX_DELTA), self._theta(check.MAX_DELTA)
        if not low < theta < high:
            raise ValueError(
                f"theta must be above {low:.9g} and below {high:.9g} for this outcome, where a "
                f"tie counts as one half; got {check.show(theta)}."
            )
        if theta == 0.5:
            return 0.0
        return root(lambda delta: self._theta(delta) - theta, -check.MAX_DELTA, check.MAX_DELTA)


@dataclass(frozen=True, kw_only=True)
class Continuous(Outcome):
    """An outcome of any shape whose values are distinct, except perhaps at its limits.

    Parameters
    ----------
    floor, ceiling : float, default 0
        The shares of the *control* arm tied at a lower or an upper limit, such as a detection
        limit or an excess of zeros.

    Examples
    --------
    >>> import rankss
    >>> rankss.sample_size(odds_ratio=2, outcome=rankss.Continuous(floor=0.3)).n
    200
    """

    floor: float = 0.0
    ceiling: float = 0.0

    def __post_init__(self) -> None:
        for name in ("floor", "ceiling"):
            object.__setattr__(self, name, check.SHARE.number(name, getattr(self, name)))
        if self.floor + self.ceiling > 1 - _probabilities.SMALLEST:
            raise ValueError(
                "floor and ceiling are shares of the control arm and must sum to less than 1; got "
                f"{self.floor:g} and {self.ceiling:g}. With two values only, use Binary."
            )

    def _arms(self, delta: float) -> tuple[Floats, Floats]:
        pi0 = np.array([self.floor, 1 - self.floor - self.ceiling, self.ceiling])
        return pi0, _odds.shift(pi0, delta)

    def _inputs(self) -> dict[str, Any]:
        return {"floor": self.floor, "ceiling": self.ceiling}

    def _names(self) -> tuple[str, ...]:
        return "at the floor", "not tied", "at the ceiling"

    def _describe(self) -> str:
        limits = [
            f"{100 * share:.4g}% of the control arm tied at {limit} limit"
            for share, limit in ((self.floor, "a lower"), (self.ceiling, "an upper"))
            if share
        ]
        return f"continuous, with {' and '.join(limits) or 'no ties'}"

    def _ties(self, delta: float) -> tuple[float, float]:
        pi_bar = np.mean(self._arms(delta), axis=0)
        return float(formulas._c(pi_bar[::2])), float(pi_bar[1])

    def _cells(self, delta: float) -> tuple[Floats, Floats]:
        floor, untied, ceiling = np.mean(self._arms(delta), axis=0)
        pi_bar = np.concatenate([[floor], np.full(GRID, untied / GRID), [ceiling]])
        return _odds.split(pi_bar, delta)

    def _observe(self, x: Floats, eta: Floats) -> Floats:
        return np.clip(x, *eta)

    def _recorded(self, y: Floats) -> NDArray[Any]:
        return np.exp(y)

    def _untied(self) -> bool:
        return not (self.floor or self.ceiling)

    def _theta(self, delta: float) -> float:
        # Between the limits, the two arms are again proportional odds, with this effect.
        f, c, odds_ratio = self.floor, self.ceiling, math.exp(delta)
        inner = math.log((f + (1 - f) * odds_ratio) / (1 - c + c * odds_ratio))
        pi0, pi1 = self._arms(delta)
        gain = pi0[1] * pi1[1] * (formulas.theta_from_delta(inner) - 0.5)
        return _odds.theta(pi0, pi1) + float(gain)


@dataclass(frozen=True, init=False, repr=False)
class Ordinal(Outcome):
    """Ordered categories, from the lowest to the highest.

    Give `pi0`, or `pi_bar`, or `pi0` and `pi1`. Each may be probabilities, percentages or whole
    counts, in a list, a dict or a pandas Series such as ``y.value_counts()``. A sum that is off by
    up to 0.02 (or 2 percentage points) is rescaled, and the design's notes say so.

    Parameters
    ----------
    pi0 : array_like, optional
        The control arm. The effect gives the other.
    pi1 : array_like, optional
        The experiment arm. The two arms then imply the effect.
    pi_bar : array_like, optional
        The mean of the two arms, as R's Hmisc takes it.
    levels : sequence, optional
        The categories' labels, from lowest to highest. Needed to order a Series or dict whose
        labels are text; numeric and ordered labels set the order themselves.

    Examples
    --------
    >>> import rankss
    >>> outcome = rankss.Ordinal(pi0=[0.018, 0.036, 0.156, 0.141, 0.390, 0.259])
    >>> rankss.sample_size(odds_ratio=1.77, outcome=outcome).n
    320
    """

    pi0: tuple[float, ...] | None
    pi1: tuple[float, ...] | None
    pi_bar: tuple[float, ...] | None
    levels: tuple[Label, ...] | None
    _notes: tuple[str, ...] = field(compare=False)

    def __init__(
        self, *, pi0: Any = None, pi1: Any = None, pi_bar: Any = None, levels: Any = None
    ) -> None:
        arguments = {"pi0": pi0, "pi1": pi1, "pi_bar": pi_bar}
        given = {name: value for name, value in arguments.items() if value is not None}
        if list(given) not in (["pi0"], ["pi_bar"], ["pi0", "pi1"]):
            raise ValueError(
                "Ordinal takes pi0 (the control arm), or pi_bar (the mean of the arms), or pi0 "
                f"and pi1 (both arms); got {' and '.join(given) or 'none of them'}."
            )
        pi, levels, notes = _probabilities.read(given, levels)
        vars(self).update(dict.fromkeys(arguments), **pi, levels=levels, _notes=notes)
        if self._both_arms() and not _odds.expected_tables(*self._arms(0), 1).overlap[0]:
            raise ValueError(
                "pi0 and pi1 must overlap: if one arm is never above the other, the odds ratio "
                "is infinite. Give each arm some probability in the other's categories."
            )

    @classmethod
    def from_data(
        cls,
        *,
        control: Any = None,
        pooled: Any = None,
        levels: Any = None,
        nan_policy: Literal["raise", "omit"] = "raise",
    ) -> Self:
        """Take the probabilities from pilot observations, with every distinct value a category.

        Parameters
        ----------
        control, pooled : array_like
            One of the two: outcomes like the control arm's, which give `pi0`, or those of two
            equal arms together, which give `pi_bar`.
        levels : sequence, optional
            The order of text outcomes, from lowest to highest.
        nan_policy : {"raise", "omit"}
            Whether to refuse missing values or leave them out, with a note.

        Examples
        --------
        >>> Ordinal.from_data(control=[0, 0, 5, 2])
        Ordinal(pi0=(0.5, 0.25, 0.25), levels=(0, 2, 5))
        """
        name = check.at_most_one(control=control, pooled=pooled)
        if name is None:
            raise ValueError("from_data needs the pilot outcomes as control= or pooled=.")
        y = pooled if control is None else control
        data = _columns.read(y, levels=levels, nan_policy=nan_policy, y_name=name)
        values, counts = np.unique(data.y, return_counts=True)
        if values.size < 2:
            raise ValueError(f"{name} is constant: the pilot needs two or more distinct outcomes.")
        if data.levels is not None:
            counts = np.bincount(data.y.astype(int), minlength=len(data.levels))
        shares = {"pi_bar" if control is None else "pi0": counts / counts.sum()}
        outcome = cls(**shares, levels=data.levels or [clean(value) for value in values])
        vars(outcome).update(_notes=data.notes)
        return outcome

    def __repr__(self) -> str:
        arguments = self._inputs() | ({"levels": self.levels} if self.levels else {})
        return f"Ordinal({', '.join(f'{name}={value!r}' for name, value in arguments.items())})"

    def _arms(self, delta: float) -> tuple[Floats, Floats]:
        if self.pi0 is None:
            return _odds.split(np.array(self.pi_bar), delta)
        pi0 = np.array(self.pi0)
        return pi0, _odds.shift(pi0, delta) if self.pi1 is None else np.array(self.pi1)

    def _inputs(self) -> dict[str, Any]:
        arguments = {"pi0": self.pi0, "pi1": self.pi1, "pi_bar": self.pi_bar}
        return {name: value for name, value in arguments.items() if value is not None}

    def _names(self) -> tuple[str, ...]:
        return tuple(map(str, self.levels or range(1, len(self.pi0 or self.pi_bar or ()) + 1)))

    def _describe(self) -> str:
        stated = "the control arm" if self.pi_bar is None else "the mean of the two arms"
        stated = "both arms" if self._both_arms() else stated
        return f"ordinal, with {len(self._names())} categories stated for {stated}"

    def _remarks(self) -> tuple[str, ...]:
        return self._notes


@dataclass(frozen=True, kw_only=True)
class Binary(Outcome):
    """An event, which is the higher of two categories.

    Parameters
    ----------
    p0 : float
        Its probability in the control arm.
    p1 : float, optional
        Its probability in the experiment arm. The two then imply the effect.

    Examples
    --------
    >>> import rankss
    >>> design = rankss.sample_size(outcome=rankss.Binary(p0=0.31, p1=0.48))
    >>> round(design.odds_ratio, 2), design.n
    (2.05, 254)
    """

    p0: float
    p1: float | None = None

    def __post_init__(self) -> None:
        smallest = _probabilities.SMALLEST
        for name in ("p0",) if self.p1 is None else ("p0", "p1"):
            p = check.PROBABILITY.number(name, getattr(self, name))
            if min(p, 1 - p) < smallest:
                raise ValueError(f"{name} must be {smallest:g} or more from 0 and 1; got {p!r}.")
            object.__setattr__(self, name, p)

    def _arms(self, delta: float) -> tuple[Floats, Floats]:
        pi0 = np.array([1 - self.p0, self.p0])
        return pi0, _odds.shift(pi0, delta) if self.p1 is None else np.array([1 - self.p1, self.p1])

    def _inputs(self) -> dict[str, Any]:
        return {"p0": self.p0} if self.p1 is None else {"p0": self.p0, "p1": self.p1}

    def _names(self) -> tuple[str, ...]:
        return "no event", "event"

    def _describe(self) -> str:
        return "binary, with the event as the higher category"
