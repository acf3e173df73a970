"""Trials sized for 80% power from a shape's true quartiles: the power that they really have."""

from concurrent.futures import Executor
from typing import Any

import pandas as pd
from scipy import special, stats

import rankss

from .findings import Findings

N_SIM = 10_000
PLACES = (0.35, 0.65)
"""Where the experimental median lies in the control arm's distribution."""
SHAPES: dict[str, Any] = {
    "Lognormal": stats.lognorm(0.8, scale=12),
    "Exponential": stats.expon(scale=10),
    "Gamma, shape 4": stats.gamma(4, scale=3),
    "Normal, far from 0": stats.norm(50, 10),
    "Normal, across 0": stats.norm(2, 10),
    "Score skewed right, beta(1, 3)": stats.beta(1, 3, scale=100),
    "Score skewed left, beta(3, 1)": stats.beta(3, 1, scale=100),
    "Score skewed far left, beta(2, 0.5)": stats.beta(2, 0.5, scale=100),
    "Bell-shaped score, beta(3, 3)": stats.beta(3, 3, scale=100),
    "Flat score": stats.uniform(0, 28),
    "U-shaped score, beta(0.5, 0.5)": stats.beta(0.5, 0.5, scale=100),
    "U-shaped, leaning high, beta(0.6, 0.4)": stats.beta(0.6, 0.4, scale=100),
    "U-shaped, leaning low, beta(0.4, 0.6)": stats.beta(0.4, 0.6, scale=100),
    "U-shaped, leaning far low, beta(0.3, 0.7)": stats.beta(0.3, 0.7, scale=100),
}


def sized(name: str, place: float, with_limits: bool) -> rankss.Design:
    """The trial that a user would ask for."""
    shape = SHAPES[name]
    lower, median, upper, experiment = shape.ppf([0.25, 0.5, 0.75, place])
    effect = rankss.effects.medians(
        control=median,
        experiment=experiment,
        quartiles=(lower, upper),
        limits=shape.support() if with_limits else None,
    )
    return rankss.sample_size(effect=effect)


def true_power(case: tuple[float, int, int]) -> float:
    """An analysis of ranks sees only the true log odds ratio, whatever the shape."""
    place, n, seed = case
    truth = rankss.power(delta=special.logit(place), n=n)
    return 100 * rankss.simulate(truth, n_sim=N_SIM, rng=seed, progress=False).power


def run(seed: int, pool: Executor) -> Findings:
    """Each shape, with a fall and a rise in the median, with its limits and without."""
    rows = pd.DataFrame(
        {
            "Shape": name,
            "place": place,
            "limits": with_limits,
            "n": design.n,
            "noted": bool(design.notes),
        }
        for name in SHAPES
        for place in PLACES
        for with_limits in (True, False)
        for design in [sized(name, place, with_limits)]
    )
    # A fall and a rise of the same size have the same power.
    sizes = sorted(set(rows.n))
    powers = pool.map(true_power, [(PLACES[1], n, seed) for n in sizes])
    rows["power"] = rows.n.map(dict(zip(sizes, powers, strict=True)))
    given, omitted = rows[rows.limits], rows[~rows.limits]

    def span(part: pd.DataFrame) -> pd.Series:
        powers = part.groupby("Shape", sort=False).power
        return powers.agg(lambda p: " to ".join(dict.fromkeys(f"{x:.0f}" for x in sorted(p))))

    noted = omitted.groupby("Shape", sort=False).noted.all().map({True: "yes", False: ""})
    columns = {"Power with limits, %": span(given), "Without, %": span(omitted), "Note": noted}
    claims = {
        "with its limits, every shape has 77% to 85% power": given.power.between(77, 85).all(),
        "without them, each one under 77% has the note": omitted.noted[omitted.power < 77].all(),
    }
    return Findings({"medians": pd.DataFrame(columns).reset_index()}, claims)
