"""Turn a column of outcomes into numbers in their order."""

import re
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Floats
from . import doubts, value_labels
from .checks import show
from .coding import Coded, are_dates, are_durations, days, is_numeric, numbers
from .containers import Column
from .labels import Label, check_levels, check_order, clean, listing, positions


class Outcome(NamedTuple):
    """A column of outcomes."""

    values: Floats
    """Numbers in the outcomes' order, and NaN where they are missing."""
    levels: tuple[Label, ...] | None = None
    """The categories that the numbers are positions in, if any."""
    unseen: tuple[Label, ...] = ()
    """The levels that no row has."""


def read(name: str, column: Column, levels: Any, notes: list[str]) -> Outcome:
    """Order the outcomes by `levels`, or else by a categorical's own order, or else by value."""
    order = None
    if levels is not None:
        order = check_levels(levels, skip_missing=True)  # as unique() gives them
    elif column.dtype.name == "category" and (order := _own_levels(name, column)) is not None:
        notes += doubts.alphabetical(name, order)
    if order is None:
        return Outcome(_measured(name, column))

    coded = Coded.of(name, column, meant=() if levels is None else order)
    places = positions(name, coded.labels, order)
    from_data = hasattr(levels, "__array__") and any(isinstance(x, str) for x in order)
    if from_data and places == list(range(len(order))):
        notes.append(
            f"levels is in the order in which the categories first appear in {name}, as unique() "
            f"gives: {listing(order)}. Check that it runs from lowest to highest."
        )
    notes += doubts.on_categories(name, tuple(order[place] for place in sorted(set(places))))
    unseen = sorted(set(range(len(order))).difference(places))
    return Outcome(coded.spread(places), order, tuple(order[place] for place in unseen))


def _measured(name: str, column: Column) -> Floats:
    if column.dtype.kind == "m":
        return days(column)
    if column.dtype.kind in "biuf":
        values = numbers(column)
        too_long = column.dtype.kind != "f" and bool((np.abs(values) > 2**53).any())
    else:
        coded = Coded.of(name, column)
        values = coded.spread(_as_numbers(name, coded.labels))
        whole = [label for label in coded.labels if isinstance(label, int | np.integer)]
        too_long = len(set(map(float, whole))) < len(whole)
    if np.isinf(values).any():
        raise ValueError(
            f"{name} has infinite values. Only the order matters, so use the untransformed "
            "outcome, or any finite value beyond the rest."
        )
    if too_long:
        raise ValueError(f"{name} has integers too long for a float. Subtract their minimum.")
    return values


def _own_levels(name: str, column: Column) -> tuple[Label, ...] | None:
    """A categorical's order, or None if it merely stores numbers."""
    categories = column.cat.categories
    if column.cat.ordered:
        return check_order(name, categories)
    measured = all(map(is_numeric, categories)) or are_durations(categories)
    if measured and categories.is_monotonic_increasing:
        return None
    raise ValueError(
        f"{name} is an unordered categorical, which cannot be ranked. Add levels=[...], naming "
        f"its categories from lowest to highest: it has {show(list(map(clean, categories)))}."
        + value_labels.cure(categories)
    )


def _as_numbers(name: str, labels: Any) -> Any:
    if len(labels) and are_durations(labels):
        return days(labels)
    if len(labels) and are_dates(labels):
        raise ValueError(
            f"{name} has dates, which have no known order as outcomes. For the time to an event, "
            "subtract the date of entry."
        )
    if text := [x for x in labels if not is_numeric(x)]:
        words = [x for x in map(clean, text) if not re.fullmatch(r"-?\d*\.?\d+", str(x))]
        raise ValueError(
            f"{name} has text or other values with no known order, such as "
            f"{show((words or list(map(clean, text)))[:3])}. For categories, add "
            "levels=[...] from lowest to highest. For numbers stored as text, use "
            "pandas.to_numeric (or decimal=',' when reading), after replacing any value like "
            "'<0.5' with one number below all the others." + value_labels.cure(labels)
        )
    return [float(label) for label in labels]
