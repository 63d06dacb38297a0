"""From a path to labelled numbers."""

import hashlib
import sys
import warnings
from collections.abc import Callable
from contextlib import nullcontext

from . import items
from .columns.table import Table
from .formats import detect
from .items import Items
from .sheet import MOST_BYTES, Note, Report, note, too_large
from .wanted import Wanted

type Extract = Callable[[Table, Report], Items]


def load(
    path: str, wanted: Wanted, report: Report, extract: Extract = items.extract, data: bytes | None = None
) -> Items:
    """Every error and note starts with the file's name, and so does the summary.

    `data` is the file's content, if the caller has it. A pipe cannot be read twice.
    """
    shown_path, data = name_of(path), bytes_of(path) if data is None else data
    try:
        with warnings.catch_warnings(record=True) as notes:
            sheet = detect.sheet_of(data, path.lower(), wanted, lambda share: report(share / 2))
            if wanted.is_ledger and sheet.title is not None:
                shown_path += f", sheet {sheet.title!r}"
            found = extract(Table(sheet, wanted), lambda share: report((1 + share) / 2))
    except ValueError as error:
        raise ValueError(f"{shown_path}: {error}") from None
    for each in notes:
        if each.category is Note:  # Libraries also warn, of styles and the like.
            note(f"{shown_path}: {each.message}")
    return found._replace(summary=f"{shown_path}: {found.summary}", path=path, digest=hashlib.sha256(data).hexdigest())


def name_of(path: str) -> str:
    return "stdin" if path == "-" else path


def bytes_of(path: str) -> bytes:
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise too_large(f"{name_of(path)}: the file")
    return data
