"""What limits an estimate of the rank ICC, in words."""

from ..._display.result import percent, plural
from ..._messages import Message, Setting, joined
from ...formulas import _D
from .cohort import Cohort
from .pivot import ORDINARY_SKEW, Pivot

FEW_CLUSTERS = 30
"""With fewer, the published interval is too narrow, and cac is little more than a guess."""
RARE_SKEW = 9.0
"""The squared skewness of the mid-ranks when about 92% of outcomes share one end of the scale."""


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
            Message(
                "uncertain_cac",
                "From {m} clusters cac is very uncertain, and no expected power allows for that. "
                "Try the design with lower values too.",
                m=m,
            )
        )
    if followed and iac is None:
        notes.append(
            "iac could not be estimated: it needs participants who are measured in two periods, "
            "and an outcome that varies within clusters."
        )
    if cac is not None and not followed:
        notes.append(
            Message(
                "new_people",
                "cac assumes new people in each period.",
                "If they recur, give their ids as `participant`.",
            )
        )
    return notes


def on_pooled_lags(n_periods: int) -> list[str]:
    """What one `cac` for every pair of periods assumes. Two periods have only one lag."""
    if n_periods < 3:
        return []
    return [
        Message(
            "cac_may_fade",
            "cac is one value for any two periods. If the correlation fades with time, a design's "
            "power can be off by several points, in either direction.",
            "Try the estimate and the design with {decay} too.",
            "`rankss.rank_icc` makes that estimate.",
            decay=Setting("decay", True),
        )
    ]


def on_cohort(cohort: Cohort, n_periods: int) -> list[str]:
    """Where the people followed are not the closed cohort that `iac` alone describes."""
    iac, fades, retention = cohort
    if not iac or not retention or (retention == 1 and fades is False):
        return []
    found, settings, notes = [], [], list[str]()
    if retention < 1:
        found.append(f"only {percent(retention)} of people stay from one period to the next")
        settings.append(Setting("retention", float(f"{retention:.3g}")))
    if fades:
        found.append("a person's correlation fades with time")
        settings.append(Setting("iac_decay", True))
    if found:
        notes.append(
            Message(
                "open_cohort",
                "Here {found}, so a design for a closed cohort would overstate a stepped wedge's "
                "power.",
                "Beside `iac`, give the design's periods {settings}.",
                found=" and ".join(found),
                settings=joined((Message("setting", "{it}", it=it) for it in settings), " and "),
            )
        )
    if fades is None:
        why = "Two periods" if n_periods == 2 else "These data"
        notes.append(
            Message(
                "may_fade",
                "{why} cannot show that a person's correlation lasts. For a design of three "
                "periods or more, try {fades} too.",
                why=why,
                fades=Setting("iac_decay", True),
            )
        )
    return notes
