"""Open a stored design. Only JSON is read: a pickle could run code."""

import json
from dataclasses import dataclass

from .._design.result import Design
from .._input.limits import PAGE_STORED_BYTES
from .controls import Values
from .filling import filled, left_out
from .limits import check_layout
from .problems import FieldError


@dataclass(frozen=True)
class Stored:
    """An opened file, and the form that comes nearest to it."""

    name: str
    text: str
    """Its JSON, with nothing worked out again."""
    design: Design
    notes: tuple[str, ...]
    """Those in the file, which an earlier release may have worded otherwise."""
    values: Values
    left_out: list[str]


def read(name: str, content: bytes) -> Stored:
    """Open a file's content, or raise a `FieldError` that says why not."""
    if len(content) > PAGE_STORED_BYTES.most:
        raise FieldError(
            None, f"It is over this page's limit of {PAGE_STORED_BYTES.most // 10**6} MB."
        )
    try:
        record = json.loads(content)  # which detects UTF-16 and a byte-order mark
    except (ValueError, RecursionError):
        record = None
    if not isinstance(record, dict):
        raise FieldError(
            None,
            "It is not a design in JSON. Choose a file that this page, the rankss command or "
            "Design.to_dict() wrote. Pickles are never opened.",
        )
    try:
        design = Design.from_dict(record)
    except ValueError as error:
        raise FieldError(None, str(error).replace("record", "It", 1)) from error
    check_layout(design.periods, None)
    notes = record.get("notes")
    return Stored(
        name=name,
        text=json.dumps(record, indent=2),
        design=design,
        notes=tuple(map(str, notes)) if isinstance(notes, list) else (),
        values=filled(design),
        left_out=left_out(design),
    )
