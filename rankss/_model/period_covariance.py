"""The covariance of one cluster's period means, for an outcome of variance 1."""

from typing import NamedTuple, Self

import numpy as np

from .._base.types import Floats


class Components(NamedTuple):
    """The covariance between periods of a cluster's effects, and of one person's own."""

    cluster: Floats
    person: Floats

    def of_means(self, sizes: Floats, shared: Floats | float) -> Floats:
        """S, from the cells' `sizes` (..., T) and the people `shared` (..., T, T) by two cells.

        An empty cell gets a row and a column of the identity, so that S can still be inverted.
        """
        same = np.eye(sizes.shape[-1])
        measured, k = sizes > 0, np.where(sizes > 0, sizes, 1.0)
        k_s, k_t = k[..., :, None], k[..., None, :]
        S = self.cluster + self.person * (same / k_s + (1 - same) * shared / (k_s * k_t))
        return np.where(measured[..., :, None] & measured[..., None, :], S, same)


class Working(NamedTuple):
    """The correlations that weight the cluster-period means."""

    gamma: float
    cac: float
    iac: float
    decay: bool
    iac_decay: bool = False

    def components(self, count: int, r2: float = 0.0, cluster_r2: float = 0.0) -> Components:
        """Over `count` periods. What baseline covariates explain is the same in all of them."""
        return Components(
            self.gamma * (persistence(count, self.cac, self.decay) - cluster_r2),
            (1 - self.gamma) * (persistence(count, self.iac, self.iac_decay) - r2),
        )

    def left_by(self, r2: float, cluster_r2: float) -> Self:
        """Those of what covariates leave. Any that decays is right for neighbouring periods."""
        if not (r2 or cluster_r2):
            return self
        between, within = self.gamma * (1 - cluster_r2), (1 - self.gamma) * (1 - r2)
        return self._replace(
            gamma=between / (between + within),
            cac=max(self.cac - cluster_r2, 0) / (1 - cluster_r2),
            iac=max(self.iac - r2, 0) / (1 - r2),
        )


def persistence(count: int, cac: float, decay: bool) -> Floats:
    """R, the correlation of a cluster's effects in `count` periods."""
    lags = np.abs(np.subtract.outer(np.arange(count), np.arange(count)))
    return np.asarray(float(cac) ** (lags if decay else np.minimum(lags, 1)), dtype=float)


def lasting_share(count: int, correlation: float, decay: bool) -> float:
    """The most of an effect's variance that can be the same in all of `count` periods.

    With decay, any more would leave the rest without a covariance matrix. That limit is one over
    the sum of the entries of R's inverse.
    """
    limit = (1 + correlation) / (count - (count - 2) * correlation)
    return min(correlation, limit) if decay else correlation
