"""A trial's phrases, part by part."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._sizing.plan import Plan, first_comparison
from .._sizing.structure import Structure
from .parts.adherence import AdherencePhrases
from .parts.adjustment import AdjustmentPhrases
from .parts.arms import ArmPhrases, ComparisonPhrases
from .parts.clusters import ClusterPhrases
from .parts.looks import LookPhrases
from .parts.losses import LossPhrases
from .parts.parallel import ParallelPhrases
from .parts.phrases import Phrases
from .parts.review import ReviewPhrases
from .parts.sequences import SequencePhrases
from .parts.tiers import TierPhrases
from .rounding import ratio, spelled
from .scales import Arm, Scale, Tiers, scale_of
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
        """Who is randomized to what."""
        if self.plan.periods and self.structure.layout.over_periods:
            terms = replace(self.given_terms, group="condition")
            return SequencePhrases(self.plan, terms, self.plan.periods)
        if arms := self.plan._trial.decision.arms:
            return ArmPhrases(self.plan, replace(self.given_terms, several=True), arms)
        return ParallelPhrases(self.plan, self.given_terms)

    @property
    def terms(self) -> Terms:
        """The user's, as they suit the layout."""
        return self.layout.terms

    @cached_property
    def scale(self) -> Scale:
        """The outcome's words."""
        return scale_of(self.plan, self.terms)

    @cached_property
    def adherent(self) -> "Description":
        """The one that words the effect as it was stated, before any dilution."""
        return replace(self, plan=self.scale.plan)

    @cached_property
    def design_parts(self) -> list[Phrases]:
        """Those whose assumptions the statement gives with the size."""
        plan, terms = self.plan, self.terms
        tiers = [TierPhrases(plan, terms, self.scale)] if isinstance(self.scale, Tiers) else []
        adherence = [AdherencePhrases(plan, terms)] if any(plan.nonadherence) else []
        clusters = [ClusterPhrases(plan, terms, self.layout.in_a_period)] * self.layout.correlated
        if self.comparisons:  # the other arms' effect follows the first's
            return [*tiers, self.layout, *adherence, *clusters]
        return [*tiers, *adherence, *clusters, self.layout]

    @cached_property
    def analysis_parts(self) -> list[Phrases]:
        """Those that it gives with the analysis."""
        plan, terms = self.plan, self.terms
        adjustment = [AdjustmentPhrases(plan, terms, plan.covariates)] if plan.covariates else []
        parts = [self.comparisons, LossPhrases(plan, terms), self.review, self.looks]
        return [*adjustment, *filter(None, parts)]

    @cached_property
    def comparisons(self) -> ComparisonPhrases | None:
        """Those of several arms."""
        arms = self.plan._trial.decision.arms
        return ComparisonPhrases(self.plan, self.terms, arms) if arms else None

    @cached_property
    def first_comparison(self) -> "Description":
        """The one that words a single comparison, at its nominal level."""
        return replace(self, plan=first_comparison(self.plan))

    @cached_property
    def looks(self) -> LookPhrases | None:
        """Any interim looks."""
        return LookPhrases(self.plan, self.terms, self.plan.looks) if self.plan.looks else None

    @cached_property
    def review(self) -> ReviewPhrases | None:
        """Any blinded review."""
        return ReviewPhrases(self.plan, self.terms, self.plan.review) if self.plan.review else None

    @property
    def parts(self) -> list[Phrases]:
        """All that the trial has."""
        return [*self.design_parts, *self.analysis_parts]

    @property
    def covariates(self) -> str:
        """Their names, or else their number."""
        count = sum(self.structure.adjustment.counts)
        return (
            self.terms.covariate_names or f"{spelled(count)} baseline covariate{'s' * (count > 1)}"
        )

    def control_arm(self) -> list[str]:
        """Sentences on the distribution that the user stated, and their grounds for it."""
        scale, arm, where = self.scale, self.scale.control, self.terms.under(0)
        if scale.pooled:
            arm = Arm(np.mean([scale.control.pi, scale.experiment.pi], axis=0), 0.0)
            where = "over both arms together"
        return [scale.expected(arm, where), self.terms.outcome_grounds or ""]

    def odds_ratio(self, marginal: float, conditional: float | None) -> str:
        """An effect or a margin. With covariates, the odds ratio that the user meant is first."""
        if conditional is None:
            return f"an odds ratio of {ratio(marginal)} for {self.scale.event}"
        both = [f"marginal odds ratio of {ratio(marginal)}"]
        both.append(f"conditional odds ratio of {ratio(conditional)}")
        meant, other = reversed(both) if self.structure.adjustment.conditional else both
        return f"a {meant} for {self.scale.event} (a {other})"
