"""The power of a trial with several experimental arms, each compared with control by itself.

As at a look, a method gives the chance that one comparison passes its bound, and that places the
bound for a standard normal. Those normals correlate through the control arm.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from .._messages import Message, Setting
from .._model import several_walks, walk
from .._model.several_walks import Comparison
from . import boundaries, interim
from .arms import Goal
from .boundaries import Boundaries, Series
from .interim import FixedPower, Interim
from .looks import Stage
from .parts.decision import Settled
from .trial import Trial


@dataclass(frozen=True)
class Comparisons:
    """A trial with several arms, at one size and by one method."""

    fixed_power: FixedPower
    trial: Trial
    m: Sequence[float]

    @property
    def power(self) -> float:
        """For the trial's goal."""
        return self.power_for(self.trial.goal)

    def power_for(self, goal: Goal) -> float:
        """That the first comparison succeeds, or any, or all."""
        if goal == "each":
            first = self._moved(1)
            return min(math.fsum(walk.exits(self._information, first.lower, first.upper)[1]), 1.0)
        found = several_walks.chances(self._information, self._each)
        return min(max(found.any if goal == "any" else found.all, 0.0), 1.0)

    @property
    def any_without_futility(self) -> float:
        """The chance that any comparison ever passes a bound for efficacy."""
        never = (-math.inf,) * len(self._information)
        each = [comparison._replace(lower=never) for comparison in self._each]
        return several_walks.chances(self._information, each).any

    def stages(self) -> tuple[Stage, ...]:
        """Those of the first comparison, with the participants needed in all the arms."""
        trial, m = self.trial, tuple(map(round, self.m))
        shared = trial.structure.shared(m)
        _check_shared(shared)
        stages, found = self._interim.stages(), self._interim.boundaries
        lower = found.lower(trial.decision.sides)
        null = [Comparison(share, lower, found.efficacy) for share in shared]
        people = [interim.so_far(trial, m, share)[1] for share in self._interim.looks.at]
        added = np.diff(people, axis=0, prepend=0)
        needed, needed_null = (
            np.average(self._reaching(comparisons), axis=1, weights=added).tolist()
            for comparisons in (self._each, null)
        )
        return tuple(
            replace(stage, needed=needed[j], needed_null=needed_null[j])
            for j, stage in enumerate(stages)
        )

    @cached_property
    def _interim(self) -> Interim:
        return Interim(self.fixed_power, self.trial, self.m)

    @property
    def _information(self) -> Series:
        return self._interim.course.information if self.trial.decision.looks else (1.0,)

    @cached_property
    def _each(self) -> list[Comparison]:
        """Arms of one size and effect are worked out once."""
        kinds = [(self.trial.for_arm(j).delta, self.m[j]) for j in range(1, len(self.m))]
        moved = functools.cache(self._moved)
        return [moved(1 + kinds.index(kind)) for kind in kinds]

    def _moved(self, j: int) -> Comparison:
        """Arm j's, with the bounds for a walk without drift."""
        trial, m = self.trial.for_arm(j), (self.m[0], self.m[j])
        (shared,) = trial.structure.shared(m)
        if trial.decision.looks:
            settled = Settled((*m, trial.structure.k), self._interim.boundaries)
            trial = replace(trial, decision=replace(trial.decision, settled=settled))
            return Comparison(shared, *Interim(self.fixed_power, trial, m).moved)
        decision = trial.decision.at(critical(self.trial, self.m))
        power = self.fixed_power(replace(trial, decision=decision), m)
        return Comparison(shared, (-math.inf,), (-float(special.ndtri(power)),))

    def _reaching(self, comparisons: Sequence[Comparison]) -> list[tuple[float, ...]]:
        """By (look, arm), the chance that the arm gets that far. Control does if any other does."""
        control = several_walks.chances(self._information, comparisons).going_on
        others = (
            interim.reaching(*walk.exits(self._information, each.lower, each.upper))
            for each in comparisons
        )
        return list(zip(np.clip(control, 0, 1), *others, strict=True))


def critical(trial: Trial, m: Sequence[float]) -> float:
    """The z score that each comparison must pass, in a trial without looks."""
    return boundaries.only(trial.decision.spent, trial.joined(m))


def bounds(trial: Trial, m: Sequence[float]) -> Boundaries:
    """Those of a finished design, with looks or without."""
    if trial.decision.settled:
        return trial.decision.settled.boundaries
    return Boundaries((critical(trial, m),), (-math.inf,))


def _check_shared(shared: Series) -> None:
    if max(shared) > several_walks.MOST_SHARED + 1e-3:
        raise ValueError(
            Message(
                "control_too_small",
                "With `looks` and several arms, the control arm must hold at least a quarter as "
                "much information as each other arm. Make it larger, with {cure} say.",
                at="A",
                cure=Setting("A", 1),
            )
        )
