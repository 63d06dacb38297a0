"""Split numbers into disjoint groups, exactly."""

from ._errors import TableTooLarge
from ._reachable import ReachableSums, reachable_sums

__all__ = [
    "ReachableSums",
    "TableTooLarge",
    "reachable_sums",
]
