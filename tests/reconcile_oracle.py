"""Reconciles a small ledger by trying everything, and judges an answer against that."""

import random
from functools import cache
from itertools import combinations
from typing import NamedTuple

import ksubsetsum as kss


class Ledger(NamedTuple):
    """Lines are numbered through the left side and then the right."""

    left: list[int]
    right: list[int] | None = None
    tolerance: int = 0
    max_size: int = 4
    dates: list[int] | None = None
    days: int | None = None

    def solve(self, *skipped, **options):
        count, dates = len(self.left), self.dates
        if dates is not None and self.right is not None:
            dates = (dates[:count], dates[count:])
        rules = {"tolerance": self.tolerance, "max_size": self.max_size, "dates": dates, "days": self.days}
        without = tuple(f"reconcile.{name}" for name in skipped)
        return kss.reconcile(self.left, self.right, **rules, **options, _without=without)

    def signed(self):
        return self.left + [-value for value in self.right or ()]

    def lines_of(self, match):
        return match.left_indices + tuple(len(self.left) + at for at in match.right_indices)

    def span(self, lines):
        return 0 if self.dates is None else max(self.dates[at] for at in lines) - min(self.dates[at] for at in lines)

    def is_match(self, lines, values):
        return (
            abs(sum(values[at] for at in lines)) <= self.tolerance
            and 2 <= len(lines) <= self.max_size
            and (self.right is None or min(lines) < len(self.left) <= max(lines))
            and self.span(lines) <= (self.days or 0)
        )

    def all_matches(self):
        values = self.signed()
        sizes = range(2, min(self.max_size, len(values)) + 1)
        subsets = (lines for size in sizes for lines in combinations(range(len(values)), size))
        return [lines for lines in subsets if self.is_match(lines, values)]

    def cost(self, matches):
        """The objective and the preferences, of which less is better."""
        values = self.signed()
        costs = [(-1, len(m), abs(sum(values[at] for at in m)), self.span(m), sum(m)) for m in matches]
        return tuple(map(sum, zip((0,) * 5, *costs, strict=True)))

    def least_cost(self, matches):
        by_first = {}
        for lines in matches:
            by_first.setdefault(1 << lines[0], []).append((sum(1 << at for at in lines), self.cost([lines])))

        @cache
        def best(free):
            if not free:
                return (0,) * 5
            first = free & -free
            fitting = ((best(free ^ mask), cost) for mask, cost in by_first.get(first, ()) if mask & free == mask)
            return min([best(free ^ first), *(tuple(map(int.__add__, *pair, strict=True)) for pair in fitting)])

        return best((1 << len(self.signed())) - 1)

    def check_valid(self, result):
        """Returns the lines of each match."""
        values, found = self.signed(), [self.lines_of(match) for match in result.matches]
        used = {at for lines in found for at in lines}
        assert len(used) == sum(map(len, found))
        assert all(self.is_match(lines, values) for lines in found)
        assert [match.difference for match in result.matches] == [sum(values[at] for at in lines) for lines in found]
        left = [value for at, value in enumerate(self.left + (self.right or [])) if at not in used]
        assert [*result.unmatched_left, *result.unmatched_right] == left
        assert len(found) == result.objective <= result.bound
        assert (result.status == "optimal") == (result.objective == result.bound)
        return found


def ambiguous(lines, matches):
    return any(other != lines and len(other) <= len(lines) and set(other) & set(lines) for other in matches)


def random_ledger(seed, most_lines=11):
    """Small values, so that matches are many and overlap."""
    rng = random.Random(seed)
    count, top = rng.randint(most_lines // 2, most_lines), rng.choice([3, 8, 20, 50])
    one_side = rng.random() < 0.3
    values = [rng.randint(-top if one_side or seed % 3 == 0 else seed % 2, top) for _ in range(count)]
    cut = count if one_side else rng.randint(count // 4, count - count // 4)
    dates = [rng.randint(0, rng.choice([1, 6])) for _ in values] if rng.random() < 0.6 else None
    days = None if dates is None else rng.randint(0, 4)
    tolerance, max_size = rng.choice([0, 0, 1, top // 3]), rng.choice([2, 3, 3, 4, 4, 5, 1000])
    return Ledger(values[:cut], None if one_side else values[cut:], tolerance, max_size, dates, days)
