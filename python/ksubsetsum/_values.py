"""Reads the containers and number types that callers hold, and refuses what is no number."""

import math
import numbers
import sys
from collections.abc import Iterable, Mapping, Sized
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _checks
from ._checks import HUGE, MAX_GROUPS, MAX_ITEMS, MAX_MAGNITUDE

Number: TypeAlias = int | float | Decimal | Fraction | np.integer[Any] | np.floating[Any]
Values: TypeAlias = Iterable[Number] | Mapping[Any, Number]
Integers: TypeAlias = NDArray[np.int64]

# Past this a Decimal is far outside every limit, and turning it into a fraction could take hours.
MOST_EXPONENT = 1000

_ONLY_INT = {int}


class Numbers(NamedTuple):
    """One argument's numbers, all finite."""

    name: str
    numbers: list[Any] | NDArray[Any]  # an array holds integers or floats; a list is our own copy
    kind: type  # int, float, Decimal or Fraction: what sums of them are given as
    labels: list[Any] | None = None
    single: bool = False

    def where(self, position: int) -> str:
        """How a message names one of the numbers."""
        if self.single:
            return self.name
        if self.labels is None:
            return f"{self.name}[{position}]"
        return f"{self.name}[{self.labels[position]!r}] (position {position})"

    def as_list(self) -> list[Any]:
        if isinstance(self.numbers, list):
            return self.numbers
        # As a Python float, a float32 would show digits that its owner never saw.
        keeps_type = self.kind is float and self.numbers.itemsize != 8
        return list(self.numbers) if keeps_type else self.numbers.tolist()

    def refuse_negative(self, reason: str) -> None:
        if not len(self.numbers):
            return
        least = min(self.numbers) if isinstance(self.numbers, list) else self.numbers.min()
        if least < 0:
            position = int(np.argmax(np.asarray(self.numbers) < 0))
            raise ValueError(f"{self.where(position)} is negative ({self.numbers[position]}): {reason}")


def read(given: Any, name: str, most: int = MAX_ITEMS) -> Numbers:
    """The numbers in an iterable, array, Series or mapping, of which there may be `most`."""
    labels = None
    if type(given) is not list and type(given) is not tuple:
        if type(given) is Numbers:  # from the command line, whose labels may repeat
            _checks.check_count(len(given.numbers), name, most)
            return given
        given, labels = _unpack(given, name, most)
    _checks.check_count(len(given), name, most)
    if isinstance(given, np.ndarray) and given.dtype.kind in "iuf":
        return _checked_array(Numbers(name, given, float if given.dtype.kind == "f" else int, labels))
    listed = list(given)
    types = set(map(type, listed))
    if types <= _ONLY_INT:
        return Numbers(name, listed, int, labels)
    return _checked_list(Numbers(name, listed, int, labels), types)


def read_per_group(given: Any, name: str) -> Numbers:
    """One number, or up to one for each group."""
    if type(given) is int:
        return Numbers(name, [given], int, None, True)
    if type(given) is list and 0 < len(given) <= MAX_GROUPS and set(map(type, given)) == _ONLY_INT:
        return Numbers(name, given.copy(), int)
    if _checks.is_single(given):
        only = given[()] if isinstance(given, np.ndarray) else given
        return _checked_list(Numbers(name, [only], int, None, True), {type(only)})
    found = read(given, name, MAX_GROUPS)
    if not len(found.numbers):
        raise ValueError(f"{name} must hold at least one number")
    return found


def natural_values(given: Any, name: str = "values") -> Integers:
    """Non-negative integers whose sum is within the limit, as a new array."""
    values = to_int64(_naturals(read(given, name)), name)
    check_magnitude(values, name)
    return values


def natural_bounds(given: Any, name: str = "bounds") -> list[int]:
    """One non-negative integer, or one for each group, held at HUGE."""
    return [min(int(bound), HUGE) for bound in _naturals(read_per_group(given, name))]


def too_large(name: str) -> ValueError:
    return ValueError(f"{name}: the magnitudes must sum to at most 2**62 once scaled to integers")


def to_int64(integers: list[int] | NDArray[Any], name: str) -> Integers:
    if isinstance(integers, np.ndarray) and integers.dtype.kind == "u" and int(integers.max(initial=0)) > HUGE:
        raise too_large(name)
    try:
        return np.array(integers, np.int64)
    except OverflowError:
        raise too_large(name) from None


def check_magnitude(values: Integers, name: str) -> None:
    magnitudes = np.abs(values).view(np.uint64)
    if magnitudes.sum(dtype=np.float64) > 1.5 * MAX_MAGNITUDE or int(magnitudes.sum()) > MAX_MAGNITUDE:
        raise too_large(name)


def _naturals(found: Numbers) -> list[int] | NDArray[Any]:
    found.refuse_negative("this call takes non-negative integers")
    if found.kind is int:
        return found.numbers
    listed = found.as_list()
    whole = [int(number) for number in listed]
    for position, number in enumerate(listed):
        if number != whole[position]:
            raise ValueError(f"{found.where(position)} is {number}: this call takes non-negative integers")
    return whole


def _unpack(given: Any, name: str, most: int) -> tuple[list[Any] | NDArray[Any], list[Any] | None]:
    """The entries and their labels."""
    if len(getattr(given, "shape", [0])) != 1 and not isinstance(given, np.generic):
        raise ValueError(f"{name} must be one-dimensional, not of shape {given.shape}")
    if isinstance(given, str | bytes | bytearray) or not isinstance(given, Iterable):
        raise _checks.wrong_type(name, "an iterable of numbers or a mapping to numbers", given)
    if isinstance(given, Sized):
        _checks.check_count(len(given[: most + 1] if isinstance(given, range) else given), name, most)
    if isinstance(given, np.ndarray):
        has_gaps = hasattr(given, "mask") and np.ma.is_masked(given)
        return (list(given) if has_gaps else np.asarray(given)), None
    if isinstance(given, Mapping):
        return list(given.values()), list(given)
    pandas = sys.modules.get("pandas")
    if pandas is not None and isinstance(given, pandas.Series):
        return given.to_numpy(), given.index.tolist()
    return list(islice(given, most + 1)), None


def _checked_array(found: Numbers) -> Numbers:
    if found.kind is float:
        finite = np.isfinite(found.numbers)
        if not finite.all():
            raise _not_finite(found, int(finite.argmin()))
    return found


def _checked_list(found: Numbers, types: set[type]) -> Numbers:
    kinds = {each: _kind_of(each) for each in types}
    if None in kinds.values():
        position = next(at for at, number in enumerate(found.numbers) if kinds[type(number)] is None)
        raise _checks.wrong_type(found.where(position), "a number", found.numbers[position])
    present = set(kinds.values())
    if (float in present or Decimal in present) and not _plainly_in_range(found.numbers, types):
        for position, number in enumerate(found.numbers):
            kind = kinds[type(number)]
            if (kind is float and not math.isfinite(number)) or (kind is Decimal and not number.is_finite()):
                raise _not_finite(found, position)
            if kind is Decimal and abs(number.adjusted()) > MOST_EXPONENT:
                raise ValueError(f"{found.where(position)} has an exponent beyond {MOST_EXPONENT}: {number}")
    if present == _ONLY_INT:
        return found._replace(numbers=[int(number) for number in found.numbers])
    return found._replace(kind=next(kind for kind in (Fraction, Decimal, float) if kind in present))


def _plainly_in_range(listed: Iterable[Any], types: set[type]) -> bool:
    """Spares a list of one common type the loop that finds the position of a fault."""
    if types == {Decimal}:
        return all(map(Decimal.is_finite, listed)) and max(map(abs, map(Decimal.adjusted, listed))) <= MOST_EXPONENT
    return types == {float} and all(map(math.isfinite, listed))


def _kind_of(given: type) -> type | None:
    if issubclass(given, bool | np.timedelta64):
        return None
    if issubclass(given, numbers.Integral):
        return int
    if issubclass(given, float | np.floating):
        return float
    if issubclass(given, Decimal):
        return Decimal
    return Fraction if issubclass(given, numbers.Rational) else None


def _not_finite(found: Numbers, position: int) -> ValueError:
    return ValueError(f"{found.where(position)} must be a finite number, not {found.numbers[position]}")
