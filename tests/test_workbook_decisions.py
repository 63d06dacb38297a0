"""--decisions: a person edits the workbook, the files change, and the command runs again."""

import json
import shlex
import shutil
from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment

from ksubsetsum._cli import main
from ksubsetsum._cli.workbook import writing

BANK = ["01/03/2025,Alder,100.00", "02/03/2025,Birch,49.00", "03/03/2025,Cedar,75.50", "04/03/2025,=Elm,12.00"]
BOOKS = ["A,100.00", "B1,49.00", "B2,49.00", "C1,70.00", "C2,5.25"]
PAIRS = {("Alder", "A"), ("Birch", "B1")}


def write(bank=BANK, books=BOOKS):
    """The bank's file has a row counter and a running balance, of which no name tells."""
    totals = [sum(float(row.rpartition(",")[2]) for row in bank[:end]) for end in range(1, len(bank) + 1)]
    rows = [f"{number},{row},{total:.2f}" for number, (row, total) in enumerate(zip(bank, totals, strict=True), 1)]
    Path("bank.csv").write_text("\n".join(["no,date,text,amount,so far", *rows]))
    Path("books.csv").write_text("\n".join(["entry,amount", *books]))


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Starts with a workbook. Returns the labels of each match or None, and stderr."""

    def reconcile(flags="--decisions rec.xlsx"):
        line = f"reconcile bank.csv books.csv --column amount --label text --strategy evidence --format json {flags}"
        code, (out, err) = main(shlex.split(line)), capsys.readouterr()
        assert (code, err.count("\n")) == (2, 1) if not out else code == 0
        return {(*each["left"], *each["right"]) for each in json.loads(out)["matches"]} if out else None, err

    monkeypatch.chdir(tmp_path)
    write()
    assert reconcile("--output rec.xlsx")[0] == PAIRS
    return reconcile


def edit(change):
    book = openpyxl.load_workbook("rec.xlsx")
    change(book)
    book.save("rec.xlsx")


def decide(title=None, **words):
    """Writes each word beside the first line with that label."""

    def change(book):
        for label, word in words.items():
            sheets = [book[title]] if title else book.worksheets[2:]
            next(row for sheet in sheets for row in sheet if label in [cell.value for cell in row])[0].value = word

    edit(change)


def test_accept_reject_and_match_by_hand(run):
    decide(A="Reject ", B1="accept", Cedar="c 1", C1="C  1", C2="c 1")
    matches, err = run()
    assert matches == {("Birch", "B1"), ("Cedar", "C1", "C2")}
    assert "rec.xlsx: decisions applied: 2 accepted and 1 rejected" in err


def test_decisions_are_carried_forward_and_can_be_undone(run):
    again = "--decisions rec.xlsx --output rec.xlsx"
    decide(Alder="reject", Cedar="m7", C1="m7")
    for _ in range(3):
        assert run(again)[0] == {("Birch", "B1"), ("Cedar", "C1")}
    decide("Rejected", Alder=None)
    assert run(again)[0] == PAIRS | {("Cedar", "C1")}
    decide("Settled", Cedar=None)
    assert run(again)[0] == PAIRS


def test_a_line_under_review_is_matched_with_its_rival(run):
    decide(Birch="m1", B2="M1")
    matches, err = run()
    assert (matches, "do not balance" in err) == ({("Alder", "A"), ("Birch", "B2")}, False)


def test_a_match_by_hand_that_does_not_balance_is_pointed_out(run):
    decide(Cedar="m1", C1="m1")
    assert "sheet 'Open', row 2: the 2 lines of that name do not balance, but were matched" in run()[1]


def test_other_flags_are_pointed_out(run):
    assert "unlike this run" not in run()[1]
    run("--tolerance 0.25 --output rec.xlsx")
    assert "made with --tolerance 0.25 and without --fee, so" in run("--decisions rec.xlsx --fee 1%")[1]
    run("--strategy most_matches --output rec.xlsx")
    assert "made by the strategy most_matches, so" in run()[1]


def test_a_discrepancy_is_accepted_or_dismissed(run):
    write([*BANK, "05/03/2025,inv 7004,640.00"], [*BOOKS, "INV-7004,604.00"])
    flags = "--reference text --right-reference entry --output rec.xlsx"
    run(flags)
    decide(D1="reject")
    assert run(f"{flags} --decisions rec.xlsx")[0] == PAIRS
    assert "D1" not in [row[1] for row in openpyxl.load_workbook("rec.xlsx")["Open"].values]
    decide(R1="accept")
    assert run(f"{flags} --decisions rec.xlsx")[0] == PAIRS | {("inv 7004", "INV-7004")}


def test_the_files_may_grow_be_sorted_and_gain_a_column(run):
    """The 25th also settles the order of day and month, so the dates are no longer text."""
    decide(B1="reject", Cedar="m1", C2="m1")
    write(["25/03/2025,Fir,75.50", *BANK[::-1]])
    Path("books.csv").write_text("\n".join(["new,entry,amount", *(f"x,{row}" for row in ["C3,5.25", *BOOKS[::-1]])]))
    matches, err = run()
    assert (matches, "not applied" in err) == ({("Alder", "A"), ("Birch", "B2"), ("Cedar", "C2")}, False)


def test_the_file_may_spell_its_header_and_amounts_in_another_way(run):
    decide(Cedar="m1", C2="m1")
    Path("books.csv").write_text("ENTRY;AMOUNT\nA;100\nB1;49\nB2;49\nC1;7E+01\nC2;5,25\n")
    assert run()[0] == PAIRS | {("Cedar", "C2")}


def test_rows_and_columns_may_be_moved_and_hidden(run):
    def scramble(book):
        for sheet in book.worksheets[2:]:
            header, *rows = sheet.values
            sheet.delete_rows(1, sheet.max_row)
            for row in (["a title"], header, *rows[::-1]):
                sheet.append(row[::-1])
            sheet.row_dimensions[3].hidden = True

    decide(B1="reject", Cedar="m1", C2="m1")
    edit(scramble)
    assert run()[0] == {("Alder", "A"), ("Birch", "B2"), ("Cedar", "C2")}


@pytest.mark.parametrize("instead", [[], ["C2,5.26"], ["C9,5.25"]])
def test_a_line_that_is_gone_or_changed_is_reported(run, instead):
    decide(Cedar="m1", C2="m1")
    write(books=BOOKS[:-1] + instead)
    before = Path("rec.xlsx").read_bytes()
    assert "1 decision would be lost; give another name" in run("--decisions rec.xlsx --output rec.xlsx")[1]
    assert Path("rec.xlsx").read_bytes() == before
    matches, err = run("--decisions rec.xlsx --output next.xlsx")
    said = "row 2: the decision to accept was not applied, as the right line (C2, 5.25) is gone or has changed"
    assert (matches, said in err) == (PAIRS, True), err
    assert any(said in str(value) for _, value in openpyxl.load_workbook("next.xlsx")["Parameters"].values)


def test_identical_lines_are_counted(run):
    write([*BANK, BANK[2]])
    run("--output rec.xlsx")

    def name_both(book):
        rows = [row for row in book["Open"] if {"Cedar", "C1", "C2"} & {cell.value for cell in row}]
        for row, name in zip(rows, ["m1", "m2"] * 2, strict=True):
            row[0].value = name

    edit(name_both)
    write([BANK[2], *BANK, BANK[2]])
    assert run()[0] == PAIRS | {("Cedar", "C1"), ("Cedar", "C2")}
    write()
    matches, err = run()
    assert (matches, err.count("was one of 2 identical lines, but the file has only 1")) == (PAIRS, 2)


def test_a_rejected_match_is_not_settled_by_a_duplicate(run):
    write([*BANK, BANK[0]])
    run("--output rec.xlsx")
    decide(A="reject", B1="reject")
    run("--decisions rec.xlsx --output rec.xlsx")
    doubted = [row[6] for row in openpyxl.load_workbook("rec.xlsx")["Review"].values if "rejected match" in row[9]]
    assert doubted == ["Alder", "A"]
    decide("Review", A="accept")
    run("--decisions rec.xlsx --output rec.xlsx")
    assert "A" in [row[6] for row in openpyxl.load_workbook("rec.xlsx")["Settled"].values]


def test_numbers_with_a_gap_are_names_and_no_counter(run):
    Path("books.csv").write_text("id,amount\n1,100.00\n2,49.00\n3,7.00\n4,8.00\n5,70.00\n")
    run("--output rec.xlsx")
    decide(Cedar="m1", **{"5": "m1"})
    Path("books.csv").write_text("id,amount\n1,100.00\n2,49.00\n3,7.00\n4,8.00\n6,70.00\n")
    assert "the right line (5, 70) is gone or has changed" in run()[1]


def test_a_column_that_changes_with_time_can_be_left_out(run):
    def write_books(state):
        Path("books.csv").write_text("\n".join(["entry,amount,age", *(f"{row},{state}" for row in BOOKS)]))

    write_books("new")
    run("--output rec.xlsx")
    decide(B1="reject")
    write_books("old")
    assert "if the column 'right: age' changes with time, delete it" in run()[1]
    edit(lambda book: book["Open"].delete_cols(book["Open"].max_column))
    assert run()[0] == {("Alder", "A"), ("Birch", "B2")}


def test_a_column_that_changes_in_a_few_lines_is_named(run):
    rows = [f"{row},open" for row in BOOKS]
    Path("books.csv").write_text("\n".join(["entry,amount,state", *rows]))
    run("--output rec.xlsx")
    decide(B1="accept")
    Path("books.csv").write_text(Path("books.csv").read_text().replace("B1,49.00,open", "B1,49.00,paid"))
    assert "is gone or has changed; if the column 'right: state' changes with time" in run()[1]


def test_next_months_line_is_not_said_to_be_the_same(run):
    decide(Alder="accept")
    write([row.replace("/03/", "/04/") for row in BANK])
    assert "none of its left lines is in bank.csv; is it of these files?" in run()[1]


def test_a_deleted_column_moves_no_decision_to_another_line(run):
    decide(B1="accept")
    edit(lambda book: book["Review"].delete_cols(book["Review"].max_column - 1))
    assert "1 accepted" in run()[1]
    write(books=BOOKS[::-1])
    err = run()[1]
    assert "0 accepted" in err
    assert "is one of 2 that only column 'right: entry' tells apart" in err
    assert "the column 'right: entry' of --decisions is gone from one of its sheets" in err


def test_a_renamed_column_moves_no_decision_to_another_line(run):
    decide(B1="accept")
    Path("books.csv").write_text("\n".join(["voucher,amount", *BOOKS[::-1]]))
    assert "is one of 2 that only column 'right: voucher' tells apart" in run()[1]


def test_numbers_tell_equal_lines_apart_when_the_balance_has_changed(run):
    Path("books.csv").write_text("id,amount,balance\n1,100.00,100\n2,70.00,170\n3,70.00,240\n")
    run("--right-label id --output rec.xlsx")
    edit(lambda book: [book["Open"].cell(row, 1, "m1") for row in (3, 6)])
    Path("books.csv").write_text("id,amount,balance\n3,70.00,70\n2,70.00,140\n1,100.00,240\n")
    assert ("Cedar", "3") in run("--right-label id --decisions rec.xlsx")[0]


def test_a_new_line_may_turn_dates_and_amounts_into_text(run):
    rows = ["entry,amount,cleared,net amount", 'C1,70.00,13/03/2025,"1,000.50"', "C2,5.25,01/03/2025,0.20"]
    Path("books.csv").write_text("\n".join(rows))
    run("--right-label entry --output rec.xlsx")
    decide(Cedar="m1", C2="m1")
    Path("books.csv").write_text("\n".join([*rows, "C3,1.00,pending,none"]))
    assert run("--right-label entry --decisions rec.xlsx")[0] == {("Cedar", "C2")}


def test_text_like_an_escape_is_recognised(run):
    write(books=[*BOOKS, "_x0041_ & <b>,8.00"])
    run("--output rec.xlsx")
    edit(lambda book: [book["Open"].cell(row, 1, "m1") for row in (2, 7)])
    assert ("Cedar", "_x0041_ & <b>") in run()[0]


def test_a_match_may_span_two_sheets(run, monkeypatch):
    monkeypatch.setattr(writing, "MOST_ROWS", 8)
    write(books=[*BOOKS, *(f"Z{number},{1000 + number}.00" for number in range(8))])
    run("--output rec.xlsx")
    decide(Cedar="m1", Z7="m1")
    assert run()[0] == PAIRS | {("Cedar", "Z7")}


@pytest.mark.parametrize(
    ("words", "says"),
    [
        ({"B1": "maybe"}, "sheet 'Review', row 3: 'maybe' is no decision; write accept or reject"),
        ({"Birch": "accept", "B1": "reject"}, "'Review', row 2 accepts the match that sheet 'Review', row 3 rejects"),
        ({"Cedar": "accept"}, "sheet 'Open', row 2: this line is in no match to accept"),
        ({"Cedar": "later"}, "sheet 'Open', row 2: 'later' is no decision"),
        ({"Cedar": "m1", "C1": "m2"}, "sheet 'Open', row 2: no other line has the name 'm1'"),
        *(
            ({"Cedar": remark, "C1": remark}, f"sheet 'Open', row 2: '{remark}' is no decision")
            for remark in ("outstanding", "x", "?", 1, "April 3")
        ),
        ({"Cedar": "rejected", "C1": "rejected"}, "sheet 'Open', row 2: 'rejected' is no decision"),
        ({"Cedar": "no", "C1": "no"}, "sheet 'Open', row 2: 'no' is no decision"),
    ],
)
def test_a_faulty_decision_is_named(run, words, says):
    decide(**words)
    assert says in run()[1]
    assert "it holds decisions" in run("--output rec.xlsx")[1]


def test_two_accepted_matches_share_no_line(run):
    decide(B1="reject")
    run("--decisions rec.xlsx --output rec.xlsx")
    decide(R1="accept", B2="accept")
    assert "and sheet 'Rejected', row 2 accept two matches that share a line" in run()[1]


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (lambda book: book["Parameters"].cell(2, 2, 2), "has format 2, but this ksubsetsum reads only format 1"),
        (lambda book: book.remove(book["Parameters"]), "this is no workbook from reconcile --output"),
        (lambda book: book["Review"].delete_cols(1), "sheet 'Review' has lost its column 'decision'"),
        (lambda book: book["Review"].delete_rows(3), "row 2: match 2 had 2 lines, but 1 are listed now"),
        (lambda book: book["Review"].cell(9, 1, "accept"), "row 9: 'accept' is not beside a line of a ledger"),
        (lambda book: book["Open"].cell(2, 2, 1), "row 2: '1' under 'match' joins no lines"),
        (lambda book: book["Open"].cell(1, 30, "decision"), "sheet 'Open' has more than one column 'decision'"),
        (lambda _: write(books=["Q,1.00"]), "none of its right lines is in books.csv"),
        (lambda _: Path("books.csv").write_text("entry,sum\nA,100\n"), "does not list column 'sum' of the right side"),
    ],
)
def test_a_workbook_that_does_not_fit_is_refused(run, change, says):
    decide(Birch="accept")
    edit(change)
    assert says in run()[1]


def test_another_file_is_refused(run):
    assert "--decisions bank.csv: this is not a readable xlsx file" in run("--decisions bank.csv")[1]


def test_decisions_are_not_overwritten(run, capsys):
    assert run("--output rec.xlsx")[0] == PAIRS
    decide(A="reject")
    before = Path("rec.xlsx").read_bytes()
    assert "it holds decisions, which would be lost" in run("--output rec.xlsx")[1]
    assert main(["ratio", "books.csv", "--output", "rec.xlsx"]) == 2
    assert "it holds decisions" in capsys.readouterr().err
    assert Path("rec.xlsx").read_bytes() == before
    for _ in range(2):
        assert run("--decisions rec.xlsx --output next.xlsx")[0] == {("Birch", "B1")}
    decide(A=None)
    assert "it holds decisions" in run("--decisions rec.xlsx --output next.xlsx")[1]


def test_a_persons_own_column_is_not_overwritten(run):
    edit(lambda book: [book["Open"].cell(row, 30, text) for row, text in ((1, "remark"), (2, "asked them"))])
    assert "column 'remark' in sheet 'Open' was added by hand" in run("--decisions rec.xlsx --output rec.xlsx")[1]
    assert run("--decisions rec.xlsx --output next.xlsx")[0] == PAIRS


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (lambda sheet: setattr(sheet["A2"], "comment", Comment("asked them", "Ann")), "comment in sheet 'Open'"),
        (lambda sheet: sheet.cell(9, 6, "checked by Ann"), "row 9 in sheet 'Open'"),
        (lambda sheet: [sheet.insert_rows(1), sheet.cell(1, 1, "March")], "row 1 in sheet 'Open'"),
    ],
)
def test_a_persons_remarks_are_not_overwritten(run, change, says):
    edit(lambda book: change(book["Open"]))
    assert f"its {says} was added by hand" in run("--decisions rec.xlsx --output rec.xlsx")[1]


def test_decisions_that_cannot_be_applied_are_not_overwritten(run):
    decide(A="reject")
    edit(lambda book: book.remove(book["Parameters"]))
    assert "it holds decisions" in run("--output rec.xlsx")[1]
    Path("rec.xlsx").write_bytes(b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"))
    for flag in ("--output", "--decisions"):
        assert f"{flag} rec.xlsx: it is encrypted" in run(f"{flag} rec.xlsx")[1]


def test_a_stored_workbook_opens(run):
    """It was saved by LibreOffice, with the decisions of `test_accept_reject_and_match_by_hand`."""
    shutil.copy(Path(__file__).with_name("stored") / "workbook_1.xlsx", "rec.xlsx")
    matches, err = run()
    assert (matches, "2 accepted and 1 rejected" in err) == ({("Birch", "B1"), ("Cedar", "C1", "C2")}, True)
