"""Win statistics: `pairs` counts the wins, and `statistics` tests them."""

from .analysis import wins
from .result import WinsResult, WinsTier

__all__ = ["WinsResult", "WinsTier", "wins"]
