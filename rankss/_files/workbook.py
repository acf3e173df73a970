"""Excel and OpenDocument workbooks, through python-calamine."""

import contextlib
import io
import re
import zipfile
import zlib
from collections.abc import Iterator

from .._input import limits
from .._input.labels import listing
from .._messages import Given, Message, message_of
from . import layout, needs, numerals
from .table import Table, Wanted

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="\w+:([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>/]*>')


def is_workbook(content: bytes) -> bool:
    """Whether a file starts as one does."""
    return content.startswith((_ZIP, _OLD_EXCEL))


class Workbook:
    """An open workbook, whose size has been checked."""

    def __init__(self, content: bytes) -> None:
        calamine = needs.library("python_calamine", "python-calamine", "a workbook")
        if content.startswith(_ZIP):
            check_size(content)
        with _refusing_damage():
            self._book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        kind, visible = calamine.SheetTypeEnum.WorkSheet, calamine.SheetVisibleEnum.Visible
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == kind]
        self._names: tuple[str, ...] = tuple(sheet.name for sheet in sheets)
        self.sheets: tuple[str, ...] = tuple(
            sheet.name for sheet in sheets if sheet.visible == visible
        )

    def table(self, wanted: Wanted, sheet: str | None) -> Table:
        """The named sheet, or else the only one that could be meant."""
        name = self._only_sheet(wanted) if sheet is None else self._named(sheet)
        return self._table(name, wanted)

    def _named(self, sheet: object) -> str:
        for name in self._names:
            if name.strip().casefold() == str(sheet).strip().casefold():
                return name
        raise ValueError(
            Message(
                "no_sheet",
                "`sheet` must be the name of a sheet: {sheets}; got {sheet}.",
                sheets=listing(self.sheets, ", "),
                sheet=Given(sheet),
            )
        )

    def _only_sheet(self, wanted: Wanted) -> str:
        if len(self.sheets) == 1:
            return self.sheets[0]
        tops = {name: self._rows(name, layout.TOP) for name in self.sheets}
        names = [name for name, top in tops.items() if top]
        if wanted.headings:
            names = [name for name in names if _has_outcome(tops[name], wanted)] or names
        if not names:
            raise needs.unfit("has only empty sheets", "Save or export it again.")
        if len(names) > 1:
            raise ValueError(
                Message(
                    "several_sheets",
                    "The data could be on any of the sheets {sheets}. Name one as `sheet`.",
                    sheets=listing(names, ", "),
                )
            )
        return names[0]

    def _rows(self, name: str, count: int | None = None) -> list[list[object]]:
        with _refusing_damage():
            sheet = self._book.get_sheet_by_name(name)
        if sheet.end is None:
            return []
        needs.check_shape(sheet.end[0] + 1, sheet.end[1] + 1)
        with _refusing_damage():
            return list(sheet.to_python(skip_empty_area=False, nrows=count))

    def _table(self, name: str, wanted: Wanted) -> Table:
        import pandas as pd

        rows = self._rows(name)
        heading = layout.heading_row(rows, wanted)
        body = rows[heading + 1 :]
        index = pd.RangeIndex(heading + 2, len(rows) + 1)
        columns = [
            pd.Series([row[j] for row in body], index=index, dtype=object)
            for j in range(len(rows[heading]))
        ]
        texts = {
            cell.strip() for row in body[: layout.TOP] for cell in row if isinstance(cell, str)
        }
        found = Table(
            tuple(layout.texts(rows[heading])),
            columns,
            f"the sheet {name!r} of a workbook",
            decimal=numerals.proven_mark(texts),
        )
        return layout.tidied(found, heading)


def _has_outcome(top: list[list[object]], wanted: Wanted) -> bool:
    """Whether the outcome heads a column. A codebook lists it too, but lower down."""
    try:
        headings = layout.texts(top[layout.heading_row(top, Wanted())])
    except ValueError as error:
        if message_of(error).kind != "unfit_file":
            raise
        return False
    return bool(Table(tuple(headings), [], "").matches(wanted.headings[0]))


def check_size(content: bytes) -> None:
    """Refuse what would fill the memory: a vast archive, or a stray cell in a far corner."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            unpacked = sum(member.file_size for member in members)
            needs.within(unpacked, "bytes once unpacked", limits.FILE_UNPACKED)
            if any(member.filename == "xl/workbook.bin" for member in members):
                raise needs.unfit("is a binary workbook", "Save it as .xlsx.")
            for member in members:
                if re.fullmatch(r"xl/worksheets/[^/]+\.xml", member.filename):
                    needs.check_shape(*_extent(archive.read(member)))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise _damaged() from None


def _extent(sheet: bytes) -> tuple[int, int]:
    """A sheet's rows and columns. Its own claim counts empty cells that merely have a format."""
    if claim := _DIMENSION.search(sheet[:5000]):
        rows, columns = int(claim[2]), _column_number(claim[1])
        if columns <= limits.FILE_COLUMNS.most and rows * columns <= limits.FILE_CELLS.most:
            return rows, columns
    rows, letters = 0, {b"A"}
    for cell in _FILLED_CELL.finditer(sheet):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    return rows, max(map(_column_number, letters))


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**i for i, letter in enumerate(reversed(letters)))


@contextlib.contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        raise _damaged() from error


def _damaged() -> ValueError:
    return needs.unfit(
        "cannot be opened as a workbook: it is damaged, has a password, or is another kind of file",
        "Save it again as .xlsx or CSV, without a password.",
    )
