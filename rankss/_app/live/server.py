"""The Shiny application: what happens, for one user, as they type and press.

The browser sends the whole form as one numbered input, so an example or a stored design arrives
all at once. It dims what it shows until `settled` names the number that it sent last.
"""

import functools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from shiny import App, Inputs, Outputs, Session, reactive, render, req, ui
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import Message, Receive, Scope, Send

from .. import figures, form, page, pilot, stored
from ..answer import Answer, answer
from ..controls import Values
from ..jobs import Calibrated
from ..problems import FieldError
from . import origin
from .background import Latest, attempt
from .checking import check_answers
from .running import run_jobs
from .starting import start_from
from .uploading import show_pilot, take_pilot

# Separate pools, so that no queue of figures delays an answer.
_ANSWERS = ThreadPoolExecutor(8, "rankss-answer")
_FIGURES = ThreadPoolExecutor(8, "rankss-figure")

_POLICY = b"default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:"


class Calculator(App):
    """Has the browser load nothing from elsewhere, and shuts Shiny's unlimited upload route."""

    local = False
    """Whether to refuse other sites' pages, and other hosts' names."""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Answer one ASGI connection."""

        async def with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], (b"content-security-policy", _POLICY)]
            await send(message)

        if self.local and scope["type"] != "lifespan" and origin.is_foreign(Headers(scope=scope)):
            if scope["type"] == "websocket":
                await send({"type": "websocket.close", "code": 1008})
            else:
                await PlainTextResponse(origin.REFUSAL, 403)(scope, receive, send)
        elif scope["type"] == "http" and scope["method"] not in ("GET", "HEAD"):
            await PlainTextResponse("Method Not Allowed", 405)(scope, receive, send)
        else:
            await super().__call__(scope, receive, with_policy)


def application(host: str | None) -> App:
    """The calculator, for the address that it will listen on, if that is known."""
    app = Calculator(ui.page_html(page.document()), _serve, static_assets={"/static": page.STATIC})
    app.sanitize_errors = True
    app.local = host is not None and origin.is_loopback(host)
    return app


class Asked(NamedTuple):
    """The form, the stored design that it was filled from, the last calibration, and a pilot."""

    values: Values
    opened: stored.Stored | None
    calibrated: Calibrated | None
    file: pilot.PilotFile | None


def _serve(input: Inputs, output: Outputs, session: Session) -> None:
    opened: reactive.Value[stored.Stored | None] = reactive.Value(None)
    calibrated: reactive.Value[Calibrated | None] = reactive.Value(None)
    file: reactive.Value[pilot.PilotFile | None] = reactive.Value(None)

    @reactive.calc
    @reactive.event(input.form, calibrated)
    def asked() -> Asked:
        return Asked(form.received(input.form()["values"]), opened(), calibrated(), file())

    reply = Latest(_ANSWERS, asked, lambda request: answer(*request))

    @reactive.calc
    def shown() -> Answer | None:
        found = reply()
        return found if isinstance(found, Answer) else None

    @reactive.effect
    async def show_what_applies() -> None:
        await session.send_custom_message("offered", dict(form.offered(asked().values)))

    @reactive.effect
    def settle() -> None:
        if (found := reply()) is None:
            return
        message = {"revision": input.form()["revision"], **page.status(found)}
        session.on_flushed(functools.partial(session.send_custom_message, "settled", message))

    @render.ui
    def result() -> ui.HTML:
        req(reply(), cancel_output=True)
        return ui.HTML(page.result(reply(), asked().opened))

    @render.ui
    def details() -> ui.HTML:
        req(reply(), cancel_output=True)
        return ui.HTML(page.part("details", answer=shown()))

    _draw(reply, shown)
    start_from(input, session, opened, _ANSWERS)
    take_pilot(input, session, file, _ANSWERS)
    show_pilot(session, lambda: (pilot.chosen(asked().values), asked().file), reply, _ANSWERS)
    check_answers(session, lambda: asked().values, reply)
    run_jobs(input, session, lambda: asked().values, reply, calibrated)

    @reactive.extended_task
    async def writing(found: Answer, name: str) -> None:
        text = await attempt(_ANSWERS, lambda: found.file(name))
        if isinstance(text, FieldError):
            await session.send_custom_message("alert", {"text": f"{name} was not written. {text}"})
        else:
            await session.send_custom_message("save", {"name": name, "text": text})

    @reactive.effect
    @reactive.event(input.download)
    def download() -> None:
        if found := shown():
            writing.invoke(found, input.download())


def _draw(
    reply: Callable[[], Answer | FieldError | None], shown: Callable[[], Answer | None]
) -> None:
    """Keep both sets of figures up to date. The curves are slower, so the others do not wait."""
    drawn = Latest(_FIGURES, lambda: found.design if (found := shown()) else None, figures.pictures)
    varied = Latest(
        _FIGURES,
        lambda: (found.design, found.ranges) if (found := shown()) else None,
        lambda request: figures.curves(*request),
    )

    def html(images: list[figures.Picture] | FieldError | None) -> ui.HTML:
        if isinstance(reply(), FieldError):
            return ui.HTML("")
        req(images is not None, cancel_output="progress")
        return ui.HTML(page.pictures(images))

    @render.ui
    def pictures() -> ui.HTML:
        return html(drawn())

    @render.ui
    def curves() -> ui.HTML:
        return html(varied())
