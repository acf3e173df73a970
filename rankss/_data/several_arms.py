"""The analysis of a trial with several experimental arms."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .._analysis import inference
from .._display.result import Noted, Summary, stated
from .._input.labels import Label
from .._messages import Given, Message, joined, message_of
from .._sizing import multiplicity
from .._sizing.plan import Plan
from . import accrual, departures
from .planned import AnalysisResult, planned_test
from .trial_data import TrialData

CORRECTIONS = {"dunnett": "Dunnett's", "bonferroni": "Bonferroni's", "none": "none"}


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """One experimental arm against control.

    Attributes
    ----------
    arm
        Its label in the data.
    pvalue : float
        The p-value, adjusted for the several comparisons.
    significant : bool
        Whether that is below the design's level, in either direction if the test is two-sided.
    favourable : bool
        Whether the estimate lies on the side of the null that the design aims to show.
    odds_ratio : float or None
        The estimate. None if the test gives none.
    odds_ratio_ci : (float, float) or None
        Its simultaneous interval.
    result
        The planned test on these two arms alone, as :func:`analyse` gives it for two. Its p-value
        is **not** adjusted, but its intervals are the simultaneous ones.
    """

    arm: Label
    pvalue: float
    significant: bool
    favourable: bool
    odds_ratio: float | None
    odds_ratio_ci: tuple[float, float] | None
    result: AnalysisResult


@dataclass(frozen=True, kw_only=True)
class ArmsResult(Noted):
    """The result of :func:`analyse`, for a design with several :class:`Arms`.

    Attributes
    ----------
    comparisons : tuple of Comparison
        In the order of the arms' labels.
    correction : {"dunnett", "bonferroni", "none"}
        The design's. Dunnett's is worked out for the sizes that the arms really have.
    level : float
        What an adjusted p-value must be below.
    alternative : {"two-sided", "greater", "less"}
        That of every p-value.
    confidence_level : float
        The chance that all the intervals cover together or, with no correction, that each does.
    margin : float or None
        The design's.
    n, m : int
        The outcomes analysed, and their clusters (None in an individual trial).
    control
        The control arm's label.
    notes : tuple of str
        What limits the result.
    """

    comparisons: tuple[Comparison, ...]
    correction: str
    level: float
    alternative: str
    confidence_level: float
    margin: float | None
    n: int
    m: int | None
    control: Label | None
    notes: tuple[str, ...]

    def _summary(self) -> Summary:
        first = self.comparisons[0].result
        null = f"an odds ratio of {self.margin:.4g}" if self.margin else "no difference"
        sides = {"two-sided": "two-sided", "greater": "for higher outcomes"}
        facts = [
            inference.describe_data(self.n, self.m),
            *inference.describe_coding(getattr(first, "levels", None), self.control),
            ("Analysis", f"{first._summary().title}, on control and one other arm at a time"),
            ("Test", f"against {null}, {sides.get(self.alternative, 'for lower outcomes')}"),
            ("Correction", f"{CORRECTIONS[self.correction]}, at the {stated(self.level)} level"),
        ]
        return Summary("Each arm against control", facts, [self._table()], self._notes)

    def _table(self) -> list[list[str]]:
        each, corrected = self.comparisons, self.correction != "none"
        rows = {"Outcomes, with control": [f"{c.result.n:,}" for c in each]}
        interval = f"{stated(self.confidence_level)} {'simultaneous ' * corrected}CI"
        if all(estimates := [_estimate(c.result) for c in each]):
            names, values, ends = zip(*estimates, strict=True)
            rows[names[0]] = [f"{value:.4g}" for value in values]
            rows[interval] = [f"{low:.4g} to {high:.4g}" for low, high in ends]
        rows["Unadjusted p" if corrected else "p"] = [f"{c.result.pvalue:.3g}" for c in each]
        if corrected:
            rows["Adjusted p"] = [f"{c.pvalue:.3g}" for c in each]
        rows["Significant"] = [
            ("yes" if c.favourable else "wrong direction") if c.significant else "no" for c in each
        ]
        heading = ["Arm", *(str(c.arm) for c in each)]
        return [heading, *([label, *cells] for label, cells in rows.items())]


def analyse(design: Plan, data: TrialData) -> ArmsResult:
    """Each comparison, at the level that the correction leaves it."""
    trial, arms = design._trial, design._trial.decision.arms
    assert arms
    sides = 1 if trial.null else design.sides
    level, shared = (
        sides * trial.decision.level,
        trial.structure.shared(accrual.units(design, data)),
    )
    alpha = multiplicity.nominal(level, sides, arms.correction, shared) * design.sides / sides
    results = {arm: compare(design, arm, pair, alpha) for arm, pair in data._comparisons().items()}
    comparisons = []
    for arm, result in results.items():
        p = multiplicity.adjusted(result.pvalue, sides, arms.correction, shared)
        comparisons.append(
            Comparison(
                arm=arm,
                pvalue=p,
                significant=p < level,
                favourable=trial.side * result.statistic > 0,
                odds_ratio=getattr(result, "odds_ratio", None),
                odds_ratio_ci=getattr(result, "odds_ratio_ci", None),
                result=result,
            )
        )
    said = merged_notes(data, {arm: result._notes for arm, result in results.items()})
    return ArmsResult(
        comparisons=tuple(comparisons),
        correction=arms.correction,
        level=level,
        alternative=comparisons[0].result.alternative,
        confidence_level=1 - 2 * trial.decision.level,
        margin=design.margin,
        n=data.n,
        m=data.m if trial.structure.clustered else None,
        control=data._columns.control,
        notes=(*said, *departures.notes(design, data)),
    )


def compare(design: Plan, arm: Label, pair: TrialData, alpha: float | None = None) -> Any:
    """The planned test of one arm."""
    with naming(arm):
        return planned_test(design, pair, alpha)


@contextlib.contextmanager
def naming(arm: Label) -> Iterator[None]:
    """Make a refusal say which comparison it is about."""
    try:
        yield
    except ValueError as error:
        message = message_of(error)
        raise ValueError(
            Message(
                "in_a_comparison",
                "{message}",
                "This was in comparing {arm} with control.",
                at=message.at,
                message=message,
                arm=Given(arm),
            )
        ) from None


def merged_notes(data: TrialData, each: Mapping[Label, Sequence[str]]) -> Iterator[str]:
    """Those on the whole data, and then the comparisons' own. One that all have is said once."""
    yield from data._notes
    for note in dict.fromkeys(note for notes in each.values() for note in notes):
        arms = [arm for arm, notes in each.items() if note in notes]
        if note in data._notes:
            continue
        if len(arms) == len(each) or message_of(note).kind == "no_ids":
            yield note
        else:
            which = joined([Message("arm", "{arm}", arm=Given(arm)) for arm in arms], " and ")
            plural = "s" * (len(arms) > 1)
            yield Message(
                "for_arms", "For arm{s} {which}: {note}", s=plural, which=which, note=note
            )


def _estimate(result: Any) -> tuple[str, float, tuple[float, float]] | None:
    """What the test estimates, with its value and interval."""
    if getattr(result, "win_ratio_ci", None):
        return "Win ratio", result.win_ratio, result.win_ratio_ci
    if getattr(result, "odds_ratio", None) is None:
        return None
    return "Odds ratio", result.odds_ratio, result.odds_ratio_ci
