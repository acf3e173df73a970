"""The outcomes that a trial plans for, and does not get."""

from dataclasses import dataclass
from typing import Self

from ..._input import limits
from .part import Keywords, Part
from .units import Units


@dataclass(frozen=True, kw_only=True)
class Losses(Part):
    """Participants are lost completely at random."""

    attrition: float

    @classmethod
    def read(cls, keywords: Keywords) -> Self:
        """Check the share."""
        return cls(attrition=limits.ATTRITION.number("attrition", keywords["attrition"]))

    def thinned(self, units: Units) -> Units:
        """What is left to analyse."""
        return units._replace(kept=1 - self.attrition)

    def r_files(self, method: str) -> tuple[str, ...]:
        """It defines `kept`."""
        return ("losses",)
