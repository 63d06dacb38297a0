"""A Reconciliation in words and tables: the totals, then what needs a look, and last what is settled."""

import html
from collections import Counter
from collections.abc import Callable, Sequence

from .._results.match_data import (
    EVIDENCE,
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
_MOST_NAMED = 6  # lines of a rival, on each side


def verdict(result: MatchData) -> str:
    """One line on what was found and whether it is proved."""
    found = f"{result.objective:,} match{'' if result.objective == 1 else 'es'}"
    if result.strategy == EVIDENCE:
        doubtful = sum(match.ambiguous for match in result.matches)
        lines = counted(len(result.unmatched_left) + len(result.unmatched_right), "line")
        settled = result.objective - doubtful
        return f"{found} by evidence: {settled:,} settled and {doubtful:,} to review. {lines} unmatched."
    if result.status is not Status.OPTIMAL:
        return f"Feasible: {found}, not proved the most; there cannot be more than {result.bound:,}."
    return f"Optimal: {found}, proved the most possible." if result else "Optimal: proved that no lines match."


def as_text(result: MatchData, width: int = 100, whole: bool = False) -> str:
    parts = _Report(result, None if whole else _MOST_SHOWN).parts()
    return "\n\n".join(part if isinstance(part, str) else text_table(part, width) for part in parts)


def as_html(result: MatchData) -> str:
    parts = _Report(result, _MOST_SHOWN).parts()
    return "".join(f"<p>{html.escape(part)}</p>" if isinstance(part, str) else html_table(part) for part in parts)


def named_lines(match: Match, name_of: Callable[[int, int], str]) -> list[str]:
    """The first few of each side, and a count of the rest. `name_of` gets a side and a position."""
    names = []
    for side, positions in enumerate((match.left_indices, match.right_indices)):
        names += [name_of(side, position) for position in positions[:_MOST_NAMED]]
        if len(positions) > _MOST_NAMED:
            names.append(counted(len(positions) - _MOST_NAMED, "more line"))
    return names


class _Report:
    def __init__(self, result: MatchData, most: int | None) -> None:
        self._result, self._most, self._explains = result, most, result.strategy == EVIDENCE
        self._sides = range(len(result._sides))
        self._numbers = [side.values.as_list() for side in result._sides]
        self._label_counts = [Counter(map(str, side.values.labels or ())) for side in result._sides]
        self._unmatched = [unmatched_indices(result.matches, side, len(self._numbers[side])) for side in self._sides]
        self._matches: dict[str, list[tuple[str, Match]]] = {SETTLED: [], REVIEW: []}
        for number, match in enumerate(result.matches, result._first_number):
            self._matches[match.status].append((str(number), match))
        has_two_sides, is_dated = len(self._sides) == 2, result._sides[0].dates is not None
        self._line_titles = [*["side"] * has_two_sides, *["date"] * is_dated, "value"]

    def parts(self) -> list[str | list[Row]]:
        """The paragraphs and tables."""
        result = self._result
        parts: list[str | list[Row]] = [verdict(result), self._totals()]
        if stats_of(result._engines)["engines"].get("packing", {}).get("gave_up"):
            parts.insert(1, "Memory ran out, or the proof would branch too deep. More time would not help.")
        if result.notes:
            parts.insert(1, " ".join(result.notes))
        if self._matches[REVIEW]:
            why = "" if self._explains else ", as their lines may also match in another way"
            parts += [f"To review{why}:", self._match_rows(self._matches[REVIEW])]
        if result.discrepancies:
            rows = self._match_rows([("", each) for each in result.discrepancies])
            parts += ["Unmatched, though they share a reference:", rows]
        shown_above = result.matches + result.discrepancies
        others = [unmatched_indices(shown_above, side, len(self._numbers[side])) for side in self._sides]
        if any(others):
            rows = [row for side in self._sides for row in self._line_rows(side, others[side])]
            parts += ["Unmatched:", [Row(self._line_titles, ["line"]), *rows]]
        if self._matches[SETTLED]:
            parts += ["Settled:", self._match_rows(self._matches[SETTLED])]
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

    def _match_rows(self, matches: list[tuple[str, Match]]) -> list[Row]:
        listed = matches[: self._most]
        differs = any(match.difference for _, match in listed)
        header = ["match", *self._line_titles, *["difference"] * differs]
        rows = [Row(header, ["line"])]
        blank = [""] * (len(header) - 1)
        for name, match in listed:
            difference = shown(match.difference)
            for side in self._sides:
                for row in self._line_rows(side, indices_on(match, side)):
                    row.cells.insert(0, name)
                    if differs:
                        row.cells.append(difference)
                    rows.append(row)
                    name = difference = ""
            if self._explains:
                rows.append(Row(["", *blank], [f"({shown(match.reason)})"]))
            if match.rival is not None:
                rows.append(Row(["", *blank], self._rival(match.rival)))
        if more := len(matches) - len(listed):
            rows.append(Row(["...", *blank], [f"{more:,} more match{'' if more == 1 else 'es'}"]))
        return rows

    def _rival(self, rival: Match) -> list[str]:
        starts = [f"{side} " for side in SIDES] if len(self._sides) == 2 else [""]
        names = named_lines(rival, lambda side, position: starts[side] + self._name(side, position))
        names[0] = f"(rival: {names[0]}"
        names[-1] += ")"
        return names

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
