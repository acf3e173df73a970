"""Read category probabilities as people give them: rounded, as percentages, counts or a Series."""

import itertools
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Floats
from .._messages import PLAIN, Given, Message, Name
from . import doubts, row_numbers, tallies
from .checks import floats
from .labels import Label, absent, check_levels, listing
from .tallies import Tally

ROUNDING = 0.02
"""How far from 1 a sum of rounded probabilities may be."""
SMALLEST = 1e-9
"""The least probability that may lie outside the commonest category."""
MANY_SCORES = 10
"""The fewest entries that may be a pilot's scores. A shorter list is nearly always a scale."""


class Distributions(NamedTuple):
    """Probabilities by argument name, on common categories, with notes on any change made."""

    pi: dict[str, tuple[float, ...]]
    levels: tuple[Label, ...] | None
    notes: tuple[str, ...]


def read(arguments: dict[str, Any], levels: Any) -> Distributions:
    """Put each argument in the categories' order and scale it to sum to 1."""
    notes: list[str] = []
    computed = hasattr(levels, "__array__")
    stated = levels is not None
    arguments = {name: tallies.beside(value, levels) for name, value in arguments.items()}
    ordered, levels = _in_order(arguments, None if levels is None else check_levels(levels), notes)
    pi = {}
    for name, weights in ordered.items():
        if weights.ndim != 1 or weights.size < 2:
            raise ValueError(
                Message(
                    "one_category",
                    "{name} must list two or more categories' probabilities; got {weights}. For "
                    "one event probability, use `Binary`.",
                    name=Name(name),
                    weights=Given(weights),
                )
            )
        if levels is not None and len(levels) != weights.size:
            raise ValueError(
                Message(
                    "levels_do_not_fit",
                    "{name} has {count} categories but `levels` has {labels}: give one probability "
                    "for each.",
                    name=Name(name),
                    count=weights.size,
                    labels=len(levels),
                )
            )
        notes += _check_scale(name, weights)
        if not stated and not _is_tallied(arguments[name]) and look_like_scores(weights):
            notes.append(_may_be_scores(name, weights))
        if levels is not None:
            notes += doubts.on_categories(
                _subject(name), tuple(itertools.compress(levels, weights))
            )
            if computed:
                notes += doubts.by_frequency(levels, weights)
        pi[name] = tuple((weights / math.fsum(weights)).tolist())
    if len({len(p) for p in pi.values()}) > 1:
        lengths = " and ".join(str(len(p)) for p in pi.values())
        raise ValueError(
            Message(
                "arms_do_not_fit",
                "`pi0` and `pi1` must have the same categories; got {lengths}. Write 0 for a "
                "category that one arm lacks.",
                at="pi1",
                lengths=lengths,
            )
        )
    return Distributions(pi, levels, tuple(dict.fromkeys(notes)))


def look_like_scores(weights: Floats) -> bool:
    """Whether these may be one score for each patient: many small whole numbers that repeat.

    They are small if none exceeds their number, and repeat if at most two in three are distinct.
    """
    if weights.ndim != 1 or weights.size < MANY_SCORES or (weights != np.rint(weights)).any():
        return False
    small = 0 <= weights.min() < weights.max() <= weights.size
    return bool(small and 3 * np.unique(weights).size <= 2 * weights.size)


def _is_tallied(value: Any) -> bool:
    """Whether this is a dict, or has the name that `value_counts` gives."""
    return isinstance(value, Mapping) or getattr(value, "name", None) in tallies.COUNTED


def _may_be_scores(name: str, weights: Floats) -> str:
    return Message(
        "may_be_scores",
        "{name} was read as {count:,} categories, but looks like the scores of {count:,} people. "
        "If so, the result is wrong: give the number of people with each score instead, lowest "
        "score first.",
        name=Name(name),
        count=weights.size,
    )


def _in_order(
    arguments: dict[str, Any], levels: tuple[Label, ...] | None, notes: list[str]
) -> tuple[dict[str, Floats], tuple[Label, ...] | None]:
    """Each argument's weights from the lowest category to the highest, and those categories."""
    labelled = {
        name: Tally.of(name, value, levels)
        for name, value in arguments.items()
        if tallies.is_labelled(value)
    }
    rows = row_numbers.by_position(list(labelled.values()), levels)
    indexed = [tally for name, tally in labelled.items() if name not in rows]
    if levels is None and indexed:
        levels = tallies.natural_order(indexed, notes)

    ordered = {}
    for name, value in arguments.items():
        if name not in labelled:
            ordered[name] = _listed(name, value)
            if getattr(value, "name", None) in tallies.COUNTED:
                notes.append(_order_used(name, "as it stands", ordered[name]))
            continue
        tally = labelled[name]
        if levels is None or name in rows:
            ordered[name] = tally.weights
            if _could_be_labels(tally, levels):
                notes.append(_order_used(name, "as it stands, not by its index", tally.weights))
        else:
            ordered[name] = tally.on(levels)
            if _could_be_rows(tally, ordered[name]):
                notes.append(_order_used(name, "in the order of its index", ordered[name]))
            notes += doubts.lost_in_reading(name, absent(levels, tally.labels))
    return ordered, levels


def _listed(name: str, value: Any) -> Floats:
    if hasattr(value, "columns"):
        raise ValueError(
            f"{name} must be one list of probabilities, not a table. Pass its column, or "
            "dict(zip(categories, counts))."
        )
    return floats(name, value)


def _could_be_labels(tally: Tally, levels: tuple[Label, ...] | None) -> bool:
    """Whether an index that was ignored might have given another order."""
    if tally.heading in tallies.COUNTED or not tally.is_ascending():
        return True
    if tally.heading is None and not tally.default_index:
        return True
    return set(tally.labels) == set(levels or ()) and tuple(tally.labels) != levels


def _could_be_rows(tally: Tally, ordered: Floats) -> bool:
    """Whether an index that set the order might have been row numbers."""
    reset = tally.default_index and tallies.is_by_frequency(tally.weights)
    return tally.maybe_rows and (reset or not np.array_equal(ordered, tally.weights))


def _order_used(name: str, how: str, weights: Floats) -> str:
    return (
        f"{name} was read {how}: from the lowest category to the highest, "
        f"{listing(np.ravel(weights).tolist(), ', ')}. To state the order yourself, pass a list."
    )


def _subject(name: str) -> str:
    """A note is stored with the outcome as mere text, so it must suit every face."""
    return PLAIN.opening(PLAIN.name(name) or name)


def _check_scale(name: str, weights: Floats) -> list[str]:
    """Refuse what cannot be a distribution, and note any change beyond one of unit."""
    given: dict[str, Any] = {"name": Name(name), "weights": Given(weights)}
    if (weights < 0).any() or (weights > 1e15).any():
        raise ValueError(
            Message(
                "bad_entry",
                "{name} must have no negative entry, and none above 1e15; got {weights}.",
                **given,
            )
        )
    total = math.fsum(weights)
    if total - weights.max() <= SMALLEST * total:
        raise ValueError(
            Message(
                "no_spread",
                "{name} must spread over two or more categories, or everyone has the same outcome "
                "and no effect can show; got {weights}.",
                **given,
            )
        )
    off = min(abs(total - 1), abs(total / 100 - 1))
    if off < 1e-9:
        return []
    if off <= ROUNDING + 1e-9:
        return [f"{_subject(name)} summed to {total:.10g} and was rescaled to sum to 1."]

    steps, counts = np.diff(weights), not (weights % 1).any()
    rising = (steps >= 0).all() and steps.any() and np.isclose(weights[-1], (1, 100)).any()
    falling = (steps <= 0).all() and not counts and np.isclose(weights[0], (1, 100)).any()
    if rising or falling:
        raise ValueError(
            Message(
                "cumulative",
                "{name} looks cumulative; got {weights}. Give each category's own probability (the "
                "differences), or if these are counts, divide them by their sum.",
                **given,
            )
        )
    if counts:
        return [
            f"{_subject(name)} was read as counts of {total:,.0f} observations and rescaled to sum "
            "to 1."
        ]
    if total < 1 or 2 < total < 100:
        cause = "Is a category missing?"
    else:
        cause = "Are they cumulative, or is a category counted twice?"
    raise ValueError(
        Message(
            "bad_sum",
            "{name} must sum to 1 (or to 100, or be whole counts); got {weights}, which sums to "
            "{total:.6g}. {cause}",
            **given,
            total=total,
            cause=cause,
        )
    )
