"""Covariates in a trial with periods: what they take from each cluster-period's mean."""

from typing import NamedTuple

import numpy as np

from .._base.types import Floats
from .._model import least_squares

WITHIN = 0.1
"""A term with less than this share of its variation within cells has no useful slope there."""


class Adjusted(NamedTuple):
    """By (trial, cluster, period)."""

    means: Floats
    """The mean pseudo-outcomes, less the part of the terms that vary within cells."""
    terms: Floats
    """On a last axis, the other terms' means, which join the least squares step. If there are
    none, one trial stands for all."""


def adjust(columns: Floats, totals: Floats, sizes: Floats) -> Adjusted:
    """Estimate the slopes from the deviations within cells, which no treatment effect can reach.

    `columns` holds the terms and then the pseudo-outcome, by (trial, column, row), with zeros for
    a row that does not count. Its `totals`, and the `sizes`, end in (cluster, period).
    """
    (count, width, n), sizes = columns.shape, sizes[:, None]
    means = totals / np.maximum(sizes, 1)
    within = columns @ columns.transpose(0, 2, 1)
    within -= totals.reshape(count, width, -1) @ means.reshape(count, width, -1).transpose(0, 2, 1)
    x, w, gram, products = means[:, :-1], means[:, -1], within[:, :-1, :-1], within[:, :-1, -1:]

    squares = np.einsum("bjj->bj", gram)
    varies = squares > WITHIN * (squares + _between(x, sizes)) + least_squares.NEGLIGIBLE * n
    root = least_squares.inverse_cholesky(gram * varies[:, None] * varies[..., None])
    slopes = (root.transpose(0, 2, 1) @ root @ products)[..., 0]

    joins = np.einsum("bjj->bj", root) == 0
    terms = np.moveaxis((x * joins[..., None, None])[:, joins.any(axis=0)], 1, -1)
    return Adjusted(w - np.einsum("bj,bjct->bct", slopes, x), terms if joins.any() else terms[:1])


def _between(means: Floats, sizes: Floats) -> Floats:
    """Each term's sum of squares between the cells of a period."""
    outcomes = np.maximum(sizes.sum(axis=2, keepdims=True), 1)
    centre = np.sum(sizes * means, axis=2, keepdims=True) / outcomes
    return np.asarray(np.sum(sizes * (means - centre) ** 2, axis=(2, 3)))
