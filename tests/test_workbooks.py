"""What --output writes, and how it fails."""

import contextlib
import datetime
import hashlib
import os
import shlex
import shutil
from pathlib import Path

import openpyxl
import pytest

from ksubsetsum._cli import main
from ksubsetsum._cli.workbook import writing

EXAMPLES = Path(__file__).parent.parent / "examples"
RECONCILE = (
    "reconcile statement.csv receivables.csv --lag 0..60 --key customer --reference memo --right-reference invoice "
    "--fee 2.9%+0.30"
)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for path in EXAMPLES.glob("*.csv"):
        shutil.copy(path, path.name)
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


def records(title, path="out.xlsx"):
    header, *rows = openpyxl.load_workbook(path)[title].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def summary():
    return {row[0]: row[1:] for row in openpyxl.load_workbook("out.xlsx")["Summary"].values}


def parameters():
    return [(each["parameter"], each["value"]) for each in records("Parameters")]


def test_the_totals_tie_out(run):
    assert run(f"{RECONCILE} --output out.xlsx") == run(RECONCILE)
    assert openpyxl.load_workbook("out.xlsx").sheetnames == ["Summary", "Parameters", "Settled", "Review", "Open"]
    rows = summary()
    assert rows["total"][1:] == (11, 7285.82, 13, 10051.45, -2765.63)
    assert rows["read from the file"][1:5] == (11, 7285.82, 13, 10051.45)
    assert rows["left over"][1:5] == (0, 0, 0, 0)
    assert rows["discrepancies, among the open"] == (1, 1, 640, 1, 604, 36)
    for status in ("settled", "review", "open"):
        sides = [
            [each["amount"] for each in records(status.title()) if each["side"] == side] for side in ("left", "right")
        ]
        assert rows[status][1:5] == pytest.approx([figure(side) for side in sides for figure in (len, sum)])
    assert sum(each["difference"] or 0 for each in records("Settled")) == rows["settled"][5] == -14.8


def test_lines_have_their_own_columns(run):
    run(f"{RECONCILE} --output out.xlsx")
    paid, billed, *rest = records("Open")
    assert (paid["match"], paid["row"], paid["left: memo"], paid["difference"]) == ("D1", 4, "Invoice no. 3104", 36)
    assert (billed["match"], billed["row"], billed["right: amount"], billed["left: memo"]) == ("D1", 5, 604, None)
    assert billed["right: date"] == billed["date"] == datetime.datetime(2025, 2, 17)
    assert [(each["match"], each["amount"]) for each in rest] == [(None, 3.17), (None, 750), (None, 2040)]
    assert "right row 8 (INV-3107)" in records("Review")[0]["rival"]
    sheet = openpyxl.load_workbook("out.xlsx")["Review"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref[:3], sheet["I2"].number_format) == ("A2", "A1:", "#,##0.00")
    assert [each.formula1 for each in sheet.data_validations.dataValidation] == ['"accept,reject"']


def test_parameters(run):
    run("reconcile bank.csv books.csv --days 5 --output out.xlsx")
    rows = parameters()
    assert rows[0] == ("ksubsetsum workbook format", 1)
    digest = hashlib.sha256(Path("books.csv").read_bytes()).hexdigest()
    stated = [("right SHA-256", digest), ("left debit column", "Paid out"), ("--days", "5"), ("--max-size", "4")]
    assert {*stated, ("strategy", "most_matches")} <= set(rows)
    assert any(name == "note" and "Opening balance" in value for name, value in rows)


def test_reversed_signs_and_rounding_are_accounted_for(run):
    Path("a.csv").write_text("amount\n10.26\n")
    Path("b.csv").write_text("amount\n-10.30\n")
    run("reconcile a.csv b.csv --signs opposite --decimals 1 --output out.xlsx")
    rows = summary()
    assert (rows["total"][2:5], rows["read from the file"][2:5]) == ((10.3, 1, 10.3), (10.26, 1, -10.3))
    assert rows["with the right side reversed"][2:5] == (10.26, 1, 10.3)
    assert rows["left over by rounding"][2:5] == (-0.04, 0, 0)
    assert any(name.startswith("Right: b.csv. Its signs are reversed") for name in rows if name)


def test_text_stays_text(run):
    texts = ["=cmd|' /C calc'!A0", "00123", "1e5", "http://example.com", "{=1+1}", "<r>x</r>", "TRUE", "1/2"]
    rows = [*texts, "a\x01b\nc\uffff", "\U0001f600" * 20_000]
    Path("a.csv").write_text("=name,amount\n" + "".join(f'"{text}",5\n' for text in rows), encoding="utf-8")
    assert run("reconcile a.csv --column amount --output out.xlsx")[0] == 0
    written = [each["left: =name"] for each in records("Open")]
    assert written == [*texts, "a\\x01b c\ufffd", "\U0001f600" * 16_000 + " [cut short]"]
    cells = [cell for sheet in openpyxl.load_workbook("out.xlsx") for row in sheet for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)


@pytest.mark.parametrize(
    ("numbers", "cells"),
    [
        ("12345678901234567 5", ["12345678901234567", 5]),
        ("1234567890123456.78 0.10", ["1234567890123456.78", 0.1]),
        ("0.30000000000000004 0.5", [0.30000000000000004, 0.5]),
        ("1/3 1/2", ["1/3", "1/2"]),
    ],
)
def test_no_digit_is_lost(run, numbers, cells):
    Path("a.txt").write_text(numbers.replace(" ", "\n"))
    assert run("partition a.txt -k 1 --output out.xlsx")[0] == 0
    assert [each["column 1"] for each in records("Items")] == cells


def test_a_long_table_goes_on_in_another_sheet(run, monkeypatch):
    monkeypatch.setattr(writing, "MOST_ROWS", 8)
    run("reconcile bank.csv books.csv --days 5 --output out.xlsx")
    assert [len(records(title)) for title in ("Settled", "Settled 2")] == [8, 4]


def test_the_inputs_titles_stay_apart_from_ours(run):
    names = ["Group", "value", "<r>a&b</r>", *(f"text {number}" for number in range(30))]
    Path("a.csv").write_text(f"{','.join(names)}\nred,5{',x' * 30},last\n")
    run("partition a.csv -k 1 --column value --output out.xlsx")
    [item] = records("Items")
    assert list(item)[:6] == ["group", "value", "row", "input: Group", "input: value", "<r>a&b</r> "]
    assert (item["group"], item["input: Group"], item["text 29"]) == (1, "red", "last")


def test_a_streaming_reader_gets_every_row(run):
    Path("a.txt").write_text("\n".join(map(str, range(10, 4010))))
    run("partition a.txt -k 1 --output out.xlsx")
    with contextlib.closing(openpyxl.load_workbook("out.xlsx", read_only=True)) as book:
        assert [row[1] for row in book["Items"].values] == ["value", *range(10, 4010)]


def test_a_cut_list(run):
    Path("a.csv").write_text("part,qty,length\nrail,4,45\nleg,1,30\n")
    run("pack a.csv --capacities 100 --kerf 2 --output out.xlsx")
    first = {"groups": "1 to 2", "repeats": 2, "capacity": 100, "waste": 10, "offcut": 6, "items": "2 x 45 (rail)"}
    assert first in records("Cut list")
    assert [(each["sum"], each["size"]) for each in records("Groups")] == [(90, 2), (90, 2), (30, 1)]
    own = {"row": 2, "part": "rail", "qty": 4, "length": 45}
    assert records("Items")[1] == {"group": 2, "value": 45, "copies": 2} | own
    assert summary()["total"][:2] == (5, 210)


@pytest.mark.parametrize(
    ("line", "group"),
    [
        ("solve --targets 12 100 --partial", {"group": 2, "target": 100, "sum": "not matched", "size": 0}),
        ("solve --targets 12 --solutions 5", {"answer": 2, "group": 1, "target": 12, "sum": 12, "size": 2}),
        ("closest --targets 2", {"group": 1, "target": 2, "sum": 3, "off by": 1, "size": 1}),
        ("partition --loads 0 18", {"group": 2, "load": 18, "sum": 3, "total": 21, "size": 1}),
        ("fill --capacities 6", {"group": 1, "capacity": 6, "sum": 5, "size": 1}),
        ("ratio", {"group": 2, "sum": 12, "size": 2}),
    ],
)
def test_every_command_has_a_workbook(run, line, group):
    Path("a.csv").write_text("name,amount\na,3\nb,5\nc,7\nd,9\n")
    assert run(f"{line.replace(' ', ' a.csv ', 1) if ' ' in line else 'ratio a.csv'} --output out.xlsx")[0] == 0
    assert records("Groups")[-1] == group
    lines = {(each["row"], each["name"], each["amount"]) for each in records("Items")}
    assert lines == {(2, "a", 3), (3, "b", 5), (4, "c", 7), (5, "d", 9)}


def test_without_an_answer_the_workbook_says_so(run):
    assert run("solve invoices.csv --targets 1 --output out.xlsx")[0] == 1
    assert "Infeasible: proved that there is no answer." in summary()


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_whole(run, monkeypatch, failure):
    def fail(_):
        raise failure

    Path("out.xlsx").write_text("old")
    before = sorted(os.listdir())
    monkeypatch.setattr(os, "fsync", fail)
    code, _, err = run("partition players.csv -k 2 --output out.xlsx")
    said = (
        (2, "out.xlsx was not written: No space left on device\n")
        if isinstance(failure, OSError)
        else (130, "interrupted\n")
    )
    assert (code, err[-len(said[1]) :]) == said
    assert (Path("out.xlsx").read_text(), sorted(os.listdir())) == ("old", before)


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("ratio missing.csv --output out.csv", "the name must end in .xlsx"),
        ("ratio missing.csv --output no/out.xlsx", "there is no such folder"),
        ("ratio missing.csv --output folder.xlsx", "that is no ordinary file"),
        ("ratio in.xlsx --output ./in.xlsx", "that is an input file"),
        ("reconcile bank.csv in.xlsx --output in.xlsx", "that is an input file"),
        ("pack cut_list.csv --stock-file in.xlsx --output in.xlsx", "that is an input file"),
    ],
)
def test_the_path_is_checked_first(run, line, says):
    Path("folder.xlsx").mkdir()
    Path("in.xlsx").write_text("1 2")
    code, out, err = run(line)
    assert (code, out, err.count("\n"), says in err) == (2, "", 1, True), err
