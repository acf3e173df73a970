"""One comparison at each of its looks so far, beside its bounds."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._analysis import inference
from .._display.result import plural
from .._input import limits
from .._messages import Message, Setting
from .._model import several_walks
from .._sizing import after_stop, boundaries
from .._sizing.boundaries import Boundaries, Course, Series
from .._sizing.interim import Interim, finite, nominal_p
from .._sizing.plan import Plan
from . import accrual, departures, direction, schedule
from .monitor_result import Interval, MonitorResult, SeenStage, Verdict
from .no_result import NoResult
from .planned import AnalysisResult
from .schedule import COMPLETE, PART_FILLED
from .trial_data import TrialData


@dataclass(frozen=True)
class Seen:
    """The looks so far."""

    design: Plan
    shares: Series
    results: Sequence[AnalysisResult | NoResult]
    final: bool

    @cached_property
    def interim(self) -> Interim:
        """As planned."""
        return self.design._method.interim(self.design._trial, self.design._counts)

    @cached_property
    def course(self) -> Course:
        """With a final analysis still to come, if this is not it."""
        ahead = () if self.final else (max(1, self.shares[-1] + limits.LOOK_GAP.low),)
        return self.interim.course_at((*self.shares, *ahead))

    @cached_property
    def bounds(self) -> Boundaries:
        """At the shares that were seen."""
        interim, decision = self.interim, self.design._trial.decision
        return boundaries.revised(
            interim.looks, decision.spent, decision.target, interim.course, self.course
        )

    @cached_property
    def df(self) -> Series:
        """Each look's."""
        return tuple(getattr(result, "df", None) or math.inf for result in self.results)

    @cached_property
    def z(self) -> Series:
        """Each look's, with higher values favouring the design's effect."""
        signed = self.design._trial.side * np.array([result.statistic for result in self.results])
        return tuple(
            float(inference.z_score(t, None if math.isinf(df) else np.array(df)))
            for t, df in zip(signed, self.df, strict=True)
        )

    def harm(self, j: int) -> bool:
        """Whether look j passed the mirror image of its bound."""
        return self.design.sides == 2 and self.z[j] <= -self.bounds.efficacy[j]

    def verdict(self, j: int) -> Verdict:
        """What the bounds say at look j."""
        if self.z[j] >= self.bounds.efficacy[j]:
            return "efficacy"
        if self.harm(j) or self.z[j] <= self.bounds.futility[j]:
            return "futility"
        return "not significant" if self.final and j == len(self.z) - 1 else "continue"

    def check_no_earlier_stop(self) -> None:
        """Only a bound for futility may be overruled."""
        for j in range(len(self.z) - 1):
            if self.harm(j) or self.verdict(j) == "efficacy":
                raise schedule.after_a_stop(
                    j + 1, f"stopped for {'harm' if self.harm(j) else 'efficacy'}"
                )

    def result(self, data: TrialData, *, dropped: bool = False) -> MonitorResult:
        """At the latest look, which had these data, and may have ended it whatever its bounds."""
        design, j = self.design, len(self.z) - 1
        decision, tail = self.verdict(j), min(self._level / design.sides, 0.25)
        tested = not isinstance(self._last, NoResult)
        if dropped and (decision == "continue" or not tested):
            decision = "dropped"
        repeated = pvalue = delta = ci = outlook = None
        if tested and math.isfinite(bound := self.bounds.efficacy[j]):
            t, reach = (after_stop.statistic_at(z, self.df[j]) for z in (self.z[j], bound))
            repeated = self._interval(t - reach, t + reach)
        if tested and decision != "continue":
            stop = self._stop()
            own = self._own_tail(tail)
            pvalue, ci = self._pvalue(stop), self._interval(stop.effect(own), stop.effect(1 - own))
            delta = ci and self._delta(stop.effect(0.5))
        if tested and not (self.final or decision in ("efficacy", "dropped") or self.harm(j)):
            last, course = self.interim.boundaries.efficacy[-1], self.course
            outlook = boundaries.conditional_power(
                self.z[j], course.information[j], last, course.drift()
            )
        win_odds = win_odds_ci = repeated_win_odds_ci = None
        if design.test == "wins":  # whose estimate is the log win odds
            win_odds = None if delta is None else inference.odds_ratio(delta)
            win_odds_ci, repeated_win_odds_ci = _odds_ratios(ci), _odds_ratios(repeated)
            delta = ci = repeated = None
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
            win_odds=win_odds,
            win_odds_ci=win_odds_ci,
            repeated_win_odds_ci=repeated_win_odds_ci,
            confidence_level=1 - 2 * tail,
            sides=self._sides,
            direction="higher" if design._trial.side > 0 else "lower",
            margin=design.margin,
            y=", ".join(accrual.headings(data, "y")),
            event=self._event(data),
            covariates=accrual.headings(data, "covariates") * design._trial.analysis.covariates,
            control=data._columns.control,
            notes=(
                *_notes(self, data),
                *(x for x in (self._last._notes if tested else ()) if x is not direction.TURNED),
            ),
        )

    @property
    def _level(self) -> float:
        return self.design.alpha if self.design._uncorrected else self.design.level

    def _own_tail(self, tail: float) -> float:
        """The part of the level that one of several comparisons has to itself."""
        if self.design._trial.decision.arms is None:
            return tail
        return several_walks.rises(self.course.shares, self.bounds.efficacy, ())

    def _pvalue(self, stop: after_stop.Stop) -> float:
        """With several arms, the chance that any of them has so extreme a result."""
        arms = self.design._trial.decision.arms
        if arms is None or arms.correction == "none":
            return stop.pvalue
        *earlier, z = stop.passed
        passed = *earlier, abs(z) if stop.sides == 2 else z
        most = min(arms.count * stop.pvalue, 1.0)
        if arms.correction == "bonferroni":
            return most
        chance = stop.sides * several_walks.rises(self.shares, passed, self.course.shared)
        return min(max(chance, stop.pvalue), most)

    def _event(self, data: TrialData) -> str:
        """In the data's own terms, whichever way the design's scale runs."""
        if data._tiered:
            return f"a better outcome, where {data._tiered.directions()}"
        turned = bool(direction.aligned(self.design.outcome, data)[0])
        if levels := data._columns.levels:
            return f"an outcome nearer {levels[0 if turned else -1]!r}"
        return f"a {'lower' if turned else 'higher'} value"

    def _stage(self, j: int) -> SeenStage:
        result, z = self.results[j], None if isinstance(self.results[j], NoResult) else self.z[j]
        return SeenStage(
            n=result.n,
            m=result.m if self.design._trial.structure.clustered else None,
            share=self.shares[j],
            odds_ratio=getattr(result, "odds_ratio", None),
            win_odds=getattr(result, "win_odds", None),
            win_ratio=getattr(result, "win_ratio", None),
            z=z,
            pvalue=None if z is None else float(inference.upper_tail(np.array(z), None)),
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
        se = last.se_log_win_odds if self.design.test == "wins" else last.se
        return float(trial.null + trial.side * distance * se)

    def _interval(self, *distances: float) -> Interval | None:
        if getattr(self._last, "odds_ratio", None) is None and self.design.test != "wins":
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


def _against(seen: Seen) -> bool:
    """Whether the treatment seems to do harm, though no bound says so."""
    interval = getattr(seen._last, "odds_ratio_ci", None) or getattr(
        seen._last, "win_odds_ci", None
    )
    if interval is None or seen.harm(len(seen.z) - 1):
        return False
    return bool(interval[1] < 1 if seen.design._trial.side > 0 else interval[0] > 1)


def _notes(seen: Seen, data: TrialData) -> Iterator[str]:
    design, looks, count = seen.design, seen.interim.looks, len(seen.z)
    share, outcomes = seen.shares[-1], accrual.outcomes_share(design, data)
    if overruled := [str(j + 1) for j in range(count - 1) if seen.verdict(j) == "futility"]:
        yield (
            f"The trial went on past the bound for futility at look {' and '.join(overruled)}. "
            "That does not raise its type I error."
        )
    if failed := [str(j + 1) for j in range(count) if isinstance(seen.results[j], NoResult)]:
        yield (
            f"The arms did not overlap at look {' and '.join(failed)}, so the test had no result "
            "there and passed no bound. That part of the level is spent."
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
        measure = "win odds" if design.test == "wins" else "odds ratio"
        yield (
            "The data favour the control arm: without allowance for the looks, the interval for "
            f"the {measure} lies wholly on that side of 1."
        )
    all_there = not (design._trial.decision.arms or design.cluster_attrition)
    if design._trial.fills and all_there and data.m and data.m < design.m:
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
