"""Baseline covariates, which take their share of the variance and cost some freedom."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..._input import checks as check
from ..._model import latent
from ..._outcomes import Outcome
from ..covariates import Covariates
from .adjustment_slopes import Slopes
from .part import Input, Keywords, Part
from .sampling import Sampling
from .units import Pair, Units


@dataclass(frozen=True, kw_only=True)
class Adjustment(Part):
    """Without covariates, it changes nothing. It is given the units before adjustment."""

    covariates: Covariates | None

    @classmethod
    def read(cls, keywords: Keywords) -> Self:
        """Check that any covariates are of their type."""
        covariates = keywords["covariates"]
        if covariates is not None and not isinstance(covariates, Covariates):
            rule = "Covariates(r2=...), or Covariates.from_data(y, columns) for a pilot"
            raise TypeError(check.must_be("covariates", rule, covariates))
        return cls(covariates=covariates)

    @property
    def conditional(self) -> bool:
        """Whether the user's odds ratios are those of the model that holds the covariates."""
        return bool(self.covariates and self.covariates.conditional)

    @property
    def shares(self) -> Pair:
        """The shares of the variance explained within clusters, and between them."""
        return (self.covariates.r2, self.covariates.cluster_r2) if self.covariates else (0.0, 0.0)

    @property
    def counts(self) -> tuple[int, int]:
        """The terms of participants, and of clusters."""
        return (self.covariates.count, self.covariates.cluster_count) if self.covariates else (0, 0)

    @property
    def smallest_k(self) -> int:
        """With one member, a cluster has no variance within it for `r2` to explain."""
        return 2 if self.covariates else 1

    def terms(self, units: Units) -> int:
        """q, the terms at the level that is randomized."""
        return self.counts[units.clustered]

    def fewest(self, units: Units, groups: int = 2) -> int:
        """The fewest in a group. Chance imbalance has a finite mean only with q + 4 units."""
        return math.ceil((self.terms(units) + 4) / groups) if self.covariates else 1

    def explained(self, units: Units) -> Pair:
        """The share of each arm's whole variance that the covariates explain."""
        r2, cluster_r2 = self.shares
        gammas = units.gamma if units.clustered else (0.0, 0.0)
        control, experiment = (r2 * (1 - gamma) + cluster_r2 * gamma for gamma in gammas)
        return control, experiment

    def residual(self, units: Units) -> Units:
        """The variance and the correlation of what the covariates leave."""
        if self.covariates is None:
            return units
        (e0, e1), (g0, g1), left = self.explained(units), units.gamma, 1 - self.shares[1]
        return units._replace(
            variance=(1 - e0, 1 - e1),
            gamma=(g0 * left / (1 - e0), g1 * left / (1 - e1)),
            shares=self.shares,
        )

    def gain(self, units: Units) -> Pair:
        """What the covariates take off each arm's design effect."""
        r2, cluster_r2 = self.shares
        gammas = units.gamma if units.clustered else (0.0, 0.0)
        control, experiment = (r2 * (1 - g) + cluster_r2 * g * units.fellows for g in gammas)
        return control, experiment

    def misfit(self, units: Units, m: Sequence[float]) -> Pair:
        """What one slope for both arms adds to each arm's design effect, if their gammas differ.

        The same shares of different variances mean different slopes.
        """
        if self.covariates is None or not units.clustered or len(set(units.gamma)) == 1:
            return 0.0, 0.0
        gamma = np.array(units.gamma)
        sds = np.sqrt([1 - gamma, gamma])
        within, between = (sds - np.average(sds, axis=1, weights=m, keepdims=True)) ** 2
        r2, cluster_r2 = self.shares
        control, experiment = (r2 * within + cluster_r2 * between * units.fellows).tolist()
        return control, experiment

    def estimated(self, sampling: Sampling, units: Units, total: float) -> Sampling:
        """What it costs to estimate the terms, from this many randomized units."""
        if self.covariates is None:
            return sampling
        left, imbalance, freedom = self.residual(units), 1.0, 1.0
        if q := self.terms(units):
            slopes = Slopes(q, total, left)
            imbalance, freedom = slopes.imbalance, slopes.freedom(sampling.test_df)
        if units.clustered:  # the participants' terms, whose slopes rest on all the outcomes
            D = 1 + sum(left.gamma) / 2 * (units.fellows - 1)
            imbalance *= 1 + self.counts[0] / (total * units.k * units.kept * D)
        return replace(
            sampling,
            imbalance=imbalance,
            test_df=sampling.test_df * freedom,
            df=sampling.df * freedom,
        )

    def normal_limit(self, units: Units, outcome: Outcome, delta: float) -> float | None:
        """The most that a normal covariate can explain with these ties, if they explain more."""
        if self.covariates is None:
            return None
        passed = [
            most
            for explained, pi in zip(self.explained(units), outcome._cells(delta), strict=True)
            if pi.max() < 1 - 1e-12 and explained >= (most := latent.normal_share(pi))
        ]
        return min(passed, default=None)

    def r_inputs(self) -> Iterator[Input]:
        """The shares and the terms."""
        for name in ("r2", "count", "cluster_r2", "cluster_count") if self.covariates else ():
            yield Input(name, getattr(self.covariates, name))

    def r_files(self, method: str) -> tuple[str, ...]:
        """They redefine two of the layout's functions."""
        if self.covariates is None:
            return ()
        return ("adjustment", "adjustment_refined") if method == "refined" else ("adjustment",)
