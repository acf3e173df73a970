"""From the form to the call that answers it."""

import inspect
from collections.abc import Callable
from typing import Any

from .._analysis.icc.reported import reported_icc
from .._data.trial_data import TrialData
from .._design.questions import cluster_size, detectable_effect, power, sample_size
from .._sizing.arms import Arms
from .._sizing.covariates import Covariates
from .._sizing.periods import Periods
from . import form, looks, outcomes, taking
from .arguments import numbers, stated_effect
from .call import Argument, Call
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
        "outcome": outcomes.argument(read, pilot),
        "sizes": Argument(read.numbers("sizes"), "sizes"),
        "gamma": _gamma(read),
        "periods": Argument(_periods(read, pilot), "layout"),
        "covariates": Argument(_covariates(read), "r2"),
        "looks": Argument(looks.call(read), "looks"),
        "arms": Argument(_arms(read), "arms"),
        "nonadherence": _nonadherence(read),
        **(taking.arguments(read, pilot) if pilot else {}),
        **size,
        **start,
        "method": Argument("refined" if method == "calibrated" else method, "method"),
        "test": Argument(None if (test := read.choice("test")) == "usual" else test, "test"),
    }
    # Any other keyword is a number, in the field of its own name.
    others = [key for key in inspect.signature(QUESTIONS[name]).parameters if key not in arguments]
    arguments |= numbers(read, *(key for key in others if key != "effect"))
    arguments = {keyword: each for keyword, each in arguments.items() if each.value is not None}
    # A refusal blames "effect" or "m", however the form states them.
    stating = [field for field in ("events", "p1", "pi1") if field in read]
    stating += [each.field for each in (*effect.values(), arguments.get("margin")) if each]
    aliases = dict(zip(["effect"], stating, strict=False))
    aliases |= zip(["m"], (each.field for each in size.values()), strict=False)
    return Call(name, QUESTIONS[name], arguments, aliases.get("effect"), aliases)


def wording(values: Values) -> dict[str, Any]:
    """The names and grounds that are filled in, as `Design.protocol` and a report take them."""
    read = Reader(values)
    names = (field.name for field in form.WORDING if field.control != "tick")
    words = {name: _worded(name, text) for name in names if (text := read.text(name))}
    if "arm_names" in words:
        words["experiment_name"] = words.pop("arm_names")
    return words


def _worded(name: str, text: str) -> str | tuple[str, ...]:
    if name in ("participant_name", "cluster_name") and "," in text:
        return tuple(text.split(","))
    if name in ("arm_names", "covariate_names", "stratified_by") and "\n" in text:
        return tuple(filter(str.strip, text.splitlines()))
    return text


def _direction(read: Reader) -> str | None:
    """The form has it on the outcome's own scale."""
    direction = read.choice("direction")
    return OPPOSITE[direction] if direction and read.ticked("reversed") else direction


def _effect(read: Reader) -> dict[str, Argument]:
    kind = read.choice("effect")
    if kind is None or kind in ("arms", "none"):
        return {}
    return {kind if kind in KEYWORDS else "effect": stated_effect(read, "effect", kind)}


def _margin(read: Reader) -> Argument:
    kind = read.choice("margin")
    return Argument(None, "aim") if kind is None else stated_effect(read, "margin", kind)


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
    arguments = numbers(read, "periods", "transition")
    if layout == "stepped_wedge":
        arguments = {"sequences": Argument(read.number("steps"), "steps"), **arguments}
    elif layout == "custom":
        arguments = {"sequences": Argument(read.rows("sequences"), "sequences")}
    # Without clusters there is no correlation for `cac` to scale, yet it must be given.
    arguments |= {"cac": Argument(1, "cac"), **numbers(read, "cac", "iac", "retention")}
    arguments |= taking.autocorrelations(read, pilot) if pilot else {}
    arguments |= {key: Argument(True, key) for key in ("decay", "iac_decay") if read.ticked(key)}
    if layout == "custom":
        call = Call("Periods", Periods, arguments, "sequences")
    else:
        call = Call(f"Periods.{layout}", getattr(Periods, str(layout)), arguments, "layout")
    check_layout(call(), next(iter(arguments.values())).field)
    return call


def _covariates(read: Reader) -> Call | None:
    if not read.ticked("adjust"):
        return None
    arguments = numbers(read, "r2", "count", "cluster_r2", "cluster_count")
    arguments["conditional"] = Argument(read.ticked("conditional"), "conditional")
    return Call("Covariates", Covariates, arguments, "r2")


def _arms(read: Reader) -> Call | None:
    if not read.ticked("several"):
        return None
    arguments = {"count": Argument(read.number("arms"), "arms"), **numbers(read, "others")}
    arguments |= {key: Argument(read.choice(key), key) for key in ("correction", "goal")}
    return Call("Arms", Arms, arguments, "arms")


def _nonadherence(read: Reader) -> Argument:
    if not read.ticked("crossing"):
        return Argument(None, "crossing")
    control, experiment = (read.number(f"nonadherence{arm}") or 0 for arm in (0, 1))
    blamed = "nonadherence0" if control < 0 or control > experiment >= 0 else "nonadherence1"
    return Argument((control, experiment), blamed)


def _size(read: Reader) -> dict[str, Argument]:
    if "counts" not in read:
        return numbers(read, "n", "m")
    keyword = "m" if read.choice("unit") == "clusters" else "n"
    return {keyword: Argument(read.numbers("counts"), "counts")}
