"""Cohorts that are closed or open, with a personal correlation that lasts or fades.

Pilots are drawn person by person, with nothing from rankss, and `rank_icc` must recover what they
were drawn from.
"""

import itertools
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import rankss

from .findings import Findings

PILOTS, K, GAMMA, CAC = 300, 20, 0.05, 0.5
WEDGE = np.triu(np.ones((4, 5), dtype=int), 1)


class Cohort(NamedTuple):
    """Each person stays to the next period with the chance `retention`, or is replaced."""

    retention: float
    fades: bool
    iac: float = 0.7
    decay: bool = True
    """Whether the cluster's correlation fades."""
    m: int = 60


COHORTS = [
    *(Cohort(stay, fades) for stay, fades in itertools.product([1, 0.7, 0.3], [False, True])),
    Cohort(1, True, iac=0.4, decay=False),
    Cohort(0.5, False, iac=0.4, decay=False),
    Cohort(1, False, m=12),
    Cohort(0.7, True, m=12),
]


def draw(
    rng: np.random.Generator, cohort: Cohort, layout: np.ndarray = WEDGE, k: int = K
) -> pd.DataFrame:
    """A trial with no effect, whose standard normal outcomes have the stated rank correlations."""
    m, periods = cohort.m, layout.shape[1]
    lag = np.abs(np.subtract.outer(range(periods), range(periods)))
    fellows = GAMMA * CAC ** (lag if cohort.decay else lag > 0)
    own = fellows + (1 - GAMMA) * cohort.iac ** (lag if cohort.fades else lag > 0)
    fellows, own = (2 * np.sin(np.pi * rank / 6) for rank in (fellows, own))

    cluster, place, period = np.indices((m, k, periods)).reshape(3, -1)
    arrives = (period == 0) | (rng.random(place.size) >= cohort.retention)
    participant, zeros = np.cumsum(arrives) - 1, np.zeros(periods)
    y = rng.multivariate_normal(zeros, fellows, m)[cluster, period]
    y += rng.multivariate_normal(zeros, own - fellows, arrives.sum())[participant, period]
    arm = layout[cluster % len(layout), period]
    return pd.DataFrame(
        {"y": y, "arm": arm, "cluster": cluster, "period": period, "participant": participant}
    )


def measure(case: tuple[int, Cohort]) -> dict[str, Any]:
    """The estimates over pilots that have a trend, an effect and a skewed outcome."""
    seed, cohort = case
    rng, results = np.random.default_rng(seed), []
    for _ in range(PILOTS):
        data = draw(rng, cohort)
        data["y"] = np.exp(data.y + 0.3 * data.period + 0.5 * data.arm)
        results.append(rankss.rank_icc(**data, decay=cohort.decay))
    table = pd.DataFrame(
        {
            "cac": icc.cac,
            "iac": icc.iac,
            "retention": icc.retention,
            "right": icc.iac_decay is cohort.fades,
            "wrong": icc.iac_decay is (not cohort.fades),
        }
        for icc in results
    ).astype(float)
    low, median, high = table["cac"].quantile([0.25, 0.5, 0.75])
    return table.mean().to_dict() | {"cac": median, "low": low, "high": high}


def recovery_table(results: pd.DataFrame) -> pd.DataFrame:
    """Each estimate beside its true value."""
    return pd.DataFrame(
        {
            "Clusters": cohort.m,
            "A person's correlation": "fades" if cohort.fades else "lasts",
            "Retention: true; mean estimate": f"{cohort.retention:g}; {row.retention:.2f}",
            "iac: true; mean estimate": f"{cohort.iac:g}; {row.iac:.2f}",
            "cac: true; median estimate (quartiles)": (
                f"{CAC:g}{' with decay' if cohort.decay else ''}; "
                f"{row.cac:.2f} ({row.low:.2f} to {row.high:.2f})"
            ),
            "iac_decay: right; wrong, %": f"{100 * row.right:.0f}; {100 * row.wrong:.0f}",
        }
        for cohort, row in zip(COHORTS, results.itertuples(), strict=True)
    )


def run(seed: int, pool: Executor) -> Findings:
    """Simulate the pilots of each kind of cohort."""
    found, true = pd.DataFrame(pool.map(measure, enumerate(COHORTS, seed))), pd.DataFrame(COHORTS)
    large, cac_error = true["m"] > 30, (found["cac"] - CAC).abs()
    claims = {
        "the mean retention is within 0.01": (found.retention - true.retention).abs().max() < 0.01,
        "the mean iac is within 0.03": (found.iac - true.iac).abs().max() < 0.03,
        "the median cac is within 0.05 from 60 clusters": cac_error[large].max() < 0.05,
        "and within 0.1 from 12": cac_error.max() < 0.1,
        "iac_decay is wrong in at most 5% of pilots": found.wrong.max() <= 0.05,
        "it is right in 90% of those of 60 clusters": found.right[large].min() >= 0.9,
    }
    return Findings({"rank_icc_cohorts": recovery_table(found)}, claims)
