"""The answers of `reconcile` against brute force, also with shortcuts off so that the steps behind them run."""

import functools
import random

import pytest

from reconcile_oracle import Ledger, ambiguous, random_ledger

PRESOLVING = ("greedy", "counting", "minimal_matches", "reduction")
SMALL_PARTS = ("flow", "dynamic_program")
HEURISTICS = ("windows", "local_search")
TREE_ONLY = (*PRESOLVING, *SMALL_PARTS, *HEURISTICS, "rounding")  # so that no early answer hides a wrong bound


@functools.cache
def small_cases():
    """Each ledger with all its possible matches, and the cost of its best answer."""
    ledgers = [random_ledger(seed) for seed in range(260)]
    # The cheapest match takes two of three equal lines, and is in the way of three others.
    ledgers.append(Ledger([0, 0, 0, 1, 1, 1], None, 1, 2))
    return [(ledger, matches := ledger.all_matches(), ledger.least_cost(matches)) for ledger in ledgers]


@functools.cache
def tangled_cases():
    """Ledgers with too many lines for every subset, and so many triples that their LPs are fractional."""
    cases = []
    for seed in range(40):
        rng = random.Random(seed)
        top = rng.choice([6, 12, 25])
        ledger = Ledger([rng.choice([-1, 1]) * (3 * rng.randint(0, top) + 1) for _ in range(17)], None, seed % 3, 3)
        if seed % 2:
            ledger = ledger._replace(left=[3 * rng.randint(-top, top) + 1 for _ in range(17)], tolerance=3)
        cases.append((ledger, matches := ledger.all_matches(), ledger.least_cost(matches)))
    return cases


def work(result, engine):
    return result.stats["engines"].get(engine, {"work": 0})["work"]


@pytest.mark.parametrize(
    ("skipped", "engine", "exact_fields"),
    [
        ((), "greedy", 5),
        (("greedy", "counting"), "packing", 5),
        (PRESOLVING, "dynamic_program", 5),
        ((*PRESOLVING, "flow"), "dynamic_program", 5),
        ((*PRESOLVING, "weighted_flow", "dynamic_program", *HEURISTICS), "flow", 1),
        (TREE_ONLY, "branch_and_cut", 1),
        ((*TREE_ONLY, "cuts"), "branch_and_cut", 1),
        ((*TREE_ONLY, "long_turns"), "branch_and_cut", 1),
        (("greedy", "counting", *SMALL_PARTS, *HEURISTICS, "rounding"), "branch_and_cut", 1),
        ((*PRESOLVING, *SMALL_PARTS, *HEURISTICS), "branch_and_cut", 1),
        ((*PRESOLVING, *SMALL_PARTS, "local_search", "long_turns"), "windows", 1),
        ((*PRESOLVING, *SMALL_PARTS, "windows", "long_turns"), "local_search", 1),
        (("long_turns",), "listing", 1),
        (("equal_lines",), "greedy", 5),
    ],
    ids=lambda each: "-".join(each) if isinstance(each, tuple) else None,
)
def test_against_brute_force(skipped, engine, exact_fields):
    """`exact_fields` of the cost must be the least: the number of matches, and then the preferences."""
    runs = 0
    for ledger, matches, least in small_cases() + tangled_cases():
        result = ledger.solve(*skipped, threads=1)
        found = ledger.check_valid(result)
        assert (result.status, ledger.cost(found)[:exact_fields]) == ("optimal", least[:exact_fields]), ledger
        assert [match.ambiguous for match in result.matches] == [ambiguous(lines, matches) for lines in found], ledger
        runs += work(result, engine) > 0
    assert runs >= 10


def test_the_flow_alone_meets_every_preference():
    for seed in range(150):
        rng = random.Random(seed)
        left, right = ([rng.randint(0, seed % 6) for _ in range(rng.randint(4, 7))] for _ in range(2))
        ledger = Ledger(left, right, seed % 3, 2, [rng.randint(0, seed % 5) for _ in left + right], 2)
        result = ledger.solve(*PRESOLVING, "dynamic_program", *HEURISTICS)
        assert ledger.cost(ledger.check_valid(result)) == ledger.least_cost(ledger.all_matches()), ledger


def test_the_flow_agrees_with_the_dynamic_program_on_long_chains():
    for seed in range(30):
        rng = random.Random(seed)
        values, dates = ([rng.randrange(top) for _ in range(60)] for top in (2 + seed % 5, 30))
        ledger = Ledger(values[:30], values[30:], 2, 2, dates, 2)
        by_flow, by_states = (ledger.solve(*PRESOLVING, *HEURISTICS, other) for other in reversed(SMALL_PARTS))
        assert work(by_states, "branch_and_cut") == 0
        assert ledger.cost(ledger.check_valid(by_flow)) == ledger.cost(ledger.check_valid(by_states))


@pytest.mark.parametrize("heuristic", HEURISTICS)
def test_each_heuristic_improves_the_preferences(heuristic):
    def misses(*skipped):
        results = ((ledger, ledger.solve(*skipped), least) for ledger, _, least in small_cases())
        return sum(ledger.cost(ledger.check_valid(result))[:4] != least[:4] for ledger, result, least in results)

    assert misses(*(set(TREE_ONLY) - {heuristic})) < misses(*TREE_ONLY) / 3


def priced_ledger(seed, lines, days):
    """A few prices every day, which chain all days into one part."""
    rng = random.Random(seed)
    left = [rng.choice([25, 50, 100]) for _ in range(lines)]
    right = [rng.choice([25, 50]) for _ in range(lines * 3 // 2)]
    return Ledger(left, right, 0, 3, [rng.randrange(days) for _ in left + right], 1)


def test_the_engines_agree_beyond_brute_force():
    for seed in range(25):
        ledger = priced_ledger(seed, 25, 12)
        expected = ledger.solve("greedy", "counting", "reduction", "flow")
        assert work(expected, "branch_and_cut") == 0  # So the dynamic program has proved it.
        assert ledger.cost(ledger.check_valid(ledger.solve())) == ledger.cost(ledger.check_valid(expected))
        for skipped in (
            TREE_ONLY,
            (*TREE_ONLY, "cuts"),
            (*TREE_ONLY, "cuts", "long_turns"),
            ("dynamic_program", "long_turns"),
        ):
            result = ledger.solve(*skipped)
            ledger.check_valid(result)
            assert (result.status, result.objective) == ("optimal", expected.objective)


@pytest.mark.parametrize("limit", [{"gap": 0.34}, {"gap": 1}, *({"memory_limit": size} for size in (1, 2000, 9000))])
def test_a_limit_leaves_valid_matches_and_a_true_bound(limit):
    unproved = 0
    for ledger, matches, least in small_cases() + tangled_cases():
        result = ledger.solve("long_turns", "dynamic_program", threads=1, **limit)
        found = ledger.check_valid(result)
        assert result.bound >= -least[0], ledger
        assert result.gap <= limit.get("gap", 1)
        assert [match.ambiguous for match in result.matches] == [ambiguous(lines, matches) for lines in found], ledger
        assert ("Memory ran out" in str(result)) == (result.status == "feasible" and "memory_limit" in limit), ledger
        unproved += result.status == "feasible"
    assert unproved >= 5


def test_a_tree_that_runs_out_of_memory_keeps_a_true_bound():
    """It closes in on the least memory that gives a proof, where only the deepest nodes lack it."""
    unproved = 0
    for ledger, _, least in tangled_cases():
        low, high = 0, 2**19
        while high - low > 500:
            size = (low + high) // 2
            result = ledger.solve(*TREE_ONLY, "cuts", memory_limit=size, threads=1)
            assert len(ledger.check_valid(result)) <= -least[0] <= result.bound, ledger
            unproved += result.status == "feasible" and work(result, "branch_and_cut") > 0
            low, high = (low, size) if result.status == "optimal" else (size, high)
    assert unproved >= 20


def test_branching_on_columns_that_are_taken_many_times():
    for seed in range(150):
        rng = random.Random(seed)
        values = [value for value in rng.sample(range(-7, 8), 6) for _ in range(rng.randint(2, 9))]
        ledger = Ledger(values, None, 0, 4)
        expected = ledger.solve("counting", "reduction")
        assert work(expected, "branch_and_cut") == 0
        for skipped in (TREE_ONLY, (*TREE_ONLY, "cuts")):
            result = ledger.solve(*skipped)
            assert (result.status, result.objective) == ("optimal", expected.objective), ledger


def test_a_match_that_was_not_checked_in_time_is_ambiguous():
    """Small ledgers get their first pairs before the clock is read."""
    unchecked = 0
    for ledger, matches, least in small_cases():
        result = ledger.solve(time_limit=0)
        unchecked += sum(not ambiguous(lines, matches) for lines in ledger.check_valid(result))
        assert result.bound >= -least[0], ledger
        assert all(match.ambiguous for match in result.matches)
        assert "Memory ran out" not in str(result)
    assert unchecked >= 5


@pytest.mark.parametrize("skipped", [(), ("long_turns",)])
def test_the_answer_does_not_depend_on_the_threads(skipped):
    rng = random.Random(3)
    values = [rng.randint(1, 900) for _ in range(700)]
    dense = Ledger(values[:300], values[300:], 0, 3, [rng.randrange(70) for _ in values], 2)
    for ledger in (dense, priced_ledger(1, 150, 40)):
        first, *others = (ledger.solve(*skipped, threads=threads) for threads in (1, 2, 5))
        ledger.check_valid(first)
        assert first.status == "optimal"
        assert others == [first, first]


def total_work(result):
    return sum(engine["work"] for engine in result.stats["engines"].values())


@pytest.mark.parametrize("limit", [0, 3e4, 3e5, 1e6, 3e6, 1e7, 3e7])
def test_a_work_limit_gives_one_answer_on_any_number_of_threads(limit):
    rng = random.Random(6)
    values = [rng.randint(1, 3000) for _ in range(2000)]
    dated = Ledger(values[:900], values[900:], 0, 4, [rng.randrange(150) for _ in values], 2)
    for ledger in (dated, Ledger(values[:100], values[100:300], 1), priced_ledger(1, 1500, 300)):
        first, *others = (ledger.solve(work_limit=limit, threads=threads) for threads in (1, 2, 5))
        ledger.check_valid(first)
        assert others == [first, first]
        assert {total_work(other) for other in others} == {total_work(first)}
        assert total_work(first) <= 1.1 * limit + 3e5
        assert first.status == "optimal" or total_work(first) >= limit
        assert "Memory ran out" not in str(first)


@pytest.mark.parametrize("limit", [0, 2000, 8000, 30_000])
def test_a_work_limit_leaves_valid_matches_and_a_true_bound(limit):
    unproved = 0
    for ledger, matches, least in small_cases() + tangled_cases():
        result = ledger.solve(work_limit=limit)
        found = ledger.check_valid(result)
        assert result.bound >= -least[0], ledger
        for match, lines in zip(result.matches, found, strict=True):
            assert match.ambiguous or not ambiguous(lines, matches), ledger
        unproved += result.status == "feasible"
    assert unproved >= 5


def test_a_year_of_equal_amounts_is_proved_by_the_flow():
    rng = random.Random(2)
    ledger = Ledger([999] * 3000, [999] * 3000, 0, 4, [rng.randrange(365) for _ in range(6000)], 2)
    result = ledger.solve("greedy", "counting")
    ledger.check_valid(result)
    assert (result.status, result.objective) == ("optimal", ledger.solve().objective)
    assert work(result, "flow") > 0 == work(result, "branch_and_cut")


def test_an_answer_that_meets_the_count_of_lines_needs_no_larger_matches():
    amounts = random.Random(4).sample(range(1, 10**6), 3000)
    result = Ledger([*amounts, 10**7], [*amounts, 10**8, 10**9], max_size=1000).solve()
    assert (result.status, result.objective) == ("optimal", 3000)
    assert result.stats["engines"]["listing"]["size"] == 2


def test_a_dense_ledger_is_proved_without_the_simplex_method():
    rng = random.Random(5)
    left, right = [], []
    for _ in range(900):
        day, billed = rng.randrange(60), [rng.randint(1, 60_000) for _ in range(rng.choice([1, 1, 1, 2, 3]))]
        left.append((sum(billed) + (rng.random() < 0.1), day))  # One payment in ten belongs to nothing.
        right += [(amount, day) for amount in billed]
    values, dates = map(list, zip(*left, *right, strict=True))
    ledger = Ledger(values[:900], values[900:], 0, 4, dates, 2)
    quick, slow = ledger.solve(*HEURISTICS), ledger.solve(*HEURISTICS, "first_order")
    assert (quick.status, slow.status, quick.objective) == ("optimal", "optimal", slow.objective)
    assert 0 < work(quick, "branch_and_cut") < work(slow, "branch_and_cut") / 2


def test_the_largest_magnitudes_do_not_overflow():
    half = 2**61
    for ledger in (
        Ledger([half], [half]),
        Ledger([2 * half, 0], [0, 0], 2 * half),
        Ledger([-2 * half, 0, 0], None, 10**30),
        Ledger([half // 2, half // 2 - 2, 1], [-half // 2, half // 2 - 1, 2], half),
    ):
        result = ledger.solve()
        assert (result.status, len(ledger.check_valid(result))) == (
            "optimal",
            -ledger.least_cost(ledger.all_matches())[0],
        )
