"""Seeded packing instances, and a check of their answers that owes nothing to any solver."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import ksubsetsum as kss

from .cases import expect, random_values


class Bin(NamedTuple):
    capacity: int
    cost: int = 1
    stock: int | None = None


class Filling(NamedTuple):
    """Bins that are filled alike."""

    kind: int
    lengths: tuple[int, ...]
    repeats: int


@dataclass(frozen=True)
class Order:
    pieces: Counter[int]  # the copies of each length
    bins: list[Bin]
    kerf: int = 0

    def run(self, **options: Any) -> kss.Result:
        capacities, costs, stock = zip(*self.bins, strict=True)
        lengths, counts = list(self.pieces), list(self.pieces.values())
        return kss.pack(lengths, capacities, costs=costs, stock=stock, kerf=self.kerf, counts=counts, **options)

    def cost(self, fillings: Iterable[Filling]) -> int:
        """Raises if the fillings break a rule."""
        packed: Counter[int] = Counter()
        used: Counter[int] = Counter()
        for kind, lengths, repeats in fillings:
            expect(sum(lengths) + self.kerf * (len(lengths) - 1) <= self.bins[kind].capacity, "no bin is too full")
            used[kind] += repeats
            for length in lengths:
                packed[length] += repeats
        expect(packed == self.pieces, "the items packed are the items ordered")
        expect(
            all(each.stock is None or used[kind] <= each.stock for kind, each in enumerate(self.bins)), "stock lasts"
        )
        return sum(self.bins[kind].cost * count for kind, count in used.items())


def sequence_lengths(count: int, longest: int, seed: int, *, in_a_row: int = 3) -> NDArray[np.int64]:
    """Like tokenised text: most are short, and the long ones are cut off. `in_a_row` of the median fill a row."""
    lengths = np.random.default_rng(seed).lognormal(np.log(longest / in_a_row), 0.6, count)
    return lengths.astype(np.int64).clip(1, longest)


LENGTHS: dict[str, Callable[[int, int, int], NDArray[np.int64]]] = {
    "log-normal, median an eighth of a row": partial(sequence_lengths, in_a_row=8),
    "log-normal, median a third of a row": sequence_lengths,
    "uniform, up to a row": lambda count, longest, seed: np.random.default_rng(seed).integers(1, longest + 1, count),
}


def _uniform(count: int, smallest: int, largest: int, capacity: int) -> Callable[[int], Order]:
    return lambda seed: Order(Counter(random_values(count, largest, seed, smallest)), [Bin(capacity)])


def _triplets(seed: int) -> Order:
    """Each of 40 bins can be filled exactly, by three items of more than a quarter."""
    rng = np.random.default_rng(seed)
    first = rng.integers(380, 490, 40, endpoint=True)
    second = rng.integers(251, (1000 - first) // 2, endpoint=True)
    return Order(Counter(np.concatenate([first, second, 1000 - first - second]).tolist()), [Bin(1000)])


def _pieces(lengths: int, most_copies: int, seed: int) -> Counter[int]:
    rng = np.random.default_rng(seed)
    distinct = rng.choice(np.arange(300, 2800), lengths, replace=False).tolist()
    return Counter(dict(zip(distinct, rng.integers(1, most_copies, lengths, endpoint=True).tolist(), strict=True)))


def _large_order(seed: int) -> Order:
    return Order(_pieces(25, 4000, seed), [Bin(6000)], kerf=4)


def _mixed_stock(seed: int) -> Order:
    return Order(_pieces(12, 30, seed), [Bin(6000, 3190), Bin(5000, 2590, 15), Bin(3000, 1450, 10)], kerf=3)


def _sequences(seed: int) -> Order:
    return Order(Counter(sequence_lengths(100_000, 512, seed).tolist()), [Bin(512)])


# Each takes a seed.
FAMILIES: dict[str, Callable[[int], Order]] = {
    "500 items from 20 to 100, bins of 150": _uniform(500, 20, 100, 150),
    "120 items in triplets, bins of 1,000": _triplets,
    "25 lengths, up to 4,000 copies each, kerf": _large_order,
    "12 lengths, 3 kinds of bin with prices and stock": _mixed_stock,
    "200 items from 150,000 to 500,000, bins of 10^6": _uniform(200, 150_000, 500_000, 10**6),
    "100,000 sequences, rows of 512": _sequences,
}
