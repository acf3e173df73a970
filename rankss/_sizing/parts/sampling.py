"""What the methods need to know of an estimate's variance."""

import abc
from dataclasses import dataclass
from typing import NamedTuple, Self

from ..._outcomes import Outcome


class Equivalent(NamedTuple):
    """The trial as the paper's formula sees it."""

    N: float
    """The outcomes analysed."""
    A: float
    """The control outcomes for each experiment one."""
    D: float
    """The design effect."""


@dataclass(frozen=True, kw_only=True)
class Sampling(abc.ABC):
    """How the estimate, and its estimated variance, vary from trial to trial."""

    test_df: float
    """The degrees of freedom that the test uses, which are infinite for a z test."""
    df: float
    """Those that its estimated variance really has."""
    bias: float
    """The estimated variance's expectation over the true variance."""
    uncorrected_bias: float = 1.0
    """The same for the plain sandwich, where a test may use that."""
    rank_noise: float = 0.0
    """What ranking within periods adds to the variance, as a share of it."""
    cluster_noise: float = 0.0
    """The order of what ranking among few clusters adds. The variance does not allow for it."""
    imbalance: float = 1.0
    """What chance imbalance in any covariates multiplies the variance by."""

    def variance(self, outcome: Outcome, delta: float, held: float | None) -> float:
        """That of the estimate: under the alternative, or the closest model with delta `held`."""
        return self.imbalance * self._variance(outcome, delta, held)

    @abc.abstractmethod
    def _variance(self, outcome: Outcome, delta: float, held: float | None) -> float: ...

    def balanced(self) -> Self:
        """The same with arms of equal weight, where a trial has arms."""
        return self
