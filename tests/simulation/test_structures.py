"""Trials with covariates, and trials with periods."""

import numpy as np
import pytest
from pytest import approx
from scipy import linalg, optimize, special

import rankss
from rankss import Binary, Continuous, Covariates, Ordinal, Periods, draw_trial, simulate
from rankss._simulation.generate import scenario_of

from ..conftest import load
from .monte_carlo import assert_agreement, close

SKEWED = Ordinal(pi0=[0.7, 0.2, 0.1])
BOTH_LEVELS = Covariates(r2=0.3, count=2, cluster_r2=0.5, cluster_count=1)
CLUSTERS = {"k": 6, "gamma": 0.1}
ADJUSTED = rankss.sample_size(delta=1, **CLUSTERS, covariates=BOTH_LEVELS, method="refined")
WEDGE = rankss.sample_size(
    delta=1, **CLUSTERS, periods=Periods.stepped_wedge(3, cac=0.8), method="refined"
)


def design_of(case):
    inputs = {"delta": case["delta"], "gamma": case["gamma"]}
    inputs["outcome"] = Ordinal(pi0=case["pi0"]) if case["pi0"] else None
    if "sequences" in case:
        periods = Periods(**{name: case[name] for name in ("sequences", "cac", "iac", "decay")})
        m = case["per_sequence"] * len(case["sequences"])
        return rankss.power(**inputs, m=m, k=case["k"], periods=periods)
    shares = {name: case[name] for name in ("r2", "count", "cluster_r2", "cluster_count")}
    return rankss.power(**inputs, m=case["m"], sizes=case["sizes"], covariates=Covariates(**shares))


@pytest.mark.parametrize("name", ["covariate_trials.json", "period_trials.json"])
def test_agrees_with_a_separate_simulator(name):
    cases = load(name)
    results = [simulate(design_of(case), n_sim=300, rng=seed) for seed, case in enumerate(cases)]
    assert {result.test for result in results} == {"marginal"}
    for rate in ("power", "type_i_error"):
        found = [getattr(result, rate) for result in results]
        assert_agreement(found, [case[rate] for case in cases], 300, 12_000)


@pytest.mark.parametrize(("slope", "adjusted", "unadjusted"), [(1, 0.917, 0.82), (2, 0.907, 0.59)])
def test_a_conditional_odds_ratio_against_rms(slope, adjusted, unadjusted):
    # The reference simulated orm, to a standard error of 0.01, with this slope on a normal x.
    x, weight = np.polynomial.hermite_e.hermegauss(60)
    weight /= weight.sum()
    pi0 = np.array([0.1, 0.15, 0.2, 0.25, 0.2, 0.1])
    cuts = [
        optimize.brentq(lambda cut, p=p: weight @ special.expit(cut - slope * x) - p, -20, 20)
        for p in pi0.cumsum()[:-1]
    ]
    given_x = np.diff(
        special.expit(np.subtract.outer(cuts, slope * x)), axis=0, prepend=0, append=1
    )
    rank = pi0.cumsum() - pi0 / 2 - 0.5
    r2 = (rank @ given_x @ (weight * x)) ** 2 / (pi0 @ rank**2)
    covariates = Covariates(r2=r2, conditional=True)
    design = rankss.power(odds_ratio=2, outcome=Ordinal(pi0=pi0), n=300, covariates=covariates)
    for test, power in [("conditional", adjusted), ("po", unadjusted)]:
        assert simulate(design, n_sim=1500, test=test, rng=1).power == close(power, 1500, 1000)


@pytest.mark.parametrize(
    ("inputs", "latent"),
    [
        (
            {"margin": 2, "sides": 1, "outcome": SKEWED, "covariates": Covariates(r2=0.3)},
            "logistic",
        ),
        ({"delta": 0.8, "attrition": 0.3, "A": 2, "covariates": Covariates(r2=0.4)}, "normal"),
        ({"delta": 1, "k": 5, "cv": 0.5, "gamma": 0.1, "covariates": BOTH_LEVELS}, "normal"),
        ({"margin": 0.5, "attrition": 0.2, "periods": Periods.baseline(cac=0, iac=0.6)}, "normal"),
        (
            {"delta": -0.9, **CLUSTERS, "cv": 0.5, "attrition": 0.3}
            | {"periods": Periods.stepped_wedge(3, transition=1, cac=0.7, iac=0.4, decay=True)},
            "logistic",
        ),
    ],
)
def test_every_kind_of_design_has_about_its_power_and_level(inputs, latent):
    design = rankss.sample_size(**inputs, method="refined")
    result = simulate(design, n_sim=1000, rng=1, latent=latent)
    assert result.power == close(design.power, 1000)
    assert result.type_i_error == close(0.05, 1000)


@pytest.mark.parametrize(
    ("inputs", "test"),
    [
        ({}, "po_small_sample"),
        ({"covariates": BOTH_LEVELS}, "po_small_sample"),
        ({"covariates": BOTH_LEVELS}, "marginal"),
        ({"covariates": BOTH_LEVELS}, "conditional"),
        ({"periods": Periods.crossover(3, cac=0.6, iac=0.3, decay=True)}, "marginal"),
        ({"periods": Periods([[0, None, 1], [0, 0, None], [0, 1, 0]], cac=0.6)}, "marginal"),
    ],
)
@pytest.mark.parametrize("outcome", [Continuous(), SKEWED])
def test_a_simulated_trial_gets_the_analysis_that_its_data_would(inputs, test, outcome):
    trial = {"delta": 0.7, "m": 12, "cv": 0.4, "attrition": 0.2, "outcome": outcome}
    design = rankss.power(**trial, **CLUSTERS, **inputs)
    generator = scenario_of(design, "logistic", None).generator
    statistic, df = generator.statistics(np.random.default_rng(1), 1, test)

    data = draw_trial(design, rng=1)
    arguments = data.filter(regex="^[^x]*$").to_dict("series")
    if periods := design.periods:
        arguments |= {"gamma": 0.1, "cac": periods.cac, "iac": periods.iac, "decay": periods.decay}
    elif test != "po_small_sample":
        arguments["covariates"] = data[["x1", "x2", "cluster_x1"]]
    fit = (rankss.fit_marginal if test == "marginal" else rankss.fit_po)(**arguments)
    assert (statistic[0], df[0]) == approx((fit.statistic, fit.df), rel=2e-3, abs=2e-3)


@pytest.mark.parametrize("latent", ["logistic", "normal"])
@pytest.mark.parametrize("outcome", [Continuous(), Continuous(floor=0.4), SKEWED])
def test_drawn_covariates_explain_the_stated_shares(outcome, latent):
    gamma = (0.1, 0.3)
    design = rankss.power(
        delta=1, outcome=outcome, m=20_000, k=4, gamma=gamma, covariates=BOTH_LEVELS
    )
    data = draw_trial(design, rng=1, latent=latent)
    assert list(data) == ["y", "arm", "cluster", "x1", "x2", "cluster_x1"]
    assert data.groupby("cluster").cluster_x1.nunique().max() == 1
    for g, arm in data.groupby("arm"):
        ranks = arm.y.rank()
        stated = np.sqrt([0.3 * (1 - gamma[g]), 0, 0.5 * gamma[g]])
        assert arm.filter(like="x").corrwith(ranks).to_numpy() == approx(stated, abs=0.025)
        fellows = np.corrcoef(ranks.to_numpy().reshape(-1, 4).T)[np.triu_indices(4, 1)]
        assert fellows.mean() == approx(gamma[g], abs=0.025)


@pytest.mark.parametrize("iac", [0, 0.4])
@pytest.mark.parametrize("decay", [False, True])
@pytest.mark.parametrize("outcome", [Continuous(), SKEWED])
def test_drawn_periods_have_the_stated_correlations(outcome, decay, iac):
    periods = Periods.crossover(3, cac=0.5, iac=iac, decay=decay)
    design = rankss.power(delta=1, outcome=outcome, m=20_000, k=2, gamma=0.3, periods=periods)
    data = draw_trial(design, rng=1, null=True)
    found = np.corrcoef(data.y.rank().to_numpy().reshape(-1, 6).T)
    R = linalg.toeplitz([1, 0.5, 0.25 if decay else 0.5])
    person = np.where(np.eye(3), 1, iac)
    assert found == approx(
        0.3 * np.kron(R, np.ones((2, 2))) + 0.7 * np.kron(person, np.eye(2)), abs=0.03
    )


@pytest.mark.parametrize("iac", [0, 0.5])
def test_a_drawn_trial_follows_its_layout(iac):
    periods = Periods.stepped_wedge(3, transition=1, cac=0.8, iac=iac)
    inputs = {"delta": 1, "sizes": [3, 9], "gamma": 0.1, "periods": periods}
    design = rankss.power(**inputs, m=8)
    data = draw_trial(design, rng=1)
    assert list(data) == ["y", "arm", "cluster", "period", "participant"]
    assert (len(data), data.participant.nunique()) == (design.n_measurements, design.n)
    layout = np.repeat(np.array(periods.sequences, dtype=float), design.per_sequence, axis=0)
    np.testing.assert_array_equal(data.pivot_table("arm", "cluster", "period"), layout)

    design = rankss.power(**inputs, m=900, attrition=0.25)
    visits = draw_trial(design, rng=1).participant.value_counts()
    assert set(visits) == {4 if iac else 1}
    assert len(visits) / design.n == close(0.75, design.n)


@pytest.mark.parametrize("design", [ADJUSTED, WEDGE])
def test_calibrate_uses_the_marginal_test(design):
    found = rankss.calibrate(design, n_sim=600, rng=1)
    assert found.calibration.test == "marginal"
    assert abs(found.m - design.m) <= 3
    assert simulate(found, n_sim=600, rng=1).power == found.power >= 0.8


@pytest.mark.parametrize(
    ("inputs", "test"),
    [
        ({"covariates": BOTH_LEVELS}, "marginal"),
        ({"covariates": BOTH_LEVELS}, "conditional"),
        ({"periods": Periods.baseline(cac=0.5, iac=0.3)}, "marginal"),
    ],
)
def test_trials_that_cannot_be_analysed_are_counted(inputs, test):
    design = rankss.power(delta=1, outcome=SKEWED, m=6, k=2, gamma=0.1, attrition=0.85, **inputs)
    assert simulate(design, n_sim=100, test=test, rng=1).n_failed > 180


def rare(**inputs):
    return rankss.power(delta=0.3, outcome=Binary(p0=0.1), m=20, k=10, gamma=0.2, **inputs)


@pytest.mark.parametrize(
    ("design", "test", "message"),
    [
        (lambda: WEDGE, "po", "design with periods. Use 'marginal'"),
        (lambda: WEDGE, "conditional", "design with periods"),
        (lambda: rankss.sample_size(delta=1), "marginal", "without covariates or periods"),
        (lambda: rankss.sample_size(margin=2, covariates=Covariates()), "conditional", "margin"),
        (lambda: rare(covariates=Covariates(r2=0.35)), None, "r2 = 0.35.*at most 0.2"),
        (lambda: rare(periods=Periods.baseline(cac=0, iac=0.8)), None, "Lower iac"),
        (lambda: rankss.sample_size(delta=0.001, periods=WEDGE.periods), None, "measurements"),
        (lambda: rankss.power(delta=1, n=1e6, covariates=Covariates(count=30)), None, "limit"),
    ],
)
def test_refusals(design, test, message):
    planned = design()
    with pytest.raises(ValueError, match=message):
        simulate(planned, test=test)


@pytest.mark.parametrize("test", ["po_small_sample", "po", "wilcoxon"])
def test_calibrate_never_swaps_a_test_that_was_asked_for(test):
    trial = {"delta": 1, "k": 5, "gamma": 0.05}
    with pytest.raises(ValueError, match="ignores the design's covariates"):
        rankss.calibrate(rankss.sample_size(**trial, covariates=Covariates(r2=0.5)), test=test)
    with pytest.raises(ValueError, match="does not apply"):
        rankss.calibrate(rankss.sample_size(**trial, periods=Periods.baseline(cac=0.8)), test=test)
