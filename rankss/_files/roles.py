"""Read each wanted column as its role needs: as measurements, categories or ids."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._display.result import plural
from .._input import doubts
from .._input.checks import is_missing
from .._input.coding import are_dates, are_durations
from .._input.containers import Column
from .._input.labels import Label, clean, key, listing
from .._messages import Given, Message
from . import layout, numerals
from .cells import Cells
from .table import Table

MEASURED = ("y", "covariates")


@dataclass
class Reader:
    """Takes columns from a table, and keeps the notes on what it did."""

    table: Table
    missing: Sequence[Label]
    """Codes for no value. A number that could be an id, an arm or a period is spared there."""
    missing_in: Mapping[int, Sequence[Label]]
    """Codes for one column, by its position."""
    notes: list[str] = field(default_factory=list)

    def read(self, role: str, j: int, meant: Collection[Label] = ()) -> Column:
        """A column with NaN or None for what is missing. `meant` are labels that the user named."""
        column, codes = self.table.columns[j], self._codes(role, j)
        if column.dtype.kind in "mM":
            return column
        if column.dtype.kind not in "biuf" and not self._is_categorical(column):
            column = self._from_cells(role, j, meant, codes)
        column = self._without(column, j, codes)
        if role not in MEASURED and (spared := set(self.missing) - set(codes)):
            self._note_spared(column, j, spared)
        if column.dtype.kind == "f":
            self._refuse_infinity(column, role, j)
        if role == "y" and column.dtype.kind in "iuf" and not self.table.typed:
            self._refuse_sum(column, j)
        if j in self.table.value_labels and role in (*MEASURED, "arm"):
            return self._labelled(column, role, j, meant)
        return column

    def _is_categorical(self, column: Column) -> bool:
        return self.table.typed and column.dtype.name == "category"

    def _codes(self, role: str, j: int) -> list[Label]:
        shared = [x for x in self.missing if role in MEASURED or isinstance(x, str) or x < 0]
        codes = [*shared, *self.missing_in.get(j, ())]
        keys, labels = set(map(key, codes)), self.table.value_labels.get(j, {})
        return codes + [code for code, label in labels.items() if key(label) in keys]

    def _from_cells(
        self, role: str, j: int, meant: Collection[Label], codes: list[Label]
    ) -> Column:
        cells = Cells(self.table, j, role, meant)
        words = {key(code) for code in codes if isinstance(key(code), str)}
        coded = [i for i, x in enumerate(cells.values) if isinstance(x, str) and key(x) in words]
        for i in coded:
            cells.values[i] = None
        self._note_coded(int(np.isin(cells.codes, coded).sum()) if coded else 0, j)
        column = _by_role(cells, meant)
        self.notes += cells.notes
        return column

    def _without(self, column: Column, j: int, codes: list[Label]) -> Column:
        if not codes:
            return column
        keys = set(map(key, codes))
        if column.dtype.kind in "iuf":
            coded = column.isin([code for code in keys if not isinstance(code, str)])
        else:
            coded = column.isin([x for x in column.dropna().unique() if key(x) in keys])
        if not coded.any():
            return column
        self._note_coded(int(coded.sum()), j)
        if column.dtype.name == "category":
            return column.cat.remove_categories(column[coded].unique().tolist())
        return column.mask(coded)

    def _note_coded(self, count: int, j: int) -> None:
        if count:
            heading = self.table.headings[j]
            self.notes.append(f"The column {heading!r} has {plural(count, 'code')} for no value.")

    def _note_spared(self, column: Column, j: int, spared: set[Label]) -> None:
        if found := [x for x in column.dropna().unique() if key(x) in spared]:
            self.notes.append(
                Message(
                    "code_spared",
                    "The column {heading} has {code}, which was kept as a real label. If it means "
                    "no value there too, give `missing` for that column by name.",
                    heading=Given(self.table.headings[j]),
                    code=Given(clean(found[0])),
                )
            )

    def _refuse_infinity(self, column: Column, role: str, j: int) -> None:
        infinite = np.isinf(column.to_numpy(dtype=float, na_value=np.nan))
        if infinite.any():
            raise ValueError(
                Message(
                    "bad_cell",
                    "The column {heading} has an infinite value in row {row:d}. Replace it by a "
                    "number beyond all the others.",
                    at=role,
                    heading=Given(self.table.headings[j]),
                    row=int(column.index[infinite.argmax()]),
                )
            )

    def _refuse_sum(self, column: Column, j: int) -> None:
        """A last outcome that is the sum or the mean of the rest, in a row with gaps."""
        last, rest = column.iloc[-1], column.iloc[:-1]
        if rest.count() < 5 or np.isnan(last):
            return
        ends = [other.iloc[-3:].tolist() for other in self.table.columns]
        gaps = any(_is_gap(end[-1]) and not any(map(_is_gap, end[:-1])) for end in ends)
        is_sum = last > 2 * rest.max() > 0 and np.isclose(last, rest.sum(), rtol=1e-6)
        is_mean = gaps and last % 1 and np.isclose(last, rest.mean(), rtol=1e-6)
        if is_sum or is_mean:
            raise layout.totals(self.table.headings[j], column.index[-1], last, at="y")

    def _labelled(self, column: Column, role: str, j: int, meant: Collection[Label]) -> Column:
        """Value labels in the order of their codes, if every value has one of its own."""
        import pandas as pd

        heading, given = self.table.headings[j], self.table.value_labels[j]
        values = sorted(column.dropna().unique().tolist())
        labels = {x: " ".join(given[x].split()) for x in values if x in given}
        if len(set(map(key, labels.values()))) < len(values):
            self.notes += doubts.non_answers(f"The column {heading!r}", labels.values())
            return column
        named = set(map(key, meant))
        if named & set(map(key, values)) and not named & set(map(key, labels.values())):
            return column
        if role == "arm" and not meant and values == [0, 1]:
            self.notes.append(f"The arm with the code 0, {labels[0]!r}, was taken as control.")
            return column
        if role == "y" and values and column.dtype.kind in "iuf":
            self.notes += doubts.missing_codes(f"The column {heading!r}", np.array(values))
        labelled = pd.Categorical(column.map(labels), list(labels.values()), ordered=True)
        return pd.Series(labelled, index=column.index)


def _is_gap(cell: Any) -> bool:
    return is_missing(cell) or cell == ""


def _by_role(cells: Cells, meant: Collection[Label]) -> Column:
    role, present = cells.role, cells.present
    if role in ("cluster", "participant", "arm"):
        return cells.as_labels()
    if present and (are_dates(present) or are_durations(present)):
        return cells.as_labels()
    if role == "y" and any(isinstance(x, str) and not numerals.is_numeral(x) for x in meant):
        return cells.spread(np.array([*cells.values, None], dtype=object))
    if role != "y" and (dates := cells.as_dates()) is not None:
        return dates
    if role == "period":
        return cells.as_labels() if cells.words else cells.as_numbers()
    if cells.mostly_numbers():
        return cells.as_numbers()
    if role == "covariates":
        return cells.as_categories()
    raise ValueError(
        Message(
            "needs_levels",
            "The column {heading} holds words, whose order is not known: {words}. List the "
            "categories in `levels`, from lowest to highest.",
            heading=Given(cells.heading),
            words=listing(sorted(set(map(str, present))), ", "),
        )
    )
