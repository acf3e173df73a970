"""A stopping rule from text, such as ``pocock``, ``z 0 0.5`` or ``posterior 0.99 prior 0 0.35``."""

import re
from typing import Any

from .. import bounds
from .._input.checks import must_be
from ..bounds import Bound
from . import values

FORMS = (
    "obrien-fleming, pocock, hwang-shih-decani SHAPE, haybittle-peto [Z], z Z ..., "
    "conditional-power [P], posterior [P] [beyond OR] [prior MEAN SD], or none"
)
_COUNTS = {
    "obrien_fleming": (0,),
    "pocock": (0,),
    "hwang_shih_decani": (1,),
    "haybittle_peto": (0, 1),
    "conditional_power": (0, 1),
    "posterior": (0, 1),
}
"""How many numbers may follow each name. Stated bounds take any number."""
_POSTERIOR = re.compile(r"(?P<chance>.*?)(\bbeyond (?P<beyond>\S+) ?)?(\bprior (?P<prior>.+))?")


def rule(name: str, text: str) -> Bound | None:
    """The rule, or None for "none"."""
    first, _, rest = " ".join(text.lower().split()).partition(" ")
    kind, given = first.replace("-", "_"), dict[str, Any]()
    if kind == "none" and not rest:
        return None
    if kind == "z" and rest:
        stated = values.numbers(name, rest)
        return bounds.z(stated if len(stated) > 1 else stated[0])
    if kind == "posterior" and (parts := _POSTERIOR.fullmatch(rest)):
        rest = parts["chance"].strip()
        given["odds_ratio"] = values.number(name, parts["beyond"] or "1")
        if parts["prior"]:
            given["prior"] = values.numbers(name, parts["prior"])
    share = kind in ("conditional_power", "posterior")
    numbers = values.numbers(name, rest, percent=share) if rest else []
    if len(numbers) not in _COUNTS.get(kind, ()) or len(given.get("prior", (0, 1))) != 2:
        raise ValueError(must_be(name, f"one of {FORMS}", text))
    if kind == "posterior":
        return Bound("posterior", probability=next(iter(numbers), None), **given)
    found: Bound = getattr(bounds, kind)(*numbers)
    return found
