"""Finds and measures the letters of a PDF. Matplotlib's own font lacks some scripts, such as Chinese."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from matplotlib.font_manager import FontProperties, findfont, findSystemFonts, fontManager, get_font
from matplotlib.ft2font import LoadFlags

_OWN = "DejaVu Sans"
_PLACEHOLDERS = "LastResort"  # a font that has a box for every letter
_MEASURED_AT = 100  # points
_UNREADABLE = (OSError, RuntimeError, ValueError)  # what a font raises if it is damaged or has been removed


class Fonts:
    """Matplotlib's own font, and then those installed fonts that the text needs. Bold is drawn only from the first."""

    def __init__(self, text: str) -> None:
        self._families: list[str] = []
        self._widths: dict[str, float] = {}
        self._bold_widths = _widths_in(_OWN, "bold", set(text))
        missing = set(text)
        for family in _families():
            if found := _widths_in(family, "normal", missing):
                self._families.append(family)
                self._widths |= found
                missing -= found.keys()
            if not missing:
                break
        self._codes = {ord(letter): f"[U+{ord(letter):04X}]" for letter in missing}
        if missing:
            warnings.warn(
                f"no installed font has {' '.join(sorted(missing)[:5])}, so the PDF has codes such as "
                f"{self._codes[ord(min(missing))]} instead; install one, or save the cut list as HTML",
                stacklevel=5,
            )
        self._properties = cache(self._new_properties)

    def drawable(self, text: str) -> str:
        """A code takes the place of a letter that no font has, so that two labels never look alike."""
        return text.translate(self._codes)

    def width(self, text: str, bold: bool = False) -> float:
        """At size 1, without kerning."""
        text = self.drawable(text)
        return sum(map((self._bold_widths if self._is_bold(text, bold) else self._widths).__getitem__, text))

    def properties(self, text: str, size: float, bold: bool) -> FontProperties:
        return self._properties(size, self._is_bold(self.drawable(text), bold))

    def _is_bold(self, text: str, bold: bool) -> bool:
        return bold and self._bold_widths.keys() >= set(text)

    def _new_properties(self, size: float, bold: bool) -> FontProperties:
        return _properties([_OWN] if bold else self._families, "bold" if bold else "normal", size)


def _families() -> Iterator[str]:
    """In the order in which they are tried."""
    yield _OWN
    # Matplotlib keeps the list of fonts that it made when it first ran.
    for path in set(findSystemFonts()) - {font.fname for font in fontManager.ttflist}:
        with suppress(*_UNREADABLE):
            fontManager.addfont(path)
    regular = {font.name for font in fontManager.ttflist if (font.style, font.weight) == ("normal", 400)}
    usable = (name for name in regular - {_OWN} if not name.replace(" ", "").lstrip(".").startswith(_PLACEHOLDERS))
    yield from sorted(usable, key=lambda name: ("Sans" not in name, name))


def _properties(families: list[str], weight: str, size: float) -> FontProperties:
    """Nothing is left to the caller's settings of matplotlib."""
    return FontProperties(family=families, style="normal", variant="normal", weight=weight, stretch="normal", size=size)


def _widths_in(family: str, weight: str, letters: set[str]) -> dict[str, float]:
    """Of those letters that the font has."""
    try:
        font = get_font(findfont(_properties([family], weight, _MEASURED_AT), fallback_to_default=False))
        font.set_size(_MEASURED_AT, 72)
        return {
            letter: font.load_char(ord(letter), LoadFlags.NO_HINTING).linearHoriAdvance / 65536 / _MEASURED_AT
            for letter in letters
            if font.get_char_index(ord(letter))
        }
    except _UNREADABLE:
        return {}
