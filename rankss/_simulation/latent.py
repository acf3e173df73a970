"""How normal scores become an arm's outcomes, with the stated effect and rank ICC."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from .._base.numerics import root
from .._base.types import Floats
from .._model import odds
from .._model.latent import normal_cuts, score_correlation
from .._outcomes import Outcome
from ..formulas import rho_from_gamma

LATENTS = ("logistic", "normal")


@dataclass(frozen=True)
class Arm:
    """One arm's generator: shift a latent value, then cut or censor it.

    The latent scale is logistic or normal, and the outcome sees only values on it.
    """

    outcome: Outcome
    logistic: bool
    shift: float
    cuts: Floats
    """On the latent scale, between the outcome's categories."""
    pi: Floats
    """The arm's probabilities, with any untied part cut finely."""
    rho: float
    """The correlation of normal scores within a cluster."""

    def observe(self, z: Floats) -> Floats:
        """The outcomes at standard normal scores."""
        if self.logistic:
            tail = special.ndtr(-np.abs(z))
            z = np.copysign(np.log(1 / tail - 1), z)
        return self.outcome._observe(z + self.shift, self.cuts)


@functools.lru_cache(maxsize=32)
def arms(
    outcome: Outcome, delta: float, effect: float | None, gamma: tuple[float, float], latent: str
) -> tuple[Arm, Arm]:
    """The arms of a design whose log odds ratio is `delta`.

    With `effect`, the experiment arm is instead the control arm shifted by that, as under the null.
    """
    (pi0, pi1), (cells0, cells1) = outcome._arms(delta), outcome._cells(delta)
    stated = effect is None and outcome._both_arms()
    logistic = latent == "logistic" or stated  # two stated arms are the same on any scale
    if effect is not None:
        cells1 = odds.shift(cells0, effect)
    cuts = odds.cuts if logistic else normal_cuts

    shift = 0.0 if stated else delta if effect is None else effect
    if shift and not logistic:
        shift = _normal_shift(outcome, cells0, cells1, shift)
        cells1 = _normal_probabilities(normal_cuts(cells0) - shift)
    untied = outcome._untied()
    rho0, rho1 = (correlation(g, pi, untied) for g, pi in zip(gamma, (cells0, cells1), strict=True))
    observer = outcome._observer(int(stated))
    return (
        Arm(outcome._observer(0), logistic, 0.0, cuts(pi0), cells0, rho0),
        Arm(observer, logistic, shift, cuts(pi1 if stated else pi0), cells1, rho1),
    )


def _normal_probabilities(cuts: Floats) -> Floats:
    return odds.probabilities(special.log_ndtr(cuts) - special.log_ndtr(-cuts))


def _normal_shift(outcome: Outcome, pi0: Floats, pi1: Floats, delta: float) -> float:
    """The normal shift with the same observed theta as the log odds ratio `delta`."""
    if outcome._untied():
        return math.sqrt(2) * float(special.ndtri(outcome._theta(delta)))
    cuts, theta = normal_cuts(pi0), odds.theta(pi0, pi1)
    return root(lambda mu: odds.theta(pi0, _normal_probabilities(cuts - mu)) - theta, -40, 40)


def correlation(gamma: float, pi: Floats, untied: bool) -> float:
    """The correlation of normal scores at which the observed outcome has rank ICC `gamma`."""
    if untied and gamma not in (0, 1):
        return float(rho_from_gamma(gamma))
    return score_correlation(gamma, pi)
