"""What a release stored opens whole, and what is damaged or too new is refused."""

import copy
import pickle
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

import ksubsetsum as kss
from ksubsetsum import _core
from ksubsetsum._results import pickles
from stored.objects import content, evidence, objects, packings, reconciliations

PROTOCOLS = range(pickle.HIGHEST_PROTOCOL + 1)


def stored(version, name="format"):
    return pickle.loads((Path(__file__).with_name("stored") / f"{name}_{version}.pickle").read_bytes())


@pytest.mark.parametrize("version", range(1, pickles.FORMAT + 1))
def test_every_format_opens_whole(version):
    opened = stored(version)
    assert opened.keys() == objects().keys()
    for each, expected in opened.values():
        assert content(each) == content(pickle.loads(pickle.dumps(each))) == expected


@pytest.mark.parametrize("version", range(1, pickles.FORMAT + 1))
def test_a_stored_result_has_what_came_later(version):
    results = {name: each for name, (each, _) in stored(version).items()}
    assert (results["ratio"].gap, results["plain"].gap) == (0, None)
    assert results["plain"].bins is results["plain"].patterns is None
    rows = {name: results[name].to_pandas().sort_values("index") for name in ("labelled", "numbered", "rounded")}
    assert rows["labelled"]["label"].tolist() == ["x", "y", "z"]
    assert rows["labelled"]["value"].tolist() == [Decimal("2.5"), Decimal("-0.25"), 4]
    assert rows["numbered"][["label", "value"]].values.tolist() == [[1001, 5], [1002, 7]]
    assert rows["rounded"]["label"].isna().all()


def test_stored_targets_shares_and_loads_open_whole():
    opened = stored(2, "measures")
    assert all(content(each) == expected for each, expected in opened.values())
    assert "May 3.25 3 -0.25 1 3" in " ".join(str(opened["closest"][0]).split())
    assert "b 0.25 0.5 3 14 1 3" in " ".join(str(opened["weighted"][0]).split())


def test_stored_tables_of_later_methods_and_options_open_whole():
    opened = stored(2, "tables")
    assert all(content(each) == expected for each, expected in opened.values())
    assert (opened["series"][0].method, opened["forced"][0].stats["modulus"]) == ("power_series", 5)


def test_a_stored_packing_opens_whole():
    opened = stored(2, "packings")
    assert all(content(each) == expected for each, expected in opened.values())
    packed, too_large = opened["packed"][0], opened["too large"][0]
    assert sorted(packed.bins) == [0, 1]
    assert sorted(pattern.waste for pattern in packed.patterns) == [0, Decimal("1.5")]
    assert "2 x 4 (a)" in str(packed)
    assert "The item 7 fits no bin" in str(too_large)


def test_a_stored_reconciliation_opens_whole():
    opened = stored(2, "reconciliations")
    assert all(content(each) == expected for each, expected in opened.values())
    for name, fresh in reconciliations().items():
        assert (opened[name][0], str(opened[name][0])) == (fresh, str(fresh))


@pytest.mark.filterwarnings("ignore:numpy.core.numeric is deprecated")  # NumPy 2.0 warns of its own pickle.
def test_stored_evidence_opens_whole():
    result, written = stored(2, "evidence")["explained"]
    assert content(result) == written
    assert [(match.reason, match.rival and match.rival.right_indices) for match in result.matches] == [
        ("reference INV-1041, less the fee", None),
        ("equal amounts", (2,)),
    ]
    assert (result.strategy, result.discrepancies[0].difference) == ("evidence", 36)
    older = stored(2, "reconciliations")["dated"][0]
    assert (older.strategy, older.discrepancies, older.notes, older.matches[0].rival) == ("most_matches", (), (), None)


@pytest.mark.filterwarnings("ignore:numpy.core.numeric is deprecated")  # Some releases of NumPy 2 say so.
def test_what_was_stored_under_numpy_1_opens_whole():
    fresh = objects() | reconciliations()
    for data in stored(2, "numpy1"):
        opened = pickle.loads(data)
        assert opened.keys() == {"plain", "table", "dated"}
        assert (opened["plain"], opened["dated"]) == (fresh["plain"], fresh["dated"])
        assert content(opened["table"]) == content(fresh["table"])


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_every_protocol_works(protocol):
    for each in (packings() | reconciliations() | evidence()).values():
        restored = pickle.loads(pickle.dumps(each, protocol))
        assert (restored, str(restored)) == (each, str(each))
    for each in objects().values():
        assert content(pickle.loads(pickle.dumps(each, protocol))) == content(copy.deepcopy(each)) == content(each)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_an_iterator_is_refused_by_name(protocol):
    answers = kss.solutions([1, 2], 3)
    for each in (answers, answers._answers):
        with pytest.raises(TypeError, match="solutions iterator cannot be pickled"):
            pickle.dumps(each, protocol)


def restore(kind, state):
    kind.__new__(kind).__setstate__(state)


@pytest.mark.parametrize("name", ["plain", "table", "dated"])
def test_a_later_or_damaged_state_is_refused(name):
    each = (objects() | reconciliations())[name]
    version, attributes = each.__getstate__()
    for state, message in [
        ((version + 1, attributes, "more"), f"has format {version + 1}, and needs a later version"),
        ((version,), "damaged"),
        ((version, dict(list(attributes.items())[1:])), "damaged: it lacks"),
        ((version, attributes, None), "damaged"),
    ]:
        with pytest.raises(ValueError, match=message):
            restore(type(each), state)


def test_a_table_with_other_axes_is_refused():
    version, attributes = objects()["table"].__getstate__()
    with pytest.raises(ValueError, match="damaged: its axes"):
        restore(kss.ReachableSums, (version, attributes | {"_axes": [0]}))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda state: state[:4], "five parts"),
        (lambda state: (*state[:4], state[4][:-1]), "length"),
        (lambda state: (*state[:4], state[4].repeat(2)), "length"),
        (lambda state: (state[0], [10**15, 10**15], *state[2:]), "length"),
        (lambda state: (state[0], [], *state[2:]), "bounds"),
        (lambda state: (state[0], [9, -1], *state[2:]), "bounds"),
        (lambda state: (*state[:2], [1], *state[3:]), "bounds"),
        (lambda state: (*state[:3], 9, state[4]), "method"),
        (lambda state: (-state[0], *state[1:]), "negative"),
    ],
)
def test_a_damaged_table_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        restore(_core.tables.Table, change(objects()["table"]._table.__getstate__()))


def test_a_pickle_opens_in_a_process_that_has_imported_nothing():
    """A private class may come first in the stream, under the name of a module that is no file."""
    data = pickle.dumps(kss.pack([5, 4], 10).patterns[0])
    assert b"ksubsetsum._bins" in data
    code = "import pickle, sys; assert pickle.load(sys.stdin.buffer).values == (5, 4)"
    subprocess.run([sys.executable, "-c", code], input=data, check=True, timeout=60)
