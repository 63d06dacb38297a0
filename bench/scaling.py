"""The time of `reachable_sums` against n and against t, for the three table methods at k = 1, 2 and 3."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

import ksubsetsum as kss

from .cases import expect, random_values
from .report import duration, print_table
from .timing import best_of

METHODS = {"bellman": "o-", "deterministic": "s--", "randomized": "^:"}
TIME_LIMIT = 3.0
FOLDER = Path(__file__).parent.parent / "docs"


class Panel(NamedTuple):
    """One of `counts` and `bounds` has a single entry. Values are drawn from 1 to the bound."""

    k: int
    counts: tuple[int, ...]
    bounds: tuple[int, ...]

    @property
    def title(self) -> str:
        fixed = f"n = {self.counts[0]:,}" if len(self.counts) == 1 else f"t = {self.bounds[0]:,}"
        return f"k = {self.k}, {fixed}"


COUNTS = (10, 30, 100, 300, 1000, 10_000, 100_000, 1_000_000)
PANELS = {
    "n": [Panel(1, COUNTS, (1_000_000,)), Panel(2, COUNTS, (2000,)), Panel(3, COUNTS, (150,))],
    "t": [
        Panel(1, (1000,), (1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000)),
        Panel(2, (1000,), (100, 300, 1000, 3000, 10_000)),
        Panel(3, (1000,), (20, 50, 100, 200, 500)),
    ],
}

Curves = dict[str, dict[int, float]]


def _measure(panel: Panel, axis: str) -> Curves:
    curves: Curves = {method: {} for method in METHODS}
    for count in panel.counts:
        for bound in panel.bounds:
            values = np.array(random_values(count, bound))
            tables = []
            for method, curve in curves.items():
                call = partial(kss.reachable_sums, values, [bound] * panel.k, method=method, time_limit=TIME_LIMIT)
                try:
                    curve[count if axis == "n" else bound], table = best_of(call, patience=0.2)
                except TimeoutError:
                    continue
                tables.append(table.to_numpy())
            expect(all(np.array_equal(table, tables[0]) for table in tables[1:]), "all methods give the same table")
    return curves


def _rows(panel: Panel, axis: str, curves: Curves) -> Iterator[list[str]]:
    for point in panel.counts if axis == "n" else panel.bounds:
        times = [duration(curve[point]) if point in curve else "out of time" for curve in curves.values()]
        yield [panel.title, f"{point:,}", *times]


def _draw(axis: str, measured: dict[Panel, Curves]) -> Path:
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    plots = figure.subplots(1, len(measured), sharey=True)
    for plot, (panel, curves) in zip(plots, measured.items(), strict=True):
        for method, curve in curves.items():
            plot.loglog(list(curve), list(curve.values()), METHODS[method], label=method, markersize=4)
        plot.axhline(TIME_LIMIT, color="grey", linewidth=0.8, label="time limit")
        plot.set(title=panel.title, xlabel="items, n" if axis == "n" else "bound, t")
        plot.grid(alpha=0.3)
    plots[0].set_ylabel("seconds")
    figure.legend(*plots[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    path = FOLDER / f"time_against_{axis}.png"
    figure.savefig(path, dpi=90)
    return path


def run() -> None:
    for axis, panels in PANELS.items():
        measured = {panel: _measure(panel, axis) for panel in panels}
        rows = (row for panel, curves in measured.items() for row in _rows(panel, axis, curves))
        print_table(["Panel", axis, *METHODS], rows)
        print(f"Drawn in docs/{_draw(axis, measured).name}\n")
