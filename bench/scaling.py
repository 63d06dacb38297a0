"""The time of `reachable_sums` against n and against t, for the three table methods at k = 1, 2 and 3."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

import ksubsetsum as kss

from .cases import expect, random_values
from .report import duration, print_table
from .timing import best_of

LINE_STYLES = {"bellman": "o-", "deterministic": "s--", "randomized": "^:"}
TIME_LIMIT = 4.0
FOLDER = Path(__file__).parent.parent / "docs"

# Seconds by method, then by n or t.
Curves = dict[str, dict[int, float]]


def _with_gaps(count: int, bound: int) -> list[int]:
    """Multiples of 3 and a single 1. No word of the table ever fills, and no common divisor shrinks it."""
    return [1, *(3 * value for value in random_values(count - 1, bound // 3))]


class Panel(NamedTuple):
    """One of `counts` and `bounds` has a single entry."""

    k: int
    counts: tuple[int, ...]
    bounds: tuple[int, ...]
    draw_values: Callable[[int, int], list[int]] = random_values

    @property
    def axis(self) -> str:
        return "t" if len(self.counts) == 1 else "n"

    @property
    def points(self) -> tuple[int, ...]:
        return self.bounds if self.axis == "t" else self.counts

    @property
    def title(self) -> str:
        fixed = f"n = {self.counts[0]:,}" if self.axis == "t" else f"t = {self.bounds[0]:,}"
        return f"k = {self.k}, {fixed}"


COUNTS = (10, 30, 100, 300, 1000, 3000, 10_000, 100_000, 1_000_000)
FIGURES = {
    "time_against_n": [Panel(1, COUNTS, (1_000_000,)), Panel(2, COUNTS, (1000,)), Panel(3, COUNTS, (100,))],
    "time_against_t": [
        Panel(1, (1000,), (1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000)),
        Panel(2, (1000,), (100, 300, 1000, 3000, 10_000)),
        Panel(3, (1000,), (10, 20, 50, 100, 200, 500)),
    ],
    "time_with_gaps": [
        Panel(1, COUNTS, (1_000_000,), _with_gaps),
        Panel(2, COUNTS, (2000,), _with_gaps),
        Panel(3, COUNTS, (150,), _with_gaps),
    ],
}


def _measure(panel: Panel) -> Curves:
    """A curve ends where its method first runs out of time."""
    curves: Curves = {method: {} for method in LINE_STYLES}
    out_of_time = set()
    for point, (count, bound) in zip(panel.points, product(panel.counts, panel.bounds), strict=True):
        values = np.array(panel.draw_values(count, bound))
        tables = []
        for method, curve in curves.items():
            if method in out_of_time:
                continue
            call = partial(kss.reachable_sums, values, [bound] * panel.k, method=method, time_limit=TIME_LIMIT)
            try:
                curve[point], table = best_of(call, patience=0.3)
                tables.append(table.to_numpy())
            except TimeoutError:
                out_of_time.add(method)
        expect(all(np.array_equal(table, tables[0]) for table in tables[1:]), "all methods give the same table")
    return curves


def _rows(measured: dict[Panel, Curves]) -> Iterator[list[str]]:
    for panel, curves in measured.items():
        for point in panel.points:
            times = [duration(curve[point]) if point in curve else "-" for curve in curves.values()]
            yield [f"{panel.title}, {panel.axis} = {point:,}", *times]


def _draw(measured: dict[Panel, Curves], path: Path) -> None:
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    plots = figure.subplots(1, len(measured), sharey=True)
    for plot, (panel, curves) in zip(plots, measured.items(), strict=True):
        for method, curve in curves.items():
            plot.loglog(list(curve), list(curve.values()), LINE_STYLES[method], label=method, markersize=4)
        plot.axhline(TIME_LIMIT, color="grey", linewidth=0.8, label="time limit")
        plot.set(title=panel.title, xlabel=panel.axis)
        plot.tick_params(which="minor", labelbottom=False)
        plot.grid(alpha=0.3)
    plots[0].set_ylabel("seconds")
    figure.legend(*plots[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(path, dpi=90)


def run() -> None:
    for name, panels in FIGURES.items():
        measured = {panel: _measure(panel) for panel in panels}
        _draw(measured, FOLDER / f"{name}.png")
        print(f"Drawn in docs/{name}.png:\n")
        print_table(["Instance", *LINE_STYLES], _rows(measured))
