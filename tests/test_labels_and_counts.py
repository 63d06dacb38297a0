"""Arguments with one entry per group or per value, and copies of values."""

import math
from collections import Counter
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ksubsetsum as kss
import oracle

each_container = pytest.mark.parametrize("make", [dict, pd.Series])


@each_container
def test_a_tolerance_is_matched_by_label(make):
    assert kss.solve([3, 20], make({"a": 3, "b": 21}), tolerance=make({"b": 1, "a": 0})).groups == ((3,), (20,))
    assert not kss.solve([3, 20], make({"a": 3, "b": 21}), tolerance=make({"b": 0, "a": 1}))
    assert len(list(kss.solutions([3, 20], make({"a": 3, "b": 21}), tolerance=make({"b": 1, "a": 0})))) == 1


@each_container
@pytest.mark.parametrize("name", ["sizes", "min_size", "max_size"])
def test_sizes_are_matched_by_label(make, name):
    sizes = {name: make({"b": 2, "a": 1})}
    assert kss.solve([1, 4, 9], {"a": 9, "b": 5}, **sizes).groups == ((9,), (1, 4))
    assert kss.multiple_subset_sum([1, 4, 9], {"a": 9, "b": 5}, **sizes).groups == ((9,), (1, 4))
    assert kss.subset_sum_ratio([3, 5, 9], bounds={"a": 9, "b": 8}, **sizes).groups == ((9,), (3, 5))


@each_container
def test_sizes_may_name_groups_that_are_otherwise_alike(make):
    result = kss.partition([1, 1, 1], 2, min_size=make({"big": 2, "small": 0}), max_size=make({"small": 1, "big": 3}))
    assert result.groups == ((1, 1), (1,))
    assert [line.split()[0] for line in str(result).splitlines()[3:]] == ["big", "small"]


@each_container
def test_the_sizes_of_a_table_are_matched_by_label(make):
    assert kss.reachable_sums([1, 1], make({"a": 5, "b": 7}), max_size=make({"b": 2, "a": 1})).shape == (6, 8, 2, 3)


@each_container
def test_counts_are_matched_by_label(make):
    result = kss.partition(make({"leg": 720, "rail": 450}), 1, counts=make({"rail": 1, "leg": 2}))
    assert (result.groups, result.indices, result.sums) == ((("leg", "leg", "rail"),), ((0, 0, 1),), (1890,))
    assert str(result).endswith("2 x leg, rail")


def test_what_has_no_labels_to_match_goes_by_position():
    assert kss.solve([3, 20], [3, 21], tolerance={1: 1, 0: 0})
    assert kss.solve([3, 20], [3, 21], tolerance=pd.Series([0, 1], [9, 4]))
    assert kss.solve([3, 20], {"a": 3, "b": 21}, tolerance=pd.Series([0, 1]))
    assert kss.solve([3, 20], {"a": 3, "b": 21}, tolerance=[0, 1])
    assert kss.solve([3, 20], pd.Series([3, 21], ["x", "x"]), tolerance=pd.Series([0, 1], ["x", "x"]))
    assert kss.solve([3, 20], 43, counts={1: 2, 0: 1})
    assert kss.solve([3, 20], pd.Series([3, 21]), tolerance=pd.Series([0, 1], ["a", "b"]))
    for index in ([math.nan, 1.0], pd.array([None, 1], dtype="Int64")):
        assert kss.solve([3, 20], pd.Series([3, 21], index), tolerance=pd.Series([0, 1], index)[::-1])
    with pytest.warns(UserWarning, match="targets has no labels") as caught:
        assert kss.solve([3, 20], [3, 21], tolerance={"a": 0, "b": 1})
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("targets", "options", "message"),
    [
        ({"a": 3, "b": 20}, {"tolerance": {"a": 0, "c": 1}}, "tolerance has no entry for 'b'"),
        ({"a": 3, "b": 20}, {"max_size": {"a": 1, "b": 1, "c": 1}}, "targets has no entry for 'c'"),
        ({"a": 3, "b": 20}, {"sizes": pd.Series([1, 1, 1], ["b", "a", "a"])}, "'a' is there more than once"),
        (pd.Series([3, 20], ["a", "a"]), {"tolerance": {"a": 0}}, "'a' is there more than once"),
        ([3, 20], {"sizes": {"a": 1, "b": 1}}, "targets has no labels"),
        ([3, 20], {"counts": {3: 1, 20: 2}}, "values has no labels"),
        ([3, 20], {"counts": pd.Series([1, 2], [1, 0])}, "values has no labels"),
    ],
)
def test_labels_that_do_not_match_are_refused(targets, options, message):
    with pytest.raises(ValueError, match=f"matched to .* by label, but .*{message}"):
        kss.solve([3, 20], targets, **options)


@given(st.lists(st.tuples(st.integers(0, 12), st.integers(0, 2)), max_size=3), st.integers(0, 20))
def test_counts_are_copies_in_every_call(pairs, total):
    values, counts = [value for value, _ in pairs], [count for _, count in pairs]
    origins = [position for position, count in enumerate(counts) for _ in range(count)]
    copies = [values[position] for position in origins]
    for call, rules in [
        (partial(kss.solve, targets=[total, 3]), oracle.matching(copies, [total, 3])),
        (partial(kss.partition, k=2, balanced=True), oracle.partitioning(copies, 2, balanced=True)),
        (partial(kss.multiple_subset_sum, capacities=[total, 7]), oracle.filling(copies, [total, 7])),
        (kss.subset_sum_ratio, oracle.least_ratio(copies)),
        (kss.equal_subset_sum, oracle.equal_sums(copies)),
    ]:
        rules.check(partial(call, copies), ["auto"])
        result, expected = call(values, counts=counts), call(copies)
        assert (result.status, result.groups, result.unused) == (expected.status, expected.groups, expected.unused)
        assert result.indices == (
            expected.indices and tuple(tuple(origins[at] for at in each) for each in expected.indices)
        )
    listed = [answer.indices[0] for answer in kss.solutions(values, total, counts=counts)]
    assert len(listed) == len(list(kss.solutions(copies, total)))
    assert all(Counter(each) <= Counter(origins) for each in listed)


def test_one_count_serves_all_values():
    assert kss.partition([0.5, 2], 3, counts=np.int8(3)).sums == (2.5, 2.5, 2.5)


def test_measured_floats_are_rounded_by_the_total_of_their_copies():
    with pytest.warns(UserWarning, match="rounded to 5 decimal places"):
        kss.partition([math.pi], 1, counts=1000)


@pytest.mark.parametrize(
    ("counts", "error", "message"),
    [
        (-1, ValueError, "counts must be at least 0"),
        (1.5, TypeError, "counts must be an integer"),
        ([1, -1], ValueError, r"counts\[1\] is negative"),
        ([1, 1.5], ValueError, r"counts\[1\] is 1.5"),
        ([1, None], TypeError, r"counts\[1\]"),
        ({1, 2}, TypeError, "counts must be"),
        ([1], ValueError, "one for each of the 2 values"),
        (5_000_001, ValueError, "10,000,000 items"),
        ([10**30, 1], ValueError, "10,000,000 items"),
        (np.array([2**63, 2**63], np.uint64), ValueError, "10,000,000 items"),
        ([4, 1], ValueError, r"2\*\*62"),
    ],
)
def test_bad_counts(counts, error, message):
    with pytest.raises(error, match=message):
        kss.partition([2**60, 1], 2, counts=counts)
