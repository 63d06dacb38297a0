"""What a result says about the rules on items that make it infeasible."""

import random
import re
from collections import Counter

import pytest

import ksubsetsum as kss
from ksubsetsum import _core
from ksubsetsum._show.reasons import reason
from ksubsetsum._show.rule_reasons import conflict, rule_notes
from rules_oracle import CALLS, RULES, Problem, random_arguments, seeds

TEAM = {"Ada": 9, "Bo": 7, "Cy": 6, "Di": 4, "Ed": 3}
ROLES = ["keeper", "keeper", "back", "back", "back"]
KEYS = ["x", "x", "y", "y", "y"]

EXAMPLES = [
    (
        lambda: kss.partition(TEAM, 4, apart=[TEAM]),
        "apart: these 5 items need 5 groups, but there are only 4: Ada, Bo, Cy, Di and Ed.",
    ),
    (
        lambda: kss.pack([1, 2], 9, counts=[3, 1], stock=2, apart=[[0, 1]]),
        "apart: these 4 items need 4 bins, but there are only 2: 3 x values[0] and values[1].",
    ),
    (
        lambda: kss.partition(TEAM, 2, together=[["Ada", "Bo"], ["Bo", "Cy"]], apart=[["Cy", "Ada"]]),
        "together and apart: Cy and Ada must both share a group and stay apart.",
    ),
    (
        lambda: kss.pack([1], 9, counts=2, together=[[0]], apart=[[0]]),
        "together and apart: the copies of values[0] must both share a bin and stay apart.",
    ),
    (
        lambda: kss.partition(TEAM, 3, categories=ROLES, quotas={"keeper": 1}),
        "quotas: the category 'keeper' has 2 items, but 1 for each of 3 groups would take 3.",
    ),
    (
        lambda: kss.partition(TEAM, 2, categories=ROLES, quotas={"back": (0, 1)}),
        "quotas: the category 'back' has 3 items, but 2 groups may hold only 2.",
    ),
    (
        lambda: kss.pack(TEAM, 99, categories=ROLES, quotas={"back": 2}),
        "quotas: the category 'back' has 3 items, but each bin that is used must hold 2.",
    ),
    (
        lambda: kss.closest(TEAM, [9, 9], max_size=[2, 1], categories=ROLES, quotas={"back": 1, "keeper": 1}),
        "quotas: each group needs 2 items in all, but group 1 may hold only 1.",
    ),
    (
        lambda: kss.partition(TEAM, 3, max_size=2, allowed=[0, [0, 1], 1, [0, 1], 1]),
        "allowed: Ada, Bo, Cy, Di and Ed may only be in groups 0 and 1, "
        "but those 5 items are more than the 4 that fit there.",
    ),
    (
        lambda: kss.rebalance(TEAM, [0, 0, 1, 1, 1], max_sum=15, allowed={"Ada": 0, "Bo": 0}),
        "allowed: Ada and Bo may only be in group 0, but their total of 16 does not fit there.",
    ),
    (lambda: kss.partition(TEAM, 2, allowed={"Cy": []}), "allowed: Cy is allowed in no group."),
    (
        lambda: kss.pack(TEAM, {"long": 9, "short": 5}, allowed={"Cy": "short"}),
        "allowed: Cy is allowed only in bin kind short, which is too small for its value, 6.",
    ),
    (
        lambda: kss.partition(TEAM, 2, keys=KEYS, group_keys=["x", "y"], allowed={"Ada": 1}),
        "allowed and keys: Ada is allowed only in group 1, which is not for its key.",
    ),
    (
        lambda: kss.pack(TEAM, 16, kerf=0.5, together=[["Ada", "Bo"]]),
        "together: Ada and Bo must share a bin, but their total of 16 fits none.",
    ),
    (
        lambda: kss.partition(TEAM, 3, balanced=True, together=[["Ada", "Bo", "Ed"]]),
        "together: Ada, Bo and Ed must share a group, but none may hold more than 2 items.",
    ),
    (
        lambda: kss.partition(TEAM, 2, together=[["Ada", "Bo"]], allowed={"Ada": 0, "Bo": 1}),
        "together and allowed: Ada and Bo must share a group, but none may hold them all.",
    ),
    (
        lambda: kss.pack(TEAM, 99, keys=KEYS, together=[["Ada", "Cy"]]),
        "together and keys: Ada and Cy must share a bin, but have the keys 'x' and 'y'.",
    ),
    (
        lambda: kss.partition(TEAM, 2, categories=ROLES, together=[["Ada", "Bo"]]),
        "together and categories: Ada and Bo must share a group, which may hold only 1 of the category 'keeper'.",
    ),
    (
        lambda: kss.solve(TEAM, {"May": 10, "June": 7}, keys=KEYS, group_keys=["y", "y"]),
        "keys: the items of the key 'y' total 13, but groups May and June need at least 17.",
    ),
    (
        lambda: kss.solve(TEAM, [9, 4], keys=KEYS, group_keys=["x", "z"]),
        "keys: group 1 needs items of the key 'z', and there are none.",
    ),
    (
        lambda: kss.solve(TEAM, [10, 7], keys=KEYS, group_keys=["x", "y"]),
        "keys: there is no answer for group 0 from the items of the key 'x': Ada and Bo.",
    ),
    (
        lambda: kss.partition(TEAM, 2, keys=["x", "y", "z", "x", "x"]),
        "keys: the keys 'x', 'y' and 'z' need a group each, out of 2 that can hold them.",
    ),
    (
        lambda: kss.rebalance(TEAM, [0, 0, 1, 1, 1], max_sum=15, keys=KEYS, group_keys=["x", "y"]),
        "keys: the items of the key 'x' total 16, which is too much for group 0.",
    ),
    (
        lambda: kss.partition(TEAM, 2, apart=[["Ada", "Bo"], ["Di", "Ed"], ["Bo", "Cy"], ["Ada", "Ed"], ["Cy", "Ada"]]),
        "apart: no answer keeps to all of these: Ada and Bo apart; Bo and Cy apart; Cy and Ada apart.",
    ),
    (
        lambda: kss.partition(TEAM, 3, apart=[["Ada", "Bo"]], allowed={"Ada": 2, "Bo": 2, "Cy": 1}),
        "apart and allowed: no answer keeps to all of these: "
        "Ada and Bo apart; Ada only in group 2; Bo only in group 2.",
    ),
    (
        lambda: kss.solve(TEAM, 16, sizes=2, apart=[["Cy", "Di"], ["Ada", "Bo"]]),
        "apart: no answer keeps to this: Ada and Bo apart.",
    ),
    (lambda: kss.pack(TEAM, 8, apart=[["Cy", "Di"]]), "The item 9 (Ada) fits no bin: the largest holds 8."),
    (
        lambda: kss.rebalance(TEAM, [0, 0, 0, 0, 1], max_sum=14),
        "The items total 29, but max_sum has room for only 28.",
    ),
    (
        lambda: kss.rebalance(TEAM, [0, 0, 0, 0, 1], min_sum=15),
        "The items total only 29, but min_sum needs 30 in all.",
    ),
    (
        lambda: kss.rebalance(TEAM, [0, 0, 0, 0, 1], min_sum=10**30),
        "The items total only 29, but min_sum needs 2.00000000000000e+30 in all.",
    ),
    (
        lambda: kss.rebalance(TEAM, [0, 0, 0, 0, 4], max_sum=8),
        "The largest item, 9, is above the max_sum of every group.",
    ),
    (
        lambda: kss.rebalance(TEAM, list("aaaab"), min_sum=9, max_sum=[30, 8]),
        "No sum of group b lies between its min_sum and its max_sum.",
    ),
]


@pytest.mark.parametrize(("call", "expected"), EXAMPLES, ids=range(len(EXAMPLES)))
def test_the_rule_and_its_items_are_named(call, expected):
    assert str(call()).splitlines() == ["Infeasible: proved that there is no answer.", expected]


def test_an_odd_cycle_is_found_among_many_rules():
    pairs = [[at, at + 1] for at in range(10, 300)]
    pairs[50:50], pairs[200:200] = [[0, 1], [1, 2]], [[2, 0]]
    why = reason(kss.partition(range(301), 2, apart=pairs)._question)
    assert sorted(map(int, re.findall(r"\d+", why))) == [0, 0, 1, 1, 2, 2]


def test_a_long_list_of_rules_is_cut_short():
    why = reason(kss.partition(range(15), 2, apart=[[at, (at + 1) % 15] for at in range(15)])._question)
    assert why.endswith("values[5] and values[6] apart; and 9 more.")


def test_rules_that_are_not_at_fault_are_not_blamed():
    assert reason(kss.solve([5, 7, 30], [5, 5], apart=[[0, 1]])._question) is None


def test_nothing_is_blamed_without_the_work_to_prove_it(monkeypatch):
    result = kss.partition(TEAM, 2, apart=[["Ada", "Bo"], ["Bo", "Cy"], ["Cy", "Ada"]])
    monkeypatch.setattr(conflict, "_WORK", 0)
    assert reason(result._question) is None


def test_items_both_together_and_apart_may_stay_unused():
    result = kss.multiple_subset_sum(TEAM, 99, together=[["Ada", "Bo"]], apart=[["Ada", "Bo"]])
    note = "together and apart: Ada and Bo must both share a group and stay apart, so they stay unused."
    assert (result.unused, rule_notes(result._question)) == (("Ada", "Bo"), [note])
    assert rule_notes(kss.partition(TEAM, 2, together=[["Ada", "Bo"]], apart=[["Ada", "Cy"]])._question) == []


def only_what_is_blamed(args, sentence):
    """The arguments without the rules, and the rules on items, that the sentence does not name."""
    blamed = {*re.split(", | and ", sentence.partition(":")[0])}
    assert blamed <= {*RULES}
    named = set(map(int, re.findall(r"values\[(\d+)\]", sentence)))
    blamed |= {"categories"} if "quotas" in blamed else set()
    blamed |= {"group_keys"} if "keys" in blamed else set()
    kept = {name: given for name, given in args.items() if name in blamed or name not in RULES}
    named |= {item for item, count in enumerate(args.get("counts", ())) if not count}  # They may still join lists.
    if "apart" in kept:
        kept["apart"] = [[item for item in members if item in named] for members in args["apart"]]
    if "allowed" in kept:
        kept["allowed"] = [groups if item in named else None for item, groups in enumerate(args["allowed"])]
    return kept


@pytest.mark.parametrize("call", [call for call in CALLS if call != "solutions"])
def test_what_is_blamed_is_infeasible_by_itself(call):
    blamed = Counter()
    for seed in seeds(100):
        args = random_arguments(call, random.Random(seed))
        result = getattr(kss, call)(**args)
        if result:
            continue
        sentence = reason(result._question)
        without_rules = {name: given for name, given in args.items() if name not in RULES}
        if call == "pack":  # Its keys are part of what a rule is tried on.
            without_rules |= {name: args[name] for name in ("keys", "group_keys") if name in args}
        if sentence is None or sentence[0].isupper():
            is_shared_stock = sentence is not None and "enough for each" in sentence
            assert is_shared_stock or not Problem(call, without_rules).is_feasible(), (args, sentence)
        else:
            kept = without_rules | only_what_is_blamed(args, sentence)
            assert not Problem(call, kept).is_feasible(), (args, sentence)
            blamed[sentence.partition(":")[0]] += 1
    assert len(blamed) >= 2


@pytest.mark.parametrize("call", [call for call in CALLS if call != "solutions"])
def test_counting_finds_no_reason_where_there_is_an_answer(call, monkeypatch):
    """The core is made to say "infeasible", so that every call keeps what the reasons need."""
    verdict = ("infeasible", None, None, None, "presolve", ())
    monkeypatch.setattr(_core, "solve", lambda *_: verdict)
    monkeypatch.setattr(_core, "pack", lambda *_: (verdict, None, None))
    monkeypatch.setattr(conflict.Trials, "reason", lambda _: None)
    found = 0
    for seed in seeds(100):
        args = random_arguments(call, random.Random(seed))
        question = getattr(kss, call)(**args)._question
        if question.item_rules is not None and (sentence := reason(question)) is not None:
            kept = args if sentence[0].isupper() else only_what_is_blamed(args, sentence)
            assert not Problem(call, kept).is_feasible(), (args, sentence)
            found += 1
    assert found >= 5
