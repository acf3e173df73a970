"""The recipe for a factorial trial, on trials drawn here and not by the package's simulator."""

import itertools
from concurrent.futures import Executor

import numpy as np
import pandas as pd
from scipy import special

import rankss

from .findings import Findings

N_SIM, DELTA = 2000, np.log(1.6)
CONTROL = np.array([0.3, 0.25, 0.2, 0.15, 0.1])
TRUTHS = {
    "Only the first treatment works": (DELTA, 0, 0),
    "Both work, and their effects add": (DELTA, DELTA, 0),
    "Both work, but together they do no more than one": (DELTA, DELTA, -DELTA),
    "Only the second works": (0, DELTA, 0),
}
"""The log odds ratios of the first, of the second, and of their interaction."""


def rejected(case: tuple[int, str]) -> float:
    """The share of trials that find an effect of the first treatment."""
    seed, truth = case
    design = rankss.sample_size(delta=DELTA, outcome=rankss.Ordinal(pi0=CONTROL), method="refined")
    first, second = np.repeat([[0, 0, 1, 1], [0, 1, 0, 1]], -(-design.n // 4), axis=1)
    shift = np.dot(TRUTHS[truth], [first, second, first * second])
    cuts, rng = special.logit(CONTROL.cumsum()[:-1]), np.random.default_rng(seed)
    fits = (
        rankss.fit_po(np.digitize(rng.logistic(shift), cuts), first, covariates={"second": second})
        for _ in range(N_SIM)
    )
    return float(np.mean([fit.pvalue < 0.05 for fit in fits]))


def run(seed: int, pool: Executor) -> Findings:
    """Each truth."""
    rates = 100 * np.array(list(pool.map(rejected, itertools.product([seed], TRUTHS))))
    table = pd.DataFrame({"Truth": list(TRUTHS), "The first is significant, %": rates.round(1)})
    claims = {
        "a factorial trial has its power if the effects add": rates[:2].min() > 77,
        "a factorial trial holds its level": rates[3] < 6,
    }
    return Findings({"factorial": table}, claims)
