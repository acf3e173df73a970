"""Simulate a design's own analysis, and judge its stated power and level by the result."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from .._display.result import percent, stated
from .._messages import PLAIN, message_of
from .._search.calibrate import calibrate
from .._simulation.generate import scenario_of
from .._simulation.simulate import SimulationResult, simulate
from .._simulation.workers import Map
from .._sizing.plan import Plan
from .._sizing.trial import usual_analysis
from .._wording import analysis, words
from .._wording.description import Description
from .._wording.notes.note import Instead, Note

N_SIM = 5000
FEWEST = 500
BUDGET = 30_000_000
"""Unless told, a report draws at most this many values under each hypothesis."""
SLACK = 0.01
"""The gap in power, beyond two Monte Carlo errors, that is no contradiction."""
PRECISE = 0.03
"""A simulation that would not notice a gap this wide settles no doubt."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to simulate."""

    n_sim: int | None
    seed: int
    workers: Map
    progress: bool | None


@dataclass(frozen=True, kw_only=True)
class Check:
    """What the simulation showed."""

    verdict: str
    """Its figures, or why there are none."""
    result: SimulationResult | None = None
    tolerance: float = math.inf
    """The gap in power that would be a contradiction."""
    contradiction: Note | None = None

    def revise(self, notes: Sequence[Note]) -> list[Note]:
        """A design's notes, less the doubts that the simulation has answered."""
        if self.contradiction is None:
            return [note for note in notes if not (note.doubts and self.tolerance <= PRECISE)]
        rest = [note for note in notes if not (note.doubts or note.on_the_formula)]
        # A simulation takes the rank ICC as known. A size that allows for its error is the safer.
        for note in notes:
            if note.instead and note.instead.plan.gamma_source:
                return [
                    self.contradiction._replace(detail=note.detail, instead=note.instead),
                    *rest,
                ]
        return [self.contradiction, *rest]

    def said(self, notes: Sequence[Note]) -> str:
        """The verdict where nothing is contradicted. It does not gainsay a note that stands."""
        if self.result is None or any(note.disowns or note.on_the_formula for note in notes):
            return self.verdict
        if self.tolerance > PRECISE:
            return f"{self.verdict} So few trials show only that the calculation is not far out."
        return f"{self.verdict} That agrees with the calculation."

    def method(self) -> list[str]:
        """Sentences for the annex."""
        assert self.result
        result = self.result
        return [
            f"{result.n_sim:,} trials were drawn under the assumed effect, and as many under the "
            f"null hypothesis, from a latent {result.latent} outcome with seed {result.seed}.",
            f"The Monte Carlo standard errors are {100 * result.power_se:.1f} points for the power "
            f"and {100 * result._level.se:.1f} for the type I error.",
            "A simulation contradicts the calculation if its power differs by over "
            f"{100 * self.tolerance:.1f} points (1 point and two such errors), or if its type I "
            "error is over a tenth and two such errors above the nominal one.",
            *(note for note in result._notes if message_of(note).kind != "inflated_level"),
        ]


def run(described: Description, settings: Settings) -> Check:
    """A design that cannot be simulated still gets its report, which says so."""
    plan, unchecked = described.plan, "The power has not been checked by simulation"
    if settings.n_sim == 0:
        return Check(verdict=f"{unchecked}, as none was asked for.")
    try:
        cost = scenario_of(plan, _latent(plan), None).whole.cost * (
            plan.arms.count if plan.arms else 1
        )
        n_sim = settings.n_sim or min(N_SIM, BUDGET // cost // 100 * 100)
        if settings.n_sim is None and n_sim < FEWEST:
            return Check(verdict=f"{unchecked}, as a trial this large would take too long.")
        settings = replace(settings, n_sim=n_sim)
        result = simulate(plan, **_options(plan, settings))
    except ValueError as error:
        reason = message_of(error).say(PLAIN)
        return Check(verdict=f"{unchecked}, as the simulator refused. {reason}")

    inflated, tolerance = result._level.inflated, tolerance_of(plan, result)
    figures = (
        f"{n_sim:,} simulated trials, the planned analysis had a power of {percent(result.power)}"
    )
    level = words.type_i_error(plan, result._level)
    check = Check(verdict=f"In {figures} and {level}.", result=result, tolerance=tolerance)
    astray = abs(result.power - plan.power) > tolerance
    if not (astray or inflated):
        return check
    figures += f", not {percent(plan.power)}," * astray
    finding = f"Simulation contradicts the calculation: in {figures} and {level}."
    remedy, found = _remedy(described, settings, inflated)
    sized = found and found.n != plan.n and plan.solved_for not in ("power", "effect")
    instead = Instead(found, "simulation") if found and sized else None
    return replace(check, contradiction=Note(finding, detail=remedy, disowns=True, instead=instead))


def _latent(plan: Plan) -> str:
    return plan.calibration.latent if plan.calibration else "logistic"


def _options(plan: Plan, settings: Settings) -> dict[str, Any]:
    """The keywords that `simulate` and `calibrate` share."""
    return {
        "n_sim": settings.n_sim,
        "latent": _latent(plan),
        "rng": settings.seed,
        "workers": settings.workers,
        "progress": settings.progress,
    }


def tolerance_of(plan: Plan, result: SimulationResult) -> float:
    """A calibrated power has a Monte Carlo error of its own."""
    se = max(result.power_se, math.sqrt(plan.power * (1 - plan.power) / result.n_sim))
    return SLACK + 2 * math.hypot(se, plan.calibration.power_se if plan.calibration else 0)


def _remedy(described: Description, settings: Settings, inflated: bool) -> tuple[str, Plan | None]:
    """The size at which simulation gives what the design promised, by a test that holds its level.

    An assured design promised its power at the assumed values, and so did one with no target.
    """
    plan, terms = described.plan, described.given_terms
    goal = plan.target_power
    if goal is None or plan.assurance:
        goal = min(round(plan.power, 3), 0.99)
    question = "k" if plan.solved_for == "k" else "n"
    asked = replace(plan, target_power=goal, solved_for=question, assurance=None, review=None)
    options = _options(plan, settings)
    if not inflated and plan._test != "po":
        options["test"] = plan._test
    elif inflated and plan.planned_test:
        options["test"] = usual_analysis(plan._trial.structure, "po_small_sample").test

    power = f"{stated(goal)} power" + (" at the assumed values" if plan.assurance else "")
    found, lead = _calibrated(asked, options), ""
    if found is None and question == "k":
        found = _calibrated(replace(asked, solved_for="n"), options)
        lead = f"No size is enough for this number of {terms.cluster.many}. "
    if found is None or found.calibration is None:
        return f"Simulation found no size with {power}.", None

    change, used = "", analysis.phrase(found.test, found.k > 1)
    if used != analysis.phrase(plan.test, plan.k > 1):
        change = f"The analysis could instead use {used}. "
    return (
        f"{change}{lead}By simulation, {power} would {'then ' if change else ''}take "
        f"{Description(found, terms).layout.size()}. That design had a power of "
        f"{percent(found.power)} and "
        f"{words.type_i_error(found, found.calibration._level(found._nominal))}."
    ), found


def _calibrated(plan: Plan, options: dict[str, Any]) -> Plan | None:
    try:
        return calibrate(plan, **options)
    except ValueError:
        return None
