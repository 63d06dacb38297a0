"""The fields of a Result, without the methods that show or store it.

The modules that print, plot and restore a result take a `ResultData`. `Result` derives from it and calls them, so they
need not import `Result`.
"""

import enum
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from .._numbers.values import Integers
from .bins import Pattern
from .item_rules import NOTHING
from .question import Question
from .stats import EngineRows


class Status(enum.StrEnum):
    """How much is known about an answer. Each member equals its name in lower case."""

    __module__ = "ksubsetsum"

    OPTIMAL = "optimal"  # found, and proved best where there is an objective
    INFEASIBLE = "infeasible"  # proved to have no answer
    FEASIBLE = "feasible"  # valid, not proved best
    UNKNOWN = "unknown"  # out of time or work, with nothing
    PROBABLY_OPTIMAL = "probably_optimal"  # this and the next are wrong with chance at most delta
    PROBABLY_INFEASIBLE = "probably_infeasible"


@dataclass(frozen=True, repr=False)
class ResultData:
    """The docstring of `Result` describes the fields."""

    status: Status
    indices: tuple[tuple[int, ...], ...] | None
    groups: tuple[tuple[Any, ...], ...] | None
    unused: tuple[Any, ...] | None
    sums: tuple[Any, ...] | None
    objective: Any
    bound: Any
    missed: tuple[int, ...]
    method: str
    seconds: float = field(compare=False)
    _question: Question = field(compare=False)
    _engines: EngineRows = field(default=(), compare=False)
    bins: tuple[int, ...] | None = None
    patterns: tuple[Pattern, ...] | None = None

    def __bool__(self) -> bool:
        return self.indices is not None

    @cached_property
    def keys(self) -> tuple[Any, ...] | None:
        """The key of each group; of an empty one, its group key or None. None without an answer or without keys."""
        if (keys := self._question.keys) is None or self.indices is None:
            return None
        own = {group: keys.names[key] for key, groups in keys.own_groups.items() for group in groups}
        return tuple(
            keys.names[keys.of_values[members[0]]] if members else own.get(group)  # No bin of `pack` is empty.
            for group, members in enumerate(self.indices)
        )

    @cached_property
    def moves(self) -> list[tuple[Any, Any, Any]] | None:
        """From `rebalance` with an answer: (item, source, destination) for each copy that changes group."""
        question = self._question
        if question.item_rules is None or question.item_rules.start is None or self.indices is None:
            return None
        moved = moves_between(question.item_rules.start, self.indices)
        items = (question.values and question.values.labels) or range(len(question.integers))
        groups = question.group_labels or range(len(self.indices))
        return [(items[item], groups[source], groups[destination]) for item, source, destination in moved.tolist()]


def moves_between(start: Integers, indices: tuple[tuple[int, ...], ...]) -> Integers:
    """A row of positions (value, source, destination) for each copy that changes group, in the order of the values."""
    members = np.fromiter(chain.from_iterable(indices), np.int64)
    sources, destinations = start[members], np.repeat(np.arange(len(indices)), list(map(len, indices)))
    has_moved = (sources != NOTHING) & (sources != destinations)
    rows: Integers = np.column_stack((members, sources, destinations))[has_moved]
    return rows.take(np.argsort(rows[:, 0], kind="stable"), axis=0)


def unused_indices(result: ResultData) -> tuple[int, ...]:
    """The position of each entry of `result.unused`."""
    if not result.unused or result.indices is None:
        return ()
    question = result._question
    placed = np.bincount(np.fromiter(chain(*result.indices), np.int64), minlength=len(question.integers))
    left = (1 if question.counts is None else question.counts) - placed
    return tuple(np.repeat(np.arange(len(left)), left).tolist())
