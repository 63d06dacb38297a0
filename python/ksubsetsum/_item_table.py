"""A Result with a row per item: what `to_pandas` and the command line's CSV share."""

from decimal import Decimal
from fractions import Fraction
from itertools import chain
from numbers import Real
from typing import Any

import numpy as np

from ._result import UNUSED, Result
from ._values import Numbers


def column_names(result: Result) -> list[str]:
    marks = [] if result._question.marks is None else [result._question.mark_title()]
    return ["group", *marks, "index", "label", "value"]


def unused_indices(result: Result) -> tuple[int, ...]:
    """The position of each entry of `result.unused`."""
    if not result.unused or result.indices is None:
        return ()
    question = result._question
    placed = np.bincount(np.fromiter(chain(*result.indices), np.int64), minlength=len(question.integers))
    left = (1 if question.counts is None else question.counts) - placed
    return tuple(np.repeat(np.arange(len(left)), left).tolist())


def recovered_values(result: Result) -> Numbers | None:
    """The labelled values of a pickle of format 1, which does not say whether its groups hold labels or values.

    They hold values if each entry is a number that rounds to its integer.
    """
    if result.indices is None or result.groups is None or result.unused is None:
        return None
    units = result._question.units
    by_position = dict(
        zip(chain(*result.indices, unused_indices(result)), chain(*result.groups, result.unused), strict=True)
    )
    entries, integers = [by_position[at] for at in range(len(by_position))], result._question.integers.tolist()
    if all(_rounds_to(entry, integer, units.scale) for entry, integer in zip(entries, integers, strict=True)):
        return None
    return Numbers("values", list(map(units.of, integers)), units.kind, entries)


def _rounds_to(entry: object, integer: int, scale: int | Fraction) -> bool:
    try:
        return isinstance(entry, Real | Decimal) and 2 * abs(Fraction(str(entry)) * scale - integer) <= 1
    except ValueError:  # a label such as NaN or True
        return False


def as_frame(result: Result) -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_pandas needs pandas: install it") from error

    if result.indices is None or result.groups is None or result.unused is None:
        return pandas.DataFrame(columns=column_names(result))
    question, count = result._question, len(result.indices)
    members = [*result.indices, unused_indices(result)]
    group_of_row = np.repeat(np.arange(count + 1), list(map(len, members))).tolist()
    positions, entries = list(chain(*members)), list(chain(*result.groups, result.unused))
    per_group: list[list[Any]] = [[*question.group_names(count), UNUSED]]
    if (marks := question.mark_of_each(count)) is not None:
        per_group.append([*marks, None])
    columns: list[Any] = [[each[group] for group in group_of_row] for each in per_group]
    if question.marks is not None and question.marks.kind is int and result.unused:
        columns[1] = pandas.Series(columns[1], dtype=object)  # Beside a gap, integers would become floats.
    if question.values is None:
        columns += [positions, [None] * len(entries), entries]
    else:
        numbers = question.values.as_list()
        columns += [positions, entries, [numbers[position] for position in positions]]
    return pandas.DataFrame(dict(zip(column_names(result), columns, strict=True)))
