"""Generalised least squares of cluster-period means on the condition and the periods."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._base.types import Floats


@dataclass(frozen=True)
class Regression:
    """Kinds of cluster (the first axis), each standing for `copies` alike.

    `conditions` is 0 or 1 for each period, or NaN where nothing is measured. Every period is
    measured somewhere. `S` is each kind's covariance.
    """

    conditions: Floats
    S: Floats
    copies: Floats

    @cached_property
    def _whitener(self) -> Floats:
        return np.asarray(np.linalg.inv(np.linalg.cholesky(self.S)), dtype=float)

    @cached_property
    def _basis(self) -> tuple[Floats, float]:
        """An orthonormal basis of the whitened design, and the estimate's standard error.

        The condition is the last regressor, so the estimate lies along the last basis vector.
        """
        measured = ~np.isnan(self.conditions)[..., None]
        periods = measured * np.eye(self.conditions.shape[1])
        X = self._whitener @ np.concatenate([periods, np.nan_to_num(self.conditions)[..., None]], 2)
        weight = np.sqrt(self.copies)[:, None, None]
        Q, R = np.linalg.qr((weight * X).reshape(-1, X.shape[2]))
        return Q.reshape(X.shape) / weight, float(1 / R[-1, -1])

    @property
    def variance(self) -> float:
        """That of the estimate, when S is right."""
        _, scale = self._basis
        return scale**2

    def variance_under(self, S: Floats) -> float:
        """The same when the true covariance is another."""
        return float(np.einsum("c,cs,cst,ct", self.copies, self.weights, S, self.weights))

    @cached_property
    def weights(self) -> Floats:
        """What each mean is multiplied by in the estimate."""
        Q, scale = self._basis
        return np.asarray(scale * np.einsum("cst,cs->ct", self._whitener, Q[..., -1]))

    @property
    def df(self) -> float:
        """Bell and McCaffrey's, as in `least_squares` but with copies in place of clusters."""
        Q, _ = self._basis
        leverage, axes = np.linalg.eigh(Q @ Q.transpose(0, 2, 1))
        along = np.einsum("cst,cs->ct", axes, Q[..., -1])
        stretch = np.where(1 - leverage > 1e-10, 1 - leverage, np.inf) ** -0.5
        g = np.einsum("cst,ct->cs", axes, stretch * along)
        T = np.einsum("csp,cs->cp", Q, g)
        shared = np.sum(T**2, axis=1)
        diagonal = np.sum(g**2, axis=1) - shared
        square = self.copies @ (diagonal**2 - shared**2) + np.sum(((self.copies * T.T) @ T) ** 2)
        # Where one cluster all but decides the estimate, no residual is left to count.
        return float((self.copies @ diagonal) ** 2 / square) if square > 0 else 1.0
