"""Interim looks in random designs, their level at its worst, and blinded reviews."""

import itertools
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import rankss
from rankss import Looks, bounds
from rankss._analysis.batch import Batch
from rankss._simulation.generate import scenario_of
from rankss._simulation.parts import analysis

from . import structured
from .findings import Findings

DESIGNS, N_SIM, MOST_OUTCOMES = 30, 6000, 600
KINDS = ("Individual", "Whole clusters are added", "Clusters fill up")
SCORE = rankss.Ordinal(pi0=[0.3, 0.25, 0.2, 0.15, 0.1])
EFFICACY = {"O'Brien and Fleming": bounds.obrien_fleming(), "Pocock": bounds.pocock()}
LEVEL_SIM, PLANNED_GAMMA, TRUE_GAMMAS = 20_000, 0.2, (0.0, 0.2, 0.4)
REVIEWS, RUNS, REVIEW_AT = 10_000, 20, 14
REVIEWED: dict[str, dict[str, Any]] = {
    "Continuous, rank ICC 0.09, clusters of 20": {"odds_ratio": 2, "gamma": 0.09, "k": 20},
    "Five categories, rank ICC 0.15, clusters of 10": {
        "odds_ratio": 2,
        "outcome": SCORE,
        "gamma": 0.15,
        "k": 10,
    },
}


def random_design(rng: np.random.Generator, kind: str) -> rankss.Design | None:
    """Two to four looks, with any kind of rule."""
    efficacy = [*EFFICACY.values(), bounds.haybittle_peto(), bounds.posterior()]
    futility = [None, bounds.obrien_fleming(), bounds.conditional_power(0.2), bounds.z(0)]
    inputs = structured.random_trial(rng)
    inputs["looks"] = Looks(
        rng.integers(2, 5),
        efficacy=efficacy[rng.integers(4)],
        futility=futility[rng.integers(4)],
        accrual="participants" if kind == KINDS[2] else "clusters",
    )
    if kind != KINDS[0]:
        inputs |= structured.random_clusters(rng, [10, 20])
    elif rng.random() < 0.3:
        inputs["covariates"] = rankss.Covariates(r2=0.2, count=2)
    return structured.sized(inputs, MOST_OUTCOMES)


def measure(case: tuple[int, int]) -> dict[str, Any]:
    """One random design's refined power and expected size, beside the simulated ones."""
    rng, kind = np.random.default_rng(case), KINDS[case[1] % len(KINDS)]
    design = next(filter(None, (random_design(rng, kind) for _ in itertools.count())))
    result = rankss.simulate(design, n_sim=N_SIM, rng=rng, progress=False)
    size = design.expected_n / result.expected_n - 1
    return structured.beside(design, result, kind) | {"size": size}


def level(case: tuple[int, str, str, float]) -> float:
    """The one-sided level, from 3 clusters an arm at the first of three looks."""
    seed, accrual, rule, gamma = case
    looks = Looks(3, efficacy=EFFICACY[rule], accrual=accrual)
    size = {"m": 18, "k": 8} if accrual == "clusters" else {"m": 6, "k": 24}
    design = rankss.power(
        delta=1, **size, gamma=PLANNED_GAMMA, alpha=0.025, sides=1, method="refined", looks=looks
    )
    truth = replace(design, gamma=gamma)  # which keeps the planned bounds
    return rankss.simulate(truth, n_sim=LEVEL_SIM, rng=seed, progress=False).type_i_error


def planned(setting: str) -> rankss.Design:
    """On a third of the true rank ICC."""
    truth = REVIEWED[setting]
    return rankss.sample_size(**truth | {"gamma": truth["gamma"] / 3}, method="refined")


def reviewed(case: tuple[int, str, bool]) -> tuple[float, float]:
    """The mean number of clusters after a review, and the share of trials that then reject.

    A review takes far longer than an analysis. So the trials are sorted by how much their first
    clusters differ, and each run of neighbours takes the size that its middle trial's review gives.
    """
    seed, setting, null = case
    design, k = planned(setting), REVIEWED[setting]["k"]
    most = 5 * design.m0
    largest = scenario_of(rankss.power(**REVIEWED[setting], m=2 * most), "logistic", None)
    generator = replace(largest, null=null).generator
    y, _ = generator.draw(np.random.default_rng([seed, null]), REVIEWS)
    arm, cluster = generator.rows.labels["arm"], generator.rows.labels["cluster"]
    early = cluster % most < REVIEW_AT // 2
    ranks = stats.rankdata(y[:, early], axis=1).reshape(REVIEWS, REVIEW_AT, k)
    spread = ranks.mean(axis=2).var(axis=1) / ranks.var(axis=(1, 2))
    sizes, rejected = [], 0
    for run in np.array_split(np.argsort(spread), RUNS):
        blind = pd.DataFrame({"y": y[run[run.size // 2], early], "cluster": cluster[early]})
        data = rankss.read_data(blind, y="y", cluster="cluster")
        sizes.append(rankss.review(design, data, max_n=2 * most * k).m)
        rows = cluster % most < sizes[-1] // 2
        renumbered = np.unique(cluster[rows], return_inverse=True)[1]
        batch = Batch.rank(np.ascontiguousarray(y[run][:, rows]), arm[rows], renumbered)
        t, df = analysis.of_ranks("po_small_sample", 0, batch)
        rejected += np.sum(stats.t.sf(np.abs(t) if null else t, df) < 0.025)
    return float(np.mean(sizes)), rejected / REVIEWS


def review_table(seed: int, pool: Executor) -> pd.DataFrame:
    """Before the review, and after."""
    found = pool.map(reviewed, itertools.product([seed], REVIEWED, (False, True)))
    rows = []
    for setting, (m, power), (_, error) in zip(REVIEWED, found, found, strict=True):
        before = rankss.power(**REVIEWED[setting], m=planned(setting).m, method="refined")
        rows.append(
            {
                "Truth": setting,
                "Clusters planned": before.m,
                "Power as planned, %": round(100 * before.power, 1),
                "Clusters after review, on average": round(m),
                "Power after review, %": round(100 * power, 1),
                "Type I error, %": round(100 * error, 1),
            }
        )
    return pd.DataFrame(rows)


def run(seed: int, pool: Executor) -> Findings:
    """All three parts."""
    results = pd.DataFrame(pool.map(measure, [(seed, i) for i in range(DESIGNS)]))
    power = structured.power_table(results)
    power = power.rename(columns={power.columns[-1]: "Type I error, %"})
    errors = [part["size"] for _, part in results.groupby("kind")] + [results["size"]]
    power["Largest error of the expected size, %"] = [f"{100 * x.abs().max():.1f}" for x in errors]

    plans = list(itertools.product(("clusters", "participants"), EFFICACY))
    cases = [(seed, *plan, gamma) for plan in plans for gamma in TRUE_GAMMAS]
    rates = 100 * np.reshape(list(pool.map(level, cases)), (len(plans), -1))
    levels = pd.DataFrame(plans, columns=["Accrual", "Bounds"])
    levels[[f"True rank ICC {gamma:g}" for gamma in TRUE_GAMMAS]] = rates.round(2)

    reviews = review_table(seed, pool)
    miss = structured.misses(results)
    claims = {
        "with looks, the refined power is within 0.7 points on average": miss.mean() <= 0.7,
        "with looks, each miss over 2.5 points has the note": results["noted"][miss > 2.5].all(),
        ("from 3 clusters an arm at the first look, the one-sided level is under 3%"): rates.max()
        < 3,
        "reviewed trials have 77% to 86% power": reviews["Power after review, %"]
        .between(77, 86)
        .all(),
        "reviewed trials have a level under 5.7%": reviews["Type I error, %"].max() < 5.7,
    }
    return Findings({"looks_power": power, "looks_level": levels, "review": reviews}, claims)
