"""A cut sheet as a PDF of A4 pages. Imported on first use.

The sheet becomes blocks of strips. A page breaks between blocks, and between strips only if a block is longer than a
page. Text goes straight to matplotlib's renderer, which is quicker than a `Text` each and reads nothing as mathematics.
"""

import io
import string
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, zip_longest
from typing import Any, NamedTuple

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from ..plot_style import shortened
from .content import BAR_HEIGHT, BAR_TYPE, TITLE, WIDTH, Card, Fill, Shape, Sheet, captions
from .fonts import Fonts

_PAGE_WIDTH, _PAGE_HEIGHT = 595.28, 841.89
_LEFT, _TOP, _BOTTOM = (_PAGE_WIDTH - WIDTH) / 2, _PAGE_HEIGHT - 42, 56
_TYPE, _LEADING = 9.0, 1.4
_GAP = 18  # between columns, and between the pieces on a line
_GREYS: dict[Fill, float] = {"piece": 1, "several": 0.87, "lost": 0, "offcut": 1}
_HATCH_STEP = 6
_SETTINGS: dict[Any, Any] = {  # in the place of the caller's
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "pdf.fonttype": 3,
    "pdf.use14corefonts": False,
    "savefig.bbox": "standard",
}


class _Text(NamedTuple):
    x: float
    text: str
    size: float = _TYPE
    bold: bool = False


class _Strip(NamedTuple):
    """A line of text or a bar, across the page."""

    height: float
    texts: Sequence[_Text] = ()
    shapes: Sequence[Shape] = ()
    rule: float = 0  # the length of a line along its foot


class _Block(NamedTuple):
    strips: list[_Strip]
    above: list[_Strip]  # repeated if it starts a page
    within: list[_Strip]  # repeated if a page starts inside it


def render(sheet: Sheet) -> bytes:
    fonts = Fonts("".join({*string.digits, *string.ascii_letters, *string.punctuation, " ", *_letters(sheet)}))
    pages = _pages(_Typesetter(fonts).blocks(sheet))
    file = io.BytesIO()
    with rc_context(_SETTINGS), PdfPages(file, metadata={"Title": TITLE, "CreationDate": None}) as pdf:
        for number, strips in enumerate(pages, 1):
            figure = Figure((_PAGE_WIDTH / 72, _PAGE_HEIGHT / 72), frameon=False)
            figure.add_artist(_Page(strips, f"Page {number} of {len(pages)}", fonts))
            pdf.savefig(figure)
    return file.getvalue()


def _letters(sheet: Sheet) -> Iterator[str]:
    yield from "".join([*sheet.summary, *map("".join, sheet.stock)])
    for heading, cards in sheet.sections:
        yield from heading
        for card in cards:
            yield from "".join([card.order, card.losses, *map("".join, card.pieces)])


def _pages(blocks: Iterable[_Block]) -> list[list[_Strip]]:
    def height(strips: list[_Strip]) -> float:
        return sum(strip.height for strip in strips)

    whole = _TOP - _BOTTOM
    pages: list[list[_Strip]] = [[]]
    room = whole
    for strips, above, within in blocks:
        # One that must break anyway starts where it is, unless little room is left.
        if height(strips) > room and (height(above + strips) <= whole or room < whole / 4):
            pages.append(list(above))
            room = whole - height(above)
        for strip in strips:
            if strip.height > room:
                pages.append(list(within))
                room = whole - height(within)
            pages[-1].append(strip)
            room -= strip.height
    return pages


class _Typesetter:
    def __init__(self, fonts: Fonts) -> None:
        self._fonts = fonts

    def blocks(self, sheet: Sheet) -> Iterator[_Block]:
        summary = [strip for paragraph in sheet.summary for strip in self._paragraph(paragraph)]
        yield _Block([*self._paragraph(TITLE, 18, True), _Strip(4), *summary, *self._heading("Stock to take")], [], [])
        header, *rows = self._table(sheet.stock, sheet.name_columns)
        yield _Block(header, [], [])
        yield from (_Block(row, header, header) for row in rows)
        for heading, cards in sheet.sections:
            again = self._heading(f"{shortened(heading)} (continued)")
            for card in cards:
                within = [*again, _Strip(9), *self._paragraph(f"No. {card.number} (continued)", 10, True)]
                if card is cards[0]:
                    yield _Block([*self._heading(heading), *self._card(card)], [], within)
                else:
                    yield _Block(self._card(card), again, within)

    def _heading(self, text: str) -> list[_Strip]:
        return [_Strip(14), *self._paragraph(text, 12, True), _Strip(1, rule=WIDTH)]

    def _paragraph(self, text: str, size: float = _TYPE, bold: bool = False) -> list[_Strip]:
        lines = self._wrapped(text, WIDTH / size, bold)
        return [_Strip(size * _LEADING, [_Text(0, line, size, bold)]) for line in lines]

    def _table(self, rows: list[list[str]], name_columns: int) -> Iterator[list[_Strip]]:
        """If the columns are too wide together, the widest give way and their cells take several lines."""
        widths = [max(self._width(cell, True) for cell in column) + 1.0 for column in zip(*rows, strict=True)]
        room: float = WIDTH - _GAP * (len(widths) - 1)
        for done, at in enumerate(sorted(range(len(widths)), key=widths.__getitem__)):
            widths[at] = min(widths[at], room / (len(widths) - done))
            room -= widths[at]
        *starts, end = accumulate((width + _GAP for width in widths), initial=0.0)
        for row in rows:
            bold = row is rows[0]
            cells = (self._wrapped(cell, width / _TYPE, bold) for cell, width in zip(row, widths, strict=True))
            strips = [_Strip(2)]
            for lines in zip_longest(*cells, fillvalue=""):
                texts = []
                for at, line in enumerate(lines):
                    indent = 0 if at < name_columns else widths[at] - self._width(line, bold)
                    texts.append(_Text(starts[at] + indent, line, bold=bold))
                strips.append(_Strip(_TYPE * _LEADING, texts))
            yield [*strips, _Strip(1, rule=end - _GAP)]

    def _card(self, card: Card) -> list[_Strip]:
        title = f"No. {card.number}: {card.order}"
        head, losses_start = self._paragraph(title, 10, True), WIDTH - self._width(card.losses)
        if self._fonts.width(title, True) * 10 + _GAP <= losses_start:
            head = [head[0]._replace(texts=[*head[0].texts, _Text(losses_start, card.losses)])]
        else:
            head += self._paragraph(card.losses)
        bar = _Strip(BAR_HEIGHT, shapes=card.shapes)
        return [_Strip(9), *head, _Strip(2), bar, _Strip(3), *self._pieces(card.pieces)]

    def _pieces(self, pieces: list[tuple[str, str]]) -> list[_Strip]:
        """A line breaks between pieces, and inside one only if that is longer than a line."""
        lines: list[list[_Text]] = [[]]
        x = 0.0
        for amount, label in pieces:
            if x and x + self._width(amount, True) + self._width(f" {label}") > WIDTH:
                lines.append([])
                x = 0
            for text, bold in ((amount, True), (label, False)):
                room = max(WIDTH - x, WIDTH / 2)
                for at, part in enumerate(self._wrapped(text, room / _TYPE, bold)):
                    if at or self._width(part, bold) > WIDTH - x + 1:
                        lines.append([])
                        x = WIDTH - room
                    lines[-1].append(_Text(x, part, bold=bold))
                x += self._width(part, bold) + self._width(" ")
            x += _GAP
        return [_Strip(_TYPE * _LEADING, texts) for texts in lines]

    def _width(self, text: str, bold: bool = False) -> float:
        return self._fonts.width(text, bold) * _TYPE

    def _wrapped(self, text: str, room: float, bold: bool) -> list[str]:
        """`room` is at size 1. Lines break at spaces, and inside a word only if that is longer than a line."""
        if self._fonts.width(text, bold) <= room + 1e-6:
            return [text]
        lines, line = [], ""
        for letter in text:
            if line and self._fonts.width(line + letter, bold) > room:
                before, _, after = (line + letter).rpartition(" ")
                lines.append(before or line)
                line = after if before else letter
            else:
                line += letter
        return [*lines, line]


class _Page(Artist):
    def __init__(self, strips: list[_Strip], footer: str, fonts: Fonts) -> None:
        super().__init__()
        self._strips, self._footer, self._fonts = strips, footer, fonts

    def draw(self, renderer: RendererBase) -> None:
        pen, margin = renderer.new_gc(), Affine2D().translate(_LEFT, 0)
        pen.set_linewidth(0.5)

        def write(x: float, y: float, text: str, size: float, bold: bool = False, angle: float = 0) -> None:
            if text:
                properties = self._fonts.properties(text, size, bold)
                renderer.draw_text(pen, _LEFT + x, y, self._fonts.drawable(text), properties, angle)

        top = _TOP
        for height, texts, shapes, rule in self._strips:
            foot = top - height
            for x, text, size, bold in texts:
                write(x, foot + height * 0.27, text, size, bold)
            if rule:
                renderer.draw_path(pen, Path([(0, foot), (rule, foot)]), margin)
            for start, end, fill, _ in shapes:
                corners = [(start, foot), (end, foot), (end, top), (start, top), (start, foot)]
                renderer.draw_path(pen, Path(corners, closed=True), margin, (_GREYS[fill],) * 3)
                if fill == "offcut":
                    renderer.draw_path(pen, _hatching(start, end, foot), margin)
            for x, y, text, upright in captions(shapes, self._fonts.width):
                along, across = self._fonts.width(text) * BAR_TYPE / 2, BAR_TYPE * 0.36
                if upright:
                    write(x + across, top - y - along, text, BAR_TYPE, angle=90)
                else:
                    write(x - along, top - y - across, text, BAR_TYPE)
            top = foot
        write(WIDTH - self._fonts.width(self._footer) * 8, _BOTTOM - 22, self._footer, 8)


def _hatching(start: float, end: float, foot: float) -> Path:
    """Plain diagonal lines. The renderer's own hatching depends on the caller's settings and on the viewer."""
    points = []
    for offset in range(-BAR_HEIGHT, int(end - start) + 1, _HATCH_STEP):
        low, high = max(-offset, 0), min(end - start - offset, BAR_HEIGHT)
        points += [(start + offset + rise, foot + rise) for rise in (low, high)]
    return Path(points, [Path.MOVETO, Path.LINETO] * (len(points) // 2))
