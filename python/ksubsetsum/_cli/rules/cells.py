"""The names in the cells of a rule's column."""

import ast
import contextlib
import re
import warnings
from collections.abc import Iterable
from unicodedata import normalize

from ..read.columns.table import Column
from ..read.sheet import note, quoted

_NOTHING = re.compile(r"[-\u2010-\u2015\u2212]+|#?n/a|<?na>?|nan|null|none")
_WHOLE = re.compile(r"^(\d+)\.0$")  # as pandas writes a column of integers that has gaps
_BRACKETS = r"\([^()]*\)|\[[^\[\]]*\]"


def compared(name: str) -> str:
    """Names match in any case and spacing, and however their accents are encoded."""
    return _WHOLE.sub(r"\1", " ".join(normalize("NFKC", name).casefold().split()))


def in_order(names: Iterable[str]) -> list[str]:
    """With host2 before host10."""
    return sorted(names, key=lambda name: (re.sub(r"\d+", lambda digits: digits[0].zfill(30), compared(name)), name))


def texts_of(column: Column, known: Iterable[str] = ()) -> list[str]:
    """Of each item. A cell like "-" or "n/a" is empty, unless it is one of the `known` names."""
    cells = list(map(str, column.cells(column.table.rows)))
    distinct = list(filter(None, dict.fromkeys(cells)))
    if nested := [cell for cell in distinct if cell in ("[...]", "{...}")]:
        raise fault(column, cells.index(nested[0]), "the field is no text or list, or was not given by its name")
    kept = set(map(compared, known))
    blanks = [cell for cell in distinct if _NOTHING.fullmatch(name := compared(cell)) and name not in kept]
    others = set(distinct).difference(blanks)
    if others and all(len(cell) > 1 and cell.isalpha() and cell.isupper() for cell in others):
        blanks = [cell for cell in blanks if cell != "NA"]  # Beside EU and APAC, it is a region.
    if words := [cell for cell in blanks if any(map(str.isalpha, cell))]:
        remark(column, f"{listed(words)} was read as an empty cell")
    if len(blanks) == len(distinct):
        remark(column, "it is empty for every item")
    return ["" if cell in blanks else cell for cell in cells] if blanks else cells


def names_of(column: Column, known: Iterable[str]) -> list[str | None]:
    """Of each item, where a cell is one name. Those that match get the first spelling."""
    texts, spellings = texts_of(column, known), dict[str, str]()
    names = {text: spellings.setdefault(compared(text), _WHOLE.sub(r"\1", text)) for text in dict.fromkeys(texts)}
    note_spellings(column, names)
    return [names[text] or None for text in texts]


def note_spellings(column: Column, names: Iterable[str]) -> None:
    firsts: dict[str, str] = {}
    for name in names:
        if (first := firsts.setdefault(compared(name), name)) != name:
            remark(column, f"{quoted(first)} and {quoted(name)} were read as one name")
            return


def as_list(text: str) -> list[str] | None:
    """The entries of a list as JSON or Python writes it, such as ["a", "b"]."""
    if text.startswith("[") and text.endswith("]"):
        with contextlib.suppress(ValueError, SyntaxError, TypeError, RecursionError), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            entries = ast.literal_eval(text)
            if type(entries) is list and all(type(each) in (str, int, float) for each in entries):
                return [str(each).strip() for each in entries if str(each).strip()]
    return None


def split(text: str, separators: str) -> list[str]:
    """At any of these characters, but not within brackets, as in test_sum[1,2]."""
    if (entries := as_list(text)) is not None:
        return entries
    parts = re.findall(rf"(?:{_BRACKETS}|[^{separators}])+", text)
    return list(filter(None, map(str.strip, parts)))


def listed(names: list[str]) -> str:
    return ", ".join(map(quoted, names[:8])) + (", ..." if len(names) > 8 else "")


def remark(column: Column, message: str) -> None:
    note(f"column {column}: {message}")


def fault(column: Column, item: int, message: str) -> ValueError:
    return ValueError(f"{column.where(int(column.table.rows[item]))}: {message}")
