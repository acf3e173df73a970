"""Cyclic reduction, on systems whose solution is chosen first."""

import numpy as np
import pytest
from pytest import approx

from rankss._model.tridiagonal import SHORT, solve


def system(size):
    """A matrix as stiff as the information about the cuts, two solutions, and their products."""
    rng = np.random.default_rng(size)
    off, x = -rng.uniform(0, 1e4, size - 1), rng.normal(size=(2, size))
    diagonal = 0.25 - np.append(off, 0) - np.append(0, off)
    right = diagonal * x
    right[:, :-1] += off * x[:, 1:]
    right[:, 1:] += off * x[:, :-1]
    return diagonal, off, right, x


@pytest.mark.parametrize("size", [2, SHORT - 1, SHORT, SHORT + 1, *range(4 * SHORT, 4 * SHORT + 8)])
def test_it_finds_the_solution_at_any_length(size):
    *given, x = system(size)
    assert solve(*given) == approx(x, abs=1e-10)
    assert all(map(np.array_equal, given, system(size)))


@pytest.mark.parametrize("value", [-1, 0, 1e-3, np.nan])
@pytest.mark.parametrize("place", [0, 1, 2, 4, 8, -2, -1])
def test_a_matrix_that_is_not_positive_definite_has_none(place, value):
    diagonal, off, right, _ = system(4 * SHORT)
    diagonal[place] = value
    assert np.isnan(solve(diagonal, off, right)).all()
