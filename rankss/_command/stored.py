"""Open a design that ``--json`` printed, however a shell or an editor saved it."""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from .._design.result import Design
from .._input import limits
from .._input.checks import show
from .errors import UsageError

_PICKLE = b"\x80"
"""The first byte of a pickle, in every protocol since 2."""
_CURE = "Store a design with --json, as in: rankss sample-size --odds-ratio 2 --json > design.json"


def load(path: str) -> Design:
    """The design in a file or, for ``-``, on standard input."""
    source = "Standard input" if path == "-" else repr(path)
    record = _record(_text(_content(path, source), source), source)
    try:
        return Design.from_dict(record)
    except (ValueError, TypeError) as error:
        # These name the file's keys, so they stay as they are and do not become flags.
        message = str(error).removeprefix("record ").replace("record[", "[")
        message = message.replace("Pass what Design.to_dict() gave.", _CURE)
        raise UsageError(f"{source} {message}") from error


def _content(path: str, source: str) -> bytes:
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
    if len(content) > limits.STORED_BYTES.most:
        raise UsageError(
            f"{source} is over {limits.STORED_BYTES.most // 10**6} MB, the limit for a design."
        )
    return content


def _text(content: bytes, source: str) -> str:
    if content.startswith(_PICKLE):
        raise UsageError(
            f"{source} looks like a pickle, which could run code and is never opened. If you "
            "trust it, load it in Python and save json.dumps(design.to_dict())."
        )
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        raise UsageError(
            f"{source} is not UTF-8, UTF-16 or UTF-32 text (see byte {error.start:,}). If it is a "
            "stored design, save it as UTF-8."
        ) from error
    # PowerShell can add a second byte-order mark, and Windows' copy a closing Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if not text.strip():
        raise UsageError(f"{source} is empty. Did the command that was to store the design fail?")
    return text


def _record(text: str, source: str) -> dict[str, Any]:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if twice := [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]:
            raise UsageError(f"{source} has the key {show(twice[0])} twice. Restore the file.")
        return dict(pairs)

    if not text.lstrip().startswith("{"):
        raise UsageError(f"{source} is not a design in JSON: it starts {show(text[:20])}. {_CURE}")
    try:
        record: dict[str, Any] = json.loads(text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        cause = "has more after its first design" if error.msg == "Extra data" else "is broken JSON"
        raise UsageError(
            f"{source} {cause}, at line {error.lineno}, column {error.colno}. Restore the file, or "
            "store the design again in a file of its own."
        ) from error
    except (RecursionError, ValueError) as error:
        raise UsageError(f"{source} is JSON that no design could be. {_CURE}") from error
    return record
