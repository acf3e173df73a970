"""Two arms with baseline covariates.

The covariates are independent standard normals. The first at each level carries all of the signal.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._analysis import conditional, marginal_batch
from ..._base.types import Floats, Ints
from ..._input import limits
from ..._model.latent import normal_share
from ..._sizing.structures.adjusted import Adjusted
from .generator import TOLERANCE, Statistics, check_limit
from .parallel import ParallelTrials


class Loadings(NamedTuple):
    """One level's part of the normal score: by arm, the factors on its covariate and on noise."""

    signal: Floats
    noise: Floats


class AdjustedTrials(ParallelTrials):
    """The arms' own distributions are those of the unadjusted trial, so its tests apply too."""

    structure: Adjusted

    tests = ("marginal", "conditional", *ParallelTrials.tests)
    kind = "with covariates"

    @cached_property
    def tabular(self) -> bool:
        """Never, as each participant has their own covariates."""
        return False

    @cached_property
    def names(self) -> list[str]:
        """Those of the participants' covariates, and then of the clusters'."""
        covariates = self.structure.covariates
        own = [f"x{j + 1}" for j in range(covariates.count)]
        return own + [f"cluster_x{j + 1}" for j in range(covariates.cluster_count)]

    def check_size(self) -> None:
        """The covariates take memory too."""
        super().check_size()
        check_limit(
            self.participants * len(self.names), "covariate values", limits.DRAWN_VALUES.most
        )

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """Outcomes by (trial, participant), and covariates by (trial, term, participant)."""
        covariates, sizes = self.structure.covariates, np.concatenate(self.sizes)
        x, z = _level(rng, count, covariates.count, self._within, self.arm)
        if self.structure.clustered:
            arm = np.repeat([0, 1], self.m)
            site, shared = _level(rng, count, covariates.cluster_count, self._between, arm)
            if site.size:
                x = np.concatenate([x, np.repeat(site, sizes, axis=2)], axis=1)
            z += np.repeat(shared, sizes, axis=1)
        scores = np.split(z, [self.sizes[0].sum()], axis=1)
        y = np.hstack([arm.observe(part) for arm, part in zip(self.arms, scores, strict=True)])
        return self.thinned(rng, y), x

    def columns(self, rng: np.random.Generator) -> dict[str, NDArray[Any]]:
        """y, arm, cluster and the covariates."""
        (y,), (x,) = self.draw(rng, 1)
        covariates = dict(zip(self.names, x, strict=True))
        return {"y": y, "arm": self.arm, "cluster": self.cluster, **covariates}

    def statistics(self, rng: np.random.Generator, count: int, test: str) -> Statistics:
        """Every test sees the same trials for the same seed."""
        y, x = self.draw(rng, count)
        data = y, self.arm, self.randomized
        if test == "marginal":
            fits = marginal_batch.with_covariates(*data, x, tolerance=TOLERANCE)
            return Statistics(fits.statistic(self.trial.null), fits.df)
        if test == "conditional":
            models = conditional.estimate(*data, x.swapaxes(1, 2), tolerance=TOLERANCE)
            return Statistics(models.statistic(0), models.df)
        return self.unadjusted(self.rank(y), test)

    @cached_property
    def _within(self) -> Loadings:
        gamma = self.structure.gamma if self.structure.clustered else (0.0, 0.0)
        scores = [1 - arm.rho for arm in self.arms]
        return self._loadings("r2", self.structure.covariates.r2, np.subtract(1, gamma), scores)

    @cached_property
    def _between(self) -> Loadings:
        r2, scores = self.structure.covariates.cluster_r2, [arm.rho for arm in self.arms]
        return self._loadings("cluster_r2", r2, np.array(self.structure.gamma), scores)

    def _loadings(self, name: str, r2: float, ranks: Floats, scores: list[float]) -> Loadings:
        """For a level that holds, in each arm, these shares of the ranks' and scores' variance."""
        linear = [normal_share(arm.pi) if arm.pi.max() < 1 - 1e-12 else 1.0 for arm in self.arms]
        signal = r2 * ranks / linear
        if (beyond := signal > scores).any():
            most = r2 * np.min(np.array(scores)[beyond] / signal[beyond])
            raise ValueError(
                f"{name}={r2:g} cannot be simulated: with this outcome's ties and rank ICC, a "
                f"normal covariate can explain at most {np.floor(100 * most) / 100:g} at that "
                f"level. Lower {name}."
            )
        return Loadings(np.sqrt(signal), np.sqrt(scores - signal))


def _level(
    rng: np.random.Generator, count: int, terms: int, loadings: Loadings, arm: Ints
) -> tuple[Floats, Floats]:
    """The covariates of participants or of clusters, and their part of the normal score."""
    x = rng.standard_normal((count, terms, arm.size))
    z = loadings.noise[arm] * rng.standard_normal((count, arm.size))
    if terms:
        z += loadings.signal[arm] * x[:, 0]
    return x, z
