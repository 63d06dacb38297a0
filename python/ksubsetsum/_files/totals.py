"""The arithmetic that tells a total or a balance from an item."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .cells import Indices

# A total is compared with the sums from this many earlier breaks, and from the top. More would make a file of many
# sections quadratic.
_MOST_BREAKS = 200
_MOST_BALANCES = 4
_MOST_CHAINED = 20
# Small whole numbers add up to their neighbours by chance.
_LEAST_TELLING = 20


class Suspect(NamedTuple):
    """A row whose label, or lack of one, says that it may be no item."""

    row: int
    is_balance: bool
    is_labelled: bool
    is_plain: bool  # no item would be named so; then a sum of one row is evidence too


class Ledger:
    """The amounts of a column, with 0 in the rows that have none.

    `ways` are what each row may add to a total: its amount, or that times its quantity, and so on. `breaks` are the
    rows at which a sum may start, and `slack` is how far a sum of printed floats may be off.
    """

    def __init__(
        self,
        amounts: NDArray[Any],
        ways: Sequence[NDArray[Any]],
        is_item: NDArray[np.bool_],
        breaks: Indices,
        slack: int,
    ) -> None:
        self._amounts = amounts
        self._ways = np.array([way * is_item for way in ways])
        self._is_item = is_item.copy()
        self._breaks = breaks
        self._slack = slack

    def confirm(self, suspects: list[Suspect]) -> set[int]:
        """The suspects that equal the sum of the rows above them or below them, or the balance of those."""
        confirmed = self._scan(suspects, 1)
        self._ways[:, list(confirmed)] = 0
        self._is_item[list(confirmed)] = False
        first = int(self._is_item.argmax())
        heads = [
            each
            for each in suspects
            if each.row not in confirmed and each.is_labelled and (each.is_plain or each.row == first)
        ]
        below = self._scan(heads, -1, confirmed) if heads else set()
        self._is_item[list(below)] = False
        return confirmed | below

    def lookalikes(self, filled: Indices, labelled: bool) -> list[int]:
        """Items that only arithmetic makes doubtful, such as totals in a language that is not known here."""
        rows = np.flatnonzero(self._is_item)
        amounts = self._amounts[rows]
        if len(rows) < (3 if labelled else 4):
            return []
        total = amounts.sum()
        ends = [at for at in (len(rows) - 1, 0) if total and abs(2 * amounts[at] - total) <= self._slack]
        if not labelled:
            return [int(rows[at]) for at in ends if at]
        # A subtotal doubles the running sum of its section.
        after = np.cumsum(amounts)
        chain: list[int] = []
        start, before = 0, 0
        while len(chain) < _MOST_CHAINED and start + 2 < len(rows):
            hits = np.flatnonzero((after - 2 * amounts)[start + 2 :] == before)
            if not len(hits) or abs(amounts[start + 2 + hits[0]]) < _LEAST_TELLING:
                break
            chain.append(start + 2 + int(hits[0]))
            start, before = chain[-1] + 1, after[chain[-1]]
        if len(chain) == 1 and filled[rows[chain[0]]] >= filled[rows[chain[0] - 1]]:
            chain = []
        return [int(rows[at]) for at in sorted({*chain, *(at for at in ends if abs(amounts[at]) >= _LEAST_TELLING)})]

    def _scan(self, suspects: list[Suspect], step: int, more_breaks: Iterable[int] = ()) -> set[int]:
        """Goes down the rows, or up. A suspect that stays may be an item or a wrong total, so both are tried."""
        count = len(self._amounts)
        at = {(each.row if step > 0 else count - 1 - each.row): each for each in suspects}
        ways, is_item = self._ways[:, ::step].copy(), self._is_item[::step].copy()
        own = {place: ways[:, place].copy() for place in at}
        ways[:, list(at)], is_item[list(at)] = 0, False
        sums = np.concatenate([np.zeros_like(ways[:, :1]), np.cumsum(ways, axis=1)], axis=1)
        items = np.concatenate([[0], np.cumsum(is_item)])
        breaks = {*self._breaks.tolist(), *more_breaks}
        stops = sorted({0, *at, *(breaks if step > 0 else (count - row for row in breaks))})

        # At each stop: the sums so far without the suspects that stayed, and then with them.
        marks = np.zeros((len(stops), 2, len(ways)), ways.dtype)
        items_at = items[stops]
        stayed = np.zeros(len(ways), ways.dtype)
        balances: list[tuple[Suspect, int]] = []
        confirmed: set[int] = set()
        for index, place in enumerate(stops):
            marks[index] = sums[:, place], sums[:, place] + stayed
            if (suspect := at.get(place)) is None:
                continue
            amount = self._amounts[suspect.row]
            earlier = np.r_[0, max(index - _MOST_BREAKS, 0) : index]
            least = 2 - suspect.is_plain - (suspect.is_plain and suspect.is_labelled)
            earlier = earlier[items_at[index] - items_at[earlier] >= least]
            is_total = (amount != 0 or suspect.is_labelled) and self._is_among(amount, marks[index] - marks[earlier])
            if not is_total and suspect.is_plain and suspect.is_labelled and index:
                # A section of one item often has no subtotal, so this one may start anywhere since the last break.
                is_total = self._is_among(amount, sums[:, place, None] - sums[:, stops[index - 1] : place], signed=True)
            for opening, then in balances[-_MOST_BALANCES:] if suspect.is_labelled else ():
                is_evidence = items_at[index] > items_at[then] or (suspect.is_plain and opening.is_plain)
                if is_evidence and self._is_among(amount - self._amounts[opening.row], marks[index] - marks[then]):
                    is_total = True
                    confirmed.add(opening.row)
            if is_total:
                confirmed.add(suspect.row)
            else:
                stayed = stayed + own[place]
                marks[index, 1] += own[place] if suspect.is_balance else 0
            if suspect.is_balance:
                balances.append((suspect, index))
        return confirmed

    def _is_among(self, amount: Any, sums: NDArray[Any], signed: bool = False) -> bool:
        """Statements often show a total of debits without its sign."""
        return bool((abs(sums - amount if signed else abs(sums) - abs(amount)) <= self._slack).any())
