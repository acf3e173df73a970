"""The power of a trial with looks, each of which is a fixed trial at its own nominal level.

A method gives the chance P that a look's fixed trial passes a bound. A standard normal passes
Phi^-1(1 - P) just as often, so that takes the bound's place in a walk without drift.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from scipy import special

from .._analysis import inference
from .._messages import Message
from .._model import several_walks, walk
from ..formulas import _S
from . import boundaries
from .boundaries import Boundaries, Course, Series
from .looks import Looks, Stage
from .parts.decision import Settled
from .parts.layout import Counts
from .trial import Trial

FixedPower: TypeAlias = Callable[[Trial, Sequence[float]], float]

Z_TESTS = ("po", "po_probit", "wilcoxon")
"""The analyses that have no degrees of freedom, however few the clusters."""


@dataclass(frozen=True)
class Interim:
    """A trial with looks, at one size and by one method."""

    fixed_power: FixedPower
    trial: Trial
    m: Sequence[float]

    @property
    def looks(self) -> Looks:
        """The trial's."""
        assert self.trial.decision.looks
        return self.trial.decision.looks

    @property
    def power(self) -> float:
        """The chance of stopping for efficacy at any look, if futility is obeyed."""
        return min(math.fsum(self._exits[1]), 1.0)

    @property
    def power_without_futility(self) -> float:
        """The chance of ever passing a bound for efficacy."""
        upper = list(map(self._moved, self.looks.at, self.boundaries.efficacy))
        return several_walks.rises(self.course.information, upper, ())

    @cached_property
    def boundaries(self) -> Boundaries:
        """Those that were settled at this size, or else those that the rules give."""
        decision = self.trial.decision
        if decision.settled and decision.settled.size == self._size:
            return decision.settled.boundaries
        return boundaries.planned(self.looks, decision.spent, decision.target, self.course)

    @cached_property
    def course(self) -> Course:
        """At the planned shares."""
        return self.course_at(self.looks.at)

    def course_at(self, shares: Series) -> Course:
        """What the rules need to know, if the looks come at these shares."""
        trial, information = self.trial, shares
        if trial.fills:
            information = tuple(self._spread(1) / self._spread(share) for share in shares)
        null = trial.side * trial.null
        shared = trial.joined(self.m)
        return Course(shares, information, self._variance, self._drift, null, trial.side, shared)

    def settled(self) -> Trial:
        """The trial with these bounds, which then stay if its effect or rank ICC is varied."""
        decision = replace(self.trial.decision, settled=Settled(self._size, self.boundaries))
        return replace(self.trial, decision=decision)

    def look(self, share: float) -> tuple[Trial, Sequence[float]]:
        """The trial so far, and its clusters in each group."""
        if self.trial.fills:
            return self.trial.with_k(self.trial.structure.k * share), self.m
        return self.trial, [count * share for count in self.m]

    def stages(self) -> tuple[Stage, ...]:
        """A record of each look, after refusing bounds that make no sense."""
        found, information = self.boundaries, self.course.information
        _check_posterior(self.trial, self.looks, found)
        _check(found)
        below, above = self._exits
        lower = found.lower(self.trial.decision.sides)
        below_null, above_null = walk.exits(information, lower, found.efficacy)
        m, stages = tuple(map(round, self.m)), []
        needed, needed_null = reaching(below, above), reaching(below_null, above_null)
        for j, (share, high, low) in enumerate(zip(self.looks.at, *found, strict=True)):
            clusters, people = so_far(self.trial, m, share)
            stages.append(
                Stage(
                    n=sum(people),
                    m=sum(clusters),
                    information=information[j],
                    efficacy_z=finite(high),
                    futility_z=finite(low),
                    nominal_p=nominal_p(high),
                    efficacy_odds_ratio=self._odds_ratio(j, high),
                    futility_odds_ratio=self._odds_ratio(j, low),
                    efficacy_chance=min(above[j], 1.0),
                    futility_chance=min(below[j], 1.0),
                    efficacy_chance_null=above_null[j],
                    futility_chance_null=below_null[j],
                    needed=needed[j],
                    needed_null=needed_null[j],
                )
            )
        return tuple(stages)

    @property
    def _size(self) -> tuple[float, ...]:
        return *self.m, self.trial.structure.k

    @cached_property
    def _exits(self) -> tuple[list[float], list[float]]:
        return walk.exits(self.course.information, *self.moved)

    @cached_property
    def moved(self) -> tuple[Series, Series]:
        """The lower and upper bounds that stand for this trial's, in a walk without drift."""
        found, lower, upper = self.boundaries, [], []
        harm = self.trial.decision.sides == 2
        for share, high, low in zip(self.looks.at, *found, strict=True):
            upper.append(self._moved(share, high))
            if not harm or math.isinf(high):
                mirror = -math.inf
            elif upper[-1] < high:  # a stop for harm is unlikely, so a plain shift is close enough
                mirror = upper[-1] - 2 * high
            else:  # the effect is adverse, or a rank test on so few cannot reach either bound
                mirror = self._moved(share, -high)
            lower.append(max(self._moved(share, low), mirror) if share < 1 else -math.inf)
        return tuple(lower), tuple(upper)

    def _moved(self, share: float, z: float) -> float:
        """The bound that a standard normal passes as often as this look passes `z`."""
        if math.isinf(z):
            return z
        trial, m = self.look(share)
        power = self.fixed_power(replace(trial, decision=trial.decision.at(z)), m)
        return -float(special.ndtri(power))

    def _drift(self) -> float:
        """That at which a z test has the power of the last look, were it the only one."""
        z = self.trial.decision.critical()
        return z - min(max(self._moved(1, z), -walk.REACH), walk.REACH)

    def _spread(self, share: float) -> float:
        """The large-sample variance at a look, but for the outcome's ties."""
        trial, m = self.look(share)
        N, A, D = trial.equivalent(m)
        return float(2 * _S(1, A, 1) * D / N)

    def _variance(self) -> float:
        return self._spread(1) / max(self.trial.outcome._ties(self.trial.delta)[0], 1e-300)

    def _odds_ratio(self, j: int, z: float) -> float | None:
        """The estimate at which a look's test has the p-value of `z`."""
        if math.isinf(z):
            return None
        trial, m = self.look(self.looks.at[j])
        df = math.inf if trial.analysis.test in Z_TESTS else trial.sampling(m).test_df
        se = math.sqrt(self._variance() / self.course.information[j])
        return inference.odds_ratio(
            trial.null + trial.side * trial.decision.at(z).critical(df) * se
        )


def reaching(below: Sequence[float], above: Sequence[float]) -> list[float]:
    """The chance of reaching each look, from those of stopping at each."""
    return [max(1 - math.fsum([*below[:j], *above[:j]]), 0.0) for j in range(len(above))]


def so_far(trial: Trial, m: Counts, share: float) -> tuple[Counts, Counts]:
    """Each group's clusters and participants at a look, to the nearest whole numbers."""

    def nearest(counts: Counts) -> Counts:
        return tuple(math.floor(count * share + 0.5 + 1e-9) for count in counts)

    if trial.fills:
        return m, nearest(trial.structure.participants(m))
    return nearest(m), trial.structure.participants(nearest(m))


def finite(z: float) -> float | None:
    """A bound as a result holds it."""
    return z if math.isfinite(z) else None


def nominal_p(z: float) -> float | None:
    """A bound's one-sided p-value."""
    return float(special.ndtr(-z)) if math.isfinite(z) else None


def _check_posterior(trial: Trial, looks: Looks, found: Boundaries) -> None:
    """A bound that was cut off at the highest is no longer the rule, and would overstate power."""
    if not (looks.efficacy and (odds_ratio := looks.efficacy.odds_ratio)):
        return
    beyond = math.log(odds_ratio)
    short = trial.side * (trial.delta - beyond) <= 0 < trial.side * (beyond - trial.null)
    if short or found.efficacy[-1] >= boundaries.HIGHEST:
        raise ValueError(
            Message(
                "posterior_out_of_reach",
                "The posterior rule in `looks` asks for an odds ratio beyond {odds_ratio:.4g}, "
                "which the assumed effect cannot show. Give the rule the null's odds ratio, "
                "{null:.4g}, or a weaker prior.",
                odds_ratio=odds_ratio,
                null=math.exp(trial.null),
            )
        )


def _check(found: Boundaries) -> None:
    for look, (high, low) in enumerate(zip(*found, strict=True), 1):
        if high <= 0:
            raise ValueError(
                Message(
                    "efficacy_without_evidence",
                    "At look {look}, `looks` would claim efficacy with no sign of it in the data. "
                    "Use a stricter rule, or a weaker prior.",
                    look=look,
                )
            )
        if low >= high:
            raise ValueError(
                Message(
                    "bounds_cross",
                    "At look {look} of `looks`, the bound for futility (z = {low:.3g}) is not "
                    "below that for efficacy (z = {high:.3g}), so no trial could go on. Use a "
                    "milder rule for futility.",
                    look=look,
                    low=low,
                    high=high,
                )
            )
