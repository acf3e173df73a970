"""The words for a hierarchy of events."""

from dataclasses import dataclass

from ..._sizing.hierarchy import Hierarchy
from ..rounding import listed, percentage, share
from ..terms import capital
from .categories import Categories, Event
from .scale import Arm, Scale, moves

REST = "everyone else"


@dataclass(frozen=True)
class Tiers(Scale):
    """Ranked events, and then a last tier that has a scale of its own."""

    hierarchy: Hierarchy
    last: Scale

    @property
    def events(self) -> list[str]:
        """Their names, the worst first."""
        return [name for name, _ in self.hierarchy.events]

    @property
    def binary(self) -> bool:
        """An event and a measurement are two categories, but have many cuts."""
        return False

    @property
    def ahead(self) -> str:
        """Tiers have no common unit."""
        return "a better rank"

    @property
    def on(self) -> str:
        """It is a scale."""
        return "on"

    def towards(self, sign: float) -> str:
        """Higher is always better."""
        return f"{'better' if sign > 0 else 'worse'} ranks"

    def describe(self) -> str:
        """Each tier in turn."""
        return f"a hierarchy that ranks {self._ranking}, and {REST} by {self.last.describe()}"

    def order(self) -> str:
        """The numbers that put the tiers in one order."""
        codes = listed(f"{i} for {name}" for i, name in enumerate(self.events))
        worst = ", counting only the worst event" * (len(self.events) > 1)
        return (
            f"Let Y be {codes}{worst}. Give {REST} a greater Y, in the order of the last tier, "
            f"in which {self.last.event} is better."
        )

    def expected(self, arm: Arm, where: str) -> str:
        """The control arm's sentence names the events, and the other's follows its order."""
        if arm is not self.control:
            return f"{capital(where)} we expect {listed(map(share, self.at_risk(arm)))}."
        kind = "a score" if isinstance(self.last, Categories) else "a measurement"
        if isinstance(self.last, Event):
            kind = "a further event"
        return (
            f"It ranks {self._ranking}, and {REST} by {kind}. {capital(where)} we expect "
            f"{self.phrase(arm)}."
        )

    def phrase(self, arm: Arm) -> str:
        """Each event's risk among those with no worse one."""
        among = [self.terms.participant.many, *["the rest"] * (len(self.events) - 1)]
        risks = zip(self.events, self.at_risk(arm), among, strict=True)
        return listed(f"{name} in {share(risk)} of {who}" for name, risk, who in risks)

    def moved(self, arm: Arm, rising: bool = False) -> str:
        """The worst event."""
        return moves(f"the risk of {self.events[0]}", self.control.pi[0], arm.pi[0])

    @property
    def heading(self) -> str:
        """It is the key to the cells."""
        return "Of those at risk (of all)"

    def column(self, arm: Arm) -> list[tuple[str, str]]:
        """Each event's risk in both ways, and the share with none."""
        events = zip(self.events, self.at_risk(arm), arm.pi, strict=False)
        return [
            *((name, f"{percentage(risk)} ({percentage(p)})") for name, risk, p in events),
            (REST, f"({percentage(arm.pi[len(self.events) :].sum())})"),
        ]

    def table(self) -> list[tuple[str, ...]]:
        """With each tier's share of the experimental arm's wins and losses, and of all pairs."""
        wins, losses = (
            [f"{percentage(p / pairs.sum())} ({percentage(p)})" for p in pairs]
            for pairs in self.hierarchy._by_tier()
        )
        decided = [("Of wins (pairs)", "Of losses (pairs)"), *zip(wins, losses, strict=True)]
        return [(*row, *more) for row, more in zip(super().table(), decided, strict=True)]

    def decided(self) -> list[tuple[str, float, float]]:
        """Each tier's name, and its shares of the wins and of the losses."""
        wins, losses = ((pairs / pairs.sum()).tolist() for pairs in self.hierarchy._by_tier())
        return list(zip([*self.events, REST], wins, losses, strict=True))

    @property
    def _ranking(self) -> str:
        worst, *others = self.events
        return ", then ".join([f"{worst} worst", *others])

    def at_risk(self, arm: Arm) -> list[float]:
        """Each event's risk among those with no worse one."""
        return [float(arm.pi[i] / arm.pi[i:].sum()) for i in range(len(self.events))]
