"""The workbook of `reconcile`: totals that tie out, and each line with what has become of it."""

from argparse import Namespace
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ..._results.match_data import REVIEW, SETTLED, SIDES, Match, unmatched_indices
from ..._results.reconciliation import Reconciliation
from ..._show import match_display
from ..._show.text import shown
from ..messages import Messages
from ..read.items import Items
from ..read.source import name_of
from . import cells, decisions, identity, parameters
from .decisions import ACCEPT, REJECT
from .identity import Positions, positions_of
from .writing import Field, Page, fields_of

_HOW_TO = (
    "Under 'decision', pick accept or reject on any row of a match, or give lines one name, such as m1, to match them.",
    "Then save, and run the same command with --decisions and the name of this file.",
)


class _Entry(NamedTuple):
    """Lines that are shown together."""

    lines: Positions
    name: int | str | None = None  # None for lines that have nothing to do with each other
    reason: str | None = None
    rival: Match | None = None
    decision: str | None = None


def save(
    result: Reconciliation, found: list[Items], options: dict[str, Any], args: Namespace, messages: Messages
) -> None:
    """`options` are the keywords of the call, with any decisions."""
    accepted, book = set(options.get(ACCEPT, ())), _Book(result, found)
    made: dict[str, list[_Entry]] = {SETTLED: [], REVIEW: []}
    for number, match in enumerate(result.matches, result._first_number):
        lines = positions_of(match)
        made[match.status].append(
            _Entry(lines, number, match.reason, match.rival, ACCEPT if lines in accepted else None)
        )
    apart = [
        _Entry(positions_of(each), f"D{number}", each.reason) for number, each in enumerate(result.discrepancies, 1)
    ]
    counts = [*(len(side.table.rows) for side in found), 0]
    left, right = (unmatched_indices(result.matches + result.discrepancies, side, counts[side]) for side in (0, 1))
    still_open = [*apart, _Entry((tuple(left), tuple(right)))]
    rejected = [_Entry(lines, f"R{number}", decision=REJECT) for number, lines in enumerate(options.get(REJECT, ()), 1)]
    parts = dict(zip(decisions.TITLES, (made[SETTLED], made[REVIEW], still_open, rejected), strict=True))
    pages = [book.page(title, entries) for title, entries in parts.items() if entries or entries is not rejected]
    own = [("strategy", result.strategy), *(row for side in found for row in identity.balance_rows(side))]
    own += [("note", each) for each in result.notes]
    parameters.save([book.summary(made | {"open": still_open}, apart), *pages], own, args, messages)


class _Book:
    def __init__(self, result: Reconciliation, found: list[Items]) -> None:
        self._result, self._found, self._sides = result, found, range(len(found))
        self._integers = [side.integers.tolist() for side in result._sides]
        self._amounts = [list(map(result._units.of, each)) for each in self._integers]
        self._rows = [side.table.sheet.numbers[side.table.rows].tolist() for side in found]
        self._own = [
            {title: cells.own_values(column) for title, column in identity.titled_columns(side).items()}
            for side in found
        ]

    def summary(self, parts: dict[str, list[_Entry]], apart: list[_Entry]) -> Page:
        every = [entry for entries in parts.values() for entry in entries]
        rows = [self._totals(name, entries) for name, entries in (parts | {"total": every}).items()]
        rows[2][1] = None
        rows[3][1] = len(self._result.matches)
        rows += self._tied_out(rows[3])
        if apart:
            rows.append(self._totals("discrepancies, among the open", apart))
        titles = [
            "status",
            "matches",
            *(f"{SIDES[side]} {what}" for side in self._sides for what in ("lines", "total")),
        ]
        above = ["Reconciliation", match_display.verdict(self._result)]
        for name, found in zip(SIDES, self._found, strict=False):
            reversal = ". Its signs are reversed, except in its own columns and where it says 'read from the file'."
            above.append(f"{name.capitalize()}: {name_of(found.path)}{reversal * found.is_reversed}")
        return Page("Summary", fields_of([*titles, "difference"], rows), [*above, *_HOW_TO])

    def _tied_out(self, total: list[Any]) -> list[list[Any]]:
        """The rows that lead from the files to the row `total`."""
        read: list[Any] = []
        signed: list[Any] = []
        rest: list[Any] = []
        for side, found in enumerate(self._found):
            count, exact = len(found.table.rows), cells.exact_sum(found.numbers.as_list())
            kind = float if found.numbers.kind is float else Fraction
            read += [count, kind(-exact if found.is_reversed else exact)]
            signed += [count, kind(exact)]
            listed = Fraction(sum(self._integers[side])) / self._result._units.scale
            rest += [count - total[2 + 2 * side], kind(exact - listed)]
        rows = {"read from the file": read}
        if any(found.is_reversed for found in self._found):
            rows["with the right side reversed"] = signed
        rows["left over by rounding" if any(rest[1::2]) else "left over"] = rest
        return [[name, None, *figures, None] for name, figures in rows.items()]

    def _totals(self, name: str, entries: list[_Entry]) -> list[Any]:
        left, right = (tuple(at for entry in entries for at in entry.lines[side]) for side in (0, 1))
        row: list[Any] = [name, len(entries)]
        for positions, integers in zip((left, right), self._integers, strict=False):
            row += [len(positions), self._result._units.of(sum(map(integers.__getitem__, positions)))]
        return [*row, self._difference((left, right))]

    def _difference(self, lines: Positions) -> Any:
        sums = [sum(map(integers.__getitem__, each)) for each, integers in zip(lines, self._integers, strict=False)]
        return self._result._units.of(sums[0] - sum(sums[1:]))

    def page(self, title: str, entries: list[_Entry]) -> Page:
        """What is said of an entry only once is in its first row, so that it adds up, and one cell undoes it."""
        lines = [(side, at) for entry in entries for side in self._sides for at in entry.lines[side]]
        sizes = [sum(map(len, entry.lines)) for entry in entries]

        def on_each(values: Sequence[Any]) -> list[Any]:
            return [value for value, size in zip(values, sizes, strict=True) for _ in range(size)]

        def on_first(values: Sequence[Any]) -> list[Any]:
            return [None if row else value for value, size in zip(values, sizes, strict=True) for row in range(size)]

        def of_lines(columns: Sequence[Sequence[Any] | None]) -> list[Any]:
            return [None if (column := columns[side]) is None else column[at] for side, at in lines]

        fields = [
            Field(decisions.DECISION, on_first([each.decision for each in entries]), (ACCEPT, REJECT)),
            Field(decisions.MATCH, on_each([each.name for each in entries]), parts_rows=True),
            Field(
                decisions.SIZE,
                on_each([each.name and n for each, n in zip(entries, sizes, strict=True)]),
                is_hidden=True,
            ),
            Field(decisions.POSITION, [at for _, at in lines], is_hidden=True),
            Field(decisions.SIDE, [SIDES[side] for side, _ in lines]),
            Field("row", of_lines(self._rows)),
        ]
        optional = [
            Field("date", of_lines([side.dates for side in self._found])),
            Field("label", of_lines([side.numbers.labels for side in self._found])),
            Field("amount", of_lines(self._amounts)),
            Field("difference", on_first([each.name and self._difference(each.lines) for each in entries])),
            Field("reason", on_each([each.reason for each in entries])),
            Field("rival", on_first([each.rival and self._named(each.rival) for each in entries])),
        ]
        fields += [field for field in optional if any(value is not None for value in field.values)]
        for side, own in enumerate(self._own):
            fields += [
                Field(name, [values[at] if of == side else None for of, at in lines]) for name, values in own.items()
            ]
        return Page(title, fields)

    def _named(self, match: Match) -> str:
        def name_of(side: int, at: int) -> str:
            labels = self._found[side].numbers.labels
            return f"{SIDES[side]} row {self._rows[side][at]}" + (f" ({shown(labels[at])})" if labels else "")

        return ", ".join(match_display.named_lines(match, name_of))
