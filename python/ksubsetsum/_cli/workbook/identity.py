"""Finds the lines of an earlier workbook in today's files, which may have grown or been sorted since.

A line is known by its cells in the columns that both have, apart from those that depend on the other lines.
"""

import functools
import warnings
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ..._results.match_data import SIDES, Match
from ..read.cells import date_forms
from ..read.cells.amounts import Amounts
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


def positions_of(match: Match) -> Positions:
    return tuple(sorted(match.left_indices)), tuple(sorted(match.right_indices))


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
        earlier_titles = dict.fromkeys(each for some in book.titles for each in some if each.startswith(f"{name}: "))
        listed = [each for each in earlier_titles if all(each in some for some in book.titles)]
        today = {title.casefold(): column for title, column in titled_columns(found).items()}
        own = {title: today[title.casefold()] for title in listed if title.casefold() in today}
        if not earlier or found.table.uses["column"] not in own.values():
            raise ValueError(
                f"it does not list column {found.table.uses['column']} of the {name} side; is it of these files?"
            )
        balances = {title.casefold() for key, title in (*book.parameters, *balance_rows(found)) if key == _BALANCE}
        running = {title for title in listed if title.casefold() in balances}
        running |= {title for title, column in own.items() if _is_counter(column)}
        is_same_file = (f"{name} SHA-256", found.digest) in book.parameters
        for title in earlier_titles if not is_same_file else ():
            if title not in own and title.casefold() not in balances:
                where = "one of its sheets" if title.casefold() in today else name_of(found.path)
                note(f"the column {title!r} of --decisions is gone from {where}, so lines were recognised without it")
        self._own, self._titles = own, sorted(own, key=running.__contains__)
        self._steady = len(set(self._titles) - running)  # The running columns come last.
        before = [_all_compared([each[title] for each in earlier.values()]) for title in self._titles]
        now = [_spelled_like(own[title], set(seen)) for title, seen in zip(self._titles, before, strict=True)]
        self._before: dict[int, Content] = dict(zip(earlier, zip(*before, strict=True), strict=True))
        self._now: dict[int, Content] = dict(enumerate(zip(*now, strict=True)))
        self._copies = self._by_content(self._before), self._by_content(self._now)
        self._unlisted = {
            title: column.cells(found.table.rows)
            for title, column in titled_columns(found).items()
            if not (is_same_file or column in own.values() or title.casefold() in balances or _is_counter(column))
        }
        self._all_but = functools.cache(lambda at: {each[:at] + each[at + 1 :] for each in self._copies[1]})
        self.moved: dict[int, int] = {}
        for content, copies in self._copies[0].items():
            self._pair(copies, self._copies[1].get(content, []))
        if not self.moved:
            advice = next(filter(None, map(self._advice, self._copies[0])), "is it of these files?")
            raise ValueError(f"none of its {name} lines is in {name_of(found.path)}; {advice}")

    def _advice(self, content: Content) -> str | None:
        """If one column, such as the days overdue, keeps this line from being recognised."""
        for at, title in enumerate(self._titles[: self._steady] if self._steady > 2 else ()):
            column = self._own[title]
            is_spare = _may_run(column) and column not in (column.table.label, *column.table.dated)
            if is_spare and content[:at] + content[at + 1 :] in self._all_but(at):
                return f"if the column {title!r} changes with time, delete it from one of the workbook's sheets"
        return None

    def _by_content(self, lines: dict[int, Content]) -> dict[Content, list[int]]:
        found = defaultdict(list)
        for position, content in lines.items():
            found[content[: self._steady]].append(position)
        return found

    def _parting_column(self, lines: list[int]) -> str | None:
        """One in which these lines differ today, and of which the workbook says nothing."""
        return next((title for title, texts in self._unlisted.items() if len({texts[at] for at in lines}) > 1), None)

    def _pair(self, before: list[int], now: list[int]) -> None:
        """Identical lines keep their order, unless the running columns, or one of them, still tell them apart.

        If there are fewer than before, nothing says which are gone.
        """
        if len(now) < len(before) or (len(now) > 1 and self._parting_column(now)):
            return
        singles = (slice(at, at + 1) for at in range(self._steady, len(self._titles)))
        for part in (slice(None), *singles) if len(now) > 1 else ():
            free = defaultdict(list)
            for position in reversed(now):
                free[self._now[position][part]].append(position)
            self.moved |= {at: alike.pop() for at in before if (alike := free.get(self._before[at][part]))}
            before = [at for at in before if at not in self.moved]
            now = sorted(position for alike in free.values() for position in alike)
        self.moved.update(zip(before, now, strict=False))

    def loss(self, line: Line) -> str:
        """Says which line was not found, and why."""
        listed = ", ".join(cell[:40] for cell in self._book.cells[line].values() if cell)
        content = self._before[line.position][: self._steady]
        before, now = (each.get(content, []) for each in self._copies)
        if not now:
            cause = "; ".join(filter(None, ["is gone or has changed", self._advice(content)]))
        elif len(now) < len(before):
            cause = f"was one of {len(before)} identical lines, but the file has only {len(now)}"
        else:
            cause = (
                f"is one of {len(now)} that only column {self._parting_column(now)!r} tells apart, which a sheet lacks"
            )
        return f"the {SIDES[self._side]} line ({listed}) {cause}"


def _spelled_like(column: Column, earlier: set[str]) -> list[str]:
    """A workbook has a column's dates or amounts as such only if all can be read, and one line can change that.

    13/02/2025 settles the order of 01/02/2025, and "pending" leaves all the dates beside it as text.
    """
    converted = _all_compared(cells.own_values(column))
    if earlier.issubset(converted):
        return converted
    spellings = [converted, *map(_all_compared, _readings(column))]
    return max(spellings, key=lambda each: len(earlier.intersection(each)))


def _readings(column: Column) -> Iterator[list[Any]]:
    """Of each cell by itself: as text, and as a date in each order or as an amount."""
    rows = column.table.rows
    texts = list(map(str, column.cells(rows)))
    yield texts
    if column.is_dates():
        days = {text: found.readings for text in set(texts) if (found := date_forms.read(text))}
        for order in date_forms.ORDERS:
            yield [days.get(text, {}).get(order, text) for text in texts]
    elif column.is_numeric():
        with warnings.catch_warnings(action="ignore"):
            amounts = Amounts(column.cells(), column.setting)
        numbers = zip(amounts.integers[rows].tolist(), amounts.has_value[rows].tolist(), texts, strict=True)
        yield [number / amounts.denominator if is_read else text for number, is_read, text in numbers]


def _all_compared(values: list[Any]) -> list[str]:
    return list(map(functools.lru_cache(None, typed=True)(_compared), values))


def _compared(value: Any) -> str:
    """The same for a value and for its cell, whichever program has saved that since."""
    if type(value) is Typed:  # A currency follows the number if a person gave the cell such a format.
        try:
            value = float(value.partition(" ")[0])
        except ValueError:
            return str(value)
    cell = value if type(value) is float else cells.cell_of(value)
    if isinstance(cell, (int, float, Decimal)):
        return f"{float(cell) + 0:.15g}"
    return "" if cell is None else " ".join(trimmed(str(cell)).split())
