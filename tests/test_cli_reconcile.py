"""The command `reconcile`: its matches, its output formats, its notes and its exit codes."""

import csv
import io
import json
import shlex
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from ksubsetsum._cli import main, write_csv

FILES = {
    "bank.csv": "Date,Text,Out,In\n14/03/2025,=rent,700.00,\n15/03/2025,Alder,,100.00\n20/03/2025,Birch,,44.98\n",
    "books.csv": (
        "date,entry,debit,credit\n2025-03-13,R,,700.00\n2025-03-14,A1,60.00,\n2025-03-12,A2,40.00,\n"
        '2025-03-20,B,45.00,\n2025-01-05,"old, unpaid",100.00,\n'
    ),
    "clearing.txt": "50\n-20\n7\n-30\n",
    "paid.csv": (
        "date,payer,currency,memo,amount\n2025-03-10,ALDER  ltd,EUR,thanks,100.00\n"
        "2025-03-11,Birch,EUR,inv 7002,100.00\n"
        "2025-03-12,Cedar,EUR,7003,193.90\n2025-03-13,Dogwood,EUR,7004,640.00\n"
    ),
    "billed.csv": (
        "date,client,invoice,amount\n2025-03-08,Birch,7002,100.00\n2025-03-08,Alder Ltd,7001,100.00\n"
        "2025-03-09,Cedar,7003,200.00\n2025-03-09,Dogwood,7004,604.00\n"
    ),
    "january.csv": "date,amount\n2025-01-05,100.00\n",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs the command with these arguments."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    return lambda line: (main(["reconcile", *shlex.split(line)]), *capsys.readouterr())


@pytest.mark.parametrize(
    ("line", "matches"),
    [
        ("bank.csv books.csv --days 3", [(["=rent"], ["R"]), (["Alder"], ["A1", "A2"])]),
        ("bank.csv --date date books.csv --days 2", [(["=rent"], ["R"])]),
        ("bank.csv books.csv --days 3 --max-size 2 --tolerance $0.02", [(["=rent"], ["R"]), (["Birch"], ["B"])]),
        ("bank.csv books.csv --days 0 --decimals 0", [(["Birch"], ["B"])]),
        ("bank.csv books.csv", [(["=rent"], ["R"]), (["Alder"], ["old, unpaid"])]),
        ("bank.csv books.csv --signs same", []),
        ("clearing.txt", [([50, -20, -30], [])]),
    ],
)
def test_matches(run, line, matches):
    code, out, _ = run(f"{line} --format json")
    result = json.loads(out)
    assert [(match["left"], match["right"]) for match in result["matches"]] == matches
    assert (code, result["status"], result["objective"]) == (0, "optimal", len(matches))


def test_json(run):
    out = run("bank.csv books.csv --days 0 --tolerance 0.05 --format json")[1]
    result = json.loads(out, parse_float=Decimal)
    match = {"left": ["Birch"], "right": ["B"], "left_indices": [2], "right_indices": [3]}
    assert result == {
        "status": "optimal",
        "matches": [match | {"difference": Decimal("-0.02"), "ambiguous": False}],
        "unmatched_left": ["=rent", "Alder"],
        "unmatched_right": ["R", "A1", "A2", "old, unpaid"],
        "objective": 1,
        "bound": 1,
        "method": "search",
        "seconds": result["seconds"],
        "gap": 0,
    }


def test_csv(run, monkeypatch):
    monkeypatch.setattr(write_csv, "_ROWS_AT_A_TIME", 3)
    _, out, err = run("bank.csv books.csv --days 1 --tolerance 0.05 --format csv")
    assert list(map("|".join, csv.reader(io.StringIO(out)))) == [
        "side|index|label|date|value|match|status|difference",
        "left|0|'=rent|2025-03-14|-700.00|1|settled|0.00",
        "right|0|R|2025-03-13|-700.00|1|settled|0.00",
        "left|2|Birch|2025-03-20|44.98|2|settled|-0.02",
        "right|3|B|2025-03-20|45.00|2|settled|-0.02",
        "left|1|Alder|2025-03-15|100.00||unmatched|",
        "right|1|A1|2025-03-14|60.00||unmatched|",
        "right|2|A2|2025-03-12|40.00||unmatched|",
        "right|4|old, unpaid|2025-01-05|100.00||unmatched|",
    ]
    assert "note: Optimal: 2 matches" in err


def test_a_long_table_is_whole(run):
    Path("many.json").write_text(json.dumps({f"line-{number}": number for number in range(1, 60)}))
    assert run("many.json")[1].count("line-") == 59


@pytest.mark.parametrize(
    ("line", "says", "does_not_say"),
    [
        ("bank.csv books.csv --days 3", "total -555.02; dates in column 'Date', 2025-03-14 to 2025-03-20", "weak"),
        ("bank.csv books.csv", "weak evidence: the dates in column 'Date' and column 'date' were not used", "net to"),
        ("clearing.txt", "a match by sum alone is weak evidence: with dates", "net to zero"),
        ("january.csv", "must net to zero, but no two amounts differ in sign", "with dates"),
        ("bank.csv january.csv --days 3", "the dates of the two sides are at least 68 days apart", "weak"),
        ("bank.csv january.csv --days 68 -v", "proved the bound 0", "days apart"),
    ],
)
def test_notes(run, line, says, does_not_say):
    code, _, err = run(line)
    assert (code, says in err, does_not_say in err) == (0, True, False), err


def matched(run, line):
    """The positions of each match, and stderr."""
    code, out, err = run(f"{line} --format json")
    assert code == 0, err
    return [(match["left_indices"], match["right_indices"]) for match in json.loads(out)["matches"]], err


def test_keys_are_compared_without_case_and_spacing(run):
    assert matched(run, "paid.csv billed.csv --key payer --right-key client")[0] == [([0], [1]), ([1], [0])]


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        ("--key payer", "the right side has no key column, so its lines may join any key; --right-key names one"),
        ("--key client", "the left side has no key column"),
        ("--key date --key currency", "only the left side has column 'currency', so it was left out of the key"),
        ("--reference memo --right-label invoice", "labels in column 'invoice' were taken as the right side's ref"),
        ("--key currency --right-key client", "note: The two sides have no key in common."),
        ("--strategy evidence", "may differ there; --key COLUMN prevents that"),
        ("--lag 10..20", "the left dates follow the right ones by 1 to 5 days, so nothing can match with --lag 10..20"),
        ("--tolerance 1", "may not end; --time-limit or Ctrl-C stops it, and --strategy evidence always ends"),
    ],
)
def test_notes_on_evidence(run, flags, says):
    assert says in matched(run, f"paid.csv billed.csv {flags}")[1]


@pytest.mark.parametrize("flags", ["--days 9", "--work-limit 1e9", "--strategy evidence"])
def test_a_search_that_ends_gets_no_warning(run, flags):
    assert "may not end" not in matched(run, f"paid.csv billed.csv --tolerance 1 {flags}")[1]


def test_a_currency_as_the_key_lets_a_file_have_several(run):
    Path("mixed.csv").write_text("currency,amount\nEUR,50\nUSD,50\nUSD,-50\n")
    assert matched(run, "mixed.csv --key currency")[0] == [([1, 2], [])]


@pytest.mark.parametrize(("lag", "left"), [("0..2", [0]), ("3", [1]), ("-5..-1", []), ("-3..5", [0, 1])])
def test_lag(run, lag, left):
    matches, _ = matched(run, f"paid.csv billed.csv --key payer --right-key client --lag {lag}")
    assert [position for positions, _ in matches for position in positions] == left


@pytest.mark.parametrize(
    ("fee", "covers"),
    [
        *((fee, True) for fee in ("2.9%+0.30", "0.30+2.9%", "'2,9 % + 0,30 €'", "3.05%", "6.10", "€6.10")),
        *((fee, False) for fee in ("2.9%", "2.9%+0,28", "6.09")),
    ],
)
def test_fee(run, fee, covers):
    matches, _ = matched(run, f"paid.csv billed.csv --key payer --right-key client --fee {fee}")
    assert (([2], [2]) in matches) == covers


def test_json_under_evidence(run):
    flags = "--reference payer --reference memo --right-reference invoice --label memo --right-label invoice"
    result = json.loads(run(f"paid.csv billed.csv {flags} --format json")[1], parse_float=Decimal)
    match = next(each for each in result["matches"] if each["left"] == ["inv 7002"])
    assert (result["strategy"], match["right"], match["status"], match["rival"]) == (
        "evidence",
        ["7002"],
        "settled",
        None,
    )
    assert "reference" in match["reason"]
    slip = result["discrepancies"][-1]
    assert (slip["right"], slip["difference"], "transposed" in slip["reason"]) == (["7004"], 36, True)


def test_doubtful_marks_are_the_reason_for_a_review(run):
    Path("marked.csv").write_text("text,amount,kind\na,100.00,T\nb,7.00,J\nc,8.00,T\n")
    (match,) = json.loads(run("marked.csv january.csv --strategy evidence --format json")[1])["matches"]
    assert match["status"] == "review"
    assert match["reason"].endswith(", but the marks in column 'kind' may rule it out")


def test_a_rival_is_an_object(run):
    Path("twice.txt").write_text("50\n-50\n-50\n")
    (match,) = json.loads(run("twice.txt --strategy evidence --format json")[1])["matches"]
    assert (match["status"], match["left_indices"], match["rival"]["left_indices"]) == ("review", [0, 1], [0, 2])


@pytest.mark.parametrize(("other_day", "is_noted"), [(20, True), (4, False)])
def test_a_unique_pair_that_is_given_up_is_noted(run, other_day, is_noted):
    """100 = 100 gives way to 100 = 60 + 40 and 70 + 30 = 100. A second 100 in reach makes the pair one of two."""
    Path("a.csv").write_text("date,amount\n2025-03-01,100\n2025-03-01,70\n2025-03-01,30\n")
    Path("b.csv").write_text(f"date,amount\n2025-03-02,100\n2025-03-02,60\n2025-03-02,40\n2025-03-{other_day:02},100\n")
    said = "gives up 1 unique pair of equal amounts; --strategy evidence"
    assert (said in run("a.csv b.csv --days 3 --max-size 3")[2]) == is_noted
    assert "gives up" not in run("a.csv b.csv --days 3 --max-size 2")[2]


def test_a_unique_pair_in_one_list_is_noted(run):
    Path("one.txt").write_text("-100 70 30 100 -60 -40")
    assert "gives up 1 unique pair" in run("one.txt --max-size 3")[2]
    assert "gives up" not in run("one.txt --max-size 2")[2]


def test_out_of_time_with_no_match(run):
    code, out, _ = run("clearing.txt --time-limit 0")
    assert (code, out.split(",")[0]) == (3, "Feasible: 0 matches")


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("- -", "only one of FILE and FILE2 can be stdin"),
        ("bank.csv missing.csv", "error: missing.csv: " + ("" if sys.platform == "win32" else "No such file")),
        ("bank.csv books.csv january.csv", "unrecognized arguments: january.csv"),
        ("bank.csv --min-size 2", "unrecognized arguments: --min-size"),
        ("bank.csv ./bank.csv", "both sides are the same lines"),
        ("bank.csv --days -1", "--days must be at least 0"),
        ("bank.csv --max-size 1", "--max-size must be at least 2"),
        ("bank.csv --tolerance -1", "--tolerance is negative"),
        ("bank.csv --method bellman", 'use --method "auto"'),
        ("bank.csv books.csv --lag 1 --days 1", "--days: not allowed with argument --lag"),
        ("bank.csv books.csv --lag 5..-2", "--lag: '5..-2' is no range of days"),
        ("bank.csv books.csv --lag 1-3", "--lag: '1-3' is no range of days"),
        ("bank.csv --lag 3", "--lag needs a right side"),
        ("bank.csv --fee 3%", "--fee needs a right side"),
        ("bank.csv books.csv --fee 100%", "--fee: '100%' is no fee"),
        ("bank.csv books.csv --fee 1%+2%", "is no fee"),
        ("bank.csv books.csv --fee -0.30", "is no fee"),
        ("bank.csv books.csv --fee 2%+", "is no fee"),
        ("bank.csv books.csv --fee much", "--fee: 'much' is not a number"),
        ("bank.csv books.csv --key Text --strategy most_matches", "--key needs --strategy evidence"),
        ("bank.csv books.csv --key who", "--key 'who' is not among the columns of either side"),
        ("bank.csv books.csv --reference Text --right-reference no", "--right-reference 'no' is not among"),
        ("bank.csv books.csv --key Text --key Date --right-key entry", "as many --right-key as --key"),
        ("bank.csv books.csv --key Text --key entry", "differ in name; give --right-key"),
        ("bank.csv clearing.txt --reference Text --signs same", "name one with --right-reference"),
    ],
)
def test_bad_usage_is_one_line(run, line, says):
    code, out, err = run(line)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert says in err
