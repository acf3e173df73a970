"""Hierarchies under the proportional odds test, and outcomes that are made from quantiles."""

import itertools
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import rankss
from rankss import Continuous, Hierarchy, Ordinal, effects

from . import structured
from .findings import Findings

DESIGNS, N_SIM, MOST_OUTCOMES, FEWEST_CLUSTERS = 40, 10_000, 800, 8
KINDS = ("Individual", "Clusters")
PLACES = (0.4, 0.6)
"""Where the experimental median lies in the control arm's distribution."""
SHAPES: dict[str, tuple[Any, range, dict[int, float]]] = {
    "Days free, mostly high": (stats.beta(4, 1.6, 0.5, 28), range(-1, 29), {-1: 0.25, 0: 0.05}),
    "Days free, few deaths": (stats.beta(3, 1.2, 0.5, 28), range(-1, 29), {-1: 0.1, 0: 0.05}),
    "Days free, spread evenly": (stats.uniform(0.5, 28), range(29), {0: 0.3}),
    "Days free, mostly low": (stats.beta(1.3, 2.5, 0.5, 28), range(29), {0: 0.15}),
    "Days at home in 90": (stats.beta(5, 1.2, 0.5, 90), range(91), {0: 0.15}),
    "Days in hospital, lognormal": (stats.lognorm(0.8, scale=12), range(181), {}),
    "Days in hospital, exponential": (stats.expon(scale=15), range(181), {}),
    "A bell-shaped score": (stats.beta(3, 3, -0.5, 101), range(101), {}),
}
"""The shape outside the heaps, the levels and the heaps."""


def random_hierarchy(rng: np.random.Generator) -> Hierarchy:
    """One to three events, each of which the treatment may make commoner."""
    risks = rng.uniform(0.04, 0.35, rng.integers(1, 4))
    events = {f"event {i}": (p, p * rng.uniform(0.45, 1.25)) for i, p in enumerate(risks)}
    rests = Continuous(), Continuous(floor=0.3), Ordinal(pi0=rng.dirichlet(np.full(4, 2.0)))
    return Hierarchy(events, rest=rests[rng.integers(3)], odds_ratio=rng.uniform(1, 3))


def random_design(rng: np.random.Generator, kind: str) -> rankss.Design | None:
    """With equal or unequal arms."""
    inputs = {"outcome": random_hierarchy(rng), "A": rng.choice([1, 2, 0.5])}
    if kind == "Clusters":
        inputs |= structured.random_clusters(rng, [5, 10, 20])
    design = structured.sized(inputs | {"power": rng.uniform(0.8, 0.88)}, MOST_OUTCOMES)
    return design if design and design.m >= FEWEST_CLUSTERS else None


def measure(case: tuple[int, int]) -> dict[str, Any]:
    """One random design's refined power, beside the simulated one."""
    rng, kind = np.random.default_rng(case), KINDS[case[1] % len(KINDS)]
    design = next(filter(None, (random_design(rng, kind) for _ in itertools.count())))
    return {"kind": kind, **compared(design, rng)}


def compared(design: rankss.Design, rng: np.random.Generator) -> dict[str, Any]:
    """Arms that are far from proportional odds get a note to simulate, and not to calibrate."""
    result = rankss.simulate(design, n_sim=N_SIM, rng=rng, progress=False)
    return {
        "predicted": design.power,
        "simulated": result.power,
        "noted": any("rankss.simulate" in note for note in design.notes),
        "level": result.type_i_error,
    }


def power_table(results: pd.DataFrame, test: str) -> pd.DataFrame:
    """The usual one, headed for that note."""
    headings = {"Designs with a note to calibrate": "Designs with a note to simulate"}
    return structured.power_table(results, test).rename(columns=headings)


def true_powers(name: str) -> dict[str, list[float]]:
    """The refined power, under the true shape, of trials sized for 80% from its summary."""
    shape, levels, heaps = SHAPES[name]
    values = np.array(levels)
    pi = shape.cdf(values + 0.5) - shape.cdf(values - 0.5)
    pi *= (1 - sum(heaps.values())) / pi.sum()
    pi[np.isin(values, list(heaps))] = list(heaps.values())
    truth = Ordinal(pi0=pi, levels=levels)

    def quantile(p: float) -> int:
        return int(values[np.searchsorted(np.cumsum(pi), p - 1e-9)])

    quartiles = {p: quantile(p) for p in (0.25, 0.5, 0.75)}
    summary = Ordinal.from_quantiles(quartiles, levels=levels, heaps=heaps)
    sd = np.sqrt(pi @ values**2 - (pi @ values) ** 2)
    stated = {
        "An odds ratio": [{"odds_ratio": ratio} for ratio in (1 / 1.5, 1.5)],
        "A median": [{"effect": effects.medians(experiment=quantile(p))} for p in PLACES],
        "A mean difference": [{"effect": effects.mean_difference(x * sd)} for x in (-0.2, 0.2)],
    }

    def power(effect: dict[str, Any]) -> float:
        n = rankss.sample_size(**effect, outcome=summary, method="refined").n
        return 100 * rankss.power(**effect, outcome=truth, n=n, method="refined").power

    return {way: [power(effect) for effect in both] for way, both in stated.items()}


def run(seed: int, pool: Executor) -> Findings:
    """Both parts."""
    results = pd.DataFrame(pool.map(measure, [(seed, i) for i in range(DESIGNS)]))
    miss = structured.misses(results)
    powers = pd.DataFrame(pool.map(true_powers, SHAPES), pd.Index(SHAPES, name="Shape"))
    spans = powers.apply(
        lambda column: [" to ".join(dict.fromkeys(f"{x:.0f}" for x in sorted(p))) for p in column]
    )
    claims = {
        "for a hierarchy, the refined power is within 0.8 points on average": miss.mean() <= 0.8,
        "for a hierarchy, each miss over 2.5 has the note": results["noted"][miss > 2.5].all(),
        "sized from quantiles, an odds ratio has 79% to 81% power": all(
            79 <= x <= 81 for x in powers["An odds ratio"].sum()
        ),
    }
    tables = {
        "hierarchy_power": power_table(results, "proportional odds"),
        "from_quantiles": spans.reset_index(),
    }
    return Findings(tables, claims)
