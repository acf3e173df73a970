"""The words for participants who get the other arm's treatment."""

from ..._display.document import Table
from ..._display.result import percent, stated
from ..._sizing import doubts
from ..notes.accuracy import trusted
from ..rounding import listed, ratio, share, short_ratio
from ..terms import capital
from .phrases import Facts, Phrases


class AdherencePhrases(Phrases):
    """For a design with `nonadherence`."""

    def facts(self) -> Facts:
        """The shares, and what they leave of the effect."""
        text = (
            f"{self._who('get')}, which dilutes the odds ratio to {ratio(self.plan.odds_ratio)}. "
            "The effect above and the outcome's table are for those who adhere"
        )
        return [("Adherence", text)]

    def statement(self) -> str:
        """The same, with the analysis that it implies."""
        plan, allows = self.plan, f"The size allows for {self._who('to receive')}."
        if plan.test == "wins":  # its own sentence has the diluted win ratio
            return allows
        adjusted = plan.conditional_odds_ratio if plan.test == "conditional" else None
        return (
            f"{allows} By intention to treat, that dilutes "
            f"the {'adjusted ' * bool(adjusted)}odds ratio to "
            f"{short_ratio(adjusted or plan.odds_ratio)}."
        )

    def assumptions(self) -> list[str]:
        """Who does not adhere, and the arms that result."""
        terms, (a, b) = self.terms, self.plan.nonadherence
        when = " afresh in each period" if self.structure.layout.over_periods else ""
        return [
            f"{capital(self._who('receive'))}. They have the outcomes of the treatment that they "
            f"receive, and are analysed as they were randomized. Who they are falls to chance"
            f"{when}, whatever their prognosis"
            + f" or {terms.cluster.one}" * self.structure.clustered
            + ".",
            f"The assumed effect is that of receiving the treatment. As randomized, the "
            f"{terms.arm(0)} mixes the two treatments' outcomes in shares of {stated(1 - a)} and "
            f"{stated(a)}, and the {terms.arm(1)} in shares of {stated(b)} and {stated(1 - b)}. "
            "The power is for those two mixtures. The model that fits them best has an odds ratio "
            f"of {ratio(self.plan.odds_ratio)}, and their probabilistic "
            f"index is {share(self.plan.theta)}.",
        ]

    def tables(self) -> list[Table]:
        """The power if adherence is perfect, or worse than was planned."""
        plan, method = self.plan, trusted(self.plan)
        rows = [(self.terms.heading(0), self.terms.heading(1), "Odds ratio", "Power")]
        for factor in (0, 1, 1.5, 2):
            a, b = (factor * each for each in plan.nonadherence)
            if a + b < 1 and (found := doubts.power_if_diluted(plan, (a, b), method)):
                odds_ratio, power = found
                rows.append((stated(a), stated(b), short_ratio(odds_ratio), percent(power)))
        by = f", by {method.title}" if method.name != plan.method else ""
        return [Table(rows, f"Power{by}, by the shares who receive the other treatment.")]

    def method(self) -> str:
        """Whose it is."""
        return "The allowance for non-adherence is the package's own extension."

    def _who(self, verb: str) -> str:
        terms, shares = self.terms, self.plan.nonadherence
        groups = [
            f"{stated(p)} of {'those' if g and shares[0] else terms.participant.many} allocated to "
            f"{terms.treatment(g)}"
            for g, p in enumerate(shares)
            if p
        ]
        control = terms.control_name or "the control arm's treatment"
        return f"{listed(groups)} {verb} {control if terms.several else 'the other treatment'}"
