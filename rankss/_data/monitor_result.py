"""What `monitor` finds, as a data monitoring committee reads it."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from .._analysis import inference
from .._display.result import Noted, Summary, percent, stated
from .._input.labels import Label

Verdict: TypeAlias = Literal["continue", "efficacy", "futility", "not significant", "dropped"]
Interval: TypeAlias = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class SeenStage:
    """One analysis that has been run.

    Attributes
    ----------
    n, m : int
        The outcomes analysed, and their clusters (None in an individual trial).
    share : float
        Their share of the planned outcomes or, where whole clusters are added, of the clusters.
    odds_ratio, win_odds, win_ratio : float or None
        The estimate, with no allowance for the looks. Each is None unless the test gives it.
    z : float or None
        The z score that has the test's p-value. Higher values favour the design's effect. It is
        None at a look whose arms did not overlap.
    pvalue : float or None
        That **one-sided** p-value, with no allowance for the looks.
    efficacy_z, futility_z, nominal_p : float or None
        As in :class:`Stage`, at the share that was seen.
    harm_z : float or None
        The bound below which a two-sided trial stops for harm.
    """

    n: int
    m: int | None
    share: float
    odds_ratio: float | None
    win_odds: float | None
    win_ratio: float | None
    z: float | None
    pvalue: float | None
    efficacy_z: float | None
    futility_z: float | None
    harm_z: float | None
    nominal_p: float | None


@dataclass(frozen=True, kw_only=True)
class MonitorResult(Noted):
    """The result of :func:`monitor`.

    Attributes
    ----------
    decision : {"continue", "efficacy", "futility", "not significant", "dropped"}
        What the bounds say at the latest look. "dropped" is for one of several arms that was ended
        without passing a bound.
    harm : bool
        Whether a two-sided trial crossed its bound against the design's effect. The `decision` is
        then "futility".
    final : bool
        Whether the latest look was the final analysis.
    stages : tuple of SeenStage
        Each look so far.
    conditional_power : float or None
        The chance of success at the final analysis, if the design's effect holds from now on.
    repeated_ci, repeated_odds_ratio_ci : (float, float) or None
        An interval for the log odds ratio, and for the odds ratio, that is valid however many
        looks are taken. A look with no bound for efficacy has none.
    pvalue : float or None
        After a stop, the p-value that allows for the looks.
    delta, odds_ratio : float or None
        After a stop, the median unbiased estimate.
    ci, odds_ratio_ci : (float, float) or None
        After a stop, the interval that allows for the looks.
    win_odds, win_odds_ci, repeated_win_odds_ci
        For win statistics, these take the place of the odds ratio and its intervals.
    confidence_level : float
        The coverage of every interval: one minus twice the design's one-sided level.
    sides : int
        Those of `pvalue`: the design's, or 1 against a margin.
    direction : {"higher", "lower"}
        The side of the null on which the design's odds ratio lies.
    margin : float or None
        The design's.
    y, covariates, control
        The headings of the outcome and of what was adjusted for, and the control arm's label.
    event : str
        What the odds ratios are the odds of, in the data's own terms.
    notes : tuple of str
        What limits the result.
    """

    decision: Verdict
    harm: bool
    final: bool
    stages: tuple[SeenStage, ...]
    conditional_power: float | None
    repeated_ci: Interval | None
    repeated_odds_ratio_ci: Interval | None
    pvalue: float | None
    delta: float | None
    odds_ratio: float | None
    ci: Interval | None
    odds_ratio_ci: Interval | None
    win_odds: float | None
    win_odds_ci: Interval | None
    repeated_win_odds_ci: Interval | None
    confidence_level: float
    sides: int
    direction: str
    margin: float | None
    y: str
    event: str
    covariates: tuple[str, ...]
    control: Label | None
    notes: tuple[str, ...]

    def _summary(self) -> Summary:
        when = "Final analysis" if self.final else f"Look {len(self.stages)}"
        facts = [*self._setting(), *self._findings()]
        return Summary(f"{when}: {self._advice()}", facts, [self._table()], self._notes)

    @property
    def _by_wins(self) -> bool:
        return any(stage.win_odds is not None for stage in self.stages)

    def _setting(self) -> list[tuple[str, str]]:
        side = "above" if self.direction == "higher" else "below"
        one, many = ("win odds",) * 2 if self._by_wins else ("an odds ratio", "odds ratios")
        aim = f"to show {one} {side} {self.margin or 1:.4g}; a higher z favours that"
        facts = [("Outcome", f"read from {self.y!r}; {many} are for {self.event}")]
        if self.covariates:
            facts.append(("Adjusted for", ", ".join(map(repr, self.covariates))))
        facts += inference.describe_coding(None, self.control)
        return [*facts, ("Aim", aim)]

    def _findings(self) -> list[tuple[str, str]]:
        last, facts = self.stages[-1], [("Evidence", self._evidence())]
        label = "Win odds" if self._by_wins else "Odds ratio"
        final, so_far = self.odds_ratio or self.win_odds, last.odds_ratio or last.win_odds
        if final and (ci := self.odds_ratio_ci or self.win_odds_ci):
            odds = inference.describe_estimate(final, ci, self.confidence_level)
            facts.append((label, f"{odds}, allowing for the looks"))
        elif so_far and (ci := self.repeated_odds_ratio_ci or self.repeated_win_odds_ci):
            interval = f"{stated(self.confidence_level)} repeated CI {ci[0]:.4g} to {ci[1]:.4g}"
            facts.append((label, f"{so_far:.4g} so far ({interval})"))
        if self.pvalue is not None:
            sides = "two" if self.sides == 2 else "one"
            facts.append(("p-value", f"{self.pvalue:.3g}, {sides}-sided, allowing for the looks"))
        if self.conditional_power is not None:
            chance = f"{percent(self.conditional_power)} chance of success at the final analysis"
            facts.append(("Outlook", f"{chance}, if the design's effect holds from now on"))
        return facts

    def _advice(self) -> str:
        stop = "" if self.final else ", so stop"
        if self.harm:
            beyond = (
                "is significantly worse than the margin"
                if self.margin
                else "is significant in the wrong direction"
            )
            return f"the effect {beyond}{stop}"
        if self.decision == "efficacy" and self.margin:
            worse = (self.margin < 1) == (self.direction == "higher")
            return f"{'non-inferiority' if worse else 'superiority by the margin'} is shown{stop}"
        if self.decision == "efficacy":
            return "significant" if self.final else "stop for efficacy"
        if self.decision == "futility":
            return "stop for futility, though that rule is not binding"
        return self.decision

    def _evidence(self) -> str:
        last = self.stages[-1]
        if last.z is None:
            return "none from the test. See which arm did better, since no bound can show harm here"
        if self.harm and last.efficacy_z:
            return f"z = {last.z:.3f} is below the bound for harm, {-last.efficacy_z:.3f}"
        bounds = {"efficacy": last.efficacy_z, "futility": last.futility_z}
        places = [
            f"{'above' if last.z > z else 'below'} the bound for {name}, {z:.3f}"
            for name, z in bounds.items()
            if z is not None and not (name == "futility" and self.decision == "efficacy")
        ]
        return f"z = {last.z:.3f} is {', and '.join(places)}"

    def _table(self) -> list[list[str]]:
        rows = {
            "Outcomes": ("n", ",d"),
            "Clusters": ("m", ",d"),
            "Share of the plan": ("share", ".0%"),
            "Odds ratio, unadjusted for looks": ("odds_ratio", ".3g"),
            "Win odds, unadjusted for looks": ("win_odds", ".3g"),
            "Win ratio, unadjusted for looks": ("win_ratio", ".3g"),
            "z": ("z", ".3f"),
            "Stop for efficacy if z is above": ("efficacy_z", ".3f"),
            "Stop for futility if z is below": ("futility_z", ".3f"),
            "Stop for harm if z is below": ("harm_z", ".3f"),
            "One-sided p": ("pvalue", ".2g"),
            "Stop for efficacy if p is below": ("nominal_p", ".2g"),
        }
        table = [["Look", *(str(j + 1) for j in range(len(self.stages)))]]
        for label, (name, form) in rows.items():
            values = [getattr(stage, name) for stage in self.stages]
            if any(value is not None for value in values):
                table.append([label, *("" if x is None else format(x, form) for x in values)])
        return table
