"""A file's outcome, where that is several columns, or one with a rule of its own."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from .._analysis.wins import order
from .._base.types import Bools
from .._input import tiers
from .._input.containers import Column
from .._messages import Message


@dataclass(frozen=True, eq=False)
class Tiered:
    """The keywords of `wins` that state an outcome."""

    y: dict[str, Column]
    thresholds: dict[str, Any]
    censored: dict[str, Column]
    lower_is_better: list[str]
    levels: dict[str, Any]
    one_order: bool = False
    notes: tuple[str, ...] = ()

    def keywords(self) -> dict[str, Any]:
        """For `wins`."""
        names = "y", "thresholds", "censored", "lower_is_better", "levels"
        return {name: getattr(self, name) for name in names}

    def ranked(self) -> tuple[Self, Column]:
        """With one column to stand for the tiers: each row's place, if they make one order.

        If they do not, the column says only which rows have an outcome.
        """
        import pandas as pd

        read, rows, notes = tiers.alone(**self.keywords())
        place = np.zeros(rows.sum())
        if orders := order.by_tier(read):
            place[orders[-1].rows] = orders[-1].place
        column = pd.Series(np.nan, index=next(iter(self.y.values())).index)
        column[rows] = place
        return replace(self, one_order=bool(orders), notes=tuple(notes)), column

    def of_rows(self, rows: Bools) -> Self:
        """Only these."""
        y, censored = ({name: x[rows] for name, x in d.items()} for d in (self.y, self.censored))
        return replace(self, y=y, censored=censored)

    def rules(self) -> tuple[Any, ...]:
        """All but the data."""
        return list(self.y), self.thresholds, set(self.censored), set(self.lower_is_better)

    def directions(self) -> str:
        """Which way each tier runs."""
        ways = (f"{'lower' if x in self.lower_is_better else 'higher'} {x!r}" for x in self.y)
        return f"{', then '.join(ways)} is better"

    def describe(self) -> str:
        """Those, and whether they rank everyone."""
        ranked = "these put everyone" if self.one_order else "these do not put everyone"
        return f"{self.directions()}; {ranked} in one order"

    def check_one_order(self) -> None:
        """Refuse to stand in for an outcome that ranks everyone."""
        if not self.one_order:
            raise ValueError(
                Message(
                    "no_one_order",
                    "Thresholds, censoring or gaps keep the tiers of `y` from putting everyone in "
                    "one order, so only win statistics can use these data.",
                    "`rankss.wins` gives them without a design.",
                )
            )
