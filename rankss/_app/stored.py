"""Open a stored design, and fill the form from it."""

import contextlib
from dataclasses import dataclass
from typing import Any

from .._design import storage
from .._design.result import Design
from .._input.limits import PAGE_STORED_BYTES
from .._typed import stored
from . import form
from .controls import Values
from .filling import filled
from .limits import check_layout, check_record
from .losses import left_out
from .problems import FieldError, located
from .question import question


@dataclass(frozen=True)
class Stored:
    """An opened file, and the form that comes nearest to it."""

    name: str
    record: dict[str, Any]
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
    values, lost = _form(design, storage.stored_form(record))
    return Stored(
        name=name,
        record=record,
        design=design,
        notes=notes,
        values=values,
        left_out=lost,
    )


def to_keep(design: Design, values: Values) -> dict[str, str]:
    """The form, for a download. Patients' scores give way to their tally, and so does a pilot."""
    if values.get("pilot"):
        values = _refilled(design, values)
    if form.applying(values).get("categories_are") == "scores":
        tallied = _refilled(design, values)
        values = {**values, **{name: tallied[name] for name in ("categories", "pi1", "levels")}}
    return dict(form.applying(values))


def _refilled(design: Design, typed: Values) -> Values:
    """The design's own form, with what else was typed."""
    values = filled(design, turned=bool(form.applying(typed).get("reversed")))
    kept = form.restoring(values).keys()
    return {**values, **{name: typed[name] for name in values.keys() - kept if name in typed}}


def _form(design: Design, kept: dict[str, str]) -> tuple[Values, list[str]]:
    """The form as it was typed, if that gives this design. If not, its wording still stands."""
    values = filled(design)
    if kept:
        typed = form.received(kept, form.BLANK)
        with contextlib.suppress(FieldError):
            if question(typed)() == design:
                return typed, []
        values = _refilled(design, typed)
    return values, left_out(design, values)
