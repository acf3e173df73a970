"""A column as numbers, or as codes for its distinct labels, with missing values marked."""

import datetime
from collections.abc import Collection
from typing import Any, NamedTuple, Self

import numpy as np

from .._base.types import Bools, Floats, Ints
from . import dust
from .checks import is_missing, is_number, show
from .containers import Column
from .labels import Label, clean

R_INTEGER_NA = -(2**31)
MISSING: frozenset[Label] = frozenset({"", ".", "NA", R_INTEGER_NA})
"""How spreadsheets, SAS and Stata, and R's text and integers show a missing value."""


class Coded(NamedTuple):
    """Each row's place among the distinct labels, or -1 if it is missing."""

    codes: Ints
    labels: Any
    """An array, in order of first appearance."""

    @classmethod
    def of(cls, name: str, column: Column, *, meant: Collection[Label] = ()) -> Self:
        """Code a column. The text NA is a real label if the user has named it, in `meant`."""
        import pandas as pd

        whole = isinstance(column.dtype, np.dtype) and column.dtype.kind in "iu"
        uniques: Any
        try:
            if whole:  # spare pandas the making of an index, and of room for a label in every row
                codes, uniques = pd.factorize(column.to_numpy(), size_hint=1)
            else:
                codes, uniques = column.factorize()
        except TypeError:
            raise TypeError(
                f"{name} must hold one number or label per row; got {show(column.iloc[0])}."
            ) from None
        labels = np.asarray(uniques)
        if labels.dtype.kind in "iuf":
            blank = labels == R_INTEGER_NA
        else:
            labels = np.asarray(uniques.astype(object))
            markers = MISSING - {"NA"} if "NA" in meant else MISSING
            blank = np.array([_is_blank(label, markers) for label in labels], dtype=bool)
        codes = np.asarray(codes, dtype=np.intp)
        if blank.any():
            codes = np.where(np.append(~blank, False)[codes], (np.cumsum(~blank) - 1)[codes], -1)
        return cls(codes, labels[~blank])

    def rows(self, keep: Bools) -> Self:
        """Some complete rows, renumbered without the labels that none of them has."""
        codes = self.codes if keep.all() else self.codes[keep]
        used = np.bincount(codes, minlength=len(self.labels)) > 0
        if not used.all():
            codes = (np.cumsum(used) - 1)[codes]
        return type(self)(codes, self.labels[used])

    def tied(self, name: str, notes: list[str]) -> Self:
        """One label for numbers that only rounding error has parted. No row may be missing."""
        if self.labels.dtype.kind not in "fO" or not all(map(is_number, self.labels)):
            return self
        if np.abs(self.labels).max() >= 2**53:  # long integers, which floats would merge
            return self
        numbers = dust.tie(name, self.labels.astype(float), notes)
        _, first, place = np.unique(numbers, return_index=True, return_inverse=True)
        if first.size == numbers.size:
            return self
        kept = np.sort(first)
        return type(self)(np.searchsorted(kept, first[place])[self.codes], numbers[kept])

    def spread(self, numbers: Any) -> Floats:
        """A number per row from a number per label, and NaN where the label is missing."""
        return np.append(np.asarray(numbers, dtype=float), np.nan)[self.codes]


def _is_blank(label: Any, markers: Collection[Label]) -> bool:
    if isinstance(label, tuple):  # an id made of several columns
        return any(map(is_missing, label))
    return is_missing(label) or clean(label) in markers


def is_numeric(label: Any) -> bool:
    """Whether a label is a number, counting `True` as 1."""
    return is_number(label) or isinstance(label, bool | np.bool_)


def numbers(column: Column) -> Floats:
    """A new array of a numeric column's values, with NaN where they are missing."""
    values: Floats = column.to_numpy(dtype=float, na_value=np.nan, copy=True)
    values[values == R_INTEGER_NA] = np.nan
    return values


def are_durations(labels: Any) -> bool:
    """Whether every label is a length of time."""
    return all(isinstance(label, datetime.timedelta | np.timedelta64) for label in labels)


def are_dates(labels: Any) -> bool:
    """Whether every label is a date, a time on a date, or a pandas Period."""
    import pandas as pd

    return all(isinstance(label, datetime.date | np.datetime64 | pd.Period) for label in labels)


def days(times: Any) -> Floats:
    """Durations in days, or dates in days since 1970, with NaN where they are missing."""
    import pandas as pd

    if times.dtype.kind not in "mM":
        if are_durations(times):
            times = pd.to_timedelta(times)
        else:
            starts = [time.start_time if isinstance(time, pd.Period) else time for time in times]
            times = pd.to_datetime(starts, utc=True)
    if times.dtype.kind == "M":
        times = np.asarray(pd.to_datetime(pd.Index(times), utc=True).tz_convert(None))
        times = times - np.datetime64(0, "s")
    return np.asarray(np.asarray(times) / np.timedelta64(1, "D"), dtype=float)
