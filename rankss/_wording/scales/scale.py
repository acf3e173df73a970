"""What may be asked of the words for an outcome."""

import abc
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..._base.types import Floats
from ..._sizing.plan import Plan
from ...effects import Effect
from ..rounding import change
from ..terms import Terms, capital


class Arm(NamedTuple):
    """One distribution of the outcome."""

    pi: Floats
    delta: float
    """Its log odds ratio against the control arm."""
    median: float | None = None
    """As the user stated it."""


@dataclass(frozen=True)
class Scale(abc.ABC):
    """How a design's outcome is put into words."""

    plan: Plan
    terms: Terms

    @property
    def noun(self) -> str:
        """What one outcome is called."""
        return "value"

    @abc.abstractmethod
    def describe(self) -> str:
        """What kind of outcome it is, as a noun."""

    @abc.abstractmethod
    def phrase(self, arm: Arm) -> str:
        """What an arm has; empty if nothing can be said of it."""

    @abc.abstractmethod
    def column(self, arm: Arm) -> list[tuple[str, str]]:
        """The same as labelled cells."""

    @property
    def heading(self) -> str:
        """What stands above those labels."""
        return "Outcome"

    @cached_property
    def control(self) -> Arm:
        """The control arm."""
        return Arm(self.plan.outcome._arms(self.plan.delta)[0], 0.0)

    @cached_property
    def experiment(self) -> Arm:
        """The experimental arm, under the assumed effect."""
        plan = self.plan
        return Arm(plan.outcome._arms(plan.delta)[1], plan.delta, _median(plan.effect))

    @cached_property
    def margin(self) -> Arm | None:
        """The experimental arm under a null hypothesis other than no difference."""
        plan, null = self.plan, self.plan._trial.null
        if not null:
            return None
        _, pi = plan._margin_outcome._arms(null)
        return Arm(pi, null, _median(plan.margin_effect))

    @property
    def arms(self) -> list[tuple[str, Arm]]:
        """Each distribution, by its heading."""
        arms = [(self.terms.heading(0), self.control), (self.terms.heading(1), self.experiment)]
        return [*arms, ("At the margin", self.margin)] if self.margin else arms

    @property
    def pooled(self) -> bool:
        """Whether the user stated the mean of the two arms."""
        return "pi_bar" in self.plan.outcome._inputs()

    @property
    def falling(self) -> bool:
        """Whether the scale was turned round, so that lower values come later in its order."""
        return self.plan.outcome._falls()

    @property
    def binary(self) -> bool:
        """Whether there is only one cut, so that no odds ratio need be common to several."""
        return len(self.control.pi) == 2

    @property
    def ahead(self) -> str:
        """An outcome that comes later in the scale's order."""
        return f"a {'lower' if self.falling else 'higher'} {self.noun}"

    @property
    def on(self) -> str:
        """What joins `event` to the outcome's name."""
        return "on" if self.noun == "score" else "of"

    def order(self) -> str:
        """A sentence on how an analysis is to rank the outcome."""
        if self.falling:
            return "Let Y be the outcome with its order reversed, so that lower values rank higher."
        return "Let Y be the outcome."

    def expected(self, arm: Arm, where: str) -> str:
        """A statement's sentence on an arm, or nothing if nothing was assumed of it."""
        has = self.phrase(arm)
        return f"{capital(where)} we expect {has}." if has else ""

    @abc.abstractmethod
    def moved(self, arm: Arm, rising: bool = False) -> str:
        """What the shift from the control arm to this one does, as a verb and its object.

        It shows the share on the side that gains or, if `rising`, the side of a higher odds ratio.
        """

    @property
    def beyond(self) -> str:
        """Which side of a cut that is."""
        return "below" if self.falling else "above"

    @property
    def event(self) -> str:
        """What the odds ratio is the odds of."""
        return self.ahead

    def towards(self, sign: float) -> str:
        """What a log odds ratio of this sign brings."""
        many = "categories" if self.noun == "category" else f"{self.noun}s"
        return f"{'higher' if (sign > 0) != self.falling else 'lower'} {many}"

    def table(self) -> list[tuple[str, ...]]:
        """All the arms side by side, under a row of headings."""
        rows = zip(*(self.column(arm) for _, arm in self.arms), strict=True)
        body = [(row[0][0], *(cell for _, cell in row)) for row in rows]
        return [(self.heading, *(name for name, _ in self.arms)), *body]


def _median(effect: Effect | None) -> float | None:
    return effect.value if effect and effect.kind == "medians" else None


def moves(what: str, before: float, after: float) -> str:
    """A verb for the change in a share, and its object."""
    return f"{'raise' if after > before else 'lower'} {what} {change(before, after)}"
