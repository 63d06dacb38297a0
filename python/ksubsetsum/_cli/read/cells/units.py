"""Units and currencies: which are known, and how they convert."""

import functools
import re
from fractions import Fraction
from typing import NamedTuple

from ..words import plain

LENGTH, TIME, MONEY = "length", "time", "money"


class Unit(NamedTuple):
    name: str
    dimension: str
    size: Fraction = Fraction(1)
    codes: frozenset[str] = frozenset()  # the currencies that a sign may stand for

    def per(self, other: Unit) -> Fraction | None:
        """How many of `other` make one of these; None if they do not convert."""
        if self.dimension != other.dimension or (self.codes and not self.codes & other.codes):
            return None
        return self.size / other.size


# The size of each unit, and its spellings. Single letters keep their case, as 4M is not 4m; the rest are in any case.
_MEASURES = {
    LENGTH: {
        "1": "mm millimeter millimetre мм 毫米",
        "10": "cm centimeter centimetre см 厘米",
        "100": "dm",
        "1000": "m meter metre metro mtr м 米",
        "1e6": "km км",
        "25.4": 'in " inch inches zoll pouce pulgada',
        "304.8": "ft ' foot feet",
        "914.4": "yd yard",
    },
    TIME: {
        "1e-9": "ns",
        "1e-6": "µs us",
        "1e-3": "ms msec millisecond мс",
        "1": "s sec second sek sekunde sekunden seconde seg segundo с сек 秒",
        "60": "min m mn minute minuten minuto мин 分 分钟",
        "3600": "h hr hour std stunde stunden heure hora uur ч час 小时 時間",
        "86400": "d day tag tage jour día",
    },
    "mass": {
        "1e-3": "mg",
        "1": "g gr gram gramm gramme г гр 克",
        "1000": "kg kilo kilogram кг 千克 公斤",
        "1e6": "t tonne т",
        "28.349523125": "oz ounce",
        "453.59237": "lb",
    },
    "volume": {"1": "ml мл", "10": "cl", "100": "dl", "1000": "l L liter litre л"},
    "data": {"1": "B byte"}
    | {f"1e{3 * power}": name for power, name in enumerate(("kB ko кб", "MB Mo мб", "GB Go гб", "TB тб"), 1)}
    | {str(1024**power): f"{name}B {name}" for power, name in enumerate(("Ki", "Mi", "Gi", "Ti"), 1)},
    "percent": {"1": "%"},
}
IMPERIAL = {"in", "ft", "yd", "oz", "lb"}
DECIMAL_BYTES = {"kB", "MB", "GB", "TB"}

_CODES = (
    "AED ARS AUD BDT BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP GHS HKD HUF IDR ILS INR ISK JPY KES KRW KWD KZT "
    "LKR MAD MXN MYR NGN NOK NZD PEN PHP PKR PLN QAR RON RSD RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR"
)
_DOLLARS = "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP BBD BMD BSD BZD DOP FJD JMD KYD NAD TTD UYU XCD"
_SIGNS = {code: code for code in _CODES.split()} | {
    **{f"{code[:2]}$": code for code in _DOLLARS.split()},
    **{"$": _DOLLARS, "R$": "BRL", "C$": "CAD", "A$": "AUD", "S$": "SGD", "NT$": "TWD"},
    **{"€": "EUR", "£": "GBP EGP", "¥": "JPY CNY", "円": "JPY", "元": "CNY TWD", "RMB": "CNY", "₹": "INR", "₽": "RUB"},
    **{"kr": "SEK NOK DKK ISK", "Kr": "SEK NOK DKK ISK", "Fr": "CHF", "Rs": "INR PKR LKR", "zł": "PLN", "Kč": "CZK"},
    **{"Ft": "HUF", "lei": "RON", "R": "ZAR", "Rp": "IDR", "RM": "MYR", "TL": "TRY", "₺": "TRY", "руб": "RUB"},
    **{"грн": "UAH", "₴": "UAH", "₩": "KRW", "원": "KRW", "₪": "ILS", "฿": "THB", "₫": "VND", "₱": "PHP", "₦": "NGN"},
}
_SPELLED_SIGNS = "|".join(sign for sign in _SIGNS if sign.isalpha() and sign not in "円元원")
CURRENCY = re.compile(rf"[A-Z]{{0,2}}\$|[¢£¤¥฿\u20a0-\u20c0円元원]|(?<![^\W\d])(?:{_SPELLED_SIGNS})(?![^\W\d])\.?")
# After these, a comma groups thousands.
POINT_CURRENCIES = {"$", "US$", "USD", "£", "GBP", "¥", "₹", "円", "JPY", "元", "CNY", "₩", "원", "KRW"}
# The rest of ISO 4217 that is no common word. These do not make a number of a name such as "AMD 5600".
_RARER_CODES = """AFN AMD ANG AOA AWG AZN BAM BBD BHD BIF BMD BND BSD BTN BWP BYN BZD CDF CNH CRC CVE DJF DOP DZD ERN
    ETB FJD FKP GEL GIP GMD GNF GTQ GYD HNL HRK HTG IQD IRR JMD JOD KHR KMF KPW KYD LAK LBP LRD LSL LTL LYD MDL MGA MKD
    MMK MNT MOP MRU MUR MVR MWK MZN NAD NIO NPR OMR PAB PGK PYG RWF SBD SCR SDG SLE SRD SSP STN SYP SZL TJS TND TTD TZS
    UGX UYU UZS VES VUV WST XAF XCD XCG XDR XOF XPF YER ZMW ZWG BOB BTC ETH"""
_ALSO_NAMES = "AMD|ARS|BAM|BOB|CAD|COP|DOP|ETH|GEL|ILS|KES|MAD|MOP|NOK|PEN|PHP|RON|RUB|SAR|SEK|TRY"
_CURRENCY_NAMES = {"EURO": "EUR", "EUROS": "EUR", "RUR": "RUB", "DOLLAR": "$", "DOLLARS": "$", "YEN": "JPY"}
# As the last word of a name, these mean something else at least as often as a unit.
_ALSO_WORDS = {"in", "us", "day", "tag", "jour", "dia", "día", "hora", "heure", "min"}


def _key(token: str) -> str:
    return token if len(token) == 1 else plain(token)


def _known_measures() -> dict[str, list[Unit]]:
    known: dict[str, list[Unit]] = {}
    for dimension, sizes in _MEASURES.items():
        for size, spellings in sizes.items():
            for spelling in spellings.split():
                known.setdefault(_key(spelling), []).append(Unit(spellings.split()[0], dimension, Fraction(size)))
    return known


_KNOWN = _known_measures()
SECOND, HOUR = _KNOWN["s"][0], _KNOWN["h"][0]


def known(token: str) -> list[Unit]:
    """What the token may stand for: nothing, one unit, or for "m" a metre and a minute."""
    word = token.removesuffix(".")
    if word == "¢":  # A bare number beside it is not in cents, so it must not pass for a currency.
        return [Unit(word, "cents")]
    if CURRENCY.fullmatch(word) and (money := currency(word)):
        return [money]
    return _KNOWN.get(_key(word)) or (len(word) > 2 and _KNOWN.get(_key(word).removesuffix("s"))) or []


@functools.lru_cache(maxsize=4096)
def is_unit(token: str) -> bool:
    return bool(known(token) or currency(token))


def is_measure(token: str) -> bool:
    return any(unit.dimension != MONEY for unit in known(token[:20]))


def as_time(token: str) -> str:
    """In a column of durations, 1'30" is a minute and a half."""
    return {"'": "min", '"': "s"}.get(token, token)


def meanings(token: str) -> list[Unit]:
    """A token that is not known converts only to itself, in the singular or the plural."""
    word = token.removesuffix(".")
    unknown = Unit(word, f"unknown {_key(word).removesuffix('s') if len(word) > 2 else word}")
    return known(token) or [currency(word) or unknown]


def in_name(name: str) -> list[Unit]:
    """The unit that a column's name states, as in "Length (mm)", "duration_ms" and "Hours"."""
    found = re.search(r"[(\[](?:in )?([^()\[\]]+)[)\]]$|(?:^|[ _/,])([^\W\d_]{2,})$|_([a-z])$", name[-100:])
    if found is None or (found[2] or "").lower() in _ALSO_WORDS:
        return []
    return [unit for unit in known(found[1] or found[2] or found[3]) if unit.dimension != MONEY]


def currency(token: str) -> Unit | None:
    """A common code may be in lower case, unless it is also a word."""
    code = token.upper() if len(token) == 3 and token.upper() in _CODES and token.upper() not in _ALSO_NAMES else token
    word = _CURRENCY_NAMES.get(token.upper(), code.removesuffix("."))
    is_one = word != "¢" and (word in _RARER_CODES.split() or CURRENCY.fullmatch(word))
    return Unit(word, MONEY, codes=frozenset(_SIGNS.get(word, word).split())) if is_one else None


def is_plain_currency(token: str) -> bool:
    """A code or a sign, which nothing else is written like."""
    return currency(token) is not None and (len(token) >= 3 or not token.isascii() or not token.isalpha())


def currencies_in(text: str, is_name: bool = True) -> list[Unit]:
    """The one currency that a column's name or other text states, if any: "Amount (EUR)", "Price, kr", "amount_try"."""
    text = text[:2000] if is_name else re.sub(rf"\b({_ALSO_NAMES}) (?=[A-Z])", "", text[:2000])  # RON SMITH
    tokens = re.findall(r"[A-Z]{0,2}\$|[A-Z]{2,}|[^\W\d_][^\W\d_A-Z]*|[^\w\s()\[\].]", text)
    last = [each for each in tokens[1:][-1:] if is_name and not is_measure(each)]
    last += map(str.upper, last.copy())
    found = {unit.codes: unit for each in (*filter(is_plain_currency, tokens), *last) if (unit := currency(each))}
    narrowest = sorted(found.values(), key=lambda unit: len(unit.codes))[:1]
    return narrowest if all(unit.per(narrowest[0]) for unit in found.values()) else []
