"""A Reconciliation in words and tables: the totals, then what needs a look, and last what is settled."""

import html
from collections import Counter
from collections.abc import Sequence

from .._results.match_data import (
    REVIEW,
    SETTLED,
    SIDES,
    UNMATCHED,
    Match,
    MatchData,
    indices_on,
    unmatched_indices,
)
from .._results.result_data import Status
from .._results.stats import stats_of
from .layout import Row, html_table, text_table
from .text import counted, shown

_MOST_SHOWN = 20  # matches of each kind, and lines of one side, unless the whole is asked for


def verdict(result: MatchData) -> str:
    """One line on what was found and whether it is proved."""
    found = f"{result.objective:,} match{'' if result.objective == 1 else 'es'}"
    if result.status is not Status.OPTIMAL:
        return f"Feasible: {found}, not proved the most; there cannot be more than {result.bound:,}."
    return f"Optimal: {found}, proved the most possible." if result else "Optimal: proved that no lines match."


def as_text(result: MatchData, width: int = 100, whole: bool = False) -> str:
    parts = _Report(result, None if whole else _MOST_SHOWN).parts()
    return "\n\n".join(part if isinstance(part, str) else text_table(part, width) for part in parts)


def as_html(result: MatchData) -> str:
    parts = _Report(result, _MOST_SHOWN).parts()
    return "".join(f"<p>{html.escape(part)}</p>" if isinstance(part, str) else html_table(part) for part in parts)


class _Report:
    def __init__(self, result: MatchData, most: int | None) -> None:
        self._result, self._most = result, most
        self._sides = range(len(result._sides))
        self._numbers = [side.values.as_list() for side in result._sides]
        self._label_counts = [Counter(map(str, side.values.labels or ())) for side in result._sides]
        self._unmatched = [unmatched_indices(result.matches, side, len(self._numbers[side])) for side in self._sides]
        self._matches: dict[str, list[tuple[int, Match]]] = {SETTLED: [], REVIEW: []}
        for number, match in enumerate(result.matches, result._first_number):
            self._matches[match.status].append((number, match))
        has_two_sides, is_dated = len(self._sides) == 2, result._sides[0].dates is not None
        self._line_titles = [*["side"] * has_two_sides, *["date"] * is_dated, "value"]

    def parts(self) -> list[str | list[Row]]:
        """The paragraphs and tables."""
        parts: list[str | list[Row]] = [verdict(self._result), self._totals()]
        if stats_of(self._result._engines)["engines"].get("packing", {}).get("gave_up"):
            parts.insert(1, "Memory ran out, or the proof would branch too deep. More time would not help.")
        if self._matches[REVIEW]:
            parts += ["To review, as their lines may also match in another way:", self._match_rows(REVIEW)]
        if any(self._unmatched):
            rows = [row for side in self._sides for row in self._line_rows(side, self._unmatched[side])]
            parts += ["Unmatched:", [Row(self._line_titles, ["line"]), *rows]]
        if self._matches[SETTLED]:
            parts += ["Settled:", self._match_rows(SETTLED)]
        return parts

    def _totals(self) -> list[Row]:
        prefixes = [f"{side} " for side in SIDES] if len(self._sides) == 2 else [""]
        rows = [Row(["status", "matches", *(prefix + what for prefix in prefixes for what in ("lines", "total"))], [])]
        for status, matches in self._matches.items():
            lines = [[at for _, match in matches for at in indices_on(match, side)] for side in self._sides]
            rows.append(Row([status, f"{len(matches):,}", *self._counts_and_sums(lines)], []))
        return [*rows, Row([UNMATCHED, "", *self._counts_and_sums(self._unmatched)], [])]

    def _counts_and_sums(self, lines: list[list[int]]) -> list[str]:
        cells = []
        for side, positions in zip(self._result._sides, lines, strict=True):
            cells += [f"{len(positions):,}", shown(self._result._units.of(int(side.integers[positions].sum())))]
        return cells

    def _match_rows(self, status: str) -> list[Row]:
        matches = self._matches[status]
        listed = matches[: self._most]
        differs = any(match.difference for _, match in listed)
        header = ["match", *self._line_titles, *["difference"] * differs]
        rows = [Row(header, ["line"])]
        for number, match in listed:
            name, difference = str(number), shown(match.difference)
            for side in self._sides:
                for row in self._line_rows(side, indices_on(match, side)):
                    row.cells.insert(0, name)
                    if differs:
                        row.cells.append(difference)
                    rows.append(row)
                    name = difference = ""
        if more := len(matches) - len(listed):
            rows.append(Row(["...", *[""] * (len(header) - 1)], [f"{more:,} more match{'' if more == 1 else 'es'}"]))
        return rows

    def _line_rows(self, side: int, positions: Sequence[int]) -> list[Row]:
        dates, start = self._result._sides[side].dates, [SIDES[side]] * (len(self._sides) == 2)
        rows = []
        for position in positions[: self._most]:
            day = [] if dates is None else [str(dates.at(position))]
            rows.append(Row([*start, *day, shown(self._numbers[side][position])], [self._name(side, position)]))
        if more := len(positions) - len(rows):
            rows.append(Row([*start, *[""] * (dates is not None), "..."], [counted(more, "more line")]))
        return rows

    def _name(self, side: int, position: int) -> str:
        """Its label, and its place unless the label tells it from all others."""
        values = self._result._sides[side].values
        label = "" if values.labels is None else str(values.labels[position])
        if not label:
            return values.place(position)
        return shown(label) if self._label_counts[side][label] == 1 else f"{shown(label)} ({values.place(position)})"
