"""The lists of items that the columns of --together and --apart state."""

from collections import Counter
from itertools import chain, combinations, product

from ..._show.text import counted
from ..read import words
from ..read.columns.table import Column
from ..read.items import Items
from ..read.sheet import note, quoted
from . import cells
from .cells import compared

_YES = {"yes", "y", "true", "x", "ja", "oui", "si", "sim", "tak", "wahr", "vrai"}
_NO = {"no", "n", "false", "nein", "nee", "non", "nao", "nie", "falsch", "faux"}
_LIKELY, _UNLIKELY = ",|", "/+& "  # separators, beside the semicolon, which always is one


def lists_of(flag: str, found: Items) -> list[list[int]]:
    """Of positions. Each column has its own names, so rack 1 is not zone 1."""
    lists: list[list[int]] = []
    names: dict[Column, set[str]] = {}
    for column in found.table.rules[flag]:
        texts, labelled = _without_no(column, cells.texts_of(column)), _by_label(found, column)
        parts = _parts_of(column, texts, labelled)
        members: dict[str, list[int]] = {}
        for item, text in enumerate(texts):
            for name in parts[text]:
                members.setdefault(name, []).append(item)
        if _names_partners(members, labelled):
            lists += _pairs(column, flag, members, labelled)
        else:
            lists += _lists(column, flag, members, found)
            names[column] = set(members)
    for one, other in combinations(names, 2):
        if common := names[one] & names[other]:
            advice = "for a row in several lists, write their names in one cell, as in a;b"
            note(f"{quoted(min(common))} names one list in column {one}, and another in column {other}; {advice}")
    return lists


def _without_no(column: Column, texts: list[str]) -> list[str]:
    """In a column of yes and no, only the former is a list."""
    meanings = {text: words.plain(text) for text in set(texts) if text}
    noes, others = [text for text in meanings if meanings[text] in _NO], set(meanings.values()) - _NO
    if not noes or len(others) > 1 or not others <= _YES:
        return texts
    cells.remark(column, f"the rows with {cells.listed(sorted(noes))} are in no list")
    return ["" if text in noes else text and "yes" for text in texts]


def _by_label(found: Items, column: Column) -> dict[str, list[int]]:
    positions: dict[str, list[int]] = {}
    if found.table.label not in (None, column):
        for item, label in enumerate(found.numbers.labels or ()):
            positions.setdefault(compared(label), []).append(item)
    return positions


def _parts_of(column: Column, texts: list[str], labelled: dict[str, list[int]]) -> dict[str, list[str]]:
    """The names in each different cell, as they are compared."""
    parts = {text: [text] if compared(text) in labelled else cells.split(text, ";") for text in dict.fromkeys(texts)}
    for separator in _LIKELY + _UNLIKELY:
        names = list(dict.fromkeys(chain(*parts.values())))
        several = [name for name in names if separator in name and compared(name) not in labelled]
        pieces = {name: each for name in several if len(each := cells.split(name, separator)) > 1}
        if not pieces:
            continue
        alone = set(map(compared, names)).union(labelled)
        times = Counter(piece for each in pieces.values() for piece in set(map(compared, each)))
        known = {name: [compared(piece) in alone for piece in each] for name, each in pieces.items()}
        shared = {name: [times[compared(piece)] > 1 for piece in each] for name, each in pieces.items()}
        # "a,b" is two names beside "a", or beside "b,c" and "a,c". But "Leeds, UK" is one beside "York, UK".
        if separator in _LIKELY and all(any(known[name]) or all(shared[name]) for name in pieces):
            cells.remark(column, f"{quoted(next(iter(pieces)))} was read as several names")
            parts = {
                text: [piece for name in each for piece in pieces.get(name, [name])] for text, each in parts.items()
            }
            continue
        for name in pieces:
            if all(known[name]) or (separator in _LIKELY and any(known[name] + shared[name])):
                cells.remark(column, f"{quoted(name)} was read as one name; put a semicolon between several")
                break
    cells.note_spellings(column, chain(*parts.values()))
    return {text: list(dict.fromkeys(map(compared, each))) for text, each in parts.items()}


def _names_partners(members: dict[str, list[int]], labelled: dict[str, list[int]]) -> bool:
    """Whether the cells name other items, as "Bo" does in Ada's row.

    Lists and items may both be called 1, 2 or A, B. Such names are of items only if they would form no list.
    """
    labels = [name for name in members if name in labelled]
    if not labels or 2 * len(labels) < len(members) or any(set(members[name]) & set(labelled[name]) for name in labels):
        return False
    are_telling = any(len(name) > 1 and not name.isdecimal() for name in labels)
    return are_telling or all(len(items) == 1 for items in members.values())


def _pairs(column: Column, flag: str, members: dict[str, list[int]], labelled: dict[str, list[int]]) -> list[list[int]]:
    for name, items in members.items():
        if name not in labelled:
            raise cells.fault(column, items[0], f"the column names other items, but none is labelled {quoted(name)}")
    pairs = {(min(pair), max(pair)) for name in members for pair in product(members[name], labelled[name])}
    cells.remark(column, f"its cells name other items, so --{flag} has {counted(len(pairs), 'pair')}")
    return list(map(list, sorted(pairs)))


def _lists(column: Column, flag: str, members: dict[str, list[int]], found: Items) -> list[list[int]]:
    """A list of one row matters if the row has copies."""
    counts = found.counts.as_list() if found.counts else None
    sizes = {name: sum(counts[at] for at in items) if counts else len(items) for name, items in members.items()}
    lists = [items for name, items in members.items() if sizes[name] > 1]
    if lists:
        extremes = " to ".join(
            map(str, sorted({min(size for size in sizes.values() if size > 1), max(sizes.values())}))
        )
        cells.remark(column, f"--{flag} has {counted(len(lists), 'list')} of {extremes} items")
    if lonely := [name for name, size in sizes.items() if size == 1]:
        cells.remark(column, f"--{flag} changes nothing for a name that only one item has: {cells.listed(lonely)}")
    return lists
