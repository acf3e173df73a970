"""Trials with periods: the refined power, and the test's level when things are not as planned."""

import itertools
from collections.abc import Iterator
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import rankss
from rankss._analysis import inference, marginal_batch, working
from rankss._analysis.batch import DROPPED
from rankss._analysis.marginal_batch import Schedule, Working
from rankss._simulation.generate import scenario_of
from rankss._simulation.parts.layout import TOLERANCE

from . import structured
from .findings import Findings

DESIGNS, MOST_MEASUREMENTS = 48, 1200
ESTIMATED_TRIALS, BATCH = 4000, 200

LAYOUTS = {
    "Baseline": rankss.Periods.baseline(cac=0.8),
    "Crossover": rankss.Periods.crossover(cac=0.8),
    "Stepped wedge": rankss.Periods.stepped_wedge(4, cac=0.8, decay=True),
    "Stepped wedge, cohort": rankss.Periods.stepped_wedge(4, cac=0.8, iac=0.4),
}
CUTS = np.log([1, 3, 9])
"""On a logistic scale, these make categories of 50%, 25%, 15% and 10%."""


class Challenge(NamedTuple):
    """How a trial of 8 clusters of 12, with a rank ICC of 0.08, departs from its plan."""

    trend: float = 0
    """The rise in the log odds from the first period to the last."""
    unequal: bool = False
    """Whether each cell keeps its own share of its outcomes, from 15% to all."""
    weights: Working | None = None
    estimated: bool = False


CHALLENGES = {
    "None": Challenge(),
    "A trend that multiplies the odds by 7": Challenge(trend=2),
    "Unequal cells": Challenge(unequal=True),
    "Working correlations of 0": Challenge(weights=Working(0, 0, 0, decay=False)),
    "Working gamma of 0.4 and cac of 1": Challenge(weights=Working(0.4, 1, 0, decay=False)),
    "Estimated correlations, with that trend and unequal cells": Challenge(
        trend=2, unequal=True, estimated=True
    ),
}


def random_designs(seed: int) -> Iterator[tuple[str, rankss.Design]]:
    """Trials of 8 clusters (or participants) or more, sized for 80% to 88% power."""
    rng = np.random.default_rng(seed)
    while True:
        inputs, clustered = structured.random_trial(rng), rng.random() < 0.9
        if clustered:
            inputs |= structured.random_clusters(rng, [5, 10, 20])
        correlations = {
            "cac": rng.choice([0.5, 0.8, 1]),
            "iac": rng.uniform(0.2, 0.6) if not clustered or rng.random() < 0.4 else 0,
            "decay": rng.random() < 0.5,
        }
        layouts = {
            "Baseline": rankss.Periods.baseline(**correlations),
            "Crossover": rankss.Periods.crossover(rng.choice([2, 2, 4]), **correlations),
            "Stepped wedge": rankss.Periods.stepped_wedge(
                rng.integers(3, 7), transition=rng.choice([0, 0, 1]), **correlations
            ),
        }
        kind = str(rng.choice(list(layouts)))
        design = structured.sized(inputs | {"periods": layouts[kind]}, MOST_MEASUREMENTS)
        if design and design.m >= 8:
            yield kind, design


def measure_power(case: tuple[str, rankss.Design], seed: int) -> dict[str, Any]:
    """One random design."""
    kind, design = case
    return {"kind": kind, **structured.measure(design, seed)}


def rejections(y: np.ndarray, schedule: Schedule, weights: Working) -> int:
    """The trials in which the two-sided test rejects at 5%."""
    fits = marginal_batch.over_periods(y, schedule, weights, tolerance=TOLERANCE)
    return int(np.sum(inference.p_value(fits.statistic(0), fits.df, "two-sided") < 0.05))


def estimated_weights(y: np.ndarray, schedule: Schedule, decay: bool) -> Working:
    """What `fit_marginal` uses for one trial when it is given no correlation."""
    kept = y < DROPPED
    columns = schedule.arm, schedule.cluster, schedule.period, schedule.participant
    observed = Schedule(*(column[kept] for column in columns))
    return working.Given({}, decay).complete(y[kept], observed).working


def measure_level(case: tuple[str, str], seed: int) -> float:
    """The type I error for an ordinal outcome, under one challenge in one layout."""
    name, layout = case
    challenge, rng = CHALLENGES[name], np.random.default_rng(seed)
    design = rankss.power(delta=0, m=8, k=12, gamma=0.08, periods=LAYOUTS[layout])
    generator = scenario_of(design, "logistic", None).generator
    schedule = generator.rows.schedule
    rise = challenge.trend * (schedule.period / schedule.period.max() - 0.5)
    trials, rejected = ESTIMATED_TRIALS if challenge.estimated else structured.N_SIM, 0
    for _ in range(trials // BATCH):
        y = np.digitize(generator.draw(rng, BATCH)[0] + rise, CUTS).astype(float)
        if challenge.unequal:
            kept = rng.uniform(0.15, 1, (BATCH, *schedule.shape))
            y[rng.random(y.shape) > kept[:, schedule.cluster, schedule.period]] = DROPPED
        if challenge.estimated:
            for trial in y:
                weights = estimated_weights(trial, schedule, design.periods.decay)
                rejected += rejections(trial[None], schedule, weights)
        else:
            rejected += rejections(y, schedule, challenge.weights or generator.rows.working)
    return rejected / trials


def run(seed: int, pool: Executor) -> Findings:
    """Simulate random designs for the power, and a fixed set for the level."""
    designs = itertools.islice(random_designs(seed), DESIGNS)
    results = pd.DataFrame(pool.map(measure_power, designs, itertools.count(seed)))

    cases = list(itertools.product(CHALLENGES, LAYOUTS))
    levels = pd.DataFrame(cases, columns=["Departure from the plan", "layout"])
    levels["level"] = list(pool.map(measure_level, cases, itertools.count(seed)))
    level_table = levels.pivot_table("level", "Departure from the plan", "layout", sort=False)
    level_table = level_table.map("{:.1%}".format).add_suffix(": type I error").reset_index()
    tables = {
        "periods_power": structured.power_table(results),
        "periods_level": level_table,
        "periods_points": structured.points(results),
    }
    claims = structured.claims(results, "periods")
    claims["it stays so when a trial departs from its plan"] = levels["level"].max() < 0.06
    return Findings(tables, claims)
