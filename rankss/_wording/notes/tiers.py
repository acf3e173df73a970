"""Notes on what a hierarchy's tiers contribute."""

import itertools
import re

from ..._messages import Advice
from ..._sizing.hierarchy import Hierarchy
from ..._sizing.plan import Plan
from ..rounding import about, listed, share
from ..words import worded
from .note import Note

NEARLY_ALL = 0.9
"""The share of the decided pairs from which the last tier is said to decide nearly all."""


def favours_control(plan: Plan) -> Note | None:
    """A tier in which the experimental arm loses more pairs than it wins."""
    if not isinstance(outcome := plan.outcome, Hierarchy):
        return None
    worse = [
        f"{name} ({share(experiment)} against {share(control)})"
        for name, (control, experiment) in outcome.events
        if experiment > control
    ]
    if outcome.rest._theta(outcome._rest_delta) < 0.5 - 1e-12:
        worse.append("the last tier")
    if not worse:
        return None
    return Note(
        worded(
            "The {experimental arm} is assumed to do worse on {tiers}, {so}.",
            tiers=listed(worse),
            so="so a significant result would not mean a benefit in every tier, and each tier will "
            "be reported separately"
            if plan.delta > 0
            else "and the trial is sized to show harm",
        ),
        Advice(
            "Check that each pair of risks has the control arm first and that higher is better in "
            "the last tier."
        ),
        brief="a tier favours the control arm",
    )


def last_tier_decides(plan: Plan) -> Note | None:
    """Events so rare that the test is in effect one of the last tier."""
    if not isinstance(outcome := plan.outcome, Hierarchy):
        return None
    wins, losses = outcome._by_tier()
    if (part := float((wins + losses)[-1] / (wins + losses).sum())) < NEARLY_ALL:
        return None
    return Note(
        f"The last tier decides {about(part)} of the pairs that do not tie, so the result will say "
        f"little about {listed((name for name, _ in outcome.events), 'or')}.",
        brief="the last tier decides nearly everything",
    )


def idle_last_tier(plan: Plan) -> Note | None:
    """The default last tier, which a user who has only events may not know that they have."""
    if not isinstance(outcome := plan.outcome, Hierarchy):
        return None
    if not outcome.rest._untied() or outcome._rest_delta:
        return None
    return Note(
        "Those with no event are ranked by a further measurement, on which the arms do not differ. "
        "If they would all tie instead, this is not the size for that analysis.",
        Advice("In that case, give the last event as `rest`: a `Binary` outcome, reversed."),
        brief="those with no event are ranked by a further measurement",
        limits=False,  # the statement describes that tier
    )


def cumulative_risks(plan: Plan) -> Note | None:
    """An event whose name, such as "death or admission", includes a worse one."""
    if not isinstance(outcome := plan.outcome, Hierarchy):
        return None
    for (worse, _), (name, _) in itertools.combinations(outcome.events, 2):
        if worse.casefold() in re.split(r" or |, |/", name.casefold()):
            return Note(
                f"The risks of {name} are taken to be among those who did not have {worse}. If "
                "they include those who did, the power is overstated.",
                Advice("Give each risk among those with no worse event."),
                brief="a tier's risks may include a worse event",
            )
    return None


RULES = (cumulative_risks, favours_control, last_tier_decides, idle_last_tier)
