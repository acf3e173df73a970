"""An ordered outcome as a step function of a normal score."""

import numpy as np

from .._base.numerics import normal_covariance, normal_quantiles, root
from .._base.types import Floats, Ints
from . import odds


def normal_cuts(pi: Floats) -> Floats:
    """The scores at which the outcome moves up a category."""
    return normal_quantiles(odds.cuts(pi))


def step_covariance(steps: Floats, cuts: Floats, other_cuts: Floats, rho: float) -> float:
    """The covariance of two outcomes that rise by `steps` at their cuts, if scores have `rho`."""
    h, k = np.clip(cuts, -30, 30), np.clip(other_cuts, -30, 30)
    return float(steps @ normal_covariance(h[:, None], k, rho) @ steps) if rho else 0.0


def score_correlation(rank_correlation: float, pi: Floats, cells: int = 64) -> float:
    """The correlation of normal scores at which two such outcomes have this rank correlation."""
    pi = pi[pi > 1e-15]
    pi = np.add.reduceat(pi, coarse_cells(pi, cells))
    if rank_correlation in (0, 1) or pi.size == 1:  # then any outcome will do, or any rho
        return rank_correlation
    cuts, steps = normal_cuts(pi), np.diff(odds.mid_distribution(pi))
    target = rank_correlation * step_covariance(steps, cuts, cuts, 1)
    return root(lambda rho: step_covariance(steps, cuts, cuts, rho) - target, 0, 1)


def normal_share(pi: Floats, values: Floats | None = None) -> float:
    """The share of the ranks' variance that the score explains linearly: 3 / pi without ties.

    Other `values` for the categories, with a mean of 0, may stand in place of the ranks.
    """
    cuts, F = normal_cuts(pi), odds.mid_distribution(pi)
    steps, centred = (np.diff(F), F - 0.5) if values is None else (np.diff(values), values)
    covariance = np.exp(-(cuts**2) / 2) / np.sqrt(2 * np.pi) @ steps
    return float(covariance**2 / (pi @ centred**2))


def coarse_cells(pi: Floats, cells: int) -> Ints:
    """Where merged runs of rare categories start. Merging moves a correlation by 1 / cells^2."""
    if pi.size <= cells:
        return np.arange(pi.size)
    # Space the cells evenly over all but the commonest category, which may hold nearly everyone.
    weights = np.minimum(pi, np.sort(pi)[-2])
    marks = np.arange(1, cells) / cells + 1e-9  # so that rounding error decides no border
    straddling = np.searchsorted(np.cumsum(weights / weights.sum()), marks)
    common = np.flatnonzero(weights / weights.sum() > 1 / cells)
    starts = np.unique(np.concatenate([[0], straddling, common, common + 1]))
    return np.asarray(starts[starts < pi.size])
