"""Loops that numba compiles. It is optional, so only `compiled` imports them, and only at need."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def jit(function: Function) -> Function:
    """Compile on first use, and keep the result beside the package or else in the user's cache."""
    # Sums may be reordered, so that they run side by side. NaN and infinity keep their meaning.
    flags = {"contract", "reassoc"}
    return cast(
        Function, numba.njit(function, cache=True, nogil=True, error_model="numpy", fastmath=flags)
    )
