"""A Result in words and as a table, for a terminal or a notebook."""

import html
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from ._result import Result, Status

_MOST_SHOWN = 20  # groups, and items of a group, unless the whole table is asked for
_NARROWEST_ITEMS = 30

_QUANTITIES = {
    "min_max": "largest sum",
    "max_min": "smallest sum",
    "min_difference": "difference",
    "min_ratio": "ratio",
    "max_total": "total",
}
_NO_ANSWER = {
    Status.INFEASIBLE: "proved that there is no answer",
    Status.PROBABLY_INFEASIBLE: "no answer was found; the chance of having missed one is at most delta",
    Status.UNKNOWN: "stopped before finding an answer; there may be one",
}


class _Row(NamedTuple):
    cells: list[str]
    items: list[str]


def verdict(result: Result) -> str:
    """One line on what was found and whether it is proved."""
    return f"{result.status.replace('_', ' ').capitalize()}: {_finding(result)}."


def as_text(result: Result, width: int = 100, whole: bool = False) -> str:
    return f"{verdict(result)}\n\n{table_text(result, width, whole)}" if result else verdict(result)


def table_text(result: Result, width: int, whole: bool) -> str:
    rows = _rows(result, None if whole else _MOST_SHOWN)
    widths = [max(map(_width_of, column)) for column in zip(*(row.cells for row in rows), strict=True)]
    indent = sum(widths) + 2 * len(widths)
    lines = []
    for cells, items in rows:
        gaps = [" " * (most - _width_of(cell)) for cell, most in zip(cells, widths, strict=True)]
        aligned = [cells[0] + gaps[0], *(gap + cell for cell, gap in zip(cells[1:], gaps[1:], strict=True))]
        first, *rest = _wrapped(items, max(width - indent, _NARROWEST_ITEMS))
        lines += ["  ".join([*aligned, first]).rstrip(), *(" " * indent + line for line in rest)]
    return "\n".join(lines)


def as_html(result: Result) -> str:
    heading = f"<p>{html.escape(verdict(result))}</p>"
    if not result:
        return heading
    lines: list[str] = []
    for cells, items in _rows(result, _MOST_SHOWN):
        tag = "td" if lines else "th"
        numbers = "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells)
        lines.append(f'<tr>{numbers}<{tag} style="text-align: left">{html.escape(", ".join(items))}</{tag}></tr>')
    # The classes keep notebooks from typesetting the text between two dollar signs.
    return f'{heading}<table class="tex2jax_ignore mathjax_ignore">{"".join(lines)}</table>'


def shown(value: Any) -> str:
    """A number or a label on one line, with nothing in it that a terminal would act on."""
    text = format(value, "f") if isinstance(value, Decimal) else str(value)
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else " " if each.isspace() else ascii(each)[1:-1] for each in text)


def _finding(result: Result) -> str:
    if result.sums is None:
        return _NO_ANSWER[result.status]
    objective = result._question.objective
    if objective == "none":
        return "every target is matched"
    if objective == "equal_sums":
        return f"both groups sum to {shown(result.sums[0])}"
    if objective == "most_groups":
        reached = f"{result.objective} of {len(result.sums)} targets matched"
    else:
        reached = f"{_QUANTITIES[objective]} {_score(result.objective, objective)}"
    if result.status is Status.OPTIMAL:
        return f"{reached}, proved best"
    if result.status is Status.PROBABLY_OPTIMAL:
        return f"{reached}; the chance of a better answer is at most delta"
    limit = "" if result.bound is None else f"; nothing beats {_score(result.bound, objective)}"
    return f"{reached}, not proved best{limit}"


def _score(value: Any, objective: str) -> str:
    if objective == "min_ratio" and isinstance(value, Fraction) and value.denominator > 1:
        return f"{value} ({float(value):.6g})"
    return shown(value)


def _rows(result: Result, most: int | None) -> list[_Row]:
    """The header, the groups and the leftovers."""
    assert result.groups is not None
    assert result.sums is not None
    question, count = result._question, len(result.groups)
    names, marks, missed = question.group_names(count), question.mark_of_each(count), set(result.missed)

    def row(name: str, mark: Any, total: Any, size: Any, items: list[str]) -> _Row:
        cells = (name, total, size) if marks is None else (name, mark, total, size)
        return _Row([shown(cell) for cell in cells], items)

    rows = [row("group", question.mark_title(), "sum", "size", ["items"])]
    for group, members in enumerate(result.groups[:most]):
        mark = "" if marks is None else marks[group]
        if group in missed:
            rows.append(row(names[group], mark, "", "", ["(not matched)"]))
        else:
            rows.append(row(names[group], mark, result.sums[group], len(members), _listed(members, most)))
    if most is not None and count > most:
        rows.append(row("...", "", "", "", [f"{count - most:,} more groups"]))
    if result.unused:
        assert result.indices is not None
        placed = sum(int(question.integers[list(members)].sum()) for members in result.indices)
        left = question.units.of(int(question.integers.sum()) - placed)
        rows.append(row("unused", "", left, len(result.unused), _listed(result.unused, most)))
    return rows


def _listed(items: Sequence[Any], most: int | None) -> list[str]:
    listed = [shown(item) for item in items[:most]]
    return listed if len(listed) == len(items) else [*listed, f"... {len(items) - len(listed):,} more"]


def _wrapped(items: list[str], width: int) -> list[str]:
    """Lines break between items, never inside one."""
    lines, used = items[:1] or [""], _width_of(items[0]) if items else 0
    for item in items[1:]:
        used += 2 + _width_of(item)
        if used < width:
            lines[-1] += f", {item}"
        else:
            lines[-1] += ","
            lines.append(item)
            used = _width_of(item)
    return lines


def _width_of(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(each) else 1 + (unicodedata.east_asian_width(each) in "WF") for each in text)
