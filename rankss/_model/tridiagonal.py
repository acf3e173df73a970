"""Solve a positive definite tridiagonal system.

Each of LAPACK's steps waits for the one before. So a long system is first halved, by cyclic
reduction, whose steps are independent and run side by side.
"""

import numpy as np
from scipy.linalg import lapack

from .._base.types import Floats

SHORT = 4000
"""Below this many unknowns, halving saves less than it costs."""


def solve(diagonal: Floats, off: Floats, right: Floats) -> Floats:
    """A solution for each row of `right`, or NaN if the matrix is not positive definite.

    `off[j]` joins unknowns j and j + 1.
    """
    if diagonal.size < SHORT:
        *_, x, failed = lapack.dptsv(diagonal, off, right.T)
        return np.full(right.shape, np.nan) if failed else np.asarray(x.T)
    (halved, pivot), (before, after), (even, odd) = map(_deal, (diagonal, off, right))
    if not pivot.min() > 0:
        return np.full(right.shape, np.nan)

    # Eliminate the odd unknowns. All m of them have an even one before, and n have one after.
    m, n = before.size, after.size
    back, forth = before / pivot, after / pivot[:n]
    halved[:m] -= back * before
    halved[1:] -= forth * after
    even[:, :m] -= back * odd
    even[:, 1:] -= forth * odd[:, :n]

    even = solve(halved, -back[:n] * after, even)
    odd /= pivot
    odd -= back * even[:, :m]
    odd[:, :n] -= forth * even[:, 1:]
    x = np.empty(right.shape)
    x[:, ::2], x[:, 1::2] = even, odd
    return x


def _deal(x: Floats) -> tuple[Floats, Floats]:
    """The even and the odd columns, as copies: NumPy is quicker on numbers that lie together."""
    return x[..., ::2].copy(), x[..., 1::2].copy()
