"""Notes on trials too small, or effects too large, for either formula."""

import math

import numpy as np

from ..._messages import Advice, Message
from ..._sizing import doubts, separation
from ..._sizing.plan import Plan
from ..words import worded
from .note import CHECK, Note

APART = "the power may be far lower, as the arms may not overlap and the analysis then fails"
_LIBERAL = "the test may reject a true null hypothesis too often"
_UNCANCELLED = worded(
    "lasting differences between {clusters} do not wholly cancel over the periods, which matters "
    "when each has so many outcomes"
)


def unreliable(plan: Plan) -> Note | None:
    """Where the refined power can miss by more than about 2 points."""
    if may_not_overlap(plan):
        how, longer = _in_one_arm(plan), ", and the mean size larger" * bool(plan.looks)
        return Note(
            f"The true power may be far lower{longer}, because the arms' outcomes may not "
            f"overlap{how}, and the planned analysis then fails.",
            CHECK,
            APART,
            f"With so few events, {_LIBERAL}." * _liberal(plan),
            doubts=True,
            disowns=separation.chance(plan) >= separation.LIKELY,
        )
    if not (_by_formula(plan) and (cause := scarcity(plan) or _large_effect(plan))):
        return None
    if (noise := doubts.cluster_noise(plan)) >= doubts.SWAMPED:
        cause = _UNCANCELLED
    far = (
        abs(disagreement(plan)) >= doubts.FAR * doubts.DISAGREEMENT
        or doubts.informative(plan) < doubts.INFORMATIVE / doubts.FAR
        or noise >= doubts.FAR * doubts.CLUSTER_NOISE
    )
    miss = "ten points or more" if far else "several points"
    miss += f", and {_LIBERAL}" * _liberal(plan)
    return Note(
        worded(
            "The calculation may miss the true power by {miss}, because {cause}.",
            miss=miss,
            cause=cause,
        ),
        CHECK,
        doubts=True,
        disowns=noise >= doubts.SWAMPED,
        brief=Message(
            "unreliable", "the power may be off by {miss}, because {cause}", miss=miss, cause=cause
        ),
    )


def may_not_overlap(plan: Plan) -> bool:
    """Whether that is a reason to doubt a formula's power. It outweighs any other."""
    return _by_formula(plan) and separation.chance(plan) >= separation.POSSIBLE


def beyond_the_formulas(plan: Plan) -> bool:
    """Whether even the refined power may be far too high, so that only a simulation can tell."""
    return may_not_overlap(plan) or (
        _by_formula(plan) and doubts.cluster_noise(plan) >= doubts.SWAMPED
    )


def simulated_failures(plan: Plan) -> Note | None:
    """A calibrated design that has its power, but often no result."""
    if (record := plan.calibration) is None or separation.chance(plan) < separation.POSSIBLE:
        return None
    return Note(
        f"The arms' outcomes may not overlap{_in_one_arm(plan)}. The planned analysis failed in "
        f"{record.n_failed:,} of the {2 * record.n_sim:,} trials simulated under the effect and "
        "the null hypothesis, and the power counts a failure as no rejection.",
        Advice("Plan another analysis for that case."),
        brief="the analysis may fail, as the arms may not overlap",
    )


def scarcity(plan: Plan) -> str | None:
    """What the trial has too little of, if anything."""
    if (informative := doubts.informative(plan)) < doubts.INFORMATIVE:
        count, tied = math.floor(informative), plan._trial.outcome._ties(plan.delta)[0] < 1
        return Message(
            "few_outcomes",
            "one arm has the equivalent of {only} {count} independent {outcomes}{outside}",
            only="only" if count else "less than",
            count=max(count, 1),
            outcomes="outcome" if count <= 1 else "outcomes",
            outside=" outside its commonest value" * tied,
        )
    if (df := doubts.freedom(plan)) < doubts.FREEDOM:
        return Message("little_freedom", "the test has only {df:.1f} degrees of freedom", df=df)
    if doubts.coarsely_ranked(plan):
        return "few outcomes are ranked in each period, for a comparison this fine"
    if doubts.cluster_noise(plan) > doubts.CLUSTER_NOISE:
        return _UNCANCELLED
    if doubts.crowded(plan):
        return "there are few clusters for each cluster-level covariate"
    return None


def disagreement(plan: Plan) -> float:
    """That of the refined method's approximations, or 0 where it cannot be found."""
    try:
        return doubts.disagreement(plan)
    except ValueError:
        return 0.0


def _by_formula(plan: Plan) -> bool:
    return plan.method in ("whitehead", "refined") and doubts.analysable(plan)


def _liberal(plan: Plan) -> bool:
    """Whether to doubt the level, which the note on the paper's z test may have denied already."""
    return doubts.few_events(plan) and not doubts.inflated_level(plan)


def _in_one_arm(plan: Plan) -> str:
    """What it means for two categories not to overlap."""
    two = np.count_nonzero(np.any(plan._trial.outcome._cells(plan.delta), axis=0)) == 2
    return ", as when everyone in an arm has the same outcome" if two else ""


def _large_effect(plan: Plan) -> str | None:
    try:
        gap = abs(doubts.disagreement(plan))
    except ValueError:
        return "the effect is extreme for this outcome"
    if gap <= doubts.DISAGREEMENT:
        return None
    return Message(
        "large_effect",
        "the effect is large for this outcome (two approximations to the power differ by {gap:.1f} "
        "points)",
        gap=100 * gap,
    )
