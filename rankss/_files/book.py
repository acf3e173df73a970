"""A file in memory, or a data frame. A file's format is told from its content, never its name."""

import io
import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from .._input import containers, limits
from .._input.checks import library, must_be
from .._messages import Given, Message, Without
from . import delimited, labelled, needs
from .table import Table, Wanted
from .workbook import Workbook, is_workbook


class Book:
    """What `read_data` is given. A face may keep one, to list its sheets and columns first."""

    def __init__(self, source: Any) -> None:
        self._frame = source if _is_frame(source) else None
        self._content = b"" if self._frame is not None else _content(source)

    @property
    def sheets(self) -> tuple[str, ...]:
        """A workbook's visible sheets. Other files have none."""
        return self._workbook.sheets if self._workbook else ()

    def columns(self, sheet: str | None = None) -> tuple[str, ...]:
        """The headings, each of which `read_data` takes as a column's name."""
        return tuple(filter(None, self.table(Wanted(), sheet).headings))

    def table(self, wanted: Wanted, sheet: str | None = None) -> Table:
        """The cells under the headings."""
        if self._workbook:
            return self._workbook.table(wanted, sheet)
        if sheet is not None:
            raise ValueError(
                Message(
                    "no_sheets",
                    "`sheet` is {sheet}, but only a workbook has sheets. {cure}.",
                    sheet=Given(sheet),
                    cure=Without("sheet"),
                )
            )
        if self._frame is not None:
            return _of_frame(self._frame)
        if kind := labelled.kind_of(self._content):
            return labelled.table(self._content, kind)
        return delimited.table(self._content, wanted)

    @cached_property
    def _workbook(self) -> Workbook | None:
        return Workbook(self._content) if is_workbook(self._content) else None


def _is_frame(source: Any) -> bool:
    is_table = library(source) in ("pandas", "polars", "pyarrow") and hasattr(source, "columns")
    return is_table or isinstance(source, Mapping)


def _of_frame(frame: Any) -> Table:
    named = containers.table("source", frame)
    columns = [containers.series(heading, column) for heading, column in named]
    if len(set(map(len, columns))) != 1:
        raise needs.unfit("must have one or more columns, all of one length")
    if any(library(given) == "pandas" for _, given in named) and not all(
        column.index.equals(columns[0].index) for column in columns
    ):
        raise needs.unfit("has columns with different indexes", "Make them one data frame first.")
    needs.check_shape(len(columns[0]), len(columns))
    rows = range(1, len(columns[0]) + 1)
    return Table(
        tuple(heading for heading, _ in named),
        [column.set_axis(rows) for column in columns],
        "a data frame",
        typed=True,
        in_design_order=bool(getattr(frame, "attrs", {}).get("in_design_order")),
    )


def _content(source: Any) -> bytes:
    """One byte past the limit is enough to refuse a file."""
    most = limits.FILE_BYTES.most + 1
    if isinstance(source, str | os.PathLike):
        with Path(source).expanduser().open("rb") as file:
            needs.within(os.fstat(file.fileno()).st_size, "bytes", limits.FILE_BYTES)
            content = file.read(most)
    elif isinstance(source, bytes | bytearray):
        content = bytes(source)
    elif hasattr(source, "read"):
        if isinstance(source, io.TextIOBase) and hasattr(source, "buffer") and _at_start(source):
            source = source.buffer  # whose encoding we can tell better than open() guessed it
        content = source.read(most)
    else:
        raise TypeError(must_be("source", "a path, an open file or a data frame", source))
    if isinstance(content, str):
        content = content.encode(errors="replace")
    needs.within(len(content), "bytes", limits.FILE_BYTES)
    if not content:
        raise needs.unfit("is empty", "Save or export it again.")
    return content


def _at_start(file: Any) -> bool:
    try:
        return bool(file.tell() == 0)
    except OSError:
        return False
