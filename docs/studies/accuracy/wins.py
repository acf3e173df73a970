"""Win statistics: the power against simulation, the test's level, and the intervals' coverage."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

import rankss

from .findings import Findings

DESIGNS, N_SIM = 90, 20_000
COVERED, TRIALS = 24, 2500
"""The cluster designs whose intervals are checked, one trial at a time, and the trials of each."""
SHAPES = [[1], [0.6, 1.4], [0.2, 0.6, 1, 2.2]]
"""Relative cluster sizes, with coefficients of variation of 0, 0.4 and 0.75."""
MEASURES = ("win_ratio", "win_odds", "net_benefit")


def random_outcome(rng: np.random.Generator) -> rankss.Hierarchy:
    """One to three events and a last tier. About a third of the tiers favour the control arm."""
    risks = rng.uniform(0.05, 0.4, rng.integers(1, 4))
    treated = special.expit(special.logit(risks) - rng.uniform(-0.5, 1, risks.size))
    events = {f"event {j + 1}": pair for j, pair in enumerate(zip(risks, treated, strict=True))}
    categories = rng.choice([0, 0, 2, 5])
    pi0 = rng.dirichlet(np.full(categories, 2.0)) if categories else None
    rest = rankss.Ordinal(pi0=pi0) if categories else rankss.Continuous()
    return rankss.Hierarchy(events, rest=rest, odds_ratio=math.exp(rng.uniform(-0.5, 1.8)))


def random_designs(seed: int, count: int) -> Iterator[dict[str, Any]]:
    """Keywords for `rankss.power`: trials that Noether's formula sizes for 70% to 90% power."""
    rng = np.random.default_rng(seed)
    while count:
        trial: dict[str, Any] = {"outcome": random_outcome(rng), "test": "wins"}
        if count % 2:
            sizes = np.round(rng.choice([5, 20, 40]) * np.array(SHAPES[rng.integers(3)]))
            trial |= {"sizes": sizes, "gamma": rng.choice([0.02, 0.07, 0.2])}
        A, target = rng.choice([1, 2, 0.5, 3, 1 / 3]), rng.uniform(0.7, 0.9)
        design = rankss.sample_size(**trial, A=A, power=target)
        if min(design.m0, design.m1) >= 3 and design.m >= 8 and design.n <= 1000:
            count -= 1
            yield trial | {"m": [design.m0, design.m1]}


def measure_power(case: tuple[int, dict[str, Any]]) -> dict[str, Any]:
    """Each formula's error, in points, against the simulated test."""
    seed, trial = case
    design = rankss.power(**trial, method="refined")
    simulated = rankss.simulate(design, n_sim=N_SIM, rng=seed, progress=False)
    stand_in = rankss.power(**trial | {"test": None}, method="refined")
    return {
        "kind": "Cluster" if design.k > 1 else "Individual",
        "refined": 100 * (design.power - simulated.power),
        "noether": 100 * (rankss.power(**trial).power - simulated.power),
        "po": 100 * (stand_in.power - simulated.power),
        "level": 100 * simulated.type_i_error,
        "noted": any("rankss.calibrate" in note for note in design.notes),
    }


def measure_coverage(case: tuple[int, dict[str, Any]]) -> dict[str, Any]:
    """The share of trials under the effect in which each interval holds the true value."""
    seed, trial = case
    design, rng = rankss.power(**trial, method="refined"), np.random.default_rng(seed)
    won, lost = (shares.sum() for shares in design.outcome._by_tier())
    truth = won / lost, (1 + won - lost) / (1 - won + lost), won - lost
    covered = np.zeros(3)
    for _ in range(TRIALS):
        rows = rankss.draw_trial(design, rng=rng)
        result = rankss.wins(rows["y"], rows["arm"], cluster=rows["cluster"])
        intervals = np.array([getattr(result, f"{name}_ci") for name in MEASURES])
        covered += (intervals[:, 0] <= truth) & (truth <= intervals[:, 1])
    return {"m": design.m, **dict(zip(MEASURES, 100 * covered / TRIALS, strict=True))}


def power_table(results: pd.DataFrame) -> pd.DataFrame:
    """The errors by kind of trial."""
    rows = []
    for kind, part in [*results.groupby("kind"), ("All", results)]:
        refined, noether, po = (part[name].abs() for name in ("refined", "noether", "po"))
        rows.append(
            {
                "Trials": kind,
                "Designs": len(part),
                "Mean error of the refined method": f"{refined.mean():.2f}",
                "Its largest error": f"{refined.max():.1f}",
                "Designs with the note": part["noted"].sum(),
                "Largest error where there is no note": f"{refined[~part['noted']].max():.1f}",
                "Mean error of Noether's formula": f"{noether.mean():.1f}",
                "Largest error of the proportional odds test's power": f"{po.max():.1f}",
                "Type I error (%)": f"{part['level'].min():.1f} to {part['level'].max():.1f}",
            }
        )
    return pd.DataFrame(rows)


def coverage_table(results: pd.DataFrame) -> pd.DataFrame:
    """The range of the coverage, by number of clusters."""
    bands = pd.cut(results["m"], [7, 15, 30, np.inf], labels=["8 to 15", "16 to 30", "Over 30"])
    groups = results.groupby(bands.rename("Clusters"), observed=True)
    ranges = groups[["win_ratio", "win_odds"]].agg(lambda x: f"{x.min():.1f} to {x.max():.1f}")
    ranges.columns = ["Win ratio (%)", "Win odds and net benefit (%)"]
    ranges.insert(0, "Designs", groups.size())
    return ranges.reset_index()


def run(seed: int, pool: Executor) -> Findings:
    """Simulate random designs. Coverage is checked in those that have the fewest clusters."""
    designs = list(random_designs(seed, DESIGNS))
    clustered = sorted((trial for trial in designs if "sizes" in trial), key=lambda x: sum(x["m"]))
    power = pd.DataFrame(pool.map(measure_power, enumerate(designs, seed)))
    coverage = pd.DataFrame(pool.map(measure_coverage, enumerate(clustered[:COVERED], seed)))
    error = power["refined"].abs()
    claims = {
        "the refined power of wins is within 0.8 points on average": error.mean() <= 0.8,
        "each miss over 2.5 points has the note": power["noted"][error > 2.5].all(),
        "the level of wins is under 6%": power["level"].max() < 6,
        "its intervals cover 93% or more": coverage[list(MEASURES)].min().min() >= 93,
    }
    tables = {"wins_power": power_table(power), "wins_coverage": coverage_table(coverage)}
    return Findings(tables, claims)
