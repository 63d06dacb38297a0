"""The groups that each cell of --allowed names."""

import re
from collections.abc import Iterator
from itertools import chain

from ..read.columns.table import Column
from ..read.sheet import quoted
from . import cells
from .cells import compared

_SEPARATOR = re.compile(r"(?i)(\s+(?:or|and)\s+|\s*[,;|/+&]\s*(?:(?:or|and)\s+)?|\s+)")
_RANGE = re.compile(r"(\d{1,6})(?:-|\u2013|\.\.)(\d{1,6})")
_ANY = ("any", "all", "*")


class Groups:
    """Finds groups by their names in the output, or failing that by other names, which several may share."""

    def __init__(self, names: list[str], aliases: list[str]) -> None:
        self.names = names
        self._exact = {name: group for group, name in enumerate(names)}
        self._loose: dict[str, list[int]] = {}
        for known in aliases, names:
            found: dict[str, list[int]] = {}
            for group, name in enumerate(known):
                found.setdefault(compared(name), []).append(group)
            self._loose |= found
        self._most_pieces = max(len(_SEPARATOR.split(name)) for name in self._loose)

    def named(self, name: str) -> list[int]:
        """Also by a range of numbers, as in 2-4."""
        if name in self._exact:
            return [self._exact[name]]
        if (found := self._loose.get(compared(name))) or not (ends := _RANGE.fullmatch(name)):
            return found or []
        numbers = range(int(ends[1]), int(ends[2]) + 1)
        is_whole = all(str(number) in self._exact for number in numbers)
        return [self._exact[str(number)] for number in numbers] if is_whole else []

    def read(self, text: str) -> list[int]:
        """A name may have separators in it, so the text is cut only where that leaves nothing but names."""
        if whole := self.named(text):
            return whole
        if (entries := cells.as_list(text)) is None:
            entries = cells.split(text, ";") if ";" not in "".join(self.names) else [text]
        if not entries:
            raise ValueError(f"{quoted(text)} names no group; leave the cell empty to allow all")
        return sorted(set(chain.from_iterable(self.named(each) or self._read_several(each) for each in entries)))

    def _read_several(self, text: str) -> frozenset[int]:
        pieces = _SEPARATOR.split(text.strip(",;| "))  # Words and separators alternate.
        readings: dict[int, list[frozenset[int]]] = {0: [frozenset()]}  # up to two, of all before each word
        for start in range(0, len(pieces), 2):
            before = readings.pop(start, [])
            for end, groups in self._names_from(pieces, start) if before else ():
                found = [*readings.get(end + 1, ()), *(each.union(groups) for each in before)]
                readings[end + 1] = list(dict.fromkeys(found))[:2]
        match readings.get(len(pieces) + 1, []):
            case [only]:
                return only
            case []:
                name = next((each for each in cells.split(text, ",;|") if not self.named(each)), text)
                raise ValueError(f"{quoted(name)} is not among the groups: {cells.listed(self.names)}")
        raise ValueError(f"{quoted(text)} can be cut into names in several ways; put a semicolon between them")

    def _names_from(self, pieces: list[str], start: int) -> Iterator[tuple[int, list[int]]]:
        for end in range(start + 1, min(start + self._most_pieces, len(pieces)) + 1, 2):
            if groups := self.named("".join(pieces[start:end])):
                yield end, groups


def places_of(column: Column, groups: Groups, advice: str) -> list[list[int] | None]:
    """Of each item, where None is any group. `advice` ends a message on a cell that cannot be read."""
    texts = cells.texts_of(column, [*groups.names, "none"])
    places: dict[str, list[int] | None] = {}
    for text in dict.fromkeys(texts):
        try:
            places[text] = None if _is_any(text) and not groups.named(text) else groups.read(text)
        except ValueError as error:
            if compared(text) == "none":
                raise cells.fault(
                    column, texts.index(text), "'none' may mean no group or no limit; write any"
                ) from None
            raise cells.fault(column, texts.index(text), f"{error}{advice}") from None
    return list(map(places.__getitem__, texts))


def words_in(column: Column) -> list[str]:
    """The different names, if none is a number or has a space, which might part two."""
    texts = [text for text in dict.fromkeys(cells.texts_of(column)) if not _is_any(text)]
    names = {compared(name): name for text in reversed(texts) for name in cells.split(text, ",;|")}
    are_plain = all(re.fullmatch(r"[\w.-]*[^\W\d][\w.-]*( \d+)?", name) for name in names)
    return cells.in_order(names.values()) if are_plain else []


def _is_any(text: str) -> bool:
    return not text or compared(text) in _ANY
