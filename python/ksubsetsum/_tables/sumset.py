"""The capped sumset of two sets of points."""

import math
from collections.abc import Mapping, Set
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._calls.options import SUMSET_PATHS, checked_settings, refuse_work_limit
from .._errors import table_too_large
from .._numbers import checks

# The core packs the last axis into words and folds it when it is long. Transposing copies the arrays, so another axis
# takes its place only if it is this many times as long.
_LONGER_AXIS = 16


def sumset(
    a: ArrayLike,
    b: ArrayLike,
    *,
    bounds: checks.Counts | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    work_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int | None = None,
) -> NDArray[np.bool_]:
    """Return {p + q for p in a for q in b}, where a set of points is a bool array that is true at their indices.

    `a` and `b` have the same number of axes, and any shapes. The origin is not added to either. `bounds` is the largest
    coordinate kept, one number for all axes or one for each, and the result has shape `bound + 1` per axis. By default
    nothing is cut off.

    `method` is "fft", "shift" (one array moved by each point of the other) or "auto", which also knows how to add
    sparse sets point by point. All three are exact. Out of time, it raises TimeoutError. It refuses a `work_limit`.

    >>> sumset([True, True], [False, True, False, False, True]).nonzero()[0].tolist()
    [1, 2, 4, 5]
    """
    path = checks.choice(method, "method", SUMSET_PATHS)
    refuse_work_limit(work_limit, "sumset")
    settings = checked_settings(time_limit=time_limit, memory_limit=memory_limit, threads=threads)
    first, second = _points(a, "a"), _points(b, "b")
    if first.ndim != second.ndim:
        raise ValueError(f"a and b must have the same number of axes, not {first.ndim} and {second.ndim}")
    if bounds is None:
        shape = [max(one + other - 1, 0) for one, other in zip(first.shape, second.shape, strict=True)]
    else:
        shape = [bound + 1 for bound in _bounds(bounds, first.ndim)]
    if math.prod(shape) > min(settings.memory, checks.HUGE - 1):
        raise table_too_large(min(math.prod(shape), checks.HUGE), settings.memory)

    longest = shape.index(max(shape)) if max(shape) > _LONGER_AXIS * shape[-1] else -1
    shape[longest], shape[-1] = shape[-1], shape[longest]
    within = tuple(map(slice, shape))
    first, second = (np.ascontiguousarray(points.swapaxes(longest, -1)[within]) for points in (first, second))
    result = np.zeros(shape, dtype=np.bool_)
    _core.sumsets.sumset(first, second, result, path, settings)
    return result if longest == -1 else np.ascontiguousarray(result.swapaxes(longest, -1))


def _points(given: ArrayLike, name: str) -> NDArray[np.bool_]:
    if isinstance(given, np.ndarray) and hasattr(given, "filled"):  # Naming np.ma would import it, which is slow.
        raise TypeError(f"{name} is a masked array; say what its masked cells mean with {name}.filled(False)")
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise ValueError(f"{name} must be a rectangular array of bools") from error
    if array.dtype != np.bool_ and array.size > 0:
        found = f"an array of {array.dtype}" if array.ndim > 0 else type(given).__name__
        raise TypeError(f"{name} must be a bool array that is true at each point, not {found}")
    if array.ndim == 0:
        raise ValueError(f"{name} must have at least one axis")
    return array.astype(np.bool_, copy=False)


def _bounds(given: Any, axes: int) -> list[int]:
    if checks.is_single(given):
        return [checks.integer(given, "bounds")] * axes
    if isinstance(given, Mapping | Set):
        raise checks.wrong_type("bounds", "an integer or a sequence of integers", given)
    listed = list(islice(given, axes + 1))
    if len(listed) != axes:
        raise ValueError(f"bounds must be one number, or one for each of the {axes} axes")
    return [checks.integer(bound, f"bounds[{axis}]") for axis, bound in enumerate(listed)]
