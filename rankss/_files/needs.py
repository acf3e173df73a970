"""What reading a file needs: the libraries of the `data` extra, and a size within the limits."""

import importlib
from typing import Any

from .._input import limits
from .._input.limits import Limit
from .._messages import Message


def library(module: str, package: str, purpose: str) -> Any:
    """Import an optional library, or give the command that installs it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        cure = 'In your clone of rankss, run: pip install ".[data]"'
        raise ImportError(f"Reading {purpose} needs {package}. {cure}") from error


def unfit(fault: str, cure: str = "") -> ValueError:
    """The refusal of a file as a whole."""
    return ValueError(Message("unfit_file", "`source` {fault}.", "{cure}", fault=fault, cure=cure))


def within(count: int, what: str, limit: Limit) -> None:
    """Refuse a file with too many of something."""
    if count > limit.most:
        raise unfit(
            f"is over the limit of {limit.most:,} {what}",
            "Save a copy with only the rows and columns that you need.",
        )


def check_shape(rows: int, columns: int) -> None:
    """Refuse a table that is too long or too wide, before its cells are read."""
    within(rows, "rows", limits.FILE_ROWS)
    within(columns, "columns", limits.FILE_COLUMNS)
    within(rows * columns, "cells", limits.FILE_CELLS)


def most_rows(columns: int) -> int:
    """The rows that a table of this width may have."""
    return min(limits.FILE_ROWS.most, limits.FILE_CELLS.most // max(columns, 1))
