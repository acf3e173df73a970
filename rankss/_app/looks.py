"""From the fields for interim looks to their call, and from a design's looks back to them."""

from typing import Any

from scipy import stats

from .. import bounds
from .._sizing.looks import Looks
from .call import Argument, Call
from .look_fields import ROLES
from .reading import Reader


class _Nothing(Call):
    """A None that must be passed, since the keyword's default is something else."""

    def python(self, lead: str = "") -> str:
        return f"{lead}None"


def call(read: Reader) -> Call | None:
    """The `Looks` that the form states, if any."""
    if not read.ticked("interim"):
        return None
    efficacy = _rule(read, "efficacy") or _Nothing("None", lambda: None, {})
    arguments = {
        "at": Argument(read.one_or_more("looks"), "looks"),
        "efficacy": Argument(efficacy, "efficacy"),
        "futility": Argument(_rule(read, "futility"), "futility"),
        "accrual": Argument(read.choice("accrual"), "accrual"),
    }
    return Call("Looks", Looks, arguments, "looks")


def _rule(read: Reader, role: str) -> Call | None:
    if (kind := str(read.choice(role))) == "none":
        return None
    fields = {
        "hwang_shih_decani": {"gamma": f"{role}_shape"},
        "z": {"values": f"{role}_z"},
        "conditional_power": {"probability": "futility_power"},
        "posterior": {"probability": f"{role}_probability", "odds_ratio": f"{role}_beyond"},
    }.get(kind, {})
    number = read.one_or_more if kind == "z" else read.number
    arguments = {key: Argument(number(field), field) for key, field in fields.items()}
    if (mean := f"{role}_prior_mean") in read:
        ends = {"loc": mean, "scale": f"{role}_prior_sd"}
        given = {key: Argument(read.number(field), field) for key, field in ends.items()}
        prior = Call("norm", stats.norm, given, ends["scale"], module="scipy.stats")
        arguments["prior"] = Argument(prior, ends["scale"])
    field = next(iter(fields.values()), role)
    return Call(f"bounds.{kind}", getattr(bounds, kind), arguments, field, own_keywords=True)


def filled(looks: Looks | None) -> dict[str, Any]:
    """The values that state them."""
    if looks is None:
        return {}
    even = looks.at == Looks(len(looks.at)).at
    values: dict[str, Any] = {
        "interim": True,
        "looks": len(looks.at) if even else looks.at,
        "accrual": looks.accrual,
    }
    for role in ROLES:
        if (rule := getattr(looks, role)) is None:
            values[role] = "none"
            continue
        mean, sd = rule.prior or (None, None)
        chance = "power" if rule.kind == "conditional_power" else "probability"
        values |= {
            role: "z" if rule.kind == "haybittle_peto" and rule.z != 3 else rule.kind,
            f"{role}_shape": rule.gamma,
            f"{role}_z": rule.z,
            f"{role}_{chance}": rule.probability,
            f"{role}_beyond": rule.odds_ratio,
            f"{role}_prior_mean": mean,
            f"{role}_prior_sd": sd,
        }
    return values
