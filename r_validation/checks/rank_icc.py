"""The rank ICC: the published estimator, the corrected one, and those for several periods."""

import itertools

import numpy as np
import pandas as pd
from scipy import linalg, stats

import rankss

from ..check import CLOSED_FORM, Case, Check, program, seeded
from .analysis import ON, numbers, real, stored

SECTION, ORDER = "The rank ICC", 35
SEARCH = "Both sides search for the interval's ends, and we keep 11 decimals."


def rank_iccs(data: pd.DataFrame, answers: Case) -> list[float]:
    """The estimate and its standard error under each weighting."""
    fits = [rankss.rank_icc(data.y, data.cluster, weights=w) for w in answers["rank_icc"]]
    return [value for icc in fits for value in (icc.gamma, icc.se)]


def pairs() -> list[Case]:
    """Two stored data sets at a time, to stand as the arms of one trial."""
    return [{"arms": arms} for arms in itertools.combinations(stored(), 2)]


def within_arms(arms: list[Case]) -> list[float]:
    """Our published estimates for such a trial."""
    data = pd.concat([arm["data"].assign(arm=g) for g, arm in enumerate(arms)], ignore_index=True)
    icc = rankss.rank_icc(data.y, 2 * data.cluster + data.arm, arm=data.arm, confidence_level=0.9)
    return numbers(icc, "by_arm by_arm_se gamma se ci")


def pooled(arms: list[Case]) -> list[float]:
    """The same from each arm's stored answer."""
    answers = pd.DataFrame([arm["answers"]["rank_icc"]["obs"] for arm in arms])
    n = np.array([len(arm["data"]) for arm in arms])
    gamma, se = n @ answers.gamma / n.sum(), np.hypot(*(n * answers.se)) / n.sum()
    return [*answers.gamma, *answers.se, gamma, se, *stats.norm.interval(0.9, gamma, se)]


def pilots() -> list[Case]:
    """The real data as they are, and with only their top tenth or so counted as events."""
    rare = [case | {"y": (case["y"] > np.quantile(case["y"], 0.9)) * 1.0} for case in real()]
    rare = [case | {"y": case["y"].tolist()} for case in rare if case["y"].any()]
    return [case | {"confidence_level": level} for case in real() + rare for level in (0.8, 0.95)]


def study(rng: np.random.Generator) -> Case:
    """What another study might report."""
    return {
        "gamma": rng.uniform(0, 0.4),
        "m": int(rng.integers(4, 100)),
        "k": rng.uniform(2, 200),
        "arms": int(rng.integers(1, 4)),
        "confidence_level": rng.uniform(0.8, 0.99),
    }


def wedge(rng: np.random.Generator) -> Case:
    """A stepped wedge with ties, a trend and an effect, in a cohort that misses some visits.

    A person's own effect may last, or be partly renewed in each period.
    """
    m, periods, k = 12, 4, 10
    rows = np.indices((m, periods, k)).reshape(3, -1)
    cluster, period, person = rows[:, rng.random(m * periods * k) < 0.8]
    arm, participant = period > cluster % 3, k * cluster + person
    units = [cluster, periods * cluster + period, np.arange(cluster.size)]
    y = sum(rng.normal(size=unit.max() + 1)[unit] for unit in units) + period + arm
    own = rng.choice([1, 0.6]) ** linalg.toeplitz(range(periods))
    y += 2 * rng.multivariate_normal(np.zeros(periods), own, m * k)[participant, period]
    columns = {"arm": arm, "cluster": cluster, "period": period, "participant": participant}
    case = {name: x.astype(float).tolist() for name, x in (columns | {"y": y.round()}).items()}
    return case | {"decay": bool(rng.integers(2))}


def over_periods(**case: object) -> list[float]:
    """Our estimates, then whether a person's correlation fades, and whether it lasts."""
    icc = rankss.rank_icc(**case)
    verdicts = [icc.iac_decay is True, icc.iac_decay is False]
    return [*numbers(icc, "gamma_corrected cac iac retention"), *verdicts]


CHECKS = [
    Check(
        name="rankICC",
        requirement="rank_icc's estimate and SE, under all four weightings",
        equation="γ = corr{F*(Xᵢⱼ), F*(Xᵢⱼ′)}",
        reference="rankICC 1.0.2 on synthetic data: stored answers, not run live",
        independent=True,
        cases=stored,
        ours=rank_iccs,
        theirs=lambda data, answers: [
            icc[name] for icc in answers["rank_icc"].values() for name in ("gamma", "se")
        ],
        tolerance=1e-9,
        scale="absolute",
        reason="The answers were stored to 11 digits.",
        frozen=0,
    ),
    Check(
        name="rank ICC within arms",
        requirement="rank_icc's published estimate, SE and interval, in two unequal arms",
        equation="The arms' estimates, weighted by their observations",
        reference="Our weighting of rankICC 1.0.2's stored answer for each arm",
        independent=False,
        cases=pairs,
        ours=within_arms,
        theirs=pooled,
        tolerance=1e-9,
        scale="absolute",
        reason="The answers were stored to 11 digits.",
        frozen=0,
    ),
    Check(
        name="corrected rank ICC",
        requirement="rank_icc's corrected estimate and interval, widened for a rare outcome",
        equation="{F(0) - 1} / {F(0) + k₀ - 1}; F(γ) inverted",
        reference=f"Our formulas on stats::lm and anova, {ON}",
        independent=False,
        cases=pilots,
        ours=lambda **case: numbers(rankss.rank_icc(**case), "gamma_corrected ci_corrected"),
        theirs=program("icc_corrected"),
        tolerance=1e-10,
        scale="absolute",
        reason=SEARCH,
        frozen=0,
    ),
    Check(
        name="reported rank ICC",
        requirement="reported_icc's interval",
        equation="(F / q - 1) / (F / q + k - 1), for quantiles q of the F distribution",
        reference="The closed form, with stats::qf",
        independent=False,
        cases=seeded(30, study),
        ours=lambda **case: rankss.reported_icc(**case).ci_corrected,
        theirs="""
            q <- qf(c(1 + confidence_level, 1 - confidence_level) / 2, m - arms, m * (k - 1))
            ratio <- (1 + (k - 1) * gamma) / (1 - gamma) / q
            pmax((ratio - 1) / (ratio + k - 1), 0)
        """,
        tolerance=1e-10,
        scale="absolute",
        reason="We search for the interval's ends, and keep 11 decimals.",
        frozen=0,
    ),
    Check(
        name="rank ICC over periods",
        requirement="rank_icc's estimates of γ, cac, iac and retention, and whether iac fades",
        equation="Quadratic forms in the mid-ranks, equated to their expectations",
        reference="Our formulas with full matrices in base R, on synthetic stepped wedges",
        independent=False,
        cases=seeded(8, wedge),
        ours=over_periods,
        theirs=program("icc_periods"),
        tolerance=1e-10,
        scale="absolute",
        reason=CLOSED_FORM,
        frozen=0,
    ),
]
