"""Picks the column of numbers and the column of labels out of a sheet."""

import re
import warnings
from fractions import Fraction
from typing import NamedTuple

from . import header, numerals
from .header import key_of
from .numerals import Parsed, is_number
from .sheet import SAMPLE_ROWS, Row, Sheet

_DATE = re.compile(r"\d{1,4}[-./]\d{1,2}[-./]\d{1,4}\b.*")
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|totale|totaal|somme|suma):?")
_MOST_LISTED = 20


class Wanted(NamedTuple):
    """What the user asked of one file."""

    column: str | None
    label: str | None
    sheet: str | None
    flag_prefix: str = "--"
    hints: tuple[str | None, str | None] = (None, None)  # a column and a label to use if the file has them


class _Table:
    def __init__(self, names: list[str] | None, rows: list[Row]) -> None:
        self.rows = rows
        self.sample = rows[:SAMPLE_ROWS]
        self.width = max(len(names or ()), *(len(row.cells) for row in rows))
        self.names = (names or []) + [""] * (self.width - len(names or ()))

    def title(self, column: int) -> str:
        return repr(self.names[column]) if self.names[column] else str(column + 1)

    def titles(self, columns: range | list[int]) -> str:
        return ", ".join(map(self.title, columns[:_MOST_LISTED])) + (", ..." if len(columns) > _MOST_LISTED else "")

    def named(self, name: str | None) -> list[int]:
        return [column for column, each in enumerate(self.names) if name and key_of(each) == key_of(name)]

    def find(self, name: str, flag: str) -> int:
        matches = self.named(name)
        if len(matches) > 1:
            positions = " or ".join(str(column + 1) for column in matches)
            raise ValueError(f"several columns are named {name!r}; give {flag} {positions}")
        if matches:
            return matches[0]
        if name.isdecimal() and 1 <= int(name) <= self.width:
            return int(name) - 1
        raise ValueError(f"{flag} {name!r} is not among the columns: {self.titles(range(self.width))}")

    def numeric_share(self, column: int) -> float:
        filled = [row.at(column) for row in self.sample if row.at(column) != ""]
        return sum(map(is_number, filled)) / max(len(filled), 1)


def extract(sheet: Sheet, wanted: Wanted, mark: str | None) -> tuple[list[Parsed], list[str] | None]:
    """The numbers, and their labels if the sheet has any."""
    names, rows = (sheet.header, sheet.rows) if sheet.header is not None else header.split(sheet.rows, wanted.column)
    if not rows:
        raise ValueError("the file holds no numbers")
    if names and sheet.header is None and sheet.delimiter is not None:
        _check_widths(names, rows)
    table = _Table(names, rows)
    label = _asked(table, wanted.label, wanted.hints[1], f"{wanted.flag_prefix}label")
    if label is None and sheet.names_first:
        label = 0
    column = _asked(table, wanted.column, wanted.hints[0], f"{wanted.flag_prefix}column")
    if column is None:
        column = _only_numeric(table, label, f"{wanted.flag_prefix}column")
    if label is None:
        label = _likely_label(table, column)

    def where(position: int) -> str:
        place = f"{sheet.row_word} {rows[position].number}"
        if sheet.names_first:
            return f"{place} ({rows[position].at(0)!r})"
        return f"{place}, column {table.title(column)}" if table.width > 1 else place

    numbers = numerals.from_column([row.at(column) for row in rows], where, mark, sheet.delimiter)
    if sheet.header is None and _ends_in_total(rows, numbers):
        warnings.warn(f"row {rows[-1].number} was left out, as the total of the rows above it", stacklevel=1)
        rows, numbers = rows[:-1], numbers[:-1]
    if label is None:
        return numbers, None
    return numbers, [str(row.at(label)) or f"{sheet.row_word} {row.number}" for row in rows]


def _check_widths(names: list[str], rows: list[Row]) -> None:
    """A delimiter inside a cell shifts the rest of its row. Only a whole column may lack a name."""
    longer = [row for row in rows if len(row.cells) > len(names)]
    if longer and (len(longer) < len(rows) or all(is_number(row.cells[-1]) for row in longer)):
        raise ValueError(
            f"row {longer[0].number} has {len(longer[0].cells)} cells, but the header has {len(names)}; "
            "a cell that holds the delimiter needs quotes, or --delimiter names another"
        )


def _asked(table: _Table, name: str | None, hint: str | None, flag: str) -> int | None:
    if name is not None:
        return table.find(name, flag)
    hinted = table.named(hint)
    return hinted[0] if len(hinted) == 1 else None


def _only_numeric(table: _Table, label: int | None, flag: str) -> int:
    """Where no column is mostly numbers, the nearest is returned, so that its first bad cell is reported."""
    shares = {column: table.numeric_share(column) for column in range(table.width) if column != label}
    numeric = [column for column, share in shares.items() if share >= 0.5]
    if len(numeric) > 1:
        raise ValueError(f"several columns hold numbers; choose one with {flag}: {table.titles(numeric)}")
    if len(shares) > 2 and not any(shares.values()):
        raise ValueError(f"no column holds numbers: {table.titles(range(table.width))}")
    return max(reversed(shares), key=lambda column: shares[column], default=0)


def _likely_label(table: _Table, numbers: int) -> int | None:
    """The column of text that best tells the rows apart, and a column of dates only for want of another."""
    ranks = {}
    for column in range(table.width):
        cells = [str(row.at(column)) for row in table.sample if row.at(column) != ""]
        filled = 2 * len(cells) >= len(table.sample)
        constant = len(cells) > 2 and len(set(cells)) == 1
        if column != numbers and filled and not constant and table.numeric_share(column) < 1:
            ranks[column] = (not _DATE.fullmatch(cells[0]), len(set(cells)))
    return max(ranks, key=lambda column: ranks[column], default=None)


def _ends_in_total(rows: list[Row], numbers: list[Parsed]) -> bool:
    if len(rows) < 2 or not any(_TOTAL.fullmatch(key_of(cell)) for cell in rows[-1].cells):
        return False
    *items, last = map(Fraction, numbers)
    if abs(sum(items) - last) <= abs(last) / 10**12:
        return True
    warnings.warn(f"row {rows[-1].number} was read as an item: it is not the total of the rows above", stacklevel=1)
    return False
