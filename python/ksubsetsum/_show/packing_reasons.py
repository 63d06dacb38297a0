"""Why `pack` has no answer. The proof is the core's; this only puts it in words."""

import numpy as np

from .._numbers.checks import HUGE
from .._numbers.keys import Keys
from .._results.bins import Exact
from .._results.question import Question
from .text import counted, shown

_MOST_NAMED = 4  # keys, or kinds of bin, in one sentence


def packing_reason(question: Question) -> str:
    """One sentence. Each step may assume that those before it found nothing."""
    if (keys := question.keys) is not None:
        return _shared_stock(question, keys) if keys.at_fault is None else _of_one_key(question, keys, keys.at_fault)
    facts = _Facts(question)
    return (
        facts.sizes_clash()
        or facts.fits_no_bin()
        or facts.sizes_do_not_add_up()
        or facts.no_room_for_min_size()
        or facts.too_little_stock()
    )


def _of_one_key(question: Question, keys: Keys, key: int) -> str:
    """The reason that its items would have in a call of their own, with only the kinds that serve them."""
    assert question.bins is not None
    name, kinds = keys.names[key], keys.groups_for(key)
    items = "the items without a key" if name is None else f"the key {_quoted(name)}"
    if not kinds:
        return f"There is no stock for {items}: every kind of bin has {'a' if name is None else 'another'} key."
    bins = question.bins._replace(
        capacities=[question.bins.capacities[kind] for kind in kinds],
        stock=[question.bins.stock[kind] for kind in kinds],
    )
    counts = np.where(keys.of_values == key, 1 if question.counts is None else question.counts, 0)
    reason = packing_reason(question._replace(counts=counts, bins=bins, keys=None))
    return f"For {items}, {reason[0].lower()}{reason[1:]}"


def _shared_stock(question: Question, keys: Keys) -> str:
    """Each key has an answer alone, so the fault is in the limited kinds that serve them all."""
    bins = question.bins
    assert bins is not None
    present = np.unique(keys.of_values if question.counts is None else keys.of_values[question.counts > 0])
    shared = [
        f"{counted(stock, 'bin')} of {shown(bins.waste_units.of_exact(bins.capacities[kind]))}"
        for kind in keys.open_groups
        if (stock := bins.stock[kind]) and bins.capacities[kind] >= bins.trim
    ]
    names = _some_of([_quoted(keys.names[key]) for key in present], "more")
    return (
        f"Too little stock: the keys {names} share {_some_of(shared, 'more kinds')}, enough for each but not for all."
    )


def _quoted(key: object) -> str:
    return f"'{shown(key)}'" if isinstance(key, str) else shown(key)


def _some_of(names: list[str], rest: str) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1:,} {rest}"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


class _Facts:
    def __init__(self, question: Question) -> None:
        assert question.bins is not None
        self.question, self.bins = question, question.bins
        self.positions = np.repeat(np.arange(len(question.integers)), 1 if question.counts is None else question.counts)
        self.values = question.integers[self.positions]
        self.fewest, self.most = self.bins.size
        kinds = zip(self.bins.rooms(), self.bins.stock, strict=True)
        self.in_stock = [(room, stock) for room, stock in kinds if stock != 0 and room >= 0]
        self.largest = max((room for room, _ in self.in_stock), default=0)
        self.trimmed = " after the trim" if self.bins.trim else ""

    def sizes_clash(self) -> str | None:
        if self.most == 0:
            return "The size limits let a bin hold no items."
        if self.fewest > self.most:
            return f"The sizes clash: a bin needs {counted(self.fewest, 'item')} but may hold only {self.most:,}."
        return None

    def fits_no_bin(self) -> str | None:
        if not self.in_stock:
            if any(stock != 0 for stock in self.bins.stock):
                return f"The trim of {self._room(self.bins.trim)} is more than the capacity of every bin in stock."
            return "Too little stock: there are no bins."
        too_large = int(np.count_nonzero(self.values > self._floor(self.largest)))
        if not too_large:
            return None
        where = " in stock" * (self.largest < max(self.bins.rooms()))
        others = f" In all, {too_large:,} items are too large." * (too_large > 1)
        holds = f"{self._room(self.largest)}{self.trimmed}"
        return f"The item {self._largest_item()} fits no bin{where}: the largest holds {holds}.{others}"

    def sizes_do_not_add_up(self) -> str | None:
        count = len(self.values)
        if -(-count // self.most) * self.fewest <= count:
            return None
        size = f"{self.fewest:,}" + (
            "" if self.most == self.fewest else " or more" if self.most == HUGE else f" to {self.most:,}"
        )
        return f"The sizes do not add up: {counted(count, 'item')} cannot be divided among bins of {size} items."

    def no_room_for_min_size(self) -> str | None:
        if self.fewest <= 1:
            return None
        others = self.fewest - 1
        least = int(self.values.max()) + int(np.sort(self.values)[:others].sum())
        if least > self._floor(self.largest - others * self.bins.kerf):
            return (
                f"The size limits ask for {self.fewest:,} items in a bin, but the item {self._largest_item()} "
                f"leaves no room for {others:,} more."
            )
        return None

    def too_little_stock(self) -> str:
        """Items that fit a bin of unlimited stock can have one each, so only the others can lack room."""
        unlimited = max((capacity for capacity, stock in self.in_stock if stock is None), default=None)
        scarce = [(room, stock) for room, stock in self.in_stock if stock and (unlimited is None or room > unlimited)]
        if not scarce:
            return f"The size limits cannot be met: no packing has {self.fewest:,} or more items in every bin" + (
                "." if self.most == HUGE else f", and at most {self.most:,}."
            )
        values = self.values if unlimited is None else self.values[self.values > self._floor(unlimited)]
        above = "" if unlimited is None else f" larger than {self._room(unlimited)}"
        count, room = sum(stock for _, stock in scarce), sum(capacity * stock for capacity, stock in scarce)
        bins_above = above and f" larger than {self._room((unlimited or 0) + self.bins.trim)}"
        bins, items = f"the {counted(count, 'bin')}{bins_above} in stock", f"the {counted(len(values), 'item')}{above}"
        if (total := int(values.sum())) > self._floor(room):
            needed = shown(self.question.units.of(total))
            holds = f"{self._room(room)}{self.trimmed}"
            return f"Too little stock: {bins} can hold {holds}, but the total of {items} is {needed}."
        if len(values) > count * self.most:
            return f"Too little stock: {bins} cannot hold {items}, at {self.most:,} to a bin."
        if self.fewest > 1:
            return "No packing keeps to both the stock and the size limits."
        named = (("trim", self.bins.trim), ("kerf", self.bins.kerf), ("size limit", self.most < len(values)))
        limits = [name for name, applies in named if applies]
        given = f", given the {' and the '.join(limits)}" if limits else ""
        return f"Too little stock: {bins} cannot hold {items}{given}."

    def _floor(self, amount: Exact) -> int:
        return min(self.question.units.floor(amount), HUGE)

    def _room(self, amount: Exact) -> str:
        return shown((self.bins.kerf_units if self.bins.trim else self.bins.waste_units).of_exact(amount))

    def _largest_item(self) -> str:
        question, position = self.question, int(self.positions[self.values.argmax()])
        value = shown(question.units.of(int(question.integers[position])))
        labels = None if question.values is None else question.values.labels
        label = "" if labels is None else shown(labels[position])
        return f"{value} ({label})" if label else value
