"""The working correlations of an analysis over periods: as given, or else from the data."""

import itertools
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from .._base.numerics import root
from .._base.types import Floats
from .._input import checks as check
from .._model.period_covariance import Working, persistence
from . import inference
from .icc.periods import correlations
from .marginal_batch import PeriodMeans, Schedule

HIGHEST = {"gamma": 0.99, "cac": 1.0, "iac": 0.99}
"""Estimates are kept between 0 and these, so that no comparison gets an infinite weight."""
PLAUSIBLE = {"gamma": (0.01, 0.2), "cac": (0.2, 1.0), "iac": (0.2, 0.8)}
"""The values between which a protocol might well have fixed each."""
_BELOW_ONE = replace(check.ICC, ends="[)")


class Choice(NamedTuple):
    """The values to use, the names of those that came from the data, and what to say of them."""

    working: Working
    estimated: tuple[str, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Given:
    """The correlations that a user gave, by name."""

    values: dict[str, float]
    decay: bool
    iac_decay: bool = False

    @classmethod
    def check(cls, gamma: Any, cac: Any, iac: Any, decay: Any, iac_decay: Any) -> Self:
        """Refuse a value that no trial can have, or at which there are no weights."""
        if hasattr(gamma, "gamma_corrected"):
            raise TypeError(
                "gamma must be one number here, as the protocol fixed it. From a rank ICC's "
                "result, give its .gamma_corrected."
            )
        ranges = [("gamma", gamma, _BELOW_ONE), ("cac", cac, check.ICC), ("iac", iac, _BELOW_ONE)]
        values = {name: allowed.number(name, x) for name, x, allowed in ranges if x is not None}
        return cls(values, check.flag("decay", decay), check.flag("iac_decay", iac_decay))

    @property
    def names(self) -> list[str]:
        """The arguments that were set."""
        return [*self.values, *["decay"] * self.decay, *["iac_decay"] * self.iac_decay]

    def complete(self, y: Floats, schedule: Schedule) -> Choice:
        """Estimate those that the schedule needs and that were not given."""
        needed = [] if schedule.individual else ["gamma", "cac"]
        if schedule.cohort:
            needed.append("iac")
        if self.values.get("gamma") == 0 and "cac" in needed:
            needed.remove("cac")
        estimated = tuple(name for name in needed if name not in self.values)
        values, notes = dict.fromkeys(HIGHEST, 0.0) | self.values, []
        if estimated:
            groups = schedule.arm, schedule.cluster, schedule.period, schedule.participant
            found = correlations(y, *groups, decay=self.decay)._asdict()
            if self.iac_decay and (pooled := found["iac"]):
                found["iac"] = _between_neighbours(pooled, schedule)
            for name in estimated:
                values[name] = min(max(found[name] or 0.0, 0.0), HIGHEST[name])
            used = ", ".join(_describe(name, values[name], found[name]) for name in estimated)
            notes.append(
                f"Working correlations were estimated from the data: {used}. If the protocol "
                "fixed their values, pass those."
            )
        working = Working(**values, decay=self.decay, iac_decay=self.iac_decay)
        return Choice(working, estimated, tuple(notes))


def _between_neighbours(pooled: float, schedule: Schedule) -> float:
    """The iac whose powers have this mean, over the pairs of one person's outcomes."""
    if not 0 < pooled < 1:
        return pooled
    pairs = np.triu(schedule.shared(np.ones((1, schedule.arm.size), bool)).sum(axis=(0, 1)), 1)
    if not pairs.any():
        return pooled
    return root(
        lambda iac: float(np.average(persistence(len(pairs), iac, True), weights=pairs)) - pooled,
        0,
        1,
    )


def sensitivity(choice: Choice, means: PeriodMeans, delta: float) -> str:
    """How far the estimate, `delta`, moves when the estimated correlations take other values."""
    ends = {}
    for name in choice.estimated:
        values = (*PLAUSIBLE[name], getattr(choice.working, name))
        ends[name] = min(values), max(values)
    # cac and iac both move weight to comparisons within clusters, so they are varied together.
    corners = set()
    for within, between in itertools.product((0, 1), repeat=2):
        changes: dict[str, Any] = {
            name: pair[within if name == "gamma" else between] for name, pair in ends.items()
        }
        corners.add(choice.working._replace(**changes))
    deltas = [delta, *(float(means.delta(corner)[0]) for corner in corners)]
    low, high = min(deltas), max(deltas)
    tried = ", ".join(f"{name} {a:.3g} to {b:.3g}" for name, (a, b) in ends.items())
    return (
        f"With other plausible working correlations ({tried}), the odds ratio runs from "
        f"{inference.odds_ratio(low):.3g} to {inference.odds_ratio(high):.3g} (delta {low:.3f} to "
        f"{high:.3f}). If the effect is constant, they affect only precision and this spread is "
        "chance. If it varies with the period, the time since the switch or the cluster, they "
        "also change what is estimated."
    )


def _describe(name: str, used: float, estimate: float | None) -> str:
    if estimate is None:
        return f"{name} = 0 (for want of an estimate)"
    return f"{name} = {used:.3g}" + ("" if used == estimate else f" (in place of {estimate:.3g})")
