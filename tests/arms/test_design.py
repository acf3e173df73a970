"""The size and power of trials with several arms."""

import itertools
import json

import numpy as np
import pytest
from scipy import stats

import rankss
from rankss import Arms, Looks, Ordinal, bounds, power, sample_size
from rankss._sizing import comparisons

SCORE = Ordinal(pi0=[0.3, 0.4, 0.3])
CLINICS = {"k": 12, "gamma": 0.05}


def critical(design):
    return comparisons.critical(design._trial, design._counts)


def rectangle(upper, corr):
    normal = stats.multivariate_normal(cov=corr, seed=1)
    normal.abseps = 1e-6
    return normal.cdf(upper)


@pytest.mark.parametrize(
    ("count", "A", "z"), [(2, 1, 2.212135), (3, 1, 2.348976), (2, 2, 2.226661), (3, 2, 2.372090)]
)
def test_dunnetts_critical_value_is_mvtnorms(count, A, z):
    design = power(delta=0.5, n=100 * (A + count), A=A, arms=Arms(count))
    assert critical(design) == pytest.approx(z, abs=1e-6)


def test_two_arms_against_control_by_hand():
    design = sample_size(odds_ratio=1.5, arms=Arms(2))
    assert (design.per_arm, design.n, design.n0, design.n1) == ((341,) * 3, 1023, 341, 682)


def test_the_bounds_of_two_arms_and_two_looks():
    design = sample_size(odds_ratio=1.5, arms=Arms(2), looks=Looks(2))
    assert [s.efficacy_z for s in design.stages] == pytest.approx([3.1625, 2.2213], abs=5e-5)


@pytest.mark.parametrize("method", ["whitehead", "refined"])
@pytest.mark.parametrize("more", [{}, CLINICS, {"looks": Looks(3), "A": 2}])
def test_one_arm_and_no_losses_give_the_design_without_them(method, more):
    plain = sample_size(odds_ratio=1.7, method=method, **more)
    same = sample_size(odds_ratio=1.7, method=method, **more, arms=Arms(1), cluster_attrition=0)
    ours, theirs = same.to_dict(), plain.to_dict()
    assert {key for key in ours if ours[key] != theirs[key]} == {"arms", "per_arm"}
    assert same.protocol(annex=True) == plain.protocol(annex=True)
    assert rankss.simulate(same, n_sim=50, rng=1) == rankss.simulate(plain, n_sim=50, rng=1)


@pytest.mark.parametrize("looks", [None, Looks(3, futility=bounds.pocock())])
@pytest.mark.parametrize(("correction", "alpha"), [("bonferroni", 0.05 / 3), ("none", 0.05)])
def test_the_simple_corrections_are_a_two_arm_trial_at_their_level(correction, alpha, looks):
    given = {"odds_ratio": 1.8, **CLINICS, "method": "refined", "looks": looks}
    pair = sample_size(**given, alpha=alpha)
    design = sample_size(**given, arms=Arms(3, correction=correction))
    assert design.per_arm == (pair.m0,) * 4
    assert design.power == pytest.approx(pair.power)


def test_uncorrected_arms_give_their_familywise_level():
    design = sample_size(odds_ratio=2, sides=1, arms=Arms(2, correction="none"))
    expected = 1 - rectangle([stats.norm.isf(0.05)] * 2, [[1, 0.5], [0.5, 1]])
    assert design.level == pytest.approx(expected, abs=1e-5)
    assert "the chance of at least one false claim is 8.8%" in design.protocol()


def test_any_and_all_are_normal_rectangles():
    n, effects = (200, 120, 150), (0.5, 0.35)
    found = {
        goal: power(delta=0.5, outcome=SCORE, n=n, arms=Arms(2, goal=goal, others=np.exp(0.35)))
        for goal in ("each", "any", "all")
    }
    alpha = stats.norm.sf(critical(found["each"]))
    each = [
        power(delta=delta, outcome=SCORE, n=(200, own), alpha=alpha, sides=1).power
        for delta, own in zip(effects, n[1:], strict=True)
    ]
    rho = (120 / 320 * 150 / 350) ** 0.5
    both = rectangle(stats.norm.ppf(each), [[1, rho], [rho, 1]])
    expected = {"each": each[0], "any": sum(each) - both, "all": both}
    assert {goal: design.power for goal, design in found.items()} == pytest.approx(expected, 1e-5)


def test_a_claim_for_an_arm_that_does_not_work_is_no_power():
    each, some = (sample_size(delta=0.5, arms=Arms(3, goal=g, others=1)) for g in ("each", "any"))
    assert some.power == each.power


def test_the_control_arms_share_follows_each_arms_design_effect():
    design = power(delta=0.5, m=60, k=11, gamma=(0, 0.2), arms=Arms(2))
    rho = 1 / (1 + 3)
    assert rectangle([critical(design)] * 2, [[1, rho], [rho, 1]]) == pytest.approx(0.975, 1e-5)


@pytest.mark.parametrize("goal", ["any", "all"])
def test_looks_agree_with_drawing_the_z_scores(goal):
    looks = Looks(3, futility=bounds.z(0.5))
    arms, n = Arms(2, goal=goal, others=1.25), np.array([360, 180, 180])
    design = power(odds_ratio=1.6, outcome=SCORE, n=tuple(n), arms=arms, looks=looks, sides=1)
    rng, t, trials = np.random.default_rng(1), np.array([1, 2, 3]) / 3, 200_000
    means = rng.normal(size=(3, trials, 3)).cumsum(axis=2) / np.sqrt(3 * t * n[:, None, None])
    stop, won = [], []
    for j, odds_ratio in enumerate((1.6, 1.25), 1):
        pair = power(odds_ratio=odds_ratio, outcome=SCORE, n=(360, 180), sides=1)
        drift = stats.norm.ppf(pair.power) + stats.norm.isf(0.05)
        z = (means[j] - means[0]) / np.sqrt(1 / 360 + 1 / 180) + drift * np.sqrt(t)
        passed = z > [stage.efficacy_z for stage in design.stages]
        stop.append((passed | (z < [0.5, 0.5, np.inf])).argmax(axis=1))
        won.append(passed[np.arange(trials), stop[-1]])
    assert design.power == pytest.approx(getattr(np, goal)(won, axis=0).mean(), abs=0.004)
    enrolled = n @ t[[np.max(stop, axis=0), *stop]]
    assert design.expected_n == pytest.approx(enrolled.mean(), abs=4 * stats.sem(enrolled))


def test_a_total_is_shared_out_with_the_first_arm_smallest():
    assert power(delta=1, n=102, arms=Arms(3)).per_arm == (26, 25, 25, 26)
    assert power(delta=1, m=(30, 10, 12), **CLINICS, arms=Arms(2)).A == 3
    with pytest.raises(ValueError, match="list of 3, one for each arm"):
        power(delta=1, n=(50, 50), arms=Arms(2))


def test_the_cheapest_design_chooses_the_control_arms_share():
    given = {"odds_ratio": 3.5, "outcome": SCORE, "arms": Arms(4)}
    best = rankss.cheapest(sample_size(**given), per_cluster=0, per_participant=1)
    enough = [
        n0 + 4 * n1
        for n0, n1 in itertools.product(range(60, 90), range(36, 46))
        if n0 + 4 * n1 <= best.n and power(**given, n=(n0, *[n1] * 4)).power >= 0.8
    ]
    assert set(enough) == {best.n}
    assert 1.5 < best.A < 2.2


def test_a_design_is_stored_whole():
    design = sample_size(delta=0.8, **CLINICS, arms=Arms(2, goal="any", others=1.2), looks=Looks(2))
    record = json.loads(json.dumps(design.to_dict()))
    assert rankss.Design.from_dict(record) == design
    with pytest.raises(ValueError, match="damaged"):
        rankss.Design.from_dict(record | {"per_arm": record["per_arm"][:2]})


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"arms": 2}, "arms must be an Arms"),
        (
            {"arms": Arms(2), **CLINICS, "periods": rankss.Periods.crossover(cac=1)},
            "two conditions",
        ),
        ({"arms": Arms(2, goal="any", others=3)}, "must then be the best arm's"),
        ({"arms": Arms(2, goal="all", others=1)}, "other arms do not work"),
        ({"arms": Arms(2, others=2), "outcome": Ordinal(pi_bar=[0.5, 0.5])}, "control arm alone"),
        ({"arms": Arms(2), "looks": Looks(2), "A": 0.2}, "at least a quarter"),
        ({"arms": Arms(2), "looks": Looks(2, efficacy=bounds.posterior(0.99))}, "no correction"),
    ],
)
def test_what_is_refused(keywords, message):
    with pytest.raises((ValueError, TypeError), match=message):
        sample_size(delta=0.5, **keywords)


def test_the_statement_gives_every_arm_and_what_the_power_is_for():
    design = sample_size(odds_ratio=1.5, arms=Arms(2))
    text = design.protocol(control_name="usual care", experiment_name="exercise")
    assert "1,023 participants, 341 to usual care and 341 to each of two exercise arms" in text
    assert "80% power for each comparison, at the two-sided 5% familywise level" in text
    assert "Dunnett's correction (a two-sided nominal level of 2.7%)" in text
    named = design.protocol(control_name="placebo", experiment_name=["10 mg", "20 mg"])
    assert "341 to placebo, 341 to 10 mg and 341 to 20 mg" in named
    with pytest.raises(ValueError, match="a list of 2 names"):
        design.protocol(experiment_name=["10 mg"])
