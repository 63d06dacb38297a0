"""Among equally good answers, every method returns the one that a person expects."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ksubsetsum as kss
import oracle
from oracle import METHODS, SEARCH_METHODS

each_method = pytest.mark.parametrize("method", METHODS)


@each_method
def test_of_equal_values_the_earliest_is_used_first(method):
    assert kss.solve({"jan": 50, "feb": 50, "mar": 50}, 50, method=method).groups == (("jan",),)
    assert kss.solve([5, 7, 5, 5, 5], [12, 10], method=method).indices == ((0, 1), (2, 3))
    assert kss.multiple_subset_sum([4, 4, 4], [9], method=method).indices == ((0, 1),)


def test_each_listed_answer_uses_the_earliest_too():
    assert sorted(answer.indices for answer in kss.solutions([2, 4, 2, 2, 4], 4)) == [((0, 2),), ((1,),)]


@each_method
def test_of_equal_targets_the_earliest_is_matched_first(method):
    assert kss.solve([5, 9], [5, 9, 5, 9], partial=True, method=method).missed == (2, 3)


@each_method
@given(st.lists(st.integers(0, 12), max_size=5), st.integers(1, 4), st.sampled_from(list(oracle.PARTITION_SCORES)))
def test_no_group_of_a_partition_is_empty_without_need(method, values, k, objective):
    result = kss.partition([30, *values], k, objective=objective, method=method)
    assert not result or sum(map(bool, result.groups)) == min(k, len(values) + 1)


@pytest.mark.parametrize("method", SEARCH_METHODS)
def test_a_group_stays_empty_where_the_sizes_need_that(method):
    assert list(map(len, kss.partition([9, 1, 1], 3, min_size=[2, 0, 0], method=method).groups)) == [2, 1, 0]
    assert list(map(len, kss.partition([9, 1, 1], 3, max_size=[0, 3, 3], method=method).groups)) in (
        [0, 1, 2],
        [0, 2, 1],
    )


@each_method
def test_an_exact_sum_is_not_passed_over(method):
    assert kss.solve([101, 60, 40], 100, tolerance=2, method=method).groups == ((60, 40),)
    assert kss.solve([99, 104, 96], 100, tolerance=5, method=method).groups == ((99,),)
    assert kss.solve([10, 11], [10, 11], tolerance=1, use_all=True, method=method).sums == (10, 11)


@pytest.mark.parametrize("seed", range(8))
def test_exact_sums_are_found_among_many_invoices(seed):
    rng = random.Random(seed)
    cents = [rng.randrange(1_000, 500_000) for _ in range(60)]
    payments = [sum(cents[start : start + 3]) for start in range(0, 15, 3)]
    rng.shuffle(cents)
    result = kss.solve([each / 100 for each in cents], [each / 100 for each in payments], tolerance=5, max_size=4)
    assert result.sums == tuple(each / 100 for each in payments)


def test_a_target_with_no_exact_sum_does_not_spoil_the_others():
    assert kss.solve([30, 70, 101, 502], [100, 500, 7], tolerance=2, partial=True).sums == (100, 502, 0)


@pytest.mark.parametrize("seed", range(8))
def test_items_that_cancel_are_left_out(seed):
    rng = random.Random(seed)
    pairs = [sign * size for size in rng.sample(range(1000, 90_000, 1000), 6) for sign in (1, -1)]
    values = [*pairs, 360, 21, 4]
    rng.shuffle(values)
    assert kss.solve(values, 360).groups == ((360,),)
    assert kss.solve(values, max(pairs)).groups == ((max(pairs),),)
    assert sorted(kss.solve(values, 385).groups[0]) == [4, 21, 360]
    assert kss.solve(values, 0).groups == ((),)


@each_method
def test_a_single_item_is_not_passed_over(method):
    assert kss.solve([60, 40, 100], 100, method=method).groups == ((100,),)
    assert kss.solve([60, 40, 100, 55], [100, 155], method=method).groups == ((100,), (60, 40, 55))


@each_method
def test_the_target_that_is_matched_is_the_one_that_fits_exactly(method):
    assert kss.solve([200], [201, 200, 202], tolerance=2, partial=True, method=method).missed == (0, 2)
    assert kss.solve([10, 20], [11, 30], tolerance=1, partial=True, method=method).sums == (0, 30)


@pytest.mark.parametrize("seed", range(12))
def test_no_group_holds_an_invoice_and_its_reversal(seed):
    rng = random.Random(seed)
    invoices = [rng.randint(2000, 500_000) for _ in range(48)]
    payments = [sum(invoices[start : start + 4]) for start in range(0, 16, 4)]
    for group in kss.solve(invoices + [-each for each in rng.sample(invoices, 12)], payments).groups:
        assert not set(group) & {-each for each in group}


def test_among_many_payments_those_that_equal_an_invoice_are_exact():
    invoices = random.Random(0).sample(range(2000, 500_000), 300)
    payments = [*invoices[:50], *(invoices[at] + invoices[at + 1] for at in range(50, 150, 2))]
    assert kss.solve(invoices, payments, tolerance=100).sums[:50] == tuple(payments[:50])
