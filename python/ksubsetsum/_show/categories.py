"""The categories of a call's items, as print and plots show them."""

from collections.abc import Sequence

import numpy as np

from .._numbers.values import Integers
from .._results.item_rules import NOTHING
from .._results.question import Question
from .text import shown

_MOST_COLUMNS = 8


class Categories:
    """A category's number is its position in `names`. For a call without categories there are none."""

    def __init__(self, question: Question) -> None:
        rules = question.item_rules
        self._of_values = None if rules is None else rules.categories
        self.names = [] if rules is None or rules.categories is None else list(map(shown, rules.category_names))
        self.columns = self.names if len(self.names) <= _MOST_COLUMNS else []  # of counts, in a printed table

    def of(self, position: int) -> int:
        return NOTHING if self._of_values is None else int(self._of_values[position])

    def of_each(self, positions: Sequence[int]) -> Integers:
        return np.full(len(positions), NOTHING) if self._of_values is None else self._of_values[list(positions)]

    def tag(self, number: int) -> str:
        """What follows the name of an item."""
        return "" if number == NOTHING else f" [{self.names[number]}]"

    def counts(self, positions: Sequence[int]) -> dict[int, int]:
        """Of the categories that occur, in their order."""
        numbers = self.of_each(positions)
        found, counts = np.unique(numbers[numbers != NOTHING], return_counts=True)
        return dict(zip(found.tolist(), counts.tolist(), strict=True))

    def cells(self, positions: Sequence[int]) -> list[int]:
        """Under `columns`."""
        counts = self.counts(positions) if self.columns else {}
        return [counts.get(number, 0) for number in range(len(self.columns))]
