"""Fill one user's form: from an example, a file, or what their browser kept."""

import base64
from concurrent.futures import Executor
from typing import Literal

from shiny import Inputs, Session, reactive

from .. import form, stored
from ..controls import Values
from ..presets import PRESETS
from ..problems import FieldError
from .background import attempt


def start_from(
    input: Inputs, session: Session, opened: reactive.Value[stored.Stored | None], pool: Executor
) -> None:
    """Answer each way to start, and keep `opened` as the file that the form came from."""

    async def fill(
        values: Values, story: str = "", file: Literal["new", "same"] | None = None
    ) -> None:
        if file is None:
            opened.set(None)
        message: dict[str, object] = {"values": dict(values), "story": story, "file": file}
        await session.send_custom_message("fill", message)

    @reactive.effect
    @reactive.event(input.preset)
    async def from_preset() -> None:
        preset = PRESETS[input.preset()]
        await fill(preset.values, preset.story)

    @reactive.effect
    @reactive.event(input.clear)
    async def clear() -> None:
        await fill(form.BLANK)

    @reactive.effect
    @reactive.event(input.resume)
    async def resume() -> None:
        kept = input.resume()
        await fill(form.received(kept["values"], form.BLANK), str(kept["story"]))

    @reactive.extended_task
    async def opening(
        name: str, content: str, values: Values | None
    ) -> tuple[stored.Stored | FieldError, Values | None]:
        return await attempt(pool, lambda: stored.read(name, base64.b64decode(content))), values

    @reactive.effect
    @reactive.event(input.file)
    def open_file() -> None:
        file = input.file()
        values = form.received(file["values"], form.BLANK) if file["values"] else None
        opening.invoke(str(file["name"]), file["content"], values)

    @reactive.effect
    async def from_file() -> None:
        found, values = opening.result()
        if isinstance(found, FieldError):
            text = f"That file was not opened, and the design is unchanged. {found}"
            await session.send_custom_message("unopened", {"text": text})
        else:
            opened.set(found)
            await fill(values or found.values, file="new")

    @reactive.effect
    @reactive.event(input.restore)
    async def restore() -> None:
        if file := opened():
            await fill(form.restoring(file.values), file="same")
