"""The chance that a trial's arms do not overlap, so that its analysis fails."""

import math

import numpy as np
from scipy import special

from .._base.types import Floats
from .._model.latent import normal_cuts, score_correlation
from .plan import Plan

POSSIBLE, LIKELY = 0.02, 0.1
"""The chance that gets a note, and that makes it open the protocol's statement."""
_EFFECTS = np.linspace(-5, 5, 41)
"""The normal scores of a cluster's effect, over which to average."""


def chance(plan: Plan) -> float:
    """About the chance that the lower arm has no outcome above any of the higher arm's.

    That must happen in every period that has both conditions. It takes the periods as independent,
    and the clusters as equal. A trial with looks is taken at its expected size.
    """
    if plan._test == "wilcoxon":
        return 0.0
    structure, pi = plan._trial.structure, plan._trial.outcome._cells(plan.delta)
    low, high = (0, 1) if plan.delta >= 0 else (1, 0)
    k, gamma = structure.k * structure.units.kept, np.array(structure.gamma) * structure.clustered
    share = plan.expected_n / plan.n
    filled, opened = (share, 1) if plan._trial.fills else (1, share)
    at_most = _whole_cluster(pi[low], k * filled, gamma[low])
    at_least = _whole_cluster(pi[high][::-1], k * filled, gamma[high])[::-1]
    if plan._test == "wins":  # a tie is enough to keep its variance above zero
        at_least = np.append(at_least[1:], 0)

    m = opened * np.array(structure.layout.compared(plan._left))
    conditions = np.array(structure.layout.conditions[: m.size], dtype=float)
    return math.prod(
        float(np.diff(at_most**lower, prepend=0) @ at_least**higher)
        for lower, higher in zip(m @ (conditions == low), m @ (conditions == high), strict=True)
        if lower and higher
    )


def _whole_cluster(pi: Floats, k: float, gamma: float) -> Floats:
    """The chance that all of a cluster's k outcomes are in each category or an earlier one."""
    if (rho := score_correlation(gamma, pi, cells=8)) in (0, 1):
        return np.asarray(np.minimum(np.cumsum(pi), 1) ** (1 if rho else k))
    weights = np.exp(-(_EFFECTS**2) / 2)
    each = special.ndtr((normal_cuts(pi)[:, None] - math.sqrt(rho) * _EFFECTS) / math.sqrt(1 - rho))
    return np.append(each**k @ weights / weights.sum(), 1)
