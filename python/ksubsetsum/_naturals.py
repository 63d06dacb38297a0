"""Arguments that must be whole numbers from 0, and so are never scaled: `counts`, and those of `reachable_sums`."""

from collections.abc import Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _checks
from ._checks import HUGE, MAX_ITEMS, MAX_MAGNITUDE
from ._fixed_point import FixedPoint
from ._labels import by_label
from ._values import Integers, Numbers, read


def read_counts(given: Any, values: Numbers) -> Integers:
    """The copies of each value, from one number or one per value."""
    length = len(values.numbers)
    if type(given) is not Numbers and _checks.is_single(given):
        each = _checks.integer(given[()] if isinstance(given, np.ndarray) else given, "counts")
        _checks.check_count(each * length, "counts", MAX_ITEMS)
        return np.full(length, min(each, MAX_ITEMS), np.int64)
    if isinstance(given, Set):
        raise _checks.wrong_type("counts", "an integer, or a sequence or mapping of integers", given)
    found = read(by_label(given, "counts", values.labels, length, values.name), "counts")
    if len(found.numbers) != length:
        raise ValueError(f"counts must be one number, or one for each of the {length} values, not {len(found.numbers)}")
    copies = _naturals(found, "a count is a whole number from 0")
    _checks.check_count(sum(copies if isinstance(copies, list) else copies.tolist()), "counts", MAX_ITEMS)
    return np.array(copies, np.int64)


def natural_values(given: Any, name: str = "values") -> Integers:
    """Non-negative integers whose sum is within the limit, as a new array."""
    values = _checks.to_int64(_naturals(read(given, name)), name)
    # The sum of floats comes first, because the exact sum could overflow.
    if values.sum(dtype=np.float64) > 1.5 * MAX_MAGNITUDE or int(values.sum()) > MAX_MAGNITUDE:
        raise _checks.too_large(name)
    return values


def natural_bounds(found: Numbers) -> list[int]:
    """Non-negative integers, held at HUGE."""
    return [min(int(bound), HUGE) for bound in _naturals(found)]


def _naturals(found: Numbers, reason: str = "this call takes non-negative integers") -> list[int] | NDArray[Any]:
    found.refuse_negative(reason)
    if found.kind is int and not isinstance(found.numbers, FixedPoint):
        return found.numbers
    listed = found.as_list()
    whole = [int(number) for number in listed]
    for position, number in enumerate(listed):
        if number != whole[position]:
            raise ValueError(f"{found.where(position)} is {number}: {reason}")
    return whole
