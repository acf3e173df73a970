"""The rank ICC and its autocorrelations from several periods."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import linalg, stats

from rankss import fit_marginal, fit_po, rank_icc
from rankss._analysis.icc.periods import correlations


def wedge(rng, per_sequence=3, k=6, gamma=0.2, cac=0.6, iac=0.4, decay=False):
    """A closed cohort in three sequences, whose normal outcome has these rank correlations."""
    cluster, period, person = np.indices((3 * per_sequence, 4, k)).reshape(3, -1)
    lag = np.abs(np.subtract.outer(range(4), range(4)))
    between = gamma * cac ** (lag if decay else lag > 0)
    own = between + (1 - gamma) * np.where(lag > 0, iac, 1)
    between, own = (2 * np.sin(np.pi * rank / 6) for rank in (between, own))
    participant = k * cluster + person
    y = rng.multivariate_normal(np.zeros(4), between, cluster.max() + 1)[cluster, period]
    y += rng.multivariate_normal(np.zeros(4), own - between, participant.max() + 1)[
        participant, period
    ]
    arm = (period > cluster % 3).astype(int)
    return pd.DataFrame(
        {"y": y, "arm": arm, "cluster": cluster, "period": period, "participant": participant}
    )


def estimate(data, **options):
    return correlations(**{name: data[name].to_numpy() for name in data}, **options)


def by_matrices(data):
    """Equate three quadratic forms, and one within people at each lag, to their traces."""
    groups = data.groupby(["period", "arm"])
    r = groups.y.transform(lambda y: stats.zscore(y.rank().to_numpy(), ddof=1)).to_numpy()

    def same(*names):
        code = data.groupby(list(names)).ngroup().to_numpy()
        return 1.0 * np.equal.outer(code, code)

    identity, cell, group = np.eye(len(data)), same("cluster", "period"), same("period", "arm")
    k = cell.sum(axis=1)
    within = identity - cell / k
    between = cell / k - group / group.sum(axis=1)
    lag = np.abs(np.subtract.outer(*[data.period.to_numpy()] * 2))
    cluster, people = same("cluster") - cell, [same("participant") * (lag == d) for d in (1, 2, 3)]
    across = between @ (cluster / np.sqrt(np.outer(k, k))) @ between
    forms, parts = (
        [within, between, across, *(within @ person @ within for person in people)],
        [identity, cell, cluster, *people],
    )
    traces = [[np.sum(form * part) for part in parts] for form in forms]
    residual, of_cell, of_cluster, *by_lag = linalg.solve(traces, [r @ A @ r for A in forms])
    of_person = np.average(by_lag, weights=np.diag(traces)[3:])

    m_g, k0 = groups.cluster.nunique(), traces[1][1] / traces[1][0]
    shrinkage = 1 + of_cell / (of_cell + residual) * np.average(2 / m_g, weights=m_g - 1)
    F = (1 + k0 * of_cell / residual) * shrinkage
    return (F - 1) / (F + k0 - 1), of_cluster / of_cell, of_person / residual


def test_unequal_and_missing_cells_and_ties_against_the_full_matrices():
    data = wedge(np.random.default_rng(1)).sample(frac=0.8, random_state=1).round(1)
    data = data[(data.cluster != 4) | (data.period != 2)]
    assert estimate(data) == approx(by_matrices(data), abs=1e-10)


@pytest.mark.parametrize("decay", [False, True])
def test_a_large_trial_gives_back_its_correlations(decay):
    data = wedge(np.random.default_rng(2), per_sequence=1000, decay=decay)
    gamma, cac, iac = estimate(data, decay=decay)
    assert gamma == approx(0.2, abs=0.015)  # each is about three standard errors
    assert cac == approx(0.6, abs=0.05)
    assert iac == approx(0.4, abs=0.015)


def test_neither_a_trend_nor_an_effect_leaks_in():
    data = wedge(np.random.default_rng(3))
    shifted = data.assign(y=np.exp(data.y * (1 + data.period)) + 50 * data.arm)
    assert estimate(shifted) == approx(estimate(data))


def test_one_person_per_cluster_gives_spearmans_correlation():
    data = wedge(np.random.default_rng(4), per_sequence=20, k=1).query("period < 2").assign(arm=0)
    rho = stats.spearmanr(data.y[data.period == 0], data.y[data.period == 1]).statistic
    assert estimate(data) == (None, None, approx(rho))


def test_what_the_data_cannot_tell_is_none():
    data = wedge(np.random.default_rng(5))
    assert estimate(data.assign(participant=range(len(data)))).iac is None
    assert estimate(data.assign(cluster=4 * data.cluster + data.period))[1:] == (None, None)
    assert estimate(data.assign(y=1.0)) == (None, None, None)


def test_rank_icc_reports_the_moment_estimates():
    data = wedge(np.random.default_rng(1), k=12, gamma=0.3).sample(frac=0.8, random_state=1)
    icc = rank_icc(**data)
    assert (icc.gamma_corrected, icc.cac, icc.iac) == approx(by_matrices(data))
    assert (icc.n, icc.m, icc.arms, icc.n_periods) == (len(data), 9, 2, 4)
    groups = [rank_icc(part.y, part.cluster) for _, part in data.groupby(["period", "arm"])]
    n = [group.n for group in groups]
    assert icc.gamma == approx(np.average([group.gamma for group in groups], weights=n))
    assert f"cac        {icc.cac:.3f}" in str(icc)
    json.dumps(icc.to_dict(), allow_nan=False)


def test_rank_icc_with_decay_compares_adjacent_periods():
    data = wedge(np.random.default_rng(2), per_sequence=100, gamma=0.3, decay=True)
    icc = rank_icc(**data, decay=True)
    assert icc.cac == estimate(data, decay=True).cac > rank_icc(**data).cac
    assert "adjacent periods" in " ".join(str(icc).split())


@pytest.mark.parametrize(
    ("last", "decay", "noted"), [(2, False, True), (2, True, False), (1, False, False)]
)
def test_one_cac_for_several_lags_is_noted(last, decay, noted):
    data = wedge(np.random.default_rng(1), per_sequence=20, decay=True)
    notes = rank_icc(**data[data.period <= last], decay=decay).notes
    assert any("the design with decay=True too" in note for note in notes) == noted


def test_a_copy_of_a_period_adds_no_information():
    once = wedge(np.random.default_rng(6), per_sequence=40).query("period == 0").drop(columns="arm")
    one, two = rank_icc(**once), rank_icc(**pd.concat([once, once.assign(period=1)]))
    assert (two.cac, two.iac, two.se) == approx((1, 1, one.se))
    assert two.ci_corrected == approx(one.ci_corrected, abs=0.002)  # the ranking correction


def test_one_period_is_no_period():
    data = wedge(np.random.default_rng(6)).query("period == 1")
    icc, plain = rank_icc(**data), rank_icc(data.y, data.cluster, arm=data.arm)
    assert (icc.gamma, icc.ci_corrected, icc.cac) == (plain.gamma, plain.ci_corrected, None)
    assert "cac could not be estimated" in str(icc)
    assert "iac could not be estimated" in str(icc)


def test_few_clusters_leave_no_bias():
    """Two clusters to a sequence. Without the ranking correction the mean is 0.27."""
    rng = np.random.default_rng(7)
    draws = [estimate(wedge(rng, 2, k=20, gamma=0.3, cac=0.3)).gamma for _ in range(250)]
    assert np.mean(draws) == approx(0.3, abs=3 * stats.sem(draws))


def test_rows_that_cannot_be_compared_are_counted():
    data = wedge(np.random.default_rng(8), per_sequence=1)
    data = data[(data.cluster > 0) | (data.period > 0) | (data.participant == 0)]
    icc = rank_icc(data.y, data.cluster, arm=data.arm, period=data.period)
    assert (icc.n, icc.n_singletons) == (len(data) - 13, 1)
    assert icc.notes[0].startswith("1 cluster-period of one left out")
    assert icc.notes[1].startswith("12 observations left out")


def test_an_autocorrelation_out_of_range_is_moved_with_a_note():
    data = wedge(np.random.default_rng(1))
    data["y"] *= (-1) ** data.period
    icc = rank_icc(**data)
    assert (icc.cac, icc.iac) == (0, 0)
    assert f"The estimate of iac, {by_matrices(data)[2]:.3g}, is given as 0" in " ".join(icc.notes)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: data.assign(cluster=data.participant), "Spearman"),
        (lambda data: data.assign(y=data.period), "No period has two clusters"),
        (lambda data: {"y": data.y, "cluster": data.cluster, "decay": True}, "needs period="),
    ],
)
def test_refusals(change, message):
    with pytest.raises(ValueError, match=message):
        rank_icc(**change(wedge(np.random.default_rng(9))))


@pytest.mark.parametrize("function", [rank_icc, fit_marginal, fit_po])
def test_a_wedge_without_its_periods_is_told_how_to_give_them(function):
    data = wedge(np.random.default_rng(9))
    with pytest.raises(ValueError, match=r"^9 cluster ids.*both arms.*with period") as error:
        function(y=data.y, arm=data.arm, cluster=data.cluster)
    assert ("fit_marginal" in str(error.value)) == (function is fit_po)


def test_decay_across_a_gap_takes_the_root():
    data = wedge(np.random.default_rng(2), per_sequence=30).query("period in (0, 2)")
    assert estimate(data, decay=True).cac == approx(estimate(data).cac ** 0.5)


def test_the_interval_of_a_balanced_panel():
    """Each cluster keeps its arm for four periods, and half its people come only once."""
    m, k = 30, 8
    data = wedge(np.random.default_rng(3), per_sequence=m // 3, k=k, gamma=0.3)
    data["arm"] = data.cluster % 2
    data["participant"] = np.where(data.participant % 2 == 0, data.participant, -1 - data.index)
    icc = rank_icc(**data)
    assert 0 < icc.cac < 1

    def redundancy(gamma):
        covariance = gamma * icc.cac + (1 - gamma) * icc.iac * (k / 2) / k**2
        return 1 + 3 * (covariance / (gamma + (1 - gamma) / k)) ** 2

    def F(gamma):
        return 1 + k * gamma / (1 - gamma)

    df_within = 4 * m * (k - 1) / (1 + 3 * (icc.iac / 2) ** 2)
    tails = [
        stats.f.sf(F(icc.gamma_corrected) / F(end), 4 * (m - 2) / redundancy(end), df_within)
        for end in icc.ci_corrected
    ]
    assert tails == approx([0.025, 0.975])
    control = data[data.arm == 0].groupby("period")
    se = np.linalg.norm([rank_icc(part.y, part.cluster).se for _, part in control]) / 4
    assert icc.by_arm_se[0] == approx(se * redundancy(icc.gamma_corrected) ** 0.5)
