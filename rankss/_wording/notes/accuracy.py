"""Notes on how well the method describes this trial."""

import math
from collections.abc import Iterator

from ..._display.result import percent, stated
from ..._messages import Advice, Message, Offer, Setting
from ..._sizing import doubts
from ..._sizing.level import Level
from ..._sizing.methods import refined
from ..._sizing.plan import Plan
from .. import words
from .note import CHECK, Note, Screens, size

_REFINED = "The package's refined method"
_TOO_FEW = "too few clusters or participants for a valid test"


def optimism(plan: Plan) -> Note | None:
    """The power under a test that holds its level, and the level of the test that does not."""
    if plan.calibration or plan.method == "refined":
        return None
    if _alone(plan):
        unit = "cluster" if plan.k > 1 else "participant"
        return Note(
            f"No test can analyse a trial that rests on one {unit} in an arm or sequence, so the "
            f"formula's power cannot be had.{_remedy(plan)}",
            brief=_TOO_FEW,
        )
    if plan.method != "whitehead":
        return None
    try:
        valid = doubts.criterion(plan, refined.METHOD) if doubts.analysable(plan) else None
    except ValueError:
        valid = None
    if valid is None:
        return Note(
            f"The formula cannot be trusted for a design so small or extreme.{_remedy(plan)}",
            CHECK,
            brief=_TOO_FEW,
        )

    name, promised, level = _power_name(plan), _promised(plan), doubts.inflated_level(plan)
    cause = f"{_REFINED}, which allows for the variance at this effect, gives"
    if level:
        cause = (
            f"With {plan.m:,} clusters, the z test that the formula assumes has "
            f"{words.type_i_error(plan, level, about=True)}. Bell and McCaffrey's "
            f"small-sample t test holds its level. {_REFINED}, which is for that test, gives"
        )
    elif plan.k > 1 or plan._test == "marginal":
        cause = (
            f"{_REFINED}, which allows for the test's degrees of freedom and for the variance at "
            "this effect, gives"
        )
    again = " from the start, and assure again" if plan.assurance else ""
    if promised - valid >= doubts.OPTIMISM:
        enough = plan.target_power and valid >= plan.target_power
        remedy = " That still reaches the target." if enough else _remedy(plan)
        return Note(
            f"The formula's {percent(promised)} {name} is optimistic. {cause} "
            f"{percent(valid)}.{remedy}",
            Advice("Use {method}{again}.", method=_use_refined(plan), again=again),
            brief=f"the refined method gives {percent(valid)} {name}",
        )
    if level:
        return Note(
            f"{cause} {percent(valid)} {name}.",
            Advice("To plan for it, use {method}{again}.", method=_use_refined(plan), again=again),
            brief=_level(level),
        )
    return None


def unreliable(plan: Plan) -> Note | None:
    """Where the refined power can miss by more than about 2 points."""
    if plan.method not in ("whitehead", "refined") or not doubts.analysable(plan):
        return None
    if not (cause := _scarcity(plan) or _large_effect(plan)):
        return None
    subject = "The refined method" if plan.method == "refined" else "Any formula"
    return Note(
        f"{subject} may miss the true power by several points here, because {cause}.",
        CHECK,
        brief=Message(
            "unreliable", "the power may be off by several points, because {cause}", cause=cause
        ),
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
    )


def rank_sum_limit(plan: Plan) -> Note | None:
    """Rosner and Glynn's formula with few clusters."""
    if plan.method != "rosner_glynn" or plan.k == 1 or not 2 <= min(plan._counts) < 15:
        return None
    return Note(
        "The clustered Wilcoxon test is a large-sample one. With under 15 clusters in an arm it "
        "has less power than this formula says, and with 2 per arm it may have none.",
        Advice("Check it with `rankss.simulate`."),
        brief="too few clusters for the Wilcoxon test to have this power",
    )


def binary(plan: Plan) -> Note | None:
    """Whitehead's formula against the usual one, for two categories."""
    pooled = doubts.pooled(plan) if plan.method == "whitehead" else None
    if pooled is None or abs(pooled.excess) < 0.05:
        return None
    p0, p1 = pooled.risks
    return Note(
        f"For these risks ({p0:.3g} and {p1:.3g}), Whitehead's formula gives "
        f"{abs(pooled.excess):.0%} {'more' if pooled.excess > 0 else 'fewer'} participants than "
        f"the pooled formula for two proportions, which needs {math.ceil(pooled.n):,}.",
        Advice("Use {method}.", method=_use_refined(plan)),
        brief="the usual formula for two proportions gives another size",
    )


def not_proportional(plan: Plan) -> Note | None:
    """Two stated arms that no one odds ratio describes."""
    if (ratios := doubts.unequal_odds(plan)) is None:
        return None
    low, high = ("infinity" if math.isinf(ratio) else f"{ratio:.3g}" for ratio in ratios)
    finding = (
        f"The two arms are far from proportional odds: the cuts' own odds ratios run from {low} "
        f"to {high}. The design uses {plan.odds_ratio:.3g}, that of the best-fitting model"
    )
    brief = "the arms are far from proportional odds"
    if plan.calibration:
        return Note(f"{finding}, and was simulated from the arms as stated.", brief=brief)
    return Note(
        f"{finding}, and its power may be off by several points.",
        Advice("Check it with `rankss.simulate`, which draws from the arms as stated."),
        brief=brief,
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
    )


def simulated_level(plan: Plan) -> Note | None:
    """A calibrated design whose test rejects too often."""
    if plan.calibration is None or not (level := plan.calibration._level(plan.alpha)).inflated:
        return None
    return Note(
        f"The test has {words.type_i_error(plan, level)}, and some of its power comes from that.",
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
    if plan.k > 1 or plan._test == "marginal":
        valid = doubts.power_with_t(plan)
        if level or plan.power - valid >= doubts.OPTIMISM / 2:
            yield Message("t_power", "a small-sample test has about {p:.0%} power", p=valid)
    if doubts.strained(plan) or _scarcity(plan):
        yield "the formula may be off, as the effect is large for this outcome or the trial small"


RULES = (
    optimism,
    unreliable,
    overfitted,
    rank_sum_limit,
    binary,
    not_proportional,
    close_call,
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


def _alone(plan: Plan) -> bool:
    return min(plan._counts) < 2 and not doubts.analysable(plan)


def _scarcity(plan: Plan) -> str | None:
    if (informative := doubts.informative(plan)) < doubts.INFORMATIVE:
        return Message(
            "few_outcomes",
            "one arm has the equivalent of only {count} independent outcomes outside its commonest "
            "value",
            count=math.floor(informative),
        )
    if (df := doubts.freedom(plan)) < doubts.FREEDOM:
        return Message("little_freedom", "the test has only {df:.1f} degrees of freedom", df=df)
    if doubts.coarsely_ranked(plan):
        return "few outcomes are ranked in each period, for a comparison this fine"
    if doubts.crowded(plan):
        return "there are few clusters for each cluster-level covariate"
    return None


def _large_effect(plan: Plan) -> str | None:
    try:
        gap = doubts.disagreement(plan)
    except ValueError:
        return "the effect is extreme for this outcome"
    if gap <= doubts.DISAGREEMENT:
        return None
    return Message(
        "large_effect",
        "the effect is large for this outcome (two approximations to the power differ by {gap:.1f} "
        "points)",
        gap=100 * gap,
    )


def _power_name(plan: Plan) -> str:
    return "expected power" if plan.assurance else "power"


def _promised(plan: Plan) -> float:
    return plan.assurance.expected_power if plan.assurance else plan.power


def _remedy(plan: Plan) -> str:
    """The refined method's size for the power that was wanted."""
    target = plan.target_power or min(_promised(plan), 0.999)
    if (solution := doubts.needed(plan, refined.METHOD, target)) is None:
        return ""
    goal = f"{stated(target) if plan.target_power else percent(target)} {_power_name(plan)}"
    if plan.solved_for == "k" and solution.m != plan._counts:
        return (
            f" No cluster size restores {goal}; with clusters of this size it would take "
            f"{size(plan, solution)}."
        )
    return f" To have {goal} by that method, the trial would take {size(plan, solution)}."
