"""Several arms and lost clusters in random designs, and the familywise level at its worst."""

import itertools
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd

import rankss
from rankss import Arms, Looks, Periods, bounds
from rankss._simulation import trials
from rankss._simulation.generate import scenario_of

from . import structured
from .findings import Findings

DESIGNS, N_SIM, LEVEL_SIM, MOST_OUTCOMES = 48, 6000, 20_000, 900
KINDS = ("Several arms", "Several arms, with looks", "Lost clusters", "Lost clusters, with periods")
LAYOUTS = [Periods.crossover(cac=0.8), Periods.baseline(cac=0.8), Periods.stepped_wedge(4, cac=0.8)]
SCORE = rankss.Ordinal(pi0=[0.3, 0.4, 0.3])
WORST: dict[str, dict[str, Any]] = {
    "Continuous": {},
    "Three categories": {"outcome": SCORE},
    "Unequal clusters (cv 0.6)": {"cv": 0.6},
    "Two looks, as clusters fill up": {"looks": Looks(2, accrual="participants")},
    "Two looks, as clusters are added": {"looks": Looks(2)},
}


def random_design(rng: np.random.Generator, kind: str) -> rankss.Design | None:
    """One of this kind, if what was drawn can be had."""
    inputs = structured.random_trial(rng)
    if kind in KINDS[2:] or rng.random() < 0.5:
        inputs |= structured.random_clusters(rng, [5, 10, 20])
    if kind in KINDS[2:]:
        inputs["cluster_attrition"] = rng.choice([0.05, 0.1, 0.2])
    if kind == KINDS[3]:
        inputs["periods"] = LAYOUTS[rng.integers(len(LAYOUTS))]
    elif rng.random() < 0.25:
        inputs["covariates"] = rankss.Covariates(r2=0.2, count=2)
    if kind in KINDS[:2]:
        inputs["A"] = rng.choice([1, 1.5])
        inputs["arms"] = Arms(
            rng.integers(2, 5),
            correction=rng.choice(["dunnett", "dunnett", "bonferroni"]),
            goal=rng.choice(["each", "any", "all"]),
            others=np.exp(0.8 * inputs["delta"]) if rng.random() < 0.3 else None,
        )
    if kind == KINDS[1]:
        futility = [None, bounds.obrien_fleming(), bounds.z(0)][rng.integers(3)]
        inputs["looks"] = Looks(rng.integers(2, 4), futility=futility)
    return structured.sized(inputs, MOST_OUTCOMES)


def measure(case: tuple[int, int]) -> dict[str, Any]:
    """One random design's refined power, beside the simulated one."""
    rng, kind = np.random.default_rng(case), KINDS[case[1] % len(KINDS)]
    design = next(filter(None, (random_design(rng, kind) for _ in itertools.count())))
    result = rankss.simulate(design, n_sim=N_SIM, rng=rng, progress=False)
    return structured.beside(design, result, kind)


def levels(case: tuple[int, str]) -> tuple[float, float]:
    """The chance of any false claim in three arms of 4 clusters, if none works and if one does."""
    seed, setting = case
    design = rankss.power(
        delta=1, m=16, k=16, gamma=0.07, method="refined", arms=Arms(3, others=1), **WORST[setting]
    )
    none = rankss.simulate(design, n_sim=LEVEL_SIM, rng=seed, progress=False).type_i_error
    scenario, rng, false = scenario_of(design, "logistic", None), np.random.default_rng(seed), 0
    for _ in range(LEVEL_SIM // 200):
        _, z, bound = trials.stops(scenario, rng, 200)
        false += np.sum((np.abs(z) >= bound)[1:].any(axis=0))
    return none, false / LEVEL_SIM


def run(seed: int, pool: Executor) -> Findings:
    """Both parts."""
    results = pd.DataFrame(pool.map(measure, [(seed, i) for i in range(DESIGNS)]))
    power = structured.power_table(results)
    power = power.rename(columns={power.columns[-1]: "Familywise type I error, %"})
    rates = 100 * np.array(list(pool.map(levels, itertools.product([seed], WORST))))
    worst = pd.DataFrame({"Trial": list(WORST)})
    worst[["No arm works, %", "One arm works, %"]] = rates.round(1)
    miss = structured.misses(results)
    claims = {
        f"{kind}: the refined power is within 0.8 points on average": mean <= 0.8
        for kind, mean in miss.groupby(results["kind"]).mean().items()
    }
    claims["with arms, each miss over 2.5 points has the note"] = results["noted"][miss > 2.5].all()
    claims["from 4 clusters an arm, the familywise level is under 6%"] = rates.max() < 6
    return Findings({"arms_power": power, "arms_level": worst}, claims)
