"""The words for an analysis by win statistics."""

from .._outcomes import Outcome
from .._sizing.hierarchy import Hierarchy
from ..effects import _measures
from .description import Description
from .rounding import share, short_ratio

MEASURES = ("win_ratio", "win_odds", "net_benefit")

ONE_ORDER = (
    "The power is for outcomes that put everyone in one order, after equal follow-up. It does not "
    "allow for thresholds, censoring or missing tiers, which change how pairs are decided."
)
_OWN_RULES = (
    " If the protocol gives the tiers rules of their own, such as a threshold or the time of an "
    "event, the first tier whose rule separates the pair decides it instead."
)


def phrase(clustered: bool) -> str:
    """For a summary."""
    return f"win statistics, with a t test of the log win odds{' by cluster' * clustered}"


def sentence(described: Description) -> str:
    """For the statement."""
    plan, terms = described.plan, described.terms
    variance = ", with a cluster-robust variance and a small-sample correction"
    text = (
        f"The primary analysis will compare every {terms.participant.one} in one arm with every "
        "one in the other, report the win ratio, and test the win odds"
        f"{variance * described.structure.clustered}."
    )
    ratio = f"a win ratio of {_measure('win_ratio', plan._trial.outcome, plan.delta)}"
    if plan.adherent_odds_ratio:
        return f"{text} With that non-adherence, we expect {ratio}."
    if has_tiers(described) or (plan.effect and plan.effect.kind in MEASURES):
        return text
    return f"{text} The assumed effect is {ratio}."


def has_tiers(described: Description) -> bool:
    """A hierarchy's own words give its wins and losses, and what it assumes of follow-up."""
    return isinstance(described.plan.outcome, Hierarchy)


def to_detect(described: Description) -> str:
    """A hierarchy's effect."""
    plan = described.plan
    return f"a win ratio of {_measure('win_ratio', plan.outcome, plan.delta)}"


def expected(described: Description) -> str:
    """What the assumed effect comes to, in the terms of the analysis."""
    plan, outcome = described.plan, described.plan._trial.outcome
    tied, net = outcome._tie_chance(plan.delta), share(2 * plan.theta - 1)
    ties = f", with {share(tied)} of pairs tied" if tied else ""
    return (
        f"a win ratio of {_measure('win_ratio', outcome, plan.delta)}, win odds of "
        f"{_measure('win_odds', outcome, plan.delta)} and a net benefit of {net}{ties}"
    )


def _measure(name: str, outcome: Outcome, delta: float) -> str:
    return short_ratio(_measures.MEASURES[name](outcome, delta, None))


def steps(described: Description) -> list[str]:
    """From the ordered outcomes to the estimate and its standard error."""
    terms, clustered = described.terms, described.structure.clustered
    person, unit = terms.participant, terms.cluster if clustered else terms.participant
    rules = _OWN_RULES * has_tiers(described)
    summed = f" Sum a, and b, within each {unit.one}." * clustered
    return [
        f"Pair every {person.one} who has G = 1 with every one who has G = 0. The pair is a win if "
        "the first has the higher Y, and a loss if the second has (Pocock and others 2012)."
        f"{rules} Let W and L be the shares of all pairs that are wins and losses. The win ratio "
        "is W / L, and the net benefit is W - L. Let d be the log of the win odds, (1 + W - L) / "
        "(1 - W + L).",
        f"Let w and l be the shares of a {person.one}'s own pairs that are wins and losses, and n "
        f"the number of outcomes in their arm. Put a = (w - W) / n and b = (l - L) / n.{summed} "
        f"Let V(x) be the sum over the {unit.many} of x^2 / (1 - h), where h is that {unit.one}'s "
        "share of the outcomes in its arm.",
        "The standard error of d is 2 sqrt(V(a - b)) / (1 - (W - L)^2). That of the log win ratio "
        "is sqrt(V(a / W - b / L)), and gives the win ratio a Wald interval on the log scale. The "
        "net benefit is tanh(d / 2), and its interval follows from that of d.",
    ]
