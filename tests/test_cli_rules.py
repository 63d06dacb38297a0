"""Rules on items on the command line: how their columns are read, and the command `rebalance`."""

import csv
import io
import json
import shlex
from pathlib import Path

import openpyxl
import pytest

from ksubsetsum._cli import commands, main

TEAM = "player,rating,position,car\nAda,10,GK,x\nBo,9,GK,\nCy,8,DF,x\nDi,1,DF,\n"
DISKS = "volume,size,host\na,50,h10\nb,30,h10\nc,20,h10\nd,10,h2\ne,10,\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command on `content`. `other` is the content of the file of that name."""
    monkeypatch.chdir(tmp_path)

    def ran(line, content, other=""):
        if isinstance(content, openpyxl.Workbook):
            content.save("data.csv")
        else:
            Path("data.csv").write_text(content, encoding="utf-8")
        Path("other").write_text(other, encoding="utf-8")
        command, *flags = shlex.split(line)
        return main([command, "data.csv", *flags]), *capsys.readouterr()

    return ran


@pytest.fixture
def asked(run, monkeypatch):
    """The values and keywords that the library gets, and the notes."""

    def keywords(*given):
        calls, call = [], commands._call
        with monkeypatch.context() as patch:
            patch.setattr(commands, "_call", lambda *args: calls.append(args) or call(*args))
            code, _, err = run(*given)
        assert code in (0, 1), err
        _, values, found = calls[0]
        for name in {"together", "apart"} & found.keys():
            found[name] = [found[name].at(number).tolist() for number in range(len(found[name].ends))]
        return found | {"values": values.as_list(), "notes": err}

    return keywords


def answer(outcome):
    code, out, err = outcome
    assert code == 0, err
    return json.loads(out)


def column(cells, labels="abcdefgh"):
    text = io.StringIO()
    csv.writer(text).writerows([("name", "size", "rule"), *zip(labels, range(11, 99), cells, strict=False)])
    return text.getvalue()


@pytest.mark.parametrize(
    ("cells", "lists", "note"),
    [
        (["x", "", "X ", "y", "y"], [[0, 2], [3, 4]], "2 lists of 2 items"),
        (["x;y", "x", "y"], [[0, 1], [0, 2]], "2 lists"),
        (["x, y", "x", "y"], [[0, 1], [0, 2]], "read as several names"),
        (["x,y", "y,z", "x,z"], [[0, 2], [0, 1], [1, 2]], "read as several names"),
        (["1|2", "1", "2"], [[0, 1], [0, 2]], "read as several names"),
        (["['x', 'y']", "['x']", "[]"], [[0, 1]], "only one item has: 'y'"),
        (["Leeds, UK", "York, UK", "Leeds, UK"], [[0, 2]], "read as one name"),
        (["x/y", "x", "y", "x"], [[1, 3]], "read as one name"),
        (["t[1;2]", "t[1;3]", "t[1;2]"], [[0, 2]], "1 list"),
        (["-", "-", "n/a", "n/a", "x", "x"], [[4, 5]], "'n/a' was read as an empty cell"),
        (["NA", "NA", "EU", "EU"], [[0, 1], [2, 3]], "2 lists"),
        (["yes", "no", "Yes", "no"], [[0, 2]], "are in no list"),
        (["Z\u00fcrich", "Zu\u0308rich"], [[0, 1]], "1 list"),
        (["1.0", "", "1"], [[0, 2]], "1 list"),
        (["0", "1", "0", "1"], [[0, 2], [1, 3]], "2 lists"),
        (["", "", "a", "a"], [[2, 3]], "1 list"),
        (["b", "a", "", ""], [[0, 1]], "name other items"),
    ],
)
def test_lists(asked, cells, lists, note):
    found = asked("partition -k 3 --apart rule", column(cells))
    assert found["apart"] == lists
    assert note in found["notes"]


def test_rows_that_name_one_partner_are_not_apart_from_each_other(asked):
    content = column(["", "Ada", "ada; Di", ""], ["Ada", "Bo", "Cy", "Di"])
    assert asked("partition -k 2 --apart rule", content)["apart"] == [[0, 1], [0, 2], [2, 3]]


def test_each_column_has_its_own_names(asked):
    found = asked("partition -k 2 --apart rack --apart zone", "size,rack,zone\n5,1,2\n6,1,1\n7,2,1\n")
    assert (found["values"], found["apart"]) == ([5, 6, 7], [[0, 1], [1, 2]])


@pytest.mark.parametrize(
    ("cell", "groups"),
    [
        *((cell, [0, 1]) for cell in ("1;2", "1,2", "2 1", "1 or 2", "1/2", "1-2", "[1, 2]", "1, and 2")),
        *((cell, None) for cell in ("", "any", "*", "-")),
        ("12", [11]),
        ("2.0", [1]),
        ("2,10", [1, 9]),
    ],
)
def test_allowed_groups_are_numbered_from_one(asked, cell, groups):
    assert asked("partition -k 12 --allowed rule", column([cell, "3"]))["allowed"] == [groups, [2]]


def test_allowed_labels_may_hold_separators_and_repeat(asked):
    targets = 'room,seats\n"Hall A, east",11\nHall A/B,12\nlab,13\nlab,14\n'
    cells = ["hall a, east", "Hall A/B, Hall A, east", "lab", "lab (row 5)"]
    assert asked("solve --targets-file other --allowed rule", column(cells), targets)["allowed"] == [
        ["Hall A, east"],
        ["Hall A, east", "Hall A/B"],
        ["lab (row 4)", "lab (row 5)"],
        ["lab (row 5)"],
    ]


@pytest.mark.parametrize("flags", ["-k 2", "--groups m1 m2"])
def test_the_groups_of_a_partition_may_have_names(run, flags):
    found = answer(run(f"partition {flags} --allowed rule --format json", column(["m2", "m1;m2", "m2"])))
    assert (found["names"], found["groups"]) == (["m1", "m2"], [["b"], ["a", "c"]])


@pytest.mark.parametrize(
    ("content", "values", "lists"),
    [
        ("Kitchen\nn,size,g\nHall\na,10,x\na,25,\nSubtotal,35,\nb,,x\na,7,x\nTotal,42,\n", [10, 25, 7], [[0, 2]]),
        ("size,g\n10,x\n20,x\n30,\n", [10, 20, 30], [[0, 1]]),
        ("n,size,g\na,10,x\nb,20,all\nc,30,all\n", [10, 20, 30], [[1, 2]]),
        ("g,n,size\nx,a,10\nx,b,20\nTotal,,30\n", [10, 20], [[0, 1]]),
        ("n,size,g\na,5,1;2\nb,6,1;3\n", [5, 6], [[0, 1]]),
        ("n,g,x\na,100,5\nb,100,6\n", [5, 6], [[0, 1]]),
        ('[{"size": 5, "g": ["x", "y"]}, {"size": 6}, {"size": 7, "g": ["y"]}]', [5, 6, 7], [[0, 2]]),
    ],
)
def test_rules_stay_with_their_rows(asked, content, values, lists):
    found = asked("partition -k 2 --together g", content)
    assert (found["values"], found["together"]) == (values, lists)


def test_a_junit_report_has_a_column_of_classes(asked):
    cases = "".join(f'<testcase classname="{name}" name="t{time}" time="{time}"/>' for time, name in enumerate("aba"))
    assert asked("partition -k 2 --together class", f"<testsuite>{cases}</testsuite>")["together"] == [[0, 2]]


def test_a_merged_number_is_the_name_of_each_of_its_rows(asked):
    book = openpyxl.Workbook()
    for row in [("pupil", "score", "table"), ("a", 71, 1), ("b", 65), ("c", 80)]:
        book.active.append(row)
    book.active.merge_cells("C2:C3")
    assert asked("partition -k 2 --together table", book)["together"] == [[0, 1]]


def test_a_rule_holds_for_the_copies_of_its_row(run):
    content = "part,qty,length,rule\na,3,10,x\nb,2,10,\n"
    assert answer(run("pack --capacities 100 --apart rule --format json", content))["objective"] == 3


def test_the_column_of_a_rule_is_no_material(run):
    order, stock = "part,length,colour\na,10,long\nb,10,\nc,5,long;short\n", "name,length\nshort,30\nlong,40\n"
    found = answer(run("pack --stock-file other --allowed colour --format json", order, stock))
    assert (found["bins"], "keys" in found) == ([1], False)


def test_a_kind_of_bin_also_goes_by_its_capacity(asked):
    assert asked("pack --capacities 30 40 --allowed rule", column(["40", "1"]))["allowed"] == [[1], [0]]


def test_quotas(asked):
    found = asked(
        "partition -k 2 --category rule --quota X=1 --quota y=..2 'a=b=1..' z=0..3", column(["x", "y", "a=b", "z"])
    )
    assert found["quotas"] == {"x": (1, 1), "y": (0, 2), "a=b": (1, None), "z": (0, 3)}


@pytest.mark.parametrize(
    ("line", "rule", "free", "ruled"),
    [
        ("partition -k 2", "--together car", 17, 18),
        ("partition -k 2", "--key position", 17, 19),
        ("fill --capacities 20", "--apart position", 20, 18),
        ("closest --targets 19", "--category position --quota GK=0", 0, 10),
        ("solve --targets 10 --fewest-items", "--category position --quota DF=1", 1, 2),
        ("pack --capacities 28", "--category position --quota DF=1", 1, 2),
    ],
)
def test_each_command_obeys(run, line, rule, free, ruled):
    assert [answer(run(f"{line} {each} --format json", TEAM))["objective"] for each in ("", rule)] == [free, ruled]


def test_categories_are_shared_out_and_shown(run):
    content = column(["x", "x", "y", "y"]).replace("14", "40")
    found = answer(run("partition -k 2 --category rule --format json", content))
    assert (sorted(found["sums"]), found["categories"]) == ([25, 51], [["x", "y"], ["x", "y"]])


INVOICES, PAYMENTS = "customer,amount\n7,10\n8,10\n8,5\n9,3\n", "Customer,amount\n8,10\n7,10\n"


def test_targets_take_their_keys_from_the_column_of_the_same_name(run):
    line = "solve --targets-file other --key customer"
    assert run(f"{line} --format csv", INVOICES, PAYMENTS)[1].splitlines() == [
        "group,key,target,index,label,value",
        "1,8,10,1,,10",
        "2,7,10,0,,10",
        "unused,8,,2,,5",
        "unused,9,,3,,3",
    ]
    assert "this is the only answer" in run(f"{line} --solutions 5", INVOICES, PAYMENTS)[1]
    code, _, err = run(line, INVOICES, "amount\n13\n")
    assert (code, "has no column 'customer'" in err) == (1, True)


def test_a_list_of_solutions_promises_no_swap_that_a_rule_may_forbid(run):
    out = run("solve --targets 5 --allowed rule --solutions 5", "name,size,rule\na,5,1\nb,5,\n")[1]
    assert "there are more answers" not in out
    assert "a" in out.splitlines()[2]


def test_rebalance(run):
    found = answer(run("rebalance --start host --format json", DISKS))
    assert (found["names"], found["sums"], found["objective"]) == (["h2", "h10"], [60, 60], 1)
    assert found["moves"] == [{"item": "a", "index": 0, "source": "h10", "destination": "h2"}]
    rows = run("rebalance --start host --format csv", DISKS)[1].splitlines()
    assert rows[:2] == ["group,max_sum,index,label,value,start,moved", "h2,60,0,a,50,h10,True"]


@pytest.mark.parametrize(
    ("flags", "objective"),
    [
        ("--max-sum 80", 1),
        ("--max-sum 80 --costs size", 20),
        ("--max-sum 80 --costs 2.5", 2.5),
        ("--max-sum 20 100", 0),
        ("--groups h10 h2 --max-sum 120 0", 1),
        ("--max-sum 120 --min-sum 30", 1),
        ("--slack 50%", 0),
    ],
)
def test_rebalance_flags(run, flags, objective):
    assert answer(run(f"rebalance --start host {flags} --format json", DISKS))["objective"] == objective


@pytest.mark.parametrize(
    ("cells", "names"),
    [
        (["1", "3"], ["1", "2", "3"]),
        (["0", "1"], ["0", "1", "2"]),
        (["101", "9"], ["9", "101", "102"]),
        (["b", "a"], ["a", "b", "new 1"]),
    ],
)
def test_rebalance_names_the_groups_that_it_adds(run, cells, names):
    assert answer(run("rebalance --start rule -k 3 --format json", column(cells)))["names"] == names


def test_a_workbook_has_the_moves_and_the_categories(run):
    content = "disk,size,host,kind,effort\na,50,x,db,9\nb,50,x,db,2\nc,1,,,\n"
    assert (
        run(
            "rebalance --start host --groups x y --column size --costs effort --category kind --output o.xlsx", content
        )[0]
        == 0
    )
    book = openpyxl.load_workbook("o.xlsx")
    assert [row[:6] for row in book["Moves"].values] == [
        ("from", "to", "value", "cost", "row", "disk"),
        ("x", "y", 50, 2, 3, "b"),
    ]
    groups, items = (
        {title: rest for title, *rest in zip(*book[name].values, strict=True)} for name in ("Groups", "Items")
    )
    assert (groups["before"], groups["category: db"]) == ([100, 0], [1, 1])
    assert sorted(zip(items["disk"], items["category"], items["moved"], strict=True)) == [
        ("a", "db", "no"),
        ("b", "db", "yes"),
        ("c", None, "no"),
    ]


def test_trim_prefer_and_the_cut_sheet(run):
    order = "part,length\nrail,500 mm\npost,500 mm\n"
    assert answer(run("pack --capacities 1m --trim 0.1cm --format json --output cuts.html", order))["objective"] == 2
    assert "rail" in Path("cuts.html").read_text(encoding="utf-8")
    line = "pack --capacities 1100 5000 --costs 1 --format json --prefer"
    assert [answer(run(f"{line} {each}", order))["bins"] for each in ("least_waste", "long_offcut")] == [[0], [1]]
    code, _, err = run("pack --capacities 400 --output none.html", order)
    assert (code, "was not written" in err, Path("none.html").exists()) == (1, True, False)


@pytest.mark.parametrize(
    ("line", "content", "message"),
    [
        ("partition -k 2 --output a.pdf", TEAM, "only pack saves a PDF"),
        ("pack --capacities 20 --output a.txt", TEAM, "must end in .xlsx, .pdf or .html"),
        ("partition -k 2 --together van", TEAM, "--together 'van' is not among the columns"),
        (
            "partition -k 2 --apart rating --column rating",
            TEAM,
            "--apart names column 'rating', which holds the numbers",
        ),
        ("partition -k 2 --quota GK=1", TEAM, "--quota needs --category"),
        ("fill --capacities 9 --category car", TEAM, "--category needs --quota"),
        ("partition -k 2 --category car --category position", TEAM, "takes one column"),
        ("partition -k 2 --category position --quota GL=..1", TEAM, "'GL' is not among the categories"),
        ("partition -k 2 --category position --quota GK=2..1", TEAM, "the least first"),
        ("partition -k 2 --category position --quota GK=..", TEAM, "is no quota"),
        ("partition -k 2 --category position --quota GK=1.. gk=..2", TEAM, "twice"),
        ("partition -k 2 --allowed rule", column(["1", "0"]), "row 3, column 'rule': '0' is not among the groups"),
        ("partition -k 2 --allowed rule", column(["1", "none"]), "no group or no limit"),
        ("partition --groups a b c 'a b' --allowed rule", column(["a b c"]), "in several ways"),
        ("partition --shares 1 2 --allowed rule", column(["m1", "m2"]), "--groups names them"),
        ("partition -k 2 --apart rule", column(["Bo", "Adda"], ["Ada", "Bo"]), "none is labelled 'adda'"),
        ("partition -k 2 --allowed g", "n,size,g\na,5,m1,m2\nb,6,m2,m1\n", "needs quotes"),
        ("partition -k 2 --apart g", "n size g h\na 5 x y\nb 6 y\n", "spaces do not show which"),
        ("rebalance --start host -k 1", DISKS, "names 2 groups, but -k gives 1"),
        ("rebalance --start host --groups h2 h3", DISKS, "'h10' is not among --groups"),
        ("rebalance --start host --costs cost", "vm,cpu,host,cost\na,5%,x,1\nb,7%,y,2\n", "choose one with --column"),
        ("ratio --together car", TEAM, "unrecognized arguments"),
    ],
)
def test_refused(run, line, content, message):
    code, out, err = run(line, content)
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert message in err
