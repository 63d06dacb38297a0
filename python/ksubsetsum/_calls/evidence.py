"""Reads the arguments that only the strategy "evidence" of `reconcile` has, into the forms that the core takes."""

import math
import numbers
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from .._numbers import checks
from .._numbers.checks import HUGE, MAX_ITEMS, MAX_MAGNITUDE
from .._numbers.dates import MAX_DAY
from .._numbers.exact import exact_amounts
from .._numbers.keys import listed_keys
from .._numbers.labels import by_label
from .._numbers.units import Units
from .._numbers.values import Numbers, read_per_group

_FOREIGN = re.compile(r"[^\0-\x7f]")


class Evidence(NamedTuple):
    """As the caller gave them. None is for an argument that was left out."""

    keys: Any
    references: Any
    lag: Any
    fee: Any
    accept: Any
    reject: Any

    def given(self) -> list[str]:
        return [name for name, each in self._asdict().items() if each is not None]


def read_lag(given: Any) -> tuple[int, int]:
    least, most = (checks.integer(each, "each bound of lag", None) for each in _pair(given, "lag", "(least, most)"))
    if least > most:
        raise ValueError(f"lag is (least, most), but {least} is more than {most}")
    farthest = 2 * MAX_DAY + 1  # No two days are that far apart.
    return min(max(least, -farthest), farthest), min(max(most, -farthest), farthest)


def read_fee(given: Any, units: Units, has_cents: bool) -> tuple[int, int, int, int, int]:
    """Fees are charged in whole cents, so in a ledger that has cents each may have been rounded up by half of one."""
    rate, fixed = (
        _exact(each, f"the {name} of fee")
        for each, name in zip(_pair(given, "fee", "(rate, fixed)"), ("rate", "fixed part"), strict=True)
    )
    if rate >= 1:
        raise ValueError(f"the rate of fee must be below 1, such as 0.029 for 2.9%, not {float(rate):g}")
    cent = Fraction(units.scale) / 100
    fixed = fixed * units.scale + (cent / 2 if rate and has_cents else 0)
    if (denominator := math.lcm(rate.denominator, fixed.denominator)) > MAX_MAGNITUDE:
        raise ValueError("fee has too many digits; round its rate and its fixed part")
    whole, part = divmod(int(fixed * denominator), denominator)
    step = math.floor(cent) if has_cents else 1
    return denominator, int(rate * denominator), min(whole, HUGE), part, min(step, HUGE)


def read_keys(given: Any, sides: list[Numbers]) -> list[list[int]]:
    """For each side the number of each line's key, or -1. The numbers do not depend on the order of the lines."""
    columns = _per_line(given, "keys", sides, lambda key, _: None if isinstance(key, str) and not key.strip() else key)
    ordered = sorted({key for column in columns for key in column} - {None}, key=repr)
    numbered = {key: number for number, key in enumerate(ordered)} | {None: -1}
    return [list(map(numbered.__getitem__, column)) for column in columns]


def read_references(given: Any, sides: list[Numbers]) -> list[str]:
    return [text for column in _per_line(given, "references", sides, _plain_text) for text in column]


def read_decisions(accept: Any, reject: Any, sides: list[Numbers]) -> tuple[list[list[int]], list[list[int]]]:
    """The lines of each match, where those of the right side are numbered after those of the left."""
    accepted, rejected = _decisions(accept, "accept", sides), _decisions(reject, "reject", sides)
    owners: dict[int, str] = {}
    for lines, name in accepted.items():
        if lines in rejected:
            raise ValueError(f"{name} and {rejected[lines]} are the same match")
        for line in lines:
            if owners.setdefault(line, name) != name:
                side, position = (0, line) if line < len(sides[0].numbers) else (1, line - len(sides[0].numbers))
                raise ValueError(f"{owners[line]} and {name} both have {sides[side].where(position)}")
    return list(map(list, accepted)), list(map(list, rejected))


def _decisions(given: Any, name: str, sides: list[Numbers]) -> dict[tuple[int, ...], str]:
    """Each with its name for a message."""
    if given is not None and (checks.is_single(given) or isinstance(given, Mapping)):
        raise checks.wrong_type(name, "a list of matches", given)
    counts = [len(side.numbers) for side in sides] + [0]
    found: dict[tuple[int, ...], str] = {}
    for number, match in enumerate(() if given is None else given):
        where, lines = f"{name}[{number}]", set()
        if hasattr(match, "left_indices"):
            match = match.left_indices, match.right_indices
        for side, positions in enumerate(_pair(match, where, "(left positions, right positions)")):
            for each in [positions] if checks.is_single(positions) else positions:
                if (position := checks.integer(each, f"a position in {where}")) >= counts[side]:
                    owner = "right" if side else "left"
                    raise ValueError(f"{where} has position {position}, but {owner} has {counts[side]:,} lines")
                lines.add(position + side * counts[0])
        if len(lines) < 2:
            raise ValueError(f"{where} must have at least two lines")
        found.setdefault(tuple(sorted(lines)), where)
    return found


def _pair(given: Any, name: str, form: str) -> list[Any]:
    if checks.is_single(given) or isinstance(given, Mapping | Set):
        raise checks.wrong_type(name, f"a pair, {form}", given)
    if len(listed := list(zip(range(3), given, strict=False))) != 2:
        raise ValueError(f"{name} must be a pair, {form}")
    return [each for _, each in listed]


def _exact(given: Any, name: str) -> Fraction:
    if not checks.is_single(given):
        raise checks.wrong_type(name, "one number", given)
    found = read_per_group(given, name)
    found.refuse_negative("a fee is what the left side falls short by")
    return Fraction(exact_amounts(found, 15 if found.kind is float else None).numbers[0])


def _per_line(given: Any, name: str, sides: list[Numbers], convert: Callable[[Any, str], Any]) -> list[list[Any]]:
    """An argument with a sequence for each side, or None for a side that has none. `convert` gets None for a gap."""
    is_nested = isinstance(given, tuple | list) and all(each is None or _is_column(each) for each in given)
    if len(sides) == 1:
        # One side needs no tuple around its sequence. For a single line, a tuple inside is its key.
        is_wrapped = is_nested and len(given) == 1 and not (len(sides[0].numbers) == 1 and type(given[0]) is tuple)
        given = given if is_wrapped else [given]
    elif not is_nested or len(given) != len(sides):
        raise checks.wrong_type(name, f"a pair: the {name} of left, and the {name} of right", given)
    columns = []
    for at, side in enumerate(sides):
        own, count = f"{name}[{at}]" if len(sides) == 2 else name, len(side.numbers)
        entries = [None] * count if given[at] is None else by_label(given[at], own, side.labels, count, side.name)
        columns.append(
            [convert(each, own) for each in listed_keys(entries, own, count, f"lines of {side.name}", MAX_ITEMS)[1]]
        )
    return columns


def _is_column(given: Any) -> bool:
    return isinstance(given, Iterable) and not checks.is_single(given)


def _plain_text(given: Any, name: str) -> str:
    """The core knows the capitals, digits and punctuation of ASCII alone."""
    if isinstance(given, str):
        return given if given.isascii() else _FOREIGN.sub(_plain_letter, unicodedata.normalize("NFKC", given))
    if given is None:
        return ""
    if isinstance(given, bool) or not isinstance(given, numbers.Real | Decimal):
        raise checks.wrong_type(f"each entry of {name}", "a text, a number or None", given)
    return str(given).removesuffix(".0")  # A column of invoice numbers with a gap becomes floats.


def _plain_letter(found: re.Match[str]) -> str:
    letter = found[0]
    if letter.isdecimal():
        return str(int(letter))
    return letter.casefold() if unicodedata.category(letter)[0] in "LM" else " " if letter.isspace() else "-"
