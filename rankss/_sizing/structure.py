"""The parts that decide an estimate's variance, put together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from .._base.numerics import round_up
from .._base.types import Ints
from .parts.adjustment import Adjustment
from .parts.adjustment_periods import PeriodAdjustment
from .parts.clusters import Clusters
from .parts.layout import Counts, Layout
from .parts.losses import Losses
from .parts.parallel import Parallel
from .parts.part import Keywords, Part
from .parts.sampling import Equivalent, Sampling
from .parts.sequences import Sequences
from .parts.units import Pair, Units
from .periods import Periods


@dataclass(frozen=True, kw_only=True)
class Structure:
    """Losses thin the clusters, the adjustment explains a share, and the layout does the rest."""

    clusters: Clusters
    layout: Layout
    adjustment: Adjustment
    losses: Losses

    @classmethod
    def read(cls, keywords: Keywords) -> Self:
        """Check each part's keywords, by themselves."""
        return cls(
            clusters=Clusters.read(keywords),
            layout=_kind(keywords["periods"]).read(keywords),
            losses=Losses.read(keywords),
            adjustment=_adjusting(keywords["periods"]).read(keywords),
        )

    @classmethod
    def of(cls, design: Any) -> Self:
        """The structure that a design holds."""
        return cls(
            clusters=Clusters.of(design),
            layout=_kind(design.periods).of(design),
            losses=Losses.of(design),
            adjustment=_adjusting(design.periods).of(design),
        )

    @property
    def parts(self) -> tuple[Part, ...]:
        """In the order in which their R must run."""
        return self.clusters, self.losses, self.layout, self.adjustment

    @cached_property
    def units(self) -> Units:
        """What is observed, before any adjustment."""
        return self.losses.thinned(self.clusters.units)

    @property
    def k(self) -> float:
        """The mean cluster size."""
        return self.clusters.k

    @property
    def gamma(self) -> Pair:
        """Each arm's rank ICC."""
        return self.units.gamma

    @property
    def clustered(self) -> bool:
        """Whether clusters are randomized."""
        return self.units.clustered

    @property
    def plain(self) -> bool:
        """Whether the outcomes alone are analysed, without covariates or periods."""
        return not (self.adjustment.covariates or self.layout.over_periods)

    @property
    def explained(self) -> float:
        """The share of the control arm's whole variance that any covariates explain."""
        return self.adjustment.explained(self.units)[0]

    @cached_property
    def fewest(self) -> int:
        """The fewest clusters in a group that the small-sample test can analyse."""
        groups = len(self.layout.conditions) if self.layout.over_periods else 2
        return max(self.layout.fewest(self.units), self.adjustment.fewest(self.units, groups))

    @property
    def smallest_k(self) -> int:
        """The least mean cluster size at which every part makes sense."""
        least = self.clusters.smallest_k, self.adjustment.smallest_k, self.losses.smallest_k
        return max(*least, self.layout.smallest_k(self.units))

    def equivalent(self, m: Sequence[float]) -> Equivalent:
        """What the paper's formula needs. The numbers of clusters need not be whole."""
        return self.layout.equivalent(self.adjustment.residual(self.units), self.layout.compared(m))

    def sampling(self, m: Sequence[float]) -> Sampling:
        """What the refined method needs. Only a plain individual trial has a z test."""
        units, adjustment, m = self.units, self.adjustment, self.layout.compared(m)
        residual = adjustment.residual(units)._replace(
            misfit=adjustment.misfit(units, m), gain=adjustment.gain(units)
        )
        found = self.layout.sampling(residual, m, t_test=self.clustered or not self.plain)
        return adjustment.estimated(found, units, sum(m))

    def independent(self, m: Sequence[float]) -> Pair:
        """How many independent outcomes each condition's are worth, if nothing is adjusted for."""
        return self.layout.independent(self.units, self.layout.compared(m))

    def shared(self, m: Sequence[float]) -> tuple[float, ...]:
        """In parallel arms, the control arm's share of each comparison's variance."""
        control, other = self.layout.independent(self.adjustment.residual(self.units), (1, 1))
        return tuple(round(1 / (1 + m[0] * control / (count * other)), 12) for count in m[1:])

    def whole_sizes(self, m: Counts) -> tuple[Ints, ...]:
        """The size of every cluster in each group, for drawing a trial."""
        return self.layout.whole_sizes(self.units, m)

    def people(self, m: Sequence[float]) -> tuple[float, ...]:
        """Those enrolled in each group, before rounding."""
        rounds = self.layout.rounds
        return tuple(count * self.k * times for count, times in zip(m, rounds, strict=True))

    def participants(self, m: Counts) -> Counts:
        """Those enrolled in each group."""
        return self._whole(m, self.layout.rounds)

    def measurements(self, m: Counts) -> Counts:
        """The outcomes planned in each group."""
        return self._whole(m, self.layout.visits)

    def with_k(self, k: float) -> Self:
        """The same with another mean cluster size."""
        return replace(self, clusters=replace(self.clusters, k=k))

    def with_gamma(self, gamma: float | Pair) -> Self:
        """The same with another rank ICC."""
        return replace(self, clusters=replace(self.clusters, gamma=gamma))

    def _whole(self, m: Counts, times: Sequence[float]) -> Counts:
        """Each group's people in one period, rounded up, and taken so many times."""
        each = (round_up(count * self.k) if count else 0 for count in m)
        return tuple(round_up(n * t) if n else 0 for n, t in zip(each, times, strict=True))


def _adjusting(periods: object) -> type[Adjustment]:
    """Over periods, estimating the slopes has another cost."""
    return PeriodAdjustment if _kind(periods) is Sequences else Adjustment


def _kind(periods: object) -> type[Layout]:
    """A single period is a parallel trial."""
    return Sequences if isinstance(periods, Periods) and periods._several else Parallel
