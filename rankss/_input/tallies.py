"""Match labelled probabilities, from a dict or a pandas Series, to their categories."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._base.types import Floats
from . import containers, doubts, dust
from .checks import floats, is_number, library, show
from .coding import Coded, are_durations, days
from .labels import Label, check_levels, check_order, clean, positions

COUNTED = ("count", "proportion")
"""What `value_counts` names its result."""


def is_labelled(value: Any) -> bool:
    """Whether this is a dict or a pandas Series."""
    is_series = library(value) == "pandas" and hasattr(value, "keys") and value.ndim == 1
    return is_series or isinstance(value, Mapping)


def beside(value: Any, levels: Any) -> Any:
    """Plain values for a column of the table that `levels` is from, so that rows stay whole."""
    if not all(library(x) == "pandas" and is_labelled(x) for x in (value, levels)):
        return value
    numbered = value.index.name is None and value.index.equals(levels.index)
    return value.to_numpy() if numbered and levels.name is not None else value


def is_by_frequency(weights: Floats) -> bool:
    """Whether the weights only fall, or only rise."""
    steps = np.diff(weights)
    return bool((steps <= 0).all() or (steps >= 0).all())


@dataclass(frozen=True)
class Tally:
    """Weights with a label each."""

    name: str
    labels: list[Label]
    weights: Floats
    order: tuple[Label, ...] | None
    """The categories, if the labels are of a type that orders them."""
    heading: Any
    """The Series' own name."""
    maybe_rows: bool
    """Whether the labels are integers in an index with no name, as row numbers are."""
    default_index: bool

    @classmethod
    def of(cls, name: str, value: Any, levels: tuple[Label, ...] | None) -> Self:
        """Read a dict or a Series."""
        import pandas as pd

        if isinstance(value, Mapping):
            keys = [k[0] if isinstance(k, tuple) and len(k) == 1 else k for k in value]
            index, weights = pd.Index(keys, name="key", tupleize_cols=False), list(value.values())
        else:
            index, weights = _one_level(name, value.index), value
        column = containers.series(name, index)
        coded = Coded.of(name, column, meant=levels or ())
        if (coded.codes < 0).any():
            raise ValueError(f"{name} has a category for missing values. Leave it out.")
        labels = coded.labels[coded.codes]

        order = None
        if levels is None and column.dtype.name == "category" and column.cat.ordered:
            order = check_order(name, column.cat.categories)
        elif levels is None and isinstance(index, pd.IntervalIndex) and index.is_unique:
            order = check_levels(index.sort_values())
        elif levels is None and len(labels) and are_durations(labels):
            labels = days(labels)
        return cls(
            name=name,
            labels=list(map(clean, labels)),
            weights=floats(name, weights),
            order=order,
            heading=getattr(value, "name", None),
            maybe_rows=index.name is None and index.dtype.kind in "iu",
            default_index=isinstance(index, pd.RangeIndex) and index.start == 0,
        )

    def is_counted(self) -> bool:
        """Whether a Series with the name that `value_counts` gives still has its categories."""
        if not self.maybe_rows or is_by_frequency(self.weights) or self.is_ascending():
            return True
        # Sorting a table turns its row numbers round or, if they went by frequency, shuffles them.
        by_row = self.weights[np.argsort(self.labels)]
        turned = self.labels == list(range(len(self.labels)))[::-1]
        return not (turned or is_by_frequency(by_row))

    def is_ascending(self) -> bool:
        """Whether numeric labels are already in their order."""
        return bool((np.diff(self.labels) > 0).all())

    def on(self, levels: tuple[Label, ...]) -> Floats:
        """The weights in the order of `levels`, with 0 for a category that is not named."""
        cure = "If its index does not hold the categories, pass its values as a list."
        places = positions(self.name, self.labels, levels, also=cure)
        # Distinct numbers share a place only if rounding error had parted them.
        entries = [x if is_number(x) else at for x, at in zip(self.labels, places, strict=True)]
        if len(set(entries)) < len(entries):
            raise ValueError(
                f"{self.name} names a category twice: {show(self.labels)}. Add up its entries."
            )
        return np.bincount(places, self.weights, minlength=len(levels)).astype(float)


def _one_level(name: str, index: Any) -> Any:
    """An index of one level, from one whose other levels are constant."""
    if index.nlevels == 1:
        return index.get_level_values(0)
    varying = [i for i in range(index.nlevels) if index.get_level_values(i).nunique() > 1]
    if len(varying) != 1:
        raise ValueError(
            f"{name} is indexed by {show(list(index.names))}, but must have one entry for each "
            "category. Select one arm first, as with .xs(0, level='arm')."
        )
    return index.get_level_values(varying[0])


def natural_order(tallies: list[Tally], notes: list[str]) -> tuple[Label, ...]:
    """The order that the labels carry themselves: `value_counts` sorts by frequency instead."""
    names = " and ".join(tally.name for tally in tallies)
    orders = {tally.order for tally in tallies if tally.order}
    plain = [tally for tally in tallies if not tally.order]
    for tally in plain:
        if any(isinstance(label, str) for label in tally.labels):
            raise ValueError(
                f"{tally.name} has text labels, whose order is unknown: {show(tally.labels)}. Add "
                "levels=[...], from the lowest category to the highest."
            )
    if plain:
        numbers = np.array([label for tally in plain for label in tally.labels], dtype=float)
        tied = dust.tie(f"the index of {names}", numbers, notes)
        orders.add(tuple(map(clean, np.unique(tied))))
    if len(orders) > 1:
        raise ValueError(f"{names} have different categories. Add levels=[...].")
    levels = orders.pop()
    notes += doubts.alphabetical(names, levels)
    return levels


def lowest_first(name: str, value: Any) -> Any:
    """Undo the sort of `value_counts`, for a function that otherwise reads by position."""
    if not is_labelled(value) or getattr(value, "name", None) not in COUNTED:
        return value
    tally = Tally.of(name, value, None)
    if not tally.is_counted():
        return value
    text = any(isinstance(label, str) for label in tally.labels)
    chosen = text or tally.labels == sorted(tally.labels, reverse=True)
    if chosen and not is_by_frequency(tally.weights):  # the user has put it in this order
        return value
    if tally.order or not text:
        return tally.on(natural_order([tally], []))
    warnings.warn(
        f"{name} has text labels and may be sorted by frequency. It was read from the lowest "
        f"category to the highest as {show(tally.labels)}. To confirm an order, pass a list.",
        stacklevel=3,
    )
    return value
