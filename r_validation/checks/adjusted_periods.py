"""Covariates with periods, and open cohorts: the analysis, and the scripts of their designs."""

import dataclasses
from collections.abc import Iterator

import numpy as np

import rankss
from rankss import Binary, Covariates, Design, Periods

from ..check import Case, Check, seeded
from . import added_scripts, marginal
from .added_scripts import METHODS, SCORE, four_questions

SECTION, ORDER = "Covariates with periods, and open cohorts", 95


def trial(rng: np.random.Generator) -> Case:
    """An open cohort with missed visits, or people who were randomized, with four covariates."""
    layout = np.array(marginal.LAYOUTS[rng.integers(3)])
    m, k, retention = (12, 8, rng.choice([0, 0.6, 1])) if rng.random() < 0.7 else (48, 1, 1)
    cluster, _, period = np.indices((m, k, layout.shape[1])).reshape(3, -1)
    participant = np.cumsum((period == 0) | (rng.random(period.size) >= retention)) - 1
    arm, (site, chance) = layout[cluster % len(layout), period], rng.normal(size=(2, m))[:, cluster]
    age, stage, lasting = rng.normal(size=(3, period.size))[:, participant]
    nearly_shared = rng.normal(size=m)[cluster] + 0.1 * rng.normal(size=period.size)[participant]
    x = np.stack([age + site, np.exp(stage), site, nearly_shared])
    latent = 0.6 * arm + 0.2 * period + [1, -0.3, 0.4, 0.2] @ x + 0.4 * chance + lasting
    latent += rng.logistic(size=arm.size)
    kept = rng.random(arm.size) < 0.85
    columns = {"arm": arm, "cluster": cluster, "period": period, "participant": participant}
    case = {name: column[kept].tolist() for name, column in columns.items()}
    case |= {"y": marginal.observed(rng, latent[kept]), "covariates": x[:, kept].ravel().tolist()}
    case |= {
        "gamma": rng.uniform(0, 0.3) * (k > 1),
        "cac": rng.uniform(),
        "iac": rng.uniform(0, 0.7),
    }
    return case | {"decay": int(rng.integers(2)), "iac_decay": int(rng.integers(2))}


def adjusted_periods() -> Iterator[Design]:
    """Each kind of trial, with both methods, and with a cost and with looks."""
    both = Covariates(r2=0.25, count=3, cluster_r2=0.3, cluster_count=2)
    own = Covariates(r2=0.3, count=2)
    fading = {"cac": 0.8, "iac": 0.6, "decay": True, "iac_decay": True}
    wedge = Periods.stepped_wedge(3, transition=1, **fading, retention=0.73)
    for method in METHODS:
        inputs = {"outcome": SCORE, "method": method}
        clusters = {"gamma": 0.05, "attrition": 0.2, **inputs}
        yield from four_questions(8, 30, periods=wedge, covariates=both, **clusters)
        yield from four_questions(
            1, 90, periods=Periods.baseline(iac=0.5), covariates=own, **inputs
        )
        yield rankss.sample_size(delta=0.8, periods=Periods.crossover(), covariates=own, **inputs)
        listed = {"delta": 0.8, "sizes": [5, 20, 9], "gamma": 0.05, "m": 14, "method": method}
        yield rankss.power(**listed, periods=wedge)
        yield rankss.power(**listed, periods=wedge, covariates=both)
        yield rankss.power(**listed, periods=Periods.baseline(cac=0.7), covariates=both)
        gap = Periods([[0, None, 1], [0, None, 0]], cac=0.7, iac=0.4, retention=0.8)
        yield rankss.power(
            **listed, periods=gap, covariates=dataclasses.replace(own, conditional=True)
        )
        clusters = {"k": 10, "gamma": 0.05, "periods": wedge, "covariates": own, "method": method}
        yield rankss.sample_size(outcome=Binary(p0=0.3, p1=0.5), **clusters)
        yield rankss.sample_size(delta=0.5, looks=rankss.Looks(2), **clusters)
    design = rankss.sample_size(delta=0.8, k=10, gamma=0.05, periods=wedge, covariates=own)
    yield rankss.cheapest(design, per_cluster=1000, per_participant=50)


CHECKS: list[Check] = [
    dataclasses.replace(
        marginal.OVER_PERIODS,
        name="marginal over periods with covariates",
        requirement="fit_marginal's estimate, SE and degrees of freedom, adjusted over periods",
        equation="Slopes within cells, then least squares of the whitened means; CR2 variance",
        cases=seeded(24, trial),
    ),
    added_scripts.script_check(
        adjusted_periods,
        "a trial with covariates and periods, or an open cohort",
        "Generalised least squares on what the covariates leave of cluster-period means",
    ),
]
