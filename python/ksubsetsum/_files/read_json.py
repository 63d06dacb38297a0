"""JSON: a list of numbers, names to numbers, or records."""

import json
from typing import Any

from .cells import Typed
from .sheet import Sheet, too_many_rows, trimmed


class _Pairs(list[tuple[str, Any]]):
    """An object that keeps repeated names."""


def read(text: str, most: int) -> Sheet:
    nested = text.count("[") + text.count("{")
    if (text.count(",") + 1 if nested <= 2 else nested - 2) > most:
        raise too_many_rows(most)
    try:
        data = json.loads(text, parse_float=Typed, parse_int=Typed, parse_constant=str, object_pairs_hook=_Pairs)
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}, column {error.colno} is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise ValueError("the JSON is nested too deeply") from None
    while isinstance(data, _Pairs) and len(data) == 1 and isinstance(data[0][1], list):
        data = data[0][1]  # a wrapper, such as {"values": [...]}
    if not isinstance(data, _Pairs):
        header, table = _entries(data)
    elif data and all(type(entry) is list for _, entry in data):
        header, table = _by_column(data)
    else:
        header, table = _entries([entry for _, entry in data])
        header, table = ["name", *header], [[name, *cells] for (name, _), cells in zip(data, table, strict=True)]
        return _sheet(header, table, names_first=True)
    return _sheet(header, table)


def _sheet(header: list[str], table: list[list[Any]], names_first: bool = False) -> Sheet:
    rows = [(number, [_cell(entry) for entry in cells]) for number, cells in enumerate(table, 1)]
    if blank := next((number for number, cells in rows if not any(cells)), None):
        raise ValueError(f"entry {blank} is empty")
    return Sheet.of_rows(rows, delimiter=",", header=header, row_word="entry", names_first=names_first)


def _entries(entries: list[Any]) -> tuple[list[str], list[list[Any]]]:
    if entries and all(isinstance(entry, _Pairs) for entry in entries):
        records = [{trimmed(name).casefold(): value for name, value in entry} for entry in entries]
        for number, (record, entry) in enumerate(zip(records, entries, strict=True), 1):
            if len(record) < len(entry):
                raise ValueError(f"entry {number} has a field twice")
        header = list(dict.fromkeys(name for record in records for name in record))
        return header, [[record.get(name, "") for name in header] for record in records]
    if entries and all(type(entry) is list for entry in entries):
        return [""] * max(map(len, entries)), entries
    return ["value"], [[entry] for entry in entries]


def _by_column(columns: _Pairs) -> tuple[list[str], list[list[Any]]]:
    if len({len(entries) for _, entries in columns}) > 1:
        raise ValueError(f"the lists {', '.join(repr(name) for name, _ in columns[:10])} differ in length")
    return [name for name, _ in columns], [list(row) for row in zip(*(each for _, each in columns), strict=True)]


def _cell(entry: Any) -> str:
    if type(entry) is Typed:
        return entry
    if entry is None:
        return ""
    if isinstance(entry, list):
        return "{...}" if isinstance(entry, _Pairs) else "[...]"
    return trimmed(entry.replace("\0", " ")) if isinstance(entry, str) else json.dumps(entry)
