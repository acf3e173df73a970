import itertools
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import linalg, optimize, special, stats

import rankss
from rankss import fit_marginal, fit_po
from rankss._analysis import marginal_batch
from rankss._analysis.batch import DROPPED

from ..conftest import DATA, load
from ..model.test_least_squares import by_definition

ANSWERS = load("adjusted_answers.json")
TRIAL, WEDGE = pd.read_csv(DATA / "adjusted.csv"), pd.read_csv(DATA / "wedge.csv")
COVARIATES = TRIAL[["age", "stage", "rural"]]
WORKING = {"gamma": 0.07, "cac": 0.8}


def adjusted(data=TRIAL, **options):
    defaults = {"covariates": data[list(COVARIATES)], "cluster": data.cluster}
    return fit_marginal(data.y, data.arm, **defaults | options)


def wedge(data=WEDGE, **options):
    return fit_marginal(**data.to_dict("series") | options)


def numbers(fit):
    return fit.delta, fit.se, fit.df


def cohort(seed, m=12, k=12, loss=0.25):
    """A stepped wedge with a trend, in which people miss visits and one cell is unmeasured."""
    rng = np.random.default_rng(seed)
    cluster, person, period = np.indices((m, k, 4)).reshape(3, -1)
    participant, arm = cluster * k + person, (period > cluster % 3).astype(int)
    y = 0.7 * arm + 0.3 * period + rng.normal(size=arm.size) + rng.normal(size=m * k)[participant]
    y += 0.5 * rng.normal(size=m)[cluster] + 0.3 * rng.normal(size=(m, 4))[cluster, period]
    columns = {"cluster": cluster, "period": period, "participant": participant}
    data = pd.DataFrame({"y": y, "arm": arm, **columns})
    return data[(rng.random(y.size) >= loss) & ((cluster != 1) | (period != 2))]


def test_every_field_of_the_adjusted_trial():
    answer = ANSWERS["adjusted.csv"]["fit_marginal"]
    delta, se, df = answer["delta"], answer["se"], answer["df"]
    fit = adjusted(margin=0.5, alternative="greater", confidence_level=0.9)
    t, ci = (delta - np.log(0.5)) / se, stats.t.interval(0.9, df, delta, se)
    found = json.loads(json.dumps(fit.to_dict(), allow_nan=False))
    del found["version"], found["format"]
    assert found == {
        "delta": approx(delta, rel=1e-8),
        "odds_ratio": approx(np.exp(delta)),
        "se": approx(se, rel=1e-8),
        "statistic": approx(t),
        "df": approx(df, rel=1e-8),
        "pvalue": approx(stats.t.sf(t, df)),
        "ci": approx(ci),
        "odds_ratio_ci": approx(np.exp(ci)),
        "n": 207,
        "m": 14,
        "n_omitted": 0,
        "covariates": ["age", "stage[II]", "stage[III]", "rural"],
        "periods": [],
        "gamma": None,
        "cac": None,
        "iac": None,
        "decay": False,
        "iac_decay": False,
        "estimated": [],
        "levels": None,
        "control": 0,
        "margin": 0.5,
        "alternative": "greater",
        "confidence_level": 0.9,
        "notes": [],
    }
    assert adjusted().pvalue == approx(2 * stats.t.sf(delta / se, df))
    assert adjusted(alternative="less").pvalue == approx(stats.t.cdf(delta / se, df))
    assert "1.411 (90% CI" in str(fit)
    assert "'stage[II]'" in str(fit)
    assert pickle.loads(pickle.dumps(fit)) == fit


@pytest.mark.parametrize("answer", ANSWERS["wedge.csv"]["fit_marginal"])
def test_the_wedge(answer):
    fit = wedge(WEDGE.sample(frac=1, random_state=1), **WORKING, decay=answer["decay"])
    assert numbers(fit) == approx((answer["delta"], answer["se"], answer["df"]), rel=1e-8)
    assert (fit.gamma, fit.cac, fit.iac, fit.decay) == (0.07, 0.8, 0, answer["decay"])
    assert (fit.periods, fit.estimated) == (tuple(sorted(set(WEDGE.period))), ())
    assert (fit.n, fit.m) == (len(WEDGE), WEDGE.cluster.nunique())
    assert ("cac = 0.8 (decaying)" in " ".join(str(fit).split())) == answer["decay"]


@pytest.mark.parametrize("name", ["adjusted", "binary", "count", "floor", "ordinal", "skewed"])
def test_with_nothing_to_adjust_for_it_is_fit_po(name):
    data = pd.read_csv(DATA / f"{name}.csv")
    plain, fit = (f(data.y, data.arm, cluster=data.cluster) for f in (fit_po, fit_marginal))
    assert (fit.delta, fit.df) == approx((plain.delta, plain.df), rel=1e-8)
    # Least squares centres the scores in each arm. Only a binary outcome's sum to 0 there already.
    assert fit.se == approx(plain.se, rel=1e-8 if name == "binary" else 1 / len(data))


def test_one_period_is_a_parallel_trial():
    fit = adjusted(period=np.ones(len(TRIAL)), **WORKING)
    assert (numbers(fit), fit.gamma) == (numbers(adjusted()), None)
    assert "one period" in fit.notes[0]


def test_without_clusters_each_participant_is_one():
    fit = adjusted(cluster=None)
    assert numbers(fit) == approx(numbers(adjusted(cluster=np.arange(len(TRIAL)))))
    assert fit.m is None


def test_units_offsets_and_the_scale_of_y_change_nothing():
    changed = TRIAL.assign(age=1e9 - TRIAL.age / 4, rural=TRIAL.rural * 1e-12, y=TRIAL.y**3)
    assert numbers(adjusted(changed)) == approx(numbers(adjusted()), rel=1e-9)


def test_nearly_collinear_covariates_lose_no_precision():
    age, other = TRIAL.age, np.sin(TRIAL.index)
    near, plain = (adjusted(covariates={"a": age, "b": b}) for b in (age + 5e-4 * other, other))
    assert numbers(near) == approx(numbers(plain), rel=1e-9)


def test_labels_and_missing_values():
    names = ["low", "middle", "high"]
    data = TRIAL.assign(y=pd.qcut(TRIAL.y, 3, labels=False), age=TRIAL.age.mask(TRIAL.index < 2))
    worded = data.assign(y=np.take(names, data.y), arm=np.take(["new", "usual"], data.arm))
    fit = adjusted(worded, levels=names, control="usual", nan_policy="omit")
    assert (-fit.delta, fit.se, fit.df) == approx(numbers(adjusted(data[2:])))
    assert (fit.levels, fit.control, fit.n, fit.n_omitted) == (tuple(names), "usual", 205, 2)
    assert "'low' < 'middle' < 'high'" in str(fit)
    assert "'usual'" in str(fit)


def binary_pseudo_outcomes(data):
    """By logistic regression, whose efficient score has a closed form."""
    mixed = data.groupby("period").arm.transform("nunique") == 2
    d = data[mixed]
    X = np.column_stack([pd.get_dummies(d.period), d.arm]).astype(float)
    beta = optimize.fsolve(lambda b: X.T @ (d.y - special.expit(X @ b)), 0 * X[0], xtol=1e-12)
    d, e = d.assign(p=special.expit(X @ beta)), pd.Series(0.0, data.index)
    for _, t in d.groupby("period"):
        v = t.p * (1 - t.p)
        centred, n = t.arm - np.average(t.arm, weights=v), t.groupby("arm").y.transform("size")
        e[t.index] = (2 * t.arm - 1) * n * centred * (t.y - t.p) / np.sum(v * centred**2)
    for _, t in data[~mixed].groupby("period"):
        e[t.index] = (t.y - t.y.mean()) / t.y.var(ddof=0)
    return beta[-1] * data.arm + e


@pytest.mark.parametrize("decay", [False, True])
def test_an_incomplete_cohort_against_the_definition(decay):
    data = cohort(1).assign(y=lambda d: (d.y > 0.8).astype(int))
    gamma, cac, iac = 0.1, 0.7, 0.4
    lag = np.abs(np.subtract.outer(*[data.period.to_numpy()] * 2))
    cluster, person = (
        np.equal.outer(*[data[c].to_numpy()] * 2) for c in ("cluster", "participant")
    )
    V = gamma * cluster * cac ** (lag if decay else lag > 0) + (1 - gamma) * person * iac ** (
        lag > 0
    )
    cells = pd.get_dummies(4 * data.cluster + data.period)
    mean = (cells / cells.sum()).to_numpy(float).T
    whiten = linalg.inv(linalg.cholesky(mean @ V @ mean.T, lower=True)) @ mean
    X = np.column_stack([pd.get_dummies(data.period), data.arm]).astype(float)
    w = whiten @ binary_pseudo_outcomes(data).to_numpy()
    delta, variance, df = by_definition(whiten @ X, w, cells.columns.to_numpy() // 4)
    fit = wedge(data, gamma=gamma, cac=cac, iac=iac, decay=decay)
    assert numbers(fit) == approx((delta, variance**0.5, df), rel=1e-7)


def test_any_change_of_scale_between_periods_is_ignored():
    data = cohort(2)
    trend = data.assign(y=np.exp(data.y * (1 + data.period)) - 5 * data.period)
    assert numbers(wedge(trend)) == approx(numbers(wedge(data)))


def test_working_correlations_that_are_not_given_are_estimated():
    data = cohort(3, m=600)
    fit = wedge(data)
    # On the normal scale the variance is 2.34, of which 0.34 is shared in a period, 0.25 between
    # periods, and 1.25 within a person.
    gamma, between, own = 6 / np.pi * np.arcsin(np.array([0.34, 0.25, 1.25]) / 2.34 / 2)
    assert fit.gamma == approx(gamma, abs=0.02)
    assert fit.cac == approx(between / gamma, abs=0.06)
    assert fit.iac == approx((own - between) / (1 - gamma), abs=0.03)
    assert fit.estimated == ("gamma", "cac", "iac")
    assert "estimated from the data" in fit.notes[0]
    assert numbers(wedge(data, gamma=fit.gamma, cac=fit.cac, iac=fit.iac)) == numbers(fit)
    assert wedge(participant=WEDGE.index).estimated == ("gamma", "cac")  # no one is seen twice
    partly = wedge(data, cac=0.5)
    assert (partly.gamma, partly.cac, partly.estimated) == (fit.gamma, 0.5, ("gamma", "iac"))


def test_the_range_over_working_correlations_shows_an_effect_that_grows():
    data = cohort(5, m=300)
    growing = data.assign(y=data.y + data.arm * (data.period - data.cluster % 3 - 1))
    spread = []
    for trial in (data, growing):
        grid = itertools.product([0.01, 0.05, 0.2], [0.2, 1], [0.2, 0.8])
        deltas = [wedge(trial, gamma=g, cac=c, iac=i).delta for g, c, i in grid]
        note = wedge(trial).notes[1]
        assert f"(delta {min(deltas):.3f} to {max(deltas):.3f})" in note
        assert "If the effect is constant, they affect only precision" in note
        spread.append(np.ptp(deltas) / wedge(trial).se)
    assert spread[0] < 2 < 5 < spread[1]


def test_the_range_varies_only_what_was_estimated():
    data = cohort(6)
    fit = wedge(data, gamma=0.1, iac=0.5)
    deltas = [wedge(data, gamma=0.1, iac=0.5, cac=cac).delta for cac in (0.2, fit.cac, 1)]
    low, high = np.exp([min(deltas), max(deltas)])
    assert f"(cac 0.2 to 1), the odds ratio runs from {low:.3g} to {high:.3g}" in fit.notes[1]
    assert not wedge(data, gamma=0.1, cac=0.8, iac=0.5).notes


def test_an_estimate_out_of_range_is_moved_into_it():
    cluster, period, y = np.indices((8, 2, 5)).reshape(3, -1)
    y = y + np.random.default_rng(1).random(y.size)  # cells more alike than chance would make them
    fit = fit_marginal(y, (cluster + period) % 2, cluster=cluster, period=period)
    assert (fit.gamma, fit.cac) == (0, 0)
    assert "gamma = 0 (in place of -" in fit.notes[0]
    assert "cac = 0 (for want of an estimate)" in fit.notes[0]


def test_people_who_were_randomized_alone():
    data = cohort(4, m=90, k=1, loss=0.1)
    fit = wedge(data, cluster=None)
    assert (fit.m, fit.gamma, fit.estimated) == (None, 0, ("iac",))
    assert fit.iac == approx(0.5, abs=0.15)
    assert numbers(wedge(data, participant=None)) == approx(numbers(fit))
    assert numbers(wedge(data, participant=None, gamma=fit.iac, cac=1)) == approx(numbers(fit))


@pytest.mark.parametrize("period", [0, 2])
def test_a_period_with_one_outcome_adds_nothing(period):
    fit = wedge(WEDGE.assign(y=WEDGE.y.mask(WEDGE.period == period, 0)), **WORKING)
    assert numbers(fit) == approx(numbers(wedge(WEDGE[WEDGE.period != period], **WORKING)))
    assert fit.notes[0].endswith(f"nothing to the estimate: {period}.")


def test_the_arms_need_overlap_only_between_periods():
    cluster, period, person = np.indices((6, 2, 4)).reshape(3, -1)
    arm = (cluster + period) % 2
    # The treated are higher in one period, and lower by just as much in the other.
    y = (cluster % 2 == 1) & (person < np.where(period, cluster, 6 - cluster))
    fit = fit_marginal(y, arm, cluster=cluster, period=period, **WORKING)
    assert fit.delta == approx(0, abs=1e-8)


def test_a_batch_is_its_trials_one_by_one():
    rng, data = np.random.default_rng(1), cohort(5, k=4).reset_index(drop=True)
    y = np.round(data.y.to_numpy() + rng.normal(size=(6, len(data))))
    y[1, data.period == 1] = DROPPED
    y[2, (data.period == 2) & (data.arm == 0)] = DROPPED
    y[3, rng.random(len(data)) < 0.3] = DROPPED
    y[4], y[5] = data.arm, DROPPED
    columns = [data[name].to_numpy() for name in ("arm", "cluster", "period", "participant")]
    working = marginal_batch.Working(0.1, 0.7, 0.4, decay=False)
    fits = marginal_batch.over_periods(y, marginal_batch.Schedule(*columns), working)
    for i in range(4):
        alone = wedge(data.assign(y=y[i])[y[i] < DROPPED], **working._asdict())
        assert np.transpose(numbers(fits))[i] == approx(numbers(alone), rel=1e-7)
    assert np.isnan(fits.se[4:]).all()

    arm, cluster, x = columns[1] % 2, columns[1], rng.normal(size=(6, 2, len(data)))
    y[4] = arm
    fits = marginal_batch.with_covariates(y, arm, cluster, x)
    for i, kept in enumerate(y[:4] < DROPPED):
        alone = fit_marginal(y[i, kept], arm[kept], cluster=cluster[kept], covariates=x[i].T[kept])
        assert np.transpose(numbers(fits))[i] == approx(numbers(alone), rel=1e-7)
    assert np.isnan(fits.se[4:]).all()


def test_few_degrees_of_freedom_get_a_note():
    data = TRIAL[TRIAL.cluster.isin(TRIAL.groupby("arm").cluster.agg(["min", "max"]).stack())]
    assert "level is uncertain" in adjusted(data, covariates=None).notes[-1]


MANY = np.arange(3000)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wedge(arm=WEDGE.period > 1), "cannot be told from a change over time"),
        (lambda: wedge(arm=(WEDGE.period > 1) & (WEDGE.cluster == 0)), "rests on one cluster"),
        (lambda: wedge(arm=WEDGE.index % 2), "both conditions"),
        (lambda: wedge(y=WEDGE.arm - WEDGE.period), "Separation.*within any period"),
        (lambda: wedge(y=WEDGE.period), "constant in every period"),
        (lambda: wedge(cluster=None), "period needs cluster= or participant="),
        (lambda: wedge(iac_decay=True, participant=None), "needs participant= too"),
        (lambda: wedge(gamma=1), "gamma must be at least 0 and below 1"),
        (lambda: wedge(cac=1.2), "cac must be at least 0 and at most 1"),
        (lambda: wedge(cohort(1), iac=1), "iac must be at least 0 and below 1"),
        (lambda: wedge(iac=0.3), "needs participant="),
        (lambda: fit_marginal(MANY, MANY % 2, cluster=MANY, period=MANY // 30), "at most 2,500"),
        (lambda: adjusted(gamma=0.1), "gamma.*needs period="),
        (lambda: adjusted(decay=True), "decay.*needs period="),
        (lambda: adjusted(TRIAL.assign(y=1)), "y is constant, so"),
        (lambda: fit_marginal(TRIAL.y, TRIAL.cluster == 0, cluster=TRIAL.cluster), "one cluster"),
        (lambda: adjusted(margin=-1), "margin must be"),
        (lambda: adjusted(alternative="both"), "alternative must be"),
        (lambda: adjusted(covariates={"copy": 1 - TRIAL.arm}), "copy"),
        (lambda: adjusted(TRIAL.assign(y=TRIAL.y + 1e6 * TRIAL.arm)), "Separation"),
        (lambda: fit_marginal([1, 2] * 4, [0] * 4 + [1] * 4, cluster=MANY[:8] // 2), "is zero"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_randomized_group_in_place_of_the_condition_is_noted():
    design = rankss.power(delta=1, m=8, k=5, gamma=0.05, periods=rankss.Periods.baseline(cac=0.8))
    data = rankss.draw_trial(design, rng=1)
    layout = {"cluster": data.cluster, "period": data.period, "gamma": 0.05, "cac": 0.8}
    group = data.groupby("cluster").arm.transform("max")
    assert "No one changes condition" in " ".join(fit_marginal(data.y, group, **layout).notes)
    assert "No one changes" not in " ".join(fit_marginal(data.y, data.arm, **layout).notes)
