"""The words for outcomes that will be missing."""

from dataclasses import replace

from ..._display.result import stated
from ..._input import limits
from ..rounding import figure
from .phrases import Facts, Phrases, Setback


class LossPhrases(Phrases):
    """A trial that allows for none says so."""

    def facts(self) -> Facts:
        """The shares."""
        people, whole = self.plan.attrition, self.plan.cluster_attrition
        lost = f"{stated(whole)} of {self.terms.cluster.many} are lost whole"
        found = [lost] * bool(whole)
        if people:
            found.append(
                f"{stated(people)} of those enrolled{' in the rest' * bool(whole)} give no outcome"
            )
        return [("Attrition", ", and ".join(found))] if found else []

    def statement(self) -> str:
        """The shares."""
        people, whole = self.plan.attrition, self.plan.cluster_attrition
        missing = f"{stated(people)} of outcomes to be missing"
        if not whole:
            return (
                f"We allow for {missing}."
                if people
                else "We make no allowance for missing outcomes."
            )
        rest = f"and for {missing} in the rest" if people else "but for no other missing outcomes"
        return f"We allow for {stated(whole)} of {self.terms.cluster.many} to be lost, {rest}."

    def assumptions(self) -> list[str]:
        """How they go missing, and what is left."""
        plan, terms, found = self.plan, self.terms, []
        if plan.cluster_attrition:
            found.append(
                f"Each {terms.cluster.one} has a {stated(plan.cluster_attrition)} chance of giving "
                "no outcomes at all, whatever its allocation, its size or its outcomes."
            )
        if plan.attrition:
            analysed = figure(plan.n_measurements * self.structure.losses.observed, 1)
            stay = f" in the {terms.cluster.many} that stay" * bool(plan.cluster_attrition)
            none_lost = self.structure.clustered and not plan.cluster_attrition
            whole = f", and no whole {terms.cluster.one} is lost" * none_lost
            found.append(
                f"{stated(plan.attrition)} of {terms.participant.many}{stay} give no outcome, "
                f"which leaves about {analysed} outcomes to analyse. Outcomes are missing "
                f"completely at random{whole}."
            )
        return found

    def setbacks(self) -> list[Setback]:
        """Twice each loss or, if no outcomes were to be missing, a tenth."""
        share = min(2 * self.plan.attrition, 0.99) or 0.1
        found = [self._setback(f"{stated(share)} of outcomes were missing", attrition=share)]
        if 0 < (share := 2 * self.plan.cluster_attrition) <= limits.CLUSTER_ATTRITION.high:
            clause = f"{stated(share)} of {self.terms.cluster.many} were lost"
            found.append(self._setback(clause, cluster_attrition=share))
        return found

    def method(self) -> str:
        """How lost clusters are allowed for."""
        if not self.plan.cluster_attrition:
            return ""
        return (
            f"The power is averaged over the binomial number of {self.terms.cluster.many} that "
            "stay, and a trial that is left with too few to analyse counts as a failure."
        )

    def _setback(self, clause: str, **shares: float) -> Setback:
        losses = replace(self.structure.losses, **shares)
        return Setback(clause, replace(self.structure, losses=losses))
