"""From a design to the form that states it."""

import contextlib
import math
from collections.abc import Iterable, Iterator
from typing import Any

from .._analysis.icc.reported import reported_icc
from .._design.result import Design
from .._input import checks as check
from .._outcomes import Binary, Continuous, Ordinal, Outcome
from .._outcomes.ordinal import Tied
from .._sizing.arms import Arms
from .._sizing.hierarchy import Hierarchy
from .._sizing.periods import Periods
from .._sizing.uncertainty import Uncertainty
from ..effects import Effect
from . import looks
from .controls import YES, Values
from .form import BLANK

_QUESTIONS = {
    "k": "cluster_size",
    "power": "power",
    "effect": "detectable_effect",
}


def filled(design: Design, *, turned: bool = False) -> Values:
    """The form that asks the design's question again.

    A scale with labels does not know that it was `turned`, so the caller may say so.
    """
    outcome = design.outcome.rest if isinstance(design.outcome, Hierarchy) else design.outcome
    turned = turned or outcome._turned
    clustered = design.k > 1 or design.solved_for == "k" or design.gamma not in (0, (0, 0))
    gamma, gamma1 = design.gamma if isinstance(design.gamma, tuple) else (design.gamma, None)
    values = {
        "better": "higher" if isinstance(design.outcome, Hierarchy) else None,
        # A keyword that is one number has a field of its own name.
        **{name: x for name in BLANK if check.is_number(x := getattr(design, name, None)) and x},
        "unit": "clusters" if clustered else "individuals",
        "question": _QUESTIONS.get(design.solved_for, "sample_size"),
        **_layout(design.periods),
        **_outcome(outcome, turned),
        **_effect(design._adherent, turned),
        "margin": None,
        **_margin(design),
        "size_as": "list" if design.sizes else "mean",
        "sizes": design.sizes,
        "k": design.k if clustered else None,
        "gamma": gamma if clustered else None,
        "gamma1": gamma1,
        **_covariates(design),
        **looks.filled(design.looks),
        **_arms(design.arms),
        **_nonadherence(design),
        **_size(design),
        "power": design.target_power,
        "method": design.method,
        **_uncertainty(design),
        **_costs(design),
        "test": _test(design),
    }
    if record := design.calibration:
        values |= {"n_sim": record.n_sim, "rng": record.seed}
    return {**BLANK, **{name: _text(value) for name, value in values.items() if value is not None}}


def _test(design: Design) -> str | None:
    """A calibrated design may plan one that the refined method does not cover."""
    covered = design._method.covers(design._trial)
    return design.planned_test if design.planned_test in covered else None


def _uncertainty(design: Design) -> dict[str, Any]:
    values: dict[str, Any] = {}
    known = design.assurance
    source = (known.gamma if known else None) or design.gamma_source
    if source and source.source == "reported" and source.m and source.n:
        own = design.gamma == max(source.estimate, 0)
        if own and (arms := _reported_arms(source, source.m, source.n / source.m)):
            values = {
                "gamma_from": "reported",
                "gamma": source.estimate,
                "reported_m": source.m,
                "reported_k": float(f"{source.n / source.m:.6g}"),
                "reported_arms": arms,
                "assure_gamma": known is not None,
            }
    if known and known.delta:
        low, high = (float(f"{math.exp(min(end, 99)):.6g}") for end in known.delta.ci)
        values |= {"assure_effect": True, "effect_low": low, "effect_high": high}
    return values


def _reported_arms(source: Uncertainty, m: int, k: float) -> int | None:
    """The arms behind a reported ICC, which a design keeps only through its distribution."""
    gaps = {}
    for arms in range(1, 5):
        with contextlib.suppress(ValueError):
            again = Uncertainty._of_estimate(reported_icc(source.estimate, m=m, k=k, arms=arms))
            gaps[arms] = math.dist(again.quantiles, source.quantiles)
    return min(gaps, key=gaps.__getitem__, default=None)


def _costs(design: Design) -> dict[str, Any]:
    if design.prices is None or not (design.solved_for in ("cost", "budget") or design.calibration):
        return {}
    values = {
        "question": "afford" if design.solved_for == "budget" else "cheapest",
        "budget": design.prices.budget,
        "max_k": design.prices.max_k,
        "costs_differ": design.prices._by_arm,
    }
    for name in ("per_cluster", "per_participant"):
        price = getattr(design.prices, name)
        values[name], values[f"{name}1"] = price if isinstance(price, tuple) else (price, price)
    return values


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return YES if value else ""
    if isinstance(value, tuple):
        return ", ".join(map(_text, value))
    return value if isinstance(value, str) else repr(value).removesuffix(".0")


def _layout(periods: Periods | None) -> dict[str, Any]:
    if periods is None:
        return {}
    names = ("cac", "iac", "decay", "iac_decay", "retention")
    correlations: dict[str, Any] = {name: getattr(periods, name) for name in names}
    correlations["cohort"] = "open" if periods.retention < 1 else "same" if periods.iac else "new"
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


def _outcome(outcome: Outcome, turned: bool) -> dict[str, Any]:
    if turned:
        return {"better": "lower", "reversed": True, **_outcome(outcome.reversed(), False)}
    if isinstance(outcome, Binary):
        # Turning a risk round twice leaves dust in its last digits.
        p0, p1 = (p and round(p, 15) for p in (outcome.p0, outcome.p1))
        return {"outcome": "binary", "p0": p0, "p1": p1}
    if isinstance(outcome, Continuous):
        return {"floor": outcome.floor or None, "ceiling": outcome.ceiling or None}
    if isinstance(outcome, Tied):
        return {"outcome": "ordinal", "known_by": "ties", "ties": round(outcome._tie_chance(0), 12)}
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


def _effect(design: Design, turned: bool) -> dict[str, Any]:
    if design.solved_for == "effect":
        rises = design.odds_ratio > (design.margin or 1)
        return {"direction": "lower" if rises == turned else "higher"}
    if isinstance(design.outcome, Hierarchy):
        return _hierarchy(design.outcome)
    if design.effect:
        return _in_terms("effect", design.effect)
    if (kind := design.effect_given_as) is None:
        both_arms = getattr(design.outcome, "p1", None) or getattr(design.outcome, "pi1", None)
        return {"effect": "arms" if both_arms else "none"}
    if _conditional(design) and design.conditional_odds_ratio:
        return {"effect": "odds_ratio", "effect_odds_ratio": design.conditional_odds_ratio}
    return {"effect": kind, f"effect_{kind}": getattr(design, kind)}


def _hierarchy(outcome: Hierarchy) -> dict[str, Any]:
    lines = (" ".join([name, *map(_text, risks)]) for name, risks in outcome.events)
    values = {"hierarchy": True, "events": "\n".join(lines)}
    if outcome.effect:
        return values | _in_terms("rest", outcome.effect)
    if outcome.rest._both_arms():
        return values | {"rest": "arms"}
    return values | {"rest": "odds_ratio", "rest_odds_ratio": outcome.odds_ratio}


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
    lowest, highest = ["none" if x is None else x for x in effect.limits or ()] or (None, None)
    control = "control_share" if effect.kind == "shares" else "control_median"
    return {
        role: effect.kind,
        f"{role}_{effect.kind}": effect.value,
        f"{role}_{control}": effect.control,
        f"{role}_lower_quartile": lower,
        f"{role}_upper_quartile": upper,
        f"{role}_lowest": lowest,
        f"{role}_highest": highest,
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


def _arms(arms: Arms | None) -> dict[str, Any]:
    if arms is None:
        return {}
    values = {name: getattr(arms, name) for name in ("correction", "goal", "others")}
    return {"several": True, "arms": arms.count, **values}


def _nonadherence(design: Design) -> dict[str, Any]:
    if not any(design.nonadherence):
        return {}
    control, experiment = design.nonadherence
    return {"crossing": True, "nonadherence0": control, "nonadherence1": experiment}


def _size(design: Design) -> dict[str, Any]:
    """The total, if that alone sets each group's size. The form may be asked about either."""
    counts = design._counts
    by_total = design._trial.structure.layout.split(design.m) == counts
    set_the_allocation = design.A != 1 and counts[0] / counts[1] == design.A
    stated = "total" if by_total and not set_the_allocation else "each"
    return {"count_as": stated, "counts": counts}
