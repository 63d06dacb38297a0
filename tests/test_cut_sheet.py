"""The whole cut list for the workshop, as HTML and as PDF."""

import random
import re
import sys
from collections import Counter
from html import unescape

import matplotlib
import pytest
from matplotlib.backends.backend_pdf import RendererPdf

import ksubsetsum as kss
from ksubsetsum._show import sheet
from ksubsetsum._show.sheet import as_pdf, content, fonts

X = content.TIMES


def order():
    """It has one best answer."""
    lengths = {"rail": 2450, "<b>$a_b$ & co": 940, "post": 1400}
    keys = ["oak", "oak", "pine"]
    return kss.pack(lengths, [6000, 3000], counts=[4, 2, 2], keys=keys, group_keys=["oak", "pine"], kerf=3)


def html_of(result, folder):
    result.save_cut_list(folder / "cuts.HTML")
    return (folder / "cuts.HTML").read_text(encoding="utf-8")


def lines_of(page):
    return [" ".join(unescape(re.sub("<.*?>", " ", line)).split()) for line in page.splitlines()]


@pytest.fixture
def pdf_texts(tmp_path, monkeypatch):
    """Saves a PDF, and returns the texts that reached the renderer."""
    texts, draw_text = [], RendererPdf.draw_text

    def recorded(renderer, pen, x, y, text, *rest):
        texts.append(text)
        draw_text(renderer, pen, x, y, text, *rest)

    def saved(result):
        result.save_cut_list(str(tmp_path / "cuts.pdf"))
        assert (tmp_path / "cuts.pdf").read_bytes().startswith(b"%PDF")
        return texts

    monkeypatch.setattr(RendererPdf, "draw_text", recorded)
    return saved


def test_the_page_has_the_stock_and_each_material(tmp_path):
    page = html_of(order(), tmp_path)
    expected = [
        "material length take",
        "oak 6000 2",
        "pine 3000 1",
        "oak: 2 bars",
        f"No. 1: Cut 2 {X} 6000 kerf 3, offcut 151",
        f"2 {X} 2450 (rail) 1 {X} 940 (<b>$a_b$ & co)",
        "pine: 1 bar",
        f"No. 2: Cut 1 {X} 3000 kerf 3, offcut 194",
        f"2 {X} 1400 (post)",
    ]
    assert [line for line in lines_of(page) if line in expected] == expected
    assert not re.search("<script|<link|src=|http", page)


def test_the_pdf_says_the_same_whatever_the_settings_of_matplotlib(pdf_texts):
    with matplotlib.rc_context({"text.usetex": True, "pdf.use14corefonts": True, "savefig.bbox": "tight"}):
        texts = pdf_texts(order())
    assert {"oak: 2 bars", f"No. 1: Cut 2 {X} 6000", "kerf 3, offcut 151", "(<b>$a_b$ & co)"} < set(texts)
    assert texts[-1] == "Page 1 of 1"


def test_a_letter_that_no_font_has_is_written_as_its_code(pdf_texts, monkeypatch):
    monkeypatch.setattr(fonts, "_families", lambda: ["DejaVu Sans", "no such font", "STIXGeneral"])
    with pytest.warns(UserWarning, match="no installed font has 木,"):
        assert "([U+6728]のδ)" in pdf_texts(kss.pack({"木のδ": 5}, 6))  # Only STIX has the second.


def test_the_drawing_is_to_scale():
    (card,) = content.sheet_of(kss.pack([500, 200, 10, 2, 1], 1020, counts=[1, 1, 5, 1, 1], kerf=4)).sections[0].cards
    assert [(round(start * 2), round(end * 2), fill) for start, end, fill, _ in card.shapes] == [
        (0, 1020, "lost"),
        (0, 500, "piece"),
        (504, 704, "piece"),
        (708, 774, "several"),
        (778, 785, "several"),
        (789, 1020, "offcut"),
    ]


def test_other_labels_make_other_cards_of_one_pattern():
    result = kss.pack({"left": 6, "right": 6, "top": 6}, 10, counts=[2, 3, 1], keys=["a", "a", "b"])
    assert [[card.number for card in cards] for _, cards in content.sheet_of(result).sections] == [
        ["1.1", "1.2"],
        ["2"],
    ]


@pytest.mark.parametrize(
    ("values", "capacity"), [([], 5), ([0, 0], 0), ([1, 2], 10**400)], ids=["empty", "zero", "huge"]
)
def test_odd_orders_are_saved(values, capacity, tmp_path, pdf_texts):
    result = kss.pack(values, capacity)
    assert "Stock to take" in lines_of(html_of(result, tmp_path))
    assert "Stock to take" in pdf_texts(result)


def test_every_piece_is_listed_and_nothing_leaves_the_page():
    rng = random.Random(1)
    lengths = {f"part{number}": rng.randint(3001, 5000) for number in range(60)}
    lengths |= {f"peg{number}": 1 + number % 7 for number in range(500)} | {"W" * 300: 900, "long name " * 900: 800}
    keys = ["oak"] * 60 + ["very long material " * 9] * 502
    whole = content.sheet_of(kss.pack(lengths, 6000, keys=keys))
    letters = fonts.Fonts("".join(map(chr, range(32, 127))) + X)
    pages = as_pdf._pages(as_pdf._Typesetter(letters).blocks(whole))
    assert all(sum(strip.height for strip in page) <= as_pdf._TOP - as_pdf._BOTTOM for page in pages)
    for strip in (strip for page in pages for strip in page):
        edges = [edge for x, text, size, bold in strip.texts for edge in (x, x + letters.width(text, bold) * size)]
        assert [0, *edges, content.WIDTH + 1] == sorted([0, *edges, content.WIDTH + 1])
    words = " ".join(text.text for page in pages for strip in page for text in strip.texts)
    assert Counter(re.findall(r"\((p\w+)\)", words)) == Counter(list(lengths)[:560])
    assert (words.count("W") - 1, words.count("name")) == (300, 900)  # One is in "Waste".
    assert "oak: 60 bars (continued)" in words
    assert f"No. {whole.sections[1].cards[0].number} (continued)" in words


@pytest.mark.parametrize(
    ("result", "name", "message"),
    [
        (lambda: kss.pack([1], 5), "cuts.txt", "must end in .pdf or .html"),
        (lambda: kss.pack([7], 5), "cuts.html", "the status is 'infeasible'"),
        (lambda: kss.partition([1, 2], 2), "cuts.html", "only a result of pack"),
    ],
)
def test_what_cannot_be_saved_leaves_no_file(result, name, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        result().save_cut_list(tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_only_the_pdf_needs_matplotlib(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delitem(sys.modules, as_pdf.__name__)
    monkeypatch.delattr(sheet, "as_pdf")
    assert "oak: 2 bars" in html_of(order(), tmp_path)
    with pytest.raises(ImportError, match='"plot" extra'):
        order().save_cut_list(tmp_path / "cuts.pdf")
