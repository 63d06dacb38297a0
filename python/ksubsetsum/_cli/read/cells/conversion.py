"""Brings the cells of a column to one unit, or says why one of them cannot be."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from fractions import Fraction
from itertools import pairwise

from ..words import Role, role_of
from . import units
from .numerals import Numeral
from .units import HOUR, MONEY, SECOND, TIME, Unit

type Units = tuple[Unit, ...]

# A file without a unit is most likely in one of these, if in any unit of their kind. To take 6m for 6 would be wrong.
_ASSUMED_UNITS = ("s", "mm", "in")
_HOURS_FIRST = re.compile(r"(?i)\b(h+|hrs?|hours?|std|ч+)\.?:(m+|mins?|minutes?|м+)\b")


class Conversion:
    """`found` holds the column's spellings, `counts` the cells of each, and `cite` names the first of them.

    `like` is given for numbers that go with a file's values, and holds the possible units of those.
    """

    def __init__(
        self, found: dict[int, Numeral], counts: Counter[int], name: str, like: Units | None, cite: Callable[[int], str]
    ) -> None:
        self._found, self._cite, self._like, self._named = found, cite, like, units.in_name(name)
        self._is_duration = role_of(name) in (Role.DURATION, Role.CLOCK)
        self.short_clock = None
        if any(numeral.clock == 2 for numeral in found.values()):
            self.short_clock = ("h", "min") if HOUR in self._named or _HOURS_FIRST.search(name) else ("min", "s")
        self._written: Counter[tuple[str, ...]] = Counter()
        self._examples: dict[tuple[str, ...], int] = {}
        for kind, numeral in found.items():
            if not numeral.dash:
                self._written[self._tokens(numeral)] += counts[kind]
                self._examples.setdefault(self._tokens(numeral), kind)
        self._usual = self._usual_tokens()
        self._own = self._own_units()
        shared = tuple(unit for unit in like or () if any(own.per(unit) for own in self._own))
        self.units = shared or self._own  # what the column's unit may be
        self._sizes = {tokens: self._sizes_of(tokens) for tokens in self._written}

    @property
    def is_mixed(self) -> bool:
        """Whether the cells name several units, so that the common one is the reader's choice."""
        return len({sizes[0] for tokens, (sizes, _) in self._sizes.items() if sizes and len(tokens) == 1}) > 1

    def sizes(self, numeral: Numeral) -> tuple[list[Fraction] | None, str | None]:
        """What each term is multiplied by, and what is wrong with the cell. A bare total has both."""
        return ([Fraction(1)], None) if numeral.dash else self._sizes[self._tokens(numeral)]

    def remarks(self, kinds: Collection[int]) -> Iterator[str]:
        """On the spellings that became items."""
        used = {self._tokens(each): at for at, each in reversed(self._found.items()) if at in kinds and not each.dash}
        if not self.units or not used:
            return
        unit, first = self.units[0], min(used.values(), key=list(self._found).index)
        if self.short_clock and self._like is None:
            yield f"times such as 1:30 were read as {'hours:minutes' if 'h' in self.short_clock else 'minutes:seconds'}"
        scaled = [at for tokens, at in used.items() if self._sizes[tokens][0] != [Fraction(1)]]
        if converted := [at for at in scaled if not self._found[at].clock]:
            names = {meaning.name for tokens in used for token in tokens for meaning in units.meanings(token)}
            thousand = ", with 1000 B to the kB" if names & units.DECIMAL_BYTES else ""
            yield f"{self._cite(converted[-1])} was converted to {unit.name}{thousand}"
        if self._like == () and self._usual and unit.dimension != MONEY:
            yield f"{self._cite(first)} has a unit and the values have none, so they were taken to be in {unit.name}"
        elif unit.dimension.startswith("unknown") and self._like is None:
            yield f"{self._cite(first)} was read as a number of {unit.name!r}, like the rest of its column"

    def _tokens(self, numeral: Numeral) -> tuple[str, ...]:
        if numeral.clock == 2 and self.short_clock:
            return self.short_clock
        return tuple(map(units.as_time, numeral.units)) if self._is_duration else numeral.units

    def _usual_tokens(self) -> tuple[str, ...]:
        """How most cells name their unit. A currency needs to be on only one of them, as accountants write it."""
        with_unit = [tokens for tokens, _ in self._written.most_common() if tokens]
        money = [tokens for tokens in with_unit if units.meanings(tokens[0])[0].dimension == MONEY]
        if 2 * self._written[()] > self._written.total() or (self._written[()] and money):
            return money[0] if money else ()
        return with_unit[0] if with_unit else ()

    def _own_units(self) -> Units:
        """One unit for each dimension that fits the cells best. Only "m" by itself leaves two."""
        options = units.meanings(self._usual[0]) if self._usual else self._named

        def fit(option: Unit) -> tuple[int, bool]:
            cells = sum(count for tokens, count in self._written.items() if tokens and _terms_in(tokens, option))
            return cells, any(map(option.per, self._named)) or (self._is_duration and option.dimension == TIME)

        best = max(map(fit, options), default=None)
        return tuple(self._common_unit(option) for option in options if fit(option) == best)

    def _common_unit(self, option: Unit) -> Unit:
        """The one unit that the cells use; else that of the name, seconds, or the finest, so that decimals end."""
        present = [unit for tokens in self._written for unit in _terms_in(tokens, option) or ()]
        named = [unit for unit in self._named if unit.per(option)]
        if option.dimension == MONEY:
            return min((option, *present), key=lambda unit: len(unit.codes))
        if len({unit.size for unit in present}) == 1 and not (named and self._written[()]):
            return present[0]
        if named or option.dimension == TIME:
            return named[0] if named else SECOND
        return min(present or [option], key=lambda unit: (unit.name in units.IMPERIAL, unit.size))

    def _sizes_of(self, tokens: tuple[str, ...]) -> tuple[list[Fraction] | None, str | None]:
        unit = self.units[0] if self.units else None
        if not tokens:
            named = [size for each in self._named if unit and (size := each.per(unit))]
            if unit is None or named or unit.dimension == MONEY:
                return named[:1] or [Fraction(1)], None
            return [Fraction(1)], f"has no unit, but {self._cite(self._examples[self._usual])} has"
        terms = None if unit is None else _terms_in(tokens, unit)
        if unit is None or terms is None:
            return None, self._mismatch(tokens)
        if self._like is not None and unit not in self._like:
            if self._like:
                return None, f"is not in the unit of the values, which is {self._like[0].name}"
            if unit.dimension != MONEY and unit.name not in _ASSUMED_UNITS:
                return None, "has a unit, but the values have none; give it as a bare number in their unit"
        return [term.size / unit.size for term in terms], None

    def _mismatch(self, tokens: tuple[str, ...]) -> str:
        if tokens == self._usual or not (self._usual or all(map(units.known, tokens))):
            return "is not a number"
        example = self._examples.get(self._usual)
        if example is None:
            return f"does not convert to {self.units[0].name}, the unit in the column's name"
        if not self._usual:
            return f"is not a number like the rest: it has a unit, but {self._cite(example)} has none"
        return f"does not convert to the unit of {self._cite(example)}"


def _terms_in(tokens: tuple[str, ...], like: Unit) -> list[Unit] | None:
    """The units that these tokens stand for, if they convert to `like` and each is smaller than the one before."""
    terms = [unit for token in tokens for unit in units.meanings(token) if unit.per(like)]
    falling = all(first.size > second.size for first, second in pairwise(terms))
    return terms if len(terms) == len(tokens) and falling else None
