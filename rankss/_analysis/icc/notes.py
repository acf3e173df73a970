"""What limits an estimate of the rank ICC, in words."""

from ..._display.result import percent, plural
from ..._input import limits
from ..._messages import Message
from ...formulas import _D
from .cohort import Cohort
from .pivot import ORDINARY_SKEW, Pivot
from .stand_in import stand_in

FEW_CLUSTERS = 30
"""With fewer, the published interval is too narrow, and cac is little more than a guess."""
RARE_SKEW = 9.0
"""The squared skewness of the mid-ranks when about 92% of outcomes share one end of the scale."""
USUAL_PERIODS = 5
"""Advice on a cohort covers trials of this length, or the pilot's if longer, and of twice that."""


def left_out(singletons: int, unit: str, incomparable: int = 0) -> list[str]:
    """The rows that say nothing of the rank ICC."""
    notes = []
    if singletons:
        notes.append(f"{plural(singletons, unit)} of one left out: there is no pair to compare.")
    if incomparable:
        notes.append(
            f"{plural(incomparable, 'observation')} left out: their period and condition has only "
            "one cluster, or an outcome that does not vary."
        )
    return notes


def cautions(ci: tuple[float, float], skew: float = 0.0) -> tuple[str, ...]:
    """Doubts that go with the estimate into a design, worded to stand in a protocol."""
    if ci[1] == 0:
        return (
            "The clusters behind the estimated rank ICC differed less than chance alone would "
            "make them, so its interval shrinks to 0 and understates the uncertainty. A value "
            "from a similar study is a safer basis for a design.",
        )
    if ci[0] == 1:
        return (
            "The outcome did not vary within any cluster behind the estimated rank ICC, so its "
            "interval shrinks to 1 and understates the uncertainty.",
        )
    if skew > RARE_SKEW:
        return (
            "Nearly all the outcomes behind the estimated rank ICC had one value. With so rare an "
            "event the estimate tends to be too low, and its interval is rough.",
        )
    return ()


def on_estimates(pivot: Pivot, m: int) -> list[str]:
    """How to read the corrected and published estimates from `m` clusters."""
    anova, notes = pivot.anova, []
    gamma = max(anova.gamma, 0)
    if pivot.skew > ORDINARY_SKEW:
        notes.append("The corrected interval was widened, as most outcomes are tied at one end.")
    if anova.gamma < 0:
        notes.append("A negative estimate is usually sampling noise, and a design takes it as 0.")
    bias = anova.groups * float(_D(gamma, anova.k0)) / anova.n
    if bias > max(0.05 * gamma, 0.001):
        notes.append(
            Message(
                "on_the_published",
                "With {m} clusters the published estimate is biased low, by about {bias:.2g}. "
                "Plan with the corrected one.",
                m=m,
                bias=bias,
            )
        )
    if m < FEW_CLUSTERS:
        notes.append(
            Message(
                "on_the_published",
                "The published interval is a large-sample one, and with {m} clusters may be far "
                "too narrow.",
                m=m,
            )
        )
    return notes


def on_periods(cac: float | None, iac: float | None, m: int, *, followed: bool) -> list[str]:
    """Why an autocorrelation is missing, was moved into [0, 1], or may mislead."""
    notes = [
        f"The estimate of {name}, {value:.3g}, is given as {0 if value < 0 else 1}, the nearest "
        "value that a design can have."
        for name, value in {"cac": cac, "iac": iac}.items()
        if value is not None and not 0 <= value <= 1
    ]
    if cac is None:
        notes.append(
            "cac could not be estimated: it needs clusters that are measured in two periods, and "
            "a rank ICC above 0."
        )
    elif m < FEW_CLUSTERS:
        notes.append(
            f"From {m} clusters cac is very uncertain, and rankss.assure does not allow for that. "
            "Try the design with lower values too."
        )
    if followed and iac is None:
        notes.append(
            "iac could not be estimated: it needs participants who are measured in two periods, "
            "and an outcome that varies within clusters."
        )
    if cac is not None and not followed:
        notes.append("cac assumes new people in each period. If they recur, pass participant=.")
    return notes


def on_cohort(cohort: Cohort, n_periods: int) -> list[str]:
    """Where the people followed are not those that a design assumes, and how to plan instead."""
    iac, fades, retention = cohort
    if not iac or retention is None or (retention == 1 and fades is False):
        return []
    found = []
    if retention < 1:
        found.append(f"only {percent(retention)} of people stay from one period to the next")
    if fades:
        found.append("a person's correlation fades with time")
    if found:
        doubt = (
            f"Here {' and '.join(found)}, so such a design will overstate a stepped wedge's power"
        )
    else:
        doubt = "These data cannot show that it lasts, and if it fades the power may be overstated"

    may_fade, usual = fades is not False, max(n_periods, USUAL_PERIODS)
    plans = [f"for 2 periods, iac={stand_in(iac, retention, may_fade, 2).iac:g} and the same k"]
    for count in sorted({usual, min(2 * usual, limits.PERIODS.most)}):
        safe = stand_in(iac, retention, may_fade, count)
        plans.append(f"for up to {count} periods, iac={safe.iac:g} and {safe.factor:g} times k")
    replaced = ", and add those who replace the people who leave" if retention < 1 else ""
    return [
        "A design that takes this iac assumes a closed cohort, with a correlation that lasts "
        f"through every period. {doubt}. To be safe in any layout, size the design with another "
        "iac, and then measure a multiple of its k in each cluster in each period: "
        f"{'; '.join(plans)}. The design's n counts one closed cohort of k in each cluster, so "
        f"multiply it likewise{replaced}."
    ]
