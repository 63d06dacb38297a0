"""The brute force that judges every Python test. It shares no code with the package."""

import functools
import itertools
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

MAY_MISS = ("randomized", "power_series")
TABLE_METHODS = ("bellman", "deterministic", *MAY_MISS)
SEARCH_METHODS = ("auto", "search")
METHODS = SEARCH_METHODS + TABLE_METHODS

PARTITION_SCORES = {
    "min_max": max,
    "max_min": min,
    "min_difference": lambda sums: max(sums) - min(sums),
    "min_ratio": lambda sums: Fraction(max(sums)) / Fraction(min(sums)) if min(sums) > 0 else None,
}


def splits(count, k, place_all=False):
    """Every way to put the positions below `count` in k disjoint groups."""
    for choice in itertools.product(range(0 if place_all else -1, k), repeat=count):
        groups = [[] for _ in range(k + 1)]
        for item, group in enumerate(choice):
            groups[group].append(item)
        yield groups[:k]


def sums_of(values, groups):
    return [sum(values[item] for item in group) for group in groups]


def each(option, k):
    return list(option) if isinstance(option, list | tuple) else [option] * k


def sweep(call, methods=METHODS, threads=(1, 2)):
    """Yields (method, call(method=method, ...)), having checked that the thread count changes nothing."""
    for method in methods:
        first, *others = (call(method=method, threads=count) for count in threads)
        assert all(other == first for other in others), method
        yield method, first


@dataclass
class Rules:
    """A problem as its documentation words it. `score(sums, sizes)` is None for groups that are no answer."""

    values: list
    k: int
    score: Callable
    place_all: bool = False
    best: Callable | None = None  # min or max, where there is an objective
    sizes: dict = field(default_factory=dict)

    def size_fits(self, group, size):
        exact, least, most = (each(self.sizes.get(name), self.k)[group] for name in ("sizes", "min_size", "max_size"))
        return exact in (None, size) and size >= (least or 0) and (most is None or size <= most)

    def judge(self, groups):
        sizes = [len(group) for group in groups]
        if self.sizes and not all(map(self.size_fits, range(self.k), sizes, strict=True)):
            return None
        return self.score(sums_of(self.values, groups), sizes)

    def answers(self):
        """(groups, score) of every answer."""
        for groups in splits(len(self.values), self.k, self.place_all):
            if (score := self.judge(groups)) is not None:
                yield groups, score

    def optimum(self):
        """None if there is no answer."""
        scores = (score for _, score in self.answers())
        return self.best(scores, default=None) if self.best else next(scores, None)

    def check_groups(self, result):
        """Returns the score of the result's groups, which must be valid and agree with its other fields."""
        placed = sorted(item for group in result.indices for item in group)
        left = [item for item in range(len(self.values)) if item not in placed]
        assert len(result.indices) == self.k
        assert sorted(placed + left) == list(range(len(self.values)))
        assert not (self.place_all and left)
        assert result.groups == tuple(tuple(self.values[item] for item in group) for group in result.indices)
        assert result.unused == tuple(self.values[item] for item in left)
        assert list(result.sums) == sums_of(self.values, result.indices)
        score = self.judge(result.indices)
        assert score is not None
        assert result.objective == (score if self.best else None)
        return score

    def check(self, call, methods=METHODS):
        """Every method must prove what brute force finds."""
        expected = self.optimum()
        for method, result in sweep(call, methods):
            status = "infeasible" if expected is None else "optimal"
            assert result.status in (status, f"probably_{status}" if method in MAY_MISS else status), method
            if expected is None:
                assert not result
                assert result.indices is result.groups is result.unused is result.sums is result.objective is None
            else:
                assert self.check_groups(result) == expected, method
                assert result.bound == result.objective or result.status == "probably_optimal", method


def matching(values, targets, tolerance=0, use_all=False, **sizes):
    plays = each(tolerance, len(targets))

    def score(sums, _):
        hit = all(abs(total - target) <= play for total, target, play in zip(sums, targets, plays, strict=True))
        return 0 if hit else None

    return Rules(values, len(targets), score, use_all, sizes=sizes)


def fewest(values, targets, tolerance=0, use_all=False, **sizes):
    matches = matching(values, targets, tolerance).score

    def score(sums, counts):
        return None if matches(sums, counts) is None else sum(counts)

    return Rules(values, len(targets), score, use_all, min, sizes)


def nearest(values, targets, side="either", tolerance=None, use_all=False, **sizes):
    def score(sums, _):
        misses = [total - target for total, target in zip(sums, targets, strict=True)]
        on_side = {"either": True, "above": min(misses) >= 0, "below": max(misses) <= 0}[side]
        return sum(map(abs, misses)) if on_side and _within(map(abs, misses), each(tolerance, len(targets))) else None

    return Rules(values, len(targets), score, use_all, min, sizes)


def most_matched(values, targets, tolerance=0, use_all=False, **sizes):
    """A missed target has an empty group, whatever the size options say."""
    plays = each(tolerance, len(targets))
    size_fits = matching(values, targets, **sizes).size_fits

    def score(sums, counts):
        hits = [abs(sums[at] - targets[at]) <= plays[at] and size_fits(at, counts[at]) for at in range(len(targets))]
        return sum(hits) if all(hit or not count for hit, count in zip(hits, counts, strict=True)) else None

    return Rules(values, len(targets), score, use_all, max)


def partitioning(values, k, objective="min_max", balanced=False, shares=None, loads=None, **sizes):
    def score(sums, counts):
        if shares is not None or loads is not None:
            weights = zip(each(loads or 0, k), sums, each(shares or 1, k), strict=True)
            sums = [Fraction(load + total) / share for load, total, share in weights]
        return None if balanced and max(counts) - min(counts) > 1 else PARTITION_SCORES[objective](sums)

    return Rules(values, k, score, True, max if objective == "max_min" else min, sizes)


def filling(values, capacities, **sizes):
    def score(sums, _):
        return sum(sums) if _within(sums, capacities) else None

    return Rules(values, len(capacities), score, best=max, sizes=sizes)


def least_ratio(values, k=2, bounds=None, **sizes):
    def score(sums, _):
        return PARTITION_SCORES["min_ratio"](sums) if _within(sums, each(bounds, k)) else None

    return Rules(values, k, score, best=min, sizes=sizes)


def equal_sums(values, bound=None):
    def score(sums, counts):
        return 0 if sums[0] == sums[1] and all(counts) and _within(sums, [bound, bound]) else None

    return Rules(values, 2, score)


@dataclass
class Packing:
    """The arguments of `pack`, with a list for each that has an entry per kind of bin, and in exact numbers."""

    values: list
    capacities: list
    costs: list
    stock: list
    kerf: Fraction = 0
    min_size: int = 0
    max_size: int = 10**9

    def fits(self, contents, kind):
        needed = sum(contents) + (len(contents) - 1) * self.kerf
        return max(self.min_size, 1) <= len(contents) <= self.max_size and needed <= self.capacities[kind]

    def optimum(self):
        """None if there is no answer. The first item left goes in a bin of each kind, with each choice of others."""

        @functools.cache
        def cheapest(left, stock):
            if not left:
                return 0
            totals = []
            for choice in itertools.product((True, False), repeat=len(left) - 1):
                contents = [left[0], *itertools.compress(left[1:], choice)]
                rest = tuple(value for value, taken in zip(left[1:], choice, strict=True) if not taken)
                for kind, count in enumerate(stock):
                    if count != 0 and self.fits(contents, kind):
                        after = cheapest(rest, (*stock[:kind], count and count - 1, *stock[kind + 1 :]))
                        totals += [] if after is None else [self.costs[kind] + after]
            return min(totals, default=None)

        return cheapest(tuple(sorted(self.values)), tuple(self.stock))

    def cost_of(self, bins):
        """Of (kind, contents) pairs, which must be an answer."""
        assert sorted(value for _, contents in bins for value in contents) == sorted(self.values)
        assert all(self.fits(contents, kind) for kind, contents in bins)
        kinds = [kind for kind, _ in bins]
        assert all(count is None or kinds.count(kind) <= count for kind, count in enumerate(self.stock))
        return sum(self.costs[kind] for kind in kinds)


def _within(sums, caps):
    return all(cap is None or total <= cap for total, cap in zip(sums, caps, strict=True))
