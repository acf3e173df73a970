"""Random designs in which some participants get the other arm's treatment."""

import itertools
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd

import rankss

from . import composites, structured
from .findings import Findings

DESIGNS, MOST_OUTCOMES, FEWEST_CLUSTERS = 60, 800, 8
KINDS = ("Individual", "Clusters", "With covariates", "With periods", "With looks", "A hierarchy")


def random_design(rng: np.random.Generator, kind: str) -> rankss.Design | None:
    """Up to 15% of controls, and 30% of the others, cross over."""
    inputs = structured.random_trial(rng)
    inputs["nonadherence"] = rng.choice([0, 0, 0.05, 0.15]), rng.uniform(0.05, 0.3)
    clustered = kind == "Clusters" or (kind != "Individual" and rng.random() < 0.5)
    if clustered:
        inputs |= structured.random_clusters(rng, [5, 10, 20])
    if kind == "With periods":
        layouts = rankss.Periods.baseline, rankss.Periods.crossover
        iac = rng.choice([0, 0.4] if clustered else [0.4, 0.6])
        inputs["periods"] = layouts[rng.integers(2)](cac=0.8 if clustered else 1, iac=iac)
    else:
        inputs["A"] = rng.choice([1, 1, 2, 0.5])
    if kind == "With covariates":
        inputs["covariates"] = rankss.Covariates(r2=rng.uniform(0.1, 0.45), count=2)
        inputs["test"] = rng.choice(["marginal", "conditional"])
    if kind == "With looks":
        inputs["looks"] = rankss.Looks(rng.integers(2, 4))
    if kind == "A hierarchy":
        inputs |= {"delta": None, "outcome": composites.random_hierarchy(rng)}
    design = structured.sized(inputs, MOST_OUTCOMES)
    return design if design and design.m >= FEWEST_CLUSTERS else None


def measure(case: tuple[int, int]) -> dict[str, Any]:
    """One random design's refined power, beside the simulated one."""
    rng, kind = np.random.default_rng(case), KINDS[case[1] % len(KINDS)]
    design = next(filter(None, (random_design(rng, kind) for _ in itertools.count())))
    return {"kind": kind, **composites.compared(design, rng)}


def run(seed: int, pool: Executor) -> Findings:
    """Each kind equally often."""
    results = pd.DataFrame(pool.map(measure, [(seed, i) for i in range(DESIGNS)]))
    miss = structured.misses(results)
    claims = {
        "with non-adherence, the refined power is within 0.8 points on average": miss.mean() <= 0.8,
        "with non-adherence, each miss over 2.5 has the note": results["noted"][miss > 2.5].all(),
    }
    return Findings({"adherence_power": composites.power_table(results, "planned")}, claims)
