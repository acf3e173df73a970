"""One user's pilot file. It comes through the WebSocket, since Shiny's uploads go to disk."""

import base64
from collections.abc import Callable
from concurrent.futures import Executor

from shiny import Inputs, Session, reactive

from ..._display.result import Summary
from .. import page, pilot
from ..answer import Answer
from ..controls import Values
from ..problems import FieldError
from .background import Latest, attempt


def take_pilot(
    input: Inputs, session: Session, file: reactive.Value[pilot.PilotFile | None], pool: Executor
) -> None:
    """Keep `file` as the last one chosen, until it is removed or the user leaves."""

    def replace(new: pilot.PilotFile | None = None) -> None:
        with reactive.isolate():
            if old := file():
                old.forget()
        file.set(new)

    @reactive.extended_task
    async def opening(name: str, content: str, size: int) -> pilot.PilotFile | FieldError:
        return await attempt(pool, lambda: pilot.PilotFile(name, base64.b64decode(content), size))

    @reactive.effect
    @reactive.event(input.pilot)
    def upload() -> None:
        sent = input.pilot()
        opening.invoke(str(sent["name"]), sent["content"], int(sent["size"]))

    @reactive.effect
    async def opened() -> None:
        if isinstance(found := opening.result(), FieldError):
            await session.send_custom_message("uploaded", {"refusal": str(found)})
        else:
            replace(found)
            await session.send_custom_message("uploaded", {"token": found.token})

    @reactive.effect
    def remove() -> None:
        if input.forget():
            replace()

    @session.on_ended
    def leave() -> None:
        with reactive.isolate():
            if held := file():
                held.forget()


def show_pilot(
    session: Session,
    asked: Callable[[], tuple[Values, pilot.PilotFile | None]],
    reply: Callable[[], Answer | FieldError | None],
    pool: Executor,
) -> None:
    """Keep the menus, and the view of what was read, up to date."""
    listed = Latest(pool, asked, lambda request: (request[1], pilot.menus(*request)))
    read = Latest(pool, asked, lambda request: [_view(*request)])

    @reactive.effect
    async def show_menus() -> None:
        if isinstance(found := listed(), tuple):
            held, menus = found
            name = held.name if held and held.token == asked()[0]["pilot"] else ""
            await session.send_custom_message("menus", {"name": name, "menus": menus})

    @reactive.effect
    async def show_view() -> None:
        views, answer = read(), reply()
        if views is None or answer is not None:
            view = views[0] if isinstance(views, list) else None
            html = page.pilot_view(view, answered=isinstance(answer, Answer))
            await session.send_custom_message("read", {"html": html})


def _view(values: Values, file: pilot.PilotFile | None) -> Summary | None:
    found = pilot.pilot(values, file)
    return found.view._replace(notes=found.notes()) if found else None
