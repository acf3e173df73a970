"""The statement's sentences on the effect and any margin, in the trialist's terms."""

from .._outcomes import Outcome
from .._outcomes.ordinal import Interpolated
from ..effects import Effect, _measures, _medians
from . import wins
from .description import Description
from .rounding import given, ratio, share, short_ratio
from .scales import Categories, Event, Scale, StatedQuartiles
from .scales.scale import moves
from .terms import capital

_WINS = {"win_odds": "win odds", "win_ratio": "a win ratio", "net_benefit": "a net benefit"}
HEAP = 0.05
"""A lowest value with this share is worth a word."""


def to_detect(described: Description) -> str:
    """The effect as the user stated it. It names the outcome."""
    plan, scale, outcome = (
        described.plan,
        described.scale,
        described.terms.outcome + untied(described),
    )
    if plan.effect:
        return _in_terms(plan.effect, scale, plan.outcome, plan.delta, outcome)
    if plan.effect_given_as == "theta":
        return f"a probabilistic index of {given(plan.theta)} for {_event(scale, outcome)}"
    if isinstance(scale, Event) and plan.outcome._both_arms():
        return _share(scale.risk, scale.control.pi[1], scale.experiment.pi[1], scale, outcome)
    if plan.test == "wins" and wins.has_tiers(described):
        return f"{wins.to_detect(described)} for {_event(scale, outcome)}"
    if plan.delta < 0 and not scale.binary and not plan._trial.null:
        shift = f"a shift to {scale.towards(-1)} {scale.on} {outcome}"
        return f"{shift}, with {odds_ratio(described)}"
    return f"{odds_ratio(described)} for {_event(scale, outcome)}"


def untied(described: Description) -> str:
    """After the outcome's name, an assumption that a score with few values would not meet."""
    return " (treated as continuous, with no ties)" * described.plan.outcome._untied()


def explained(described: Description) -> list[str]:
    """What is expected without the treatment, and what the effect comes to."""
    plan, scale, terms = described.plan, described.scale, described.terms
    expected, kind = described.control_arm(), plan.effect.kind if plan.effect else None
    odds = odds_ratio(described) + f" for {scale.event}" * (not scale.binary)
    if isinstance(scale, Event) and (
        plan.outcome._both_arms() or kind in ("risk_ratio", "risk_difference")
    ):
        return [f"The effect is {odds}.", terms.outcome_grounds or ""]
    if plan.outcome._both_arms():
        return [*expected, scale.expected(scale.experiment, terms.under(1))]
    if isinstance(scale, StatedQuartiles) and kind == "medians" and not scale.ties(scale.control):
        lower, _, upper = scale.quartiles(scale.control)
        return [
            f"{capital(terms.under(0))} we expect quartiles of {lower} and {upper}.",
            terms.outcome_grounds or "",
            f"The effect is then {odds}.",
        ]
    if plan.test == "wins" and kind in _WINS:  # no odds ratio will be estimated
        return expected
    if kind or plan.effect_given_as == "theta":
        return [*expected, f"The effect is then {odds}{_at_the_bottom(scale)}."]
    effect = "The effect"
    if described.structure.adjustment.conditional and plan.test == "conditional":
        effect = (
            f"Over all {terms.participant.many}, the effect is an unadjusted odds ratio of "
            f"{short_ratio(plan.odds_ratio)}, and"
        )
    return [*expected, f"{effect} would {scale.moved(scale.experiment)}."]


def _at_the_bottom(scale: Scale) -> str:
    """In a days-free outcome, the effect moves the deaths too."""
    outcome, before = scale.plan.outcome, scale.control.pi[0]
    if not isinstance(outcome, Interpolated) or before < HEAP:
        return ""
    what = f"the share at {outcome._names()[0]}"
    return f", which would {moves(what, before, scale.experiment.pi[0])}"


def margin(described: Description) -> str:
    """The most that may be lost, or the least that must be gained."""
    plan, scale = described.plan, described.scale
    assert scale.margin
    assert plan.margin
    odds = f"{_kind(scale)} of {ratio(plan.margin)}" + f" for {scale.event}" * (not scale.binary)
    if described.structure.adjustment.conditional and plan.conditional_margin:
        odds += f" between the arms ({short_ratio(plan.conditional_margin)} after adjustment)"
    if plan.margin_effect:
        own = _in_terms(plan.margin_effect, scale, plan._margin_outcome, plan._trial.null, None)
        return f"The margin is {own}, which we express as {odds}."
    return f"The margin is {odds}, which would {scale.moved(scale.margin, plan._trial.side > 0)}."


def odds_ratio(described: Description) -> str:
    """The one that the user meant, and then any other that the analysis estimates."""
    plan, kind = described.plan, _kind(described.scale)
    marginal, conditional = (
        short_ratio(plan.odds_ratio),
        short_ratio(plan.conditional_odds_ratio or 1),
    )
    estimated = plan.test == "conditional"
    if described.structure.adjustment.conditional:
        adjusted = f"an adjusted {kind.partition(' ')[2]} of {conditional}"
        return adjusted if estimated else f"{adjusted} ({marginal} between the whole arms)"
    if estimated and plan.conditional_odds_ratio:
        unadjusted = f"an unadjusted {kind.partition(' ')[2]} of {marginal}"
        return f"{unadjusted} ({conditional} if adjusted for covariates)"
    return f"{kind} of {marginal}"


def _kind(scale: Scale) -> str:
    return "an odds ratio" if scale.binary else "a common odds ratio"


def _event(scale: Scale, outcome: str) -> str:
    if isinstance(scale, Event):
        return f"avoiding {outcome}" if scale.plan.outcome._turned else outcome
    return f"{scale.event} {scale.on} {outcome}"


def _share(what: str, before: float, after: float, scale: Scale, outcome: str | None) -> str:
    text = f"a {'rise' if after > before else 'fall'} from {share(before)} to {share(after)} in"
    if outcome and isinstance(scale, Event):
        chance = "chance" if scale.plan.outcome._turned else "risk"
        return f"{text} the {chance} of {_event(scale, outcome)}"
    return f"{text} {what} {scale.on} {outcome}" if outcome else f"{text} {what}"


def _in_terms(
    effect: Effect, scale: Scale, stated: Outcome, delta: float, outcome: str | None
) -> str:
    """With the outcome's name at the end, if one is given."""
    way = "rise" if (delta > 0) != scale.falling else "fall"
    of = f" of {outcome}" if outcome else ""
    match effect.kind:
        case "medians":
            values = _medians.from_values(stated, delta)
            control = (
                effect.control if effect.control is not None or not values else values.median()
            )
            return f"a {way} from {given(control or 0)} to {given(effect.value)} in the median{of}"
        case "shares":
            what = (
                scale.risk
                if isinstance(scale, Event)
                else f"the share {scale.beyond} a given value"
            )
            return _share(what, effect.control or 0, effect.value, scale, outcome)
        case "risk_ratio" | "risk_difference":
            return _share(
                _risk(scale, stated, effect),
                *_measures.risks(stated, delta, effect.at_least),
                scale,
                outcome,
            )
        case "mean_difference":
            return f"a {way} of {given(abs(effect.value))} in the mean{of}"
        case "cohen_d":
            return (
                f"a {way} of {given(abs(effect.value))} standard deviations"
                + f" in {outcome}" * bool(outcome)
            )
    event = _event(scale, outcome) if outcome else scale.event
    return f"{_WINS[effect.kind]} of {given(effect.value)} for {event}"


def _risk(scale: Scale, stated: Outcome, effect: Effect) -> str:
    if isinstance(scale, Event):
        return scale.risk
    first = stated._cut(effect.at_least)
    if isinstance(scale, Categories):
        return f"the share {scale.side_of(first)}"
    return f"the share at or {scale.beyond} {stated._names()[first]}"
