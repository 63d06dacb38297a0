"""What every reader produces: rows of cells."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple, TypeAlias

# A Decimal comes from a format that marks its numbers. Text is trimmed, and an empty cell is "".
Cell: TypeAlias = str | Decimal

MOST_BYTES = 100_000_000  # of a file, and of an xlsx file once unpacked
SAMPLE_ROWS = 1000  # that decide the delimiter and which columns hold numbers


class Row(NamedTuple):
    number: int  # as the user's editor counts
    cells: list[Cell]  # no empty ones at the end

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    rows: list[Row]  # no empty ones
    delimiter: str | None = None
    header: list[str] | None = None  # where the format states it; then every row is data
    row_word: str = "row"
    names_first: bool = False  # the first column holds labels, even if they look like numbers


def rows_of(numbered: Iterable[tuple[int, list[Cell]]]) -> list[Row]:
    rows = []
    for number, cells in numbered:
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(Row(number, cells))
    return rows


def trimmed(text: str) -> str:
    return text.strip() if text.isascii() else text.strip().strip("\ufeff\u200b\u200e\u200f").strip()
