"""Refuse covariates whose coefficients the data cannot tell apart, or cannot afford."""

import numpy as np

from .._base.types import Floats, Ints
from .checks import show
from .covariates import Terms, argument

_GLANCE = 1000
"""The first rows usually show that a term is not the outcome, without sorting them all."""
_NOTHING = 1e-10
"""The share of a term's variance below which what the others leave of it is rounding error."""
_NEARLY_THE_ARM = 0.1
"""The share of the arm's variance below which what the covariates leave of it gets a note."""


def check_room(terms: Terms, arm: Ints, cluster: Ints | None, n_periods: int) -> None:
    """Refuse terms that leave no degree of freedom among the clusters, or among the rows."""
    n_arms = int(arm.max()) + 1
    if cluster is not None:
        m, q = int(cluster.max()) + 1, int(terms.cluster_level.sum())
        if q > (room := max(m - n_arms - 1, 0)):
            columns = dict.fromkeys(np.array(terms.columns)[terms.cluster_level].tolist())
            raise ValueError(
                f"covariates has {q} cluster-level terms, from {show(list(columns))}, but {m} "
                f"clusters can bear at most {room}: each term takes a degree of freedom. Keep "
                "only those that best predict the outcome."
            )
    if len(terms.names) > (room := max(arm.size - n_periods - n_arms, 0)):
        raise ValueError(
            f"covariates has {len(terms.names)} terms, from {show([*dict.fromkeys(terms.columns)])}"
            f", but {arm.size} rows can bear at most {room}. Keep only those that best predict "
            "the outcome."
        )


def check_rank(terms: Terms, y: Floats, arm: Ints, period: Ints | None, notes: list[str]) -> None:
    """Refuse the first term that the outcome, the periods, the arm or earlier terms determine."""
    for j, x in enumerate(terms.values.T):
        if _same_order(x[:_GLANCE], y[:_GLANCE]) and _same_order(x, y):
            raise ValueError(
                f"{argument(terms.columns[j])} is the outcome, or a transformation of it. Adjust "
                "only for what was known before randomization."
            )

    covariance = _covariance(terms.values, arm, period)
    sources = ["arm", *map(argument, terms.columns)]
    earlier = [0] if covariance[0, 0] > _NOTHING else []
    for j in range(1, len(sources)):
        slopes, left = _regress(covariance, j, earlier)
        if left < _NOTHING:
            causes = [sources[i] for i, b in zip(earlier, slopes, strict=True) if abs(b) > 1e-4]
            raise _collinear(terms.names[j - 1], sources[j], list(dict.fromkeys(causes)))
        earlier.append(j)

    if earlier[0] == 0:
        slopes, left = _regress(covariance, 0, earlier[1:])
        if (share := left / covariance[0, 0]) < _NEARLY_THE_ARM:
            notes.append(
                f"The covariates, chiefly {sources[1 + np.abs(slopes).argmax()]}, explain "
                f"{1 - share:.0%} of the variance of arm, which makes the estimate imprecise. "
                "Check that they were all measured before randomization."
            )


def _same_order(x: Floats, y: Floats) -> bool:
    """Whether x rises strictly with the outcome, or falls, and is tied wherever that is."""
    ranks = np.unique(y, return_inverse=True)[1]
    at_rank = np.empty(ranks.max() + 1)
    at_rank[ranks] = x
    steps = np.diff(at_rank)
    return bool(((steps > 0).all() or (steps < 0).all()) and (at_rank[ranks] == x).all())


def _covariance(values: Floats, arm: Ints, period: Ints | None) -> Floats:
    """The covariance within periods of the arm, which comes first, and the terms."""
    treated = (arm - arm.mean()) / (arm.std() or 1)
    with_arm = treated @ values
    products = np.block([[treated @ treated, with_arm], [with_arm[:, None], values.T @ values]])
    if period is not None:
        sums = np.array([np.bincount(period, weights=x) for x in (treated, *values.T)])
        products -= (sums / np.bincount(period)) @ sums.T
    return np.asarray(products / arm.size)


def _regress(covariance: Floats, target: int, others: list[int]) -> tuple[Floats, float]:
    """The slopes of one variable on some others, and the variance that they leave."""
    slopes = np.linalg.solve(covariance[np.ix_(others, others)], covariance[others, target])
    left = covariance[target, target] - covariance[others, target] @ slopes
    return np.asarray(slopes, dtype=float), float(left)


def _collinear(term: str, source: str, causes: list[str]) -> ValueError:
    if not causes:
        problem = "is determined by period, which the model already allows for"
    elif causes == ["arm"]:
        problem = "is a copy of arm, so its effect cannot be told from the treatment's"
    else:
        problem = (
            f"is collinear with {' and '.join(causes)}: its term {show(term)} can be worked out "
            "from the others"
        )
    return ValueError(f"{source} {problem}. Leave it out.")
