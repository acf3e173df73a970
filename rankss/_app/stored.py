"""Open a stored design, and fill the form from it."""

import json
from dataclasses import dataclass

from .._design.result import Design
from .._input.limits import PAGE_STORED_BYTES
from .._typed import stored
from .controls import Values
from .filling import filled
from .limits import check_layout, check_record
from .losses import left_out
from .problems import located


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
    try:
        design, record, notes = stored.read(content, PAGE_STORED_BYTES, check_record)
    except ValueError as error:
        raise located(error, {}, None) from error
    check_layout(design.periods, None)
    values = filled(design)
    return Stored(
        name=name,
        text=json.dumps(record, indent=2),
        design=design,
        notes=notes,
        values=values,
        left_out=left_out(design, values),
    )
