"""Tell whether a Series' unnamed index of integers holds its categories or a table's row numbers.

Nothing in a Series says which. These rules are the table in the manual's "How data are read", in
its order. They keep the readings of earlier releases, so add none: refuse a new doubt instead.
"""

from enum import Enum, auto

import numpy as np

from .checks import show
from .labels import Label, key
from .tallies import COUNTED, Tally, is_by_frequency

Levels = tuple[Label, ...] | None


class Index(Enum):
    """What an index holds."""

    CATEGORIES = auto()
    ROWS = auto()
    EITHER = auto()


def by_position(tallies: list[Tally], levels: Levels) -> set[str]:
    """The names of the Series whose index holds row numbers, so that their order is the scale's."""
    both = None
    if len(tallies) == 2 and all(tally.maybe_rows for tally in tallies):
        both = _of_two_arms(tallies[0], tallies[1], levels)
    held = {tally.name: both or _of_one(tally, levels) for tally in tallies}
    for tally in tallies:
        if held[tally.name] is Index.EITHER:
            raise ValueError(
                f"{tally.name} has the index {show(tally.labels)}, which may be its categories or "
                "the row numbers of a sorted table. If they are categories, say so with "
                ".rename_axis('category'). If the values already run from the lowest category to "
                "the highest, pass .tolist()."
            )
    return {name for name, index in held.items() if index is Index.ROWS}


def _of_two_arms(first: Tally, second: Tally, levels: Levels) -> Index | None:
    """What both indexes hold, if comparing them shows it."""
    if first.labels == second.labels and not first.is_ascending():
        alone = {_of_one(first, levels), _of_one(second, levels)}
        if alone == {Index.ROWS, Index.CATEGORIES}:
            return Index.EITHER
        return Index.ROWS if Index.ROWS in alone else None
    one, other = set(first.labels), set(second.labels)
    if one == other:
        return None
    if levels is not None and one | other <= set(levels):
        return Index.CATEGORIES
    if one & other:
        return Index.CATEGORIES if levels is None else None
    if all(tally.heading in COUNTED and _is_sorted_by_count(tally) for tally in (first, second)):
        return None
    if first.weights.size != second.weights.size:
        raise ValueError(
            f"{first.name} and {second.name} share no label in their indexes, which look like row "
            f"numbers, and have {first.weights.size} and {second.weights.size} entries. Index "
            "each by its categories, as with .set_index('y'), or write 0 for one that an arm lacks."
        )
    return Index.ROWS


def _of_one(tally: Tally, levels: Levels) -> Index:
    if not tally.maybe_rows or (levels is not None and _needs_the_index(tally, levels)):
        return Index.CATEGORIES
    if _is_relabelled(tally, levels):
        return Index.ROWS
    if tally.heading is None:
        return Index.ROWS if tally.default_index and levels is None else Index.CATEGORIES
    if tally.heading in COUNTED:
        return Index.CATEGORIES if tally.is_counted() else Index.ROWS
    return _of_a_column(tally)


def _needs_the_index(tally: Tally, levels: tuple[Label, ...]) -> bool:
    """Whether `levels` has another length, or lists an index that is not a whole table's."""
    listed = set(tally.labels) == set(map(key, levels))
    whole_table = tally.default_index or _is_a_shuffled_range(tally)
    return len(levels) != len(tally.labels) or (listed and not whole_table)


def _is_relabelled(tally: Tally, levels: Levels) -> bool:
    """Whether `levels` gives new names to entries that are already in order."""
    if levels is None or set(tally.labels) <= set(levels):
        return False
    return tally.default_index or (tally.is_ascending() and set(tally.labels).isdisjoint(levels))


def _of_a_column(tally: Tally) -> Index:
    """A Series with a name of its own is a table's column, unless it is renamed `value_counts`."""
    if tally.is_ascending() or (np.diff(tally.weights) > 0).any():
        return Index.ROWS
    if not _is_a_shuffled_range(tally):
        return Index.CATEGORIES
    if (tally.weights % 1).any():
        return Index.ROWS
    if tally.weights.sum() != 100:
        return Index.CATEGORIES
    # These are counts of 100 people, or a table's percentages.
    same_order = np.array_equal(tally.weights[np.argsort(tally.labels)], tally.weights)
    return Index.ROWS if same_order else Index.EITHER


def _is_sorted_by_count(tally: Tally) -> bool:
    return is_by_frequency(tally.weights) and not tally.is_ascending()


def _is_a_shuffled_range(tally: Tally) -> bool:
    """Whether the index is 0, 1, 2, ... out of order, as sorting a whole table leaves it."""
    return sorted(tally.labels) == list(range(len(tally.labels))) and not tally.is_ascending()
