"""CSV and its kin. The first rows show the separator and headings, and pandas reads the rest."""

import csv
import io
import itertools
import re
from collections import Counter
from typing import Any

import numpy as np

from .._input import limits
from .._input.containers import Column
from .._messages import Message
from . import encoding, layout, needs, numerals
from .table import Table, Wanted, form

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
"""Where two fit equally well, the earlier is the likelier."""
_NO_SEPARATOR = "\x1f"
_SAMPLE_ROWS, _SAMPLE_BYTES = 300, 2 * 10**6
_BLANKS = ("", "NA", ".")
_WHOLE = re.compile(r"0|-?[1-9]\d{0,14}", re.ASCII)

Rows = list[list[str]]


def table(content: bytes, wanted: Wanted) -> Table:
    """The cells of a text file."""
    content, encoded = encoding.as_utf8(content, wanted.headings + wanted.labels)
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    ends = np.count_nonzero(np.frombuffer(content, np.uint8) == ord("\n"))
    lines = int(ends) + (not content.endswith(b"\n"))
    needs.check_shape(lines, 1)
    start = content[:_SAMPLE_BYTES].decode(errors="ignore")
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|[{\[]\s*[{\"]|%PDF)", start, re.IGNORECASE):
        raise needs.unfit("is a document, and not a table", "Save its table as CSV or .xlsx.")
    separator = _separator(start, wanted)
    top = _rows(start, separator)
    needs.check_shape(lines, max(map(len, top), default=0))
    heading = layout.heading_row(top, wanted)
    headings, sample = layout.texts(top[heading]), top[heading + 1 :]
    width = max(map(len, top[heading:]))
    headings += [""] * (width - len(headings))
    cells = [[row[j].strip() for row in sample if j < len(row)] for j in range(width)]
    ids = set(map(form, wanted.ids))
    measured = [form(name) not in ids for name in headings]
    decimal = numerals.proven_mark(set().union(*itertools.compress(cells, measured)))
    if separator == "," and decimal == ",":
        decimal = None  # a quoted "1,2" may be a list of answers

    # Columns that are plainly numbers are left to pandas, which is many times quicker.
    whole = [all(_WHOLE.fullmatch(x) or x in _BLANKS for x in column) for column in cells]
    plain = [
        width > 1 and (whole[j] or (measured[j] and _has_decimals(cells[j], decimal)))
        for j in range(width)
    ]
    as_text = {j: _text_type(cells[j]) for j in range(width) if not plain[j]}
    body = content
    if heading or width > len(top[0]):  # pandas takes the width from its first row
        body = separator.join("0" * width).encode() + b"\n"
        body += memoryview(content)[_offset(start, separator, heading + 1) :]
    columns = _parse(body, heading, separator, decimal, width, as_text)
    later = {j: "object" for j in range(width) if whole[j] and _has_fractions(columns[j])}
    marked = rb"\n(NA|\.)" + re.escape(separator.encode())
    if plain[0] and columns[0].hasnans and re.search(marked, content):
        later[0] = _text_type(cells[0])  # or a row of nothing but NA is taken for an empty one
    if later:
        columns = _parse(body, heading, separator, decimal, width, as_text | later)
    if width > len(top[heading]):
        _refuse_overflow(headings, columns)

    between = f", separated by {_SEPARATORS[separator]}" if separator in _SEPARATORS else ""
    found = Table(
        tuple(headings),
        columns,
        f"text in {encoded}{between}" + (", with decimal commas" if decimal == "," else ""),
        decimal=decimal,
        separator=separator,
        notes=_doubts(top, heading, separator),
    )
    return layout.tidied(found, heading)


def _reader(text: io.StringIO, separator: str) -> Any:
    return csv.reader(iter(text.readline, ""), delimiter=separator, skipinitialspace=True)


def _rows(start: str, separator: str) -> Rows:
    try:
        rows = list(itertools.islice(_reader(io.StringIO(start), separator), _SAMPLE_ROWS))
    except csv.Error:
        return []
    return rows


def _offset(start: str, separator: str, rows: int) -> int:
    """The bytes that the first rows take up."""
    text = io.StringIO(start)
    list(itertools.islice(_reader(text, separator), rows))
    return len(start[: text.tell()].encode())


def _separator(start: str, wanted: Wanted) -> str:
    """The one that gives the wanted headings, and then the one that splits the most rows alike."""
    if told := re.match(r'"?sep=([^\n"])"?[,;]*\n', start, re.IGNORECASE):
        return told[1]
    names = set(map(form, wanted.headings))
    merits: dict[str, tuple[int, int, int]] = {}
    for separator in _SEPARATORS:
        rows = [row for row in _rows(start, separator) if any(map(str.strip, row))]
        split = [row for row in rows if len(row) > 1]
        if len(split) <= len(rows) / 2 or not any(map(layout.is_wordy, split[: layout.TOP])):
            continue
        alike = max(Counter(map(len, split)).values())
        if separator == " " and (merits or alike < len(rows)):
            continue
        seen = {form(cell) for row in rows[: layout.TOP] for cell in row} if names else set()
        merits[separator] = len(names & seen), len(split), alike
    whole_lines = {form(line.strip('"')) for line in start.split("\n", layout.TOP)[: layout.TOP]}
    best = max(merits, key=merits.__getitem__, default=None)
    if best is None or (names & whole_lines and not merits[best][0]):
        if not _rows(start, _NO_SEPARATOR) and start:
            raise _open_quote()
        return _NO_SEPARATOR
    return best


def _has_decimals(cells: list[str], decimal: str | None) -> bool:
    """Whether these are all numbers, and show the file's decimal mark beyond doubt."""
    numbers = all(x in _BLANKS or numerals.is_numeral(x) for x in cells)
    return numbers and decimal is not None and numerals.proven_mark(cells) == decimal


def _text_type(cells: list[str]) -> str:
    """Categories are quicker, but pandas would convert them if they held no word."""
    words = {cell.casefold() for cell in cells if cell[:1].isalpha()}
    words -= {"true", "false", "inf", "infinity", "nan"}
    return "category" if words else "object"


def _has_fractions(column: Column) -> bool:
    return column.dtype.kind == "f" and bool((column % 1 > 0).any())


def _parse(
    body: bytes,
    heading: int,
    separator: str,
    decimal: str | None,
    width: int,
    as_text: dict[int, str],
) -> list[Column]:
    """Columns that are not to be read `as_text` are numbers, if they are so throughout."""
    import pandas as pd

    blanks: Any = {j: [""] if j in as_text else list(_BLANKS) for j in range(width)}
    try:
        frame = pd.read_csv(
            io.BytesIO(body),
            sep=separator,
            header=0,
            names=range(width),
            dtype=dict[Any, Any](as_text),
            keep_default_na=False,
            na_values=blanks,
            decimal=decimal or ".",
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
            nrows=limits.FILE_ROWS.most,
        )
    except pd.errors.ParserError as error:
        line = re.search(r"fields in line (\d+)", str(error))
        raise (_too_wide(heading + int(line[1])) if line else _open_quote()) from None
    frame.index = pd.RangeIndex(heading + 2, heading + 2 + len(frame))
    return [frame[j] for j in range(width)]


def _refuse_overflow(headings: list[str], columns: list[Column]) -> None:
    """A cell beyond the last heading has probably been pushed there, and its neighbours too."""
    last = max(j for j, name in enumerate(headings) if name)
    rows = [column.first_valid_index() for column in columns[last + 1 :]]
    if found := [row for row in rows if isinstance(row, int)]:
        raise _too_wide(min(found))


def _too_wide(row: int) -> ValueError:
    return ValueError(
        Message(
            "row_too_wide",
            "Row {row:d} has more cells than there are headings, so its values may be in the wrong "
            "columns. Give every column a heading, and put quotation marks round any cell that "
            "holds the separator, as 1,200 may.",
            at="source",
            row=row,
        )
    )


def _open_quote() -> ValueError:
    return needs.unfit("has a quotation mark that is never closed", "Close it, or remove it.")


def _doubts(top: Rows, heading: int, separator: str) -> tuple[str, ...]:
    """Signs, in the first rows, that cells have been lost."""
    width = max(j for j, name in enumerate(top[heading], 1) if name.strip())
    body = list(enumerate(top[heading + 1 : _SAMPLE_ROWS - 1], heading + 2))
    notes = []
    if short := [i for i, row in body if len(row) < width and any(map(str.strip, row))]:
        notes.append(
            f"Row {short[0]} has fewer cells than there are headings, and its last ones were taken "
            "to be empty. Check that its values are in the right columns."
        )
    for i, row in body:
        if any("\n" in cell and cell.count(separator) >= max(width - 1, 2) for cell in row):
            notes.append(
                f"Row {i} has a cell that seems to hold other rows, which were not read. Check its "
                "quotation marks."
            )
            break
    return tuple(notes)
