"""`trim` and `prefer` of `pack`."""

import itertools
import pickle
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest

import ksubsetsum as kss

PREFERENCES = ["least_waste", "long_offcut", "few_patterns"]


def splits(items):
    """Every way to divide the items among bins, where copies are alike."""
    if not items:
        return {()}
    found, first = set(), items[:1]
    for split in splits(items[1:]):
        found.add(tuple(sorted([first, *split])))
        found.update(tuple(sorted([*split[:at], first + each, *split[at + 1 :]])) for at, each in enumerate(split))
    return found


def room_left(call, members, kind):
    load = sum(call["values"][item] for item in members) + call["kerf"] * (len(members) - 1)
    return call["capacities"][kind] - call["trim"] - load


def may_hold(call, members, kind):
    keys = {call["keys"][item] for item in members} if "keys" in call else set()
    keys |= {call.get("group_keys", [None] * (kind + 1))[kind]} - {None}
    categories = Counter(call["categories"][item] for item in members) if "categories" in call else None
    return (
        room_left(call, members, kind) >= 0
        and len(keys) <= 1
        and call.get("min_size", 0) <= len(members) <= call.get("max_size", 99)
        and all(kind in call.get("allowed", {}).get(item, [kind]) for item in members)
        and all(sum(item in each for item in members) <= 1 for each in call.get("apart", ()))
        and all(low <= categories[name] <= high for name, (low, high) in call.get("quotas", {}).items())
        and all(
            sum(item in each for item in members) in (0, sum(call["counts"][item] for item in each))
            for each in call.get("together", ())
        )
    )


def scores(call, bins, kinds):
    """For each preference, the cost and what is to be least."""
    cost = sum(call["costs"][kind] for kind in kinds)
    filled = list(zip(bins, kinds, strict=True))
    keys = call.get("keys", [None] * len(call["values"]))
    patterns = {(kind, keys[each[0]], *sorted(call["values"][item] for item in each)) for each, kind in filled}
    return {
        "least_waste": (cost, sum(call["capacities"][kind] for kind in kinds)),
        "long_offcut": (cost, -max(room_left(call, *each) for each in filled)),
        "few_patterns": (cost, len(patterns)),
    }


def in_stock(call, kinds):
    return all(count is None or kinds.count(kind) <= count for kind, count in enumerate(call["stock"]))


def all_scores(call):
    items = tuple(item for item, count in enumerate(call["counts"]) for _ in range(count))
    every_split = splits(items)
    kinds_for = {
        members: [kind for kind in range(len(call["capacities"])) if may_hold(call, members, kind)]
        for members in set(itertools.chain(*every_split))
    }
    return [
        scores(call, split, kinds)
        for split in every_split
        for kinds in itertools.product(*map(kinds_for.get, split))
        if in_stock(call, kinds)
    ]


def random_order(rng, has_rules, most_items=6):
    count, kinds = rng.randint(2, 4), rng.randint(1, 3)
    counts = Counter([*range(count), *rng.choices(range(count), k=rng.randint(most_items - 5, most_items - count))])
    call = {
        "values": [rng.randint(0, 9) for _ in range(count)],
        "counts": [counts[item] for item in range(count)],
        "capacities": [rng.randint(7, 22) + rng.choice([0, 0, 0, Fraction(1, 3)]) for _ in range(kinds)],
        "costs": rng.choices(rng.choice([[0], [1], [0, 1, 2], [1, 2, 3]]), k=kinds),
        "stock": rng.choices([None, None, 1, 2, 3], k=kinds),
        "kerf": rng.choice([0, 0, 1, Fraction(1, 2)]),
        "trim": rng.choice([0, 0, 1, 2, Fraction(3, 4), 8]),
    }
    extras = [{"min_size": 2}, {"max_size": rng.randint(2, 3)}, {"keys": rng.choices("ab", k=count)}]
    extras.append(extras[-1] | {"group_keys": rng.choices(["a", "b", None, None], k=kinds)})
    if has_rules:
        extras += [
            {"together": [rng.sample(range(count), 2)]},
            {"apart": [rng.sample(range(count), 2)]},
            {"allowed": {rng.randrange(count): rng.sample(range(kinds), rng.randint(1, kinds))}},
            {"categories": ["x", *rng.choices("xy", k=count - 1)], "quotas": {"x": (rng.randint(0, 1), 2)}},
        ]
    for extra in extras:
        if rng.random() < 0.2:
            call |= extra
    return call


def check_order(call):
    """Returns the preferences that had a choice to make."""
    every, had_choice = all_scores(call), []
    for prefer in PREFERENCES:
        result = kss.pack(**call, prefer=prefer)
        assert result.status == ("optimal" if every else "infeasible"), call
        if not every:
            assert len(str(result).splitlines()) == 2, call
            return []
        best = min(each[prefer] for each in every)
        assert Counter(itertools.chain(*result.indices)) == dict(enumerate(call["counts"]))
        assert all(map(may_hold, itertools.repeat(call), result.indices, result.bins)), call
        assert in_stock(call, result.bins), call
        assert scores(call, result.indices, result.bins)[prefer] == best, (prefer, call)
        assert result.objective == best[0]
        assert len(result.patterns) == scores(call, result.indices, result.bins)["few_patterns"][1], call
        if any(each[prefer][0] == best[0] and each[prefer] != best for each in every):
            had_choice.append(prefer)
    return had_choice


@pytest.mark.parametrize("has_rules", [False, True])
def test_small_orders_agree_with_brute_force(has_rules):
    rng = random.Random(1)
    choices = Counter(itertools.chain(*(check_order(random_order(rng, has_rules)) for _ in range(200))))
    assert min(choices[prefer] for prefer in PREFERENCES) >= 30
