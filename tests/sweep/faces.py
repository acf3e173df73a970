"""A call as a user would type it into the command, and into the calculator's form."""

import contextlib
import io
import json
from typing import NamedTuple
from unittest import mock

from rankss.cli import main
from rankss.effects import Effect

from .cases import Call

Sequence = list | tuple | range
QUANTILES = {0.25: "lower_quartile", 0.5: "median", 0.75: "upper_quartile"}
SEARCHES = ("assure", "cheapest", "afford")


class Printed(NamedTuple):
    status: int
    out: str
    err: str


def run(words, stdin=""):
    out, err = io.StringIO(), io.StringIO()
    with (
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        mock.patch("sys.stdin", io.StringIO(stdin)),
    ):
        return Printed(main(words), out.getvalue(), err.getvalue())


def command(call, *more):
    """What the command prints. A search is given its design through a pipe."""
    name = call.name.replace("_", "-")
    if call.name not in SEARCHES:
        return run([name, *_flags(call.keywords), *_second_spread(call.keywords), *more])
    start = command(call.keywords["design"], "--json")
    others = {key: x for key, x in call.keywords.items() if key != "design"}
    return start if start.status else run([name, "-", *_flags(others), *more], start.out)


def _second_spread(keywords):
    """A margin whose quartiles or limits are not the effect's would need its flags twice."""
    stated = [getattr(keywords.get(key), "keywords", {}) for key in ("effect", "margin")]
    spreads = {(each["quartiles"], each.get("limits")) for each in stated if "quartiles" in each}
    return _flag("quartiles", stated[1]["quartiles"]) if len(spreads) > 1 else []


def record(printed):
    assert (printed.status, printed.err) == (0, "")
    return json.loads(printed.out)


def _flag(key, value):
    values = [] if value is True else value if isinstance(value, Sequence) else [value]
    return [f"--{key.replace('_', '-')}", *("." if x is None else str(x) for x in values)]


def _flags(keywords, earlier=()):
    words = []
    for key, value in keywords.items():
        if isinstance(value, Effect):  # from a cure
            value = Call(f"effects.{value.kind}", {"value": value.value})
        if not isinstance(value, Call):
            words += _flag(key, value)
        elif key in ("effect", "margin", "rest"):
            words += _effect_flags("" if key == "effect" else f"{key}_", value, [*earlier, *words])
        else:
            words += _flags(_FLAGS[key](value.name, dict(value.keywords)), [*earlier, *words])
    return words


def _effect_flags(prefix, effect, earlier):
    """The effect and the margin share their qualifiers."""
    given = dict(effect.keywords)
    qualifiers = {
        key: given.pop(key) for key in ("at_least", "quartiles", "limits") if key in given
    }
    new = {key: x for key, x in qualifiers.items() if _flag(key, x)[0] not in earlier}
    values = [given.pop(key) for key in ("control", "experiment") if key in given]
    kind = effect.name.removeprefix("effects.")
    return [*_flag(prefix + kind, values or list(given.values())), *_flags(new)]


def _outcome_flags(name, given):
    if name == "Ordinal.with_ties":
        return {"ties": given["share"]}
    if name == "Hierarchy":
        events = [word for event, risks in given.pop("events").items() for word in (event, *risks)]
        names = {"rest": "outcome", "odds_ratio": "rest_odds_ratio", "effect": "rest"}
        return {"events": events, **{names[key]: x for key, x in given.items()}}
    return {key: _entries(x) if isinstance(x, dict) else x for key, x in given.items()}


def _entries(mapping):
    return [f"{key}={x}" for key, x in mapping.items()]


def _period_flags(name, given):
    if name == "Periods":
        return given | {"sequences": _rows(given["sequences"])}
    layout = name.removeprefix("Periods.")
    return {layout: given.pop("periods", None) or given.pop("sequences", True), **given}


def _rows(sequences):
    return ["".join("." if x is None else str(x) for x in row) for row in sequences]


def _looks_flags(_, given):
    rules = {key: _rule(given.pop(key)) for key in ("efficacy", "futility") if key in given}
    return {"looks": given.pop("at"), **rules, **given}


def _rule(rule):
    given = dict(rule.keywords)
    beyond = ["beyond", given.pop("odds_ratio")] if "odds_ratio" in given else []
    prior = ["prior", *given.pop("prior").args] if "prior" in given else []
    numbers = [
        x for value in given.values() for x in (value if isinstance(value, list) else [value])
    ]
    return [rule.name.removeprefix("bounds.").replace("_", "-"), *numbers, *beyond, *prior]


_FLAGS = {
    "looks": _looks_flags,
    "arms": lambda _, given: {"arms": given.pop("count"), **given},
    "outcome": _outcome_flags,
    "gamma": lambda _, given: {k if k == "gamma" else f"reported_{k}": given[k] for k in given},
    "covariates": lambda _, given: {k.replace("count", "terms"): given[k] for k in given},
    "periods": _period_flags,
}


def form(call):
    """The form's values, or None for what the page has no controls for."""
    given = dict(call.keywords)
    if call.name in SEARCHES:
        return _search_fields(call.name, given)
    clustered = call.name == "cluster_size" or bool(given.keys() & {"k", "sizes"})
    values = {"question": call.name, "unit": "clusters" if clustered else "individuals"}
    values["better"] = "higher"
    values["method"] = given.pop("method", "whitehead")
    values |= _outcome_fields(given.pop("outcome", None))
    values |= _contrast_fields(given, values)
    values |= _period_fields(given.pop("periods", None))
    values |= _looks_fields(given.pop("looks", None))
    if arms := given.pop("arms", None):
        stated = dict(arms.keywords)
        values |= {"several": True, "arms": stated.pop("count"), **stated}
    if crossing := given.pop("nonadherence", None):
        if not isinstance(crossing, Sequence):
            return None
        values |= {"crossing": True, "nonadherence0": crossing[0], "nonadherence1": crossing[1]}
    if covariates := given.pop("covariates", None):
        values |= {"adjust": True, **covariates.keywords}
    if isinstance(given.get("gamma"), Call):
        study = dict(given["gamma"].keywords)
        given["gamma"] = study.pop("gamma")
        values |= {"gamma_from": "reported", **{f"reported_{key}": study[key] for key in study}}
    if isinstance(given.get("gamma"), tuple):
        given["gamma"], given["gamma1"] = given["gamma"]
    if "sizes" in given:
        values["size_as"] = "list"
    unit = "m" if clustered else "n"
    if isinstance(given.get(unit), tuple):
        values |= {"count_as": "each", "counts": given.pop(unit)}
    return {name: _typed(value) for name, value in (values | given).items()}


def _search_fields(name, given):
    """The page assures a reported ICC, and searches on cost with no size to start from."""
    values = form(given.pop("design"))
    if values is None or any(isinstance(x, tuple) for x in given.values()):
        return None
    if name == "assure":
        return None if given else values | {"assure_gamma": "yes"}
    if values["question"] != "sample_size":
        return None
    if name == "afford" and float(values.get("power", 0)) >= 1:  # it has no target to get wrong
        return None
    ignored = ("k", "power") if name == "afford" else ("k",)
    values = {key: x for key, x in values.items() if key not in ignored}
    return values | {"question": name} | {key: _typed(x) for key, x in given.items()}


def _typed(value):
    if isinstance(value, Sequence):
        return "\n".join(map(str, value))
    return "yes" if value is True else str(value)


def _outcome_fields(outcome):
    if outcome is None:
        return {}
    given = dict(outcome.keywords)
    if outcome.name == "Hierarchy":
        return _hierarchy_fields(given)
    if outcome.name == "Ordinal.with_ties":
        return {"outcome": "ordinal", "known_by": "ties", "ties": given["share"]}
    if outcome.name == "Ordinal.from_quantiles":
        # The page has no field for another quantile, so such a case is left out.
        values = {QUANTILES.get(p, "other_quantile"): x for p, x in given["quantiles"].items()}
        values |= {"scale": given["levels"], "heaps": _entries(given.get("heaps", {}))}
        return {"outcome": "ordinal", "known_by": "quantiles", **values}
    for stated in given.keys() & {"pi0", "pi_bar"}:
        given |= {"stated_for": stated, "categories": given.pop(stated)}
    return {"outcome": outcome.name.lower(), **given}


def _hierarchy_fields(given):
    events = [f"{event} {control} {other}" for event, (control, other) in given["events"].items()]
    values = {"hierarchy": True, "events": events, **_outcome_fields(given.get("rest"))}
    values["rest"] = "arms" if values.keys() & {"p1", "pi1"} else "none"
    for keyword in given.keys() & {"odds_ratio", "effect"}:
        values |= _effect_fields("rest", keyword, given[keyword])
    return values


def _contrast_fields(given, outcome):
    values, both_arms = {}, bool(outcome.keys() & {"p1", "pi1"})
    for keyword in ("odds_ratio", "delta", "theta", "effect"):
        if keyword in given:
            values |= _effect_fields("effect", keyword, given.pop(keyword))
    if not values and "hierarchy" not in outcome and (both_arms or "direction" not in given):
        values["effect"] = "arms" if both_arms else "none"
    if "margin" in given:
        values |= {"aim": "margin", **_effect_fields("margin", "odds_ratio", given.pop("margin"))}
    return values


def _effect_fields(role, kind, value):
    if isinstance(value, Effect):
        return {role: value.kind, f"{role}_{value.kind}": value.value}
    if not isinstance(value, Call):
        return {role: kind, f"{role}_{kind}": value}
    kind, given = value.name.removeprefix("effects."), dict(value.keywords)
    if "control" in given:
        given[f"control_{kind.removesuffix('s')}"] = given.pop("control")
    if "quartiles" in given:
        given["lower_quartile"], given["upper_quartile"] = given.pop("quartiles")
    if "limits" in given:
        ends = zip(("lowest", "highest"), given.pop("limits"), strict=True)
        given |= {name: "none" if end is None else end for name, end in ends}
    main = next(key for key in ("experiment", *value.keywords) if key in given)
    given[kind] = given.pop(main)
    return {role: kind, **{f"{role}_{key}": x for key, x in given.items()}}


def _period_fields(periods):
    if periods is None:
        return {}
    given = dict(periods.keywords)
    if "retention" in given:
        given["cohort"] = "open"
    if periods.name == "Periods":
        return given | {"layout": "custom", "sequences": _rows(given["sequences"])}
    if "sequences" in given:
        given["steps"] = given.pop("sequences")
    return given | {"layout": periods.name.removeprefix("Periods.")}


def _looks_fields(looks):
    if looks is None:
        return {}
    given = dict(looks.keywords)
    values = {"interim": True, "looks": given.pop("at")}
    names = {"gamma": "shape", "values": "z", "odds_ratio": "beyond"}
    for role in given.keys() & {"efficacy", "futility"}:
        rule = given.pop(role)
        values[role], stated = rule.name.removeprefix("bounds."), dict(rule.keywords)
        if "prior" in stated:
            stated["prior_mean"], stated["prior_sd"] = stated.pop("prior").args
        if values[role] == "conditional_power":
            stated = {"power": stated["probability"]}
        values |= {f"{role}_{names.get(key, key)}": x for key, x in stated.items()}
    return values | given
