"""Worker processes end with their parent, however they were started."""

import concurrent.futures
import contextlib
import multiprocessing
import os
import signal
import subprocess
import sys

import pytest

import rankss
from rankss._simulation import workers

SCRIPT = """
import multiprocessing, signal, time
from rankss._simulation.workers import mapper

signal.signal(signal.SIGINT, signal.default_int_handler)
multiprocessing.set_start_method({method!r})
with mapper(2) as map_:
    print(sorted(map_(abs, [-1, -2])), flush=True)
    list(map_(time.sleep, [600] * 9))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("method", "name"),
    [("fork", "SIGTERM"), ("forkserver", "SIGKILL"), ("fork", "SIGINT"), ("spawn", "SIGINT")],
)
def test_workers_end_with_their_parent(method, name):
    command = [sys.executable, "-c", SCRIPT.format(method=method)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, text=True, start_new_session=True, **pipes) as parent:
        try:
            assert parent.stdout.readline() == "[1, 2]\n"
            parent.send_signal(signal.Signals[name])
            parent.communicate(timeout=60)  # the pipe closes when the last worker ends
        except BaseException:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(parent.pid, signal.SIGKILL)
            raise
    assert parent.returncode == -signal.Signals[name]


@pytest.mark.parametrize("count", [1, 3, 131, 600])
def test_every_task_is_run_once_however_they_are_chunked(count):
    with workers.mapper(2) as map_:
        assert sorted(workers.run(map_, abs, range(0, -count, -1))) == list(range(count))


@pytest.mark.parametrize(("platform", "expected"), [("win32", 61), ("linux", 100)])
def test_windows_gets_no_more_workers_than_it_allows(monkeypatch, platform, expected):
    asked = []

    def pool(count, **_):
        asked.append(count)
        return concurrent.futures.ThreadPoolExecutor(1)

    monkeypatch.setattr(concurrent.futures, "ProcessPoolExecutor", pool)
    monkeypatch.setattr(sys, "platform", platform)
    with workers.mapper(100):
        assert asked == [expected]


def test_a_daemonic_process_is_told_to_use_one_worker(monkeypatch):
    monkeypatch.setitem(multiprocessing.current_process()._config, "daemon", True)
    with pytest.raises(ValueError, match="daemonic.*Use workers=1"):
        rankss.simulate(rankss.sample_size(delta=1), workers=2)
