"""The words for two parallel arms, and all that may be asked of another layout."""

from .. import words
from ..rounding import given, spelled
from ..terms import Noun, capital
from .phrases import Facts, Phrases


class ParallelPhrases(Phrases):
    """Two parallel arms, measured once. Another layout changes what differs."""

    in_a_period = ""
    """What qualifies a cluster's size and its rank ICC."""

    @property
    def correlated(self) -> bool:
        """Whether the rank ICC has a part in the design."""
        return self.structure.clustered

    @property
    def unit(self) -> Noun:
        """What is randomized."""
        return self.terms.cluster if self.structure.clustered else self.terms.participant

    @property
    def groups(self) -> list[str]:
        """What to call each group."""
        return [self.terms.heading(0), self.terms.heading(1)]

    def name(self) -> str:
        """The kind of trial."""
        return f"{words.kind(self.plan)} trial"

    def size(self) -> str:
        """For a headline."""
        text = words.size(self.plan._trial, self.plan._counts).say(self.terms)
        return f"{text}, of {self.clusters()}" if self.structure.clustered else text

    def clusters(self) -> str:
        """The clusters' sizes."""
        return words.clusters(self.plan, self.terms)

    def opening(self) -> str:
        """The statement's first sentences, which give the size."""
        plan = self.plan
        text = (
            f"We will randomize {'up to ' * bool(plan.looks)}{spelled(plan.m)} {self.unit.many}, "
            f"{self.shared_out()}"
        )
        if not self.structure.clustered:
            return f"{text}."
        return f"{text}, and enrol {self.members()} in each{self.variation()}: {plan.n:,} in all."

    def shared_out(self) -> str:
        """How many go to each arm."""
        plan, terms = self.plan, self.terms
        if plan.m0 == plan.m1 and not (terms.control_name or terms.experiment_name):
            return f"{spelled(plan.m0)} to each arm"
        experiment = f"{spelled(plan.m1)} to {terms.treatment(1)}"
        return f"{experiment} and {spelled(plan.m0)} to {terms.treatment(0)}"

    def members(self, adjective: str = "") -> str:
        """How many are in a cluster."""
        plan = self.plan
        average = "an average of " if plan.cv or plan.k % 1 else ""
        return f"{average}{given(plan.k)} {adjective}{self.terms.participant.many}"

    def variation(self) -> str:
        """How much that varies."""
        return f" (coefficient of variation {given(self.plan.cv)})" if self.plan.cv else ""

    def facts(self) -> Facts:
        """Any unequal allocation."""
        if self.plan.A == 1:
            return []
        return [("Allocation", words.allocation(self.plan.A, self.terms))]

    def assumptions(self) -> list[str]:
        """The allocation."""
        plan = self.plan
        ratio = words.allocation(plan.A, self.terms)
        text = f"The trial has two parallel arms, and allocates {self.unit.many} {ratio}"
        exact = abs(plan.m0 / plan.m1 / plan.A - 1) < 1e-3
        return [f"{text}." if exact else f"{text}, as nearly as whole numbers allow."]

    def sizes(self) -> list[tuple[str, ...]]:
        """The table of those enrolled."""
        plan, terms = self.plan, self.terms
        counts = {terms.participant.many: (*self.structure.participants(plan._counts), plan.n)}
        if self.structure.clustered:
            counts = {terms.cluster.many: (*plan._counts, plan.m), **counts}
        body = [(capital(noun), *(f"{n:,}" for n in row)) for noun, row in counts.items()]
        return [("", *self.groups, "Total"), *body]
