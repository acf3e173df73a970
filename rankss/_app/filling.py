"""From a design to the form that states it, and what of it no form can state."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from .._design.result import Design
from .._input import checks as check
from .._outcomes import Binary, Continuous, Ordinal
from .._sizing.periods import Periods
from ..effects import Effect
from .controls import YES, Values
from .form import BLANK
from .problems import FieldError
from .question import question

_QUESTIONS = {"k": "cluster_size", "power": "power", "effect": "detectable_effect"}


def filled(design: Design) -> Values:
    """The form that asks the design's question again."""
    clustered = design.k > 1 or design.solved_for == "k" or design.gamma not in (0, (0, 0))
    gamma, gamma1 = design.gamma if isinstance(design.gamma, tuple) else (design.gamma, None)
    values = {
        # A keyword that is one number has a field of its own name.
        **{name: x for name in BLANK if check.is_number(x := getattr(design, name, None)) and x},
        "unit": "clusters" if clustered else "individuals",
        "question": _QUESTIONS.get(design.solved_for, "sample_size"),
        **_layout(design.periods),
        **_outcome(design),
        **_effect(design),
        "margin": None,
        **_margin(design),
        "size_as": "list" if design.sizes else "mean",
        "sizes": design.sizes,
        "k": design.k if clustered else None,
        "gamma": gamma if clustered else None,
        "gamma1": gamma1,
        **_covariates(design),
        **_size(design),
        "power": design.target_power,
        "method": "refined" if design.calibration else design.method,
        "test": _test(design),
    }
    return {**BLANK, **{name: _text(value) for name, value in values.items() if value is not None}}


def _test(design: Design) -> str | None:
    """A calibrated design may plan one that the refined method does not cover."""
    covered = design._method.covers(design._trial)
    return design.planned_test if design.planned_test in covered else None


def left_out(design: Design) -> list[str]:
    """Each thing that asking again from the form would lose, as a phrase."""
    lost = []
    if design.calibration:
        lost.append("its calibration by simulation (the form uses the refined method)")
    if design.assurance:
        lost.append("its allowance for uncertainty in the rank ICC or the effect")
    if design.prices:
        lost.append("its costs, and the search for the cheapest trial")
    if design.gamma_source:
        lost.append("the source and uncertainty of its rank ICC (the form keeps the value)")
    if any(design.to_dict()["input_notes"].values()):
        lost.append("its notes on the data behind the outcome or the covariates")
    if design.outcome._turned:
        lost.append("the word that its scale is reversed (the form keeps the reversed order)")
    try:
        again = question(filled(design))()
    except FieldError as error:
        return [*lost, f"its answer, since the form gives none: {str(error).removesuffix('.')}"]
    if getattr(again.outcome, "levels", None) != getattr(design.outcome, "levels", None):
        lost.append("its categories' exact labels")
    numbers = ("n0", "n1", "m0", "m1", "k", "power", "odds_ratio")
    if not all(math.isclose(getattr(again, x), getattr(design, x), rel_tol=1e-6) for x in numbers):
        lost.append("its stored numbers, from which the form's own differ")
    return lost


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return YES if value else ""
    if isinstance(value, tuple):
        return ", ".join(map(_text, value))
    return value if isinstance(value, str) else repr(value).removesuffix(".0")


def _layout(periods: Periods | None) -> dict[str, Any]:
    if periods is None:
        return {}
    correlations = {"cac": periods.cac, "iac": periods.iac, "decay": periods.decay}
    for values, sequences in _usual_layouts(len(periods.sequences), len(periods.sequences[0])):
        if sequences.sequences == periods.sequences:
            return values | correlations
    lines = (" ".join("." if x is None else str(x) for x in row) for row in periods.sequences)
    return {"layout": "custom", "sequences": "\n".join(lines)} | correlations


def _usual_layouts(rows: int, columns: int) -> Iterator[tuple[dict[str, Any], Periods]]:
    yield {"layout": "baseline"}, Periods.baseline(cac=1)
    if columns > 1:
        yield {"layout": "crossover", "periods": columns}, Periods.crossover(columns, cac=1)
    if (gap := columns - rows - 1) >= 0:
        wedge = Periods.stepped_wedge(rows, gap, cac=1)
        yield {"layout": "stepped_wedge", "steps": rows, "transition": gap}, wedge


def _outcome(design: Design) -> dict[str, Any]:
    outcome = design.outcome
    if isinstance(outcome, Binary):
        return {"outcome": "binary", "p0": outcome.p0, "p1": outcome.p1}
    if isinstance(outcome, Continuous):
        return {"floor": outcome.floor or None, "ceiling": outcome.ceiling or None}
    assert isinstance(outcome, Ordinal)
    return {
        "outcome": "ordinal",
        "stated_for": "pi0" if outcome.pi0 else "pi_bar",
        "categories": outcome.pi0 or outcome.pi_bar,
        "pi1": outcome.pi1,
        "levels": outcome.levels and _labels(outcome.levels),
    }


def _labels(levels: Iterable[Any]) -> str:
    labels = [" ".join(_text(level).split()) for level in levels]
    return ("\n" if any("," in label for label in labels) else ", ").join(labels)


def _effect(design: Design) -> dict[str, Any]:
    if design.solved_for == "effect":
        return {"direction": "higher" if design.odds_ratio > (design.margin or 1) else "lower"}
    if design.effect:
        return _in_terms("effect", design.effect)
    if (kind := design.effect_given_as) is None:
        both_arms = getattr(design.outcome, "p1", None) or getattr(design.outcome, "pi1", None)
        return {"effect": "arms" if both_arms else "none"}
    if _conditional(design) and design.conditional_odds_ratio:
        return {"effect": "odds_ratio", "effect_odds_ratio": design.conditional_odds_ratio}
    return {"effect": kind, f"effect_{kind}": getattr(design, kind)}


def _margin(design: Design) -> dict[str, Any]:
    if design.margin is None:
        return {}
    if design.margin_effect:
        return {"aim": "margin", **_in_terms("margin", design.margin_effect)}
    margin = design.conditional_margin if _conditional(design) else design.margin
    return {"aim": "margin", "margin_odds_ratio": margin}


def _conditional(design: Design) -> bool:
    return bool(design.covariates and design.covariates.conditional)


def _in_terms(role: str, effect: Effect) -> dict[str, Any]:
    lower, upper = effect.quartiles or (None, None)
    control = "control_share" if effect.kind == "shares" else "control_median"
    return {
        role: effect.kind,
        f"{role}_{effect.kind}": effect.value,
        f"{role}_{control}": effect.control,
        f"{role}_lower_quartile": lower,
        f"{role}_upper_quartile": upper,
        f"{role}_at_least": effect.at_least,
    }


def _covariates(design: Design) -> dict[str, Any]:
    if (covariates := design.covariates) is None:
        return {}
    return {
        "adjust": True,
        "r2": covariates.r2,
        "count": covariates.count,
        "cluster_r2": covariates.cluster_r2 or None,
        "cluster_count": covariates.cluster_count or None,
        "conditional": covariates.conditional,
    }


def _size(design: Design) -> dict[str, Any]:
    """The total, if that alone sets each group's size. The form may be asked about either."""
    counts = design.per_sequence or (design.m0, design.m1)
    even = len(set(counts)) == 1 and design.A == 1
    return {"count_as": "total" if even else "each", "counts": counts}
