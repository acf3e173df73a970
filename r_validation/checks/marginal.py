"""The marginal analysis, on seeded trials of every outcome type."""

import dataclasses
from typing import Any

import numpy as np

import rankss

from ..check import Case, Check, program, seeded

SECTION, ORDER = "Analyses against R", 30

LAYOUTS = [
    [[0, 0], [0, 1]],
    [[0, 1], [1, 0]],
    [[0, 1, 1, 1], [0, 0, 1, 1], [0, 0, 0, 1]],
]


def observed(rng: np.random.Generator, latent: Any) -> list[float]:
    """A continuous, floored, ordinal or binary outcome."""
    kinds = [np.exp(latent), np.maximum(latent, 0), np.digitize(latent, [-1, 0, 1.5]), latent > 0.5]
    return kinds[rng.integers(4)].astype(float).tolist()


def adjusted_trial(rng: np.random.Generator) -> Case:
    """Individuals or unequal clusters, with a normal, a skewed and a cluster-level covariate."""
    sizes = np.ones(60, dtype=int) if rng.random() < 0.3 else rng.integers(1, 20, size=12)
    cluster = rng.permutation(np.repeat(np.arange(sizes.size), sizes))
    arm, (site, chance) = cluster % 2, rng.normal(size=(2, sizes.size))[:, cluster]
    x = np.stack([rng.normal(size=arm.size), rng.exponential(size=arm.size), site])
    latent = 0.6 * arm + [1, -0.5, 0.4] @ x + 0.4 * chance + rng.logistic(size=arm.size)
    columns = {"arm": arm, "cluster": cluster, "period": 0 * arm, "covariates": x.ravel()}
    return {"y": observed(rng, latent)} | {name: c.tolist() for name, c in columns.items()}


def period_trial(rng: np.random.Generator) -> Case:
    """A cohort under a trend, with missed visits and an unmeasured cell."""
    layout, m, k = np.array(LAYOUTS[rng.integers(3)]), 12, 8
    cluster, person, period = np.indices((m, k, layout.shape[1])).reshape(3, -1)
    arm, participant = layout[cluster % len(layout), period], cluster * k + person
    latent = 0.6 * arm + 0.2 * period + 0.4 * rng.normal(size=m)[cluster]
    latent += rng.normal(size=m * k)[participant] + rng.logistic(size=arm.size)
    kept = (rng.random(arm.size) < 0.7) & ((cluster != 2) | (period != 1))
    columns = {"arm": arm, "cluster": cluster, "period": period, "participant": participant}
    working = {"gamma": rng.uniform(0, 0.3), "cac": rng.uniform(), "iac": rng.choice([0, 0.5])}
    case = {"y": observed(rng, latent[kept]), "decay": int(rng.integers(2)), **working}
    case["iac_decay"] = int(rng.integers(2))
    return case | {name: column[kept].tolist() for name, column in columns.items()}


def fit(
    covariates: list[float] | None = None, decay: int = 0, iac_decay: int = 0, **case: Any
) -> list[float]:
    """The estimate, its standard error and the degrees of freedom."""
    x = None if covariates is None else np.reshape(covariates, (-1, len(case["y"]))).T
    result = rankss.fit_marginal(**case, covariates=x, decay=bool(decay), iac_decay=bool(iac_decay))
    return [result.delta, result.se, result.df]


WITH_COVARIATES = Check(
    name="marginal with covariates",
    requirement="fit_marginal's estimate, SE and degrees of freedom, with covariates",
    equation="Least squares of w = δ̂G + e on G and the covariates; CR2 variance",
    reference="clubSandwich on lm, with pseudo-outcomes worked out in R from ordinal::clm",
    independent=True,
    cases=seeded(16, adjusted_trial),
    ours=fit,
    theirs=program("marginal"),
    tolerance=1e-8,
    scale="absolute",
    reason="Both sides iterate to the odds ratio, and R takes a matrix root for each cluster.",
    frozen=0,
)
OVER_PERIODS = dataclasses.replace(
    WITH_COVARIATES,
    name="marginal over periods",
    requirement="fit_marginal's estimate, SE and degrees of freedom, in incomplete cohorts",
    equation="Least squares of the whitened cluster-period means of w; CR2 variance",
    cases=seeded(16, period_trial),
)
CHECKS = [WITH_COVARIATES, OVER_PERIODS]
