"""The groups that units are randomized to, and when each is measured under which condition."""

import abc
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Self, TypeAlias

from ..._base.numerics import round_up
from ..._base.types import Ints
from ..._input import checks as check
from ..._input import limits
from ..._input.layouts import Sequences as Rows
from .. import arms
from ..arms import Arms
from ..periods import Periods
from .part import Keywords, Part
from .sampling import Equivalent, Sampling
from .units import Pair, Units

Counts: TypeAlias = tuple[int, ...]
"""The clusters in each group. A group is an arm, control first, or a sequence of periods."""


@dataclass(frozen=True, kw_only=True)
class Layout(Part):
    """It turns units into a variance. In `m`, the numbers of clusters need not be whole."""

    A: float
    periods: Periods | None
    arms: Arms | None = None

    group: ClassVar[str]
    """What a group is called."""
    over_periods: ClassVar[bool]
    """Whether there are two or more. Only without them is the design effect linear in k."""

    @classmethod
    def read(cls, keywords: Keywords) -> Self:
        """Check the allocation, and that any periods are of their type."""
        A, periods = keywords["A"], keywords["periods"]
        if isinstance(A, str):
            rule = "a number, the controls for each experimental participant"
            raise TypeError(check.must_be("A", rule, A, limits.ALLOCATION_CURE))
        if periods is not None and not isinstance(periods, Periods):
            rule = "a Periods, such as Periods.stepped_wedge(4, cac=0.8)"
            raise TypeError(check.must_be("periods", rule, periods))
        A = 1.0 if A is None else limits.ALLOCATION.number("A", A)
        return cls(A=A, periods=periods, arms=arms.read(keywords["arms"]))

    @property
    @abc.abstractmethod
    def conditions(self) -> Rows:
        """Each group's condition in each period, or None where it is not measured."""

    @property
    @abc.abstractmethod
    def weights(self) -> tuple[float, ...]:
        """The groups' planned sizes, relative to each other."""

    @property
    @abc.abstractmethod
    def visits(self) -> Counts:
        """The periods in which each group is measured."""

    @property
    @abc.abstractmethod
    def rounds(self) -> tuple[float, ...]:
        """The times that each group enrols, counting a part for each partial replacement."""

    @abc.abstractmethod
    def split(self, m: int) -> Counts:
        """A whole total, shared as nearly by the weights as whole numbers allow."""

    @abc.abstractmethod
    def fewest(self, units: Units) -> int:
        """The fewest clusters in a group that the small-sample test can analyse."""

    def smallest_k(self, units: Units) -> int:
        """The least mean cluster size at which it makes sense."""
        return 1

    @abc.abstractmethod
    def equivalent(self, units: Units, m: Sequence[float]) -> Equivalent:
        """What the paper's formula needs."""

    @abc.abstractmethod
    def sampling(self, units: Units, m: Sequence[float], *, t_test: bool) -> Sampling:
        """What the refined method needs."""

    @abc.abstractmethod
    def independent(self, units: Units, m: Sequence[float]) -> Pair:
        """How many independent outcomes each condition's are worth."""

    @abc.abstractmethod
    def whole_sizes(self, units: Units, m: Counts) -> tuple[Ints, ...]:
        """The size of every cluster in each group, for drawing a trial."""

    def compared(self, m: Sequence[float]) -> Sequence[float]:
        """The groups on which the first, or only, comparison rests."""
        return m

    def allocate(self, m: float) -> tuple[float, ...]:
        """A total number of clusters, shared between the groups."""
        return tuple(m * weight / math.fsum(self.weights) for weight in self.weights)

    def step(self, largest: int, fewest: int) -> Counts:
        """What rounding each group up gives, when the largest has this many clusters."""
        most = max(self.weights)
        return tuple(max(round_up(largest * (weight / most)), fewest) for weight in self.weights)

    def by_arm(self, counts: Counts) -> tuple[int, int]:
        """The sums for the groups that never have the experiment, and for the rest."""
        rows = self.conditions
        control = sum(count for count, row in zip(counts, rows, strict=True) if 1 not in row)
        return control, sum(counts) - control
