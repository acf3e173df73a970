"""How a face says the parts of a message. It gives None for what it has no way to say."""

from typing import Any

from .names import CHOICES, WORDS
from .parts import show


class Voice:
    """Python's, in which every name stands as it is typed."""

    def name(self, name: str) -> str | None:
        """A keyword, function or class."""
        return name

    def word(self, word: str) -> str:
        """One of a trial's nouns."""
        return word

    def stated(self, name: str, value: Any) -> str | None:
        """A keyword with the value that it has."""
        return f"{name}={value!r}" if isinstance(value, str | bool) else f"{name} = {show(value)}"

    def setting(self, name: str, value: Any) -> str | None:
        """A keyword with the value that it should have."""
        return f"{name}={show(value) if isinstance(value, float) else repr(value)}"

    def without(self, name: str) -> str | None:
        """A clause that says to leave a keyword out."""
        said = self.name(name)
        return said and f"leave {said} out"

    def given(self, value: Any) -> str:
        """What the user gave."""
        return show(value)

    def opening(self, said: str) -> str:
        """What it has said of a name, at the start of a sentence."""
        return said


class Plain(Voice):
    """That of documents, which name no code. Other faces fall back on it for what they lack."""

    def name(self, name: str) -> str | None:
        """In a statistician's words."""
        return WORDS.get(name)

    def stated(self, name: str, value: Any) -> str | None:
        """A choice by its own name, and a number after its keyword's."""
        if isinstance(value, str | bool):
            return CHOICES.get((name, value))
        said = self.name(name)
        return said and f"{said} ({show(value)})"

    def setting(self, name: str, value: Any) -> str | None:
        """A choice by its own name, and a number before its keyword's."""
        if isinstance(value, str | bool):
            return CHOICES.get((name, value))
        said = self.name(name)
        return f"{show(value)} as {said}" if said and isinstance(value, int | float) else None

    def without(self, name: str) -> str | None:
        """With the verb whole, since the words may be long."""
        said = self.name(name)
        return said and f"leave out {said}"

    def given(self, value: Any) -> str:
        """None is no word."""
        return "nothing" if value is None else show(value)

    def opening(self, said: str) -> str:
        """With a capital."""
        return said[:1].upper() + said[1:]


PYTHON = Voice()
PLAIN = Plain()
