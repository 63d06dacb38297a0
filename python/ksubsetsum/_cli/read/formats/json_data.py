"""JSON: a list of numbers, names to numbers, records, or columns."""

import json
import re
from typing import Any

from ..columns.header import key_of
from ..sheet import Sheet, check_rows, note, trimmed
from ..storage import Typed
from ..words import CURRENCY, MEASURES, is_role_word, role_of, spaced


class NotJson(ValueError):
    """So the text may be in another format."""


class _Pairs(list[tuple[str, Any]]):
    """An object that keeps repeated names."""


def read(text: str, column: str | None, rules: list[str]) -> Sheet:
    """`column` and `rules` are names that the user gave. Only the fields of the latter may hold lists."""
    nested = text.count("[") + text.count("{")
    check_rows(text.count(",") + 1 if nested <= 2 else nested - 2)
    data, names = _parsed(text), None
    while isinstance(data, _Pairs) and not _has_columns(data, column) and (inner := _wrapped(data)) is not None:
        data = inner
    if not isinstance(data, _Pairs):
        header, table = _entries(data)
    elif _is_split(fields := dict(data)):
        table, names = _entries(fields["data"])[1], fields.get("index")
        header = list(map(_cell, fields.get("columns") or [fields.get("name") or "value"]))
    elif data and all(type(entry) is list for _, entry in data):
        header, table = _by_column(data)
    elif _has_columns(data, column):
        columns = [dict(cells) for _, cells in data]
        names = list(dict.fromkeys(name for cells in columns for name in cells))
        header, table = [name for name, _ in data], [[cells.get(name) for cells in columns] for name in names]
    else:
        (header, table), names = _entries([entry for _, entry in data]), [name for name, _ in data]
    has_names = names is not None and (len(header) == 1 or not all(_cell(name).isdecimal() for name in names))
    if names is not None:
        header = ["name" if has_names and "name" not in header else "index", *header]
        table = [[name, *cells] for name, cells in zip(names, table, strict=True)]
    check_rows(len(table))
    for at in [at for at, name in enumerate(header) if key_of(name) in map(key_of, rules)]:
        for cells in [each for each in table if at < len(each) and type(each[at]) is list]:
            cells[at] = json.dumps(list(map(_cell, cells[at])), ensure_ascii=False)
    rows = [(number, [_cell(entry) for entry in cells]) for number, cells in enumerate(table, 1)]
    if blank := next((number for number, cells in rows if not any(cells)), None):
        raise ValueError(f"entry {blank} is empty")
    return Sheet.of_rows(rows, delimiter=",", header=header, row_word="entry", names_first=has_names)


def _is_split(fields: dict[str, Any]) -> bool:
    """As pandas writes a DataFrame or a Series with orient="split"."""
    kinds, rows = {name: type(field) is list for name, field in fields.items() if name != "index"}, fields.get("data")
    if kinds not in ({"columns": True, "data": True}, {"name": False, "data": True}) or not isinstance(rows, list):
        return False
    return type(index := fields.get("index", rows)) is list and len(index) == len(rows)


def _has_columns(data: _Pairs, column: str | None) -> bool:
    """Of {"amount": {"0": 5}}, as opposed to {"0": {"amount": 5}}. A column has one type, and a name."""
    top = data[:100] if all(isinstance(cells, _Pairs) for _, cells in data) else []
    found = [(outer, inner, type(cell)) for outer, cells in top for inner, cell in cells[:100] if isinstance(cell, str)]

    def evidence(axis: int) -> tuple[int, ...]:
        names = {str(each[axis]) for each in found}
        has_one_type = len({(each[axis], each[2]) for each in found}) == len(names)
        is_asked = column is not None and key_of(column) in map(key_of, names)
        has_words = not all(name[:1].isdecimal() for name in names)
        return has_one_type, is_asked, has_words, any(map(is_role_word, names)), -len(names)

    return evidence(0) > evidence(1)


def _parsed(text: str) -> Any:
    """One value, or as in JSON Lines a record on each line."""
    decoder = json.JSONDecoder(parse_float=Typed, parse_int=Typed, parse_constant=str, object_pairs_hook=_Pairs)
    try:
        lines = text.strip().split("\n") if re.match(r"\s*\{.*\}\s*\n\s*\{", text) else None
        return decoder.decode(text if lines is None else "[" + ",\n".join(filter(str.strip, lines)) + "]")
    except json.JSONDecodeError as error:
        raise NotJson(f"line {error.lineno}, column {error.colno} is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise NotJson("the JSON is nested too deeply") from None


def _wrapped(data: _Pairs) -> list[Any] | None:
    """The content of a wrapper such as {"values": [...]}, which may have other fields beside one list of records."""
    if len(data) == 1:
        return data[0][1] if isinstance(data[0][1], list) and not data[0][0].isdecimal() else None
    lists = [(name, entry) for name, entry in data if type(entry) is list]
    if len(lists) != 1 or not lists[0][1] or not isinstance(lists[0][1][0], _Pairs):
        return None
    note(f"only the records in {lists[0][0]!r} were read")
    # In {"currency": "EUR", "lines": [...]}, each line has that currency.
    stated = [(f"{name} of all", each) for name, each in _with_nested_fields(data) if CURRENCY.search(spaced(name))]
    return [_Pairs(each + stated[:1]) if isinstance(each, _Pairs) else each for each in lists[0][1]]


def _with_nested_fields(record: _Pairs) -> _Pairs:
    """{"call": {"duration": 1}} gains the field call.duration."""
    nested = [(f"{name}.{key}", value) for name, entry in record if isinstance(entry, _Pairs) for key, value in entry]
    return _Pairs(
        record + [each for each in nested if role_of(each[0]) in MEASURES or CURRENCY.search(spaced(each[0]))]
    )


def _entries(entries: list[Any]) -> tuple[list[str], list[list[Any]]]:
    if entries and all(isinstance(entry, _Pairs) for entry in entries):
        if not any(role_of(name) in MEASURES and not isinstance(value, list) for name, value in entries[0]):
            entries = list(map(_with_nested_fields, entries))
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
    if type(entry) is Typed or entry is None:
        return entry or ""
    if isinstance(entry, list):
        return "{...}" if isinstance(entry, _Pairs) else "[...]"
    return trimmed(entry.replace("\0", " ")) if isinstance(entry, str) else json.dumps(entry)
