"""Notes on how well the method describes this trial."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ..._display.result import percent, roughly, stated
from ..._messages import Advice, Message, Offer, Setting, Word, joined
from ..._sizing import doubts, survivors
from ..._sizing.expected import Expectation
from ..._sizing.level import Level
from ..._sizing.methods import refined
from ..._sizing.methods.method import Method
from ..._sizing.plan import Plan, resized
from .. import words
from ..rounding import share
from ..words import worded
from .extremes import (
    APART,
    beyond_the_formulas,
    disagreement,
    may_not_overlap,
    scarcity,
    simulated_failures,
    unreliable,
)
from .note import CHECK, Instead, Note, Screens, size

_TOO_FEW = "too few clusters or participants for a valid test"


def optimism(plan: Plan) -> Note | None:
    """The power under a test that holds its level, and the level of the test that does not."""
    if plan.calibration or plan.method == "refined":
        return None
    if _alone(plan):
        unit = Word("cluster" if plan.k > 1 else "participant")
        finding = worded(
            "No test can analyse a trial that rests on one {unit} in an arm or sequence, so the "
            "formula's power cannot be had.",
            unit=unit,
        )
        return _by_the_refined_method(plan, Note(finding, brief=_TOO_FEW, disowns=True))
    if not prefers_refined(plan):
        return None
    untrusted = worded("The formula cannot be trusted for a design so small or extreme.")
    if (valid := _valid(plan)) is None:
        return _by_the_refined_method(plan, Note(untrusted, brief=_TOO_FEW, disowns=True))

    name, promised, level = _power_name(plan), _promised(plan), doubts.inflated_level(plan)
    if beyond_the_formulas(plan):
        note = Note(untrusted, brief="the formula cannot be trusted", disowns=True)
        if level:
            finding = worded("{it} With {z}.", it=untrusted, z=_inflated(plan, level))
            note = note._replace(finding=finding, brief=joined([_level(level), note.brief], "; "))
        return _by_the_refined_method(plan, note)

    lead = f"This trial will not have the {percent(promised)} {name} that the formula gives it"
    note = Note("", brief=f"the refined method gives {percent(valid)} {name}", disowns=True)
    if level is None:
        allows = "the test's degrees of freedom and for " * (
            plan.k > 1 or plan.test in ("marginal", "wins")
        )
        note = note._replace(
            finding=f"{lead}: the planned analysis has {roughly(valid)}.",
            detail=(
                f"The {name} of {roughly(valid)} is that of the refined method, which allows for "
                f"{allows}the variance at this effect."
            ),
        )
        return _by_the_refined_method(plan, note)

    inflated = _inflated(plan, level)
    held = (
        "Bell and McCaffrey's small-sample test, which holds its level, has "
        f"{roughly(valid)} {name}"
    )
    if not _overstated(plan, valid):
        note = Note(worded("With {inflated}.", inflated=inflated), "", _level(level), f"{held}.")
    else:
        finding = worded(
            "{lead}: with {inflated}, and {held}.", lead=lead, inflated=inflated, held=held
        )
        note = note._replace(finding=finding, brief=joined([_level(level), note.brief], "; "))
    return _by_the_refined_method(plan, note)


def prefers_refined(plan: Plan) -> bool:
    """Whether Whitehead's formula is too hopeful here, about the power or the level."""
    if plan.method != "whitehead":
        return False
    if (valid := _valid(plan)) is None:
        return True
    return _overstated(plan, valid) or bool(doubts.inflated_level(plan))


def trusted(plan: Plan) -> Method:
    """The method for any further power that a document gives."""
    return refined.METHOD if prefers_refined(plan) and doubts.analysable(plan) else plan._method


def by_trusted(plan: Plan) -> str:
    """What follows such a power, if its method is not the design's."""
    return "" if trusted(plan) is plan._method else ", by the refined method"


def too_many_lost(plan: Plan) -> Note | None:
    """So few clusters that losses may leave too few to analyse."""
    if not plan.cluster_attrition:
        return None
    structure, fewest = plan._trial.structure, plan._method.fixed_fewest(plan._trial)
    chance = 1 - survivors.analysable(structure, structure.layout.compared(plan._counts), fewest)
    if chance < doubts.UNANALYSABLE:
        return None
    return Note(
        worded(
            "There is a chance of about {chance} that too few {clusters} are left for the planned "
            "analysis, which the power counts as a failure.",
            chance=f"{chance:.0%}",
        ),
        Advice("More and smaller clusters would be safer."),
        brief="too few clusters may be left to analyse",
    )


def overfitted(plan: Plan) -> Note | None:
    """The conditional test with many terms for its outcomes."""
    if plan.calibration or not doubts.overfitted(plan):
        return None
    return Note(
        "There are few outcomes for each covariate term, so the conditional test may reject a true "
        "null hypothesis too often.",
        Advice("Use fewer terms, or {test}.", test=Setting("test", "marginal")),
        brief="the conditional test may reject too often",
        doubts=True,
    )


def rank_sum_limit(plan: Plan) -> Note | None:
    """Rosner and Glynn's formula with few clusters, at the expected size of a trial with looks."""
    if plan.method != "rosner_glynn" or plan.k == 1 or (each := min(plan._counts)) < 2:
        return None
    if each * plan.expected_n / plan.n >= 20:
        return None
    return Note(
        worded(
            "With under 20 {clusters} in an arm{when}, the clustered Wilcoxon test has less power "
            "than the formula says.",
            when=" when the trial tends to stop" * (each >= 20),
        ),
        Advice("Check it with `rankss.simulate`."),
        brief="too few clusters for the Wilcoxon test to have this power",
        detail="It is a large-sample test, and with 2 per arm it may have no power at all.",
        doubts=True,
    )


def few_ranks(plan: Plan) -> Note | None:
    """The same formula with few participants, at any look."""
    each = min(plan._counts) * (plan.looks.at[0] if plan.looks else 1)
    if plan.method != "rosner_glynn" or plan.k > 1 or each >= 10:
        return None
    return Note(
        worded(
            "With under 10 {participants} in an arm{when}, the Wilcoxon test has few possible "
            "results, so the power may be off by several points or more.",
            when=" at the first look" * bool(plan.looks),
        ),
        Advice("Check it with `rankss.simulate`."),
        brief="too few participants for the Wilcoxon test's formula",
        detail=(
            "So may the chances of stopping, and an early look may be unable to reach its bound."
        )
        * bool(plan.looks),
        doubts=True,
    )


def binary(plan: Plan) -> Note | None:
    """Whitehead's formula against the usual one, for two categories."""
    pooled = doubts.pooled(plan) if plan.method == "whitehead" and plan.test != "wins" else None
    if pooled is None or abs(pooled.excess) < 0.05:
        return None
    p0, p1 = pooled.risks
    needs = "" if prefers_refined(plan) else f", which needs {math.ceil(pooled.n):,}"
    return Note(
        f"For risks of {share(p0)} and {share(p1)}, Whitehead's formula gives "
        f"{abs(pooled.excess):.0%} {'more' if pooled.excess > 0 else 'fewer'} participants than "
        f"the pooled formula for two proportions{needs}.",
        Advice("Use {method}.", method=_use_refined(plan)),
        brief="the usual formula for two proportions gives another size",
        doubts=True,
    )


def not_proportional(plan: Plan) -> Note | None:
    """Two stated arms that no one odds ratio describes. Win statistics need none."""
    if plan.test == "wins" or (ratios := doubts.unequal_odds(plan)) is None:
        return None
    low, high = ("infinity" if math.isinf(ratio) else f"{ratio:.3g}" for ratio in ratios)
    finding = "The two arms are far from proportional odds"
    detail = (
        f"The odds ratios at the cuts of the scale run from {low} to {high}. The design uses "
        f"{plan.odds_ratio:.3g}, that of the best-fitting model."
    )
    brief = "the arms are far from proportional odds"
    if plan.calibration:
        return Note(f"{finding}, and were simulated as stated.", brief=brief, detail=detail)
    return Note(
        f"{finding}, so the power may be off by several points.",
        Advice("Check it with `rankss.simulate`, which draws from the arms as stated."),
        brief=brief,
        detail=detail,
        doubts=True,
    )


def close_call(plan: Plan) -> Note | None:
    """A calibrated size that chance may have chosen."""
    record, target = plan.calibration, plan.target_power
    if record is None or target is None or plan.power - target >= 2 * record.power_se:
        return None
    return Note(
        "The simulated power is within two Monte Carlo errors of the target, so another seed may "
        "give a larger size.",
        Advice("Raise `n_sim` to narrow this."),
        brief="another seed may give a larger size",
        limits=False,  # the statement gives the power with its Monte Carlo error
    )


def simulated_level(plan: Plan) -> Note | None:
    """A calibrated design whose test rejects too often."""
    if plan.calibration is None or not (level := plan.calibration._level(plan._nominal)).inflated:
        return None
    return Note(
        f"The test has {words.type_i_error(plan, level)}, and some of its power comes from that.",
        Advice(
            "Randomizing more should bring it down. Check a larger size with `rankss.simulate`."
        ),
        brief=f"the {level.name} is {percent(level.rate)}",
    )


def _screen(plan: Plan) -> Iterator[str]:
    """For Whitehead's formula, the gist of `optimism`, `unreliable` and `binary`, without a fit."""
    if plan.method != "whitehead":
        yield from (note.brief for note in (optimism(plan), unreliable(plan)) if note)
        return
    if not doubts.analysable(plan):
        yield _TOO_FEW
        return
    if level := doubts.inflated_level(plan):
        yield _level(level)
    doubtful = doubts.strained(plan) or scarcity(plan)
    if doubtful and may_not_overlap(plan):
        yield APART
        return
    if plan.k > 1 or plan._test == "marginal":
        valid = doubts.power_with_t(plan)
        if level or plan.power - valid >= doubts.OPTIMISM / 2:
            yield Message("t_power", "a small-sample test has about {p:.0%} power", p=valid)
    if doubtful:
        yield "the formula may be off, as the effect is large for this outcome or the trial small"


RULES = (
    optimism,
    unreliable,
    too_many_lost,
    overfitted,
    rank_sum_limit,
    few_ranks,
    binary,
    not_proportional,
    close_call,
    simulated_failures,
    simulated_level,
)
SCREENS: Screens = {optimism: _screen, unreliable: None, binary: None}


def _use_refined(plan: Plan) -> Setting | Offer:
    """With clusters, that method is not for the z test."""
    method, test = Setting("method", "refined"), Setting("test", refined.METHOD.test)
    if plan.planned_test in (None, *refined.METHOD.covers(plan._trial)):
        return method
    words = Message("with", "{method} with {test}", method=method, test=test)
    return Offer(words, {**method.changes, **test.changes})


def _level(level: Level) -> Message:
    return Message("level", "the z test's {name} is about {p:.1%}", name=level.name, p=level.rate)


def _inflated(plan: Plan, level: Level) -> Message:
    units, error = words.units(plan._trial, plan.m), words.type_i_error(plan, level, about=True)
    return worded("{units}, the z test has {error}", units=units, error=error)


def _alone(plan: Plan) -> bool:
    return min(plan._counts) < 2 and not doubts.analysable(plan)


def _power_name(plan: Plan) -> str:
    return "expected power" if plan.assurance else "power"


def _promised(plan: Plan) -> float:
    return plan.assurance.expected_power if plan.assurance else plan.power


def _overstated(plan: Plan, valid: float) -> bool:
    """Where the refined method's two approximations disagree, both must find it so."""
    if (excess := _promised(plan) - valid) < doubts.OPTIMISM:
        return False
    gap = disagreement(plan)
    return gap <= doubts.DISAGREEMENT or excess - gap >= doubts.OPTIMISM


def _valid(plan: Plan) -> float | None:
    try:
        return doubts.criterion(plan, refined.METHOD) if doubts.analysable(plan) else None
    except ValueError:
        return None


def _by_the_refined_method(plan: Plan, note: Note) -> Note:
    """With the one size that mends both the formula and any neglect of the rank ICC's error."""
    target = plan.target_power or min(_promised(plan), 0.999)
    goal = f"{stated(target) if plan.target_power else percent(target)} {_power_name(plan)}"
    rule: Method | Expectation = refined.METHOD
    by, then = "the refined method", " from the start, and assure again" if plan.assurance else ""
    if plan.review:
        then = " from the start, and review again"
    advice = Advice("Use {method}{then}.", method=_use_refined(plan), then=then)
    if doubts.unassured(plan) and plan.target_power and plan.solved_for != "effect":
        known = plan.assurance.delta if plan.assurance else None
        rule = Expectation(refined.METHOD, plan.gamma_source, known)
        goal = f"{stated(target)} expected power"
        by += " and allowing for the uncertain correlation"
        advice = Advice(
            "Use {method}.", "Then `rankss.assure` gives that design.", method=_use_refined(plan)
        )
    note = note._replace(advice=advice, on_the_formula=True, resizes=True)
    if (solution := doubts.needed(plan, rule, target)) is None:
        return note

    try:
        better = resized(replace(plan, method="refined", assurance=None), solution)
    except ValueError:  # the bounds of its looks cross at that size
        return note
    if beyond_the_formulas(better):
        return note._replace(advice=CHECK)
    remedy = worded(
        "By {by}, {goal} would take {size}.", by=by, goal=goal, size=size(plan, solution)
    )
    if plan.target_power and better.n <= plan.n:
        remedy = worded("That still reaches the target.")
    elif plan.solved_for == "k" and solution.m != plan._counts:
        remedy = worded(
            "No {cluster} size restores {goal}. By {by}, {clusters} of this size would take "
            "{size}.",
            goal=goal,
            by=by,
            size=size(plan, solution),
        )
    short = note.disowns and better.n > plan.n and plan.solved_for not in ("power", "effect")
    detail = joined(filter(None, [note.detail, remedy]), " ")
    return note._replace(detail=detail, instead=Instead(better, by) if short else None)
