import functools
import math
import os
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

import rankss
from rankss import Binary, Continuous, Ordinal, calibrate, draw_trial, simulate
from rankss._simulation import compiled, generate

from ..conftest import load
from .monte_carlo import assert_agreement, close

HOPS = rankss.sample_size(odds_ratio=2.05, gamma=0.07, k=45, power=0.85)
SMALL = rankss.sample_size(odds_ratio=3, gamma=0.05, k=5)
SKEWED = Ordinal(pi0=[0.7, 0.2, 0.1])
REFERENCE = load("simulated_trials.json")


def design_of(case):
    inputs = {name: case[name] for name in ("delta", "gamma", "sizes", "m")}
    outcome = Ordinal(pi0=case["pi0"]) if case["pi0"] else None
    return rankss.power(**inputs, outcome=outcome, method="refined")


@functools.cache
def simulated(test):
    return [
        simulate(design_of(case), n_sim=1000, test=test, rng=seed)
        for seed, case in enumerate(REFERENCE)
    ]


@pytest.mark.parametrize("rate", ["power", "type_i_error"])
@pytest.mark.parametrize(("test", "other"), [("po", "po_small_sample"), ("po_small_sample", "po")])
def test_agrees_with_a_separate_simulator_closely_enough_to_tell_the_tests_apart(test, other, rate):
    found = [getattr(result, rate) for result in simulated(test)]
    assert_agreement(found, [case[rate][test] for case in REFERENCE], 1000, 30_000)
    others = np.mean([case[rate][other] for case in REFERENCE])
    assert np.mean(found) != close(others, 1000 * len(found), 30_000 * len(found))


def test_refined_power_agrees_with_it_too():
    designs = [design_of(case) for case in REFERENCE]
    simulated = [case["power"]["po_small_sample"] for case in REFERENCE]
    errors = np.abs(np.subtract([design.power for design in designs], simulated))
    assert errors.mean() < 0.01
    for design, error in zip(designs, errors, strict=True):
        assert error < 0.025 or "rankss.calibrate" in " ".join(design.notes)


@pytest.mark.parametrize(
    ("test", "power", "level"), [(None, 0.879, 0.077), ("po_small_sample", 0.823, 0.049)]
)
def test_hops(test, power, level):
    result = simulate(HOPS, n_sim=4000, test=test, rng=2)
    assert result.power == close(power, 4000, 40_000)
    assert result.type_i_error == close(level, 4000, 40_000)
    assert result.type_i_error != close(0.077 + 0.049 - level, 4000, 40_000)  # the other test's
    assert ("above the nominal" in str(result)) == (test is None)
    assert ("Use test='po_small_sample'." in " ".join(result.notes)) == (test is None)


@pytest.mark.parametrize("clustered", [False, True])
def test_every_field_of_the_result(clustered):
    size = {"m": 30, "k": 4, "gamma": 0.1} if clustered else {"n": 90}
    design = rankss.power(delta=-0.8, alpha=0.1, sides=1, **size, method="refined")
    result = simulate(design, n_sim=1500, test="wilcoxon", latent="normal", rng=5)
    power, level = result.power, result.type_i_error
    assert result.to_dict() == {
        "power": close(design.power, 1500),
        "power_se": approx(math.sqrt(power * (1 - power) / 1500)),
        "type_i_error": close(0.1, 1500),
        "type_i_error_se": approx(math.sqrt(level * (1 - level) / 1500)),
        "one_sided_error": None,
        "pilot": None,
        "arms": None,
        "expected_n": None,
        "n_sim": 1500,
        "n_failed": 0,
        "seed": 5,
        "test": "wilcoxon",
        "latent": "normal",
        "alpha": 0.1,
        "planned_power": design.power,
        "clustered": clustered,
        "notes": [],
        "version": rankss.__version__,
        "format": 3,
    }
    rows = [line.split() for line in str(result).splitlines()[-2:]]
    assert rows[0][-3:] == [f"{power:.1%}", f"{result.power_se:.2%}", f"{design.power:.1%}"]
    assert rows[1][-3:] == [f"{level:.1%}", f"{result.type_i_error_se:.2%}", "10%"]


def test_a_binary_trial_against_exact_enumeration():
    n, p0, p1 = 15, 0.15, 0.6
    a, b = np.meshgrid(np.arange(1, n), np.arange(1, n))  # the tables with a finite estimate
    z = np.log(b * (n - a) / (a * (n - b))) / np.sqrt(1 / a + 1 / b + 1 / (n - a) + 1 / (n - b))
    chance, null = (stats.binom.pmf(a, n, p0) * stats.binom.pmf(b, n, p) for p in (p1, p0))
    result = simulate(rankss.power(outcome=Binary(p0=p0, p1=p1), n=2 * n), n_sim=40_000, rng=1)
    assert result.power == close(chance[z > 1.96].sum(), 40_000)
    assert result.type_i_error == close(null[abs(z) > 1.96].sum(), 40_000)
    assert result.n_failed / 80_000 == close(1 - (chance.sum() + null.sum()) / 2, 80_000)


@pytest.mark.parametrize(
    ("inputs", "options"),
    [
        ({"margin": 2, "sides": 1, "outcome": SKEWED}, {}),
        ({"margin": 0.5, "outcome": Continuous(floor=0.3, ceiling=0.1), "attrition": 0.2}, {}),
        ({"margin": 1.3, "odds_ratio": 2.5, "outcome": Ordinal(pi_bar=[1, 1, 1])}, {}),
        ({"outcome": Ordinal(pi0=[0.3, 0.4, 0.3], pi1=[0.3, 0.1, 0.6]), "attrition": 0.3}, {}),
        ({"delta": 0.8, "k": 6, "cv": 0.6, "gamma": (0.05, 0.3), "attrition": 0.25, "A": 0.5}, {}),
        (
            {"delta": -0.7, "k": 5, "gamma": 0.1, "method": "whitehead"},
            {"test": "po_probit", "latent": "normal"},
        ),
        ({"delta": -0.7, "k": 5, "gamma": 0.2, "method": "rosner_glynn"}, {"latent": "normal"}),
        ({"delta": 0.8, "attrition": 0.2, "method": "rosner_glynn"}, {}),
    ],
)
def test_every_kind_of_design_has_about_its_power_and_level(inputs, options):
    design = rankss.sample_size(**{"method": "refined"} | inputs)
    result = simulate(design, n_sim=2000, rng=1, **options)
    assert result.power == close(design.power, 2000)
    assert result.type_i_error == close(0.05, 2000)


@pytest.mark.parametrize("latent", ["logistic", "normal"])
@pytest.mark.parametrize(
    "inputs",
    [
        {"delta": 1},
        {"delta": -1, "outcome": Continuous(floor=0.4, ceiling=0.1)},
        {"delta": 1.5, "outcome": SKEWED},
        {"delta": 1, "outcome": Ordinal(pi0=[300] + [1] * 300)},
        {"outcome": Ordinal(pi0=[0.3, 0.4, 0.3], pi1=[0.3, 0.1, 0.6])},
    ],
)
def test_drawn_trials_have_the_stated_rank_icc_and_theta(inputs, latent):
    design = rankss.power(**inputs, m=40_000, k=4, gamma=(0.1, 0.4))
    data = draw_trial(design, rng=1, latent=latent)
    estimate = rankss.rank_icc(data.y, data.cluster, arm=data.arm)
    for gamma, stated, se in zip(estimate.by_arm, design.gamma, estimate.by_arm_se, strict=True):
        assert gamma == approx(stated, abs=4 * se)
    se = rankss.classical.rosner_glynn_variance(0.5, 20_000, 20_000, gamma=0.25, k=4) ** 0.5
    assert rankss.wilcoxon(data.y, data.arm).theta == approx(design.theta, abs=4 * se)


def test_drawn_trials_have_the_stated_shares_sizes_and_attrition():
    design = rankss.power(odds_ratio=3, outcome=Ordinal(pi0=[0.5, 0, 0.25, 0.25]), n=80_000)
    for null, experiment in [(False, [0.25, 0, 0.25, 0.5]), (True, design.outcome.pi0)]:
        data = draw_trial(design, rng=1, null=null)
        for g, pi in enumerate([design.outcome.pi0, experiment]):
            assert list(np.bincount(data.y[data.arm == g]) / 40_000) == [
                close(p, 40_000) for p in pi
            ]

    data = draw_trial(rankss.power(delta=1, outcome=Continuous(floor=0.3), n=80_000), rng=1)
    assert np.mean(data.y[data.arm == 0] == data.y.min()) == close(0.3, 40_000)
    data = draw_trial(rankss.power(delta=1, n=80_000, attrition=0.2), rng=1)
    assert len(data) / 80_000 == close(0.8, 80_000)

    sizes = draw_trial(
        rankss.power(delta=1, m=16, k=30, cv=0.7, gamma=0), rng=1
    ).cluster.value_counts()
    assert (sizes.mean(), sizes.std(ddof=0) / 30) == (30, approx(0.7, abs=0.01))
    data = draw_trial(rankss.power(delta=1, m=(4, 2), k=9, gamma=0), rng=1, sizes=[5, 2])
    assert np.bincount(data.cluster).tolist() == [2, 5, 2, 5, 2, 5]


@pytest.mark.parametrize("test", ["po", "po_probit", "po_small_sample", "wilcoxon"])
def test_trials_that_cannot_be_analysed_are_counted(test):
    lone = simulate(rankss.power(delta=1, m=2, k=20, gamma=0), n_sim=50, test=test, rng=1)
    assert (lone.power, lone.type_i_error, lone.n_failed) == (0, 0, 100)
    for clusters in ({}, {"outcome": SKEWED}, {"k": 2, "gamma": 0.1}):
        design = rankss.power(delta=1, m=6, attrition=0.8, **clusters)
        assert simulate(design, n_sim=300, test=test, rng=1).n_failed > 300


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")  # other tests start threads
def test_the_seed_alone_decides():
    expected = simulate(SMALL, n_sim=2500, rng=7)
    with ThreadPoolExecutor(3) as pool:
        for workers in (2, map, pool.map, lambda f, tasks: [pool.submit(f, t) for t in tasks]):
            assert simulate(SMALL, n_sim=2500, rng=7.0, workers=workers) == expected
    assert simulate(SMALL, n_sim=2500, rng=8).power != expected.power
    for rng in (None, np.random.default_rng(1)):
        fresh = simulate(SMALL, n_sim=200, rng=rng)
        assert simulate(SMALL, n_sim=200, rng=fresh.seed) == fresh


@pytest.mark.dask
@pytest.mark.filterwarnings("default")  # Dask's own warnings are not ours to mend
def test_a_dask_cluster():
    from distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        found = simulate(HOPS, n_sim=6000, rng=1, workers=client.map)  # enough to be compiled
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(compiled, "ready", lambda: False)
            assert found == simulate(HOPS, n_sim=6000, rng=1)
        assert calibrate(SMALL, rng=1, workers=client.map) == calibrate(SMALL, rng=1)


def test_tasks_are_handed_out_in_bounded_waves():
    def first_wave(_, tasks):
        raise InterruptedError(len(tasks))

    with pytest.raises(InterruptedError, match=r"^512$"):
        simulate(HOPS, n_sim=10**8, workers=first_wave)


def test_progress(capsys):
    simulate(SMALL, n_sim=100)
    assert capsys.readouterr().err == ""
    simulate(SMALL, n_sim=100, progress=True)
    assert "/200" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_stops_every_process(workers):
    code = f"""
import signal, rankss
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    rankss.simulate(rankss.sample_size(delta=0.3), n_sim=10**7, workers={workers}, progress=True)
except KeyboardInterrupt:
    print("stopped")
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", code], start_new_session=True, **pipes) as child:
        while "trials/s" not in (line := child.stderr.readline()) or "?" in line:
            assert line  # until the bar shows work done
        os.killpg(child.pid, signal.SIGINT)
        out, err = child.communicate(timeout=60)  # the pipes close when the last worker ends
    assert (out, "Traceback" in err) == ("stopped\n", False)


def test_an_individual_ordinal_trial_may_be_of_any_size():
    design = rankss.sample_size(delta=0.001, outcome=SKEWED)
    assert design.n > 10**8
    assert simulate(design, n_sim=4000, rng=1).power == close(0.8, 4000)


def test_more_categories_than_participants_are_drawn_person_by_person():
    design = rankss.power(odds_ratio=2, outcome=Ordinal(pi0=np.ones(10_000)), n=198)
    assert generate.scenario_of(design, "logistic", None).generator.cost == 198
    assert simulate(design, n_sim=1000, rng=1).power == close(0.8, 1000)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simulate(HOPS, n_sim=10**9), "n_sim.*100,000,000"),
        (lambda: simulate(HOPS, n_sim=0), "n_sim"),
        (lambda: simulate(rankss.sample_size(delta=0.001)), "limit of 2,000,000"),
        (lambda: simulate(HOPS, sizes=[10**8]), "limit of 2,000,000"),
        (lambda: draw_trial(rankss.sample_size(delta=0.001, outcome=SKEWED)), "limit"),
        (lambda: calibrate(rankss.sample_size(delta=0.001)), "limit"),
        (lambda: simulate(rankss.sample_size(delta=1), sizes=[5]), "has none"),
        (lambda: simulate(rankss.sample_size(margin=2), test="wilcoxon"), "margin"),
        (lambda: simulate(HOPS, test="t"), "test must be"),
        (lambda: simulate(HOPS, latent="gamma"), "latent must be"),
        (lambda: simulate(HOPS, workers=0), "workers"),
        (lambda: simulate(HOPS, workers=lambda f, tasks: []), "a result for each task"),
        (lambda: simulate(HOPS, rng=-1), "rng"),
        (lambda: calibrate(rankss.power(delta=1, n=50)), "a sample size or a cluster size"),
        (lambda: calibrate(rankss.cluster_size(delta=2, m=4, gamma=0.1)), "too few clusters"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_calibrate_hops():
    design = calibrate(HOPS, n_sim=8000, rng=1)
    assert (design.m0, design.m1, design.k, design.method) == (11, 11, 45, "calibrated")
    assert design.power == close(0.862, 8000, 40_000)
    record = design.calibration
    assert (record.seed, record.n_sim, record.test) == (1, 8000, "po_small_sample")
    assert record.n_total < 3 * 8000  # 10 per arm is clearly short, and gets fewer trials
    assert "came from simulation" in design.to_r()
    assert "seed 1" in design.protocol(annex=True)


@pytest.mark.parametrize(
    "design",
    [
        rankss.sample_size(delta=-1.5, outcome=Binary(p0=0.15), A=2),
        rankss.cluster_size(delta=1.2, outcome=SKEWED, m=24, gamma=0.05),
    ],
)
def test_calibrate_finds_the_edge_and_simulate_repeats_it(design):
    found = calibrate(design, n_sim=3000, rng=3)
    again = simulate(found, n_sim=3000, rng=3)
    assert (again.power, again.type_i_error) == (found.power, found.calibration.type_i_error)
    assert found.power >= 0.8
    inputs = {"delta": design.delta, "outcome": design.outcome, "method": "refined"}
    if design.solved_for == "k":
        assert found.m == design.m
        smaller = rankss.power(**inputs, m=24, gamma=0.05, k=found.k - 1)
    else:
        smaller = rankss.power(**inputs, m=(found.m0 - 1, found.m0 // 2))
    assert simulate(smaller, n_sim=3000, rng=3).power < 0.8


def test_calibrate_gives_up_at_the_end_of_its_range():
    design = rankss.cluster_size(delta=3, m=4, gamma=0.05)  # 2 per arm never reject by ranks
    with pytest.raises(rankss.InfeasibleDesignError, match="16 times"):
        calibrate(design, test="wilcoxon", n_sim=200, rng=1)


@pytest.mark.parametrize("margin", [0.3, 1 / 0.3])
def test_false_claims_against_a_margin_match_the_exact_binomial_rate(margin):
    """Enumerate the Wald test of a 2 by 2 table. Here its two tails are far from equal."""
    p0 = 0.9 if margin < 1 else 0.1
    design = rankss.power(outcome=rankss.Binary(p0=p0), margin=margin, n=(60, 180))
    p1 = special.expit(special.logit(p0) + np.log(margin))
    a, b = np.arange(1, 60)[:, None], np.arange(1, 180)
    se = np.sqrt(1 / a + 1 / (60 - a) + 1 / b + 1 / (180 - b))
    z = (special.logit(b / 180) - special.logit(a / 60) - np.log(margin)) / se
    chance = stats.binom.pmf(a, 60, p0) * stats.binom.pmf(b, 180, p1)
    towards_one = z if margin < 1 else -z
    claims, other = chance[towards_one > 1.959964].sum(), chance[towards_one < -1.959964].sum()

    result = rankss.simulate(design, n_sim=40_000, rng=1)
    assert claims > 2 * other
    assert result.one_sided_error == approx(claims, abs=4 * np.sqrt(claims / 40_000))
    assert result.type_i_error == approx(claims + other, abs=4 * result.type_i_error_se)
    assert re.search(r"One-sided type I error .* 2\.5%", str(result))


def test_a_calibrated_margin_keeps_its_one_sided_error():
    design = rankss.calibrate(rankss.sample_size(margin=0.3), n_sim=500, rng=1)
    found = rankss.simulate(design, n_sim=500, rng=1).one_sided_error
    reopened = rankss.Design.from_dict(design.to_dict())
    text = reopened.protocol(annex=True)
    assert f"one-sided type I error of {found:.1%}, against a nominal 2.5%" in text
