"""The ways to state an effect, which serve for a margin and a hierarchy's last tier too."""

from typing import Literal, NamedTuple, TypeAlias

from .controls import YES, Field, Option, Rule, Share, Values, always, both, either, where

Role: TypeAlias = Literal["effect", "margin", "rest"]
"""The last is the effect on those who have none of a hierarchy's events."""

_ORDINAL = either(where("outcome", "ordinal"), where("use_outcome", YES))
_CONTINUOUS = where("outcome", "continuous")
_CATEGORIES = either(_ORDINAL, where("outcome", "binary"))


class Measure(NamedTuple):
    """A way to state an effect, named as its keyword or its function in `rankss.effects`."""

    label: str
    help: str = ""
    example: str = ""
    when: Rule = always


MEASURES = {
    "odds_ratio": Measure(
        "Odds ratio",
        "Above 1 means higher outcomes in the experiment arm, after any reversal.",
        "1.5",
    ),
    "shares": Measure("Shares above a cut"),
    "medians": Measure("Medians", when=either(_CONTINUOUS, _ORDINAL)),
    "risk_ratio": Measure("Risk ratio", "Experiment over control.", "0.8", _CATEGORIES),
    "risk_difference": Measure("Risk difference", "Experiment minus control.", "-0.1", _CATEGORIES),
    "mean_difference": Measure(
        "Mean difference", "Experiment minus control, on the categories' labels.", "-2", _ORDINAL
    ),
    "cohen_d": Measure("Standardized difference", "In standard deviations: Cohen's d.", "0.5"),
    "win_odds": Measure("Win odds", "The higher outcome wins, and a tie counts half.", "1.5"),
    "win_ratio": Measure("Win ratio", "The higher outcome wins.", "1.5"),
    "net_benefit": Measure("Net benefit", "The share of pairs won minus the share lost.", "0.2"),
    "theta": Measure(
        "Probabilistic index",
        "The chance that the experiment's member of a pair is higher. A tie counts half.",
        "0.6",
    ),
    "delta": Measure(
        "Log odds ratio", "Its sign is that of the change in the outcome, after any reversal."
    ),
}
KEYWORDS = ("odds_ratio", "theta", "delta")
"""The measures that the questions take directly. Of these, other roles have only the first."""


def measures(role: Role) -> dict[str, Measure]:
    """Those that can state it."""
    barred = () if role == "effect" else KEYWORDS[1:]
    return {kind: measure for kind, measure in MEASURES.items() if kind not in barred}


def options(role: Role) -> tuple[Option, ...]:
    """The measures, to choose from."""
    return tuple(Option(kind, each.label, each.when) for kind, each in measures(role).items())


def fields(role: Role) -> tuple[Field, ...]:
    """Each measure's own fields, so that a number never outlives the scale it was typed on."""
    suffix = {"effect": "", "margin": " at the margin", "rest": ", with no event"}[role]
    shares, medians = where(role, "shares"), where(role, "medians")
    spread = both(medians, _CONTINUOUS)

    def at_a_level(values: Values) -> bool:
        return _ORDINAL(values) and values.get(role) in ("risk_ratio", "risk_difference")

    single = (
        Field(
            f"{role}_{kind}",
            each.label + suffix,
            each.help,
            example=each.example,
            share=kind in ("risk_difference", "net_benefit", "theta"),
            when=where(role, kind),
        )
        for kind, each in measures(role).items()
        if kind not in ("shares", "medians")
    )
    return (
        *single,
        Field(
            f"{role}_at_least",
            f"Lowest category that counts{suffix}",
            "Its label, or without labels its number from 1. On a reversed scale, this category "
            "and the lower ones count.",
            control="text",
            when=at_a_level,
        ),
        Share(
            f"{role}_control_share",
            f"Control share above the cut{suffix}",
            "Any one cut will do. On a reversed scale, give the shares below it.",
            example="0.31",
            when=shares,
        ),
        Share(f"{role}_shares", f"Experiment share above it{suffix}", example="0.48", when=shares),
        Field(f"{role}_control_median", f"Control median{suffix}", example="12", when=spread),
        Field(
            f"{role}_lower_quartile", f"Control lower quartile{suffix}", example="7", when=spread
        ),
        Field(
            f"{role}_upper_quartile", f"Control upper quartile{suffix}", example="20", when=spread
        ),
        Field(
            f"{role}_lowest",
            f"Lowest value of the scale{suffix}",
            "Give both ends for a score with a ceiling. Write none for an open end.",
            control="end",
            optional=True,
            when=spread,
        ),
        Field(
            f"{role}_highest",
            f"Highest value of the scale{suffix}",
            control="end",
            optional=True,
            when=spread,
        ),
        Field(f"{role}_medians", f"Experiment median{suffix}", example="9", when=medians),
    )
