"""Excel workbooks, through openpyxl."""

import datetime
import io
import warnings
from decimal import Decimal
from typing import Any

from .numerals import has_number
from .sheet import MOST_BYTES, Cell, Row, Sheet, rows_of, trimmed


class _Refused(ValueError):
    """Our own message, as opposed to whatever a damaged file makes openpyxl raise."""


def read(data: bytes, name: str | None, flag: str) -> Sheet:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl remarks on styles and extensions, which hold no numbers
            title, rows, others = _chosen_sheet(data, name, flag)
    except (_Refused, MemoryError):
        raise
    except ImportError:
        raise ValueError('reading xlsx needs openpyxl: install it, or the "xlsx" extra of ksubsetsum') from None
    except Exception as error:
        raise ValueError(f"this is not a readable xlsx file ({error})") from None
    if name is None and others:
        warnings.warn(f"sheet {title!r} was read; {flag} picks another: {', '.join(map(repr, others))}", stacklevel=1)
    return Sheet(rows)


def _chosen_sheet(data: bytes, name: str | None, flag: str) -> tuple[str, list[Row], list[str]]:
    """The named sheet or the first visible one with numbers, and the titles of the rest."""
    import zipfile

    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_BYTES:
            raise _Refused(f"unpacked, the file is larger than the limit of {MOST_BYTES // 10**6} MB")
    results, formulas = (openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=on) for on in (True, False))
    titles = [sheet.title for sheet in results.worksheets]
    if name is None:
        candidates = [title for title in titles if results[title].sheet_state == "visible"]
    else:
        candidates = [title for title in titles if title.strip().casefold() == name.strip().casefold()]
        if not candidates:
            raise _Refused(f"{flag} {name!r} is not among the sheets: {', '.join(map(repr, titles))}")
    for title in candidates:
        rows = _rows(results[title], formulas[title])
        if any(map(has_number, rows)):
            return title, rows, [other for other in titles if other != title]
    return "", [], []


def _rows(results: Any, formulas: Any) -> list[Row]:
    """A formula without a saved result stays as its text, so that it is reported rather than taken for empty."""
    for sheet in (results, formulas):
        sheet.reset_dimensions()  # some programs state a smaller range than they fill
    pairs = zip(results.iter_rows(), formulas.iter_rows(values_only=True), strict=True)
    return rows_of(
        (number, [_cell(_saved(cell, typed)) for cell, typed in zip(*pair, strict=True)])
        for number, pair in enumerate(pairs, 1)
    )


def _saved(cell: Any, typed: object) -> object:
    gave_empty_text = cell.data_type == "str"
    return typed if cell.value is None and not gave_empty_text else cell.value


def _cell(value: object) -> Cell:
    if value is None:
        return ""
    if type(value) in (int, float):
        return Decimal(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return trimmed(str(value))
