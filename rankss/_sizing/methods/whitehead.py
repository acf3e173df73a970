"""The paper's method: Whitehead's formula, with the rank ICC's design effect.

With N analysed, every question is the one equation  c N^2 - 2 S D N - r = 0.
"""

import math
from collections.abc import Sequence

from scipy import special

from ...formulas import _S, _k, _n
from ..parts.layout import Counts
from ..trial import Trial
from .method import Method


def power(trial: Trial, m: Sequence[float]) -> float:
    """The normal probability below `z_beta`."""
    return float(special.ndtr(z_beta(trial, m)))


def z_beta(trial: Trial, m: Sequence[float]) -> float:
    """Solve the equation for S, and S for the power's normal quantile."""
    c, r = trial.planned.ties(trial.outcome, trial.delta)
    N, A, D = trial.equivalent(m)
    S = max(c * N - r / N, 0) / (2 * D)
    return trial.advantage * math.sqrt(S / _S(1, A, 1)) - trial.decision.critical()


def clusters(trial: Trial, target: float) -> float:
    """Solve the equation for N."""
    c, r = trial.planned.ties(trial.outcome, trial.delta)
    per_cluster, A, D = trial.equivalent(trial.structure.layout.allocate(1))
    return float(_n(_target_S(trial, A, target), D, c, r)) / per_cluster


def cluster_size(trial: Trial, m: Counts, target: float) -> float | None:
    """Solve the equation for k, in which D is linear."""
    c, r = trial.planned.ties(trial.outcome, trial.delta)
    two, four = (trial.structure.with_k(k).equivalent(m) for k in (2, 4))
    analysed, slope = two.N / 2, (four.D - two.D) / 2
    S, intercept = _target_S(trial, two.A, target), two.D - 2 * slope
    if c * analysed <= 2 * S * slope:
        return None
    return float(_k(S, analysed, intercept, slope, c, r))


def _target_S(trial: Trial, A: float, target: float) -> float:
    return float(_S(trial.distance, A, trial.decision.critical() + float(special.ndtri(target))))


def covers(trial: Trial) -> tuple[str, ...]:
    """The clustered Wilcoxon test compares only clusters of one size, and so loses power."""
    rank_sum = () if trial.structure.clustered else ("wilcoxon",)
    return "po", "po_small_sample", *rank_sum, "marginal", "conditional", "wins"


METHOD = Method(
    name="whitehead",
    covers=covers,
    fixed_power=power,
    clusters=clusters,
    cluster_size=cluster_size,
    fixed_fewest=lambda _: 1,
    test="po",
    title="Whitehead's formula, as extended by Tu and colleagues",
)
