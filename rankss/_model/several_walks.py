"""The z statistics of several comparisons that share a control arm, from look to look.

Each is sqrt(c) C + sqrt(1 - c) E, where c is the control arm's share of that comparison's variance,
C is the control arm's standard walk, and E is the other arm's. Given C they are independent. So
Armitage's recursion is run for each path of C on a lattice, and the results are averaged.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from .._base.types import Bools, Floats, Ints
from . import walk

MOST_SHARED = 0.8
"""Beyond this share, a lattice over several looks would have to be too fine."""
SPACING = 0.85
"""That of the lattice over several looks, in standard deviations of what the arms do not share."""
FINE_SPACING = 0.25
"""That for one look."""
RARE = 1e-10
"""A path of C with a smaller chance is not followed."""
FLOOR = -6.5
"""Below this a statistic will never pass a bound."""
LEAST_STEP = 0.1
PANEL = 6
"""As in `walk`."""


class Strand(NamedTuple):
    """Comparisons that are alike. Each array but `z` has a row for each path of C."""

    shared: float
    copies: int
    z: Floats = np.zeros(1)
    mass: Floats = np.ones((1, 1))
    """The trials that go on, as weights on the values of their last statistic."""
    passed: Floats = np.zeros((1, 1))
    """The chance of having passed an upper bound."""

    def above(self, step: "Step", bound: float) -> Floats:
        """The chance of reaching the next look and being above a bound, by (path, step of C)."""
        means, sd = step.of(self)
        return np.asarray(self.mass @ special.ndtr((means - bound) / sd))

    def between(self, step: "Step", low: float, high: float, following: float) -> "Strand":
        """Those that go on from the next look, on the paths that are followed."""
        means, sd = step.of(self)
        finest = min(step.sd, following) * math.sqrt(1 - self.shared)
        z, weights = walk.panels(max(low, FLOOR), high, PANEL * finest)
        mass = [
            self.mass[kept] @ np.exp(-0.5 * np.square((z - mean[:, None]) / sd))
            for kept, mean in zip(step.followed.T, means.T, strict=True)
        ]
        return self._replace(
            z=z,
            mass=np.vstack(mass) * (weights / sd / math.tau**0.5),
            passed=step.onward(self.passed + self.above(step, high))[:, None],
        )


class Step(NamedTuple):
    """From one look to the next."""

    sd: float
    """That of a statistic, given its last value."""
    lattice: Floats
    """The standardized steps that C may take."""
    chance: Floats
    """That of each path with each step."""

    @property
    def followed(self) -> Bools:
        """Which of them are likely enough to go on with."""
        return self.chance > RARE

    def of(self, strand: Strand) -> tuple[Floats, float]:
        """The next statistic's means, by (last value, step of C), and its standard deviation."""
        carried = math.sqrt(1 - self.sd**2) * strand.z[:, None]
        means = carried + self.sd * math.sqrt(strand.shared) * self.lattice
        return means, self.sd * math.sqrt(1 - strand.shared)

    def onward(self, values: Floats) -> Floats:
        """A value for each path that is followed."""
        return np.asarray(values.T[self.followed.T])


class Walks(NamedTuple):
    """Several comparisons with the same bounds. It can stand in for one `walk.Walk`."""

    strands: tuple[Strand, ...]
    lattice: Floats
    chance: Floats = np.ones(1)
    """That of each path of C."""
    information: float = 0.0

    def step(self, information: float) -> Step:
        """To a look with this information."""
        density = np.exp(-0.5 * self.lattice**2)
        chance = np.outer(self.chance, density / density.sum())
        return Step(_sd(self.information, information), self.lattice, chance)

    def above(self, information: float, bound: float) -> float:
        """The chance that the next look is the first at which any statistic is above its bound."""
        step = self.step(information)
        none_yet, log_none_now = step.chance, np.zeros(1)
        for strand in self.strands:
            left = np.maximum(1 - strand.passed, 1e-300)
            hazard = np.minimum(strand.above(step, bound) / left, 1 - 1e-16)
            none_yet = none_yet * left**strand.copies
            log_none_now = log_none_now + strand.copies * np.log1p(-hazard)
        return -float(np.sum(none_yet * np.expm1(log_none_now)))

    def between(self, information: float, low: float, high: float, following: float) -> "Walks":
        """Those that go on from the next look, to one with the `following` information."""
        return self._between(information, [(low, high)] * len(self.strands), following)

    def _between(
        self, information: float, bounds: Sequence[tuple[float, float]], following: float
    ) -> "Walks":
        step, ahead = self.step(information), _sd(information, following)
        strands = (
            strand.between(step, low, high, ahead)
            for strand, (low, high) in zip(self.strands, bounds, strict=True)
        )
        chance = step.onward(step.chance)
        return Walks(tuple(strands), self.lattice, chance / chance.sum(), information)


class Comparison(NamedTuple):
    """The control arm's share of its variance, and its bounds at each look."""

    shared: float
    lower: tuple[float, ...]
    upper: tuple[float, ...]


class Chances(NamedTuple):
    """What becomes of some comparisons, each of which stops by its own bounds."""

    any: float
    all: float
    """That any, and that all, stop above their upper bounds."""
    going_on: tuple[float, ...]
    """For each look, that any of them reaches it."""


def start(shared: Sequence[float], looks: int) -> walk.Walk | Walks:
    """Comparisons with these shares, or with none just one, before the first of so many looks."""
    return _start(list(Counter(shared).items()), looks) if shared else walk.Walk()


def rises(information: Sequence[float], upper: Sequence[float], shared: Sequence[float]) -> float:
    """The chance that any statistic ever passes the upper bounds, with no others."""
    going, found = start(shared, len(upper)), 0.0
    for j, (now, bound) in enumerate(zip(information, upper, strict=True)):
        found += going.above(now, bound)
        if j + 1 < len(upper):
            going = going.between(now, -math.inf, bound, information[j + 1])
    return found


def strays(bound: float, shared: Sequence[float]) -> float:
    """At one look, the chance that any statistic is further than `bound` from 0."""
    going = _start(list(Counter(shared).items()), 1)
    step, log_none = going.step(1), np.zeros(1)
    for strand in going.strands:
        above = strand.above(step, bound)
        beyond = np.minimum(above + above[:, ::-1], 1 - 1e-16)  # the lattice is symmetric
        log_none = log_none + strand.copies * np.log1p(-beyond)
    return -float(np.sum(step.chance * np.expm1(log_none)))


def chances(information: Sequence[float], comparisons: Sequence[Comparison]) -> Chances:
    """Follow comparisons that have bounds of their own."""
    kinds = Counter(comparisons)
    going = _start([(kind.shared, copies) for kind, copies in kinds.items()], len(information))
    copies: Ints = np.array(list(kinds.values()))[:, None, None]
    going_on = [1.0]
    for j, following in enumerate(information[1:]):
        bounds = [(kind.lower[j], kind.upper[j]) for kind in kinds]
        going = going._between(information[j], bounds, following)
        stopped = np.array([1 - strand.mass.sum(axis=1, keepdims=True) for strand in going.strands])
        going_on.append(1 - float(going.chance @ np.prod(stopped**copies, axis=0).ravel()))
    step = going.step(information[-1])
    passed = np.array(
        [
            strand.passed + strand.above(step, kind.upper[-1])
            for strand, kind in zip(going.strands, kinds, strict=True)
        ]
    )
    none, every = (np.sum(step.chance * np.prod(p**copies, axis=0)) for p in (1 - passed, passed))
    return Chances(1 - float(none), float(every), tuple(going_on))


def _start(kinds: Sequence[tuple[float, int]], looks: int) -> Walks:
    most, spacing = (MOST_SHARED, SPACING) if looks > 1 else (1 - 1e-4, FINE_SPACING)
    strands = tuple(Strand(min(shared, most), copies) for shared, copies in kinds)
    spacing *= math.sqrt(1 - max(strand.shared for strand in strands))
    reach = math.ceil(walk.REACH / spacing)
    return Walks(strands, np.linspace(-reach * spacing, reach * spacing, 2 * reach + 1))


def _sd(before: float, after: float) -> float:
    return math.sqrt(max(1 - before / after, LEAST_STEP**2))
