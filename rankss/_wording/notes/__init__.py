"""What limits a design, with numbers. Each rule gives a `Note` or None."""

import functools
from collections.abc import Iterable, Iterator

from ..._messages import Message, joined
from ..._sizing.plan import Plan
from . import (
    accuracy,
    adherence,
    assumptions,
    effects,
    looks,
    margins,
    medians,
    stored,
    tiers,
    wins,
)
from .note import CHECK, Note, check_for

RULES = (
    stored.outdated,
    stored.rough_distribution,
    *medians.RULES,
    *accuracy.RULES,
    *wins.RULES,
    *looks.RULES,
    *effects.RULES,
    *tiers.RULES,
    *adherence.RULES,
    *margins.RULES,
    *assumptions.RULES,
)
SCREENS = {stored.outdated: None, **accuracy.SCREENS, **assumptions.SCREENS}
"""Rules that cost far more than a design does, and what a table's rows use instead."""


def notes(plan: Plan) -> tuple[str, ...]:
    """Every note that applies, with its advice."""
    found = (note.message for note in _found(plan))
    return (*plan.outcome._remarks(), *_on_covariates(plan), *found)


def for_documents(plan: Plan) -> list[Note]:
    """The same, for a reader who has not seen how the input was read."""
    return [*_found(plan), *_on_input(plan)]


def limitations(plan: Plan) -> tuple[str, ...]:
    """What limits the design's numbers, in full but without advice."""
    return tuple(note.in_full for note in for_documents(plan) if note.limits)


def caption(plan: Plan) -> str:
    """A line for a figure that may be saved alone."""
    found = sorted(
        (note for note in for_documents(plan) if note.limits), key=lambda note: not note.disowns
    )
    if not found:
        return ""
    return f"In doubt: {found[0].brief}." + " The design's notes say more." * (len(found) > 1)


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
    found = _one_step(note for rule in RULES if (note := rule(plan)))
    return tuple(
        note._replace(advice=check_for(plan)) if note.advice is CHECK else note for note in found
    )


def _one_step(found: Iterable[Note]) -> Iterator[Note]:
    """Advise one way to the size. A check by simulation waits until the size stands."""
    found = list(found)
    steps = [note for note in found if note.resizes] + [note for note in found if note.doubts]
    for note in found:
        later = any(note is step for step in steps[1:])
        yield note._replace(advice="") if later else note


def _on_input(plan: Plan) -> Iterator[Note]:
    """What was noted when the data were read, for a reader who has not seen them."""
    if plan.outcome._doubtful():
        yield Note(
            "The outcome's categories are ranked as given, though their labels suggest that one "
            "stands for no answer, or that they are out of order.",
            brief="the outcome's categories may be out of order, or include no answer",
        )
    if remarks := _on_covariates(plan):
        yield Note(
            "What the covariates explain was estimated from pilot data, with some reservations.",
            detail=" ".join(remarks),
            brief="what the covariates explain comes with notes on its pilot",
        )


def _on_covariates(plan: Plan) -> tuple[str, ...]:
    return plan.covariates._notes if plan.covariates else ()
