"""The keys of the command `pack`: which columns tell materials apart, in the cut list and in the stock file."""

from argparse import Namespace
from typing import Any

import numpy as np

from . import shared_columns
from .read.columns.choice import SECTION
from .read.columns.table import Column, Table, titles
from .read.sheet import note
from .read.words import Role
from .shared_columns import keys_of, values_of

_MOST_KINDS = 12


def arguments_of(args: Namespace, parts: Table, stock: Table | None) -> dict[str, Any]:
    """The keywords `keys` and `group_keys` of `pack`, if there is any key."""
    shared = [] if stock is None or args.no_key else shared_columns.pairs_of(parts, stock)
    keys = _key_columns(parts, stock, shared)
    for column, other in keys.items():
        _note_key(column, other, has_stock=stock is not None)
    if not (args.no_key or args.key):
        _note_kinds(parts, [*keys, *(column for column, _ in shared)])
    if stock is not None:
        unused = [pair for pair in shared if pair[0] not in keys and pair[1] not in keys.values()]
        shared_columns.note_unused(
            unused, "a part may be cut from stock that differs there; --key COLUMN prevents that"
        )
        _note_unused_stock(stock, [*keys.values(), *(other for _, other in unused)])
    spellings: dict[str, str] = {}
    sides = {"keys": list(keys), "group_keys": list(filter(None, keys.values()))}
    if sides["group_keys"]:
        _note_open_stock(sides["group_keys"])
    return {name: keys_of(columns, spellings) for name, columns in sides.items() if columns}


def _key_columns(parts: Table, stock: Table | None, shared: list[tuple[Column, Column]]) -> dict[Column, Column | None]:
    """Each with its column in the stock file. Either all have one, or none has."""
    keys = {column: _counterpart(column, stock) if stock else None for column in parts.keys if values_of(column)}
    if not parts.wanted.keys:
        for column, other in shared:
            if column not in keys and other not in keys.values() and _sorts_the_stock(column, other):
                keys[column] = other
        # One material needs no key, unless the stock may be of another.
        keys = {column: other for column, other in keys.items() if other or len(set(column.cells(parts.rows))) > 1}
    lacking = [column for column, other in keys.items() if other is None]
    if 0 < len(lacking) < len(keys):
        flags = " ".join(f"--key {column}" for column in keys if column not in lacking)
        raise ValueError(
            f"the stock file has no column like {titles(lacking)}; add it, or give {flags} to let parts that differ "
            "there share a bin"
        )
    return keys


def _counterpart(column: Column, stock: Table) -> Column | None:
    """The column of the same name, or else the one that has most of its values, or else the only other material."""
    filled = [each for each in stock.spare() if values_of(each) and not each.counts_rows()]
    if named := [each for each in stock.named(column.name) if each in filled]:
        return named[0]
    values = values_of(column)
    others = [each for each in filled if not set(column.table.named(each.name)) & set(column.table.keys)]
    best = max(others, key=lambda each: len(values & values_of(each)), default=None)
    if best and 2 * len(values & values_of(best)) >= len(values):
        return best
    materials = [each for each in others if each in stock.keys and values & values_of(each)]
    return materials[0] if len(materials) == 1 else None


def _sorts_the_stock(column: Column, other: Column) -> bool:
    """A column that both files have is a key if the stock file has at least half of its values.

    Both files may call their rows A, B and C. So the labels count only if several parts have the same.
    """
    values = values_of(column)
    is_name = column is column.table.label and (column.role in (Role.TEXT, Role.IDENTIFIER) or not column.name)
    are_distinct = len(values) == sum(map(bool, column.cells(column.table.rows)))
    return 2 * len(values & values_of(other)) >= len(values) and not (is_name and are_distinct)


def _note_key(column: Column, other: Column | None, has_stock: bool) -> None:
    rows = column.table.rows
    if not column.table.wanted.keys:
        source = f", and is cut from the stock that has it in column {other}" if other else ""
        note(f"column {column} was taken as --key: each bin holds one kind of it{source}; --no-key mixes them")
    if has_stock and other is None:
        note(f"the stock file has no column like {column}, so all its stock serves each kind")
    if len(empty := rows[column.sheet.is_empty(column.index)[rows]]):
        note(f"{column.sheet.places(empty)}: an empty cell in column {column} was read as a kind of its own")


def _note_open_stock(columns: list[Column]) -> None:
    """A report may name each material only in its first row."""
    rows = columns[0].table.rows
    if len(empty := rows[np.all([each.sheet.is_empty(each.index)[rows] for each in columns], axis=0)]):
        places = columns[0].sheet.places(empty)
        note(f"{places} of the stock file: stock with an empty cell in column {titles(columns)} serves every part")


def _note_kinds(parts: Table, noted: list[Column]) -> None:
    """A column in any language may be the material, if it sorts the parts into a few kinds or has sections like 2x4."""
    for column in [each for each in parts.spare() if each not in noted and not each.is_dates()]:
        kinds = len(values_of(column))
        repeats = column.role is None and not column.is_numeric() and kinds <= min(_MOST_KINDS, len(parts.rows) - 1)
        if kinds > 1 and (repeats or column.share(SECTION.search) >= 0.5):
            note(f"column {column} was not used, so a bin may mix its {kinds} kinds; --key {column} keeps them apart")


def _note_unused_stock(stock: Table, noted: list[Column | None]) -> None:
    for column in [each for each in stock.spare() if each not in (stock.label, *noted) and not each.counts_rows()]:
        if column.is_numeric() and column.role not in (Role.IDENTIFIER, Role.TEXT):
            note(f"column {column} of the stock file holds numbers, and was not used")
        elif column in stock.keys and len(values_of(column)) > 1:
            note(f"column {column} of the stock file was not used, so any part may be cut from any stock")
