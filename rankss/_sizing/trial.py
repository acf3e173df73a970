"""A trial's checked assumptions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from .._input import checks as check
from .._messages import Message, Offer, Stated
from .._outcomes import Outcome
from .._outcomes.diluted import NONE, Diluted, Shares
from . import conditional
from .arms import Goal
from .parts.analysis import ANALYSES, Analysis, Conditional, Planned
from .parts.decision import Decision
from .parts.part import Part
from .parts.sampling import Equivalent, Sampling
from .structure import Structure


@dataclass(frozen=True, kw_only=True)
class Trial:
    """All that power depends on but the number of clusters in each group."""

    outcome: Outcome
    delta: float
    margin: float | None
    structure: Structure
    analysis: Analysis
    planned: Planned
    """What the question named. It sets the power and the draws, whichever `analysis` is tried."""
    decision: Decision
    intended: int | None = None
    """The side of the null, 1 or -1, on which a rejection counts; by default the effect's own."""

    @property
    def parts(self) -> tuple[Part, ...]:
        """Those that have keywords of their own."""
        return *self.structure.parts, self.planned, self.decision

    @property
    def null(self) -> float:
        """The log odds ratio under the null hypothesis."""
        return math.log(self.margin or 1)

    @property
    def distance(self) -> float:
        """How far the effect lies above the null, ignoring the dust of taking logarithms."""
        return 0.0 if abs(self.delta - self.null) < 1e-14 else self.delta - self.null

    @property
    def side(self) -> int:
        """1 if the trial is to show an odds ratio above the null, and -1 if below."""
        return self.intended or (-1 if self.distance < 0 else 1)

    @property
    def advantage(self) -> float:
        """How far the effect lies on that side of the null."""
        return self.side * self.distance

    @property
    def one_tail(self) -> bool:
        """Whether `alpha` is two-sided, but only one tail makes a claim, as against a margin."""
        return self.decision.sides == 2 and self.null != 0

    @property
    def normal_limit(self) -> float | None:
        """The share that a normal covariate can explain, if the trial's covariates explain more."""
        return self.structure.adjustment.normal_limit(
            self.structure.units, self.outcome, self.delta
        )

    @property
    def conditional_model(self) -> conditional.Model | None:
        """The adjusted model, if the power is worked out from it and trials are drawn from it."""
        if not isinstance(self.planned, Conditional):
            return None
        return conditional.model(self.outcome, self.delta, self.structure.explained)

    def equivalent(self, m: Sequence[float]) -> Equivalent:
        """What the paper's formula needs, for the planned test."""
        N, A, D = self.structure.equivalent(m)
        relative = self.planned.relative_size(self.structure, self.outcome, self.delta)
        return Equivalent(N, A, D * relative)

    def sampling(self, m: Sequence[float]) -> Sampling:
        """What the refined method needs, for the planned test."""
        compared = self.structure.layout.compared(m)
        return self.planned.sampling(self.structure, compared, self.outcome, self.delta)

    @property
    def one_test(self) -> bool:
        """Whether one test, of a size that is known, decides. A closed form needs that."""
        decision = self.decision
        return not (decision.looks or decision.arms or self.structure.losses.cluster_attrition)

    def joined(self, m: Sequence[float]) -> tuple[float, ...]:
        """The control arm's shares, in comparisons whose bounds are set for all together."""
        return self.structure.shared(m) if self.decision.joint else ()

    def for_arm(self, j: int) -> Self:
        """The same trial with the effect of experimental arm j, counted from 1."""
        arms = self.decision.arms
        if j == 1 or arms is None or arms.others is None:
            return self
        return replace(self.with_effect(math.log(arms.others)), intended=self.side)

    @property
    def goal(self) -> Goal:
        """Which comparisons must succeed. A claim for an arm that does not work is no success."""
        if (arms := self.decision.arms) is None:
            return "each"
        only_first = arms.goal == "any" and arms.others and self.for_arm(2).advantage <= 0
        return "each" if only_first else arms.goal

    def alone(self, j: int) -> Self:
        """Control and experimental arm j, as a trial of two arms."""
        structure = replace(self.structure, layout=replace(self.structure.layout, arms=None))
        decision = replace(self.decision, arms=None)
        return replace(self.for_arm(j), structure=structure, decision=decision)

    @property
    def fills(self) -> bool:
        """Whether the same clusters are at every look, and grow between them."""
        looks = self.decision.looks
        return bool(looks and looks.accrual == "participants" and self.structure.clustered)

    @property
    def smallest_k(self) -> int:
        """The least mean cluster size. Clusters that fill up need two members at the first look."""
        looks = self.decision.looks
        return looks._least(2) if looks and self.fills else self.structure.smallest_k

    def fewest(self, at_the_end: int) -> int:
        """The fewest clusters in a group, given a fixed trial's. Each look must be analysable."""
        if (looks := self.decision.looks) is None:
            return at_the_end
        each = max(at_the_end, self.structure.fewest)
        return each if self.fills else looks._least(each)

    def conditional_odds_ratio(self, marginal: float) -> float | None:
        """With covariates, the adjusted model's odds ratio, if any, for a marginal log one."""
        if self.structure.adjustment.covariates is None or self.normal_limit:
            return None
        pi0, _ = self.outcome._cells(self.delta)
        return math.exp(conditional.from_marginal(pi0, self.structure.explained, marginal))

    @property
    def nonadherence(self) -> Shares:
        """The shares of each arm who get the other's treatment."""
        return self.outcome.shares if isinstance(self.outcome, Diluted) else NONE

    @property
    def adherent(self) -> Self:
        """The same trial if everyone got their own treatment."""
        if not isinstance(self.outcome, Diluted):
            return self
        return replace(self, outcome=self.outcome.adherent, delta=self.outcome.delta)

    def diluted(self, nonadherence: Shares) -> Self:
        """The same trial with these shares. Its outcome and effect are those of allocation."""
        trial = self.adherent
        if not any(nonadherence):
            return trial
        outcome = Diluted(trial.outcome, trial.delta, nonadherence)
        return replace(trial, outcome=outcome, delta=outcome._stated_delta(self.structure.layout.A))

    def with_effect(self, delta: float) -> Self:
        """The same trial with another effect before dilution. Of two stated arms, control stays."""
        trial = self.adherent
        outcome = trial.outcome._control(delta) if trial.outcome._both_arms() else trial.outcome
        return replace(trial, outcome=outcome, delta=delta).diluted(self.nonadherence)

    def with_allocation(self, A: float) -> Self:
        """The same parallel trial at another allocation, on which two stated arms' effect rests."""
        trial = self.adherent
        delta = trial.outcome._stated_delta(A) if trial.outcome._both_arms() else trial.delta
        structure = replace(self.structure, layout=replace(self.structure.layout, A=A))
        return replace(trial, delta=delta, structure=structure).diluted(self.nonadherence)

    def unsettled(self) -> Self:
        """The same trial with any bounds left to its rules, and not those of a finished design."""
        return replace(self, decision=replace(self.decision, settled=None))

    def with_k(self, k: float) -> Self:
        """The same trial with another mean cluster size."""
        return replace(self, structure=self.structure.with_k(k))

    def with_test(self, test: object) -> Self:
        """The same trial with another analysis, which must suit it."""
        analysis = ANALYSES[check.choice("test", test, ANALYSES)]
        if fault := self.fault(analysis):
            names = [name for name, other in ANALYSES.items() if not self.fault(other)]
            raise ValueError(
                Message(
                    "unsuitable_test",
                    "{test} {fault}. Use {others}.",
                    test=Stated("test", test),
                    fault=fault,
                    others=Offer(" or ".join(map(repr, names)), {"test": names[-1]}),
                )
            )
        return replace(self, analysis=analysis)

    def fault(self, analysis: Analysis) -> str | None:
        """Why a test does not suit the structure, or cannot address the null hypothesis."""
        if self.structure.layout.over_periods and not analysis.periods:
            return "does not apply to a design with periods"
        if self.structure.plain and analysis.covariates:
            return "does not apply to a design without covariates or periods"
        if self.null and not analysis.margin:
            return "cannot test a margin, which is a marginal odds ratio"
        if (looks := self.decision.looks) and looks._on_a_scale and not analysis.margin:
            return "cannot follow a posterior rule whose prior or odds ratio is a marginal one"
        return None


def usual_analysis(structure: Structure, unadjusted: str) -> Analysis:
    """The one that uses any covariates or periods, or else the one that a method assumes."""
    return ANALYSES[unadjusted if structure.plain else "marginal"]
