"""What is too slow to answer as someone types."""

import contextlib
from collections.abc import Iterator

from .._base import patience
from .._input import limits
from .._sizing.periods import Periods
from .controls import Field
from .problems import FieldError

SEARCH_SECONDS = 20


@contextlib.contextmanager
def in_time(field: str | None) -> Iterator[None]:
    """Stop a search for expected power or least cost, whose length cannot be foreseen."""
    try:
        with patience.within(SEARCH_SECONDS):
            yield
    except TimeoutError:
        raise FieldError(
            field,
            f"This page stops a search after {SEARCH_SECONDS} seconds. The rankss command has no "
            "such limit.",
        ) from None


def check_length(field: Field, text: str) -> None:
    """Refuse long text before it is read."""
    if len(text) > field.longest:
        raise FieldError(field.name, f"This takes at most {field.longest:,} characters.")


def check_entries(count: int, field: str | None) -> None:
    """Refuse a long list."""
    if count > limits.PAGE_LIST.most:
        raise FieldError(
            field,
            f"A list has {count:,} entries, and this page takes up to {limits.PAGE_LIST.most:,}. "
            "The rankss command takes more.",
        )


def check_record(record: object) -> None:
    """Hold every list in a stored design to the limit on a typed one."""
    waiting = [record]
    while waiting:
        if isinstance(item := waiting.pop(), dict | list):
            check_entries(len(item), None)
            waiting += item.values() if isinstance(item, dict) else item


def check_layout(periods: Periods | None, field: str | None) -> None:
    """Refuse a layout that could take minutes to size."""
    if (
        periods
        and (cells := len(periods.sequences) * len(periods.sequences[0])) > limits.PAGE_CELLS.most
    ):
        raise FieldError(
            field,
            f"Sequences times periods come to {cells:,}, and this page takes up to "
            f"{limits.PAGE_CELLS.most:,}. The rankss command takes more.",
        )
