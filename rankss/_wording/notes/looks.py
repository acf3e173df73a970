"""Notes on interim looks, and on a blinded review."""

from ..._display.result import percent, stated
from ..._messages import Advice
from ..._sizing import interim
from ..._sizing.plan import Plan
from ..words import worded
from .note import CHECK, Note

SAFE_CLUSTERS = 3
"""From this many in each group at the first look, the level has held in simulation."""
EXCESS = 0.02
"""The power beyond its target from which a size that the looks force gets a note."""


def stated_level(plan: Plan) -> Note | None:
    """A posterior rule that does not hold the level."""
    if plan.level <= plan.alpha * 1.001 or plan._uncorrected:
        return None
    tails = 2 if plan._trial.one_tail else 1
    name = "one-sided type I error" if tails == 2 or plan.sides == 1 else "type I error"
    return Note(
        f"The posterior rule for efficacy has a {name} of {plan.level / tails:.2%}, above the "
        f"nominal {stated(plan.alpha / tails)}, and some of the power comes from that.",
        Advice("Leave out the rule's probability, to get the one that holds the level."),
        brief=f"the {name} is {percent(plan.level / tails)}",
    )


def early_look(plan: Plan) -> Note | None:
    """A first look that rests on two clusters in a group."""
    trial = plan._trial
    if not plan.looks or not trial.structure.clustered or trial.structure.layout.over_periods:
        return None
    clusters, _ = interim.so_far(trial, plan._counts, plan.looks.at[0])
    clusters = tuple(round(count * trial.structure.losses.clusters_kept) for count in clusters)
    if min(clusters) >= SAFE_CLUSTERS or plan.calibration:
        return None
    return Note(
        worded(
            "The first look has only {count} {clusters} in an arm, so the chance of stopping there "
            "and the type I error may be off.",
            count=min(clusters),
        ),
        CHECK,
        doubts=True,
        brief="the first look has very few clusters",
    )


def forced_size(plan: Plan) -> Note | None:
    """A trial that is larger than its power needs, so that each look can be analysed."""
    trial, target = plan._trial, plan.target_power
    if not (plan.looks and target) or plan.review or plan.assurance or plan.power < target + EXCESS:
        return None
    if plan.solved_for == "k":
        forced = trial.fills and plan.k == trial.smallest_k
    else:
        least = plan._method.fewest(trial)
        forced = plan.solved_for != "effect" and not trial.fills and min(plan._counts) == least
    if not forced:
        return None
    return Note(
        "This is the least size at which every look can be analysed, and it has more power than "
        "was asked for.",
        Advice("Fewer or later looks may allow a smaller trial."),
        limits=False,
    )


def capped_review(plan: Plan) -> Note | None:
    """A review that wanted more participants than can be had."""
    if not (record := plan.review) or record.needed_n <= plan.n:
        return None
    return Note(
        worded(
            "The blinded review called for {n:,} {participants}, more than the trial can enrol, so "
            "it falls short of its target power.",
            n=record.needed_n,
        ),
        brief="the review called for more participants than can be enrolled",
    )


def on_the_review(plan: Plan) -> Note | None:
    """What it could not review, and what it does to a margin's level."""
    if not plan.review:
        return None
    findings = list(plan.review.notes)
    if plan.margin:
        findings.append(
            "The review kept the margin's odds ratio. With a margin, a blinded review can raise "
            "the type I error slightly."
        )
    return Note(" ".join(findings), brief="the review comes with notes") if findings else None


RULES = (stated_level, early_look, forced_size, capped_review, on_the_review)
