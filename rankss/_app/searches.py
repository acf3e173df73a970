"""From the form's question to a search that starts from its design."""

import math
from collections.abc import Callable

from scipy import special, stats

from .._design.result import Design
from .._input import limits
from .._search.afford import afford
from .._search.assure import assure
from .._search.cheapest import cheapest
from .call import Argument, Call
from .problems import FieldError
from .reading import Reader

PRICED: dict[str, Callable[..., Design]] = {"cheapest": cheapest, "afford": afford}
START_K = 10
"""The cluster size of the design that those start from, which does not affect their answer."""
START_POWER = 0.5
"""Nor does `afford` heed a target, and an uncertain effect may put the usual one out of reach."""


def searched(read: Reader, call: Call) -> Call:
    """The call within `assure`, and that within a search on cost, as far as the form asks."""
    if read.ticked("assure_gamma") or read.ticked("assure_effect"):
        call = _assured(read, call)
    if (name := str(read.choice("question"))) in PRICED:
        arguments = {
            "design": Argument(call, "question"),
            "budget": Argument(read.number("budget"), "budget"),
            "per_cluster": _price(read, "per_cluster"),
            "per_participant": _price(read, "per_participant"),
            "max_k": Argument(read.number("max_k"), "max_k"),
        }
        applying = {
            key: each if each.field in read else each._replace(field="question")
            for key, each in arguments.items()
        }
        call = Call(name, PRICED[name], applying, "question")
    return call


def _price(read: Reader, field: str) -> Argument:
    control, experiment = read.number(field) or 0, read.number(f"{field}1")
    if experiment is None:
        return Argument(control, field)
    return Argument((control, experiment), field if limits.PRICE.holds(experiment) else f"{field}1")


def _assured(read: Reader, call: Call) -> Call:
    tick = "assure_gamma" if read.ticked("assure_gamma") else "assure_effect"
    if "assure_gamma" in read and not read.ticked("assure_gamma"):
        source = "the pilot's" if read.ticked("use_gamma") else "a reported"
        raise FieldError(
            "assure_gamma",
            f"An allowance for uncertainty covers {source} rank ICC too. Tick this, or state the "
            "rank ICC as an assumption.",
        )
    arguments = {"design": Argument(call, tick)}
    if read.ticked("assure_effect"):
        arguments["delta"] = Argument(_normal(read, call()), "effect_low")
    return Call("assure", assure, arguments, tick)


def _normal(read: Reader, design: Design) -> Call:
    """The log odds ratio's distribution, whose limits must be those of the stated effect."""
    low, high = (read.number(field) or 0 for field in ("effect_low", "effect_high"))
    if low <= 0:
        raise FieldError("effect_low", "An odds ratio must be above 0.")
    if high <= low:
        raise FieldError("effect_high", "This must be above the lower limit.")
    design = design._adherent
    conditional = design.covariates and design.covariates.conditional
    assumed = (conditional and design.conditional_odds_ratio) or design.odds_ratio
    if not low < assumed < high:
        raise FieldError(
            "effect_low" if assumed <= low else "effect_high",
            f"The limits must lie on either side of the assumed odds ratio, {assumed:.4g}.",
        )
    ends = math.log(low), math.log(high)
    mean, sd = sum(ends) / 2, (ends[1] - ends[0]) / (2 * special.ndtri(0.975))
    arguments = {
        "loc": Argument(float(f"{mean:.6g}"), "effect_low"),
        "scale": Argument(float(f"{sd:.6g}"), "effect_high"),
    }
    return Call("norm", stats.norm, arguments, "effect_low", module="scipy.stats")
