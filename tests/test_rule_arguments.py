"""How the rules on items are read: by label or position, from any container, and with plain errors."""

import pickle
import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import ksubsetsum as kss
from oracle import TABLE_METHODS

VALUES = [9, 7, 6, 4]
TEAM = dict(zip("abcd", VALUES, strict=True))
SHARES = {"red": 1, "blue": 1}


def lists_of(lists):
    return None if lists is None else [lists.at(number).tolist() for number in range(len(lists.ends))]


def rules_of(values, **arguments):
    return kss.partition(values, **({} if "shares" in arguments else {"k": 2}), **arguments)._question.item_rules


@pytest.mark.parametrize("name", ["together", "apart"])
@pytest.mark.parametrize(
    ("values", "given"),
    [
        (VALUES, [[0, 2], [1, 3]]),
        (VALUES, [(0, 2), [], range(1, 4, 2)]),
        (VALUES, np.array([[0, 2], [1, 3]])),
        (VALUES, pa.array([[0, 2], [1, 3]])),
        (VALUES, {1: [np.int32(0), 2], 2: np.array([1, 3])}.values()),
        (VALUES, {0: "f", 1: "g", 2: "f", 3: "g"}),
        (VALUES, pd.Series([1.0, 2.0, 1.0, 2.0])),
        (TEAM, [["a", "c"], pd.Index(["b", "d"])]),
        (TEAM, {"a": ("f", 1), "c": ("f", 1), "b": 0, "d": 0}),
        (TEAM, pd.Series({"a": "f", "c": "f", "b": "g", "d": "g"})),
        (pd.Series(VALUES, index=list("aabb")), pd.Series(list("fgfg"), index=list("aabb"))),
        (pd.Series(VALUES, index=[3, 2, 1, 0]), [[3, 1], [2, 0]]),
    ],
)
def test_lists_come_in_any_container(name, values, given):
    assert lists_of(getattr(rules_of(values, **{name: given}), name)) == [[0, 2], [1, 3]]


def test_an_item_without_a_name_is_in_no_list():
    names = pd.Series({"d": "f", "a": None, "b": "f", "c": float("nan")})
    assert lists_of(rules_of(TEAM, together=names).together) == [[3, 1]]
    assert lists_of(rules_of(VALUES, apart={2: "f", 0: "f", 1: None}).apart) == [[2, 0]]


@pytest.mark.parametrize(
    "rules",
    [{"together": None}, {"apart": [[]]}, {"together": {}}, {"allowed": [None] * 4}, {"categories": [None] * 4}],
)
def test_a_rule_that_says_nothing_is_no_rule(rules):
    assert rules_of(VALUES, **rules) is None
    assert b"ItemRules" not in pickle.dumps(kss.partition(VALUES, 2, **rules))


@pytest.mark.parametrize(
    ("values", "arguments"),
    [
        (VALUES, {"allowed": [[1], None, (1, 0, 1), []]}),
        (VALUES, {"allowed": {3: (), 0: 1, 2: {0, 1}}}),
        (VALUES, {"allowed": pd.Series([1.0, float("nan"), np.array([0, 1]), []])}),
        (TEAM, {"shares": SHARES, "allowed": {"a": "blue", "c": ["blue", "red"], "d": []}}),
        (TEAM, {"shares": {(1, 2): 1, (3, 4): 1}, "allowed": [(3, 4), pd.NA, ((1, 2), (3, 4)), ()]}),
        (TEAM, {"max_size": {"red": 4, "blue": 4}, "allowed": pd.Series({"d": [], "a": "blue", "c": list(SHARES)})}),
    ],
)
def test_allowed_takes_one_group_or_several(values, arguments):
    rules = rules_of(values, **arguments)
    places = [*lists_of(rules.places), None]
    assert [places[number] for number in rules.allowed] == [[1], None, [0, 1], []]


def test_quotas_are_numbers_or_pairs():
    quotas = {"p": 1, "q": (1, None), "r": [0, 2], "absent": (0, 3)}
    rules = rules_of(TEAM, categories={"d": "s", "c": "r", "b": "q", "a": "p"}, quotas=quotas)
    assert dict(zip(rules.category_names, rules.quotas, strict=True)) == {
        "p": (1, 1),
        "q": (1, 2**63 - 1),
        "r": (0, 2),
        "s": (0, 2**63 - 1),
    }


def test_categories_are_shared_out_with_their_copies():
    rules = rules_of(VALUES, counts=[3, 2, 4, 9], categories=["p", "p", "q", float("nan")])
    assert (rules.categories.tolist(), rules.quotas) == ([0, 0, 1, -1], [(2, 3), (2, 2)])


def test_an_empty_group_has_its_group_key():
    result = kss.solve(VALUES, {"p": 0, "q": 13, "r": 0}, keys=list("xyyx"), group_keys={"r": "z", "p": None, "q": "y"})
    assert (result.groups, result.keys) == (((), (7, 6), ()), (None, "y", "z"))


def test_the_arguments_may_change_after_the_call():
    pairs = np.array([[0, 1], [1, 2], [2, 0]])
    result = kss.partition(VALUES, 2, apart=pairs)
    printed = str(result)
    pairs[:] = 3
    assert str(result) == printed


@pytest.mark.parametrize(
    ("values", "arguments", "error", "message"),
    [
        (TEAM, {"together": [["a", "e"]]}, ValueError, "together names the item 'e', but values has no such label"),
        (TEAM, {"apart": [[0, 1]]}, ValueError, "apart names the item 0, but values has no such label"),
        (TEAM, {"apart": [[["a"], "b"]]}, ValueError, "apart names the item ['a']"),
        (TEAM, {"apart": {"e": 1}}, ValueError, "apart names the item 'e'"),
        (pd.Series(VALUES, index=list("aabc")), {"apart": [["a", "b"]]}, ValueError, "has that label 2 times"),
        (VALUES, {"apart": [[0, 4]]}, ValueError, "item 4, but values has no labels, and the positions are 0 to 3"),
        (VALUES, {"apart": [[0, -1]]}, ValueError, "names the item -1"),
        (VALUES, {"apart": [[0, 2**70]]}, ValueError, "the positions are 0 to 3"),
        (VALUES, {"apart": [["a", "b"]]}, ValueError, "so each item is named by its position"),
        (VALUES, {"apart": [[1.0, 2.0]]}, ValueError, "so each item is named by its position"),
        (VALUES, {"apart": [[True, False]]}, ValueError, "so each item is named by its position"),
        (VALUES, {"apart": [[0, 1], [2, 3, 2]]}, ValueError, "apart has the item 2 twice in one list"),
        (VALUES, {"apart": pd.Series(list("ffgg"), index=[1, 3, 2, 0])}, ValueError, "values has no labels"),
        (VALUES, {"together": [0, 1]}, TypeError, "together[0] must be a list of items"),
        (TEAM, {"together": ["ab", "cd"]}, TypeError, "together[0] must be a list of items"),
        (TEAM, {"together": "ab"}, TypeError, "together must be lists of items"),
        (TEAM, {"together": pd.DataFrame([["a", "b"]])}, TypeError, "together must be lists of items"),
        (TEAM, {"together": {"f": ["a", "b"]}}, TypeError, "gives each item one hashable name"),
        (TEAM, {"categories": "ppqq"}, TypeError, "with a category for each of the values"),
        (TEAM, {"categories": ["p"]}, ValueError, "categories must have one entry for each of the 4 values"),
        (TEAM, {"categories": {"a": "p"}}, ValueError, "categories has no entry for 'b'"),
        (TEAM, {"quotas": {"p": 1}}, ValueError, "quotas needs categories"),
        (TEAM, {"allowed": "red"}, TypeError, "allowed must be a sequence or mapping"),
        (TEAM, {"allowed": [0, 1]}, ValueError, "allowed must have one entry for each of the 4 values, not 2"),
        (TEAM, {"allowed": {"e": 0}}, ValueError, "allowed names the item 'e'"),
        (TEAM, {"allowed": pd.Series([0, 1], index=["a", "a"])}, ValueError, "allowed names the item 'a' twice"),
        (TEAM, {"allowed": {"a": 2}}, ValueError, "allowed names the group 2, but the groups have no labels, and"),
        (TEAM, {"allowed": {"a": [True, False]}}, ValueError, "so each group is named by its position"),
        (TEAM, {"allowed": {"b": [[0]]}}, TypeError, "allowed['b'] must be None, one group or a list of them"),
        (TEAM, {"allowed": {"b": {0: False}}}, TypeError, "allowed['b'] must be None, one group or a list of them"),
        (TEAM, {"shares": SHARES, "allowed": {"a": "green"}}, ValueError, "'green', but shares has no such label"),
        (TEAM, {"group_keys": ["x", "y"]}, ValueError, "group_keys needs keys"),
        (TEAM, {"keys": list("xxyy"), "group_keys": ["x"]}, ValueError, "one entry for each of the 2 groups, not 1"),
        (TEAM, {"appart": []}, TypeError, "unexpected keyword argument 'appart'"),
    ],
)
def test_a_bad_rule_is_named(values, arguments, error, message):
    with pytest.raises(error, match=re.escape(message)):
        rules_of(values, **arguments)


@pytest.mark.parametrize(
    ("quotas", "error", "message"),
    [
        ([1, 1], TypeError, "quotas must be a mapping"),
        ({"P": 1}, ValueError, "the category 'P', which no item has; the categories are ['p', 'q']"),
        ({None: (0, 1)}, ValueError, "quotas names None, which stands for no category"),
        (pd.Series([1, 2], index=["p", "p"]), ValueError, "quotas names the category 'p' twice"),
        ({"p": -1}, ValueError, "quotas['p'] must be at least 0"),
        ({"p": 1.5}, TypeError, "quotas['p'] must be an integer"),
        ({"p": "1"}, TypeError, "quotas['p'] must be an integer"),
        ({"p": 10**30}, ValueError, "quotas['p']: at most 10,000,000 items"),
        ({"p": (2, 1)}, ValueError, "quotas['p'] is (2, 1), but the least comes first"),
        ({"p": (1, 2, 3)}, TypeError, "quotas['p'] must be an integer, or a pair"),
        ({"p": (None, 2)}, TypeError, "the least of quotas['p'] must be an integer"),
    ],
)
def test_a_bad_quota_is_named(quotas, error, message):
    with pytest.raises(error, match=re.escape(message)):
        rules_of(TEAM, categories=list("ppqq"), quotas=quotas)


@pytest.mark.parametrize("call", [kss.solve, kss.solutions, kss.closest, kss.multiple_subset_sum, kss.pack])
def test_categories_without_quotas_are_not_ignored(call):
    with pytest.raises(ValueError, match="categories needs quotas"):
        call(VALUES, 13, categories=list("ppqq"))


@pytest.mark.parametrize("call", [kss.subset_sum_ratio, kss.equal_subset_sum, kss.reconcile])
def test_the_other_calls_refuse_rules(call):
    with pytest.raises(ValueError, match=f"{call.__name__} cannot serve apart"):
        call(VALUES, apart=[[0, 1]])


@pytest.mark.parametrize("method", TABLE_METHODS)
@pytest.mark.parametrize(
    "rules",
    [
        {"together": [[0, 1]]},
        {"apart": [[0, 1]]},
        {"categories": list("ppqq")},
        {"allowed": {0: 1}},
        {"keys": list("xxyy")},
    ],
    ids=lambda rules: min(rules),
)
def test_a_table_method_refuses_rules(method, rules):
    with pytest.raises(ValueError, match=f'{min(rules)} needs method "auto" or "search"'):
        kss.partition(VALUES, 2, method=method, **rules)
