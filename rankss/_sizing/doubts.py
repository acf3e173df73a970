"""The numbers behind a design's warnings."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from .. import classical
from .._analysis.adjusted import OBSERVATIONS_PER_TERM
from .._base.numerics import t_power
from .._base.types import Floats
from .._model import odds
from .._outcomes.diluted import Shares
from ..formulas import _c
from . import comparisons, solve
from .expected import Expectation
from .level import Level
from .methods import refined, whitehead
from .methods.method import Method
from .plan import Plan
from .solve import Solution
from .structure import Structure
from .trial import Trial

OPTIMISM = 0.02
"""The excess power from which the paper's formula gets a note."""
DISAGREEMENT = 0.015
"""The gap between the refined method's two approximations from which neither is trusted."""
INFORMATIVE = 15
"""The fewest independent outcomes, outside an arm's commonest value, that a formula needs."""
CLUSTER_NOISE = 0.15
"""The share of the variance from which what the clusters' effects leave behind matters."""
FAR = 3
"""The factor beyond any of those three limits at which the power can miss by ten points."""
SWAMPED = 1
"""The clusters' noise from which the power is usually far lower."""
RARE = 0.25
"""The share outside the commonest value below which so few also make a sandwich unreliable."""
FREEDOM = 6
"""The fewest degrees of freedom that it needs."""
RANK_NOISE = 0.06
"""The share of the variance from which its first-order allowance for ranking is not trusted."""
UNANALYSABLE = 0.01
"""The chance of being left with too few clusters that gets a note."""
CLUSTERS_PER_TERM = 10
"""The fewest clusters, beyond two, that it needs for each cluster-level term."""


def analysable(plan: Plan) -> bool:
    """Whether there are enough clusters for the refined method."""
    return min(plan._counts) >= refined.METHOD.fewest(plan._trial)


def criterion(plan: Plan, method: Method) -> float:
    """The design's power by a method or, if it is assured, its expected power."""
    return _rule(plan, method).power(plan._trial, plan._counts)


def needed(plan: Plan, rule: Method | Expectation, target: float) -> Solution | None:
    """The size that reaches the target: a cluster size if that was the question and one will do."""
    trial, m = plan._trial, plan._counts
    rule = _rule(plan, rule) if isinstance(rule, Method) else rule
    method = rule if isinstance(rule, Method) else rule.method
    if plan.solved_for == "k" and min(m) >= method.fewest(trial):
        try:
            if isinstance(rule, Method):
                return solve.cluster_size(rule, trial, m, target)
            return rule.cluster_size(trial, m, target)
        except ValueError:
            pass
    try:
        if isinstance(rule, Method):
            return solve.clusters(rule, trial, target)
        return rule.clusters(trial, m, target)
    except ValueError:
        return None


def unassured(plan: Plan) -> bool:
    """Whether the rank ICC is an estimate, whose uncertainty the size does not allow for."""
    return plan.gamma_source is not None and not (plan.assurance and plan.assurance.gamma)


def power_if(plan: Plan, delta: float, structure: Structure, method: Method) -> float | None:
    """At the design's size, under other assumptions. None if the method cannot say.

    An effect other than the design's own is taken to be before any dilution.
    """
    trial = replace(plan._trial, structure=structure, intended=plan._trial.side)
    try:
        same = delta in (trial.delta, trial.adherent.delta)
        return method.power(trial if same else trial.with_effect(delta), plan._counts)
    except ValueError:
        return None


def power_if_diluted(plan: Plan, shares: Shares, method: Method) -> tuple[float, float] | None:
    """The odds ratio and the power, with other shares who do not adhere."""
    try:
        trial = plan._trial.diluted(shares)
        return math.exp(trial.delta), method.power(trial, plan._counts)
    except ValueError:
        return None


def inflated_level(plan: Plan) -> Level | None:
    """The type I error of the paper's sandwich z test, if it is the design's and is too high."""
    trial = plan._trial
    if trial.analysis.test != "po" or plan.calibration or plan.k == 1 or not analysable(plan):
        return None
    method, m = replace(refined.METHOD, fixed_power=_z_tests_tail), plan._counts
    if trial.decision.arms:
        tail = method.comparisons(trial, m).any_without_futility
    else:
        tail = (
            method.interim(trial, m).power_without_futility
            if plan.looks
            else method.power(trial, m)
        )
    tails = 1 if trial.one_tail else trial.decision.sides
    level = Level(tails * tail, 0, tails * plan._nominal / plan.sides, trial.one_tail)
    return level if level.inflated else None


def _z_tests_tail(trial: Trial, m: Sequence[float]) -> float:
    sampling = trial.structure.sampling(m)
    critical = trial.decision.critical() * math.sqrt(sampling.uncorrected_bias)
    return float(special.stdtr(sampling.df, -critical))


def informative(plan: Plan) -> float:
    """The independent outcomes outside the commonest value, in the arm that has fewer.

    A trial with looks is taken at its expected size, since that is about where it is decided.
    """
    at_the_end = np.min(plan._trial.structure.independent(plan._left) * _uncommon(plan))
    return float(at_the_end) * plan.expected_n / plan.n


def few_events(plan: Plan) -> bool:
    """Whether a test by clusters, or over periods, rests on too few events to hold its level."""
    if plan.k == 1 and not plan._trial.structure.layout.over_periods:
        return False
    return informative(plan) < INFORMATIVE and bool(_uncommon(plan).min() < RARE)


def _uncommon(plan: Plan) -> Floats:
    return np.asarray(1 - np.max(plan._trial.outcome._cells(plan.delta), axis=1))


def freedom(plan: Plan) -> float:
    """The degrees of freedom of the estimated variance."""
    return plan._trial.sampling(plan._left).df


def coarsely_ranked(plan: Plan) -> bool:
    """Whether so few are ranked in a period that the ranks' own noise matters."""
    if not plan.periods:
        return False
    return plan._trial.structure.sampling(plan._left).rank_noise > RANK_NOISE


def cluster_noise(plan: Plan) -> float:
    """About what the clusters' effects add to the variance, by not cancelling between periods.

    The formulas leave out this term of the second order, which grows with the ranks' skewness.
    """
    if not plan.periods:
        return 0.0
    pi = np.mean(plan._trial.outcome._cells(plan.delta), axis=0)
    ranks = odds.mid_distribution(pi) - 0.5
    skewness = pi @ ranks**3 / max(pi @ ranks**2, 1e-100) ** 1.5
    return float(1 + skewness**2) * plan._trial.structure.sampling(plan._left).cluster_noise


def crowded(plan: Plan) -> bool:
    """Whether there are few clusters for the cluster-level terms."""
    return bool(plan.covariates and plan.m - 2 < CLUSTERS_PER_TERM * plan.covariates.cluster_count)


def overfitted(plan: Plan) -> bool:
    """Whether the conditional Wald test has too many terms for its outcomes to hold its level."""
    if not (plan.covariates and plan._trial.conditional_model):
        return False
    effective = plan.n * (1 - plan.attrition) * plan._trial.outcome._ties(plan.delta)[0]
    return effective < OBSERVATIONS_PER_TERM * plan.covariates.count


def power_with_t(plan: Plan) -> float:
    """The paper's power, with the small-sample test's t in place of z. It needs no model fit."""
    return replace(refined.METHOD, fixed_power=_with_t).power(plan._trial, plan._counts)


def _with_t(trial: Trial, m: Sequence[float]) -> float:
    sampling = trial.structure.sampling(m)
    critical = trial.decision.critical(sampling.test_df) * math.sqrt(sampling.bias)
    return t_power(critical, sampling.df, trial.decision.critical() + whitehead.z_beta(trial, m))


def strained(plan: Plan) -> bool:
    """Whether the variance changes much with the effect. A screen, which needs no model fit."""
    trial = plan._trial
    arms = np.array(plan._trial.outcome._cells(plan.delta))
    with np.errstate(all="ignore"):
        shift = math.log(np.divide(*_c(arms)))
    return max(abs(plan.delta), abs(trial.distance)) > 0.9 or not abs(shift) < 0.15


class Pooled(NamedTuple):
    """A binary design beside the usual formula for two proportions."""

    risks: tuple[float, float]
    n: float
    excess: float


def pooled(plan: Plan) -> Pooled | None:
    """The pooled formula's size, for a fixed superiority trial of two arms and two categories."""
    trial = plan._trial
    pi = np.array(plan._trial.outcome._cells(plan.delta))
    pi = pi[:, pi.any(axis=0)]
    if pi.shape[1] != 2 or trial.null or not trial.one_test or trial.structure.layout.over_periods:
        return None
    # Compare like with like: the question before rounding, or else the design as it stands.
    n, target, A = plan.m * plan.k, plan.power, plan.m0 / plan.m1
    if plan.solved_for == "n" and plan.target_power and not plan.assurance:
        n, target, A = plan.n_exact, plan.target_power, plan.A
    p0, p1 = pi[:, 1]
    try:
        individual = classical.n_binary_pooled(
            p0, p1, A=A, alpha=plan.alpha, sides=plan.sides, power=target
        )
    except ValueError:  # no effect, or a power of 1
        return None
    size = float(individual) * trial.equivalent((A, 1)).D / trial.structure.units.kept
    return Pooled((p0, p1), size, n / size - 1)


def unequal_odds(plan: Plan) -> tuple[float, float] | None:
    """The least and greatest of the cuts' own odds ratios, if two stated arms set them apart."""
    if not plan.outcome._both_arms():
        return None
    eta0, eta1 = map(odds.cuts, plan._trial.outcome._cells(plan.delta))
    differ = np.isfinite(eta0) | (eta0 != eta1)
    deltas = eta0[differ] - eta1[differ]
    if np.abs(deltas - plan.delta).max() <= max(0.1, abs(plan.delta) / 4):
        return None
    with np.errstate(over="ignore"):
        return float(np.exp(deltas.min())), float(np.exp(deltas.max()))


def disagreement(plan: Plan) -> float:
    """How much higher the refined method's other approximation puts the power."""
    trial = plan._trial
    if trial.decision.arms:
        last = comparisons.bounds(trial, plan._counts).efficacy[-1]
        trial = replace(trial, decision=trial.decision.at(last))
    return refined.disagreement(trial, plan._left)


def _rule(plan: Plan, method: Method) -> Method | Expectation:
    known = plan.assurance
    return Expectation(method, known.gamma, known.delta) if known else method
