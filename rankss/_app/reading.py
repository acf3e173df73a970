"""Turn the form's text into numbers and labels, or a refusal beside its field."""

import re
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from .._input.labels import Label
from .._typed import values
from . import form
from .controls import YES, Values
from .limits import check_entries, check_length
from .problems import FieldError, located

T = TypeVar("T")


class Reader:
    """The fields that apply. A method gives None for another field, or an empty optional one."""

    def __init__(self, typed: Values) -> None:
        self._values = form.applying(typed)
        self._offered = form.offered(typed)
        for name in self._values:
            check_length(form.FIELDS[name], typed.get(name, ""))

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
            field = form.FIELDS[name]
            request = "Choose one." if field.options or field.control == "menu" else "Fill this in."
            raise FieldError(name, request, unfinished=True)
        return text or None

    def choice(self, name: str) -> str | None:
        """The chosen option, which a change above it may have ruled out."""
        value = self.text(name)
        if value is not None and value not in self._offered[name]:
            raise FieldError(name, "This does not suit the choices above. Choose another.")
        return value

    def ticked(self, name: str) -> bool:
        """Whether a box is ticked."""
        return self._values.get(name) == YES

    def number(self, name: str) -> float | None:
        """One number or, for a share, a percentage with its sign."""
        return self._read(name, partial(values.number, percent=form.FIELDS[name].share))

    def numbers(self, name: str) -> list[float] | None:
        """A row or a column of two or more."""
        percent = form.FIELDS[name].share
        return self._read(name, partial(values.numbers, percent=percent, lone=not percent))

    def one_or_more(self, name: str) -> float | list[float] | None:
        """One number, or a row of them."""
        found = self._read(name, partial(values.numbers, percent=form.FIELDS[name].share))
        return found[0] if found and len(found) == 1 else found

    def ends(self, *names: str) -> tuple[float | None, ...] | None:
        """Those of a scale, with None for an open one. Either all are given, or none is."""
        empty = [name for name in names if self.text(name) is None]
        if len(empty) == len(names):
            return None
        if empty:
            raise FieldError(empty[0], "Give this end too, or write none.", unfinished=True)
        return tuple(self._read(name, values.end) for name in names)

    def labels(self, name: str) -> list[Label] | None:
        """Parted by lines or tabs, or else by commas, or else by spaces."""

        def words(text: str) -> list[str]:
            if "\n" in text or "\t" in text:
                return re.split("[\n\t]", text)
            return [text] if "," in text else text.split()

        return self._read(name, lambda name, text: values.labels(name, words(text)))

    def label(self, name: str) -> Label | None:
        """One label, or without any a category's number."""
        return self._read(name, values.label)

    def rows(self, name: str) -> list[list[int | None]] | None:
        """A layout, with a line for each sequence."""
        return self._read(name, lambda name, text: values.layout(name, _lines(text)))

    def heaps(self, name: str) -> dict[float, float] | None:
        """A value and its share on each line."""
        return self._read(name, lambda name, text: values.heaps(name, _lines(text)))

    def events(self, name: str) -> dict[str, tuple[float, float]] | None:
        """A name and two risks on each line."""

        def rows(text: str) -> list[list[str]]:
            return [line.replace(" %", "%").split() for line in _lines(text)]

        return self._read(name, lambda name, text: values.events(name, rows(text)))

    def _read(self, name: str, reader: Callable[[str, str], T]) -> T | None:
        if (text := self.text(name)) is None:
            return None
        try:
            found = reader(name, text)
        except ValueError as error:
            raise located(error, {name: name}, name) from error
        if isinstance(found, list):
            check_entries(len(found), name)
        return found


def _lines(text: str) -> list[str]:
    return [line for line in text.splitlines() if line.strip()]
