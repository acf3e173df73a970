"""Interim looks against rpact, and the scripts of designs that have them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import rankss
from rankss import Covariates, Design, Looks, Ordinal, Periods, bounds

from ..check import Case, Check, program, seeded
from . import added_scripts

SECTION, ORDER = "Interim looks", 80
SPENDING = ["obrien_fleming", "pocock", "hwang_shih_decani"]
SCORE = Ordinal(pi0=[0.3, 0.4, 0.3])
RPACT = "Both sides integrate numerically, and rpact's grid is good to about 1e-5."


def plan(rng: np.random.Generator) -> Case:
    """Two to five uneven looks, with each spending function on each side."""
    gaps = rng.uniform(1, 2, size=rng.integers(2, 6))
    gaps[0] += 1
    efficacy = str(rng.choice([*SPENDING, "haybittle_peto"]))
    return {
        "at": np.round(np.cumsum(gaps) / gaps.sum(), 3).tolist(),
        "level": float(rng.choice([0.01, 0.025, 0.05])),
        "power": float(rng.choice([0.8, 0.9])),
        "efficacy": efficacy,
        "futility": str(rng.choice([*SPENDING, "none"])) if efficacy in SPENDING else "none",
        "shape": float(rng.choice([-4, -2, 1])),
    }


def design_of(
    at: list[float], level: float, power: float, efficacy: str, futility: str, shape: float
) -> Design:
    """A trial so large that rounding does not show."""

    def rule(name: str) -> Any:
        shapes = [shape] if name == "hwang_shih_decani" else []
        return None if name == "none" else getattr(bounds, name)(*shapes)

    looks = Looks(at, efficacy=rule(efficacy), futility=rule(futility))
    return rankss.sample_size(
        delta=1e-3, outcome=SCORE, alpha=level, sides=1, power=power, looks=looks
    )


def our_bounds(**case: Any) -> list[float]:
    """For efficacy, and then any for futility."""
    stages = design_of(**case).stages
    return [s.efficacy_z for s in stages] + [s.futility_z for s in stages if s.futility_z]


def our_sizes(**case: Any) -> list[float]:
    """The largest and the two expected sizes, over the fixed trial's."""
    design = design_of(**case)
    fixed = rankss.sample_size(
        delta=1e-3, outcome=SCORE, alpha=design.alpha, sides=1, power=design.target_power
    )
    return [n / fixed.n_exact for n in (design.n_exact, design.expected_n, design.expected_n_null)]


def stopped_trial(rng: np.random.Generator) -> Case:
    """An individual trial whose looks come off schedule, as the numbers that rpact needs."""
    efficacy, sign = str(rng.choice(SPENDING[:2])), float(rng.choice([-1, 1]))
    n = [int(rng.integers(70, 130)), int(rng.integers(170, 230)), 300]
    arm = np.arange(300) % 2
    y = np.digitize(sign * rng.uniform(0.2, 0.9) * arm + rng.logistic(size=300), [-1, 0, 1])
    fits = [rankss.fit_po(y[:size], arm[:size]) for size in n]
    return {
        "y": y.tolist(),
        "n": n,
        "sign": sign,
        "z": [sign * fit.statistic for fit in fits],
        "se": [fit.se for fit in fits],
        "at": [size / 300 for size in n],
        "level": 0.025,
        "power": 0.8,
        "efficacy": efficacy,
        "futility": "none",
    }


def our_inference(y: list[int], n: list[int], sign: float, efficacy: str, **_: Any) -> list[float]:
    """At the stop: the look, the p-value, the estimate with its interval, and the repeated one."""
    looks = Looks(3, efficacy=getattr(bounds, efficacy)())
    design = rankss.power(delta=sign / 2, n=300, alpha=0.025, sides=1, looks=looks)
    frame = pd.DataFrame({"y": y, "arm": np.arange(300) % 2})
    data = [rankss.read_data(frame[:size], y="y", arm="arm") for size in n]
    results = (rankss.monitor(design, *data[:look]) for look in (1, 2, 3))
    stop = next(result for result in results if result.decision != "continue")
    intervals = [sorted(sign * np.array(ci)) for ci in (stop.ci, stop.repeated_ci)]
    return [len(stop.stages), stop.pvalue, sign * stop.delta, *np.ravel(intervals)]


def with_looks() -> Iterator[Design]:
    """Every rule, question, method and kind of accrual."""
    sceptical = bounds.posterior(prior=stats.norm(0, 0.4))
    spending = Looks(3, futility=bounds.obrien_fleming())
    filling = Looks(
        (0.4, 0.7, 1),
        efficacy=bounds.haybittle_peto(),
        futility=bounds.conditional_power(0.2),
        accrual="participants",
    )
    for method in ("whitehead", "refined"):
        inputs = {"outcome": SCORE, "method": method}
        yield from added_scripts.four_questions(1, 200, looks=spending, margin=0.9, **inputs)
        yield from added_scripts.four_questions(12, 30, looks=filling, gamma=0.06, cv=0.4, **inputs)
        inputs["delta"] = -0.7
        bayesian = Looks(2, efficacy=sceptical, futility=bounds.posterior(0.3, odds_ratio=0.9))
        yield rankss.sample_size(looks=bayesian, covariates=Covariates(r2=0.2), **inputs)
        only_futility = Looks(2, efficacy=None, futility=bounds.z(0))
        wedge = {"periods": Periods.stepped_wedge(3, cac=0.8), "k": 8, "gamma": 0.05}
        yield rankss.sample_size(looks=only_futility, **wedge, **inputs)
    yield rankss.sample_size(delta=0.7, looks=spending, method="rosner_glynn")
    yield rankss.power(n=14, odds_ratio=100, looks=Looks(3), method="rosner_glynn")
    clinics = rankss.sample_size(delta=0.7, k=20, gamma=0.05, looks=filling)
    yield rankss.assure(clinics, delta=stats.norm(0.7, 0.2))
    yield rankss.cheapest(clinics, per_cluster=1000, per_participant=50)


def answers(design: Design) -> dict[str, float]:
    """What the script should find, by the R expression that holds it."""
    found = added_scripts.answers(design) | {"expected_n": design.expected_n}
    for j, stage in enumerate(design.stages, 1):
        names = ("n", "information", "efficacy_z", "futility_z")
        found |= {f"stages${x}[{j}]": getattr(stage, x) for x in names if getattr(stage, x)}
    return found


CHECKS = [
    Check(
        name="rpact-bounds",
        requirement="Spending functions and Haybittle and Peto's rule give the standard bounds",
        equation="P(first crossing at look j) = the error spent there",
        reference="rpact::getDesignGroupSequential",
        independent=True,
        cases=seeded(24, plan),
        ours=our_bounds,
        theirs=program("rpact_design")
        + 'c(design$criticalValues, if (futility != "none") design$futilityBounds)',
        tolerance=1e-4,
        scale="absolute",
        reason=RPACT,
    ),
    Check(
        name="rpact-sizes",
        requirement="Looks raise the largest size, and lower the expected ones, by the standard "
        "factors",
        equation="Power = the sum over the looks of the chance of first crossing",
        reference="rpact::getDesignCharacteristics",
        independent=True,
        cases=seeded(24, plan),
        ours=our_sizes,
        theirs=program("rpact_design") + "found <- getDesignCharacteristics(design)\n"
        "c(found$inflationFactor, found$averageSampleNumber1, found$averageSampleNumber0)",
        tolerance=1e-4,
        reason=RPACT,
    ),
    Check(
        name="rpact-inference",
        requirement="After a stop, monitor's p-value, estimate and intervals allow for the looks",
        equation="The stage-wise ordering, and Jennison and Turnbull's repeated interval",
        reference="rpact::getAnalysisResults, on normal data with the same z scores",
        independent=True,
        cases=seeded(12, stopped_trial),
        ours=our_inference,
        theirs=program("rpact_design") + program("rpact_inference"),
        tolerance=1e-4,
        scale="absolute",
        reason=RPACT,
        frozen=6,
    ),
    added_scripts.script_check(
        with_looks,
        "its bounds, its size and its expected size",
        "Armitage's recursion, on each look's fixed power",
        answers,
    ),
]
