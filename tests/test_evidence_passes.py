"""The strategy "evidence" against brute force, and its judgement of chance on ledgers with planted matches."""

import random
from decimal import Decimal
from fractions import Fraction

import pytest

import ksubsetsum as kss
from evidence_oracle import check, random_books


@pytest.mark.parametrize("skipped", [("chance",), ("chance", "long_lists")])
@pytest.mark.parametrize("first", range(0, 1200, 300))
def test_each_pass_does_what_brute_force_does(first, skipped):
    for seed in range(first, first + 300):
        books = random_books(seed)
        for _ in range(2):  # The second time, one of its findings is rejected.
            result = books.solve(*skipped)
            check(books, result)
            assert result.status == "optimal" or "long_lists" in skipped
            found = result.matches + result.discrepancies
            books = books._replace(rejected=tuple(map(books.lines_of, found[seed % 3 :][:1])))


def as_seen(books, result):
    """All that a result says, with lines that look alike not told apart."""

    def look(match):
        return match and sorted(line[:-1] for line in books.lines_of(match))

    return sorted((look(x), x.status, x.reason, look(x.rival) or []) for x in result.matches + result.discrepancies)


@pytest.mark.parametrize("most_lines", [10, 40, 300])
def test_the_order_of_the_rows_does_not_matter(most_lines):
    for seed in range(3000 // most_lines):
        books = random_books(seed, most_lines)
        books = books._replace(max_size=min(books.max_size, 4))
        places = random.Random(seed).sample(range(len(books.lines)), len(books.lines))
        shuffled = books._replace(lines=[x._replace(position=at) for x, at in zip(books.lines, places, strict=True)])
        assert as_seen(books, books.solve(threads=1)) == as_seen(shuffled, shuffled.solve(threads=2))


def planted(seed, pairs, strays, top, triples=0):
    """Undated lines of random amounts, and the true matches among them."""
    rng = random.Random(seed)
    right = [rng.randint(100, top) for _ in range(pairs + 2 * triples + strays)]
    truth = [((at,), (at,)) for at in range(pairs)]
    truth += [((pairs + at,), (pairs + 2 * at, pairs + 2 * at + 1)) for at in range(triples)]
    left = [sum(right[at] for at in lines) for _, lines in truth] + [rng.randint(100, top) for _ in range(strays)]
    return left, right, set(truth)


def settled(result):
    return {match[2:4] for match in result.matches if match.status == "settled"}


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("top", [10**4, 10**5, 10**7])
def test_nothing_is_settled_between_unrelated_lists(seed, top):
    left, right, _ = planted(seed, 0, 300, top)
    result = kss.reconcile(left, right, strategy="evidence")
    assert not settled(result)
    assert len(result.matches) < 30
    assert "mostly chance" in result.notes[0]
    assert "groups of " in result.notes[0]
    blind = kss.reconcile(left, right, strategy="evidence", max_size=3, _without=("evidence.chance",))
    assert len(blind.matches) > len(result.matches) or top > 10**5


@pytest.mark.parametrize("seed", range(5))
def test_a_size_of_match_is_settled_only_where_chance_is_rare(seed):
    for top, settles_triples in ((10**5, False), (10**10, True)):
        left, right, truth = planted(seed, 400, 50, top, triples=50)
        sure = settled(kss.reconcile(left, right, strategy="evidence"))
        assert len(sure - truth) <= len(sure) / 100
        assert sum(len(lines) == 1 for _, lines in sure) > 380
        assert (sum(len(lines) == 2 for _, lines in sure) > 45) == settles_triples


def test_a_round_amount_is_weaker_evidence():
    rng = random.Random(1)
    odd = rng.sample(range(100_001, 200_000, 2), 300)
    hundreds = rng.sample([each for each in range(100_000, 200_000, 1000) if each != 150_000], 60)
    result = kss.reconcile(
        [*odd, 150_000, *hundreds[:30]], [*odd, 150_000, *hundreds[30:]], strategy="evidence", max_size=2
    )
    doubtful = [match for match in result.matches if match.status == "review"]
    assert [(match.left, match.reason, match.rival) for match in doubtful] == [
        ((150_000,), "equal amounts; may be chance", None)
    ]


def test_an_unusual_lag_is_weaker_evidence():
    rng = random.Random(1)
    amounts = rng.sample(range(10_000, 14_000), 500)
    billed = [rng.randrange(100) for _ in range(400)]
    dates = [billed[0] - 25] + [day + 1 for day in billed[1:]], billed
    result = kss.reconcile(
        amounts[:400], amounts[:300] + amounts[400:], dates=dates, days=30, strategy="evidence", max_size=2
    )
    assert [match.left_indices for match in result.matches if match.status == "review"] == [(0,)]


def test_numbers_that_are_shared_by_accident_are_no_references():
    rng = random.Random(1)
    amounts, numbers = rng.sample(range(10**7), 100), range(100, 200)
    result = kss.reconcile(amounts, amounts, references=(numbers, numbers[::-1]))
    assert (len(settled(result)), result.discrepancies) == (100, ())
    assert "taken for an accident" in result.notes[0]


def test_many_equal_amounts_are_paired_in_order():
    days = [day for day in range(10) for _ in range(2000)]
    result = kss.reconcile([999] * len(days), [999] * len(days), dates=([day + 3 for day in days], days), lag=(0, 3))
    assert (result.status, result.objective, settled(result)) == ("optimal", len(days), set())
    assert all(match.rival is not None for match in result.matches)


@pytest.mark.parametrize("max_size", [4, 1000])
def test_undated_lines_with_a_tolerance_end(max_size):
    left, right, _ = planted(1, 20, 55, 10**5)
    result = kss.reconcile(left, right, tolerance=50, max_size=max_size, strategy="evidence")
    assert {((at,), (at,)) for at in range(20)} <= {match[2:4] for match in result.matches}
    assert "mostly chance" in result.notes[0]


def test_a_search_that_is_cut_short_says_so():
    left, right, truth = planted(1, 5, 60, 10**16)
    result = kss.reconcile(left, right, max_size=1000, strategy="evidence")
    assert (settled(result), result.status, result.bound > 5) == (truth, "feasible", True)
    assert result.notes[-1].startswith("Too many to search in full: groups of")


def test_a_limit_keeps_the_passes_that_ended():
    left, right, truth = planted(1, 400, 200, 10**12, triples=50)
    counts = []
    for limit in (0, 7e5, 1e10):
        result = kss.reconcile(left, right, strategy="evidence", work_limit=limit, max_size=3)
        assert settled(result) <= truth
        assert (result.status == "feasible") == any("A limit ended" in note for note in result.notes) == (limit < 1e10)
        assert result.bound >= 450
        counts.append(result.objective)
    assert counts == [0, 400, 450]


def test_amounts_near_the_limit_do_not_overflow():
    big = 2**60
    result = kss.reconcile([big - big // 3, -big // 2], [big, -big // 2 + 5], fee=(Fraction(1, 3), 0), tolerance=5)
    assert [match.difference for match in result.matches] == [-(big // 3), -5]
    assert len(kss.reconcile([big, 1], [big - 9, 7], fee=(0, Decimal("1e30")), tolerance=10**30).matches) == 2
