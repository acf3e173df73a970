"""Run a trial's looks so far, and say whether it should stop."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._analysis import inference
from .._display.result import plural
from .._input import checks as check
from .._input import limits
from .._messages import Message, Setting
from .._sizing import after_stop, boundaries
from .._sizing.boundaries import Boundaries, Course, Series
from .._sizing.interim import Interim, finite, nominal_p
from .._sizing.looks import Looks
from .._sizing.plan import Plan, check_design
from . import accrual, departures, direction, schedule
from .analyse import AnalysisResult, planned_test
from .monitor_result import Interval, MonitorResult, SeenStage, Verdict
from .schedule import COMPLETE, PART_FILLED
from .trial_data import TrialData, check_data


def monitor(
    design: Plan, *data: TrialData, final: bool | None = None, skipped: bool = False
) -> MonitorResult:
    """Analyse a trial at each of its looks so far, and compare the latest with its bounds.

    Each look runs the design's own test, as :func:`analyse` does. The bounds are worked out again
    for the shares of the outcomes that were really seen, and the final analysis spends exactly the
    level that is left, even if the trial has overrun. After a stop, the p-value, estimate and
    interval allow for the looks, by the stage-wise ordering.

    A trial may go on past a bound for futility, and a note then says so.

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

    Returns
    -------
    MonitorResult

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
    results = [planned_test(design, each) for each in data]
    for look in range(1, len(data)):
        accrual.check_growth(design, data[look - 1], data[look], look + 1)
    shares = tuple(accrual.share(design, each) for each in data)
    seen = _Seen(design, shares, results, schedule.is_final(design, looks, data, final))
    if not check.flag("skipped", skipped):
        schedule.check_none_left_out(looks, shares)
    seen.check_no_earlier_stop()
    return seen.result(
        data[-1],
        (
            *_notes(seen, looks, data[-1]),
            *(note for note in results[-1].notes if note is not direction.TURNED),
        ),
    )


@dataclass(frozen=True)
class _Seen:
    """The looks so far."""

    design: Plan
    shares: Series
    results: Sequence[AnalysisResult]
    final: bool

    @cached_property
    def interim(self) -> Interim:
        return self.design._method.interim(self.design._trial, self.design._counts)

    @cached_property
    def course(self) -> Course:
        """With a final analysis still to come, if this is not it."""
        ahead = () if self.final else (max(1, self.shares[-1] + limits.LOOK_GAP.low),)
        return self.interim.course_at((*self.shares, *ahead))

    @cached_property
    def bounds(self) -> Boundaries:
        interim, decision = self.interim, self.design._trial.decision
        return boundaries.revised(
            interim.looks, decision.level, decision.target, interim.course, self.course
        )

    @cached_property
    def df(self) -> Series:
        return tuple(getattr(result, "df", None) or math.inf for result in self.results)

    @cached_property
    def z(self) -> Series:
        signed = self.design._trial.side * np.array([result.statistic for result in self.results])
        return tuple(
            float(inference.z_score(t, None if math.isinf(df) else np.array(df)))
            for t, df in zip(signed, self.df, strict=True)
        )

    def harm(self, j: int) -> bool:
        return self.design.sides == 2 and self.z[j] <= -self.bounds.efficacy[j]

    def verdict(self, j: int) -> Verdict:
        if self.z[j] >= self.bounds.efficacy[j]:
            return "efficacy"
        if self.harm(j) or self.z[j] <= self.bounds.futility[j]:
            return "futility"
        return "not significant" if self.final and j == len(self.z) - 1 else "continue"

    def check_no_earlier_stop(self) -> None:
        for j in range(len(self.z) - 1):
            if self.harm(j) or self.verdict(j) == "efficacy":
                raise schedule.after_a_stop(
                    j + 1, f"stopped for {'harm' if self.harm(j) else 'efficacy'}"
                )

    def result(self, data: TrialData, notes: tuple[str, ...]) -> MonitorResult:
        design, j = self.design, len(self.z) - 1
        decision, tail = self.verdict(j), min(design.level / design.sides, 0.25)
        repeated = pvalue = delta = ci = outlook = None
        if math.isfinite(bound := self.bounds.efficacy[j]):
            t, reach = (after_stop.statistic_at(z, self.df[j]) for z in (self.z[j], bound))
            repeated = self._interval(t - reach, t + reach)
        if decision != "continue":
            stop = self._stop()
            pvalue, ci = stop.pvalue, self._interval(stop.effect(tail), stop.effect(1 - tail))
            delta = ci and self._delta(stop.effect(0.5))
        if not (self.final or decision == "efficacy" or self.harm(j)):
            last, course = self.interim.boundaries.efficacy[-1], self.course
            outlook = boundaries.conditional_power(
                self.z[j], course.information[j], last, course.drift()
            )
        return MonitorResult(
            decision=decision,
            harm=self.harm(j),
            final=self.final,
            stages=tuple(map(self._stage, range(j + 1))),
            conditional_power=outlook,
            repeated_ci=repeated,
            repeated_odds_ratio_ci=_odds_ratios(repeated),
            pvalue=pvalue,
            delta=delta,
            odds_ratio=None if delta is None else inference.odds_ratio(delta),
            ci=ci,
            odds_ratio_ci=_odds_ratios(ci),
            confidence_level=1 - 2 * tail,
            sides=self._sides,
            direction="higher" if design._trial.side > 0 else "lower",
            margin=design.margin,
            y=accrual.headings(data, "y")[0],
            event=self._event(data),
            covariates=accrual.headings(data, "covariates") * design._trial.analysis.covariates,
            control=data._columns.control,
            notes=notes,
        )

    def _event(self, data: TrialData) -> str:
        """In the data's own terms, whichever way the design's scale runs."""
        turned = bool(direction.aligned(self.design.outcome, data)[0])
        if levels := data._columns.levels:
            return f"an outcome nearer {levels[0 if turned else -1]!r}"
        return f"a {'lower' if turned else 'higher'} value"

    def _stage(self, j: int) -> SeenStage:
        result = self.results[j]
        return SeenStage(
            n=result.n,
            m=result.m if self.design._trial.structure.clustered else None,
            share=self.shares[j],
            odds_ratio=getattr(result, "odds_ratio", None),
            z=self.z[j],
            pvalue=float(inference.upper_tail(np.array(self.z[j]), None)),
            efficacy_z=finite(self.bounds.efficacy[j]),
            futility_z=finite(self.bounds.futility[j]),
            harm_z=finite(-self.bounds.efficacy[j]) if self.design.sides == 2 else None,
            nominal_p=nominal_p(self.bounds.efficacy[j]),
        )

    def _stop(self) -> after_stop.Stop:
        count = len(self.z)
        return after_stop.Stop(
            shares=self.shares,
            passed=(*self.bounds.efficacy[: count - 1], self.z[-1]),
            df=self.df,
            information=self.course.information[:count],
            sides=self._sides,
        )

    def _delta(self, distance: float) -> float:
        """The log odds ratio that lies so many standard errors from the null, towards the aim."""
        trial, last = self.design._trial, self._last
        return float(trial.null + trial.side * distance * last.se)

    def _interval(self, *distances: float) -> Interval | None:
        if getattr(self._last, "odds_ratio", None) is None:
            return None
        low, high = sorted(map(self._delta, distances))
        return low, high

    @property
    def _sides(self) -> int:
        """A margin is tested in one direction, however its level was given."""
        return 1 if self.design._trial.null else self.design.sides

    @property
    def _last(self) -> Any:
        return self.results[-1]


def _odds_ratios(ci: Interval | None) -> Interval | None:
    return ci and (inference.odds_ratio(ci[0]), inference.odds_ratio(ci[1]))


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


def _against(seen: _Seen) -> bool:
    """Whether the treatment seems to do harm, though no bound says so."""
    interval = getattr(seen.results[-1], "odds_ratio_ci", None)
    if interval is None or seen.harm(len(seen.z) - 1):
        return False
    return bool(interval[1] < 1 if seen.design._trial.side > 0 else interval[0] > 1)


def _notes(seen: _Seen, looks: Looks, data: TrialData) -> Iterator[str]:
    design, count = seen.design, len(seen.z)
    share, outcomes = seen.shares[-1], accrual.outcomes_share(design, data)
    if overruled := [str(j + 1) for j in range(count - 1) if seen.verdict(j) == "futility"]:
        yield (
            f"The trial went on past the bound for futility at look {' and '.join(overruled)}. "
            "That does not raise its type I error."
        )
    if seen.final and not COMPLETE <= share <= 1 / COMPLETE:
        yield (
            f"The final analysis has {share:.0%} of the plan, and spends the level that was left."
            + " That is valid only if the trial was ended without regard to its results."
            * (share < 1)
        )
    if count > 1 and data.m is None and data._columns.participant is None:
        yield Message(
            "no_ids",
            "No ids were read, so a changed row, or arms exchanged between looks, may have gone "
            "unnoticed.",
            "Read the participants' ids as `cluster`.",
        )
    if _against(seen):
        yield (
            "The data favour the control arm: without allowance for the looks, the interval for "
            "the odds ratio lies wholly on that side of 1."
        )
    if design._trial.fills and data.m and data.m < design.m:
        yield (
            f"The data have {plural(data.m, 'cluster')}. The bounds are for all {design.m:,} being "
            "open from the start."
        )
    if not seen.final and share > (1 + looks.at[-2]) / 2:
        yield Message(
            "nearly_complete",
            "This was taken as an interim look, with {share:.0%} of the plan.",
            "If the trial ends here, give {ends}.",
            share=share,
            ends=Setting("final", True),
        )
    if outcomes < PART_FILLED * share:
        yield (
            f"The clusters so far hold only {outcomes / share:.0%} of the outcomes planned for "
            "them. The bounds are for looks that add whole clusters, which have finished."
        )
    if looks.efficacy and looks.efficacy.probability:
        yield (
            f"The posterior rule has a type I error of {design.level:.1%} at the planned looks, "
            "and the intervals' coverage follows from that. Other looks change it."
        )
    yield from departures.besides_size(design, data)
