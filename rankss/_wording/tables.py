"""The words for a table of designs: its columns' headings, its values and its doubts."""

from collections.abc import Iterable
from dataclasses import is_dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from .._analysis.icc import RankICCResult
from .._display.result import as_json
from .._input import checks as check
from .._messages import Figure, message_of
from .._sizing.periods import Periods
from ..effects import Effect
from .parts.sequences import patterns

if TYPE_CHECKING:
    import pandas as pd

_HEADINGS = {
    "n": "Participants in all",
    "n0": "Participants in the control arm",
    "n1": "Participants in the experiment arm",
    "n_exact": "Participants in all, unrounded",
    "n_measurements": "Measurements in all",
    "m": "Clusters in all",
    "m0": "Clusters in the control arm",
    "m1": "Clusters in the experiment arm",
    "min_m": "Fewest clusters that would do",
    "per_sequence": "Clusters in each sequence",
    "k": "Cluster size",
    "cv": "Variation in cluster size (CV)",
    "gamma": "Rank ICC",
    "delta": "Log odds ratio",
    "theta": "Probabilistic index",
    "A": "Allocation ratio, control to experiment",
    "alpha": "Significance level",
}
_KINDS = {"medians": "median", "shares": "share", "cohen_d": "Cohen's d"}


class Doubt(NamedTuple):
    """One kind of doubt."""

    text: str
    rows: frozenset[int]
    """The positions of the rows that have it."""


def heading(column: object) -> str:
    """A column's name in words."""
    words = str(column).replace("_", " ")
    return _HEADINGS.get(str(column), words[:1].upper() + words[1:])


def labels(values: Iterable[object]) -> list[str]:
    """A varied input, as it heads rows or names curves. An object is known by what varies in it."""
    described = [_parts(value) for value in values]
    objects = [parts for parts in described if len(parts) > 1]
    same = {part for parts in objects[:1] for part in parts if all(part in o for o in objects)}
    return [", ".join([p for p in parts if p not in same] or parts[:1]) for parts in described]


def _parts(value: object) -> list[str]:
    """What sets a value apart, with the most telling part first."""
    if check.is_missing(value):  # pandas makes NaN of None
        return ["none"]
    if isinstance(value, RankICCResult):
        return [f"{value.gamma_corrected:.3g} from {value.m:,} clusters"]
    if not is_dataclass(value):
        return [_plain(value)]
    fields = as_json(value)
    if isinstance(value, Effect):
        kind = fields.pop("kind")
        fields = {_KINDS.get(kind, kind): fields.pop("value"), **fields}
    if isinstance(value, Periods):
        fields["sequences"] = " ".join(patterns(value))
    return [
        name.replace("_", " ") + ("" if field is True else f" {_plain(field)}")
        for name, field in fields.items()
        if field is not None and field is not False
    ]


def _plain(value: object) -> str:
    if isinstance(value, list | tuple):
        return f"({', '.join(map(_plain, value))})"
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def check_columns(table: Any, **columns: str) -> None:
    """Check a table, and the arguments that name its columns."""
    if not hasattr(table, "iloc") or not hasattr(table, "columns"):
        raise TypeError(f"table must be a DataFrame from rankss.grid; got {check.show(table)}.")
    for name, column in columns.items():
        check.choice(name, column, list(table.columns))


def doubts(table: "pd.DataFrame") -> list[Doubt]:
    """The kinds in the column `doubt`. Phrases that differ only in a figure become a range.

    A cell that has been through a file is mere text, and so is one kind by itself.
    """
    found: dict[tuple[str | None, ...], dict[int, list[Figure]]] = {}
    for row, cell in enumerate(table.get("doubt", ())):
        for phrase in message_of(cell).items if isinstance(cell, str) and cell else ():
            parts = list(phrase.parts())
            words = tuple(None if isinstance(part, Figure) else str(part) for part in parts)
            found.setdefault(words, {})[row] = [part for part in parts if isinstance(part, Figure)]
    return [Doubt(_merged(words, rows.values()), frozenset(rows)) for words, rows in found.items()]


def _merged(words: tuple[str | None, ...], rows: Iterable[list[Figure]]) -> str:
    """The words, with the range of the rows' figures at each None."""
    ranges = map(_range, zip(*rows, strict=True))
    return "".join(next(ranges) if text is None else text for text in words)


def _range(figures: Iterable[Figure]) -> str:
    ordered = sorted(figures, key=lambda figure: figure.value)
    return " to ".join(dict.fromkeys([ordered[0].text, ordered[-1].text]))
