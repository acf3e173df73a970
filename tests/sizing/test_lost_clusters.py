"""Trials that lose whole clusters."""

import itertools

import pytest
from scipy import stats

import rankss
from rankss import Periods, power

CLINICS = {"odds_ratio": 2.3, "k": 20, "gamma": 0.05}


@pytest.mark.parametrize("method", ["whitehead", "refined"])
@pytest.mark.parametrize(("m", "lost"), [((4, 3), 0.1), ((6, 6), 0.2), ((12, 8), 0.4)])
def test_the_power_is_the_mean_over_what_each_arm_keeps(method, m, lost):
    expected = sum(
        stats.binom.pmf(left, m, 1 - lost).prod() * power(**CLINICS, m=left, method=method).power
        for left in itertools.product(*(range(2, count + 1) for count in m))
    )
    design = power(**CLINICS, m=m, method=method, cluster_attrition=lost)
    assert design.power == pytest.approx(expected, abs=5e-4)


def test_a_large_trial_needs_only_the_lost_share_more():
    given = CLINICS | {"odds_ratio": 1.002}
    ratio = rankss.sample_size(**given, cluster_attrition=0.2).m / rankss.sample_size(**given).m
    assert ratio == pytest.approx(1 / 0.8, rel=1e-4)


def test_a_stepped_wedge_is_near_the_mean_over_which_clusters_stay():
    rows, given = Periods.stepped_wedge(7, cac=0.8).sequences, CLINICS | {"k": 8}
    expected = 0
    for count in range(3, 8):
        for kept in itertools.combinations(rows, count):
            left = power(**given, m=count, periods=Periods(kept, cac=0.8))
            expected += 0.85**count * 0.15 ** (7 - count) * left.power
    design = power(**given, m=7, periods=Periods(rows, cac=0.8), cluster_attrition=0.15)
    assert design.power == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(
    "layout", [{"m": 16}, {"m": 12, "periods": Periods.stepped_wedge(6, cac=0.8), "k": 5}]
)
def test_a_simulation_loses_them_too(layout):
    design = power(**CLINICS | layout, cluster_attrition=0.2, method="refined")
    result = rankss.simulate(design, n_sim=1500, rng=1)
    assert abs(result.power - design.power) < 4 * result.power_se
    sizes = rankss.draw_trial(design, rng=1).groupby("cluster").size()
    assert (sizes.nunique(), len(sizes) < design.m) == (1, True)


def test_a_trial_that_may_be_left_too_small_says_so():
    design = power(**CLINICS, m=6, cluster_attrition=0.2, method="refined")
    chance = 1 - stats.binom.sf(1, 3, 0.8) ** 2
    assert f"chance of about {chance:.0%} that too few clusters are left" in design.protocol()


def test_an_individual_trial_has_no_clusters_to_lose():
    with pytest.raises(ValueError, match="give the share of participants lost as attrition"):
        power(delta=1, n=100, cluster_attrition=0.1)


def test_a_search_for_the_cluster_size_leaves_clusters_to_lose():
    asked = {"odds_ratio": 8, "gamma": 0.05, "m": 60}
    assert rankss.cluster_size(**asked).k == 1
    design = rankss.cluster_size(**asked, cluster_attrition=0.1)
    assert design.k == 2
    assert "is the smallest of 2 or more that reaches" in design.protocol(annex=True)
    assert rankss.Design.from_dict(design.to_dict()) == design
