"""Random calls with rules on items, and a brute force over their arguments. It shares no code with the package.

The arguments are plain lists here, and name items and groups by position.
"""

import functools
import itertools
import math
import os
from collections import Counter
from fractions import Fraction

from oracle import PARTITION_SCORES, each

CALLS = ("solve", "solutions", "closest", "partition", "multiple_subset_sum", "pack", "rebalance")
RULES = ("together", "apart", "categories", "quotas", "allowed", "keys", "group_keys")


def seeds(count):
    """KSUBSETSUM_SEEDS=100 tries a hundred times as many."""
    return range(count * int(os.environ.get("KSUBSETSUM_SEEDS", "1")))


def random_arguments(call, rng):
    """Few and small numbers, so that equal items and equal groups are common."""
    n, k = rng.randint(1, 6), rng.randint(1, 3) if rng.random() < 0.3 else rng.randint(2, 3)
    lowest = -4 if call in ("solve", "solutions", "closest") and rng.random() < 0.2 else rng.choice([0, 1, 1])
    top = rng.choice([3, 9, 9, 30])
    args = {"values": [rng.randint(lowest, top) for _ in range(n)]}
    counts = [1] * n
    if rng.random() < 0.3:
        counts = args["counts"] = [rng.choice([0, 1, 1, 2, 3]) for _ in range(n)]
        while sum(counts) > 6:
            counts[counts.index(max(counts))] -= 1
    planted = [0] * (k + 1)  # the sums of some split, and then what it leaves over
    use_all = rng.random() < 0.4
    for value, count in zip(args["values"], counts, strict=True):
        planted[rng.randrange(k + (not use_all))] += value * count
    even = sum(planted) // k

    def maybe(chance, name, value):
        if rng.random() < chance:
            args[name] = value

    def per_group(low, high):
        return rng.choice([rng.randint(low, high), [rng.randint(low, high) for _ in range(k)]])

    if call in ("solve", "solutions", "closest"):
        args |= {"targets": [planted[0]] * k if rng.random() < 0.2 else planted[:k], "use_all": use_all}
        maybe(0.5, "tolerance", per_group(0, top))
    if call == "solve":
        maybe(0.6, rng.choice(["partial", "fewest_items"]), True)
    if call == "closest":
        maybe(0.4, "side", rng.choice(["above", "below"]))
    if call == "partition":
        args |= {"k": k, "objective": rng.choice(list(PARTITION_SCORES))}
        maybe(0.25, "balanced", True)
        maybe(0.25, "shares", [rng.randint(1, 3) for _ in range(k)])
        maybe(0.25, "loads", [rng.randint(0, top) for _ in range(k)])
    if call == "multiple_subset_sum":
        args["capacities"] = each(per_group(0, 2 * top), k)
    if call == "pack":
        args["capacities"] = [rng.randint(top - 1, 3 * top) for _ in range(k)]
        maybe(0.5, "costs", per_group(0, 5))
        maybe(0.4, "stock", [rng.choice([None, 0, 1, 2, 3]) for _ in range(k)])
        maybe(0.3, "kerf", rng.choice([1, 2, Fraction(1, 2)]))
        maybe(0.2, "trim", 1)
        maybe(0.3, "prefer", rng.choice(["long_offcut", "few_patterns"]))
    if call == "rebalance":
        args |= {"k": k, "start": [rng.choice([None, 0, *range(k), *range(k)]) for _ in range(n)]}
        maybe(0.6, "max_sum", per_group(even, even + top))
        maybe(0.3, "min_sum", per_group(0, even))
        maybe(0.5, "costs", [rng.randint(0, 5) for _ in range(n)])
        maybe(0.7, "slack", rng.choice([0, 0, 0.2, 1]))
    for name, low, high in ("sizes", 1, 2), ("min_size", 0, 2), ("max_size", 2, 4):
        maybe(
            0.05 if name == "sizes" else 0.15, name, rng.randint(low, high) if call == "pack" else per_group(low, high)
        )
    if call != "solutions":
        maybe(0.1, "gap", 0.3)

    def lists(most):
        return [rng.sample(range(n), min(rng.choice([1, 2, 2, 2, 3]), n)) for _ in range(rng.randint(1, most))]

    chance = rng.choice([0.25, 0.5])
    maybe(chance, "together", lists(2))
    maybe(chance + 0.1, "apart", lists(4))
    maybe(chance, "allowed", [rng.choice([None, None, rng.sample(range(k), rng.randint(1, k))]) for _ in range(n)])
    if "allowed" in args and rng.random() < 0.05:
        args["allowed"][0] = []
    maybe(chance, "categories", [rng.choice(["a", "a", "b", None]) for _ in range(n)])
    if "categories" in args and (call not in ("partition", "rebalance") or rng.random() < 0.5):
        choices = [1, (0, 1), (0, 1), (0, 2), (1, 2), (1, None), (2, 3), 0]
        args["quotas"] = {
            name: rng.choice(choices) for name in "ab" if name in args["categories"] and rng.random() < 0.7
        }
    maybe(chance - 0.1, "keys", [rng.choice(["x", "x", "x", "y", "y", None]) for _ in range(n)])
    if "keys" in args:
        maybe(0.5, "group_keys", [rng.choice(["x", "x", "y", "z", None, None]) for _ in range(k)])
    return args


class Problem:
    """An answer is a list of groups, each a tuple of positions; in `pack` it comes with the kind of each bin."""

    def __init__(self, call, args):
        self.call, self.args, self.values = call, args, args["values"]
        self.counts = args.get("counts", [1] * len(self.values))
        self.items = [at for at, count in enumerate(self.counts) for _ in range(count)]
        self.k = args.get("k") or len(args.get("targets") or args["capacities"])
        self.place_all = args.get("use_all", call != "multiple_subset_sum")
        self.maximises = call == "multiple_subset_sum" or "partial" in args or args.get("objective") == "max_min"
        self.holds = functools.cache(self._holds)

        self.bundles = []
        for members in map(set, args.get("together", ())):
            overlapping = [other for other in self.bundles if other & members]
            self.bundles = [other for other in self.bundles if not other & members] + [members.union(*overlapping)]
        if "quotas" in args:
            self.quotas = {name: each(quota, 2) for name, quota in args["quotas"].items()}
        else:
            totals = Counter(args["categories"][item] for item in self.items if "categories" in args)
            self.quotas = {name: (total // self.k, -(-total // self.k)) for name, total in totals.items() if name}

    def at(self, name, place, default=None):
        return each(self.args.get(name, default), self.k)[place]

    def _holds(self, place, group):
        """Whether that group, or a bin of that kind, may hold exactly these items."""
        args, size = self.args, len(group)
        if not self.at("min_size", place, 0) <= size <= self.at("max_size", place, size):
            return False
        if size != self.at("sizes", place, size) or (
            args.get("balanced") and abs(size * self.k - len(self.items)) >= self.k
        ):
            return False
        for bundle in self.bundles:
            if sum(item in bundle for item in group) not in (0, sum(self.counts[item] for item in bundle)):
                return False
        if any(sum(item in members for item in group) > 1 for members in args.get("apart", ())):
            return False
        for name, (least, most) in self.quotas.items():
            if not least <= sum(args["categories"][item] == name for item in group) <= (size if most is None else most):
                return False
        if "allowed" in args and any(
            args["allowed"][item] is not None and place not in args["allowed"][item] for item in group
        ):
            return False
        if "keys" in args and len({args["keys"][item] for item in group} | {self.at("group_keys", place)} - {None}) > 1:
            return False
        return self._sum_fits(place, sum(self.values[item] for item in group), size)

    def _sum_fits(self, place, total, size):
        args = self.args
        if "targets" in args:
            off, side = total - args["targets"][place], args.get("side")
            if (side == "above" and off < 0) or (side == "below" and off > 0):
                return False
            return abs(off) <= self.at("tolerance", place, math.inf if self.call == "closest" else 0)
        if "capacities" in args:
            return total + args.get("kerf", 0) * max(size - 1, 0) + args.get("trim", 0) <= args["capacities"][place]
        return self.at("min_sum", place, 0) <= total <= self.at("max_sum", place, math.inf)

    def score(self, groups, kinds=None):
        """The objective, 0 where there is none, or None if this is no answer."""
        args, used = self.args, Counter(itertools.chain(*groups))
        if not (used == Counter(self.items) if self.place_all else used <= Counter(self.items)):
            return None
        if self.call == "pack":
            if not all(group and self.holds(kind, group) for group, kind in zip(groups, kinds, strict=True)):
                return None
            if any(self.at("stock", kind) is not None and kinds.count(kind) > self.at("stock", kind) for kind in kinds):
                return None
            return sum(self.at("costs", kind, args["capacities"]) for kind in kinds)
        held = [self.holds(place, group) for place, group in enumerate(groups)]
        if "partial" in args:
            return sum(held) if all(holds or not group for holds, group in zip(held, groups, strict=True)) else None
        if not all(held) or len(groups) != self.k:
            return None
        sums = [sum(self.values[item] for item in group) for group in groups]
        if self.call == "partition":
            heights = [
                Fraction(self.at("loads", at, 0) + total, self.at("shares", at, 1)) for at, total in enumerate(sums)
            ]
            return PARTITION_SCORES[args["objective"]](heights)
        if self.call == "rebalance":
            costs = args.get("costs", [1] * len(self.values))
            return sum(
                costs[item]
                for at, group in enumerate(groups)
                for item in group
                if args["start"][item] not in (None, at)
            )
        if self.call == "closest":
            return sum(abs(total - target) for total, target in zip(sums, args["targets"], strict=True))
        return sum(sums) if self.call == "multiple_subset_sum" else used.total() if "fewest_items" in args else 0

    def answers(self):
        """Every answer with its score, as (score, groups, kinds)."""
        for filled in self._bins(tuple(self.items)) if self.call == "pack" else self._groups(0, tuple(self.items)):
            groups, kinds = [group for group, _ in filled], [kind for _, kind in filled]
            if (score := self.score(groups, kinds)) is not None:
                yield score, groups, kinds

    def optimum(self):
        return (max if self.maximises else min)((score for score, _, _ in self.answers()), default=None)

    def is_feasible(self):
        return any(self.answers())

    def _groups(self, place, left):
        if place == self.k:
            yield []
            return
        for group, rest in _subsets(left):
            if self.holds(place, group) or ("partial" in self.args and not group):
                yield from ([(group, place), *later] for later in self._groups(place + 1, rest))

    def _bins(self, left):
        if not left:
            yield []
            return
        for others, rest in _subsets(left[1:]):
            for kind in range(self.k):
                if self.holds(kind, group := (left[0], *others)):
                    yield from ([(group, kind), *later] for later in self._bins(rest))


@functools.cache
def _subsets(items):
    """Each way to take some of the items, once, with the rest."""
    found = {}
    for mask in itertools.product((True, False), repeat=len(items)):
        taken = tuple(itertools.compress(items, mask))
        found[taken] = tuple(item for item, is_taken in zip(items, mask, strict=True) if not is_taken)
    return list(found.items())
