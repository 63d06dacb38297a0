"""Where the pieces lie along a bin, for the plot and the cut sheet."""

from collections.abc import Iterator
from typing import NamedTuple

from .._results.bins import Bins
from .cut_list import Line, Piece
from .text import counted, shown

_LONGEST = 1e300  # a drawing cannot be scaled much further


class Box(NamedTuple):
    start: float
    end: float
    names: list[str]  # the first that has room is written
    pieces: list[Piece]  # that share it, with their copies in it


def length_of(line: Line, bins: Bins) -> float:
    return float(min(bins.capacities[line.pattern.bin], _LONGEST))


def boxes(line: Line, bins: Bins, narrowest: float, finest: float) -> Iterator[Box]:
    """From left to right after the trim, with a gap of the kerf between two.

    The copies of a piece below `narrowest` share a box. All the pieces below `finest` share the last one.
    """
    start, kerf = float(bins.trim), float(bins.kerf)
    fine = [piece for piece in line.pieces if float(piece.value) < finest]
    fine = fine if len(fine) > 1 else []
    for piece in line.pieces[: len(line.pieces) - len(fine)]:
        together = 1 if float(piece.value) >= narrowest else piece.copies
        step = (float(piece.value) + kerf) * together
        value = f"{together:,} x " * (together > 1) + shown(piece.value)
        names = [f"{value}\n{piece.label}", value] if piece.label else [value]
        for _ in range(piece.copies // together):
            yield Box(start, start + step - kerf, names, [piece._replace(copies=together)])
            start += step
    if fine:
        count = sum(piece.copies for piece in fine)
        length = float(sum(piece.value * piece.copies for piece in fine)) + (count - 1) * kerf
        yield Box(start, start + length, [counted(count, "item")], fine)
