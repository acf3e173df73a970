"""Where the data lie on a sheet: below any title, between empty rows, and above any totals."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.types import Bools
from .._display.result import plural
from .._input.containers import Column
from .._input.labels import clean
from .._messages import Given, Message
from . import needs, numerals
from .table import Table, Wanted, form

TOP = 100
"""The headings are looked for in this many rows."""
_FOOT = 5
"""So many other rows may stand among or below the totals."""
_SUMMARY = re.compile(
    r"((.* )?(sub-?)?totals?|totals? .*|sum|mean|average|median|s\.?d\.?|overall|summe|gesamt"
    r"|n|count|min(imum)?|max(imum)?|std?\.? ?dev\.?|standard deviation|variance|iqr"
    r"|mittelwert|somme|moyenne|totale|totaal|suma|合計|合计|итого) ?:?",
    re.IGNORECASE,
)
_ALSO_NAMES = {"n", "min", "max"}
"""Alone at the foot of a column of words, these are no sign of totals."""

Row = Sequence[Any]


def texts(row: Row) -> list[str]:
    """A row's cells as headings."""
    return [" ".join(str(clean(cell)).split()) for cell in row]


def is_wordy(row: Row) -> bool:
    """Whether some cell of a row starts as a heading would, and not as a number or a date."""
    return any(map(_is_word, texts(row)))


def _is_word(text: str) -> bool:
    return any(map(str.isalpha, text)) and not numerals.is_numeral(text)


def heading_row(top: Sequence[Row], wanted: Wanted) -> int:
    """The first row of words that is about as full as any, unless another has the wanted names."""
    rows = [list(filter(None, texts(row))) for row in top[:TOP]]
    if not any(rows):
        raise needs.unfit(f"has nothing in its first {TOP} rows", "Put the table at the top.")
    usual = np.median([len(row) for row in rows if row][-TOP // 2 :])
    full = [i for i, row in enumerate(rows) if len(row) > usual / 2 and len(row) >= usual - 1]
    words = [i for i, row in enumerate(rows) if row and all(map(_is_word, row))]
    guess = next((i for i in full if is_wordy(rows[i])), None)
    if guess is None and not words:
        raise needs.unfit("has no headings", "Add a row above the data that names each column.")
    if guess is None:
        guess = words[0]
    # A title, the details of an export or a row of group names may be nearly as full as the table.
    for i in [i for i in words if guess < i <= guess + 10]:
        set_apart = not rows[i - 1] and guess not in words
        if set_apart or len(set(rows[i])) > len(set(rows[guess])) + (
            guess in words and i > guess + 1
        ):
            guess = i
    names = set(map(form, wanted.headings))

    def merit(i: int) -> tuple[int, bool, int, int]:
        return len(names.intersection(map(form, rows[i]))), i == guess, len(rows[i]), -i

    return max([guess, *words], key=merit)


def tidied(table: Table, heading: int) -> Table:
    """Without its empty rows, and refused if it has a row of totals. `heading` counts from 0."""
    blank = [_blank(column) for column in table.columns]
    filled = ~np.logical_and.reduce(blank)
    if not filled.any():
        raise needs.unfit("has headings, but no rows below them", "Save or export it again.")
    how = table.how + (f", with the headings in row {heading + 1}" if heading else "")
    if skipped := int(np.sum(~filled[: np.flatnonzero(filled)[-1]])):
        how += f", skipping {plural(skipped, 'empty row')}"
        if len(table.columns) == 1:
            doubt = (
                f"The file's one column has {plural(skipped, 'empty row')}, which may be missing "
                "outcomes."
            )
            table = replace(table, notes=(*table.notes, doubt))
    columns = table.columns
    if not filled.all():
        columns, blank = [column[filled] for column in columns], [rows[filled] for rows in blank]
    table = replace(table, columns=columns, how=how)
    _refuse_named_totals(table, blank)
    return table


def _words(column: Column) -> list[str]:
    """The distinct texts in a column."""
    if column.dtype.name == "category":
        return list(column.cat.categories)
    return [] if column.dtype.kind in "biuf" else [x for x in column.unique() if isinstance(x, str)]


def _blank(column: Column) -> Bools:
    spaces = [text for text in _words(column) if not text.strip()]
    return np.asarray(column.isna() | column.isin(spaces) if spaces else column.isna())


def _refuse_named_totals(table: Table, blank: list[Bools]) -> None:
    """A row that opens with a word such as Total, unless that is a category like any other."""
    opens = np.ones(blank[0].size, dtype=bool)
    for j, column in enumerate(table.columns):
        if not opens.any():
            return
        words = _words(column)
        found = [text for text in words if len(text) < 60 and _SUMMARY.fullmatch(text.strip())]
        if found and (rows := opens & np.asarray(column.isin(found))).any():
            at_the_foot = rows.sum() == len(found) == rows[-len(found) - _FOOT :].sum()
            if len(found) == 1:
                at_the_foot = at_the_foot and rows[-1] and form(found[0]) not in _ALSO_NAMES
            among_numbers = rows.mean() < 1 / 2 and not any(map(_is_word, set(words) - set(found)))
            only_gaps = any((each == rows).all() for each in blank) and rows.mean() < 1 / 3
            if at_the_foot or among_numbers or only_gaps:
                cells = column[rows]
                raise totals(table.headings[j], cells.index[0], cells.iloc[0], at="source")
        opens &= blank[j]


def totals(heading: str, row: int, cell: object, *, at: str) -> ValueError:
    """The refusal of a row that sums up the others."""
    return ValueError(
        Message(
            "totals_row",
            "Row {row:d} looks like a row of totals or averages, and not a participant: the column "
            "{heading} has {cell} there. Delete every such row from the file or, if it is a "
            "participant, give that cell another label.",
            at=at,
            row=int(row),
            heading=Given(heading),
            cell=Given(cell),
        )
    )
