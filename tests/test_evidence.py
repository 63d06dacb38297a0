"""What `reconcile(strategy="evidence")` makes of ledgers whose right answer is plain, and of bad arguments."""

import copy
import pickle
import random
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import ksubsetsum as kss

STRIPE = Decimal("0.029"), Decimal("0.30")


def reconcile(*sides, **options):
    return kss.reconcile(*sides, strategy="evidence", **options)


def made(result):
    return [(match.left_indices, match.right_indices, match.status) for match in result.matches]


def money(text):
    return list(map(Decimal, text.split()))


def test_a_true_pair_is_not_given_up_for_two_groups():
    left, right = [100, 170, 30], [100, 70, 130]  # 170 = 100 + 70, and 100 + 30 = 130
    assert [len(match.left + match.right) for match in kss.reconcile(left, right, max_size=3).matches] == [3, 3]
    assert made(reconcile(left, right, max_size=3)) == [((0,), (0,), "settled")]


@pytest.mark.parametrize("name", ["keys", "references", "accept", "reject", "fee", "lag"])
def test_a_new_argument_chooses_the_strategy(name):
    given = {"keys": (["a"], ["a"]), "references": (["a"], ["a"]), "fee": (0, 1), "lag": (0, 1)}.get(name, [])
    options = {name: given} | ({"dates": ([1], [1])} if name == "lag" else {})
    assert kss.reconcile([5], [5], **options).strategy == "evidence"
    assert kss.reconcile([5], [5]).strategy == "most_matches"
    with pytest.raises(ValueError, match=f'{name} needs strategy="evidence"'):
        kss.reconcile([5], [5], strategy="most_matches", **options)


@pytest.mark.parametrize(
    ("left", "right", "options"),
    [
        ([100, 250, 75], [75, 100, 250], {}),
        ([100, 110, 120], [120, 110, 100], {}),
        ([1, 2, 3], [3, 2, 1], {}),
        ([100, 45, 7], [45, 100, 61, 33], {}),
        ([100], [100, 60, 40], {}),
        ([100, 45], [45, 60, 40, 7], {}),
        ([500, 120], [200, 300, 120, 999], {}),
        ([100, 100], [100, 100], {"keys": (["a", "b"], ["b", "a"])}),
        (
            [100, 100],
            [100, 100, 100],
            {"keys": (["a"] * 2, ["a"] * 3), "dates": ([5, 35], [0, 30, 60]), "lag": (0, 20)},
        ),
        ([49, 49, 49], [49, 49, 49], {"dates": ([1, 31, 61], [0, 30, 60]), "days": 5}),
        ([98, 70], [100, 70, 300], {"fee": (0.02, 0)}),
        ([99, 70], [100, 70, 300], {"tolerance": 1}),
    ],
)
def test_a_short_plain_ledger_is_settled(left, right, options):
    result = reconcile(left, right, **options)
    assert len(result.matches) >= min(len(left), 2)
    assert [(match.status, match.rival) for match in result.matches] == [("settled", None)] * len(result.matches)
    assert (result.status, result.notes, result.bound) == ("optimal", (), len(result.matches))


@pytest.mark.parametrize(
    ("memo", "number", "other"),
    [
        ("payment inv 1041", "INV-1041", "INV-1042"),
        ("RE1041", "INV-001041", "INV-001042"),
        ("No. 1041 thanks", 1041, 1042),
        ("1041", 1041.0, float("nan")),
        ("inv20250041", "INV-2025-0041", "INV-2025-0042"),
        ("2025/41", "INV-2025-0041", "INV-2024-0041"),
        ("INV 2025 0041", "2025-0041", "2025-0042"),
        ("paid 41", "INV-0041", "INV-0042"),
        ("inv 7", "INV-7", "INV-8"),
        ("RE101/RE102/RE103", "102", "104"),
        ("paid 2025", "INV-2025", "INV-2026"),
        ("order a-101", "A-101", "B-101"),
        ("PO_1HX9B27K", "po_1Hx9b27k", "po_1Hx9b28k"),
        ("ref abc-def", "ABCDEF", "ABCDEG"),
        ("Überweisung MÜLLER", "Müller", "Meier"),
        ("\u8acb\u6c42\u66f8\uff11\uff10\uff14\uff11", "INV\u20131041", None),
        ("inv \u0661\u0660\u0664\u0661", "1041", "1042"),
        ("1041 of 12.03.2025, 49.00", "1041", "12.03.2025"),
    ],
)
def test_a_reference_tells_equal_invoices_apart(memo, number, other):
    result = kss.reconcile([49], [49, 49], references=([memo], [other, number]))
    assert made(result) == [((0,), (1,), "settled")]
    assert result.matches[0].reason.startswith("reference ")


def test_a_common_token_is_no_evidence():
    texts = ["invoice 2025"] * 5
    result = kss.reconcile([1, 2, 3, 4, 49], [11, 12, 13, 49, 49], references=(texts, [*texts[:4], "other"]))
    assert (result.matches[-1].reason, result.matches[-1].status, result.discrepancies) == (
        "equal amounts",
        "review",
        (),
    )


@pytest.mark.parametrize("memo", ["Rent 2025", "INV-2025-0099", "INV-2024-0041", "INV 2023 0041"])
def test_a_year_is_no_reference(memo):
    result = kss.reconcile([500], [500, 500], references=([memo], ["INV-2025-0041", "INV-2024-0977"]))
    assert [(match.reason, match.status) for match in result.matches] == [("equal amounts", "review")]


def test_a_long_reference_is_cut_between_characters():
    text = "a" + "é" * 6000
    assert kss.reconcile([1], [1], references=([text], [text])).matches[0].reason == f"reference {text[:5000]}"


@pytest.mark.parametrize(
    ("right", "numbers"),
    [
        ([10] * 10 + [5] * 20, [7001] * 10 + [7002] * 20),
        ([100, 60, 40, *(1000 << at for at in range(7))], range(7001, 7011)),
    ],
)
def test_two_ways_to_read_a_reference_are_rivals(right, numbers):
    result = kss.reconcile([100], right, references=([", ".join(map(str, set(numbers)))], numbers))
    assert [match.rival.reason.split()[0] for match in result.matches] == ["reference"]


@pytest.mark.parametrize(
    ("left", "memos", "numbers", "options"),
    [
        ([20, 21, 22, 23], ["INV-1001"] * 4, ["INV-1001", "INV-1002"], {}),
        ([23], [41], [41, 42], {}),
        ([23], ["INV-1001"], ["INV-1001", "INV-1002"], {"dates": ([90], [0, 80]), "lag": (0, 60)}),
    ],
)
def test_a_part_payment_is_not_settled_against_another_invoice(left, memos, numbers, options):
    result = kss.reconcile(left, [100, 23], references=(memos, numbers), **options)
    (found,) = result.discrepancies or [match.rival for match in result.matches]
    assert (len(found.left), found.right) == (len(left), (100,))


def test_a_reversal_follows_its_reference():
    result = kss.reconcile([100], [100, 100, -100], references=([""], ["INV-1001", "INV-1002", "storno INV-1001"]))
    assert made(result) == [((0,), (1,), "settled"), ((), (0, 2), "settled")]
    bounced = kss.reconcile([100, -100], [100], references=(["INV-1001"] * 2, ["INV-1001"]))
    assert [match.status for match in bounced.matches] == ["review"]


@pytest.mark.parametrize(("right", "key"), [([100, 50, -50, 100], None), ([100, 0, 0, 100], "a")])
def test_lines_that_cancel_do_not_make_a_pair_a_batch(right, key):
    result = kss.reconcile([100], right, keys=([key], [key] * 4), dates=([30], [20, 20, 20, 10]), lag=(0, 60))
    assert made(result)[0] == ((0,), (3,) if key else (0,), "review")


def test_equal_amounts_less_a_fee_are_no_noise():
    assert kss.reconcile([96.8] * 50, [100.0] * 50, fee=(0.029, 0.3)).objective == 50


def test_references_are_not_held_to_max_size():
    numbers = [f"INV-{5000 + at}" for at in range(30)]
    result = kss.reconcile([1200], [100] * 30, references=([" ".join(numbers[5:17])], numbers), max_size=2)
    assert made(result) == [((0,), tuple(range(5, 17)), "settled")]


def test_a_payout_is_matched_by_its_id_and_otherwise_shown_with_its_sales():
    sales, ids = [100 + at for at in range(40)], ["po_88123", "po_88124"]
    result = kss.reconcile([sum(sales[::2]), sum(sales[1::2]) - 9], sales, references=(ids, ids * 20))
    assert made(result) == [((0,), tuple(range(0, 40, 2)), "settled")]
    assert [(each.right_indices, each.difference) for each in result.discrepancies] == [(tuple(range(1, 40, 2)), -9)]


@pytest.mark.parametrize(
    ("paid", "cause"),
    [
        ("640.00", "digits transposed"),
        ("300.00", "part payment"),
        ("700.00", "overpayment"),
        ("60.40", "a shifted decimal point"),
        ("-604.00", "opposite signs"),
        ("-5.00", "the amounts differ"),
    ],
)
def test_lines_that_share_a_reference_are_shown_with_their_difference(paid, cause):
    result = kss.reconcile(money(paid), money("604.00"), references=(["inv 1041"], ["INV-1041"]))
    (shown,) = result.discrepancies
    assert (shown.difference, shown.reason) == (Decimal(paid) - 604, f"reference INV-1041: {cause}")
    assert (result.matches, result.unmatched_left) == ((), (Decimal(paid),))
    assert shown.reason in str(result)
    assert result.to_pandas()["reason"].tolist() == [shown.reason] * 2


def test_a_match_against_a_reference_is_never_settled():
    result = kss.reconcile([250], [500, 250], references=(["inv 1041"], ["1041", "1042"]))
    assert made(result) == [((0,), (1,), "review")]
    assert result.matches[0].rival.right_indices == (0,)
    late = kss.reconcile([250], [250, 250], references=(["1041"], ["1041", "1042"]), dates=([90], [0, 80]), lag=(0, 60))
    assert (late.matches, late.discrepancies[0].reason) == (
        (),
        "reference 1041: the amounts agree, but the dates or keys do not",
    )


def test_a_part_payment_does_not_take_one_of_several_equal_invoices():
    result = kss.reconcile([250], [500, 250, 250], references=(["inv 1041"], ["1041", "1042", "1043"]))
    assert (result.matches, [each.right_indices for each in result.discrepancies]) == ((), [(0,)])


def test_the_oldest_of_equal_invoices_is_paid_first():
    options = {"dates": ([50, 40], [30, 10, 20]), "lag": (0, 60)}
    result = kss.reconcile([49, 49], [49] * 3, keys=(["a"] * 2, ["a"] * 3), **options)
    assert made(result) == [((0,), (2,), "review"), ((1,), (1,), "review")]
    assert kss.reconcile([49, 49], [49] * 3, **options).unmatched_right == (49,)
    assert made(kss.reconcile([49], [49] * 3, dates=([40], [30, 10, 20]), lag=(0, 60))) == [((0,), (0,), "review")]


@pytest.mark.parametrize("missing", [None, "", " ", float("nan"), pd.NA])
def test_a_missing_key_joins_any_one_key(missing):
    assert made(kss.reconcile([100], [60, 40, 7], keys=([missing], ["a", "a", "a"]))) == [((0,), (0, 1), "settled")]
    assert not kss.reconcile([100], [60, 40], keys=([missing], ["a", "b"]))


def test_keys_of_two_kinds_are_pointed_out():
    result = kss.reconcile([5], [5], keys=([1001], ["1001"]))
    assert (result.matches, result.notes) == ((), ("The two sides have no key in common.",))


@pytest.mark.parametrize("side", [0, 1])
def test_whole_days_are_paid_in_one_sum(side):
    rng, start = random.Random(1), date(2025, 3, 3)
    sales = [(start + timedelta(day), rng.randrange(200, 9000)) for day in range(21) for _ in range(30)]
    payouts = {}
    for day, cents in sales:
        paid = day + timedelta({3: 4, 4: 3}.get(day.weekday(), 2))  # On Monday for Thursday to Saturday.
        payouts[paid] = payouts.get(paid, 0) + cents
    columns = [(list(payouts.values()), list(payouts)), ([cents for _, cents in sales], [day for day, _ in sales])]
    amounts, dates = zip(*columns[:: 1 - 2 * side], strict=True)
    result = kss.reconcile(*amounts, dates=dates, lag=(-4, -2) if side else (2, 4))
    assert [match.status for match in result.matches] == ["settled"] * len(payouts)
    assert result.unmatched_left == result.unmatched_right == ()


def test_a_cancelled_invoice_is_no_part_of_a_payment():
    result = kss.reconcile([130], [50, 75, -75, 80], keys=(["a"], ["a"] * 4))
    assert made(result) == [((0,), (0, 3), "settled"), ((), (1, 2), "settled")]
    assert (result.matches[1].reason, result.matches[1].difference) == ("a line and its reversal", 0)


@pytest.mark.parametrize(
    ("paid", "billed", "fee", "reason"),
    [
        ("96.80", "100.00", STRIPE, "less the fee"),
        ("96.79", "100.00", STRIPE, None),
        ("98.00", "100.00", STRIPE, "within the fee"),
        ("100.01", "100.00", STRIPE, None),
        ("-96.80", "-100.00", STRIPE, "less the fee"),
        ("10.28", "10.90", STRIPE, "less the fee"),  # 31.61 cents are rounded up.
        ("10.27", "10.90", STRIPE, None),
        ("96.50", "60.00 40.00", STRIPE, "less the fee"),
        ("96.48", "60.00 40.00", STRIPE, None),
        ("98.00", "100.00", (0.02, 0), "less the fee"),
        ("66.67", "100.00", (Fraction(1, 3), 0), "less the fee"),
        ("9", "10", (0.09, 0), None),
        ("-0.10", "0.20", (0, 1), None),
    ],
)
def test_a_fee_is_taken_from_the_right_sum(paid, billed, fee, reason):
    result = kss.reconcile(money(paid), money(billed), fee=fee)
    assert [match.reason.rpartition(", ")[2] for match in result.matches] == [reason] * bool(reason)


def test_a_reference_with_a_fee_beats_an_equal_amount():
    result = kss.reconcile([49], [50, 49], references=(["1041"], ["1041", "1042"]), fee=(0.02, 0))
    assert result.matches[0].right == (50,)


def test_a_tolerance_never_matches_a_payment_with_a_receipt():
    assert kss.reconcile([2], [-1], tolerance=5)
    assert not reconcile([2], [-1], tolerance=5)


def test_one_side_has_keys_and_references():
    result = kss.reconcile([50, -50, 50, -20, -30], keys=["a", "b", "b", "a", "a"])
    assert made(result) == [((0, 3, 4), (), "settled"), ((1, 2), (), "settled")]
    assert made(kss.reconcile([50, 50, -50], references=(["1001", "1002", "1002"],))) == [((1, 2), (), "settled")]
    assert kss.reconcile([50, -50], keys=[("a", "EUR"), ("a", "USD")]).matches == ()


def test_decisions_are_obeyed():
    left, right = [49, 640], [49, 49, 604]
    (first,) = reconcile(left, right).matches
    assert made(kss.reconcile(left, right, reject=[first])) == [((0,), (1,), "settled")]
    result = kss.reconcile(left, right, accept=[((0,), (1,)), (1, np.array([2]))])
    assert [(match.right_indices, match.status, match.reason, match.difference) for match in result.matches] == [
        ((1,), "settled", "accepted", 0),
        ((2,), "settled", "accepted", 36),
    ]
    assert kss.reconcile(left, right, accept=[first], time_limit=0).matches[0].reason == "accepted"


def test_rejected_pairs_do_not_come_back_as_one_group():
    assert not kss.reconcile([5, 70], [5, 70], reject=[([0], [0]), ([1], [1])])
    assert not kss.reconcile([98], [100, 1], fee=(0.03, 0), reject=[([0], [0])])


def test_columns_are_matched_by_label():
    bank, books = pd.Series({"p": 5, "q": 5}), pd.Series({"x": 5, "y": 5})
    result = kss.reconcile(bank, books, keys=({"q": "a", "p": "b"}, pd.Series({"y": "b", "x": "a"})))
    assert [match[:2] for match in result.matches] == [(("p",), ("y",)), (("q",), ("x",))]


def test_a_match_is_still_six_fields_and_keeps_the_rest():
    result = reconcile({"P": 49}, {"I": 49, "J": 49})
    (match,) = result.matches
    assert tuple(match) == (("P",), ("I",), (0,), (0,), 0, True)
    for same in (pickle.loads(pickle.dumps(result)).matches[0], copy.deepcopy(match), copy.replace(match, left=())):
        assert (type(same), same.status, same.reason, same.rival.right) == (
            kss.Match,
            "review",
            "equal amounts",
            ("J",),
        )
    with pytest.raises(AttributeError, match="read-only"):
        match.reason = "other"
    assert "(rival: left P, right J)" in str(result)
    assert result.to_pandas()["rival"].tolist()[:2] == ["left 0 + right 1"] * 2
    released = kss.reconcile([49], [49, 49]).matches[0]
    assert (released.status, released.reason, released.rival) == ("review", "the amounts balance", None)


@pytest.mark.parametrize(
    ("options", "error", "says"),
    [
        ({"strategy": "best"}, ValueError, "strategy must be one of"),
        ({"lag": (0, 5)}, ValueError, "lag needs dates"),
        ({"lag": (0, 5), "days": 5, "dates": ([1, 2], [1])}, ValueError, "lag takes the place of days"),
        ({"lag": (5, 0), "dates": ([1, 2], [1])}, ValueError, "5 is more than 0"),
        ({"lag": 5, "dates": ([1, 2], [1])}, TypeError, "lag must be a pair"),
        ({"lag": (0, 1.5), "dates": ([1, 2], [1])}, TypeError, "bound of lag must be an integer"),
        ({"fee": 0.03}, TypeError, "fee must be a pair"),
        ({"fee": (0.1, 0, 0)}, ValueError, "fee must be a pair"),
        ({"fee": (2.9, 0.3)}, ValueError, "0.029 for 2.9%"),
        ({"fee": (0, -1)}, ValueError, "fixed part of fee is negative"),
        ({"fee": (float("nan"), 0)}, ValueError, "must be a finite number"),
        ({"fee": (Fraction(1, 10**30), 0)}, ValueError, "too many digits"),
        ({"keys": ["a", "b"]}, TypeError, "keys must be a pair"),
        ({"keys": (["a"], ["a"])}, ValueError, r"keys\[0\] must have one entry for each of the 2 lines of left"),
        ({"keys": ([[1], [2]], ["a"])}, TypeError, "hashable"),
        ({"references": ([b"1", "2"], ["1"])}, TypeError, "a text, a number or None"),
        ({"accept": [([0], [1])]}, ValueError, r"accept\[0\] has position 1, but right has 1 line"),
        ({"accept": [([-1], [0])]}, ValueError, "at least 0"),
        ({"accept": [([0], [0]), ([1], [0])]}, ValueError, r"accept\[0\] and accept\[1\] both have right\[0\]"),
        ({"accept": [([0], [0])], "reject": [([0], [0])]}, ValueError, "are the same match"),
        ({"reject": [([0], [])]}, ValueError, "at least two lines"),
        ({"reject": 3}, TypeError, "a list of matches"),
        ({"right": None, "fee": (0, 1)}, ValueError, "fee needs right"),
    ],
)
def test_bad_arguments(options, error, says):
    with pytest.raises(error, match=says):
        kss.reconcile([1, 2], **{"right": [3]} | options)
