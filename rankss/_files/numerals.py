"""Numbers as people write them: with either decimal mark, and with thousands set apart."""

import re
from collections.abc import Iterable

_GAP = r"[ '\u2019]"
_EXPONENT = r"(?:[eE][-+]?\d{1,3})?"


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:{thousands}\d{{3}})+|(?:{_GAP}\d{{3}})+)"
    return re.compile(rf"[-+]?(?:(?:\d+|{grouped})(?:{decimal}\d*)?|{decimal}\d+){_EXPONENT}", re.A)


_PATTERNS = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}
_TO_PYTHON = {
    ".": str.maketrans("", "", ", '\u2019"),
    ",": str.maketrans(",", ".", ". '\u2019"),
}
MARKS = tuple(_PATTERNS)


def value(text: str, decimal: str) -> float | None:
    """The number, if the text is one with this decimal mark."""
    text = text.replace("\N{MINUS SIGN}", "-")
    if not _PATTERNS[decimal].fullmatch(text):
        return None
    return float(text.translate(_TO_PYTHON[decimal]))


def is_numeral(text: str) -> bool:
    """Whether the text is a number with either mark."""
    return any(value(text, mark) is not None for mark in MARKS)


def proven_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that some of these numbers must have, if none must have the other."""
    proven: set[str] = set()
    for text in texts:
        if "." in text or "," in text:
            possible = [mark for mark in MARKS if value(text, mark) is not None]
            proven.update(possible if len(possible) == 1 else ())
    return proven.pop() if len(proven) == 1 else None
