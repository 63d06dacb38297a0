"""What the spreadsheet formats share: the choice of a sheet, and the grid that its cells are put in."""

import bisect
import datetime
import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Collection

from ..cells import numerals
from ..cells.looks import has_amount, like_number
from ..columns.header import MOST_TITLE_ROWS, key_of
from ..sheet import MOST_BYTES, Refused, Sheet, check_rows, note, quoted, too_large, trimmed
from ..storage import Typed
from ..wanted import Wanted
from . import cell_formats

EPOCH_1904 = datetime.date(1904, 1, 1)
ENCRYPTED = "the workbook is encrypted; save a copy without a password"

_is_negative = re.compile(r"[-(\u2212]\D{,4}[0.,]*[1-9]").match


class Grid:
    """The cells of one sheet. Rows and columns are counted from 1."""

    def __init__(self, epoch: datetime.date, asks_for_computing: bool = False) -> None:
        self.epoch, self._asks_for_computing = epoch, asks_for_computing
        self.hidden: list[int] = []  # rows
        self.merged: list[tuple[int, int, int, int]] = []  # top, left, bottom, right
        self.notes: list[str] = []
        self._rows: dict[int, dict[int, str]] = defaultdict(dict)
        self._rounded: dict[int, dict[int, int | None]] = defaultdict(dict)  # These three are by column, then row.
        self._sides: dict[int, dict[int, str]] = defaultdict(dict)
        self._zero_formulas: dict[int, dict[int, str]] = defaultdict(dict)
        self._has_results = False  # some formula has a number other than 0
        self._size = 0

    def _grow(self, size: int) -> None:
        self._size += size
        if self._size > MOST_BYTES:
            raise too_large("unpacked, the sheet")

    def put_text(self, row: int, column: int, text: str) -> None:
        self._grow(len(text))
        if text := trimmed(text.replace("\0", " ")):
            self._rows[row][column] = text

    def put_number(self, row: int, column: int, stored: str, number_format: str, formula: str = "") -> None:
        self._rows[row][column], is_rounded, places, side = cell_formats.shown(stored, number_format, self.epoch)
        if is_rounded:
            self._rounded[column][row] = places
        if side:
            self._sides[column][row] = side
        if formula and float(stored) == 0:
            self._zero_formulas[column][row] = formula
        elif formula:
            self._has_results = True

    def sheet(self, title: str, naming: Collection[str] = ()) -> Sheet:
        """`naming` are the columns of keys and rules, as the flags give them. A number there is a name."""
        check_rows(max([len(self._rows), *self._rows]))
        self._settle_merged_cells(self._columns_named(naming))
        positions = sorted({column for cells in self._rows.values() for column in cells})
        if len(positions) * len(self._rows) > MOST_BYTES:
            raise Refused("the sheet has too many columns for its number of rows")
        for column in positions:
            self._settle_sides(column)
        unsure = {index: self._settle_zero_formulas(column) for index, column in enumerate(positions)}
        rounded = {index: self._rounded[column] for index, column in enumerate(positions)}
        rows = ((row, [cells.get(column, "") for column in positions]) for row, cells in sorted(self._rows.items()))
        traits = {"hidden": self.hidden, "rounded": rounded, "unsure_zeros": unsure, "epoch": self.epoch}
        return Sheet.of_rows(rows, positions=positions, title=title, **traits)

    def _column(self, column: int) -> dict[int, str]:
        return {row: cells[column] for row, cells in self._rows.items() if column in cells}

    def _columns_named(self, names: Collection[str]) -> set[int]:
        keys = {key_of(name) for name in names if not name.isdecimal()}
        top = [self._rows[row] for row in sorted(self._rows)[:MOST_TITLE_ROWS]] if keys else []
        by_position = {int(name) for name in names if name.isdecimal() and len(name) < 6}
        return by_position | {column for cells in top for column, cell in cells.items() if key_of(cell) in keys}

    def _settle_merged_cells(self, naming: set[int]) -> None:
        """Only the top left cell shows. A name or a date there holds for each row beside it; a number counts once."""
        numbers, covered, copies = sorted(self._rows), [], []
        for top, left, bottom, right in self.merged:
            first = self._rows.get(top, {}).get(left, "")
            # "Ksh 500" may be an amount.
            is_name = first and (left in naming or not (like_number(first) or numerals.read(first)))
            for row in numbers[bisect.bisect_left(numbers, top) : bisect.bisect_right(numbers, bottom)]:
                self._grow(max(right - left, 0) + len(first) + 1)
                for column in range(left + (row == top), right + 1):
                    if (cell := self._rows[row].pop(column, "")) and not (is_name and cell == first):
                        covered.append((row, column, cell))
                if is_name:
                    copies.append((row, left, first))
        for row, column, cell in copies:
            if self._rows[row]:  # A header that is two rows high stays one row.
                self._rows[row][column] = cell
        if covered:
            row, column, cell = min(covered)
            more = f", like {len(covered) - 1:,} more" if len(covered) > 1 else ""
            self.notes.append(f"row {row}, column {column}: {quoted(cell)} was left out as under a merged cell{more}")

    def _settle_sides(self, column: int) -> None:
        """Tally stores 400 and 250, and shows 400.00 Dr and 250.00 Cr. But Cr on most rows, and no Dr, may be crore."""
        cells = self._column(column) if column in self._sides else {}
        amounts = {row: cell for row, cell in cells.items() if type(cell) is Typed and re.search("[1-9]", cell)}
        sides = {row: side for row, side in self._sides[column].items() if row in amounts}
        credits = sum(side == "Cr" for side in sides.values())
        tell_rows_apart = credits > 0 and (credits < len(sides) or 2 * credits <= len(amounts))
        if tell_rows_apart and not any(map(_is_negative, cells.values())):
            for row, side in sides.items():
                self._rows[row][column] = Typed(f"{cells[row]} {side}")
        elif odd := [row for row, side in sides.items() if (side == "Cr") != cells[row].startswith("-")]:
            where = f"row {odd[0]}, column {column}"
            self.notes.append(f"{where} shows {sides[odd[0]]}, but the column was read with the signs that it stores")

    def _settle_zero_formulas(self, column: int) -> list[int]:
        """Libraries that cannot compute save each formula's result as 0, and ask for computing when the file is opened.

        Such zeros become their formulas again, and are refused. Returns the rows of those that may be true results.
        """
        formulas = {row: text for row, text in self._zero_formulas[column].items() if column in self._rows[row]}
        if self._has_results:
            return list(formulas) if self._asks_for_computing else []
        # A program that opened and saved the file without computing it drops the request, and keeps the zeros.
        if self._asks_for_computing or (len(formulas) > 1 and len(self._column(column)) <= len(formulas) + 1):
            for row, formula in formulas.items():
                self._rows[row][column] = formula
        return []


def chosen_sheet(is_visible: dict[str, bool], grid_of: Callable[[str], Grid], wanted: Wanted) -> Sheet:
    """The named sheet, or the first visible one with numbers. Both arguments go by the sheets' titles."""
    name, flag, listed = wanted.sheet, f"{wanted.flag_prefix}sheet", ", ".join(map(repr, is_visible)) or "there is none"
    if name is None:
        candidates = [title for title in is_visible if is_visible[title]]
    else:
        candidates = [title for title in is_visible if title.strip().casefold() == name.strip().casefold()]
    if not candidates:
        raise Refused(f"{flag} {'must name one of' if name is None else f'{name!r} is not among'} the sheets: {listed}")
    for title in candidates:
        sheet = (grid := grid_of(title)).sheet(title, [*wanted.keys, *wanted.rule_names()])
        if any(has_amount(sheet.row(index)) for index in range(len(sheet))):
            break
    if name is None and (others := [other for other in is_visible if other != title]):
        note(f"sheet {title!r} was read; {flag} picks another: {', '.join(map(repr, others))}")
    for message in grid.notes:
        note(message)
    return sheet


def unzipped(data: bytes, most_bytes: int = MOST_BYTES) -> Callable[[str], bytes]:
    """Gives each XML part by its path, in any case; empty if there is no such part."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > most_bytes:
        raise too_large("unpacked, the file", most_bytes)
    parts = {part.filename.replace("\\", "/").lower(): part for part in archive.infolist()}
    return lambda path: _plain(archive.open(parts[path.lower()]).read(most_bytes)) if path.lower() in parts else b""


def _plain(xml: bytes) -> bytes:
    if b"<!ENTITY" in xml.replace(b"\0", b""):  # in UTF-16 too
        raise Refused("this is not a plain workbook: its XML declares entities")
    return xml
