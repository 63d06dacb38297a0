"""Sorts the rows of a table into items and the rest, and says which is which."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import layout, words
from .amounts import MOST_EXACT_PLACES, Amounts
from .cells import Indices
from .layout import Kind
from .sheet import note, quoted
from .table import Table
from .total_labels import TotalLabel
from .totals import Ledger, Suspect
from .words import Role

KEEP_FLAG = "--keep-rows"

# Floats are compared in this many steps of their total magnitude, of which a sum may be off by this many.
_FLOAT_GRID, _FLOAT_SLACK = 10**15, 1000


def item_rows(
    table: Table,
    column: int,
    label: int | None,
    amounts: Amounts,
    total_labels: dict[int, TotalLabel],
    factors: Sequence[NDArray[Any]],
    keep: bool,
) -> Indices:
    """`factors` are the quantities or signs by which a total may have multiplied each row's amount."""
    sheet = table.sheet
    kinds = layout.kinds_of_rows(table, column, amounts, total_labels)
    is_hidden = np.isin(sheet.numbers, sheet.hidden)
    if not sheet.all_items:
        doubts = _mark_totals(table, column, label, amounts, total_labels, factors, kinds, is_hidden)
    kinds[is_hidden] = Kind.HIDDEN
    if keep:
        others = np.flatnonzero(kinds != Kind.ITEM)
        amounts.as_zeros(others)
        if len(zeros := others[~amounts.has_value[others]]):
            note(f"{sheet.places(zeros)} {_was(zeros)} kept with an amount of 0, for want of a number")
        return np.arange(len(sheet))
    for kind in list(Kind)[1:]:
        if len(rows := np.flatnonzero(kinds == kind)):
            what = kind.one if len(rows) == 1 else kind.several
            example = sheet.row(rows[0]).excerpt() + (", ..." if len(rows) > 1 else "")
            note(f"{sheet.places(rows)} {_was(rows)} left out as {what} ({example}); {KEEP_FLAG} keeps {_it(rows)}")
    for doubt, doubtful in {} if sheet.all_items else doubts.items():
        if kept := [row for row in doubtful if kinds[row] == Kind.ITEM]:
            name = sheet.row(kept[0]).excerpt() if label is None else quoted(sheet.row(kept[0]).at(label))
            note(f"{sheet.places(kept)} ({name}{', ...' * (len(kept) > 1)}) {_was(kept)} read as an item, but {doubt}")
    return np.flatnonzero(kinds == Kind.ITEM)


def _was(rows: Sequence[int] | Indices) -> str:
    return "was" if len(rows) == 1 else "were"


def _it(rows: Indices) -> str:
    return "it" if len(rows) == 1 else "them"


def _mark_totals(
    table: Table,
    column: int,
    label: int | None,
    amounts: Amounts,
    total_labels: dict[int, TotalLabel],
    factors: Sequence[NDArray[Any]],
    kinds: NDArray[np.int8],
    is_hidden: NDArray[np.bool_],
) -> dict[str, list[int]]:
    """Changes the kind of each row that both label and arithmetic call a total. Returns the doubtful rows, by doubt."""
    sheet, values = table.sheet, amounts.integers
    slack = 0
    if amounts.denominator > 10**MOST_EXACT_PLACES:  # Printed floats add up only to so many digits.
        values = (values // max(int(abs(values).sum()) // _FLOAT_GRID, 1)).astype(np.int64)
        slack = _FLOAT_SLACK + len(values) if abs(values).sum() > _FLOAT_GRID // 2 else 0
    is_item = (kinds == Kind.ITEM) & amounts.has_value
    suspects = _suspects(table, column, label, total_labels, kinds, is_item)
    ways = [values]
    if suspects:
        ways += [values * factor for factor in factors] + [values * ~is_hidden] * bool(is_hidden.any())
        ways += [values * (values > 0), values * (values < 0)] * bool((values < 0).any())
    breaks = np.flatnonzero((np.diff(sheet.numbers, prepend=0) > 1) | (kinds == Kind.HEADING) | (kinds == Kind.RULE))
    ledger = Ledger(values, ways, is_item, breaks, slack)
    confirmed = ledger.confirm(suspects) if suspects else set()
    balances = [each for each in range(table.width) if table.role(each) is Role.BALANCE and each != column]
    for suspect in suspects:
        # A running balance that equals the amount confirms it too.
        repeats = (
            suspect.is_balance
            and suspect.is_plain
            and amounts.cells[suspect.row] in map(sheet.row(suspect.row).at, balances)
        )
        if suspect.row in confirmed or repeats:
            kinds[suspect.row] = Kind.BALANCE if suspect.is_balance else Kind.TOTAL
    named = {each.row: each for each in suspects if each.is_labelled}
    return {
        "may be a total, though not of the rows above": [row for row, each in named.items() if not each.is_balance],
        "may be a balance, though no other rows add up to it": [row for row, each in named.items() if each.is_balance],
        "may be a total, as other rows add up to it": [
            row for row in ledger.lookalikes(sheet.filled, label is not None) if row not in named
        ],
        "is a folder that holds other rows, and may count them again": []
        if label is None
        else _parent_folders(table, label),
        "is unlike the rows above it": [row for row in layout.odd_last_rows(table, label, kinds) if row not in named],
    }


def _suspects(
    table: Table,
    column: int,
    label: int | None,
    total_labels: dict[int, TotalLabel],
    kinds: NDArray[np.int8],
    is_item: NDArray[np.bool_],
) -> list[Suspect]:
    sheet = table.sheet
    suspects = {}
    # A word that most rows have, as in "Total Energy, May", is a name.
    is_common = 2 * len(total_labels) > is_item.sum() + 2
    for row, found in total_labels.items():
        if is_item[row] and not (is_common and found.rest):
            suspects[row] = Suspect(row, found.is_balance, True, not found.rest or _sums_up(table, row, found, kinds))
    nameless = [] if label is None else np.flatnonzero(sheet.is_empty(label) & is_item).tolist()
    below_rule = (np.flatnonzero((kinds[:-1] == Kind.RULE) & is_item[1:]) + 1).tolist() if label is None else []
    unnamed = [row for row in [*nameless, *below_rule] if row and row not in suspects]
    for row in _adding_no_name(table, column, np.array(unnamed, np.intp)).tolist():
        suspects[row] = Suspect(row, False, False, bool(sheet.filled[row] == 1 and sheet.filled[row - 1] > 2))
    return list(suspects.values())


def _sums_up(table: Table, row: int, label: TotalLabel, kinds: NDArray[np.int8]) -> bool:
    """Whether a label such as "Alder total" repeats a name from just above, or its row lacks cells that items have."""
    sheet = table.sheet
    above = " ".join(cell[:200] for index in range(max(row - 2, 0), row) for cell in sheet.row(index).cells)
    is_sparse = (
        row > 0 and kinds[row - 1] == Kind.ITEM and sheet.filled[row] < sheet.filled[row - 1] - (table.width > 4)
    )
    return bool(is_sparse) or (set(label.rest) <= set(words.tokens_of(above)) and label.cell not in above)


def _adding_no_name(table: Table, column: int, rows: Indices) -> Indices:
    """Those rows in which each other cell is empty, another amount, or the same as above."""
    for other in range(table.width if len(rows) else 0):
        if other != column and (not table.is_numeric(other) or table.role(other) is Role.IDENTIFIER):
            pairs = zip(table.sheet.column(other, rows), table.sheet.column(other, rows - 1), strict=True)
            rows = rows[np.array([cell in ("", above) for cell, above in pairs], bool)]
    return rows


def _parent_folders(table: Table, label: int) -> list[int]:
    """As in the output of du."""
    if not any("/" in path or "\\" in path for path in table.sample(label)) or table.is_dates(label):
        return []
    paths = "\0".join(table.sheet.column(label)).replace("\\", "/").split("\0")
    parents = {path.rstrip("/").rpartition("/")[0] for path in paths if "/" in path.rstrip("/")}
    return [row for row, path in enumerate(paths) if path and path.rstrip("/") in parents]
