"""Turn flags into the library's outcomes, effects, covariates and periods."""

from collections.abc import Iterable
from typing import Any

from .. import effects
from .._analysis.icc import RankICCResult, reported_icc
from .._outcomes import Binary, Continuous, Ordinal, Outcome
from .._sizing.arms import Arms
from .._sizing.covariates import Covariates
from .._sizing.hierarchy import Hierarchy
from .._sizing.looks import Looks
from .._sizing.periods import Periods
from . import flags
from .errors import UsageError, naming
from .flags import Given, name

_OUTCOMES = {
    Continuous: ("floor", "ceiling"),
    Ordinal: ("pi0", "pi1", "pi_bar", "levels"),
    Binary: ("p0", "p1"),
}
_SUMMARIES = {"ties": ("ties",), "quantiles": ("quantiles", "heaps", "levels")}
"""The flags that go with each way to state an outcome by a summary."""
_LAYOUTS = ("baseline", "crossover", "stepped_wedge", "sequences")
_QUALIFIED = {
    "at_least": ("risk_ratio", "risk_difference"),
    "quartiles": ("medians",),
    "limits": ("medians",),
}
"""The kinds of effect that take each qualifier."""


def keywords(typed: Given) -> dict[str, Any]:
    """The keywords for one of the four questions."""
    given = dict(typed)
    stated, on_the_rest = effect_keys(given), flags.REST.take(given)
    qualifiers = flags.QUALIFIERS.take(given)
    _check_used(qualifiers, [*stated.values(), *on_the_rest])
    outcome = _outcome(flags.OUTCOME.take(given) | flags.MORE_OUTCOME.take(given))
    if "events" in given or on_the_rest:
        outcome = _hierarchy(given, outcome, on_the_rest, qualifiers)
    built = {
        "outcome": outcome,
        "gamma": rank_icc(given.pop("gamma", None), flags.REPORTED.take(given)),
        "covariates": _covariates(flags.COVARIATES.take(given)),
        "periods": _periods(flags.PERIODS.take(given)),
        "looks": _looks(flags.LOOKS.take(given)),
        "arms": _arms(flags.ARMS.take(given)),
    }
    built |= {keyword: _effect(key, given.pop(key), qualifiers) for keyword, key in stated.items()}
    return given | {keyword: value for keyword, value in built.items() if value is not None}


def effect_keys(given: Given) -> dict[str, str]:
    """The flags in a clinician's terms that stand for the keywords `effect` and `margin`."""
    effect = one_of(given, [flag.key for flag in flags.EFFECT.flags + flags.CLINICAL.flags])
    margin = one_of(given, [flag.key for flag in flags.MARGIN.flags])
    found = {"effect": effect, "margin": margin}
    return {keyword: key for keyword, key in found.items() if key and _kind(key) in effects.__all__}


def _kind(key: str) -> str:
    """An effect's measure, whatever it is the effect on."""
    return key.removeprefix("margin_").removeprefix("rest_")


def one_of(given: Given, keys: Iterable[str]) -> str | None:
    """Which of these rival flags was given, if any."""
    found = [key for key in keys if key in given]
    if len(found) > 1:
        raise UsageError(f"Give only one of {' and '.join(map(name, found))}.")
    return found[0] if found else None


def rank_icc(gamma: Any, study: Given) -> RankICCResult | Any:
    """`gamma`, with its uncertainty if the study that reported it is described."""
    if not study:
        return gamma
    if not isinstance(gamma, int | float) or not {"reported_m", "reported_k"} <= study.keys():
        raise UsageError(
            "A reported rank ICC needs one number as --gamma, with that study's --reported-m "
            "(clusters in all) and --reported-k (their mean size)."
        )
    with naming(m="--reported-m", k="--reported-k", arms="--reported-arms"):
        return reported_icc(gamma, **{key.removeprefix("reported_"): study[key] for key in study})


def _outcome(given: Given) -> Outcome | None:
    turned = given.pop("reversed", False)
    summarized = given.keys() & {*_SUMMARIES, "heaps"}
    outcome = _summarized(given) if summarized else _stated_outcome(given)
    return (outcome or Continuous()).reversed() if turned else outcome


def _summarized(given: Given) -> Ordinal:
    """An outcome from the little that a paper says of it."""
    key = "ties" if "ties" in given else "quantiles"
    if key not in given:
        raise UsageError("--heaps goes with --quantiles.")
    if others := [other for other in given if other not in _SUMMARIES[key]]:
        raise UsageError(f"{name(key)} states the outcome, so leave {name(others[0])} out.")
    if key == "ties":
        with naming(share="--ties"):
            return Ordinal.with_ties(given["ties"])
    if "levels" not in given:
        raise UsageError("--quantiles needs --levels: the scale's values, such as 0..28.")
    return Ordinal.from_quantiles(**given)


def _hierarchy(given: Given, rest: Outcome | None, effect: Given, qualifiers: Given) -> Hierarchy:
    key = one_of(effect, effect)
    if "events" not in given:
        raise UsageError(f"{name(str(key))} goes with --events.")
    if overall := one_of(given, flags.EFFECT.keys + flags.CLINICAL.keys):
        instead = f"rest_{overall}" if f"rest_{overall}" in flags.REST.keys else "rest_odds_ratio"
        raise UsageError(
            f"With --events, each tier has its own effect, so leave {name(overall)} out. For the "
            f"effect on those with no event, give {name(instead)}."
        )
    options: dict[str, Any] = {"rest": rest} if rest else {}
    if key == "rest_odds_ratio":
        options["odds_ratio"] = effect[key]
    elif key:
        options["effect"] = _effect(key, effect[key], qualifiers)
    flag = name(key or "rest_odds_ratio")
    with naming(odds_ratio=flag, effect=flag):
        return Hierarchy(given.pop("events"), **options)


def _stated_outcome(given: Given) -> Outcome | None:
    kinds = {kind: [key for key in keys if key in given] for kind, keys in _OUTCOMES.items()}
    kinds = {kind: keys for kind, keys in kinds.items() if keys}
    if len(kinds) > 1:
        clash = " and ".join(name(keys[0]) for keys in kinds.values())
        raise UsageError(f"{clash} describe different kinds of outcome: give one kind.")
    if given.keys() == {"p1"}:
        raise UsageError("--p1 needs --p0, the control arm's risk.")
    if not kinds:
        return None
    (kind,) = kinds
    outcome: Outcome = kind(**given)
    return outcome


def _check_used(qualifiers: Given, keys: Iterable[str]) -> None:
    kinds = set(map(_kind, keys))
    for qualifier in qualifiers:
        if kinds.isdisjoint(_QUALIFIED[qualifier]):
            users = " or ".join(map(name, _QUALIFIED[qualifier]))
            raise UsageError(f"{name(qualifier)} goes with {users}, or a margin in those terms.")


def _effect(key: str, value: Any, qualifiers: Given) -> effects.Effect:
    flag, kind = name(key), _kind(key)
    options = {key: qualifiers[key] for key in qualifiers if kind in _QUALIFIED[key]}
    with naming(
        control=f"the first of {flag}",
        experiment=f"the last of {flag}",
        **dict.fromkeys(["ratio", "difference", "d", "odds", "benefit"], flag),
    ):
        if kind not in ("shares", "medians"):
            effect: effects.Effect = getattr(effects, kind)(value, **options)
        elif len(value) == 2:
            effect = getattr(effects, kind)(control=value[0], experiment=value[1], **options)
        elif len(value) == 1 and kind == "medians" and not options:
            effect = effects.medians(experiment=value[0])
        else:
            raise UsageError(f"{flag} takes two numbers: control, experiment; got {len(value)}.")
    return effect


def _covariates(given: Given) -> Covariates | None:
    if not given:
        return None
    return Covariates(**{key.replace("terms", "count"): given[key] for key in given})


def _periods(given: Given) -> Periods | None:
    if not given:
        return None
    layout = one_of(given, _LAYOUTS)
    if "transition" in given and layout != "stepped_wedge":
        raise UsageError("--transition goes with --stepped-wedge.")
    if layout is None:
        raise UsageError(
            f"{name(next(iter(given)))} needs a layout: {', '.join(map(name, _LAYOUTS))}."
        )
    value = given.pop(layout)
    arguments = () if value is True else (value,)
    build = Periods if layout == "sequences" else getattr(Periods, layout)
    with naming(
        sequences=name(layout), **({} if layout == "sequences" else {"periods": name(layout)})
    ):
        return build(*arguments, **given)


def _looks(given: Given) -> Looks | None:
    if not given:
        return None
    if "looks" not in given:
        raise UsageError(f"{name(next(iter(given)))} needs --looks: the number of analyses in all.")
    with naming(at="--looks"):
        return Looks(given.pop("looks"), **given)


def _arms(given: Given) -> Arms | None:
    if not given:
        return None
    if "arms" not in given:
        raise UsageError(f"{name(next(iter(given)))} needs --arms: how many are not control.")
    with naming(count="--arms"):
        return Arms(given.pop("arms"), **given)
