"""Monitoring a trial, against normal rectangles and the fixed trial's own analysis."""

import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rankss
from rankss import Looks, bounds, monitor, power, read_data


def people(delta, n=400, seed=1):
    arm = np.arange(n) % 2
    y = np.digitize(delta * arm + np.random.default_rng(seed).logistic(size=n), [-1, 0, 1])
    return pd.DataFrame({"y": y, "arm": arm})


def cuts(trial, *sizes):
    return [read_data(trial[:n], y="y", arm="arm") for n in sizes]


def planned(looks, **more):
    return power(**{"delta": 0.6, "n": 300, "looks": looks} | more)


def passes_either(bounds, first, means=(0, 0)):
    """The chance that one of two correlated normals is above its bound."""
    covariance = [[1, first**0.5], [first**0.5, 1]]
    return 1 - stats.multivariate_normal.cdf(bounds, means, covariance, abseps=1e-10)


def test_on_schedule_the_bounds_are_the_designs():
    rules = [bounds.obrien_fleming(), bounds.conditional_power(0.1), bounds.posterior(0.05)]
    efficacy = [bounds.pocock(), bounds.haybittle_peto(), bounds.posterior(prior=stats.norm(0, 1))]
    for stop, give_up in zip(efficacy, rules, strict=True):
        design = planned(Looks(3, efficacy=stop, futility=give_up))
        seen = monitor(design, *cuts(people(0.1), 100, 200, 300)).stages
        for name in ("n", "efficacy_z", "futility_z", "nominal_p"):
            expected = [getattr(stage, name) for stage in design.stages]
            assert [getattr(stage, name) for stage in seen] == pytest.approx(expected)


@pytest.mark.parametrize("last", [270, 300, 390])
@pytest.mark.parametrize("rule", [bounds.obrien_fleming(), bounds.z(2.5), bounds.posterior()])
def test_the_last_look_spends_exactly_what_is_left(rule, last):
    design, data = planned(Looks(2, efficacy=rule)), cuts(people(0), 120, last)
    early, result = monitor(design, data[0]), monitor(design, *data)
    assert (early.decision, result.decision, result.final) == ("continue", "not significant", True)
    assert result.stages[0] == early.stages[0]
    found = [stage.efficacy_z for stage in result.stages]
    assert passes_either(found, 120 / last) == pytest.approx(0.025, abs=1e-7)
    assert any("spends the level that was left" in note for note in result.notes) == (last != 300)


def test_the_share_allows_for_attrition():
    (stage,) = monitor(planned(Looks(2), attrition=0.2), *cuts(people(0), 96)).stages
    spent = 2 * stats.norm.sf(stats.norm.isf(0.0125) / math.sqrt(0.4))
    assert (stage.share, stage.nominal_p) == pytest.approx((0.4, spent))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_stop_at_the_first_look_needs_no_adjustment(sign):
    looks = Looks(2, efficacy=bounds.pocock())
    design = power(delta=sign * 2, m=16, k=10, gamma=0.05, method="refined", looks=looks)
    trial = rankss.draw_trial(design, rng=2).query("look == 1")
    result = monitor(design, read_data(trial, y="y", arm="arm", cluster="cluster"))
    fit = rankss.fit_po(trial["y"], trial["arm"], cluster=trial["cluster"])
    assert result.decision == "efficacy"
    assert (result.pvalue, result.delta, *result.ci) == pytest.approx(
        (fit.pvalue, fit.delta, *fit.ci)
    )
    reach = stats.t.isf(design.stages[0].nominal_p, fit.df) * fit.se
    assert result.repeated_ci == pytest.approx((fit.delta - reach, fit.delta + reach))


def test_inference_after_a_later_stop_follows_the_stagewise_ordering():
    design = planned(Looks(2), margin=0.9)
    trial = people(0.45, seed=3)
    result = monitor(design, *cuts(trial, 150, 300))
    fit, first = rankss.fit_po(trial["y"][:300], trial["arm"][:300], margin=0.9), design.stages[0]

    def more_extreme(delta):
        means = (delta - math.log(0.9)) / fit.se * np.sqrt([0.5, 1])
        return passes_either([first.efficacy_z, fit.statistic], 0.5, means)

    chances = [more_extreme(delta) for delta in (math.log(0.9), *result.ci, result.delta)]
    assert chances == pytest.approx([result.pvalue, 0.025, 0.975, 0.5], abs=1e-7)


def test_conditional_power_takes_the_designs_effect_for_the_rest():
    design = planned(Looks(2), outcome=rankss.Binary(p0=0.4))
    result = monitor(design, *cuts(people(0.2).eval("y = y // 2"), 100))
    fixed = power(delta=0.6, n=300, outcome=rankss.Binary(p0=0.4)).power
    drift = stats.norm.ppf(fixed) + stats.norm.isf(0.025)
    last = stats.norm(result.stages[0].z * math.sqrt(1 / 3) + drift * 2 / 3, math.sqrt(2 / 3))
    assert result.conditional_power == pytest.approx(last.sf(design.stages[-1].efficacy_z))
    assert result.pvalue is result.ci is None


def test_futility_may_be_overruled_and_harm_may_not():
    design = planned(Looks(3, futility=bounds.z(1.5)))
    first, second = cuts(people(0), 100, 200)
    assert (monitor(design, first).decision, monitor(design, first).harm) == ("futility", False)
    assert "past the bound for futility at look 1" in monitor(design, first, second).notes[0]
    first, second = cuts(people(-3), 100, 200)
    result = monitor(design, first)
    assert (result.decision, result.harm) == ("futility", True)
    assert str(result).startswith("Look 1: the effect is significant in the wrong direction")
    with pytest.raises(ValueError, match="stopped for harm at look 1"):
        monitor(design, first, second)


def test_a_test_without_an_estimate_still_has_a_decision():
    result = monitor(planned(Looks(2), method="rosner_glynn"), *cuts(people(2), 150))
    assert (result.decision, result.odds_ratio, result.repeated_ci) == ("efficacy", None, None)
    assert "Odds ratio" not in str(result)


def test_a_short_last_look_must_say_whether_it_is_the_end():
    design, data = planned(Looks(2)), cuts(people(0), 100, 200, 300)
    with pytest.raises(ValueError, match="final=True.*final=False"):
        monitor(design, *data[:2])
    assert monitor(design, *data[:2], final=True).decision == "not significant"
    assert monitor(design, *data[:2], final=False).decision == "continue"
    found = [stage.efficacy_z for stage in monitor(design, *data).stages]
    assert found == pytest.approx([3.7103, 2.5114, 1.9930], abs=5e-5)  # rpact's, for three looks


def test_the_result_is_stored_and_printed():
    result = monitor(planned(Looks(2)), *cuts(people(2), 150))
    record = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert (record["decision"], record["stages"][0]["n"]) == ("efficacy", 150)
    assert pickle.loads(pickle.dumps(result)) == result
    assert str(result).startswith("Look 1: stop for efficacy")


def test_the_plain_analysis_says_that_it_ignores_the_looks():
    assert "no allowance" in rankss.analyse(planned(Looks(2)), *cuts(people(0), 300)).notes[0]


def one_changed():
    """Among so few categories, only an id can show it."""
    trial = people(0).assign(id=range(400))
    later = trial.assign(y=np.where(trial["id"] == 5, 3 - trial["y"], trial["y"]))
    return [read_data(rows, y="y", arm="arm", cluster="id") for rows in (trial[:100], later[:200])]


@pytest.mark.parametrize(
    ("looks", "data", "message"),
    [
        (None, lambda: cuts(people(0), 100), "planned no interim looks"),
        (Looks(3), list, "at least one look"),
        (Looks(3), lambda: [people(0)], "must come from rankss.read_data"),
        (Looks(3), lambda: cuts(people(0), 200, 100), "in order"),
        (Looks(3), lambda: cuts(people(0), 100, 100), "in order"),
        (Looks(3), one_changed, "lacks 1 of"),
        (Looks(3), lambda: cuts(people(1), 100) + cuts(people(1, seed=2), 110), "has changed"),
        (Looks(3), lambda: cuts(people(3), 100, 200), "stopped for efficacy at look 1"),
        (Looks(3), lambda: cuts(people(0), 100, 300, 350), "its final analysis at look 2"),
        (
            Looks(2, efficacy=bounds.z([3])),
            lambda: cuts(people(0), 100, 150, 300),
            "none for another",
        ),
    ],
)
def test_bad_input(looks, data, message):
    with pytest.raises((ValueError, TypeError), match=message):
        monitor(planned(looks), *data())


def test_clusters_that_fill_are_no_whole_clusters():
    clinics = {"delta": 0.6, "m": 16, "k": 10, "gamma": 0.05}
    filling = power(**clinics, looks=Looks(2, accrual="participants"))
    half = rankss.draw_trial(filling, rng=1, null=True).query("look == 1")
    data = read_data(half, y="y", arm="arm", cluster="cluster")
    assert monitor(filling, data).stages[0].share == 0.5
    with pytest.raises(ValueError, match="all the clusters but only 50% of the outcomes"):
        monitor(power(**clinics, looks=Looks(2)), data)


def test_the_latest_file_alone_is_not_taken_for_a_trial_without_looks():
    design, trial = planned(Looks(3)), people(0.1)
    for given in (cuts(trial, 300), cuts(trial, 200), cuts(trial, 100, 300)):
        with pytest.raises(ValueError, match=r"every look that was held.*skipped=True"):
            monitor(design, *given)
    only = monitor(design, *cuts(trial, 300), skipped=True).stages[0]
    assert only.efficacy_z == pytest.approx(stats.norm.isf(0.025), abs=1e-4)


def test_the_control_arm_cannot_change_between_looks():
    trial = people(0.6).replace({"arm": {0: "usual", 1: "drug"}})
    first, second = (
        read_data(trial[:n], y="y", arm="arm", control=name)
        for n, name in ((100, "usual"), (200, "drug"))
    )
    with pytest.raises(ValueError, match="'drug' as its control"):
        monitor(planned(Looks(3)), first, second)
    assert "the arm labelled 'usual'" in str(monitor(planned(Looks(3)), first))


def test_harm_is_said_even_where_no_bound_stops_for_it():
    design = planned(Looks(3), sides=1, alpha=0.025)
    assert "favour the control arm" in " ".join(monitor(design, *cuts(people(-2), 100)).notes)
    assert "favour" not in " ".join(monitor(design, *cuts(people(0.6), 100)).notes)


def test_outcomes_off_the_designs_scale_are_refused_unless_their_levels_are_given():
    scale = rankss.Ordinal(pi0=[1, 1, 1, 1], levels=range(4))
    design, trial = planned(Looks(3), outcome=scale), people(0.6)[:100]
    stray, halved = trial.assign(y=trial.y.mask(trial.index < 4, 7)), trial.assign(y=trial.y // 2)
    for frame, fault in ((stray, "has 7, beyond"), (halved, "only the values 0 and 1")):
        data = read_data(frame, y="y", arm="arm")
        for run in (monitor, rankss.analyse):
            with pytest.raises(ValueError, match=fault):
                run(design, data)
        with pytest.raises(ValueError, match=fault):
            rankss.review(rankss.sample_size(delta=0.6, outcome=scale), read_data(frame, y="y"))
        declared = read_data(frame, y="y", arm="arm", levels=range(8))
        assert fault in " ".join(monitor(design, declared).notes)


def test_arms_exchanged_between_looks_are_caught_by_covariates_or_else_warned_of():
    trial = people(0.6).assign(age=np.arange(400) % 97)
    swapped = trial.assign(arm=1 - trial.arm)
    looks = trial[:100], swapped[:290]
    design = planned(Looks((0.3, 0.95, 1)), covariates=rankss.Covariates(r2=0.1))
    with pytest.raises(ValueError, match="or has changed them"):
        monitor(design, *(read_data(x, y="y", arm="arm", covariates=["age"]) for x in looks))
    assert "No ids were read" in " ".join(monitor(planned(Looks(3)), *cuts(trial, 100, 200)).notes)


def test_the_odds_ratios_direction_is_in_the_datas_own_terms():
    scale = rankss.Ordinal(pi0=[1, 1, 1, 1], levels=range(4)).reversed()
    result = monitor(planned(Looks(3), outcome=scale), *cuts(people(-1), 100))
    assert (result.event, result.stages[0].odds_ratio > 1) == ("a lower value", True)


def rare_events(arms):
    """Every tenth control has an event. The last arm has its first after 100 in each."""
    arm, turn = np.arange(300 * arms) % arms, np.arange(300 * arms) // arms
    y = np.where(arm == arms - 1, (turn > 100) & (turn % 20 == 0), turn % 10 == 0)
    return cuts(pd.DataFrame({"y": y.astype(int), "arm": arm}), 100 * arms, 200 * arms)


@pytest.mark.parametrize("arms", [2, 3])
def test_a_trial_goes_on_past_a_look_whose_arms_do_not_overlap(arms):
    several = {"arms": rankss.Arms(2)} if arms == 3 else {}
    asked = {"outcome": rankss.Binary(p0=0.1), "delta": -1, "n": 300 * arms, **several}
    design, data = planned(Looks(3, efficacy=bounds.pocock()), **asked), rare_events(arms)
    if not several:
        with pytest.raises(ValueError, match="do not overlap.*give these data again"):
            monitor(design, data[0])
    with pytest.raises(ValueError, match="do not overlap") as refusal:
        monitor(design, data[0], final=True)
    assert "again" not in str(refusal.value)

    result = monitor(design, *data)
    first, second = (result.comparisons[-1] if several else result).stages
    assert (first.z, first.pvalue, first.odds_ratio) == (None, None, None)
    assert second.efficacy_z == pytest.approx(design.stages[1].efficacy_z)
    log_odds_ratio = math.log((20 / 180) / (4 / 196))
    assert second.z == pytest.approx(log_odds_ratio / (1 / 20 + 1 / 180 + 1 / 4 + 1 / 196) ** 0.5)
    assert "did not overlap at look 1" in " ".join(str(result).split())
    assert json.dumps(result.to_dict(), allow_nan=False)


@pytest.mark.parametrize("test", [None, "wins"])
def test_an_arm_without_a_result_hides_no_other_and_can_be_dropped(test):
    design = rankss.power(delta=1, n=180, looks=Looks(3), arms=rankss.Arms(2), test=test)
    arm, turn = np.arange(120) % 3, np.arange(120) // 3
    rows = pd.DataFrame({"y": turn % 20 + np.choose(arm, [0, -100, 0.5]), "arm": arm})
    rows = rows[(arm != 1) | (turn < 20)]
    data = cuts(rows, 60, 100)

    worst, other = monitor(design, data[0]).comparisons
    assert (worst.decision, worst.stages[0].z, worst.repeated_ci) == ("continue", None, None)
    assert other.stages[0].z > 0

    result = monitor(design, *data, dropped={1: 1})
    worst, other = result.comparisons
    assert (worst.decision, worst.pvalue, worst.odds_ratio) == ("dropped", None, None)
    assert (other.decision, len(other.stages)) == ("continue", 2)
    assert ("to show win odds" in str(result)) == (test == "wins")
    assert json.dumps(result.to_dict(), allow_nan=False)


def test_an_arm_without_a_final_result_is_refused_with_a_way_to_the_others():
    design = rankss.power(delta=1, n=120, looks=Looks(2), arms=rankss.Arms(2))
    arm, turn = np.arange(120) % 3, np.arange(120) // 3
    data = cuts(pd.DataFrame({"y": turn % 20 + np.choose(arm, [0, 100, 0.5]), "arm": arm}), 60, 120)
    with pytest.raises(ValueError, match="do not overlap.*last in .?dropped"):
        monitor(design, *data)
    result = monitor(design, *data, dropped={1: 2})
    assert [each.decision for each in result.comparisons] == ["dropped", "not significant"]
    assert "stopped at look 2, without passing a bound" in str(result)
