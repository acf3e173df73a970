"""The tests that a trial may plan, and what planning one does to its power."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, Self, TypeAlias

from ..._input import checks as check
from ..._outcomes import Outcome
from .. import conditional
from ..structure import Structure
from .analysis_variances import RankSum, Stratified
from .analysis_wins import Placements, efficiency
from .part import Input, Keywords, Part
from .sampling import Sampling

TestName: TypeAlias = Literal[
    "po", "po_probit", "po_small_sample", "wilcoxon", "marginal", "conditional", "wins"
]


@dataclass(frozen=True)
class Analysis:
    """A test, and what it can take."""

    test: TestName
    margin: bool = False
    """Whether it estimates the marginal odds ratio, which is what a design's margin is."""
    covariates: bool = False
    periods: bool = False


ANALYSES: dict[str, Analysis] = {
    analysis.test: analysis
    for analysis in (
        Analysis("po", margin=True),
        Analysis("po_probit"),
        Analysis("po_small_sample", margin=True),
        Analysis("wilcoxon"),
        Analysis("marginal", margin=True, covariates=True, periods=True),
        Analysis("conditional", covariates=True),
        Analysis("wins"),
    )
}


@dataclass(frozen=True, kw_only=True)
class Planned(Part):
    """The keyword `test`. Most tests have the power that the structure and the method give."""

    planned_test: str | None = None

    @classmethod
    def read(cls, keywords: Keywords) -> Self:
        """Check the name."""
        test = keywords["test"]
        return cls(planned_test=None if test is None else check.choice("test", test, ANALYSES))

    def within(self, structure: Structure) -> "Planned":
        """Win statistics have a variance of their own, as two more tests do without clusters."""
        own: dict[str, type[Planned]] = {"wins": Wins}
        if not structure.clustered:
            own |= {"conditional": Conditional, "wilcoxon": Wilcoxon}
        return own.get(self.planned_test or "", Planned)(planned_test=self.planned_test)

    def relative_size(self, structure: Structure, outcome: Outcome, delta: float) -> float:
        """What the test multiplies the paper's design effect by."""
        return 1.0

    def ties(self, outcome: Outcome, delta: float) -> tuple[float, float]:
        """The paper's c and r, by which ties change the size."""
        return outcome._ties(delta)

    def sampling(
        self, structure: Structure, m: Sequence[float], outcome: Outcome, delta: float
    ) -> Sampling:
        """What the refined method needs."""
        return structure.sampling(m)

    def r_inputs(self) -> Iterator[Input]:
        """The files say it all."""
        return iter(())

    def r_files(self, method: str) -> tuple[str, ...]:
        """None are needed."""
        return ()


class Conditional(Planned):
    """The Wald test of the model that holds the covariates, in an individual trial."""

    def relative_size(self, structure: Structure, outcome: Outcome, delta: float) -> float:
        """Whitehead's stratified formula, over his plain one with the covariates' design effect."""
        model = conditional.model(outcome, delta, structure.explained)
        c, _ = outcome._ties(delta)
        return c / (model.ties * model.stretch**2 * (1 - structure.explained))

    def sampling(
        self, structure: Structure, m: Sequence[float], outcome: Outcome, delta: float
    ) -> Sampling:
        """From the model's information. Chance imbalance costs what it does any adjusted test."""
        N, A, _ = structure.equivalent(m)
        imbalance = structure.sampling(m).imbalance
        return Stratified(N=N, A=A, explained=structure.explained, imbalance=imbalance)

    def r_files(self, method: str) -> tuple[str, ...]:
        """They redefine the method's variance."""
        return "analysis_conditional", f"analysis_conditional_{method}"


class Wilcoxon(Planned):
    """The rank-sum test in an individual trial, for which Whitehead derived his formula."""

    def sampling(
        self, structure: Structure, m: Sequence[float], outcome: Outcome, delta: float
    ) -> Sampling:
        """From the ranks' variances."""
        N, A, _ = structure.equivalent(m)
        return RankSum(N=N, A=A)

    def r_files(self, method: str) -> tuple[str, ...]:
        """The other methods are for this test already."""
        return ("analysis_wilcoxon_refined",) if method == "refined" else ()


class Wins(Planned):
    """The t test of the log win odds, in two parallel arms."""

    def ties(self, outcome: Outcome, delta: float) -> tuple[float, float]:
        """Those that make the paper's formula Noether's."""
        return efficiency(outcome, delta), 0.0

    def sampling(
        self, structure: Structure, m: Sequence[float], outcome: Outcome, delta: float
    ) -> Sampling:
        """From the placements' variances, with the small-sample test's degrees of freedom."""
        return Placements.of(structure, m, outcome, delta)

    def r_files(self, method: str) -> tuple[str, ...]:
        """They redefine the method's variance."""
        return "analysis_wins", f"analysis_wins_{method}"
