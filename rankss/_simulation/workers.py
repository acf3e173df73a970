"""Run tasks here, in processes or through the user's map, with a progress bar."""

import contextlib
import functools
import itertools
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, as_completed
from typing import TYPE_CHECKING, Any, TypeAlias

from .._input import checks as check
from .._input import limits
from .._messages import Message, Setting, Stated

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Map: TypeAlias = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]

WAVE = 512
"""The most tasks handed out at once, which bounds memory."""
CHUNK = 8
"""The most tasks sent to a process together. They share the cost of sending, and of setting up."""
MOST_ON_WINDOWS = 61
"""The most processes that Windows can wait for. Results do not depend on their number."""


@contextlib.contextmanager
def mapper(workers: int | Map) -> Iterator[Map]:
    """The map that `workers` stands for. Its processes end with the block, however that ends."""
    if callable(workers):
        yield workers
        return
    count = limits.WORKERS.whole("workers", workers)
    if count == 0:
        raise ValueError(check.must_be("workers", "a positive count, or -1 for all cores", 0))
    if count == 1:
        yield map
        return
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    if multiprocessing.current_process().daemon:
        raise ValueError(
            Message(
                "daemonic",
                "{workers} would start processes, which a daemonic process cannot do, such as a "
                "worker of multiprocessing or Celery. Use {one}.",
                workers=Stated("workers", count),
                one=Setting("workers", 1),
            )
        )
    if count == -1:  # as the pool would count them
        count = getattr(os, "process_cpu_count", os.cpu_count)() or 1
    if sys.platform == "win32":
        count = min(count, MOST_ON_WINDOWS)
    stopped, stop = multiprocessing.Pipe(duplex=False)
    pool = ProcessPoolExecutor(count, initializer=_follow_parent, initargs=(stopped,))
    with stopped, stop, pool:
        try:
            pool.submit(int).result()  # start the processes before a progress bar starts a thread
            yield functools.partial(_in_chunks, pool, count)
        except BrokenExecutor as error:
            raise RuntimeError(
                "A worker process died. In a script, put the call under "
                "`if __name__ == '__main__':`, which Windows, macOS and, from Python 3.14, Linux "
                "need. Or use workers=1."
            ) from error
        except BaseException:
            stop.send_bytes(b"")  # or the pool would wait for the work in hand
            raise


def _in_chunks(
    pool: Executor, processes: int, function: Callable[[Any], Any], tasks: list[Any]
) -> Iterator[Any]:
    """The chunks shrink towards the end, so that the processes finish together.

    None waits in the pool's queue: some Pythons hang if the processes end while that is full.
    """
    running: set[Future[list[Any]]] = set()
    while tasks:
        if len(running) == processes:
            running.remove(done := next(as_completed(running)))
            yield from done.result()
        size = max(1, min(len(tasks) // (2 * processes), CHUNK))
        running.add(pool.submit(_each, function, tasks[:size]))
        tasks = tasks[size:]
    for done in as_completed(running):
        yield from done.result()


def _each(function: Callable[[Any], Any], tasks: list[Any]) -> list[Any]:
    return list(map(function, tasks))


def _follow_parent(stopped: "Connection") -> None:
    """Make a worker leave Ctrl-C to its parent, and end when that says so, ends or is killed."""
    import multiprocessing.connection

    def wait_and_end() -> None:
        if parent := multiprocessing.parent_process():
            multiprocessing.connection.wait([parent.sentinel, stopped])
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait_and_end, daemon=True).start()


def run(map_: Map, function: Callable[[Any], Any], tasks: Iterable[Any]) -> Iterator[Any]:
    """The results in any order. A map may return futures, as Dask's does."""
    tasks = iter(tasks)
    while wave := list(itertools.islice(tasks, WAVE)):
        returned = 0
        for result in map_(function, wave):
            returned += 1
            yield result.result() if hasattr(result, "result") else result
        if returned != len(wave):
            raise ValueError(
                f"workers must return a result for each task, as map does; got {returned} for "
                f"{len(wave)}."
            )


@contextlib.contextmanager
def progress_bar(progress: bool | None, total: int | None) -> Iterator[Callable[[int], object]]:
    """A function that counts finished trials. By default, slow runs show a bar to a person."""
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if not (watched if progress is None else check.flag("progress", progress)):
        yield lambda _: None
        return
    from tqdm import tqdm

    class Bar(tqdm):  # type: ignore[type-arg]
        monitor_interval = 0  # no thread, which would outlive the bar and hinder a later fork

    with Bar(total=total, unit=" trials", delay=0 if progress else 1, leave=False) as bar:
        yield bar.update
