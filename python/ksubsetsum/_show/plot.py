"""Pictures of a Result and of a table of reachable sums. Imported on first use."""

import textwrap
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._results.result_data import ResultData
from .cut_list import CutList
from .display import item_names, verdict
from .plot_style import HALF_BAR, INK, SHADES, WIDTH, box, shortened
from .text import shown

try:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.backend_bases import FigureCanvasBase
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import ListedColormap
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch
    from matplotlib.ticker import MaxNLocator

    from . import plot_cuts
except ImportError as error:
    raise ImportError('plots need matplotlib: install it, or the "plot" extra of ksubsetsum') from error

_NEGATIVE = "#f0b49a"
_MARK = "#c0392b"

# Past these a picture gains nothing: only some groups are named, items merge into one bar, and cells share a pixel.
_MOST_NAMED = 40
_MOST_STACKED = 100
_MOST_PIECES = 5000
_MOST_PIXELS = 400

_CLOSE_SUMS = 0.8  # from this ratio of smallest to largest, bars that start at zero would hide the differences
_LETTERS_ACROSS = 100  # of an item's label, over the whole width


def plot_result(result: ResultData, ax: Axes | None = None) -> Axes:
    return _drawn(result, lambda height: ax or _new_axes(height))


def _drawn(result: ResultData, axes_of_height: Callable[[float], Axes]) -> Axes:
    if result.indices is None:
        raise ValueError(f"there are no groups to plot: the status is {result.status.value!r}")
    if result.patterns is not None:
        cuts = CutList(result, plot_cuts.MOST_LINES)
        ax = axes_of_height(plot_cuts.height_for(cuts))
        plot_cuts.draw_cuts(ax, cuts, verdict(result))
        return ax
    question, count = result._question, len(result.indices)
    ax = axes_of_height(min(2.1 + 0.4 * count, 11))
    marks = [float(max(min(mark, 1e300), -1e300)) for mark in question.mark_of_each(count) or ()]
    if question.measure is not None and question.marks is None:
        marks = question.measure.even_sums(
            int((question.integers * (1 if question.counts is None else question.counts)).sum())
        )
    legend = _draw_stacks(ax, result, marks) if count <= _MOST_STACKED else _draw_profile(ax, result, marks)
    ax.set_ylim(count - 0.4, -0.6)
    rows = range(0, count, -(-count // _MOST_NAMED))
    names = question.group_names(count)
    ax.set_yticks(rows, [shortened(shown(names[row])) for row in rows], parse_math=False)
    if legend:
        ax.legend(
            handles=legend,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=3.6,
            frameon=False,
            ncols=len(legend),
            fontsize=9,
        )
    ax.set(xlabel="sum", ylabel="group")
    ax.set_title(textwrap.fill(verdict(result), 90), fontsize=10, loc="left")
    return ax


def plot_table(table: NDArray[np.bool_], ax: Axes | None = None, names: Sequence[str] = ()) -> Axes:
    """The first axis runs across. In a large table, a pixel is dark if any of its cells is set."""
    if table.ndim > 2:
        raise ValueError(f"only a table with one or two axes can be plotted, and this one has {table.ndim}")
    names = names or [f"sum of group {group}" for group in range(table.ndim)]
    ax = ax or _new_axes(2 if table.ndim == 1 else 6.5)
    image = table.reshape(len(table), -1)
    across, up = image.shape
    for axis, length in enumerate(image.shape):
        starts = np.linspace(0, length, min(length, _MOST_PIXELS), endpoint=False).astype(np.intp)
        image = np.logical_or.reduceat(image, starts, axis=axis)
    extent = (-0.5, across - 0.5, -0.5, up - 0.5)
    colours = ListedColormap(["white", INK])
    ax.imshow(image.T, colours, aspect="auto", interpolation="nearest", vmin=0, vmax=1, origin="lower", extent=extent)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set_xlabel(names[0])
    if table.ndim == 1:
        ax.set_yticks([])
    else:
        ax.set_ylabel(names[1])
    ax.set_title(f"{np.count_nonzero(table):,} of {table.size:,} reachable", fontsize=10, loc="left")
    return ax


def save(result: ResultData, path: str) -> None:
    """Without pyplot, so that no window system is touched."""
    figure = Figure(layout="constrained")

    def axes_of_height(height: float) -> Axes:
        figure.set_size_inches(WIDTH, height)
        return figure.add_subplot()

    _drawn(result, axes_of_height)
    figure.savefig(path, dpi=150)


def file_formats() -> list[str]:
    return [name for name in FigureCanvasBase.get_supported_filetypes() if name != "pgf"]  # pgf needs TeX


def _new_axes(height: float) -> Axes:
    from matplotlib import pyplot

    return pyplot.figure(figsize=(WIDTH, height), layout="constrained").add_subplot()


def _draw_stacks(ax: Axes, result: ResultData, marks: list[float]) -> list[Artist]:
    """A bar for each group, made of its items. Returns what the legend must explain."""
    assert result.indices is not None
    assert result.groups is not None
    question, count = result._question, len(result.indices)
    values = question.integers / float(question.units.scale)
    merged = sum(map(len, result.indices)) > _MOST_PIECES
    name_of = None if merged else item_names(result)
    pieces = [
        (group, *piece)
        for group, (members, entries) in enumerate(zip(result.indices, result.groups, strict=True))
        for piece in _stacked(
            values[list(members)], None if name_of is None else list(map(name_of, members, entries, strict=True))
        )
    ]
    _draw_pieces(ax, pieces)
    legend: list[Artist] = []
    rows = np.arange(count)
    if marks:
        legend.append(ax.vlines(marks, rows - 0.46, rows + 0.46, color=_MARK, linewidth=2, label=_mark_title(result)))
    if any(end < start for _, start, end, _ in pieces):
        legend.append(Patch(color=_NEGATIVE, label="negative sum" if merged else "negative item, taken off the bar"))
        legend += ax.plot(_sums_of(result), rows, "o", color=INK, markersize=4, label="sum", zorder=3)
    ax.autoscale_view()
    if count <= _MOST_NAMED:
        _write_names(ax, result, pieces)
    return legend


def _draw_profile(ax: Axes, result: ResultData, marks: list[float]) -> list[Artist]:
    """The sums as one outline, since hundreds of bars would blur into stripes; or as dots, if they are close."""
    assert result.sums is not None
    sums = _sums_of(result)
    rows, edges = np.arange(len(sums)), np.arange(len(sums) + 1) - 0.5
    label = f"sum, from {shown(min(result.sums))} to {shown(max(result.sums))}"
    legend: list[Artist] = []
    if min(sums) > _CLOSE_SUMS * max(sums):
        legend += ax.plot(sums, rows, "o", markersize=2.5, color=INK, label=label)
        ax.ticklabel_format(axis="x", useOffset=False)
    else:
        legend.append(ax.stairs(sums, edges, orientation="horizontal", fill=True, color=SHADES[0], label=label))
    if marks:
        missed = np.isin(rows, result.missed)
        title = _mark_title(result)
        styles: list[tuple[NDArray[np.bool_], dict[str, Any]]] = [
            (~missed, {"marker": "|", "markersize": 2, "color": _MARK, "label": title}),
            (
                missed,
                {"marker": "x", "markersize": 5, "color": _MARK, "clip_on": False, "label": f"{title} not matched"},
            ),
        ]
        for which, style in styles:
            legend += ax.plot(np.array(marks)[which], rows[which], linestyle="", **style) if which.any() else []
    ax.autoscale_view()
    return legend


def _mark_title(result: ResultData) -> str:
    return "sum of an even split" if result._question.marks is None else result._question.mark_title()


def _sums_of(result: ResultData) -> list[float]:
    return [float(total) for total in result.sums or ()]


def _stacked(values: NDArray[np.float64], labels: Sequence[str] | None) -> list[tuple[float, float, str]]:
    """(start, end, label) of each piece. Positive values run right from zero, and negative ones back from there."""
    if labels is None:
        return [(0.0, float(values.sum()), "")]
    order = np.argsort(-values, kind="stable")
    ends = np.cumsum(values[order])
    return [(end - values[at], end, labels[at]) for at, end in zip(order, ends, strict=True)]


def _draw_pieces(ax: Axes, pieces: list[tuple[int, float, float, str]]) -> None:
    """Neighbours differ in shade. Outlines would hide a run of small items."""
    boxes, colours = [], []
    shade = 0
    for group, start, end, _ in pieces:
        shade = 0 if start == 0 else 1 - shade
        top = group + (HALF_BAR * 0.3 if end < start else -HALF_BAR)
        boxes.append(box(start, end, top, group + HALF_BAR))
        colours.append(_NEGATIVE if end < start else SHADES[shade])
    bars = PolyCollection(boxes, facecolors=colours, linewidths=0, antialiaseds=False)
    bars.sticky_edges.x.append(0)
    ax.add_collection(bars)
    ax.update_datalim([(0, 0)])


def _write_names(ax: Axes, result: ResultData, pieces: list[tuple[int, float, float, str]]) -> None:
    """Each group's sum on the right, and the labels of the items that have room."""
    assert result.sums is not None
    rows = range(len(result.sums))
    right = ax.secondary_yaxis("right")
    right.set_yticks(rows, ["not matched" if row in result.missed else shown(result.sums[row]) for row in rows])
    right.tick_params(length=0)
    low, high = ax.get_xlim()
    with_negatives = {group for group, start, end, _ in pieces if end < start}
    for group, start, end, label in pieces:
        if label and abs(end - start) / (high - low) * _LETTERS_ACROSS > len(label):
            height = group + (HALF_BAR * 0.68 if end < start else -HALF_BAR * 0.35 if group in with_negatives else 0)
            ax.text((start + end) / 2, height, label, ha="center", va="center", fontsize=8, parse_math=False)
