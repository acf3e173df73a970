"""Refuse a table of sequences whose headings show that its columns are not the periods in order."""

import re
from collections import Counter
from typing import Any

from .._messages import Given, Message
from .labels import is_alphabetical
from .periods import times_in_text

_BLANK = re.compile(r"(unnamed: \d+|\.\.\.\d+)?")
"""What pandas, R, polars and Arrow call a column that has no heading."""
_NOT_A_PERIOD = re.compile(
    r"(arm|group|seq|sequence|cluster|site|centre|center|step|wave|row)s?"
    r"([ _.]?(id|no|number|name))?"
    r"|id|index|name|label|n|count|level_\d+|__index_level_\d+__"
)
_CELL = re.compile(r"[01](\.0)?|true|false|na|nan|none|\.")


def check(headings: list[Any], last_is_empty: bool) -> None:
    """Check the headings of a table with one or more columns."""
    if not any(isinstance(heading, str | tuple) for heading in headings):
        return  # pandas numbers the columns of a table that has no headings
    names = list(map(_name, headings))
    plain = [name.casefold() for name in names]
    if _are_cells(plain):
        raise ValueError(
            Message(
                "layout_without_headings",
                "`sequences` has the headings {names}, which look like its first sequence. Read "
                "the file again as one with no headings, or give each period a heading such as P1.",
                names=Given(names),
            )
        )
    blank = [bool(_BLANK.fullmatch(name)) for name in plain]
    strays = [bool(_NOT_A_PERIOD.fullmatch(name)) for name in plain]
    if not all(blank):
        strays[0] |= blank[0]  # row numbers
        strays[-1] |= blank[-1] and last_is_empty  # a comma at the end of each line
    if any(strays):
        raise ValueError(
            Message(
                "layout_column",
                "`sequences` has a column headed {name}, which does not look like a period. Leave "
                "it out, since every column is read as a period. If it is one, give it a heading "
                "such as P1.",
                name=Given(names[strays.index(True)]),
            )
        )
    if _were_sorted_as_text(names):
        raise ValueError(
            Message(
                "layout_order",
                "`sequences` has columns that were sorted as text: {names}. Put them in time "
                "order, earliest first. If they already are, head them P1, P2 and so on.",
                names=Given(names),
            )
        )


def _name(heading: Any) -> str:
    """A heading as text. One of a pivoted table may have several parts."""
    return " ".join(map(str, heading if isinstance(heading, tuple) else [heading])).strip()


def _are_cells(names: list[str]) -> bool:
    """Whether the headings are a row of the layout, and not periods numbered 0 and 1."""
    seen: Counter[str] = Counter()
    for name in names:
        # pandas heads a second column of "1" as "1.1", and polars as "1_duplicated_0".
        repeats = (first for first, times in seen.items() if name == f"{first}.{times}")
        seen[next(repeats, name.partition("_duplicated_")[0])] += 1
    cells = [name for name in seen if not _BLANK.fullmatch(name)]
    numbered = names in (["0"], ["1"], ["0", "1"])
    return bool(cells) and all(map(_CELL.fullmatch, cells)) and not numbered


def _were_sorted_as_text(names: list[str]) -> bool:
    """Whether headings that count upwards, beside any such as "baseline", run as P1, P10, P2."""
    numbered = [name for name in names if re.search(r"\d", name)]
    times = times_in_text(numbered) if is_alphabetical(numbered) else None
    return times is not None and times != sorted(times)
