"""Reads the rules on items: from the caller's labels, lists and mappings to the integers of `ItemRules`."""

import math
import reprlib
from collections.abc import Hashable, Iterable, Mapping, Set
from itertools import chain
from typing import Any, TypedDict

import numpy as np

from .._numbers import checks
from .._numbers.checks import HUGE, MAX_ITEMS, Integer
from .._numbers.containers import entries_of, is_series
from .._numbers.keys import GivenKeys, Keys, form_of, listed_keys, numbered
from .._numbers.labels import by_label
from .._numbers.names import Names
from .._numbers.values import Integers
from .._results.item_rules import NOTHING, ItemRules, Lists

type GivenLists = Iterable[Iterable[Hashable]] | Mapping[Any, Hashable]
type Quota = Integer | tuple[Integer, Integer | None] | list[int]

_LIST_TYPES = {list, tuple}


class RulesButKeys(TypedDict, total=False):
    together: GivenLists | None
    apart: GivenLists | None
    categories: GivenKeys | None
    quotas: Mapping[Any, Quota] | None
    allowed: Iterable[Any] | Mapping[Any, Any] | None


class GivenRules(RulesButKeys, total=False):
    keys: GivenKeys | None
    group_keys: GivenKeys | None


def read_rules(
    given: Mapping[str, Any], items: Names, groups: Names, counts: Integers | None, shares_out: bool
) -> ItemRules:
    """All but the keys. `given` has no None. If the call `shares_out` its items, categories need no quotas."""
    fields: dict[str, Any] = {
        name: _read_lists(given[name], name, items) for name in ("together", "apart") if name in given
    }
    if fields.get("apart") is not None:
        _refuse_repeats(fields["apart"], items)
    if "categories" in given:
        ordered = by_label(given["categories"], "categories", items.labels, items.count, "values")
        entries, forms = listed_keys(ordered, "categories", items.count, "values", MAX_ITEMS, "category")
        categories, names, numbers = numbered(entries, forms, NOTHING)
        if "quotas" in given:
            quotas = _read_quotas(given["quotas"], numbers, names)
        elif shares_out:
            totals = np.bincount(categories + 1, counts, len(names) + 1)[1:].astype(np.int64).tolist()
            quotas = [(total // groups.count, -(-total // groups.count)) for total in totals]
        else:
            raise ValueError("categories needs quotas here: only partition and rebalance share categories out evenly")
        if names:
            fields.update(categories=categories, quotas=quotas, category_names=names, has_quotas="quotas" in given)
    elif "quotas" in given:
        raise ValueError("quotas needs categories, which gives the category of each value")
    if "allowed" in given:
        fields["allowed"], fields["places"] = _read_allowed(given["allowed"], items, groups)
    return ItemRules(**fields)


def with_keys(rules: ItemRules, keys: Keys, groups: int) -> ItemRules:
    if not keys.own_groups:
        return rules._replace(keys=keys.of_values)
    return rules._replace(keys=keys.of_values, group_keys=np.array(keys.of_groups(groups, NOTHING), np.int64))


def _is_labelled(given: object) -> bool:
    return isinstance(given, Mapping) or is_series(given)


def _read_lists(given: Any, name: str, items: Names) -> Lists | None:
    """Empty lists are left out, and None stands for no list at all."""
    if type(given) is Lists:  # from the command line, whose labels may repeat
        return given if len(given.entries) else None
    if _is_labelled(given):
        return _lists_by_name(given, name, items)
    if checks.is_single(given) or hasattr(given, "columns"):  # A DataFrame would yield the titles of its columns.
        raise checks.wrong_type(name, "lists of items, or a mapping from items to names", given)
    if hasattr(given, "to_pylist"):  # pyarrow, whose own scalars are not numbers
        given = given.to_pylist()
    lists = given.tolist() if isinstance(given, np.ndarray) else list(given)
    if not _LIST_TYPES.issuperset(map(type, lists)):
        for position, each in enumerate(lists):
            if checks.is_single(each):
                expected = f"a list of items, as in {name}=[[a, b], [c, d]]"
                raise checks.wrong_type(f"{name}[{position}]", expected, each)
        lists = list(map(list, lists))
    if not (lists := list(filter(None, lists))):
        return None
    return Lists(items.positions(list(chain.from_iterable(lists)), name), _ends_of(lists))


def _ends_of(lists: list[Any]) -> Integers:
    return np.fromiter(map(len, lists), np.int64, len(lists)).cumsum()


def _lists_by_name(given: Any, name: str, items: Names) -> Lists | None:
    """The items of one name form a list."""
    entries = list(given.values()) if isinstance(given, Mapping) else given.tolist()
    try:
        forms = list(map(form_of, entries))
    except TypeError:
        raise TypeError(
            f"{name} as a mapping or a Series gives each item one hashable name; pass lists of items as a list"
        ) from None
    positions = items.named_by(given, name)
    numbers, names, _ = numbered(entries, forms, NOTHING)
    if not names:
        return None
    ends = np.bincount(numbers + 1).cumsum()  # The items without a name come first.
    return Lists(positions[np.argsort(numbers, kind="stable")[ends[0] :]], ends[1:] - ends[0])


def _refuse_repeats(apart: Lists, items: Names) -> None:
    pairs = np.sort(apart.owners() * items.count + apart.entries)
    if len(repeated := pairs[1:][pairs[1:] == pairs[:-1]]):
        item = items.quoted(int(repeated[0]) % items.count)
        raise ValueError(f"apart has the item {item} twice in one list, and no item can be apart from itself")


def _read_quotas(given: Any, numbers: dict[Any, int], names: list[Any]) -> list[tuple[int, int]]:
    """A category that has no quota has no limit."""
    if not _is_labelled(given):
        raise checks.wrong_type("quotas", "a mapping from categories to numbers, or to pairs (least, most)", given)
    quotas, seen = [(0, HUGE)] * len(names), set()
    for category, entry in given.items():
        form, quota = form_of(category), _read_quota(entry, category)
        if form is None:
            raise ValueError(f"quotas names {category!r}, which stands for no category; give those items a category")
        if form in seen:
            raise ValueError(f"quotas names the category {reprlib.repr(category)} twice")
        seen.add(form)
        if form in numbers:
            quotas[numbers[form]] = quota
        elif quota[0] > 0:
            raise ValueError(
                f"quotas asks for the category {reprlib.repr(category)}, which no item has; "
                f"the categories are {reprlib.repr(names)}"
            )
    return quotas


def _read_quota(given: Any, category: Any) -> tuple[int, int]:
    name = f"quotas[{category!r}]"
    if checks.is_single(given):
        least = most = checks.integer(given, name)
    elif isinstance(given, tuple | list | np.ndarray) and len(given) == 2:
        least = checks.integer(given[0], f"the least of {name}")
        has_limit = given[1] is not None and not (isinstance(given[1], float) and given[1] == math.inf)
        most = checks.integer(given[1], f"the most of {name}") if has_limit else HUGE
    else:
        raise checks.wrong_type(name, "an integer, or a pair (least, most)", given)
    checks.check_count(least, name, MAX_ITEMS)
    if least > most:
        raise ValueError(f"{name} is {tuple(given)}, but the least comes first and may not be above the most")
    return least, min(most, HUGE)


def _read_allowed(given: Any, items: Names, groups: Names) -> tuple[Integers | None, Lists | None]:
    """For each item the number of its list of groups, and those lists, each once and in ascending order."""
    if checks.is_single(given) or isinstance(given, Set):
        raise checks.wrong_type("allowed", "a sequence or mapping with the groups of each item", given)
    entries = given.tolist() if isinstance(given, np.ndarray) else list(entries_of(given, "allowed", MAX_ITEMS))
    if _is_labelled(given):
        positions = items.named_by(given, "allowed")
        if len(positions) and (times := np.bincount(positions)).max() > 1:
            raise ValueError(f"allowed names the item {items.quoted(int(times.argmax()))} twice")
    elif len(entries) == items.count:
        positions = np.arange(items.count)
    else:
        raise ValueError(f"allowed must have one entry for each of the {items.count} values, not {len(entries)}")
    numbers: dict[frozenset[Any] | None, int] = {None: NOTHING}
    found: list[int] = []
    try:
        for entry in entries:
            found.append(NOTHING if entry is None else numbers.setdefault(_set_of(entry, groups), len(numbers) - 1))
    except TypeError:
        where = f"allowed[{items.quoted(int(positions[len(found)]))}]"
        raise checks.wrong_type(where, f"None, one {groups.noun} or a list of them", entries[len(found)]) from None
    if not (sets := [each for each in numbers if each is not None]):
        return None, None
    allowed = np.full(items.count, NOTHING, np.int64)
    allowed[positions] = found
    places = Lists(groups.positions(list(chain.from_iterable(sets)), "allowed"), _ends_of(sets))
    return allowed, places._replace(entries=places.entries[np.lexsort((places.entries, places.owners()))])


def _set_of(entry: Any, groups: Names) -> frozenset[Any] | None:
    """None if the entry is missing. A tuple is one group if a group has that label."""
    if type(entry) is list:
        return frozenset(entry)
    if checks.is_single(entry) or (isinstance(entry, tuple) and groups.is_label(entry)):
        return None if form_of(entry) is None else frozenset([entry])
    if isinstance(entry, Mapping):  # such as {"a": True, "b": False}
        raise TypeError
    return frozenset(entry)
