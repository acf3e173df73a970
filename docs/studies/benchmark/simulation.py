"""The simulator, in NumPy and compiled."""

import contextlib
import functools
import time
from collections.abc import Callable, Iterator
from typing import Any
from unittest import mock

import numpy as np

import rankss
from rankss._simulation import compiled

from .timing import Row, best, peak_megabytes

N_SIM = 2000
HOPS = {"odds_ratio": 2.05, "gamma": 0.07, "m": 20, "k": 45}
SCALE = rankss.Ordinal(pi0=[0.2, 0.3, 0.3, 0.2])
TRIALS: dict[str, tuple[dict[str, Any], float, float]] = {
    "HoPS+ trial": ({}, 5.5, 2.5),
    "cluster trial of 900 with three covariates": (
        {"covariates": rankss.Covariates(r2=0.25, count=3)},
        15,
        5,
    ),
    "stepped wedge of 900 measurements": (
        {"k": 9, "periods": rankss.Periods.stepped_wedge(4, cac=0.8)},
        15,
        5,
    ),
    "HoPS+ trial with three looks": ({"looks": rankss.Looks(3)}, 15, 6),
}
"""How each differs from HoPS+, and its targets in NumPy and compiled."""


def simulation(trials: int, workers: int = 1, **inputs: Any) -> Callable[[], object]:
    """So many trials in all, half under each hypothesis."""
    options = {"n_sim": trials // 2, "workers": workers, "rng": 1, "progress": False}
    return functools.partial(rankss.simulate, rankss.power(**inputs), **options)


def in_numpy() -> contextlib.AbstractContextManager[object]:
    """As if numba were not installed."""
    return mock.patch.object(compiled, "ready", return_value=False)


def costs(path: str) -> Iterator[Row]:
    """Trials of 900 outcomes."""
    rng = np.random.default_rng(1)
    for name, (inputs, *targets) in TRIALS.items():
        trials, sorts = best(
            simulation(N_SIM, **HOPS | inputs),
            lambda: [np.sort(rng.standard_normal(900))[0] for _ in range(N_SIM)],
            repeat=25,
        )
        measure = f"A simulated {name}, {path}, over drawing and sorting 900 normals"
        yield Row(measure, trials / sorts, 0, targets[compiled.ready()], trials / N_SIM)


def sizes() -> Iterator[Row]:
    """Categorical trials, whose cost should follow neither their size nor their categories."""
    runs = [simulation(10**5, delta=10 / n**0.5, outcome=SCALE, n=n) for n in (200, 2_000_000)]
    small, large = best(*runs)
    yield Row("An individual ordinal trial of 2,000,000 over one of 200", large / small, 0, 1.25)

    small, large = best(*(simulation(20_000, **HOPS | {"k": k}, outcome=SCALE) for k in (20, 200)))
    yield Row("An ordinal trial in 20 clusters of 200, over one in 20 of 20", large / small, 0, 2)

    outcomes = [rankss.Ordinal(pi0=np.ones(10_000)), rankss.Continuous()]
    runs = [simulation(20_000, odds_ratio=2, outcome=outcome, n=198) for outcome in outcomes]
    with in_numpy():
        fine, continuous = best(*runs, repeat=3)
    measure = "A simulated trial of 198 with 10,000 categories, over one with a continuous outcome"
    yield Row(measure, fine / continuous, at_most=2)


def long_runs() -> Iterator[Row]:
    """Workers and memory, compiled."""
    runs = [simulation(200_000, workers, **HOPS) for workers in (1, 2)]
    one, two = best(*runs, repeat=3, clock=time.perf_counter)
    yield Row("Two workers' rate over one's, on 200,000 HoPS+ trials", one / two, 1.6, seconds=two)

    few, many = (peak_megabytes(simulation(trials, **HOPS)) for trials in (2000, 200_000))
    yield Row("Peak memory of 200,000 HoPS+ trials, over that of 2,000", many / few, at_most=1.01)


def rows() -> Iterator[Row]:
    """Every measure."""
    if not compiled.load():
        raise SystemExit("The benchmark needs numba, which the extra `fast` installs.")
    with in_numpy():
        yield from costs("in NumPy")
    yield from costs("compiled")
    yield from sizes()
    yield from long_runs()
