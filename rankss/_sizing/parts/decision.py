"""How a trial's tests become its conclusion: today, one test at one level."""

import math
from dataclasses import dataclass
from typing import Self

from ..._analysis import inference
from ..._base.numerics import t_critical
from ..._base.types import Bools, Floats
from ..._input import checks as check
from ..._input import limits
from .part import Keywords, Part


@dataclass(frozen=True, kw_only=True)
class Decision(Part):
    """One final test."""

    alpha: float
    sides: int

    @classmethod
    def read(cls, keywords: Keywords) -> Self:
        """Check the level and its sides."""
        check.number_of_sides(keywords["sides"])
        return cls(
            alpha=limits.ALPHA.number("alpha", keywords["alpha"]),
            sides=limits.COUNT.whole("sides", keywords["sides"]),
        )

    @property
    def level(self) -> float:
        """The nominal level in one tail."""
        return self.alpha / self.sides

    def critical(self, df: float = math.inf) -> float:
        """The critical value of a t test or, by default, of a z test."""
        return t_critical(self.level, df)

    def rejects(self, statistic: Floats, df: Floats | None) -> Bools:
        """Whether each statistic is significant in the upper tail."""
        return inference.upper_tail(statistic, df) < self.level

    def r_files(self, method: str) -> tuple[str, ...]:
        """It defines `level`."""
        return ("decision",)
