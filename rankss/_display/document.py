"""A document as a list of blocks, which plain text, HTML and Word each lay out in their own way."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from .result import text_table


class Heading(NamedTuple):
    """Level 1 is a section, and level 2 lies within one."""

    text: str
    level: int = 1
    new_page: bool = False


class Paragraph(NamedTuple):
    """Running text. A lead stands out."""

    text: str
    lead: bool = False


class Items(NamedTuple):
    """A list."""

    items: Sequence[str]
    numbered: bool = False


class Facts(NamedTuple):
    """Labels, each with its text."""

    rows: Sequence[tuple[str, str]]


class Table(NamedTuple):
    """A row of headings, and then rows that each start with a label."""

    rows: Sequence[Sequence[str]]
    caption: str = ""


class Figure(NamedTuple):
    """An image, with its size in inches."""

    png: bytes
    width: float
    height: float
    caption: str


Text: TypeAlias = Heading | Paragraph | Items | Table
"""The blocks that plain text can hold."""
Block: TypeAlias = Text | Facts | Figure


def paragraph(sentences: Iterable[str]) -> Paragraph:
    """These sentences, less any that are empty."""
    return Paragraph(" ".join(filter(None, sentences)))


def as_text(blocks: Iterable[Text]) -> str:
    """Blocks parted by blank lines. A paragraph is one line, for a word processor to wrap."""
    return "\n\n".join(map(_as_text, blocks))


def _as_text(block: Text) -> str:
    match block:
        case Items(items, numbered):
            marks = (f"{i}." if numbered else "-" for i, _ in enumerate(items, start=1))
            return "\n".join(f"{mark} {item}" for mark, item in zip(marks, items, strict=True))
        case Table(rows, caption):
            return "\n".join(filter(None, [caption, text_table(rows)]))
        case Heading(text, level):
            return f"{text}\n{'=-'[level - 1] * len(text)}"
    return block.text
