"""What a second core gives on runs of more than a second. Each time is the best of two."""

from functools import partial
from typing import Any

from .cases import Case, expect, random_values
from .report import duration, print_table
from .timing import timed
from .wide import split, unreachable_target

RUNS = 2


def _cases() -> dict[str, Case]:
    return {
        "Refute 1 target, 58 56-bit values": unreachable_target(58),
        **{f"Split 60 48-bit values in {k}": split(60, k, 1) for k in (3, 6, 10)},
        "Ratio of 2 groups, 35 56-bit values": Case("subset_sum_ratio", random_values(35, 2**56), {"k": 2}),
    }


def _row(name: str, case: Case) -> list[str]:
    runs: dict[int, list[tuple[float, Any]]] = {1: [], 2: []}
    for threads in [1, 2] * RUNS:
        runs[threads].append(timed(partial(case.run, threads=threads)))
    expect(len({result.indices for _, result in runs[1] + runs[2]}) == 1, "threads do not change an answer")
    one, two = (min(seconds for seconds, _ in timings) for timings in runs.values())
    return [name, duration(one), duration(two), f"{one / two:.1f}x"]


def run() -> None:
    print_table(["Instance", "One thread", "Two threads", "Speed-up"], (_row(*case) for case in _cases().items()))
