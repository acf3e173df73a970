"""A message: a string in Python's words, which keeps its parts for the other faces."""

import functools
import numbers
import string
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Self, TypeAlias

from .parts import Figure, Given, Name, Offer, Setting, Stated, Without, Word
from .voices import PYTHON, Voice

Part: TypeAlias = str | Name | Word | Given | Figure | Stated | Setting | Without | Offer
Passage: TypeAlias = tuple[Part, ...]


class Message(str):
    """What went wrong or is in doubt, and then any advice.

    Each passage is a template. In it, a name in backticks is a `Name`, and braces take the values:
    parts, other messages, numbers or text. Values are never read as templates, so a passage must
    be a literal string, and not an f-string.

    A face leaves out any passage after the first that names something it lacks. `at` is the
    keyword that can cure the fault, by default the first one that is named.

    >>> from rankss._messages import PLAIN
    >>> message = Message(
    ...     "too_few", "{m} is too few.", "Use {cure}.", "See `rankss.grid`.",
    ...     m=Stated("m", 4), cure=Setting("method", "refined"),
    ... )
    >>> print(message)
    m = 4 is too few. Use method='refined'. See rankss.grid.
    >>> print(message.say(PLAIN))
    The number of clusters (4) is too few. Use the refined method.
    >>> message.at, message.cures
    ('m', [{'method': 'refined'}])
    """

    kind: str
    at: str | None
    passages: tuple[Passage, ...]

    def __new__(cls, kind: str, /, *templates: str, at: str | None = None, **values: Any) -> Self:
        passages = tuple(tuple(_fill(template, values)) for template in templates)
        message = super().__new__(cls, _say(passages, PYTHON))
        message.kind, message.passages = kind, passages
        message.at = at or next(filter(None, map(_place, passages[0])), None)
        return message

    def say(self, voice: Voice) -> str:
        """In a face's own words."""
        return _say(self.passages, voice)

    def parts(self) -> Iterator[Part]:
        """Every part, with those of the messages within it."""
        for passage in self.passages:
            for part in passage:
                yield from part.parts() if isinstance(part, Message) else (part,)

    @property
    def items(self) -> list["Message"]:
        """The messages that were joined to make it, or else itself."""
        if self.kind != "several":
            return [self]
        return [part for part in self.passages[0] if isinstance(part, Message)]

    @property
    def cures(self) -> list[Mapping[str, Any]]:
        """Each concrete cure that it offers, as the keywords to change."""
        cures = (part for part in self.parts() if isinstance(part, Setting | Without | Offer))
        return [cure.changes for cure in cures]

    def __reduce__(self) -> tuple[type, tuple[str]]:
        # Stored results hold text alone, so that this class is free to change.
        return str, (str(self),)


class Advice(Message):
    """Passages that a face may leave out altogether."""

    def __new__(cls, /, *templates: str, **values: Any) -> Self:
        return super().__new__(cls, "advice", "", *templates, **values)


def joined(texts: Iterable[str], separator: str) -> Message:
    """Several messages as one, whose `items` they are."""
    values = {f"item{i}": message_of(text) for i, text in enumerate(texts)}
    template = separator.join(f"{{{name}}}" for name in values)
    return Message.__new__(Message, "several", template, **values)


def message_of(said: str | Exception) -> Message:
    """That of an error or a note. Mere text is the same in every face."""
    if isinstance(said, Exception):
        said = said.args[0] if said.args and isinstance(said.args[0], Message) else str(said)
    return said if isinstance(said, Message) else Message("text", "{text}", text=said)


@functools.cache
def _pieces(template: str) -> list[tuple[list[str], str | None, str]]:
    return [
        (text.split("`"), field, spec or "")
        for text, field, spec, _ in string.Formatter().parse(template)
    ]


def _fill(template: str, values: Mapping[str, Any]) -> Iterator[Part]:
    for texts, field, spec in _pieces(template):
        yield from (Name(text) if i % 2 else text for i, text in enumerate(texts) if text)
        if field is None:
            continue
        value = values[field]
        yield (
            Figure(float(value), format(value, spec)) if isinstance(value, numbers.Real) else value
        )


def _place(part: Part) -> str | None:
    if isinstance(part, Message):
        return part.at
    return part.name if isinstance(part, Name | Stated) else None


def _say(passages: tuple[Passage, ...], voice: Voice, *, opens: bool = True) -> str:
    first, *advice = passages
    lead = _passage(first, voice, needed=True, opens=opens)
    return " ".join(filter(None, [lead, *(_passage(each, voice) for each in advice)]))


def _passage(
    passage: Passage, voice: Voice, *, needed: bool = False, opens: bool = True
) -> str | None:
    """None if the face lacks a name in it, unless it is needed: then Python's name stands."""
    text = ""
    for part in passage:
        said = _part(part, voice, opens=text.endswith((". ", "? ")) if text else opens)
        if said is None and not needed:
            return None
        text += _part(part, PYTHON, opens=False) or "" if said is None else said
    return text


def _part(part: Part, voice: Voice, *, opens: bool) -> str | None:
    match part:
        case Message():
            return _say(part.passages, voice, opens=opens)
        case str():
            return part
        case Word(text):
            return voice.word(text)
        case Given(value):
            return voice.given(value)
        case Figure(_, text):
            return text
        case Offer(words):
            return _part(words, voice, opens=opens)
        case Without(name):
            said = voice.without(name)
            return said[0].upper() + said[1:] if said and opens else said
        case Name(name):
            said = voice.name(name)
        case Stated(name, value):
            said = voice.stated(name, value)
        case Setting(name, value):
            said = voice.setting(name, value)
    return voice.opening(said) if said and opens else said
