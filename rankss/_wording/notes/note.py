"""A note in its several lengths, and phrases that the notes share."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

from ..._messages import Advice, Message
from ..._sizing.plan import Plan
from ..._sizing.solve import Solution
from .. import words


class Note(NamedTuple):
    """A finding, and what to do about it."""

    finding: str
    """Sentences that could stand in a protocol."""
    advice: str = ""
    """For the user alone, in each face's own words."""
    brief: str = ""
    """A phrase for a caption or a table. A `Message` keeps its figures, for rows to share it."""
    limits: bool = True
    """Whether it limits the design's numbers, and so belongs in every document."""

    @property
    def message(self) -> Message:
        """The finding and the advice."""
        return Message("note", "{finding}", "{advice}", finding=self.finding, advice=self.advice)


Screens: TypeAlias = dict[Callable[[Plan], Note | None], Callable[[Plan], Iterable[str]] | None]
"""Costly rules, each with any quick way to its brief form."""

AGAIN = "Ask the question again before you rely on it."
OUT_OF_DATE = "these stored numbers are out of date"
CHECK = Advice(
    "Check it with `rankss.simulate`.", "To find the size that way, use `rankss.calibrate`."
)


def size(plan: Plan, solution: Solution) -> str:
    """Another size, by what sets it apart from the design's."""
    if solution.m == plan._counts and solution.trial.structure.k != plan.k:
        return f"clusters of {solution.trial.structure.k:,}"
    return words.size(solution.trial, solution.m)
