"""Following a simulation and stopping it, each as a map to give the library as ``workers``."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from .._simulation.trials import Block, Tally
from .._simulation.workers import Map

_TURNS = ThreadPoolExecutor(1, "rankss-turn")
"""Runs every visitor's blocks of trials. Each simulation queues one turn at a time, and however
many there are, they leave the other cores for answers."""
TURN = 0.2
"""The seconds after which a turn starts no more blocks. Designs' blocks differ widely in cost."""


class StoppedError(Exception):
    """Not a `ValueError`, which a report would take for the library's refusal and go on."""


class CancelledError(StoppedError):
    """The user stopped it, and not the clock."""


class Brake:
    """Runs tasks in turn with other visitors', until it is cancelled or its time is up."""

    def __init__(self) -> None:
        self._cancelled = False
        self._seconds = math.inf

    def allow(self, seconds: float) -> None:
        """Limit its own time on a processor. Waiting for others does not count."""
        self._seconds = seconds

    def cancel(self) -> None:
        """Stop before the next task. Any thread may call this."""
        self._cancelled = True

    def __call__(self, function: Callable[[Any], Any], tasks: list[Any]) -> Iterator[Any]:
        """Each task's result."""
        left = deque(tasks)
        while left:
            yield from _TURNS.submit(self._turn, function, left).result()

    def _turn(self, function: Callable[[Any], Any], left: deque[Any]) -> list[Any]:
        end, results = time.monotonic() + TURN, [self._run(function, left.popleft())]
        while left and time.monotonic() < end:
            results.append(self._run(function, left.popleft()))
        return results

    def _run(self, function: Callable[[Any], Any], task: Any) -> Any:
        if self._cancelled:
            raise CancelledError
        if self._seconds < 0:
            raise StoppedError
        start = time.thread_time()
        result = function(task)
        self._seconds -= time.thread_time() - start
        return result


class Meter:
    """Adds up the trials that another map has run, under the `effect` and under the `null`."""

    def __init__(self, inner: Map) -> None:
        self._inner = inner
        self.effect = self.null = Tally()

    def __call__(self, function: Callable[[Block], Tally], tasks: list[Block]) -> Iterator[Tally]:
        """Each block's tally."""
        for block, tally in zip(tasks, self._inner(function, tasks), strict=True):
            if block.scenario.null:
                self.null = self.null.plus(tally)
            else:
                self.effect = self.effect.plus(tally)
            yield tally
