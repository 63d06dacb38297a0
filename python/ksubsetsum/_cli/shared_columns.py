"""The columns that two files have in common, such as a customer or a material."""

import re
from collections.abc import Collection

from .read.cells import numerals
from .read.columns.table import Column, Table
from .read.sheet import note
from .read.words import MEASURES, Role

_MOST_COLUMNS = 100  # of each file, that are compared
_MILLIMETRES = re.compile(r"(?<=\d)mm")
_DECIMALS = re.compile(r"(?<=\d)[.,](\d\d?)(?![\d.,])")  # not the 000 of 1.000


def pairs_of(first: Table, second: Table) -> list[tuple[Column, Column]]:
    """The unused columns of one name, or with mostly the same words in them. Labels must share a value at least."""
    ours, theirs = _values_by_column(first), _values_by_column(second)

    def is_shared(one: Column, other: Column) -> bool:
        common = ours[one] & theirs[other]
        if one in first.named(other.name):
            return bool(common) or one is not first.label or other is not second.label
        is_most = len(common) > 1 and 2 * len(common) >= min(len(ours[one]), len(theirs[other]))
        return is_most and not one.is_numeric()

    return [(one, other) for one in ours for other in theirs if is_shared(one, other)]


def note_unused(pairs: Collection[tuple[Column, Column]], consequence: str) -> None:
    if named := ", ".join(" / ".join(dict.fromkeys(map(str, pair))) for pair in pairs):
        subject = f"column {named}, which was" if len(pairs) == 1 else f"columns {named}, which were"
        note(f"both files have {subject} not compared, so {consequence}")


def compared(cell: str) -> str:
    """The same for "Steel 40 x 40 x 2,50" and "steel 40x40x2.5", and for "18" and "18.0 mm"."""
    text = "".join(cell.casefold().replace("_", " ").replace("\u00d7", "x").split())
    return _MILLIMETRES.sub("", _DECIMALS.sub(lambda found: f".{found[1]}".rstrip("0").rstrip("."), text))


def keys_of(columns: list[Column], spellings: dict[str, str]) -> list[str | None]:
    """Of each row. "Steel" and "steel" are one key, and `spellings` keeps the first of them."""
    rows = list(zip(*(each.cells(each.table.rows) for each in columns), strict=True))
    texts = {cells: " / ".join(cells) for cells in dict.fromkeys(rows) if any(cells)}
    keys = {cells: spellings.setdefault("/".join(map(compared, cells)), text) for cells, text in texts.items()}
    return list(map(keys.get, rows))


def values_of(column: Column) -> set[str]:
    """Those of the items, as they are compared."""
    return set(compared("\0".join(column.cells(column.table.rows))).split("\0")) - {""}


def _values_by_column(table: Table) -> dict[Column, set[str]]:
    """Of those that may say which rows belong together."""
    return {
        column: values
        for column in table.spare()[:_MOST_COLUMNS]
        if column.role not in (Role.DATE, Role.BALANCE, Role.QUANTITY)
        and not (column.role in MEASURES and column.share(numerals.has_decimals))
        and not (column.is_dates() or column.counts_rows())
        and (values := values_of(column))
    }
