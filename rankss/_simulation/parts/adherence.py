"""Participants who get the other arm's treatment."""

import copy
from dataclasses import replace

import numpy as np

from ..._base.types import Floats
from ..._outcomes.diluted import Shares
from .layout import Rows


def draw(rows: Rows, shares: Shares, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
    """What the layout draws. By chance, an outcome is that of the same score, treated otherwise."""
    if not any(shares):
        return rows.draw(rng, count)
    # An arm's `pi` and `rho` shape its scores, and the rest of it turns those into outcomes.
    control, experiment = rows.arms
    crossed = (
        replace(experiment, pi=control.pi, rho=control.rho),
        replace(control, pi=experiment.pi, rho=experiment.rho),
    )
    otherwise, _ = replace(rows, arms=crossed).draw(copy.deepcopy(rng), count)
    y, x = rows.draw(rng, count)
    crosses = rng.random(y.shape) < np.take(shares, rows.labels["arm"])
    return np.where(crosses, otherwise, y), x
