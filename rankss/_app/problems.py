"""A refusal, in the page's words and beside the field that can cure it."""

import logging
import traceback
from collections.abc import Mapping

from .._messages import message_of
from .voice import Labels

_LOG = logging.getLogger("rankss.app")


class FieldError(ValueError):
    """Why there is no answer. `field` is None if no one field is at fault."""

    def __init__(self, field: str | None, message: str, *, unfinished: bool = False) -> None:
        super().__init__(message)
        self.field = field
        self.unfinished = unfinished
        """Whether the field is only waiting to be filled in."""


def unforeseen(error: Exception) -> FieldError:
    """Log a fault of ours without its message, which could quote a patient's data."""
    frames = "".join(traceback.format_tb(error.__traceback__))
    _LOG.error("The calculator failed.\nTraceback:\n%s%s", frames, type(error).__name__)
    return FieldError(None, "rankss could not work this out. The server's log has the cause.")


def located(error: Exception, fields: Mapping[str, str], otherwise: str | None) -> FieldError:
    """Place the library's refusal of a call, given the field behind each of its keywords."""
    message = message_of(error)
    field = fields.get(message.at or "", otherwise)
    return FieldError(field, message.say(Labels(fields, field)))
