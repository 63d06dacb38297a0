"""The arithmetic that tells a total or a balance from an item."""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .cells import Indices, Mask

# A total is compared with the sums from this many earlier starts, and from the top. More would make a file of many
# sections quadratic.
_MOST_STARTS = 200
_MOST_BALANCES = 4
_MOST_CHAINED = 20
# Small whole numbers add up to their neighbours by chance.
_LEAST_TELLING = 20
# Rows without a label that are tried first, to see whether such rows are totals in this file at all.
_TRIAL_ROWS = 50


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
        self, amounts: NDArray[Any], ways: Sequence[NDArray[Any]], is_item: Mask, breaks: Indices, slack: int
    ) -> None:
        self._amounts = amounts
        self._ways = np.array([way * is_item for way in ways])
        self._is_item = is_item.copy()
        self._breaks = breaks.tolist()
        self._slack = slack

    def confirm(self, suspects: list[Suspect]) -> set[int]:
        """The suspects that equal the sum of the rows above them or below them, or the balance of those."""
        confirmed = self._scan(self._credible(suspects), 1)
        self._ways[:, list(confirmed)] = 0
        self._is_item[list(confirmed)] = False
        first = int(self._is_item.argmax())
        left = [each for each in suspects if each.row not in confirmed and each.is_labelled]
        below = self._scan([each for each in left if each.is_plain or each.row == first], -1, confirmed)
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

    def _credible(self, suspects: list[Suspect]) -> list[Suspect]:
        """Where many items lack a label, one of them adds up by chance. Only the last row may then be a total."""
        labelled = [each for each in suspects if each.is_labelled]
        trial = sorted(each for each in suspects if not each.is_labelled)[:_TRIAL_ROWS]
        if not trial:
            return suspects
        confirmed = self._scan([each for each in labelled if each.row < trial[-1].row] + trial, 1)
        if 3 * sum(each.row in confirmed for each in trial) >= 2 * len(trial):
            return suspects
        last = max(suspects)
        return labelled + [last] * (not last.is_labelled and not self._is_item[last.row + 1 :].any())

    def _scan(self, suspects: list[Suspect], step: int, more_breaks: Iterable[int] = ()) -> set[int]:
        """Goes down the rows, or with a step of -1 up them."""
        if not suspects:
            return set()
        count = len(self._amounts)
        at = {(each.row if step > 0 else count - 1 - each.row): each for each in suspects}
        breaks = {0, *(row if step > 0 else count - row for row in (*self._breaks, *more_breaks))}
        sums = _Sums(self._ways[:, ::step], self._is_item[::step], list(at), sorted({*at, *breaks}))
        amounts = self._amounts[[each.row for each in at.values()]].tolist()
        amount_at = dict(zip(at, amounts, strict=True))
        starts: deque[int] = deque(maxlen=_MOST_STARTS)
        balances: deque[tuple[Suspect, int]] = deque(maxlen=_MOST_BALANCES)
        confirmed: set[int] = set()
        for stop, place in enumerate(sums.stops):
            suspect, is_total = at.get(place), False
            if suspect is not None:
                is_total = self._is_total(suspect, amount_at[place], stop, starts, sums)
                for opening, then in balances if suspect.is_labelled else ():
                    is_evidence = sums.items[stop] > sums.items[then] or (suspect.is_plain and opening.is_plain)
                    change = amount_at[place] - self._amounts[opening.row]
                    if is_evidence and self._is_among(change, sums.between([then], stop)):
                        is_total = True
                        confirmed.add(opening.row)
                confirmed.update([suspect.row] * is_total)
                balances.extend([(suspect, stop)] * suspect.is_balance)
            sums.pass_stop(stop, stays=suspect is not None and not is_total)
            if suspect is None or is_total or (suspect.is_plain and suspect.is_labelled) or place in breaks:
                starts.append(stop)
        return confirmed

    def _is_total(self, suspect: Suspect, amount: int, stop: int, starts: deque[int], sums: "_Sums") -> bool:
        is_named = suspect.is_plain and suspect.is_labelled
        most_items = sums.items[stop] - (0 if is_named else 1 if suspect.is_plain else 2)
        if not starts or (amount == 0 and not suspect.is_labelled):
            return False
        if sums.items[starts[-1]] <= most_items and sums.amounts[stop] - sums.amounts[starts[-1]] == amount:
            return True  # the usual case, which needs no arrays
        if self._is_among(
            amount, sums.between([each for each in (0, *starts) if sums.items[each] <= most_items], stop)
        ):
            return True
        # A section of one item often has no subtotal, so this one may start anywhere since the last stop.
        return is_named and bool((abs(sums.tails(stop) - amount) <= self._slack).any())

    def _is_among(self, amount: Any, sums: NDArray[Any]) -> bool:
        """Statements often show a total of debits without its sign."""
        return bool((abs(abs(sums) - abs(amount)) <= self._slack).any())


class _Sums:
    """Running sums of the rows that are no suspects, up to each stop: a suspect's row or a break."""

    def __init__(self, ways: NDArray[Any], is_item: Mask, suspects: list[int], stops: list[int]) -> None:
        self.stops = stops
        others = is_item.copy()
        others[suspects] = False
        zeros = np.zeros_like(ways[:, :1])
        self._running = np.hstack([zeros, np.cumsum(ways * others, axis=1)])
        self._at = self._running[:, stops].T
        self._own = np.hstack([ways * ~others, zeros])[:, stops].T
        self._passed = np.cumsum(self._own, axis=0)  # every suspect up to and with each stop
        self._stayed: list[NDArray[Any]] = []  # the same of those that stayed
        self.items: list[int] = np.concatenate([[0], np.cumsum(others)])[stops].tolist()
        self.amounts: list[int] = self._at[:, 0].tolist()

    def pass_stop(self, stop: int, stays: bool) -> None:
        before = self._stayed[-1] if self._stayed else np.zeros_like(self._own[0])
        self._stayed.append(before + self._own[stop] if stays else before)

    def between(self, starts: list[int], stop: int) -> NDArray[Any]:
        """Every sum that the rows from after one of these stops up to this one may be said to have.

        A suspect that stayed may be an item or a wrong total, and a careless SUM takes in the subtotals too.
        """
        if not starts:
            return self._at[:0]
        plain = self._at[stop] - self._at[starts]
        stayed = self._stayed[stop - 1] - np.array([self._stayed[each] for each in starts])
        return np.stack([plain, plain + stayed, plain + self._passed[stop - 1] - self._passed[starts]])

    def tails(self, stop: int) -> NDArray[Any]:
        """The sums from each row after the stop before this one."""
        place = self.stops[stop]
        return np.asarray(self._running[:, place, None] - self._running[:, self.stops[stop - 1] : place])
