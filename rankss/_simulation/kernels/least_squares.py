"""The adjusted comparison of a cluster trial, in loops that numba compiles.

`least_squares.last_coefficient` is the reference, and explains the symbols. Here all is worked out
from each cluster's sums of products, with the clusters along the last axis.
"""

import numpy as np

from ..._base.types import Bools, Floats, Ints
from . import jit

SERIES_TERMS = 200
"""They reach ten digits at leverages up to 0.9."""


@jit
def fit(x: Floats, w: Floats, observed: Bools, sizes: Ints, arm: Ints) -> Floats:
    """The arm's coefficient, its variance and its df, for clusters of these sizes and arms.

    They are NaN for a trial with a nearly redundant regressor or a leverage near 1.
    """
    count, p, m = len(x), x.shape[1] + 2, sizes.size
    found, columns = np.full((3, count), np.nan), np.zeros((p, w.shape[1]))
    G, half, M = np.zeros((p, p + 1, m)), np.zeros((p, p + 1, m)), np.zeros((p, p + 1, m))
    basis, root = np.zeros((p, p)), np.zeros((p, m))
    for b in range(count):
        for i in range(w.shape[1]):
            columns[0, i], columns[p - 1, i] = observed[b, i], w[b, i]
        for j in range(p - 2):
            for i in range(w.shape[1]):
                columns[j + 1, i] = x[b, j, i] * columns[0, i]
        _products(columns, sizes, arm, G)
        if _inverse_cholesky(G, basis):
            _to_basis(basis, G, half, M)
            if _inverse_root(M, root):
                estimate, variance, df = _coefficient(M, root)
                scale = basis[p - 1, p - 1]
                found[0, b], found[1, b], found[2, b] = scale * estimate, scale**2 * variance, df
    return found


@jit
def _products(columns: Floats, sizes: Ints, arm: Ints, G: Floats) -> None:
    """X'[X w] in each cluster. The columns are 1, the covariates and w; X has the arm last."""
    p, start = len(columns), np.uint64(0)
    for c in range(sizes.size):
        stop = start + np.uint64(sizes[c])
        for j in range(p - 1):
            for k in range(j, p):
                total = 0.0
                for i in range(start, stop):
                    total += columns[j, i] * columns[k, i]
                if k < p - 1:
                    G[j, k, c] = G[k, j, c] = total
                else:
                    G[j, p, c] = total
            G[j, p - 1, c] = G[p - 1, j, c] = arm[c] * G[0, j, c]
        G[p - 1, p - 1, c], G[p - 1, p, c] = arm[c] * G[0, 0, c], arm[c] * G[0, p, c]
        start = stop


@jit
def _inverse_cholesky(G: Floats, basis: Floats) -> bool:
    """That of all the clusters' X'X, unless a regressor is nearly redundant."""
    gram = np.zeros(len(G))
    for j in range(len(G)):
        for k in range(j + 1):
            gram[k], basis[j, k] = _total(G, j, k), 0
        left = gram[j]
        for i in range(j):
            overlap = 0.0
            for k in range(i + 1):
                overlap += basis[i, k] * gram[k]
            left -= overlap**2
            for k in range(i + 1):
                basis[j, k] -= overlap * basis[i, k]
        if not left > 1e-6 * gram[j]:
            return False
        basis[j, j] = 1
        for k in range(j + 1):
            basis[j, k] /= np.sqrt(left)
    return True


@jit
def _to_basis(basis: Floats, G: Floats, half: Floats, M: Floats) -> None:
    """Q'[Q w] in each cluster."""
    p, _, m = G.shape
    rows, halves = G.reshape(p, -1), half.reshape(p, -1)
    half[:], M[:] = 0, 0
    for j in range(p):
        for k in range(j + 1):
            for i in range(rows.shape[1]):
                halves[j, i] += basis[j, k] * rows[k, i]
        for i in range(j + 1):
            for k in range(i + 1):
                for c in range(m):
                    M[j, i, c] += basis[i, k] * half[j, k, c]
        for c in range(m):
            M[j, p, c] = half[j, p, c]
            for i in range(j):
                M[i, j, c] = M[j, i, c]


@jit
def _inverse_root(M: Floats, root: Floats) -> bool:
    """The last column of (I - Q'Q)^(-1/2) in each cluster, unless its series is too slow."""
    p, m = root.shape
    term, following = np.zeros((p, m)), np.zeros((p, m))
    root[:] = 0
    term[p - 1] = root[p - 1] = 1
    for n in range(1, SERIES_TERMS):
        for j in range(p):
            for k in range(p):
                for c in range(m):
                    following[j, c] += M[j, k, c] * term[k, c]
        size = 0.0
        for j in range(p):
            for c in range(m):
                term[j, c], following[j, c] = following[j, c] * (1 - 0.5 / n), 0
                root[j, c] += term[j, c]
                size += term[j, c] ** 2
        if size < 1e-20:
            return True
    return False


@jit
def _coefficient(M: Floats, root: Floats) -> tuple[float, float, float]:
    """The last coefficient in the basis, its variance and its df."""
    p, m = root.shape
    projection, T, TT = [_total(M, j, p) for j in range(p)], np.zeros(p), np.zeros((p, p))
    variance = trace = trace_of_square = 0.0
    for c in range(m):
        residual = own = shared = 0.0
        for j in range(p):
            T[j] = 0
            for k in range(p):
                T[j] += M[j, k, c] * root[k, c]
            residual += root[j, c] * M[j, p, c] - T[j] * projection[j]
            own, shared = own + root[j, c] * T[j], shared + T[j] ** 2
        for j in range(p):
            for k in range(p):
                TT[j, k] += T[j] * T[k]
        variance, trace = variance + residual**2, trace + own - shared
        trace_of_square += (own - shared) ** 2 - shared**2
    return projection[p - 1], variance, trace**2 / (trace_of_square + np.sum(TT**2))


@jit
def _total(products: Floats, j: int, k: int) -> float:
    total = 0.0
    for c in range(products.shape[2]):
        total += products[j, k, c]
    return total
