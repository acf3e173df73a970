"""The cheapest design, against enumeration."""

import itertools

import pytest
from pytest import approx

import rankss
from rankss import Binary, Periods, cheapest, sample_size

PRICES = {"per_cluster": 1000, "per_participant": 50}
DESIGN = sample_size(odds_ratio=1.7, gamma=0.05, k=10)


def test_the_known_answer():
    best = cheapest(DESIGN, **PRICES)
    assert (best.m0, best.m1, best.k, best.cost, best.solved_for) == (16, 16, 21, 65_600, "cost")
    assert best.power == rankss.power(odds_ratio=1.7, gamma=0.05, k=21, m=32).power


@pytest.mark.parametrize(
    "inputs",
    [
        {"method": "refined", "outcome": Binary(p0=0.4), "A": 2, "attrition": 0.1},
        {"method": "rosner_glynn"},
        {"cv": 0.5, "covariates": rankss.Covariates(r2=0.3)},
        {"periods": Periods.stepped_wedge(3, cac=0.8)},
    ],
)
def test_no_cluster_size_is_cheaper(inputs):
    designs = [sample_size(delta=0.8, gamma=0.1, k=k, **inputs) for k in range(2, 19)]
    best = cheapest(designs[0], per_cluster=300, per_participant=50, max_k=18)
    assert best.power >= 0.8
    assert best.cost == 300 * best.m + 50 * best.n
    # Rounding each arm up by itself is one of the search's candidates, so it can do no better.
    assert best.cost == min(300 * design.m + 50 * design.n for design in designs)


def test_a_pair_of_costs_chooses_the_allocation():
    trial = {"delta": 1.3, "gamma": 0.1}
    best = cheapest(sample_size(**trial, k=5), per_cluster=(100, 900), per_participant=(10, 20))
    costs = {
        (m0, m1, k): m0 * (100 + 10 * k) + m1 * (900 + 20 * k)
        for m0, m1, k in itertools.product(range(1, 40), range(1, 12), range(2, 40))
    }
    for m0, m1, k in sorted(costs, key=costs.get):
        D, n0, n1 = 1 + 0.1 * (k - 1), m0 * k, m1 * k
        if 1.3**2 / (3 * D * (1 / n0 + 1 / n1)) * (1 - (n0 + n1) ** -2) >= 2.801585**2:
            break
    assert (best.m0, best.m1, best.k, best.A) == (m0, m1, k, approx(m0 / m1))


def test_an_individual_trial_follows_the_square_root_rule():
    best = cheapest(sample_size(delta=0.3), per_cluster=0, per_participant=(1, 4))
    assert (best.k, best.A) == (1, approx(2, rel=0.05))


def test_the_refined_method_feels_the_cost_of_few_clusters():
    trial, prices = {"delta": 1, "gamma": 0.01, "k": 10}, {"per_cluster": 200, "per_participant": 1}
    assert cheapest(sample_size(**trial), **prices).m <= 4
    assert cheapest(sample_size(**trial, method="refined"), **prices).m >= 6


def test_an_assured_design_keeps_its_expected_power():
    design = sample_size(odds_ratio=1.7, gamma=rankss.reported_icc(0.05, m=10, k=20), k=10)
    best = cheapest(rankss.assure(design), **PRICES)
    sizes = (sample_size(odds_ratio=1.7, gamma=0.05, k=k) for k in range(10, 26))
    icc = rankss.reported_icc(0.05, m=10, k=20)
    assert best.cost == min(
        (1000 + 50 * size.k) * rankss.assure(size, gamma=icc).m for size in sizes
    )
    assert best.assurance.expected_power >= 0.8


def test_a_limit_on_the_cluster_size_binds_and_is_noted():
    best = cheapest(DESIGN, per_cluster=1000, per_participant=0, max_k=8)
    assert (best.k, "largest allowed" in " ".join(best.notes)) == (8, True)


def test_the_cost_follows_a_later_change_of_size():
    best = cheapest(sample_size(delta=1.5, gamma=0.1, k=5), per_cluster=10, per_participant=5)
    found = rankss.calibrate(best, n_sim=200, rng=1)
    assert (found.k, found.cost) == (best.k, 10 * found.m + 5 * found.n)


@pytest.mark.parametrize(
    ("design", "prices", "message"),
    [
        (rankss.power(delta=1, n=100), {}, "no target"),
        (rankss.detectable_effect(n=100), {}, "solved for its effect"),
        (
            sample_size(delta=1, sizes=[10, 30], gamma=0.1),
            {},
            "mean of 20 and a coefficient of variation of 0.5",
        ),
        (DESIGN, {"per_participant": 0}, "max_k"),
        (DESIGN, {"per_cluster": (0, 1), "per_participant": (0, 1)}, "free"),
        (DESIGN, {"per_cluster": -1}, "per_cluster must be"),
        (sample_size(delta=0.001, k=5, gamma=0.1), {}, "limit"),
        (
            sample_size(delta=1, k=5, gamma=0.1, periods=Periods.baseline(cac=0.8)),
            {"per_cluster": (1, 2)},
            "one number",
        ),
    ],
)
def test_refusals(design, prices, message):
    with pytest.raises(ValueError, match=message):
        cheapest(design, **PRICES | prices)


def test_an_individual_trial_stays_one_whatever_its_rank_icc():
    design = rankss.sample_size(odds_ratio=2, k=1, gamma=0.4)
    found = rankss.cheapest(design, per_cluster=1000, per_participant=10)
    assert (found.k, found.n) == (1, 198)
