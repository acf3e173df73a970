"""Monitor several experimental arms, each of which stops by its own result."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from .._display.result import Noted, Summary, plural
from .._input import checks as check
from .._input import limits
from .._input.labels import Label, key, listing
from .._messages import Advice, Given, Message, Setting
from .._sizing.boundaries import Series
from .._sizing.plan import Plan
from . import schedule, several_arms
from .monitor_result import MonitorResult
from .no_result import NoResult, at_a_look
from .seen import Seen
from .trial_data import TrialData

LAG = 0.25
"""An arm that is this share short of its due, beside control, is out of step."""
_DROP_IT = Advice("For the other arms' results, give it as this arm's last in `dropped`.")


@dataclass(frozen=True, kw_only=True)
class ArmsMonitorResult(Noted):
    """The result of :func:`monitor`, for a design with several :class:`Arms`.

    Attributes
    ----------
    decision : {"continue", "stop"}
        Whether any experimental arm goes on, and with it the control arm.
    arms : tuple
        The experimental arms' labels, in order.
    comparisons : tuple of MonitorResult
        Each one's, at the last look that it reached. The p-values and intervals allow for the
        several arms, by the design's correction.
    look : int
        The looks so far.
    final : bool
        Whether the latest was the final analysis.
    correction : {"dunnett", "bonferroni", "none"}
        The design's.
    notes : tuple of str
        What limits the result.
    """

    decision: Literal["continue", "stop"]
    arms: tuple[Label, ...]
    comparisons: tuple[MonitorResult, ...]
    look: int
    final: bool
    correction: str
    notes: tuple[str, ...]

    def _summary(self) -> Summary:
        # An arm that has had no result does not show what is estimated.
        facts, tables = max(self.comparisons, key=lambda each: each._by_wins)._setting(), []
        allowed = ", for which the p-values and intervals allow" * (self.correction != "none")
        facts.append(("Correction", several_arms.CORRECTIONS[self.correction] + allowed))
        for arm, each in zip(self.arms, self.comparisons, strict=True):
            over = len(each.stages) < self.look
            findings = (replace(each, conditional_power=None) if over else each)._findings()
            facts += [
                (f"Arm {arm}", self._state(each)),
                *((f"  {x}", text) for x, text in findings),
            ]
            tables.append(each._table())
            tables[-1][0][0] = f"Arm {arm} and control, at look"
        when = "Final analysis" if self.final else f"Look {self.look}"
        going = [
            str(a)
            for a, c in zip(self.arms, self.comparisons, strict=True)
            if c.decision == "continue"
        ]
        advice = (
            f"continue control, and arm{'s' * (len(going) > 1)} {', '.join(going)}"
            if going
            else "no arm goes on"
        )
        return Summary(when if self.final else f"{when}: {advice}", facts, tables, self._notes)

    def _state(self, each: MonitorResult) -> str:
        if len(each.stages) == self.look and each.decision != "dropped":
            return each._advice()
        why = f"for {'harm' if each.harm else each.decision}"
        if each.decision == "dropped":
            why = "without passing a bound"
        return f"stopped at look {len(each.stages)}, {why}"


def monitor(
    design: Plan, data: Sequence[TrialData], shares: Series, final: bool, dropped: object
) -> ArmsMonitorResult:
    """Follow each arm for as long as it went on."""
    arms = design._trial.decision.arms
    assert arms
    _check_looks(data)
    pairs = [list(each._comparisons().values()) for each in data]
    labels = tuple(data[-1]._comparisons())
    last_looks = _read_dropped(dropped, labels, len(data))
    found, notes = [], {}
    for j, label in enumerate(labels):
        arm = _Arm(design, label, [each[j] for each in pairs], shares, final)
        seen = arm.follow(last_looks)
        result = seen.result(arm.data[len(seen.z) - 1], dropped=bool(last_looks.get(label)))
        found.append(result)
        notes[label] = [*result._notes, *arm.notes(len(seen.z))]
    reached = max(len(each.stages) for each in found)
    if reached < len(data):
        raise schedule.after_a_stop(reached, "had stopped in every experimental arm")
    return ArmsMonitorResult(
        decision="continue" if any(each.decision == "continue" for each in found) else "stop",
        arms=labels,
        comparisons=tuple(found),
        look=len(data),
        final=final,
        correction=arms.correction,
        notes=tuple(several_arms.merged_notes(data[-1], notes)),
    )


@dataclass(frozen=True)
class _Arm:
    """One experimental arm, with its own and the control arm's rows at each look."""

    design: Plan
    label: Label
    data: Sequence[TrialData]
    shares: Series
    final: bool

    @property
    def sizes(self) -> list[int]:
        """Its own outcomes at each look."""
        return [int(each._arm.sum()) for each in self.data]

    def follow(self, last_looks: Mapping[Label, int | None]) -> Seen:
        """To the look at which it stopped, or else to the latest."""
        results, count = [], last_looks.get(self.label) or len(self.data)
        for j, each in enumerate(self.data[:count]):
            ends = self.final and j + 1 == len(self.data)
            with several_arms.naming(self.label):
                results.append(result := at_a_look(self.design, each))
                if ends and isinstance(result, NoResult) and not last_looks.get(self.label):
                    raise result.refusal(_DROP_IT)
            seen = Seen(self.design, self.shares[: j + 1], list(results), ends)
            if seen.verdict(j) == "efficacy" or seen.harm(j):
                break
            if seen.verdict(j) == "futility" and self.label not in last_looks:
                self._check_not_grown(j)
                break
        return seen

    def notes(self, looks: int) -> Iterator[str]:
        """On an arm that was analysed at so many looks."""
        own, control = self.sizes[looks - 1], self.data[looks - 1].n - self.sizes[looks - 1]
        planned = control * np.mean(self.design._counts[1:]) / self.design.m0
        if not 1 - LAG < own / planned < 1 / (1 - LAG):
            yield Message(
                "arm_out_of_step",
                "The arm has {own:,} outcomes, where the control arm's {control:,} call for about "
                "{planned:,.0f}. The bounds go by the control arm, so a bound for futility is too "
                "harsh on an arm that lags.",
                "If an arm was dropped at an earlier look, say so in `dropped`.",
                own=own,
                control=control,
                planned=planned,
            )
        if self.sizes[-1] > own:
            yield Message(
                "late_outcomes",
                "What came in after look {look} was not analysed.",
                "To count it, add it to the data of that look and of every later one, and give "
                "that look in `dropped`. The arm may then no longer pass its bound, so report both "
                "results.",
                look=looks,
            )

    def _check_not_grown(self, j: int) -> None:
        """Futility does not bind, so new rows may be an overruling, or only late outcomes."""
        if (more := self.sizes[-1] - self.sizes[j]) > 0:
            raise ValueError(
                Message(
                    "stopped_or_overruled",
                    "Arm {arm} passed its bound for futility at look {look}, and has {more} since. "
                    "If it stopped there and those came in late, give {stopped}. If it went on, "
                    "give {went_on}.",
                    arm=Given(self.label),
                    look=j + 1,
                    more=plural(more, "more outcome"),
                    stopped=Setting("dropped", {self.label: j + 1}),
                    went_on=Setting("dropped", {self.label: None}),
                )
            )


def _read_dropped(dropped: object, labels: Sequence[Label], looks: int) -> dict[Label, int | None]:
    """Each named arm's last look, by its label in the data."""
    if dropped is None:
        return {}
    if not isinstance(dropped, Mapping):
        raise TypeError(check.must_be("dropped", "a dict of arms and their last looks", dropped))
    known, found = {key(label): label for label in labels}, {}
    for label, look in dropped.items():
        if key(label) not in known:
            rule = f"keyed by the experimental arms, {listing(labels, ', ')}"
            raise ValueError(check.must_be("dropped", rule, dropped))
        last = None if look is None else check.Range(1, looks).whole("dropped", look)
        found[known[key(label)]] = last
    return found


def _check_looks(data: Sequence[TrialData]) -> None:
    if len(data) > (most := limits.LOOKS_WITH_ARMS.most + 1):
        raise ValueError(
            Message(
                "too_many_looks_with_arms",
                "With several arms, a trial can be monitored over at most {most} analyses; got "
                "{count}.",
                most=most,
                count=len(data),
            )
        )
