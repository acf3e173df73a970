"""The unadjusted analyses and the formulas."""

from collections.abc import Callable, Iterator

import numpy as np

import rankss
from r_validation import r

from .simulation import in_numpy
from .timing import Row, best, peak_megabytes

HOPS = rankss.sample_size(odds_ratio=2.05, gamma=0.07, k=45, power=0.85)


def analyses(n: int) -> list[Callable[[], object]]:
    """An argsort, rank_icc and fit_po, on n distinct values in shuffled clusters of 50."""
    design = rankss.power(odds_ratio=2, gamma=0.07, k=50, n=n)
    trial = rankss.draw_trial(design, rng=1).sample(frac=1, random_state=1)
    y, arm, cluster = (trial[name].to_numpy() for name in trial)
    return [
        y.argsort,
        lambda: rankss.rank_icc(y, cluster),
        lambda: rankss.fit_po(y, arm, cluster=cluster),
    ]


def large_data() -> Iterator[Row]:
    """The analyses at a million values, and their growth from 100,000."""
    calls = analyses(10**6)
    small, large = best(*analyses(10**5)), best(*calls)
    for i, name, most in [(1, "rank_icc", 15), (2, "fit_po with clusters", 50)]:
        multiple = large[i] / large[0]
        yield Row(
            f"{name} on a million values, as a multiple of sorting them",
            multiple,
            0,
            most,
            large[i],
        )
        growth = multiple / (small[i] / small[0])
        yield Row(
            f"{name}: growth of that multiple from 100,000 values to a million", growth, at_most=2
        )
        peak = peak_megabytes(calls[i])
        yield Row(f"{name}: peak memory at a million values, in MB", peak, at_most=1000)


def formulas() -> Iterator[Row]:
    """A million designs, each with its own effect, against a loop in R."""
    rng = np.random.default_rng(1)
    delta, pi_bar = rng.uniform(0.2, 1.5, 10**6), [0.1, 0.2, 0.4, 0.3]
    loop = "f <- Hmisc::posamsize; for (or in seq(1.2, 4, length.out = 5e4)) f(p, or); 0"
    ours, theirs = best(
        lambda: rankss.formulas.n_ordinal(delta, pi_bar),
        lambda: r.evaluate(loop, {"p": pi_bar}),
    )
    rate = (10**6 / ours) / (50_000 / theirs)
    yield Row(
        "A million designs by rankss.formulas: rate over a posamsize loop's",
        rate,
        100,
        seconds=ours,
    )


def against_r() -> Iterator[Row]:
    """The HoPS+ trial of 900, analysed once and simulated often."""
    data = rankss.draw_trial(HOPS, rng=1)
    orm = "rms::robcov(rms::orm(y ~ arm, data.frame(y, arm), x = TRUE, y = TRUE), cluster); 0"
    with in_numpy():
        rms, fit, trials = best(
            lambda: r.evaluate(orm, data.to_dict("list")),
            lambda: rankss.fit_po(data.y, data.arm, cluster=data.cluster, small_sample=False),
            lambda: rankss.simulate(HOPS, n_sim=2500, rng=1, progress=False),
        )
    yield Row("robcov(orm()) over fit_po, at 900 observations", rms / fit, seconds=fit)
    yield Row("robcov(orm()) over a simulated HoPS+ trial, in NumPy", rms / (trials / 5000), 3000)


def rows() -> Iterator[Row]:
    """Every measure."""
    yield from large_data()
    yield from formulas()
    yield from against_r()
