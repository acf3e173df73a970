"""What a log odds ratio comes to, in other terms, between an outcome's two arms."""

from collections.abc import Callable

from .._input.labels import Label
from .._messages import Message
from .._outcomes import Outcome


def risks(outcome: Outcome, delta: float, at_least: Label | None) -> tuple[float, float]:
    """Each arm's chance of this level or a higher one."""
    first = outcome._cut(at_least)
    control, experiment = (float(pi[first:].sum()) for pi in outcome._arms(delta))
    return control, experiment


def means(outcome: Outcome, delta: float) -> tuple[float, float]:
    """Each arm's mean."""
    if (values := outcome._values()) is None:
        raise ValueError(
            Message(
                "no_values",
                "`effects.mean_difference` needs an outcome with numeric levels in order: "
                "`Ordinal` with `levels`. With only a standard deviation, divide by it and use "
                "`effects.cohen_d`; for an event, use `effects.risk_difference`.",
                at="outcome",
            )
        )
    control, experiment = (float(pi @ values) for pi in outcome._arms(delta))
    return control, experiment


def risk_ratio(outcome: Outcome, delta: float, at_least: Label | None) -> float:
    """Experiment over control."""
    control, experiment = risks(outcome, delta, at_least)
    return experiment / control


def risk_difference(outcome: Outcome, delta: float, at_least: Label | None) -> float:
    """Experiment minus control."""
    control, experiment = risks(outcome, delta, at_least)
    return experiment - control


def mean_difference(outcome: Outcome, delta: float, _: object = None) -> float:
    """Experiment minus control."""
    control, experiment = means(outcome, delta)
    return experiment - control


def win_odds(outcome: Outcome, delta: float, _: object = None) -> float:
    """theta / (1 - theta)."""
    theta = outcome._theta(delta)
    return theta / (1 - theta)


def win_ratio(outcome: Outcome, delta: float, _: object = None) -> float:
    """P(X < Y) / P(X > Y)."""
    theta, tied = outcome._theta(delta), outcome._tie_chance(delta)
    return max(theta - tied / 2, 0) / max(1 - theta - tied / 2, 1e-300)


def net_benefit(outcome: Outcome, delta: float, _: object = None) -> float:
    """2 theta - 1."""
    return 2 * outcome._theta(delta) - 1


MEASURES: dict[str, Callable[[Outcome, float, Label | None], float]] = {
    "risk_ratio": risk_ratio,
    "risk_difference": risk_difference,
    "mean_difference": mean_difference,
    "win_odds": win_odds,
    "win_ratio": win_ratio,
    "net_benefit": net_benefit,
}
