"""The parts of a message that are more than fixed text."""

import reprlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Name:
    """A keyword, function or class, as Python spells it. A face has its flag or label instead."""

    name: str


@dataclass(frozen=True)
class Word:
    """A noun, such as "clusters", for which a document may have the user's own."""

    text: str


@dataclass(frozen=True)
class Given:
    """What the user gave, which no face rewrites."""

    value: Any


@dataclass(frozen=True)
class Figure:
    """A number that we worked out, and how it is written."""

    value: float
    text: str


@dataclass(frozen=True)
class Stated:
    """A keyword with the value that it has."""

    name: str
    value: Any


@dataclass(frozen=True)
class Setting:
    """A cure: give a keyword this value."""

    name: str
    value: Any

    @property
    def changes(self) -> Mapping[str, Any]:
        """The keywords to change."""
        return {self.name: self.value}


@dataclass(frozen=True)
class Without:
    """A cure: leave a keyword out."""

    name: str

    @property
    def changes(self) -> Mapping[str, Any]:
        """The keywords to change, where None leaves one out."""
        return {self.name: None}


@dataclass(frozen=True)
class Offer:
    """A cure in words of its own, such as "24 clusters", and the keywords that follow it."""

    words: str
    changes: Mapping[str, Any]


def show(value: object) -> str:
    """A short, one-line view of what the user gave."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float):
        return f"{value:.12g}"
    return " ".join(reprlib.repr(value).split())
