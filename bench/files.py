"""The command line on large files, beside pandas reading and writing the same file. Each runs in a new process.

A time is the best of five runs, from the start of the process to its end.
"""

import csv
import io
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path

import numpy as np

from .cases import expect
from .report import duration, print_table
from .timing import timed

ROWS = 1_000_000
LEDGER_LINES = 130_000
RUNS = 5

_PANDAS = "import sys, pandas; pandas.read_csv(sys.argv[1]).to_csv(sys.stdout, index=False)"

# A header, and the row for a position and an amount in cents.
_LAYOUTS: dict[str, tuple[str, Callable[[int, int], str]]] = {
    "One column of integers": ("amount", lambda row, cents: f"{cents}"),
    "A name and an amount": ("name,amount", lambda row, cents: f"item-{row},{cents / 100:.2f}"),
    "A name and a measured float": ("test,seconds", lambda row, cents: f"test_{row},{cents / 7919!r}"),
    "A ledger of five columns, with amounts like $1,234.50": (
        "date,invoice,customer,status,amount",
        lambda row, cents: (
            f'2025-{row % 12 + 1:02}-{row % 28 + 1:02},INV-{row},Customer {cents % 977},open,"${cents / 100:,.2f}"'
        ),
    ),
}


def _run(command: list[str], output: Path) -> float:
    with output.open("wb") as file:
        return timed(partial(subprocess.run, command, stdout=file, stderr=subprocess.DEVNULL, check=True))[0]


def _rows(folder: Path) -> Iterator[list[str]]:
    cents = np.random.default_rng(1).integers(1, 10**6, ROWS).tolist()
    source, output = folder / "items.csv", folder / "groups.csv"
    for name, (header, row_of) in _LAYOUTS.items():
        source.write_text("\n".join([header, *map(row_of, range(ROWS), cents, strict=True), ""]))
        ours = [sys.executable, "-m", "ksubsetsum", "partition", str(source), "-k", "16", "--format", "csv"]
        theirs = [sys.executable, "-c", _PANDAS, str(source)]
        pandas, seconds = map(min, zip(*((_run(theirs, output), _run(ours, output)) for _ in range(RUNS)), strict=True))
        written = {int(row["index"]): row["value"] for row in csv.DictReader(io.StringIO(output.read_text()))}
        typed = (
            next(csv.reader([row_of(row, each)]))[-1].strip("$").replace(",", "") for row, each in enumerate(cents)
        )
        expect(all(Decimal(written[row]) == Decimal(text) for row, text in enumerate(typed)), "every value comes back")
        yield [name, duration(seconds), duration(pandas), f"{seconds / pandas:.2f}"]


def _ledger_rows(folder: Path) -> Iterator[list[str]]:
    """A year of a statement, with times of day and two columns of amounts, and books that have each of its lines."""
    rng = np.random.default_rng(1)
    cents = (rng.integers(1, 10**7, LEDGER_LINES // 2) * rng.choice([1, -1], LEDGER_LINES // 2)).tolist()
    times = [
        datetime(2025, 1, 1) + timedelta(seconds=each) for each in rng.integers(0, 365 * 86_400, len(cents)).tolist()
    ]
    statement, entries = ["date,text,debit,credit"], ["date,entry,amount"]
    for row, (each, time) in enumerate(zip(cents, times, strict=True)):
        amount = f"{abs(each) / 100:.2f}"
        statement.append(f"{time:%d/%m/%Y %H:%M:%S},PAY-{row},{amount * (each < 0)},{amount * (each > 0)}")
        entries.append(f"{time:%Y-%m-%d},INV-{row},{each / 100:.2f}")
    bank, books, output = folder / "bank.csv", folder / "books.csv", folder / "matches"
    bank.write_text("\n".join(statement))
    books.write_text("\n".join(entries))
    for form in ("table", "json", "csv"):
        command = [sys.executable, "-m", "ksubsetsum", "reconcile", str(bank), str(books), "--days", "4"]
        yield [form, duration(min(_run([*command, "--max-size", "2", "--format", form], output) for _ in range(RUNS)))]
    lines = list(csv.DictReader(io.StringIO(output.read_text())))
    expect(len(lines) == LEDGER_LINES and all(line["match"] for line in lines), "every line is matched")


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print_table(["A million rows of", "ksubsetsum", "pandas", "Ratio"], _rows(Path(folder)))
        print_table([f"reconcile --max-size 2 on {LEDGER_LINES:,} lines, as", "ksubsetsum"], _ledger_rows(Path(folder)))
