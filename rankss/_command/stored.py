"""Open a design that ``--json`` printed, from a file or a pipe."""

import sys
from pathlib import Path

from .._design.result import Design
from .._input import limits
from .._typed import stored
from .errors import UsageError, naming


def load(path: str) -> Design:
    """The design in a file or, for ``-``, on standard input."""
    source = "Standard input" if path == "-" else repr(path)
    with naming(record=source):
        return stored.read(_content(path, source), limits.STORED_BYTES).design


def _content(path: str, source: str) -> bytes:
    """One byte past the limit is enough to refuse it."""
    try:
        if path != "-":
            with Path(path).expanduser().open("rb") as file:
                content = file.read(limits.STORED_BYTES.most + 1)
        elif sys.stdin is None or sys.stdin.isatty():
            raise UsageError("- stands for a design piped in, and there is none. Name its file.")
        elif hasattr(sys.stdin, "buffer"):
            content = sys.stdin.buffer.read(limits.STORED_BYTES.most + 1)
        else:  # a program that calls main has put text in its place
            content = sys.stdin.read(limits.STORED_BYTES.most + 1).encode()
    except OSError as error:
        raise UsageError(f"{source} cannot be read: {error.strerror or error}.") from error
    return content
