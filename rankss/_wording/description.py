"""A trial's phrases, part by part."""

from dataclasses import dataclass
from functools import cached_property

from .._sizing.plan import Plan
from .._sizing.structure import Structure
from .parts.adjustment import AdjustmentPhrases
from .parts.losses import LossPhrases
from .parts.parallel import ParallelPhrases
from .parts.phrases import Phrases
from .parts.sequences import SequencePhrases
from .rounding import ratio
from .terms import Terms


@dataclass(frozen=True)
class Description:
    """A document takes what each part has to say, without asking which parts there are."""

    plan: Plan
    given_terms: Terms

    @property
    def structure(self) -> Structure:
        """The numbers behind the words."""
        return self.plan._trial.structure

    @cached_property
    def layout(self) -> ParallelPhrases:
        """The one part that every trial has."""
        if self.plan.periods and self.structure.layout.over_periods:
            return SequencePhrases(self.plan, self.given_terms.as_conditions(), self.plan.periods)
        return ParallelPhrases(self.plan, self.given_terms)

    @property
    def terms(self) -> Terms:
        """The user's, as they suit the layout."""
        return self.layout.terms

    @cached_property
    def parts(self) -> list[Phrases]:
        """Those that the trial has."""
        plan, terms = self.plan, self.terms
        parts: list[Phrases] = [self.layout]
        if plan.covariates:
            parts.append(AdjustmentPhrases(plan, terms, plan.covariates))
        if self.structure.units.kept < 1:
            parts.append(LossPhrases(plan, terms))
        return parts

    @property
    def estimand(self) -> str:
        """What the design's own odds ratio is called."""
        return "marginal odds ratio" if self.plan.covariates else "odds ratio"

    def odds_ratio(self, marginal: float, conditional: float | None, event: str) -> str:
        """An effect or a margin. With covariates, the odds ratio that the user meant is first."""
        if conditional is None:
            return f"an odds ratio of {ratio(marginal)} for {event}"
        both = [f"marginal odds ratio of {ratio(marginal)}"]
        both.append(f"conditional odds ratio of {ratio(conditional)}")
        meant, other = reversed(both) if self.structure.adjustment.conditional else both
        return f"a {meant} for {event} (a {other})"

    def odds_ratios(self) -> str:
        """A sentence on which odds ratio is meant, where there are two."""
        if self.plan.conditional_odds_ratio is None:
            return ""
        return (
            "The marginal odds ratio compares whole arms, and is the one on which the calculation "
            "rests; the conditional one compares participants with the same covariates."
        )
