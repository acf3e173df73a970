"""Phrases that the summary, the notes and the protocol share."""

import math
from fractions import Fraction

from .._display.result import percent, plural, stated
from .._sizing.level import Level
from .._sizing.parts.layout import Counts
from .._sizing.plan import Plan
from .._sizing.trial import Trial
from .._sizing.uncertainty import Uncertainty
from .rounding import figure, given, listed, money, ratio
from .terms import PLAIN, Terms


def kind(plan: Plan) -> str:
    """How participants are randomized."""
    return "cluster randomized" if plan.k > 1 else "individually randomized"


def units(trial: Trial, count: int, terms: Terms = PLAIN) -> str:
    """So many of what is randomized."""
    if not trial.structure.clustered:
        return plural(count, "participant")
    return "1 cluster" if count == 1 else f"{count:,} {terms.clusters}"


def each_period(trial: Trial, m: Counts) -> str:
    """What qualifies a count of participants, if every period enrols that many afresh."""
    afresh = not trial.structure.clustered and trial.structure.participants(m) != m
    return " in each period" if afresh else ""


def size(trial: Trial, m: Counts, terms: Terms = PLAIN) -> str:
    """The size of each arm or sequence, in the unit of randomization."""
    structure = trial.structure
    when = each_period(trial, m)
    if min(m) == max(m):
        return f"{units(trial, m[0], terms)} per {structure.layout.group}{when}"
    if structure.layout.group == "sequence":
        counts = [*(f"{count:,}" for count in m[:-1]), units(trial, m[-1], terms)]
        return f"{listed(counts)} in the {len(m)} sequences{when}"
    m0, m1 = m
    return f"{units(trial, m0, terms)} in the {terms.control} and {m1:,} in the {terms.experiment}"


def allocation(A: float, terms: Terms) -> str:
    """The ratio with its larger part first, in whole numbers if small ones will do."""
    if A == 1:
        return "1:1"
    larger = max(A, 1 / A)
    whole = Fraction(larger).limit_denominator(10)
    parts = f"{ratio(larger)}:1"
    if whole > 1 and math.isclose(whole, larger, rel_tol=1e-3):
        parts = f"{whole.numerator}:{whole.denominator}"
    return f"{parts} in favour of the {terms.control if A > 1 else terms.experiment}"


def level(plan: Plan) -> str:
    """The significance level. A test against a margin has one side, however alpha was given."""
    if plan.sides == 2 and not plan._trial.null:
        return f"two-sided {stated(plan.alpha)} level"
    return f"one-sided {stated(plan._trial.decision.level)} level"


def type_i_error(plan: Plan, found: Level, about: bool = False) -> str:
    """A type I error, and what it is to be compared with."""
    rate = f"about {percent(found.rate)}" if about else percent(found.rate)
    text = f"a {found.name} of {rate}, against a nominal {stated(found.nominal)}"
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
    return f"{gamma0} in the {terms.control} and {gamma1} in the {terms.experiment}"


def clusters(plan: Plan) -> str:
    """The clusters' sizes."""
    if plan.cv == 0 and plan.k % 1 == 0:
        return f"{plural(int(plan.k), 'participant')} each"
    text = f"{given(plan.k)} participants on average"
    return f"{text} (coefficient of variation {given(plan.cv)})" if plan.cv else text


def source(known: Uncertainty) -> str:
    """Where an estimate or a distribution came from, with its interval."""
    level, (low, high) = stated(known.confidence_level), (figure(x, 2) for x in known.ci)
    if known.m is None or known.n is None:
        return f"the distribution {known.source}, which has {level} between {low} and {high}"
    study = f"{known.m:,} clusters and {known.n:,} outcomes ({level} CI {low} to {high})"
    if known.source == "reported":
        return f"the value reported by a study of {study}"
    return f"the bias-corrected estimate from pilot data on {study}"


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


def cost(plan: Plan, terms: Terms = PLAIN) -> str:
    """The total, and the prices behind it."""
    assert plan.prices
    assert plan.cost is not None
    prices = {"cluster": plan.prices.per_cluster, "participant": plan.prices.per_participant}
    parts = [
        f"{money(price[0])} per {unit} in the {terms.control} ({money(price[1])} in the "
        f"{terms.experiment})"
        if isinstance(price, tuple)
        else f"{money(price)} per {unit}"
        for unit, price in prices.items()
        if price
    ]
    repeated = plan.n != plan.n_measurements and plan.prices.per_participant
    covers = " (for all of their measurements)" if repeated else ""
    return f"{money(plan.cost)}, at {listed(parts)}{covers}"


def best_for_the_budget(plan: Plan) -> str:
    """What `afford` claims for its design."""
    assert plan.prices
    assert plan.prices.budget
    power = "expected power" if plan.assurance else "power"
    limit = (
        (f" with clusters of at most {plan.prices.max_k:,}")
        if plan.prices.max_k and plan.k > 1
        else ""
    )
    return f"the most {power} that a budget of {money(plan.prices.budget)} allows{limit}"


def analysis(test: str, clustered: bool) -> str:
    """One of `simulate`'s tests."""
    if test == "wilcoxon":
        if clustered:
            return "the clustered Wilcoxon rank-sum test of Rosner, Glynn and Lee"
        return "the Wilcoxon rank-sum test"
    variance = "small-sample cluster" if clustered else "small-sample robust"
    if test == "marginal":
        return (
            "a marginal proportional odds model, adjusted by least squares, with Bell and "
            f"McCaffrey's {variance} variance and t test"
        )
    if test == "conditional":
        inference = f"a {variance} variance and t test" if clustered else "a Wald test"
        return f"a proportional odds model that holds the covariates, with {inference}"
    model = "cumulative probit" if test == "po_probit" else "proportional odds"
    if not clustered:
        return f"an unadjusted {model} model, with a Wald test"
    if test == "po_small_sample":
        return (
            f"an unadjusted {model} model, with Bell and McCaffrey's small-sample cluster "
            "variance and t test"
        )
    return f"an unadjusted {model} model, with a cluster sandwich variance and a z test"
