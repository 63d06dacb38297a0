"""What every reader produces: rows of text cells, stored so that a whole column is quick to take."""

import datetime
import reprlib
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ..._numbers.checks import MAX_ITEMS
from .storage import Cells, Indices, Mask

type Report = Callable[[float], object]  # is told the share of the file that has been read

MOST_BYTES = 100_000_000  # of a file, and of what it holds once unpacked
SAMPLE_ROWS = 1000  # that decide the delimiter and which columns hold numbers
INVISIBLE = "\ufeff\u200b\u200e\u200f"

_MOST_NAMED_ROWS = 8
_SAMPLE_LETTERS = 2_000_000
_LINE_END = 10_000  # letters


class Note(UserWarning):
    """A choice that the user should know of."""


class Refused(ValueError):
    """From a format's reader: our own message, as opposed to whatever a damaged file makes a library raise."""


class Row(NamedTuple):
    number: int  # as the user's editor counts
    cells: list[str]  # no empty ones at the end

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def excerpt(self) -> str:
        text = ", ".join(self.filled())
        return repr(text if len(text) <= 60 else f"{text[:57]}...")


@dataclass
class Sheet:
    """Rows are counted from 0 here, and none is blank. Cells are trimmed, and an empty one is ""."""

    cells: Cells  # row after row
    starts: Indices  # of each row in `cells`
    lengths: Indices  # of each row, with any empty cells at its end
    filled: Indices  # the cells of each row that are not empty
    numbers: Indices  # of each row, as the user's editor counts
    gaps: Indices  # the empty rows just above each row
    width: int  # up to the last column with anything in it
    delimiter: str | None = None
    header: list[str] | None = None  # where the format states it; then every row is data
    row_word: str = "row"
    names_first: bool = False  # the first column holds labels, even if they look like numbers
    amounts: int | None = None  # the column of numbers, where the format states it
    all_items: bool = False  # the format has no totals
    positions: list[int] | None = None  # of each column in the file, from 1, if empty ones were left out
    hidden: list[int] = field(default_factory=list)  # the numbers of the rows that a spreadsheet hides
    rounded: dict[int, dict[int, int | None]] = field(default_factory=dict)  # decimals shown, by column and row number
    unsure_zeros: dict[int, list[int]] = field(default_factory=dict)  # by column, formulas that may not be computed
    title: str | None = None  # in its workbook
    epoch: datetime.date = datetime.date(1899, 12, 30)  # day 0 of a spreadsheet; some workbooks count from 1904

    @classmethod
    def of_cells(
        cls, cells: Cells, lengths: Sequence[int] | Indices, numbers: Sequence[int] | Indices, **traits: Any
    ) -> Sheet:
        sizes = np.asarray(lengths, np.intp)
        ends = np.cumsum(sizes)
        starts, is_empty = ends - sizes, cells.is_empty(slice(None))
        holes = np.flatnonzero(is_empty[:-1])
        filled = sizes - np.bincount(np.searchsorted(ends, holes, "right"), minlength=len(sizes))
        kept = np.flatnonzero(filled)
        width = int(sizes.max(initial=0, where=filled == sizes))
        if len(ragged := np.flatnonzero((filled > 0) & (sizes > width))):
            places = np.flatnonzero(~is_empty)
            width = max(width, int((places[np.searchsorted(places, ends[ragged]) - 1] + 1 - starts[ragged]).max()))
        numbers = np.asarray(numbers, np.intp)[kept]
        # A spreadsheet does not store its empty rows, and in a text file one row may take several lines.
        gaps = np.diff(kept + 1 if traits.get("delimiter") else numbers, prepend=0) - 1
        return cls(cells, starts[kept], sizes[kept], filled[kept], numbers, gaps, width, **traits)

    @classmethod
    def of_rows(cls, rows: Iterable[tuple[int, list[str]]], **traits: Any) -> Sheet:
        """The cells may be Typed."""
        listed = list(rows)
        cells = Cells.of(list(chain.from_iterable(cells for _, cells in listed)), may_be_typed=True)
        return cls.of_cells(cells, [len(cells) for _, cells in listed], [number for number, _ in listed], **traits)

    @property
    def typed(self) -> bool:
        return self.cells.typed is not None

    def __len__(self) -> int:
        return len(self.starts)

    def row(self, index: int) -> Row:
        start = self.starts[index]
        cells = self.cells.take(np.arange(start, start + min(self.lengths[index], self.width)))
        while not cells[-1]:
            cells.pop()
        return Row(int(self.numbers[index]), cells)

    def column(self, column: int, rows: Indices | slice = slice(None)) -> list[str]:
        return self.cells.take(self._places(column, rows))

    def is_empty(self, column: int) -> Mask:
        return self.cells.is_empty(self._places(column, slice(None)))

    def _places(self, column: int, rows: Indices | slice) -> Indices:
        return np.where(self.lengths[rows] > column, self.starts[rows] + column, -1)

    def drop_top(self, count: int) -> None:
        for name in ("starts", "lengths", "filled", "numbers", "gaps"):
            setattr(self, name, getattr(self, name)[count:])

    def place(self, index: int) -> str:
        return f"{self.row_word} {self.numbers[index]}"

    def places(self, rows: Sequence[int] | Indices) -> str:
        """The rows by their numbers, such as "rows 4, 7 and 9"; of many, only the first few."""
        if len(rows) == 1:
            return self.place(rows[0])
        named = [str(self.numbers[index]) for index in rows[:_MOST_NAMED_ROWS]]
        last = named.pop() if len(rows) == len(named) else f"{len(rows) - len(named):,} more"
        return f"{'entries' if self.row_word == 'entry' else self.row_word + 's'} {', '.join(named)} and {last}"


def trimmed(text: str) -> str:
    return text.strip() if text.isascii() else text.strip().strip(INVISIBLE).strip()


def quoted(cell: str) -> str:
    return reprlib.repr(str(cell))


def note(message: str) -> None:
    warnings.warn(message, Note, stacklevel=1)


def too_large(what: str, most_bytes: int = MOST_BYTES) -> Refused:
    return Refused(f"{what} is larger than the limit of {most_bytes // 10**6} MB")


def check_rows(count: int, noun: str = "rows") -> None:
    if count > MAX_ITEMS:
        raise Refused(f"the file has more than {MAX_ITEMS:,} {noun}, which is the limit")


def sample_of(text: str) -> str:
    """The first lines. A very long one keeps its two ends, so that the cells around a long one are still seen."""
    lines = text[:_SAMPLE_LETTERS].split("\n", SAMPLE_ROWS)[:SAMPLE_ROWS]
    return "\n".join(line if len(line) <= 2 * _LINE_END else _both_ends(line) for line in lines)


def _both_ends(line: str) -> str:
    """No number is cut in two."""
    return line[:_LINE_END].rstrip("0123456789.") + line[-_LINE_END:].lstrip("0123456789.")[1:]
