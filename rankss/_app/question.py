"""From the form to the call that answers it."""

import inspect
from collections.abc import Callable
from typing import Any, Literal

from .. import effects
from .._analysis.icc.reported import reported_icc
from .._data.trial_data import TrialData
from .._design.questions import cluster_size, detectable_effect, power, sample_size
from .._outcomes import Binary, Continuous, Ordinal
from .._sizing.covariates import Covariates
from .._sizing.periods import Periods
from . import form, looks, scores, taking
from .call import Argument, Call, reversing
from .controls import OPPOSITE, Values
from .effect_fields import KEYWORDS
from .limits import check_layout
from .problems import FieldError
from .reading import Reader
from .searches import PRICED, START_K, START_POWER, searched

QUESTIONS: dict[str, Callable[..., Any]] = {
    "sample_size": sample_size,
    "cluster_size": cluster_size,
    "power": power,
    "detectable_effect": detectable_effect,
}


def question(values: Values, pilot: TrialData | None = None) -> Call:
    """The call that the form states, or a `FieldError` if some text cannot be read.

    A calibration is slow, and so a job. This is then the call that it starts from.
    """
    read = Reader(values)
    read.check_in_order()
    if pilot is None and read.text("pilot"):
        raise FieldError("pilot", "Choose the file again, or remove it.")
    return searched(read, _question(read, pilot))


def _question(read: Reader, pilot: TrialData | None) -> Call:
    name, method = str(read.choice("question")), read.choice("method")
    start = {}
    if name == "afford" and read.ticked("assure_effect"):
        start["power"] = Argument(START_POWER, "question")
    if name in PRICED:
        name = "sample_size"
        if read.choice("unit") == "clusters":
            start["k"] = Argument(START_K, "question")
    effect, size = _effect(read), _size(read)
    arguments = {
        **effect,
        "direction": Argument(_direction(read), "direction"),
        "margin": _margin(read),
        "outcome": _outcome(read, pilot),
        "sizes": Argument(read.numbers("sizes"), "sizes"),
        "gamma": _gamma(read),
        "periods": Argument(_periods(read, pilot), "layout"),
        "covariates": Argument(_covariates(read), "r2"),
        "looks": Argument(looks.call(read), "looks"),
        **(taking.arguments(read, pilot) if pilot else {}),
        **size,
        **start,
        "method": Argument("refined" if method == "calibrated" else method, "method"),
        "test": Argument(None if (test := read.choice("test")) == "usual" else test, "test"),
    }
    # Any other keyword is a number, in the field of its own name.
    others = [key for key in inspect.signature(QUESTIONS[name]).parameters if key not in arguments]
    arguments |= _numbers(read, *(key for key in others if key != "effect"))
    arguments = {keyword: each for keyword, each in arguments.items() if each.value is not None}
    # A refusal blames "effect" or "m", however the form states them.
    stating = [field for field in ("p1", "pi1") if field in read]
    stating += [each.field for each in (*effect.values(), arguments.get("margin")) if each]
    aliases = dict(zip(["effect"], stating, strict=False))
    aliases |= zip(["m"], (each.field for each in size.values()), strict=False)
    return Call(name, QUESTIONS[name], arguments, aliases.get("effect"), aliases)


def wording(values: Values) -> dict[str, Any]:
    """The names and grounds that are filled in, as `Design.protocol` and a report take them."""
    read = Reader(values)
    names = (field.name for field in form.WORDING if field.control != "tick")
    return {name: _worded(name, text) for name in names if (text := read.text(name))}


def _worded(name: str, text: str) -> str | tuple[str, ...]:
    if name in ("participant_name", "cluster_name") and "," in text:
        return tuple(text.split(","))
    if name in ("covariate_names", "stratified_by") and "\n" in text:
        return tuple(filter(str.strip, text.splitlines()))
    return text


def _numbers(read: Reader, *names: str) -> dict[str, Argument]:
    """Those of these fields that apply, each named as its keyword."""
    return {name: Argument(read.number(name), name) for name in names if name in read}


def _direction(read: Reader) -> str | None:
    """The form has it on the outcome's own scale."""
    direction = read.choice("direction")
    return OPPOSITE[direction] if direction and read.ticked("reversed") else direction


def _outcome(read: Reader, pilot: TrialData | None) -> Argument:
    taken = taking.outcome(pilot) if pilot and read.ticked("use_outcome") else None
    outcome, field = taken or (_stated_outcome(read), "outcome")
    if read.ticked("reversed"):
        outcome = reversing(outcome or Call("Continuous", Continuous, {}))
    return Argument(outcome, field)


def _stated_outcome(read: Reader) -> Call | None:
    match read.choice("outcome"):
        case "binary":
            return Call("Binary", Binary, _numbers(read, "p0", "p1"), "p0")
        case "ordinal":
            ordinal = scores.settled if read.choice("categories_are") else Ordinal
            return Call("Ordinal", ordinal, _categories(read), "categories")
    ties = _numbers(read, "floor", "ceiling")
    tied = any(share.value for share in ties.values())
    return Call("Continuous", Continuous, ties, "floor") if tied else None


def _categories(read: Reader) -> dict[str, Argument]:
    stated = {str(read.choice("stated_for")): "categories", "pi1": "pi1"}
    fields = {keyword: field for keyword, field in stated.items() if field in read}
    arms: list[Any] = [read.numbers(field) for field in fields.values()]
    levels = Argument(read.labels("levels"), "levels")
    if read.choice("categories_are") == "scores":
        if "pi1" in read and not scores.may_be_scores(str(read.text("pi1"))):
            raise FieldError(
                "pi1",
                "The control arm is a score for each patient, and this does not look like that. "
                "Give both arms as the number of patients in each category.",
            )
        found, arms = scores.tally(arms)
        levels = Argument(found, "categories")
    counted = zip(fields.items(), arms, strict=True)
    return {**{key: Argument(arm, field) for (key, field), arm in counted}, "levels": levels}


def _effect(read: Reader) -> dict[str, Argument]:
    kind = read.choice("effect")
    if kind is None or kind in ("arms", "none"):
        return {}
    return {kind if kind in KEYWORDS else "effect": _stated(read, "effect", kind)}


def _margin(read: Reader) -> Argument:
    kind = read.choice("margin")
    return Argument(None, "aim") if kind is None else _stated(read, "margin", kind)


def _stated(read: Reader, role: Literal["effect", "margin"], kind: str) -> Argument:
    """A number, or a call of one of `rankss.effects`."""
    field = f"{role}_{kind}"
    if kind in KEYWORDS:
        return Argument(read.number(field), field)

    function, arguments = getattr(effects, kind), {}
    for control in (f"{role}_control_share", f"{role}_control_median"):
        if control in read:
            arguments["control"] = Argument(read.number(control), control)
    if (lower := f"{role}_lower_quartile") in read:
        quartiles = (read.number(lower), read.number(f"{role}_upper_quartile"))
        arguments["quartiles"] = Argument(quartiles, lower)
        ends = read.ends(f"{role}_lowest", f"{role}_highest")
        arguments["limits"] = Argument(ends, f"{role}_highest")
    parameters = inspect.signature(function).parameters
    keyword = "experiment" if "experiment" in parameters else next(iter(parameters))
    arguments[keyword] = Argument(read.number(field), field)
    if (level := f"{role}_at_least") in read:
        arguments["at_least"] = Argument(read.label(level), level)
    return Argument(Call(f"effects.{kind}", function, arguments, field), field)


def _gamma(read: Reader) -> Argument:
    control, experiment = read.number("gamma"), read.number("gamma1")
    if read.choice("gamma_from") == "reported":
        arguments = {"gamma": Argument(control, "gamma")}
        for key in ("m", "k", "arms"):
            arguments[key] = Argument(read.number(f"reported_{key}"), f"reported_{key}")
        call = Call("reported_icc", reported_icc, arguments, "gamma", own_keywords=True)
        return Argument(call, "gamma")
    if experiment is None:
        return Argument(control, "gamma")
    return Argument((control, experiment), "gamma" if 0 <= experiment <= 1 else "gamma1")


def _periods(read: Reader, pilot: TrialData | None) -> Call | None:
    layout = read.choice("layout")
    if layout == "parallel":
        return None
    arguments = _numbers(read, "periods", "transition")
    if layout == "stepped_wedge":
        arguments = {"sequences": Argument(read.number("steps"), "steps"), **arguments}
    elif layout == "custom":
        arguments = {"sequences": Argument(read.rows("sequences"), "sequences")}
    # Without clusters there is no correlation for `cac` to scale, yet it must be given.
    arguments |= {"cac": Argument(1, "cac"), **_numbers(read, "cac", "iac")}
    arguments |= taking.autocorrelations(read, pilot) if pilot else {}
    arguments["decay"] = Argument(read.ticked("decay"), "decay")
    if layout == "custom":
        call = Call("Periods", Periods, arguments, "sequences")
    else:
        call = Call(f"Periods.{layout}", getattr(Periods, str(layout)), arguments, "layout")
    check_layout(call(), next(iter(arguments.values())).field)
    return call


def _covariates(read: Reader) -> Call | None:
    if not read.ticked("adjust"):
        return None
    arguments = _numbers(read, "r2", "count", "cluster_r2", "cluster_count")
    arguments["conditional"] = Argument(read.ticked("conditional"), "conditional")
    return Call("Covariates", Covariates, arguments, "r2")


def _size(read: Reader) -> dict[str, Argument]:
    if "counts" not in read:
        return _numbers(read, "n", "m")
    keyword = "m" if read.choice("unit") == "clusters" else "n"
    return {keyword: Argument(read.numbers("counts"), "counts")}
