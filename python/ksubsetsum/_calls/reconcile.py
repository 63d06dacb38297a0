"""The call `reconcile`: from its arguments to the core's integers, and from the core's lines to a Reconciliation."""

from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from time import perf_counter
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from .. import _core
from .._errors import TableTooLarge
from .._numbers import checks, scaling
from .._numbers.checks import HUGE, MAX_ITEMS, Integer
from .._numbers.dates import Dates, Days, read_dates
from .._numbers.keys import GivenKeys
from .._numbers.values import Integers, Number, Numbers, Values, read_numbers, read_tolerance
from .._results.match_data import EVIDENCE, MOST_MATCHES, SIDES, STRATEGIES, Match, Side, indices_on, unmatched_indices
from .._results.reconciliation import Reconciliation
from .._results.result_data import Status
from .._results.stats import EngineRows
from .._show.discrepancies import cause_of
from . import evidence
from .evidence import Evidence
from .request import NO_MEMORY, CommonOptions, Request

if TYPE_CHECKING:
    from .._core.ledgers import _Claims

type Texts = Iterable[str | Number | None] | Mapping[Any, str | Number | None]
type Decisions = Iterable[Match | tuple[Iterable[Integer], Iterable[Integer]]]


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
    strategy: str | None = None,
    keys: tuple[GivenKeys | None, GivenKeys | None] | GivenKeys | None = None,
    references: tuple[Texts | None, Texts | None] | Texts | None = None,
    lag: tuple[Integer, Integer] | None = None,
    fee: tuple[Number, Number] | None = None,
    accept: Decisions | None = None,
    reject: Decisions | None = None,
    **options: Unpack[LedgerOptions],
) -> Reconciliation:
    """Pair off two lists, one to one, one to many and many to many.

    >>> result = reconcile([100, 45], [45, 60, 40, 7], strategy="evidence")
    >>> [(match.left, match.right, match.reason) for match in result.matches]
    [((100,), (60, 40), '3 lines that add up'), ((45,), (45,), 'equal amounts')]

    A match is one or more lines of each side whose sums differ by at most `tolerance`. Without `right`, it is two or
    more lines of `left` that net to zero. `dates` has one sequence per side, and the dates in a match are then at most
    `days` apart. A match that is found by search has at most `max_size` lines in all.

    The strategy "evidence" makes the best-supported matches first: references that add up, all the lines of a key or a
    day, exact pairs, reversals, larger groups, and last those that need the fee or the tolerance. A match is "settled"
    if it has no rival as strong and is unlikely to be chance. It is the default with any of these:

        keys         one sequence per side, such as the customers; the lines of a match share one, where they have any
        references   one sequence of texts per side; a rare token that both have, such as an invoice number, is evidence
        lag          (least, most): the days by which each left line follows each right line, in place of `days`
        fee          (rate, fixed): the left sum may fall short of the right by that rate, plus `fixed` per right line
        accept, reject   matches that must and must not be made, each a Match or a pair of left and right positions

    The strategy "most_matches" is the default otherwise. It proves that no answer has more matches, though two by
    chance then beat one that is true. `help(ksubsetsum)` lists the options; `counts` and those on sizes do not apply.
    """
    given = Evidence(keys, references, lag, fee, accept, reject)
    names = given.given()
    default = EVIDENCE if names else MOST_MATCHES
    if checks.choice(default if strategy is None else strategy, "strategy", STRATEGIES) == EVIDENCE:
        return LedgerRequest(left, right, tolerance, max_size, dates, days, given, options).by_evidence(given)
    if names:
        raise ValueError(f'{names[0]} needs strategy="evidence"; "most_matches" compares only amounts and dates')
    return LedgerRequest(left, right, tolerance, max_size, dates, days, given, options).most_matches()


class LedgerRequest(Request):
    """It takes from `Request` the options, the clock and the reports, and reads its two lists itself."""

    def __init__(
        self,
        left: Any,
        right: Any,
        tolerance: Any,
        max_size: Any,
        dates: Any,
        days: Any,
        given: Evidence,
        options: LedgerOptions,
    ) -> None:
        super().__init__("reconcile", (), "most_groups", options, LedgerOptions)
        if not self.searches:
            raise ValueError(
                f'the table method {self.settings.method!r} cannot serve reconcile; use method="auto" or "search"'
            )
        max_size = min(checks.integer(max_size, "max_size", 2), HUGE)
        _check_together(right is not None, dates is not None, days is not None, given)
        max_days = 0 if days is None else min(checks.integer(days, "days"), HUGE)
        found = [
            _read_side(each, name)
            for each, name in zip((left,) if right is None else (left, right), SIDES, strict=False)
        ]
        checks.check_count(sum(len(each.numbers) for each in found), "left and right", MAX_ITEMS)
        scaled = [scaling.scale(each, self.decimals) for each in found]
        integers, self.units = scaling.on_one_scale(scaled, "left" if right is None else "left and right")
        tolerance = min(self.units.floor(self._read_tolerance(tolerance)), HUGE)
        dated: list[Dates] | list[None] = [None] * len(found) if dates is None else read_dates(dates, found)
        self.sides = tuple(map(Side, found, integers, dated, strict=True))
        self.values = np.concatenate([integers[0], *(-each for each in integers[1:])])
        each_day = [np.zeros_like(side.integers) if side.dates is None else side.dates.days for side in self.sides]
        left_lines = None if right is None else len(integers[0])
        self.ledger = self.values, np.concatenate(each_day), left_lines, tolerance, max_size, max_days
        self.entries = [each.as_list() if each.labels is None else each.labels for each in found] + [[]] * (
            right is None
        )

    def most_matches(self) -> Reconciliation:
        matches, bound, engines = self._run(_core.ledgers.most_matches)
        return self._result(self._matches(*matches), bound, engines)

    def by_evidence(self, given: Evidence) -> Reconciliation:
        found, units = [side.values for side in self.sides], self.units
        has_cents = units.places >= 2 or (units.scale > 1 and bool((self.values % min(int(units.scale), HUGE)).any()))
        keys = [] if given.keys is None else evidence.read_keys(given.keys, found)
        claims, rivals, discrepancies, notes, bound, engines = self._run(
            _core.ledgers.by_evidence,
            None if given.lag is None else evidence.read_lag(given.lag),
            evidence.read_fee((0, 0) if given.fee is None else given.fee, units, has_cents),
            [key for side in keys for key in side],
            [] if given.references is None else evidence.read_references(given.references, found),
            *evidence.read_decisions(given.accept, given.reject, found),
        )
        named = [set(side) - {-1} for side in keys]
        if len(named) == 2 and all(named) and named[0].isdisjoint(named[1]):
            notes.insert(0, "The two sides have no key in common.")
        return self._result(
            self._explained(claims, self._explained(rivals)),
            bound,
            engines,
            strategy=EVIDENCE,
            discrepancies=tuple(map(self._with_cause, self._explained(discrepancies))),
            notes=tuple(notes),
        )

    def _run(self, strategy: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return strategy(self.ledger, *arguments, self.settings_now())
        except TableTooLarge:
            raise MemoryError(NO_MEMORY) from None

    def _result(self, matches: tuple[Match, ...], bound: int, engines: EngineRows, **more: Any) -> Reconciliation:
        left, right = (
            tuple(map(entries.__getitem__, unmatched_indices(matches, side, len(entries))))
            for side, entries in enumerate(self.entries)
        )
        status = Status.OPTIMAL if len(matches) == bound else Status.FEASIBLE
        seconds = perf_counter() - self.start
        return Reconciliation(
            status,
            matches,
            left,
            right,
            len(matches),
            bound,
            "search",
            seconds,
            self.sides,
            self.units,
            engines,
            **more,
        )

    def _explained(self, claims: _Claims, rivals: tuple[Match, ...] = ()) -> tuple[Match, ...]:
        arrays, reasons, places = claims
        matches = self._matches(*arrays)
        for match, reason, place in zip(matches, reasons, places, strict=True):
            match.__dict__.update(reason=reason, rival=None if place < 0 else rivals[place])
        return matches

    def _with_cause(self, match: Match) -> Match:
        sides = [self.sides[at].integers[list(indices_on(match, at))] for at in range(len(self.sides))]
        left, right = sides if len(sides) == 2 else (sides[0][sides[0] > 0], -sides[0][sides[0] < 0])
        return match._replace(reason=f"{match.reason}: {cause_of(int(left.sum()), int(right.sum()), self.units)}")

    def _read_tolerance(self, given: Any) -> Any:
        if not checks.is_single(given):
            raise checks.wrong_type("tolerance", "one number", given)
        return self.groups.exact(read_tolerance(given)).numbers[0]

    def _matches(self, lines: Integers, sizes: Integers, ambiguous: Integers) -> tuple[Match, ...]:
        """The core numbers the lines of the right side after those of the left."""
        values, shown = self.values, self.entries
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


def _check_together(has_right: bool, has_dates: bool, has_days: bool, given: Evidence) -> None:
    for name in given.given():
        if name in ("lag", "fee") and not has_right:
            raise ValueError(f"{name} needs right, as it compares the two sides")
    if has_days and given.lag is not None:
        raise ValueError("lag takes the place of days; give one of them")
    if not has_dates and (has_days or given.lag is not None):
        raise ValueError(f"{'days' if has_days else 'lag'} needs dates, with a date for each line")
    if has_dates and not has_days and given.lag is None:
        raise ValueError("dates needs days: how many days apart the lines of one match may be, as in days=4")


def _read_side(given: Any, name: str) -> Numbers:
    """The result keeps it, so it must not share the caller's array."""
    found = read_numbers(given, name)
    return found._replace(numbers=found.numbers.copy()) if isinstance(found.numbers, np.ndarray) else found
