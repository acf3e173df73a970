"""`afford` against enumeration."""

import itertools
import json

import pytest

import rankss
from rankss import afford

PLAN = {"odds_ratio": 1.5, "gamma": 0.08, "method": "refined"}
PRICES = {"per_cluster": 4000, "per_participant": 60}


@pytest.fixture(scope="module")
def best():
    return afford(rankss.sample_size(**PLAN, k=20), budget=200_000, **PRICES)


def test_the_known_answer(best):
    assert (best.m, best.k, round(best.power, 3), best.cost) == (34, 31, 0.511, 199_240)


def test_a_cost_for_each_arm_chooses_the_allocation():
    start = rankss.sample_size(odds_ratio=2, gamma=0.1, k=5)
    found = afford(start, budget=9000, per_cluster=(200, 800), per_participant=30, max_k=12)
    powers = [
        rankss.power(odds_ratio=2, gamma=0.1, k=k, m=(m0, m1)).power
        for m1, k in itertools.product(range(2, 10), range(2, 13))
        if (m0 := (9000 - m1 * (800 + 30 * k)) // (200 + 30 * k)) >= 2
    ]
    assert found.power == pytest.approx(max(powers))
    assert found.m0 > found.m1


def test_once_assured_it_is_the_expected_power_that_is_greatest():
    plan = {"odds_ratio": 2, "gamma": rankss.reported_icc(0.05, m=6, k=20)}
    start = rankss.assure(rankss.sample_size(**plan, k=20))
    found = afford(start, budget=20_000, per_cluster=1000, per_participant=50)
    expected = [
        rankss.assure(rankss.power(**plan, m=2 * m, k=(10_000 // m - 1000) // 50)).assurance
        for m in range(2, 10)
    ]
    assert found.assurance.expected_power == pytest.approx(max(x.expected_power for x in expected))
    assert "the most average power" in found.protocol()


def test_an_individual_trial_spends_it_all_unless_power_is_certain():
    start = rankss.sample_size(odds_ratio=2)
    assert afford(start, budget=1000, per_cluster=0, per_participant=10).n == 100
    assert afford(start, budget=10**9, per_cluster=0, per_participant=10).n < 3000


def test_it_is_stored_and_described(best):
    record = json.loads(json.dumps(best.to_dict()))
    assert rankss.Design.from_dict(record) == best
    assert "most power within a budget of 200,000" in best.protocol()
    assert "budget of 200,000" in " ".join(str(best).split())
    assert "m <- c(17, 17)" in best.to_r()
    record["prices"]["budget"] = 100
    with pytest.raises(ValueError, match="not within the budget"):
        rankss.Design.from_dict(record)


def test_assure_keeps_its_size_and_drops_the_claim_to_be_best(best):
    assured = rankss.assure(best, gamma=rankss.reported_icc(0.08, m=10, k=20))
    assert (assured.m, assured.k, assured.cost) == (best.m, best.k, best.cost)
    assert "budget" not in assured.protocol()


def test_refusals(best):
    with pytest.raises(ValueError, match="solved for the budget"):
        rankss.calibrate(best)
    with pytest.raises(rankss.InfeasibleDesignError, match="costs 16,480"):
        afford(best, budget=16_000, **PRICES)
    assert afford(best, budget=16_480, **PRICES).n == 8
    with pytest.raises(ValueError, match="no effect"):
        afford(rankss.power(delta=0, n=100), budget=1000, **PRICES)
    with pytest.raises(ValueError, match="limit of this search"):
        afford(rankss.power(delta=0.001, n=100), budget=10**10, **PRICES)
