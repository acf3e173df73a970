"""The effect, the margin and the hypotheses, in the user's terms and in others."""

import math

from scipy import special

from .._outcomes import Outcome
from .._sizing.plan import Plan
from ..effects import Effect, _measures, _medians
from ..effects._quartiles import Curve
from .rounding import figure, given, ratio, share
from .scales import Percentiles, Scale, StatedQuartiles, Tiers

_WINS = {"win_odds": "win odds", "win_ratio": "a win ratio", "net_benefit": "a net benefit"}


def stated_effect(scale: Scale) -> str | None:
    """The effect as the user gave it, unless that was as an odds ratio."""
    plan = scale.plan
    if plan.effect:
        return _in_terms(plan.effect, scale, plan.outcome, plan.delta)
    if plan.effect_given_as == "theta":
        return f"a probabilistic index of {given(plan.theta)}"
    return None


def stated_margin(scale: Scale) -> str | None:
    """The margin likewise."""
    plan = scale.plan
    if plan.margin_effect is None:
        return None
    return _in_terms(plan.margin_effect, scale, plan._margin_outcome, plan._trial.null)


def from_medians(scale: Scale) -> str:
    """How a median became an odds ratio, for a reviewer who would redo it."""
    if isinstance(scale, Tiers):
        return from_medians(scale.last)
    plan = scale.plan
    if not any(effect and effect.kind == "medians" for effect in (plan.effect, plan.margin_effect)):
        return ""
    how = "with half of any tie counted, and the share interpolated linearly between values"
    if isinstance(scale, StatedQuartiles):
        ends = _ends(scale.curve)
        how = f"read from a curve of Johnson's (1949) kind through its quartiles, {ends}"
    return (
        f"The odds ratio for a median is the {scale.terms.arm(0)}'s odds of a value "
        f"{'above' if scale.falling else 'below'} it, {how}."
    )


def _ends(curve: Curve) -> str:
    low, high = (given(end) if math.isfinite(end) else None for end in curve.ends)
    if low and high:
        return f"on a scale from {low} to {high}"
    if low or high:
        return f"on a scale that {'starts' if low else 'ends'} at {low or high}"
    return "on a scale with no ends"


def other_terms(scale: Scale) -> list[str]:
    """The effect in each familiar measure that the outcome allows and the user did not give."""
    plan, outcome, delta = scale.plan, scale.plan.outcome, scale.plan.delta
    if no_difference(plan):
        return []
    found = []
    if scale.binary:
        for kind in ("risk_ratio", "risk_difference"):
            found.append(Effect(kind, _measures.MEASURES[kind](outcome, delta, None)))
    elif isinstance(scale, Tiers):
        found.append(Effect("win_ratio", _measures.win_ratio(outcome, delta)))
    elif outcome._values() is not None:
        found.append(Effect("mean_difference", _measures.mean_difference(outcome, delta)))
    elif outcome._untied() and isinstance(scale, Percentiles):
        found.append(Effect("cohen_d", math.sqrt(2) * float(special.ndtri(plan.theta))))
    own = plan.effect.kind if plan.effect else None
    return [_measure(effect, scale) for effect in found if effect.kind != own]


def chance(scale: Scale) -> str:
    """The probabilistic index, spelled out."""
    ties = "" if scale.plan.outcome._untied() else ", counting a tie as half"
    return (
        f"a {share(scale.plan.theta)} chance that a {scale.terms.participant.one} "
        f"in the {scale.terms.arm(1)} "
        f"has {scale.ahead} than one in the {scale.terms.arm(0)}{ties}"
    )


def no_difference(plan: Plan) -> bool:
    """Whether the assumed odds ratio is 1, but for the dust of fitting it."""
    return abs(plan.delta) < 1e-10


def direction(scale: Scale) -> str:
    """Which way the experimental arm differs."""
    if no_difference(scale.plan):
        return "no difference between the arms"
    return f"{scale.towards(scale.plan.delta)} in the {scale.terms.arm(1)}"


def hypotheses(scale: Scale) -> str:
    """The null and the alternative."""
    plan, trial = scale.plan, scale.plan._trial
    measure, one = ("win odds", "") if plan.test == "wins" else ("an odds ratio", "one ")
    if plan.sides == 2 and trial.null == 0:
        return f"the null hypothesis is {measure} of 1"
    null = ratio(plan.margin or 1)
    near, far = ("at most", "above") if trial.side > 0 else ("at least", "below")
    text = f"the null hypothesis is {measure} of {near} {null}, against {one}{far} {null}"
    return f"{text} ({scale.towards(trial.side)} are taken as better)" if trial.null else text


def _in_terms(effect: Effect, scale: Scale, outcome: Outcome, delta: float) -> str:
    """A stated effect, with the two values that it compares."""
    match effect.kind:
        case "shares":
            assert effect.control is not None
            change = f"from {share(effect.control)} to {share(effect.value)}"
            return f"a change {change} in the share {scale.beyond} a given cut"
        case "medians":
            control = effect.control
            if control is None:
                values = _medians.from_values(outcome, delta)
                assert values
                control = values.median()
            return f"a change in the median from {given(control)} to {given(effect.value)}"
        case "risk_ratio" | "risk_difference":
            before, after = map(share, _measures.risks(outcome, delta, effect.at_least))
            risk = ""
            if len(outcome._names()) > 2:
                level = outcome._names()[outcome._cut(effect.at_least)]
                risk = f" for the level {level} or {'lower' if scale.falling else 'higher'}"
            return f"{_measure(effect, scale)}{risk} (from {before} to {after})"
        case "mean_difference":
            before, after = (figure(mean, 4) for mean in _measures.means(outcome, delta))
            return f"{_measure(effect, scale)} (from {before} to {after})"
    return _measure(effect, scale)


def _measure(effect: Effect, scale: Scale) -> str:
    """An effect that is one number."""
    match effect.kind:
        case "risk_ratio":
            return f"a risk ratio of {ratio(effect.value)}"
        case "risk_difference":
            points = share(effect.value).removesuffix("%")
            unit = "point" if points.removeprefix("-") == "1" else "points"
            return f"a risk difference of {points} percentage {unit}"
        case "mean_difference":
            return f"a difference in means of {given(effect.value)}"
        case "cohen_d" if scale.falling:
            size, direction = given(abs(effect.value)), scale.towards(effect.value)
            return f"a shift of {size} standard deviations in a normal outcome, to {direction}"
        case "cohen_d":
            return f"a shift of {given(effect.value)} standard deviations in a normal outcome"
    return f"{_WINS[effect.kind]} of {given(effect.value)} (a win being {scale.event})"
