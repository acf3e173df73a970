"""The analysis that a design planned."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeAlias

from .._analysis.marginal import MarginalResult, fit_marginal
from .._analysis.po import POResult, fit_po
from .._analysis.wilcoxon import WilcoxonResult, wilcoxon
from .._display.result import stated
from .._input import limits
from .._messages import Message, Name
from .._sizing.plan import Plan, check_design
from .._sizing.trial import Trial
from . import departures, direction, scale
from .trial_data import TrialData, check_data

AnalysisResult: TypeAlias = POResult | MarginalResult | WilcoxonResult


def analyse(design: Plan, data: TrialData) -> AnalysisResult:
    """Analyse a trial as its design planned, by the test that :func:`simulate` runs.

    The design gives the test, any margin and the working correlations. A design that is
    one-sided, or has a margin, is tested only in the direction that it is to show. The interval
    has the coverage that agrees with the test: ``1 - alpha``, or ``1 - 2 * alpha`` if
    `sides` is 1.

    If the design's outcome was reversed, give the outcomes as they were recorded. They are turned
    round as the design's were, and a note says so.

    Parameters
    ----------
    design : Design
        The trial as it was planned.
    data : TrialData
        From :func:`read_data`, with `arm` and whatever else the design has: `cluster`, `period`,
        `participant` or `covariates`.

    Returns
    -------
    POResult, MarginalResult or WilcoxonResult
        That of the planned test. Its notes say where the data depart from the design.

    Examples
    --------
    >>> import rankss
    >>> design = rankss.sample_size(odds_ratio=2, k=20, gamma=0.05, method="refined")
    >>> trial = rankss.draw_trial(design, rng=1)
    >>> result = analyse(design, rankss.read_data(trial, y="y", arm="arm", cluster="cluster"))
    >>> result.n == design.n, result.confidence_level
    (True, 0.95)
    """
    result = planned_test(check_design(design), check_data("data", data))
    notes = *_verdict(design, result), *result.notes, *departures.notes(design, data, result)
    return replace(result, notes=notes)


def _verdict(design: Plan, result: AnalysisResult) -> Iterator[str]:
    """What a margin's test shows. With looks, that is for `monitor` to say."""
    trial = design._trial
    if trial.null and not design.looks:
        aim = "Superiority by the margin" if trial.null * trial.side > 0 else "Non-inferiority"
        shown = "is shown" if result.pvalue < trial.decision.level else "is not shown"
        yield f"{aim} {shown}, at the one-sided {stated(trial.decision.level)} level."


def planned_test(design: Plan, data: TrialData) -> AnalysisResult:
    """The test, with the notes on its data. They may be only part of the trial's."""
    trial = design._trial
    keywords = data._keywords(*_roles(trial, data))
    misfits = list(scale.check(design.outcome, design.delta, data))
    turned, on_the_scale = direction.aligned(design.outcome, data)
    result = _run(trial, keywords | turned)
    said = *data._file_notes, *misfits, *[direction.TURNED] * bool(turned), *on_the_scale
    return replace(result, notes=(*said, *result.notes))


def _roles(trial: Trial, data: TrialData) -> list[str]:
    """The columns that the planned test takes, which the data must have."""
    structure, periods = trial.structure, trial.structure.layout.periods
    needed = {"arm": "compares two arms"}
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
    keywords["margin"] = trial.margin
    if test == "marginal":
        if structure.layout.over_periods and (periods := structure.layout.periods):
            keywords |= {"cac": periods.cac, "iac": periods.iac, "decay": periods.decay}
            keywords["gamma"] = structure.gamma[0]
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
