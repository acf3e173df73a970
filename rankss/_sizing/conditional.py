"""Between the adjusted model's log odds ratio and the marginal one.

The model is logit P(Y <= l | x, G) = eta_l - delta G - beta x, with x standard normal. Its cuts and
beta are those at which the control arm has its stated probabilities and x explains a stated share
of the ranks' variance. The marginal effect is that of the closest model without x, at 1:1.
"""

import functools
import math

import numpy as np
from scipy import special

from .._base.numerics import first_crossing
from .._base.types import Floats
from .._messages import Message
from .._model import latent, odds

X = np.linspace(-7, 7, 281)
WEIGHTS = np.exp(-(X**2) / 2) / np.sum(np.exp(-(X**2) / 2))
"""The trapezoid rule, which unlike Gauss's stays exact for a steep logistic curve."""
STEEPEST = 32
CELLS = 40


def to_marginal(pi0: Floats, explained: float, delta: float) -> float:
    """The marginal log odds ratio of a conditional one."""
    if not explained or not delta:
        return delta
    beta, eta = _control_model(tuple(pi0), explained)
    arms = (odds.probabilities(_marginal_cuts(eta - shift, beta)) for shift in (0, delta))
    return float(odds.best_fit(odds.expected_tables(next(arms), next(arms), 1)).delta[0])


def from_marginal(pi0: Floats, explained: float, delta: float) -> float:
    """The conditional log odds ratio of a marginal one, which is never nearer 0."""
    if not explained or not delta:
        return delta
    ratio = first_crossing(
        lambda x: to_marginal(pi0, explained, x * delta) / delta - 1, 1, 1e3, 1.5
    )
    return delta * (ratio or math.nan)


@functools.lru_cache(maxsize=64)
def _control_model(probabilities: tuple[float, ...], explained: float) -> tuple[float, Floats]:
    """beta and eta."""
    pi0 = np.array([p for p in probabilities if p > 1e-12])
    pi0 = np.add.reduceat(pi0, latent.coarse_cells(pi0, CELLS))
    F, cuts = odds.mid_distribution(pi0), odds.cuts(pi0)

    def share(beta: float) -> float:
        above = special.expit(beta * X - _conditional_cuts(cuts, beta)[:, None])
        return float((np.diff(F) @ above @ (WEIGHTS * X)) ** 2 / (pi0 @ (F - 0.5) ** 2))

    beta = first_crossing(lambda beta: share(beta) - explained, math.sqrt(explained), STEEPEST)
    if beta is None:
        raise ValueError(
            Message(
                "explains_too_much",
                "Covariates that explain {explained:.1%} of the ranks' variance would all but fix "
                "this outcome. Lower `r2`.",
                explained=explained,
            )
        )
    return beta, _conditional_cuts(cuts, beta)


def _marginal_cuts(eta: Floats, beta: float) -> Floats:
    """The cumulative log odds, averaged over x."""
    z = eta[:, None] - beta * X
    return np.asarray(np.log(special.expit(z) @ WEIGHTS) - np.log(special.expit(-z) @ WEIGHTS))


def _conditional_cuts(cuts: Floats, beta: float) -> Floats:
    """The inverse of `_marginal_cuts`, by Newton's method."""
    eta = cuts.copy()
    for _ in range(100):
        z, now = eta[:, None] - beta * X, _marginal_cuts(eta, beta)
        density = (special.expit(z) * special.expit(-z)) @ WEIGHTS
        step = (cuts - now) * special.expit(now) * special.expit(-now) / density
        eta += step
        if np.abs(step).max() < 1e-10:
            break
    return eta
