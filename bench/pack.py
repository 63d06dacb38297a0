"""`pack` with its default options beside packingsolver. Every answer is checked, and so is every proof against them."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from statistics import median
from typing import NamedTuple

import ksubsetsum as kss

from .cases import expect
from .orders import FAMILIES, LENGTHS, Bin, Filling, Order
from .report import duration, print_table
from .timing import in_child, peak_memory, timed

TIME_LIMIT = 5.0
SEEDS = (1, 2, 3)


class Attempt(NamedTuple):
    seconds: float
    cost: int | None
    proved: bool


def _fillings(result: kss.Result) -> list[Filling]:
    """From the groups themselves, so that the patterns need not be trusted."""
    bins = Counter(zip(result.bins or (), result.groups or (), strict=True))
    return [Filling(kind, lengths, repeats) for (kind, lengths), repeats in bins.items()]


def _by_library(order: Order) -> Attempt:
    seconds, result = timed(partial(order.run, time_limit=TIME_LIMIT))
    cost = order.cost(_fillings(result)) if result else None
    expect(cost == result.objective, "the objective is the cost of the bins")
    return Attempt(seconds, cost, result.status == "optimal")


def _by_packingsolver(order: Order) -> Attempt:
    from . import peer_packingsolver

    seconds, (fillings, proved) = timed(partial(peer_packingsolver.solve, order, TIME_LIMIT))
    return Attempt(seconds, None if fillings is None else order.cost(fillings), proved)


def _cells(attempts: tuple[Attempt, ...]) -> list[str]:
    seconds = [attempt.seconds for attempt in attempts]
    costs = " / ".join("none" if each.cost is None else f"{each.cost:,}{'*' * (not each.proved)}" for each in attempts)
    return [duration(median(seconds)), duration(max(seconds)), costs]


def _rows(with_peer: bool) -> Iterator[list[str]]:
    killed = Attempt(2 * TIME_LIMIT, None, False)
    for name, family in FAMILIES.items():
        by_seed = []
        for order in map(family, SEEDS):
            attempts = [_by_library(order)]
            if with_peer:
                attempts.append(in_child(_by_packingsolver, order, limit=killed.seconds) or killed)
            best = min((attempt.cost for attempt in attempts if attempt.cost is not None), default=None)
            expect(all(attempt.cost == best for attempt in attempts if attempt.proved), f"no proof is beaten: {name}")
            by_seed.append(attempts)
        yield [name, *(cell for by_solver in zip(*by_seed, strict=True) for cell in _cells(by_solver))]


def _million_sequences(row: int, shape: str) -> list[str]:
    seconds, unproved_by = [], []
    for seed in SEEDS:
        lengths = LENGTHS[shape](1_000_000, row, seed)
        took, result = timed(partial(kss.pack, lengths, row, time_limit=2 * TIME_LIMIT))
        rows = Order(Counter(lengths.tolist()), [Bin(row)]).cost(_fillings(result))
        expect(rows == result.objective, "the objective is the number of rows")
        seconds.append(took)
        unproved_by.append(f"{rows - int(result.bound or 0):,} of {rows:,}")
    return [f"{row:,}", shape, duration(min(seconds)), duration(max(seconds)), " / ".join(unproved_by), peak_memory()]


def run() -> None:
    with_peer = find_spec("packingsolver") is not None
    if not with_peer:
        print("packingsolver is left out, as it is not installed.\n")
    print(
        f"The median and the longest time over {len(SEEDS)} seeds, with a limit of {duration(TIME_LIMIT)}, and the "
        "bins or cost for each seed. A star marks an answer that is not proved best.\n"
    )
    solvers = ["ksubsetsum", *["packingsolver"] * with_peer]
    header = [column for solver in solvers for column in (solver, "Slowest", "Bins or cost")]
    print_table(["Instance", *header], _rows(with_peer))
    print(f"A million sequences, with a limit of {duration(2 * TIME_LIMIT)}.\n")
    print_table(
        ["Row", "Lengths", "Quickest", "Slowest", "Rows above the bound", "Peak memory of the process"],
        (in_child(_million_sequences, row, shape) or [] for row in (512, 4096) for shape in LENGTHS),
    )
