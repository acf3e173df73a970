"""Write to a console of any encoding, or to a pipe that may have closed."""

import errno
import os
import sys
from typing import TextIO

from .errors import UsageError

_PLAIN = {
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
    "\N{MULTIPLICATION SIGN}": "x",
    "\N{LESS-THAN OR EQUAL TO}": "<=",
    "\N{GREATER-THAN OR EQUAL TO}": ">=",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
}


def say(text: str) -> None:
    """Print a result. Raises `BrokenPipeError` if its reader has gone."""
    try:
        _write(text, sys.stdout)
    except OSError as error:
        _discard(sys.stdout)
        if error.errno in (errno.EPIPE, errno.EINVAL):  # the latter is Windows' closed pipe
            raise BrokenPipeError from error
        raise UsageError(f"The output cannot be written: {error.strerror or error}.") from error


def complain(message: str) -> None:
    """Print an error, on one line."""
    remark(message, "error")


def remark(message: str, kind: str = "note") -> None:
    """Print one line to standard error, where it does not mix with the result."""
    try:
        _write(" ".join([f"rankss: {kind}:", *message.split()]), sys.stderr)
    except OSError:
        _discard(sys.stderr)


def _write(text: str, stream: TextIO | None) -> None:
    if stream is None:
        return
    encoding = getattr(stream, "encoding", None) or "utf-8"
    lacking = {ord(sign): _PLAIN[sign] for sign in _PLAIN if not sign.encode(encoding, "ignore")}
    text = text.translate(lacking).encode(encoding, "backslashreplace").decode(encoding)
    print(text.removesuffix("\n"), file=stream, flush=True)


def _discard(stream: TextIO) -> None:
    """Python flushes the stream again as it ends, which must not fail a second time."""
    if stream in (sys.__stdout__, sys.__stderr__):
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, stream.fileno())
        os.close(nowhere)
