"""What limits a design, with numbers. Each rule gives a `Note` or None."""

import functools
from collections.abc import Iterator, Sequence

from ..._messages import Message, joined
from ..._sizing.plan import Plan
from . import accuracy, assumptions, effects, margins, medians, stored
from .note import Note

CAPTION = 480
"""The most characters of warnings that a caption gives in full."""
RULES = (
    stored.outdated,
    *medians.RULES,
    *accuracy.RULES,
    *effects.RULES,
    *margins.RULES,
    *assumptions.RULES,
)
SCREENS = {stored.outdated: None, **accuracy.SCREENS, **assumptions.SCREENS}
"""Rules that cost far more than a design does, and what a table's rows use instead."""


def notes(plan: Plan) -> tuple[str, ...]:
    """Every note that applies, with its advice."""
    found = (note.message for note in _found(plan))
    return (*plan.outcome._remarks(), *_on_covariates(plan), *found)


def limiting(plan: Plan) -> list[Note]:
    """The notes that limit the design's numbers."""
    return [*(note for note in _found(plan) if note.limits), *_on_input(plan)]


def limitations(plan: Plan) -> tuple[str, ...]:
    """Their findings, in the language of a protocol."""
    return tuple(note.finding for note in limiting(plan))


def caption(plan: Plan, more: Sequence[Note] = ()) -> str:
    """Their findings and any others, if those are short enough, and otherwise their briefs."""
    found = [*more, *limiting(plan)]
    if len(whole := " ".join(note.finding for note in found)) <= CAPTION:
        return whole
    return f"In doubt: {'; '.join(note.brief for note in found)}. The design's notes say more."


def doubt(plan: Plan) -> Message | None:
    """Each note in a few words, for a row of a table. It costs about as much as the design did."""
    briefs: list[str] = []
    for rule in RULES:
        if rule not in SCREENS:
            briefs += [note.brief] if (note := rule(plan)) else []
        elif screen := SCREENS[rule]:
            briefs += screen(plan)
    briefs = [brief for brief in (*briefs, *(note.brief for note in _on_input(plan))) if brief]
    return joined(briefs, "; ") if briefs else None


def _found(plan: Plan) -> tuple[Note, ...]:
    return _by_the_rules(plan, plan._version, plan.outcome._turned)


@functools.lru_cache(maxsize=64)
def _by_the_rules(plan: Plan, version: str, turned: bool) -> tuple[Note, ...]:
    """Equal designs may differ in their release or a reversal, so the cache's key has both."""
    return tuple(note for rule in RULES if (note := rule(plan)))


def _on_input(plan: Plan) -> Iterator[Note]:
    """What was noted when the data were read, for a reader who has not seen them."""
    if plan.outcome._doubtful():
        yield Note(
            "The outcome's categories are ranked as given, though their labels suggest that one "
            "stands for no answer, or that they are out of order.",
            brief="the outcome's categories may be out of order, or include no answer",
        )
    if remarks := _on_covariates(plan):
        lead = "The covariates' shares were estimated from pilot data, with these remarks."
        yield Note(
            " ".join([lead, *remarks]),
            brief="the covariates' shares come with notes on their pilot",
        )


def _on_covariates(plan: Plan) -> tuple[str, ...]:
    return plan.covariates._notes if plan.covariates else ()
