"""Adjusted trials: the refined power, both tests' power and level, and the marginal interval."""

import itertools
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd

import rankss
from rankss._analysis import inference, marginal_batch
from rankss._simulation.generate import scenario_of
from rankss._simulation.parts.layout import TOLERANCE

from . import structured
from .findings import Findings

DESIGNS, MOST_PARTICIPANTS = 48, 800
CONDITIONAL_TRIALS, INTERVALS, BATCH = 5000, 3000, 100

MODELS: dict[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
    "As drawn": lambda x, arm: x,
    "Exponentiated": lambda x, arm: np.exp(x),
    "With opposite slopes in the arms": lambda x, arm: x * (2 * arm - 1),
}
"""What the analysis is given in place of the normal covariates. All but the first are wrong."""


def random_designs(seed: int) -> Iterator[rankss.Design]:
    """Individual trials, and trials of 8 clusters or more, sized for 80% to 88% power."""
    rng = np.random.default_rng(seed)
    while True:
        inputs = structured.random_trial(rng) | {"A": rng.choice([1, 1, 2, 0.5])}
        shares = {"r2": rng.uniform(0.05, 0.45), "count": rng.choice([1, 3])}
        if rng.random() < 0.7:
            inputs |= structured.random_clusters(rng, [5, 15, 30])
            terms = rng.integers(3)
            shares |= {"cluster_r2": rng.uniform(0.2, 0.6) if terms else 0, "cluster_count": terms}
        inputs["covariates"] = rankss.Covariates(**shares)
        if (design := structured.sized(inputs, MOST_PARTICIPANTS)) and design.m >= 8:
            yield design


def coverage(design: rankss.Design, seed: int) -> dict[str, float]:
    """How often the 95% interval holds the design's odds ratio. A failed analysis does not."""
    generator = scenario_of(design, "logistic", None).generator
    rng, covered = np.random.default_rng(seed), dict.fromkeys(MODELS, 0.0)
    for _ in range(INTERVALS // BATCH):
        y, x = generator.draw(rng, BATCH)
        for name, model in MODELS.items():
            data = (
                y,
                generator.rows.labels["arm"],
                generator.rows.randomized,
                model(x, generator.rows.labels["arm"]),
            )
            fits = marginal_batch.with_covariates(*data, tolerance=TOLERANCE)
            p = inference.p_value(fits.statistic(design.delta), fits.df, "two-sided")
            covered[name] += np.sum(p >= 0.05) / INTERVALS
    return covered


def planned(design: rankss.Design, seed: int) -> tuple[rankss.Design, float, float]:
    """An individual trial sized afresh for the conditional test, with its power and level."""
    names = ("delta", "outcome", "A", "attrition", "covariates")
    inputs = {name: getattr(design, name) for name in names} | {"power": design.target_power}
    again = rankss.sample_size(**inputs, method="refined", test="conditional")
    return again, *structured.rates(again, "conditional", seed)


def measure(design: rankss.Design, seed: int) -> dict[str, Any]:
    """Everything about one design."""
    power, level = structured.rates(design, "conditional", seed, CONDITIONAL_TRIALS)
    # With clusters, planning the conditional test changes neither the size nor the draws.
    own, own_power, own_level = (design, power, level) if design.k > 1 else planned(design, seed)
    return {
        "kind": "Cluster" if design.k > 1 else "Individual",
        **structured.measure(design, seed),
        "conditional_power": power,
        "conditional_level": level,
        "planned_predicted": own.power,
        "planned_simulated": own_power,
        "planned_level": own_level,
        "planned_noted": structured.noted(own),
        **coverage(design, seed),
    }


def tests_table(results: pd.DataFrame) -> pd.DataFrame:
    """The two adjusted tests, side by side."""
    return pd.DataFrame(
        {
            "Trials": kind,
            "Mean power of the marginal test": f"{part['simulated'].mean():.1%}",
            "Mean power of the conditional test": f"{part['conditional_power'].mean():.1%}",
            "Conditional minus marginal power, points": structured.span(
                part["conditional_power"] - part["simulated"]
            ),
            "Type I error of the marginal test, %": structured.span(part["level"]),
            "Type I error of the conditional test, %": structured.span(part["conditional_level"]),
        }
        for kind, part in results.groupby("kind")
    )


def coverage_table(results: pd.DataFrame) -> pd.DataFrame:
    """The marginal interval under the assumed effect, by covariate model."""
    return pd.DataFrame(
        {
            "Covariates in the analysis": name,
            "Mean coverage of the 95% interval, %": f"{100 * results[name].mean():.1f}",
            "Range over the designs, %": structured.span(results[name]),
        }
        for name in MODELS
    )


def run(seed: int, pool: Executor) -> Findings:
    """Simulate random designs."""
    designs = itertools.islice(random_designs(seed), DESIGNS)
    results = pd.DataFrame(pool.map(measure, designs, itertools.count(seed)))
    conditional = results.loc[results["kind"] == "Cluster", "conditional_level"]
    own = results.filter(regex="^(kind|planned_)").rename(columns=lambda x: x.split("_")[-1])
    tables = {
        "covariates_conditional": structured.power_table(own, "conditional"),
        "covariates_power": structured.power_table(results),
        "covariates_tests": tests_table(results),
        "covariates_coverage": coverage_table(results),
        "covariates_points": structured.points(results),
    }
    claims = structured.claims(results, "covariates") | {
        "with covariates, the refined power leans by under 0.3 points": (
            abs(structured.lean(results)) < 0.3
        ),
        "for the conditional test, the refined power is within 1 point on average": (
            structured.misses(own).mean() <= 1
        ),
        "the conditional test's level is under 6% from 8 clusters up": conditional.max() < 0.06,
        "the marginal interval covers 93% or more": results[list(MODELS)].min(axis=None) >= 0.93,
    }
    return Findings(tables, claims)
