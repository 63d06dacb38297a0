"""What `closest`, `fewest_items`, `shares` and `loads` make of their arguments, and how their results show."""

import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import ksubsetsum as kss
import oracle

JOBS = [8, 7, 6, 5, 4]


@pytest.mark.parametrize(
    ("values", "target", "distance"),
    [
        ([3, 4, 9], 5, 1),
        ([3, 4, 9], 5.25, 1.25),
        ([0.1, 0.2], 0.31, 0.01),
        ([3, 4, 9], Decimal("5.10"), Decimal("1.10")),
        ([3, 4, 9], Fraction(10, 3), Fraction(1, 3)),
        ([3, 4, 9], 10 / 3, 1 / 3),
        ([Decimal("3.10"), 9], 10 / 3, Fraction(7, 30)),
        ([500, 1000], 740, 240),
        ([], -5, 5),
    ],
)
def test_a_target_is_exact_however_fine_it_is(values, target, distance):
    result = kss.closest(values, target)
    assert (result.objective, type(result.objective), result.bound) == (distance, type(distance), distance)


def test_a_third_beside_other_numbers():
    assert kss.closest([1, 2, 4], [Decimal("1.5"), 1 / 3]).objective == Fraction(5, 6)
    assert kss.partition([1, 2, 4], loads=[1 / 3, Decimal("1.5")]).objective == Fraction(9, 2)
    assert kss.closest([5], 1 / 3, tolerance=1 / 3).sums == (0,)
    assert kss.closest([1, 2], 2 / 3, tolerance=1 / 3, side="above").sums == (1,)
    assert kss.closest([1, 1], [Fraction(10**16 + 1, 10**16), 1 / 3], side="above").status == "infeasible"
    assert kss.closest([2**55], [2**55 + 1, 1 / 3]).objective == 4 / 3


def test_a_float_that_is_no_simple_fraction_is_rounded_with_a_warning_to_the_caller():
    with pytest.warns(UserWarning, match="targets lie on no short decimal grid") as caught:
        assert kss.closest([3, 4], np.pi).objective == 0.1415926536
    with pytest.warns(UserWarning, match="shares lie on no short decimal grid") as more:
        assert kss.partition([7], shares=[2**0.5, np.pi]).objective == Fraction(700_000, 314_159)
    assert {each.filename for each in [*caught, *more]} == {__file__}


def test_decimals_rounds_targets_and_loads_but_not_shares():
    assert kss.closest([3, 4], 5.56, decimals=1).objective == 1.4
    assert kss.partition([4], loads=[0.4, 9], decimals=0).objective == 9
    assert kss.partition([4], shares=[0.25, 0.4], decimals=0).objective == 10


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({"shares": [3, 2]}, Fraction(6)),
        ({"shares": [0.6, 0.4]}, Fraction(30)),
        ({"shares": [1 / 3, 2 / 3]}, Fraction(30)),
        ({"shares": np.array([30, 20])}, Fraction(3, 5)),
        ({"k": 2, "shares": 2}, Fraction(15, 2)),
        ({"loads": [10, 0]}, 20),
        ({"loads": [0.5, 0]}, 15.5),
        ({"k": 2, "loads": Decimal("1.50")}, Decimal("16.50")),
        ({"shares": [1, 1], "loads": [10, 0]}, Fraction(20)),
        ({"loads": iter([10, 0]), "objective": "min_ratio"}, Fraction(1)),
    ],
)
def test_the_objective_is_a_fraction_where_shares_are_given(arguments, expected):
    result = kss.partition(JOBS, **arguments)
    assert (result.objective, type(result.objective), result.bound) == (expected, type(expected), expected)


def test_shares_name_the_groups_and_the_rest_is_matched_to_them():
    for loads in {"small": 5, "big": 0}, pd.Series({"small": 5, "big": 0}):
        result = kss.partition(JOBS, shares={"big": 6, "small": 1}, loads=loads, max_size={"small": 0, "big": 9})
        assert result.sums == (30, 0)
        assert result.objective == 5
        assert list(result.to_pandas()["group"].unique()) == ["big"]


def test_wide_shares_work_under_a_cap_and_a_floor():
    disks, files = [4_000_787_030_016, 2_000_398_934_017], [10**13, 3 * 10**12, 7, 2 * 10**12]
    for objective in "min_max", "max_min":
        rules = oracle.partitioning(files, 2, objective, shares=disks)
        assert kss.partition(files, shares=disks, objective=objective).objective == rules.optimum()
    with pytest.raises(ValueError, match="shares: they have too many digits"):
        kss.partition(files, shares=disks, objective="min_ratio")


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: kss.partition(JOBS), TypeError, "needs k"),
        (lambda: kss.partition(JOBS, shares=2), TypeError, "needs k"),
        (lambda: kss.partition(JOBS, 3, shares=[1, 2]), ValueError, "each of the 3 groups"),
        (lambda: kss.partition(JOBS, shares=[1, 2], loads=[1, 2, 3]), ValueError, "loads must be"),
        (lambda: kss.partition(JOBS, shares=[1, 0]), ValueError, r"shares\[1\] is 0"),
        (lambda: kss.partition(JOBS, shares=[1, -1]), ValueError, r"shares\[1\] is negative"),
        (lambda: kss.partition(JOBS, loads=[1, -1]), ValueError, r"loads\[1\] is negative"),
        (lambda: kss.partition(JOBS, loads=[1, float("nan")]), ValueError, r"loads\[1\] must be a finite"),
        (lambda: kss.partition(JOBS, shares={1, 2}), TypeError, "shares must be"),
        (lambda: kss.partition(JOBS, shares={"a": 1}, loads={"b": 1}), ValueError, "no entry for 'a'"),
        (lambda: kss.partition(JOBS, loads=[2**62, 0]), ValueError, "loads: with the values"),
        (lambda: kss.partition([10**18] * 3, loads=[0, 1], objective="min_ratio"), ValueError, "loads: for a differ"),
        (lambda: kss.partition(JOBS, shares=[2**70, 1]), ValueError, "shares: as whole numbers"),
        (lambda: kss.partition(JOBS, loads=[Fraction(1, 10**30), 0]), ValueError, "values and loads"),
        (lambda: kss.closest(JOBS, 2**70), ValueError, "targets: with the values"),
        (lambda: kss.closest(JOBS, 5, side="over"), ValueError, "side must be one of"),
        (lambda: kss.closest(JOBS, 5, tolerance=-1), ValueError, "tolerance is negative"),
        (lambda: kss.closest([-1], 5, method="bellman"), ValueError, "negative numbers work only"),
        (lambda: kss.solve(JOBS, 5, fewest_items=True, partial=True), ValueError, "cannot be combined with partial"),
        (lambda: kss.solve(JOBS, 5, fewest_items=1), TypeError, "fewest_items must be True or False"),
    ],
)
def test_errors_name_their_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_counts_are_copies_of_the_values():
    rng = random.Random(1)
    for _ in range(25):
        values, counts = [rng.randint(1, 9) for _ in range(3)], [rng.randint(0, 2) for _ in range(3)]
        copies = [value for value, count in zip(values, counts, strict=True) for _ in range(count)]
        marks = [rng.randint(1, 12), rng.randint(1, 12)]
        for result, rules in (
            (kss.closest(values, marks, counts=counts), oracle.nearest(copies, marks)),
            (kss.solve(values, marks, counts=counts, fewest_items=True), oracle.fewest(copies, marks)),
            (kss.partition(values, shares=marks, counts=counts), oracle.partitioning(copies, 2, shares=marks)),
        ):
            assert result.objective == rules.optimum()


def test_fewest_items_prefers_exact_sums_and_closest_no_items_that_cancel():
    assert kss.solve([9, 10, 4, 6], 10, tolerance=1, fewest_items=True).groups == ((10,),)
    assert kss.solve([9, 4, 6], 10, tolerance=1, fewest_items=True).groups == ((9,),)
    assert kss.closest([20, -20, 7, 50], 8).groups == ((7,),)


def test_no_group_stays_empty_where_an_item_can_move_at_no_cost():
    assert all(kss.partition([9, 1, 1], shares=[9, 2, 1]).groups)
    assert kss.partition([9, 1, 1], loads=[0, 0, 20]).groups[2] == ()


@pytest.mark.parametrize("objective", oracle.PARTITION_SCORES)
def test_many_items_reach_the_best_heights_that_whole_sums_allow(objective):
    """So many items reach any sums, so the optimum is that over all ways to write the total as three numbers."""
    values, shares, loads = [1, 2, 3] * 12, [7, 3, 2], [0, 5, Fraction(1, 2)]
    rules, total = oracle.partitioning(values, 3, objective, shares=shares, loads=loads), sum(values)
    scores = [rules.score([a, b, total - a - b], [0]) for a in range(1, total) for b in range(total - a + 1)]
    result = kss.partition(values, shares=shares, loads=loads, objective=objective)
    assert (result.status, result.objective) == ("optimal", rules.best(scores))


def test_progress_and_the_gap_are_in_the_units_of_the_objective():
    reports = []
    result = kss.partition([0.5, 0.25], shares=[0.5, 2], progress=lambda *report: reports.append(report))
    assert reports[-1][1:3] == (result.objective, result.bound) == (Fraction(3, 8), Fraction(3, 8))
    values = [random.Random(seed).getrandbits(50) for seed in range(90)]
    result = kss.closest(values, [sum(values)] * 5, side="below", max_size=9, gap=0.5)
    assert result.gap <= 0.5


@pytest.mark.parametrize(
    ("result", "lines"),
    [
        (
            kss.closest([120.5, 80.25, 310, -20], {"May": 200, "June": 295.1}),
            ["total distance 5.85, proved best", "sum off by size", "May 200 200.75 +0.75 2", "290.0 -5.1 2"],
        ),
        (kss.solve([1, 2, 3, 5], [5], fewest_items=True), ["every target is matched, with 1 item in all, proved best"]),
        (kss.partition(JOBS, loads=[10, 0]), ["largest total 20,", "group load sum total size", "0 10 10 20 2"]),
        (
            kss.partition([7], shares=[0.3, 0.1], loads=[1, 0], objective="min_difference"),
            ["difference in total per share 80/3 (26.6667)", "0 0.3 1 7 26.6667 1"],
        ),
        (
            kss.closest([3, 4], 20, side="above"),
            ["The sums must come to at least 20, but the items total only 7"],
        ),
        (kss.closest([1, 2, 4], [3.5, 3.5], side="above"), ["at least 8, but the items total only 7"]),
        (kss.closest([1, 2, 4], [3.5, 3.5], side="below", use_all=True), ["at most 6, but every item must be used"]),
        (kss.closest([3, 9], [6, 3], tolerance=1), ["The target 6 of group 0 is out of reach"]),
        (kss.partition([8], loads=[0, 0, 1], objective="min_ratio"), ["Each of the 2 groups without a load needs"]),
    ],
)
def test_printing_before_and_after_a_pickle(result, lines):
    for each in result, pickle.loads(pickle.dumps(result)):
        assert each == result
        assert all(line in " ".join(str(each).split()) for line in lines), str(each)


def test_the_plot_marks_the_sums_of_an_even_split():
    from matplotlib.figure import Figure

    ax = kss.partition(JOBS, shares=[3, 1], loads=[0, 2]).plot(Figure().add_subplot())
    [marks] = [each for each in ax.collections if each.get_label() == "sum of an even split"]
    assert [segment[0][0] for segment in marks.get_segments()] == [24, 6]
