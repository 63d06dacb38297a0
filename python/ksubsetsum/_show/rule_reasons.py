"""What the rules on items have to do with a result."""

import numpy as np

from .._results.item_rules import Lists
from .._results.question import Question
from .text import shown


def rule_notes(question: Question) -> list[str]:
    """Sentences to print under a result that has an answer."""
    rules = question.item_rules
    if rules is None or rules.together is None or rules.apart is None:
        return []
    copies = np.ones(len(question.integers), np.int64) if question.counts is None else question.counts
    entries = rules.apart.entries
    order = np.flatnonzero(copies[entries] > 0)
    pairs = (rules.apart.owners() * len(copies) + _clusters(rules.together, len(copies))[entries])[order]
    order, pairs = order[np.argsort(pairs, kind="stable")], np.sort(pairs)
    if not len(clashes := np.flatnonzero(pairs[1:] == pairs[:-1])):
        return []
    labels = (question.values and question.values.labels) or range(len(copies))
    first, second = (shown(labels[entries[order[clashes[0] + step]]]) for step in (0, 1))
    return [f"The items {first} and {second} are both together and apart, so they stay unused."]


def _clusters(together: Lists, count: int) -> np.ndarray:
    """For each value, the first of those that the lists join it with."""
    parents = list(range(count))

    def root(value: int) -> int:
        while parents[value] != value:
            parents[value] = value = parents[parents[value]]
        return value

    firsts = together.entries[together.ends - together.lengths()].repeat(together.lengths())
    for first, value in zip(firsts.tolist(), together.entries.tolist(), strict=True):
        low, high = sorted((root(first), root(value)))
        parents[high] = low
    return np.array(list(map(root, range(count))), np.int64)
