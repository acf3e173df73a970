"""Work in threads. Shiny runs every user's reactive code on one event loop, which must not wait."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Generic, TypeVar

from shiny import reactive

from ..problems import FieldError, unforeseen

Request = TypeVar("Request")
Result = TypeVar("Result")

SIMULATIONS = ThreadPoolExecutor(100, "rankss-simulation")
"""For checks, calibrations and reports. These mostly wait their turns: see `watching`."""


async def attempt(pool: Executor, work: Callable[[], Result]) -> Result | FieldError:
    """The result, or the reason that there is none. A fault of ours goes to the server's log."""
    try:
        return await asyncio.get_running_loop().run_in_executor(pool, work)
    except FieldError as error:
        return error
    except Exception as error:
        return unforeseen(error)


class Latest(Generic[Request, Result]):
    """A reactive result of slow work, which is never that of an earlier request.

    One piece of work runs at a time, and requests that are overtaken meanwhile are skipped.
    """

    def __init__(
        self,
        pool: Executor,
        request: Callable[[], Request | None],
        work: Callable[[Request], Result],
    ) -> None:
        @reactive.extended_task
        async def task(asked: Request) -> tuple[Request, Result | FieldError]:
            return asked, await attempt(pool, lambda: work(asked))

        self._request, self._task = request, task

        @reactive.effect
        def follow() -> None:
            asked = request()
            if asked is not None and task.status() != "running" and self() is None:
                task.invoke(asked)

    def __call__(self) -> Result | FieldError | None:
        """The result for the present request, or None until there is one."""
        if self._task.status() != "success":
            return None
        result: Result | FieldError
        asked, result = self._task.result()
        return result if asked == self._request() else None
