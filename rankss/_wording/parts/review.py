"""The words for a blinded review of the size."""

from dataclasses import dataclass

from ..._display.document import Table
from ..._display.result import percent
from ..._sizing.review import Review
from ..rounding import figure, given, listed, share
from ..terms import capital
from .phrases import Facts, Phrases


@dataclass(frozen=True)
class ReviewPhrases(Phrases):
    """What the review saw, and what it changed."""

    review: Review

    def facts(self) -> Facts:
        """The change of size."""
        return [("Review", f"blinded, of {self._seen()}; it {self._change()}")]

    def statement(self) -> str:
        """The same, and that the effect stayed."""
        return (
            f"A blinded review of the first {self._seen()} {self._change()}. It kept the planned "
            "odds ratio."
        )

    def tables(self) -> list[Table]:
        """Before and after."""
        return [
            Table(self.changes(), ("The design as it was planned, and after the blinded review."))
        ]

    def changes(self) -> list[tuple[str, ...]]:
        """Each assumption that the review can change."""
        plan, before, terms = self.plan, self.review, self.terms
        rows = [(capital(terms.participant.many), f"{before.planned_n:,}", f"{plan.n:,}")]
        if self.structure.clustered:
            rows.append((capital(terms.cluster.many), f"{before.planned_m:,}", f"{plan.m:,}"))
            rows.append(("Rank ICC", _gamma(before.planned_gamma), _gamma(plan.gamma)))
        shares = {
            "Information lost to ties": (before.planned_ties, before.ties),
            "Attrition": (before.planned_attrition, plan.attrition),
            "Variance explained": (before.planned_r2, self.structure.adjustment.shares[0]),
            "Variance explained between clusters": (
                before.planned_cluster_r2,
                self.structure.adjustment.shares[1],
            ),
        }
        rows += [(name, share(a or 0), share(b)) for name, (a, b) in shares.items() if a or b]
        return [("", "Planned", "Reviewed"), *rows]

    def method(self) -> str:
        """How pooled data gave the assumptions."""
        text = (
            "The review took the pooled outcomes for the two arms together, at the planned odds "
            "ratio (Bolland and others 1998)."
        )
        if self.structure.clustered:
            text += (
                " From the pooled rank ICC it took off what the planned difference between the "
                "arms would add."
            )
        power = "average power" if self.plan.assurance else "power"
        return (
            f"{text} With the reviewed values, the planned size has "
            f"{percent(self.review.power_as_planned)} {power}. A review never lowers the size."
        )

    def references(self) -> list[str]:
        """The blinded review's."""
        return ["bolland"]

    def _seen(self) -> str:
        outcomes = f"{self.review.n:,} outcomes"
        return (
            (f"{outcomes} in {self.review.m:,} {self.terms.cluster.many}")
            if self.review.m
            else outcomes
        )

    def _change(self) -> str:
        before, now, many = self.review.planned_n, self.plan.n, self.terms.participant.many
        if now == before:
            return f"left the size at {now:,} {many}"
        return f"raised the size from {before:,} to {now:,} {many}"


def _gamma(gamma: float | tuple[float, float]) -> str:
    return listed(map(given, gamma)) if isinstance(gamma, tuple) else figure(gamma)
