"""Finds the lines of an earlier workbook in today's files, which may have grown or been sorted since.

A line is known by its cells in the columns that both have, apart from those that depend on the other lines.
"""

import contextlib
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ..._results.match_data import SIDES
from ..read.columns.balances import balance_steps
from ..read.columns.table import SCALE, Column
from ..read.items import Items
from ..read.sheet import note, trimmed
from ..read.source import name_of
from ..read.storage import Typed
from ..read.words import Role
from . import cells
from .decisions import Line, Workbook

type Positions = tuple[tuple[int, ...], tuple[int, ...]]  # of some lines on each side, in order
type Content = tuple[str, ...]

_BALANCE = "running balance"  # in the parameters


def titled_columns(found: Items) -> dict[str, Column]:
    return {
        f"{found.table.wanted.name}: {title}": column for title, column in cells.titled_columns(found.table).items()
    }


def balance_rows(found: Items) -> Iterator[tuple[str, str]]:
    """The parameters that name its running balances. Once the file is sorted, arithmetic no longer shows them."""
    table = found.table
    amounts = np.zeros(len(table.columns[0].values[0]), object)
    for position, row in enumerate(table.rows[table.rows < len(amounts)].tolist()):
        amounts[row] = round(Fraction(str(found.numbers.numbers[position])) * SCALE)
    for title, column in titled_columns(found).items():
        if _may_run(column) and (
            column.role is Role.BALANCE or (column.is_numeric() and balance_steps(column, amounts))
        ):
            yield _BALANCE, title


def _may_run(column: Column) -> bool:
    return column not in (*column.table.uses.values(), *column.table.keys, *column.table.references)


def _is_counter(column: Column) -> bool:
    """It has 1, 2, 3 and so on, in any order. With a gap, these are names, such as those of invoices."""
    if not _may_run(column) or column.share(str.isdecimal) <= 0.5:
        return False
    numbers = sorted(int(cell[:20]) for cell in column.cells() if cell.isdecimal())
    return numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))


class Finder:
    """For one side. `moved` has today's position for the earlier position of each line that is certain."""

    def __init__(self, book: Workbook, found: Items) -> None:
        name = found.table.wanted.name
        self._book, self._side = book, SIDES.index(name)
        earlier = {line.position: each for line, each in sorted(book.cells.items()) if line.side == self._side}
        listed = [each for each in next(iter(earlier.values()), ()) if all(each in some for some in book.titles)]
        today = {title.casefold(): column for title, column in titled_columns(found).items()}
        own = {title: today[title.casefold()] for title in listed if title.casefold() in today}
        if found.table.uses["column"] not in own.values():
            raise ValueError(
                f"it does not list column {found.table.uses['column']} of the {name} side; is it of these files?"
            )
        balances = {title.casefold() for key, title in (*book.parameters, *balance_rows(found)) if key == _BALANCE}
        running = {title for title in listed if title.casefold() in balances}
        running |= {title for title, column in own.items() if _is_counter(column)}
        for title in [title for title in listed if title not in own and title not in running]:
            note(f"the column {title!r} of --decisions is gone from its file, so lines were recognised without it")
        self._titles = sorted(own, key=running.__contains__)
        self._steady = len(set(self._titles) - running)  # The running columns come last.
        before = [[_compared(each[title]) for each in earlier.values()] for title in self._titles]
        now = [_spelled_like(own[title], set(seen)) for title, seen in zip(self._titles, before, strict=True)]
        self._before: dict[int, Content] = dict(zip(earlier, zip(*before, strict=True), strict=True))
        self._now: dict[int, Content] = dict(enumerate(zip(*now, strict=True)))
        self._copies = self._by_content(self._before), self._by_content(self._now)
        self.moved: dict[int, int] = {}
        for content, copies in self._copies[0].items():
            self._pair(copies, self._copies[1].get(content, []))
        advice = self._advice(own) if 2 * len(self.moved) < len(earlier) else None
        if not self.moved:
            raise ValueError(
                f"none of its {name} lines is in {name_of(found.path)}; {advice or 'is it of these files?'}"
            )
        if advice:
            note(f"most {name} lines of --decisions have changed; {advice}")

    def _advice(self, own: dict[str, Column]) -> str | None:
        """If one column, such as the days overdue, keeps most lines from being recognised."""
        for at, title in enumerate(self._titles[: self._steady] if self._steady > 2 else ()):
            before, now = ({each[:at] + each[at + 1 :] for each in copies} for copies in self._copies)
            if 2 * len(before & now) > len(before) and _may_run(own[title]):
                return f"if the column {title!r} changes with time, delete it from one of the workbook's sheets"
        return None

    def _by_content(self, lines: dict[int, Content]) -> dict[Content, list[int]]:
        found = defaultdict(list)
        for position, content in lines.items():
            found[content[: self._steady]].append(position)
        return found

    def _pair(self, before: list[int], now: list[int]) -> None:
        """Identical lines keep their order, unless a running column still tells them apart.

        If there are fewer than before, nothing says which are gone.
        """
        if len(now) < len(before):
            return
        free = defaultdict(list)
        for position in reversed(now):
            free[self._now[position]].append(position)
        same = {at: alike.pop() for at in before if (alike := free.get(self._before[at]))}
        rest = sorted(position for alike in free.values() for position in alike)
        self.moved |= same | dict(zip((at for at in before if at not in same), rest, strict=False))

    def loss(self, line: Line) -> str:
        """Says which line was not found, and why."""
        listed = ", ".join(cell[:40] for cell in self._book.cells[line].values() if cell)
        content = self._before[line.position][: self._steady]
        before, now = (len(each.get(content, ())) for each in self._copies)
        cause = f"was one of {before} identical lines, but the file has only {now}" if now else "is gone or has changed"
        return f"the {SIDES[self._side]} line ({listed}) {cause}"


def _spelled_like(column: Column, earlier: set[str]) -> list[str]:
    """A column stays text in a workbook while it is ambiguous, as 01/02/2025 is, and later lines may settle it."""
    converted = list(map(_compared, cells.own_values(column)))
    if earlier.issubset(converted):
        return converted
    written = [_compared(str(text)) for text in column.cells(column.table.rows)]
    return max(converted, written, key=lambda each: len(earlier.intersection(each)))


def _compared(value: Any) -> str:
    """The same for a value and for its cell, whichever program has saved that since."""
    if type(value) is Typed:  # A currency follows the number if a person gave the cell such a format.
        with contextlib.suppress(ValueError):
            value = float(value.partition(" ")[0])
    cell = cells.cell_of(value)
    if isinstance(cell, int | float | Decimal):
        return f"{float(cell) + 0:.15g}"
    return "" if cell is None else " ".join(trimmed(str(cell)).split())
