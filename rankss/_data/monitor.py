"""Run a trial's looks so far, and say whether it should stop."""

from collections.abc import Mapping
from typing import Any

from .._input import checks as check
from .._messages import Advice, Message, Without
from .._sizing.looks import Looks
from .._sizing.plan import Plan, check_design
from . import accrual, monitor_arms, schedule
from .monitor_arms import ArmsMonitorResult
from .monitor_result import MonitorResult
from .no_result import NoResult, at_a_look
from .planned import check_arms
from .seen import Seen
from .trial_data import TrialData, check_data


def monitor(
    design: Plan,
    *data: TrialData,
    final: bool | None = None,
    skipped: bool = False,
    dropped: Mapping[Any, int | None] | None = None,
) -> MonitorResult | ArmsMonitorResult:
    """Analyse a trial at each of its looks so far, and compare the latest with its bounds.

    Each look runs the design's own test, as :func:`analyse` does. The bounds are worked out again
    for the shares of the outcomes that were really seen, and the final analysis spends exactly the
    level that is left, even if the trial has overrun. After a stop, the p-value, estimate and
    interval allow for the looks, by the stage-wise ordering.

    A trial may go on past a bound for futility, and a note then says so. With several arms, each
    stops by its own result: keep its rows in the later looks' data.

    Parameters
    ----------
    design : Design
        A design with `looks`.
    *data : TrialData
        From :func:`read_data`: for each look in turn, **all** the data up to that look. Rows
        that are found to be lost or changed between looks are refused. In an individual trial,
        that is certain only if the participants' ids are read as `cluster`.
    final : bool, optional
        Whether the latest look is the final analysis. By default it is if the trial is complete,
        or if it is the last planned look and nearer the end than the look before was to be. Give
        True to end a trial short, or False for an extra interim look.
    skipped : bool, default False
        Confirm that planned looks, for which there are no data here, were never held. Leaving out
        a look that was held would make the bounds and the p-value too lenient.
    dropped : dict, optional
        With several arms, the last look (from 1) of each arm that has been ended, by its label.
        Give None for an arm that went on past a bound for futility. Neither is needed for an arm
        that passed a bound for efficacy or harm, or one for futility and has had no rows since.

    Returns
    -------
    MonitorResult or ArmsMonitorResult

    Examples
    --------
    >>> import rankss
    >>> design = rankss.sample_size(odds_ratio=1.6, looks=rankss.Looks(3))
    >>> trial = rankss.draw_trial(design, rng=1)
    >>> first = rankss.read_data(trial[trial["look"] == 1], y="y", arm="arm")
    >>> monitor(design, first).decision
    'continue'
    """
    looks = _looks(check_design(design))
    if not data:
        raise TypeError("monitor needs the data of at least one look, from rankss.read_data.")
    data = tuple(check_data("data", each) for each in data)
    final = None if final is None else check.flag("final", final)
    if dropped is not None and not design._trial.decision.arms:
        raise ValueError(
            Message(
                "dropped_without_arms",
                "`dropped` is for a design with several experimental arms. {cure}.",
                cure=Without("dropped"),
            )
        )
    for look, each in enumerate(data, 1):
        check_arms(design, each, f"look {look}'s data")
    for look in range(1, len(data)):
        accrual.check_growth(design, data[look - 1], data[look], look + 1)
    shares = tuple(accrual.share(design, each) for each in data)
    ends = schedule.is_final(design, looks, data, final)
    if not check.flag("skipped", skipped):
        schedule.check_none_left_out(looks, shares)
    if design._trial.decision.arms:
        return monitor_arms.monitor(design, data, shares, ends, dropped)
    results = [at_a_look(design, each) for each in data]
    if isinstance(latest := results[-1], NoResult):
        again = Advice("If the trial goes on, give these data again with the next look's.")
        raise ValueError(latest.why) if ends else latest.refusal(again)
    seen = Seen(design, shares, results, ends)
    seen.check_no_earlier_stop()
    return seen.result(data[-1])


def _looks(design: Plan) -> Looks:
    if design.looks is None:
        raise ValueError(
            Message(
                "no_looks",
                "`design` planned no interim looks, so it has no bounds to monitor.",
                "Analyse the finished trial with `rankss.analyse`.",
            )
        )
    return design.looks
