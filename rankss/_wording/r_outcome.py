"""The part of an R script that gives the two arms and the effect.

It defines `arms(delta)`, `cells(delta)` and `tied`, and sets `delta`. A hierarchy starts as its
last tier alone, and then puts the events below that.
"""

from collections.abc import Iterator

from .._sizing.hierarchy import Hierarchy
from .._sizing.plan import Plan
from .tiers import last_tier

# The body of `arms`, by the keywords that state the outcome.
_ARMS = {
    ("floor", "ceiling"): "shift(c(at_floor, 1 - at_floor - at_ceiling, at_ceiling), delta)",
    ("pi0",): "shift(pi0, delta)",
    ("pi_bar",): "split_mean(pi_bar, delta)",
    ("pi0", "pi1"): "rbind(pi0, pi1, deparse.level = 0)",
    ("p0",): "shift(c(1 - p0, p0), delta)",
    ("p0", "p1"): "rbind(c(1 - p0, p0), c(1 - p1, p1))",
}


def arms(plan: Plan) -> str:
    """The code that comes before any file."""
    stated = last_tier(plan).outcome._inputs()
    tied = "c(TRUE, FALSE, TRUE)" if "floor" in stated else "TRUE"
    return (
        "# The arms' probabilities (control first, lowest category first), and which are ties.\n"
        f"arms <- function(delta) {_ARMS[tuple(stated)]}\ntied <- {tied}\n"
    )


def files(plan: Plan) -> Iterator[str]:
    """Those that work out the effect and any margin, in order."""
    names = [last_tier(plan).effect_given_as]
    if isinstance(plan.outcome, Hierarchy):
        names.append("hierarchy")
    if plan.outcome._both_arms():
        names.append("both_arms")
    if plan.margin_effect:
        names.append("margin")
    if plan._trial.structure.adjustment.conditional:
        names.append("conditional")
    if any(plan.nonadherence):
        names.append("nonadherence")
    return (f"_wording/r/effects/{name}" for name in names if name not in (None, "delta"))


def moves_with_allocation(plan: Plan) -> bool:
    """Whether the effect is the best fit to two arms of several categories, and so rests on A."""
    outcome = plan._trial.outcome
    return outcome._both_arms() and "p0" not in outcome._inputs()
