"""Split numbers into disjoint groups, exactly."""

from ._build_info import build_info
from ._errors import TableTooLarge
from ._reachable import ReachableSums, reachable_sums
from ._sumset import sumset

__all__ = [
    "ReachableSums",
    "TableTooLarge",
    "build_info",
    "reachable_sums",
    "sumset",
]
