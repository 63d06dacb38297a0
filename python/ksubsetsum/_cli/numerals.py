"""Numbers as people and spreadsheets write them."""

import re
import reprlib
import warnings
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from .._values import MOST_EXPONENT
from .sheet import Cell, Row

Parsed: TypeAlias = int | float | Decimal

_CODES = (
    "AED|ARS|AUD|BGN|BRL|CAD|CHF|CLP|CNY|COP|CZK|DKK|EGP|EUR|GBP|HKD|HUF|IDR|ILS|INR|ISK|JPY|KES|KRW|MXN|MYR|NGN|NOK|"
    "NZD|PHP|PKR|PLN|RMB|RON|RUB|SAR|SEK|SGD|THB|TRY|TWD|UAH|USD|VND|ZAR"
)
_CURRENCY = re.compile(
    rf"[A-Z]{{0,2}}\$|[¢£¤¥฿\u20a0-\u20c0円元]|(?<![^\W\d])(?:{_CODES}|[kK]r|Fr|Rs|zł|Kč|Ft|lei)(?![^\W\d])\.?"
)
_POINT_CURRENCIES = {"$", "US$", "USD", "£", "GBP", "¥", "₹"}  # after these, a comma groups thousands

_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\uff0d", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | {"\u2019": "'", "\uff0e": ".", "\uff0c": ",", "\uffe5": "¥"}
)
_SIGNED = re.compile(
    r"\((?P<bracketed>.*)\)|(?P<dashed>.*\d)[.,]--?|(?P<trailing>.*)-|-(?P<leading>.*)|\+?(?P<plus>.*)"
)
_PLAIN = re.compile(r"-?\d{1,30}(?:\.(?:\d{1,2}|\d{4,9}))?")  # exact, and only a point can be the decimal mark
_LONGEST_CELL = 400

# More places than this are the digits of a printed float, not an amount.
_MOST_EXACT_PLACES = 9
_FLOAT_DIGITS = 15


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    """Groups of three digits, or of two before the last as in India."""
    grouped = rf"[1-9]\d{{0,2}}(?P<by>[{separator} '])(?:(?:\d{{3}}(?P=by))*|(?:\d{{2}}(?P=by))+)\d{{3}}"
    return re.compile(
        rf"(?=[{mark}]?\d)(?P<whole>{grouped}|\d*)(?:[{mark}](?P<part>\d*))?(?P<power>[eE][-+]?\d{{1,4}})?"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class Readings(NamedTuple):
    """What a cell means under each decimal mark; None where it is then no number."""

    with_point: Decimal | None
    with_comma: Decimal | None
    currency: str = ""

    def under(self, mark: str) -> Decimal | None:
        return self.with_point if mark == "." else self.with_comma


def readings(cell: Cell) -> Readings:
    if isinstance(cell, Decimal):
        return Readings(cell, cell) if cell.is_finite() else Readings(None, None)
    if _PLAIN.fullmatch(cell):
        number = Decimal(cell)
        return Readings(number, None if "." in cell else number)
    text = cell.translate(_LOOKALIKES).removeprefix("'")
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    currency = _CURRENCY.search(text)
    if currency is not None:
        text = f"{text[: currency.start()]}\t{text[currency.end() :]}"
    signed = _SIGNED.fullmatch(text.strip()) if len(text) <= _LONGEST_CELL else None
    if signed is None or signed.lastgroup is None:
        return Readings(None, None)
    sign, digits = "" if signed.lastgroup in ("plus", "dashed") else "-", signed[signed.lastgroup].strip()
    return Readings(_number(sign, digits, "."), _number(sign, digits, ","), currency[0] if currency else "")


def is_number(cell: Cell) -> bool:
    found = readings(cell)
    return found.with_point is not None or found.with_comma is not None


def has_number(row: Row) -> bool:
    return any(map(is_number, row.cells))


def from_column(
    cells: list[Cell], where: Callable[[int], str], mark: str | None, delimiter: str | None
) -> list[Parsed]:
    """One decimal mark holds for the whole column. `where` names a cell's place in a message."""
    if mark != "," and all(isinstance(cell, str) and _PLAIN.fullmatch(cell) for cell in cells):
        pointed = any("." in str(cell) for cell in cells)
        return [Decimal(cell) for cell in cells] if pointed else [int(cell) for cell in cells]
    found = [readings(cell) for cell in cells]

    def quoted(position: int) -> str:
        return f"{where(position)}: {reprlib.repr(str(cells[position]))}"

    for position, each in enumerate(found):
        if each.with_point is None and each.with_comma is None:
            empty = cells[position] == ""
            raise ValueError(f"{where(position)} is empty" if empty else f"{quoted(position)} is not a number")
    currencies = {each.currency for each in found} - {""}
    mark = mark or _decimal_mark(cells, found, quoted, delimiter, currencies)
    numbers = []
    for position, each in enumerate(found):
        number = each.under(mark)
        if number is None:
            raise ValueError(f"{quoted(position)} is not a number with --decimal-mark {mark}")
        if abs(number.adjusted()) > MOST_EXPONENT:
            raise ValueError(f"{quoted(position)} is out of range")
        numbers.append(number)
    if len(currencies) > 1:
        warnings.warn(f"amounts in {' and '.join(sorted(currencies))} were read as one currency", stacklevel=1)
    return _narrowed(numbers)


def from_flag(text: str, flag: str, mark: str | None) -> Parsed:
    """A bare comma is refused, because 100,120 may be meant as two numbers."""
    found = readings(text.strip())
    if mark is None and "," in text and not ("." in text and is_number(text)):
        raise ValueError(f"{flag}: {text!r} is ambiguous; put spaces between numbers, or give --decimal-mark")
    for number in (found.under(mark or "."), found.with_point if mark else found.with_comma):
        if number is not None:
            return _narrowed([number])[0]
    raise ValueError(f"{flag}: {text!r} is not a number")


def _number(sign: str, digits: str, mark: str) -> Decimal | None:
    found = _PATTERNS[mark].fullmatch(digits)
    if found is None:
        return None
    whole = found["whole"].replace(found["by"], "") if found["by"] else found["whole"]
    return Decimal(f"{sign}{whole}.{found['part'] or ''}{found['power'] or ''}")


def _decimal_mark(
    cells: list[Cell], found: list[Readings], quoted: Callable[[int], str], delimiter: str | None, currencies: set[str]
) -> str:
    needs_point = next((at for at, each in enumerate(found) if each.with_comma is None), None)
    needs_comma = next((at for at, each in enumerate(found) if each.with_point is None), None)
    if needs_point is not None and needs_comma is not None:
        raise ValueError(f"{quoted(needs_comma)} has a decimal comma, but {quoted(needs_point)} has a decimal point")
    if needs_comma is not None:
        return ","
    unclear = [at for at, each in enumerate(found) if each.with_point != each.with_comma]
    if needs_point is not None or not unclear:
        return "."
    first = found[unclear[0]]
    if all("," in str(cells[at]) for at in unclear):
        if currencies and currencies <= _POINT_CURRENCIES and delimiter != ";":
            return "."
    elif not currencies and not any("," in str(cells[at]) for at in unclear):
        if delimiter == ",":
            return "."
        if delimiter != ";" and not all(str(cells[at]).endswith("0") for at in unclear):
            warnings.warn(
                f"{quoted(unclear[0])} was read as a fraction; for thousands, use --decimal-mark ,", stacklevel=1
            )
            return "."
    raise ValueError(
        f"{quoted(unclear[0])} is ambiguous: --decimal-mark . reads it as {first.with_point}, "
        f"and --decimal-mark , as {first.with_comma}"
    )


def _narrowed(numbers: list[Decimal]) -> list[Parsed]:
    """Integers where none has a decimal place, and floats where the digits were printed from floats."""
    shapes = [number.as_tuple() for number in numbers]
    places = [-int(shape.exponent) for shape in shapes]
    if max(places, default=0) <= 0:
        return [int(number) for number in numbers]
    long_amounts = (len(shape.digits) > _FLOAT_DIGITS and -int(shape.exponent) < 4 for shape in shapes)
    if max(places) > _MOST_EXACT_PLACES and not any(long_amounts):
        return [float(number) for number in numbers]
    return list(numbers)
