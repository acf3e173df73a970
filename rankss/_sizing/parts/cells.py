"""The variance of an estimate that is a weighted sum of cluster-period means."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._base.types import Floats
from ..._model import latent, odds
from ..._outcomes import Outcome
from ...formulas import _c
from .. import influence
from .sampling import Sampling

CELLS = 12
"""The categories that stand for an outcome in working out its correlations."""


class Lasting(NamedTuple):
    """A covariate of people or of clusters, which is the same in every period."""

    share: float
    """What it explains of the ranks' whole variance."""
    pairs: Floats
    """The sum of the products of weights, over pairs of outcomes that share its value."""


class Exposure(NamedTuple):
    """How far the estimate is open to chance imbalance in covariates."""

    units: float
    """The independent values of a term that joins the least squares step."""
    between: float
    """The share of the variance that comes from comparisons between those units."""
    within: float
    """What each slope that is estimated within cells adds to the variance, as a share of it."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Cells(Sampling):
    """The variance as a sum over pairs of pseudo-outcomes, by the cells that they lie in.

    Arrays of pairs are indexed by (period, condition, period, condition).
    """

    treated: Floats
    """Each period's share of outcomes under the experiment."""
    own: Floats
    """The sum of the outcomes' squared weights, by (period, condition)."""
    fellows: Floats
    """The sum of the products of weights, over pairs of different people in one cluster."""
    repeats: Floats
    """The same over pairs of one person's outcomes."""
    between_fellows: Floats
    between_repeats: Floats
    """The rank correlations of such pairs, by (period, period)."""
    outcomes: Floats
    """Their number, by (period, condition)."""
    covariates: tuple[Lasting, ...]
    exposure: Callable[[], Exposure]
    """It is worked out only for a trial with covariates."""

    def _variance(self, outcome: Outcome, delta: float, held: float | None) -> float:
        """Each pair adds its weights, its standard deviations and its correlation."""
        sd = np.array([_deviations(outcome, delta, share, held) for share in self.treated])
        total = np.sum(self.own * sd**2)
        pairs = (self.fellows, self.between_fellows), (self.repeats, self.between_repeats)
        for weights, stated in pairs:
            values, where = np.unique(stated, return_inverse=True)
            real = np.array([_correlations(outcome, delta, held, value) for value in values])
            total += np.einsum(
                "sgth,stgh,sg,th", weights, real[where.reshape(stated.shape)], sd, sd
            )
        for share, weights in self.covariates:
            # Each cell has its own slope, and the analysis takes out their mean.
            slopes = sd * np.sqrt(share * _linear(outcome, delta, held))
            fitted = np.average(slopes, weights=self.outcomes)
            total -= fitted * np.einsum("sgth,sg->", weights, 2 * slopes - fitted)
        return float(total)


def _deviations(outcome: Outcome, delta: float, treated: float, held: float | None) -> Floats:
    """The standard deviation of a pseudo-outcome under each condition, in one period."""
    if 0 < treated < 1:
        parts = influence.shares(outcome, delta, (1 - treated) / treated, held)
        return np.sqrt(parts * [1 - treated, treated])
    return np.sqrt(3 / np.maximum(_c(np.array(influence.arms(outcome, delta, 1.0, held))), 1e-12))


@functools.lru_cache(maxsize=1024)
def _correlations(outcome: Outcome, delta: float, held: float | None, stated: float) -> Floats:
    """The rank correlation of a pair, by the conditions of its two members.

    The stated one holds for the arms' mean distribution. Two outcomes with different distributions
    cannot agree so well, above all with heavy ties, and ignoring that overstates the power.
    """
    if not stated:
        return np.zeros((2, 2))
    pi_bar = _coarse_mean(outcome, delta)
    rho, steps = _rho(outcome, delta, stated), np.diff(odds.mid_distribution(pi_bar))
    cuts = [latent.normal_cuts(pi) for pi in odds.split(pi_bar, delta if held is None else held)]
    sd = np.sqrt([max(latent.step_covariance(steps, c, c, 1), 1e-300) for c in cuts])
    covariance = [[latent.step_covariance(steps, c, d, rho) for d in cuts] for c in cuts]
    return np.asarray(covariance / np.outer(sd, sd))


@functools.lru_cache(maxsize=1024)
def _linear(outcome: Outcome, delta: float, held: float | None) -> Floats:
    """What a normal covariate explains under each condition, over that in the arms' mean."""
    pi_bar = _coarse_mean(outcome, delta)
    if pi_bar.size == 1:
        return np.ones(2)
    F, arms = odds.mid_distribution(pi_bar), odds.split(pi_bar, delta if held is None else held)
    shares = [latent.normal_share(pi, F - pi @ F) if pi.max() < 1 - 1e-12 else 0 for pi in arms]
    return np.asarray(np.divide(shares, latent.normal_share(pi_bar)), dtype=float)


@functools.lru_cache(maxsize=1024)
def _rho(outcome: Outcome, delta: float, stated: float) -> float:
    pi_bar = _coarse_mean(outcome, delta)
    return latent.score_correlation(stated, pi_bar, pi_bar.size)


@functools.lru_cache(maxsize=64)
def _coarse_mean(outcome: Outcome, delta: float) -> Floats:
    pi_bar = np.mean(outcome._cells(delta), axis=0)
    pi_bar = pi_bar[pi_bar > 1e-12]
    return np.asarray(np.add.reduceat(pi_bar, latent.coarse_cells(pi_bar, CELLS)))
