"""Open a stored design, however a shell or an editor saved it. A pickle could run code."""

import json
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple, NoReturn

from .._design import storage
from .._design.result import Design
from .._input.limits import Limit
from .._messages import Advice, Message, show

_PICKLE = b"\x80"
"""The first byte of a pickle, in every protocol since 2."""
_STORE = Advice("A design is stored with `Design.to_dict()`.")


class Opened(NamedTuple):
    """A design, and the file's own content."""

    design: Design
    record: dict[str, Any]
    notes: tuple[str, ...]
    """Those in the file, which an earlier release may have worded otherwise."""


def read(content: bytes, limit: Limit, check: Callable[[object], None] | None = None) -> Opened:
    """The design in a file's content. Refusals call the file `record`, for a face to name.

    `check` may refuse the JSON before any work is done on it.
    """
    if len(content) > limit.most:
        raise _refusal(f"is over the limit of {limit.most // 10**6} MB for a design")
    record = _record(_text(content))
    if check:
        check(record)
    return Opened(Design.from_dict(record), record, storage.stored_notes(record))


def _text(content: bytes) -> str:
    if content.startswith(_PICKLE):
        raise _refusal(
            "looks like a pickle, which could run code and is never opened",
            "If you trust it, load it in Python and store the design as JSON.",
        )
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        raise _refusal(
            f"is not UTF-8, UTF-16 or UTF-32 text (see byte {error.start:,})",
            "If it is a stored design, save it as UTF-8.",
        ) from error
    # PowerShell can add a second byte-order mark, and Windows' copy a closing Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if not text.strip():
        raise _refusal("is empty", "Did the command that was to store the design fail?")
    return text


def _record(text: str) -> dict[str, Any]:
    if not text.lstrip().startswith("{"):
        raise _refusal(f"is not a design in JSON: it starts {show(text[:20])}", _STORE)
    try:
        record: dict[str, Any] = json.loads(
            text, object_pairs_hook=_unique, parse_constant=_no_number
        )
    except json.JSONDecodeError as error:
        cause = "has more after its first design" if error.msg == "Extra data" else "is broken JSON"
        raise _refusal(
            f"{cause}, at line {error.lineno}, column {error.colno}",
            "Restore the file, or store the design again in a file of its own.",
        ) from error
    except _UnfitError:
        raise
    except (RecursionError, ValueError) as error:
        raise _refusal("is JSON that no design could be", _STORE) from error
    return record


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if twice := [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]:
        raise _refusal(f"has the key {show(twice[0])} twice", "Restore the file.")
    return dict(pairs)


def _no_number(constant: str) -> NoReturn:
    raise _refusal(f"holds {constant}, which no design does", "Restore the file.")


class _UnfitError(ValueError):
    """Ours, as opposed to one from the JSON parser."""


def _refusal(fault: str, cure: str = "") -> _UnfitError:
    return _UnfitError(Message("unfit_file", "`record` {fault}.", "{cure}", fault=fault, cure=cure))
