"""The variance of the win statistics' test, on the log odds ratio's scale.

The test estimates the log win odds, which is 0 just where delta is. Dividing it by its ratio to
delta lets the methods go on working with delta.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from ..._base.numerics import root
from ..._base.types import Floats
from ..._model import bell_mccaffrey, odds
from ..._outcomes import Outcome
from ...formulas import _c
from ..structure import Structure
from . import parallel
from .sampling import Sampling

NO_EFFECT = 1e-5
"""Nearer to 0 than this, a ratio to delta has lost its digits, and its limit stands in."""
STEEPEST = 50.0
"""The most that an arm's probabilities are tilted, in log odds from one end to the other."""
EDGE = 1e-12
"""How near theta may come to 0 or 1."""


def efficiency(outcome: Outcome, delta: float) -> float:
    """What turns Whitehead's formula into Noether's, if it stands for his factor for ties."""
    arms = _arms(outcome, delta)
    ties = float(_c(arms.mean(axis=0)))
    return ties if abs(delta) < NO_EFFECT else (6 * (_theta(arms) - 0.5) / delta) ** 2 / ties


@dataclass(frozen=True, kw_only=True)
class Placements(Sampling):
    """A participant's placement is the share of their pairs that the experiment arm wins."""

    worth: tuple[float, float]
    """How many independent outcomes each arm's are worth."""
    pairs: float

    @classmethod
    def of(cls, structure: Structure, m: Sequence[float], outcome: Outcome, delta: float) -> Self:
        """The arms' placements may differ much in variance, and the true df are weighted by it."""
        units, spread = structure.units, np.maximum(_spread(_arms(outcome, delta)), EDGE)
        arms = [
            parallel._arm(units.k, units.cv, units.sizes, gamma * units.kept, count)
            for gamma, count in zip(units.gamma, m, strict=True)
        ]
        assumed = arms[0].assumed + arms[1].assumed
        true = np.sum(spread[:, None] ** [1, 1, 2] * [arm.true for arm in arms], axis=0)
        return cls(
            test_df=float(bell_mccaffrey.degrees_of_freedom(assumed)),
            df=float(bell_mccaffrey.degrees_of_freedom(true)),
            bias=float(bell_mccaffrey.bias(true)),
            worth=structure.layout.independent(units, m),
            pairs=math.prod(count * units.k * units.kept for count in m),
        )

    def _variance(self, outcome: Outcome, delta: float, held: float | None) -> float:
        arms = _arms(outcome, delta)
        if abs(delta) < NO_EFFECT:
            slope = 2 / 3 * float(_c(arms.mean(axis=0)))
        else:
            slope = float(special.logit(_theta(arms))) / delta
        if held is None:
            return self._of_log_odds(arms, estimated=False) / slope**2
        seen = self._tilted(arms, float(special.expit(slope * held)))
        return self._of_log_odds(seen, estimated=True) / slope**2

    def _of_log_odds(self, arms: Floats, *, estimated: bool) -> float:
        """The test counts twice whatever in a pair's result neither placement explains."""
        theta, spread = _theta(arms), _spread(arms)
        unexplained = max(theta * (1 - theta) - arms[0] @ arms[1] / 4 - spread.sum(), 0)
        variance = np.sum(spread / self.worth) + (2 if estimated else 1) * unexplained / self.pairs
        return max(float(variance), 1e-100) / (theta * (1 - theta)) ** 2

    def _tilted(self, arms: Floats, theta: float) -> Floats:
        """The arms as they look in the trials that estimate `theta`.

        Chance moves each arm along its placements, and the smaller arm further.
        """
        pull = _centred_placements(arms) * min(self.worth) / np.array(self.worth)[:, None]

        def tilt(by: float) -> Floats:
            weights = arms * np.exp(by * pull)
            return np.asarray(weights / weights.sum(axis=1, keepdims=True))

        def excess(by: float) -> float:
            return odds.theta(*tilt(by)) - theta

        if excess(-STEEPEST) * excess(STEEPEST) >= 0:  # the arms hardly overlap
            return arms
        return tilt(root(excess, -STEEPEST, STEEPEST))


@functools.lru_cache(maxsize=256)
def _arms(outcome: Outcome, delta: float) -> Floats:
    return np.array(outcome._cells(delta))


def _theta(arms: Floats) -> float:
    return min(max(odds.theta(*arms), EDGE), 1 - EDGE)


def _spread(arms: Floats) -> Floats:
    """The variance of each arm's placements."""
    return np.asarray(np.sum(arms * _centred_placements(arms) ** 2, axis=1))


def _centred_placements(arms: Floats) -> Floats:
    """By (arm, cell), a tie counting as half."""
    placements = np.array([1 - odds.mid_distribution(arms[1]), odds.mid_distribution(arms[0])])
    return np.asarray(placements - np.sum(arms * placements, axis=1, keepdims=True))
