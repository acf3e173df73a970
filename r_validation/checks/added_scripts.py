"""Run the scripts of designs with stated effects, uncertainty, costs, covariates and periods."""

import functools
from collections.abc import Callable, Iterator

import numpy as np
from scipy import stats

import rankss
from rankss import Binary, Continuous, Covariates, Design, Ordinal, Periods, effects
from tests.sweep import cases as sweep

from .. import r
from ..check import Case, Check

SWEPT = 100
METHODS = ("whitehead", "refined")
SCORE = Ordinal(pi0=[0.1, 0.2, 0.3, 0.25, 0.15], levels=[0, 1, 2, 5, 10])
DAYS = np.round(stats.lognorm(0.7, scale=12).ppf((np.arange(300) + 0.5) / 300))
CLUSTERS = {"k": 15, "gamma": 0.06}


def stated_effects() -> Iterator[Design]:
    """Every kind, as the effect and as the margin."""
    pooled = Ordinal.from_data(pooled=DAYS)
    for outcome, effect in [
        (Continuous(), effects.shares(control=0.31, experiment=0.48)),
        (Continuous(), effects.medians(control=12, experiment=9, quartiles=(7, 20))),
        (Continuous(floor=0.1), effects.medians(control=0, experiment=2, quartiles=(-3, 5))),
        (
            Continuous(),
            effects.medians(control=21, experiment=18, quartiles=(4.8, 25), limits=(0, 28)),
        ),
        (
            Continuous(),
            effects.medians(control=9, experiment=6.76, quartiles=(7, 28), limits=(None, 28)),
        ),
        (Continuous(floor=0.3), effects.cohen_d(-0.4)),
        (Continuous(floor=0.3, ceiling=0.1), effects.win_ratio(1.5)),
        (Binary(p0=0.4), effects.risk_ratio(0.75)),
        (SCORE, effects.risk_difference(0.1, at_least=5)),
        (SCORE, effects.win_odds(0.7)),
        (SCORE.reversed(), effects.mean_difference(-1)),
        (pooled, effects.medians(experiment=9)),
        (pooled.reversed(), effects.medians(experiment=9.5)),
        (pooled, effects.net_benefit(0.2)),
    ]:
        yield rankss.sample_size(outcome=outcome, effect=effect)
        yield rankss.sample_size(outcome=outcome, margin=effect, delta=0.05)
        if getattr(outcome, "pi_bar", None) is None:  # else there is no fixed control arm
            yield rankss.detectable_effect(outcome=outcome, margin=effect, n=400)
    yield rankss.sample_size(outcome=Binary(p0=0.8, p1=0.8), margin=effects.risk_difference(-0.1))


def extremes() -> Iterator[Design]:
    """Vanishing categories, and millions of participants."""
    for pi0 in ([0.7, 0.2, 0.1, 1 - 0.7 - 0.2 - 0.1], stats.poisson(3).pmf(range(60))):
        yield rankss.sample_size(odds_ratio=2, outcome=Ordinal(pi0=pi0), method="refined")
        yield rankss.sample_size(
            delta=-1, outcome=Ordinal(pi_bar=pi0), **CLUSTERS, method="refined"
        )
    yield rankss.sample_size(delta=1, outcome=Ordinal(pi0=[1, 2], levels=["a", "\u91cd" * 1000]))
    for clusters in ({}, CLUSTERS, {"sizes": [30, 4, 10], "gamma": 0.05}):
        yield rankss.power(delta=0.003, m=10**7 // 3, outcome=SCORE, **clusters, method="refined")


def four_questions(k: int, m: int, **inputs: object) -> Iterator[Design]:
    """One trial, asked each way."""
    yield rankss.sample_size(delta=0.7, k=k, **inputs)
    yield rankss.power(odds_ratio=0.5, k=k, m=m + 1, **inputs)
    yield rankss.detectable_effect(k=k, m=m, **inputs)
    if k > 1:
        yield rankss.cluster_size(delta=0.7, m=m, **inputs)


def with_covariates() -> Iterator[Design]:
    """At one level and at two, with marginal and conditional odds ratios."""
    both = Covariates(r2=0.3, count=3, cluster_r2=0.4, cluster_count=2)
    conditional = Covariates(r2=0.25, count=2, conditional=True)
    unequal = {"cv": 0.5, "gamma": (0.02, 0.06), "attrition": 0.1, "A": 2}
    for method in METHODS:
        yield from four_questions(1, 200, covariates=Covariates(r2=0.3, count=4), method=method)
        yield from four_questions(12, 30, covariates=both, outcome=SCORE, **unequal, method=method)
        for outcome in (SCORE, Continuous(floor=0.2)):
            inputs = {"covariates": conditional, "outcome": outcome, "method": method}
            yield rankss.power(odds_ratio=1.6, margin=0.9, n=300, **inputs)


def with_planned_tests() -> Iterator[Design]:
    """The conditional and Wilcoxon tests, which have their own variances without clusters."""
    adjusted = {"covariates": Covariates(r2=0.25, count=2), "test": "conditional"}
    published = adjusted | {"covariates": Covariates(r2=0.25, count=2, conditional=True)}
    for method in METHODS:
        inputs = {"outcome": SCORE, "A": 2, "attrition": 0.1, "method": method}
        yield from four_questions(1, 210, **adjusted, **inputs)
        yield from four_questions(1, 210, test="wilcoxon", **inputs)
        yield rankss.sample_size(odds_ratio=1.5, **published, **inputs)
        yield rankss.sample_size(odds_ratio=1.5, **published, **inputs, **CLUSTERS)
        yield rankss.sample_size(outcome=Binary(p0=0.3, p1=0.1), **adjusted, method=method)
        yield rankss.power(
            delta=0.7, n=150, outcome=Continuous(floor=0.2), **adjusted, method=method
        )
        idle = adjusted | {"covariates": Covariates(r2=0)}
        yield rankss.power(delta=0.7, n=150, **idle, **inputs)


def with_wins() -> Iterator[Design]:
    """Win statistics, by Noether's formula and by the refined method."""
    events = {"death": (0.1, 0.13), "readmission": (0.2, 0.1)}
    hierarchy = rankss.Hierarchy(events, odds_ratio=2.5)
    for method in METHODS:
        inputs = {"test": "wins", "method": method, "A": 2, "attrition": 0.1}
        yield from four_questions(1, 210, **inputs)
        yield from four_questions(12, 30, outcome=SCORE, cv=0.5, gamma=(0.02, 0.06), **inputs)
        yield rankss.sample_size(outcome=hierarchy, **CLUSTERS, **inputs)
        yield rankss.sample_size(outcome=hierarchy, looks=rankss.Looks(2), **inputs)
        yield rankss.power(delta=0, n=90, **inputs)


def with_periods() -> Iterator[Design]:
    """The usual layouts, with cohorts, decay, unmeasured cells, unequal sizes and attrition."""
    wedge = Periods.stepped_wedge(3, transition=1, cac=0.8, iac=0.3, decay=True)
    crossover, staircase = Periods.crossover(cac=1, iac=0.5), [[0, 1, None], [None, 0, 1]]
    for method in METHODS:
        inputs = {"outcome": SCORE, "method": method}
        yield from four_questions(8, 24, periods=wedge, gamma=0.05, attrition=0.2, **inputs)
        yield from four_questions(1, 60, periods=crossover, margin=0.9, **inputs)
        listed = {"delta": 0.8, "sizes": [5, 20, 9], "gamma": 0.05, "m": 14}
        yield rankss.power(**listed, periods=Periods(staircase, cac=0.7), **inputs)
        yield rankss.power(**listed, periods=Periods.baseline(cac=0.7), method=method)
        both_arms = {"outcome": rankss.Binary(p0=0.3, p1=0.5), "method": method}
        yield rankss.sample_size(**both_arms, k=10, gamma=0.05, periods=wedge)


def assured() -> Iterator[Design]:
    """Over the rank ICC, the effect and both."""
    icc, delta = rankss.reported_icc(0.05, m=12, k=20), stats.norm(0.7, 0.25)
    for method in METHODS:
        inputs = {"delta": 0.7, "outcome": SCORE, "method": method}
        yield rankss.assure(rankss.sample_size(**inputs, k=20, gamma=icc))
        yield rankss.assure(rankss.cluster_size(**inputs, m=40, gamma=icc))
        yield rankss.assure(rankss.sample_size(**inputs), delta=delta)
        yield rankss.assure(rankss.power(**inputs, m=24, k=20, gamma=icc), delta=delta)
    rough = {
        name: stats.rv_histogram(([1, 0, 4], edges), density=False)
        for name, edges in {"gamma": [0, 0.02, 0.1, 0.15], "delta": [0, 0.05, 0.6, 0.8]}.items()
    }
    yield rankss.assure(rankss.power(delta=0.7, m=40, k=20, gamma=0.1), **rough)


def cheapest() -> Iterator[Design]:
    """With one cost and with a pair, with periods, and for expected power."""
    for method in METHODS:
        inputs = {"delta": 0.8, "outcome": SCORE, "method": method}
        design = rankss.sample_size(**inputs, **CLUSTERS, cv=0.3, A=2)
        yield rankss.cheapest(design, per_cluster=1000, per_participant=50)
        yield rankss.cheapest(design, per_cluster=(500, 2000), per_participant=50, max_k=12)
        yield rankss.afford(design, budget=40_000, per_cluster=(500, 2000), per_participant=50)
        yield rankss.cheapest(rankss.sample_size(**inputs), per_cluster=0, per_participant=(1, 4))
    baseline = rankss.sample_size(delta=0.8, **CLUSTERS, periods=Periods.baseline(cac=0.8))
    for design in (baseline, next(assured())):
        yield rankss.cheapest(design, per_cluster=1000, per_participant=50)


def swept() -> Iterator[Design]:
    """Random combinations of every feature, less those refused, and those that take R minutes."""
    for seed in range(SWEPT):
        try:
            design = sweep.case(seed)()
        except ValueError:
            continue
        if not (design.prices and design.assurance):
            yield design


def cases(designs: Callable[[], Iterator[Design]]) -> list[Case]:
    """Each design after a round trip through its dictionary."""
    return [{"design": Design.from_dict(design.to_dict())} for design in designs()]


def answers(design: Design) -> dict[str, float]:
    """What the script should find, by the R expression that holds it."""
    found = {"n0": design.n0, "n1": design.n1, "k": design.k, "power": design.power}
    found |= {"exp(delta)": design.odds_ratio, "margin": design.margin or 1}
    if design.assurance:
        found["expected_power"] = design.assurance.expected_power
    if design.assurance and design.assurance.chance:
        found["chance"] = design.assurance.chance
    return found | ({"cost": design.cost} if design.cost else {})


def script_check(
    designs: Callable[[], Iterator[Design]],
    what: str,
    equation: str,
    answers: Callable[[Design], dict[str, float]] = answers,
) -> Check:
    """That the scripts of these designs find their `answers`."""
    return Check(
        name=f"to_r-{designs.__name__}",
        requirement=f"The script of a stored and reopened design recomputes {what}",
        equation=equation,
        reference="The method, written again in base R",
        independent=False,
        cases=functools.partial(cases, designs),
        ours=lambda design: list(answers(design).values()),
        theirs=lambda design: r.run_script(design.to_r(), f"c({', '.join(answers(design))})"),
        tolerance=1e-8,
        reason="Both sides find roots numerically. At this tolerance, whole numbers must be equal.",
        frozen=0,
    )


SECTION, ORDER = "The scripts from Design.to_r()", 90
CHECKS = [
    script_check(designs, what, equation)
    for designs, what, equation in [
        (stated_effects, "an effect or margin in a clinician's terms", "The δ whose arms have it"),
        (extremes, "vanishing categories and vast trials", "The refined method"),
        (with_covariates, "a trial with covariates", "D = (1 - γ)(1 - r²) + γ(1 - cluster r²)k"),
        (with_planned_tests, "a trial that names its test", "Whitehead's stratified formula"),
        (with_wins, "a trial analysed by win statistics", "Noether's formula, and its refinement"),
        (with_periods, "a trial with periods", "Generalised least squares on cluster-period means"),
        (assured, "an assured size, its expected power and chance", "∬ power dP(γ) dP(δ)"),
        (cheapest, "the cheapest design and its cost", "Least cost over whole numbers"),
        (swept, "a random combination of features", "Those of the design's parts"),
    ]
]
