"""A packing as the list that a workshop cuts from, with its totals. The printed form and the plot both show this."""

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, compress, groupby, islice
from typing import Any, NamedTuple

import numpy as np

from .._results.bins import Exact, Pattern
from .._results.result_data import ResultData
from .layout import Row
from .text import counted, key_name, shown

_LOSSES = {"trim": "a trim of {} per bin", "kerf": "a kerf of {} per cut"}


class Piece(NamedTuple):
    value: Any
    label: str  # empty if it has none
    copies: int  # in one bin

    def name(self) -> str:
        return f"{shown(self.value)} {self.note()}".rstrip()

    def note(self) -> str:
        """What follows its value in a list."""
        return f"({self.label})" if self.label else ""


class Line(NamedTuple):
    """Bins of one pattern. Where equal values have different labels, a pattern takes several lines."""

    pattern: Pattern
    repeats: int
    pieces: list[Piece]  # largest first


class CutList:
    """With `most`, it holds only that many lines, from the patterns that are repeated most."""

    def __init__(self, result: ResultData, most: int | None) -> None:
        assert result.patterns is not None
        assert result.indices is not None
        assert result._question.bins is not None
        self._question, self._indices, self._patterns = result._question, result.indices, result.patterns
        self._most = most
        self.bins = result._question.bins
        kinds = len(self.bins.capacities)
        needs_names = self._question.group_labels is not None or len(set(self.bins.capacities)) < kinds
        self._names = self._question.group_names(kinds) if needs_names else []
        # The bins of a pattern are adjacent, and in the order of the patterns.
        repeats = [pattern.repeats for pattern in self._patterns]
        self._firsts = list(accumulate(repeats, initial=0))
        chosen: Sequence[int] = range(len(repeats))
        if most is not None:
            chosen = sorted(heapq.nlargest(most, chosen, key=repeats.__getitem__))
        self.lines = self._labelled_lines(chosen) or [_plain_line(self._patterns[number]) for number in chosen]
        self.bins_left_out = len(self._indices) - sum(line.repeats for line in self.lines)
        self.has_keys = self._question.keys is not None
        # The bins of each key and kind, if any. The patterns come in the order of their keys, and then of their kinds.
        self.used: Counter[tuple[Any, int]] = Counter()
        for pattern in self._patterns:
            self.used[pattern.key, pattern.bin] += pattern.repeats

    def capacity(self, kind: int) -> Any:
        return self.bins.waste_units.of_exact(self.bins.capacities[kind])

    def kind_name(self, kind: int) -> str:
        """Empty where the capacity says as much."""
        return shown(self._names[kind]) if self._names else ""

    def offcut(self, pattern: Pattern) -> Any:
        """What is left to use again. The cut that parts it from the last piece takes a kerf too."""
        left = Fraction(str(pattern.waste)) - getattr(self.bins, "trim", 0) - len(pattern.values) * self.bins.kerf
        return self.bins.kerf_units.of_exact(max(left, Fraction(0)))

    def losses(self) -> dict[str, Any]:
        """The trim and the kerf, each if there is any."""
        amounts = {"trim": getattr(self.bins, "trim", 0), "kerf": self.bins.kerf}
        return {name: self.bins.kerf_units.of_exact(amount) for name, amount in amounts.items() if amount}

    def pattern_rows(self) -> list[Row]:
        has_names, has_losses = bool(self._names), bool(self.losses())
        width = max(len("repeats"), *(len(f"{line.repeats:,} x") for line in self.lines), 0)

        wanted = [self.has_keys, has_names, True, True, True, has_losses]

        def row(key: str, name: str, repeats: str, capacity: Any, waste: Any, offcut: Any, pieces: list[str]) -> Row:
            cells = [key, name, repeats.rjust(width), shown(capacity), shown(waste), shown(offcut)]
            return Row(list(compress(cells, wanted)), pieces)

        rows = [row("key", "bin", "repeats", "capacity", "waste", "offcut", ["items"])]
        for pattern, repeats, pieces in self.lines:
            offcut = self.offcut(pattern) if has_losses else None
            key, name, capacity = key_name(pattern.key), self.kind_name(pattern.bin), self.capacity(pattern.bin)
            rows.append(row(key, name, f"{repeats:,} x", capacity, pattern.waste, offcut, self._named(pieces)))
        if self.bins_left_out:
            rows.append(row("", "", "...", "", "", "", [counted(self.bins_left_out, "more bin")]))
        return rows

    def stock_table(self) -> list[list[str]]:
        """What to take from stock: a header, and a row for each key and kind."""
        bins = self.bins
        has_stock, has_costs = any(each is not None for each in bins.stock), bins.measure == "cost"
        wanted = [self.has_keys, bool(self._names), True, True, has_stock, has_costs, has_costs]
        table: list[list[Any]] = [["key", "bin", "capacity", "used", "stock", "price", "cost"]]
        for (key, kind), used in islice(self.used.items(), self._most):
            counts = [f"{used:,}", "unlimited" if bins.stock[kind] is None else f"{bins.stock[kind]:,}"]
            costs = [bins.cost_units.of(bins.costs[kind] * times) for times in (1, used)]
            table.append([key_name(key), self.kind_name(kind), self.capacity(kind), *counts, *costs])
        return [list(map(shown, compress(cells, wanted))) for cells in table]

    def kind_rows(self) -> list[Row]:
        """No rows, where the totals say it all."""
        if self.bins.stock == [None] and self.bins.measure != "cost" and not self.has_keys:
            return []
        rows = [Row(cells, []) for cells in self.stock_table()]
        if left_out := len(self.used) + 1 - len(rows):
            more = counted(left_out, "more row" if self.has_keys else "more kind")
            rows.append(Row(["..."] + [""] * (len(rows[0].cells) - 1), [more]))
        return rows

    def totals(self) -> str:
        question, bins = self._question, self.bins
        counts = np.ones_like(question.integers) if question.counts is None else question.counts
        room: Exact = sum(bins.capacities[kind] * used for (_, kind), used in self.used.items())
        waste = room - Fraction(int(question.integers @ counts)) / question.units.scale
        amounts = " of ".join(shown(bins.waste_units.of_exact(each)) for each in (waste, room))
        share = f" ({_percent(waste / room)})" if room else ""
        losses = " and ".join(_LOSSES[name].format(shown(amount)) for name, amount in self.losses().items())
        including = f", including {losses}" if losses else ""
        packed = f"{counted(int(counts.sum()), 'item')} in {counted(len(self._indices), 'bin')}"
        return f"{packed}, {counted(len(self._patterns), 'pattern')}. Waste {amounts}{share}{including}."

    def _named(self, pieces: list[Piece]) -> list[str]:
        names = [f"{piece.copies} x " * (piece.copies > 1) + piece.name() for piece in pieces[: self._most]]
        left_out = sum(piece.copies for piece in pieces[len(names) :])
        return [*names, f"... {left_out:,} more"] if left_out else names

    def _labelled_lines(self, chosen: Sequence[int]) -> list[Line]:
        """No lines, if the labels are only positions, or would crowd the patterns out as a name for each item does."""
        labels = None if self._question.values is None else self._question.values.labels
        if labels is None or all(type(label) is int and label == at for at, label in enumerate(labels)):
            return []
        lines = (line for number in chosen for line in self._lines_of(number, labels))
        if self._most is None:
            return list(lines)
        first = list(islice(lines, 2 * self._most + 1))
        return [] if len(first) > 2 * self._most else first[: self._most]

    def _lines_of(self, number: int, labels: list[Any]) -> Iterator[Line]:
        integers, units = self._question.integers, self._question.units

        def pieces_of(run: tuple[tuple[int, ...], int]) -> list[Piece]:
            copies: Counter[tuple[int, str]] = Counter()
            for position, times in Counter(run[0]).items():
                copies[-int(integers[position]), shown(labels[position])] += times
            return [Piece(units.of(-negated), label, times) for (negated, label), times in sorted(copies.items())]

        bins = self._indices[self._firsts[number] : self._firsts[number + 1]]
        runs = ((members, len(list(alike))) for members, alike in groupby(bins))
        for pieces, alike_runs in groupby(runs, pieces_of):
            yield Line(self._patterns[number], sum(repeats for _, repeats in alike_runs), pieces)


def _plain_line(pattern: Pattern) -> Line:
    pieces = [Piece(value, "", len(list(copies))) for value, copies in groupby(pattern.values)]
    return Line(pattern, pattern.repeats, pieces)


def _percent(share: Fraction) -> str:
    """A little waste is not shown as none."""
    return "under 0.1%" if 0 < share < Fraction(1, 1000) else f"{float(share):.1%}"
