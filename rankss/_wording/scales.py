"""An outcome's arms in the terms that suit it: shares, quartiles or the control's percentiles."""

import abc
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from .._base.types import Floats
from .._outcomes import Binary, Continuous, Ordinal
from .._sizing.plan import Plan
from ..effects import Effect
from ..effects._quartiles import Curve
from .rounding import figure, given, listed, share, value
from .terms import Terms

MANY = 20
"""An outcome with more categories is described as a measurement."""
LARGE_TIE = 0.1
"""A measurement's value is named if this share of an arm has it."""
QUARTILES = {"Lower quartile": 0.25, "Median": 0.5, "Upper quartile": 0.75}


class Arm(NamedTuple):
    """One distribution of the outcome."""

    pi: Floats
    delta: float
    """Its log odds ratio against the control arm."""
    median: float | None = None
    """As the user stated it."""


@dataclass(frozen=True)
class Scale(abc.ABC):
    """How a design's outcome is put into words."""

    plan: Plan
    terms: Terms

    @abc.abstractmethod
    def describe(self) -> str:
        """What kind of outcome it is, as a noun."""

    @abc.abstractmethod
    def phrase(self, arm: Arm) -> str:
        """What an arm has; empty if nothing can be said of it."""

    @abc.abstractmethod
    def column(self, arm: Arm) -> list[tuple[str, str]]:
        """The same as labelled cells."""

    @property
    def heading(self) -> str:
        """What stands above those labels."""
        return "Outcome"

    @cached_property
    def control(self) -> Arm:
        """The control arm."""
        return Arm(self.plan.outcome._arms(self.plan.delta)[0], 0.0)

    @cached_property
    def experiment(self) -> Arm:
        """The experimental arm, under the assumed effect."""
        plan = self.plan
        return Arm(plan.outcome._arms(plan.delta)[1], plan.delta, _median(plan.effect))

    @cached_property
    def margin(self) -> Arm | None:
        """The experimental arm under a null hypothesis other than no difference."""
        plan, null = self.plan, self.plan._trial.null
        if not null:
            return None
        _, pi = plan._margin_outcome._arms(null)
        return Arm(pi, null, _median(plan.margin_effect))

    @property
    def arms(self) -> dict[str, Arm]:
        """Each distribution, by its heading."""
        arms = {"Control": self.control, "Experiment": self.experiment}
        return arms | {"At the margin": self.margin} if self.margin else arms

    @property
    def pooled(self) -> bool:
        """Whether the user stated the mean of the two arms."""
        return "pi_bar" in self.plan.outcome._inputs()

    @property
    def falling(self) -> bool:
        """Whether the levels are numbers that were turned round."""
        return isinstance(self.plan.outcome, Ordinal) and self.plan.outcome._falls()

    @property
    def ahead(self) -> str:
        """An outcome that comes later in the scale's order."""
        return "a lower score" if self.falling else "a higher outcome"

    @property
    def beyond(self) -> str:
        """Which side of a cut that is."""
        return "below" if self.falling else "above"

    @property
    def event(self) -> str:
        """What the odds ratio is the odds of."""
        return self.ahead

    def towards(self, sign: float) -> str:
        """What a log odds ratio of this sign brings."""
        if self.falling:
            return "lower scores" if sign > 0 else "higher scores"
        return "higher outcomes" if sign > 0 else "lower outcomes"

    def table(self) -> list[tuple[str, ...]]:
        """All the arms side by side, under a row of headings."""
        rows = zip(*map(self.column, self.arms.values()), strict=True)
        body = [(row[0][0], *(cell for _, cell in row)) for row in rows]
        return [(self.heading, *self.arms), *body]


class Categories(Scale):
    """Few enough categories to list."""

    @property
    def heading(self) -> str:
        """It gives the order."""
        return "Outcome, reversed" if self.falling else "Outcome, low to high"

    def describe(self) -> str:
        """With the labels, if it has any."""
        names = self.plan.outcome._names()
        text = f"an ordinal scale of {len(names)} categories"
        if self.falling:
            return f"{text}, taken in the order {', '.join(names)}"
        if names == tuple(str(i + 1) for i in range(len(names))):
            return f"{text}, numbered from the lowest to the highest"
        separator = "; " if any("," in name for name in names) else ", "
        return f"{text} (from lowest to highest: {separator.join(names)})"

    def phrase(self, arm: Arm) -> str:
        """Every category's share."""
        return f"{listed(map(share, arm.pi))} in these categories"

    def column(self, arm: Arm) -> list[tuple[str, str]]:
        """Every category's probability."""
        names = self.plan.outcome._names()
        return [(name, f"{p:.4f}") for name, p in zip(names, arm.pi, strict=True)]


class Event(Categories):
    """A binary outcome."""

    @property
    def event(self) -> str:
        """The event itself."""
        return "the event"

    def towards(self, sign: float) -> str:
        """More events, or fewer."""
        return "more events" if sign > 0 else "fewer events"

    def describe(self) -> str:
        """It has no levels to give."""
        if self.plan.outcome._turned:
            return "a binary outcome, reversed: the event, and every risk here, is its absence"
        return "a binary event"

    def phrase(self, arm: Arm) -> str:
        """The risk."""
        return f"a risk of {share(arm.pi[1])}"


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
        lower, median, upper = sorted(float(values[place].mean()) for place in places)
        return [
            self._number(x) for x in (lower, median if arm.median is None else arm.median, upper)
        ]

    def ties(self, arm: Arm) -> dict[str, float]:
        """Those that are large in any arm."""
        most = np.max([each.pi for each in self.arms.values()], axis=0)
        large = np.flatnonzero(most >= LARGE_TIE).tolist()
        return {self._name(place): float(arm.pi[place]) for place in large}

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
        return _at_limits(arm)


class Percentiles(Scale):
    """A continuous outcome with no units, which only the control arm can measure."""

    @property
    def heading(self) -> str:
        """The cells are shares."""
        return "Share of the arm"

    def describe(self) -> str:
        """Any ties are given with each arm."""
        ties = "with no ties" if self.plan.outcome._untied() else "tied only at a limit"
        text = f"a continuous measurement of any shape, {ties}"
        if self.plan.outcome._turned:
            text += ", and reversed so that a higher outcome here means a lower measured value"
        return text

    def phrase(self, arm: Arm) -> str:
        """The ties, and the share that passes the control arm's median."""
        parts = [f"{share(p)} of its values at {place}" for place, p in _at_limits(arm).items()]
        if arm is not self.control and (above := self._above(arm).get("Median")):
            of = "" if parts else " of its values"
            parts.append(f"{share(above)}{of} above the {self.terms.control}'s median")
        return listed(parts) if parts else ""

    def column(self, arm: Arm) -> list[tuple[str, str]]:
        """The ties, and the share that passes each of the control arm's quartiles."""
        cells = {f"At {place}": p for place, p in _at_limits(arm).items()}
        cells |= {f"Above control's {name.lower()}": p for name, p in self._above(arm).items()}
        return [(label, f"{p:.1%}") for label, p in cells.items()]

    def _above(self, arm: Arm) -> dict[str, float]:
        floor, _, ceiling = self.control.pi
        return {
            name: float(special.expit(arm.delta - special.logit(p)))
            for name, p in QUARTILES.items()
            if floor < p < 1 - ceiling
        }


def scale_of(plan: Plan, terms: Terms) -> Scale:
    """The one place that asks what kind of outcome is to be described."""
    if isinstance(plan.outcome, Binary):
        return Event(plan, terms)
    if not isinstance(plan.outcome, Continuous):
        many = len(plan.outcome._names()) > MANY
        return ManyValues(plan, terms) if many else Categories(plan, terms)
    for effect in (plan.effect, plan.margin_effect):
        if effect and effect._curve:
            return StatedQuartiles(plan, terms, effect._curve)
    return Percentiles(plan, terms)


def _median(effect: Effect | None) -> float | None:
    return effect.value if effect and effect.kind == "medians" else None


def _at_limits(arm: Arm) -> dict[str, float]:
    floor, _, ceiling = map(float, arm.pi)
    limits = {"the lower limit": floor, "the upper limit": ceiling}
    return {place: p for place, p in limits.items() if p}
