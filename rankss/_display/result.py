"""What all results share: a plain dictionary, and one layout as text and as HTML."""

import abc
import dataclasses
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from .._messages import Voice, message_of
from .._version import __version__
from .html import render

WIDTH = 88
FORMAT = 3
"""The number of the dictionaries' layout. A field that it adds is marked with `added_in`."""


class Summary(NamedTuple):
    """A result in words: labelled facts, tables (each with a header row) and notes."""

    title: str
    facts: Sequence[tuple[str, str]]
    tables: Sequence[Sequence[Sequence[str]]] = ()
    notes: Sequence[str] = ()

    def said(self, voice: Voice) -> "Summary":
        """With its notes in a face's own words."""
        return self._replace(notes=[message_of(note).say(voice) for note in self.notes])

    def text(self) -> str:
        """For a console."""
        blocks = [_wrap("", self.title)]
        if self.facts:
            indent = max(len(label) for label, _ in self.facts) + 2
            lines = (_wrap(label.ljust(indent), text) for label, text in self.facts)
            blocks.append("\n".join(lines))
        blocks += [text_table(table) for table in self.tables]
        if self.notes:
            blocks.append("\n".join(["Notes", *(_wrap("- ", note) for note in self.notes)]))
        return "\n\n".join(blocks)

    def html(self) -> str:
        """For a notebook or a page, with users' text escaped."""
        return render("_display", "summary.html.jinja", summary=self)


class Result(abc.ABC):
    """The base of the frozen dataclasses that public functions return."""

    @abc.abstractmethod
    def _summary(self) -> Summary: ...

    def to_dict(self) -> dict[str, Any]:
        """Every attribute, the package's ``version`` and the ``format``, as strict JSON types."""
        return {**as_json(self), "version": __version__, "format": FORMAT}

    def __str__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()


class Noted(Result):
    """A result with a field of notes, which is plain text because R converts no subclass of str."""

    notes: tuple[str, ...]

    def __post_init__(self) -> None:
        vars(self).update(_messages=self.notes, notes=tuple(map(str, self.notes)))

    @property
    def _notes(self) -> tuple[str, ...]:
        """As they were written, for each face to say in its own words."""
        written: tuple[str, ...] = vars(self).get("_messages", self.notes)
        return written


def as_json(value: Any) -> Any:
    """Dataclasses as dicts of their public fields, and tuples as lists."""
    if dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value) if field.name[0] != "_"]
        return {name: as_json(getattr(value, name)) for name in names}
    if isinstance(value, str):
        return str(value)  # a message's text
    if isinstance(value, dict):
        return {name: as_json(item) for name, item in value.items()}
    return [as_json(item) for item in value] if isinstance(value, tuple) else value


def percent(share: float) -> str:
    """A share to a tenth of a point, which never rounds up to certainty."""
    return "over 99.9%" if _nearly_all(share) else f"{share:.1%}"


def roughly(share: float) -> str:
    """The same, said as an approximation."""
    return percent(share) if _nearly_all(share) else f"about {percent(share)}"


def _nearly_all(share: float) -> bool:
    return 0.9995 <= share < 1


def stated(share: float) -> str:
    """A share that the user gave, with the digits that they gave."""
    return f"{100 * share:.6g}%"


def plural(count: int, noun: str) -> str:
    """A count and its noun."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _wrap(lead: str, text: str) -> str:
    indent = " " * len(lead)
    return textwrap.fill(
        text, WIDTH, initial_indent=lead, subsequent_indent=indent, break_on_hyphens=False
    )


def text_table(table: Sequence[Sequence[str]]) -> str:
    """Labels on the left, and other cells aligned on the right."""
    rows = [["".join(c if c.isprintable() else " " for c in cell) for cell in row] for row in table]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([label.ljust(first), *map(str.rjust, cells, widths)]) for label, *cells in rows
    )
