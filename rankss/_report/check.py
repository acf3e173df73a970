"""Simulate a design's own analysis, and judge its stated power and level by the result."""

import math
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
from .._wording import words
from .._wording.description import Description
from .._wording.notes.note import Note
from .._wording.terms import Terms

N_SIM = 5000
FEWEST = 500
BUDGET = 30_000_000
"""Unless told, a report draws at most this many values under each hypothesis."""
SLACK = 0.01
"""The gap in power, beyond two Monte Carlo errors, that is no contradiction."""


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
    """Its conclusion, or why there is none."""
    result: SimulationResult | None = None
    rule: str = ""
    """What counts as a contradiction."""
    contradicts: bool = False
    remedy: str = ""
    """After a contradiction, the calibrated size."""

    @property
    def findings(self) -> list[Note]:
        """What must travel with the design's numbers."""
        note = Note(f"{self.verdict} {self.remedy}", brief="simulation contradicts the calculation")
        return [note] if self.contradicts else []


def run(plan: Plan, terms: Terms, settings: Settings) -> Check:
    """A design that cannot be simulated still gets its report, which says so."""
    unchecked = "The power has not been checked by simulation"
    if settings.n_sim == 0:
        return Check(verdict=f"{unchecked}, as none was asked for.")
    try:
        cost = scenario_of(plan, _latent(plan), None).generator.cost
        n_sim = settings.n_sim or min(N_SIM, BUDGET // cost // 100 * 100)
        if settings.n_sim is None and n_sim < FEWEST:
            return Check(verdict=f"{unchecked}, as a trial this large would take too long.")
        settings = replace(settings, n_sim=n_sim)
        result = simulate(plan, **_options(plan, settings))
    except ValueError as error:
        reason = message_of(error).say(PLAIN)
        return Check(verdict=f"{unchecked}, as the simulator refused. {reason}")

    inflated, level = result._level.inflated, words.type_i_error(plan, result._level)
    tolerance = _tolerance(plan, result)
    faults = []
    if abs(result.power - plan.power) > tolerance:
        faults.append(f"a power of {percent(result.power)}, not {percent(plan.power)}")
    if inflated:
        faults.append(level)
    trials = f"In {n_sim:,} simulated trials, the planned analysis had"
    rule = (
        f"A simulation counts against the calculation if its power differs by over "
        f"{100 * tolerance:.1f} points (1 point and two Monte Carlo errors), or if its type I "
        "error is over a tenth and two such errors above the nominal one."
    )
    if not faults:
        verdict = (
            f"{trials} a power of {percent(result.power)} and {level}. That agrees with the "
            "calculation."
        )
        return Check(verdict=verdict, result=result, rule=rule)
    return Check(
        verdict=f"{trials} {', and '.join(faults)}.",
        result=result,
        rule=rule,
        contradicts=True,
        remedy=_remedy(plan, terms, settings, inflated),
    )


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


def _tolerance(plan: Plan, result: SimulationResult) -> float:
    """A calibrated power has a Monte Carlo error of its own."""
    se = max(result.power_se, math.sqrt(plan.power * (1 - plan.power) / result.n_sim))
    return SLACK + 2 * math.hypot(se, plan.calibration.power_se if plan.calibration else 0)


def _remedy(plan: Plan, terms: Terms, settings: Settings, inflated: bool) -> str:
    """The size at which simulation gives what the design promised, by a test that holds its level.

    An assured design promised its power at the assumed values, and so did one with no target.
    """
    goal = plan.target_power
    if goal is None or plan.assurance:
        goal = min(round(plan.power, 3), 0.99)
    question = "k" if plan.solved_for == "k" else "n"
    asked = replace(plan, target_power=goal, solved_for=question, assurance=None)
    options = _options(plan, settings)
    if not inflated and plan._test != "po":
        options["test"] = plan._test
    elif inflated and plan.planned_test:
        options["test"] = usual_analysis(plan._trial.structure, "po_small_sample").test

    power = f"{stated(goal)} power" + (" at the assumed values" if plan.assurance else "")
    found, lead = _calibrated(asked, options), ""
    if found is None and question == "k":
        found = _calibrated(replace(asked, solved_for="n"), options)
        lead = "No cluster size is enough for this number of clusters. "
    if found is None or found.calibration is None:
        return f"Simulation found no size with {power}."

    described = Description(found, terms)
    size = words.size(found._trial, found._counts, terms)
    if described.structure.clustered:
        size += f", with {described.layout.clusters()}"
    change, used = "", words.analysis(found._test, found.k > 1)
    if used != words.analysis(plan._test, plan.k > 1):
        change = f"The analysis could instead use {used}. "
    return (
        f"{change}{lead}By simulation, {power} would {'then ' if change else ''}take {size}: "
        f"{described.layout.enrolled()}. That design had a power of {percent(found.power)} and "
        f"{words.type_i_error(found, found.calibration._level(found.alpha))}."
    )


def _calibrated(plan: Plan, options: dict[str, Any]) -> Plan | None:
    try:
        return calibrate(plan, **options)
    except ValueError:
        return None
