"""Trials with several arms: simulated, analysed and monitored."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rankss
from rankss import Arms, Looks, bounds, power, read_data

from ..conftest import load

ROWS = [row for row in load("planned_trials.json") if row["kind"] == "arms"]
REFERENCE_TRIALS, N_SIM = 12_000, 1000


@pytest.mark.parametrize("row", ROWS, ids=range(len(ROWS)))
def test_a_separate_simulator_agrees(row):
    design = eval(row["call"], vars(rankss).copy())
    result = rankss.simulate(design, n_sim=N_SIM, rng=1)
    for name in ("power", "type_i_error"):
        se = (row[name] * (1 - row[name]) * (1 / N_SIM + 1 / REFERENCE_TRIALS)) ** 0.5
        assert abs(getattr(result, name) - row[name]) < 4 * se
    assert design.power == pytest.approx(row["power"], abs=0.017)


def test_a_drawn_trial_has_every_arm_with_clusters_of_its_own():
    design = power(delta=3, m=(8, 5, 6), k=20, gamma=0.01, arms=Arms(2, others=np.exp(-3)))
    trial = rankss.draw_trial(design, rng=1)
    assert trial.groupby("arm")["cluster"].nunique().tolist() == [8, 5, 6]
    assert trial["cluster"].nunique() == 19
    assert np.log(trial.groupby("arm")["y"].median()).tolist() == pytest.approx([0, 3, -3], abs=0.6)


def three_arms(**keywords):
    design = power(delta=0.6, n=(90, 60, 70), arms=Arms(2, **keywords))
    trial = rankss.draw_trial(design, rng=3)
    return design, trial.assign(arm=trial["arm"].map({0: "usual", 1: "high", 2: "low"}))


def read(trial, **keywords):
    return read_data(trial, y="y", arm="arm", control="usual", **keywords)


def test_each_comparison_is_on_its_own_two_arms():
    design, trial = three_arms()
    result = rankss.analyse(design, read(trial))
    rho = (60 / 150 * 70 / 160) ** 0.5
    normal = stats.multivariate_normal(cov=[[1, rho], [rho, 1]], seed=1)
    for each in result.comparisons:
        rows = trial[trial["arm"].isin(["usual", each.arm])]
        fit = rankss.fit_po(rows["y"], rows["arm"], control="usual")
        assert (each.odds_ratio, each.result.pvalue) == pytest.approx((fit.odds_ratio, fit.pvalue))
        for z, chance in [
            (abs(fit.statistic), 1 - each.pvalue),
            (np.log(each.odds_ratio_ci[1] / fit.odds_ratio) / fit.se, 0.95),
        ]:
            assert normal.cdf([z, z], lower_limit=[-z, -z]) == pytest.approx(chance, abs=1e-4)
    assert [each.arm for each in result.comparisons] == ["high", "low"]
    assert "95% simultaneous CI" in str(result)
    assert json.dumps(result.to_dict(), allow_nan=False)


@pytest.mark.parametrize(("correction", "factor"), [("bonferroni", 2), ("none", 1)])
def test_the_simple_corrections(correction, factor):
    design, trial = three_arms(correction=correction)
    for each in rankss.analyse(design, read(trial)).comparisons:
        assert each.pvalue == pytest.approx(min(factor * each.result.pvalue, 1))
        assert each.result.confidence_level == pytest.approx(1 - 0.05 / factor)


def test_data_must_have_the_designs_arms():
    design, trial = three_arms()
    with pytest.raises(ValueError, match="gives the data 2 arms, and the design has 3"):
        rankss.analyse(design, read(trial[trial["arm"] != "low"]))
    with pytest.raises(
        ValueError, match="3 arms \\('usual', 'high', 'low'\\), and the design has 2"
    ):
        rankss.analyse(power(delta=0.6, n=200), read(trial))


def test_a_mistyped_label_is_no_arm():
    _, trial = three_arms()
    trial.loc[100, "arm"] = "hihg"
    with pytest.raises(ValueError, match="only 1 of the complete rows have 'hihg'.* See row"):
        read(trial)


def test_a_cluster_cannot_be_in_two_experimental_arms():
    _, trial = three_arms()
    trial.loc[219, "cluster"] = trial.loc[100, "cluster"]
    with pytest.raises(ValueError, match="appear in both arms"):
        read(trial, cluster="cluster")


def test_rows_with_no_arm_are_counted_once():
    design, trial = three_arms()
    trial.loc[[0, 100], "arm"] = None
    result = rankss.analyse(design, read(trial, nan_policy="omit"))
    assert [each.result.n for each in result.comparisons] == [148, 159]
    assert sum("omitted" in note for note in result.notes) == 1


LOOKED = power(delta=0.5, n=600, arms=Arms(2), looks=Looks(2, futility=bounds.z(0)))


def looks_at(shifts, stopped=()):
    """Evenly spread outcomes, so that each arm's estimate is its shift."""
    y = stats.logistic.ppf((np.arange(100) + 0.5) / 100)
    first = pd.concat([pd.DataFrame({"y": y + x, "arm": j}) for j, x in enumerate((0, *shifts))])
    more = first[~first["arm"].isin(stopped)].assign(y=lambda rows: rows["y"] + 1e-3)
    return [read_data(rows, y="y", arm="arm") for rows in (first, pd.concat([first, more]))]


def test_each_arm_stops_by_its_own_result():
    first, second = looks_at((1.2, 0.5), stopped=[1])
    early, final = rankss.monitor(LOOKED, first), rankss.monitor(LOOKED, first, second)
    assert [early.decision, *(c.decision for c in early.comparisons)] == [
        "continue",
        "efficacy",
        "continue",
    ]
    assert (final.decision, final.comparisons[0]) == ("stop", early.comparisons[0])
    assert [s.efficacy_z for s in final.comparisons[1].stages] == pytest.approx(
        [3.1625, 2.2213], abs=5e-5
    )
    assert "stopped at look 1, for efficacy" in str(final)


def test_the_p_value_after_a_stop_allows_for_the_arms_and_the_looks():
    result = rankss.monitor(LOOKED, *looks_at((0.42, 0.3))).comparisons[0]
    corr = np.kron([[1, 0.5], [0.5, 1]], [[1, 0.5**0.5], [0.5**0.5, 1]])
    below = stats.multivariate_normal(cov=corr, seed=1).cdf([3.1625, result.stages[1].z] * 2)
    assert result.pvalue == pytest.approx(2 * (1 - below), abs=1e-4)
    assert (result.decision, result.odds_ratio_ci[0] > 1) == ("efficacy", True)


def test_an_arm_that_passed_no_bound_is_dropped_only_if_that_is_said():
    looks = looks_at((0.4, 0.5), stopped=[1])
    lagging, dropped = (rankss.monitor(LOOKED, *looks, dropped=x) for x in (None, {"1": 1}))
    assert len(lagging.comparisons[0].stages) == 2
    assert any("arm has 100 outcomes, where the control arm's 200" in x for x in lagging.notes)
    assert (dropped.comparisons[0].decision, len(dropped.comparisons[0].stages)) == ("dropped", 1)
    assert dropped.comparisons[0].pvalue > dropped.comparisons[0].stages[0].pvalue
    assert "stopped at look 1, without passing a bound" in str(dropped)


def test_rows_after_futility_need_to_be_explained():
    stopped, grown = (looks_at((-0.2, 0.5), stopped=arms) for arms in ([1], []))
    assert rankss.monitor(LOOKED, *stopped).comparisons[0].decision == "futility"
    with pytest.raises(ValueError, match="has 100 more outcomes since"):
        rankss.monitor(LOOKED, *grown)
    for look, looks, said in [(1, 1, "was not analysed"), (None, 2, "went on past the bound")]:
        result = rankss.monitor(LOOKED, *grown, dropped={1: look})
        assert len(result.comparisons[0].stages) == looks
        assert any(said in note for note in result.notes)


@pytest.mark.parametrize("dropped", [{0: 1}, {1: 3}, {1: 0}, [1]])
def test_dropped_names_an_experimental_arm_and_a_look(dropped):
    with pytest.raises((ValueError, TypeError), match="dropped must be"):
        rankss.monitor(LOOKED, *looks_at((0.4, 0.5)), dropped=dropped)


def test_a_wrong_control_shows():
    design, trial = three_arms()
    trial["arm"] = trial["arm"].replace("usual", "placebo")
    result = rankss.analyse(design, read_data(trial, y="y", arm="arm", control="high"))
    assert "'placebo' as an experimental one" in result.notes[0]
    assert "not the design's allocation" in result.notes[-1]
    assert not result.comparisons[1].favourable


def test_labels_that_differ_by_a_space_are_refused():
    _, trial = three_arms()
    trial.loc[100:120, "arm"] = "hi gh"
    with pytest.raises(ValueError, match="may be one arm or two"):
        read(trial)


def test_no_look_follows_the_last_arms_stop():
    with pytest.raises(ValueError, match="had stopped in every experimental arm at look 1"):
        rankss.monitor(LOOKED, *looks_at((1.2, 1.3)))
