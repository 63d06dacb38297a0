"""From a sheet to its items: the numbers of one column, their labels and their quantities."""

import functools
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._values import Numbers
from . import columns, header, numerals, splits, total_labels, unused_columns
from .amounts import Amounts, Notation, Setting
from .cells import Indices
from .rows import item_rows
from .sheet import Report, Sheet, note
from .summary import describe
from .table import Table
from .words import MEASURES

_TIMES = re.compile(r"(?i)^[x\u00d7] ?(?=\d)|(?<=\d) ?[x\u00d7]$")


class Wanted(NamedTuple):
    """What the user asked of one file."""

    name: str = "values"
    column: str | None = None
    label: str | None = None
    count_column: str | None = None
    sheet: str | None = None
    mark: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    keep_rows: bool = False
    rounds: bool = False  # --decimals was given
    flag_prefix: str = "--"
    hints: tuple[str | None, str | None] = (None, None)  # a column and a label to use if the file has them
    like: Notation | None = None  # of the values, if these are targets


class Items(NamedTuple):
    numbers: Numbers
    counts: Numbers | None
    notation: Notation
    printed: list[str] | None  # the numbers as text, if they are floats and the file has them so
    summary: str  # the column, the count and the total


def extract(sheet: Sheet, wanted: Wanted, report: Report) -> Items:
    table = Table(sheet, sheet.header if sheet.header is not None else header.take(sheet, wanted.column))
    if not len(sheet):
        raise ValueError("the file holds no numbers")
    column, label, count = _roles(table, wanted)
    used = {each for each in (column, count) if each is not None}
    totals = {} if sheet.all_items else total_labels.find(sheet)
    unit = unused_columns.unit_column(table, column, {*used, label})
    used |= set() if unit is None else {unit}
    report(0.3)
    amounts = _amounts(table, column, unit, totals, wanted)
    report(0.7)
    copies = None if count is None else _quantities(table, count, wanted)
    sample = table.sampled_rows[amounts.has_value[table.sampled_rows]]
    if label is None:
        label = columns.label_column(table, used, sample, 1 / 2)
    # Totals without a label may be more than half of the rows.
    namer = columns.label_column(table, used, sample, 1 / 3) if label is None else label
    factors = functools.partial(_factors, table, used, copies, wanted)
    rows = item_rows(table, column, namer, amounts, totals, factors, wanted.keep_rows)
    if not len(rows):
        raise ValueError(f"{f'column {table.title(column)}' if table.width > 1 else 'the file'} holds no numbers")
    splits.check_rows(table, column, rows[amounts.has_value[rows] | amounts.faulty[rows]])
    numbers = amounts.numbers(rows, wanted.name)
    numbers = numbers._replace(labels=_labels(table, label, rows), rows=sheet.numbers[rows], row_word=sheet.row_word)
    counts = None if copies is None else _counts(copies, rows, wanted.keep_rows)

    report(1)
    signed = bool((amounts.integers[rows] < 0).any())
    unused_columns.write_notes(table, column, used, rows, signed, can_count=count is None and wanted.like is None)
    _note_spreadsheet_doubts(table, column, rows, wanted.rounds)
    source = f"column {table.title(column)}" + ("" if count is None else f" times column {table.title(count)}")
    summary = f"{source}, {describe(numbers, counts, amounts.notation.units)}"
    return Items(
        numbers, counts, amounts.notation, amounts.as_printed(rows) if numbers.kind is float else None, summary
    )


def _roles(table: Table, wanted: Wanted) -> tuple[int, int | None, int | None]:
    """The columns of the numbers, of the labels as far as they are given, and of the quantities."""
    flag = f"{wanted.flag_prefix}column"
    label = _asked(table, wanted.label, wanted.hints[1], f"{wanted.flag_prefix}label")
    if label is None and table.sheet.names_first:
        label = 0
    count = _asked(table, wanted.count_column, None, "--count")
    column = _asked(table, wanted.column, wanted.hints[0], flag)
    if column is None:
        column = columns.numbers_column(table, {label, count}, flag)
    if column == count:
        raise ValueError(f"--column and --count both name column {table.title(column)}")
    return column, label, count


def _asked(table: Table, name: str | None, hint: str | None, flag: str) -> int | None:
    if name is not None:
        return table.find(name, flag)
    hinted = table.named(hint)
    return hinted[0] if len(hinted) == 1 else None


def _setting(table: Table, column: int, wanted: Wanted) -> Setting:
    where = functools.partial(table.where, column)
    return Setting(where, table.names[column], wanted.mark, table.sheet.delimiter, table.sheet.typed)


def _amounts(table: Table, column: int, unit: int | None, totals: Iterable[int], wanted: Wanted) -> Amounts:
    """`unit` is a column of units, and `totals` are the rows that are labelled as such."""
    cells = table.sheet.column(column)
    for row in totals:
        cells[row] = total_labels.without_label(cells[row])
    if unit is not None:
        cells = unused_columns.with_units(cells, table.sheet.column(unit))
    if numerals.has_lettered_sides(table.sample(column)):
        cells = list(map(numerals.with_side_spelled_out, cells))
    is_meant = wanted.column is not None or table.role(column) in MEASURES
    return Amounts(cells, _setting(table, column, wanted)._replace(meant=is_meant, like=wanted.like))


def _factors(table: Table, used: set[int], copies: Amounts | None, wanted: Wanted) -> list[NDArray[Any]]:
    """The quantities and signs that a total may have taken into account, whether or not the user does."""
    if copies is None and (unused := unused_columns.quantity_columns(table, used)):
        copies = _quantities(table, unused[0], wanted)
    signs = [unused_columns.signs_in(table, each) for each in unused_columns.sign_columns(table, used)[:1]]
    return signs if copies is None else [*signs, copies.integers // copies.denominator]


def _quantities(table: Table, column: int, wanted: Wanted) -> Amounts:
    cells = table.sheet.column(column)
    if any(map(_TIMES.search, table.sample(column))):
        cells = [_TIMES.sub("", cell) for cell in cells]
    # In a CSV file 1.000 is otherwise taken for a fraction, which a quantity cannot be.
    return Amounts(cells, _setting(table, column, wanted)._replace(name="", delimiter=";"))


def _counts(copies: Amounts, rows: Indices, keeps_all: bool) -> Numbers:
    if keeps_all:  # Totals and headings have no quantity, and were asked for once.
        blank = rows[np.array([not copies.cells[row] for row in rows.tolist()])]
        copies.as_zeros(blank)
        copies.integers[blank] = copies.denominator
    return copies.whole_numbers(rows, "counts")


def _labels(table: Table, label: int | None, rows: Indices) -> list[Any] | None:
    if label is None:
        return None
    labels = table.sheet.column(label, rows)
    if not all(labels):
        labels = [each or table.sheet.place(row) for each, row in zip(labels, rows.tolist(), strict=True)]
    return list(map(str, labels)) if table.sheet.typed else labels


def _note_spreadsheet_doubts(table: Table, column: int, rows: Indices, rounds: bool) -> None:
    sheet = table.sheet
    shown_places = {} if rounds else sheet.rounded.get(column, {})
    if len(rounded := rows[np.isin(sheet.numbers[rows], list(shown_places))]):
        places = shown_places[int(sheet.numbers[rounded[0]])]
        hint = "" if places is None else f"; --decimals {places} rounds them to the places shown"
        note(f"{sheet.places(rounded)}: the amounts were read with all their digits, but are shown with fewer{hint}")
    if len(zeros := rows[np.isin(sheet.numbers[rows], sheet.unsure_zeros.get(column, []))]):
        note(f"{sheet.places(zeros)}: a formula's result was read as 0, but the file asks to be computed again")
