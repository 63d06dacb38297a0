"""Finds the items or groups that a rule names: by label if they have labels, and otherwise by position."""

import reprlib
from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from .. import _core
from .containers import labels_of
from .labels import by_label, comparable
from .values import Integers


class Names:
    """The `count` items or groups that the argument `owner` lists. It is empty for groups that are only counted."""

    def __init__(self, noun: str, owner: str, labels: list[Any] | None, count: int) -> None:
        self.noun, self.owner, self.labels, self.count = noun, owner, labels, count

    def positions(self, names: list[Any], argument: str) -> Integers:
        """An error says that `argument` has the name at fault."""
        if self.labels is not None:
            try:
                return np.fromiter(map(self._by_label.__getitem__, names), np.int64, len(names))
            except KeyError, TypeError:
                raise self._no_label(next(name for name in names if not self.is_label(name)), argument) from None
        found = _core.plain_integers(names, 0)
        if found is not None and (not names or found.max() < self.count):
            return found
        return np.array([self._position(name, argument) for name in names], np.int64)

    def named_by(self, given: Any, argument: str) -> Integers:
        """The position for each entry of a mapping or a Series, which may leave some out."""
        own = labels_of(given)
        assert own is not None
        if len(own) == self.count and not isinstance(given, Mapping):
            if self.labels is None:
                by_label(given, argument, None, self.count, self.owner)  # Any index but 0, 1, 2, ... is refused.
            if self.labels is None or comparable(own) == comparable(self.labels):  # Those may repeat.
                return np.arange(self.count, dtype=np.int64)
        return self.positions(own, argument)

    def is_label(self, name: Any) -> bool:
        try:
            return name in self._by_label
        except TypeError:
            return False

    def quoted(self, position: int) -> str:
        return reprlib.repr(position if self.labels is None else self.labels[position])

    @cached_property
    def _by_label(self) -> dict[Any, int]:
        """Without the labels that repeat."""
        labels = self.labels or []
        found = dict(zip(labels, range(len(labels)), strict=True))
        if len(found) < len(labels):
            found = {label: found[label] for label, times in Counter(labels).items() if times == 1}
        return found

    def _no_label(self, name: Any, argument: str) -> ValueError:
        start = f"{argument} names the {self.noun} {reprlib.repr(name)}, but {self.owner} has"
        try:
            if times := Counter(self.labels)[name]:
                return ValueError(f"{start} that label {times:,} times; give each {self.noun} a label of its own")
        except TypeError:
            pass
        return ValueError(f"{start} no such label; its labels are {reprlib.repr(self.labels)}")

    def _position(self, name: Any, argument: str) -> int:
        # In a column of groups, pandas turns integers into floats beside a gap. A float for an item is likely a value.
        is_whole = isinstance(name, float | np.floating) and self.noun != "item" and float(name).is_integer()
        start = f"{argument} names the {self.noun} {reprlib.repr(name)}, but"
        start += f" {self.owner} has no labels" if self.owner else " the groups have no labels"
        if not is_whole and (isinstance(name, bool) or not isinstance(name, int | np.integer)):
            raise ValueError(f"{start}, so each {self.noun} is named by its position")
        if not 0 <= name < self.count:
            positions = f"the positions are 0 to {self.count - 1}" if self.count else "there are none"
            raise ValueError(f"{start}, and {positions}")
        return int(name)
