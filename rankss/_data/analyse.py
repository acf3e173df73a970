"""The analysis that a design planned."""

from collections.abc import Iterator
from dataclasses import replace

from .._display.result import stated
from .._sizing.plan import Plan, check_design
from . import departures, several_arms
from .planned import AnalysisResult, check_arms, planned_test
from .several_arms import ArmsResult
from .trial_data import TrialData, check_data


def analyse(design: Plan, data: TrialData) -> AnalysisResult | ArmsResult:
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
    POResult, MarginalResult, WilcoxonResult, WinsResult or ArmsResult
        That of the planned test or, with several arms, each comparison's. Its notes say where the
        data depart from the design.

    Examples
    --------
    >>> import rankss
    >>> design = rankss.sample_size(odds_ratio=2, k=20, gamma=0.05, method="refined")
    >>> trial = rankss.draw_trial(design, rng=1)
    >>> result = analyse(design, rankss.read_data(trial, y="y", arm="arm", cluster="cluster"))
    >>> result.n == design.n, result.confidence_level
    (True, 0.95)
    """
    check_arms(check_design(design), check_data("data", data))
    if design._trial.decision.arms:
        return several_arms.analyse(design, data)
    result = planned_test(design, data)
    notes = *_verdict(design, result), *result._notes, *departures.notes(design, data)
    return replace(result, notes=notes)


def _verdict(design: Plan, result: AnalysisResult) -> Iterator[str]:
    """What a margin's test shows. With looks, that is for `monitor` to say."""
    trial = design._trial
    if trial.null and not design.looks:
        aim = "Superiority by the margin" if trial.null * trial.side > 0 else "Non-inferiority"
        shown = "is shown" if result.pvalue < trial.decision.level else "is not shown"
        yield f"{aim} {shown}, at the one-sided {stated(trial.decision.level)} level."
