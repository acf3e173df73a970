"""A design's own test, on two arms' data."""

from dataclasses import replace
from typing import Any, TypeAlias

from .._analysis.marginal import MarginalResult, fit_marginal
from .._analysis.po import POResult, fit_po
from .._analysis.wilcoxon import WilcoxonResult, wilcoxon
from .._analysis.wins import WinsResult, wins
from .._input import limits
from .._input.labels import listing
from .._messages import Message, Name
from .._sizing.plan import Plan
from .._sizing.trial import Trial
from . import direction, scale, tier_doubts
from .trial_data import TrialData

AnalysisResult: TypeAlias = POResult | MarginalResult | WilcoxonResult | WinsResult


def planned_test(design: Plan, data: TrialData, alpha: float | None = None) -> AnalysisResult:
    """The test, with the notes on its data. They may be only part of the trial's.

    One of several comparisons has an `alpha` of its own.
    """
    trial = design._trial
    if alpha is not None:
        trial = replace(trial, decision=replace(trial.decision, alpha=alpha))
    roles = _roles(trial, data)
    keywords = data._keywords(*roles)
    misfits = list(scale.check(design.outcome, design.delta, data))
    if data._tiered:
        misfits = list(tier_doubts.check(design, data._tiered))
        if design.test == "wins":
            keywords = data._tier_keywords(roles)
        else:
            misfits += data._tiered.notes
    turned, on_the_scale = direction.aligned(design.outcome, data)
    result = _run(trial, keywords | turned)
    said = *data._file_notes, *misfits, *[direction.TURNED] * bool(turned), *on_the_scale
    return replace(result, notes=(*tier_doubts.hidden_harm(design, data), *said, *result._notes))


def check_arms(design: Plan, data: TrialData, which: str = "the data") -> None:
    """Refuse data that have more arms than the design, or fewer."""
    arms = design._trial.decision.arms
    planned, seen = 1 + (arms.count if arms else 1), int(data._arm.max()) + 1
    if "arm" not in data._given:
        _roles(design._trial, data)
    if seen != planned:
        labels = f" ({listing(data._allocation.labels, ', ')})" if data._allocation else ""
        raise ValueError(
            Message(
                "other_arms",
                "`arm` gives {which} {seen} arms{labels}, and the design has {planned}. Check the "
                "labels and the design, and keep the rows of any arm that has stopped.",
                which=which,
                seen=seen,
                labels=labels,
                planned=planned,
            )
        )


def _roles(trial: Trial, data: TrialData) -> list[str]:
    """The columns that the planned test takes, which the data must have."""
    structure, periods = trial.structure, trial.structure.layout.periods
    needed = {"arm": "compares arms"}
    if structure.clustered:
        needed["cluster"] = "randomizes clusters"
    if structure.layout.over_periods:
        needed["period"] = "has periods"
        if periods and periods.iac:
            needed["participant"] = "measures the same people again"
    if structure.adjustment.covariates and trial.analysis.covariates:
        needed["covariates"] = "adjusts for covariates"
    for role, reason in needed.items():
        if role not in data._given:
            raise ValueError(
                Message(
                    "column_needed",
                    "The design {reason}, so its analysis needs {role}. Name that in reading the "
                    "data.",
                    reason=reason,
                    role=Name(role),
                )
            )
    if data._periods > 1 and not structure.layout.over_periods:
        raise _unplanned("period", f"{data._periods} periods", "Keep only the final outcome's rows")
    if not structure.clustered and data.sizes and data.sizes[-1] > 1:
        raise _unplanned("cluster", "clusters", "Ignoring them would overstate the evidence")
    return [*needed, *(("cluster", "participant") if structure.layout.over_periods else ())]


def _unplanned(role: str, what: str, cure: str) -> ValueError:
    return ValueError(
        Message(
            "not_in_the_design",
            "{role} gives the data {what}, and the design has none. {cure}, so check that this is "
            "the trial's design.",
            role=Name(role),
            what=what,
            cure=cure,
        )
    )


def _run(trial: Trial, keywords: dict[str, Any]) -> AnalysisResult:
    test, decision, structure = trial.analysis.test, trial.decision, trial.structure
    one_sided = "greater" if trial.side > 0 else "less"
    keywords["alternative"] = "two-sided" if decision.sides == 2 and not trial.null else one_sided
    if test == "wilcoxon":
        return wilcoxon(**keywords)
    keywords["confidence_level"] = max(1 - 2 * decision.level, limits.CONFIDENCE.low)
    if test == "wins":
        return wins(**keywords)
    keywords["margin"] = trial.margin
    if test == "marginal":
        if structure.layout.over_periods and (periods := structure.layout.periods):
            working = periods._working(structure.gamma[0], structure.adjustment.shares)
            keywords |= working._asdict() | {"iac_decay": working.iac_decay and working.iac > 0}
        return fit_marginal(**keywords)
    link, small_sample = _MODELS[test]
    return fit_po(**keywords, link=link, small_sample=small_sample)


_MODELS: dict[str, tuple[Any, bool]] = {
    "po": ("logit", False),
    "po_probit": ("probit", False),
    "po_small_sample": ("logit", True),
    "conditional": ("logit", True),
}
"""The tests that are `fit_po`: each one's link, and whether it is corrected for few clusters."""
