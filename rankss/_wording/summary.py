"""What a printed design says."""

from collections.abc import Sequence

from .._display.result import Summary, percent, stated
from .._sizing.plan import Plan
from . import analysis, contrast, method, wins, words
from .description import Description
from .notes.note import Note
from .parts.phrases import Facts
from .rounding import money
from .terms import capital


def summarize(described: Description, notes: Sequence[Note]) -> Summary:
    """The design in words. A note may change its headline, but is not itself in it."""
    plan, scale = described.plan, described.scale
    hypothesis = f"{words.aim(plan)} at the {words.level(plan)}: {contrast.hypotheses(scale)}"
    basis = "; stated for the mean of the two arms" if scale.pooled else ""
    facts = [
        ("Hypothesis", hypothesis),
        *_contrast(described.adherent),
        ("Outcome", f"{scale.describe()}{basis}"),
        *(fact for part in described.parts for fact in part.facts()),
        ("Analysis", analysis.phrase(plan.test, described.structure.clustered, scale.binary)),
        ("Method", _method(plan)),
        *_power(plan),
    ]
    if plan.cost is not None:
        best = method.best_of_its_kind(described)
        cost = f"{money(plan.cost)}, at {words.prices(plan, described.terms)}"
        facts.append(("Cost", f"{cost}; {best}" if best else cost))
    tables = [described.layout.sizes(), scale.table()]
    if described.review:
        tables.insert(1, described.review.changes())
    if described.looks:
        tables.insert(1, described.looks.by_stage())
    return Summary(headline(described, notes), facts, tables)


def headline(described: Description, notes: Sequence[Note]) -> str:
    """The size. Where the design's own is disowned, the one to act on comes first."""
    plan, layout = described.plan, described.layout
    lead = capital(layout.name()) + " with interim looks, at its largest" * bool(plan.looks)
    instead = next((note.instead for note in notes if note.instead), None)
    if instead is None:
        return f"{lead}: {layout.size()}"
    better, own = Description(instead.plan, described.given_terms).layout.size(), layout.size()
    if instead.plan._counts == plan._counts:
        own = layout.clusters()
    elif instead.plan.k == plan.k:
        own = words.size(plan._trial, plan._counts).say(described.terms)
    source = method.title(plan._method, plan.test).partition(",")[0]
    source = source if plan.method == "whitehead" else "The calculation"
    verdict = "which is not enough" if instead.plan.n > plan.n else "which is more than is needed"
    return f"{lead}: {better}, by {instead.by}. {source} gives {own}, {verdict}."


def _contrast(described: Description) -> Facts:
    """The effect and any margin, each in the user's terms first."""
    plan, scale = described.plan, described.scale
    odds = described.odds_ratio(plan.odds_ratio, plan.conditional_odds_ratio)
    effect = " is ".join(filter(None, [contrast.stated_effect(scale), odds]))
    label = "Detectable" if plan.solved_for == "effect" else "Effect"
    facts = [(label, f"{effect}, so {contrast.direction(scale)}")]
    if not contrast.no_difference(plan):
        others = [*contrast.other_terms(scale), *[contrast.chance(scale)] * (not scale.binary)]
        facts += [("That is", "; ".join(others))] if others else []
    if plan.test == "wins" and not wins.has_tiers(described):
        facts.append(("In pairs", wins.expected(described)))
    if scale.margin and plan.margin:
        odds = described.odds_ratio(plan.margin, plan.conditional_margin)
        margin = " is ".join(filter(None, [contrast.stated_margin(scale), odds]))
        arm = f"the {scale.terms.arm(1)} would have {scale.phrase(scale.margin)}"
        facts.append(("Margin", f"{margin}, at which {arm}"))
    return facts


def _power(plan: Plan) -> Facts:
    power = percent(plan.power) + words.power_for(plan)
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
        return method.title(plan._method, plan.test)
    record = plan.calibration
    return (
        f"calibrated by simulation ({record.n_sim:,} trials, seed {record.seed}), with "
        f"{words.type_i_error(plan, record._level(plan._nominal))}"
    )
