"""Win statistics, against a brute force over pairs."""

import numpy as np

import rankss

from ..check import CLOSED_FORM, Case, Check, program, seeded

SECTION, ORDER = "Analyses against R", 33
TIERS = 3


def trial(rng: np.random.Generator) -> Case:
    """Three tiers, laid end to end. About a third of the trials have no rule that breaks order."""
    m = int(rng.integers(8, 16))
    cluster = rng.permutation(np.repeat(np.arange(m), rng.integers(2, 6, m)))
    arm, shape = (cluster % 3 == 0).astype(int), (TIERS, cluster.size)
    ruled = rng.random((3, TIERS, 1)) < (0.5 if rng.random() < 0.67 else 0)
    missing = ruled[1] & (rng.random(shape) < 0.15)
    missing[0] = False
    columns = {
        "arm": arm,
        "cluster": cluster if rng.random() < 0.6 else np.arange(arm.size),
        "tenths": rng.integers(0, rng.choice([3, 8, 60], (TIERS, 1)), shape),
        "censored": ruled[0] & (rng.random(shape) < 0.3),
        "missing": missing,
        "threshold": ruled[2] * rng.integers(1, 3, (TIERS, 1)),
        "lower": rng.random(TIERS) < 0.3,
    }
    return {name: column.astype(float).ravel().tolist() for name, column in columns.items()}


def fields(arm: list[float], cluster: list[float], **tiers: list[float]) -> list[float]:
    """Every number in the result, in the order of ``programs/wins.R``."""
    names = [f"tier {j}" for j in range(TIERS)]

    def by_tier(values: np.ndarray) -> dict[str, np.ndarray]:
        return dict(zip(names, np.reshape(values, (TIERS, -1)).squeeze(), strict=True))

    result = rankss.wins(
        by_tier(np.where(tiers["missing"], np.nan, np.divide(tiers["tenths"], 10))),
        arm,
        cluster=None if len(set(cluster)) == len(cluster) else cluster,
        thresholds=by_tier(np.divide(tiers["threshold"], 10)),
        censored=by_tier(np.array(tiers["censored"])),
        lower_is_better=[name for name, lower in zip(names, tiers["lower"], strict=True) if lower],
    )
    return [
        *(share for tier in result.by_tier for share in (tier.wins, tier.losses)),
        *(result.wins, result.losses, result.ties),
        *(result.win_ratio, result.win_odds, result.net_benefit),
        *result.win_ratio_ci,
        *result.win_odds_ci,
        *result.net_benefit_ci,
        *(result.df, result.pvalue),
    ]


CHECKS = [
    Check(
        name="Win statistics",
        requirement="Every number from wins, with and without clusters",
        equation="Win ratio W / L; win odds (1 + W - L) / (1 - W + L); net benefit W - L",
        reference=(
            "Our rules applied to every pair in R, with clubSandwich's CR2 variance and degrees "
            "of freedom, on seeded trials with thresholds, censoring and gaps"
        ),
        independent=False,
        cases=seeded(60, trial),
        ours=fields,
        theirs=program("wins"),
        tolerance=1e-9,
        scale="absolute",
        reason=CLOSED_FORM,
        frozen=6,
    )
]
