"""One user's check by simulation, which starts with each answer and ends with it."""

import asyncio
import functools
from collections.abc import Callable

from shiny import Session, reactive

from ..._simulation import compiled
from .. import form, jobs, page
from ..answer import Answer
from ..checking import Check, Checked
from ..controls import Values
from ..problems import FieldError
from .background import SIMULATIONS, attempt

PAUSE = 0.5
"""Seconds before a check starts, in which the figures are drawn or the user types on."""
TICK = 0.25
"""Seconds between estimates."""


class _Checker:
    """Runs at most one check, and shows nothing of any earlier one."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._values: Values = form.BLANK
        self._running: tuple[Check, asyncio.Task[None]] | None = None

    async def follow(self, values: Values, found: Answer | FieldError | None) -> None:
        """`found` is None while the form is being answered."""
        if found is None and form.assume_the_same(values, self._values):
            return
        self._values, wanted = values, _wanted(found)
        current = self._running[0].settings if self._running else None
        if isinstance(wanted, Check) and wanted.settings == current:
            return
        self.stop()
        if isinstance(wanted, Check):
            self._running = wanted, asyncio.create_task(self._run(wanted))
        await self._show(wanted)

    def stop(self) -> None:
        """End it before its next block."""
        for each in self._running or ():
            each.cancel()
        self._running = None

    async def _run(self, check: Check) -> None:
        await asyncio.sleep(PAUSE)
        _load_the_kernels()
        work = asyncio.ensure_future(attempt(SIMULATIONS, check.run))
        try:
            while not work.done():
                await self._show(check)
                await asyncio.wait([work], timeout=TICK)
        finally:
            work.cancel()
        await self._show(work.result())

    async def _show(self, state: Check | Checked | FieldError | None) -> None:
        await self._session.send_custom_message("simulation", {"html": page.simulation(state)})


@functools.cache
def _load_the_kernels() -> None:
    """No one check would repay that, but many do. None waits for it."""
    SIMULATIONS.submit(compiled.load)


def _wanted(found: Answer | FieldError | None) -> Check | FieldError | None:
    """A size that comes from simulation needs no check."""
    if not isinstance(found, Answer) or found.provisional or found.design.calibration:
        return None
    try:
        settings = jobs.settings(found.design, found.values, or_fewer=True)
    except FieldError as error:
        return error
    return Check(settings) if settings.n_sim else FieldError(None, jobs.TOO_LARGE)


def check_answers(
    session: Session, values: Callable[[], Values], reply: Callable[[], Answer | FieldError | None]
) -> None:
    """Keep the check up to date, until the user leaves."""
    checker = _Checker(session)

    @reactive.effect
    async def follow() -> None:
        await checker.follow(values(), reply())

    session.on_ended(checker.stop)
