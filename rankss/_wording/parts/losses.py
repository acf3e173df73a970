"""The words for outcomes that will be missing."""

from ..._display.result import stated
from .phrases import Facts, Phrases


class LossPhrases(Phrases):
    """For a trial that allows for some."""

    def facts(self) -> Facts:
        """The share."""
        return [("Attrition", f"{stated(self.plan.attrition)} of those enrolled give no outcome")]

    def assumptions(self) -> str:
        """The share, and that it is at random."""
        share = stated(self.plan.attrition)
        return f"We allow for {share} of participants giving no outcome, at random."
