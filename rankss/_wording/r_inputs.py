"""A design's inputs as R assignments. They never hold what the design solved for."""

import math
import re
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from .._input import limits
from .._sizing.hierarchy import Hierarchy
from .._sizing.parts.part import Input
from .._sizing.plan import Plan
from ..effects import Effect
from .tiers import last_tier

LONGEST_TEXT = 200
"""The characters in one string. An escape takes ten, and Rscript reads 4,096 to a line."""


def inputs(plan: Plan, question: str) -> str:
    """Every assignment that the script's files need."""
    parts = (
        _events(plan),
        _outcome(last_tier(plan)),
        _effect(last_tier(plan._adherent), question),
        _margin(plan),
        _nonadherence(plan),
        _parts(plan, question),
        _goal(plan, question),
    )
    return "".join(f"{line}\n" for part in parts for line in part)


def _events(plan: Plan) -> Iterator[str]:
    if isinstance(outcome := plan.outcome, Hierarchy):
        yield _assign("events", tuple(name for name, _ in outcome.events), "the worst first")
        risks = tuple(map(tuple, outcome._risks().tolist()))
        yield _assign("event_risks", risks, "by arm, among those with no worse event")


def _outcome(plan: Plan) -> Iterator[str]:
    for name, value in plan.outcome._inputs().items():
        yield _assign(f"at_{name}" if name in ("floor", "ceiling") else name, value)
    if levels := getattr(plan.outcome, "levels", None):
        yield _assign("categories", levels)


def _effect(plan: Plan, question: str) -> Iterator[str]:
    odds_ratio, delta = plan.odds_ratio, plan.delta
    if plan._trial.structure.adjustment.conditional:
        odds_ratio = plan.conditional_odds_ratio or 1
        delta = math.log(odds_ratio)
    if plan.effect:
        yield _assign("effect", _terms(plan, plan.effect))
    elif plan.effect_given_as:
        forms = {"odds_ratio": odds_ratio, "delta": delta, "theta": plan.theta}
        yield _assign(plan.effect_given_as, forms[plan.effect_given_as])
    elif question == "effect":
        yield _assign("delta", 0, "until it is found")
        yield _assign("side", plan._trial.side, "above (1) or below (-1) the null")
    elif plan.outcome._both_arms():
        yield _assign("delta", 0, "until it is found")
    else:
        yield _assign("delta", 0, "no true difference")


def _margin(plan: Plan) -> Iterator[str]:
    adjusted = plan._trial.structure.adjustment.conditional
    margin = plan.conditional_margin if adjusted else plan.margin
    if plan.margin_effect:
        yield _assign("margin_effect", _terms(plan, plan.margin_effect))
    else:
        yield _assign("margin", margin or 1, "the odds ratio under the null")


def _nonadherence(plan: Plan) -> Iterator[str]:
    if any(plan.nonadherence):
        yield _assign("nonadherence", plan.nonadherence, "by arm, who get the other treatment")
        yield _assign("stated_arms", plan.outcome._both_arms(), "whether the outcome has both")


def _terms(plan: Plan, effect: Effect) -> dict[str, Any]:
    if effect.kind in ("risk_ratio", "risk_difference"):
        return asdict(effect) | {"from_category": plan.outcome._cut(effect.at_least) + 1}
    if curve := effect._curve:
        return asdict(effect) | {"limits": None, "ends": curve.opened}
    return asdict(effect)


def _parts(plan: Plan, question: str) -> Iterator[str]:
    trial = plan._trial
    if question not in ("n", "cost"):
        group = trial.structure.layout.group
        yield _assign("m", plan._counts, f"clusters (or participants) in each {group}")
    if trial.structure.adjustment.conditional:
        yield _assign("clustered", trial.structure.clustered)
    inputs = {each.name: each for part in trial.parts for each in part.r_inputs()}
    if question in ("k", "cost"):
        del inputs["k"]
    if question == "cost" and plan.prices and plan.prices._by_arm:
        inputs["A"] = Input("A", 1, "until the allocation is found")
    yield from (_assign(*each) for each in inputs.values())


def _goal(plan: Plan, question: str) -> Iterator[str]:
    yield _assign("target", plan.target_power, "power") if plan.target_power else "target <- NA"
    if question in ("n", "cost"):
        yield _assign("fewest", plan._method.fewest(plan._trial), "the method's least in a group")
    if question == "k":
        yield _assign("smallest_k", plan._trial.smallest_k)
    if plan.assurance:
        for name, known in (("gamma", plan.assurance.gamma), ("delta", plan.assurance.delta)):
            comment = "at the normal scores -3.5, -3.25, ..., 3.5" if known else ""
            yield _assign(f"{name}_quantiles", known.quantiles if known else None, comment)
            yield _assign(f"{name}_points", known.points if known else None)
    if plan.prices:
        yield _assign("per_cluster", plan.prices.per_cluster)
        yield _assign("per_participant", plan.prices.per_participant)
        least = max(plan._trial.smallest_k, 2)
        k_range = (1, 1) if plan.k == 1 else (least, plan.prices.max_k or limits.SEARCHED.most)
        yield _assign("k_range", k_range, "the cluster sizes to consider")


def _assign(name: str, value: Any, comment: str = "") -> str:
    line = f"{name} <- {literal(value)}"
    return f"{line}  # {comment}" if comment else line


def literal(value: Any) -> str:
    """An R constant. Text keeps only harmless ASCII, with all else as Unicode escapes."""
    if value is None:
        return "NULL"
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, dict):
        items = (f"{name} = {literal(x)}" for name, x in value.items() if x is not None)
        return f"list({', '.join(items)})"
    if isinstance(value, str) and len(value) > LONGEST_TEXT:
        pieces = (value[i : i + LONGEST_TEXT] for i in range(0, len(value), LONGEST_TEXT))
        return "paste0(\n  " + ",\n  ".join(map(literal, pieces)) + ")"
    if isinstance(value, str):
        # R has no NUL and no lone surrogates.
        text = re.sub("[\0\ud800-\udfff]", "\ufffd", value)
        return '"' + re.sub(r"[^\w .,:;<>=+/%()-]|[^ -~]", _escape, text) + '"'
    if isinstance(value, tuple) and isinstance(value[0], tuple):
        rows = (literal(row).replace("NULL", "NA") for row in value)
        return "rbind(\n  " + ",\n  ".join(rows) + ")"
    if isinstance(value, tuple):
        lines = [""]
        for item in map(literal, value):
            if lines[-1] and len(lines[-1]) + len(item) > 80:
                lines.append("")
            lines[-1] += f"{item}, "
        return "c(" + "\n  ".join(line.rstrip() for line in lines).removesuffix(",") + ")"
    return repr(value).removesuffix(".0").replace("inf", "Inf")


def _escape(match: re.Match[str]) -> str:
    return f"\\U{ord(match[0]):08x}"
