"""SPSS, Stata and SAS files, through pyreadstat. What they declare missing is missing."""

import io
import re
from typing import Any, NamedTuple

from . import needs
from .table import Table


class Kind(NamedTuple):
    """A format, how its files start, and pyreadstat's function for it."""

    name: str
    start: bytes
    reader: str


_KINDS = (
    Kind("an SPSS file", rb"\$FL[23]", "read_sav"),
    Kind("a Stata file", rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00", "read_dta"),
    Kind("a SAS file", rb"\x00{12}\xc2\xea\x81\x60", "read_sas7bdat"),
    Kind("a SAS transport file", rb"HEADER RECORD\*{7}LIB", "read_xport"),
)


def kind_of(content: bytes) -> Kind | None:
    """The format, if it is one of these."""
    return next((kind for kind in _KINDS if re.match(kind.start, content)), None)


def table(content: bytes, kind: Kind) -> Table:
    """The variables, as their codes, with any value labels beside them."""
    _, about = _read(content, kind, metadataonly=True)
    width = len(about.column_names)
    needs.check_shape(about.number_rows or 0, width)
    # Some files do not say how many rows they have.
    frame, about = _read(content, kind, row_limit=needs.most_rows(width) + 1)
    needs.check_shape(len(frame), width)
    if frame.empty:
        raise needs.unfit("has no rows", "Save or export it again.")
    frame.index += 1
    labels = about.variable_value_labels
    return Table(
        tuple(frame.columns),
        [frame[name] for name in frame.columns],
        kind.name,
        value_labels={j: labels[name] for j, name in enumerate(frame.columns) if name in labels},
    )


def _read(content: bytes, kind: Kind, **options: Any) -> Any:
    pyreadstat = needs.library("pyreadstat", "pyreadstat", kind.name)
    read = getattr(pyreadstat, kind.reader)
    try:
        try:
            return read(io.BytesIO(content), **options)
        except UnicodeDecodeError:  # an old file, which does not name its encoding
            return read(io.BytesIO(content), encoding="WINDOWS-1252", **options)
    except Exception as error:  # their classes differ between pyreadstat's releases
        raise needs.unfit(
            f"starts as {kind.name}, but cannot be read", "Save it again, or export it as CSV."
        ) from error
