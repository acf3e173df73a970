"""A closed cohort with a lasting correlation, which can safely stand in for another in a design.

People add (1 - gamma) Q / k to the covariance of a cluster's period means. If f times the
stand-in's Q, less the true Q, is positive semidefinite, then f k real people give any weighted sum
of those means no more variance than the design's k. That holds for any layout, gamma and cac.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._model.period_covariance import persistence

CANDIDATES = np.arange(1, 100) / 100
"""The values of iac to choose from. With 0, a design would count new people in each period."""


class StandIn(NamedTuple):
    """Plan with this `iac`, and measure `factor` times as many people in each cell."""

    iac: float
    factor: float


def stand_in(iac: float, retention: float, fades: bool, periods: int) -> StandIn:
    """The one with the least factor, for a trial of up to this many periods.

    It also covers a correlation that stays at its value for adjacent periods, as when people who
    miss a period come back, and so any mixture of the two.
    """
    falling = persistence(periods, iac, fades) * persistence(periods, retention, decay=True)
    level = persistence(periods, iac * retention, decay=False)
    planned = np.array([persistence(periods, value, decay=False) for value in CANDIDATES])
    whiten = np.linalg.inv(np.linalg.cholesky(planned))
    ratios = [np.linalg.eigvalsh(whiten @ Q @ whiten.transpose(0, 2, 1)) for Q in (falling, level)]
    factors = np.max(ratios, axis=(0, 2))
    best = int(factors.argmin())
    return StandIn(float(CANDIDATES[best]), math.ceil(round(100 * factors[best], 6)) / 100)
