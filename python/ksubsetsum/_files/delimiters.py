"""Works out what parts the cells of a text file."""

import csv
import re
from collections import Counter

from . import numerals, units
from .looks import has_amount
from .numerals import JOINER
from .sheet import SAMPLE_ROWS, Row, note, trimmed
from .tokens import long_cells_allowed

NO_DELIMITER = "\0"

_DELIMITERS = "\t;|,"  # the first wins a tie, because a comma may be part of a number
_SPACED_DIGITS = re.compile(r"-?\d+( [1-9]\d\d)+")  # either a list or one number
_LONGEST_LINE = 20_000
_SAMPLE_LETTERS = 2_000_000

# The spaces of 23 1/2, 5' 3", 4 x 720, 12 ½ and 400.00 Cr part no cells.
_INSIDE_A_NUMBER = re.compile(
    r"(?<=\d) (?=[1-9]\d?\d?[/\u2044][1-9]\d?\d?(?![\d/])|[¼-¾\u2150-\u215e]|[x\u00d7] \d|(?i:[dc]r)\b(?! \d))|"
    r"(?<=\d['\u2032]) (?=\d[\d ./]*[\"\u2033])|(?<=\d\u2060[x\u00d7]) |(?<=\d [x\u00d7]) (?=\d)"
)
_WORD_AFTER_NUMBER = re.compile(r"(?<=[\d¼-¾\u2150-\u215e]) ([^\W\d_]+\.?|[%$€£¥\u20a0-\u20c0])(?=\s|$)")
_WORD_BEFORE_NUMBER = re.compile(r"(?<![^\s(-])([^\W\d_]+\.?|[$€£¥\u20a0-\u20c0]) +(?=[-(]?\d)")
_REMARK = re.compile(r"(?m)^(?:[-=*_~]{2,} |#+ |\().*[^\W\d]{3}.*")  # such as === 3 passed in 2s ===
_BETWEEN_TERMS = re.compile(r"(?<![^\s\d.,\u2060])([^\W\d_]+) (?=\d[\d.,/\u2060]*([^\W\d_]+))")


def delimiter_of(text: str, mark: str | None) -> str:
    """The one that parts a number from another cell in the most rows."""
    sample = _sample_of(text)
    lines = _rows(with_numbers_joined(sample), NO_DELIMITER)
    if _is_spaced_list(lines):
        return " "
    samples = {each: _rows(sample, each) for each in _DELIMITERS if each in sample}
    scores = {each: sum(len(row.cells) > 1 and has_amount(row) for row in rows) for each, rows in samples.items()}
    best = max(scores, key=lambda each: scores[each], default=None)
    if best is None or scores[best] == 0 or (best != "\t" and _is_only_in_remarks(lines, scores[best])):
        return _from_header(lines) or _between_words(lines, mark) or _trailing(lines) or NO_DELIMITER
    if best == "," and _commas_are_in_numbers(lines, samples[","], mark):
        return NO_DELIMITER
    return best


def with_numbers_joined(text: str) -> str:
    """Puts JOINER for each space inside a number or a remark. A word is a unit if most lines have one."""
    text = _REMARK.sub(
        lambda found: found[0] if _is_bracketed_amount(found[0]) else found[0].replace(" ", JOINER), text
    )
    sample = _sample_of(text)
    lines = sum(any(map(str.isdecimal, line)) and JOINER not in line for line in sample.split("\n"))
    after = Counter(word.removesuffix(".") for word in _WORD_AFTER_NUMBER.findall(sample))
    before = Counter(_WORD_BEFORE_NUMBER.findall(sample))
    suffixes = {word for word, count in after.items() if units.known(word) or (count > 1 and 2 * count > lines)}
    if 2 * sum(after[word] for word in suffixes) >= max(lines, 1) and not _are_initials(after):
        text = _WORD_AFTER_NUMBER.sub(
            lambda found: (
                JOINER + found[1] if found[1].removesuffix(".") in suffixes or units.known(found[1]) else found[0]
            ),
            text,
        )
    if 2 * sum(count for word, count in before.items() if units.CURRENCY.fullmatch(word)) > lines:
        text = _WORD_BEFORE_NUMBER.sub(
            lambda found: found[1] + JOINER if units.CURRENCY.fullmatch(found[1]) else found[0], text
        )
    text = _INSIDE_A_NUMBER.sub(JOINER, text) if " " in text else text
    return _BETWEEN_TERMS.sub(_joined_terms, text) if _BETWEEN_TERMS.search(text, 0, _SAMPLE_LETTERS) else text


def _is_bracketed_amount(line: str) -> bool:
    return line.startswith("(") and numerals.is_number(line.partition(")")[0] + ")")


def _are_initials(words: Counter[str]) -> bool:
    """Single letters that all differ, as in "7 d" and "8 e", are labels."""
    if len(words) < 2 or len(words) < words.total() or any(len(word) > 1 for word in words):
        return False
    return not set.intersection(*({unit.dimension for unit in units.known(word)} for word in words))


def _joined_terms(found: re.Match[str]) -> str:
    """1h 30min is one number, but 30s 45s are two."""
    falls = any(
        one.per(other) and one.size > other.size for one in units.known(found[1]) for other in units.known(found[2])
    )
    return found[1] + JOINER if falls else found[0]


def _sample_of(text: str) -> str:
    """The first lines. A very long one keeps its two ends, so that the cells around a long one are still seen."""
    lines = text[:_SAMPLE_LETTERS].split("\n", SAMPLE_ROWS)[:SAMPLE_ROWS]
    return "\n".join(line if len(line) <= _LONGEST_LINE else _both_ends(line) for line in lines)


def _both_ends(line: str) -> str:
    """No number is cut in two."""
    half = _LONGEST_LINE // 2
    return line[:half].rstrip("0123456789.") + line[-half:].lstrip("0123456789.")[1:]


def _rows(text: str, delimiter: str) -> list[Row]:
    reader = csv.reader(text.split("\n"), delimiter=delimiter, skipinitialspace=True)
    rows = []
    with long_cells_allowed():
        numbered = [(reader.line_num, cells) for cells in reader]
    for number, cells in numbered:
        row = Row(number, [trimmed(cell) for cell in cells])
        while row.cells and not row.cells[-1]:
            row.cells.pop()
        if row.cells:
            rows.append(row)
    return rows


def _is_one_number(text: str) -> bool:
    """Of a text that `with_numbers_joined` has seen. R1,5 is more often a name and a number than rand and cents."""
    numeral = numerals.read(text)
    if numeral is None or numeral.prefixed or re.search(r"^R\d|\d [^\W\d]$", text):
        return False
    return JOINER in text or numerals.is_number(text)


def _is_only_in_remarks(lines: list[Row], score: int) -> bool:
    """As the commas of "Printed on May 4, 2025" are, beside lines that are one number each or are parted by spaces."""
    numeric = [line.cells[0] for line in lines if any(map(_is_one_number, line.cells[0].split(" ")))]
    return 2 * score < len(numeric) and not any(
        map(_only_numbers, (re.sub("[,;|]", " ", text) for text in numeric if re.search("[,;|]", text)))
    )


def _trailing(lines: list[Row]) -> str | None:
    """A delimiter that only ends lines, as after a lone column."""
    last = lines[-1].cells[0][-1] if lines else " "
    return last if last in _DELIMITERS else None


def _from_header(lines: list[Row]) -> str | None:
    """For a table with no number in sight, so that a message can name its columns."""
    texts = [line.cells[0] for line in lines]
    if len(texts) < 2 or any(map(str.isdecimal, texts[0])):
        return None
    return next((each for each in _DELIMITERS if all(each in text for text in texts)), None)


def _is_spaced_list(lines: list[Row]) -> bool:
    """Lines of numbers with spaces between, some of which cannot be groups of thousands or cells of a TSV file."""
    texts = [line.cells[0] for line in lines]
    if not all(_only_numbers(text) for text in texts[:1]) or all("\t" in text for text in texts):
        return False
    return any(" " in text and _only_numbers(text) and not _is_one_number(text) for text in texts)


def _only_numbers(text: str) -> bool:
    return all(_is_one_number(word) and not word.endswith(",") for word in text.split())


def _commas_are_in_numbers(lines: list[Row], rows: list[Row], mark: str | None) -> bool:
    first = next(at for at, row in enumerate(rows) if has_amount(row))
    if first > 0 and len(rows[first - 1].cells) > 1:
        return False  # a header of several columns
    with_comma = [line.cells[0] for line in lines if line.number >= rows[first].number and "," in line.cells[0]]
    if 2 * sum(map(_is_one_number, with_comma)) <= len(with_comma):
        return False
    if mark is None and len(lines) == 1:
        if with_comma[0].count(",") > 1:
            return False
        raise ValueError(f"{with_comma[0]!r} is ambiguous: --delimiter , reads two numbers, and --decimal-mark one")
    if mark is None and len(with_comma) == len(lines):
        note("each line was read as one number; for two columns, use --delimiter ,")
    return True


def _between_words(lines: list[Row], mark: str | None) -> str | None:
    """A space, if spaces part cells rather than thousands or the words of a title."""
    texts = [line.cells[0] for line in lines]
    first = next((at for at, text in enumerate(texts) if _is_one_number(text)), len(texts))
    spaced = [at for at, text in enumerate(texts) if " " in text and any(map(_is_one_number, text.split(" ")))]
    several = [at for at in spaced if not _is_one_number(texts[at])]
    if any(_only_numbers(texts[at]) for at in several) or (several and first == len(texts)):
        return " "
    if not spaced or first > 0 or mark is not None:
        return None
    if len(lines) == 1:
        return " " if _only_numbers(texts[0]) else None
    if all(_SPACED_DIGITS.fullmatch(texts[at]) for at in spaced) and not any(re.search("[.,]", each) for each in texts):
        raise ValueError(
            f"row {lines[spaced[0]].number}: {texts[spaced[0]]!r} is ambiguous: "
            "--delimiter space reads several numbers, and --decimal-mark , reads one"
        )
    return None
