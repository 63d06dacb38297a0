"""The decimals that floats stand for, found a whole array at a time for `exact`."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

type Floats = NDArray[np.floating[Any]]

MOST_PLACES = 22  # the last power of ten that a double holds exactly
EXACT_BELOW = 1e15  # a double tells apart all decimals of 15 digits

# A float this close to a decimal, relative to its size and to the decimal's last place, differs by arithmetic noise.
_RELATIVE_NOISE = 1e-13
_LAST_PLACE_NOISE = 5e-4

# Measured data fails on its first few numbers, which saves a pass over the rest for every place.
_SAMPLE = 64


def short_decimals(floats: Floats) -> tuple[Floats, NDArray[np.int64]]:
    """Whole numbers and places, with floats[i] standing for whole[i] / 10**places[i]. A place of -1 marks a failure."""
    kind = np.finfo(floats.dtype)
    narrow = kind.bits < 64
    noise = 2 * float(kind.eps) if narrow else _RELATIVE_NOISE
    exact_below = 10.0 ** (kind.precision + 1) if narrow else EXACT_BELOW
    wide = floats.astype(np.result_type(floats.dtype, np.float64))
    whole = np.rint(wide)
    places = np.where(whole == wide, 0, -1).astype(np.int64)
    pending = np.flatnonzero(places)
    for place in range(MOST_PLACES + 1):
        if not len(pending):
            break
        scaled = wide[pending] * 10.0**place
        nearest = np.rint(scaled)
        # One more digit is safe where the float is exactly that decimal, as a float32 is for 1234567.5.
        short = np.abs(nearest) < np.where(narrow & (nearest == scaled), 10 * exact_below, exact_below)
        prints_as = (nearest / 10.0**place).astype(floats.dtype) == floats[pending]
        found = short & (prints_as | _is_noise(scaled, nearest, noise))
        whole[pending[found]] = nearest[found]
        places[pending[found]] = place
        pending = pending[short & ~found]
    return whole, places


def first_long(floats: Floats) -> int | None:
    """The position of a float near the start that stands for no short decimal, if there is one."""
    if len(floats) <= _SAMPLE:
        return None
    failures = np.flatnonzero(short_decimals(floats[:_SAMPLE])[1] < 0)
    return int(failures[0]) if len(failures) else None


def rounded(floats: Floats, places: int) -> NDArray[np.int64] | None:
    """Each decimal times 10**places, rounded half to even; None where doubles cannot do that exactly."""
    if abs(places) > MOST_PLACES or float(np.abs(floats).max(initial=0)) * 10.0**places >= EXACT_BELOW / 10:
        return None
    wide = floats.astype(np.float64)
    if floats.itemsize < 8:
        whole, own_places = short_decimals(floats)
        wide = np.where(own_places < 0, wide, whole / 10.0**own_places)
    scaled = wide * 10.0**places if places >= 0 else wide / 10.0**-places
    halves = np.rint(2 * scaled) / 2
    result: NDArray[np.int64] = np.rint(np.where(_is_noise(scaled, halves), halves, scaled)).astype(np.int64)
    return result


def places_for_digits(floats: Floats, digits: int) -> int:
    """The decimal places that keep this many significant digits of the total magnitude, which is not zero."""
    magnitudes = np.abs(floats).astype(np.float64)
    largest = float(magnitudes.max())
    exponent = math.log10(largest) + math.log10(float((magnitudes / largest).sum()))
    return digits - 1 - math.floor(exponent + 1e-12)


def _is_noise(scaled: Floats, nearest: Floats, relative: float = _RELATIVE_NOISE) -> NDArray[np.bool_]:
    close: NDArray[np.bool_] = np.abs(scaled - nearest) <= np.minimum(np.abs(scaled) * relative, _LAST_PLACE_NOISE)
    return close
