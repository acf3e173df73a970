"""What the studies of covariates and of periods share."""

from typing import Any

import numpy as np
import pandas as pd

import rankss

N_SIM = 10_000
SHAPES = [[1], [0.6, 1.4], [0.2, 0.6, 1, 2.2]]
"""Relative cluster sizes, with coefficients of variation of 0, 0.4 and 0.75."""


def random_trial(rng: np.random.Generator) -> dict[str, Any]:
    """Keywords for an effect, an outcome, attrition and a target power."""
    categories = rng.choice([0, 2, 3, 6])
    pi0 = rng.dirichlet(np.full(categories, 2.0)) if categories else None
    return {
        "delta": rng.choice([-1, 1]) * rng.uniform(0.45, 1.1),
        "outcome": rankss.Ordinal(pi0=pi0) if categories else rankss.Continuous(),
        "attrition": rng.choice([0, 0, 0.15]),
        "power": rng.uniform(0.8, 0.88),
    }


def random_clusters(rng: np.random.Generator, means: list[int]) -> dict[str, Any]:
    """Keywords for the clusters' sizes and the rank ICC."""
    sizes = np.round(rng.choice(means) * np.array(SHAPES[rng.integers(len(SHAPES))]))
    return {"sizes": sizes, "gamma": rng.choice([0.02, 0.07, 0.15])}


def sized(inputs: dict[str, Any], most: int) -> rankss.Design | None:
    """The refined design, if it exists, can be drawn, and has at most `most` outcomes."""
    try:
        design = rankss.sample_size(**inputs, method="refined")
        if design.n_measurements > most:
            return None
        rankss.draw_trial(design, rng=0)
    except ValueError:  # the outcome's ties rule out these shares or correlations
        return None
    return design


def rates(design: rankss.Design, test: str, seed: int, n_sim: int = N_SIM) -> tuple[float, float]:
    """Power and type I error. A level near 6% is measured afresh, with four times the trials."""
    result = rankss.simulate(design, test=test, n_sim=n_sim, rng=seed, progress=False)
    if result.type_i_error + result.type_i_error_se > 0.06 and design.k > 1:
        result = rankss.simulate(
            design, test=test, n_sim=4 * n_sim, rng=seed + 10**6, progress=False
        )
    return result.power, result.type_i_error


def measure(design: rankss.Design, seed: int) -> dict[str, Any]:
    """The refined power beside the marginal test's simulated power and level."""
    simulated, level = rates(design, "marginal", seed)
    return {
        "predicted": design.power,
        "simulated": simulated,
        "noted": noted(design),
        "level": level,
    }


def beside(design: rankss.Design, result: rankss.SimulationResult, kind: str) -> dict[str, Any]:
    """A row of results, from a simulation of the design's own test."""
    found = {"predicted": design.power, "simulated": result.power, "level": result.type_i_error}
    return {"kind": kind, "noted": noted(design), **found}


def by_note(design: rankss.Design, n_sim: int, rng: np.random.Generator) -> dict[str, Any]:
    """Such a row, whose kind is whether the design has the note to calibrate."""
    result = rankss.simulate(design, n_sim=n_sim, rng=rng, progress=False)
    return beside(design, result, "With the note" if noted(design) else "Without it")


def noted(design: rankss.Design) -> bool:
    """Whether it has the note to calibrate."""
    return any("rankss.calibrate" in note for note in design.notes)


def lean(results: pd.DataFrame) -> float:
    """The refined power's mean excess, in points."""
    return 100 * (results["predicted"] - results["simulated"]).mean()


def misses(results: pd.DataFrame) -> "pd.Series[float]":
    """The refined power's errors, in points."""
    return 100 * (results["predicted"] - results["simulated"]).abs()


def power_table(results: pd.DataFrame, test: str = "marginal") -> pd.DataFrame:
    """The errors and the level, by kind of trial."""
    rows = []
    for kind, part in [*results.groupby("kind"), ("All", results)]:
        miss = misses(part)
        rows.append(
            {
                "Trials": kind,
                "Designs": len(part),
                "Mean error of the refined power, points": f"{miss.mean():.2f}",
                "Its lean (above 0 is optimistic)": f"{lean(part):+.2f}",
                "Largest error, points": f"{miss.max():.1f}",
                "Designs with a note to calibrate": part["noted"].sum(),
                "Largest error without that note, points": f"{miss[~part['noted']].max():.1f}",
                f"Type I error of the {test} test, %": span(part["level"]),
            }
        )
    return pd.DataFrame(rows)


def table_by_note(results: pd.DataFrame) -> pd.DataFrame:
    """The same, where the kinds are those with the note and without."""
    return power_table(results).drop(
        columns=["Designs with a note to calibrate", "Largest error without that note, points"]
    )


def points(results: pd.DataFrame) -> pd.DataFrame:
    """Each design's two powers, for the manual's plot."""
    return results[["predicted", "simulated", "noted"]].round(4)


def claims(results: pd.DataFrame, topic: str) -> dict[str, bool]:
    """What the manual says of the random designs, which have 8 clusters or more."""
    miss = misses(results)
    return {
        f"with {topic}, the refined power is within 1 point on average": miss.mean() <= 1,
        f"with {topic}, each miss over 2.5 points has the note": results["noted"][miss > 2.5].all(),
        f"with {topic}, the marginal test's level is under 6%": results["level"].max() < 0.06,
    }


def span(shares: "pd.Series[float]") -> str:
    """The least and greatest, in percent."""
    return f"{100 * shares.min():.1f} to {100 * shares.max():.1f}"
