"""One column's cells, as numbers, dates or labels. Each distinct cell is looked at once."""

import datetime
import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from .._base.types import Floats
from .._input.checks import is_missing
from .._input.coding import MISSING, is_numeric
from .._input.containers import Column
from .._input.labels import clean, key, natural
from .._messages import Given, Message, Offer
from . import numerals
from .table import Table

_NO_VALUE = {*map(key, MISSING), "n/a", "#n/a", "nan", "null", "#null!", "<na>"}
_HALF_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_WITH_UNIT = re.compile(r"([$€£¥]?) ?([-+\u2212]?[\d.,' ]*\d) ?([%$€£¥]|[^\W\d][^\d<>]{0,15})?")
_CENSORED = re.compile(r"[<>≤≥]=? ?[-+]?[\d.,]+.*|[\d.,]+ ?\+")
_NOT_A_LABEL = re.compile(r"[-?\u2013\u2014*]+|#[A-Z/0]+[!?]|#{3,}")
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}|\d\d?[- ][A-Za-z]{3,9}[- ]\d{4}")
_DATE_FORMATS = ("%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y", "%d-%b-%Y", "%d-%B-%Y")


class Cells:
    """`values` are the distinct cells, with None for what is missing, and `codes` each row's."""

    def __init__(self, table: Table, j: int, role: str, meant: Collection[Any] = ()) -> None:
        self.table, self.role, self.heading = table, role, table.headings[j]
        self.rows = table.columns[j].index
        column = table.columns[j]
        distinct: Any
        if column.dtype.name == "category":  # which saves a pass over a long file
            codes, distinct = column.cat.codes.to_numpy(), column.cat.categories
        else:
            codes, distinct = column.factorize()
        self.codes: Any = codes
        blanks = _NO_VALUE - set(map(key, meant))
        self.values = [_tidy(cell, blanks) for cell in distinct.tolist()]
        self.notes: list[str] = []

    @property
    def present(self) -> list[Any]:
        """The values that are not missing."""
        return [value for value in self.values if value is not None]

    @property
    def words(self) -> list[Any]:
        """The values that are not numbers, in any spelling."""
        return [value for value in self.present if not _is_number(value)]

    def mostly_numbers(self) -> bool:
        """Whether there are as many numbers as words. "5 kg" beside "7 kg" is a number."""
        units = Counter(map(_unit, self.words))
        measured = sum(count for unit, count in units.items() if unit and count > 1)
        limits = sum(bool(_CENSORED.fullmatch(str(word))) for word in self.words)
        numbers = len(self.present) - len(self.words) + measured
        return not self.present or numbers >= max(len(self.present) - numbers - limits, 1)

    def as_labels(self) -> Column:
        """As they are written. A dash or a spreadsheet's error is no label."""
        import pandas as pd

        for value in self.present:
            if isinstance(value, str) and _NOT_A_LABEL.fullmatch(value):
                raise self.refusal(value, "which names nothing", self._as_missing(value))
        if not all(isinstance(value, str) for value in self.present):
            return self.spread(np.array([*self.values, None], dtype=object))
        order = sorted(set(self.present), key=natural)
        place = {label: i for i, label in enumerate(order)}
        places = np.array([*(place.get(value, -1) for value in self.values), -1], dtype=np.int32)
        labels = pd.Categorical.from_codes(places[self.codes], pd.Index(order, dtype=object))
        return pd.Series(labels, index=self.rows)

    def as_categories(self) -> Column:
        """Labels, none of which may be another's spelling."""
        seen: dict[object, Any] = {}
        for value in self.present:
            if (twin := seen.setdefault(key(value), value)) != value:
                raise self.refusal(value, f"and {twin!r} elsewhere", "Spell each category one way.")
        return self.as_labels()

    def as_numbers(self) -> Column:
        """With one decimal mark, and one unit if any, for the whole column."""
        self._drop_unit()
        if words := self.words:
            raise self._not_a_number(words[0])
        texts = [value for value in self.present if isinstance(value, str)]
        mark = self._decimal_mark([text for text in texts if not is_numeric(key(text))])
        numbers: Floats = np.array([*(_number(x, mark) for x in self.values), np.nan])
        return self.spread(numbers)

    def as_dates(self) -> "Column | None":
        """If most cells are dates as text. The day and the month must be beyond doubt."""
        texts = [x for x in self.present if isinstance(x, str) and _DATE.fullmatch(x)]
        if len(texts) <= len(self.present) / 2:
            return None
        cure = "Write the dates with the year first, as in 2024-01-31."
        readings = [[_date(x, pattern) for x in self.present] for pattern in _DATE_FORMATS]
        valid = [dates for dates in readings if all(dates)]
        if not valid:
            best = min(readings, key=lambda dates: dates.count(None))
            raise self.refusal(self.present[best.index(None)], "which is not a whole date", cure)
        for value, one, other in zip(self.present, valid[0], valid[-1], strict=True):
            if one != other:
                raise self.refusal(value, "which may have the day or the month first", cure)
        dates = dict(zip(self.present, valid[0], strict=True))
        return self.spread(np.array([*map(dates.get, self.values), None], dtype="datetime64[s]"))

    def spread(self, values: Any) -> Column:
        """A column from an array with an entry for each value, and a last one for empty cells."""
        import pandas as pd

        column: Column = pd.Series(values[self.codes], index=self.rows, dtype=values.dtype)
        return column

    def refusal(self, value: Any, fault: str, cure: str) -> ValueError:
        """Name the column, the first row with this value, and the cure."""
        row = self.rows[int(np.argmax(self.codes == self.values.index(value)))]
        return ValueError(
            Message(
                "bad_cell",
                "The column {heading} has {value} in row {row:d}, {fault}.",
                "{cure}",
                at=self.role,
                heading=Given(self.heading),
                value=Given(value if isinstance(value, str | float | int) else str(value)),
                row=int(row),
                fault=fault,
                cure=cure,
            )
        )

    def _as_missing(self, value: Any) -> Message:
        return Message(
            "list_as_missing",
            "If it means that there is no value, list {it} in `missing`. Otherwise correct it.",
            it=Offer("it", {"missing": [value]}),
        )

    def _not_a_number(self, value: Any) -> ValueError:
        if _CENSORED.fullmatch(str(value)):
            return self.refusal(
                value,
                "which is a limit and not a number",
                "Replace each value past that limit by one number beyond all the measured ones, "
                "so that they tie. Leaving them out would bias the result.",
            )
        if isinstance(value, datetime.date | datetime.time):
            cure = "A spreadsheet may have turned a number into it. Type the number again."
            return self.refusal(value, "which is a date or a time among numbers", cure)
        if re.search(r"\d", str(value)) and not _NOT_A_LABEL.fullmatch(str(value)):
            cure = "Write the number alone, with any minus sign before it."
            return self.refusal(value, "which is not a plain number", cure)
        if np.flatnonzero(self.codes == self.values.index(value)).tolist() == [0]:
            cure = "If that row holds units or more headings, delete it."
            advice = Message("units", "{cure} {other}", cure=cure, other=self._as_missing(value))
            return self.refusal(value, "which is not a number", advice)
        return self.refusal(value, "which is not a number", self._as_missing(value))

    def _drop_unit(self) -> None:
        units = set(map(_unit, self.present)) if self.words else set()
        if len(units) == 1 and (unit := units.pop()):
            self.values = [x and _WITH_UNIT.sub(r"\2", x) for x in self.values]
            self.notes.append(f"The column {self.heading!r} was read as numbers, without {unit!r}.")

    def _decimal_mark(self, texts: Sequence[str]) -> str:
        """The mark that makes every text a number. If both do, the rest of the file may decide."""
        point, comma = ([numerals.value(x, mark) for x in texts] for mark in numerals.MARKS)
        if None in point and None in comma:
            odd = min(point, comma, key=lambda numbers: numbers.count(None)).index(None)
            fault = "whose decimal mark is not that of the other numbers"
            raise self.refusal(texts[odd], fault, "Use one decimal mark throughout.")
        if None in point or None in comma or point == comma:
            return "," if None in point else "."
        doubtful = [text for text, a, b in zip(texts, point, comma, strict=True) if a != b]
        marks = {"," if "," in text else "." for text in doubtful}
        # Beside 950, the likelier reading of 1.200 is 1200, whatever other columns do.
        hundreds = any(abs(_number(x, ".")) >= 100 for x in set(self.present) - set(doubtful))
        expected = self.table.decimal or (None if self.table.separator == ";" else ".")
        if marks == {expected} and not hundreds:
            return marks.pop()
        raise self.refusal(
            doubtful[0],
            "whose mark may set off either thousands or decimals",
            "Save the column without marks between thousands or, if these are decimals, with four "
            "decimal places.",
        )


def _tidy(cell: Any, blanks: Collection[Any]) -> Any:
    if is_missing(cell):
        return None
    if not isinstance(cell, str | bytes):
        return cell
    text = " ".join(str(clean(cell)).translate(_HALF_WIDTH).split())
    return None if key(text) in blanks else text


def _is_number(value: Any) -> bool:
    if isinstance(value, str):
        return numerals.is_numeral(value) or is_numeric(key(value))  # TRUE and FALSE too
    return is_numeric(value)


def _number(value: Any, mark: str) -> float:
    if not isinstance(value, str):
        return np.nan if value is None else float(value)
    number = numerals.value(value, mark)
    return float(key(value)) if number is None else number  # type: ignore[arg-type]


def _unit(value: Any) -> str:
    """What stands beside a number, such as kg."""
    found = _WITH_UNIT.fullmatch(value) if isinstance(value, str) else None
    return found[1] + (found[3] or "") if found and numerals.is_numeral(found[2]) else ""


def _date(value: Any, pattern: str) -> datetime.datetime | None:
    try:
        return datetime.datetime.strptime(re.sub(r"[/. ]", "-", str(value)), pattern)
    except ValueError:
        return None
