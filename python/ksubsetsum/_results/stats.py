"""What ran in a call: from the core's tuples to the mapping that users read."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain
from types import MappingProxyType
from typing import Any

# Per engine: its name, work, seconds, answers and bounds, and its own counts. Results keep and pickle this form, as
# most are never asked for their statistics.
type EngineRows = tuple[tuple[str, int, float, int, int, tuple[tuple[str, int], ...]], ...]

# These counts of a table method also stand beside "engines". Only one such method runs in a call.
_TOP_LEVEL_COUNTS = ("fft_sumsets", "shift_sumsets", "sparse_sumsets", "modulus", "random_colorings")


def work_of(rows: EngineRows) -> int:
    return sum(row[1] for row in rows)


def added_up(runs: Iterable[EngineRows]) -> EngineRows:
    """The statistics of several runs of the core, with one row for each engine."""
    by_name: dict[str, list[Any]] = {}
    for name, *figures in chain.from_iterable(runs):
        by_name.setdefault(name, []).append(figures)
    rows = []
    for name, each_run in by_name.items():
        work, seconds, answers, bounds, own_counts = zip(*each_run, strict=True)
        counts: Counter[str] = Counter()
        for title, count in chain.from_iterable(own_counts):
            counts[title] += count
        rows.append((name, sum(work), sum(seconds), sum(answers), sum(bounds), tuple(counts.items())))
    return tuple(rows)


def stats_of(rows: EngineRows) -> Mapping[str, Any]:
    engines = {
        name: MappingProxyType({"work": work, "seconds": seconds, "answers": answers, "bounds": bounds} | dict(counts))
        for name, work, seconds, answers, bounds, counts in rows
    }
    shared = {name: value for row in rows for name, value in row[-1] if name in _TOP_LEVEL_COUNTS}
    return MappingProxyType(shared | {"engines": MappingProxyType(engines)})
