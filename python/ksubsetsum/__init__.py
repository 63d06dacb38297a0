"""Split numbers into disjoint groups, exactly."""

from ._errors import TableTooLarge

__all__ = [
    "TableTooLarge",
]
