"""Plain lists of numbers and delimited text."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from itertools import islice

from .numerals import has_number, is_number
from .sheet import SAMPLE_ROWS, Cell, Row, Sheet, rows_of, trimmed

_DELIMITERS = "\t;|,"  # the first wins a tie, because a comma may be part of a number
_DECLARED = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_SPACED_DIGITS = re.compile(r"-?\d+( [1-9]\d\d)+")  # either a list or one number
_NO_DELIMITER = "\0"
_SAMPLE_LETTERS = 100_000  # below the longest cell that the csv module reads


def read(text: str, delimiter: str | None, mark: str | None, wants_column: bool) -> Sheet:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if declared := _DECLARED.match(text):
        delimiter, text = delimiter or declared[1], text[declared.end() - 1 :]
    delimiter = delimiter or _delimiter_of(text[:_SAMPLE_LETTERS], mark)
    rows = rows_of(_split(text, delimiter))
    if not wants_column and _is_list(rows, delimiter):
        if len(rows) > 1:
            warnings.warn(f"all {len(rows)} rows were read as one list; --column picks one column", stacklevel=1)
        rows = [Row(row.number, [cell]) for row in rows for cell in row.cells if cell != ""]
    return Sheet(rows, delimiter)


def _split(text: str, delimiter: str, strict: bool = True) -> Iterator[tuple[int, list[Cell]]]:
    """Each row with the number of its first line."""
    if delimiter == " ":
        text = re.sub(r"(?m)^ +", "", text.replace("\t", " "))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if strict and reader.line_num > line:
                _check_quotes(cells, delimiter, line)
            yield line, [trimmed(cell) for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise ValueError(f"row {line} cannot be read as CSV: {error}") from None


def _check_quotes(cells: list[str], delimiter: str, line: int) -> None:
    """A stray quote pulls the rows after it into one cell."""
    for cell in cells:
        for later in cell.split("\n")[1:]:
            parts = later.split(delimiter)
            if len(parts) >= len(cells) and any(is_number(trimmed(part)) for part in parts):
                raise ValueError(f"row {line} opens a quote that runs on into the rows below it")


def _sample(text: str, delimiter: str) -> list[Row]:
    return rows_of(islice(_split(text, delimiter, strict=False), SAMPLE_ROWS))


def _delimiter_of(text: str, mark: str | None) -> str:
    """The one that parts a number from another cell in the most rows."""
    lines = _sample(text, _NO_DELIMITER)
    if _is_spaced_list(lines):
        return " "
    samples = {each: _sample(text, each) for each in _DELIMITERS if each in text}
    scores = {each: sum(len(row.cells) > 1 and has_number(row) for row in rows) for each, rows in samples.items()}
    best = max(scores, key=lambda each: scores[each], default=None)
    if best is None or scores[best] == 0:
        return _between_words(lines, mark) or _trailing(lines) or _NO_DELIMITER
    if best == "," and _commas_are_in_numbers(lines, samples[","], mark):
        return _NO_DELIMITER
    return best


def _trailing(lines: list[Row]) -> str | None:
    """A delimiter that only ends lines, as after a lone column."""
    last = str(lines[-1].cells[0])[-1] if lines else " "
    return last if last in _DELIMITERS else None


def _is_spaced_list(lines: list[Row]) -> bool:
    """Lines of numbers with spaces between, some of which cannot be groups of thousands or cells of a TSV file."""
    texts = [str(line.cells[0]) for line in lines]
    if not all(_only_numbers(text) for text in texts[:1]) or all("\t" in text for text in texts):
        return False
    return any(" " in text and _only_numbers(text) and not is_number(text) for text in texts)


def _only_numbers(text: str) -> bool:
    return all(is_number(word) and not word.endswith(",") for word in text.split())


def _commas_are_in_numbers(lines: list[Row], rows: list[Row], mark: str | None) -> bool:
    first = next(at for at, row in enumerate(rows) if has_number(row))
    if first > 0 and len(rows[first - 1].cells) > 1:
        return False  # a header of several columns
    with_comma = [line.cells[0] for line in lines if line.number >= rows[first].number and "," in str(line.cells[0])]
    if 2 * sum(map(is_number, with_comma)) <= len(with_comma):
        return False
    if mark is None and len(lines) == 1:
        if str(with_comma[0]).count(",") > 1:
            return False
        raise ValueError(f"{with_comma[0]!r} is ambiguous: --delimiter , reads two numbers, and --decimal-mark one")
    if mark is None and len(with_comma) == len(lines):
        warnings.warn("each line was read as one number; for two columns, use --delimiter ,", stacklevel=1)
    return True


def _between_words(lines: list[Row], mark: str | None) -> str | None:
    """A space, if spaces part cells rather than thousands or the words of a title."""
    texts = [str(line.cells[0]) for line in lines]
    first = next((at for at, text in enumerate(texts) if is_number(text)), len(texts))
    spaced = [at for at, text in enumerate(texts) if " " in text and any(map(is_number, text.split(" ")))]
    several = [at for at in spaced if not is_number(texts[at])]
    if any(_only_numbers(texts[at]) for at in several) or (several and first == len(texts)):
        return " "
    if not spaced or first > 0 or mark is not None:
        return None
    if len(lines) == 1:
        return " "
    if all(_SPACED_DIGITS.fullmatch(texts[at]) for at in spaced) and not any(re.search("[.,]", each) for each in texts):
        raise ValueError(
            f"row {lines[spaced[0]].number}: {texts[spaced[0]]!r} is ambiguous: "
            "--delimiter space reads several numbers, and --decimal-mark , reads one"
        )
    return None


def _is_list(rows: list[Row], delimiter: str) -> bool:
    """Numbers that run along lines, as opposed to columns."""
    widths = {len(row.cells) for row in rows}
    if widths <= {1} or not is_number(rows[0].cells[0]):
        return False
    if len(rows) > 1 and len(widths) == 1 and delimiter != " ":
        return False
    cells = [cell for row in rows[:SAMPLE_ROWS] for cell in row.cells[:SAMPLE_ROWS]]
    share = sum(map(is_number, cells)) / len(cells)
    return share > (0.5 if len(rows) == 1 else 0.8)  # the few other cells are then reported as mistakes
