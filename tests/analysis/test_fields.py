"""Every public field of the unadjusted analyses, from R's stored answers or derived here."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import linalg, special, stats

from rankss import fit_po, rank_icc, wilcoxon

from ..conftest import DATA, load

ANSWERS = load("answers.json")
ALTERNATIVES = ["two-sided", "greater", "less"]


def assert_fields(result, expected, *, elsewhere=()):
    """Compare the fields, and fail if one is neither expected nor tested elsewhere."""
    fields = result.to_dict()
    for name, value in expected.items():
        exact = value is None or isinstance(value, str | int)
        assert fields.pop(name) == (value if exact else approx(value, rel=1e-7)), name
    assert fields.keys() <= {"version", "format", *elsewhere}


def p_value(distribution, statistic, alternative):
    greater, less = distribution.sf(statistic), distribution.cdf(statistic)
    return {"two-sided": 2 * min(greater, less), "greater": greater, "less": less}[alternative]


def with_a_missing_row(data):
    return pd.concat([data, data[:1].assign(y=np.nan)], ignore_index=True)


def small_sample(data):
    """The corrected SE and its df, from the likelihood's derivatives and the full hat matrix."""
    y = data.y.rank(method="dense").to_numpy(dtype=int) - 1
    arm, cuts = data.arm.to_numpy(), y.max()

    def scores(beta):
        eta = np.r_[-np.inf, beta[:-1], np.inf]
        upper, lower = (special.expit(eta[y + i] - beta[-1] * arm) for i in (1, 0))
        f1, f0 = upper * (1 - upper), lower * (1 - lower)
        by_cut = (
            f1[:, None] * np.eye(cuts + 1, cuts)[y] - f0[:, None] * np.eye(cuts + 1, cuts, -1)[y]
        )
        return np.c_[by_cut, -arm * (f1 - f0)] / (upper - lower)[:, None]

    def information(beta):
        steps = 1e-5 * np.eye(cuts + 1)
        return np.array([(scores(beta - h) - scores(beta + h)).sum(0) / 2e-5 for h in steps])

    beta = np.r_[special.logit(np.cumsum(np.bincount(y))[:-1] / y.size), 0]
    for _ in range(10):
        beta += linalg.solve(information(beta), scores(beta).sum(0))
    influence = scores(beta) @ linalg.inv(information(beta))[-1]

    X = np.c_[np.ones(y.size), arm]
    residual_maker, a = np.eye(y.size) - X @ linalg.pinv(X), linalg.pinv(X)[1]
    variance, columns = 0, []
    for rows in data.groupby("cluster").indices.values():
        left = 1 - len(rows) / np.sum(arm == arm[rows[0]])
        variance += influence[rows].sum() ** 2 / left
        columns.append(residual_maker[:, rows] @ a[rows] / np.sqrt(left))
    G = np.inner(columns, columns)
    return np.sqrt(variance), np.trace(G) ** 2 / np.sum(G * G)


@pytest.mark.parametrize("alternative", ALTERNATIVES)
@pytest.mark.parametrize(
    ("name", "link", "test", "margin", "level"),
    [
        ("skewed.csv", "logit", "model", None, 0.9),
        ("count.csv", "probit", "model", None, 0.99),
        ("floor.csv", "logit", "sandwich", 0.8, 0.95),
        ("floor.csv", "probit", "sandwich", None, 0.8),
        ("binary.csv", "logit", "small", None, 0.95),
        ("ordinal.csv", "logit", "small", 1.5, 0.9),
    ],
)
def test_fit_po(name, link, test, margin, level, alternative):
    data, r = pd.read_csv(DATA / name), ANSWERS[name]["fit_po"][link]
    se, df = small_sample(data) if test == "small" else (r[f"se_{test}"], None)
    distribution = stats.t(df) if df else stats.norm
    statistic = (r["delta"] - np.log(margin or 1)) / se
    ci = r["delta"] + se * np.array(distribution.interval(level))
    options = {
        "link": link,
        "margin": margin,
        "alternative": alternative,
        "confidence_level": level,
    }

    given = with_a_missing_row(data)
    cluster = None if test == "model" else given.cluster
    fit = fit_po(
        given.y, given.arm, cluster=cluster, small_sample=bool(df), nan_policy="omit", **options
    )
    expected = {
        "pvalue": p_value(distribution, statistic, alternative),
        "ci": ci,
        "odds_ratio_ci": np.exp(ci) if link == "logit" else None,
        "delta": r["delta"],
        "odds_ratio": np.exp(r["delta"]) if link == "logit" else None,
        "se": se,
        "se_model": r["se_model"],
        "statistic": statistic,
        "df": df,
        "n": len(data),
        "m": None if test == "model" else data.cluster.nunique(),
        "n_omitted": 1,
    }
    assert_fields(fit, expected | options, elsewhere=["notes", "levels", "control", "coefficients"])
    assert f"p = {expected['pvalue']:.3g}" in str(fit)
    assert f"{level:.0%} CI {ci[0]:.4g} to {ci[1]:.4g}" in str(fit)


def theta(data):
    x, y = (data.y[data.arm == g] for g in (0, 1))
    return stats.mannwhitneyu(y, x).statistic / (len(x) * len(y))


@pytest.mark.parametrize("alternative", ALTERNATIVES)
def test_wilcoxon(alternative):
    data = pd.read_csv(DATA / "count.csv")
    x, y = (data.y[data.arm == g] for g in (0, 1))
    options = {"use_continuity": False, "method": "asymptotic"}
    expected = {
        "pvalue": stats.mannwhitneyu(y, x, alternative=alternative, **options).pvalue,
        "statistic": stats.norm.isf(stats.mannwhitneyu(y, x, alternative="greater", **options)[1]),
        "theta": theta(data),
        "theta_stratified": None,
        "n": len(data),
        "m": None,
        "m_lost": 0,
        "n_omitted": 1,
        "alternative": alternative,
        "levels": None,
        "control": 0,
    }
    given = with_a_missing_row(data)
    test = wilcoxon(given.y, given.arm, alternative=alternative, nan_policy="omit")
    assert_fields(test, expected, elsewhere=["notes"])


def published_gamma(data):
    """The mean product of two members' centred mid-ranks, over their variance."""
    e = data.y.rank() - (len(data) + 1) / 2
    clusters = e.groupby(data.cluster)
    others = (clusters.transform("sum") - e) / (clusters.transform("size") - 1)
    return (e * others).sum() / (e * e).sum()


@pytest.mark.parametrize("alternative", ALTERNATIVES)
def test_clustered_wilcoxon(alternative):
    rng = np.random.default_rng(1)
    sizes = [2, 2, 2, 12, 12, 5, 7, 2, 2, 12, 12, 12, 5, 5, 5]
    cluster = np.repeat(np.arange(15), sizes)
    y = rng.normal(rng.normal(size=15)[cluster]).round(1)
    data = pd.DataFrame({"y": y, "arm": (cluster >= 7).astype(int), "cluster": cluster})
    arms = [part for _, part in data.groupby("arm")]
    gamma = np.average([published_gamma(arm) for arm in arms], weights=[len(arm) for arm in arms])
    assert gamma > 0.2  # so that the weights depend on it

    rho, excess, variance, thetas, weights = 2 * np.sin(np.pi * gamma / 6), 0, 0, [], []
    Q = {r: np.arcsin(r) / (2 * np.pi) for r in ((1 + rho) / 2, rho, 1 / 2, rho / 2)}
    for k in (2, 5, 12):
        stratum = data.assign(rank=data.y.rank())[np.take(sizes, cluster) == k]
        sums = stratum.groupby(["arm", "cluster"])["rank"].sum()
        m0, m1 = len(sums[0]), len(sums[1])
        excess += sums[1].sum() - m1 * sums.mean()
        variance += m0 * m1 * sums.var() / (m0 + m1)
        within = 1 / 4 + 2 * (k - 1) * Q[(1 + rho) / 2] + (k - 1) ** 2 * Q[rho]
        between = k * (m0 + m1 - 2) * (Q[1 / 2] + (k - 1) * Q[rho / 2])
        thetas.append(theta(stratum))
        weights.append(m0 * m1 * k**2 / (within + between))

    z = excess / np.sqrt(variance)
    expected = {
        "pvalue": p_value(stats.norm, z, alternative),
        "statistic": z,
        "theta": theta(data),
        "theta_stratified": np.average(thetas, weights=weights),
        "n": len(data),
        "m": 15,
        "m_lost": 1,
        "n_omitted": 0,
        "alternative": alternative,
    }
    test = wilcoxon(data.y, data.arm, cluster=data.cluster, alternative=alternative)
    assert_fields(test, expected, elsewhere=["notes", "levels", "control"])


@pytest.mark.parametrize("fisher", [False, True])
@pytest.mark.parametrize("weights", ["obs", "clusters"])
def test_rank_icc_in_unequal_arms(weights, fisher):
    """Two stored data sets stand as the arms, so that rankICC has given each arm's answer."""
    names = ["binary.csv", "skewed.csv"]
    arms = [pd.read_csv(DATA / name).assign(arm=g) for g, name in enumerate(names)]
    gammas, ses = (
        np.array([ANSWERS[name]["rank_icc"][weights][key] for name in names])
        for key in ("gamma", "se")
    )
    n, m = np.array([len(arm) for arm in arms]), np.array([arm.cluster.nunique() for arm in arms])
    shares = n / n.sum() if weights == "obs" else m / m.sum()
    gamma, se = shares @ gammas, np.hypot(*(shares * ses))
    ci = stats.norm.interval(0.9, gamma, se)
    if fisher:
        ci = np.tanh(stats.norm.interval(0.9, np.arctanh(gamma), se / (1 - gamma**2)))
    options = {"weights": weights, "fisher": fisher, "confidence_level": 0.9}

    lone = pd.DataFrame({"y": [1], "arm": [0], "cluster": [999]})
    data = with_a_missing_row(pd.concat([*arms, lone]))
    icc = rank_icc(data.y, 2 * data.cluster + data.arm, arm=data.arm, nan_policy="omit", **options)
    expected = {
        "ci": ci,
        "gamma": gamma,
        "se": se,
        "by_arm": gammas,
        "by_arm_se": ses,
        "n": n.sum(),
        "m": m.sum(),
        "n_omitted": 1,
        "n_singletons": 1,
        "source": "pilot",
        "arms": 2,
        "n_periods": 1,
        "cac": None,
        "iac": None,
        "iac_decay": None,
        "retention": None,
        "decay": False,
    }
    elsewhere = ["notes", "levels", "control", "gamma_corrected", "ci_corrected"]
    assert_fields(icc, expected | options, elsewhere=elsewhere)


@pytest.mark.parametrize("analysis", [fit_po, wilcoxon, rank_icc])
def test_results_say_what_is_higher_and_which_arm_is_control(analysis):
    data, levels = pd.read_csv(DATA / "binary.csv"), ("well", "ill")
    y, arm = np.take(levels, data.y.astype(int)), np.take(["usual care", "drug"], data.arm)
    result = analysis(y, arm=arm, cluster=data.cluster, levels=levels, control="usual care")
    assert (result.levels, result.control) == (levels, "usual care")
    assert "'well' < 'ill'" in str(result)
    assert "the arm labelled 'usual care'" in str(result)
