"""The ``rankss`` command."""

import sys
from collections.abc import Sequence

from ._command import console, parser
from ._command.errors import UsageError, naming
from ._command.voice import Flags
from ._display.result import Summary
from ._messages import message_of

__all__ = ["main"]

_BAD_INPUT = 2
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status.

    That is 0; or 2 for bad input; or, as in a shell, 130 after Ctrl-C and 141 if the output's
    reader has gone.
    """
    words = sys.argv[1:] if argv is None else list(argv)
    known: list[str] = []
    try:
        command = parser.command_of(words)
        known = command.flags_in_play(words)
        with naming():
            output = command.run(parser.read(command, words[1:]))
        if output is not None:
            console.say(output.said(Flags(known)).text() if isinstance(output, Summary) else output)
    except UsageError as error:
        console.complain(message_of(error).say(Flags(known, error.names)))
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        return _PIPE_CLOSED
    return 0
