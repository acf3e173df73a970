"""The check and the report: the library's results, with progress and a way to stop."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from unittest.mock import Mock

import pytest

import rankss
from rankss._app import figures, jobs, page, watching
from rankss._app.checking import Check, Checked
from rankss._app.problems import FieldError
from rankss._app.watching import Brake, Meter
from rankss._sizing.methods import refined
from rankss.plot._canvas import DRAWING

from .cases import CASES, hops

HOPS = rankss.sample_size(**hops)
SMALL = rankss.sample_size(odds_ratio=3, method="refined")


@pytest.fixture(autouse=True)
def turns_of_one_block(monkeypatch):
    monkeypatch.setattr(watching, "TURN", 0)


def watched(design, n_sim, watch, wording=None):
    """A check, or a report, that calls `watch` after each block."""

    class Watching(Meter):
        def __call__(self, function, tasks):
            for result in super().__call__(function, tasks):
                watch(job)
                yield result

    settings = jobs.settings(design, {"n_sim": str(n_sim), "rng": "7"})
    job = Check(settings) if wording is None else jobs.Job(settings, wording)
    job._meter = Watching(job._brake)
    return job


def test_a_simulation_is_the_librarys_and_its_progress_rises_to_the_end():
    shares = []
    simulated = watched(SMALL, 2000, lambda job: shares.append(job.progress)).run()
    assert simulated.result == rankss.simulate(SMALL, n_sim=2000, rng=7)
    assert simulated.python == "print(rankss.simulate(design, n_sim=2000, rng=7))"
    assert shares == [0.25, 0.5, 0.75, 1]


def test_the_estimate_so_far_is_that_of_a_shorter_simulation():
    said = []
    watched(SMALL, 2000, lambda check: said.append(check.so_far)).run()
    for text, n_sim in zip(said, (1000, 2000), strict=False):
        power = rankss.simulate(SMALL, n_sim=n_sim, rng=7).power
        spread = 200 * (power * (1 - power) / n_sim) ** 0.5
        assert f"{n_sim:,} trials give {power:.1%} power (±{spread:.1f})" in text


@pytest.mark.parametrize(
    ("changes", "title", "text"),
    [
        ({}, "Simulation agrees", "power (±1.2) and a type I error of 5.0%"),
        ({"power": 0.7}, "Simulation contradicts", f"70.0% power (±1.2), not {SMALL.power:.1%},"),
        ({"type_i_error": 0.07}, "Simulation shows too high", "7.0%, against a nominal 5%"),
        (
            {"type_i_error": 0.07, "power": 0.7},
            "Simulation shows too high a type I error, and contradicts",
            "70.0% power",
        ),
        ({"n_sim": 100}, "Too few trials", "100 trials"),
    ],
)
def test_a_check_says_whether_it_agrees(changes, title, text):
    fair = {"power": SMALL.power, "power_se": 0.006, "type_i_error": 0.05, "n_sim": 5000}
    result = replace(rankss.simulate(SMALL, n_sim=10, rng=1), **fair | changes)
    checked = Checked(jobs.Settings(SMALL, result.n_sim, 1), result)
    assert checked.title.startswith(title)
    assert text in checked.text


@pytest.mark.parametrize("sized", [True, False])
def test_a_contradiction_leads_to_calibration_where_there_is_a_size_to_find(sized):
    design = rankss.sample_size(delta=1) if sized else rankss.power(delta=1, n=100)
    result = replace(rankss.simulate(design, n_sim=500, rng=1), power=0.5)
    shown = page.simulation(Checked(jobs.Settings(design, 500, 1), result))
    assert "The statement below leaves this result out" in shown
    assert ("By simulation" in shown) == sized != ("Rely on the simulated power" in shown)


def test_a_short_simulation_does_not_wait_for_a_long_one():
    begun, finished = threading.Event(), threading.Event()

    def long():
        for done, _ in enumerate(Brake()(lambda _: begun.set(), range(10**6))):
            if finished.is_set():
                return done
        return None

    with ThreadPoolExecutor(3) as pool:
        others = [pool.submit(long) for _ in range(3)]
        begun.wait()
        assert list(Brake()(abs, [-1, -2, -3])) == [1, 2, 3]
        finished.set()
    assert None not in [other.result() for other in others]


def test_a_turn_holds_as_many_blocks_as_fit_its_time(monkeypatch):
    ran = []
    monkeypatch.setattr(watching, "TURN", 2.5)
    monkeypatch.setattr(watching, "time", Mock(monotonic=lambda: len(ran), thread_time=int))
    assert [len(ran) for _ in Brake()(ran.append, range(7))] == [3, 3, 3, 6, 6, 6, 7]


def test_a_check_that_cannot_start_names_the_field():
    with pytest.raises(FieldError) as refusal:
        jobs.settings(HOPS, {"rng": ""})
    assert "Random seed: Fill this in" in page.simulation(refusal.value)


def test_a_large_designs_check_runs_fewer_trials():
    assert jobs.settings(HOPS, {"n_sim": "100000"}, or_fewer=True).n_sim == 50_000_000 // HOPS.n


@pytest.mark.parametrize("wording", [None, {}], ids=["simulation", "report"])
def test_cancelling_stops_at_the_next_block(wording):
    job = watched(SMALL, 5000, jobs.Job.cancel, wording)
    with pytest.raises(FieldError, match="Cancelled"):
        job.run()
    assert job.progress == 0.1
    assert not DRAWING.locked()


def test_a_job_that_runs_out_of_time_is_stopped(monkeypatch):
    monkeypatch.setattr(jobs, "SECONDS", -1)
    with pytest.raises(FieldError, match="Stopped after"):
        watched(SMALL, 100, print).run()


def test_others_can_draw_while_a_report_simulates():
    locked = []
    job = watched(
        SMALL, 100, lambda _: locked.append(DRAWING.locked()), {"outcome_name": "<i>pain"}
    )
    assert b"&lt;i&gt;pain" in job.run().content
    assert set(locked) == {False}


@pytest.mark.parametrize(
    ("design", "values", "field", "message"),
    [
        (HOPS, {"n_sim": "10"}, "n_sim", "at least 100 and at most 100,000"),
        (HOPS, {"rng": "1.5"}, "rng", "whole number"),
        (HOPS, {"n_sim": "100000"}, "n_sim", f"at most {50_000_000 // HOPS.n:,} trials"),
        (rankss.sample_size(odds_ratio=1.01), {}, None, "too large to simulate"),
    ],
)
def test_too_much_is_refused_before_any_work(design, values, field, message):
    with pytest.raises(FieldError, match=message) as refusal:
        jobs.Job(jobs.settings(design, values))
    assert refusal.value.field == field


def test_a_design_too_large_to_simulate_still_gets_a_report_that_says_so():
    huge = rankss.sample_size(odds_ratio=1.01)
    report = jobs.Job(jobs.settings(huge, {}), {}).run()
    assert b"not been checked by simulation" in report.content.lower()


def test_a_table_of_counts_is_simulated_at_any_size():
    huge = rankss.sample_size(odds_ratio=1.01, outcome=rankss.Binary(p0=0.1))
    assert huge.n > 1_000_000
    assert Check(jobs.settings(huge, {})).run().result.power == pytest.approx(0.8, abs=0.02)


def test_a_queued_job_says_that_it_waits():
    assert page.progress(jobs.Job(jobs.settings(HOPS, {})), "")["text"].startswith("Waiting")


def test_figures_include_a_layout_only_with_periods_and_leave_pyplot_alone():
    import matplotlib.pyplot as plt

    before = plt.get_fignums()
    assert "Layout" not in [picture.title for picture in figures.pictures(SMALL)]
    assert "Layout" in [picture.title for picture in figures.pictures(CASES["baseline"][1]())]
    assert plt.get_fignums() == before


@pytest.mark.parametrize(
    "draw",
    [figures.pictures, lambda design: jobs.Job(jobs.Settings(design, 0, 1), {}).run()],
    ids=["page", "report"],
)
def test_no_power_is_computed_while_others_wait_to_draw(draw):
    design, locked = CASES["wedge"][1](), []

    def watch(frame, event, _):
        if event == "call" and frame.f_code.co_filename == refined.__file__:
            locked.append(DRAWING.locked())

    sys.setprofile(watch)
    try:
        draw(design)
    finally:
        sys.setprofile(None)
    assert set(locked) == {False}
