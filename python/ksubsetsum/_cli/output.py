"""Writes results as a table, JSON, CSV or a picture."""

import csv
import dataclasses
import io
import json
import os
import shutil
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

from .._display import as_text, table_text, verdict
from .._result import Result
from .._text import shown
from .._values import Numbers

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_result(result: Result, values: Numbers, args: Namespace) -> None:
    if args.format == "table":
        print(as_text(result, _terminal_width(), whole=True))
    elif args.format == "json":
        print(_as_json(result))
    else:
        _write_csv([_csv_header(result), *_csv_rows(result, values)])
        warnings.warn(verdict(result), stacklevel=1)
    _save_plot(result, args.plot)


def write_solutions(results: list[Result], complete: bool, values: Numbers, args: Namespace) -> None:
    summary = _summary(len(results), complete)
    if args.format == "table":
        for number, result in enumerate(results, 1):
            print(f"Answer {number}\n{table_text(result, _terminal_width(), whole=True)}\n")
        print(summary)
    else:
        warnings.warn(summary, stacklevel=1)
    if args.format == "json":
        print("[" + ",\n".join(map(_as_json, results)) + "]")
    if args.format == "csv" and results:
        rows = [[number, *row] for number, result in enumerate(results, 1) for row in _csv_rows(result, values)]
        _write_csv([["answer", *_csv_header(results[0])], *rows])
    _save_plot(results[0] if results else None, args.plot)


def check_plot_path(path: str) -> None:
    """Before solving, so that a long run is not wasted."""
    from .. import _plot

    formats = _plot.file_formats()
    if os.path.splitext(path)[1][1:].lower() not in formats:
        raise ValueError(f"--plot {path}: the name must end in one of {', '.join(formats)}")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise ValueError(f"--plot {path}: there is no such folder")


def _save_plot(result: Result | None, path: str | None) -> None:
    if path is None:
        return
    if not result:
        warnings.warn(f"there are no groups, so {path} was not written", stacklevel=1)
        return
    from .. import _plot

    _plot.save(result, path)


def _summary(count: int, complete: bool) -> str:
    if complete and count < 2:
        return "Proved: this is the only answer." if count else "Infeasible: proved that there is no answer."
    if complete:
        return f"Proved: these {count} are all the answers."
    if count == 0:
        return "Unknown: stopped before finding an answer; there may be one."
    return f"Stopped after {count} answer{'s' if count > 1 else ''}; there may be more."


def _terminal_width() -> int:
    return shutil.get_terminal_size((100, 24)).columns


def _as_json(result: Result) -> str:
    names = [field.name for field in dataclasses.fields(result) if not field.name.startswith("_")]
    return "{\n" + ",\n".join(f'  "{name}": {_json_value(getattr(result, name))}' for name in names) + "\n}"


def _json_value(value: Any) -> str:
    """The json module cannot write a Decimal digit for digit."""
    if isinstance(value, tuple):
        return f"[{', '.join(map(_json_value, value))}]"
    if type(value) is int or isinstance(value, Decimal):
        return shown(value)
    return json.dumps(float(value) if isinstance(value, Fraction) else value)


def _csv_header(result: Result) -> list[str]:
    marks = [] if result._question.marks is None else [result._question.mark_title()]
    return ["group", *marks, "index", "label", "value"]


def _csv_rows(result: Result, values: Numbers) -> Iterator[list[Any]]:
    """A row for each item, and one for each group that has none."""
    if result.indices is None:
        return
    count = len(result.indices)
    names, marks = result._question.group_names(count), result._question.mark_of_each(count)
    unused = sorted(set(range(len(values.numbers))).difference(*result.indices))
    for group, members in enumerate([*result.indices, unused] if unused else result.indices):
        start = [_inert(names[group]) if group < count else "unused"]
        if marks is not None:
            start.append(shown(marks[group]) if group < count else "")
        for item in members:
            label = "" if values.labels is None else _inert(values.labels[item])
            yield [*start, item, label, shown(values.numbers[item])]
        if not members:
            yield [*start, "", "", ""]


def _inert(label: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the label as a formula."""
    return f"'{label}" if label.startswith(_FORMULA_STARTS) else label


def _write_csv(rows: list[list[Any]]) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    csv.writer(sys.stdout, lineterminator="\n").writerows(rows)
