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

from .bins import Pattern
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
        """The key of each group. None without an answer, or if the call had no keys."""
        if (keys := self._question.keys) is None or self.indices is None:
            return None
        numbers = keys.of_values[[members[0] for members in self.indices]]
        return tuple(map(keys.names.__getitem__, numbers.tolist()))


def unused_indices(result: ResultData) -> tuple[int, ...]:
    """The position of each entry of `result.unused`."""
    if not result.unused or result.indices is None:
        return ()
    question = result._question
    placed = np.bincount(np.fromiter(chain(*result.indices), np.int64), minlength=len(question.integers))
    left = (1 if question.counts is None else question.counts) - placed
    return tuple(np.repeat(np.arange(len(left)), left).tolist())
