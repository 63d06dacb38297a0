"""Ordinary shapes on which a depth-first search stalls. Work is bounded and not time, so no test is timed."""

import random

import pytest

import ksubsetsum as kss

MOST_WORK = 500_000_000
SEEDS = range(3)


def amounts(rng: random.Random, count: int) -> list[int]:
    return [1 + int(rng.lognormvariate(10, 1.3)) for _ in range(count)]


def assert_proved_soon(result: kss.Result) -> None:
    assert result.status == "optimal"
    assert sum(engine["work"] for engine in result.stats["engines"].values()) < MOST_WORK


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("count", [60, 100, 1000, 5000])
def test_deposits_that_use_every_payment(count: int, seed: int) -> None:
    rng = random.Random(seed)
    payments = amounts(rng, count)
    deposits = payments[: count // 5]
    for payment in payments[count // 5 :]:
        deposits[rng.randrange(len(deposits))] += payment
    assert_proved_soon(kss.solve(payments, deposits, use_all=True, time_limit=60))


@pytest.mark.parametrize("seed", SEEDS)
def test_small_matches_among_stray_targets(seed: int) -> None:
    rng = random.Random(seed)
    payments = amounts(rng, 1000)
    planted = [sum(payments[3 * group : 3 * group + rng.randint(1, 3)]) for group in range(200)]
    strays = [3 * amount for amount in amounts(rng, 40)]
    result = kss.solve(payments, planted + strays, max_size=3, partial=True, time_limit=60)
    assert_proved_soon(result)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("count", "bins"), [(300, 39), (2000, 250)])
def test_bins_of_four_that_need_the_largest_items(count: int, bins: int, seed: int) -> None:
    rng = random.Random(seed)
    values = [rng.randint(100, 2000) for _ in range(count)]
    assert_proved_soon(kss.multiple_subset_sum(values, [6000] * bins, max_size=4, time_limit=60))
