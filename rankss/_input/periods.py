"""Put a column of periods in time order."""

import datetime
import re
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Ints
from .._messages import Given, Message
from . import doubts, limits
from .checks import show
from .coding import Coded, are_dates, are_durations, days, is_numeric
from .containers import Column
from .labels import Label, check_order, clean, is_alphabetical, key, listing, positions

_YEAR_FIRST = re.compile(r"\d{4}([-/]\d\d([-/]\d\d([ t]\d\d:\d\d(:\d\d)?z?)?)?|[- ]?[qhw]\d\d?)")
"""ISO dates and times, and a year's quarters, halves or weeks."""


class Timeline(NamedTuple):
    """Each row's period, from 0 for the earliest, and the periods' names in that order."""

    codes: Ints
    names: tuple[Label, ...]


def read(period: Coded, column: Column, notes: list[str]) -> Timeline:
    """Order the periods by value, by a categorical's own order, or by the numbers in their text."""
    labels = period.labels
    if len(labels) > limits.PERIODS.most:
        raise ValueError(
            f"period must have at most {limits.PERIODS.most} distinct values; got {len(labels):,}. "
            "If these are the dates of visits, group them into the trial's periods, as with "
            "pandas.cut or dates.dt.to_period('Q')."
        )
    times: Any
    if column.dtype.name == "category" and column.cat.ordered:
        times = positions("period", labels, _stated_order(column.cat.categories, notes))
    elif all(map(is_numeric, labels)):
        times = list(map(clean, labels))
        if not np.isfinite(np.array(times, dtype=float)).all():
            raise ValueError("period has infinite values. Number the periods in time order.")
    elif are_dates(labels) or are_durations(labels):
        times = days(labels)
    else:
        text = [str(clean(label)) for label in labels]
        times = times_in_text(text)
        if times is None:
            raise ValueError(
                Message(
                    "period_order",
                    "`period` has text whose order in time is not certain: {text}. Number the "
                    "periods.",
                    (
                        "Or convert dates with `pandas.to_datetime` and their format=, or use "
                        "pandas.Categorical(period, categories=[...], ordered=True), earliest "
                        "first."
                    ),
                    text=Given(sorted(text)),
                )
            )
        order = dict(sorted(zip(times, text, strict=True))).values()
        notes.append(f"The periods were put in this order: {listing(order, ', ')}.")
    _, first, place = np.unique(times, return_index=True, return_inverse=True)
    names = tuple(_name(labels[i]) for i in first)
    if all(is_numeric(key(name)) for name in names):
        notes += doubts.missing_codes("period", np.array(list(map(key, names)), dtype=float))
    return Timeline(place[period.codes], names)


def _stated_order(categories: Any, notes: list[str]) -> tuple[Label, ...]:
    """An ordered categorical's categories, which may only have been sorted as text."""
    order = check_order("period", categories, cure="Convert it with pandas.to_numeric.")
    if is_alphabetical(order):
        times = times_in_text(list(map(str, order)))
        if times is None:
            notes.append(
                f"The periods are in alphabetical order: {listing(order, ', ')}. Check that this "
                "is their order in time."
            )
        elif times != sorted(times):
            raise ValueError(
                f"period is an ordered categorical that was sorted as text: {show(order)}. Give "
                "its categories in time order, or pass period.astype(str)."
            )
    return order


def times_in_text(labels: list[str]) -> list[int] | None:
    """Each label's place in time, if they are dates that start with the year or count upwards."""
    text = [" ".join(label.casefold().split()) for label in labels]
    stamps: list[tuple[int, ...]]
    if all(re.fullmatch(r"[-+]?\d+", label) for label in text):
        stamps = [(int(label),) for label in text]
    else:
        frames = {tuple(re.split(r"\d+", label)) for label in text}
        if len(frames) > 1:
            return None
        stamps = [tuple(map(int, re.findall(r"\d+", label))) for label in text]
        if not all(map(_YEAR_FIRST.fullmatch, text)):
            parts = zip(frames.pop(), zip(*stamps, strict=True), strict=False)
            counters = [before for before, numbers in parts if len(set(numbers)) > 1]
            # After "-" or ".", digits may be a negative number or a fraction.
            if len(counters) > 1 or any(before.endswith(("-", ".", ",")) for before in counters):
                return None
    order = sorted(set(stamps))
    if len(order) < len(set(text)):  # "P1" beside "P01"
        return None
    return [order.index(stamp) for stamp in stamps]


def _name(label: Any) -> Label:
    if isinstance(label, datetime.datetime) and label.time() == datetime.time():
        return label.date().isoformat()
    return clean(label)
