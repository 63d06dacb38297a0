from .._calls.options import Settings
from .._numbers.values import Integers
from .._results.stats import EngineRows

def reconcile(
    values: Integers,  # of the left side, and then of the right side negated
    days: Integers,
    left_lines: int | None,  # None for a ledger of one side
    tolerance: int,
    max_size: int,
    max_days: int,
    settings: Settings,
    /,
) -> tuple[
    Integers,  # the lines of one match after another
    Integers,  # the size of each match
    Integers,  # 1 for each that is ambiguous
    int,  # the bound
    EngineRows,
]: ...
