"""Read a table of sequences by periods."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._messages import Message
from . import containers, headings, limits
from .checks import built_in, is_missing, is_number, library, show

Sequences: TypeAlias = tuple[tuple[int | None, ...], ...]


def read_sequences(value: Any) -> Sequences:
    """Check `sequences`, which may be nested lists, an array or a data frame."""
    if _has_headings(value):
        value = _rows_of_table(value)
    rows = tuple(
        tuple(map(_cell, _items(row, limits.PERIODS.most, "periods")))
        for row in _items(value, limits.SEQUENCES.most, "sequences")
    )
    if len(lengths := {len(row) for row in rows}) > 1:
        raise ValueError(
            Message(
                "ragged_layout",
                "`sequences` has rows of {least} and of {most} periods. Give every row all the "
                "periods, with `None` where nothing is measured.",
                least=min(lengths),
                most=max(lengths),
            )
        )
    if any(set(row) <= {None} for row in rows):
        raise ValueError(
            Message(
                "empty_sequence",
                "`sequences` has a row in which nothing is measured. Leave it out.",
            )
        )
    if lengths == {1} and rows != ((0,), (1,)) and compares(rows):
        raise ValueError(
            Message(
                "one_period",
                "`sequences` with one period is a parallel trial: give the two rows 0 and 1, or "
                "leave out `periods` and set the allocation with `A`.",
            )
        )
    if not compares(rows):
        raise ValueError(
            Message(
                "confounded_layout",
                "`sequences` has no period with both conditions, so treatment cannot be told from "
                "period. In some period, measure one sequence under 0 and another under 1.",
            )
        )
    return rows


def compares(rows: Sequence[Sequence[int | None]]) -> bool:
    """Whether some period has both conditions."""
    return any({0, 1} <= set(period) for period in zip(*rows, strict=True))


def _has_headings(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return bool(value.dtype.names)
    return library(value) in ("pandas", "polars", "pyarrow") and hasattr(type(value), "columns")


def _rows_of_table(table: Any) -> Iterable[tuple[Any, ...]]:
    named = containers.table("sequences", table)
    columns = [built_in(column) for _, column in named]
    if columns:
        names = list(table.columns) if library(table) == "pandas" else [name for name, _ in named]
        headings.check(names[: limits.PERIODS.most], all(map(is_missing, columns[-1])))
    return zip(*columns, strict=True)


def _items(value: Any, most: int, what: str) -> list[Any]:
    if not np.iterable(value) or isinstance(value, str | bytes | Mapping | set):
        raise TypeError(
            "sequences must be a list of rows, such as [[0, 1], [1, 0]]; got "
            f"{show(value)}. For the usual wedge, use Periods.stepped_wedge."
        )
    items = list(itertools.islice(value, most + 1))
    if len(items) > most:
        raise ValueError(
            Message(
                "large_layout",
                "`sequences` must have at most {most} {what}. Merge some of them.",
                most=most,
                what=what,
            )
        )
    return items


def _cell(value: Any) -> int | None:
    if library(value) == "pyarrow":
        value = built_in(value)
    if value is None or value is np.ma.masked or type(value).__name__ == "NAType":
        return None
    if is_number(value) or isinstance(value, bool | np.bool_):
        if math.isnan(value) or value == -(2**31):  # the latter is R's integer NA
            return None
        if value in (0, 1):
            return int(value)
    raise ValueError(
        f"sequences must hold only 0 (control), 1 (experiment) and None (not measured); got "
        f"{show(value)}. A cell cannot have both conditions, or part of the effect."
    )
