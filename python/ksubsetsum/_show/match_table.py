"""A Reconciliation with a row per line: what `to_pandas` and the command line's CSV share."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from .._results.match_data import SIDES, UNMATCHED, MatchData, indices_on, unmatched_indices

COLUMNS = ("side", "index", "label", "date", "value", "match", "status", "difference")

type LineRow = tuple[str, int, Any, date | int | None, Any, int | None, str, Any]


def rows(result: MatchData) -> Iterator[LineRow]:
    """The lines of each match, left before right, and then the unmatched ones. None is an empty cell."""
    sides = result._sides
    numbers = [side.values.as_list() for side in sides]

    def line(side: int, position: int) -> tuple[str, int, Any, date | int | None, Any]:
        labels, dates = sides[side].values.labels, sides[side].dates
        label = None if labels is None else labels[position]
        return SIDES[side], position, label, None if dates is None else dates.at(position), numbers[side][position]

    for number, match in enumerate(result.matches, result._first_number):
        for side in range(len(sides)):
            for position in indices_on(match, side):
                yield *line(side, position), number, match.status, match.difference
    for side in range(len(sides)):
        for position in unmatched_indices(result.matches, side, len(numbers[side])):
            yield *line(side, position), None, UNMATCHED, None


def as_frame(result: MatchData) -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_pandas needs pandas: install it") from error

    table = list(rows(result))
    columns: dict[str, Any] = {name: [row[at] for row in table] for at, name in enumerate(COLUMNS)}
    # Beside a gap, integers would become floats.
    columns["match"] = pandas.Series(columns["match"], dtype="Int64")
    if result._units.kind is int:
        columns["difference"] = pandas.Series(columns["difference"], dtype=object)
    for name in ("label", "value"):
        if len(set(map(type, columns[name]))) > 1:
            columns[name] = pandas.Series(columns[name], dtype=object)
    return pandas.DataFrame(columns)
