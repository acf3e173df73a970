"""From sorted trials to pseudo-outcomes, in loops that numba compiles.

This takes the very steps of the NumPy code, which is the reference and explains them:
`Ranking.batch`, `cpm.fit` with the logit link, and `pseudo_outcomes`. It differs in keeping each
cut as the odds against it, so that a step needs no exponentials.

A table is an array with a column for each category, and the rows named below. Its cells are
numbered by category and then by arm.
"""

import math

import numpy as np

from ..._base.types import Bools, Floats, Ints
from . import jit

SO_FAR, TREATED_SO_FAR, CONTROL, TREATED = range(4)
ODDS, Q, PIVOT, OFF, SCORE, STEP, WEIGHT, DRIFT, ROWS = range(4, 13)
MINORS = 12
"""A product of so many pivots cannot overflow, since each is under about 1e13."""


@jit
def fit(
    keys: Ints, bits: int, edges: Ints, observed: Bools, arm: Ints, tolerance: float, most: int
) -> tuple[Floats, Floats, Bools, Bools]:
    """Fit each trial of a `Ranking` in at `most` so many steps, for `compiled.Fit`."""
    count, T, mask = len(keys), edges.size - 1, (1 << bits) - 1
    estimates, w = np.full((3, count), np.nan), np.zeros(keys.shape)
    informative, finite = np.zeros((T, count), np.bool_), np.zeros(count, np.bool_)
    kept = [np.zeros(edges[t + 1] - edges[t] + 1, np.int64) for t in range(T)]
    cells = [np.zeros(part.size, np.int64) for part in kept]
    tables = [np.zeros((ROWS, part.size)) for part in kept]
    n, lengths, own = np.zeros((T, 2), np.int64), np.zeros(T, np.int64), np.zeros(T)
    by_cell = np.zeros(2 * keys.shape[1])
    for b in range(count):
        for t in range(T):
            n0, n1 = _keep(keys[b, edges[t] : edges[t + 1]], mask, observed[b], arm, kept[t])
            lengths[t] = _tabulate(kept[t], mask, arm, n0, n1, cells[t], tables[t])
            n[t, 0], n[t, 1], informative[t, b] = n0, n1, lengths[t] > 1
        compared = [t for t in range(T) if lengths[t] > 1 and n[t, 0] and n[t, 1]]
        finite[b] = _overlap(tables, lengths, compared)
        if not finite[b]:
            continue
        delta, origin = _newton(tables, lengths, n, compared, own, tolerance, most)
        if math.isnan(delta):
            continue
        estimates[0, b], estimates[1, b], estimates[2, b] = delta, origin, 1 / own[compared[0]]
        for t in range(T):
            n0, n1, cell, its = n[t, 0], n[t, 1], cells[t], kept[t]
            if t in compared:
                _influence(tables[t], lengths[t], origin, n0 / own[t], n1 / own[t], by_cell)
            else:
                _rank_scores(tables[t], lengths[t], origin, by_cell)
            for i in range(n0 + n1):
                w[b, np.uint64(its[i] & mask)] = by_cell[np.uint64(cell[i])]
    return estimates, w, informative, finite


@jit
def _keep(keys: Ints, mask: int, observed: Bools, arm: Ints, kept: Ints) -> tuple[int, int]:
    """Gather the observed keys, and count each arm's."""
    size = treated = 0
    for key in keys:
        row = np.uint64(key & mask)  # an unsigned index is not tested for being negative
        kept[np.uint64(size)] = key
        size += observed[row]
        treated += observed[row] & arm[row]
    kept[size] = ~kept[max(size - 1, 0)]  # it ties with nothing
    return size - treated, treated


@jit
def _tabulate(kept: Ints, mask: int, arm: Ints, n0: int, n1: int, cell: Ints, table: Floats) -> int:
    """Fill in the counts and each outcome's cell, and return the number of categories."""
    so_far, treated_so_far = table[SO_FAR], table[TREATED_SO_FAR]
    merge, first, run, length, treated = n0 > 0 and n1 > 0, True, -1, 0, 0
    for i in range(n0 + n1):
        g, last = arm[np.uint64(kept[i] & mask)], (kept[i] ^ kept[i + 1]) & ~mask != 0
        untied = merge & first & last
        length += first & ~(untied & (g == run))
        treated += g
        column = np.uint64(length - 1)
        so_far[column], treated_so_far[column], cell[i] = i + 1, treated, 2 * length - 2 + g
        first, run = last, g if untied else -1
    c0, c1 = table[CONTROL], table[TREATED]
    c0[0], c1[0] = so_far[0] - treated_so_far[0], treated_so_far[0]
    for j in range(length - 1):
        c1[j + 1] = treated_so_far[j + 1] - treated_so_far[j]
        c0[j + 1] = so_far[j + 1] - so_far[j] - c1[j + 1]
    return length


@jit
def _overlap(tables: list[Floats], lengths: Ints, compared: list[int]) -> bool:
    """Whether each arm has an outcome above one of the other's, in some table."""
    lower = higher = False
    for t in compared:
        table = tables[t]
        for j in range(lengths[t] - 1):
            treated = table[TREATED_SO_FAR, j]
            lower |= treated > 0 and table[CONTROL, j + 1] > 0
            higher |= table[SO_FAR, j] > treated and table[TREATED, j + 1] > 0
            if lower and higher:
                return True
    return False


@jit
def _newton(
    tables: list[Floats],
    lengths: Ints,
    n: Ints,
    compared: list[int],
    own: Floats,
    tolerance: float,
    most: int,
) -> tuple[float, float]:
    """delta, and its value before the last step. Each table's information is left in `own`."""
    theta = weight = noise = 0.0
    for t in compared:
        theta += min(n[t, 0], n[t, 1]) * _theta(tables[t], lengths[t], n[t, 0], n[t, 1])
        weight += min(n[t, 0], n[t, 1])
        noise += 2e-15 * lengths[t] ** 1.5
    delta = math.sqrt(6) * _normal_quantile(theta / weight)
    for t in compared:
        _start(tables[t], lengths[t] - 1, n[t, 0], n[t, 1], math.exp(delta))
    for _ in range(most):
        information = score = length = 0.0
        for t in compared:
            own[t], its_score, its_length = _solve(tables[t], lengths[t] - 1, math.exp(delta))
            information, score, length = (
                information + own[t],
                score + its_score,
                length + its_length,
            )
        step = score / information
        length += score * step
        if math.isnan(length):
            break
        strain = max(abs(step), 1.0)
        for t in compared:
            strain = _strain(tables[t], lengths[t] - 1, step, strain)
        if abs(length) < (tolerance + noise) ** 2 and information > 0:
            return delta + step / strain, delta
        delta += step / strain
        for t in compared:
            odds, steps = tables[t][ODDS], tables[t][STEP]
            for j in range(lengths[t] - 1):
                odds[j] *= _exp(-steps[j] / strain)
    return np.nan, np.nan


@jit
def _theta(table: Floats, length: int, n0: int, n1: int) -> float:
    so_far, c0, c1, ranks = table[SO_FAR], table[CONTROL], table[TREATED], 0.0
    for j in range(length):
        ranks += c1[j] * (so_far[j] - (c0[j] + c1[j] - 1) / 2)
    return (ranks / n1 - (n1 + 1) / 2) / n0


@jit
def _start(table: Floats, cuts: int, n0: int, n1: int, ratio: float) -> None:
    """The cuts that reproduce the pooled distribution, at this odds ratio."""
    so_far, odds, share = table[SO_FAR], table[ODDS], n1 / (n0 + n1)
    for j in range(cuts):
        pooled = so_far[j] / (n0 + n1 - so_far[j])
        b = (share + (1 - share) * ratio) - pooled * (1 - share + share * ratio)
        larger = (abs(b) + math.sqrt(b * b + 4 * ratio * pooled)) / 2
        odds[j] = larger / (ratio * pooled) if b > 0 else 1 / larger


@jit
def _solve(table: Floats, cuts: int, ratio: float) -> tuple[float, float, float]:
    """Eliminate the cuts. Returns delta's information and score, and the length of their step."""
    c0, c1, odds, q, off = table[CONTROL], table[TREATED], table[ODDS], table[Q], table[OFF]
    pivot, score, weight = table[PIVOT], table[SCORE], table[WEIGHT]
    step, drift = table[STEP], table[DRIFT]
    q[0] = q[cuts] = off[0] = off[cuts] = step[cuts] = drift[cuts] = 0
    for j in range(cuts - 1):
        q[j + 1] = odds[j + 1] / (odds[j] - odds[j + 1])
        off[j + 1] = -(c0[j + 1] + c1[j + 1]) * q[j + 1] * (1 + q[j + 1])
    score_delta = 0.0
    for j in range(cuts):
        F0, F1 = 1 / (1 + odds[j]), 1 / (1 + odds[j] * ratio)
        e0, e1 = (c0[j] + c0[j + 1]) * F0, (c1[j] + c1[j + 1]) * F1
        score[j] = (c0[j] + c1[j]) * (1 + q[j]) - (c0[j + 1] + c1[j + 1]) * q[j + 1] - e0 - e1
        score_delta += e1 - c1[j]
        weight[j] = e1 * F1 * odds[j] * ratio
        pivot[j] = e0 * F0 * odds[j] + weight[j] - off[j] - off[j + 1]

    # The tridiagonal system, down and then up. A pivot is the ratio of two leading minors, so
    # that it need not wait for the last one's division.
    inverse = factor = x = y = 0.0
    for first in range(0, cuts, MINORS):
        minor, previous = 1.0, inverse
        for j in range(first, min(first + MINORS, cuts)):
            x, y = score[j] - factor * x, weight[j] - factor * y
            minor, previous = pivot[j] * minor - off[j] * off[j] * previous, minor
            inverse = previous / minor
            factor = inverse * off[j + 1]
            pivot[j], step[j], drift[j] = factor, inverse * x, inverse * y
    own = length = x = y = 0.0
    for j in range(cuts - 1, -1, -1):
        x, y = step[j] - pivot[j] * x, drift[j] - pivot[j] * y
        step[j], drift[j] = x, y
        own += weight[j] * (1 - y)
        score_delta += score[j] * y
        length += score[j] * x
    return own, score_delta, length


@jit
def _strain(table: Floats, cuts: int, step_delta: float, strain: float) -> float:
    """Complete the cuts' step, and raise `strain` to what it must be divided by to be safe."""
    step, drift, q, doubtful = table[STEP], table[DRIFT], table[Q], False
    for j in range(cuts):
        step[j] += drift[j] * step_delta
        doubtful |= abs(step[j]) > strain
    for j in range(cuts - 1):  # a gap is wider than 1 / (1 + q)
        doubtful |= 2 * (step[j] - step[j + 1]) * (1 + q[j + 1]) > strain
    for j in range(cuts if doubtful else 0):
        closing = 2 * (step[j - 1] - step[j]) / math.log1p(1 / q[j]) if j else 0.0
        strain = max(strain, abs(step[j]), closing)
    return strain


@jit
def _influence(table: Floats, length: int, delta: float, k0: float, k1: float, w: Floats) -> None:
    """Each cell's pseudo-outcome, from its influence times the arm's size over the information."""
    odds, q, drift, ratio = table[ODDS], table[Q], table[DRIFT], math.exp(delta)
    w[2 * length - 2], w[2 * length - 1] = 0, delta
    for j in range(length - 1):
        w[2 * j] = -k0 * (1 - 1 / (1 + odds[j]) + q[j]) * drift[j]
        w[2 * j + 1] = delta + k1 * (1 - 1 / (1 + odds[j] * ratio) + q[j]) * (drift[j] - 1)
    for j in range(length - 1):
        w[2 * j + 2] += k0 * (1 / (1 + odds[j]) + q[j + 1]) * drift[j]
        w[2 * j + 3] -= k1 * (1 / (1 + odds[j] * ratio) + q[j + 1]) * (drift[j] - 1)


@jit
def _rank_scores(table: Floats, length: int, delta: float, w: Floats) -> None:
    """Each cell's pseudo-outcome, in a period that does not compare the conditions."""
    so_far, c0, c1, ties = table[SO_FAR], table[CONTROL], table[TREATED], 0.0
    n = so_far[length - 1]
    for j in range(length):
        ties += ((c0[j] + c1[j]) / n) ** 3
    scale = 3 / (1 - ties) if length > 1 else 0.0
    for j in range(length):
        w[2 * j] = scale * ((2 * so_far[j] - c0[j] - c1[j]) / n - 1)
        w[2 * j + 1] = w[2 * j] + delta


@jit
def _exp(x: float) -> float:
    """Pade's approximant, which is good to 4e-8 at a step's limit of 1, and to 1e-15 at 0.15."""
    even, odd = 1680 + x * x * (180 + x * x), x * (840 + 20 * x * x)
    return (even + odd) / (even - odd)


@jit
def _normal_quantile(p: float) -> float:
    """By Newton's method, since compiled code cannot call SciPy."""
    z = 0.0
    for _ in range(100):
        step = (p - math.erfc(-z / math.sqrt(2)) / 2) * math.sqrt(2 * math.pi) * math.exp(z * z / 2)
        z += step
        if abs(step) < 1e-8:
            break
    return z
