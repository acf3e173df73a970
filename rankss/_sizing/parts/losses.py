"""The outcomes that a trial plans for, and does not get."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from ..._input import limits
from .part import Input, Keywords, Part
from .units import Units


@dataclass(frozen=True, kw_only=True)
class Losses(Part):
    """Participants, and whole clusters, are lost completely at random."""

    attrition: float
    cluster_attrition: float = 0.0

    @classmethod
    def read(cls, keywords: Keywords) -> Self:
        """Check the shares."""
        lost = keywords["cluster_attrition"]
        return cls(
            attrition=limits.ATTRITION.number("attrition", keywords["attrition"]),
            cluster_attrition=limits.CLUSTER_ATTRITION.number("cluster_attrition", lost),
        )

    @property
    def clusters_kept(self) -> float:
        """The chance that a cluster stays."""
        return 1 - self.cluster_attrition

    @property
    def observed(self) -> float:
        """The share of the planned outcomes that are expected."""
        return (1 - self.attrition) * self.clusters_kept

    @property
    def smallest_k(self) -> int:
        """With one member each, there are no clusters to lose."""
        return 2 if self.cluster_attrition else 1

    def thinned(self, units: Units) -> Units:
        """What is left to analyse of a cluster that stays."""
        return units._replace(kept=1 - self.attrition)

    def r_inputs(self) -> Iterator[Input]:
        """The shares."""
        yield Input("attrition", self.attrition)
        if self.cluster_attrition:
            yield Input("cluster_attrition", self.cluster_attrition)

    def r_files(self, method: str) -> tuple[str, ...]:
        """It defines `kept`."""
        return ("losses",)
