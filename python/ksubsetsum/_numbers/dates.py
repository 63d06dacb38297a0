"""Reads the dates of a ledger's lines as whole days.

A datetime counts as the day that it shows: its time of day is ignored, and it is not moved to another time zone.
"""

import math
import numbers
import sys
from collections.abc import Iterable, Mapping, Set
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import checks
from .checks import MAX_ITEMS
from .containers import entries_of, is_series
from .labels import by_label
from .values import Integers, Number, Numbers

type Day = date | np.datetime64 | Number
type Days = Iterable[Day] | Mapping[Any, Day]

MAX_DAY = 10**9  # as in cpp/reconcile/ledger.hpp

_EPOCH = date(1970, 1, 1).toordinal()
_UNITS_PER_DAY = {"h": 24, "m": 24 * 60} | {
    unit: 24 * 60 * 60 * 1000**power for power, unit in enumerate(("s", "ms", "us", "ns", "ps", "fs", "as"))
}
_FAR = 10**7  # days from 1970, which is outside the calendar either way
_KINDS = "a date, a datetime, a numpy.datetime64 or a day number"


class Dates(NamedTuple):
    """Those of one side."""

    days: Integers
    is_calendar: bool  # If so, the days are those of `date.toordinal`. Otherwise they are the caller's day numbers.

    def at(self, position: int) -> date | int:
        day = int(self.days[position])
        return date.fromordinal(day) if self.is_calendar else day


def read_dates(given: Any, sides: list[Numbers]) -> list[Dates]:
    """The argument `dates`, for the lines of one side or two."""
    is_nested = isinstance(given, tuple | list) and len(given) > 0 and not any(map(checks.is_single, given[:2]))
    if not is_nested:
        if len(sides) == 1:
            return [_read_side(given, "dates", sides[0])]
        raise checks.wrong_type("dates", "a pair: the dates of left, and the dates of right", given)
    if len(given) != len(sides):
        wanted = "one sequence, as there is no right" if len(sides) == 1 else "two sequences, for left and for right"
        raise ValueError(f"dates must hold {wanted}, not {len(given)}")
    found = [_read_side(given[at], f"dates[{at}]", side) for at, side in enumerate(sides)]
    if len({each.is_calendar for each in found if len(each.days)}) > 1:
        raise TypeError("dates has calendar dates for one side and day numbers for the other; use one kind for both")
    return found


def _read_side(given: Any, name: str, side: Numbers) -> Dates:
    if checks.is_single(given) or isinstance(given, Set):
        raise checks.wrong_type(name, "a sequence or mapping of dates", given)
    count = len(side.numbers)
    entries = _entries(by_label(given, name, side.labels, count, side.name), name)
    if len(entries) != count:
        raise ValueError(f"{name} must have a date for each of the {count} lines of {side.name}, not {len(entries)}")
    found = Numbers(name, entries, int, side.labels)  # only to name an entry in a message
    if isinstance(entries, np.ndarray) and entries.dtype.kind == "M":
        return _from_datetime64(entries, found)
    if isinstance(entries, np.ndarray) and entries.dtype.kind in "iu":
        return _from_numbers(entries.tolist(), found)
    return _from_objects(list(entries), found)


def _entries(given: Any, name: str) -> list[Any] | NDArray[Any]:
    """A pandas column of timestamps becomes an array of its local times, and no object is made for each."""
    local = getattr(given, "dt", None) if is_series(given) else given
    if hasattr(local, "tz_localize") and getattr(getattr(given, "dtype", None), "kind", None) == "M":
        if isinstance(given.dtype, np.dtype):
            return np.asarray(given)
        if getattr(given.dtype, "tz", None) is not None:
            return np.asarray(local.tz_localize(None))  # type: ignore[union-attr]
    # NumPy would get the times of any other extension type in UTC.
    return list(given) if is_series(given) and local is not None else entries_of(given, name, MAX_ITEMS)


def _from_objects(entries: list[Any], found: Numbers) -> Dates:
    kinds = {each: _kind_of(each) for each in set(map(type, entries))}
    present = set(kinds.values())
    if kinds and kinds.keys() <= {date, datetime}:
        return Dates(np.fromiter(map(date.toordinal, entries), np.int64, len(entries)), True)
    if not kinds.keys() <= {int}:
        for position, entry in enumerate(entries):
            if _is_missing(entry):
                raise _missing(found, position)
            if kinds[type(entry)] is None:
                raise checks.wrong_type(found.where(position), _KINDS, entry)
    if present <= {int}:
        return _from_numbers(entries, found)
    if int in present:
        raise TypeError(f"{found.name} mixes calendar dates and day numbers; use one kind for all")
    if kinds.keys() == {np.datetime64} and len({each.dtype for each in entries}) == 1:
        return _from_datetime64(np.array(entries), found)
    return _in_calendar(np.fromiter(map(_ordinal, entries), np.int64, len(entries)), found)


def _ordinal(entry: date | np.datetime64) -> int:
    """0 for a pandas Timestamp beyond the years of `date`, which `date` would take for one in the 1970s."""
    if isinstance(entry, date):
        return date.toordinal(entry) if date.min.year <= entry.year <= date.max.year else 0
    return int(_ordinals(np.array([entry]))[0])


def _from_datetime64(moments: NDArray[np.datetime64], found: Numbers) -> Dates:
    if (gaps := np.isnat(moments)).any():
        raise _missing(found, int(gaps.argmax()))
    return _in_calendar(_ordinals(moments), found)


def _ordinals(moments: NDArray[np.datetime64]) -> Integers:
    """NumPy's own conversion to days wraps around near the ends of a unit's range, and refuses the finest units."""
    unit, step = np.datetime_data(moments.dtype)
    ticks = moments.astype(np.int64)
    if unit not in _UNITS_PER_DAY:  # a day or longer
        most = _FAR // step + 1
        days = ticks.clip(-most, most).astype(moments.dtype).astype("datetime64[D]").astype(np.int64)
    elif step == 1 and _UNITS_PER_DAY[unit] < 2**63:
        days = ticks // _UNITS_PER_DAY[unit]
    else:
        days = (ticks.astype(object) * step // _UNITS_PER_DAY[unit]).clip(-_FAR, _FAR).astype(np.int64)
    return days + _EPOCH


def _in_calendar(days: Integers, found: Numbers) -> Dates:
    if (outside := (days < 1) | (days > date.max.toordinal())).any():
        # The date is not shown, since NumPy cannot print every datetime64.
        raise ValueError(f"{found.where(int(outside.argmax()))} is outside the years 1 to 9999")
    return Dates(days, True)


def _from_numbers(entries: list[Any], found: Numbers) -> Dates:
    """A fraction of a day is its time, as in a spreadsheet."""
    for position, entry in enumerate(entries):
        # NumPy would round the limit to the type of a narrow float.
        if not -MAX_DAY <= (float(entry) if isinstance(entry, np.floating) else entry) <= MAX_DAY:
            raise ValueError(f"{found.where(position)} is {entry}, but a day number must be from -10**9 to 10**9")
    return Dates(np.fromiter(map(math.floor, entries), np.int64, len(entries)), False)


def _kind_of(given: type) -> type | None:
    """`int` stands for every day number."""
    if issubclass(given, bool | np.timedelta64) or given is type(_from_pandas("NaT")):
        return None
    if issubclass(given, numbers.Real | Decimal):
        return int
    return next((kind for kind in (date, np.datetime64) if issubclass(given, kind)), None)


def _is_missing(entry: Any) -> bool:
    if isinstance(entry, Decimal):
        return entry.is_nan()
    if isinstance(entry, float | np.floating):
        return math.isnan(entry)
    if isinstance(entry, np.datetime64):
        return bool(np.isnat(entry))
    return entry is None or entry is _from_pandas("NaT") or entry is _from_pandas("NA")


def _from_pandas(name: str) -> Any:
    return getattr(sys.modules.get("pandas"), name, None)


def _missing(found: Numbers, position: int) -> ValueError:
    return ValueError(f"{found.where(position)} is missing; give every line a date, or leave that line out")
