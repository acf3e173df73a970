"""The blinded review, against the questions that it should come to and a hand calculation."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rankss
from rankss import Binary, Covariates, Design, Looks, Ordinal, power, read_data, review, sample_size

CLINICS = {"odds_ratio": 2, "k": 20}
PLANNED = sample_size(**CLINICS, gamma=0.03)


def blind(trial, **more):
    return read_data(trial, y="y", **more)


def clinics(gamma, m=14, seed=1):
    return rankss.draw_trial(power(**CLINICS, gamma=gamma, m=m), rng=seed)


def scores(*counts):
    return pd.DataFrame({"y": np.repeat(np.arange(len(counts)), counts).astype(float)})


def test_the_pooled_distribution_is_the_arms_mean():
    design = sample_size(odds_ratio=1.8, outcome=Ordinal(pi0=[0.25] * 4), power=0.9)
    found = review(design, blind(scores(70, 15, 10, 5)))
    again = sample_size(odds_ratio=1.8, outcome=Ordinal(pi_bar=[0.7, 0.15, 0.1, 0.05]), power=0.9)
    assert (found.n, found.odds_ratio) == (again.n, 1.8)
    assert (found.review.planned_n, found.review.needed_n) == (design.n, again.n)
    assert found.review.ties == pytest.approx(0.7**3 + 0.15**3 + 0.1**3 + 0.05**3)
    assert found.review.power_as_planned < 0.8


def test_unequal_arms_are_pooled_by_their_sizes():
    found = review(sample_size(outcome=Binary(p0=0.4, p1=0.25), A=2), blind(scores(80, 20)))
    p0 = found.outcome.p0
    odds = p0 / (1 - p0) * 0.5
    assert (2 * p0 + odds / (1 + odds)) / 3 == pytest.approx(0.2)


def test_a_reversed_scale_is_turned_round():
    scale = Ordinal(pi0=[0.25] * 4, levels=[0, 1, 2, 3]).reversed()
    found = review(sample_size(odds_ratio=2, outcome=scale), blind(scores(70, 15, 10, 5)))
    assert (found.outcome.levels, found.outcome.pi_bar[-1]) == ((3, 2, 1, 0), pytest.approx(0.7))


def test_a_measurement_gains_the_ties_that_it_shows():
    design = sample_size(odds_ratio=2)
    assert review(design, blind(scores(*[1] * 60))).outcome == rankss.Continuous()
    floored = review(design, blind(scores(60, *[1] * 40)))
    assert np.mean(floored.outcome._arms(design.delta), axis=0)[0] == pytest.approx(0.6)
    assert floored.n > design.n


def test_attrition_is_reviewed_only_if_rows_show_it():
    design = sample_size(odds_ratio=2, attrition=0.1)
    rows = scores(*[1] * 100).assign(id=range(100))
    assert "kept the planned attrition" in " ".join(review(design, blind(rows)).notes)
    rows.loc[:24, "y"] = np.nan
    found = review(design, blind(rows, nan_policy="omit"))
    assert found.n == sample_size(odds_ratio=2, attrition=0.25).n


def test_covariates_that_explain_less_raise_the_size():
    design = sample_size(odds_ratio=2, covariates=Covariates(r2=0.5, conditional=True))
    trial = rankss.draw_trial(power(odds_ratio=2, n=150, covariates=Covariates(r2=0.1)), rng=1)
    found = review(design, blind(trial, covariates=["x1"]))
    r2 = Covariates.from_data(trial["y"], trial[["x1"]]).r2
    again = sample_size(odds_ratio=2, covariates=Covariates(r2=r2, conditional=True))
    assert (found.covariates.r2, found.odds_ratio) == pytest.approx((r2, again.odds_ratio))


def test_the_planned_effect_is_taken_off_the_rank_icc():
    trial = clinics(0.12)
    ranks = ((stats.rankdata(trial["y"]) - 0.5) / 280).reshape(14, 20)
    between, within = 20 * ranks.mean(axis=1).var(ddof=1), ranks.var(axis=1, ddof=1).mean()
    between -= 20 * 0.25 * (PLANNED.theta - 0.5) ** 2 * 14 / 13
    found = review(PLANNED, blind(trial, cluster="cluster"))
    assert found.gamma == pytest.approx((between - within) / (between + 19 * within))
    assert found.assurance.expected_power >= 0.8 > found.review.power_as_planned
    assert found.m > PLANNED.m

    record = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert Design.from_dict(record) == pickle.loads(pickle.dumps(found)) == found
    with pytest.raises(ValueError, match="would undo that"):
        rankss.cheapest(found, per_cluster=100, per_participant=1)


def test_it_never_shrinks_and_keeps_to_its_limit():
    cautious = sample_size(**CLINICS, gamma=0.4)
    assert review(cautious, blind(clinics(0), cluster="cluster")).m == cautious.m
    capped = review(PLANNED, blind(clinics(0.3), cluster="cluster"), max_n=430)
    assert (capped.n, capped.review.max_n) == (400, 430)
    assert [note for note in capped.notes if "more than the trial can enrol" in note]
    assert not [note for note in capped.notes if "stored" in note]


def test_a_fixed_number_of_clusters_grows_larger():
    design = rankss.cluster_size(odds_ratio=2, m=40, gamma=0.01)
    data = blind(clinics(0.08, m=30), cluster="cluster")
    found = review(design, data)
    assert (found.m, found.solved_for, found.k > design.k + 1) == (40, "k", True)
    assert review(design, data, max_n=design.n + 45).k == design.k + 1


def test_the_looks_move_with_the_size():
    design = sample_size(**CLINICS, gamma=0.03, looks=Looks((0.6, 1)))
    found = review(design, blind(clinics(0.2, m=8), cluster="cluster"))
    assert found.stages[-1].n == found.n > design.n
    with pytest.raises(ValueError, match="first look was due"):
        review(design, blind(clinics(0.2, m=14), cluster="cluster"))


WEDGE = sample_size(**CLINICS, gamma=0.03, periods=rankss.Periods.stepped_wedge(3, cac=0.8))


@pytest.mark.parametrize(
    ("design", "columns", "more", "message"),
    [
        (PLANNED, {"cluster": "cluster", "arm": "arm"}, {}, "must not see the arms"),
        (PLANNED, {}, {}, "with cluster"),
        (sample_size(odds_ratio=2), {"cluster": "cluster"}, {}, "without cluster"),
        (PLANNED, {"cluster": "cluster"}, {"max_n": 100}, "never makes a trial smaller"),
        (power(odds_ratio=2, n=100), {}, {}, "for a target power"),
        (WEDGE, {"cluster": "cluster"}, {}, "cannot be reviewed blind"),
    ],
)
def test_bad_input(design, columns, more, message):
    with pytest.raises(ValueError, match=message):
        review(design, blind(clinics(0.1), **columns), **more)
