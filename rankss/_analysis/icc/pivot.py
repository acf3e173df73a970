"""Wald's (1940) pivot for gamma, widened for a skewed outcome and for repeated periods."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..._base.types import Floats, Ints, Real
from ...formulas import _D
from .anova import Anova

ORDINARY_SKEW = 1.0
"""Up to this squared skewness, that of a risk of 0.28, the F distribution serves as it is."""


@dataclass(frozen=True)
class Pivot:
    """F(gamma), which at the true gamma has about an F distribution."""

    anova: Anova
    skew: float
    """The squared skewness of the mid-ranks, which is 0 without ties."""
    repeats: float = 0.0
    """The other periods in which a contrast between clusters recurs."""
    cac: float = 0.0
    iac: float = 0.0
    """Times the share of people whom two periods have in common."""

    def redundancy(self, gamma: Real) -> Real:
        """The factor by which clusters' recurring raises the variance of their mean square."""
        k0 = self.anova.k0
        rho = (gamma * k0 * self.cac + (1 - gamma) * self.iac) / _D(gamma, k0)
        return 1 + self.repeats * rho**2

    def cdf(self, gamma: Floats) -> Floats:
        """The confidence that the rank ICC is at most each gamma < 1."""
        anova = self.anova
        if anova.msw == 0:
            return np.zeros_like(gamma)
        df_between = anova.df_between / self.redundancy(gamma)
        df_within = anova.df_within / (1 + self.repeats * self.iac**2)
        # Skewed mid-ranks have heavy-tailed cluster effects. The power gives F the variance, on the
        # log scale, of a lognormal variable whose squared coefficient of variation is inflated.
        inflation = 1 + 2 * gamma * (1 - gamma) * max(self.skew - ORDINARY_SKEW, 0)
        power = np.sqrt(np.log1p(2 / df_between) / np.log1p(2 * inflation / df_between))
        F = anova.msb(gamma) / anova.msw
        return np.asarray(special.fdtrc(df_between, df_within, F**power))


def squared_skewness(r: Floats, group: Ints) -> float:
    """Of centred mid-ranks. Groups that are skewed opposite ways do not cancel."""
    squares = r * r
    n, cubes = np.array([r.size]), np.array([squares @ r])
    if group.any():
        n, cubes = np.bincount(group), np.bincount(group, weights=squares * r)
    return float(np.average((cubes / np.maximum(n, 1)) ** 2, weights=n) / squares.mean() ** 3)
