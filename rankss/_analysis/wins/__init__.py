"""Win statistics: `pairs` counts the wins, `statistics` tests them, and `result` reports them."""

from .analysis import wins
from .result import WinsResult

__all__ = ["WinsResult", "wins"]
