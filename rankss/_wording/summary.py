"""What a printed design says."""

from .._display.result import Summary, percent, stated
from .._sizing.plan import Plan
from . import contrast, words
from .description import Description
from .scales import Scale, scale_of
from .terms import PLAIN, Terms

Facts = list[tuple[str, str]]


def summarize(plan: Plan, terms: Terms = PLAIN) -> Summary:
    """The design in words, without its notes."""
    described, trial = Description(plan, terms), plan._trial
    scale = scale_of(plan, described.terms)
    hypothesis = f"{words.aim(plan)} at the {words.level(plan)}: {contrast.hypotheses(scale)}"
    basis = "; stated for the mean of the two arms" if scale.pooled else ""
    facts = [
        ("Hypothesis", hypothesis),
        *_contrast(scale, described),
        ("Outcome", f"{scale.describe()}{basis}"),
        *_clusters(described),
        *(fact for part in described.parts for fact in part.facts()),
        ("Analysis", words.analysis(plan._test, trial.structure.clustered)),
        ("Method", _method(plan)),
        *_power(plan),
    ]
    if plan.prices:
        least = "; the least that reaches the target" if plan.solved_for == "cost" else ""
        if plan.solved_for == "budget":
            least = f"; {words.best_for_the_budget(plan)}"
        facts.append(("Cost", f"{words.cost(plan, terms)}{least}"))

    title = f"{described.layout.name().capitalize()}: {words.size(trial, plan._counts, terms)}"
    if trial.structure.clustered:
        title += f", of {described.layout.clusters()}"
    return Summary(title, facts, [described.layout.sizes(), scale.table()])


def _contrast(scale: Scale, described: Description) -> Facts:
    """The effect and any margin, each in the user's terms first."""
    plan = scale.plan
    odds = described.odds_ratio(plan.odds_ratio, plan.conditional_odds_ratio, scale.event)
    effect = " is ".join(filter(None, [contrast.stated_effect(scale), odds]))
    label = "Detectable" if plan.solved_for == "effect" else "Effect"
    forms = f"delta {plan.delta:.4g}, theta {plan.theta:.4g}"
    facts = [(label, f"{effect}, so {contrast.direction(scale)} ({forms})")]
    if not contrast.no_difference(plan):
        others = contrast.other_terms(scale)
        if len(scale.control.pi) > 2:
            others.append(contrast.chance(scale))
        facts.append(("That is", "; ".join(others)))
    if scale.margin and plan.margin:
        odds = described.odds_ratio(plan.margin, plan.conditional_margin, scale.event)
        margin = " is ".join(filter(None, [contrast.stated_margin(scale), odds]))
        arm = f"the {scale.terms.experiment} would have {scale.phrase(scale.margin)}"
        facts.append(("Margin", f"{margin}, at which {arm}"))
    return facts


def _clusters(described: Description) -> Facts:
    plan, facts = described.plan, []
    icc = f"{words.rank_icc(plan, described.terms)}{described.layout.in_a_period}"
    if described.structure.clustered:
        inflation = f"rank ICC {icc}; design effect {plan.design_effect:.4g}"
        facts.append(("Clusters", f"{described.layout.clusters()}; {inflation}"))
    if plan.gamma_source:
        facts.append(("Rank ICC", f"based on {words.source(plan.gamma_source)}"))
    elif described.layout.correlated and not facts:
        facts.append(("Rank ICC", icc))
    return facts


def _power(plan: Plan) -> Facts:
    power = percent(plan.power)
    if plan.calibration:
        power += f" (Monte Carlo SE {plan.calibration.power_se:.2%})"
    target = f", for a target of {stated(plan.target_power)}" if plan.target_power else ""
    if (known := plan.assurance) is None:
        return [("Power", f"{power}{target}")]
    expected = f"{percent(known.expected_power)} power{target}, over {words.uncertain(plan)}"
    if known.chance is not None:
        expected += f"; a {known.chance:.0%} chance that the true power reaches the target"
    return [("Power", f"{power} at the assumed values"), ("Expected", expected)]


def _method(plan: Plan) -> str:
    if plan.calibration is None:
        return plan._method.title
    record = plan.calibration
    return (
        f"calibrated by simulation ({record.n_sim:,} trials, seed {record.seed}), with "
        f"{words.type_i_error(plan, record._level(plan.alpha))}"
    )
