"""What a cut sheet says and draws, whatever its format. Lengths on paper are in points."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Literal, NamedTuple

from ..._results.result_data import ResultData
from ..cut_bar import boxes, length_of
from ..cut_list import CutList, Line
from ..display import verdict
from ..text import counted, key_name, shown

TITLE = "Cut list"
TIMES = "\N{MULTIPLICATION SIGN}"

WIDTH = 510  # fits on A4 and on US Letter
BAR_HEIGHT = 24
BAR_TYPE = 7  # the size of the letters in a bar

_NARROWEST = 9  # has room for an upright number
_FINEST = 2.5  # the outlines of narrower boxes would run together

_STOCK_TITLES = {"key": "material", "bin": "stock", "capacity": "length", "used": "take", "stock": "available"}
_LEGEND = "Drawn to scale. Black is lost to trim and kerf, hatched is the offcut, and grey is several small pieces."

type Fill = Literal["piece", "several", "lost", "offcut"]


class Shape(NamedTuple):
    """A stretch of a bar."""

    start: float
    end: float
    fill: Fill
    names: list[str]  # the first that has room is written


class Caption(NamedTuple):
    """A line of text in a bar, centred on a point. `y` runs down from the top of the bar."""

    x: float
    y: float
    text: str
    upright: bool


class Card(NamedTuple):
    """One way to cut a bar."""

    number: str  # of its pattern; "3.1" and "3.2" have the same lengths under other labels
    order: str  # how many bars of which stock
    losses: str
    shapes: list[Shape]  # later ones cover earlier ones
    pieces: list[tuple[str, str]]  # the copies and the length, and the label


class Section(NamedTuple):
    heading: str
    cards: list[Card]


class Sheet(NamedTuple):
    summary: list[str]  # paragraphs
    stock: list[list[str]]  # a header and rows
    name_columns: int  # the first ones of `stock`; the others have numbers
    sections: list[Section]  # one for each material


def sheet_of(result: ResultData) -> Sheet:
    cuts = CutList(result, None)
    header, *rows = cuts.stock_table()
    by_key: dict[Any, list[Line]] = {}
    for line in cuts.lines:
        by_key.setdefault(line.pattern.key, []).append(line)
    numbers = _numbers([line for lines in by_key.values() for line in lines])
    sections = []
    for key, lines in by_key.items():
        longest = max(length_of(line, cuts.bins) for line in lines) or 1
        bars = counted(sum(line.repeats for line in lines), "bar")
        heading = f"{key_name(key) if cuts.has_keys else 'Patterns'}: {bars}"
        sections.append(Section(heading, [_card(cuts, line, next(numbers), longest) for line in lines]))
    stock = [[_STOCK_TITLES.get(title, title) for title in header], *rows]
    return Sheet([verdict(result), cuts.totals(), _LEGEND], stock, header.index("capacity"), sections)


def captions(shapes: Iterable[Shape], width_of: Callable[[str], float]) -> Iterator[Caption]:
    """The names that have room, given the width of a text at size 1. In a narrow box, a short one stands upright."""
    for start, end, _, names in shapes:
        x, room = (start + end) / 2, end - start - 2
        for name in names:
            lines = name.split("\n")
            if max(map(width_of, lines)) * BAR_TYPE <= room:
                for at, line in enumerate(lines):
                    yield Caption(x, BAR_HEIGHT / 2 + (at - (len(lines) - 1) / 2) * BAR_TYPE * 1.3, line, False)
                break
        else:
            if names and room >= BAR_TYPE and width_of(names[-1]) * BAR_TYPE <= BAR_HEIGHT - 2:
                yield Caption(x, BAR_HEIGHT / 2, names[-1], True)


def _numbers(lines: list[Line]) -> Iterator[str]:
    """By identity, as two patterns that differ only in their key, or in what a rule tells apart, are equal."""
    for number, count in enumerate(Counter(id(line.pattern) for line in lines).values(), 1):
        yield from [str(number)] if count == 1 else (f"{number}.{part}" for part in range(1, count + 1))


def _card(cuts: CutList, line: Line, number: str, longest: float) -> Card:
    bins, kind = cuts.bins, line.pattern.bin
    name = cuts.kind_name(kind)
    order = f"Cut {line.repeats:,} {TIMES} {shown(cuts.capacity(kind))}" + (f" ({name})" if name else "")
    losses = [f"{title} {shown(amount)}" for title, amount in cuts.losses().items()]
    losses.append(f"offcut {shown(cuts.offcut(line.pattern))}")
    pieces = [(f"{piece.copies:,} {TIMES} {shown(piece.value)}", piece.note().lstrip()) for piece in line.pieces]

    def shape(start: float, end: float, fill: Fill, names: list[str]) -> Shape:
        return Shape(start / longest * WIDTH, end / longest * WIDTH, fill, names)

    length, point = length_of(line, bins), longest / WIDTH
    drawn = list(boxes(line, bins, _NARROWEST * point, _FINEST * point))
    shapes = [shape(0, length, "lost", [])]
    for start, end, names, shared in drawn:
        shapes.append(shape(start, end, "several" if len(shared) > 1 or shared[0].copies > 1 else "piece", names))
    if (cut_off := drawn[-1].end + float(bins.kerf)) < length:
        shapes.append(shape(cut_off, length, "offcut", []))
    return Card(number, order, ", ".join(losses), shapes, pieces)
