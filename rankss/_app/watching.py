"""Following a simulation and stopping it, each as a map to give the library as ``workers``."""

import math
import time
from collections.abc import Callable, Iterator
from typing import Any

from .._simulation.workers import Map


class StoppedError(Exception):
    """Not a `ValueError`, which a report would take for the library's refusal and go on."""


class CancelledError(StoppedError):
    """The user stopped it, and not the clock."""


class Brake:
    """Runs tasks in turn, until it is cancelled or its time is up."""

    def __init__(self) -> None:
        self._cancelled = False
        self._deadline = math.inf

    def allow(self, seconds: float) -> None:
        """Start the clock."""
        self._deadline = time.monotonic() + seconds

    def cancel(self) -> None:
        """Stop before the next task. Any thread may call this."""
        self._cancelled = True

    def __call__(self, function: Callable[[Any], Any], tasks: list[Any]) -> Iterator[Any]:
        """Each task's result."""
        for task in tasks:
            if self._cancelled:
                raise CancelledError
            if time.monotonic() > self._deadline:
                raise StoppedError
            yield function(task)


class Meter:
    """Counts what another map has done, in `passes` through a list of tasks."""

    def __init__(self, inner: Map) -> None:
        self._inner = inner
        self.passes = 0.0

    def __call__(self, function: Callable[[Any], Any], tasks: list[Any]) -> Iterator[Any]:
        """Each task's result."""
        before = self.passes
        for done, result in enumerate(self._inner(function, tasks), start=1):
            self.passes = before + done / len(tasks)
            yield result
