from .._calls.options import Settings
from .._numbers.values import Integers
from .._results.stats import EngineRows

type _Ledger = tuple[
    Integers,  # the values of the left side, and then of the right side negated
    Integers,  # their days
    int | None,  # the lines of the left side; None for a ledger of one side
    int,  # the tolerance
    int,  # max_size
    int,  # the most days in a match
]
type _Matches = tuple[
    Integers,  # the lines of one match after another
    Integers,  # the size of each match
    Integers,  # 1 for each that is up for review
]
type _Claims = tuple[_Matches, list[str], list[int]]  # with the reason for each, and its rival's place or -1

def most_matches(ledger: _Ledger, settings: Settings, /) -> tuple[_Matches, int, EngineRows]: ...  # with the bound
def by_evidence(
    ledger: _Ledger,
    lag: tuple[int, int] | None,
    fee: tuple[int, int, int, int, int],  # this and the next four: see cpp/reconcile/evidence/records.hpp
    keys: list[int],
    references: list[str],
    accepted: list[list[int]],
    rejected: list[list[int]],
    settings: Settings,
    /,
) -> tuple[_Claims, _Claims, _Claims, list[str], int, EngineRows]: ...  # matches, rivals, discrepancies, notes, bound
