"""What every part of a trial can do."""

import abc
import dataclasses
import functools
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, Self, TypeAlias

Keywords: TypeAlias = Mapping[str, Any]
"""A question's keywords, as the user gave them."""


class Input(NamedTuple):
    """A variable that a part's R needs."""

    name: str
    value: Any
    comment: str = ""


@dataclasses.dataclass(frozen=True, kw_only=True)
class Part(abc.ABC):
    """Checked keywords. Each field has its keyword's name, which is its name in `Design` too.

    So a part goes into a design, and comes out of one, without anything between naming its fields.
    """

    @classmethod
    @abc.abstractmethod
    def read(cls, keywords: Keywords) -> Self:
        """Check those of a question's keywords that are this part's."""

    @classmethod
    def of(cls, design: object) -> Self:
        """The part that a design holds."""
        return cls(**{name: getattr(design, name) for name in _names(cls)})

    def fields(self) -> dict[str, Any]:
        """What a design holds of it."""
        return {name: getattr(self, name) for name in _names(type(self))}

    def r_inputs(self) -> Iterator[Input]:
        """By default, each field."""
        return (Input(name, value) for name, value in self.fields().items())

    @abc.abstractmethod
    def r_files(self, method: str) -> tuple[str, ...]:
        """The R files in this folder that a script needs of it, for one method."""


@functools.cache
def _names(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(kind))
