"""The command's refusals, and the library's on their way to it."""

import contextlib
from collections.abc import Iterator

from .._messages import message_of


class UsageError(Exception):
    """Bad input. `names` says what was typed for keywords that mean something special here."""

    def __init__(self, message: str, **names: str) -> None:
        super().__init__(message)
        self.names = names


@contextlib.contextmanager
def naming(**names: str) -> Iterator[None]:
    """Turn the library's refusals into the command's."""
    try:
        yield
    except (ValueError, TypeError) as refusal:
        raise UsageError(message_of(refusal), **names) from refusal
