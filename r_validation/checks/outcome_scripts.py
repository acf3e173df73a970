"""Run the scripts of designs with non-adherence, and with outcomes that are built of parts."""

from collections.abc import Iterator

from scipy import stats

import rankss
from rankss import Binary, Continuous, Covariates, Design, Hierarchy, Ordinal, Periods, effects

from . import added_scripts
from .added_scripts import CLUSTERS, METHODS, SCORE, four_questions

EVENTS = {"death": (0.2, 0.12), "readmission": (0.2, 0.22)}
DAYS = Ordinal.from_quantiles({0.5: 18, 0.75: 23}, levels=range(-1, 29), heaps={-1: 0.25})


def composite() -> Iterator[Design]:
    """Hierarchies with each kind of last tier, and outcomes from quantiles and from ties."""
    stay = effects.medians(control=9, experiment=12, quartiles=(5, 17))
    measured = Hierarchy(EVENTS, rest=Continuous(floor=0.3, ceiling=0.1), odds_ratio=2)
    for outcome in (
        measured,
        Hierarchy(EVENTS, effect=stay),
        Hierarchy(EVENTS, rest=SCORE.reversed(), effect=effects.mean_difference(-1)),
        Hierarchy({"death": (0.1, 0.08)}, rest=Binary(p0=0.3, p1=0.2).reversed()),
    ):
        yield rankss.sample_size(outcome=outcome, A=2)
        yield rankss.sample_size(outcome=outcome, **CLUSTERS, method="refined")
    yield rankss.sample_size(outcome=measured, margin=effects.win_ratio(0.9))
    yield rankss.sample_size(outcome=DAYS, effect=effects.mean_difference(2))
    yield rankss.sample_size(outcome=Ordinal.with_ties(0.3), effect=effects.win_ratio(1.5))


def diluted() -> Iterator[Design]:
    """In each question, and with each other part of a trial."""
    adjusted = {"covariates": Covariates(r2=0.3, conditional=True), "test": "conditional"}
    for method in METHODS:
        inputs = {"nonadherence": (0.05, 0.15), "method": method}
        yield from four_questions(1, 210, outcome=Continuous(floor=0.2), A=2, **inputs)
        yield from four_questions(12, 40, outcome=SCORE, gamma=0.05, **inputs)
        yield rankss.sample_size(outcome=Binary(p0=0.3, p1=0.5), **inputs)
        for test in (None, "wins"):
            yield rankss.sample_size(outcome=Hierarchy(EVENTS, odds_ratio=2), test=test, **inputs)
        inputs |= {"odds_ratio": 2, "outcome": SCORE}
        yield rankss.sample_size(**adjusted, **inputs)
        yield rankss.sample_size(periods=Periods.baseline(cac=0.8), **CLUSTERS, **inputs)
        yield rankss.sample_size(looks=rankss.Looks(2), **inputs)
        yield rankss.assure(rankss.sample_size(**inputs), delta=stats.norm(0.7, 0.15))
        several = rankss.Arms(2, goal="all", others=1.8)
        yield rankss.sample_size(**inputs | {"nonadherence": (0, 0.2)}, arms=several)
    yield rankss.sample_size(odds_ratio=2, nonadherence=(0, 0.2), method="rosner_glynn")


SECTION, ORDER = added_scripts.SECTION, added_scripts.ORDER + 1
CHECKS = [
    added_scripts.script_check(designs, what, equation)
    for designs, what, equation in [
        (composite, "a hierarchy, or an outcome from a summary", "The δ that fits two arms best"),
        (diluted, "a trial with non-adherence", "π₀ + a(π₁ - π₀), and π₁ + b(π₀ - π₁)"),
    ]
]
