"""Cells under headings, whatever format they came from."""

import difflib
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .._input.containers import Column
from .._input.labels import clean, listing
from .._messages import Given, Message, Name


class Wanted(NamedTuple):
    """What the user expects of a file, which helps to find its headings and its encoding."""

    headings: tuple[str, ...] = ()
    """The outcome's comes first."""
    ids: tuple[str, ...] = ()
    """Those whose cells are names, even if they look like numbers."""
    labels: tuple[str, ...] = ()


@dataclass(frozen=True, repr=False)
class Table:
    """Each column's index holds the numbers of its rows, as a spreadsheet would show them."""

    headings: tuple[str, ...]
    columns: list[Column]
    how: str
    """How the file was read, in words."""
    typed: bool = False
    """Whether its columns' types were chosen by someone, as a data frame's are."""
    decimal: str | None = None
    """The decimal mark, if the file's numbers leave no doubt of it."""
    separator: str | None = None
    value_labels: Mapping[int, Mapping[Any, str]] = field(default_factory=dict)
    """By the column's position."""
    in_design_order: bool = False
    """Whether `draw_trial` has already turned a reversed outcome round."""
    notes: tuple[str, ...] = ()

    def matches(self, heading: str) -> list[int]:
        """The columns with this heading. Case and spacing count only where they tell two apart."""
        alike = [j for j, each in enumerate(self.headings) if each and form(each) == form(heading)]
        return [j for j in alike if self.headings[j] == heading] or alike

    def find(self, role: str, heading: str) -> int:
        """The position of the column that a keyword names."""
        found = self.matches(heading)
        if not found:
            raise no_column(role, heading, self.headings)
        if len(found) > 1:
            raise ValueError(
                Message(
                    "repeated_heading",
                    "{role} names {heading}, which heads both column {first} and column {second}. "
                    "Rename one of them in the file.",
                    role=Name(role),
                    heading=Given(heading),
                    first=found[0] + 1,
                    second=found[1] + 1,
                )
            )
        return found[0]


def form(heading: object) -> str:
    """What remains of a heading without its case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", str(clean(heading))).casefold().split())


def no_column(role: str, heading: str, headings: Sequence[str]) -> ValueError:
    """The refusal of a name that heads no column."""
    forms = {form(each): each for each in headings if each}
    close = difflib.get_close_matches(form(heading)[:100], forms, n=1)
    return ValueError(
        Message(
            "no_column",
            "{role} names {heading}, but no column has that heading. The headings are {headings}.",
            "{guess}",
            role=Name(role),
            heading=Given(heading),
            headings=listing(list(forms.values()), ", "),
            guess=f"Did you mean {forms[close[0]]!r}?" if close else "",
        )
    )
