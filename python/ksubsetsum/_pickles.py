"""The stored form of a Result and of a ReachableSums.

Format 1 is the object's attributes, as a dict. Format 2 is the pair (2, that dict). Both name `Question`, `Numbers`,
`Units` and `_core.tables.Table` by their modules, so those must stay importable where they are. The first three are
stored as plain tuples, and may gain fields only at the end, with defaults.
"""

from collections.abc import Collection
from typing import Any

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
