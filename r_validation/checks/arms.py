"""Several arms against mvtnorm and multcomp, and the scripts of designs with arms or losses."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import stats

import rankss
from rankss import Arms, Covariates, Design, Looks, Ordinal, Periods, bounds
from rankss._sizing import comparisons

from ..check import Case, Check, program, seeded
from . import added_scripts

SECTION, ORDER = "Several arms, and lost clusters", 82
SCORE = Ordinal(pi0=[0.3, 0.4, 0.3])
CLUSTERS = {"k": 12, "gamma": 0.05}


def plan(rng: np.random.Generator) -> Case:
    """Unequal arms, with as many looks as Miwa's algorithm can take in reasonable time."""
    arms, looks = [(2, 1), (3, 1), (5, 1), (2, 2), (3, 2), (2, 3)][rng.integers(6)]
    return {
        "n": rng.integers(100, 300, size=arms + 1).tolist(),
        "at": [[1.0], [0.6, 1.0], [0.45, 0.7, 1.0]][looks - 1],
        "level": float(rng.choice([0.025, 0.05])),
    }


def our_bounds(n: list[int], at: list[float], level: float) -> list[float]:
    """For efficacy."""
    looks = Looks(at) if len(at) > 1 else None
    design = rankss.power(delta=0.5, n=n, alpha=level, sides=1, arms=Arms(len(n) - 1), looks=looks)
    return list(comparisons.bounds(design._trial, design._counts).efficacy)


def trial(rng: np.random.Generator) -> Case:
    """An individual trial of three or four unequal arms, on a scale of five."""
    arm = np.repeat(*np.array([*enumerate(rng.integers(40, 120, size=rng.integers(3, 5)))]).T)
    y = np.digitize(rng.logistic(0.25 * arm), [-1.5, -0.3, 0.8, 2])
    return {"y": y.tolist(), "arm": arm.tolist(), "sides": int(rng.integers(1, 3)), "alpha": 0.05}


def our_analysis(y: list[int], arm: list[int], sides: int, alpha: float) -> list[float]:
    """The adjusted p-values, and the limits that belong to the test."""
    design = rankss.sample_size(delta=0.5, arms=Arms(max(arm)), sides=sides, alpha=alpha)
    data = rankss.read_data(pd.DataFrame({"y": y, "arm": arm}), y="y", arm="arm")
    each = rankss.analyse(design, data).comparisons
    return [c.pvalue for c in each] + [c.result.ci[end] for end in range(sides) for c in each]


def with_arms() -> Iterator[Design]:
    """Each correction, goal and question, with and without looks."""
    icc, futile = rankss.reported_icc(0.05, m=12, k=20), Looks(3, futility=bounds.pocock())
    for method in ("whitehead", "refined"):
        given = {"outcome": SCORE, "method": method}
        effect = {"delta": 0.7, **given}
        yield rankss.sample_size(**effect, arms=Arms(2), A=1.4, nonadherence=(0, 0.1))
        yield rankss.sample_size(**effect, arms=Arms(3, goal="all", others=2.5), **CLUSTERS)
        yield rankss.sample_size(**given, arms=Arms(2, correction="bonferroni"), margin=1.5)
        yield rankss.cluster_size(**effect, arms=Arms(2, goal="any"), m=60, gamma=(0.02, 0.1))
        yield rankss.power(
            **effect, arms=Arms(3, correction="none", goal="any"), n=(90, 50, 60, 70)
        )
        yield rankss.detectable_effect(**given, arms=Arms(2), n=300, covariates=Covariates(r2=0.3))
        yield rankss.detectable_effect(**given, arms=Arms(2, goal="all"), n=300, looks=Looks(2))
        yield rankss.sample_size(**effect, arms=Arms(2, goal="any", others=1.5), looks=futile)
        filling = Looks(2, accrual="participants")
        yield rankss.sample_size(**effect, arms=Arms(3, goal="all"), looks=filling, **CLUSTERS)
        yield rankss.assure(rankss.sample_size(**effect, arms=Arms(2), k=20, gamma=icc))
        looked = rankss.sample_size(**effect, arms=Arms(2), looks=Looks(2))
        yield rankss.assure(looked, delta=stats.norm(0.7, 0.2))
        clinics = rankss.sample_size(**effect, arms=Arms(3), **CLUSTERS)
        yield rankss.cheapest(clinics, per_cluster=(500, 1000), per_participant=50)


def with_lost_clusters() -> Iterator[Design]:
    """In parallel arms and over periods."""
    for method in ("whitehead", "refined"):
        given = {"delta": 0.8, "outcome": SCORE, "method": method, "cluster_attrition": 0.15}
        yield rankss.sample_size(**given, **CLUSTERS, cv=0.4, A=2, attrition=0.1)
        yield rankss.cluster_size(**given, m=30, gamma=0.05)
        yield rankss.power(**given, **CLUSTERS, m=(3, 5))
        yield rankss.power(**given, **CLUSTERS, m=3000)
        yield rankss.power(**given, **CLUSTERS, m=36, arms=Arms(2, goal="any"), looks=Looks(2))
        yield rankss.sample_size(**given, **CLUSTERS, cv=1, periods=Periods.crossover(cac=0.8))
        yield rankss.power(**given, **CLUSTERS, m=6, periods=Periods.stepped_wedge(6, cac=0.8))


def answers(design: Design) -> dict[str, float]:
    """What the script should find, by the R expression that holds it."""
    found = added_scripts.answers(design)
    if design.looks and design.arms:
        # The lattice leaves out paths with a chance under 1e-10.
        found["round(familywise, 8)"] = design.alpha / design.sides
    return found


CHECKS = [
    Check(
        name="mvtnorm-dunnett",
        requirement="The bounds of several arms, with or without looks, spend the familywise level",
        equation="P(any comparison has passed by look j) = the level spent by then",
        reference="mvtnorm::pmvnorm, by Miwa's algorithm",
        independent=True,
        cases=seeded(12, plan),
        ours=our_bounds,
        theirs=program("dunnett_bounds"),
        tolerance=1e-4,
        scale="absolute",
        reason="Both sides integrate numerically, each to about 1e-5.",
    ),
    Check(
        name="multcomp-dunnett",
        requirement="analyse gives several arms Dunnett's p-values and simultaneous intervals",
        equation="p = P(max |Z| > |z|), and the interval is δ ± c SE where that is α",
        reference="multcomp::glht, on the estimates of ordinal::clm",
        independent=True,
        cases=seeded(8, trial),
        ours=our_analysis,
        theirs=program("dunnett_analysis"),
        tolerance=1e-4,
        scale="absolute",
        reason="multcomp integrates by quasi-Monte Carlo, to about 1e-5 in each probability.",
        frozen=4,
    ),
    *(
        added_scripts.script_check(designs, what, equation, answers)
        for designs, what, equation in [
            (with_arms, "a trial of several arms", "Each comparison's power, joined by control"),
            (with_lost_clusters, "a trial that loses clusters", "Σ P(clusters left) power"),
        ]
    ),
]
