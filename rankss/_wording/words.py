"""Phrases that the summary, the notes and the documents share."""

import math
from fractions import Fraction
from typing import Any

from .._display.result import percent, stated
from .._messages import Message, Word
from .._sizing.arms import Goal
from .._sizing.level import Level
from .._sizing.parts.layout import Counts
from .._sizing.plan import Plan
from .._sizing.trial import Trial
from .._sizing.uncertainty import Uncertainty
from .rounding import figure, given, listed, money, ratio, spelled
from .terms import PLAIN, Terms

_NOUNS = (
    "cluster",
    "clusters",
    "participant",
    "participants",
    "control arm",
    "experimental arm",
    "rank ICC",
)


def worded(template: str, /, **values: Any) -> Message:
    """A sentence in which a noun in braces, such as {clusters}, may become the user's own."""
    values = {noun: Word(noun) for noun in _NOUNS} | values
    return Message("worded", template, **values)


def kind(plan: Plan) -> str:
    """How participants are randomized."""
    return "cluster randomized" if plan.k > 1 else "individually randomized"


def units(trial: Trial, count: int) -> Message:
    """So many of what is randomized. `Terms` says it with the user's noun."""
    noun = "cluster" if trial.structure.clustered else "participant"
    return worded("{count:,} {noun}", count=count, noun=Word(noun + "s" * (count != 1)))


def each_period(trial: Trial, m: Counts) -> str:
    """What qualifies a count of participants, if every period enrols that many afresh."""
    afresh = not trial.structure.clustered and trial.structure.participants(m) != m
    return " in each period" if afresh else ""


def size(trial: Trial, m: Counts) -> Message:
    """The size of each arm or sequence, in the unit of randomization."""
    group, when = trial.structure.layout.group, each_period(trial, m)
    if min(m) == max(m):
        each = units(trial, m[0])
        return worded("{each} per {group}{when}", each=each, group=group, when=when)
    if len(m) > 2 and group == "arm":
        others = listed(f"{count:,}" for count in m[1:])
        rest = f"{m[1]:,} in each other" if len(set(m[1:])) == 1 else f"{others} in the others"
        return worded("{m0} in the {control arm} and {rest}", m0=units(trial, m[0]), rest=rest)
    if group == "sequence":
        return worded(
            "{most} and {last} in the {count} sequences{when}",
            most=", ".join(f"{count:,}" for count in m[:-1]),
            last=units(trial, m[-1]),
            count=len(m),
            when=when,
        )
    return worded(
        "{m0} in the {control arm} and {m1:,} in the {experimental arm}",
        m0=units(trial, m[0]),
        m1=m[1],
    )


def allocation(A: float, terms: Terms) -> str:
    """The ratio with its larger part first, in whole numbers if small ones will do."""
    if A == 1:
        return "1:1"
    larger = max(A, 1 / A)
    whole = Fraction(larger).limit_denominator(10)
    parts = f"{ratio(larger)}:1"
    if whole > 1 and math.isclose(whole, larger, rel_tol=1e-3):
        parts = f"{whole.numerator}:{whole.denominator}"
    return f"{parts} in favour of {terms.treatment(A < 1)}"


def level(plan: Plan) -> str:
    """The significance level. A test against a margin has one side, however alpha was given."""
    alpha = plan.alpha if plan._uncorrected else plan._nominal
    name = "familywise level" if plan._trial.decision.arms and not plan._uncorrected else "level"
    if plan.sides == 2 and not plan._trial.null:
        return f"two-sided {stated(alpha)} {name}"
    return f"one-sided {stated(alpha / plan.sides)} {name}"


def succeeding(plan: Plan, goal: Goal) -> str:
    """The comparisons of several arms that a power is for."""
    assert plan.arms
    if goal == "each":
        alike = plan.arms.others is None and len(set(plan._counts[1:])) == 1
        return "each comparison" if alike else "the first comparison"
    if goal == "any":
        return "at least one comparison"
    count = plan.arms.count
    return f"{'both' if count == 2 else f'all {spelled(count)}'} comparisons together"


def power_for(plan: Plan) -> str:
    """What follows "power", where a trial has several arms."""
    trial = plan._trial
    return f" for {succeeding(plan, trial.goal)}" if trial.decision.arms else ""


def type_i_error(plan: Plan, found: Level, about: bool = False) -> str:
    """A type I error, and what it is to be compared with."""
    rate = f"about {percent(found.rate)}" if about else percent(found.rate)
    name = "familywise " * bool(plan._trial.decision.arms) + found.name
    text = f"a {name} of {rate}, against a nominal {stated(found.nominal)}"
    # Release 0.1.0 stored only the sum of a margin's two tails.
    return f"{text}, counting both tails" if plan._trial.one_tail and not found.one_tail else text


def aim(plan: Plan) -> str:
    """Superiority, non-inferiority, or superiority by a margin."""
    trial = plan._trial
    if trial.null == 0:
        return "superiority"
    return "superiority by a margin" if trial.null * trial.side > 0 else "non-inferiority"


def rank_icc(plan: Plan, terms: Terms = PLAIN) -> str:
    """The rank ICC's value or values."""
    gamma0, gamma1 = map(given, plan._trial.structure.gamma)
    if gamma0 == gamma1:
        return gamma0
    return f"{gamma0} {terms.under(0)} and {gamma1} {terms.under(1)}"


def clusters(plan: Plan, terms: Terms) -> str:
    """The clusters' sizes."""
    people = f"{given(plan.k)} {terms.participant.of(plan.k)}"
    if plan.cv == 0 and plan.k % 1 == 0:
        return f"{people} each"
    variation = f" (coefficient of variation {given(plan.cv)})" if plan.cv else ""
    return f"{people} on average{variation}"


def interval(known: Uncertainty) -> str:
    """The ends of its central interval."""
    low, high = (figure(x, 2) for x in known.ci)
    return f"{low} to {high}"


def source(known: Uncertainty) -> str:
    """Where an estimate or a distribution came from, with its interval."""
    ends = f"{stated(known.confidence_level)} interval of {interval(known)}"
    if known.m is None or known.n is None:
        return f"the distribution {known.source}, with a {ends}"
    study = f"{known.m:,} clusters and {known.n:,} outcomes"
    if known.source == "reported":
        return f"the value reported by a study of {study}, whose size implies a {ends}"
    return f"the bias-corrected estimate from {data_behind(known)} on {study}, with a {ends}"


def data_behind(known: Uncertainty) -> str:
    """What an estimate of our own was made from."""
    return "blinded data" if known.source == "review" else "pilot data"


def uncertain(plan: Plan) -> str:
    """What an assured design's expected power is averaged over."""
    assert plan.assurance
    gamma, delta, parts = plan.assurance.gamma, plan.assurance.delta, []
    if gamma:
        origin = "" if gamma == plan.gamma_source else f", as given by {source(gamma)}"
        parts.append(f"the rank ICC{origin}")
    if delta:
        parts.append(f"the log odds ratio, as given by {source(delta)}")
    return f"the uncertainty in {', and in '.join(parts)}"


def prices(plan: Plan, terms: Terms = PLAIN) -> str:
    """Those behind a design's cost."""
    assert plan.prices
    units = terms.cluster.one, terms.participant.one
    parts = [
        f"{money(price[0])} per {unit} {terms.under(0)} ({money(price[1])} {terms.under(1)})"
        if isinstance(price, tuple)
        else f"{money(price)} per {unit}"
        for unit, price in zip(
            units, (plan.prices.per_cluster, plan.prices.per_participant), strict=True
        )
        if price
    ]
    repeated = plan.n != plan.n_measurements and plan.prices.per_participant
    return listed(parts) + (" (for all of their measurements)" if repeated else "")
