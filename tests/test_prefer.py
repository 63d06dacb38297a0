"""`trim` and `prefer` of `pack`."""

import functools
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
        and call.get("min_size", 0) <= len(members) <= call.get("max_size", len(members))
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
    counts = Counter([*range(count), *rng.choices(range(count), k=most_items - count)])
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
    choices = Counter(itertools.chain(*(check_order(random_order(rng, has_rules)) for _ in range(80))))
    assert min(choices[prefer] for prefer in PREFERENCES) >= 10


def best_by_patterns(call):
    """The least (cost, patterns), from every choice of patterns and repeats. The stock has no limit."""
    kinds = range(len(call["capacities"]))

    def fits(copies, kind):
        return room_left(call, [item for item, count in enumerate(copies) for _ in range(count)], kind) >= 0

    every = itertools.product(*(range(count + 1) for count in call["counts"]))
    patterns = [(copies, kind) for copies in every if any(copies) for kind in kinds if fits(copies, kind)]

    @functools.cache
    def best(left):
        options = [] if any(left) else [(0, 0)]
        for copies, kind in patterns:
            rest, cost = left, 0
            while min(rest := tuple(a - b for a, b in zip(rest, copies, strict=True))) >= 0:
                cost += call["costs"][kind]
                options.append((cost + best(rest)[0], 1 + best(rest)[1]))
        return min(options)

    return best(tuple(call["counts"]))


def order_with_copies(rng):
    kinds = rng.randint(1, 2)
    return {
        "values": rng.sample(range(15, 50), 3),
        "counts": [rng.randint(2, 8) for _ in range(3)],
        "capacities": rng.sample(range(60, 120), kinds),
        "costs": rng.choices([2, 3], k=kinds),
        "kerf": rng.randint(0, 1),
        "trim": 0,
    }


def test_patterns_with_many_repeats_are_fewest():
    rng = random.Random(3)
    for call in (order_with_copies(rng) for _ in range(20)):
        result = kss.pack(**call, prefer="few_patterns")
        assert (result.objective, len(result.patterns)) == best_by_patterns(call), call


def test_the_least_waste_is_that_of_costs_that_include_it():
    rng = random.Random(4)
    for _ in range(30):
        values, capacities = rng.choices(range(30, 200), k=12), [600, 400, *rng.sample(range(80, 450), 6)]
        costs, stock = rng.choice([[3, 2] + [0] * 6, [1] * 8]), [None, None] + [1] * 6
        call = {"values": values, "capacities": capacities, "stock": stock, "kerf": 1}
        weighted = [10**6 * cost + capacity for cost, capacity in zip(costs, capacities, strict=True)]
        result = kss.pack(**call, costs=costs)
        capacity = sum(capacities[kind] for kind in result.bins)
        assert 10**6 * result.objective + capacity == kss.pack(**call, costs=weighted).objective, call


def test_the_shortest_free_offcut_is_cut():
    assert kss.pack([500] * 4, [5000, 2100], costs=0, stock=1).bins == (1,)
    assert kss.pack([500] * 4, [5000, 2100], costs=0, stock=1, time_limit=0).bins == (1,)
    assert kss.pack([500] * 4, [5000, 1100, 1000], costs=0, stock=1).bins == (1, 2)
    assert kss.pack([500] * 4, [5000.5, 2100.7, 2100.2], costs=0, stock=1).bins == (2,)


def test_waste_includes_the_trim():
    """Less their trims, two short bars would be shorter than the long one."""
    assert kss.pack([40, 40], [51, 100], costs=[1, 2], trim=10).bins == (1,)
    assert kss.pack([40, 40], [51, 103], costs=[1, 2], trim=10).bins == (0, 0)
    result = kss.pack([40, 40], [51, 100], trim=10)
    assert (result.objective, result.patterns[0].waste) == (100, 20)


def test_keys_share_out_the_offcuts():
    result = kss.pack([4, 9, 4], [20, 10, 9, 8], costs=0, stock=1, keys=["oak", "pine", "oak"])
    assert (result.keys, result.bins) == (("oak", "pine"), (3, 2))


@pytest.mark.parametrize("number", [float, Decimal, Fraction])
def test_trim_is_exact(number):
    lengths = [number("0.1"), number("0.2")]
    assert kss.pack(lengths, number("0.35"), trim=number("0.05")).objective == 1
    assert kss.pack(lengths, number("0.35"), trim=number("0.0501")).objective == 2


@pytest.mark.parametrize("prefer", PREFERENCES)
def test_extreme_numbers(prefer):
    huge = kss.pack([2**60, 2**60, 2**59, 1], [10**30, 2**61, 2**60], costs=[2, 2, 1], max_size=2, prefer=prefer)
    assert (huge.status, huge.objective) == ("optimal", 3)
    assert kss.pack([0, 0, 0], [0, 5], costs=0, max_size=2, prefer=prefer).objective == 0
    assert kss.pack([], [4, 5], costs=0, keys=[], prefer=prefer).groups == ()
    assert kss.pack([1], [4, 10**40], costs=0, trim=10**30, prefer=prefer).bins == (1,)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"trim": -1}, ValueError, "trim"),
        ({"trim": [1]}, TypeError, "trim"),
        ({"trim": float("nan")}, ValueError, "trim"),
        ({"prefer": "any"}, ValueError, "prefer must be one of 'least_waste', 'long_offcut', 'few_patterns'"),
        ({"prefer": None}, ValueError, "prefer must be one of"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        kss.pack([1, 2], 5, **arguments)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"capacities": [4, 7], "trim": 2.5}, "The item 5 fits no bin: the largest holds 4.5 after the trim."),
        ({"capacities": [4, 7], "trim": 8}, "The trim of 8 is more than the capacity of every bin in stock."),
        ({"capacities": 9, "stock": 1, "trim": 1}, "the 1 bin in stock can hold 8 after the trim, but the total"),
        ({"capacities": 10, "stock": 1, "trim": 1, "kerf": 1}, "cannot hold the 2 items, given the trim and the kerf."),
        ({"capacities": [4, 9], "stock": [None, 1], "trim": 1}, "the 1 bin larger than 4 in stock can hold 8 after"),
        ({"capacities": 9, "trim": 1, "min_size": 2}, "the item 5 leaves no room for 1 more."),
        ({"capacities": 6, "trim": 2, "keys": ["a", "b"]}, "For the key 'a', the item 5 fits no bin"),
    ],
)
def test_reasons_count_the_trim(arguments, reason):
    assert reason in str(kss.pack([5, 4], **arguments))


def test_items_of_two_keys_cannot_be_together():
    """Even if only an item without any copy joins their lists."""
    result = kss.pack([1, 2, 3], 9, counts=[1, 0, 1], keys=["a", "a", "b"], together=[[0, 1], [1, 2]])
    assert result.status == "infeasible"
    assert "together and keys" in str(result)
    assert kss.pack([1, 2, 3], 9, counts=[1, 1, 0], keys=["a", "a", "b"], together=[[0, 1, 2]]).objective == 1


def test_only_a_trim_or_a_preference_adds_to_a_pickle():
    assert len(kss.pack([1], 5)._question.bins.__reduce__()[1]) == 9
    for arguments in {"trim": 1}, {"prefer": "long_offcut"}:
        result = kss.pack([1], 5, **arguments)
        assert pickle.loads(pickle.dumps(result))._question.bins == result._question.bins


def large_order(prefer):
    rng = random.Random(2)
    offcuts = [rng.randrange(800, 4500) for _ in range(30)] if prefer == "least_waste" else []
    return {
        "values": [rng.randrange(300, 2000) for _ in range(20)],
        "counts": [rng.randint(1, 2 if offcuts else 30) for _ in range(20)],
        "capacities": [6000, *offcuts],
        "costs": [31] + [0] * len(offcuts),
        "stock": [None] + [1] * len(offcuts),
        "kerf": 3,
        "trim": 10,
    }


@pytest.mark.parametrize("prefer", PREFERENCES)
@pytest.mark.parametrize("keys", [{}, {"keys": ["oak", "pine"] * 10}])
def test_a_large_order_improves_repeatably_within_a_work_limit(prefer, keys):
    call, limit = large_order(prefer) | keys, 8_000_000
    plain = kss.pack(**call, prefer=prefer, work_limit=limit, _without=("tie_break.preference",))
    result = kss.pack(**call, prefer=prefer, work_limit=limit, threads=1)
    assert (result.status, result.objective) == (plain.status, plain.objective)
    assert scores(call, result.indices, result.bins)[prefer] < scores(call, plain.indices, plain.bins)[prefer]
    assert sum(engine["work"] for engine in result.stats["engines"].values()) < 1.02 * limit
    assert result == kss.pack(**call, prefer=prefer, work_limit=limit, threads=2)


@pytest.mark.parametrize("prefer", PREFERENCES)
def test_a_large_order_keeps_its_rules(prefer):
    call = large_order(prefer) | {"max_size": 6, "apart": [[0, 1, 2]], "allowed": {3: [0]}, "keys": ["a", "b"] * 10}
    call |= {"categories": ["x", "x", "y", "y"] * 5, "quotas": {"x": (0, 4)}, "together": [[4, 6]]}
    call["counts"][4] = call["counts"][6] = 1
    plain = kss.pack(**call, prefer=prefer, work_limit=10**7, _without=("tie_break.preference",))
    result = kss.pack(**call, prefer=prefer, work_limit=10**7)
    assert all(map(may_hold, itertools.repeat(call), result.indices, result.bins))
    assert result.objective == plain.objective
    assert scores(call, result.indices, result.bins)[prefer] < scores(call, plain.indices, plain.bins)[prefer]


def test_a_preference_gets_its_turn_when_the_cost_is_not_proved():
    values = random.Random(0).choices(range(150, 600), k=150)
    result = kss.pack(values, [1000, 1150], costs=[10, 11], prefer="long_offcut", work_limit=10**6)
    assert result.status == "feasible"
    assert result.stats["engines"]["preference"]["work"] > 50_000


def test_the_least_waste_is_free_where_it_cannot_matter():
    call = {"values": [2450, 1830, 1200, 940], "counts": [8, 9, 7, 8]}
    for bins in {"capacities": 6000}, {"capacities": [6000, 4000]}, {"capacities": [6000, 4000], "costs": [3, 2]}:
        assert "preference" not in kss.pack(**call, **bins).stats["engines"]
    assert kss.pack(**call, capacities=[6000, 4000], costs=[31.9, 19.5]).stats["engines"]["preference"]["work"] < 2000


@pytest.mark.parametrize(
    ("values", "capacities", "costs", "least"),
    [
        ([1004, 510, 421, 1440, 437, 851, 1052, 477, 550, 733, 378, 648, 981, 1110], [6000, 2110, 3900], 0, 11700),
        (
            [1043, 719, 388, 967, 710, 1476, 927, 1030, 1108, 1441, 1926, 1455, 1045, 1226],
            [6000, 5391, 3326, 6750, 3750, 4023],
            [1, 2, 0, 2, 0, 0],
            15546,
        ),
    ],
)
def test_the_least_waste_among_free_bins_is_exact_for_a_small_order(values, capacities, costs, least):
    assert sum(capacities[kind] for kind in kss.pack(values, capacities, costs=costs, kerf=3).bins) == least
