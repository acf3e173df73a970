"""The adjusted model: its log odds ratio beside the marginal one, and its information.

The model is logit P(Y <= l | x, G) = eta_l - delta G - beta x, with x standard normal. Its cuts and
beta are those at which the control arm has its stated probabilities and x explains a stated share
of the ranks' variance. The marginal effect is that of the closest model without x, at 1:1.
"""

import functools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from .._base.numerics import first_crossing
from .._base.types import Floats
from .._messages import Message
from .._model import latent, odds
from .._outcomes import Outcome

X = np.linspace(-7, 7, 281)
WEIGHTS = np.exp(-(X**2) / 2) / np.sum(np.exp(-(X**2) / 2))
"""The trapezoid rule, which unlike Gauss's stays exact for a steep logistic curve."""
STEEPEST = 32
CELLS = 40
SLIGHT = 1e-5
"""An effect at which a ratio of two measures of it has reached its limit, but kept its digits."""


class Predictor(NamedTuple):
    """The distribution of a linear predictor."""

    values: Floats
    weights: Floats


@dataclass(frozen=True, eq=False)
class Model:
    """The adjusted model that has a design's control arm and its marginal effect."""

    eta: Floats
    beta: float
    delta: float
    stretch: float
    """The conditional log odds ratio over the marginal one."""

    @functools.cached_property
    def ties(self) -> float:
        """Whitehead's 1 - sum(pi_bar^3), averaged over the covariate."""
        pi_bar = np.diff(self._at_most(self.eta, self.delta), prepend=0, append=1).mean(axis=0)
        return float(1 - WEIGHTS @ np.sum(pi_bar**3, axis=1))

    @functools.lru_cache(maxsize=1024)  # noqa: B019  (models are few, and are cached themselves)
    def variance(self, A: float, delta: float) -> float:
        """The estimate's for one participant, at this effect and the same pooled arms."""
        weights = np.outer([A, 1], WEIGHTS).ravel() / (A + 1)
        G, x = np.repeat([0.0, 1.0], X.size), np.tile(X, 2)
        pooled = _marginal_cuts(self.eta, Predictor(self.beta * x + self.delta * G, weights))
        eta = _conditional_cuts(pooled, Predictor(self.beta * x + delta * G, weights))
        F = self._at_most(eta, delta).reshape(G.size, -1)
        # How each category's probability moves with the cuts, and then with beta and delta.
        by_cuts = np.diff((F * (1 - F))[:, None] * np.eye(eta.size), prepend=0, append=0)
        by_terms = -np.stack([x, G], axis=1)[..., None] * by_cuts.sum(axis=1, keepdims=True)
        pi = np.maximum(np.diff(F, prepend=0, append=1), 1e-14)
        scores = np.hstack([by_cuts, by_terms]) * np.sqrt(weights[:, None] / pi)[:, None]
        return float(np.linalg.inv(np.tensordot(scores, scores, axes=([0, 2], [0, 2])))[-1, -1])

    def marginal_logit(self, latent_value: Floats) -> Floats:
        """The control arm's cumulative log odds at values of beta x plus a logistic error."""
        return _marginal_cuts(latent_value, _normal(self.beta))

    def _at_most(self, eta: Floats, delta: float) -> Floats:
        """The cumulative probabilities, by (arm, x, cut)."""
        return np.asarray(special.expit(eta - np.add.outer([0, delta], self.beta * X)[..., None]))


@functools.lru_cache(maxsize=256)
def model(outcome: Outcome, delta: float, explained: float) -> Model:
    """That of a design whose marginal log odds ratio is `delta`."""
    pi0, some = outcome._cells(delta)[0], away_from_zero(delta)
    stretch = from_marginal(pi0, explained, some) / some
    beta, eta = _control_model(tuple(pi0), explained)
    if math.isnan(stretch) or not eta.size:
        raise ValueError(
            "The adjusted model cannot have so extreme an effect on this outcome. Use a smaller "
            "effect, or merge the rarest categories."
        )
    return Model(eta, beta, stretch * delta, stretch)


def away_from_zero(delta: float) -> float:
    """An effect that can be divided by."""
    return delta if abs(delta) > SLIGHT else SLIGHT


def to_marginal(pi0: Floats, explained: float, delta: float) -> float:
    """The marginal log odds ratio of a conditional one."""
    if not explained or not delta:
        return delta
    beta, eta = _control_model(tuple(pi0), explained)
    arms = (odds.probabilities(_marginal_cuts(eta - shift, _normal(beta))) for shift in (0, delta))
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
        above = special.expit(beta * X - _conditional_cuts(cuts, _normal(beta))[:, None])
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
    return beta, _conditional_cuts(cuts, _normal(beta))


def _normal(beta: float) -> Predictor:
    return Predictor(beta * X, WEIGHTS)


def _marginal_cuts(eta: Floats, predictor: Predictor) -> Floats:
    """The cumulative log odds, averaged over the predictor."""
    z, weights = eta[:, None] - predictor.values, predictor.weights
    return np.asarray(np.log(special.expit(z) @ weights) - np.log(special.expit(-z) @ weights))


def _conditional_cuts(cuts: Floats, predictor: Predictor) -> Floats:
    """The inverse of `_marginal_cuts`, by Newton's method."""
    eta = cuts.copy()
    for _ in range(100):
        z, now = eta[:, None] - predictor.values, _marginal_cuts(eta, predictor)
        density = (special.expit(z) * special.expit(-z)) @ predictor.weights
        step = (cuts - now) * special.expit(now) * special.expit(-now) / density
        eta += step
        if np.abs(step).max() < 1e-10:
            break
    return eta
