"""Designs with interim looks: published answers, independent derivations and bad input."""

import json
import math
import pickle

import numpy as np
import pytest
from scipy import stats

import rankss
from rankss import Design, Looks, Ordinal, Periods, bounds, power, sample_size
from rankss._model import walk

SCORE = Ordinal(pi0=[0.3, 0.4, 0.3])
VAST = {"delta": 1e-3, "outcome": SCORE}
HOPS = {"odds_ratio": 2.05, "gamma": 0.07, "k": 45}
SPENDING = Looks(3, futility=bounds.obrien_fleming())
HSD = Looks(
    (0.4, 0.8, 1), efficacy=bounds.hwang_shih_decani(-4), futility=bounds.hwang_shih_decani(-2)
)


def column(design, name):
    return [x for stage in design.stages if (x := getattr(stage, name)) is not None]


@pytest.mark.parametrize(
    ("looks", "target", "efficacy", "futility", "inflation"),
    [
        (Looks(3), 0.8, [3.7103, 2.5114, 1.9930], [], 1.01279),
        (SPENDING, 0.8, [3.7103, 2.5114, 1.9930], [-0.2361, 1.1704], 1.10433),
        (
            Looks((0.3, 0.7, 1), efficacy=bounds.pocock()),
            0.9,
            [2.3118, 2.2583, 2.3062],
            [],
            1.15546,
        ),
        (Looks(3, efficacy=bounds.haybittle_peto()), 0.8, [3, 3, 1.9751], [], 1.00725),
        (HSD, 0.9, [2.9037, 2.3270, 2.0185], [0.0667, 1.4106], 1.08720),
    ],
)
def test_rpacts_bounds_and_inflation(looks, target, efficacy, futility, inflation):
    design, fixed = (sample_size(**VAST, power=target, looks=x) for x in (looks, None))
    assert column(design, "efficacy_z") == pytest.approx(efficacy, abs=5e-5)
    assert column(design, "futility_z") == pytest.approx(futility, abs=5e-5)
    assert column(design, "nominal_p") == pytest.approx(stats.norm.sf(efficacy), rel=3e-4)
    assert design.n_exact / fixed.n_exact == pytest.approx(inflation, abs=5e-6)
    assert design.level == 0.05


def test_rpacts_expected_sizes():
    fixed = sample_size(**VAST).n_exact
    assert sample_size(**VAST, looks=Looks(3)).expected_n / fixed == pytest.approx(0.8656, abs=5e-5)
    design = sample_size(**VAST, alpha=0.025, sides=1, looks=SPENDING)
    sizes = design.expected_n / fixed, design.expected_n_null / fixed
    assert sizes == pytest.approx((0.8752, 0.6274), abs=5e-5)


def test_half_of_hops_has_most_of_the_information_and_the_bounds_of_a_half():
    design = sample_size(**HOPS, power=0.85, looks=Looks(2, accrual="participants"))
    first = design.stages[0]
    assert first.information == pytest.approx((4.08 / 45) / (2.505 / 22.5))
    assert (first.m, first.n) == (design.m, design.n / 2)
    assert column(design, "efficacy_z") == pytest.approx([2.9626, 1.9686], abs=5e-5)


@pytest.mark.parametrize("first", [0.1, 0.5, 0.98, 0.999])
def test_the_recursion_gives_a_bivariate_normal_rectangle(first):
    corners, covariance = [[1.4, 1.1], [-0.3, 1.1]], [[1, first**0.5], [first**0.5, 1]]
    outer, inner = stats.multivariate_normal.cdf(corners, cov=covariance, abseps=1e-10)
    below, above = walk.exits([first, 1], [-0.3, 1.1], [1.4, 1.1])
    assert below[1] == pytest.approx(outer - inner, abs=1e-7)
    assert sum(below + above) == pytest.approx(1, abs=1e-7)


def test_a_design_without_looks_has_no_stages():
    design = sample_size(**HOPS)
    assert (design.stages, design.expected_n, design.expected_n_null) == ((), design.n, design.n)
    assert design.level == design.alpha


@pytest.mark.parametrize("method", ["whitehead", "refined"])
@pytest.mark.parametrize("accrual", ["clusters", "participants"])
def test_the_four_questions_invert_each_other(method, accrual):
    looks = Looks(3, futility=bounds.conditional_power(0.2), accrual=accrual)
    common = {"gamma": 0.05, "outcome": SCORE, "method": method, "looks": looks}
    design = sample_size(delta=-0.6, k=12, **common)
    assert power(delta=-0.6, k=12, m=design.m, **common).power == design.power >= 0.8
    assert power(delta=-0.6, k=12, m=design.m - 2, **common).power < 0.8
    same = {"m": design.m, "power": design.power, **common}
    assert rankss.cluster_size(delta=-0.6, **same).k == 12
    assert rankss.detectable_effect(k=12, direction="lower", **same).delta == pytest.approx(-0.6)
    assert sum(column(design, "efficacy_chance")) == pytest.approx(design.power)


def test_with_no_target_futility_spends_what_makes_the_bounds_meet():
    sized = sample_size(**VAST, looks=SPENDING)
    given = power(**VAST, n=sized.n, looks=SPENDING)
    assert column(given, "futility_z") == pytest.approx([-0.2361, 1.1704], abs=5e-5)


def standard_error(design, share):
    """Whitehead's, for an individual trial of equal arms."""
    pi_bar = np.mean(design.outcome._arms(design.delta), axis=0)
    return math.sqrt(12 / (design.n * share * (1 - np.sum(pi_bar**3))))


def test_a_trial_on_the_bound_has_the_stated_conditional_power():
    looks = Looks((0.4, 1), futility=bounds.conditional_power(0.3))
    design = power(delta=0.5, outcome=SCORE, n=400, looks=looks)
    first, last = design.stages
    rest = stats.norm(0.5, standard_error(design, 0.6))
    needed = last.efficacy_z * standard_error(design, 1) - 0.4 * math.log(first.futility_odds_ratio)
    assert rest.sf(needed / 0.6) == pytest.approx(0.3)


@pytest.mark.parametrize("side", [1, -1])
def test_a_trial_on_the_bound_has_the_stated_posterior(side):
    prior = stats.norm(0.1 * side, 0.3)
    looks = Looks(
        2,
        efficacy=bounds.posterior(0.97, prior=prior),
        futility=bounds.posterior(0.2, odds_ratio=1.2**side, prior=prior),
    )
    design = power(delta=0.5 * side, outcome=SCORE, n=400, looks=looks)
    delta = np.arange(-3, 3, 1e-4) + 5e-5

    def beyond(threshold, odds_ratio, share):
        density = prior.pdf(delta) * stats.norm(delta, standard_error(design, share)).pdf(
            math.log(odds_ratio)
        )
        return density[side * delta > math.log(threshold)].sum() / density.sum()

    first, last = design.stages
    assert beyond(1, first.efficacy_odds_ratio, 0.5) == pytest.approx(0.97, abs=1e-6)
    assert beyond(1, last.efficacy_odds_ratio, 1) == pytest.approx(0.97, abs=1e-6)
    assert beyond(1.2, first.futility_odds_ratio, 0.5) == pytest.approx(0.2, abs=1e-4)


def test_a_flat_posterior_rule_is_repeated_testing():
    """Armitage, McPherson and Rowe (1969) give 0.142, and Pocock (1977) 2.413."""
    stated = sample_size(**VAST, looks=Looks(5, efficacy=bounds.posterior(0.975)))
    assert stated.level == pytest.approx(0.142, abs=5e-4)
    held = sample_size(**VAST, looks=Looks(5, efficacy=bounds.posterior()))
    assert column(held, "efficacy_z") == pytest.approx([2.413] * 5, abs=5e-4)


def test_stopping_only_for_futility_keeps_the_fixed_critical_value():
    design = sample_size(**VAST, looks=Looks(2, efficacy=None, futility=bounds.z(0)))
    first, last = design.stages
    assert (first.efficacy_z, first.nominal_p, first.efficacy_chance) == (None, None, 0)
    assert last.efficacy_z == pytest.approx(stats.norm.isf(0.025))
    assert design.expected_n_null == pytest.approx(0.75 * design.n)


def test_expected_power_keeps_the_bounds_of_the_planned_effect():
    rule = Looks(2, futility=bounds.conditional_power(0.4))
    design = power(delta=0.5, outcome=SCORE, n=400, looks=rule)
    same = Looks(2, futility=bounds.z(design.stages[0].futility_z))
    twin, prior = power(delta=0.5, outcome=SCORE, n=400, looks=same), stats.norm(0.5, 0.2)
    found, expected = (rankss.assure(x, delta=prior).assurance for x in (design, twin))
    assert found.expected_power == pytest.approx(expected.expected_power)


def test_searches_and_tables_keep_the_looks():
    looks = Looks(3, futility=bounds.z(0), accrual="participants")
    design = sample_size(**HOPS, looks=looks)
    best = rankss.cheapest(design, per_cluster=1, per_participant=50)
    assert best.k == 6  # two at the first look
    assert best.stages == power(odds_ratio=2.05, gamma=0.07, k=6, m=best.m, looks=looks).stages
    table = rankss.grid(sample_size, vary={"looks": [None, looks]}, **HOPS)
    assert list(table["expected_n"]) == [sample_size(**HOPS).n, design.expected_n]


@pytest.mark.parametrize("method", ["whitehead", "refined"])
def test_looks_inflate_the_conditional_tests_size_as_they_do_any_other(method):
    trial = {"delta": 0.02, "outcome": SCORE, "covariates": rankss.Covariates(r2=0.3)}
    sequential, fixed = (
        sample_size(**trial, test="conditional", method=method, looks=x) for x in (SPENDING, None)
    )
    assert sequential.n_exact / fixed.n_exact == pytest.approx(1.10433, abs=1e-4)
    sceptical = Looks(2, efficacy=bounds.posterior(prior=stats.norm(0, 1)))
    with pytest.raises(ValueError, match="cannot follow a posterior rule"):
        sample_size(**trial, test="conditional", method=method, looks=sceptical)


def test_a_design_is_stored_with_its_bounds():
    rule = bounds.posterior(0.99, prior=stats.norm(0, 0.5))
    design = sample_size(**HOPS, looks=Looks(3, efficacy=rule, futility=bounds.z([0, 0.5])))
    record = json.loads(json.dumps(design.to_dict(), allow_nan=False))
    assert Design.from_dict(record) == pickle.loads(pickle.dumps(design)) == design
    assert (record["expected_n"], record["level"]) == (design.expected_n, design.level)
    for change in ({"efficacy_z": 2.0}, {"n": 7}, {"information": 0}):
        stages = [record["stages"][0] | change, *record["stages"][1:]]
        with pytest.raises(ValueError, match="damaged"):
            Design.from_dict(record | {"stages": stages})
    with pytest.raises(ValueError, match="stages does not fit looks"):
        Design.from_dict(record | {"looks": None})


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Looks((0.7, 0.4, 1)), "rising order"),
        (lambda: Looks((0.5, 0.51, 1)), "at least 0.02 apart"),
        (lambda: Looks((0.3, 0.6)), "Add the final analysis"),
        (lambda: Looks((100, 200)), "Divide each by the last"),
        (lambda: Looks(0.5), "the shares 0.5 and 1"),
        (lambda: Looks(1), "at least 2"),
        (lambda: Looks(50), "at most 20"),
        (lambda: Looks(2, efficacy=None), "cannot stop"),
        (lambda: Looks(2, efficacy=bounds.pocock), "with its brackets"),
        (lambda: Looks(2, efficacy=bounds.conditional_power()), "for futility alone"),
        (lambda: Looks(2, futility=bounds.haybittle_peto()), "for efficacy alone"),
        (lambda: Looks(2, futility=bounds.posterior()), "needs the probability"),
        (lambda: Looks(3, futility=bounds.z([0])), "which makes 2"),
        (lambda: Looks(2, accrual="people"), "accrual must be one of"),
        (lambda: bounds.posterior(prior=stats.t(3)), "a normal distribution"),
        (lambda: bounds.conditional_power(20), "write 0.2"),
        (lambda: sample_size(**HOPS, looks=3), "looks must be a Looks"),
        (lambda: sample_size(**HOPS, looks=Looks(2, futility=bounds.z(3))), "not below"),
        (lambda: sample_size(**HOPS, looks=Looks(3, efficacy=bounds.z(2))), "leaves none"),
        (
            lambda: sample_size(margin=0.8, looks=Looks(2, efficacy=bounds.posterior(0.975))),
            "the null's odds ratio, 0.8",
        ),
        (lambda: power(**HOPS, m=10, looks=Looks(3)), "the first look.*Use 12 clusters"),
        (
            lambda: sample_size(**HOPS | {"k": 5}, looks=Looks(3, accrual="participants")),
            "clusters of 6 or more",
        ),
        (
            lambda: sample_size(
                **HOPS, periods=Periods.baseline(cac=0.8), looks=Looks(2, accrual="participants")
            ),
            "only add whole clusters",
        ),
        (
            lambda: power(
                **HOPS,
                m=20,
                looks=Looks(2, efficacy=bounds.posterior(0.9, prior=stats.norm(1, 0.1))),
            ),
            "no sign of it in the data",
        ),
    ],
)
def test_bad_input(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()
