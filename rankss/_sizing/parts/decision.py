"""How a trial's tests become its conclusion: one test, or one for each arm and look."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple, Self

from scipy import special

from ..._analysis import inference
from ..._base.numerics import t_critical
from ..._base.types import Bools, Floats
from ..._input import checks as check
from ..._input import limits
from ..arms import Arms, several
from ..boundaries import Boundaries
from ..looks import Looks
from .part import Input, Keywords, Part


class Settled(NamedTuple):
    """A design's bounds. Some rules move with the size, so they hold only at this one."""

    size: tuple[float, ...]
    """The clusters in each group, and then their mean size."""
    boundaries: Boundaries


@dataclass(frozen=True, kw_only=True)
class Decision(Part):
    """Its `level`, `critical` and `rejects` are those of one final test. `at` gives a look's."""

    alpha: float
    sides: int
    looks: Looks | None = None
    arms: Arms | None = None
    """Only if there are several. The layout holds the keyword as it was given."""
    target: float | None = None
    """The target power, of which futility spends the rest."""
    settled: Settled | None = None

    @classmethod
    def read(cls, keywords: Keywords) -> Self:
        """Check the level and its sides, and that any looks are of their type."""
        check.number_of_sides(keywords["sides"])
        if (looks := keywords["looks"]) is not None and not isinstance(looks, Looks):
            rule = "a Looks, such as Looks(3) for two interim analyses and a final one"
            raise TypeError(check.must_be("looks", rule, looks))
        return cls(
            alpha=limits.ALPHA.number("alpha", keywords["alpha"]),
            sides=limits.COUNT.whole("sides", keywords["sides"]),
            looks=looks,
            arms=several(keywords["arms"]),
        )

    @classmethod
    def of(cls, design: Any) -> Self:
        """With the bounds that the design records."""
        settled = None
        if stages := design.stages:
            efficacy = (math.inf if s.efficacy_z is None else s.efficacy_z for s in stages)
            futility = (-math.inf if s.futility_z is None else s.futility_z for s in stages)
            found = Boundaries(tuple(efficacy), tuple(futility))
            settled = Settled((*design._counts, design.k), found)
        return cls(
            alpha=design.alpha,
            sides=design.sides,
            looks=design.looks,
            arms=several(design.arms),
            target=design.target_power,
            settled=settled,
        )

    def fields(self) -> dict[str, Any]:
        """The keywords alone."""
        return {"alpha": self.alpha, "sides": self.sides, "looks": self.looks}

    def at(self, z: float) -> Self:
        """One test, at the nominal level of a bound."""
        return type(self)(alpha=float(special.ndtr(-z)), sides=1)

    @property
    def level(self) -> float:
        """The nominal level in one tail."""
        return self.alpha / self.sides

    @property
    def spent(self) -> float:
        """The level that the bounds are set for. Bonferroni's rule shares it out beforehand."""
        split = self.arms and self.arms.correction == "bonferroni"
        return self.level / self.arms.count if self.arms and split else self.level

    @property
    def joint(self) -> bool:
        """Whether that is the level of all the comparisons together, as by Dunnett's rule."""
        return bool(self.arms and self.arms.correction == "dunnett")

    def critical(self, df: float = math.inf) -> float:
        """The critical value of a t test or, by default, of a z test."""
        return t_critical(self.level, df)

    def rejects(self, statistic: Floats, df: Floats | None) -> Bools:
        """Whether each statistic is significant in the upper tail."""
        return inference.upper_tail(statistic, df) < self.level

    def r_inputs(self) -> Iterator[Input]:
        """The level, and any looks with their rules."""
        yield Input("alpha", self.alpha)
        yield Input("sides", self.sides)
        if self.arms:
            yield Input("correction", self.arms.correction)
            yield Input("others", self.arms.others, "the other arms' odds ratio, if it differs")
        if self.looks:
            yield Input("look_shares", self.looks.at, "each analysis's share of the outcomes")
            yield Input("accrual", self.looks.accrual)
            for name in ("efficacy", "futility"):
                rule = getattr(self.looks, name)
                yield Input(name, rule and asdict(rule))

    def r_files(self, method: str) -> tuple[str, ...]:
        """It defines `level`."""
        return ("decision",)
