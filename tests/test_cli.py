"""The commands, their output formats and their exit codes."""

import csv
import io
import json
import shlex
import signal
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from ksubsetsum._cli import main
from test_options import unprovable_values

FIELDS = ["status", "indices", "groups", "unused", "sums", "objective", "bound", "missed", "method", "seconds"]
FILES = {
    "numbers.txt": "3 34 4 12 5 2\n",
    "items.csv": "id,name,amount\n1,=1+1,10.10\n2,@home,-0.10\n3,plain,7.00\n",
    "payments.csv": "batch,payment,Amount\n9,-first,10\n9,stray,1\n",
    "measured.json": '{"a": 0.12345678901234567, "b": 0.7654321098765432}',
    "hard.txt": "\n".join(map(str, unprovable_values())),
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("solve numbers.txt --targets 9 14 --max-size 2", {"groups": [[4, 5], [12, 2]], "unused": [3, 34]}),
        ("solve numbers.txt --targets 33 --tolerance 1", {"sums": [34], "objective": None}),
        ("solve numbers.txt --targets 34 26 --use-all --sizes 1 5 --method bellman", {"method": "bellman"}),
        ("solve items.csv --column amount --targets -0.1 '$17.10'", {"groups": [["@home"], ["=1+1", "plain"]]}),
        ("solve items.csv --column amount --label id --targets 7", {"groups": [["3"]]}),
        ("solve items.csv --column amount --targets-file payments.csv --partial", {"missed": [1], "objective": 1}),
        ("solve measured.json --targets 0.89 --decimals 2", {"sums": [Decimal("0.89")]}),
        ("partition numbers.txt -k 2 --objective min_difference --balanced", {"objective": 18, "bound": 18}),
        ("fill numbers.txt --capacities 13 1 --memory-limit 64MiB --threads 1 --seed 3", {"sums": [12, 0]}),
        ("ratio numbers.txt --bounds 2 3 3 --min-size 0", {"status": "infeasible", "groups": None}),
        ("ratio numbers.txt --bounds 4", {"objective": Decimal(str(4 / 3))}),
    ],
)
def test_json(run, line, expected):
    code, out, err = run(f"{line} --format json")
    result = json.loads(out, parse_float=Decimal)
    assert list(result) == FIELDS
    assert result == result | {"status": "optimal"} | expected
    assert (code, err) == (int(result["status"] == "infeasible"), "")


def test_table(run):
    assert run("solve numbers.txt --targets 34 1 --partial")[1].splitlines() == [
        "Optimal: 1 of 2 targets matched, proved best.",
        "",
        "group   target  sum  size  items",
        "1           34   34     1  34",
        "2            1             (not matched)",
        "unused           26     5  3, 4, 12, 5, 2",
    ]


def test_a_long_table_is_wrapped_and_whole(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")
    Path("many.json").write_text(json.dumps({f"item-{number}": 1 for number in range(100)}))
    out = run("partition many.json -k 2")[1]
    assert out.count("item-") == 100
    assert max(map(len, out.splitlines())) <= 60


def test_csv_keeps_labels_as_text(run):
    _, out, err = run("solve items.csv --column amount --targets-file payments.csv --partial --format csv")
    assert list(csv.reader(io.StringIO(out))) == [
        ["group", "target", "index", "label", "value"],
        ["'-first", "10", "0", "'=1+1", "10.10"],
        ["'-first", "10", "1", "'@home", "-0.10"],
        ["stray", "1", "", "", ""],
        ["unused", "", "2", "plain", "7.00"],
    ]
    assert "1 of 2 targets matched" in err


@pytest.mark.parametrize(
    ("flags", "code", "count", "summary"),
    [
        ("--targets 34 --solutions 2", 0, 1, "Proved: this is the only answer."),
        ("--targets 9 --solutions 5", 0, 2, "Proved: these 2 are all the answers."),
        ("--targets 9 --solutions 1", 0, 1, "Stopped after 1 answer; there may be more."),
        ("--targets 1 --solutions 2", 1, 0, "Infeasible: proved that there is no answer."),
        (
            "--targets 9 --solutions 2 --time-limit 0",
            3,
            0,
            "Unknown: stopped before finding an answer; there may be one.",
        ),
    ],
)
def test_solutions(run, flags, code, count, summary):
    status, out, _ = run(f"solve numbers.txt {flags}")
    assert (status, out.count("Answer "), out.splitlines()[-1]) == (code, count, summary)
    assert len(json.loads(run(f"solve numbers.txt {flags} --format json")[1])) == count
    assert len(run(f"solve numbers.txt {flags} --format csv")[1].splitlines()) == 6 * count + bool(count)


def test_out_of_time(run):
    target = sum(unprovable_values()) // 7
    assert run(f"solve hard.txt --targets {f'{target} ' * 6} --time-limit 0.01")[0] == 3
    code, out, _ = run("partition hard.txt -k 7 --time-limit 0.05")
    assert code == 0
    assert "not proved best" in out


def test_rounding_is_a_note(run):
    code, _, err = run("partition measured.json -k 2")
    assert (code, err.count("\n")) == (0, 1)
    assert "--decimals chooses the rounding" in err


def test_plot(run):
    assert run("partition numbers.txt -k 2 --plot out.png")[0] == 0
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
    assert "none.png was not written" in run("solve numbers.txt --targets 1 --plot none.png")[2]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required: COMMAND"),
        ("solve numbers.txt", "--targets --targets-file is required"),
        ("solve missing.csv --targets 1", "missing.csv: No such file"),
        ("solve . --targets 1", "error: .: "),
        ("solve - --targets-file -", "only one of"),
        ("solve numbers.txt --targets x", "--targets: 'x' is not a number"),
        ("solve numbers.txt --targets 9,14", "put spaces between numbers"),
        ("solve numbers.txt --targets 9 --solutions 2 --partial", "not allowed with"),
        ("solve numbers.txt --targets 9 --solutions 2 --method bellman", '"auto" or "search"'),
        ("solve numbers.txt --targets-file payments.csv", "choose one with --targets-column: 'batch', 'Amount'"),
        ("solve numbers.txt --targets 9 --encoding klingon", "not a known text encoding"),
        ("solve items.csv --targets 1 --column price", "not among the columns: 'id', 'name', 'amount'"),
        ("solve measured.json --targets 1", "--decimals 2"),
        ("partition items.csv -k 2 --column amount", "'@home'] (position 1) is negative"),
        ("partition numbers.txt -k 0", "k must be at least 1"),
        ("partition numbers.txt -k 2 --time-limit -1", "--time-limit must be at least 0"),
        ("partition numbers.txt -k 2 --max-size 1 2 3", "--max-size must be one number"),
        ("partition numbers.txt -k 2 --memory-limit lots", "such as 500MB"),
        ("partition numbers.txt -k 2 --plot out.xyz", "must end in one of"),
        ("partition numbers.txt -k 2 --plot nowhere/out.png", "no such folder"),
        ("partition hard.txt -k 3 --method bellman", "the table needs"),
    ],
)
def test_bad_input_gives_one_line(run, line, message):
    code, out, err = run(line)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_prints_the_best_answer_so_far():
    command = [sys.executable, "-m", "ksubsetsum", "partition", "-", "-k", "7", "--progress", "--format", "json"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            process.stdin.write(FILES["hard.txt"].encode())
            process.stdin.close()
            assert process.stderr.read(2) == b"\r["
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=60) == 0
            assert json.load(process.stdout)["status"] == "feasible"
        finally:
            process.kill()
