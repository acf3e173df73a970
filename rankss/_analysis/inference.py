"""P-values and intervals from a z or t statistic, and the lines that analyses print alike."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from .._base.numerics import t_critical
from .._base.types import Floats
from .._display.result import plural, stated
from .._input import limits
from .._input.labels import Label, listing

ALTERNATIVES = ("two-sided", "greater", "less")


def upper_tail(statistic: Floats, df: Floats | None) -> Floats:
    """The probability above each statistic, for a t or (without `df`) a normal distribution."""
    return np.asarray(special.ndtr(-statistic) if df is None else special.stdtr(df, -statistic))


def z_score(statistic: Floats, df: Floats | None) -> Floats:
    """The normal value with the same p-value as each statistic."""
    if df is None:
        return statistic
    tail = np.maximum(upper_tail(np.abs(statistic), df), 1e-300)
    return np.asarray(-np.sign(statistic) * special.ndtri(tail))


def p_value(statistic: Floats, df: Floats | None, alternative: str) -> Floats:
    """The p-value for one of `ALTERNATIVES`."""
    if alternative == "two-sided":
        return 2 * upper_tail(np.abs(statistic), df)
    return upper_tail(statistic if alternative == "greater" else -statistic, df)


def check_level(confidence_level: float) -> float:
    """Check `confidence_level`."""
    return limits.CONFIDENCE.number("confidence_level", confidence_level)


def interval(estimate: float, se: float, level: float, df: float | None) -> tuple[float, float]:
    """The two-sided Wald interval."""
    tail = (1 - level) / 2
    t = t_critical(tail, np.inf if df is None else df)
    if df is not None:  # older SciPy gives t to eight digits, and a secant step mends that
        here, beyond = special.stdtr(df, [-t, -t * (1 + 1e-6)]).tolist()
        t += 1e-6 * t * (here - tail) / (here - beyond)
    return estimate - se * t, estimate + se * t


def odds_ratio(delta: float) -> float:
    """exp(delta), kept finite and positive for JSON when an interval is vast."""
    return math.exp(min(max(delta, -700), 700))


def describe_data(n: int, m: int | None) -> tuple[str, str]:
    """The line of a summary that says what was analysed."""
    return "Data", plural(n, "observation") + (f" in {plural(m, 'cluster')}" if m else "")


def describe_coding(levels: Sequence[Label] | None, control: Label | None) -> list[tuple[str, str]]:
    """The lines that say what a higher outcome is, and which arm is control, where known."""
    lines = []
    if levels is not None:
        lines.append(("Levels", f"{listing(levels)}, from lowest to highest"))
    if control is not None:
        lines.append(("Control", f"the arm labelled {control!r}"))
    return lines


def describe_estimate(value: float, ci: tuple[float, float], level: float) -> str:
    """An estimate with its interval."""
    return f"{value:.4g} ({stated(level)} CI {ci[0]:.4g} to {ci[1]:.4g})"
