"""The refined method, worked from the manual for a binary outcome, with whole matrices.

With two categories the estimate is a difference of log odds, so nothing needs a model fit.
"""

from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, linalg, optimize, special, stats

import rankss
from rankss import Binary, Covariates, Periods
from rankss._sizing.methods.refined import disagreement

P0, P1 = 0.15, 0.45
OUTCOME = Binary(p0=P0, p1=P1)
DELTA = special.logit(P1) - special.logit(P0)
SIZES = [4, 7, 9, 12, 20, 38]


def risks(d, treated):
    """The two risks with log odds ratio d that keep the expected number of events."""
    shares = np.array([1 - treated, treated])

    def at(log_odds):
        return special.expit([log_odds, log_odds + d])

    return at(optimize.brentq(lambda x: shares @ (at(x) - [P0, P1]), -9, 9, xtol=1e-14))


def variance_of_arms(d, n, D):
    p = risks(d, n[1] / sum(n))
    return np.sum(D / (n * p * (1 - p)))


def critical_estimate(V, critical, null):
    return min(null + critical * np.sqrt(V(null)), DELTA)


def t_test_power(V, test_df, df, bias=1, null=0):
    critical = stats.t.isf(0.025, test_df) * np.sqrt(bias)
    needed = critical * np.sqrt(V(critical_estimate(V, critical, null)) / V(DELTA))
    return stats.nct.sf(needed, df, (DELTA - null) / np.sqrt(V(DELTA)))


def df_and_bias(arms, gammas):
    blocks, variance = [], 0
    for s, gamma in zip(arms, gammas, strict=True):
        h = s / s.sum()
        v = h**2 * (1 + (s - 1) * gamma) / s
        M = (np.eye(s.size) - h[:, None]) / np.sqrt(1 - h)[:, None]
        blocks.append(M @ np.diag(v) @ M.T)
        variance += v.sum()
    omega = linalg.block_diag(*blocks)
    return np.trace(omega) ** 2 / np.trace(omega @ omega), np.trace(omega) / variance


def cost_of_terms(q, m, df, sizes=(1,), gamma=0):
    """The factors on the variance and on the df. Two categories lose no other part of the gain."""
    k = np.mean(sizes)
    mu2, mu3 = (np.mean((np.array(sizes) / k) ** p) for p in (2, 3))
    size = np.average(sizes, weights=np.multiply(sizes, 1 - gamma + gamma * np.array(sizes))) / k

    def f(u):
        return 1 + u * q / (m - 3 - q)

    rho = 1 - 1 / f(mu2)
    spread = (1 / df + 1 / (m - 2 - q) - 1 / (m - 2)) / f(2 * mu3 / mu2 - mu2) ** 2
    return f(max(3 * mu2 - 2 * size, 1)), 1 / (df * (spread + mu2 * rho * (6 - 3 * rho) / m))


def refined(**inputs):
    return rankss.power(outcome=OUTCOME, method="refined", **inputs).power


@pytest.mark.parametrize("margin", [None, 0.8])
@pytest.mark.parametrize("n", [(40, 40), (75, 25), (25, 75), (12, 6)])
def test_an_individual_trial(n, margin):
    z, null = stats.norm.isf(0.025), np.log(margin or 1)

    def V(d, n=n):
        return variance_of_arms(d, np.array(n), 1)

    edge = critical_estimate(V, z, null)
    tested = V(edge) * V(null, (1, 1)) / V(edge, (1, 1))
    expected = stats.norm.cdf((DELTA - null - z * np.sqrt(tested)) / np.sqrt(V(DELTA)))
    assert refined(m=n, margin=margin, sides=1, alpha=0.025) == approx(expected, rel=1e-8)


@pytest.mark.parametrize("margin", [None, 0.8])
@pytest.mark.parametrize(("r2", "cluster_r2", "q"), [(0, 0, 0), (0.3, 0, 0), (0.3, 0.4, 2)])
def test_unequal_clusters_with_attrition_and_a_rank_icc_per_arm(r2, cluster_r2, q, margin):
    gamma, kept = np.array([0.05, 0.3]), 0.85
    arms = [np.tile(SIZES, 2), np.array(SIZES)]
    m, n = np.array([12, 6]), kept * np.array([s.sum() for s in arms])
    covariates = Covariates(r2=r2, count=3, cluster_r2=cluster_r2, cluster_count=q) if r2 else None

    fellows = 1 + (np.average(SIZES, weights=SIZES) - 1) * kept
    within, between = (1 - gamma) * (1 - r2), gamma * (1 - cluster_r2)
    slopes = np.sqrt([r2 * (1 - gamma), cluster_r2 * gamma])
    misfit = (slopes - (slopes @ m / m.sum())[:, None]) ** 2
    left = np.mean(between / (within + between))
    test_df, _ = df_and_bias(arms, [0, 0])
    imbalance, freedom = cost_of_terms(q, m.sum(), test_df, SIZES, kept * left)
    if covariates:
        imbalance *= 1 + 3 / (n.sum() * (1 + left * (fellows - 1)))
    D = (within + misfit[0] + (between + misfit[1]) * fellows) * imbalance

    df, bias = df_and_bias(arms, kept * between / (within + between))
    expected = t_test_power(
        lambda d: variance_of_arms(d, n, D),
        test_df * freedom,
        df * freedom,
        bias,
        np.log(margin or 1),
    )
    power = refined(
        m=(12, 6),
        sizes=SIZES,
        gamma=tuple(gamma),
        attrition=1 - kept,
        covariates=covariates,
        margin=margin,
        sides=1,
        alpha=0.025,
    )
    assert power == approx(expected, rel=1e-8)


@pytest.mark.parametrize("q", [1, 3])
def test_an_adjusted_individual_trial(q):
    """Its participants are clusters of one, and its test is a t test."""
    n, (df, _) = np.array([30, 20]), df_and_bias([np.ones(30), np.ones(20)], [0, 0])
    imbalance, freedom = cost_of_terms(q, 50, df)
    df *= freedom
    expected = t_test_power(lambda d: variance_of_arms(d, n, 0.7 * imbalance), df, df)
    assert refined(m=(30, 20), covariates=Covariates(r2=0.3, count=q)) == approx(expected, rel=1e-8)


def test_a_size_before_rounding_has_degrees_of_freedom_between_whole_numbers():
    """Each arm's traces lie on a straight line: 1 / m and 1 / (m^2 (m - 1)) for equal clusters."""
    m, k, D = 4.3, 10, 1 + 9 * 0.1
    whole = np.array([4, 5])
    trace, square = (np.interp(m, whole, x) for x in (1 / whole, 1 / (whole**2 * (whole - 1))))
    df = 2 * trace**2 / square
    target = t_test_power(lambda d: variance_of_arms(d, np.full(2, m * k), D), df, df)
    design = rankss.sample_size(outcome=OUTCOME, k=k, gamma=0.1, power=target, method="refined")
    assert design.n_exact == approx(2 * m * k, rel=1e-7)


def phi(p, other, rho):
    """The correlation of two events whose normal scores have `rho`, by Plackett's identity."""
    h, k = special.ndtri([p, other])

    def density(r):
        return np.exp((2 * r * h * k - h**2 - k**2) / (2 - 2 * r**2)) / np.sqrt(1 - r**2)

    covariance = integrate.quad(density, 0, rho)[0] / (2 * np.pi)
    return covariance / np.sqrt(p * (1 - p) * other * (1 - other))


def correlation_by_condition(stated, d):
    mean = (P0 + P1) / 2
    rho = optimize.brentq(lambda r: phi(mean, mean, r) - stated, 0, 0.99, xtol=1e-14)
    return np.reshape([phi(*pair, rho) for pair in product(risks(d, 0.5), repeat=2)], (2, 2))


@pytest.mark.parametrize(
    ("iac", "decay", "attrition", "dealt"),
    [
        (0, False, 0, [[4, 38], [7, 20], [9, 12]]),
        (0.4, True, 0.2, [[4, 15, 16], [7, 13, 20], [9, 12, 38]]),
        (0.4, False, 0.1, [[6] * 4, [6] * 3, [6] * 2]),
    ],
)
def test_a_stepped_wedge_with_a_gap(iac, decay, attrition, dealt):
    layout, gamma, cac = [[0, 1, 1, 1], [0, 0, None, 1], [0, 0, 0, 1]], 0.1, 0.7
    sizes = np.concatenate(dealt)
    k = sizes.mean()
    growth = (1 + (k - 1) * (1 - attrition)) / k
    surviving = (1 - attrition) / growth
    cells = [
        (c, t, g, sizes[c] * growth)
        for c, row in enumerate(np.repeat(layout, [len(s) for s in dealt], axis=0))
        for t, g in enumerate(row)
        if g is not None
    ]
    cluster, period, arm, size = map(np.array, zip(*cells, strict=True))
    lag, together = np.abs(period[:, None] - period), cluster[:, None] == cluster
    fellows = gamma * cac ** (lag if decay else lag > 0)
    own = fellows + (1 - gamma) * iac

    def covariance(fellows, own, noise=0):
        return together * (fellows + (np.where(lag == 0, 1 + noise, own) - fellows) / size)

    whiten = linalg.inv(linalg.cholesky(covariance(fellows, own), lower=True))
    X = whiten @ np.c_[np.eye(4)[period], arm]
    a, residual_maker = linalg.pinv(X)[-1], np.eye(len(X)) - X @ linalg.pinv(X)
    columns = [
        residual_maker[:, rows] @ linalg.solve(linalg.sqrtm(residual_maker[rows][:, rows]), a[rows])
        for rows in cluster == np.unique(cluster)[:, None]
    ]
    G = np.inner(columns, columns)
    df = surviving * np.trace(G) ** 2 / np.sum(G * G)

    def real(stated, d):
        return sum(
            (stated == value) * correlation_by_condition(value, d)[arm][:, arm]
            for value in np.unique(stated)
        )

    def V(d):
        treated = np.bincount(period, arm * size) / np.bincount(period, size)
        p = np.array([risks(d, share if 0 < share < 1 else 0.5) for share in treated])[period, arm]
        w = a @ whiten / np.sqrt(p * (1 - p))
        noise = 2 / (surviving * np.bincount(period, size))[period]
        return w @ covariance(real(fellows, d), real(own, d), noise) @ w / surviving

    power = refined(
        m=[len(s) for s in dealt],
        sizes=sizes.tolist(),
        gamma=gamma,
        attrition=attrition,
        periods=Periods(layout, cac=cac, iac=iac, decay=decay),
    )
    assert power == approx(t_test_power(V, df, df), rel=1e-7)


@pytest.mark.parametrize(
    ("structure", "cells", "gamma"),
    [
        ({"m": (9, 5), "gamma": (0.2, 0.05)}, [9, 5], [0.2, 0.05]),
        ({"m": (7, 8), "gamma": 0.2, "periods": Periods.baseline(cac=0.8)}, [7, 8], [0.2, 0.2]),
    ],
)
def test_the_note_on_scarce_events_counts_independent_ones(structure, cells, gamma):
    """They are each condition's events after any baseline, over one cell's design effect."""
    k, cv, kept = 10, 0.4, 0.8
    D = 1 + np.array(gamma) * kept * (k * (1 + cv**2) - 1)
    independent = np.array(cells) * k * kept / D
    design = rankss.power(outcome=OUTCOME, k=k, cv=cv, attrition=0.2, method="refined", **structure)
    assert design._trial.structure.independent(structure["m"]) == approx(independent)
    events = int(min(independent * [P0, P1]))
    assert f"only {events} independent outcomes" in " ".join(design.notes)


@pytest.mark.parametrize("k", [3, 5, 8, 10])
def test_a_period_that_one_cluster_has_to_itself_adds_nothing(k):
    """Its leverage is 1, and the period's own effect absorbs its mean."""
    wedge = [[0, 1, 1, 1], [0, 0, 1, 1], [0, 0, 0, 1]]
    longer = [[*row, last] for row, last in zip(wedge, [1, None, None], strict=True)]
    without, alone = (
        refined(m=3, k=k, gamma=0.1, periods=Periods(layout, cac=0.7)) for layout in (wedge, longer)
    )
    assert alone == approx(without)


def test_attrition_can_leave_under_two_degrees_of_freedom():
    """Four clusters in a crossover have m - 2, times the share of cells that remain."""
    periods = Periods.crossover(cac=0.7)
    design = rankss.power(delta=1, m=4, k=3, gamma=0.1, attrition=0.5, periods=periods)
    assert design._trial.structure.sampling((2, 2)).df == approx(2 * 1.5 / 2)


def test_the_doubt_about_where_to_take_the_tests_variance():
    """Under the null, it is scaled by the growth for equal arms with equal design effects."""
    gamma, n = np.array([0.02, 0.3]), np.array([80, 60])
    arms = [np.full(8, 10), np.full(6, 10)]
    (test_df, _), (df, bias) = df_and_bias(arms, [0, 0]), df_and_bias(arms, gamma)
    critical = stats.t.isf(0.025, test_df) * np.sqrt(bias)

    def V(d):
        return variance_of_arms(d, n, 1 + 9 * gamma)

    edge = critical_estimate(V, critical, 0)
    growth = variance_of_arms(edge, np.ones(2), 1) / variance_of_arms(0, np.ones(2), 1)
    needed = critical * np.sqrt(V(edge) / growth / V(DELTA))
    at_null = stats.nct.sf(needed, df, DELTA / np.sqrt(V(DELTA)))
    trial = rankss.power(outcome=OUTCOME, m=(8, 6), k=10, gamma=tuple(gamma))._trial
    assert disagreement(trial, (8, 6)) == approx(at_null - t_test_power(V, test_df, df, bias))
