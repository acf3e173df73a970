"""From the fields for the outcome to its call."""

from typing import Any

from .._data.trial_data import TrialData
from .._outcomes import Binary, Continuous, Ordinal
from .._sizing.hierarchy import Hierarchy
from . import scores, taking
from .arguments import numbers, stated_effect
from .call import Argument, Call, reversing
from .outcome_fields import QUANTILES
from .problems import FieldError
from .reading import Reader


def argument(read: Reader, pilot: TrialData | None) -> Argument:
    """The question's `outcome`."""
    taken = taking.outcome(pilot) if pilot and read.ticked("use_outcome") else None
    outcome, field = taken or (_stated_outcome(read), "outcome")
    if read.ticked("reversed"):
        outcome = reversing(outcome or Call("Continuous", Continuous, {}))
    if read.ticked("hierarchy"):
        return Argument(_hierarchy(read, outcome), "events")
    return Argument(outcome, field)


def _hierarchy(read: Reader, rest: Call | None) -> Call:
    if read.choice("better") == "lower" and read.choice("rest") == "medians":
        raise FieldError(
            "rest",
            "Medians cannot be reversed, as a last tier must be when lower is better. Give the "
            "effect as shares instead: half of the control arm is below its median, and you expect "
            "more of the other arm to be.",
        )
    if read.choice("better") == "lower" and not read.ticked("reversed"):
        raise FieldError(
            "reversed",
            "In a hierarchy, the higher outcome wins among those with no event. Tick this, since "
            "lower is better.",
            unfinished=True,
        )
    arguments = {
        "events": Argument(read.events("events"), "events"),
        "rest": Argument(rest, "outcome"),
    }
    if (kind := str(read.choice("rest"))) not in ("arms", "none"):
        arguments[kind if kind == "odds_ratio" else "effect"] = stated_effect(read, "rest", kind)
    return Call("Hierarchy", Hierarchy, arguments, "events", own_keywords=True)


def _stated_outcome(read: Reader) -> Call | None:
    match read.choice("outcome"):
        case "binary":
            return Call("Binary", Binary, numbers(read, "p0", "p1"), "p0")
        case "ordinal" if "ties" in read:
            share = {"share": Argument(read.number("ties"), "ties")}
            return Call("Ordinal.with_ties", Ordinal.with_ties, share, "ties")
        case "ordinal" if "median" in read:
            return Call("Ordinal.from_quantiles", Ordinal.from_quantiles, _summary(read), "median")
        case "ordinal":
            ordinal = scores.settled if read.choice("categories_are") else Ordinal
            return Call("Ordinal", ordinal, _categories(read), "categories")
    ties = numbers(read, "floor", "ceiling")
    tied = any(share.value for share in ties.values())
    return Call("Continuous", Continuous, ties, "floor") if tied else None


def _summary(read: Reader) -> dict[str, Argument]:
    given = {share: read.number(field) for field, share in QUANTILES.items()}
    return {
        "quantiles": Argument({p: x for p, x in given.items() if x is not None}, "median"),
        "levels": Argument(read.labels("scale"), "scale"),
        "heaps": Argument(read.heaps("heaps"), "heaps"),
    }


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
