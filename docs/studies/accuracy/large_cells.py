"""Random trials with periods, whose cells are so large that little but the clusters varies."""

import contextlib
import functools
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd

import rankss

from . import structured
from .findings import Findings

DESIGNS, N_SIM = 150, 10_000


def random_design(rng: np.random.Generator) -> rankss.Design:
    """At the effect that it has 80% power for."""
    risk = rng.choice([0.03, 0.05, 0.1, 0.2, 0.4])
    shares = [1 - risk, risk], [1 - risk, risk / 2, risk / 2], [0.2, 0.3, 0.3, 0.2]
    wedge = functools.partial(rankss.Periods.stepped_wedge, rng.integers(3, 8))
    layout = (wedge, wedge, rankss.Periods.crossover, rankss.Periods.baseline)[rng.integers(4)]
    periods = layout(cac=rng.choice([0.8, 0.9, 0.95, 0.98, 1]))
    return rankss.detectable_effect(
        outcome=rankss.Ordinal(pi0=shares[rng.integers(3)]),
        m=len(periods.sequences) * round(rng.uniform(14, 50) / len(periods.sequences)),
        k=rng.choice([100, 300, 1000]),
        gamma=rng.choice([0.01, 0.02, 0.05, 0.1]),
        periods=periods,
        method="refined",
    )


def measure(case: tuple[int, int]) -> dict[str, Any]:
    """One random design's refined power, beside the simulated one."""
    rng, design = np.random.default_rng(case), None
    while design is None:
        with contextlib.suppress(rankss.InfeasibleDesignError):
            design = random_design(rng)
    return structured.by_note(design, N_SIM, rng)


def run(seed: int, pool: Executor) -> Findings:
    """As with rare events, what matters is whether the design says that it may miss."""
    results = pd.DataFrame(pool.map(measure, [(seed, i) for i in range(DESIGNS)]))
    miss, noted = structured.misses(results), results["noted"]
    claims = {
        "with large cells and no note, the mean error is under 1 point": miss[~noted].mean() < 1,
        "with large cells, each miss over 3 points has the note": noted[miss > 3].all(),
    }
    return Findings({"large_cells": structured.table_by_note(results)}, claims)
