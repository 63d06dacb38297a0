"""Reads `keys` and `group_keys`, which say what may share a group, and numbers the keys from 0."""

from collections.abc import Hashable, Iterable, Mapping, Set
from datetime import date, datetime, time
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from . import checks
from .checks import MAX_GROUPS, MAX_ITEMS
from .containers import entries_of, is_series
from .values import Integers

type GivenKeys = Iterable[Hashable] | Mapping[Any, Hashable]

_PLAIN_TYPES = frozenset((str, int, type(None)))  # Each such key is its own form.


class Keys(NamedTuple):
    """A key's number is its position in `names`."""

    # As the caller gave them, in the order in which they first appear among the values, and then among the groups.
    names: list[Any]  # A missing key is None.
    of_values: Integers  # the number of each value's key
    own_groups: dict[int, list[int]]  # by the number of a key, the groups or kinds of bin that serve it alone
    open_groups: list[int]  # those that serve every key
    at_fault: int | None = None  # a key whose items are proved to have no answer, even without the others

    def groups_for(self, key: int) -> list[int]:
        return sorted(self.own_groups.get(key, []) + self.open_groups)

    def of_groups(self, count: int, missing: int) -> list[int]:
        """For each of so many groups the number of its own key, or `missing` if it serves every key."""
        numbers = [missing] * count
        for key, groups in self.own_groups.items():
            for group in groups:
                numbers[group] = key
        return numbers


def read_keys(keys: Any, values: int, group_keys: Any, groups: int, owner: str) -> Keys:
    """Both arguments are in order already: that of the values, and that of the argument `owner`."""
    of_values, names, numbers = numbered(*listed_keys(keys, "keys", values, "values", MAX_ITEMS))
    given, of_groups = listed_keys(
        [None] * groups if group_keys is None else group_keys, "group_keys", groups, owner, MAX_GROUPS
    )
    own_groups: dict[int, list[int]] = {}
    for group, form in enumerate(of_groups):
        if form is not None:
            if numbers.setdefault(form, len(names)) == len(names):
                names.append(given[group])
            own_groups.setdefault(numbers[form], []).append(group)
    return Keys(names, of_values, own_groups, [group for group, form in enumerate(of_groups) if form is None])


def numbered(
    given: list[Any], forms: list[Any], missing: int | None = None
) -> tuple[Integers, list[Any], dict[Any, int]]:
    """Numbers keys in the order in which they first appear: the number of each entry, the keys, and each form's number.

    A missing key is None, and counts as any other unless it gets the number `missing`.
    """
    spelt = dict(zip(reversed(forms), reversed(given), strict=True)) | {None: None}  # The first spelling wins.
    distinct = [form for form in dict.fromkeys(forms) if form is not None or missing is None]
    numbers = dict(zip(distinct, range(len(distinct)), strict=True))
    of_entries = np.fromiter(map(numbers.get, forms, repeat(missing), strict=False), np.int64, len(forms))
    return of_entries, [spelt[form] for form in distinct], numbers


def listed_keys(
    given: Any, name: str, count: int, owner: str, most: int, noun: str = "key"
) -> tuple[list[Any], list[Any]]:
    """The keys as they were given, and in the form in which they are compared."""
    if checks.is_single(given) or isinstance(given, Set):
        raise checks.wrong_type(name, f"a sequence or mapping with a {noun} for each of the {owner}", given)
    entries = entries_of(given, name, most)
    column = given if isinstance(given, np.ndarray) else entries
    if not isinstance(column, np.ndarray):
        keys = column
    elif column.dtype in (np.float16, np.float32) or (column.dtype.kind in "mM" and not is_series(given)):
        keys = [None if key is np.ma.masked else key for key in column]  # `tolist` would widen them, or give integers.
    else:
        keys = (given if is_series(given) else column).tolist()  # A Series knows best what its gaps and dates are.
    if len(keys) != count:
        raise ValueError(f"{name} must have one entry for each of the {count} {owner}, not {len(keys)}")
    if _PLAIN_TYPES.issuperset(map(type, keys)):
        return keys, keys
    forms: list[Any] = []
    for position, key in enumerate(keys):
        try:
            forms.append(form_of(key))
        except TypeError:
            wanted = "hashable and comparable, such as a string or a tuple"
            raise checks.wrong_type(f"{name}[{position}]", wanted, key) from None
    return keys, forms


def form_of(key: Any) -> Any:
    """The same for one key in whichever container it came, and None if it is missing. A TypeError if it is no key."""
    if type(key) in _PLAIN_TYPES:
        return key
    hash(key)
    if isinstance(key, tuple):
        return tuple(map(form_of, key))
    same = key == key
    if not isinstance(same, bool | np.bool_):
        if same is key:  # pandas' NA
            return None
        raise TypeError  # A tensor, say, which is hashed by identity and not by value.
    if not same:
        return None
    if isinstance(key, np.float16 | np.float32):
        return float(key if float(key).is_integer() else str(key))
    if isinstance(key, np.datetime64) and (moment := key.astype("datetime64[us]")) == key:
        return moment.item() if isinstance(moment.item(), datetime) else key
    return datetime.combine(key, time()) if type(key) is date else key
