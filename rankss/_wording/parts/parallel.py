"""The words for two parallel arms, and all that may be asked of another layout."""

import math

from .. import words
from .phrases import Facts, Phrases


class ParallelPhrases(Phrases):
    """Two parallel arms, measured once. Another layout changes what differs."""

    outcomes = "participants"
    """What the analysis counts."""
    in_a_period = ""
    """What qualifies a cluster's size and its rank ICC."""

    @property
    def correlated(self) -> bool:
        """Whether the rank ICC has a part in the design."""
        return self.structure.clustered

    @property
    def groups(self) -> list[str]:
        """What to call each group."""
        return ["Control", "Experiment"]

    def name(self) -> str:
        """The kind of trial."""
        return f"{words.kind(self.plan)} trial"

    def opening(self) -> str:
        """The protocol's first sentences."""
        plan, terms = self.plan, self.terms
        units = terms.clusters if self.structure.clustered else "participants"
        arms = f" to the {terms.control} and the {terms.experiment}" if plan.A == 1 else ""
        if plan.A != 1 and (terms.control_name or terms.experiment_name):
            arms = f" over the {terms.experiment if plan.A > 1 else terms.control}"
        if not math.isclose(plan.m0, plan.A * plan.m1, rel_tol=1e-3):
            arms += ", as nearly as whole numbers allow"
        return (
            f"This is a two-arm, parallel, {self.name()}, to test {words.aim(plan)}. The "
            f"{units} will be allocated {words.allocation(plan.A, terms)}{arms}."
        )

    def clusters(self) -> str:
        """The clusters' sizes."""
        return words.clusters(self.plan)

    def enrolled(self) -> str:
        """Everyone in the trial."""
        return f"{self.plan.n:,} participants in all"

    def facts(self) -> Facts:
        """Any unequal allocation."""
        if self.plan.A == 1:
            return []
        return [("Allocation", words.allocation(self.plan.A, self.terms))]

    def sizes(self) -> list[tuple[str, ...]]:
        """The table of those enrolled."""
        plan = self.plan
        rows: list[tuple[str, ...]] = [("", *self.groups, "Total")]
        if self.structure.clustered:
            rows.append(("Clusters", f"{plan.m0:,}", f"{plan.m1:,}", f"{plan.m:,}"))
        return [*rows, ("Participants", f"{plan.n0:,}", f"{plan.n1:,}", f"{plan.n:,}")]
