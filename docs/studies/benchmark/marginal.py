"""The marginal analysis at a million rows."""

import functools
from collections.abc import Callable, Iterator

import rankss

from .timing import Row, best, peak_megabytes

HOPS = {"odds_ratio": 2.05, "gamma": 0.07}


def with_covariates(n: int) -> Callable[[], object]:
    """The whole call, on distinct values in shuffled clusters of 50."""
    design = rankss.power(**HOPS, k=50, n=n, covariates=rankss.Covariates(r2=0.25, count=10))
    data = rankss.draw_trial(design, rng=1).sample(frac=1, random_state=1)
    x = data.filter(like="x")
    return functools.partial(
        rankss.fit_marginal, data.y, data.arm, cluster=data.cluster, covariates=x
    )


def over_periods(n: int) -> Callable[[], object]:
    """The same for a cohort in five periods, whose working correlations are estimated."""
    periods = rankss.Periods.stepped_wedge(4, cac=0.8, iac=0.4)
    design = rankss.power(**HOPS, k=50, m=n // 250, periods=periods)
    data = rankss.draw_trial(design, rng=1).sample(frac=1, random_state=1)
    return functools.partial(rankss.fit_marginal, **data.to_dict("series"))


def rows() -> Iterator[Row]:
    """Every measure."""
    for name, call in [("with ten covariates", with_covariates), ("over periods", over_periods)]:
        small, large = call(10**5), call(10**6)
        # Ten small fits last as long as a large one, so other programs disturb both sides alike.
        short, long = best(lambda fit=small: [fit() for _ in range(10)], large, repeat=3)
        measure = f"fit_marginal {name}: time per row at a million rows, over that at 100,000"
        yield Row(measure, long / short, at_most=2, seconds=long)
        measure = f"fit_marginal {name}: peak memory at a million rows, in MB"
        yield Row(measure, peak_megabytes(large), at_most=1000)
