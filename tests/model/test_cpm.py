"""The two-arm model on 2 by 2 tables, where its fit is the log odds ratio."""

import numpy as np
import pytest
from pytest import approx

from rankss._model import cpm
from rankss._model.tables import Tables


@pytest.mark.parametrize(("a", "b", "c", "d"), [(10**6, 1, 1, 1), (10**6, 1, 10, 10**3)])
def test_a_fit_far_from_its_starting_point_converges(a, b, c, d):
    fit = cpm.fit(Tables.from_counts(np.array([[[a, b], [c, d]]], dtype=float)))
    assert fit.converged[0]
    assert fit.delta[0] == approx(np.log(a * d / (b * c)))


def test_a_table_that_cannot_be_fitted_leaves_its_neighbours_alone():
    good, separated = [[5, 3], [2, 6]], [[5, 0], [0, 7]]
    fit = cpm.fit(Tables.from_counts(np.array([good, separated, good], dtype=float)))
    assert fit.converged.tolist() == [True, False, True]
    assert fit.delta[[0, 2]] == approx(np.log(5 * 6 / (3 * 2)))
    assert np.isfinite(fit.influence()[:, [0, 1, 4, 5]]).all()


def test_so_it_does_among_thousands():
    good, separated = [[5, 3], [2, 6]], [[5, 0], [0, 7]]
    counts = np.array([good] * 1501 + [separated] + [good] * 1500, dtype=float)
    fit = cpm.fit(Tables.from_counts(counts))
    assert np.flatnonzero(~fit.converged).tolist() == [1501]
    assert fit.delta[fit.converged] == approx(np.log(5 * 6 / (3 * 2)))
