"""The reasons that counting shows. Each is a proof by itself that there is no answer."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from ..._results.item_rules import NOTHING
from ..text import counted
from .view import View, listed

_MOST_LISTS = 1000  # of allowed groups, which are compared in pairs


def plain_fact(view: View) -> str | None:
    facts = [_too_few_of_a_category, _key_falls_short] if view.fills_all else []
    if view.place_all:
        facts = [
            together_and_apart,
            _too_many_apart,
            *facts,
            _too_many_of_a_category,
            _key_without_room,
            _item_without_a_group,
            _bundle_breaks_a_rule,
            _bundle_without_a_group,
            _too_much_for_some_groups,
        ]
    return next((f"{found}." for fact in (*facts, _quotas_pass_the_size) if (found := fact(view))), None)


def together_and_apart(view: View) -> str | None:
    if (apart := view.rules.apart) is None or not view.bundles:
        return None
    bundle_of = {item: number for number, bundle in enumerate(view.bundles) for item in bundle}
    seen: dict[tuple[int, int], int] = {}
    for owner, item in zip(apart.owners().tolist(), apart.entries.tolist(), strict=True):
        if item in bundle_of:
            other = seen.setdefault((owner, bundle_of[item]), item)
            if other != item or view.copies[item] > 1:
                which = view.items([other, item]) if other != item else f"the copies of {view.items([item])}"
                return f"together and apart: {which} must both share a {view.noun} and stay apart"
    return None


def _too_many_apart(view: View) -> str | None:
    if (apart := view.rules.apart) is None:
        return None
    lengths = np.add.reduceat(view.copies[apart.entries], apart.ends - apart.lengths())
    if (needed := int(lengths.max())) <= max(there := sum(view.stock), 1):
        return None
    members = [item for item in apart.at(int(lengths.argmax())).tolist() if view.copies[item]]
    return (
        f"apart: these {needed:,} items need {needed:,} {view.noun}s, but there {'is' if there == 1 else 'are'} only "
        f"{there:,}: {view.items(members, with_copies=True)}"
    )


def _category_totals(view: View) -> Iterable[tuple[int, tuple[int, tuple[int, int]]]]:
    """For each category its number, and then its items and its quota."""
    if (categories := view.rules.categories) is None:
        return ()
    totals = view.totals_by(categories, len(view.rules.quotas), np.ones_like(categories))
    return enumerate(zip(totals, view.rules.quotas, strict=True))


def _too_few_of_a_category(view: View) -> str | None:
    groups = len(view.sums)
    for category, (total, (least, _)) in _category_totals(view):
        if total < least * groups:
            return (
                f"quotas: {view.category(category)} has {counted(total, 'item')}, but {least:,} for each of "
                f"{counted(groups, 'group')} would take {least * groups:,}"
            )
    return None


def _too_many_of_a_category(view: View) -> str | None:
    groups = sum(view.stock)
    for category, (total, (least, most)) in _category_totals(view):
        start = f"quotas: {view.category(category)} has {counted(total, 'item')}, but"
        if total and not most:
            return f"{start} no {view.noun} may hold one"
        if total > most * groups > 0:
            return f"{start} {counted(groups, view.noun)} may hold only {most * groups:,}"
        if view.copies.any() and least and max(-(-total // most), 1) * least > total:
            each = (
                f"{least:,}" if least == most else f"{least:,} or more" if most >= total else f"{least:,} to {most:,}"
            )
            return f"{start} each {view.noun} that is used must hold {each}"
    return None


def _quotas_pass_the_size(view: View) -> str | None:
    needed, sizes = sum(least for least, _ in view.rules.quotas), [most for _, most in view.sizes]
    start = f"{view.quota_rule}: each {view.noun} needs {counted(needed, 'item')} in all, but"
    if view.fills_all and needed > min(sizes):
        return f"{start} {view.groups([sizes.index(min(sizes))])} may hold only {min(sizes):,}"
    if view.place_all and needed > max(sizes) and view.copies.any():
        return f"{start} none may hold more than {max(sizes):,}"
    return None


def _key_falls_short(view: View) -> str | None:
    if (keys := view.question.keys) is None:
        return None
    totals = view.totals_by(keys.of_values, len(keys.names), np.maximum(view.values, 0))
    for key, groups in keys.own_groups.items():
        if (needed := sum(view.sums[group][0] for group in groups)) > totals[key]:
            need = f"{view.groups(groups)} {'needs' if len(groups) == 1 else 'need'}"
            if not view.copies[keys.of_values == key].any():
                return f"keys: {need} items of the key {view.key(key)}, and there are none"
            which = "positive items" if view.values.min() < 0 else "items"
            return (
                f"keys: the {which} of the key {view.key(key)} total {view.amount(totals[key])}, "
                f"but {need} at least {view.amount(needed)}"
            )
    return None


def _key_without_room(view: View) -> str | None:
    if (keys := view.question.keys) is None or view.is_packing:  # `pack` has reasons of its own for keys.
        return None
    present = np.unique(keys.of_values[view.copies > 0]).tolist()
    homeless, there = [key for key in present if key not in keys.own_groups], len(keys.open_groups)
    if len(homeless) > there:
        names = listed([view.key(key) for key in homeless])
        if not there:
            return f"keys: no group holds the {'key' if len(homeless) == 1 else 'keys'} {names}"
        return f"keys: the keys {names} need a group each, out of {there:,} that can hold them"
    totals = view.totals_by(keys.of_values, len(keys.names), view.values)
    open_room = sum(max(view.sums[group][1], 0) for group in keys.open_groups)
    for key in present:
        if totals[key] > open_room + sum(max(view.sums[group][1], 0) for group in keys.own_groups.get(key, ())):
            total, groups = view.amount(totals[key]), view.groups(keys.groups_for(key))
            return f"keys: the items of the key {view.key(key)} total {total}, which is too much for {groups}"
    return None


def _item_without_a_group(view: View) -> str | None:
    if view.rules.allowed is None:
        return None
    for item in np.flatnonzero((view.rules.allowed != NOTHING) & (view.copies > 0)).tolist():
        if not (allowed := view.allowed_for(item)):
            return f"allowed: {view.items([item])} is allowed in no {view.noun}"
        rules, groups = _groups_for(view, [item])
        weight = int(view.values[item])
        if not groups:
            fault = "out of stock" if "keys" not in rules else "not for its key"
        elif not _fits(view, groups, weight, 1) and _fits(view, range(len(view.sums)), weight, 1):
            fault = f"too small for its value, {view.amount(weight)}"
        else:
            continue
        where = f"{view.groups(allowed)}, which {'is' if len(allowed) == 1 else 'are'}"
        is_plain = len(groups) in (0, len(allowed)) and ("keys" not in rules or all(view.stock[at] for at in allowed))
        if is_plain:  # Otherwise the groups fail for different causes.
            return f"{listed(rules)}: {view.items([item])} is allowed only in {where} {fault}"
    return None


def _too_much_for_some_groups(view: View) -> str | None:
    """The items that are allowed only within one list of groups must fit those groups together."""
    allowed, places = view.rules.allowed, view.rules.places
    if allowed is None or places is None or len(places.ends) > _MOST_LISTS:
        return None
    lists = [set(places.at(number).tolist()) for number in range(len(places.ends))]
    sizes, totals = (view.totals_by(allowed, len(lists), each) for each in (np.ones_like(allowed), view.values))
    for groups in lists:
        within = [number for number, other in enumerate(lists) if other <= groups]
        size, total = sum(sizes[number] for number in within), sum(totals[number] for number in within)
        if size > (most := sum(view.stock[group] * view.sizes[group][1] for group in groups)):
            fault = f"those {size:,} items are more than the {most:,} that fit there"
        elif total + view.negative_total > sum(view.stock[group] * max(view.sums[group][1], 0) for group in groups):
            fault = f"their total of {view.amount(total)} does not fit there"
        else:
            continue
        if size > 1:
            members = view.items(
                np.flatnonzero(np.isin(allowed, within) & (view.copies > 0)).tolist(), with_copies=True
            )
            return f"allowed: {members} may only be in {view.groups(sorted(groups))}, but {fault}"
    return None


def _bundle_breaks_a_rule(view: View) -> str | None:
    keys, categories = view.question.keys, view.rules.categories
    for bundle in view.bundles:
        if keys is not None and len(own := dict(zip(keys.of_values[bundle].tolist(), bundle, strict=True))) > 1:
            (key, item), (other_key, other), *_ = own.items()
            return (
                f"together and keys: {view.items([item, other])} must share a {view.noun}, "
                f"but have the keys {view.key(key)} and {view.key(other_key)}"
            )
        if categories is None:
            continue
        totals: Counter[int] = Counter()
        for category, copies in zip(categories[bundle].tolist(), view.copies[bundle].tolist(), strict=True):
            totals[category] += copies
        for category, total in totals.items():
            if category != NOTHING and total > (most := view.rules.quotas[category][1]):
                members = view.items([item for item in bundle if categories[item] == category], with_copies=True)
                return (
                    f"together and {view.quota_rule}: {members} must share a {view.noun}, "
                    f"which may hold only {most:,} of {view.category(category)}"
                )
    return None


def _bundle_without_a_group(view: View) -> str | None:
    everywhere = [group for group, stock in enumerate(view.stock) if stock]
    largest = max((view.sizes[group][1] for group in everywhere), default=0)
    for bundle in view.bundles:
        size, weight = int(view.copies[bundle].sum()), int(view.values[bundle] @ view.copies[bundle])
        if size == 1 or not everywhere:
            continue
        rules, groups = _groups_for(view, bundle)
        if size > largest:
            rules, fault = [], f"none may hold more than {counted(largest, 'item')}"
        elif not _fits(view, everywhere, weight, size):
            rules, fault = [], f"their total of {view.amount(weight)} fits none"
        elif rules and not groups:
            fault = "none may hold them all"
        elif rules and not _fits(view, groups, weight, size):
            fault = f"their total of {view.amount(weight)} fits none that may hold them"
        else:
            continue
        members = view.items(bundle, with_copies=True)
        return f"{listed(['together', *rules])}: {members} must share a {view.noun}, but {fault}"
    return None


def _groups_for(view: View, items: list[int]) -> tuple[list[str], list[int]]:
    """The rules that keep these items, of one key, from some group; and if there are any, the groups that are left."""
    lists = [set(allowed) for item in items if (allowed := view.allowed_for(item)) is not None]
    if not lists:
        return [], []
    rules, groups = ["allowed"], {group for group in set.intersection(*lists) if view.stock[group]}
    if (keys := view.question.keys) is not None:
        served = groups.intersection(view.groups_of_key(int(keys.of_values[items[0]])))
        rules, groups = rules if served == groups else [*rules, "keys"], served
    return rules, sorted(groups)


def _fits(view: View, groups: Iterable[int], weight: int, size: int) -> bool:
    """Whether so many items of this total may fit one of the groups."""
    load = weight + (size - 1) * view.kerf + view.negative_total
    return any(view.stock[group] and load <= view.sums[group][1] for group in groups)
