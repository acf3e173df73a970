"""Random trials with periods, in which most participants have the same outcome."""

import functools
import itertools
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd

import rankss

from . import structured
from .findings import Findings

DESIGNS, MOST_MEASUREMENTS, N_SIM = 120, 10_000, 5000


def random_design(rng: np.random.Generator) -> rankss.Design | None:
    """Between 1% and 20% of controls have an event, which may be graded."""
    risk = rng.choice([0.01, 0.02, 0.05, 0.1, 0.2])
    outcomes = rankss.Binary(p0=risk), rankss.Ordinal(pi0=[1 - risk, risk / 2, risk / 2])
    wedge = functools.partial(rankss.Periods.stepped_wedge, rng.integers(3, 9))
    layout = (wedge, wedge, rankss.Periods.crossover, rankss.Periods.baseline)[rng.integers(4)]
    inputs = {
        "delta": rng.choice([-1, 1]) * rng.uniform(0.45, 1.25),
        "outcome": outcomes[rng.integers(2)],
        "power": rng.uniform(0.8, 0.9),
        "k": rng.choice([3, 10, 20, 50]),
        "gamma": rng.choice([0.01, 0.02, 0.05, 0.1]),
        "periods": layout(cac=rng.choice([0.5, 0.8, 1]), iac=rng.choice([0, 0, 0.3, 0.6])),
    }
    return structured.sized(inputs, MOST_MEASUREMENTS)


def measure(case: tuple[int, int]) -> dict[str, Any]:
    """One random design's refined power, beside the simulated one."""
    rng = np.random.default_rng(case)
    design = next(filter(None, (random_design(rng) for _ in itertools.count())))
    return structured.by_note(design, N_SIM, rng)


def run(seed: int, pool: Executor) -> Findings:
    """The formula often misses here, so what matters is whether the design says so."""
    results = pd.DataFrame(pool.map(measure, [(seed, i) for i in range(DESIGNS)]))
    miss, noted = structured.misses(results), results["noted"]
    claims = {
        "with rare events and no note, the mean error is under 1 point": miss[~noted].mean() < 1,
        "with rare events, nine in ten misses over 3 have the note": noted[miss > 3].mean() >= 0.9,
        "with rare events, each level over 7% has the note": noted[results["level"] > 0.07].all(),
    }
    return Findings({"rare_events": structured.table_by_note(results)}, claims)
