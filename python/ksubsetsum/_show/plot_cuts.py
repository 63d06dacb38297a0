"""The picture of a packing: a bar for each line of its cut list."""

import math
import textwrap
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from .._results.item_rules import NOTHING
from .cut_bar import boxes, length_of
from .cut_list import CutList, Line
from .plot_style import HALF_BAR, INK, box, category_colours, shades_of, shortened
from .text import counted, key_name, shown

MOST_LINES = 30
_WHOLE_LIST = "For the whole list, use save_cut_list() or --output cuts.pdf."

_MOST_BOXES = 150  # in one bar; with more different items than this, all share one box
_LETTERS_ACROSS = 80  # of an item's name, over the whole width
_LETTERS_UPRIGHT = 5  # over the height of a bar
_LINE_HEIGHT = 1.2  # in the width of a letter


def height_for(cuts: CutList) -> float:
    return 1.7 + 0.42 * max(len(cuts.lines), 1)


def draw_cuts(ax: Axes, cuts: CutList, heading: str) -> list[Artist]:
    """Returns what the legend must explain."""
    rows = range(len(cuts.lines))
    capacities = [length_of(line, cuts.bins) for line in cuts.lines]
    widest = max(capacities, default=0) or 1
    narrowest = widest / _LETTERS_ACROSS * _LINE_HEIGHT
    outlines = [box(0, capacity, row - HALF_BAR, row + HALF_BAR) for row, capacity in enumerate(capacities)]
    shapes, shades, offcuts, categories = [], [], [], set()
    for row, line in enumerate(cuts.lines):
        finest = math.inf if len(line.pieces) > _MOST_BOXES else 0
        shade, previous = 0, None
        for start, end, names, pieces in boxes(line, cuts.bins, narrowest, finest):
            shapes.append(box(start, end, row - HALF_BAR, row + HALF_BAR))
            category = pieces[0].category if len({piece.category for piece in pieces}) == 1 else NOTHING
            shade, previous = 1 - shade if category == previous else 0, category
            shades.append(shades_of(category, cuts.categories.names)[shade])
            categories.add(category)
            _write_name(ax, names, (start + end) / 2, row, (end - start) / widest * _LETTERS_ACROSS)
        offcuts.append(box(end, capacities[row], row - HALF_BAR, row + HALF_BAR))
    ax.add_collection(PolyCollection(offcuts, facecolors="white", edgecolors="#b5b5b5", hatch="////", linewidths=0))
    ax.add_collection(PolyCollection(shapes, facecolors=shades, linewidths=0, antialiaseds=False))
    ax.add_collection(PolyCollection(outlines, facecolors="none", edgecolors=INK, linewidths=0.8, clip_on=False))
    legend: list[Artist] = [
        Patch(color=colour, label=label) for label, colour in category_colours(cuts.categories.names, categories)
    ]
    if cuts.bins.trim:
        trims = [box(0, float(cuts.bins.trim), row - HALF_BAR, row + HALF_BAR) for row in rows]
        ax.add_collection(PolyCollection(trims, facecolors=INK, linewidths=0))
        legend.append(Patch(color=INK, label=f"trim {shown(cuts.losses()['trim'])}"))
    ax.set(xlim=(0, widest), ylim=(max(len(rows), 1) - 0.4, -0.6))
    ax.set_yticks(rows, [_stock_name(cuts, line) for line in cuts.lines], parse_math=False)
    right = ax.secondary_yaxis("right")
    right.set_yticks(rows, [f"offcut {shown(cuts.offcut(line.pattern))}" for line in cuts.lines])
    for each in (ax, right):
        each.tick_params(axis="y", length=0, labelsize=9)
        each.spines[["left", "right", "top"]].set_visible(False)
    ax.set_title(textwrap.fill(heading, _LETTERS_ACROSS), fontsize=10, loc="left")
    left_out = f"Not shown: {counted(cuts.bins_left_out, 'more bin')}." if cuts.bins_left_out else ""
    whole = _WHOLE_LIST if cuts.is_cut_short() else ""
    notes = [
        textwrap.fill(text, 110) for text in (f"{left_out} {whole}".strip(), _stock_taken(cuts), cuts.totals()) if text
    ]
    ax.set_xlabel("\n".join(notes), fontsize=8, labelpad=8, parse_math=False)
    return legend


def _write_name(ax: Axes, names: list[str], x: float, y: float, letters: float) -> None:
    """`letters` is the width of the box. In a narrow one, a short number stands upright."""
    name = next((name for name in names if max(map(len, name.split("\n"))) <= letters), None)
    if name is not None or (letters >= _LINE_HEIGHT and len(names[-1]) <= _LETTERS_UPRIGHT):
        size, rotation = (7.5, 0) if name else (6.5, 90)
        ax.text(x, y, name or names[-1], ha="center", va="center", size=size, rotation=rotation, parse_math=False)


def _stock_name(cuts: CutList, line: Line) -> str:
    return f"{line.repeats:,} x {_kind_name(cuts, line.pattern.key, line.pattern.bin)}"


def _kind_name(cuts: CutList, key: Any, kind: int) -> str:
    name, capacity = cuts.kind_name(kind), shortened(shown(cuts.capacity(kind)))
    text = f"{capacity} ({shortened(name)})" if name else capacity
    return f"{text} {shortened(key_name(key))}" if cuts.has_keys else text


def _stock_taken(cuts: CutList) -> str:
    if not 1 < len(cuts.used) <= MOST_LINES:
        return ""
    taken = (f"{used:,} x {_kind_name(cuts, key, kind)}" for (key, kind), used in cuts.used.items())
    return f"Stock used: {', '.join(taken)}."
