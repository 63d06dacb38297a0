"""The request behind `pack`: from its arguments to the core's integers, and from the core's bins to a Result."""

from time import perf_counter
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._errors import TableTooLarge
from .._numbers import checks, naturals, scaling
from .._numbers.checks import HUGE, MAX_MAGNITUDE
from .._numbers.exact import ExactAmounts
from .._numbers.units import WHOLE, Score, Units
from .._numbers.values import Integers, Numbers, read_ordered, read_per_group
from .._results.bins import PREFERENCES, Bins, Exact, KeyedPattern, Pattern
from .._results.item_rules import ItemRules
from .._results.question import Question, Rules
from .._results.result import Result
from .._results.stats import work_of
from .keyed_packing import pack_by_key
from .options import Settings
from .parts import Part
from .request import NO_MEMORY, Request, ScoredOptions
from .rules import with_keys

if TYPE_CHECKING:
    from .._core import _Packed

# The first arguments of `_core.pack`.
type _Problem = tuple[Integers, list[int], list[int], list[int], tuple[int, int], int, list[Any], Integers | None]

_NO_RULES = ItemRules()
# A preference that is asked for gets a tenth of each limit, but no more than it can use.
_MOST_SECONDS_KEPT, _MOST_WORK_KEPT = 0.25, 100_000_000


class PackingRequest(Request):
    """Only `decimals=` rounds anything here, because a rounded value could overfill a bin or make a proof false."""

    def __init__(self, values: Any, capacities: Any, costs: Any, stock: Any, kerf: Any, options: ScoredOptions) -> None:
        super().__init__("pack", values, "min_cost", options)
        marks = self.groups.take_marks(capacities, "capacities", False)
        count = len(marks.numbers)
        exact_capacities, exact_kerf = (
            self.groups.exact(marks),
            self.groups.exact(_read_loss(kerf, "kerf", "it is what a cut takes away")),
        )
        exact_kerf.refuse_long()
        if costs is not None:
            integer_costs, cost_units = _read_costs(self.groups.arranged(costs, "costs", count), count)
        elif marks.single:
            integer_costs, cost_units = [1], WHOLE
        else:
            integer_costs, cost_units = _as_costs(exact_capacities, self.decimals)
        waste_units = scaling.refined(self.units, exact_capacities, self.decimals)
        self.bins = Bins(
            exact_capacities.numbers,
            integer_costs,
            naturals.read_stock(self.groups.arranged(stock, "stock", count), count),
            exact_kerf.numbers[0],
            self.groups.common_size_window(self.size_options),
            "cost" if costs is not None else "bins" if marks.single else "capacity",
            cost_units,
            waste_units,
            scaling.refined(waste_units, exact_kerf, self.decimals),
        )

    def take_cutting(self, trim: Any, prefer: Any) -> None:
        exact_trim = self.groups.exact(_read_loss(trim, "trim", "it is what every bin loses"))
        exact_trim.refuse_long()
        self.bins = self.bins._replace(
            kerf_units=scaling.refined(self.bins.kerf_units, exact_trim, self.decimals),
            trim=exact_trim.numbers[0],
            prefer=checks.choice(prefer, "prefer", PREFERENCES),
        )

    def pack(self) -> Result:
        factor, capacities, kerf, trim = self._on_one_grid()
        items = self.items if factor == 1 else self.items * factor
        try:
            outcome, kinds, runs = self._solve(items, capacities, kerf, trim)
        except TableTooLarge:
            raise MemoryError(NO_MEMORY) from None
        if (answer := outcome[1]) is None or kinds is None or runs is None:
            return self.result_of(outcome, perf_counter() - self.start)
        indices, groups, unused, sums, missed = answer
        if factor > 1:
            sums = tuple(total // factor for total in sums)
            outcome = (outcome[0], (indices, groups, unused, sums, missed), *outcome[2:])
        patterns = self._patterns(indices, sums, kinds, runs)
        if (keys := self.keys) is not None:
            names = [keys.names[keys.of_values[indices[first][0]]] for first, _ in runs]
            patterns = tuple(map(KeyedPattern.of, patterns, names, strict=True))
        result = self.result_of(outcome, 0.0)
        result.__dict__.update(bins=kinds, patterns=patterns, seconds=perf_counter() - self.start)
        return result

    def question(self, rules: Rules | None) -> Question:
        return super().question(rules)._replace(bins=self.bins)

    def in_units(self, score: Score | None) -> Any:
        return None if score is None else self.bins.cost_units.of(score[0] // score[1])

    def _solve(self, items: Integers, capacities: list[int], kerf: int, trim: int) -> _Packed:
        bins, keys, settings = self.bins, self.keys, self.settings_now()
        stock = [HUGE if each is None else each for each in bins.stock]
        if trim and min(capacities) < 0:  # A bin that is shorter than the trim cannot hold even an item of 0.
            stock = [0 if room < 0 else count for room, count in zip(capacities, stock, strict=True)]
            capacities = [max(room, 0) for room in capacities]
        problem = (items, capacities, bins.costs, stock, bins.size, kerf, self.shown, self.origins)
        rules, wish = (
            self.item_rules and _core.Rules(self.item_rules, len(self.integers), len(stock)),
            (bins.prefer, trim),
        )
        if bins.prefer != PREFERENCES[0]:
            settings = _less_for_preference(settings)
        elif keys is None:
            return _core.pack(*problem, settings, rules, wish)

        if keys is None or not len(items):
            packed = _core.pack(*problem, settings, rules)
        elif self._ties_keys_together():
            return ("infeasible", None, None, None, "presolve", ()), None, None
        else:
            positions, kinds = list(range(len(self.integers))), list(range(len(stock)))
            supply = (kinds, capacities, bins.costs, (*stock,))
            packed, at_fault = pack_by_key(
                Part(None, positions, items, self.origins, *supply, bins.size, kerf, rules), keys, settings
            )
            self.keys = keys._replace(at_fault=at_fault)
        return self._finished(packed, problem, rules, wish)

    def _finished(
        self, packed: _Packed, problem: _Problem, rules: _core.Rules | None, wish: tuple[str, int]
    ) -> _Packed:
        """Has the core check the whole packing, and choose among those of its cost with what is left of the limits."""
        (status, found, cost, bound, method, engines), kinds, _ = packed
        if found is None or kinds is None:
            return packed
        settings = self.settings.after(perf_counter() - self.start).less_work(work_of(engines))
        settings = settings._replace(monitor=None, reminder=None)
        keys, rows = None, self.origins
        if self.keys is not None:
            keys = self.keys.of_values if rows is None else self.keys.of_values[rows]
            count = len(self.bins.costs)
            every_rule = with_keys(self.item_rules or _NO_RULES, self.keys, count)
            if self.item_rules is None:  # One value for each key is enough, and far quicker for a long order.
                every_rule, rows = every_rule._replace(keys=np.arange(len(self.keys.names), dtype=np.int64)), keys
            rules = _core.Rules(every_rule, len(self.integers if self.item_rules else self.keys.names), count)
        outcome, kinds, runs = _core.finish_packing(*problem, settings, rules, wish, found[0], kinds, keys, rows)
        if outcome[2] != cost:
            raise RuntimeError("internal error: a packing does not have the cost that was stated")
        return (status, outcome[1], cost, bound, method, engines + outcome[5]), kinds, runs

    def _ties_keys_together(self) -> bool:
        """Whether items of two keys must share a bin, which no part could see."""
        if self.keys is None or self.item_rules is None or self.item_rules.together is None:
            return False
        key_of = self.keys.of_values.tolist()
        return any(len({key_of[item] for item in bundle}) > 1 for bundle in self.item_rules.bundles(self.counts))

    def _on_one_grid(self) -> tuple[int, list[int], int, int]:
        """The factor that takes the items to a finer grid; and there the trimmed capacities, the kerf and the trim.

        The kerf is whole on it, so what a bin holds is whole too, and rounding a capacity down loses no packing. To
        compare the waste of several kinds exactly, their capacities and the trim are whole as well, if 64 bits allow.
        """
        bins, units = self.bins, self.units
        kerf: Exact = bins.kerf * units.scale
        factor = kerf.denominator
        total = checks.checked_total(self.items, "values") * factor + kerf.numerator * len(self.items)
        if (largest := max(total, factor, kerf.numerator)) > MAX_MAGNITUDE:
            raise checks.too_fine("values and kerf")
        compares_kinds = len(bins.capacities) > 1 and (bins.measure == "cost" or bins.prefer == "long_offcut")
        finer = bins.kerf_units.scale // (units.scale * factor) if compares_kinds else 1
        if finer > 1 and max(largest, units.floor(sum(bins.capacities) * factor)) * finer <= MAX_MAGNITUDE:
            factor *= finer
        rooms = [units.floor(each * factor) for each in bins.rooms()]
        return factor, rooms, int(kerf * factor), units.floor(bins.trim * factor) if bins.trim else 0

    def _patterns(
        self,
        indices: tuple[tuple[int, ...], ...],
        sums: tuple[int, ...],
        kinds: tuple[int, ...],
        runs: tuple[tuple[int, int], ...],
    ) -> tuple[Pattern, ...]:
        """`runs` has the first bin and the repeats of each pattern."""
        integers: list[int] = self.integers.tolist()
        contents = [sorted(map(integers.__getitem__, indices[first]), reverse=True) for first, _ in runs]
        if self.units is not WHOLE:
            numbers = {integer: self.units.of(integer) for integer in set(integers)}
            contents = [list(map(numbers.__getitem__, each)) for each in contents]
        units = self.bins.waste_units
        capacities, factor = list(map(units.floor, self.bins.capacities)), units.scale // self.units.scale
        return tuple(
            Pattern(kinds[at], tuple(values), repeats, units.of(capacities[kinds[at]] - sums[at] * factor))
            for (at, repeats), values in zip(runs, contents, strict=True)
        )


def _less_for_preference(settings: Settings) -> Settings:
    seconds = settings.seconds - min(settings.seconds / 10, _MOST_SECONDS_KEPT)
    work = HUGE if settings.work == HUGE else settings.work - min(settings.work // 10, _MOST_WORK_KEPT)
    return settings._replace(seconds=seconds, work=work)


def _read_loss(given: Any, name: str, meaning: str) -> Numbers:
    if not checks.is_single(given):
        raise checks.wrong_type(name, "one number", given)
    found = read_per_group(given, name)
    found.refuse_negative(meaning)
    return found


def _read_costs(given: Any, count: int) -> tuple[list[int], Units]:
    found = read_ordered(given, "costs")
    found.refuse_negative("a bin costs 0 or more")
    if not found.single:
        checks.check_one_each(len(found.numbers), "costs", count, "capacities")
    costs, units = scaling.unrounded_costs(found)
    return costs.tolist() * (count if found.single else 1), units


def _as_costs(capacities: ExactAmounts, decimals: int | None) -> tuple[list[int], Units]:
    """Without prices, each of several kinds of bin costs as much as it holds."""
    capacities.refuse_long()
    units = scaling.refined(WHOLE, capacities, decimals)
    costs = list(map(units.floor, capacities.numbers))
    if sum(costs) > MAX_MAGNITUDE:
        raise checks.too_large("capacities") if units.scale == 1 else checks.too_fine("capacities")
    return costs, units
