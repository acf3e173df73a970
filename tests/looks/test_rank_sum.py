"""The Wilcoxon statistic is bounded, so an early look may be unable to pass either bound."""

import pytest
from pytest import approx

import rankss
from rankss import Looks, bounds

METHODS = [{"method": "rosner_glynn"}, {"method": "refined", "test": "wilcoxon"}]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("n", "odds_ratio"), [(14, 200), (30, 1000), (14, 1 / 200)])
def test_a_vast_benefit_does_not_stop_for_harm(method, n, odds_ratio):
    design = rankss.power(n=n, odds_ratio=odds_ratio, looks=Looks(3), **method)
    assert sum(stage.futility_chance for stage in design.stages) < 0.001
    assert design.power == approx(rankss.simulate(design, n_sim=2000, rng=1).power, abs=0.02)


@pytest.mark.parametrize(("n", "noted"), [(18, True), (20, False)])
def test_the_formula_is_doubted_with_under_ten_in_an_arm(n, noted):
    design = rankss.power(n=n, odds_ratio=10, method="rosner_glynn")
    assert ("few possible results" in " ".join(design.notes)) == noted


@pytest.mark.parametrize(
    "asked",
    [
        {"n": 24, "odds_ratio": 20, "looks": Looks((0.2, 1), futility=bounds.z([0]))},
        {
            "m": 40,
            "k": 10,
            "gamma": 0.1,
            "delta": 0.75,
            "looks": Looks(4, efficacy=bounds.pocock()),
        },
    ],
)
def test_small_early_looks_cost_power_and_have_a_note(asked):
    design = rankss.power(**asked, method="rosner_glynn")
    assert design.power - rankss.simulate(design, n_sim=3000, rng=1).power > 0.025
    assert "Wilcoxon test has" in " ".join(design.notes)
