"""The number and the names of the groups in `partition` and `rebalance`, which have no targets to name them."""

from argparse import Namespace
from itertools import count, islice

from ..._numbers import checks
from ..._numbers.checks import MAX_GROUPS
from ..._show.text import counted
from ..read.columns.table import Table
from ..read.sheet import quoted
from . import allowed, cells
from .cells import compared

_PER_GROUP = ("shares", "loads", "max_sum", "min_sum", "sizes", "min_size", "max_size")


def of_partition(args: Namespace, table: Table) -> tuple[int, list[str] | None]:
    """Groups that are all alike may take their names from the column of --allowed, if it has one for each."""
    if args.groups:
        return len(args.groups), _given(args)
    k = max(len(args.shares or ()), len(args.loads or ())) if args.k is None else args.k
    if "allowed" in table.rules and not _count_in_flags(args):
        column = table.rules["allowed"][0]
        if len(names := allowed.words_in(column)) == k > 0:
            cells.remark(column, f"the groups were named after its cells: {cells.listed(names)}")
            return k, names
    return k, None


def of_rebalance(args: Namespace, table: Table) -> tuple[list[str], list[int | None]]:
    """The names, and the present group of each item."""
    column = table.rules["start"][0]
    start = cells.names_of(column, args.groups or ())
    present = cells.in_order(set(filter(None, start)))
    if args.groups:
        names = _given(args)
    else:
        k = _count_in_flags(args) or len(present) if args.k is None else args.k
        if k < len(present):
            flag = "the flags give" if args.k is None else "-k gives"
            raise ValueError(
                f"column {column} names {counted(len(present), 'group')}, but {flag} {k:,}: {cells.listed(present)}; "
                "--max-sum with a 0 for a group empties it"
            )
        if not k:
            raise ValueError(f"column {column} names no group; give -k or --groups")
        checks.check_count(k, "the split", MAX_GROUPS)
        names = _with_new(present, k)
        cells.remark(column, f"the groups are {cells.listed(names)}, in this order")
    positions = {compared(name): group for group, name in enumerate(names)}
    for name in [name for name in present if compared(name) not in positions]:
        advice = "to empty it, list it and give it a --max-sum of 0"
        raise cells.fault(column, start.index(name), f"{quoted(name)} is not among --groups; {advice}")
    if new := [item for item, name in enumerate(start) if name is None]:
        places = column.sheet.places(table.rows[new])
        cells.remark(column, f"an empty cell is a new item, which is placed for free: {places}")
    return names, [None if name is None else positions[compared(name)] for name in start]


def _given(args: Namespace) -> list[str]:
    names = [name.strip() for name in args.groups]
    if args.k not in (None, len(names)):
        raise ValueError(f"--groups has {counted(len(names), 'name')}, but -k is {args.k}")
    if len(set(map(compared, names)) - {""}) < len(names):
        raise ValueError("--groups needs a name of its own for each group")
    return names


def _count_in_flags(args: Namespace) -> int:
    """By those that have a number for each group, or else 0."""
    most = max(len(getattr(args, name, None) or ()) for name in _PER_GROUP)
    return most if most > 1 else 0


def _with_new(names: list[str], k: int) -> list[str]:
    """Groups 1 and 3 are joined by 2, groups 101 and 103 by 104, and any others by "new 1"."""
    taken = set(map(compared, names))
    if not all(name.isdecimal() and len(name) < 10 for name in names):
        added = (name for number in count(1) if (name := f"new {number}") not in taken)
        return [*names, *islice(added, k - len(names))]
    numbers = set(map(int, names))
    first = 1 if max(numbers, default=0) <= k else max(numbers)
    added = (str(number) for number in count(first) if number not in numbers)
    return cells.in_order([*names, *islice(added, k - len(names))])
