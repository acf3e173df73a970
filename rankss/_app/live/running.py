"""One user's report or calibration: starting it, following it and stopping it."""

import asyncio
import base64
from collections.abc import Callable

from shiny import Inputs, Session, reactive, req

from .. import jobs, page
from ..answer import Answer
from ..controls import Values
from ..problems import FieldError
from .background import SIMULATIONS, attempt


def run_jobs(
    input: Inputs,
    session: Session,
    values: Callable[[], Values],
    reply: Callable[[], Answer | FieldError | None],
    calibrated: reactive.Value[jobs.Calibrated | None],
) -> None:
    """Run one job at a time, for as long as the design stands."""
    job: reactive.Value[jobs.Job | None] = reactive.Value(None)
    remark = reactive.Value("")

    @reactive.calc
    def settings() -> jobs.Settings | None:
        found = reply()
        req(found, cancel_output=True)
        try:
            return jobs.settings(found.design, values()) if isinstance(found, Answer) else None
        except FieldError:
            return None

    @reactive.extended_task
    async def running(
        started: jobs.Job,
    ) -> tuple[jobs.Job, jobs.Calibrated | jobs.Report | FieldError]:
        # Shiny's own timer logs an error if it is cancelled just as it fires.
        work = asyncio.ensure_future(attempt(SIMULATIONS, started.run))
        try:
            while not work.done():
                await session.send_custom_message("progress", page.progress(started, ""))
                await asyncio.wait([work], timeout=0.25)
        finally:
            work.cancel()
        return started, work.result()

    @reactive.effect
    @reactive.event(input.start)
    async def start() -> None:
        if job() or not isinstance(found := reply(), Answer):
            return
        wording = None if found.provisional else found.wording
        try:
            started = jobs.Job(jobs.settings(found.design, values()), wording, file=input.start())
        except FieldError as error:
            remark.set(page.with_its_field(error))
            await session.send_custom_message("refused", page.problem(error))
            return
        job.set(started)
        remark.set("")
        running.invoke(started)

    def stop(why: str) -> None:
        with reactive.isolate():
            if current := job():
                current.cancel()
                running.cancel()
                job.set(None)
            remark.set(why if current else "")

    @reactive.effect
    @reactive.event(input.cancel)
    def cancel() -> None:
        stop("Cancelled.")

    @reactive.effect
    @reactive.event(reply)
    def follow_the_form() -> None:
        current, found = job(), reply()
        wording = found.wording if isinstance(found, Answer) else None
        provisional = isinstance(found, Answer) and found.provisional
        stands = current and (current.settings, current.calibrates) == (settings(), provisional)
        if not (current and stands and current.wording in (None, wording)):
            stop("Stopped, because the form changed.")

    @reactive.effect
    @reactive.event(running.result)
    async def finish() -> None:
        ended, found = running.result()
        if ended is not job():
            return
        job.set(None)
        if isinstance(found, FieldError):
            remark.set(str(found))
        elif isinstance(found, jobs.Calibrated):
            calibrated.set(found)
        else:
            content = base64.b64encode(found.content).decode()
            await session.send_custom_message("save", {"name": found.name, "base64": content})

    @reactive.effect
    async def show_progress() -> None:
        await session.send_custom_message("progress", page.progress(job(), remark()))

    session.on_ended(lambda: stop(""))
