"""A table of designs as a grant shows it: one input down the side, and another across."""

import itertools
import math
import string
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ._base.numerics import round_up
from ._display.result import Result, Summary, percent
from ._display.spreadsheets import as_text
from ._input import limits
from ._input.checks import is_number
from ._wording import rounding, tables

if TYPE_CHECKING:
    import pandas as pd

_COUNTS = ("n", "n0", "n1", "m", "m0", "m1", "min_m", "n_exact", "n_measurements")


@dataclass(frozen=True, repr=False)
class TwoWayTable(Result):
    """The result of :func:`two_way`. It prints as text, and shows as HTML in a notebook.

    Attributes
    ----------
    title, row_title, column_title : str
        What the cells, the rows and the columns hold.
    rows, columns : tuple of str
        Their labels.
    cells : tuple of tuple of str
        A tuple for each row. A letter in brackets points to a note.
    notes : tuple of str
        What each letter, and "not feasible", means.
    """

    title: str
    row_title: str
    column_title: str
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    cells: tuple[tuple[str, ...], ...]
    notes: tuple[str, ...]

    def to_frame(self) -> "pd.DataFrame":
        """The table as text, with each note as a last row, for ``to_csv`` or ``to_excel``.

        Text that a spreadsheet would run as a formula, such as ``=1+1``, gets an apostrophe before
        it. The table from :func:`grid` has no such guard, so check its labels before you export it.
        """
        import pandas as pd

        blank = [("",) * len(self.columns)] * len(self.notes)
        return pd.DataFrame(
            [list(map(as_text, row)) for row in (*self.cells, *blank)],
            index=pd.Index(
                list(map(as_text, self.rows + self.notes)), name=as_text(self.row_title)
            ),
            columns=pd.Index(list(map(as_text, self._headings())), name=as_text(self.title)),
        )

    def _headings(self) -> list[str]:
        return [f"{self.column_title} = {label}" for label in self.columns]

    def _summary(self) -> Summary:
        body = [(label, *cells) for label, cells in zip(self.rows, self.cells, strict=True)]
        return Summary(self.title, [], [[(self.row_title, *self._headings()), *body]], self.notes)

    def __repr__(self) -> str:
        return str(self)


def two_way(table: "pd.DataFrame", *, rows: str, columns: str, values: str) -> TwoWayTable:
    """Lay out a grid as a two-way table, with whole numbers, "not feasible" and footnotes.

    Parameters
    ----------
    table : pandas.DataFrame
        From :func:`grid`, with one row for each cell, and at most 10,000.
    rows, columns : str
        The varied inputs that go down the side and across the top, in the table's order. An
        effect, an outcome, covariates or periods are labelled by what varies in them.
    values : str
        The column for the cells, such as "n", "m", "k" or "power".

    Returns
    -------
    TwoWayTable
        Each of the grid's doubts is a footnote, which stays with the table in every form.

    Examples
    --------
    >>> import rankss
    >>> vary = {"odds_ratio": [1.5, 2], "power": [0.8, 0.9]}
    >>> table = rankss.grid(rankss.sample_size, vary=vary)
    >>> print(two_way(table, rows="odds_ratio", columns="target_power", values="n"))
    Participants in all
    <BLANKLINE>
    Odds ratio  Target power = 0.8  Target power = 0.9
    1.5                        574                 768
    2                          198                 264
    """
    tables.check_columns(table, rows=rows, columns=columns, values=values)
    if rows == columns:
        raise ValueError(f"rows and columns must name two different columns; both are {rows!r}.")
    if not 0 < len(table) <= limits.TWO_WAY_CELLS.most:
        raise ValueError(
            f"table must have from 1 to {limits.TWO_WAY_CELLS.most:,} rows; got {len(table):,}."
        )
    if "power" in (rows, columns):
        raise ValueError(
            "power is what each design achieves, so it cannot head rows or columns. The keyword "
            "that you varied is the column 'target_power'."
        )
    down, across = (tables.labels(table[name]) for name in (rows, columns))
    places = list(zip(down, across, strict=True))
    if len(set(places)) < len(places):
        raise ValueError(
            f"table has several rows for one pair of {rows} and {columns}. Name the varied "
            "columns, and select one value of any other first."
        )

    doubts = list(zip(_marks(), tables.doubts(table), strict=False))
    notes = [f"({mark}) {doubt.text[0].upper()}{doubt.text[1:]}." for mark, doubt in doubts]
    infeasible = table["reason"].notna().tolist() if "reason" in table else [False] * len(table)
    missing, cells = table[values].isna().tolist(), {}
    for i, (place, value) in enumerate(zip(places, table[values], strict=True)):
        text = _cell(values, value) if not missing[i] else "not feasible" if infeasible[i] else ""
        marks = ", ".join(mark for mark, doubt in doubts if i in doubt.rows)
        cells[place] = f"{text} ({marks})" if marks else text
    if "not feasible" in cells.values():
        notes.append("Not feasible: no design with these inputs reaches the target power.")

    row_labels, column_labels = tuple(dict.fromkeys(down)), tuple(dict.fromkeys(across))
    return TwoWayTable(
        title=tables.heading("n" if values == "n_exact" else values),
        row_title=tables.heading(rows),
        column_title=tables.heading(columns),
        rows=row_labels,
        columns=column_labels,
        cells=tuple(tuple(cells.get((r, c), "") for c in column_labels) for r in row_labels),
        notes=tuple(notes),
    )


def _marks() -> Iterator[str]:
    """a to z, then aa to zz, and so on."""
    return (letter * times for times in itertools.count(1) for letter in string.ascii_lowercase)


def _cell(column: str, value: Any) -> str:
    if not is_number(value) or not math.isfinite(value):
        return str(value)
    if column in _COUNTS:
        return f"{round_up(value):,}"
    if column.endswith("power"):
        return percent(value)
    return rounding.ratio(value) if column.endswith("odds_ratio") else rounding.given(value)
