"""What a spreadsheet shows for a number, by the cell's format: a date, a duration, a percentage, or a unit."""

import functools
import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from ..cells import numerals, units
from ..storage import Typed

# Formats that Excel knows by number. 5 to 8, 42 and 44 show the currency of whoever opens the file, so they state none.
BUILT_IN = {
    **dict.fromkeys((1, 3, 5, 6, 37, 38, 41, 42, 59, 61), "0"),
    **dict.fromkeys((2, 4, 7, 8, 39, 40, 43, 44, 60, 62), "0.00"),
    **dict.fromkeys((*range(14, 18), 22, *range(27, 32), 34, 35, 36, *range(50, 59), 71, 72, 73, 74, 77, 81), "d"),
    **{9: "0%", 10: "0.00%", 67: "0%", 68: "0.00%", 46: "[h]:mm:ss", 79: "[h]:mm:ss", 47: "mm:ss.0", 80: "mm:ss.0"},
    **dict.fromkeys((18, 20, 32, 75), "h:mm") | dict.fromkeys((19, 21, 33, 45, 76, 78), "h:mm:ss"),
}
_SECTION = re.compile(r'(?:"[^"]*"|\\.|[^;])+')
_CONDITION = re.compile(r"\[([<>=]+) *(-?\d*\.?\d+)\]")
_LITERAL = re.compile(r'(?i)"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|[_*].|\[(?![hms]+\])[^\]]*\]')
_DIGITS = re.compile(r"general|(?=\.?[0#?])(?:,*[0#?])*(?:\.([0#?]*))?(,*)(e[-+]0+|/[\d#?]+)?")
_PIECE = re.compile(f"{_LITERAL.pattern}|({_DIGITS.pattern})")
_CALENDAR = re.compile(r"yy|dd|[hm]:[ms]|\[|(ss|\bs)[.,]0|^[^0#?]*[dymhs][^0#?]*$")  # not the D of 0.00 USD
_SIDE = re.compile(r"(?i)\b([dc]r)\b\.?")  # not the DR of IDR
_ISO_SPAN = re.compile(r"(-?)P?(?:0Y0M)?(?:(\d+)D)?T?(?:(\d+)[H:])?(?:(\d+)(?:M|:|$))?(?:([\d.]+)[SZ]?)?")
_SECONDS_A_DAY = 86_400
_LONGEST_DURATION = 10_000  # days; more is a date, of which only the time is shown


class Shown(NamedTuple):
    cell: str  # always with the stored sign
    is_rounded: bool = False  # the sheet shows fewer digits than `cell` has
    places: int | None = None  # that it shows, if --decimals can round to the same
    side: str = ""  # "Dr" or "Cr". Only the whole column can tell whether it is a sign.


class _Format(NamedTuple):
    is_date: bool = False
    clock: str = ""  # the letters of a time without a date, such as "h:mm"
    unit: str = ""  # or currency
    side: str = ""
    places: int | None = None
    is_percent: bool = False


@functools.lru_cache(maxsize=4096)  # Most dates and counts come again and again.
def shown(stored: str, number_format: str, epoch: date) -> Shown:
    """`stored` is the number as the file has it."""
    value = float(stored)
    form = _format_for(number_format, value)
    if form.is_date or form.clock:
        return _duration(value, form.clock) if form.clock else Shown(_date(value, epoch))
    text = stored if stored.lstrip("-").isdecimal() else repr(value).removesuffix(".0")
    if form.is_percent:  # A spreadsheet keeps 15 digits.
        text = format(Decimal(f"{value:.15g}").scaleb(2), "f")
    is_rounded = form.places is not None and round(held := float(f"{float(text):.15g}"), form.places) != held
    return Shown(Typed(f"{text} {form.unit}" if form.unit else text), is_rounded, form.places, form.side)


def from_iso(stored: str, number_format: str, epoch: date) -> tuple[str, str]:
    """The number of days in 2025-03-01T12:00:00, 12:30:00 or PT36H, and a format that fits it."""
    if span := _ISO_SPAN.fullmatch(stored):
        days, hours, minutes, seconds = (float(span[1] + (each or "0")) for each in span.groups()[1:])
        days, fitting = days + (3600 * hours + 60 * minutes + seconds) / _SECONDS_A_DAY, "[h]:mm:ss.000"
    else:
        since = datetime.fromisoformat(stored).replace(tzinfo=None) - datetime.fromordinal(epoch.toordinal())
        days, fitting = since / timedelta(days=1), "d"
    return repr(days), number_format if _format_for(number_format, days).clock else fitting


def _format_for(number_format: str, value: float) -> _Format:
    sections = _sections(number_format)
    for relations, bound, form in sections:
        if ("<" if value < bound else ">" if value > bound else "=") in relations:
            return form
    return sections[0][2] if sections else _Format()


@functools.lru_cache(maxsize=1024)
def _sections(number_format: str) -> list[tuple[str, float, _Format]]:
    """Each with its condition, such as [>=1000]. Without one, the first is for numbers from 0 and the next for any."""
    sections: list[tuple[str, float, _Format]] = []
    for section in _SECTION.findall(number_format[:1000]):
        if (form := _parsed(section)) is not None:
            condition = _CONDITION.search(section)
            relations, bound = condition.groups() if condition else ("<=>" if sections else ">=", "0")
            # The Cr of [>=10000000]0" Cr" tells of the size, not of the sign.
            sections.append((relations, float(bound), form._replace(side="") if float(bound) else form))
    return sections


def _parsed(section: str) -> _Format | None:
    """None if it shows no number, as "-" and @ do."""
    code = _LITERAL.sub("", section).lower()
    if "general" not in code and _CALENDAR.search(code):
        return _Format(is_date=True) if re.search(r"[dy]|mmm|^[^hs\[]*$", code) else _Format(clock=code)
    if not (runs := _DIGITS.findall(code)):
        return None
    decimals, thousands, fraction_or_power = runs[-1]
    places = None if fraction_or_power or "general" in code else len(decimals) - 3 * len(thousands)
    words = _PIECE.sub(lambda piece: " " if piece[4] else piece.expand(r"\1\2\3"), section)  # [$INR]0"Dr": INR Dr
    # What follows 0.0,, is the unit of the millions shown, and "Cr" is then the crore.
    side = found[1].title() if not thousands and (found := _SIDE.search(words)) else ""
    unit = "%" if "%" in code else " ".join(re.sub(r"[-+()]", " ", _SIDE.sub("", words)).split())
    is_unit = numerals.is_number(f"1 {unit}") or units.currency(unit)
    if unit != "%" and (thousands or re.search(r"\d", unit) or not is_unit):
        # Of other words only a currency is kept: any in [$XDR], a known one in "€/h", but not that in "Sq Ft".
        stated = _SIDE.sub("", "".join(each[2] for each in _LITERAL.findall(section)))
        currency = units.CURRENCY.search(stated or re.sub(r"\b(Ft|R)\b", "", unit))
        unit = currency[0] if currency else "".join(filter(str.isalpha, stated))
    return _Format(unit=unit, side=side, places=places, is_percent="%" in code)


def _date(days: float, epoch: date) -> str:
    try:
        since = timedelta(seconds=round(days * _SECONDS_A_DAY))
        return str(datetime.fromordinal(epoch.toordinal()) + since).removesuffix(" 00:00:00")
    except OverflowError:
        return "#DATE!"


def _duration(days: float, code: str) -> Shown:
    """Always as hours, minutes and seconds, so that it reads the same whichever of them the format shows."""
    span = abs(days) % 1 if abs(days) >= _LONGEST_DURATION and "[" not in code else abs(days)
    milliseconds = round(span * _SECONDS_A_DAY * 1000)
    minutes, rest = divmod(milliseconds, 60_000)
    text = f"{'-' * (days < 0)}{minutes // 60}:{minutes % 60:02}:{rest / 1000:06.3f}".rstrip("0").removesuffix(".")
    places = len(found[1] or "") if (found := re.search(r"s\]?(?:\.(0+))?(?!s)", code)) else None
    step = 60_000 if places is None else 10 ** max(3 - places, 0)
    return Shown(Typed(text), milliseconds % step != 0, places)
