"""What is too slow to answer as someone types. A thread cannot be stopped once it has begun."""

from .._input import limits
from .._sizing.periods import Periods
from .problems import FieldError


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
