"""Two arms, measured once."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._analysis import marginal_batch
from ..._analysis.batch import DROPPED
from ..._analysis.marginal_batch import MarginalEstimates
from ..._analysis.pseudo_outcomes import RowOutcomes
from ..._base.types import Floats
from ..._input import limits
from ..._sizing import cluster_sizes
from .. import compiled
from . import adjustment
from .layout import TOLERANCE, Rows, check_limit


class ParallelRows(Rows):
    """A participant's normal score is their cluster's part, plus their own."""

    @property
    def cv(self) -> float:
        """In the arm where it is least."""
        return min(cluster_sizes.mean_and_cv(sizes)[1] for sizes in self.sizes)

    @cached_property
    def labels(self) -> dict[str, NDArray[Any]]:
        """In an individual trial, each participant is their own cluster."""
        return {
            "arm": np.repeat([0, 1], [sizes.sum() for sizes in self.sizes]),
            "cluster": np.repeat(np.arange(sum(self.m)), np.concatenate(self.sizes)),
        }

    def check_size(self) -> None:
        """The limit is on participants."""
        check_limit(self.count, "participants", limits.DRAWN_OUTCOMES)

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """Arm by arm or, with covariates, both at once. That order fixes what a seed gives."""
        within, between = self._levels
        if within.terms or between.terms:
            z, x = self._scores(rng, count, [0, 1], shared=self.structure.clustered)
            scores = np.split(z, [self.sizes[0].sum()], axis=1)
        else:
            scores = [self._scores(rng, count, [g], shared=self.arms[g].rho > 0)[0] for g in (0, 1)]
            x = np.empty((count, 0, self.count))
        return np.hstack([arm.observe(z) for arm, z in zip(self.arms, scores, strict=True)]), x

    def marginal(self, y: Floats, x: Floats, pseudo: RowOutcomes) -> MarginalEstimates:
        """On the arm and the covariates."""
        if compiled.ready() and self.structure.clustered:
            clusters = np.concatenate(self.sizes), np.repeat([0, 1], self.m)
            if fit := compiled.last_coefficient(x, pseudo.w, y < DROPPED, *clusters):
                return marginal_batch.estimates(fit, pseudo, self.count, TOLERANCE)
        return marginal_batch.with_covariates(
            y, self.labels["arm"], self.randomized, x, tolerance=TOLERANCE, pseudo=pseudo
        )

    def _scores(
        self, rng: np.random.Generator, count: int, arms: list[int], *, shared: bool
    ) -> tuple[Floats, Floats]:
        """The normal scores and the covariates of these arms' participants."""
        within, between = self._levels
        sizes = np.concatenate([self.sizes[g] for g in arms])
        arm = np.repeat(arms, [self.m[g] for g in arms])
        z, x = within.draw(rng, count, np.repeat(arm, sizes))
        if shared:
            effects, site = between.draw(rng, count, arm)
            z += np.repeat(effects, sizes, axis=1)
            if between.terms:
                x = np.concatenate([x, np.repeat(site, sizes, axis=2)], axis=1)
        return z, x

    @cached_property
    def _levels(self) -> tuple[adjustment.Level, adjustment.Level]:
        return adjustment.levels(self.structure, self.arms)
