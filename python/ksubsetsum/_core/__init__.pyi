"""The compiled core."""

from typing import Any, TypeAlias

from .._options import Settings
from .._progress import Score
from .._values import Integers
from . import sumsets as sumsets
from . import tables as tables

_Windows: TypeAlias = list[tuple[int, int]]
_Groups: TypeAlias = tuple[
    tuple[tuple[int, ...], ...],  # indices
    tuple[tuple[Any, ...], ...],  # groups
    tuple[Any, ...],  # unused
    tuple[int, ...],  # sums
    tuple[int, ...],  # missed
]
_Outcome: TypeAlias = tuple[int, _Groups | None, Score | None, Score | None, str]

def plain_integers(numbers: list[Any], least: int, /) -> Integers | None: ...
def solve(
    values: Integers,
    sums: _Windows,
    sizes: _Windows | None,
    place_all: bool,
    objective: int,
    targets: list[int],
    shown: list[Any],
    origins: Integers | None,
    settings: Settings,
    /,
) -> _Outcome: ...
def out_of_reach(values: Integers, sums: _Windows, sizes: _Windows | None, settings: Settings, /) -> int | None: ...

class Walk:
    def __init__(self, values: Integers, sums: _Windows, sizes: _Windows | None, place_all: bool, /) -> None: ...
    def next(self, shown: list[Any], origins: Integers | None, settings: Settings, /) -> _Outcome | None: ...
