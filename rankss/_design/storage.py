"""A design as a dictionary of JSON types, and back, from any format that we have written."""

import dataclasses
import functools
import math
import re
from collections.abc import Mapping
from typing import Any

from .._display.result import FORMAT, as_json
from .._input import checks as check
from .._input import limits, records
from .._input.records import DamagedError
from .._messages import Given, Message
from .._outcomes import Binary, Continuous, Ordinal, Outcome
from .._outcomes.ordinal import Interpolated, Tied
from .._sizing import boundaries, interim, solve
from .._sizing.hierarchy import Hierarchy
from .._sizing.methods import METHODS
from .._sizing.parts.analysis import ANALYSES
from .._sizing.parts.decision import Decision
from .._sizing.plan import Plan, PlanT, size_fields
from .._sizing.structure import Structure
from .._sizing.uncertainty import POINTS, SCORES
from ..effects import Effect, medians
from . import combinations, stated_adherence, stated_test

OUTCOMES = {
    kind.__name__: kind for kind in (Continuous, Ordinal, Binary, Hierarchy, Interpolated, Tied)
}
DERIVED = ("n_measurements", "expected_n", "expected_n_null", "level")
"""The properties that are stored beside the fields."""
EXTRAS = ("format", "version", "notes", "input_notes", "test", "form", *DERIVED)
"""The keys that are not fields. Only the calculator writes "form", and only it uses that."""
_ANY = records.Source(FORMAT)
"""For what has been stored alike in every format."""


def write(plan: Plan, notes: tuple[str, ...]) -> dict[str, Any]:
    """The dictionary. Its version is that of the code that found its numbers."""
    record: dict[str, Any] = as_json(plan)
    record["outcome"] = _outcome_record(plan.outcome)
    if plan.calibration and plan.calibration.one_sided_error is None:
        del record["calibration"]["one_sided_error"]
    return record | {
        "test": plan.test,
        **{name: getattr(plan, name) for name in DERIVED},
        "notes": list(notes),
        "input_notes": {
            "outcome": list(plan.outcome._remarks()),
            "covariates": list(plan.covariates._notes if plan.covariates else ()),
        },
        "version": plan._version,
        "format": FORMAT,
    }


def _outcome_record(outcome: Outcome) -> dict[str, Any]:
    record = {"type": type(outcome).__name__, **as_json(outcome)}
    if isinstance(outcome, Hierarchy):
        record["rest"] = _outcome_record(outcome.rest)
    return record | ({"reversed": True} if outcome._turned else {})


def read(kind: type[PlanT], record: Any) -> PlanT:
    """The design, with its stored numbers."""
    if not isinstance(record, Mapping):
        raise TypeError(
            f"record must be the dictionary from Design.to_dict(); got {check.show(record)}. For "
            "JSON, pass json.loads(text) or json.load(file)."
        )
    number = record.get("format", 1)
    if check.is_number(number) and number > FORMAT and "version" in record:
        raise ValueError(
            Message(
                "later_format",
                "`record` has format {number}, from rankss {version}, and this release reads "
                "formats up to {most}. Upgrade rankss.",
                number=Given(number),
                version=Given(record["version"]),
                most=FORMAT,
            )
        )
    if not {"solved_for", "design_effect"} & record.keys():
        raise ValueError(
            Message(
                "not_a_design",
                "`record` is not a rankss design: its keys are {keys}.",
                "A design is stored with `Design.to_dict()`.",
                keys=Given(list(record)),
            )
        )
    try:
        if isinstance(number, bool) or number not in range(1, FORMAT + 1):
            raise DamagedError(f"its format cannot be {check.show(number)}")
        plan = _build(kind, _from_format_1(record) if number == 1 else record, int(number))
        _check_assumptions(plan)
        _check_numbers(plan)
        _check_stages(plan)
        _check_extras(plan, record)
    except (ValueError, TypeError) as error:
        raise ValueError(
            Message(
                "damaged",
                "`record` is a damaged design: {fault}. Restore the file, or ask the question "
                "again; a stored design is not meant to be edited.",
                fault=str(error).removesuffix("."),
            )
        ) from None
    return plan


def _from_format_1(record: Mapping[str, Any]) -> dict[str, Any]:
    """Format 2 set apart the notes on how input was read."""
    notes = records.read(tuple[str, ...], record.get("notes"), "['notes']", _ANY)
    # Format 1 kept no other mark of them, and its wording is frozen with it.
    on_input = re.compile(r"pi(0|1|_bar) |\d+ of \d+ rows were omitted|Values of ")
    input_notes = {"outcome": list(filter(on_input.match, notes)), "covariates": []}
    return {"input_notes": input_notes} | dict(record)


@dataclasses.dataclass(frozen=True)
class InputNotes:
    """The notes that cannot be worked out again, since the data are gone."""

    outcome: tuple[str, ...]
    covariates: tuple[str, ...]


def _build(kind: type[PlanT], record: Mapping[str, Any], number: int) -> PlanT:
    stored = {name: value for name, value in record.items() if name not in EXTRAS}
    if isinstance(calibration := stored.get("calibration"), Mapping):
        stored["calibration"] = {"one_sided_error": None, **calibration}
    source = records.Source(number, {Outcome: functools.partial(_outcome, number)})
    plan = kind(
        **records.fields(Plan, stored, "", source),
        _version=records.read(str, record.get("version"), "['version']", _ANY),
    )
    if not re.fullmatch(r"[\w.+!-]{1,40}", plan._version, re.ASCII):
        raise DamagedError(f"['version'] cannot be {check.show(plan._version)}")
    notes = records.read(InputNotes, record.get("input_notes"), "['input_notes']", _ANY)
    noted = plan.outcome.rest if isinstance(plan.outcome, Hierarchy) else plan.outcome
    if isinstance(noted, Ordinal):
        object.__setattr__(noted, "_notes", notes.outcome)
    if plan.covariates:
        object.__setattr__(plan.covariates, "_notes", notes.covariates)
    return plan


def _check_extras(plan: Plan, record: Mapping[str, Any]) -> None:
    """The keys that are worked out again, and so could otherwise hold anything."""
    stored_notes(record)
    stored_form(record)
    if (test := record.get("test", plan.test)) != plan.test:
        raise DamagedError(f"test cannot be {check.show(test)}")
    for name in filter(record.__contains__, DERIVED):
        value = check.POSITIVE.number(name, record[name])
        if name == "level" and not (plan.looks or plan.arms):
            continue  # it repeats alpha, an edit of which shows in the power
        if not math.isclose(value, getattr(plan, name), rel_tol=1e-7):
            raise DamagedError(f"{name} cannot be {check.show(value)}")


def stored_form(record: Mapping[str, Any]) -> dict[str, str]:
    """What was typed into the calculator, by field, if the design came from there."""
    form = record.get("form", {})
    if not isinstance(form, Mapping) or not all(isinstance(text, str) for text in form.values()):
        raise DamagedError(f"['form'] cannot be {check.show(form)}")
    return dict(form)


def stored_notes(record: Mapping[str, Any]) -> tuple[str, ...]:
    """The notes as the release that stored them gave them. R writes a lone note without a list."""
    notes = records.read(str | tuple[str, ...], record.get("notes", ()), "['notes']", _ANY)
    return (notes,) if isinstance(notes, str) else tuple(notes)


def _outcome(number: int, record: Any, place: str) -> Outcome:
    name = record.get("type") if isinstance(record, Mapping) else None
    kind = OUTCOMES[check.choice(f"{place}['type']", name, OUTCOMES)]
    stored = {key: record[key] for key in record if key not in ("type", "reversed")}
    if kind is Hierarchy and place != "['outcome']":
        raise DamagedError(f"{place} cannot be a hierarchy")
    source = records.Source(number, {Outcome: functools.partial(_outcome, number)})
    values = records.fields(kind, stored, place, source)
    outcome: Outcome = kind(**values)
    for name in filter(values.get, ("pi0", "pi1", "pi_bar")):
        if not math.isclose(sum(values[name]), 1):
            raise DamagedError(f"the probabilities of {place} do not sum to 1")
        # Rescaling may have moved the last digit.
        object.__setattr__(outcome, name, tuple(map(float, values[name])))
    turned = records.read(bool, record.get("reversed", False), f"{place}['reversed']", _ANY)
    return outcome._with_turned(turned)


def _check_assumptions(plan: Plan) -> None:
    """Hold them to the rules of the questions."""
    check.choice("method", plan.method, ["calibrated"] if plan.calibration else METHODS)
    check.choice("solved_for", plan.solved_for, ("n", "k", "power", "effect", "cost", "budget"))
    if plan.effect_given_as is not None:
        ways = ["effect"] if plan.effect else ["delta", "odds_ratio", "theta"]
        check.choice("effect_given_as", plan.effect_given_as, ways)
    Decision.read(vars(plan))
    limits.DELTA.number("delta", plan.delta)
    check.Range(0, 1).number("power", plan.power)
    check.POSITIVE.number("n_exact", plan.n_exact)
    if plan.margin is not None:
        limits.ODDS_RATIO.number("margin", plan.margin)
    if any(stated_adherence.read(plan.nonadherence, plan.margin)):
        limits.ODDS_RATIO.number("adherent_odds_ratio", plan.adherent_odds_ratio)
    elif plan.adherent_odds_ratio is not None:
        raise DamagedError("adherent_odds_ratio does not fit nonadherence")
    for name in ("conditional_odds_ratio", "conditional_margin", "adherent_odds_ratio"):
        if getattr(plan, name) is not None:
            check.POSITIVE.number(name, getattr(plan, name))
    if plan.solved_for not in ("power", "budget") or plan.target_power is not None:
        check.PROBABILITY.number("target_power", plan.target_power)
    if plan.calibration:
        check.choice("calibration's test", plan.calibration.test, ANALYSES)
        rates = plan.calibration.type_i_error, plan.calibration.one_sided_error or 0
        check.Range(0, 1).array("calibration's type I error", rates)
        limits.COUNT.whole("calibration's n_sim", plan.calibration.n_sim)
        check.choice("calibration's latent", plan.calibration.latent, ("logistic", "normal"))
    assured = (plan.assurance.gamma, plan.assurance.delta) if plan.assurance else ()
    for known in filter(None, (plan.gamma_source, *assured)):
        if len(known.quantiles) != SCORES.size or sorted(known.quantiles) != list(known.quantiles):
            raise DamagedError(f"a distribution should have {SCORES.size} rising quantiles")
        if known.source in ("pilot", "reported", "review") and known.m is None:
            raise DamagedError("an estimate should have its number of clusters")
        if known.points is not None and len(known.points) != POINTS:
            raise DamagedError(f"a distribution should have {POINTS} points")
        check.Range(0, 1).array(
            "a pilot's iac and retention", [known.iac or 0, known.retention or 0]
        )
    if plan.planned_test is not None:
        check.choice("planned_test", plan.planned_test, ANALYSES)
        check.choice("planned_test", plan.planned_test, [plan.test])
    plan._method.check(plan._trial)
    if not plan.calibration:
        stated_test.check(plan._trial, plan._method)
    combinations.check_looks(plan._trial)
    combinations.check_arms(plan._trial, plan.solved_for == "effect")


def _check_stages(plan: Plan) -> None:
    """The bounds are kept as they were stored, since a protocol has promised them."""
    shares = plan.looks.at if plan.looks else ()
    if len(plan.stages) != len(shares) or (shares and plan.stages[-1].efficacy_z is None):
        raise DamagedError("stages does not fit looks")
    if plan.looks and plan.looks.futility and any(s.futility_z is None for s in plan.stages[:-1]):
        raise DamagedError("a stage lacks its bound for futility")
    if shares:
        solve.given(plan._method, plan._trial, plan._counts)
    for stage, share in zip(plan.stages, shares, strict=True):
        if (stage.m, stage.n) != tuple(map(sum, interim.so_far(plan._trial, plan._counts, share))):
            raise DamagedError("a stage's size does not fit its share")
        bounds = [z for z in (stage.efficacy_z, stage.futility_z) if z is not None]
        check.Range(boundaries.LOWEST, boundaries.HIGHEST).array("a stage's bounds", bounds)
        check.Range(0, 1, "(]").number("a stage's information", stage.information)
        check.Range(0, 1).array("the share of a stage needed", [stage.needed, stage.needed_null])
        p = stage.efficacy_z and interim.nominal_p(stage.efficacy_z)
        if not math.isclose(stage.nominal_p or 0, p or 0, rel_tol=1e-6):
            raise DamagedError("a stage's nominal_p is not that of its bound")


def _check_numbers(plan: Plan) -> None:
    """Those that follow from others by arithmetic must still do so, in any release."""
    structure = Structure.read(vars(plan) | ({"k": None, "cv": None} if plan.sizes else {}))
    combinations.check(structure)
    trial, m = plan._trial, plan._counts
    if len(m) != len(structure.layout.weights):
        raise DamagedError("per_sequence does not fit periods, or per_arm does not fit arms")
    limits.COUNT.array("the clusters in each group", m)
    expected: dict[str, Any] = {
        **size_fields(solve.Solution(dataclasses.replace(trial, structure=structure), m, 1)),
        "cv": structure.clusters.cv,
        "odds_ratio": math.exp(plan.delta),
        "theta": trial.outcome._theta(plan.delta),
    }
    for name in ("n", "n0", "n1", "m", "m0", "m1", "k", "cv", "odds_ratio", "theta"):
        if not math.isclose(getattr(plan, name), expected[name], rel_tol=1e-8, abs_tol=1e-12):
            raise DamagedError(
                f"{name} is {check.show(getattr(plan, name))}, but its other numbers give "
                f"{check.show(expected[name])}"
            )
    if (plan.cost is None) != (plan.prices is None) or (
        plan.solved_for == "cost" and not plan.cost
    ):
        raise DamagedError("cost and prices do not fit the question")
    if plan.prices and not plan.prices._total(trial.structure, m) > 0:
        raise DamagedError("its prices make the trial free")
    budget = plan.prices.budget if plan.prices else None
    if plan.solved_for == "budget" and not 0 < (plan.cost or 0) <= (budget or 0) * (1 + 1e-9):
        raise DamagedError("cost is not within the budget")
    if not math.isclose(trial.diluted(plan.nonadherence).delta, plan.delta, abs_tol=1e-7):
        raise DamagedError("its odds ratio is not what nonadherence leaves of the adherent one")
    if plan.effect and not _gives(plan.effect, plan.outcome, trial.adherent.delta):
        raise DamagedError(f"its odds ratio is not that of {plan.effect}")
    if plan.margin_effect and not _gives(plan.margin_effect, plan._margin_outcome, trial.null):
        raise DamagedError(f"its margin is not that of {plan.margin_effect}")


def _gives(effect: Effect, outcome: Outcome, delta: float) -> bool:
    """Whether some release turned the effect into this log odds ratio."""
    close = functools.partial(math.isclose, delta, rel_tol=1e-6, abs_tol=1e-9)
    if curve := effect._curve:  # made again, so as to be checked as a user's would be
        medians(
            experiment=effect.value,
            control=effect.control,
            quartiles=effect.quartiles,
            limits=effect.limits,
        )
        if effect.limits is None and close(curve.logit_of_release_0_2(effect.value)):
            return True
    return close(effect._delta(outcome, "effect"))
