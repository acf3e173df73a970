"""A limit on a search's time, for a caller whose thread nothing else could stop."""

import contextlib
import time
from collections.abc import Iterator
from contextvars import ContextVar

_DEADLINE: ContextVar[float | None] = ContextVar("deadline", default=None)


@contextlib.contextmanager
def within(seconds: float) -> Iterator[None]:
    """The time is this thread's own on a processor, so that a busy machine does not shorten it."""
    token = _DEADLINE.set(time.thread_time() + seconds)
    try:
        yield
    finally:
        _DEADLINE.reset(token)


def check() -> None:
    """Raise `TimeoutError` if a limit has passed. A long search calls this at each step."""
    if (deadline := _DEADLINE.get()) is not None and time.thread_time() > deadline:
        raise TimeoutError
