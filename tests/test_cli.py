"""The commands, their output formats and their exit codes."""

import csv
import io
import json
import re
import shlex
import signal
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from ksubsetsum._calls import reminder, request
from ksubsetsum._calls.progress import StopEarly
from ksubsetsum._cli import arguments, main
from ksubsetsum._cli.messages import Messages
from ksubsetsum._numbers import scaling
from test_options import unprovable_values

FIELDS = ["status", "indices", "groups", "unused", "sums", "objective", "bound", "missed", "method", "seconds", "gap"]
RELEASED_EVERYWHERE = """column decimal-mark decimals delimiter delta encoding format gap help keep-rows label max-size
    memory-limit method no-progress progress seed sheet threads time-limit verbose"""
GROUP_FLAGS = "count min-size plot sizes"
TARGET_FLAGS = "targets targets-column targets-file targets-label targets-sheet tolerance use-all"
RELEASED_FLAGS = {
    "solve": f"{GROUP_FLAGS} {TARGET_FLAGS} fewest-items partial solutions",
    "closest": f"{GROUP_FLAGS} {TARGET_FLAGS} side",
    "partition": f"{GROUP_FLAGS} balanced loads objective shares",
    "pack": f"""{GROUP_FLAGS} capacities costs kerf no-count stock stock-column stock-cost stock-count stock-file
        stock-label stock-sheet""",
    "fill": f"{GROUP_FLAGS} capacities",
    "ratio": f"{GROUP_FLAGS} bounds",
    "reconcile": """credit date date-order days debit right-column right-credit right-date right-date-order right-debit
        right-decimal-mark right-delimiter right-encoding right-label right-sheet signs tolerance""",
}
FILES = {
    "numbers.txt": "3 34 4 12 5 2\n",
    "items.csv": "id,name,amount\n1,=1+1,10.10\n2,@home,-0.10\n3,plain,7.00\n",
    "payments.csv": "batch,payment,Amount\n9,-first,10\n9,stray,1\n",
    "measured.json": '{"a": 0.12345678901234567, "b": 0.7654321098765432}',
    "cuts.csv": 'Part,Qty,Length\nLeg,4,"28 1/2"""\nApron,2,"23 1/4"""\nShelf,0,"30"""\n',
    "ledger.csv": 'Customer,Amount\nAlder,"-1,120.40"\nAlder,50.00\nBirch,50.00\n',
    "euros.csv": "Name;Betrag\na;1.200,00 €\nb;12,50 €\n",
    "times.csv": "suite,duration\napi,00:01:12\ndb,250ms\nui,2m\n",
    "tracks.txt": "3:45\n4:20\n",
    "metres.csv": "name,Length (mm)\na,1200\nb,800\n",
    "wanted.csv": "order,length\nx,2 m\n",
    "hard.txt": "\n".join(map(str, unprovable_values())),
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")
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
        ("partition cuts.csv --count qty -k 2", {"indices": [[0, 0, 1], [0, 0, 1]], "gap": 0}),
        ("fill cuts.csv --count qty --capacities '4ft 9in' '23 1/4' 1m", {"objective": Decimal("108.75")}),
        ("solve ledger.csv --targets -1,120.40", {"indices": [[0]]}),
        ("solve ledger.csv --targets '(1,070.40)' '50.00 Dr'", {"indices": [[0, 1], [2]]}),
        ("solve ledger.csv --targets -$1,020.40 --tolerance 1,000", {"indices": [[0, 1, 2]]}),
        ("solve euros.csv --targets 12,50 '1.200,00 EUR'", {"indices": [[1], [0]]}),
        ("solve times.csv --targets 0:03:12 0.25", {"indices": [[0, 2], [1]]}),
        ("solve times.csv --targets 2m '1min 12s' --tolerance 1ms", {"sums": [120, 72]}),
        ("solve tracks.txt --targets 8:05", {"sums": [485]}),
        ("solve metres.csv --targets 1.2m 80cm", {"indices": [[0], [1]]}),
        ("solve metres.csv --targets-file wanted.csv", {"sums": [2000]}),
        ("solve numbers.txt --targets 34mm", {"sums": [34]}),
        ("partition hard.txt -k 7 --gap 0.1%", {"status": "feasible"}),
        ("solve numbers.txt --targets 12 --fewest-items", {"groups": [[12]], "objective": 1}),
        ("solve numbers.txt --targets 14 9 --fewest-items", {"groups": [[12, 2], [4, 5]], "objective": 4}),
        ("closest numbers.txt --targets 32.5", {"sums": [34], "objective": Decimal("1.5")}),
        ("closest numbers.txt --targets 33 --side below", {"sums": [26], "objective": 7}),
        ("closest numbers.txt --targets 27 --side above --gap 0", {"sums": [34]}),
        ("closest numbers.txt --targets 30 --tolerance 3", {"status": "infeasible"}),
        ("closest numbers.txt --targets 33 --tolerance 0", {"status": "infeasible"}),
        ("closest numbers.txt --targets 33 20 --use-all --min-size 2 1", {"objective": 7}),
        ("closest ledger.csv --targets -1,100.00", {"indices": [[0]], "objective": Decimal("20.40")}),
        ("closest items.csv --column amount --targets-file payments.csv", {"objective": Decimal("1.00")}),
        ("closest cuts.csv --count qty --targets 5ft", {"indices": [[0, 0]], "objective": 3}),
        ("partition numbers.txt --shares 2 1", {"sums": [40, 20], "objective": 20}),
        ("partition numbers.txt --shares 1/3 2/3", {"sums": [20, 40], "objective": 60}),
        ("partition numbers.txt --shares 80% 20% -k 2", {"sums": [48, 12], "objective": Decimal("0.6")}),
        ("partition numbers.txt --shares 3 3", {"objective": Decimal(str(34 / 3)), "bound": Decimal(str(34 / 3))}),
        ("partition numbers.txt --loads 5 --shares 2 1", {"sums": [42, 18], "objective": Decimal("23.5")}),
        ("partition numbers.txt --loads 0 20", {"sums": [40, 20], "objective": 40}),
        ("partition metres.csv --loads 0.5m 0 --shares 1 1", {"sums": [800, 1200], "objective": 1300}),
        ("ratio numbers.txt --bounds 4", {"objective": Decimal(str(4 / 3))}),
    ],
)
def test_json(run, line, expected):
    code, out, err = run(f"{line} --format json")
    result = json.loads(out, parse_float=Decimal)
    assert list(result) == FIELDS
    assert result == result | {"status": "optimal"} | expected
    assert code == int(result["status"] == "infeasible")
    assert err.startswith(f"ksubsetsum: read {line.split()[1]}: column ")


def test_shares_as_csv(run):
    _, out, err = run("partition metres.csv --shares 7 3 --format csv")
    assert out.splitlines() == ["group,index,label,value", "1,0,a,1200", "2,1,b,800"]
    assert "800/3" in err


def test_a_newer_flag_takes_no_abbreviation_from_an_older_one():
    args = arguments.parse(["partition", "-k2", "--l", "name", "--sh=Two", "--", "--l"])
    assert (args.label, args.sheet, args.file) == ("name", "Two", "--l")
    assert arguments.parse(["solve", "-", "--targets", "1", "--f", "csv"]).format == "csv"


@pytest.mark.parametrize("command", RELEASED_FLAGS)
def test_every_released_abbreviation_keeps_its_meaning(command):
    released = [f"--{name}" for name in f"{RELEASED_EVERYWHERE} {RELEASED_FLAGS[command]}".split()]
    flags = arguments._parsers()[1][command]._option_string_actions
    assert {flag for flag in flags if flag.startswith("--")} - set(released) <= set(arguments._AGES)
    for flag in released:
        for start in (flag[:end] for end in range(3, len(flag) + 1)):
            if start == flag or sum(each.startswith(start) for each in released) == 1:
                assert arguments._spelled_out(f"{start}=x", flags) == f"{flag}=x"


def test_a_new_flag_has_the_abbreviations_that_are_left():
    args = arguments.parse(["reconcile", "-", "--o", "a.xlsx", "--ke", "--f", "csv", "--fe", "1", "--la", "b"])
    assert (args.output, args.keep_rows, args.format, args.fee, args.label) == ("a.xlsx", True, "csv", "1", "b")
    assert arguments.parse(["partition", "-", "--o", "max_min"]).objective == "max_min"
    with pytest.raises(ValueError, match="ambiguous option: --deci"):
        arguments.parse(["reconcile", "-", "--deci", "2"])


def test_two_ledgers_are_sent_to_reconcile(run):
    assert "reconcile" in run("solve items.csv --column amount --targets-file payments.csv --partial")[2]
    assert "reconcile" not in run("solve numbers.txt --targets 9 --partial")[2]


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
        ("--targets 1 --solutions 2", 1, 0, "The target 1 of group 1 is out of reach: the smallest item is 2."),
        ("--targets 33 --solutions 2", 1, 0, "Infeasible: proved that there is no answer."),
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


@pytest.mark.parametrize(
    ("flags", "swap"),
    [
        ("ledger.csv --targets 50", "Alder (row 3) and Birch (row 4) are equal and can trade places"),
        ("ledger.csv --targets 50 -1070.40", "Alder (row 3) and Birch (row 4) are equal and can trade places"),
        ("numbers.txt --targets 5 5", "groups 1 and 2 have one target"),
        ("ledger.csv --targets 100", None),
        ("cuts.csv --count qty --targets 57", None),
    ],
)
def test_no_answer_is_the_only_one_if_equals_can_trade_places(run, flags, swap):
    summary = run(f"solve {flags} --solutions 9")[1].splitlines()[-1]
    assert (summary == "Proved: this is the only answer.") == (swap is None)
    assert swap is None or f"there are more answers, as {swap}" in summary


def test_every_run_says_what_it_read(run):
    assert run("solve ledger.csv --targets-file payments.csv --targets-column amount")[2].splitlines()[:2] == [
        "ksubsetsum: read ledger.csv: column 'Amount', 3 items, total -1020.40",
        "ksubsetsum: read payments.csv: column 'Amount', 2 targets, total 11",
    ]
    summary = "ksubsetsum: read cuts.csv: column 'Length' times column 'Qty', 6 items, total 160.50 in\n"
    assert run("partition cuts.csv --count qty -k 2")[2] == summary


@pytest.mark.parametrize("form", ["table", "json", "csv"])
def test_infeasible_gives_the_reason_and_the_ways_out(run, form):
    code, out, err = run(f"solve numbers.txt --targets 50 50 --format {form}")
    assert code == 1
    assert "the targets come to 100, but the items total only 60" in (out if form == "table" else err)
    assert "--partial" in err
    assert "--tolerance" in err


def test_rows_with_like_labels_are_told_apart(run):
    assert run("solve ledger.csv --targets -1070.40")[1].splitlines()[3].endswith("Alder (row 2), Alder (row 3)")
    out = run("solve ledger.csv --targets-file ledger.csv --format csv")[1]
    assert [line.split(",")[0] for line in out.splitlines()[1:]] == ["Alder (row 2)", "Alder (row 3)", "Birch"]


@pytest.mark.parametrize("label", ["a\x85b", "a\u2028b", "a\x7fb", "a\nb", "a\tb"])
def test_a_lone_control_character_is_found(run, label):
    Path("odd.json").write_text(json.dumps({"first": 1, label: 2}))
    assert run("partition odd.json -k 1 --format csv")[1].split("\n")[2] in ("1,1,a b,2", "1,1,a\\x7fb,2")


def test_control_characters_do_not_reach_csv(run):
    labels = ["a\x1b[2Jb", "line\r\nbreak", "\u202eright", 'say "hi", Zo\u00eb\u00a0M', "\x07=1"]
    Path("odd.json").write_text(json.dumps(dict.fromkeys(labels, 1)))
    rows = list(csv.DictReader(io.StringIO(run("partition odd.json -k 1 --format csv")[1])))
    assert [row["label"] for row in rows] == ["a\\x1b[2Jb", "line  break", "\\u202eright", labels[3], "\\x07=1"]


@pytest.mark.parametrize("command", ["solve", "partition", "fill", "ratio"])
def test_help_has_an_example_that_runs(run, capsys, monkeypatch, command):
    with pytest.raises(SystemExit):
        run(f"{command} --help")
    (example,) = re.findall(r"^  ksubsetsum (.*)", capsys.readouterr().out, re.MULTILINE)
    monkeypatch.chdir(Path(__file__).parent.parent / "examples")
    assert example.startswith(command)
    assert run(example)[0] == 0


def test_progress_covers_reading_and_names_ctrl_c(run):
    err = run("partition numbers.txt -k 2 --progress")[2]
    assert "\rreading the values 100%  Ctrl-C quits" in err
    (bar,) = [line for line in err.split("\r") if line.startswith("[")]
    assert "Ctrl-C stops" in bar
    assert "%" not in bar


def test_reading_does_not_use_up_the_time_limit(run, monkeypatch):
    """The clock jumps by an hour while the numbers are converted."""
    now, scale = [0.0], scaling.scale
    monkeypatch.setattr(request, "perf_counter", lambda: now[0])
    monkeypatch.setattr(scaling, "scale", lambda *arguments: (now.insert(0, 3600.0), scale(*arguments))[1])
    assert run("partition numbers.txt -k 2 --time-limit 600")[1].startswith("Optimal")


def test_the_warning_of_a_long_run_names_flags(run, monkeypatch):
    monkeypatch.setattr(reminder, "LONG_SECONDS", 0.01)
    shown = iter(range(3))

    def give_up(*_):
        if next(shown, None) is None:
            raise StopEarly

    monkeypatch.setattr(Messages, "show_search", give_up)
    err = run("partition hard.txt -k 7")[2]
    assert re.search(r"note: still running .* --gap \S+ would end it now, --time-limit sets a limit", err)


def test_out_of_time(run):
    target = sum(unprovable_values()) // 7
    assert run(f"solve hard.txt --targets {f'{target} ' * 6} --time-limit 0.01")[0] == 3
    code, out, _ = run("partition hard.txt -k 7 --time-limit 0.05")
    assert code == 0
    assert "not proved best" in out


def test_rounding_is_a_note(run):
    code, _, err = run("partition measured.json -k 2")
    assert (code, err.count("note:")) == (0, 1)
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
        ("partition items.csv -k 2 --column amount", "'@home'] (row 3) is negative"),
        ("solve ledger.csv --targets 5%", "'5%' has a unit, but the values have none"),
        ("solve numbers.txt --targets 6m", "'6m' has a unit, but the values have none"),
        ("solve metres.csv --targets 2kg", "'2kg' is not in the unit of the values, which is mm"),
        ("solve euros.csv --targets $12.50", "not in the unit of the values, which is €"),
        ("solve euros.csv --targets 1.200", "'1.200' is ambiguous"),
        ("solve times.csv --targets 3:12", "may be hours or minutes"),
        ("solve numbers.txt --targets-file wanted.csv", "wanted.csv: row 2, column 'length': '2 m' has a unit"),
        ("solve numbers.txt --targets 9 --solutions 2 --gap 0.1", "--gap needs an objective"),
        ("partition numbers.txt -k 2 --gap 5", "a fraction from 0 to 1"),
        ("partition cuts.csv -k 2 --column qty --count qty", "both name column 'Qty'"),
        ("partition numbers.txt", "give -k, --shares or --loads"),
        ("partition numbers.txt -k 3 --shares 1 2", "--shares must"),
        ("partition numbers.txt --shares 1 2 3 --loads 1 2", "--loads must"),
        ("partition numbers.txt --shares 1 0", "number 2 of --shares is 0"),
        ("partition numbers.txt --loads -5 0", "number 1 of --loads is negative"),
        ("partition numbers.txt --shares 50:30:20", "'50:30:20' is no share"),
        ("partition numbers.txt --shares 50% 1", "'50%' is no share"),
        ("solve numbers.txt --targets 9 --fewest-items --partial", "not allowed with argument --fewest-items"),
        ("closest numbers.txt --targets 9 --tolerance -1", "--tolerance is negative"),
        ("closest ledger.csv --targets 9 --method bellman", 'with --method "auto"'),
        ("partition numbers.txt --loads 1e30 1", "--loads: with the values"),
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
            while (letter := process.stderr.read(1)) != b"[":
                assert letter
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=60) == 0
            assert json.load(process.stdout)["status"] == "feasible"
        finally:
            process.kill()
