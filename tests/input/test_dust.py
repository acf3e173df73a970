"""Rounding error is tied, and true differences are not. The truth is kept in whole numbers."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from rankss import Ordinal
from rankss._input.columns import read

RNG = np.random.default_rng(10)
N = 300
TENTHS, STEPS, NOISE = RNG.integers(-10, 10, N), RNG.integers(0, 3, N), RNG.normal(size=N)


def change(level, dtype=float):
    before = np.random.default_rng(1).integers(5 * level, 15 * level, N)
    return ((before + TENTHS) / 10).astype(dtype) - (before / 10).astype(dtype)


def same_order(a, b):
    return (stats.rankdata(a) == stats.rankdata(b)).all()


@pytest.mark.parametrize(
    "y",
    [
        *(change(level, dtype) for level in (7, 200, 3000) for dtype in (np.float32, float)),
        *(change(200) * scale for scale in (1e-9, 2.54, 1e9)),
        change(10**6),
        change(200, np.float32).tolist(),
        change(200, np.float32).astype(str).astype(float),
        [float(f"{x:.15g}") for x in change(200)],
    ],
)
def test_change_scores(y):
    data = read(y)
    assert same_order(data.y, TENTHS)
    assert "treated as tied" in data.notes[0]


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize("others", [[1], [-0.1, 0.1, 0.2], NOISE])
def test_zero_beside_nearly_zero(scale, others):
    y = read(scale * np.array([0, 0.1 + 0.2 - 0.3, *others])).y
    assert same_order(y, [0, 0, *others])


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
@pytest.mark.parametrize(
    "y",
    [
        np.exp(10 * NOISE),
        (200 + NOISE / 100).astype(np.float32),
        np.append(0, 1e9 + NOISE / 100),
        TENTHS + 1e-7 * NOISE,
        TENTHS + 1e-6 * STEPS,
        TENTHS + 1e-9 * STEPS,
        TENTHS + STEPS / 1440,
        np.array([0, 0.001, 1, 2], dtype=np.float32),
        np.array([0, 1e-15, 2e-15, 1, 2]),
        2.0 ** -np.array([0, 1, 21, 22]),
    ],
)
def test_true_differences_stay_apart(scale, y):
    assert same_order(read(scale * y.astype(float)).y, y)


def test_doubtful_knots_are_pointed_out():
    assert "round y first" in read(2.54 * change(200, np.float32).astype(float)).notes[0]


@pytest.mark.parametrize("dtype", [np.float32, float])
def test_categories_from_change_scores(dtype):
    y, levels = change(200, dtype), tuple(np.arange(-10, 10) / 10)
    expected = Ordinal(pi0=np.bincount(TENTHS + 10), levels=levels)
    assert Ordinal(pi0=pd.Series(y).value_counts()) == expected
    for outcome in Ordinal.from_data(control=y), Ordinal.from_data(control=y, levels=levels):
        assert (outcome.levels, outcome.pi0) == (levels, pytest.approx(expected.pi0))


@pytest.mark.parametrize("hold", [list, pd.Categorical, lambda x: pd.Categorical(x, ordered=True)])
def test_periods_and_categories_are_tied_too(hold):
    labels, y = hold([0.3, 0.1, 0.1 + 0.2, 0.2] * 3), range(12)
    periods = read(y, period=labels)
    assert (periods.period.tolist(), periods.period_names) == ([2, 0, 2, 1] * 3, (0.1, 0.2, 0.3))
    adjusted = read(y, covariates={"dose": pd.Categorical(labels)})
    assert adjusted.covariates.names == ("dose[0.2]", "dose[0.3]")
    assert all("treated as tied" in data.notes[0] for data in (periods, adjusted))
