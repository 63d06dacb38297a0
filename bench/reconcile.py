"""`reconcile` on generated ledgers: long ones, many equal amounts, and those with too many possible matches.

Each runs once, in a new process. A trade is a planted match of amounts from about 30 to 5,000, in cents. Seven in ten
are one to one, and the others have three or four lines. Memory is the peak of the process, Python and NumPy included.
"""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import ksubsetsum as kss

from .cases import expect
from .report import duration, print_table
from .timing import in_child, peak_memory

TIME_LIMIT = 5
SHAPES = [(1, 1)] * 14 + [(1, 2)] * 3 + [(1, 3), (2, 1), (2, 2)]  # lines on the left and on the right


@dataclass
class Books:
    """Two sides in cents, with day numbers, and the matches that were planted in them."""

    values: tuple[list[int], list[int]] = field(default_factory=lambda: ([], []))
    days: tuple[list[int], list[int]] = field(default_factory=lambda: ([], []))
    planted: set[tuple[tuple[int, ...], ...]] = field(default_factory=set)

    def add(self, rng: random.Random, day: int, left: list[int], right: list[int]) -> None:
        """The lines are booked on this day or one of the next three."""
        positions = []
        for values, days, added in zip(self.values, self.days, (left, right), strict=True):
            positions.append(tuple(range(len(values), len(values) + len(added))))
            values += added
            days += [day + rng.randrange(4) for _ in added]
        if left and right:
            self.planted.add(tuple(positions))


def generate(days: int, trades: int = 0, prices: tuple[int, ...] = (), subscribers: int = 0, fee: int = 0) -> Books:
    """Each day has `trades` of random amounts, and `subscribers` who each pay one of the `prices`.

    One in ten of either lacks a side. The bank keeps up to `fee` cents of each trade.
    """
    rng, books = random.Random(days), Books()
    for day in range(days):
        for entry in range(trades + subscribers):
            if entry < trades:
                payments, invoices = rng.choice(SHAPES)
                right = [int(10 ** rng.uniform(3.5, 5.7)) for _ in range(invoices)]
                total = sum(right) - rng.randint(0, fee)
                first = rng.randrange(1, total)
                left = [total] if payments == 1 else [first, total - first]
            else:
                left = right = [rng.choice(prices)]
            lacking = rng.randrange(20)
            books.add(rng, day, [] if lacking == 0 else left, [] if lacking == 1 else right)
    return books


def exact_pairs(count: int) -> Books:
    rng, books = random.Random(count), Books()
    for _ in range(count):
        amount = [rng.randrange(100, 10**6)]
        books.add(rng, 0, amount, amount)
    return books


def price_list(payments: int) -> Books:
    """A year of payments of 25, 50 or 100, and half as many again invoices of 25 or 50. Nothing is planted."""
    rng, books = random.Random(payments), Books()
    for _ in range(payments):
        books.add(rng, rng.randrange(365), [rng.choice((2500, 5000, 10_000))], [])
    for _ in range(payments * 3 // 2):
        books.add(rng, rng.randrange(365), [], [rng.choice((2500, 5000))])
    return books


DATED: dict[str, Any] = {"days": 4}
CASES: dict[str, tuple[Callable[[], Books], dict[str, Any]]] = {
    "5 trades a day, 100 days": (partial(generate, 100, 5), DATED),
    "5 trades a day, 1,000 days": (partial(generate, 1000, 5), DATED),
    "5 trades a day, 10,000 days": (partial(generate, 10_000, 5), DATED),
    "12 trades a day, a year": (partial(generate, 365, 12), DATED),
    "20 trades a day, a year": (partial(generate, 365, 20), DATED),
    "30 trades a day, a year": (partial(generate, 365, 30), DATED),
    "3 trades a day, a year, `tolerance=3`": (partial(generate, 365, 3, fee=3), DATED | {"tolerance": 3}),
    "5 trades a day, a year, `max_size=6`": (partial(generate, 365, 5), DATED | {"max_size": 6}),
    "200 equal amounts a day, a year": (partial(generate, 365, 0, (999,), 200), DATED),
    "20 equal amounts a day, 10 years": (partial(generate, 3650, 0, (999,), 20), DATED),
    "50 a day of 25, 50, 75 or 100, a year": (partial(generate, 365, 0, (2500, 5000, 7500, 10_000), 50), DATED),
    "5 trades and 30 of 3 prices a day, a year": (partial(generate, 365, 5, (999, 2500, 4900), 30), DATED),
    "5 trades and 30 of 3 prices a day, 10 years": (partial(generate, 3650, 5, (999, 2500, 4900), 30), DATED),
    "Payments of 25, 50 or 100 for invoices of 25 or 50": (partial(price_list, 1500), DATED),
    "No dates, 25, 50, 75 or 100": (partial(generate, 365, 0, (2500, 5000, 7500, 10_000), 50), {}),
    "No dates, all in pairs, `max_size=1000`": (partial(exact_pairs, 50_000), {"max_size": 1000}),
    "No dates, 100 trades": (partial(generate, 1, 100), {}),
    "No dates, 500 trades": (partial(generate, 1, 500), {}),
    "No dates, 5,000 trades": (partial(generate, 1, 5000), {}),
    "No dates, 500 trades, `tolerance=5000`": (partial(generate, 1, 500), {"tolerance": 5000}),
}


def ablation_calls(seeds: int) -> Iterator[partial[kss.Reconciliation]]:
    """Small and large ledgers for bench/ablation.py: with and without dates, a tolerance and a second side."""
    for seed in range(seeds):  # The generators take their seeds from their lengths.
        dated: list[tuple[Books, dict[str, Any]]] = [
            (generate(20 + seed, 5), {}),
            (generate(365 + seed, 5), {}),
            (generate(100 + seed, 12), {}),
            (generate(40 + seed, 20), {}),
            (generate(100 + seed, 3, fee=3), {"tolerance": 3}),
            (generate(60 + seed, 5), {"max_size": 6}),
            (generate(365 + seed, 0, (999,), 20), {}),
            (generate(60 + seed, 0, (2500, 5000, 7500, 10_000), 50), {}),
            (generate(100 + seed, 5, (999, 2500, 4900), 30), {}),
            (generate(100 + seed, 20, fee=500), {"tolerance": 500, "max_size": 2}),
            (price_list(700 + seed), {}),
        ]
        for books, options in dated:
            yield partial(kss.reconcile, *books.values, dates=books.days, **DATED | options)
        for books, options in dated[2:5]:
            account = books.values[0] + [-value for value in books.values[1]]
            yield partial(kss.reconcile, account, dates=books.days[0] + books.days[1], **DATED | options)
        yield partial(kss.reconcile, *generate(1 + seed, 60 // (1 + seed)).values)
        yield partial(kss.reconcile, *generate(1 + seed, 20 // (1 + seed), fee=50).values, tolerance=50)
        yield partial(kss.reconcile, *generate(50 + seed, 0, (2500, 5000, 7500, 10_000), 50).values)
        yield partial(kss.reconcile, *exact_pairs(3000 + seed).values, max_size=1000)


def _solve(name: str) -> tuple[Books, kss.Reconciliation]:
    make, options = CASES[name]
    books = make()
    options = {"time_limit": TIME_LIMIT, "dates": books.days if "days" in options else None} | options
    result = kss.reconcile(*books.values, **options)
    _check(books, result, options)
    return books, result


def _check(books: Books, result: kss.Reconciliation, options: dict[str, Any]) -> None:
    used: set[tuple[int, int]] = set()
    for match in result.matches:
        lines = {(0, at) for at in match.left_indices} | {(1, at) for at in match.right_indices}
        days = [books.days[side][at] for side, at in lines]
        expect(not used & lines, "no line is in two matches")
        expect(bool(match.left and match.right) and len(lines) <= options.get("max_size", 4), "a match has its size")
        expect(abs(sum(match.left) - sum(match.right)) <= options.get("tolerance", 0), "a match balances")
        expect("days" not in options or max(days) - min(days) <= options["days"], "the dates of a match are close")
        used |= lines
    expect(result.bound >= len(books.planted), "the bound allows for the planted matches")


def _row(name: str) -> list[str]:
    books, result = _solve(name)
    settled = [(match.left_indices, match.right_indices) for match in result.matches if not match.ambiguous]
    return [
        name,
        f"{sum(map(len, books.values)):,}",
        f"{result.objective:,}",
        "proved" if result.status == "optimal" else f"{result.bound:,}",
        f"{len(settled):,}",
        f"{len(set(settled) - books.planted):,}",
        duration(result.seconds),
        peak_memory(),
    ]


def _rows() -> Iterator[list[str]]:
    for name in CASES:
        row = in_child(_row, name)
        assert row is not None
        yield row


def run() -> None:
    print(f"One run each, in a new process, with `time_limit={TIME_LIMIT}`.\n")
    print_table(["Ledger", "Lines", "Matches", "Bound", "Settled", "Of those, not planted", "Time", "Memory"], _rows())
