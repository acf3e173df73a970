"""What goes into a protocol: about 150 words, the size first, in the trialist's own terms."""

import math
from collections.abc import Sequence

import numpy as np

from .._display.document import Paragraph, paragraph
from .._display.result import stated
from .._messages import message_of
from . import aim, analysis, contrast, method, rounding, words
from .description import Description
from .notes.note import Note
from .rounding import figure, money
from .terms import capital


def paragraphs(described: Description, notes: Sequence[Note]) -> list[Paragraph]:
    """The size and what it rests on, and then the analysis. Each limiting note has a sentence."""
    terms = described.terms
    findings = [
        (message_of(note.finding).say(terms), note.disowns) for note in notes if note.limits
    ]
    size = [
        *(finding for finding, disowns in findings if disowns),
        described.layout.opening(),
        "That is the largest size, as the trial may stop early."
        if described.looks and described.structure.layout.over_periods
        else "",
        *_aim(described.adherent, disowned=any(disowns for _, disowns in findings)),
        "That is the effect of receiving the treatment." * any(described.plan.nonadherence),
        *(part.statement() for part in described.design_parts),
        *_expected_power(described),
        _cost(described),
    ]
    rest = [
        f"Randomization will be stratified by {terms.stratified_by}."
        if terms.stratified_by
        else "",
        analysis.sentence(described),
        "" if described.comparisons else analysis.conclusion(described),
        *(part.statement() for part in described.analysis_parts),
        *(finding for finding, disowns in findings if not disowns),
        method.sentence(described),
    ]
    return [paragraph(size), paragraph(rest)]


def _aim(described: Description, disowned: bool) -> list[str]:
    """An assured design's powers come later, after what they are averaged over."""
    plan, terms = described.plan, described.terms
    gives = (
        f"{'By the calculation, this' if disowned else 'This'} gives {rounding.power(plan.power)} "
        f"power{words.power_for(plan)}, at the {words.level(plan)}, to"
    )
    lead = "We aim to" if plan.assurance else gives
    grounds = terms.effect_grounds or ""
    if not plan._trial.null:
        return [f"{lead} detect {aim.to_detect(described)}.", grounds, *aim.explained(described)]

    claim = (
        "is not inferior to"
        if words.aim(plan) == "non-inferiority"
        else "is better, by a margin, than"
    )
    which = f"the first {terms.arm(1)}" if plan.arms and plan.arms.others else terms.treatment(1)
    shows = f"{lead} show that {which} {claim} {terms.treatment(0)}"
    if contrast.no_difference(plan):
        outcome = (
            f"The primary outcome is {terms.outcome_name}{aim.untied(described)}."
            if terms.outcome_name
            else ""
        )
        return [
            f"{shows}, if they do not truly differ.",
            outcome,
            *described.control_arm(),
            aim.margin(described),
            grounds,
        ]
    return [
        f"{shows}, if the true effect is {aim.to_detect(described)}.",
        *aim.explained(described),
        aim.margin(described),
        grounds,
    ]


def _expected_power(described: Description) -> list[str]:
    plan = described.plan
    if (known := plan.assurance) is None:
        return []
    power = f"power{words.power_for(plan)}"
    if known.gamma == plan.gamma_source and not known.delta:
        return [
            f"At the {words.level(plan)} the {power} is {rounding.power(plan.power)}, or "
            f"{rounding.power(known.expected_power)} when averaged over the uncertainty in the "
            "estimated correlation."
        ]
    doubts = []
    if known.gamma:
        doubts.append(
            f"the intracluster correlation is uncertain ({stated(known.gamma.confidence_level)} "
            f"interval {words.interval(known.gamma)})"
        )
    if known.delta:
        low, high = (figure(math.exp(x)) for x in known.delta.ci)
        doubts.append(
            f"the odds ratio is uncertain ({stated(known.delta.confidence_level)} interval {low} "
            f"to {high})"
        )
    return [
        f"At these values the {power} is {rounding.power(plan.power)}, at the {words.level(plan)}.",
        f"{capital(' and '.join(doubts))}, and averaged over that uncertainty the power is "
        f"{rounding.power(known.expected_power)}.",
    ]


def _cost(described: Description) -> str:
    plan = described.plan
    if plan.prices is None or plan.cost is None:
        return ""
    prices, terms = plan.prices, described.terms
    best = method.best_of_its_kind(described)
    if (
        best
        and not (prices._by_arm or prices.budget)
        and prices.per_cluster
        and prices.per_participant
        and plan.k > 1
    ):
        # Only the ratio decides the design, and it needs no currency.
        worth = figure(float(np.mean(prices.per_cluster) / np.mean(prices.per_participant)))
        return (
            f"If each {terms.cluster.one} costs as much as {worth} {terms.participant.many}, this "
            f"design is {best}."
        )
    lead = f"At costs of {words.prices(plan, terms)}"
    if best:
        return f"{lead}, this design is {best}, and costs {money(plan.cost)}."
    return f"{lead}, the trial costs {money(plan.cost)}."
