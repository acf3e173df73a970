"""Notes on assumptions that are uncertain, hopeful or perhaps mistaken."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..._display.result import percent, stated
from ..._messages import Advice, Message, Setting, joined
from ..._sizing import doubts
from ..._sizing.expected import Expectation
from ..._sizing.periods import Periods
from ..._sizing.plan import Plan
from .. import words
from ..words import worded
from .accuracy import by_trusted, trusted
from .note import CHECK, Note, Screens, size

LARGE_CV = 1.5
NEGLIGIBLE = 0.01
"""A loss of power that is not worth a note."""
_UNCERTAIN = "the size does not allow for the rank ICC's uncertainty"


def estimated_gamma(plan: Plan) -> Note | None:
    """What a rank ICC's uncertainty costs, unless the design has allowed for it."""
    source, target = plan.gamma_source, plan.target_power
    if source is None or not doubts.unassured(plan):
        return None
    expectation = Expectation(trusted(plan), source, None)
    mended = expectation.method is not plan._method
    try:
        expected = expectation.power(plan._trial, plan._counts)
    except ValueError:
        return None
    finding = worded(
        "The {rank ICC} is an estimate from {m:,} {clusters}, and averaged over its uncertainty "
        "the power is {expected}{by}.",
        m=source.m,
        expected=percent(expected),
        by=by_trusted(plan),
    )
    note = Note(finding, brief=_UNCERTAIN)
    if mended or target is None or expected >= target or plan.solved_for == "effect":
        return note
    if solution := doubts.needed(plan, expectation, target):
        detail = worded(
            "To raise the expected power to {target} would take {size}.",
            target=stated(target),
            size=size(plan, solution),
        )
        note = note._replace(detail=detail)
    if plan.calibration:
        return note
    return note._replace(advice=Advice("`rankss.assure` gives that design."), resizes=True)


def on_the_estimate(plan: Plan) -> Note | None:
    """What the estimate of the rank ICC said of itself."""
    sources = (plan.gamma_source, plan.assurance.gamma if plan.assurance else None)
    findings = [note for source in sources if source for note in source.notes]
    if plan.gamma_source and plan.gamma_source.estimate < 0:
        findings.append(
            f"The rank ICC's estimate is negative ({plan.gamma_source.estimate:.2g}) and was "
            "taken as 0, the most hopeful value."
        )
    if not findings:
        return None
    return Note(
        worded("The estimate of the {rank ICC} may be too hopeful."),
        detail=" ".join(dict.fromkeys(findings)),
        brief="the rank ICC's estimate is in doubt",
    )


def pooled_periods(plan: Plan) -> Note | None:
    """A rank ICC that stands for one period's, but was estimated without periods."""
    known = plan._behind_gamma
    drifts = plan.periods and plan.periods._several and plan.periods._cac < 1
    if not known or known.n_periods != 1 or not drifts:
        return None
    return Note(
        worded(
            "The {rank ICC} was estimated without periods, so the power is overstated if its data "
            "span longer than one period of this trial."
        ),
        Advice("Estimate it with period= in `rankss.rank_icc`."),
        brief="the rank ICC was estimated without periods",
    )


def open_cohort(plan: Plan) -> Note | None:
    """A design whose cohort is steadier than that of its pilot."""
    known, periods = plan._behind_gamma, plan.periods
    if not (known and known.retention and periods and periods._several and periods.iac):
        return None
    found, changes = [], dict[str, Any]()
    if known.iac_decay and not periods.iac_decay:
        found.append("a person's correlation faded with time")
        changes["iac_decay"] = True
    if (retention := float(f"{known.retention:.2g}")) < periods.retention and plan.k > 1:
        found.append(f"only {retention:.0%} of people stayed from one period to the next")
        changes["retention"] = retention
    if not (changes and (cost := _cost_of(plan, replace(periods, **changes)))):
        return None
    settings = (Message("setting", "{it}", it=Setting(*change)) for change in changes.items())
    return Note(
        f"In the pilot, {' and '.join(found)}, which {cost}.",
        Advice("To plan for such a cohort, give {them}.", them=joined(settings, " and ")),
        brief="the pilot's cohort was open, or its correlation faded",
    )


def adjacent_only(plan: Plan) -> Note | None:
    """A design whose autocorrelation lasts, from a pilot whose own was estimated as fading."""
    known, periods = plan._behind_gamma, plan.periods
    if not (known and known.decay and periods and periods.cac is not None) or periods.decay:
        return None
    if not (cost := _cost_of(plan, replace(periods, decay=True))):
        return None
    return Note(
        "The pilot's cluster autocorrelation was estimated for adjacent periods, as one that fades "
        f"with time, which {cost}.",
        Advice("To plan for that, give the periods {decay}.", decay=Setting("decay", True)),
        brief="the pilot's autocorrelation fades, and the design's does not",
    )


def _cost_of(plan: Plan, periods: Periods) -> str | None:
    """What these periods would do to the power, unless that is negligible."""
    structure, method = plan._trial.structure, trusted(plan)
    other = replace(structure, layout=replace(structure.layout, periods=periods))
    planned, power = (doubts.power_if(plan, plan.delta, x, method) for x in (structure, other))
    if planned is None or (power is not None and planned - power < NEGLIGIBLE):
        return None
    if power is None:
        return "the design does not allow for"
    return f"would lower the power to about {power:.0%}{by_trusted(plan)}"


def unlikely_values(plan: Plan) -> Note | None:
    """A planned value that its own distribution all but rules out, as when the scale is wrong."""
    if plan.assurance is None:
        return None
    gamma, _ = plan._trial.structure.gamma
    pairs = (
        (
            "log odds ratio",
            plan._trial.adherent.delta,
            plan.assurance.delta,
            "Check that both are on the log scale.",
        ),
        ("rank ICC", gamma, plan.assurance.gamma, "Check which of the two you meant."),
    )
    for name, value, known, advice in pairs:
        if known and not known.ci[0] <= value <= known.ci[1] and known != plan.gamma_source:
            return Note(
                f"The planned {name}, {value:.3g}, lies outside the interval of the distribution "
                f"behind the expected power ({known.ci[0]:.3g} to {known.ci[1]:.3g}).",
                advice,
                brief=f"the planned {name} is unlikely under its own distribution",
            )
    return None


def large_cv(plan: Plan) -> Note | None:
    """Clusters so unequal that the cv may be a percentage."""
    if plan.cv <= LARGE_CV:
        return None
    slip = Advice(
        "If you meant {cv:g}%, write {meant}.", cv=plan.cv, meant=Setting("cv", plan.cv / 100)
    )
    return Note(
        worded(
            "The {clusters} are very unequal (coefficient of variation {cv:.3g}), so a few of them "
            "hold most {participants}, and the power depends on their real sizes.",
            cv=plan.cv,
        ),
        Advice(
            "{slip}", "Capping the largest clusters saves much.", slip="" if plan.sizes else slip
        ),
        brief="the clusters are very unequal",
    )


def hopeful_periods(plan: Plan) -> Note | None:
    """A cluster autocorrelation of 1."""
    periods = plan.periods
    if not periods or not periods._several:
        return None
    if periods._cac < 1 or plan.k == 1 or plan.gamma == 0:
        return None
    return Note(
        worded(
            "A cluster autocorrelation of 1 is the most hopeful assumption, and any drift in a "
            "{cluster}'s own level between periods would lower the power."
        ),
        Advice("Try {lower} too.", lower=Setting("cac", 0.8)),
        brief="a cluster autocorrelation of 1 is hopeful",
    )


def strangers(plan: Plan) -> Note | None:
    """An individual trial whose periods share nothing."""
    periods = plan.periods
    if not periods or plan.k > 1 or periods.iac or not periods._several:
        return None
    return Note(
        worded("With an individual autocorrelation of 0, every period enrols new {participants}."),
        Advice("If the same people are measured each time, give their correlation as `iac`."),
        limits=False,
    )


def beyond_a_normal_covariate(plan: Plan) -> Note | None:
    """A share explained that only a skewed or binary covariate can have."""
    if (most := plan._trial.normal_limit) is None:
        return None
    return Note(
        "With this outcome's ties, a normally distributed covariate can explain at most "
        f"{percent(most)}, so the share assumed here needs a strong binary or skewed one.",
        Advice("Check that `r2` is for the outcome's ranks, and not for a latent scale."),
        brief="the covariates explain more than a normal one can",
        detail=(
            "Covariates that explain so much cannot be simulated, and give no conditional odds "
            "ratio."
        ),
    )


def many_terms(plan: Plan) -> Note | None:
    """Participant-level terms, whose cost in a cluster trial no formula fully counts."""
    if not plan.covariates or plan.k == 1 or plan.calibration:
        return None
    if 20 * plan.covariates.count <= plan.n * plan._trial.structure.units.kept:
        return None
    return Note(
        f"The power may not fully allow for estimating {plan.covariates.count} participant-level "
        f"terms from only {plan.n:,} participants.",
        CHECK,
        brief="there are many terms for so few participants",
        doubts=True,
    )


def at_the_largest_k(plan: Plan) -> Note | None:
    """A cheapest design that its limit on cluster size may have decided."""
    if plan.prices is None or plan.k != plan.prices.max_k:
        return None
    return Note(
        worded("The {cluster} size is the largest allowed."),
        Advice(
            "Raising `max_k` may {gain}.", gain="add power" if plan.prices.budget else "cost less"
        ),
        limits=False,
    )


def uneven_split(plan: Plan) -> Note | None:
    """A given total that the groups cannot share as planned."""
    trial, m = plan._trial, plan._counts
    if plan.solved_for in ("n", "cost", "budget"):
        return None
    if np.allclose(m, trial.structure.layout.allocate(plan.m), rtol=1e-9, atol=0):
        return None
    shares = "between the sequences" if plan.periods else f"by the allocation ratio of {plan.A:.6g}"
    finding = worded(
        "The total does not divide exactly {shares}, so the design has {size}.",
        shares=shares,
        size=words.size(trial, m),
    )
    return Note(finding, limits=False)


def low_target(plan: Plan) -> Note | None:
    """A target that may be the type II error."""
    if plan.target_power is None or plan.target_power >= 0.5:
        return None
    return Note(
        f"At {stated(plan.target_power)} power the trial will probably miss the effect.",
        Advice(
            "If that figure is the type II error, give {meant}.",
            meant=Setting("power", 1 - plan.target_power),
        ),
        brief="the target power is under 50%",
    )


RULES = (
    estimated_gamma,
    on_the_estimate,
    pooled_periods,
    open_cohort,
    adjacent_only,
    beyond_a_normal_covariate,
    unlikely_values,
    large_cv,
    hopeful_periods,
    strangers,
    many_terms,
    at_the_largest_k,
    uneven_split,
    low_target,
)

SCREENS: Screens = {estimated_gamma: lambda plan: [_UNCERTAIN] if plan.gamma_source else []}
