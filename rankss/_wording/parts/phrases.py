"""What any part of a trial may have to say."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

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

    extension = ""
    """What rankss adds to the published formulas."""

    @property
    def structure(self) -> Structure:
        """The numbers behind the words."""
        return self.plan._trial.structure

    def facts(self) -> Facts:
        """Its lines in the summary."""
        return []

    def analysis(self) -> str:
        """A sentence on what the analysis does with it."""
        return ""

    def assumptions(self) -> str:
        """Sentences on what is assumed of it."""
        return ""

    def setback(self) -> Setback | None:
        """What it is least sure of."""
        return None
