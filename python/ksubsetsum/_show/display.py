"""A Result in words and as a table, for a terminal or a notebook."""

import html
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import groupby, islice
from typing import Any

from .._numbers.measure import Measure
from .._results.question import UNUSED, Question
from .._results.result_data import ResultData, Status, unused_indices
from .cut_list import CutList
from .layout import Row, html_table, text_table
from .reasons import reason
from .text import counted, shown

_MOST_SHOWN = 20  # groups, and items of a group, unless the whole table is asked for
_MOST_CUT_LINES = 30  # likewise for a packing

_QUANTITIES = {
    "min_max": "largest sum",
    "max_min": "smallest sum",
    "min_difference": "difference",
    "min_ratio": "ratio",
    "max_total": "total",
    "min_distance": "total distance",
}
_PACKINGS = {"bins": "{bins}", "capacity": "total capacity {cost} in {bins}", "cost": "cost {cost} for {bins}"}
_NO_ANSWER = {
    Status.INFEASIBLE: "proved that there is no answer",
    Status.PROBABLY_INFEASIBLE: "no answer was found; the chance of having missed one is at most delta",
    Status.UNKNOWN: "stopped before finding an answer; there may be one",
}


def verdict(result: ResultData) -> str:
    """One line on what was found and whether it is proved."""
    return _verdict_line(result.status, _finding(result))


def as_text(result: ResultData, width: int = 100, whole: bool = False) -> str:
    if not result:
        return "\n".join(without_answer(result.status, result._question))
    parts = [part if isinstance(part, str) else text_table(part, width) for part in _parts(result, whole)]
    return "\n\n".join(parts)


def table_text(result: ResultData, width: int, whole: bool) -> str:
    return text_table(_rows(result, None if whole else _MOST_SHOWN), width)


def as_html(result: ResultData) -> str:
    parts = _parts(result, False) if result else [" ".join(without_answer(result.status, result._question))]
    return "".join(f"<p>{html.escape(part)}</p>" if isinstance(part, str) else html_table(part) for part in parts)


def item_names(result: ResultData) -> Callable[[int, Any], str]:
    """Names an entry of a group, given its position. Items with like labels also say where they are."""
    values = result._question.values
    if values is None or values.labels is None:
        return lambda _, entry: shown(entry)
    times = Counter(map(str, values.labels))
    return lambda position, label: (
        shown(label) if times[str(label)] == 1 else f"{shown(label)} ({values.place(position)})"
    )


def without_answer(status: Status, question: Question) -> list[str]:
    """The verdict, and the reason for it where one is plain."""
    line = _verdict_line(status, _NO_ANSWER[status])
    plain = None if status is Status.UNKNOWN else reason(question)
    return [line] if plain is None else [line, plain]


def _parts(result: ResultData, whole: bool) -> list[str | list[Row]]:
    """The paragraphs and tables of a result that has an answer."""
    if result.patterns is None:
        return [verdict(result), _rows(result, None if whole else _MOST_SHOWN)]
    cuts = CutList(result, None if whole else _MOST_CUT_LINES)
    tables = [rows for rows in (cuts.pattern_rows(), cuts.kind_rows()) if len(rows) > 1]
    return [verdict(result), *tables, cuts.totals()]


def _verdict_line(status: Status, finding: str) -> str:
    return f"{status.replace('_', ' ').capitalize()}: {finding}."


def _finding(result: ResultData) -> str:
    if result.sums is None:
        return _NO_ANSWER[result.status]
    objective, bins = result._question.objective, result._question.bins
    if objective == "none":
        return "every target is matched"
    if objective == "equal_sums":
        return f"both groups sum to {shown(result.sums[0])}"
    if objective == "most_groups":
        reached = f"{result.objective} of {len(result.sums)} targets matched"
    elif objective == "fewest_items":
        reached = f"every target is matched, with {counted(result.objective, 'item')} in all"
    elif bins is not None:
        reached = _PACKINGS[bins.measure].format(bins=counted(len(result.sums), "bin"), cost=shown(result.objective))
    else:
        reached = f"{_quantity(result._question)} {_score(result.objective, result._question)}"
    if result.status is Status.OPTIMAL:
        return f"{reached}, proved best"
    if result.status is Status.PROBABLY_OPTIMAL:
        return f"{reached}; the chance of a better answer is at most delta"
    counts_bins = bins is not None and bins.measure == "bins"
    bound = (
        counted(result.bound, "bin")
        if counts_bins and result.bound is not None
        else _score(result.bound, result._question)
    )
    limit = "" if result.bound is None else f"; nothing beats {bound}"
    return f"{reached}, not proved best{limit}"


def _quantity(question: Question) -> str:
    quantity, measure = _QUANTITIES[question.objective], question.measure
    if measure is None or measure.targets is not None:
        return quantity
    height = _height_title(measure)
    return quantity.replace("sum", height) if "sum" in quantity else f"{quantity} in {height}"


def _height_title(measure: Measure) -> str:
    return ("sum" if measure.loads is None else "total") + ("" if measure.shares is None else " per share")


def _score(value: Any, question: Question) -> str:
    has_shares = question.measure is not None and question.measure.shares is not None
    if (has_shares or question.objective == "min_ratio") and isinstance(value, Fraction) and value.denominator > 1:
        return f"{value} ({float(value):.6g})"
    return shown(value)


def measured_cells(question: Question, group: int, members: Sequence[int]) -> tuple[dict[str, Any], dict[str, Any]]:
    """A group's cells before its sum and after it, by the titles of their columns, where the call has a measure."""
    if (measure := question.measure) is None:
        return {}, {}
    amount = int(question.integers[list(members)].sum()) * measure.scale
    if measure.targets is not None:
        off_by = amount - measure.targets[group]
        return {}, {"off by": "+" * (off_by > 0) + shown(measure.units.of(off_by))}
    before: dict[str, Any] = {}
    if measure.shares is not None:
        before["share"] = _decimal(measure.shares[group] * measure.share_unit)
    if measure.loads is not None:
        before["load"] = measure.units.of(measure.loads[group])
        amount += measure.loads[group]
    height = measure.of((amount, 1 if measure.shares is None else measure.shares[group]))
    return before, {_height_title(measure): height if measure.shares is None else _decimal(height)}


def _decimal(number: int | Fraction) -> str:
    """With enough digits to tell close heights apart."""
    return str(number) if number.denominator == 1 else f"{float(number):.{max(len(str(int(number))) + 2, 6)}g}"


def _rows(result: ResultData, most: int | None) -> list[Row]:
    """The header, the groups and the leftovers."""
    assert result.indices is not None
    assert result.groups is not None
    assert result.sums is not None
    question, count = result._question, len(result.groups)
    names, marks, missed = question.group_names(count), question.mark_of_each(count), set(result.missed)

    titles = measured_cells(question, 0, ())
    blanks = ([""] * len(titles[0]), [""] * len(titles[1]))

    def row(
        name: str, mark: Any, total: Any, size: Any, items: list[str], measured: Sequence[Iterable[Any]] = blanks
    ) -> Row:
        cells = (name, *[mark] * (marks is not None), *measured[0], total, *measured[1], size)
        return Row([shown(cell) for cell in cells], items)

    name_of = item_names(result)
    rows = [row("group", question.mark_title(), "sum", "size", ["items"], titles)]
    for group, members in enumerate(result.groups[:most]):
        mark = "" if marks is None else marks[group]
        if group in missed:
            rows.append(row(names[group], mark, "", "", ["(not matched)"]))
        else:
            items = _listed(result.indices[group], members, name_of, most)
            measured = [cells.values() for cells in measured_cells(question, group, result.indices[group])]
            rows.append(row(names[group], mark, result.sums[group], len(members), items, measured))
    if most is not None and count > most:
        rows.append(row("...", "", "", "", [f"{count - most:,} more groups"]))
    if result.unused:
        unused = unused_indices(result)
        left = question.units.of(int(question.integers[list(unused)].sum()))
        rows.append(row(UNUSED, "", left, len(unused), _listed(unused, result.unused, name_of, most)))
    return rows


def _listed(
    positions: Sequence[int], entries: Sequence[Any], name_of: Callable[[int, Any], str], most: int | None
) -> list[str]:
    """The copies of one value are listed once, with their number."""
    listed, done = [], 0
    for position, run in islice(groupby(positions), most):
        name, copies = name_of(position, entries[done]), len(list(run))
        listed.append(name if copies == 1 else f"{copies} x {name}")
        done += copies
    return listed if done == len(entries) else [*listed, f"... {len(entries) - done:,} more"]
