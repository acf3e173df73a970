"""The words for a hierarchy's last tier and its follow-up. Its scale has those for the events."""

from dataclasses import dataclass

from ..._display.document import Table
from .. import contrast
from ..rounding import ratio, share, short_ratio
from ..scales import Categories, Tiers
from .phrases import Facts, Phrases


@dataclass(frozen=True)
class TierPhrases(Phrases):
    """For a design whose outcome is a `Hierarchy`."""

    scale: Tiers

    def facts(self) -> Facts:
        """The last tier's effect, and how the pairs fall."""
        return [
            ("Last tier", f"among those with no event, we assume {self._effect}"),
            ("Pairs", f"{self._pairs}, if everyone is followed for the same time"),
        ]

    def statement(self) -> str:
        """The last tier, and the follow-up."""
        last = self.scale.last
        return " ".join(
            filter(
                None,
                [
                    f"Among those with no event we assume {self._effect}.",
                    last.expected(last.control, f"among them, {self.terms.under(0)},"),
                    "The size assumes that everyone is followed for the same time, and that two "
                    f"{self.terms.participant.many} with the same worst event tie.",
                ],
            )
        )

    def assumptions(self) -> list[str]:
        """What the table's figures are."""
        return [
            "Each event's risk is among those with no worse event. Among those with none, we "
            f"assume {self._effect}.",
            f"Of the pairs of one {self.terms.participant.one} from each arm, {self._pairs}. The "
            "table of the outcome gives each tier's share of those wins and losses, and in "
            "brackets its share of all pairs.",
        ]

    def tables(self) -> list[Table]:
        """The last tier's distribution."""
        return [Table(self.scale.last.table(), "The last tier, among those with no event.")]

    def limitations(self) -> list[str]:
        """Time plays no part."""
        return [
            "The size assumes equal follow-up, and that two people with the same worst event tie. "
            "Unequal follow-up, or a threshold for the last tier, leaves more pairs undecided. An "
            "analysis that also compares the times of events has another power."
        ]

    @property
    def _effect(self) -> str:
        last = self.scale.last
        if contrast.no_difference(last.plan) and not last.plan.outcome._both_arms():
            return "no difference between the arms"
        if own := contrast.stated_effect(last):
            return f"{own}, which is an odds ratio of {short_ratio(last.plan.odds_ratio)}"
        if isinstance(last, Categories) and last.plan.outcome._both_arms():
            return f"that the treatment would {last.moved(last.experiment)}"
        return f"an odds ratio of {ratio(last.plan.odds_ratio)} for {last.event}"

    @property
    def _pairs(self) -> str:
        wins, losses = (float(pairs.sum()) for pairs in self.scale.hierarchy._by_tier())
        return (
            f"the {self.terms.arm(1)} wins {share(wins)}, loses {share(losses)} and ties "
            f"{share(1 - wins - losses)}"
        )
