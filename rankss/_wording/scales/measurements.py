"""The words for a measurement: by its quartiles, or by the control arm's percentiles."""

import abc
import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..._outcomes.ordinal import Interpolated
from ...effects._quartiles import Curve
from ..rounding import figure, given, listed, share, value
from ..terms import capital
from .scale import Arm, Scale, moves

LARGE_TIE = 0.1
"""A measurement's value is named if this share of an arm has it."""
MOST_HEAPS = 6
QUARTILES = {"Lower quartile": 0.25, "Median": 0.5, "Upper quartile": 0.75}


class Measurement(Scale):
    """An outcome that is known by its quartiles and its large ties."""

    @abc.abstractmethod
    def quartiles(self, arm: Arm) -> list[str]:
        """The lower quartile, the median and the upper quartile."""

    @abc.abstractmethod
    def ties(self, arm: Arm) -> dict[str, float]:
        """The share at each value that many have."""

    def phrase(self, arm: Arm) -> str:
        """The median, then the rest."""
        lower, median, upper = self.quartiles(arm)
        text = f"a median of {median} (quartiles {lower} and {upper})"
        ties = [f"{share(p)} at {place}" for place, p in self.ties(arm).items()]
        return f"{text}, with {listed(ties)}" if ties else text

    def moved(self, arm: Arm, rising: bool = False) -> str:
        """The median."""
        (_, before, _), (_, after, _) = self.quartiles(self.control), self.quartiles(arm)
        if before == after:
            return f"leave the median at {before}"
        return (
            f"{'raise' if (arm.delta > 0) != self.falling else 'lower'} the median from {before} "
            f"to {after}"
        )

    def column(self, arm: Arm) -> list[tuple[str, str]]:
        """The quartiles, then the ties."""
        ties = [(f"Share at {place}", f"{p:.1%}") for place, p in self.ties(arm).items()]
        return [*zip(QUARTILES, self.quartiles(arm), strict=True), *ties]


class ManyValues(Measurement):
    """A measurement whose every value is stated, as from a pilot."""

    def describe(self) -> str:
        """With its range."""
        first, last = self._name(0), self._name(-1)
        if self.falling:
            return f"a measurement with many distinct values, ranked from {first} down to {last}"
        return f"a measurement with many distinct values, from {first} to {last}"

    def quartiles(self, arm: Arm) -> list[str]:
        """The values at which each quarter is reached, and a stated median as it was stated."""
        cdf, values = np.cumsum(arm.pi), self.plan.outcome._values()
        places = [np.searchsorted(cdf, [p - 1e-12, p + 1e-12]) for p in QUARTILES.values()]
        if values is None:
            return [self._name(place[0]) for place in places]
        if isinstance(self.plan.outcome, Interpolated):  # a heap of just a quarter is the quartile
            places = [place[:1] if arm.pi[place[0]] >= 0.25 else place for place in places]
        lower, median, upper = sorted(float(values[place].mean()) for place in places)
        return [
            self._number(x) for x in (lower, median if arm.median is None else arm.median, upper)
        ]

    def ties(self, arm: Arm) -> dict[str, float]:
        """Those that are large in any arm, and the heaps of a summary."""
        named = np.max([each.pi for _, each in self.arms], axis=0) >= LARGE_TIE
        if isinstance(self.plan.outcome, Interpolated):
            heaps = (
                np.abs(self.control.pi - self.control.pi.round(4)) < 1e-12
            )  # no curve gave these
            named |= heaps & (heaps.sum() <= MOST_HEAPS)
        return {self._name(place): float(arm.pi[place]) for place in np.flatnonzero(named).tolist()}

    def _name(self, place: int) -> str:
        values = self.plan.outcome._values()
        return self.plan.outcome._names()[place] if values is None else self._number(values[place])

    def _number(self, x: float) -> str:
        """As recorded if that is short; else with three digits, and more if values lie close."""
        values = self.plan.outcome._values()
        assert values is not None
        digits = 3 + max(0, int(np.log10(np.abs(values).max() / np.ptp(values))))
        exact = figure(x, digits + 2)
        return exact if value(exact) == x else figure(x, digits)


@dataclass(frozen=True)
class StatedQuartiles(Measurement):
    """A continuous outcome whose control arm's quartiles came with the effect or the margin."""

    curve: Curve

    def describe(self) -> str:
        """Its ties are given with each arm."""
        return "a continuous measurement"

    def quartiles(self, arm: Arm) -> list[str]:
        """One that falls in a tie is the limit's own value."""
        floor, _, ceiling = self.control.pi
        logits = np.clip(
            special.logit([*QUARTILES.values()]) + arm.delta, *special.logit([floor, 1 - ceiling])
        )
        lower, median, upper = map(self.curve.quantile, logits)
        median = median if arm.median is None else arm.median
        return [self._on_the_scale(y, median) for y in (lower, median, upper)]

    def _on_the_scale(self, y: float, median: float) -> str:
        """Where the scale may end short of a value, say only which way it lies."""
        low, high = min(self.curve.known[0], median), max(self.curve.known[1], median)
        if low <= y <= high or math.isclose(y, low, abs_tol=1e-9) or math.isclose(y, high):
            return given(y)
        return f"{given(high)} or more" if y > high else f"{given(low)} or less"

    def ties(self, arm: Arm) -> dict[str, float]:
        """Those at its limits."""
        return _at_limits(arm, self.falling)


class Percentiles(Scale):
    """A continuous outcome with no units, which only the control arm can measure."""

    @property
    def heading(self) -> str:
        """The cells are shares."""
        return "Share of the arm"

    def describe(self) -> str:
        """Any ties are given with each arm."""
        ties = "with no ties" if self.plan.outcome._untied() else "tied only at a limit"
        return f"a continuous measurement, {ties}"

    def phrase(self, arm: Arm) -> str:
        """The ties, and the share that passes the control arm's median."""
        people = f"of {self.terms.participant.many}"
        parts = [
            f"{share(p)} {people} at {place}" for place, p in _at_limits(arm, self.falling).items()
        ]
        if arm is not self.control and (above := self._above(arm).get("Median")):
            of = "" if parts else f" {people}"
            parts.append(f"{share(above)}{of} {self.beyond} the {self.terms.arm(0)}'s median")
        return listed(parts) if parts else ""

    def expected(self, arm: Arm, where: str) -> str:
        """Only its ties are assumed."""
        ties = _at_limits(arm, self.falling).items()
        people = f"of {self.terms.participant.many}"
        parts = [f"{share(p)} {people} to have {place}" for place, p in ties]
        return f"{capital(where)} we expect {listed(parts)}." if parts else ""

    def moved(self, arm: Arm, rising: bool = False) -> str:
        """The share at a limit, or else past the control arm's median."""
        before, after = (_at_limits(each, self.falling) for each in (self.control, arm))
        if before:
            place = max(before, key=before.__getitem__)
            return moves(
                f"the share with {place}",
                before[place],
                after[place],
            )
        what = f"the share {self.beyond} the control median"
        return moves(what, 0.5, self._above(arm)["Median"])

    def column(self, arm: Arm) -> list[tuple[str, str]]:
        """The ties, and the share that passes each of the control arm's quartiles."""
        cells = {f"At {place}": p for place, p in _at_limits(arm, self.falling).items()}
        names = dict(
            zip(QUARTILES, reversed(QUARTILES) if self.falling else QUARTILES, strict=True)
        )
        for name, p in self._above(arm).items():
            cells[f"{self.beyond.capitalize()} control's {names[name].lower()}"] = p
        return [(label, f"{p:.1%}") for label, p in cells.items()]

    def _above(self, arm: Arm) -> dict[str, float]:
        floor, _, ceiling = self.control.pi
        return {
            name: float(special.expit(arm.delta - special.logit(p)))
            for name, p in QUARTILES.items()
            if floor < p < 1 - ceiling
        }


def _at_limits(arm: Arm, falling: bool) -> dict[str, float]:
    floor, _, ceiling = map(float, arm.pi[::-1] if falling else arm.pi)
    limits = {"the lowest possible value": floor, "the highest possible value": ceiling}
    return {place: p for place, p in limits.items() if p}
