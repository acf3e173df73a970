"""The marginal analysis with covariates and periods, and what such a pilot explains."""

import numpy as np
import pytest
from pytest import approx

import rankss
from rankss import Covariates, Periods, fit_marginal
from rankss._analysis import marginal_batch
from rankss._analysis.batch import DROPPED
from rankss._analysis.pseudo_outcomes import by_row

PERIODS = Periods.stepped_wedge(3, cac=0.8, iac=0.6, retention=0.7, iac_decay=True)
BOTH = Covariates(r2=0.3, count=2, cluster_r2=0.3, cluster_count=1)
WORKING = {"gamma": 0.1, "cac": 0.7, "iac": 0.4, "iac_decay": True}
TERMS = ["x1", "x2", "cluster_x1"]


def drawn(m=12, **changes):
    inputs = {"k": 6, "gamma": 0.1, "periods": PERIODS, "covariates": BOTH, "attrition": 0.1}
    return rankss.draw_trial(rankss.power(delta=0.7, m=m, **inputs | changes), rng=1)


TRIAL = drawn().sample(frac=1, random_state=1)


def fit(trial, terms=TERMS, **working):
    ids = {name: trial[name] for name in ("cluster", "period", "participant")}
    return fit_marginal(trial.y, trial.arm, covariates=trial[terms], **ids, **working or WORKING)


def test_the_steps_of_the_annex_by_dense_least_squares():
    y, arm, cluster, period, person = (
        TRIAL[name].to_numpy() for name in ("y", "arm", "cluster", "period", "participant")
    )
    w = by_row(y[None], arm, [np.flatnonzero(period == t) for t in range(4)], 1e-10).w[0]
    cells, own = np.eye(48)[4 * cluster + period], TRIAL[["x1", "x2"]].to_numpy()
    w = w - own @ np.linalg.lstsq(np.c_[own, cells], w, rcond=None)[0][:2]
    lag, mean = np.abs(period[:, None] - period), cells.T / cells.sum(axis=0)[:, None]
    V = 0.1 * (cluster[:, None] == cluster) * 0.7 ** (lag > 0)
    V += 0.9 * (person[:, None] == person) * 0.4**lag
    X, W = mean @ np.c_[arm, np.eye(4)[period], TRIAL.cluster_x1], np.linalg.inv(mean @ V @ mean.T)
    assert fit(TRIAL).delta == approx(np.linalg.solve(X.T @ W @ X, X.T @ W @ mean @ w)[0])


def test_a_covariates_units_and_trend_change_nothing():
    moved = TRIAL.assign(x1=1e6 - 40 * TRIAL.x1 + 900 * TRIAL.period, x2=TRIAL.x2 + TRIAL.x1)
    before, after = fit(TRIAL), fit(moved)
    assert (after.delta, after.se, after.df) == approx((before.delta, before.se, before.df))
    assert not before.notes
    assert "for one participant or cluster: 'x1'. The estimate is biased if" in after.notes[-1]


def test_a_slip_in_a_clusters_covariate_does_not_give_it_a_wild_slope():
    slipped = TRIAL.cluster_x1 + 0.01 * (TRIAL.participant == TRIAL.participant.iloc[0])
    assert fit(TRIAL.assign(cluster_x1=slipped)).delta == approx(fit(TRIAL).delta, abs=1e-3)


def test_a_period_without_variation_adds_nothing_to_the_slopes():
    flat = TRIAL.assign(y=TRIAL.y.where(TRIAL.period < 3, 1))
    with_it, without = fit(flat), fit(TRIAL[TRIAL.period < 3])
    assert (with_it.delta, with_it.se, with_it.df) == approx(
        (without.delta, without.se, without.df)
    )


def test_each_trial_of_a_batch_sets_aside_its_own_terms():
    ids = (TRIAL[name].to_numpy() for name in ("arm", "cluster", "period", "participant"))
    schedule, working = (
        marginal_batch.Schedule(*ids),
        marginal_batch.Working(**WORKING, decay=False),
    )
    kept = np.arange(len(TRIAL)) % 5 > 0
    y = np.stack([TRIAL.y, TRIAL.y.where(kept, DROPPED)])
    terms = ["x1", "x2"], ["cluster_x1", "x1"]
    x = np.stack([TRIAL[names].to_numpy().T for names in terms])
    fits = marginal_batch.over_periods(y, schedule, working, x)
    for i, alone in enumerate([fit(TRIAL, terms[0]), fit(TRIAL[kept], terms[1])]):
        assert (fits.delta[i], fits.se[i], fits.df[i]) == approx((alone.delta, alone.se, alone.df))


@pytest.mark.parametrize("people", [False, True])
def test_a_fading_correlation_is_estimated_between_neighbouring_periods(people):
    changes = {"m": 240}
    if people:
        periods = Periods.stepped_wedge(3, iac=0.6, iac_decay=True)
        changes = {"m": 1500, "k": None, "gamma": None, "periods": periods}
    trial = drawn(**changes, covariates=Covariates(r2=0.2))
    found = fit(trial, ["x1"], iac_decay=True)
    assert found.iac == approx(0.6, abs=0.04)
    assert "(decaying)" in str(found)


def shares(trial, terms=TERMS, **ids):
    ids = ids or {name: trial[name] for name in ("cluster", "period", "participant")}
    return Covariates.from_data(trial.y, trial[terms], arm=trial.arm, **ids)


def test_a_period_that_is_repeated_tells_a_pilot_nothing_more():
    once = TRIAL[TRIAL.period == 1]
    twice = once.iloc[np.tile(range(len(once)), 2)].assign(period=np.repeat([0, 1], len(once)))
    alone, again = shares(once, cluster=once.cluster), shares(twice.reset_index())
    assert (again.r2, again.cluster_r2) == approx((alone.r2, alone.cluster_r2))
    assert again._notes == alone._notes != ()


def test_a_trend_is_not_explained_by_a_covariate_that_shares_it():
    drifting = TRIAL.assign(y=TRIAL.y * 9.0**TRIAL.period, x2=TRIAL.x2 + TRIAL.period)
    assert shares(drifting).r2 == approx(shares(TRIAL).r2)


def test_people_who_were_randomized_have_only_their_own_terms():
    inputs = {"k": None, "gamma": None, "covariates": Covariates(r2=0.3, count=2)}
    trial = drawn(m=2000, periods=Periods.crossover(iac=0.5), **inputs)
    found = shares(trial, ["x1", "x2"], period=trial.period, participant=trial.participant)
    assert (found.r2, found.count, found.cluster_count) == approx((0.3, 2, 0), abs=0.04)


def test_a_clusters_changing_covariate_can_be_analysed_but_not_planned_on():
    trial = TRIAL.assign(cluster_x1=np.sin(TRIAL.cluster * (1 + TRIAL.period)))
    assert "'cluster_x1'. The estimate is biased if" in fit(trial).notes[-1]
    with pytest.raises(ValueError, match="give its first value"):
        shares(trial)
