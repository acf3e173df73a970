"""One site that alternates its treatment month by month, sized as a trial of months."""

import itertools
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

import rankss
from rankss._analysis import inference, marginal_batch
from rankss._model.period_covariance import persistence
from rankss._simulation.parts.layout import TOLERANCE
from rankss.formulas import rho_from_gamma

from .findings import Findings

TRIAL = {"odds_ratio": 1.6, "k": 80, "gamma": 0.01, "method": "refined"}
TRIALS, BATCH = 5000, 50


class Course(NamedTuple):
    """How the months differ, beyond the treatment."""

    serial: float = 0
    """The correlation of neighbouring months' effects."""
    trend: float = 0
    """The rise in the log odds from the first month to the last."""
    season: float = 0
    """The log odds at the year's peak, less those at its trough."""


COURSES = {
    "Unrelated, as planned": Course(),
    "Neighbours correlate by 0.5": Course(serial=0.5),
    "Neighbours correlate by -0.3": Course(serial=-0.3),
    "A trend doubles the odds": Course(trend=np.log(2)),
    "A season multiplies the odds by 1.5": Course(season=np.log(1.5)),
}


def measure(case: tuple[str, bool], seed: int) -> float:
    """The rejection rate, adjusted for the month's number. A coin decides the first month."""
    (name, null), design, rng = case, planned(), np.random.default_rng(seed)
    course, month, rho = (
        COURSES[name],
        np.repeat(range(design.m), design.k),
        rho_from_gamma(TRIAL["gamma"]),
    )
    serial, time, rejected = (
        persistence(design.m, course.serial, decay=True),
        month / month.max(),
        0,
    )
    for _ in range(TRIALS // BATCH):
        arm = (month + rng.integers(2)) % 2
        z = rho**0.5 * rng.multivariate_normal(np.zeros(design.m), serial, BATCH)[:, month]
        z += (1 - rho) ** 0.5 * rng.standard_normal(z.shape)
        y = special.logit(special.ndtr(z)) + (0 if null else design.delta) * arm
        y += course.trend * time
        y += course.season / 2 * np.sin(2 * np.pi * (month / 12 + rng.random((BATCH, 1))))
        x = np.broadcast_to(time, (BATCH, 1, month.size))
        fits = marginal_batch.with_covariates(y, arm, month, x, tolerance=TOLERANCE)
        rejected += np.sum(inference.p_value(fits.statistic(0), fits.df, "two-sided") < 0.05)
    return rejected / TRIALS


def planned() -> rankss.Design:
    """The recipe's design, whose one term is the month's number."""
    return rankss.sample_size(**TRIAL, covariates=rankss.Covariates(count=0, cluster_count=1))


def run(seed: int, pool: Executor) -> Findings:
    """Simulate each course, with the effect and without."""
    cases = itertools.product(COURSES, (False, True))
    power, level = np.reshape(list(pool.map(measure, cases, itertools.count(seed))), (-1, 2)).T
    rates = pd.DataFrame({"Power": power, "Type I error": level}, index=list(COURSES))
    table = rates.map("{:.1%}".format).reset_index(names="The months' own effects")
    alike = np.array([course.serial >= 0 for course in COURSES.values()])
    claims = {
        "unrelated months give the planned power": power[0] > planned().power - 0.015,
        "so do months under a trend": power[3] > planned().power - 0.025,
        "the level holds unless neighbouring months are opposed": level[alike].max() < 0.06,
    }
    return Findings({"alternating": table}, claims)
