"""Check the keywords that state the outcome, the effect and the margin."""

import math
from dataclasses import dataclass, replace
from typing import Any

from .._input import checks as check
from .._input import limits
from .._messages import Advice, Message, Name, Setting, Without
from .._outcomes import Continuous, Outcome
from .._sizing import conditional
from .._sizing.parts.part import Keywords
from .._sizing.structure import Structure
from ..effects import Effect, risk_difference

WAYS = ("delta", "odds_ratio", "theta", "effect")
"""The keywords that can state the effect. A question that solves for it has none of them."""


def _margin_cure(name: str, margin: float) -> str:
    if not -1 < margin < 0:
        return Advice(
            "It is an odds ratio; `rankss.effects` states a margin in other terms.",
        )
    return Advice(
        "It is an odds ratio. For a difference in risk, write {difference}; for a log odds ratio, "
        "exponentiate it.",
        difference=Setting(name, risk_difference(margin)),
    )


_MARGIN = replace(limits.ODDS_RATIO, cure=_margin_cure)


@dataclass(frozen=True, kw_only=True)
class Contrast:
    """The checked outcome, effect and margin."""

    outcome: Outcome
    margin: float | None
    delta: float
    given_as: str | None = None
    """The keyword that stated the effect."""
    odds_ratio: float | None = None
    theta: float | None = None
    """Each of these two exactly as it was given, if it was."""
    effect: Effect | None = None
    margin_effect: Effect | None = None
    conditional_odds_ratio: float | None = None
    conditional_margin: float | None = None
    """These likewise, if the covariates say that the odds ratios given are conditional."""


def read(keywords: Keywords, structure: Structure) -> Contrast:
    """Check the keywords, and turn the effect into a log odds ratio."""
    outcome, margin = _outcome(keywords["outcome"]), keywords["margin"]
    name = check.at_most_one(**{way: keywords.get(way) for way in WAYS})
    value = keywords[name] if name else None
    _check_stated_once(keywords, outcome, name)
    _check_one_control_arm(keywords, outcome)

    delta, odds_ratio, theta = 0.0, None, None
    if outcome._both_arms():
        delta = outcome._stated_delta(structure.layout.A)
        limits.DELTA.number(
            Message("arms", "The log odds ratio of the outcome's arms", at="effect"), delta
        )
    elif name == "delta":
        delta = limits.DELTA.number(name, value)
    elif name == "odds_ratio":
        odds_ratio = limits.ODDS_RATIO.number(name, value)
        delta = math.log(odds_ratio)
    elif name == "theta":
        theta = check.PROBABILITY.number(name, value)
        delta = outcome._delta(theta)
    elif name == "effect":
        delta = _effect(value)._delta(outcome, name)
    contrast = Contrast(
        outcome=outcome,
        margin=_margin(margin, outcome._control(delta)),
        delta=delta,
        given_as=name,
        odds_ratio=odds_ratio,
        theta=theta,
        effect=keywords.get("effect"),
        margin_effect=margin if isinstance(margin, Effect) else None,
    )
    return _to_marginal(contrast, structure) if structure.adjustment.conditional else contrast


def _to_marginal(stated: Contrast, structure: Structure) -> Contrast:
    """Convert a conditional effect and margin, which already hold the covariates' gain."""
    outcome = stated.outcome
    if outcome._both_arms() or stated.margin_effect or stated.given_as in ("theta", "effect"):
        raise ValueError(
            Message(
                "conditional_through_arms",
                "`conditional` is for an effect and margin given as the adjusted model's odds "
                "ratios. An effect stated through the arms is marginal: {cure}.",
                cure=Without("conditional"),
            )
        )

    def marginal(delta: float, of: float) -> float:
        return conditional.to_marginal(outcome._cells(delta)[0], structure.explained, of)

    if most := structure.adjustment.normal_limit(structure.units, outcome, 0):
        raise ValueError(
            Message(
                "no_conditional_model",
                "`conditional` rests on a normal covariate, which with this outcome's ties can "
                "explain at most {most:.1%} of the ranks' variance. Lower `r2`, or give the "
                "marginal odds ratio instead.",
                at="r2",
                most=most,
            )
        )
    delta = stated.delta
    for _ in range(20):  # the control arm moves with the effect, if the arms' mean was stated
        previous, delta = delta, marginal(delta, stated.delta)
        if abs(delta - previous) < 1e-12:
            break
    return replace(
        stated,
        delta=delta,
        odds_ratio=None,
        margin=stated.margin and math.exp(marginal(delta, math.log(stated.margin))),
        conditional_odds_ratio=stated.odds_ratio
        or (math.exp(stated.delta) if stated.delta else None),
        conditional_margin=stated.margin,
    )


def _outcome(outcome: object) -> Outcome:
    if outcome is None:
        return Continuous()
    if not isinstance(outcome, Outcome):
        rule = "Continuous(), Ordinal(pi0=[...]) or Binary(p0=...)"
        raise TypeError(check.must_be("outcome", rule, outcome))
    return outcome


def _effect(effect: object) -> Effect:
    if not isinstance(effect, Effect):
        raise TypeError(
            "effect must come from rankss.effects, such as effects.risk_ratio(0.8); got "
            f"{check.show(effect)}. For an odds ratio, use odds_ratio=."
        )
    return effect


def _margin(margin: Any, control: Outcome) -> float | None:
    """The odds ratio under the null."""
    if isinstance(margin, Effect):
        return math.exp(margin._delta(control, "margin"))
    return None if margin is None else _MARGIN.number("margin", margin)


def _check_one_control_arm(keywords: Keywords, outcome: Outcome) -> None:
    """A margin in the user's terms must be measured from the control arm of the effect."""
    effect, margin = keywords.get("effect"), keywords["margin"]
    if not isinstance(margin, Effect):
        return
    if "effect" not in keywords and "pi_bar" in outcome._inputs():
        raise ValueError(
            Message(
                "no_fixed_control_arm",
                "`margin` is measured from the control arm, which moves with the effect that is to "
                "be found if only the arms' mean is stated. State `pi0`, or the margin as an odds "
                "ratio.",
            )
        )
    stated = [each for each in (effect, margin) if isinstance(each, Effect) and each.quartiles]
    if len({each._curve for each in stated}) > 1:
        raise ValueError(
            Message(
                "two_control_arms",
                "`margin` and `effect` give the control arm different medians, quartiles or "
                "limits. Use the same.",
            )
        )


def _check_stated_once(keywords: Keywords, outcome: Outcome, name: str | None) -> None:
    unknown = "effect" not in keywords
    fixed = "The outcome states both arms, which fixes the effect, so"
    if outcome._both_arms() and name:
        raise ValueError(
            Message(
                "effect_twice",
                "{fixed} {name} conflicts with it. State the control arm alone, or {cure}.",
                fixed=fixed,
                name=Name(name),
                cure=Without(name),
            )
        )
    if outcome._both_arms() and unknown:
        raise ValueError(f"{fixed} there is none to solve for. State the control arm alone.")
    if not (name or outcome._both_arms() or unknown) and keywords["margin"] is None:
        raise ValueError(
            Message(
                "no_effect",
                "Give the effect as `odds_ratio`, `delta`, `theta` or `effect`; or an outcome that "
                "states both arms; or, for non-inferiority with no true difference, give `margin` "
                "alone.",
            )
        )
