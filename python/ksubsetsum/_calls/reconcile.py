"""The call `reconcile`: from its arguments to the core's integers, and from the core's lines to a Reconciliation."""

from itertools import pairwise
from time import perf_counter
from typing import Any, Unpack

import numpy as np

from .. import _core
from .._errors import TableTooLarge
from .._numbers import checks, scaling
from .._numbers.checks import HUGE, MAX_ITEMS, Integer
from .._numbers.dates import Dates, Days, read_dates
from .._numbers.values import Integers, Number, Numbers, Values, read_numbers, read_tolerance
from .._results.match_data import SIDES, Match, Side, unmatched_indices
from .._results.reconciliation import Reconciliation
from .._results.result_data import Status
from .request import NO_MEMORY, CommonOptions, Request


class LedgerOptions(CommonOptions, total=False):
    gap: float


def reconcile(
    left: Values,
    right: Values | None = None,
    *,
    tolerance: Number = 0,
    max_size: Integer = 4,
    dates: tuple[Days, Days] | tuple[Days] | Days | None = None,
    days: Integer | None = None,
    **options: Unpack[LedgerOptions],
) -> Reconciliation:
    """Pair off two lists, one to one, one to many and many to many, in as many disjoint matches as possible.

    >>> [(match.left, match.right) for match in reconcile([100, 45], [45, 60, 40, 7]).matches]
    [((100,), (60, 40)), ((45,), (45,))]

    A match is one or more lines of each side, at most `max_size` in all, whose sums differ by at most `tolerance`.
    Without `right`, it is two or more lines of `left` that net to zero. `dates` has one sequence per side, and the
    dates in a match are then at most `days` apart. Among answers with the most matches it prefers fewer lines, then
    smaller differences, then closer dates, then earlier lines. Each is a total over all matches, and the dates of a
    match count as the days from its first line to its last.

    A match is `ambiguous` if one of its lines is also in another possible match with no more lines.
    `help(ksubsetsum)` lists the options; `counts` and those on sizes do not apply.
    """
    return LedgerRequest(left, right, tolerance, max_size, dates, days, options).reconcile()


class LedgerRequest(Request):
    """It takes from `Request` the options, the clock and the reports, and reads its two lists itself."""

    def __init__(
        self, left: Any, right: Any, tolerance: Any, max_size: Any, dates: Any, days: Any, options: LedgerOptions
    ) -> None:
        super().__init__("reconcile", (), "most_groups", options, LedgerOptions)
        if not self.searches:
            raise ValueError(
                f'the table method {self.settings.method!r} cannot serve reconcile; use method="auto" or "search"'
            )
        self.max_size = min(checks.integer(max_size, "max_size", 2), HUGE)
        if dates is None and days is not None:
            raise ValueError("days needs dates, with a date for each line")
        if dates is not None and days is None:
            raise ValueError("dates needs days: how many days apart the lines of one match may be, as in days=4")
        self.max_days = 0 if days is None else min(checks.integer(days, "days"), HUGE)
        found = [
            _read_side(each, name)
            for each, name in zip((left,) if right is None else (left, right), SIDES, strict=False)
        ]
        checks.check_count(sum(len(each.numbers) for each in found), "left and right", MAX_ITEMS)
        scaled = [scaling.scale(each, self.decimals) for each in found]
        integers, self.units = scaling.on_one_scale(scaled, "left" if right is None else "left and right")
        self.tolerance = min(self.units.floor(self._read_tolerance(tolerance)), HUGE)
        dated: list[Dates] | list[None] = [None] * len(found) if dates is None else read_dates(dates, found)
        self.sides = tuple(map(Side, found, integers, dated, strict=True))

    def reconcile(self) -> Reconciliation:
        sides = self.sides
        values = np.concatenate([sides[0].integers, *(-side.integers for side in sides[1:])])
        days = [np.zeros_like(side.integers) if side.dates is None else side.dates.days for side in sides]
        try:
            lines, sizes, ambiguous, bound, engines = _core.ledgers.reconcile(
                values,
                np.concatenate(days),
                len(sides[0].integers) if len(sides) == 2 else None,
                self.tolerance,
                self.max_size,
                self.max_days,
                self.settings_now(),
            )
        except TableTooLarge:
            raise MemoryError(NO_MEMORY) from None
        shown = [side.values.as_list() if side.values.labels is None else side.values.labels for side in sides]
        shown += [[]] * (2 - len(sides))
        matches = self._matches(values, lines, sizes, ambiguous, shown)
        left, right = (
            tuple(map(entries.__getitem__, unmatched_indices(matches, side, len(entries))))
            for side, entries in enumerate(shown)
        )
        status = Status.OPTIMAL if len(matches) == bound else Status.FEASIBLE
        seconds = perf_counter() - self.start
        return Reconciliation(
            status, matches, left, right, len(matches), bound, "search", seconds, sides, self.units, engines
        )

    def _read_tolerance(self, given: Any) -> Any:
        if not checks.is_single(given):
            raise checks.wrong_type("tolerance", "one number", given)
        return self.groups.exact(read_tolerance(given)).numbers[0]

    def _matches(
        self, values: Integers, lines: Integers, sizes: Integers, ambiguous: Integers, shown: list[list[Any]]
    ) -> tuple[Match, ...]:
        """The core numbers the lines of the right side after those of the left."""
        owners = np.repeat(np.arange(len(sizes)), sizes)
        on_right = lines >= len(shown[0])
        entries, indices = [], []
        for side, is_on_side in enumerate((~on_right, on_right)):
            positions = tuple((lines[is_on_side] - side * len(shown[0])).tolist())
            members = tuple(map(shown[side].__getitem__, positions))
            ends = list(pairwise(np.searchsorted(owners[is_on_side], np.arange(len(sizes) + 1)).tolist()))
            entries.append([members[start:end] for start, end in ends])
            indices.append([positions[start:end] for start, end in ends])
        sums = np.add.reduceat(values[lines], np.cumsum(sizes) - sizes).tolist()
        differences = {each: self.units.of(each) for each in set(sums)}
        return tuple(
            map(
                Match,
                *entries,
                *indices,
                map(differences.__getitem__, sums),
                map(bool, ambiguous.tolist()),
                strict=True,
            )
        )


def _read_side(given: Any, name: str) -> Numbers:
    """The result keeps it, so it must not share the caller's array."""
    found = read_numbers(given, name)
    return found._replace(numbers=found.numbers.copy()) if isinstance(found.numbers, np.ndarray) else found
