"""Puts the caller's numbers on an integer grid, and takes sums back to the caller's units."""

import math
import warnings
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from . import _floats, _values
from ._checks import MAX_MAGNITUDE
from ._fixed_point import FixedPoint
from ._floats import Floats
from ._values import MOST_EXPONENT, Integers, Numbers

ROUNDED_DIGITS = 9

_MOST_DENOMINATOR = 10**MOST_EXPONENT
_DOUBLE_TYPES = {int, float, np.int64, np.float64}
_CALLER_LEVEL = 5  # scale <- Request._convert <- Request <- the public call <- its caller


class Units(NamedTuple):
    """The integer n stands for n / scale."""

    scale: int | Fraction
    kind: type
    places: int = 0  # that a Decimal shows

    def of(self, integer: int) -> Any:
        if self.kind is float:
            return float(integer / self.scale)
        if self.kind is Decimal:
            return Decimal(f"{integer * 10**self.places // self.scale}E-{self.places}")
        return Fraction(integer, self.scale) if self.kind is Fraction else integer // self.scale


WHOLE = Units(1, int)


class _LongFloat(ValueError):
    """A float stands for no short decimal, or the floats share no grid within the limit."""


def scale(
    values: Numbers, decimals: int | None, may_round: bool, counts: Integers | None
) -> tuple[Integers, Units, int | None]:
    """The values as integers, their units, and the places to which the call's other numbers must be rounded."""
    if isinstance(values.numbers, FixedPoint):
        return _fixed_on_grid(values, values.numbers, decimals)
    if values.kind is int and (decimals is None or decimals >= 0):
        return _values.to_int64(values.numbers, values.name), WHOLE, decimals
    try:
        integers, factor = _on_grid(values, decimals)
    except _LongFloat as error:
        if not may_round:
            raise ValueError(*error.args) from None
        decimals = _floats.places_for_digits(_magnitudes(values, counts), ROUNDED_DIGITS)
        integers, factor = _on_grid(values, decimals)
        warnings.warn(
            f"{values.name} lie on no short decimal grid, so they were rounded to {decimals} decimal places "
            f"({ROUNDED_DIGITS} significant digits of their total); decimals= chooses the rounding",
            stacklevel=_CALLER_LEVEL,
        )
    places = _shown_places(values, factor, decimals) if values.kind is Decimal else 0
    return integers, Units(factor, values.kind, places), decimals


def exact(found: Numbers, decimals: int | None, refuse_long: bool = False) -> list[Any]:
    """Each number as an int or a Fraction. Unless refused, a long float means the digits that it prints."""
    if found.kind is int and (decimals is None or decimals >= 0):
        return found.as_list()
    ratios, long = _ratios(found, decimals)
    if long is not None and refuse_long:
        raise ValueError(*_long_float(found, long).args)
    return [Fraction(*ratio) for ratio in ratios]


def _fixed_on_grid(values: Numbers, fixed: FixedPoint, decimals: int | None) -> tuple[Integers, Units, int | None]:
    if decimals is not None and decimals < 0:
        return scale(values._replace(numbers=values.as_list()), decimals, False, None)
    places = fixed.places if decimals is None else min(fixed.places, decimals)
    integers = fixed.integers if places == fixed.places else _nearest(fixed.integers, 10 ** (fixed.places - places))
    spare = math.gcd(10**places, int(np.gcd.reduce(integers)))  # places that no value uses
    return integers // spare, Units(10**places // spare, Decimal, places), decimals


def _on_grid(values: Numbers, decimals: int | None) -> tuple[Integers, int | Fraction]:
    floats = _as_float_array(values)
    if floats is not None:
        if decimals is None:
            return _floats_on_grid(values, floats)
        if (integers := _floats.rounded(floats, decimals)) is not None:
            return integers, _power_of_ten(decimals)
    ratios, long = _ratios(values, decimals)
    if long is not None:
        raise _long_float(values, long)
    factor = _common_denominator(values, ratios) if decimals is None or decimals >= 0 else _power_of_ten(decimals)
    up, down = factor.as_integer_ratio()
    scaled = [numerator * up // (denominator * down) for numerator, denominator in ratios]
    if decimals is not None and decimals > 0 and (spare := math.gcd(up, *scaled)) > 1:
        scaled, factor = [number // spare for number in scaled], up // spare  # places that no value uses
    if sum(map(abs, scaled)) > MAX_MAGNITUDE:
        raise ValueError(_too_fine(values))
    return np.array(scaled, np.int64), factor


def _common_denominator(values: Numbers, ratios: list[tuple[int, int]]) -> int:
    common = 1
    for denominator in {denominator for _, denominator in ratios}:
        common = math.lcm(common, denominator)
        if common > _MOST_DENOMINATOR:
            raise ValueError(_too_fine(values))
    return common


def _floats_on_grid(values: Numbers, floats: Floats) -> tuple[Integers, int]:
    if (long := _floats.first_long(floats)) is not None:
        raise _long_float(values, long)
    whole, places = _floats.short_decimals(floats)
    if places.min(initial=0) < 0:
        raise _long_float(values, int(places.argmin()))
    common = int(places.max(initial=0))
    magnitudes = np.abs(floats.astype(whole.dtype))
    if magnitudes.max(initial=0) > MAX_MAGNITUDE or float(magnitudes.sum()) * 10**common > MAX_MAGNITUDE:
        raise _LongFloat(_too_fine(values))
    return whole.astype(np.int64) * 10 ** (common - places), 10**common


def _as_float_array(values: Numbers) -> Floats | None:
    """None unless one array of floats holds every number unchanged."""
    if values.kind is not float:
        return None
    if isinstance(values.numbers, np.ndarray):
        return values.numbers
    types = set(map(type, values.numbers))
    if len(types) == 1:
        return np.array(values.numbers)
    if types <= _DOUBLE_TYPES and max(map(abs, values.numbers)) < 2**53:
        return np.array(values.numbers, np.float64)
    return None


def _ratios(found: Numbers, decimals: int | None) -> tuple[list[tuple[int, int]], int | None]:
    """Each number as (numerator, denominator), and the position of a long float that was left unrounded."""
    numbers = list(found.as_list())
    long = None
    for each in set(map(type, numbers)) - {int, Decimal, Fraction}:
        positions = [at for at, number in enumerate(numbers) if type(number) is each]
        if issubclass(each, float | np.floating):
            whole, places = _floats.short_decimals(np.array([numbers[at] for at in positions]))
            for at, digits, place in zip(positions, whole.tolist(), places.tolist(), strict=True):
                if place >= 0:
                    numbers[at] = Fraction(int(digits), 10**place)
                else:
                    numbers[at] = Decimal(str(numbers[at]))
                    long = at if long is None else min(long, at)
        elif not issubclass(each, Decimal):
            for at in positions:
                numbers[at] = Fraction(int(numbers[at].numerator), int(numbers[at].denominator))
    ratios = [number.as_integer_ratio() for number in numbers]
    if decimals is None:
        return ratios, long
    up, down = _power_of_ten(decimals).as_integer_ratio()
    return [(_nearest(numerator * up, denominator * down) * down, up) for numerator, denominator in ratios], None


def _nearest(numerator: Any, denominator: int) -> Any:
    """Of an integer or an array of them. Halves go to the even neighbour, as with round()."""
    quotient, remainder = divmod(numerator, denominator)
    return quotient + (2 * remainder + (quotient & 1) > denominator)


def _power_of_ten(exponent: int) -> int | Fraction:
    return int(10**exponent) if exponent >= 0 else Fraction(1, 10**-exponent)


def _magnitudes(values: Numbers, counts: Integers | None) -> Floats:
    """Of all copies of each value. Refuses values whose sums a float could not report."""
    try:
        with np.errstate(over="raise"):
            magnitudes = np.abs(np.array(values.numbers, np.float64)) * (1 if counts is None else np.maximum(counts, 1))
            if math.isfinite(magnitudes.sum()):
                return magnitudes
    except ArithmeticError:
        pass
    raise _values.too_large(values.name)


def _shown_places(values: Numbers, factor: int | Fraction, decimals: int | None) -> int:
    """Enough for any sum, and as many as the first values show, so that 12.50 does not become 12.5."""
    exponents = [int(each.as_tuple().exponent) for each in islice(values.numbers, 100) if isinstance(each, Decimal)]
    places = -min([0, *exponents])
    if decimals is not None:
        places = max(min(places, decimals), 0)
    while 10**places % factor:
        places += 1
    return places


def _long_float(found: Numbers, position: int) -> _LongFloat:
    return _LongFloat(
        f"{found.where(position)} is {found.numbers[position]}, which is no short decimal, so sums cannot be matched "
        "exactly; decimals= rounds every number first, as in decimals=2"
    )


def _too_fine(values: Numbers) -> str:
    return f"{_values.too_large(values.name)}; decimals= rounds them to a coarser grid"
