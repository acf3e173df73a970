"""Whether a trial is sized to show a benefit or a harm."""

from typing import Literal, NamedTuple

from .._design.result import Design
from .._outcomes import Binary, Ordinal
from .._outcomes.ordinal import Tied
from .._sizing.hierarchy import Hierarchy
from .._sizing.plan import Plan

_MOST_CATEGORIES = 12
_WINS = ("win_ratio", "win_odds", "net_benefit")


class Verdict(NamedTuple):
    """`title` is a few words, and `text` says why."""

    kind: Literal["benefit", "harm", "neither", "unknown"]
    title: str
    text: str


def verdict(design: Design, better: str | None, *, turned: bool = False) -> Verdict:
    """`better` is "higher" or "lower", or None if nobody has said, before any turning."""
    trial, assumed = design._trial, _assumed(design._adherent, turned)
    if any(design.nonadherence):
        assumed += " Non-adherence dilutes that."
    if better is None:
        return Verdict("unknown", "Benefit or harm?", f"{assumed} Say which way is better.")
    good = 1 if better == "higher" or turned else -1
    said = f"{better.capitalize()} is better{', and the scale is reversed' * turned}."
    cure = _cure(design, better, good)
    if trial.null == 0:
        if trial.delta == 0:
            return Verdict("neither", "Neither benefit nor harm", assumed)
        if trial.delta * good > 0:
            return Verdict("benefit", "Sized to show a benefit", f"{said} {assumed}")
        return Verdict("harm", "Sized to show HARM", f"{said} {assumed} {cure}")

    margin = f"an odds ratio of {design.margin:.4g}"
    if trial.side * good > 0:
        if trial.null * good > 0:
            text = f"{said} {assumed} The trial must show more benefit than {margin}."
            return Verdict("benefit", "Sized to show a benefit", text)
        lesser = " That is itself a harm, within the margin." if trial.delta * good < 0 else ""
        text = f"{said} {assumed}{lesser} The trial must rule out a harm as large as {margin}."
        return Verdict("neither", "Sized to rule out harm", text)
    if trial.null * good > 0:
        text = (
            f"{said} The margin, {margin}, is a benefit, and the trial would show only that the "
            "experiment does less well than that. For non-inferiority, put the margin on the side "
            f"of {'lower' if good > 0 else 'higher'} outcomes. For superiority by a margin, assume "
            "an effect beyond it."
        )
        return Verdict("harm", "Any HARM would pass this test", text)
    text = f"{said} {assumed} That is worse than the margin, {margin}. {cure}"
    return Verdict("harm", "Sized to show HARM", text)


def _assumed(design: Plan, turned: bool) -> str:
    """The effect's direction in the outcome's own terms, which a wrong sign cannot hide in."""
    if design.delta == 0:
        return "The arms are assumed not to differ."
    outcome, up = design.outcome, design.delta > 0
    if isinstance(outcome, Hierarchy):
        return f"Over all the tiers, the experiment {'wins' if up else 'loses'} more pairs."
    moves = "raises" if up != turned else "lowers"
    change = f"{moves} the outcome"
    if isinstance(outcome, Binary):
        before, after = (arm[0 if turned else -1] for arm in outcome._cells(design.delta))
        change = f"{moves} the risk of the event from {before:.1%} to {after:.1%}"
    elif isinstance(outcome, Ordinal) and not _is_measured(outcome, turned):
        change = f"moves people towards the {'last' if up != turned else 'first'} category"
        if outcome.levels:
            change += f", “{outcome.levels[-1 if up else 0]}”"
    return f"The experiment {change}."


def _is_measured(outcome: Ordinal, turned: bool) -> bool:
    """Whether its categories are many rising numbers, as a pilot's measurements are."""
    if isinstance(outcome, Tied):  # whose categories only stand in for the real ones
        return True
    values = (outcome.reversed() if turned else outcome)._values()
    return values is not None and values.size > _MOST_CATEGORIES and values[0] < values[-1]


def _cure(design: Design, better: str, good: int) -> str:
    if isinstance(design.outcome, Hierarchy):
        return "Check that each event has the control arm's risk first."
    if design.solved_for == "effect":
        return f"For a benefit, look for {better} outcomes."
    if design.effect and design.effect.kind in _WINS and good < 0:
        return "Here the higher outcome wins, so for a benefit reverse the scale."
    return f"A benefit has an odds ratio {'above' if good > 0 else 'below'} 1."
