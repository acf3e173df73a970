"""A note in its several lengths, and phrases that the notes share."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

from ..._messages import Advice, Message, joined
from ..._sizing.plan import Plan
from ..._sizing.solve import Solution
from .. import words


class Instead(NamedTuple):
    """The size to act on, where the design's own is disowned."""

    plan: Plan
    by: str
    """What found it."""


class Note(NamedTuple):
    """A finding, and what to do about it."""

    finding: str
    """A sentence that could stand in a protocol's statement."""
    advice: str = ""
    """For the user alone, in each face's own words."""
    brief: str = ""
    """A phrase for a caption or a table. A `Message` keeps its figures, for rows to share it."""
    detail: str = ""
    """Further sentences, for the annex."""
    limits: bool = True
    """Whether it limits the design's numbers, and so belongs in the statement."""
    disowns: bool = False
    """Whether it denies the design's power, and so opens the statement."""
    doubts: bool = False
    """Whether it only doubts that power, so that a simulation settles it."""
    on_the_formula: bool = False
    """Whether it weighs one formula against another, which a contrary simulation supersedes."""
    resizes: bool = False
    """Whether its advice is to find the size again, which comes before any check."""
    instead: Instead | None = None

    @property
    def in_full(self) -> Message:
        """The finding and its detail."""
        return joined(filter(None, [self.finding, self.detail]), " ")

    @property
    def message(self) -> Message:
        """Those, and the advice."""
        return Message("note", "{finding}", "{advice}", finding=self.in_full, advice=self.advice)


Screens: TypeAlias = dict[Callable[[Plan], Note | None], Callable[[Plan], Iterable[str]] | None]
"""Costly rules, each with any quick way to its brief form."""

AGAIN = "Ask the question again before you rely on it."
OUT_OF_DATE = "these stored numbers are out of date"
CHECK = Advice(
    "Check it with `rankss.simulate`.", "To find the size that way, use `rankss.calibrate`."
)


def size(plan: Plan, solution: Solution) -> Message:
    """Another size, by what sets it apart from the design's."""
    if solution.m == plan._counts and solution.trial.structure.k != plan.k:
        return words.worded("{clusters} of {k:,}", k=solution.trial.structure.k)
    return words.size(solution.trial, solution.m)


def check_for(plan: Plan) -> str:
    """`CHECK`, as far as this design can follow it."""
    if plan._trial.normal_limit:  # which cannot be simulated
        return ""
    if plan.solved_for in ("n", "k", "cost"):
        return CHECK
    return Advice(
        "Check it with `rankss.simulate`.",
        "To size it that way, start from `rankss.sample_size`, and then use `rankss.calibrate`.",
    )
