"""What any part of a trial may have to say."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ..._display.document import Table
from ..._sizing.plan import Plan
from ..._sizing.structure import Structure
from ..terms import Terms

Facts: TypeAlias = list[tuple[str, str]]


class Setback(NamedTuple):
    """A less hopeful value of a part's own assumption."""

    clause: str
    structure: Structure


@dataclass(frozen=True)
class Phrases:
    """By default, nothing."""

    plan: Plan
    terms: Terms

    @property
    def structure(self) -> Structure:
        """The numbers behind the words."""
        return self.plan._trial.structure

    def facts(self) -> Facts:
        """Its lines in the summary."""
        return []

    def statement(self) -> str:
        """Its sentence among the statement's assumptions."""
        return ""

    def assumptions(self) -> list[str]:
        """In the annex, all that is assumed of it, and where that comes from."""
        return []

    def tables(self) -> list[Table]:
        """Any that those assumptions need."""
        return []

    def setbacks(self) -> list[Setback]:
        """What it is least sure of."""
        return []

    def method(self) -> str:
        """How the calculation allows for it, beyond the published formulas."""
        return ""

    def limitations(self) -> list[str]:
        """What the calculation leaves out of it."""
        return []

    def references(self) -> list[str]:
        """The keys of the works that those sentences cite."""
        return []
