"""Matches an argument that has one entry per group, or per value, to those groups or values by label."""

import reprlib
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from .containers import labels_of


def by_label(given: Any, name: str, labels: list[Any] | None, count: int, owner: str, lenient: bool = False) -> Any:
    """`given` in the order of the `count` entries of `owner`, which have these labels or else their positions.

    Anything but a mapping or a Series is in that order already. If `lenient`, so is a Series whose labels do not
    match where either side has merely the default index.
    """
    if (own := labels_of(given)) is None:
        return given
    own, positions = comparable(own), list(range(count))
    wanted = positions if labels is None else comparable(labels)
    if own == wanted:
        return given
    is_mapping = isinstance(given, Mapping)
    places = {label: position for position, label in enumerate(own)}
    if len(places) == len(own) == count and places.keys() == set(wanted):
        if is_mapping:
            entries = list(given.values())
            return {label: entries[places[label]] for label in wanted}
        if labels is not None:  # A reordered Series beside a plain list may mean its order or its index.
            return given.iloc[[places[label] for label in wanted]]
    elif lenient and not is_mapping and positions in (own, wanted):  # pandas' index for a Series without labels
        return given
    raise ValueError(f"{name} is matched to {owner} by label, but {_mismatch(name, own, labels and wanted, owner)}")


def comparable(labels: list[Any]) -> list[Any]:
    """NaN does not equal itself, and pandas' NA will not say, so a missing label becomes None."""
    return [label if isinstance(same := label == label, bool | np.bool_) and same else None for label in labels]


def has_own_labels(given: Any, count: int) -> bool:
    """Whether it is a Series, or a mapping whose keys are not the positions up to `count`."""
    own = labels_of(given)
    return own is not None and not (isinstance(given, Mapping) and set(own) == set(range(count)))


def _mismatch(name: str, own: list[Any], labels: list[Any] | None, owner: str) -> str:
    if labels is None:
        return f"{owner} has no labels; pass {name} as a list, or {owner} as a mapping or a Series"
    for side, theirs, other in ((name, own, labels), (owner, labels, own)):
        known = set(theirs)
        if missing := [label for label in other if label not in known]:
            return f"{side} has no entry for {reprlib.repr(missing[0])}"
    repeated = max(Counter(own).most_common(1) + Counter(labels).most_common(1), key=lambda pair: pair[1])[0]
    return f"the label {reprlib.repr(repeated)} is there more than once; pass {name} as a list"
