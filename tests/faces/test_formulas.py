from decimal import Decimal, localcontext

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import rankss
from rankss import classical, formulas, hmisc


def h(delta):
    """The paper's formula as printed, in 100 digits."""
    with localcontext(prec=100):
        d = Decimal(delta)
        return float(d.exp() * (d.exp() - d - 1) / (d.exp() - 1) ** 2)


@pytest.mark.parametrize("size", [1e-14, 1e-8, 1e-3, 0.3, 0.999, 1, 1.001, 5, 40, 700])
@pytest.mark.parametrize("sign", [1, -1])
def test_theta_has_full_precision(size, sign):
    assert formulas.theta_from_delta(sign * size) == approx(h(sign * size), rel=1e-15, abs=0)


def test_theta_at_the_null_and_beyond_overflow():
    assert formulas.theta_from_delta([-1e300, 0, 1e300]).tolist() == [0, 0.5, 1]
    assert formulas.delta_from_theta(0.5) == 0
    assert formulas.delta_from_theta(0.5 + 2**-40) == approx(6 * 2**-40, rel=1e-14, abs=0)


@pytest.mark.parametrize("delta", [-600, -30, -2, -0.5, 0.01, 1, 3])
def test_delta_from_theta(delta):
    assert formulas.delta_from_theta(h(delta)) == approx(delta, rel=1e-13)


def test_icc_conversions():
    assert formulas.gamma_from_rho([0, 1, 2 * np.sin(np.pi / 12)]) == approx([0, 1, 0.5])
    assert formulas.rho_from_gamma(formulas.gamma_from_rho(1e-12)) == approx(1e-12, abs=0)


def test_cluster_size_equations_as_printed():
    S = 3 * 4 * (stats.norm.ppf(0.975) + stats.norm.ppf(0.8)) ** 2 / (2 * 0.5**2)
    assert formulas.S(0.5) == approx(S)
    m, g = 60, 0.1
    room = m - 2 * g * S
    k = np.sqrt(1 / (m * room) + (S * (1 - g) / room) ** 2) + S * (1 - g) / room
    assert formulas.k_continuous(0.5, m=m, gamma=g) == approx(k, rel=1e-13)
    k = 2 * S * (1 - g) / (m * 0.75 - 2 * g * S)
    assert formulas.k_ordinal(0.5, [0.5, 0.5], m=m, gamma=g) == approx(k, rel=1e-13)


def test_broadcasting():
    delta, pi_bar = np.array([[0.3], [0.6], [0.9]]), [[0.5, 0.5, 0], [0.2, 0.3, 0.5]]
    table = formulas.n_ordinal(delta, pi_bar, gamma=0.1, k=[5, 10])
    assert table.shape == (3, 2)
    assert table[2, 1] == formulas.n_ordinal(0.9, pi_bar[1], gamma=0.1, k=10)
    assert classical.n_t_test(delta, power=[0.8, 0.9]).shape == (3, 2)
    assert type(formulas.n_continuous(np.float32(1))) is float


def test_too_few_clusters():
    with pytest.raises(rankss.InfeasibleDesignError) as caught:
        formulas.k_continuous(np.log(1.5), m=[12, 100], gamma=0.074, power=0.85)
    assert caught.value.min_m == 50


def test_rosner_glynn_variance():
    gamma = formulas.gamma_from_rho(0.3)
    variance = classical.rosner_glynn_variance(0.65, 10, 10, gamma=gamma, k=5)
    assert variance == approx(0.006352, abs=5e-7)
    # Copies of one outcome carry no more than it does.
    assert classical.rosner_glynn_variance(0.5, 7, 9, gamma=1, k=4) == approx(17 / (12 * 63))
    assert classical.rosner_glynn_design_effect(0.5, 1e8, 1e8, gamma=0.2, k=6) == approx(2)


def test_normal_formula_with_unequal_variances():
    n = classical.n_normal(2, sd0=3, sd1=5, A=2, power=0.9)
    se = np.sqrt(9 / (2 * n / 3) + 25 / (n / 3))
    assert stats.norm.cdf(2 / se - stats.norm.ppf(0.975)) == approx(0.9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: formulas.S([0.5, 0]), "delta = 0"),
        (lambda: formulas.S(0.5, power=0.02), "power must be above the one-sided"),
        (lambda: formulas.n_ordinal(0.5, [0.4, 0.2]), "pi_bar must be probabilities"),
        (lambda: formulas.n_ordinal(0.5, [1, 0]), "two or more"),
        (lambda: formulas.design_effect([0.1, np.nan], 5), "gamma must be finite"),
        (lambda: formulas.delta_from_theta(1), "theta must be above 0 and below 1"),
        (lambda: classical.n_binary_pooled(0.3, 0.3), "p1 - p0 = 0"),
        (lambda: classical.n_t_test(1e-8), "participants"),
        (lambda: hmisc.posamsize([0.5, np.nan, 0.3], 2), "p must be probabilities"),
        (lambda: hmisc.pomodm(p=[0.5, np.nan, 0.5]), "p must be finite"),
        (lambda: hmisc.popower([0.5, 0.5], [2, 3], n=[10, 20, 30]), "one length"),
        (lambda: hmisc.popower([0.5, 0.5], 2, n=100, n1=50), "either the total n"),
        (lambda: hmisc.pomodm([2, 1], [0.5, 0.5]), "x must be one increasing"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_hmiscs_median_where_a_tail_holds_exactly_half():
    assert hmisc.pomodm([1, 2, 3], [0.1, 0.4, 0.5]) == approx((2.4, 2.5))
    assert hmisc.pomodm([1, 2, 3], [0.5, 0.4, 0.1]) == approx((1.6, 1.5))
    assert hmisc.pomodm([1, 2, 3], [0.1, 0.3, 0.6]).median is None


def test_hmisc_with_vectors_and_a_missing_probability():
    p = [0.1, 0.2, None, 0.4, 0.3]
    assert hmisc.posamsize(p, [1.2, 1.2**2]).n == approx((3148.26, 3148.26 / 4), abs=0.005)
    result = hmisc.popower(p, [1.2, 1], 3149)
    assert result.power == approx((0.79984, 0.025), abs=5e-6)
    assert type(result.eff) is type(result.power[0]) is float
