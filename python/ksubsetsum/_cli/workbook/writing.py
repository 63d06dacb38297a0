"""Saves pages as an xlsx file, whole or not at all."""

import contextlib
import datetime
import functools
import io
import os
import shutil
import tempfile
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from ..read.sheet import Report, Sheet
from .cells import Cell, cell_of

MOST_ROWS, _MOST_COLUMNS = 1_048_575, 16_384  # of a sheet, below its header

_WIDEST, _WIDEST_PROSE = 45, 110  # letters
_ROWS_A_REPORT = 2_000
_HEADER = {"bold": True, "bottom": 1, "bg_color": "#DDE5F0"}


class Field(NamedTuple):
    """A column of a page."""

    title: str
    values: Sequence[Any]
    choices: Sequence[str] = ()  # for a person to pick from
    takes_any: bool = False  # other text than the choices too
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
        "the name must end in .xlsx": not path.lower().endswith(".xlsx"),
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


def save(pages: Sequence[Page], path: str, report: Report) -> None:
    import xlsxwriter

    content = io.BytesIO()
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            book = xlsxwriter.Workbook(content, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
            writer = _Writer(book, sum(len(page.fields[0].values) for page in pages), report)
            for page in pages:
                writer.add(page)
            book.close()
        _replace(os.path.realpath(path), content.getvalue())
    except (OSError, xlsxwriter.exceptions.FileCreateError) as error:
        raise ValueError(f"--output {path} was not written: {getattr(error, 'strerror', None) or error}") from None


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


class _Whole(float):
    """XlsxWriter formats a number with 16 digits, and a float may need 17."""

    def __format__(self, _: str) -> str:
        return repr(self)


class _Writer:
    def __init__(self, book: Any, rows: int, report: Report) -> None:
        self._book, self._rows, self._done, self._report = book, rows, 0, report
        self._style = functools.cache(lambda **traits: book.add_format(traits))

    def add(self, page: Page) -> None:
        if len(page.fields) > _MOST_COLUMNS:
            raise ValueError(f"--output: the input has more columns than the {_MOST_COLUMNS:,} that a sheet holds")
        room = MOST_ROWS - len(page.above) - bool(page.above)
        for number, start in enumerate(range(0, len(page.fields[0].values) or 1, room), 1):
            parts = (field.values[start : start + room] for field in page.fields)
            columns = [[None if value is None else cell_of(value) for value in part] for part in parts]
            self._fill(self._book.add_worksheet(page.title + (f" {number}" if start else "")), page, columns)

    def _fill(self, sheet: Any, page: Page, columns: list[list[Cell]]) -> None:
        for row, text in enumerate(page.above):
            sheet.write_string(row, 0, cell_of(text) or "", None if row else self._style(bold=True, font_size=14))
        top = len(page.above) + bool(page.above)
        styles = [self._start_column(sheet, page, top, at, cells) for at, cells in enumerate(columns)]
        day_style, epoch = self._style(num_format="yyyy-mm-dd", align="left"), Sheet.epoch.toordinal()
        for row, cells in enumerate(zip(*columns, strict=True), top + 1):
            for at, cell in enumerate(cells):
                if cell is None:
                    continue
                if isinstance(cell, str):
                    sheet.write_string(row, at, cell)
                elif isinstance(cell, datetime.date):
                    sheet.write_number(row, at, cell.toordinal() - epoch, day_style)
                else:
                    sheet.write_number(row, at, _Whole(cell) if isinstance(cell, float) else cell, styles[at])
            self._done += 1
            if self._done % _ROWS_A_REPORT == 0:
                self._report(self._done / self._rows)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if not page.above:
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            sheet.autofilter(0, 0, len(columns[0]), len(columns) - 1)

    def _start_column(self, sheet: Any, page: Page, top: int, at: int, cells: list[Cell]) -> Any:
        """Writes all but its cells, and returns the style of its numbers."""
        field, kinds = page.fields[at], set(map(type, cells))
        exponents = {int(cell.as_tuple().exponent) for cell in cells if isinstance(cell, Decimal)}
        places = max(-min(exponents, default=0), 0)
        number_format = "General" if float in kinds else "#,##0." + "0" * min(places, 30) if places else "0"
        widest = max((len(str(cell)) for cell in cells if cell is not None), default=0)
        if places:  # with the separators, and the zeros that some lack
            widest += widest // 3 + (places if len(exponents) > 1 or int in kinds else 0)
        width = min(max(widest, len(field.title)) + 4, _WIDEST_PROSE if page.wraps else _WIDEST)
        traits: dict[str, Any] = {"text_wrap": True, "valign": "top", "align": "left"} if page.wraps else {}
        if field.choices:
            traits = {"num_format": "@", "bg_color": "#FFF8DC"}
            rule = {"validate": "list", "source": list(field.choices), "show_error": not field.takes_any}
            sheet.data_validation(top + 1, at, top + max(len(cells), 1), at, rule)
        if field.parts_rows:
            letter = chr(ord("A") + at)
            rule = {"type": "formula", "criteria": f"=${letter}2<>${letter}1", "format": self._style(top=1)}
            sheet.conditional_format(1, 0, max(len(cells), 1), len(page.fields) - 1, rule)
        sheet.set_column(at, at, width, self._style(**traits), {"hidden": field.is_hidden})
        flush: dict[str, Any] = {"align": "right", "indent": 2}  # which leaves room for the filter's button
        is_numeric = bool(kinds & {int, float, Decimal}) and str not in kinds
        sheet.write_string(top, at, field.title, self._style(**_HEADER | (flush if is_numeric else {})))
        return self._style(**(traits or flush) | {"num_format": number_format})
