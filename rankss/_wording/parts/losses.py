"""The words for outcomes that will be missing."""

from dataclasses import replace

from ..._display.result import stated
from ..rounding import figure
from .phrases import Facts, Phrases, Setback


class LossPhrases(Phrases):
    """A trial that allows for none says so."""

    def facts(self) -> Facts:
        """The share."""
        share = self.plan.attrition
        return (
            [("Attrition", f"{stated(share)} of those enrolled give no outcome")] if share else []
        )

    def statement(self) -> str:
        """The share."""
        if not self.plan.attrition:
            return "We make no allowance for missing outcomes."
        return f"We allow for {stated(self.plan.attrition)} of outcomes to be missing."

    def assumptions(self) -> list[str]:
        """How they go missing, and what is left."""
        if not self.plan.attrition:
            return []
        analysed = figure(self.structure.equivalent(self.plan._counts).N, 1)
        whole = (
            f", and no whole {self.terms.cluster.one} is lost" if self.structure.clustered else ""
        )
        return [
            f"{stated(self.plan.attrition)} of {self.terms.participant.many} give no outcome, "
            f"which leaves about {analysed} outcomes to analyse. Outcomes are missing completely "
            f"at random{whole}."
        ]

    def setbacks(self) -> list[Setback]:
        """Twice the loss or, if none was allowed for, a tenth."""
        share = min(2 * self.plan.attrition, 0.99) or 0.1
        losses = replace(self.structure.losses, attrition=share)
        return [
            Setback(
                f"{stated(share)} of outcomes were missing", replace(self.structure, losses=losses)
            )
        ]
