"""What `rebalance` changed, for print and plots."""

from collections.abc import Callable
from itertools import compress, groupby, islice
from typing import Any

import numpy as np

from .._numbers.values import Integers
from .._results.item_rules import NOTHING
from .._results.question import Question
from .._results.result_data import ResultData, moves_between
from .layout import Row
from .text import counted, shown


def start_of(question: Question) -> Integers | None:
    """Each value's group before the moves. None for every other call."""
    return None if question.item_rules is None else question.item_rules.start


def has_costs(question: Question) -> bool:
    """Otherwise the cost is the number of moves."""
    rules = question.item_rules
    return rules is not None and rules.costs is not None and bool((rules.costs != rules.cost_units.scale).any())


def sums_before(question: Question, count: int) -> list[Any] | None:
    if (start := start_of(question)) is None:
        return None
    sums = np.zeros(count + 1, np.int64)  # The last takes the new items, whose group is NOTHING.
    np.add.at(sums, start, question.integers * (1 if question.counts is None else question.counts))
    return list(map(question.units.of, sums[:-1].tolist()))


def move_rows(result: ResultData, name_of: Callable[[int, Any], str], most: int | None) -> list[Row]:
    """A header, the moves, and then where the new items go. The copies that go one way share a row."""
    question, rules = result._question, result._question.item_rules
    if rules is None or rules.start is None or rules.costs is None or result.indices is None:
        return []
    new = len(result.indices)  # as a source, so that a new item counts as moved
    moves = moves_between(np.where(rules.start == NOTHING, new, rules.start), result.indices)
    moves = moves[np.argsort(moves[:, 1] == new, kind="stable")]
    groups = [*map(shown, question.group_names(new)), "(new)"]
    labels = None if question.values is None else question.values.labels
    wanted = [True, True, True, True, has_costs(question)]
    rows = [Row(list(compress(["index" if labels is None else "item", "value", "from", "to", "cost"], wanted)), [])]
    left = len(moves)
    for (position, source, destination), run in islice(groupby(moves.tolist()), most):
        copies = len(list(run))
        name = str(position) if labels is None else name_of(position, labels[position])
        value = shown(question.units.of(int(question.integers[position])))
        cost = shown(rules.cost_units.of(0 if source == new else int(rules.costs[position]) * copies))
        cells = [name, value if copies == 1 else f"{copies} x {value}", groups[source], groups[destination], cost]
        rows.append(Row(list(compress(cells, wanted)), []))
        left -= copies
    if left:
        rows.append(Row(["...", *[""] * (sum(wanted) - 1)], [counted(left, "more item")]))
    return rows
