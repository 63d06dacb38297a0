"""Saves pages as an xlsx file, whole or not at all.

XlsxWriter makes the sheets with their headers and styles. The rows below are put into its XML from here, which takes a
fraction of the time of its calls for each cell.
"""

import contextlib
import datetime
import functools
import io
import os
import re
import shutil
import zipfile
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from ..read.sheet import Report, Sheet
from .cells import Cell, cell_of

MOST_ROWS, _MOST_COLUMNS = 1_048_575, 16_384  # of a sheet, below its header

_WIDEST, _WIDEST_PROSE = 45, 110  # letters
_ROWS_AT_A_TIME = 2_000
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # _x0041_ would be read as A
_KEEP_SPACES = ' xml:space="preserve"'
_HEADER = {"bold": True, "bottom": 1, "bg_color": "#DDE5F0"}


class Field(NamedTuple):
    """A column of a page."""

    title: str
    values: Sequence[Any]
    choices: Sequence[str] = ()  # for a person to pick from, who may also write other text
    is_hidden: bool = False
    parts_rows: bool = False  # a line is drawn where its value changes


class Page(NamedTuple):
    """A table. It goes on in further sheets if one is too short."""

    title: str
    fields: list[Field]
    above: Sequence[str] = ()  # a heading and sentences, in the place of a filter
    wraps: bool = False


def fields_of(titles: Sequence[str], rows: Sequence[Sequence[Any]]) -> list[Field]:
    return [Field(title, [row[at] for row in rows]) for at, title in enumerate(titles)]


def check_path(path: str, inputs: Sequence[str | None]) -> None:
    """Before solving, so that a long run is not wasted."""
    folder, exists = os.path.dirname(os.path.realpath(path)), os.path.exists(path)
    faults = {
        "there is no such folder": not os.path.isdir(folder),
        "that is no ordinary file": exists and not os.path.isfile(path),
        "that is an input file; give another name": any(is_same_file(path, each) for each in inputs),
        "there is no permission to write it": not all(
            os.access(each, os.W_OK) for each in (folder, path)[: 1 + exists]
        ),
    }
    for fault in filter(faults.get, faults):
        raise ValueError(f"--output {path}: {fault}")


def is_same_file(path: str, other: str | None) -> bool:
    return other is not None and os.path.exists(path) and os.path.exists(other) and os.path.samefile(path, other)


class _Body(NamedTuple):
    """The rows of a sheet below its header."""

    first_row: int  # from 1
    columns: list[list[Cell]]
    styles: list[Any]  # of each column


def save(pages: Sequence[Page], path: str, report: Report) -> None:
    import xlsxwriter

    outline = io.BytesIO()
    with xlsxwriter.Workbook(outline, {"in_memory": True}) as book:
        writer = _Writer(book)
        bodies = [body for page in pages for body in writer.add(page)]
    content = _with_bodies(outline, bodies, report)
    try:
        _replace(os.path.realpath(path), content)
    except OSError as error:
        raise ValueError(f"--output {path} was not written: {error.strerror or error}") from None


def _with_bodies(outline: io.BytesIO, bodies: list[_Body], report: Report) -> bytes:
    parts = {f"xl/worksheets/sheet{number}.xml": body for number, body in enumerate(bodies, 1)}
    content, done, rows = io.BytesIO(), 0, sum(len(body.columns[0]) for body in bodies)
    with zipfile.ZipFile(outline) as source, zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            xml = source.read(name)
            if (body := parts.get(name)) is not None:
                count, (head, end, tail) = len(body.columns[0]), xml.partition(b"</sheetData>")
                corner = f"{_letters(len(body.columns) - 1)}{body.first_row + count - 1}"
                pieces = [re.sub(rb'(?<=<dimension ref=")[^"]*', f"A1:{corner}".encode(), head)]
                for start in range(0, count, _ROWS_AT_A_TIME):
                    report((done + start) / rows)
                    pieces.append(_rows_xml(body, start).encode())
                xml, done = b"".join([*pieces, end, tail]), done + count
            archive.writestr(name, xml, compresslevel=3)
    return content.getvalue()


def _rows_xml(body: _Body, start: int) -> str:
    columns = [column[start : start + _ROWS_AT_A_TIME] for column in body.columns]
    numbers = [str(body.first_row + start + at) for at in range(len(columns[0]))]
    pieces = [[f'<row r="{number}">' for number in numbers]]
    for at, (cells, style) in enumerate(zip(columns, body.styles, strict=True)):
        before, after = f'<c r="{_letters(at)}', f'" s="{style.xf_index}"'
        placed = zip(numbers, cells, strict=True)
        pieces.append(["" if cell is None else f"{before}{number}{after}{_cell_xml(cell)}" for number, cell in placed])
    return "</row>".join(map("".join, zip(*pieces, strict=True))) + "</row>"


def _cell_xml(cell: Cell) -> str:
    """All that follows its place and its style."""
    if isinstance(cell, str):
        text = cell.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        text = _LIKE_AN_ESCAPE.sub("_x005F_", text) if "_x" in text else text
        return f' t="inlineStr"><is><t{_KEEP_SPACES if text != text.strip() else ""}>{text}</t></is></c>'
    return f"><v>{(cell - Sheet.epoch).days if isinstance(cell, datetime.date) else cell!s}</v></c>"


def _letters(column: int) -> str:
    """A for 0, and AA for 26."""
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _replace(path: str, content: bytes) -> None:
    draft = os.path.join(os.path.dirname(path), f".ksubsetsum-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if os.path.exists(path):
                shutil.copymode(path, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.remove(draft)


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._style = functools.cache(lambda **traits: book.add_format(traits))

    def add(self, page: Page) -> Iterator[_Body]:
        """Writes all but the body of each of its sheets."""
        if len(page.fields) > _MOST_COLUMNS:
            raise ValueError(f"--output: the input has more columns than the {_MOST_COLUMNS:,} that a sheet holds")
        room = MOST_ROWS - len(page.above) - bool(page.above)
        for number, start in enumerate(range(0, len(page.fields[0].values) or 1, room), 1):
            parts = (field.values[start : start + room] for field in page.fields)
            columns = [[None if value is None else cell_of(value) for value in part] for part in parts]
            yield self._start(self._book.add_worksheet(page.title + (f" {number}" if start else "")), page, columns)

    def _start(self, sheet: Any, page: Page, columns: list[list[Cell]]) -> _Body:
        for row, text in enumerate(page.above):
            _write_text(sheet, row, 0, text, None if row else self._style(bold=True, font_size=14))
        top = len(page.above) + bool(page.above)
        styles = [self._start_column(sheet, page, top, at, cells) for at, cells in enumerate(columns)]
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if not page.above:
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            sheet.autofilter(0, 0, len(columns[0]), len(columns) - 1)
        return _Body(top + 2, columns, styles)

    def _start_column(self, sheet: Any, page: Page, top: int, at: int, cells: list[Cell]) -> Any:
        """Returns the style of its cells."""
        field, kinds, distinct = page.fields[at], set(map(type, cells)), set(cells) - {None}
        exponents = {int(cell.as_tuple().exponent) for cell in distinct if isinstance(cell, Decimal)}
        places = max(-min(exponents, default=0), 0)
        widest = max(map(len, map(str, distinct)), default=0)
        if places:  # with the separators, and the zeros that some lack
            widest += widest // 3 + (places if len(exponents) > 1 or int in kinds else 0)
        width = min(max(widest, len(field.title)) + 4, _WIDEST_PROSE if page.wraps else _WIDEST)
        has_numbers = bool(kinds & {int, float, Decimal})
        # The indent leaves room for the filter's button.
        flush: dict[str, Any] = {"align": "right", "indent": 2} if has_numbers and str not in kinds else {}
        traits: dict[str, Any] = flush
        if field.choices:
            traits = {"num_format": "@", "bg_color": "#FFF8DC"}
            rule = {"validate": "list", "source": list(field.choices), "show_error": False}
            sheet.data_validation(top + 1, at, top + max(len(cells), 1), at, rule)
        elif page.wraps:
            traits = {"text_wrap": True, "valign": "top", "align": "left"}
        elif datetime.date in kinds:
            traits = {"num_format": "yyyy-mm-dd", "align": "left"}
        elif has_numbers and float not in kinds:
            traits = flush | {"num_format": "#,##0." + "0" * min(places, 30) if places else "0"}
        if field.parts_rows:
            letter = _letters(at)
            rule = {"type": "formula", "criteria": f"=${letter}2<>${letter}1", "format": self._style(top=1)}
            sheet.conditional_format(1, 0, max(len(cells), 1), len(page.fields) - 1, rule)
        sheet.set_column(at, at, width, self._style(**traits), {"hidden": field.is_hidden})
        _write_text(sheet, top, at, field.title, self._style(**_HEADER | flush))
        return self._style(**traits)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """XlsxWriter takes text from <r> to </r> for XML, unless something follows."""
    sheet.write_string(row, column, f"{cell_of(text) or ''}{' ' if text.endswith('</r>') else ''}", style)
