"""Seeded instances, and a check of their answers that owes nothing to any solver."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

import ksubsetsum as kss

Groups = Sequence[Sequence[int]]


class WrongAnswer(Exception):
    """A benchmark's result failed its check."""


def expect(holds: bool, claim: str) -> None:
    if not holds:
        raise WrongAnswer(f"expected that {claim}")


def random_values(count: int, largest: int, seed: int = 1, smallest: int = 1) -> list[int]:
    values: list[int] = np.random.default_rng(seed).integers(smallest, largest, count, endpoint=True).tolist()
    return values


def planted_targets(values: Sequence[int], sizes: Sequence[int]) -> list[int]:
    """The sums of consecutive runs of `values`, which are in random order."""
    ends = np.cumsum(sizes).tolist()
    return [sum(values[end - size : end]) for size, end in zip(sizes, ends, strict=True)]


def uneven_shares(total: int, k: int) -> list[int]:
    """`k` amounts, rising evenly from about 0.8 to 1.2 of `total / k`."""
    return [max(1, int(total / k * (0.8 + 0.4 * (group + 0.5) / k))) for group in range(k)]


@dataclass(frozen=True)
class Case:
    """One call of the library: `function(values, **arguments)`."""

    function: str
    values: list[int]
    arguments: dict[str, Any]

    def run(self, **options: Any) -> Any:
        return getattr(kss, self.function)(self.values, **self.arguments, **options)

    @property
    def k(self) -> int:
        return int(self.arguments.get("k") or len(self.arguments.get("targets") or self.arguments["capacities"]))

    @property
    def objective(self) -> str:
        if self.arguments.get("partial"):
            return "most_groups"
        implied = {"solve": "none", "multiple_subset_sum": "max_total", "subset_sum_ratio": "min_ratio"}
        return implied.get(self.function) or str(self.arguments.get("objective", "min_max"))

    @property
    def places_all(self) -> bool:
        return self.function == "partition" or bool(self.arguments.get("use_all"))

    def size_window(self) -> tuple[int, int]:
        count = len(self.values)
        if self.arguments.get("balanced"):
            return count // self.k, -(-count // self.k)
        return 0, self.arguments.get("max_size", count)

    def sum_windows(self) -> list[tuple[int, int]]:
        if self.function == "solve":
            return [(target, target) for target in self.arguments["targets"]]
        least = 1 if self.objective == "min_ratio" else 0
        return [(least, most) for most in self.arguments.get("capacities", [sum(self.values)] * self.k)]

    def cost(self, groups: Groups) -> Fraction:
        """The objective of groups of indices, negated where more is better. Raises if they break a rule."""
        placed = [item for group in groups for item in group]
        expect(len(set(placed)) == len(placed), "the groups are disjoint")
        expect(not self.places_all or len(placed) == len(self.values), "every item is placed")
        fewest, most = self.size_window()
        expect(all(fewest <= len(group) <= most for group in groups), "the sizes are allowed")
        sums = [sum(self.values[item] for item in group) for group in groups]
        met = [low <= total <= high for total, (low, high) in zip(sums, self.sum_windows(), strict=True)]
        if self.objective == "most_groups":
            expect(all(hit or not group for hit, group in zip(met, groups, strict=True)), "missed groups are empty")
            return Fraction(-sum(met))
        expect(all(met), "the sums are allowed")
        if self.objective == "min_ratio":
            return Fraction(max(sums), min(sums))
        costs = {
            "none": 0,
            "min_max": max(sums),
            "max_min": -min(sums),
            "min_difference": max(sums) - min(sums),
            "max_total": -sum(sums),
        }
        return Fraction(costs[self.objective])
