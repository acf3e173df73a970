"""Trials that have many outcomes, and yet few events that are independent."""

import pytest
from pytest import approx
from scipy import stats

import rankss
from rankss import Binary, Continuous, Periods, sample_size
from rankss._sizing import doubts


def test_a_wedge_counts_the_periods_that_compare_with_their_correlation():
    """Periods 2 and 3 compare. In them, one sequence has a condition twice, and one has it once."""
    k, gamma, cac, iac = 10, 0.1, 0.8, 0.5
    periods = Periods.stepped_wedge(3, cac=cac, iac=iac)
    design = rankss.power(outcome=Binary(p0=0.1, p1=0.2), m=30, k=k, gamma=gamma, periods=periods)
    variance, covariance = gamma + (1 - gamma) / k, gamma * cac + (1 - gamma) * iac / k
    of_the_mean = 10 * (3 * variance + 2 * covariance) / 30**2
    assert doubts.informative(design) == approx(0.1 / of_the_mean)


@pytest.mark.parametrize(
    ("p0", "odds_ratio", "k", "gamma", "iac"), [(0.01, 3, 3, 0.05, 0.5), (0.02, 2, 20, 0.1, 0)]
)
def test_a_wedge_whose_events_recur_has_a_note(p0, odds_ratio, k, gamma, iac):
    periods = Periods.stepped_wedge(6, cac=0.9, iac=iac)
    asked = {"odds_ratio": odds_ratio, "k": k, "gamma": gamma, "periods": periods}
    design = sample_size(outcome=Binary(p0=p0), **asked, method="refined")
    assert design.power - rankss.simulate(design, n_sim=1500, rng=1).power > 0.03
    assert "rankss.calibrate" in " ".join(design.notes)


@pytest.mark.parametrize(
    ("p0", "odds_ratio", "gamma", "periods"),
    [
        (0.01, 5, 0.05, Periods.stepped_wedge(6, cac=1)),
        (0.95, 0.35, 0.15, Periods.crossover(cac=0.8)),
    ],
)
def test_few_events_put_the_level_in_doubt_too(p0, odds_ratio, gamma, periods):
    asked = {"odds_ratio": odds_ratio, "k": 20, "gamma": gamma, "periods": periods}
    design = sample_size(outcome=Binary(p0=p0), **asked, method="refined")
    assert rankss.simulate(design, n_sim=2000, rng=1).type_i_error > 0.07
    assert "reject a true null hypothesis too often" in " ".join(design.notes)


@pytest.mark.parametrize(
    "inputs",
    [{"outcome": Binary(p0=0.05), "n": 400}, {"m": 8, "k": 3, "gamma": 0.1}],
)
def test_but_not_in_an_individual_trial_or_without_ties(inputs):
    design = rankss.power(odds_ratio=2, **inputs, method="refined")
    assert rankss.simulate(design, n_sim=2000, rng=1).type_i_error < 0.06
    assert "independent outcomes" in design.protocol()
    assert "too often" not in design.protocol()


def test_the_level_of_the_papers_test_is_warned_of_once():
    design = rankss.power(outcome=Binary(p0=0.1), odds_ratio=2, m=12, k=20, gamma=0.05)
    said = " ".join(design.notes)
    assert "independent outcomes" in said
    assert said.count("type I error") + said.count("too often") == 1


def test_the_limit_on_covariates_is_that_of_the_arm_with_fewer_events():
    covariates = rankss.Covariates(r2=0.4, count=3)
    design = sample_size(outcome=Binary(p0=0.03, p1=0.015), covariates=covariates, method="refined")
    biserial = stats.norm.pdf(stats.norm.ppf(0.015)) ** 2 / (0.015 * 0.985)
    said = " ".join(design.notes)
    assert f"can explain at most {biserial:.1%}" in said
    assert "may miss the true power" in said
    assert "rankss.simulate" not in said
    with pytest.raises(ValueError, match="cannot be simulated"):
        rankss.simulate(design)


def test_early_looks_without_events_open_the_statement():
    looks = rankss.Looks(3, efficacy=rankss.bounds.pocock())
    design = sample_size(odds_ratio=0.2, outcome=Binary(p0=0.04), looks=looks, method="refined")
    real = rankss.simulate(design, n_sim=1000, rng=1)
    assert real.power < design.power - 0.2
    assert real.expected_n > 1.3 * design.expected_n
    assert design.protocol().startswith("The true power may be far lower, and the mean size larger")


def test_a_design_of_a_given_size_is_not_sent_straight_to_calibrate():
    (note,) = rankss.power(odds_ratio=3, n=20, method="refined").notes
    assert note.endswith("start from rankss.sample_size, and then use rankss.calibrate.")


@pytest.mark.parametrize(("outcome", "skewness"), [(Binary(p0=0.1), 8 / 3), (Continuous(), 0)])
def test_the_clusters_noise_with_a_baseline(outcome, skewness):
    """As in the analysis of covariance, the weights are 2 / m and, at baseline, r times that."""
    m, k, gamma, cac = 12, 200, 0.1, 0.9
    asked = {"m": m, "k": k, "gamma": gamma, "periods": Periods.baseline(cac=cac)}
    design = rankss.power(outcome=outcome, delta=1e-6, **asked)
    variance = gamma + (1 - gamma) / k
    r = gamma * cac / variance
    V, weights = 4 * variance * (1 - r**2) / m, m * (2 / m) ** 2 * (r**2 / m + 1 / (m / 2))
    expected = (1 + skewness**2) * gamma**2 / V * weights
    assert doubts.cluster_noise(design) == approx(expected, rel=1e-4)


def test_a_crossover_with_large_and_steady_cells_keeps_its_power():
    asked = {"m": 12, "k": 1000, "gamma": 0.1, "periods": Periods.crossover(cac=1)}
    design = rankss.power(outcome=Binary(p0=0.5), odds_ratio=1.08, **asked, method="refined")
    assert design.power == approx(rankss.simulate(design, n_sim=4000, rng=1).power, abs=0.02)
    assert "rankss.calibrate" not in " ".join(design.notes)


@pytest.mark.parametrize("method", ["whitehead", "refined"])
def test_a_wedge_with_large_and_steady_cells_opens_its_statement_with_a_warning(method):
    asked = {"k": 500, "gamma": 0.05, "periods": Periods.stepped_wedge(5, cac=1)}
    design = sample_size(outcome=Binary(p0=0.05), odds_ratio=0.85, **asked, method=method)
    assert design.power - rankss.simulate(design, n_sim=1500, rng=1).power > 0.1
    assert "rankss.calibrate" in " ".join(design.notes)
    opening = design.protocol().partition("In this stepped-wedge trial")[0]
    assert "ten points or more" in opening
    assert "%" not in opening
