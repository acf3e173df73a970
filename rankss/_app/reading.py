"""Turn typed text into numbers and labels. What could be read in two ways is refused."""

import math
import re
from decimal import Decimal
from typing import TypeAlias

from .._input.limits import ALLOCATION_CURE
from . import form
from .controls import YES, Values
from .problems import FieldError

Label: TypeAlias = float | str

_NUMBER = re.compile(r"[+-]?(\d{1,30}(\.\d{0,30})?|\.\d{1,30})(e[+-]?\d{1,3})?", re.I | re.ASCII)
_COMMA_IN_NUMBER = re.compile(r"\d,\d")
_COMMA_CURE = "Write decimals with a point, and thousands without a comma."
_CELLS = {"0": 0, "1": 1, ".": None}


class Reader:
    """The fields that apply. A method gives None for another field, or an empty optional one."""

    def __init__(self, values: Values) -> None:
        self._values = form.applying(values)

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def check_in_order(self) -> None:
        """Refuse the highest assumption on the page that is empty, unsuitable or no number."""
        for name in form.assumptions(self._values):
            field = form.FIELDS[name]
            if field.options:
                self.choice(name)
            elif field.control == "number":
                self.number(name)
            elif field.control != "tick":
                self.text(name)

    def text(self, name: str) -> str | None:
        """As it was typed."""
        text = self._values.get(name)
        if text == "" and not form.FIELDS[name].optional:
            raise FieldError(name, "Fill this in.", unfinished=True)
        return text or None

    def choice(self, name: str) -> str | None:
        """The chosen option, which a change above it may have ruled out."""
        value = self.text(name)
        if value is not None and value not in form.offered(self._values)[name]:
            raise FieldError(name, "This does not suit the choices above. Choose another.")
        return value

    def ticked(self, name: str) -> bool:
        """Whether a box is ticked."""
        return self._values.get(name) == YES

    def number(self, name: str) -> float | None:
        """One number, or a percentage with its sign."""
        text = self.text(name)
        return None if text is None else _number(name, text)

    def numbers(self, name: str) -> list[float] | None:
        """A list, parted by commas, semicolons or white space."""
        if (text := self.text(name)) is None:
            return None
        text = re.sub(r" %", "%", text)
        if _COMMA_IN_NUMBER.search(text) and re.search(r"[\s;]|(^|,)0\d", text):
            raise FieldError(name, f"{_COMMA_CURE} Put a space after each comma of the list.")
        lines = [re.split(r"[\s,;]+", line.strip(" \t,;")) for line in text.splitlines()]
        if len(lines) > 1 and any(len(line) > 1 for line in lines):
            raise FieldError(name, "This has both rows and columns. Give one row, or one column.")
        entries = [entry.split() for entry in re.split(r"[,;\t\n]", text.rstrip(",;"))]
        if not all(entries):
            raise FieldError(name, "The list has an empty entry. Fill it in, or close the gap.")
        words = [word for entry in entries for word in entry]
        if any(re.match(r"0\d", word) for word in words):
            raise FieldError(name, "An entry starts with 0. Write thousands without a space.")
        if len({word.endswith("%") for word in words}) > 1:
            raise FieldError(name, "Give every entry a % sign, or none of them.")
        return [_number(name, word) for word in words]

    def labels(self, name: str) -> list[Label] | None:
        """A list that holds numbers if they all are, and otherwise text."""
        if (text := self.text(name)) is None:
            return None
        words = [word.strip() for word in re.split("[\n\t]" if "\n" in text else "[,\t]", text)]
        if len(words) == 1:  # one category is no scale, so spaces must part them
            words = text.split()
        if not all(words):
            raise FieldError(name, "The list has an empty label. Fill it in, or close the gap.")
        if all(_NUMBER.fullmatch(_minus(word)) for word in words):
            return [_number(name, word) for word in words]
        return list(words)

    def label(self, name: str, among: list[Label] | None) -> Label | None:
        """One of those labels, or without any a category's number."""
        return self.text(name) if among and isinstance(among[0], str) else self.number(name)

    def rows(self, name: str) -> list[list[int | None]] | None:
        """A layout, with a line for each sequence."""
        if (text := self.text(name)) is None:
            return None
        rows = [re.sub(r"[ ,]", "", line) for line in text.splitlines() if line.strip()]
        if any(re.search(r"\t\t|^\t|\t$", row) for row in rows) or re.search(", *,", text):
            raise FieldError(name, "A period is empty. Write a dot where nothing is measured.")
        rows = [row.replace("\t", "") for row in rows]
        if stray := set("".join(rows)) - _CELLS.keys():
            raise FieldError(name, f"Write only 0, 1 and dots; got {min(stray)!r}.")
        return [[_CELLS[cell] for cell in row] for row in rows]


def _minus(text: str) -> str:
    return text.replace("\N{MINUS SIGN}", "-")


def _number(name: str, text: str) -> float:
    digits = _minus(text).removesuffix("%").strip()
    if not _NUMBER.fullmatch(digits):
        cure = f" {_COMMA_CURE}" if _COMMA_IN_NUMBER.search(text) else ""
        if name == "A" and ":" in text:
            cure = f" {ALLOCATION_CURE}"
        shown = text if len(text) <= 20 else f"{text[:20]}…"
        raise FieldError(name, f"“{shown}” is not a number.{cure}")
    value = float(Decimal(digits) / 100 if text.endswith("%") else digits)
    if not math.isfinite(value):
        raise FieldError(name, f"“{text}” is too large.")
    return int(value) if value.is_integer() and abs(value) < 2**53 else value
