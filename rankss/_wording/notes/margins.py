"""Notes on a margin."""

import math
from dataclasses import replace

from scipy import special

from ..._display.result import percent, stated
from ..._messages import Advice, Message, Setting
from ..._outcomes import Binary
from ..._sizing import doubts, solve
from ..._sizing.plan import Plan
from ...effects import Effect, _measures
from .. import words
from ..words import worded
from .accuracy import by_trusted, trusted
from .note import Note

WIDE_MARGIN = 3
_LOOSELY_BOUND = {
    "risk_difference": "that one share",
    "risk_ratio": "that one share",
    "shares": "that one share",
    "medians": "the median",
    "mean_difference": "the mean",
    "cohen_d": "the mean",
}
"""What each kind of margin seems to protect. Win statistics sum over all cuts, like the test."""


def only_the_odds_ratio_binds(plan: Plan) -> Note | None:
    """A margin in terms that the test of a common odds ratio does not protect."""
    margin = plan.margin_effect
    if margin is None or margin.kind not in _LOOSELY_BOUND or len(plan.outcome._names()) == 2:
        return None
    finding = (
        "The test concerns the odds ratio common to all cuts of the scale, so if odds are not "
        f"proportional it does not guarantee the margin in {_LOOSELY_BOUND[margin.kind]}."
    )
    detail = _protecting_the_cut(plan, margin) or ""
    return Note(finding, brief="the margin binds only as a common odds ratio", detail=detail)


def _protecting_the_cut(plan: Plan, margin: Effect) -> str | None:
    """The size of the same trial, with its outcome made binary at the margin's cut."""
    trial, delta = plan._trial, plan.delta
    if margin.kind in ("risk_difference", "risk_ratio"):
        risk, experiment = _measures.risks(plan.outcome, delta, margin.at_least)
        delta = float(special.logit(experiment) - special.logit(risk))
    elif margin.kind in ("shares", "medians"):
        risk = (
            margin.control
            if margin.kind == "shares" and margin.control
            else float(special.expit(-trial.null))
        )
    else:
        return None
    target = plan.target_power or round(plan.power, 2)
    try:
        binary = replace(
            trial.unsettled(), outcome=Binary(p0=risk), delta=delta, intended=trial.side
        )
        if binary.advantage <= 0 or not trial.decision.level < target < 1:
            return None
        found = solve.clusters(plan._method, binary, target)
    except ValueError:
        return None
    return worded(
        "To test the margin's odds ratio only at the cut where it was stated, with {target} power, "
        "would take a binary outcome and {size}.",
        target=stated(target),
        size=words.size(found.trial, found.m),
    )


def wide_margin(plan: Plan) -> Note | None:
    """A margin that may have been meant as a difference."""
    if plan.margin_effect or abs(plan._trial.null) <= math.log(WIDE_MARGIN):
        return None
    null = plan.margin or 1
    return Note(
        f"The margin is wide: at an odds ratio of {null:.3g}, a share of 50% in the control arm "
        f"is {null / (1 + null):.0%} in the experimental arm.",
        "If you meant a difference in risk, state the margin as one.",
        brief="the margin is a wide odds ratio",
    )


def beyond_the_margin(plan: Plan) -> Note | None:
    """An effect that turns a test of non-inferiority into its opposite."""
    trial = plan._trial
    if trial.null * trial.distance <= 0:
        return None
    cure = "no trial can show it at this effect"
    if plan.solved_for == "effect":
        other = Setting("direction", "lower" if trial.side > 0 else "higher")
        cure = Message("turn", "use {other}", other=other)
    return Note(
        "The effect lies beyond the margin, so this is a test of superiority by that margin.",
        Advice("If you meant non-inferiority, {cure}.", cure=cure),
        brief=(
            "the effect lies beyond the margin, so this tests superiority by it: non-inferiority "
            "is not feasible"
        ),
        limits=False,
    )


def assumed_benefit(plan: Plan) -> Note | None:
    """A non-inferiority trial whose size counts on the experimental arm being better."""
    trial = plan._trial
    if trial.null * trial.side >= 0 or plan.delta * trial.side < 1e-10:
        return None
    finding = "The calculation takes the experimental arm to be truly better"
    if (power := doubts.power_if(plan, 0, trial.structure, trusted(plan))) is not None:
        finding += (
            f": with no true difference, the power would be {percent(power)}{by_trusted(plan)}"
        )
    return Note(
        f"{finding}.",
        "A non-inferiority trial usually assumes no difference.",
        brief="this non-inferiority trial counts on a true benefit",
    )


RULES = (only_the_odds_ratio_binds, wide_margin, beyond_the_margin, assumed_benefit)
