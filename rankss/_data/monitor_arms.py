"""Monitor several experimental arms, each of which stops by its own result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from .._base.types import Ints
from .._display.result import Result, Summary
from .._input import limits
from .._input.labels import Label
from .._messages import Message
from .._sizing.boundaries import Series
from .._sizing.plan import Plan
from . import accrual, schedule, several_arms
from .monitor_result import MonitorResult
from .seen import Seen
from .trial_data import TrialData

KEEPS_UP = 0.5
"""An arm that grows by less than this share of the control arm's growth is no longer enrolling."""


@dataclass(frozen=True, kw_only=True)
class ArmsMonitorResult(Result):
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
        first, tables = self.comparisons[0], []
        facts = first._setting()
        facts.append(("Correction", several_arms.CORRECTIONS[self.correction]))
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
            str(a) for a, c in zip(self.arms, self.comparisons, strict=True) if self._goes_on(c)
        ]
        advice = (
            f"continue control, and arm{'s' * (len(going) > 1)} {', '.join(going)}"
            if going
            else "no arm goes on"
        )
        return Summary(when if self.final else f"{when}: {advice}", facts, tables, self.notes)

    def _goes_on(self, each: MonitorResult) -> bool:
        return each.decision == "continue" and len(each.stages) == self.look

    def _state(self, each: MonitorResult) -> str:
        if len(each.stages) == self.look:
            return each._advice()
        why = f"for {'harm' if each.harm else each.decision}"
        if each.decision == "continue":
            why = "without passing a bound"
        return f"stopped at look {len(each.stages)}, {why}"


def monitor(
    design: Plan, data: Sequence[TrialData], shares: Series, final: bool
) -> ArmsMonitorResult:
    """Follow each arm for as long as it went on."""
    arms = design._trial.decision.arms
    assert arms
    _check_looks(data)
    pairs = [list(each._comparisons().values()) for each in data]
    labels = tuple(data[-1]._comparisons())
    sizes = np.array([np.bincount(each._arm) for each in data])
    if not design._trial.fills:
        sizes = np.array([accrual.units(design, each) for each in data])
    found, notes = [], {}
    for j, label in enumerate(labels):
        enrolling = _enrolling(design, sizes[:, 0], sizes[:, j + 1])
        own = [each[j] for each in pairs[:enrolling]]
        seen = _until_it_stops(design, label, own, shares, final)
        found.append(seen.result(own[len(seen.z) - 1]))
        notes[label] = [*found[-1].notes, *_on_its_end(seen, len(data), sizes[:, j + 1])]
    reached = max(len(each.stages) for each in found)
    if reached < len(data):
        raise schedule.after_a_stop(reached, "had stopped in every experimental arm")
    goes_on = any(each.decision == "continue" and len(each.stages) == reached for each in found)
    return ArmsMonitorResult(
        decision="continue" if goes_on else "stop",
        arms=labels,
        comparisons=tuple(found),
        look=len(data),
        final=final,
        correction=arms.correction,
        notes=tuple(several_arms.merged_notes(data[-1], notes)),
    )


def _enrolling(design: Plan, control: Ints, own: Ints) -> int:
    """The looks up to which an arm kept up with control."""
    planned = np.mean(design._counts[1:]) / design.m0
    behind = np.diff(own) < KEEPS_UP * planned * np.diff(control)
    return int(behind.argmax()) + 1 if behind.any() else own.size


def _until_it_stops(
    design: Plan, label: Label, data: Sequence[TrialData], shares: Series, final: bool
) -> Seen:
    """Futility does not bind, so only efficacy or harm ends an arm that is still enrolling."""
    results = []
    for j, each in enumerate(data):
        results.append(several_arms.compare(design, label, each))
        seen = Seen(design, shares[: j + 1], list(results), final and j + 1 == len(shares))
        if seen.verdict(j) == "efficacy" or seen.harm(j):
            break
    return seen


def _on_its_end(seen: Seen, looks: int, sizes: Ints) -> Iterator[str]:
    last = len(seen.z) - 1
    if last + 1 < looks and seen.verdict(last) == "continue":
        yield (
            f"This arm has grown far less than control since look {last + 1}, so it was taken to "
            "have been dropped there. It can make no claim."
        )
    if sizes[-1] > sizes[last]:
        yield f"What came in for this arm after look {last + 1} was not analysed."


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
