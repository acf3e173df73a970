"""The tests that a trial may plan."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

TestName: TypeAlias = Literal[
    "po", "po_probit", "po_small_sample", "wilcoxon", "marginal", "conditional"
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
    )
}
