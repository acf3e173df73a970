"""Text for a spreadsheet's cell, which must never be run as a formula."""

import re

_FORMULA = re.compile(r"\s*[-+=@]\s*\S")
_SIGNED = re.compile(r"[-+](inf|[\d.,]+(e[-+]?\d+)?)%?( [a-z][\w %.]*)?( \([a-z, ]+\))?")
"""A number with its sign, and then any words or footnote marks, such as "-2 points (a)"."""


def as_text(cell: str) -> str:
    """The cell, with an apostrophe before it if a spreadsheet would take it for a formula."""
    return f"'{cell}" if _FORMULA.match(cell) and not _SIGNED.fullmatch(cell) else cell
