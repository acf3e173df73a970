"""What a form is made of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Literal, TypeAlias

from .._input import limits

Values: TypeAlias = Mapping[str, str]
"""What is typed or chosen, by field. A ticked box holds `YES`, and an empty one nothing."""
Rule: TypeAlias = Callable[[Values], bool]
"""Whether something applies, given the fields above it that do."""
Control: TypeAlias = Literal[
    "number", "end", "text", "lines", "list", "select", "radio", "tick", "file", "menu", "boxes"
]
"""The choices of the last two come from the pilot's file."""

YES = "yes"
OPPOSITE = {"higher": "lower", "lower": "higher"}


def always(_: Values) -> bool:
    """The rule of what applies to every trial."""
    return True


def where(name: str, *choices: str) -> Rule:
    """The rule that a field applies, and holds one of these choices."""
    return lambda values: values.get(name) in choices


def both(first: Rule, second: Rule) -> Rule:
    """The rule that two rules hold."""
    return lambda values: first(values) and second(values)


def either(first: Rule, second: Rule) -> Rule:
    """The rule that at least one of two holds."""
    return lambda values: first(values) or second(values)


def unless(name: str, rule: Rule = always) -> Rule:
    """A rule, which gives way if a box is ticked."""
    return lambda values: rule(values) and values.get(name) != YES


@dataclass(frozen=True)
class Option:
    """One choice of several."""

    value: str
    label: str
    when: Rule = always
    sets: tuple[str, str] | None = None
    """Another field, and the value that choosing this gives it."""


@dataclass(frozen=True)
class Field:
    """One question on the page."""

    name: str
    label: str
    help: str = ""
    control: Control = "number"
    options: tuple[Option, ...] = ()
    default: str = ""
    example: str = ""
    optional: bool = False
    unset: bool = False
    """Whether no option is chosen at first, since none is safe to presume."""
    share: bool = False
    """Whether it may be written as a percentage."""
    when: Rule = always

    @property
    def longest(self) -> int:
        """The most characters that it takes. Only a list or a layout is long."""
        return (limits.PAGE_LIST_TEXT if self.control == "list" else limits.PAGE_TEXT).most

    @property
    def initial(self) -> str:
        """What it holds until it is changed."""
        return self.default or (self.options[0].value if self.options and not self.unset else "")


Share = partial(Field, share=True)
"""A field for a proportion or a correlation."""


@dataclass(frozen=True)
class Section:
    """Fields under one heading."""

    title: str
    fields: tuple[Field, ...]
    folded: bool = False
    """Whether it is closed until it is wanted."""
