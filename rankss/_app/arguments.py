"""Arguments that several of the form's calls take."""

import inspect

from .. import effects
from .call import Argument, Call
from .effect_fields import KEYWORDS, Role
from .reading import Reader


def numbers(read: Reader, *names: str) -> dict[str, Argument]:
    """Those of these fields that apply, each named as its keyword."""
    return {name: Argument(read.number(name), name) for name in names if name in read}


def stated_effect(read: Reader, role: Role, kind: str) -> Argument:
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
