"""The compiled kernels against the NumPy code, which is their reference."""

import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import rankss
from rankss import Binary, Continuous, Covariates, Periods
from rankss._simulation import compiled, trials
from rankss._simulation.generate import scenario_of

from ..sweep import cases

SMALL = "rankss.simulate(rankss.power(odds_ratio=2, n=60), n_sim=200, rng=1)"
LARGE = "rankss.simulate(rankss.power(odds_ratio=1.05, n=10_000), n_sim=500, rng=1)"


def both_ways(run):
    """What `run` gives in NumPy, and compiled."""
    pytest.importorskip("numba")
    assert compiled.load()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiled, "ready", lambda: False)
        reference = run()
    return reference, run()


def assert_same_trials(scenario, seed, count):
    """Each trial's statistic agrees far more closely than any two trials' do."""

    def run():
        rng = np.random.default_rng(seed)
        if scenario.trial.decision.looks or scenario.several:
            return np.array(trials.stops(scenario, rng, count))
        value, df = scenario.generator.statistics(rng, count, scenario.trial.analysis.test)
        found = np.array(
            [value, scenario.trial.decision.rejects(value, df), value if df is None else df]
        )
        return found[:, ~np.isnan(value)]

    reference, found = both_ways(run)
    assert found == approx(reference, rel=1e-7, abs=1e-7, nan_ok=True)


def sweep(seeds):
    pytest.importorskip("numba")
    compared = 0
    for seed in seeds:
        try:
            scenario = scenario_of(cases.case(seed)(), "logistic", None)
            scenario.whole.check()
            scenario.generator.draw(np.random.default_rng(seed), 1)
        except (ValueError, TypeError):
            continue
        count = max(2, min(100, 50_000 // scenario.whole.cost))
        assert_same_trials(replace(scenario, null=seed % 3 == 0), seed, count)
        compared += 1
    assert compared > len(seeds) / 4


def test_both_paths_reject_the_same_trials_across_the_sweep():
    sweep(range(60))


@pytest.mark.long
@pytest.mark.parametrize("start", range(60, 1000, 94))
def test_and_across_the_long_sweep(start):
    sweep(range(start, start + 94))


CLUSTERS = {"gamma": 0.3, "k": 3, "m": 12, "cv": 0.5}


@pytest.mark.parametrize("delta", [0.5, 4])
@pytest.mark.parametrize("outcome", [Continuous(), Continuous(floor=0.7), Binary(p0=0.1)])
@pytest.mark.parametrize(
    "inputs",
    [
        {"n": 8},
        CLUSTERS,
        {"n": 20, "covariates": Covariates(r2=0.1, count=2)},
        CLUSTERS | {"covariates": Covariates(r2=0.1, count=2)},
        CLUSTERS | {"m": 40, "covariates": Covariates(r2=0.1, cluster_r2=0.1, cluster_count=2)},
        CLUSTERS | {"m": 8, "periods": Periods([[0, 1, None], [0, 0, 1]], cac=0.8, iac=0.3)},
        CLUSTERS | {"m": 6, "k": 2, "cv": 0, "periods": Periods.stepped_wedge(3, cac=0.8)},
    ],
)
def test_they_agree_on_trials_so_small_that_many_fail(inputs, outcome, delta):
    design = rankss.power(delta=delta, outcome=outcome, attrition=0.4, **inputs)
    for seed, count in [(1, 100), (2, 1), (3, 1), (4, 1)]:
        assert_same_trials(scenario_of(design, "logistic", None), seed, count)


def test_they_agree_on_a_very_large_trial():
    design = rankss.power(odds_ratio=3, gamma=0.1, k=100, n=200_000)
    assert_same_trials(scenario_of(design, "logistic", None), 1, 1)


def printed(code, folder=None, **environment):
    command = [sys.executable, "-W", "error", "-c", f"import sys, rankss; {code}"]
    environment = os.environ | environment
    return subprocess.check_output(command, text=True, cwd=folder, env=environment).split()


def test_only_a_large_simulation_loads_numba():
    loaded, installed = "print('numba' in sys.modules)", str(compiled.load())
    assert printed(f"{SMALL}; {loaded}; {LARGE}; {loaded}") == ["False", installed]


def test_with_nowhere_to_cache_a_simulation_goes_on_in_numpy(tmp_path):
    """A file in a folder's place stops even the superuser."""
    pytest.importorskip("numba")
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(rankss.__file__).parent, tmp_path / "rankss", ignore=ignored)
    blocked = tmp_path / "rankss" / "_simulation" / "kernels" / "__pycache__"
    blocked.touch()
    places = dict.fromkeys(
        ["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA", "NUMBA_CACHE_DIR"], str(blocked)
    )
    code = f"print({LARGE}.power, rankss._simulation.compiled.ready())"
    assert printed(code, tmp_path, **places) == [str(eval(LARGE).power), "False"]


@pytest.mark.parametrize(("module", "size"), [("ranks", 100), ("least_squares", 0)])
def test_so_it_does_with_a_damaged_cache(tmp_path, module, size):
    pytest.importorskip("numba")
    call = (
        "rankss.simulate(rankss.power(delta=0.1, k=500, gamma=0.001, m=20, "
        "covariates=rankss.Covariates(r2=0.2)), n_sim=500, rng=1).power"
    )
    expected = str(eval(call))
    from rankss._simulation.kernels import ranks

    # A cache holds for a source of the same size and date, wherever that is.
    shutil.copytree(Path(rankss.__file__).parent, tmp_path / "rankss")
    cache = tmp_path / "rankss" / "_simulation" / "kernels" / "__pycache__"
    shutil.copytree(ranks.fit.stats.cache_path, cache, dirs_exist_ok=True)
    for file in cache.glob(f"{module}.*.nbc"):
        os.truncate(file, size)
    code = f"print({call}, rankss._simulation.compiled.ready())"
    assert printed(code, tmp_path, NUMBA_CACHE_DIR="") == [expected, str(module != "ranks")]
