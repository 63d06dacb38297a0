"""The stored form of a Result, a Reconciliation and a ReachableSums.

Format 1 is the object's attributes, as a dict. Format 2 is the pair (2, that dict). A Reconciliation begins with
format 2. Both name `_core.tables.Table` and the classes in `stored_names`, which must stay importable under those
names. An attribute that has a default on its class, such as `_engines` or a Match's `reason`, may be absent in either
format.
"""

from collections.abc import Collection
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from numbers import Real
from typing import Any

from .._numbers.values import Numbers
from .result_data import ResultData, unused_indices

FORMAT = 2


def state_of(attributes: dict[str, Any]) -> tuple[int, dict[str, Any]]:
    return FORMAT, attributes


def opened(state: object, kind: str, names: Collection[str]) -> tuple[int, dict[str, Any]]:
    """The format of a stored object, and its attributes, which must have these names."""
    match state:
        case dict():
            version, attributes = 1, state
        case (int() as version, *_) if version > FORMAT:
            raise ValueError(f"this pickle of a {kind} has format {version}, and needs a later version of ksubsetsum")
        case (int() as version, dict() as attributes) if version == FORMAT:
            pass
        case _:
            raise damaged(kind, "it does not hold a known format and its fields")
    if missing := set(names) - attributes.keys():
        raise damaged(kind, f"it lacks {min(missing)!r}")
    return version, attributes


def damaged(kind: str, fault: str) -> ValueError:
    return ValueError(f"this pickle of a {kind} is damaged: {fault}")


def recovered_values(result: ResultData) -> Numbers | None:
    """The labelled values of a pickle of format 1, which does not say whether its groups hold labels or values.

    They hold values if each entry is a number that rounds to its integer.
    """
    if result.indices is None or result.groups is None or result.unused is None:
        return None
    units = result._question.units
    by_position = dict(
        zip(chain(*result.indices, unused_indices(result)), chain(*result.groups, result.unused), strict=True)
    )
    entries, integers = [by_position[at] for at in range(len(by_position))], result._question.integers.tolist()
    if all(_rounds_to(entry, integer, units.scale) for entry, integer in zip(entries, integers, strict=True)):
        return None
    return Numbers("values", list(map(units.of, integers)), units.kind, entries)


def _rounds_to(entry: object, integer: int, scale: int | Fraction) -> bool:
    try:
        return isinstance(entry, Real | Decimal) and 2 * abs(Fraction(str(entry)) * scale - integer) <= 1
    except ValueError:  # a label such as NaN or True
        return False
