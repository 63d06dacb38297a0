"""What the cells of a column of dates mean together: one order of day, month and year holds for all of them."""

import datetime
from collections.abc import Callable, Collection, Iterable

from ..cells import date_forms, date_numbers
from ..cells.date_forms import ORDERS, Written
from ..cells.date_numbers import COUNTS, is_unix_midnight
from ..sheet import note, quoted
from ..storage import Indices
from ..words import MEASURES, Role
from .table import Column

DATE_ORDERS = (*ORDERS, *COUNTS)

# A year of two digits can also be a day. The reading that puts the dates in this many years gives way to one that puts
# them in one year, or in two that follow each other.
_SCATTERED_YEARS = 5
_MOST_MONTHS = 12
_MANY_SWAPPABLE = 5  # dates; fewer may all fall in the first twelve days of their months by chance


def holds_dates(column: Column) -> bool:
    """Bare numbers, such as 20250301 and 45717, count only under a name like Date. Unix times at midnight do anyway."""

    def is_any_date(cell: str) -> bool:
        return date_forms.is_date(cell) or any(date_numbers.read(cell, each, column.sheet.epoch) for each in COUNTS)

    if not column.is_numeric():
        return column.share(date_forms.is_date) >= 0.5
    is_named = column.role is Role.DATE and column.share(is_any_date) >= 0.5
    return is_named or (column.role not in MEASURES and column.share(is_unix_midnight) == 1)


def read(column: Column, rows: Indices) -> list[datetime.date]:
    """The date in each of these rows. The work is done once for each different cell."""
    table, cells = column.table, column.cells(rows)
    # The hint is the order of the other file. It is used only where the cells leave the order open.
    flag, given, hint = f"{table.prefix}date-order", table.wanted.date_order, table.wanted.hints.get("date_order")

    def cite(cell: str) -> str:
        return column.where(int(rows[cells.index(cell)])) + (f": {quoted(cell)}" if cell else "")

    distinct = list(dict.fromkeys(cells))
    days = _counted_days(distinct, given, hint, table.sheet.epoch, cite)
    texts = {cell: date_forms.without_time(cell) for cell in distinct if cell not in days}
    examples: dict[str, str] = {}  # for each date without its time, the first cell that has it
    for cell, (text, _) in texts.items():
        examples.setdefault(text, cell)
    written = {cell: _written(text, cell, flag, table.sheet.epoch, cite) for text, cell in examples.items()}
    if written:
        chosen = _Choice(written, flag, cite).order(given, hint, column.cells)
        _refuse_half_converted(written, chosen, cite)
        days |= {cell: written[examples[text]].readings[chosen] for cell, (text, _) in texts.items()}
    if zoned := next((cell for cell, (_, has_zone) in texts.items() if has_zone), None):
        note(f"{cite(zoned)} was read as {days[zoned]}; no date was moved to another time zone")
    return [days[cell] for cell in cells]


def _counted_days(
    cells: list[str], given: str | None, hint: str | None, epoch: datetime.date, cite: Callable[[str], str]
) -> dict[str, datetime.date]:
    """The cells that count days or seconds, if the user says so or they can be nothing else."""
    count = given or ("unix" if all(map(is_unix_midnight, cells)) else hint)
    if count not in COUNTS:
        return {}
    days = {cell: day for cell in cells if (day := date_numbers.read(cell, count, epoch))}
    if days and given is None:
        first = next(iter(days))
        note(f"{cite(first)} was read as {COUNTS[count]}, which is {days[first]}")
    return days


def _written(text: str, cell: str, flag: str, epoch: datetime.date, cite: Callable[[str], str]) -> Written:
    """`text` is the cell without its time. It has at least one reading, or is refused."""
    found = date_forms.read(text)
    if found is not None and found.readings:
        return found
    if not cell:
        raise ValueError(f"{cite(cell)} is empty, but the row has an amount; every line needs a date")
    for count, meaning in COUNTS.items():
        if day := date_numbers.read(cell, count, epoch):
            raise ValueError(f"{cite(cell)} is a bare number; if it is {meaning}, for {day}, give {flag} {count}")
    if found is not None:
        raise ValueError(f"{cite(cell)} {found.fault}")
    hint = "; it needs a day, a month and a year" * date_forms.lacks_a_part(text)
    raise ValueError(f"{cite(cell)} is not a date{hint}")


class _Choice:
    """Narrows the orders down until all that are left give the same dates. `written` has a cell for each date."""

    def __init__(self, written: dict[str, Written], flag: str, cite: Callable[[str], str]) -> None:
        self._written = {cell: each for cell, each in written.items() if each.style}
        self._flag, self._cite = flag, cite

    def order(self, given: str | None, hint: str | None, whole_column: Callable[[], list[str]]) -> str:
        """`whole_column` also has the cells of rows that are no items, such as the date of a closing balance."""
        flag = self._flag
        if given in ORDERS:
            return self._checked(given)
        orders = self._fitting()
        if self._first_open(orders):
            others = (date_forms.read(date_forms.without_time(cell)[0]) for cell in set(whole_column()))
            orders = _common(orders, (each for each in others if each and each.readings)) or orders
        if (cell := self._first_open(orders)) is None:
            return orders[0]
        orders = [each for each in orders if not any(self._is_scattered(each, other) for other in orders)]
        why = "since the dates would otherwise be years apart"
        if self._first_open(orders) and hint in orders:
            orders, why = [hint], "as in the other file"
        if self._first_open(orders) and all(each.style == "name" for each in self._written.values()):
            orders, why = ["dmy"], "with the year last"
        if open_cell := self._first_open(orders):
            days = self._written[open_cell].readings
            readings = ", and ".join(f"{flag} {each} reads it as {days[each]}" for each in orders)
            raise ValueError(f"{self._cite(open_cell)} is ambiguous: {readings}")
        note(f"{self._cite(cell)} was read as {self._written[cell].readings[orders[0]]}, {why}; {flag} sets the order")
        return orders[0]

    def _checked(self, given: str) -> str:
        for cell, each in self._written.items():
            if given not in each.readings:
                fitting = " or ".join(each.readings)
                raise ValueError(f"{self._cite(cell)} is no date with {self._flag} {given}; it fits {fitting}")
        return given

    def _fitting(self) -> list[str]:
        """The orders under which every cell is a date."""
        orders, witness = list(ORDERS), ""
        for cell, each in self._written.items():
            if not (left := _common(orders, [each])):
                raise ValueError(
                    f"{self._cite(cell)} is in the order {' or '.join(each.readings)}, but {self._cite(witness)} "
                    f"makes that of the column {' or '.join(orders)}; write all its dates in one order"
                )
            if left != orders:
                orders, witness = left, cell
        return orders

    def _first_open(self, orders: Collection[str]) -> str | None:
        """The first cell that is not the same date under all these orders."""
        return next((cell for cell, each in self._written.items() if len({*map(each.readings.get, orders)}) > 1), None)

    def _is_scattered(self, order: str, other: str) -> bool:
        years, rival = ({each.readings[one].year for each in self._written.values()} for one in (order, other))
        return len(years) >= _SCATTERED_YEARS and max(rival) - min(rival) <= 1


def _common(orders: Iterable[str], written: Iterable[Written]) -> list[str]:
    listed = list(written)
    return [order for order in orders if all(order in each.readings for each in listed)]


def _refuse_half_converted(written: dict[str, Written], order: str, cite: Callable[[str], str]) -> None:
    """A spreadsheet that expects the month first makes 3 January of 01/03/2025, and leaves 13/03/2025 as text.

    So it does the other way round. The signs are that only days above 12 are still text, and that swapping day and
    month in the others does not spread the dates out.
    """
    texts = {cell: each.readings[order] for cell, each in written.items() if each.style not in ("", "name")}
    fixed = {cell: each.readings[order] for cell, each in written.items() if cell not in texts}
    if not texts or any(day.day <= _MOST_MONTHS for day in texts.values()):
        return
    if any(day.day > _MOST_MONTHS for day in fixed.values()):
        return
    swapped = {cell: day.replace(month=day.day, day=day.month) for cell, day in fixed.items()}
    changed = [cell for cell in fixed if swapped[cell] != fixed[cell]]
    before, after = (max(days) - min(days) for days in ([*texts.values(), *each.values()] for each in (fixed, swapped)))
    if changed and after < before * (2 if len(changed) >= _MANY_SWAPPABLE else 1):
        raise ValueError(
            f"{cite(changed[0])} may really be {swapped[changed[0]]}: a spreadsheet seems to have swapped day and "
            f"month wherever it could, and left {cite(next(iter(texts)))} as text; import the dates again as text, "
            "or write them all in one form"
        )
