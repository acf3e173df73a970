"""Win statistics: tiers in one order at a million rows, and others pair by pair."""

import functools
from collections.abc import Iterator

import numpy as np

import rankss

from .timing import Row, best, peak_megabytes


def trial(n: int) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """An event, a count and a score of distinct values; and shuffled arms."""
    rng = np.random.default_rng(1)
    y = {"alive": rng.random(n) < 0.8, "visits": rng.poisson(1, n), "score": rng.normal(size=n)}
    return y, rng.permutation(n) % 2


def rows() -> Iterator[Row]:
    """Every measure."""
    y, arm = trial(10**6)
    score, keys = y["score"], list(y.values())[::-1]
    for what, sorting, outcome in [
        ("one tier", score.argsort, score),
        ("three tiers in one order", functools.partial(np.lexsort, keys), y),
    ]:
        sort, seconds = best(sorting, functools.partial(rankss.wins, outcome, arm))
        yield Row(
            f"wins on a million rows of {what}, as a multiple of sorting them",
            seconds / sort,
            at_most=6,
            seconds=seconds,
        )
    in_blocks = functools.partial(rankss.wins, *trial(20_000), thresholds={"score": 0.2})
    yield Row(
        "wins on 20,000 rows with a threshold: peak memory, in MB",
        peak_megabytes(in_blocks),
        at_most=500,
        seconds=best(in_blocks, repeat=2)[0],
    )
