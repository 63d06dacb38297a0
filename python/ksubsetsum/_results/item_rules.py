"""The rules on a call's items, checked and in integers. The core reads the fields by name, and a Result keeps them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._numbers.units import WHOLE, Units
from .._numbers.values import Integers

NOTHING = -1  # in the place of a category, a list of places, a key or a group


class Lists(NamedTuple):
    """Lists of positions, one after another."""

    entries: Integers
    ends: Integers  # of each list, in `entries`

    def lengths(self) -> Integers:
        lengths = self.ends.copy()
        lengths[1:] -= self.ends[:-1]
        return lengths

    def owners(self) -> Integers:
        """For each entry, the number of its list."""
        return np.arange(len(self.ends), dtype=np.int64).repeat(self.lengths())

    def at(self, number: int) -> Integers:
        return self.entries[self.ends[number - 1] if number else 0 : self.ends[number]]


class ItemRules(NamedTuple):
    """A rule on a value holds for each of its copies. In `pack`, the groups are the kinds of bin."""

    together: Lists | None = None  # of values; lists may overlap
    apart: Lists | None = None  # of values
    categories: Integers | None = None  # for each value, a position in `quotas` or NOTHING
    quotas: Sequence[tuple[int, int]] = ()  # for each category, the least and the most items in a group
    allowed: Integers | None = None  # for each value, one of the lists in `places`, or NOTHING for any group
    places: Lists | None = None  # of groups
    keys: Integers | None = None  # for each value, the number of its key; no group mixes keys
    group_keys: Integers | None = None  # for each group, the only key that it holds, or NOTHING if it serves any
    start: Integers | None = None  # in `rebalance`, for each value its present group or NOTHING
    costs: Integers | None = None  # and the cost of moving one copy of it

    # The core does not read the rest.
    category_names: Sequence[Any] = ()
    cost_units: Units = WHOLE
    has_quotas: bool = True  # False if they were not given, and so share each category out evenly

    def is_empty(self) -> bool:
        return all(
            each is None for each in (self.together, self.apart, self.categories, self.allowed, self.keys, self.start)
        )

    def bundles(self, counts: Integers | None) -> list[list[int]]:
        """The lists of `together`, joined where they overlap, and then without the values that have no copy."""
        if (together := self.together) is None:
            return []
        entries = together.entries.tolist()
        parents = {value: value for value in entries}

        def root(value: int) -> int:
            while parents[value] != value:
                parents[value] = parents[parents[value]]
                value = parents[value]
            return value

        firsts = together.entries[together.ends - together.lengths()][together.owners()]
        for first, value in zip(firsts.tolist(), entries, strict=True):
            parents[root(value)] = root(first)
        by_root: dict[int, list[int]] = {}
        for value in sorted(parents):
            if counts is None or counts[value]:
                by_root.setdefault(root(value), []).append(value)
        return list(by_root.values())
