"""The keys of items and targets, in every command but `pack`, whose keys are its `materials`."""

from typing import Any

from ..read.columns.table import Table, titles
from ..read.sheet import note
from ..shared_columns import keys_of
from .cells import listed


def arguments_of(items: Table, targets: Table | None) -> dict[str, Any]:
    """The keywords `keys` and `group_keys`. Without the latter, each group serves any one key."""
    if not items.keys:
        return {}
    spellings: dict[str, str] = {}
    found = {"keys": keys_of(items.keys, spellings)}
    _note_empty(found["keys"], items, "were read as a key of their own")
    if targets is None:
        return found
    if not targets.keys:
        note(f"the targets file has no column {titles(items.keys)}, so each target may be met from any one key")
        return found
    if lacking := [each for each in items.keys if not targets.named(each.name)]:
        raise ValueError(f"the targets file has column {titles(targets.keys)} of the keys, but not {titles(lacking)}")
    known = set(found["keys"])
    found["group_keys"] = keys_of(targets.keys, spellings)
    _note_empty(found["group_keys"], targets, "let their targets be met from any one key")
    if strange := [key for key in dict.fromkeys(found["group_keys"]) if key and key not in known]:
        note(f"the targets file has keys that no item has: {listed(strange)}")
    return found


def _note_empty(keys: list[str | None], table: Table, outcome: str) -> None:
    if empty := [at for at, key in enumerate(keys) if key is None]:
        places = table.sheet.places(table.rows[empty])
        note(f"{places} of the {table.wanted.name}: empty cells in column {titles(table.keys)} {outcome}")
