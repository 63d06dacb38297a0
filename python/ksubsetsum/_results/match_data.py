"""The fields of a Reconciliation, without the methods that show or store it. See `result_data` for the reason."""

from dataclasses import dataclass, field
from itertools import chain
from operator import attrgetter
from typing import Any, NamedTuple, NoReturn, Self

import numpy as np

from .._numbers.dates import Dates
from .._numbers.units import Units
from .._numbers.values import Integers, Numbers
from .result_data import Status
from .stats import EngineRows

SIDES = ("left", "right")
SETTLED, REVIEW, UNMATCHED = "settled", "review", "unmatched"  # what has become of a line
STRATEGIES = MOST_MATCHES, EVIDENCE = "most_matches", "evidence"


class _MatchFields(NamedTuple):
    left: tuple[Any, ...]
    right: tuple[Any, ...]
    left_indices: tuple[int, ...]
    right_indices: tuple[int, ...]
    difference: Any
    ambiguous: bool


class Match(_MatchFields):
    """Lines that belong together. It is a named tuple of its first six attributes.

    Attributes:
        left, right: The caller's values on each side; labels for a mapping or a Series.
        left_indices, right_indices: Their positions.
        difference: The sum on the left less the sum on the right, in the caller's units.
        ambiguous: Whether it is up for review.
        status: "settled" if a person need not look, and otherwise "review".
        reason: The evidence, in a few words.
        rival: Another match that one of its lines could be in, or None. Only "evidence" names rivals.
    """

    reason: str = "the amounts balance"
    rival: Match | None = None

    @property
    def status(self) -> str:
        return REVIEW if self.ambiguous else SETTLED

    def _replace(self, /, **changes: Any) -> Self:
        """As for any named tuple. It keeps `reason` and `rival`, or takes new ones."""
        own = self.__dict__ | {name: changes.pop(name) for name in ("reason", "rival") if name in changes}
        changed = super()._replace(**changes)
        changed.__dict__.update(own)
        return changed

    __replace__ = _replace

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a Match is read-only, so {name!r} cannot be set")


Match.__module__ = "ksubsetsum"


class Side(NamedTuple):
    """What a result keeps of one list."""

    values: Numbers
    integers: Integers
    dates: Dates | None


@dataclass(frozen=True, repr=False)
class MatchData:
    """The docstring of `Reconciliation` describes the fields."""

    status: Status
    matches: tuple[Match, ...]
    unmatched_left: tuple[Any, ...]
    unmatched_right: tuple[Any, ...]
    objective: int
    bound: int
    method: str
    seconds: float = field(compare=False)
    _sides: tuple[Side, ...] = field(compare=False)
    _units: Units = field(compare=False)
    _engines: EngineRows = field(compare=False)
    _first_number: int = field(default=0, compare=False)  # of the matches, where they are shown
    strategy: str = field(default=MOST_MATCHES, kw_only=True)
    discrepancies: tuple[Match, ...] = field(default=(), kw_only=True)
    notes: tuple[str, ...] = field(default=(), kw_only=True)

    def __bool__(self) -> bool:
        return bool(self.matches)


def indices_on(match: Match, side: int) -> tuple[int, ...]:
    return match.right_indices if side else match.left_indices


def unmatched_indices(matches: tuple[Match, ...], side: int, count: int) -> list[int]:
    """The positions that are in no match, on a side with `count` lines."""
    free = np.ones(count, np.bool_)
    free[np.fromiter(chain.from_iterable(map(attrgetter(f"{SIDES[side]}_indices"), matches)), np.int64)] = False
    return list(np.flatnonzero(free).tolist())
