"""Reads what a person has decided in a workbook of `reconcile`, wherever its rows and columns have been moved."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..._results.match_data import SIDES
from ..read import source
from ..read.formats import detect, xlsx
from ..read.sheet import MOST_BYTES, Report, Sheet, quoted
from . import parameters

TITLES = ("Settled", "Review", "Open", "Rejected")  # of the sheets that list lines
DECISION, MATCH, SIZE, POSITION, SIDE = _NEEDED = "decision", "match", "match size", "position", "side"  # columns
ACCEPT, REJECT = "accept", "reject"

_SHOWN = ("row", "date", "label", "amount", "difference", "reason", "rival")  # columns that are not read
_OWN = tuple(f"{side}: " for side in SIDES)  # before the titles of the files' own columns
_is_our_title = re.compile(rf"({'|'.join(TITLES)})( \d+)?").fullmatch
_is_name = re.compile(r"(match|[^\W\d_]{1,2})[-_]?\d+").fullmatch  # "m1", but no remark or tick: "April 3", "x", 1
_HOW_TO_JOIN = f"to match lines, give each the same name under {DECISION!r}, such as m1"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_HEADER_ROWS = 20  # among which the header is looked for
_MOST_UNPACKED = 20 * MOST_BYTES  # A workbook is far wordier than the files that it lists.


class Unreadable(ValueError):
    """The file is no workbook at all."""


class Line(NamedTuple):
    """A line of a ledger as the workbook has it."""

    side: int
    position: int  # in its file at the time


class Decision(NamedTuple):
    word: str  # ACCEPT or REJECT
    lines: frozenset[Line]
    place: str  # of the cell that states it
    is_by_hand: bool = False  # a person has chosen the lines


class _Mark(NamedTuple):
    """A row of a sheet."""

    text: str  # its decision
    line: Line
    size: str  # of its match
    title: str
    number: int

    def __str__(self) -> str:
        return f"sheet {self.title!r}, row {self.number}"


class Workbook:
    """Errors do not name the file."""

    def __init__(self, path: str, report: Report) -> None:
        data = source.bytes_of(path)
        if data.startswith(_COMPOUND_FILE):
            raise ValueError("it is encrypted or an xls file, so its decisions cannot be read; save it as plain xlsx")
        try:
            with detect.reading("xlsx"):
                self._book = xlsx.Book(data, report, _MOST_UNPACKED)
        except ValueError as error:
            raise Unreadable(error) from None
        self.parameters: list[tuple[str, str]] = []
        if parameters.TITLE in self._book.is_visible:
            page = self._sheet(parameters.TITLE)
            self.parameters += zip(page.column(0), page.column(1), strict=True)
        self.cells: dict[Line, dict[str, str]] = {}  # by the titles of the file's own columns
        self.titles: list[list[str]] = []  # of each sheet's columns
        self.additions: list[str] = []  # a person's own sheets, columns, rows and comments
        self._matches: dict[str, list[_Mark]] = defaultdict(list)  # The open lines are under "".

    def has_sheets_of_lines(self) -> bool:
        return set(TITLES[:3]) <= self._book.is_visible.keys()

    def is_reconciliation(self) -> bool:
        stated = dict(self.parameters)
        version = stated.get(parameters.FORMAT)
        if version not in (None, str(parameters.VERSION)):
            raise ValueError(
                f"the workbook has format {version}, but this ksubsetsum reads only format {parameters.VERSION}; "
                "install a later release"
            )
        return version is not None and stated.get("command") == "reconcile"

    def read_decisions(self) -> list[Decision]:
        for title in self._book.is_visible:
            if title not in ("Summary", parameters.TITLE):
                self._read_lines(title, self._sheet(title))
            if self._book.has_comments(title):
                self.additions.append(f"comment in sheet {title!r}")
        found = list(self._decisions())
        _check_agree(found)
        return found

    def _sheet(self, title: str) -> Sheet:
        with detect.reading("xlsx"):
            return self._book.grid(title).sheet(title)

    def _read_lines(self, title: str, sheet: Sheet) -> None:
        top = [sheet.row(at).cells for at in range(min(len(sheet), _HEADER_ROWS))]
        header = max(top, key=lambda cells: len(set(cells) & set(_NEEDED)), default=[])
        if missing := [name for name in _NEEDED if name not in header]:
            if _is_our_title(title) or DECISION in header:
                raise ValueError(f"sheet {title!r} has lost its column {missing[0]!r}")
            self.additions += [f"sheet {title!r}"] if top else []
            return
        if header.count(DECISION) > 1:
            raise ValueError(f"sheet {title!r} has more than one column {DECISION!r}")
        if header is not top[0]:
            self.additions.append(f"row {sheet.numbers[0]} in sheet {title!r}")
        sheet.drop_top(top.index(header) + 1)
        self.titles.append(header)
        for at, name in enumerate([*header, *[""] * (sheet.width - len(header))]):
            if name not in (*_NEEDED, *_SHOWN) and not name.startswith(_OWN) and not sheet.is_empty(at).all():
                self.additions.append(f"column {repr(name) if name else 'without a title'} in sheet {title!r}")
        own = [{name: sheet.column(at) for at, name in enumerate(header) if name.startswith(each)} for each in _OWN]
        columns = (sheet.column(header.index(name)) for name in _NEEDED)
        rows = zip(sheet.numbers.tolist(), *columns, strict=True)
        for index, (number, text, match, size, position, side) in enumerate(rows):
            if side in SIDES and position.isdecimal():
                line = Line(SIDES.index(side), int(position))
                mark = _Mark(text, line, size, title, number)
                if match and not size:
                    raise ValueError(f"{mark}: {quoted(match)} under {MATCH!r} joins no lines; {_HOW_TO_JOIN}")
                self.cells.setdefault(line, {name: cells[index] for name, cells in own[line.side].items()})
                self._matches[match].append(mark)
            elif text:
                raise ValueError(f"sheet {title!r}, row {number}: {quoted(text)} is not beside a line of a ledger")
            else:
                self.additions.append(f"row {number} in sheet {title!r}")

    def _decisions(self) -> Iterator[Decision]:
        named = defaultdict(list)
        for match, marks in self._matches.items():
            stated: dict[str, _Mark] = {}
            for mark in [mark for mark in marks if mark.text]:
                word = "".join(mark.text.casefold().split())
                if _is_name(word):
                    named[word].append(mark)
                elif word not in (ACCEPT, REJECT):
                    raise ValueError(
                        f"{mark}: {quoted(mark.text)} is no decision; write {ACCEPT} or {REJECT} beside a match, or a "
                        "name such as m1 beside lines to match them; remarks go in a column of your own"
                    )
                elif not match:
                    raise ValueError(f"{mark}: this line is in no match to {word}; {_HOW_TO_JOIN}")
                else:
                    stated.setdefault(word, mark)
            for word, mark in stated.items():
                lines = frozenset(each.line for each in marks)
                if str(len(lines)) != mark.size:
                    raise ValueError(f"{mark}: match {match} had {mark.size} lines, but {len(lines)} are listed now")
                yield Decision(word, lines, str(mark))
        for marks in named.values():
            if len(lines := frozenset(mark.line for mark in marks)) == 1:
                raise ValueError(f"{marks[0]}: no other line has the name {quoted(marks[0].text)}")
            yield Decision(ACCEPT, lines, str(marks[0]), is_by_hand=True)


def _check_agree(decisions: list[Decision]) -> None:
    owners: dict[Line, Decision] = {}
    for each in [each for each in decisions if each.word == ACCEPT]:
        for line in each.lines:
            if (other := owners.setdefault(line, each)) is not each:
                raise ValueError(f"{other.place} and {each.place} accept two matches that share a line")
    for each in [each for each in decisions if each.word == REJECT]:
        if (owner := owners.get(min(each.lines))) and owner.lines == each.lines:
            raise ValueError(f"{owner.place} accepts the match that {each.place} rejects")
