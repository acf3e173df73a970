"""The variances of two z tests in an individual trial, on the marginal log odds ratio's scale."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..._model import odds
from ..._outcomes import Outcome
from ...formulas import _c
from .. import conditional
from .sampling import Sampling


@dataclass(frozen=True, kw_only=True)
class Individual(Sampling):
    """A z test of `N` outcomes, allocated `A` to 1."""

    N: float
    A: float
    test_df: float = math.inf
    df: float = math.inf
    bias: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Stratified(Individual):
    """The Wald test of a model with covariates that explain this share."""

    explained: float

    def _variance(self, outcome: Outcome, delta: float, held: float | None) -> float:
        model = conditional.model(outcome, delta, self.explained)
        at = model.delta if held is None else held * model.stretch
        return model.variance(self.A, at) / (self.N * model.stretch**2)

    def balanced(self) -> Self:
        """The same with equal arms."""
        return replace(self, A=1.0)


@dataclass(frozen=True, kw_only=True)
class RankSum(Individual):
    """The Wilcoxon test, whose own variance is that of the pooled ranks at any estimate."""

    def _variance(self, outcome: Outcome, delta: float, held: float | None) -> float:
        delta = conditional.away_from_zero(delta)
        arms, shares = np.array(outcome._cells(delta)), np.array([self.A, 1]) / (self.A + 1)
        if held is None:
            others = np.array([odds.mid_distribution(pi) for pi in arms[::-1]])
            others -= np.sum(arms * others, axis=1, keepdims=True)
            spread = np.sum(arms * others**2, axis=1)
        else:
            spread = _c(shares @ arms) / 12
        slope = (odds.theta(*arms) - 0.5) / delta
        return float(np.sum(spread / shares) / (self.N * slope**2))
