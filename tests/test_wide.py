"""Values too wide for a table, and enough of them for the join of four lists."""

import random
from fractions import Fraction

import numpy as np
import pytest

import ksubsetsum as kss


def wide(count, bits, seed, signed=False):
    rng = random.Random(seed)
    return [rng.randrange(-(2**bits) if signed else 1, 2**bits) for _ in range(count)]


def subset_sums(values):
    """Every subset's sum in ascending order, with its size."""
    sums, sizes = np.zeros(1, np.int64), np.zeros(1, np.int64)
    for value in values:
        sums, sizes = np.concatenate([sums, sums + value]), np.concatenate([sizes, sizes + 1])
    order = np.argsort(sums)
    return sums[order], sizes[order]


def count_subsets(values, low, high, most):
    (lefts, left_sizes), (rights, right_sizes) = subset_sums(values[::2]), subset_sums(values[1::2])
    starts, stops = np.searchsorted(rights, low - lefts), np.searchsorted(rights, high - lefts, "right")
    return sum(
        int((right_sizes[starts[left] : stops[left]] + left_sizes[left] <= most).sum())
        for left in np.flatnonzero(starts < stops)
    )


def work(result):
    return sum(engine["work"] for engine in result.stats["engines"].values())


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize(("tolerance", "most"), [(0, 34), (2**21, 34), (2**23, 14)])
def test_solutions_lists_every_subset_of_34_wide_values(signed, tolerance, most):
    values = wide(34, 50, tolerance, signed)
    target = sum(values[:14])
    found = [result.indices for result in kss.solutions(values, [target], tolerance=tolerance, max_size=most)]
    assert len(found) == len(set(found)) == count_subsets(values, target - tolerance, target + tolerance, most) > 0


@pytest.mark.parametrize("options", [{"threads": 1}, {"threads": 3}, {"memory_limit": 12_000_000}])
@pytest.mark.parametrize("seed", range(3))
def test_the_best_split_of_36_wide_values_is_that_of_two_sorted_lists(seed, options):
    values = wide(36, 52, seed)
    (lefts, _), (rights, _) = subset_sums(values[::2]), subset_sums(values[1::2])
    half = sum(values) // 2
    partners = np.searchsorted(rights, half - lefts, "right") - 1
    lighter = int((lefts + rights[partners])[partners >= 0].max())
    result = kss.partition(values, 2, **options)
    assert (result.status, result.objective) == ("optimal", sum(values) - lighter)


@pytest.mark.parametrize(("memory_limit", "steps"), [(40_000_000, 6), (8_000_000, 60)])
def test_46_wide_values_are_refuted_in_little_memory(memory_limit, steps):
    """No subset leaves a remainder above 20."""
    values = [value * 64 + (item < 20) for item, value in enumerate(wide(46, 50, 1))]
    result = kss.solve(values, [sum(values) // 128 * 64 + 40], memory_limit=memory_limit)
    assert result.status == "infeasible"
    assert work(result) < steps * 2**23


def test_threads_do_not_change_which_of_many_wide_answers_is_found():
    values = wide(56, 46, 2)
    results = [kss.solve(values, [sum(values) // 2], threads=threads) for threads in (1, 2, 5)]
    assert results[0].status == "optimal"
    assert len({result.indices for result in results}) == 1


@pytest.mark.parametrize(("count", "bits", "size"), [(100, 44, 50), (100, 42, 85), (200, 50, 100), (1000, 50, 20)])
def test_plentiful_wide_answers_take_far_less_work_than_a_scan(count, bits, size):
    values = wide(count, bits, 3)
    result = kss.solve(values, [sum(values[:size])], memory_limit=2**32)
    assert result.status == "optimal"
    assert work(result) < 100_000_000


def test_many_bins_of_byte_sized_values_are_filled_exactly():
    result = kss.multiple_subset_sum(wide(400, 34, 4), [2**36] * 10, memory_limit=2**32, time_limit=60)
    assert (result.status, result.objective) == ("optimal", 10 * 2**36)
    assert work(result) < 500_000_000


def signed_sums(values):
    """The two sums of every pair of disjoint subsets, in ascending order of their difference."""
    first, second = np.zeros(1, np.int64), np.zeros(1, np.int64)
    for value in values:
        first, second = np.concatenate([first, first + value, first]), np.concatenate([second, second, second + value])
    order = np.argsort(first - second)
    return first[order], second[order]


@pytest.mark.parametrize("bounds", [[2**60, 2**60], [2**50, 2**50], [2**51, 2**49]])
def test_no_two_groups_of_22_wide_values_are_closer_than_the_best_ratio(bounds):
    values = wide(22, 48, 5)
    result = kss.subset_sum_ratio(values, 2, bounds=bounds)
    assert result.status == "optimal"
    widest = int((result.objective - 1) * min(*bounds, sum(values))) + 1
    left, right = signed_sums(values[::2]), signed_sums(values[1::2])
    lefts, rights = left[0] - left[1], right[0] - right[1]
    starts, stops = np.searchsorted(rights, -widest - lefts), np.searchsorted(rights, widest - lefts, "right")
    near = [
        [int(left[side][ours] + right[side][theirs]) for side in (0, 1)]
        for ours in np.flatnonzero(starts < stops)
        for theirs in range(starts[ours], stops[ours])
    ]
    valid = [sums for sums in near if all(0 < total <= bound for total, bound in zip(sums, bounds, strict=True))]
    assert result.objective == min(Fraction(max(sums), min(sums)) for sums in valid)
