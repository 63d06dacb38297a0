"""Finds the header of a sheet, below any title."""

import re
import statistics
import warnings

from .numerals import has_number, is_number
from .sheet import SAMPLE_ROWS, Cell, Row

_MOST_TITLE_ROWS = 30

# These only break ties and silence a note: any text can head a column.
_HEADER_WORDS = re.compile(
    r"(amount|value|weight|size|duration|time|second|minute|price|cost|length|score|rating|skill|number|quantity|qty|"
    r"balance|byte|target|name|label|id|item|invoice|payment|player|test|date|betrag|montant|importe|importo|bedrag)s?"
)
_YEAR = re.compile(r"(19|20)\d\d")
_FAILED_NUMBER = re.compile(r"(?i)\W*\d.*|[-+]?(nan|inf|infinity)|n/?a|null|none|true|false|tb[cd]|#.*[!?a]|=.*|[-?]+")


def key_of(name: Cell) -> str:
    """Column names match in any case and spacing."""
    return " ".join(str(name).replace("_", " ").casefold().split())


def split(rows: list[Row], column: str | None) -> tuple[list[str] | None, list[Row]]:
    """The header's names, if there is a header, and the rows of data. `column` is the name that the user gave."""
    top = rows[:_MOST_TITLE_ROWS]
    position = _naming(top, column)
    named = position is not None
    if position is None:
        position = _likely_header(top, _usual_width(rows))
    if position is None:
        start = _title_length(top, _usual_width(rows))
        _note_title(rows[:start])
        return None, rows[start:]
    _note_title(rows[:position])
    header = rows[position]
    if not named and not _header_words(header):
        warnings.warn(f"row {header.number} was read as the header: {_excerpt(header)}", stacklevel=1)
    return [str(cell) for cell in header.cells], rows[position + 1 :]


def _naming(top: list[Row], column: str | None) -> int | None:
    """The row that has this column name. A small number is a position instead."""
    if column is None or (column.isdecimal() and len(column) < 4):
        return None
    found = [at for at, row in enumerate(top) if key_of(column) in map(key_of, row.cells)]
    return max(found, key=lambda at: (not has_number(top[at]), _width(top[at])), default=None)


def _likely_header(top: list[Row], width: int) -> int | None:
    """Titles may hold numbers if they are narrower than the table, or set off from it by an empty row."""
    candidates = []
    for at, row in enumerate(top):
        if _could_be_header(row, top[at + 1 :]):
            if _spans(row, width) or (_width(row) > 1 and _header_words(row)):
                candidates.append(at)
        elif has_number(row) and _width(row) >= width and (candidates or not _gap_before_header(top, at)):
            break

    def rank(at: int) -> tuple[int, ...]:
        words = _header_words(top[at])
        after_gap = at > 0 and top[at].number > top[at - 1].number + 1
        terse = all(" " not in str(cell) for cell in top[at].cells)
        return _spans(top[at], width), words, at if words else 0, after_gap, terse

    return max(candidates, key=rank, default=None)


def _spans(row: Row, width: int) -> bool:
    """Whether it reaches across the table. The first column, as in an exported index, may lack a name."""
    return _width(row) + (row.cells[0] == "") >= width


def _could_be_header(row: Row, below: list[Row]) -> bool:
    """Not if a cell above a number is a number, or looks like a failed one. A year may head a column."""
    first_data = next(filter(has_number, below), row)
    for column, cell in enumerate(row.cells):
        if _YEAR.fullmatch(str(cell)) and _header_words(row):
            continue
        if is_number(cell) or (is_number(first_data.at(column)) and _FAILED_NUMBER.fullmatch(str(cell))):
            return False
    return True


def _gap_before_header(top: list[Row], start: int) -> bool:
    return any(
        top[at].number > top[at - 1].number + 1 and _header_words(top[at]) and not has_number(top[at])
        for at in range(start + 1, len(top))
    )


def _title_length(top: list[Row], width: int) -> int:
    """Above a table without a header, a title is a lone cell of several words."""
    length = 0
    while width > 1 and length < len(top) and len(top[length].cells) == 1 and " " in str(top[length].cells[0]):
        length += 1
    return length


def _note_title(title: list[Row]) -> None:
    if title:
        which = f"rows {title[0].number} to {title[-1].number} were" if title[1:] else f"row {title[0].number} was"
        warnings.warn(f"{which} skipped as a title: {_excerpt(title[0])}", stacklevel=1)


def _usual_width(rows: list[Row]) -> int:
    return statistics.mode([_width(row) for row in reversed(rows[:SAMPLE_ROWS]) if has_number(row)] or [1])


def _width(row: Row) -> int:
    return sum(cell != "" for cell in row.cells)


def _header_words(row: Row) -> int:
    return sum(bool(_HEADER_WORDS.fullmatch(key_of(cell).partition(" (")[0])) for cell in row.cells)


def _excerpt(row: Row) -> str:
    text = ", ".join(str(cell) for cell in row.cells if cell != "")
    return repr(text if len(text) <= 60 else f"{text[:57]}...")
