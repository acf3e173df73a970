"""Covariates with periods, and open cohorts: the refined power, and the test's level."""

import itertools
from collections.abc import Iterator
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

import rankss

from . import cohorts, structured
from .findings import Findings

EACH, MOST_MEASUREMENTS, OUTSIDE_TRIALS = 8, 1000, 4000


class Kind(NamedTuple):
    """What a kind of trial has."""

    adjusted: bool = True
    clustered: bool = True
    cluster_terms: bool = False
    cohort: bool = False
    open: bool = False


KINDS = {
    "Covariates, new people": Kind(),
    "Covariates, closed cohort": Kind(cohort=True),
    "Covariates of clusters too": Kind(cluster_terms=True),
    "Covariates, people randomized": Kind(clustered=False, cohort=True),
    "Covariates, open cohort": Kind(cohort=True, open=True),
    "No covariates, open cohort": Kind(adjusted=False, cohort=True, open=True),
}


def random_periods(rng: np.random.Generator, kind: Kind) -> rankss.Periods:
    """A usual layout, or two arms that are followed for two periods after a baseline."""
    correlations = {"cac": rng.choice([0.5, 0.8, 1]), "decay": rng.random() < 0.5}
    if kind.cohort:
        correlations |= {"iac": rng.uniform(0.3, 0.7), "iac_decay": rng.random() < 0.5}
    if kind.open:
        correlations["retention"] = rng.uniform(0.3, 0.9)
    layouts = [
        rankss.Periods.baseline(**correlations),
        rankss.Periods.crossover(rng.choice([2, 4]), **correlations),
        rankss.Periods([[0, 0, 0], [0, 1, 1]], **correlations),
        rankss.Periods.stepped_wedge(rng.integers(3, 7), rng.choice([0, 0, 1]), **correlations),
    ]
    return layouts[rng.choice(4, p=[0.2, 0.2, 0.2, 0.4])]


def random_designs(seed: int, kind: Kind) -> Iterator[rankss.Design]:
    """Trials of 8 clusters (or participants) or more, sized for 80% to 88% power."""
    rng = np.random.default_rng(seed)
    while True:
        inputs = structured.random_trial(rng) | {"periods": random_periods(rng, kind)}
        if kind.clustered:
            inputs |= structured.random_clusters(rng, [5, 10, 20])
        terms = {"r2": rng.uniform(0.1, 0.5), "count": rng.integers(1, 5)}
        if kind.cluster_terms:
            terms |= {"cluster_r2": rng.uniform(0.2, 0.6), "cluster_count": rng.integers(1, 3)}
        if kind.adjusted:
            inputs["covariates"] = rankss.Covariates(**terms)
        design = structured.sized(inputs, MOST_MEASUREMENTS)
        if design and design.m >= 8:
            yield design


def measure_power(case: tuple[str, rankss.Design], seed: int) -> dict[str, Any]:
    """One random design."""
    kind, design = case
    return {"kind": kind, **structured.measure(design, seed)}


COHORT, K, DELTA = cohorts.Cohort(retention=0.6, fades=True, m=8), 10, 1.0
WORKING = {"gamma": cohorts.GAMMA, "cac": cohorts.CAC, "iac": COHORT.iac}
OUTSIDE = {
    "Power, unadjusted": (DELTA, False),
    "Type I error, unadjusted": (0, False),
    "Type I error, with awkward covariates": (0, True),
}


def measure_outside(case: str, seed: int) -> float:
    """The rejection rate in trials that rankss did not draw, where people leave at random."""
    (delta, awkward), rng, rejected = OUTSIDE[case], np.random.default_rng(seed), 0
    for _ in range(OUTSIDE_TRIALS):
        data, covariates = cohorts.draw(rng, COHORT, k=K), None
        y = special.logit(special.ndtr(data.pop("y"))) + delta * data.arm
        if awkward:  # skewed, unlike between clusters, higher in newcomers, and acting in a curve
            site, joined = rng.exponential(size=COHORT.m), data.groupby("participant").period
            own = rng.exponential(size=data.participant.max() + 1)[data.participant]
            own = own + site[data.cluster] + 0.3 * joined.transform("min")
            covariates = {"own": own, "site": rng.exponential(size=COHORT.m)[data.cluster]}
            y += 3 * np.log(own)
        fit = rankss.fit_marginal(
            y, **data, covariates=covariates, **WORKING, decay=True, iac_decay=True
        )
        rejected += fit.pvalue < 0.05
    return rejected / OUTSIDE_TRIALS


def run(seed: int, pool: Executor) -> Findings:
    """Simulate random designs of each kind, and one whose trials are drawn without rankss."""
    designs = [
        (name, design)
        for i, (name, kind) in enumerate(KINDS.items())
        for design in itertools.islice(random_designs(seed + i, kind), EACH)
    ]
    results = pd.DataFrame(pool.map(measure_power, designs, itertools.count(seed)))

    power, *levels = rates = list(pool.map(measure_outside, OUTSIDE, itertools.count(seed)))
    correlations = {"cac": cohorts.CAC, "iac": COHORT.iac, "retention": COHORT.retention}
    wedge = rankss.Periods(cohorts.WEDGE, **correlations, decay=True, iac_decay=True)
    planned = rankss.power(
        delta=DELTA, m=COHORT.m, k=K, gamma=cohorts.GAMMA, periods=wedge, method="refined"
    )
    outside = pd.DataFrame(
        {"Rate": list(OUTSIDE), "Planned": [planned.power, 0.05, 0.05], "Simulated": rates}
    )
    outside[["Planned", "Simulated"]] = outside[["Planned", "Simulated"]].map("{:.1%}".format)

    claims = structured.claims(results, "covariates and open cohorts")
    claims["it is within 0.8 points"] = structured.misses(results).mean() <= 0.8
    claims["random turnover moves the power by under 2.5"] = abs(power - planned.power) < 0.025
    claims["the level holds with random turnover and awkward covariates"] = max(levels) < 0.06
    tables = {
        "adjusted_periods_power": structured.power_table(results),
        "adjusted_periods_outside": outside,
    }
    return Findings(tables, claims)
