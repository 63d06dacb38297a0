"""A cut sheet as one HTML page, which needs no other file and prints well."""

from collections.abc import Iterator
from html import escape

from ..layout import width_of
from .content import BAR_HEIGHT, BAR_TYPE, TITLE, WIDTH, Card, Sheet, captions

_LETTER = 0.64  # the width of a digit in the widest usual font, at size 1

# The drawings are SVG, as browsers leave the backgrounds of other elements out when they print.
_HEAD = f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{TITLE}</title>
<style>
@page {{ margin: 15mm; @bottom-right {{ content: "Page " counter(page) " of " counter(pages); font: 8pt sans-serif }} }}
body {{ max-width: {WIDTH}pt; margin: auto; font: 10pt/1.35 sans-serif; color: #000; background: #fff }}
@media screen {{ body {{ padding: 1em }} }}
h1, h2, h3, p, li, .name {{ overflow-wrap: anywhere }}
h2 {{ margin: 16pt 0 0; font-size: 13pt; border-bottom: 1.5pt solid; break-after: avoid }}
h3 {{ margin: 0; font-size: 10.5pt }}
p {{ margin: 3pt 0 }}
table {{ border-collapse: collapse }}
.stock th, .stock td {{ padding: 2pt 0 2pt 14pt; text-align: right; border-bottom: 0.5pt solid #999 }}
.stock :is(th, td):first-child {{ padding-left: 0 }}
.stock .name {{ min-width: 5em; text-align: left }}
.cards {{ width: 100%; table-layout: fixed }}
.cards :is(th, td) {{ padding: 0; text-align: left }}
tr {{ break-inside: avoid }}
header {{ display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0 14pt; margin-top: 10pt }}
header p {{ margin: 0 }}
.bar {{ display: block; width: 100%; margin: 3pt 0; overflow: visible }}
.bar rect {{ stroke: #000; stroke-width: 0.6 }}
.bar text {{ font-size: {BAR_TYPE}px; text-anchor: middle; dominant-baseline: central }}
.piece {{ fill: #fff }} .several {{ fill: #ddd }} .lost {{ fill: #000 }} .offcut {{ fill: url(#hatch) }}
ul {{ display: flex; flex-wrap: wrap; gap: 0 20pt; margin: 0; padding: 0; list-style: none }}
</style>
</head>
<body>
<svg width="0" height="0" style="position: absolute" aria-hidden="true">
<pattern id="hatch" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
<path d="M0 0H5V5H0Z" fill="#fff"/><path d="M2.5 0V5" stroke="#000" stroke-width="0.5"/>
</pattern>
</svg>
<h1>{TITLE}</h1>"""


def render(sheet: Sheet) -> bytes:
    return "\n".join(_parts(sheet)).encode()


def _parts(sheet: Sheet) -> Iterator[str]:
    """A material's heading is that of a table, which a browser repeats on each page."""

    def row(tag: str, cells: list[str]) -> str:
        starts = (f'<{tag} class="name">' if at < sheet.name_columns else f"<{tag}>" for at in range(len(cells)))
        tagged = (f"{start}{escape(cell)}</{tag}>" for start, cell in zip(starts, cells, strict=True))
        return f"<tr>{''.join(tagged)}</tr>"

    yield _HEAD
    yield from (f"<p>{escape(paragraph)}</p>" for paragraph in sheet.summary)
    yield f'<h2>Stock to take</h2>\n<table class="stock"><thead>{row("th", sheet.stock[0])}</thead>'
    yield from (row("td", cells) for cells in sheet.stock[1:])
    yield "</table>"
    for heading, cards in sheet.sections:
        yield f'<table class="cards"><thead><tr><th><h2>{escape(heading)}</h2></th></tr></thead>'
        yield from (f"<tr><td>{_card(card)}</td></tr>" for card in cards)
        yield "</table>"
    yield "</body>\n</html>\n"


def _card(card: Card) -> str:
    drawing = [
        f'<rect class="{fill}" x="{start:.2f}" width="{max(end - start, 0):.2f}" height="{BAR_HEIGHT}"/>'
        for start, end, fill, _ in card.shapes
    ]
    for x, y, text, upright in captions(card.shapes, lambda text: width_of(text) * _LETTER):
        turn = f' transform="rotate(-90 {x:.2f} {y:.2f})"' if upright else ""
        drawing.append(f'<text x="{x:.2f}" y="{y:.2f}"{turn}>{escape(text)}</text>')
    pieces = (f"<li><b>{escape(amount)}</b> <bdi>{escape(label)}</bdi></li>" for amount, label in card.pieces)
    return (
        f"<header><h3>No. {card.number}: {escape(card.order)}</h3><p>{escape(card.losses)}</p></header>\n"
        f'<svg class="bar" viewBox="0 0 {WIDTH} {BAR_HEIGHT}" aria-hidden="true">{"".join(drawing)}</svg>\n'
        f"<ul>{''.join(pieces)}</ul>"
    )
