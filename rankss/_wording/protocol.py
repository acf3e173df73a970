"""The text of a protocol's sample size section."""

from collections.abc import Sequence

import numpy as np

from .._display.result import percent, stated
from .._sizing.plan import Plan
from . import contrast, design_effect, method, notes, sensitivity, words
from .description import Description
from .rounding import figure, given, listed, ratio
from .scales import Arm, Scale, scale_of
from .terms import Terms

LISTED = 20
"""The most cluster sizes that are written out."""


def text(plan: Plan, terms: Terms) -> str:
    """The paragraphs, parted by blank lines."""
    return "\n\n".join(paragraphs(plan, terms))


def paragraphs(plan: Plan, terms: Terms, findings: Sequence[str] = ()) -> list[str]:
    """From the design to its limits. `findings` are limitations that the design cannot know of."""
    described = Description(plan, terms)
    scale = scale_of(plan, described.terms)
    terms.check(described.layout.correlated)
    limitations = [*notes.limitations(plan), *findings]
    parts = [
        [
            described.layout.opening(),
            *_outcome(scale),
            *_effect(scale, described),
            *_margin(scale, described),
            contrast.from_medians(scale),
            described.odds_ratios(),
            _grounds(terms.effect_grounds),
        ],
        [*_analysis(scale, described), *_assumptions(described)],
        [
            *_size(described),
            *_power(plan, terms, bool(limitations)),
            sensitivity.sentence(described),
        ],
        method.paragraph(described),
        ["Limitations.", *limitations] if limitations else [],
    ]
    return [" ".join(filter(None, sentences)) for sentences in parts if sentences]


def _grounds(grounds: str | None) -> str:
    """The user's own sentences, closed if they were left open."""
    if not grounds:
        return ""
    return grounds if grounds.rstrip("\"')").endswith((".", "?", "!")) else f"{grounds}."


def _outcome(scale: Scale) -> list[str]:
    """What is measured, and the distribution that the user stated."""
    terms = scale.terms
    name = f"{terms.outcome_name}, " if terms.outcome_name else ""
    sentences = [f"The primary outcome is {name}{scale.describe()}."]
    if scale.pooled:
        mean = Arm(np.mean([scale.control.pi, scale.experiment.pi], axis=0), 0.0)
        sentences.append(f"Averaged over the two arms, we expect {scale.phrase(mean)}.")
    elif control := scale.phrase(scale.control):
        sentences.append(f"We expect the {terms.control} to have {control}.")
    return sentences


def _effect(scale: Scale, described: Description) -> list[str]:
    plan, terms = scale.plan, scale.terms
    odds = described.odds_ratio(plan.odds_ratio, plan.conditional_odds_ratio, scale.event)
    arm, others = scale.phrase(scale.experiment), contrast.other_terms(scale)
    if plan.outcome._both_arms():
        fit = "That is" if len(scale.control.pi) == 2 else "The closest proportional odds model has"
        return [f"We expect the {terms.experiment} to have {arm}.", f"{fit} {odds}."]
    if contrast.no_difference(plan):
        return ["We assume no true difference between the arms (an odds ratio of 1)."]

    effect = odds
    if own := contrast.stated_effect(scale):
        effect = f"{own}, which corresponds to {odds}"
    lead = "We assume"
    if plan.solved_for == "effect":
        lead = "At the size below, the smallest detectable effect is"
        if plan._trial.null:
            lead = "At the size below, the least favourable effect that keeps the power is"
    arms = f"the {terms.experiment} then has {arm}"
    if scale.pooled:
        arms += f", and the {terms.control} {scale.phrase(scale.control)}"
    model = f"With the same {described.estimand} at every cut (proportional odds), "
    sentences = [
        f"{lead} {effect}, comparing the {terms.experiment} with the {terms.control}.",
        f"T{arms[1:]}." if len(scale.control.pi) == 2 else f"{model}{arms}.",
    ]
    if plan.solved_for == "effect" and others:
        sentences.append(f"That is {listed(others)}.")
    if plan.effect_given_as == "theta" or plan._test == "wilcoxon":
        sentences.append(f"There is {contrast.chance(scale)}.")
    return sentences


def _margin(scale: Scale, described: Description) -> list[str]:
    plan = scale.plan
    if scale.margin is None or plan.margin is None:
        return []
    margin = described.odds_ratio(plan.margin, plan.conditional_margin, scale.event)
    if own := contrast.stated_margin(scale):
        margin = f"{own}, which corresponds to {margin}"
    return [
        f"The margin is {margin}.",
        f"At the margin, the {scale.terms.experiment} would have {scale.phrase(scale.margin)}.",
    ]


def _analysis(scale: Scale, described: Description) -> list[str]:
    plan, trial = scale.plan, scale.plan._trial
    analysis = words.analysis(plan._test, trial.structure.clustered)
    test = f"The test is at the {words.level(plan)}; {contrast.hypotheses(scale)}."
    if trial.null:
        limit, side = ("lower", "above") if trial.side > 0 else ("upper", "below")
        towards = scale.towards(trial.side).capitalize()
        test = (
            f"{towards} are better, so {words.aim(plan)} will be concluded if the {limit} "
            f"one-sided {stated(1 - trial.decision.level)} confidence limit of the "
            f"{described.estimand} is {side} {ratio(plan.margin or 1)}, which is a test at the "
            f"{words.level(plan)}."
        )
    return [
        f"The primary analysis will use {analysis}.",
        *(part.analysis() for part in described.parts),
        test,
    ]


def _assumptions(described: Description) -> list[str]:
    plan, terms, sentences = described.plan, described.terms, []
    if described.layout.correlated:
        sentences.append(
            "We assume a rank intraclass correlation (rank ICC) of "
            f"{words.rank_icc(plan, terms)}{described.layout.in_a_period}."
        )
        if plan.gamma_source:
            sentences.append(f"It is based on {words.source(plan.gamma_source)}.")
        sentences.append(_grounds(terms.gamma_grounds))
    return [*sentences, *(part.assumptions() for part in described.parts)]


def _size(described: Description) -> list[str]:
    """Those enrolled and analysed. This is the one size that the text gives as the trial's."""
    plan, terms, trial = described.plan, described.terms, described.plan._trial
    size = words.size(trial, plan._counts, terms)
    if trial.structure.clustered:
        size += f" ({words.units(trial, plan.m, terms)}), with {described.layout.clusters()}"
    sentences = [f"The trial will enrol {size}: {described.layout.enrolled()}."]
    if plan.sizes and plan.cv:
        sizes = sorted(plan.sizes)
        like = listed(map(given, sizes))
        if len(sizes) > LISTED:
            like = (
                f"those of {len(sizes):,} known clusters, from {given(sizes[0])} to "
                f"{given(sizes[-1])}"
            )
        sentences.append(f"The clusters' sizes are taken to be distributed like {like}.")
    if trial.structure.units.kept < 1:
        analysed = figure(trial.structure.equivalent(plan._counts).N, 1)
        sentences.append(f"We expect to analyse about {analysed} {described.layout.outcomes}.")
    else:
        sentences.append("No allowance is made for missing outcomes.")
    return [*sentences, design_effect.sentence(described)]


def _power(plan: Plan, terms: Terms, limited: bool) -> list[str]:
    """The power, as the method's finding and not as a fact, and how the size was chosen."""
    caveat = ", subject to the limitations below" if limited else ""
    found = "simulated" if plan.calibration else "calculated"
    sentences = [f"Under these assumptions the {found} power is {percent(plan.power)}{caveat}."]
    if known := plan.assurance:
        chance = ""
        if known.chance is not None and plan.target_power:
            chance = (
                f", and there is a {known.chance:.0%} chance that the true power is at least "
                f"{stated(plan.target_power)}"
            )
        sentences.append(
            f"Averaged over {words.uncertain(plan)}, the expected power is "
            f"{percent(known.expected_power)}{chance}."
        )
    sentences.append(_choice(plan))
    if plan.prices:
        sentences.append(f"The trial costs {words.cost(plan, terms)}.")
    return sentences


def _choice(plan: Plan) -> str:
    units = "clusters" if plan.k > 1 else "participants"
    if plan.solved_for == "budget":
        return f"The design has {words.best_for_the_budget(plan)}, by this calculation."
    if plan.target_power is None or plan.solved_for in ("power", "effect"):
        return ""
    goal = f"{stated(plan.target_power)} {'expected power' if plan.assurance else 'power'}"
    if plan.solved_for == "k" and plan.k == 1:
        return f"Clusters of one participant are enough to reach {goal} by this calculation."
    if plan.solved_for == "k":
        return (
            f"For this number of clusters, their size is the smallest that reaches {goal} by this "
            "calculation."
        )
    if plan.solved_for == "cost" and plan.prices:
        most = f"to {plan.prices.max_k:,}" if plan.prices.max_k else "or more"
        limit = f" with clusters of 2 {most}" if plan.k > 1 else ""
        return f"The design is the cheapest{limit} that reaches {goal} by this calculation."
    return f"The number of {units} was chosen to reach {goal} by this calculation."
