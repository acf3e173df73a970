"""Notes on a trial that will be analysed by win statistics."""

import numpy as np

from ..._analysis.wins import skew
from ..._display.result import stated
from ..._messages import Advice
from ..._model import odds
from ..._sizing.plan import Plan
from ..rounding import figure
from .extremes import may_not_overlap
from .note import CHECK, Note

LARGE = 0.1
"""An effect is that large only if a smaller share of the pairs is lost."""
FEWEST_LOST = 3
"""Unless an arm's size times the share of pairs lost is this much, all pairs may well be won."""


def lopsided(plan: Plan) -> Note | None:
    """Unequal arms, in which most participants tie at one end of the scale."""
    if plan.test != "wins":
        return None
    trial, level = plan._trial, plan._trial.decision.level
    pi = trial.outcome._cells(plan.delta)[0]
    centred = odds.mid_distribution(pi) - 0.5
    skewness = float(pi @ centred**3) / max(float(pi @ centred**2), 1e-100) ** 1.5
    sizes = np.array(trial.structure.independent(plan._counts))
    towards_the_aim = trial.side * skewness * (sizes[1] - sizes[0]) > 0
    error = skew.tail_error(skewness, sizes, level)
    if error <= skew.TOLERATED * level or not towards_the_aim:
        return None
    return Note(
        "The arms are unequal and many outcomes tie, so the test's one-sided type I error is about "
        f"{figure(100 * error, 2)}% or more, and not {stated(level)}.",
        Advice("Make the arms equal, or plan the proportional odds test."),
        brief="the test of the win odds will reject too often",
    )


def separation(plan: Plan) -> Note | None:
    """An effect so large that there may be no variance to test it by."""
    lost = min(plan.theta, 1 - plan.theta)
    if plan.test != "wins" or plan.calibration or lost > LARGE:
        return None
    if lost * min(plan._trial.structure.independent(plan._counts)) >= FEWEST_LOST:
        return None
    if may_not_overlap(plan):  # which has a note of its own
        return None
    return Note(
        "One arm may win every pair, in which case the test fails. The power does not allow for "
        "that.",
        CHECK,
        brief="one arm may win every pair, and the test then fails",
        doubts=True,
    )


RULES = (lopsided, separation)
