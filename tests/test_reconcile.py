"""The arguments and the result of `reconcile`. test_reconcile_search.py checks its answers against brute force."""

import dataclasses
import logging
import random
import signal
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import ksubsetsum as kss
from ksubsetsum._calls import reminder
from ksubsetsum._calls.progress import StopEarly
from ksubsetsum._numbers import values
from ksubsetsum._numbers.fixed_point import FixedPoint
from ksubsetsum._show import match_display, match_table

DAY = date(2025, 3, 1)


def pairs(result):
    return [(match.left_indices, match.right_indices) for match in result.matches]


def endless(**options):
    """No subset of these wide values balances, and there are too many subsets to prove it."""
    rng = random.Random(1)
    left, right = ([5, *(rng.randrange(10**15) for _ in range(60))] for _ in range(2))
    return kss.reconcile(left, right, max_size=1000, **options)


def test_the_fields():
    result = kss.reconcile({"a": 100, "b": 45, "c": 9}, [45, 60, 41, 7, 45], tolerance=1)
    assert result.matches == (
        kss.Match(("a",), (60, 41), (0,), (1, 2), -1, False),
        kss.Match(("b",), (45,), (1,), (0,), 0, True),
    )
    assert (result.unmatched_left, result.unmatched_right) == (("c",), (7, 45))
    assert (result.status, result.objective, result.bound, result.gap) == (kss.Status.OPTIMAL, 2, 2, 0)
    assert result.method == "search"
    assert result.stats["engines"]["listing"]["matches"] > 0
    assert result
    assert not kss.reconcile([1], [2])
    assert repr(result).startswith("Reconciliation(status='optimal', objective=2")
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.objective = 3


def test_one_list_nets_to_zero():
    result = kss.reconcile([5, -2, 9, -3, 0, 0], dates=([1, 2, 3, 3, 9, 9],), days=2)
    assert pairs(result) == [((0, 1, 3), ()), ((4, 5), ())]
    assert (result.unmatched_left, result.unmatched_right) == ((9,), ())
    assert result == kss.reconcile([5, -2, 9, -3, 0, 0], dates=[1, 2, 3, 3, 9, 9], days=2, threads=1)
    assert result != kss.reconcile([5, -2, 9, -3, 0, 0], dates=[1, 2, 3, 4, 9, 9], days=2)


@pytest.mark.parametrize(("left", "right"), [([], []), ([], None), ([1, -1], []), ([], [0, 0]), ([0], None)])
def test_too_few_lines_match_nothing(left, right):
    result = kss.reconcile(left, right)
    assert (result.status, result.matches, result.bound, result.gap) == ("optimal", (), 0, 0)
    assert "no lines match" in str(result)
    assert len(result.to_pandas()) == len(left) + len(right or ())


@pytest.mark.parametrize(
    ("left", "right", "options", "difference"),
    [
        ([0.3], [0.1, 0.2], {}, 0.0),
        ([3], [1.25, 1.76], {"tolerance": 0.01}, -0.01),
        ([Decimal("3.00")], np.array([1.125, 1.87], np.float32), {"tolerance": Fraction(1, 150)}, Decimal("0.005")),
        ([Decimal("3.50")], [1, 2], {"tolerance": 0.5}, Decimal("0.50")),
        ([Fraction(1, 3)], [0.1, Decimal("0.2")], {"tolerance": 0.05}, Fraction(1, 30)),
        (np.array([200], np.uint8), np.array([100, 100], np.int8), {}, 0),
        ([1], [1 / 3, 2 / 3], {"decimals": 2}, 0.0),
        ([304], [98, 195.5], {"decimals": -1}, 0.0),
        (iter([3]), pd.Series([1, 2]), {"tolerance": 10**40, "max_size": 10**40, "method": "search"}, 1),
    ],
)
def test_both_sides_share_one_exact_scale(left, right, options, difference):
    [match] = kss.reconcile(left, right, **options).matches
    assert repr(match.difference) == repr(difference)


def test_a_tolerance_between_two_steps_of_the_scale_is_not_rounded_up():
    assert not kss.reconcile([1.0], [1.1], tolerance=0.099)


def test_the_result_does_not_share_the_callers_arrays():
    left, days = np.array([4, 5]), np.array([1, 2])
    result = kss.reconcile(left, [4], dates=(days, [1]), days=0)
    before = str(result)
    left += 1
    days += 1
    assert str(result) == before


def test_numbers_from_the_command_line_keep_their_rows():
    left = values.Numbers("bank", FixedPoint(np.array([150, 25]), 2), Decimal, ["x", "x"], rows=np.array([2, 3]))
    result = kss.reconcile(left, values.Numbers("books", [1.5], float, rows=np.array([7])))
    assert [match[:2] for match in result.matches] == [(("x",), (1.5,))]
    assert all(text in str(result) for text in ("x (row 2)", "x (row 3)", "row 7", "0.25"))


@pytest.mark.parametrize(
    "convert",
    [
        list,
        iter,
        lambda days: [datetime(2025, 3, day.day, 23 * (day.day % 2), 59) for day in days],
        lambda days: [datetime(2025, 3, day.day, 23, tzinfo=timezone(timedelta(hours=-9))) for day in days],
        lambda days: np.array(days, "datetime64[D]"),
        lambda days: np.array(days, "datetime64[ns]") + np.timedelta64(23, "h"),
        lambda days: [np.datetime64(day) if day.day % 2 else datetime(2025, 3, day.day, tzinfo=UTC) for day in days],
        lambda days: [pd.Timestamp(day) for day in days],
        pd.Series,
        pd.to_datetime,
        lambda days: pd.Series(pd.to_datetime(days)),
        lambda days: pd.to_datetime(days).tz_localize(timezone(timedelta(hours=9))),
        lambda days: pd.Series(pd.to_datetime(days).tz_localize(timezone(timedelta(hours=9)))),
        lambda days: dict(reversed(list(enumerate(days)))),
    ],
)
def test_every_kind_of_date_counts_as_the_day_that_it_shows(convert):
    days = [DAY + timedelta(count) for count in (0, 1, 5, 6)]
    result = kss.reconcile([1, 2, 3, 4], [1, 2, 3, 4], dates=(convert(days), [DAY + timedelta(3)] * 4), days=2)
    assert pairs(result) == [((1,), (1,)), ((2,), (2,))]
    assert result.to_pandas().query("side == 'left'").sort_values("index")["date"].tolist() == days


@pytest.mark.parametrize("days", [[-3, -2, 2, 3], np.array([-3, -2, 2, 3], np.int8), [-2.5, -2.0, Decimal("2.9"), 3]])
def test_day_numbers_are_rounded_down(days):
    result = kss.reconcile([1, 2, 3, 4], [1, 2, 3, 4], dates=(days, [0] * 4), days=2)
    assert pairs(result) == [((1,), (1,)), ((2,), (2,))]


@pytest.mark.parametrize("container", [np.array, list, lambda moments: [*moments, DAY]])
@pytest.mark.parametrize(
    ("moment", "day"),
    [
        (np.datetime64(1 - 2**63, "ns"), date(1677, 9, 21)),
        (np.datetime64(2**63 - 1, "ns"), date(2262, 4, 11)),
        (np.datetime64(-1, "ps"), date(1969, 12, 31)),
        (np.datetime64(1, "as"), date(1970, 1, 1)),
        (np.datetime64(5, "10h"), date(1970, 1, 3)),
        (np.datetime64("2025-03"), DAY),
        (np.datetime64(2**64 // 7 + 3000, "W"), None),
        (np.datetime64(2**62, "4h"), None),
        (pd.Timestamp(np.datetime64("12025-03-04", "s")), None),
    ],
)
def test_dates_do_not_wrap_around(container, moment, day):
    dates = container([moment])
    if day is None:
        with pytest.raises(ValueError, match="outside the years 1 to 9999"):
            kss.reconcile([1] * len(dates), dates=dates, days=0)
    else:
        assert kss.reconcile([1] * len(dates), [1], dates=(dates, [day]), days=0).matches[0].left_indices == (0,)


def test_an_infinite_day_number_of_a_narrow_type_is_refused():
    with pytest.raises(ValueError, match="a day number must be from"):
        kss.reconcile([1], dates=np.array([np.inf], np.float16), days=0)


def test_dates_are_matched_by_label():
    left, dates = pd.Series({"a": 5, "b": 5}), {"b": 1, "a": 9}
    for given in (dates, pd.Series(dates)):
        assert kss.reconcile(left, [5], dates=(given, [1]), days=0).matches[0].left == ("b",)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"dates": ([1, 2], [1])}, ValueError, "dates needs days"),
        ({"days": 3}, ValueError, "days needs dates"),
        ({"dates": ([1, 2], [1]), "days": -1}, ValueError, "days must be at least 0"),
        ({"dates": ([1, 2], [1]), "days": 1.5}, TypeError, "days must be an integer"),
        ({"max_size": 1}, ValueError, "max_size must be at least 2"),
        ({"max_size": None}, TypeError, "max_size must be an integer"),
        ({"tolerance": -1}, ValueError, "tolerance is negative"),
        ({"tolerance": [1]}, TypeError, "tolerance must be one number"),
        ({"tolerance": float("nan")}, ValueError, "tolerance must be a finite number"),
        ({"method": "bellman"}, ValueError, "table method 'bellman' cannot serve reconcile"),
        ({"counts": 2}, TypeError, r"reconcile\(\) got an unexpected keyword argument 'counts'"),
        ({"right": [1, "2"]}, TypeError, r"right\[1\] must be a number"),
        ({"right": [1 / 3]}, ValueError, r"right\[0\] is 0.33.*decimals="),
        ({"right": [2**62]}, ValueError, r"left and right: the magnitudes must sum to at most 2\*\*62"),
        ({"right": [-(2**63)]}, ValueError, "magnitudes"),
        ({"right": [Fraction(1, 2**62)]}, ValueError, "left and right: the magnitudes.*decimals="),
        ({"right": None, "dates": ([1, 2], [1]), "days": 1}, ValueError, "one sequence, as there is no right"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        kss.reconcile([1, 2], **{"right": [3]} | arguments)


@pytest.mark.parametrize(
    ("dates", "error", "message"),
    [
        ([DAY, DAY], TypeError, "dates must be a pair"),
        (([DAY, DAY],), ValueError, "two sequences"),
        (([DAY], [DAY]), ValueError, r"dates\[0\] must have a date for each of the 2 lines of left, not 1"),
        (({DAY, date.min}, [DAY]), TypeError, "a sequence or mapping of dates"),
        (({"a": DAY, "b": DAY}, [DAY]), ValueError, "by label"),
        (([DAY, "2025-03-01"], [DAY]), TypeError, r"dates\[0\]\[1\] must be a date.*not str"),
        (([1, True], [1]), TypeError, "must be a date.*not bool"),
        (([DAY, 5], [DAY]), TypeError, "mixes calendar dates and day numbers"),
        (([DAY, DAY], [5]), TypeError, "calendar dates for one side"),
        (([1, 2], [10**10]), ValueError, r"dates\[1\]\[0\] is 10000000000"),
        (([1, 2], [float("inf")]), ValueError, "a day number must be"),
        (([DAY, DAY], np.array(["12025-01-01"], "datetime64[D]")), ValueError, "outside the years"),
        *(
            ((gappy, [DAY]), ValueError, r"dates\[0\]\[1\] is missing")
            for gappy in (
                *([DAY, gap] for gap in (None, pd.NaT, pd.NA, float("nan"), Decimal("NaN"), np.datetime64("NaT", "D"))),
                np.array([1, np.nan]),
                pd.Series([1, None], dtype="Int64"),
                pd.Series(pd.to_datetime([DAY, None], utc=True)),
            )
        ),
    ],
)
def test_bad_dates_are_named(dates, error, message):
    with pytest.raises(error, match=message):
        kss.reconcile([1, 2], [3], dates=dates, days=1)


def example():
    bank = {"rent": Decimal("100.00"), "<fee>": 45, "stray": 9}
    return kss.reconcile(bank, [45, 60, 40.01, 45], tolerance=0.01, dates=([DAY] * 3, [DAY] * 4), days=0)


def test_the_printed_result():
    expected = """\
Optimal: 2 matches, proved the most possible.

status     matches  left lines  left total  right lines  right total
settled          1           1      100.00            2       100.01
review           1           1       45.00            1        45.00
unmatched                    1        9.00            1        45.00

To review, as their lines may also match in another way:

match   side        date  value  line
1       left  2025-03-01     45  <fee>
       right  2025-03-01     45  position 0

Unmatched:

side         date  value  line
left   2025-03-01      9  stray
right  2025-03-01     45  position 3

Settled:

match   side        date   value  difference  line
0       left  2025-03-01  100.00       -0.01  rent
       right  2025-03-01      60              position 1
       right  2025-03-01   40.01              position 2"""
    assert str(example()) == expected
    assert "&lt;fee&gt;" in example()._repr_html_()


def test_a_long_result_is_cut():
    result = kss.reconcile([*range(1, 31), *[1000] * 25], range(1, 31), max_size=2)
    assert all(text in str(result) for text in ("10 more matches", "5 more lines"))
    assert "more" not in match_display.as_text(result, whole=True)


def test_the_table_has_a_row_for_each_line():
    assert list(match_table.rows(example())) == [
        ("left", 0, "rent", DAY, Decimal("100.00"), 0, "settled", Decimal("-0.01")),
        ("right", 1, None, DAY, 60, 0, "settled", Decimal("-0.01")),
        ("right", 2, None, DAY, 40.01, 0, "settled", Decimal("-0.01")),
        ("left", 1, "<fee>", DAY, 45, 1, "review", 0),
        ("right", 0, None, DAY, 45, 1, "review", 0),
        ("left", 2, "stray", DAY, 9, None, "unmatched", None),
        ("right", 3, None, DAY, 45, None, "unmatched", None),
    ]
    frame = kss.reconcile({2**60 + 1: 2**60 + 1, 5: 3}, [0], tolerance=2**61, max_size=2).to_pandas()
    assert tuple(frame.columns) == ("side", "index", "label", "date", "value", "match", "status", "difference")
    assert frame["label"].tolist() == [5, None, 2**60 + 1]
    assert frame["match"].tolist() == [0, 0, pd.NA]
    assert repr(frame["difference"].tolist()) == "[3, 3, None]"


def test_progress_and_the_log_report_answers_and_bounds(caplog):
    reports = []
    with caplog.at_level(logging.INFO, "ksubsetsum"):
        kss.reconcile([3, 4, 9], [1, 2, 4, 20], progress=lambda *report: reports.append(report))
    assert reports[-1][1:] == (2, 2, 1)
    assert "greedy found an answer with objective 2" in caplog.text
    assert "proved the bound 2" in caplog.text


def test_a_stopped_call_keeps_its_checked_pairs():
    reports = []

    def stop(seconds, best, bound, share):
        reports.append(best)
        if reports.count(1) == 10:  # On a busy machine, the first can come before the pair is checked.
            raise StopEarly

    result = endless(progress=stop)
    assert (result.status, result.matches) == ("feasible", (kss.Match((5,), (5,), (0,), (0,), 0, False),))
    assert f"1 match, not proved the most; there cannot be more than {result.bound}" in str(result)


def test_ctrl_c_ends_the_call():
    with pytest.raises(KeyboardInterrupt):
        endless(progress=lambda *_: signal.raise_signal(signal.SIGINT))


def test_a_long_run_is_pointed_out(monkeypatch, caplog):
    def stop(*_):
        if caplog.text:
            raise StopEarly

    monkeypatch.setattr(reminder, "LONG_SECONDS", 0.01)
    endless(progress=stop)
    assert "still running" in caplog.text
    assert "max_size=" in caplog.text
    reminder.Reminder("most_groups", None)((3, 1), (3, 1))
    assert "with the objective proved already" in caplog.text
