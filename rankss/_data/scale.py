"""Check that a trial's outcomes lie on its design's scale, and so come from the right column."""

from collections.abc import Iterator

import numpy as np

from .._input.labels import clean, key, listing
from .._messages import Message
from .._outcomes import Outcome
from .._outcomes.ordinal import Tied
from .._sizing.hierarchy import Hierarchy
from .trial_data import TrialData

CLOSED = 12
"""A scale of at most this many categories has no others. A longer one may be a count."""
ENOUGH = 40
"""So many outcomes would show more than two values of a scale that has several."""
EVENTS = 10
"""If so many are expected, a trial all but surely has two."""


def check(outcome: Outcome, delta: float, data: TrialData) -> Iterator[str]:
    """Refuse outcomes that do not fit. If the user gave their levels, say so and go on."""
    if data._in_design_order:
        return
    if isinstance(outcome, Hierarchy):
        yield from _events_first(outcome, data)
    if isinstance(outcome, Tied) or (misfit := _misfit(outcome, delta, data)) is None:
        return
    if data._columns.levels is None:
        raise ValueError(
            Message(
                "off_the_scale",
                "`y` {misfit}. Check that it is the right column, and list any code for no outcome "
                "in `missing`. If the scale really is this one, give all its `levels`.",
                misfit=misfit,
            )
        )
    yield f"The outcome {misfit}. Check that it is the one that the design planned."


def _events_first(outcome: Hierarchy, data: TrialData) -> Iterator[str]:
    """Those with the worst event should tie at the bottom, unless their times rank them."""
    if outcome.rest._falls() and not data._tiered and data._columns.levels is None:
        raise ValueError(
            Message(
                "one_column_two_ways",
                "In the design, lower values of the last tier are better, and the events are worse "
                "than all of them. One column of `y` cannot show that by its numbers. Give each "
                "tier its column and name the last in `lower_is_better`, or list the column's "
                "`levels` from the worst to the best.",
            )
        )
    (worst, risks), y = outcome.events[0], data._columns.y
    if np.sum(y == y.min()) == 1 and data.n * min(risks) >= EVENTS:
        yield (
            f"The outcome has its lowest value only once, and the design expects many to tie there "
            f"with {worst}. Check that one column ranks every tier, with the worst event lowest."
        )
    if not data._tiered:
        yield Message(
            "one_column",
            "One column was taken to rank every tier, with higher values better, and {events} "
            "lowest. Giving each tier its own column would let that be checked.",
            events=listing([name for name, _ in outcome.events], " then "),
        )


def _misfit(outcome: Outcome, delta: float, data: TrialData) -> str | None:
    columns = data._columns
    seen = [columns.levels[int(x)] if columns.levels else clean(x) for x in np.unique(columns.y)]
    shares = np.mean(outcome._arms(delta), axis=0)
    gap = outcome._gap()
    beyond_two = np.sort(shares)[:-2].sum() if gap is None else shares[gap]
    if len(seen) <= 2 and beyond_two > 0.25 and data.n >= ENOUGH:
        return f"has only the values {listing(seen, ' and ')}, and the design's outcome has more"
    if gap is not None or len(shares) > CLOSED:
        return None
    planned = getattr(outcome, "levels", None) or ()
    if planned and not any(isinstance(level, str) for level in (*planned, *seen)):
        known = set(map(key, planned))
        if strays := [value for value in seen if key(value) not in known]:
            return (
                f"has {listing(strays, ', ')}, beyond the design's levels of "
                f"{listing(sorted(planned), ', ')}"
            )
        unseen = [key(level) not in set(map(key, seen)) for level in planned]
        if shares[unseen].sum() > 0.5 and data.n >= ENOUGH:
            return (
                f"has only the values {listing(seen, ', ')}, and the design expects most to have "
                "others"
            )
    if len(seen) > len(shares):
        return f"has {len(seen):,} distinct values, and the design's outcome has {len(shares)}"
    return None
