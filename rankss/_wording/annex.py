"""What a reviewer or a programmer needs beyond the statement, under headings."""

from collections.abc import Sequence

from .._display.document import Heading, Items, Paragraph, Table, Text, paragraph
from .._messages import message_of
from .._outcomes.ordinal import Interpolated
from . import analysis, by_hand, contrast, method, sensitivity, wins, words
from .description import Description
from .notes.note import Note
from .rounding import listed

TITLE = "Technical annex"
MOST_LISTED = 101


def sections(described: Description, notes: Sequence[Note]) -> dict[str, list[Text]]:
    """Each by its heading. A note's finding is in the statement, so only its detail is here."""
    sums = by_hand.sentences(described.first_comparison)
    lead = ["This is for the first comparison, on its two arms."] * bool(described.comparisons)
    check = paragraph(lead + sums if any(sums) else [])
    found: dict[str, list[Text]] = {
        "Assumptions": _assumptions(described),
        "The effect": _effect(described.adherent),
        "The analysis": _analysis(described),
        "Sensitivity": list(sensitivity.tables(described)),
        "The calculation": [paragraph(method.in_full(described))],
        "A check by hand": [check] if check.text else [],
        "Limitations": [Items(_limitations(described, notes))],
        "References": [Items(method.references(described))],
    }
    return {heading: blocks for heading, blocks in found.items() if blocks}


def blocks(found: dict[str, list[Text]]) -> list[Text]:
    """The sections, under the annex's title."""
    body = (
        block for heading, section in found.items() for block in (Heading(heading, 2), *section)
    )
    return [Heading(TITLE), *body]


def _assumptions(described: Description) -> list[Text]:
    plan, terms, scale = described.plan, described.terms, described.scale
    name = f"{terms.outcome_name}, " if terms.outcome_name else ""
    items = [
        *described.layout.assumptions(),
        f"The primary outcome is {name}{scale.describe()}.",
        f"The trial tests {words.aim(plan)} at the {words.level(plan)}: "
        f"{contrast.hypotheses(scale)}.",
        *(
            item
            for part in described.parts
            if part is not described.layout
            for item in part.assumptions()
        ),
    ]
    if terms.stratified_by:
        unless = (
            " unless it is one of the covariates"
            if plan.covariates
            else ", which errs on the side of caution"
        )
        items.append(
            f"Randomization is stratified by {terms.stratified_by}. The size takes no credit for "
            f"that, and the analysis has no term for a stratum{unless}."
        )
    return [Items(items), *(table for part in described.parts for table in part.tables())]


def _effect(described: Description) -> list[Text]:
    plan, scale = described.plan, described.scale
    sentences = []
    if not scale.binary:
        sentences.append(
            "The proportional odds model (McCullagh 1980) has one common odds ratio: wherever the "
            "scale is cut, treatment multiplies the odds of lying beyond the cut by that factor."
            + " It is used here only to describe the effect."
            * (plan.test == "wins")
        )
    odds = described.odds_ratio(plan.odds_ratio, plan.conditional_odds_ratio)
    if plan.outcome._both_arms() and not scale.binary:
        sentences.append(f"The model that fits the two stated arms best has {odds}.")
    elif own := contrast.stated_effect(scale):
        sentences.append(f"The assumed effect is {own}. That corresponds to {odds}.")
    else:
        sentences.append(f"The assumed effect is {odds}.")
    if plan.margin and scale.margin:
        odds = described.odds_ratio(plan.margin, plan.conditional_margin)
        own = contrast.stated_margin(scale)
        sentences.append(
            f"The margin is {own}. That corresponds to {odds}." if own else f"The margin is {odds}."
        )
    sentences += [contrast.from_medians(scale), _interpolated(described)]
    if plan.conditional_odds_ratio is not None:
        sentences.append(
            "The marginal odds ratio compares whole arms, and the conditional or adjusted one "
            f"compares {described.terms.participant.many} with the same covariates. One was "
            "converted to the other for one normal covariate that explains as much as they all do."
        )
    if plan.test == "wins":
        sentences.append(
            f"That comes to {wins.expected(described)}." * (not wins.has_tiers(described))
        )
    elif described.structure.clustered and plan.test != "conditional":
        terms = described.terms
        sentences.append(
            f"The odds ratio that is estimated compares {terms.participant.many} across all "
            f"{terms.cluster.many}, and not within one as a mixed model's does. Likewise, any "
            "standard deviation is the total one."
        )
    if not contrast.no_difference(plan):
        others = [*contrast.other_terms(scale), *[contrast.chance(scale)] * (not scale.binary)]
        sentences.append(f"In other terms, the effect is {listed(others)}." if others else "")
    return [paragraph(sentences), Table(scale.table(), "The outcome, as it is assumed to be.")]


def _interpolated(described: Description) -> str:
    """The shares that a curve through a summary gave, without which the size cannot be redone."""
    outcome = described.plan.outcome
    if not (isinstance(outcome, Interpolated) and outcome.pi0 and len(outcome.pi0) <= MOST_LISTED):
        return ""
    first, *_, last = outcome._names()
    shares = listed(f"{100 * p:.2f}" for p in outcome.pi0)
    return (
        f"A smooth curve through the summary gives these percentages {described.terms.under(0)}, "
        f"at each value from {first} to {last}: {shares}."
    )


def _analysis(described: Description) -> list[Text]:
    order = "y must run in the order of the first step"
    steps, which = analysis.steps(described.first_comparison), "these steps are"
    if described.comparisons:
        steps, which = described.comparisons.steps(steps), "one comparison is"
    call = analysis.call(described.first_comparison.plan)
    runs = "rankss.analyse runs them from the stored design and a data file"
    if described.looks:
        runs = "rankss.monitor runs them at each look, and applies the bounds"
    function = f"In rankss {which} {call}, where {order} and arm is G. The function {runs}."
    if described.plan.test == "marginal":
        function = f"This two-stage estimator is the package's own. {function}"
    return [Items(steps, numbered=True), Paragraph(function)]


def _limitations(described: Description, notes: Sequence[Note]) -> list[str]:
    said = [note.detail if note.limits else note.in_full for note in notes]
    found = [message_of(text).say(described.terms) for text in said if text]
    if described.plan.test == "wins":
        found += [] if wins.has_tiers(described) else [wins.ONE_ORDER]
    elif not described.scale.binary and not described.plan.outcome._both_arms():
        found.append(
            "The power assumes proportional odds. If the odds ratio differs from cut to cut, the "
            "analysis estimates an average of them, and the power is about that of the average."
        )
    found += [item for part in described.parts for item in part.limitations()]
    if words.aim(described.plan) == "non-inferiority":
        found.append(
            "Departures from the allocated treatment make the arms more alike, which favours "
            "non-inferiority. A per-protocol analysis would guard against that, and has not been "
            "sized."
        )
    if not any(described.plan.nonadherence):
        found.append(
            "The effect is that of allocation, so it must already allow for any who do not receive "
            "their treatment."
        )
    return found
