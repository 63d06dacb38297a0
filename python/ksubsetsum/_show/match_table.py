"""A Reconciliation with a row per line: what `to_pandas` and the command line's CSV share."""

from collections.abc import Iterable, Iterator
from itertools import chain, repeat
from typing import Any

from .._results.match_data import EVIDENCE, SIDES, UNMATCHED, Match, MatchData, indices_on, unmatched_indices

_COLUMNS = ("side", "index", "label", "date", "value", "match", "status", "difference")
_EXPLAINING = ("reason", "rival")


def columns(result: MatchData) -> tuple[str, ...]:
    return _COLUMNS + _EXPLAINING if result.strategy == EVIDENCE else _COLUMNS


def rows(result: MatchData) -> Iterator[tuple[Any, ...]]:
    """The lines of each match, left before right, and then the unmatched ones, discrepancies first. None is a gap."""
    sides, width = result._sides, len(columns(result))
    numbers = [side.values.as_list() for side in sides]

    def lines(side: int, positions: Iterable[int], *rest: Any) -> Iterator[tuple[Any, ...]]:
        labels, dates = sides[side].values.labels, sides[side].dates
        for at in positions:
            label, day = None if labels is None else labels[at], None if dates is None else dates.at(at)
            yield (SIDES[side], at, label, day, numbers[side][at], *rest)[:width]

    numbered = enumerate(result.matches, result._first_number)
    for number, match in chain(numbered, zip(repeat(None), result.discrepancies)):
        status, rival = UNMATCHED if number is None else match.status, match.rival and _positions(match.rival)
        for side in range(len(sides)):
            yield from lines(side, indices_on(match, side), number, status, match.difference, match.reason, rival)
    for side in range(len(sides)):
        others = unmatched_indices(result.matches + result.discrepancies, side, len(numbers[side]))
        yield from lines(side, others, None, UNMATCHED, None, None, None)


def _positions(match: Match) -> str:
    """Such as "left 4 + right 2 7"."""
    return " + ".join(
        " ".join([name, *map(str, indices_on(match, side))])
        for side, name in enumerate(SIDES)
        if indices_on(match, side)
    )


def as_frame(result: MatchData) -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_pandas needs pandas: install it") from error

    table = list(rows(result))
    cells: dict[str, Any] = {name: [row[at] for row in table] for at, name in enumerate(columns(result))}
    # Beside a gap, integers would become floats.
    cells["match"] = pandas.Series(cells["match"], dtype="Int64")
    if result._units.kind is int:
        cells["difference"] = pandas.Series(cells["difference"], dtype=object)
    for name in ("label", "value"):
        if len(set(map(type, cells[name]))) > 1:
            cells[name] = pandas.Series(cells[name], dtype=object)
    return pandas.DataFrame(cells)
