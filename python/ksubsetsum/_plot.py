"""Pictures of a Result and of a table of reachable sums. Imported on first use."""

import textwrap
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ._display import shown, verdict
from ._result import Result

try:
    from matplotlib.axes import Axes
    from matplotlib.backend_bases import FigureCanvasBase
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import ListedColormap
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator
except ImportError as error:
    raise ImportError('plots need matplotlib: install it, or the "plot" extra of ksubsetsum') from error

_SHADES = ("#8fb8de", "#bcd5ec")
_NEGATIVE = "#f0b49a"
_INK = "#1b3a57"
_MARK = "#c0392b"

# Past these a picture gains nothing: groups lose their names, items merge into one bar, and cells share a pixel.
_MOST_NAMED = 40
_MOST_PIECES = 5000
_MOST_PIXELS = 400

_WIDTH = 8  # inches
_HALF_BAR = 0.36
_LETTERS_ACROSS = 100  # of an item's label, over the whole width


def plot_result(result: Result, ax: Axes | None = None) -> Axes:
    if result.indices is None or result.groups is None or result.sums is None:
        raise ValueError(f"there are no groups to plot: the status is {result.status.value!r}")
    question, count = result._question, len(result.indices)
    ax = ax or _new_axes(_height_for(result))
    values = question.integers / float(question.units.scale)
    merged = sum(map(len, result.indices)) > _MOST_PIECES
    pieces = [
        (group, start, end, label)
        for group, members in enumerate(result.indices)
        for start, end, label in _stacked(values[list(members)], None if merged else result.groups[group])
    ]
    _draw_pieces(ax, pieces)
    rows = np.arange(count)
    if (marks := question.mark_of_each(count)) is not None:
        at = [float(max(min(mark, 1e300), -1e300)) for mark in marks]
        ax.vlines(at, rows - 0.46, rows + 0.46, color=_MARK, linewidth=2, label=question.mark_title())
        ax.legend(loc="upper right", bbox_to_anchor=(1, 0), borderaxespad=1.6, frameon=False, borderpad=0)
    ax.autoscale_view()
    ax.set_ylim(count - 0.4, -0.6)
    if count <= _MOST_NAMED:
        _write_names(ax, result, pieces)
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
    colours = ListedColormap(["white", _INK])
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


def save(result: Result, path: str) -> None:
    """Without pyplot, so that no window system is touched."""
    figure = Figure((_WIDTH, _height_for(result)), layout="constrained")
    plot_result(result, figure.add_subplot())
    figure.savefig(path, dpi=150)


def file_formats() -> list[str]:
    return [name for name in FigureCanvasBase.get_supported_filetypes() if name != "pgf"]  # pgf needs TeX


def _height_for(result: Result) -> float:
    return min(1.8 + 0.4 * len(result.indices or ()), 11)


def _new_axes(height: float) -> Axes:
    from matplotlib import pyplot

    return pyplot.figure(figsize=(_WIDTH, height), layout="constrained").add_subplot()


def _stacked(values: NDArray[np.float64], labels: Sequence[object] | None) -> list[tuple[float, float, str]]:
    """(start, end, label) of each piece. Positive values run right from zero, and negative ones back from there."""
    if labels is None:
        return [(0.0, float(values.sum()), "")]
    order = np.argsort(-values, kind="stable")
    ends = np.cumsum(values[order])
    return [(end - values[at], end, shown(labels[at])) for at, end in zip(order, ends, strict=True)]


def _draw_pieces(ax: Axes, pieces: list[tuple[int, float, float, str]]) -> None:
    """Neighbours differ in shade. Outlines would hide a run of small items."""
    boxes, colours = [], []
    shade = 0
    for group, start, end, _ in pieces:
        shade = 0 if start == 0 else 1 - shade
        top = group + (_HALF_BAR / 2 if end < start else -_HALF_BAR)
        boxes.append([(start, top), (end, top), (end, group + _HALF_BAR), (start, group + _HALF_BAR)])
        colours.append(_NEGATIVE if end < start else _SHADES[shade])
    bars = PolyCollection(boxes, facecolors=colours, linewidths=0, antialiaseds=False)
    bars.sticky_edges.x.append(0)
    ax.add_collection(bars)
    ax.update_datalim([(0, 0)])


def _write_names(ax: Axes, result: Result, pieces: list[tuple[int, float, float, str]]) -> None:
    """Each group's name on the left, its sum on the right, and the labels of the items that have room."""
    assert result.sums is not None
    rows = range(len(result.sums))
    ax.set_yticks(rows, [shown(name) for name in result._question.group_names(len(rows))], parse_math=False)
    right = ax.secondary_yaxis("right")
    right.set_yticks(rows, ["not matched" if row in result.missed else shown(result.sums[row]) for row in rows])
    right.tick_params(length=0)
    low, high = ax.get_xlim()
    for group, start, end, label in pieces:
        if label and (end - start) / (high - low) * _LETTERS_ACROSS > len(label):
            ax.text((start + end) / 2, group, label, ha="center", va="center", fontsize=8, parse_math=False)
