"""Excel workbooks, Transitional or Strict. openpyxl pads each row, and never gives both a formula and its result."""

import functools
import io
import posixpath
import re
from xml.etree.ElementTree import Element, fromstring, iterparse

from ..sheet import MOST_BYTES, Refused, Report, Sheet
from ..wanted import Wanted
from . import cell_formats, workbook

_PLACED_EMPTY_CELL = re.compile(rb'<c r="[^>/]*(?:/>|></c>)')
_UNPLACED_CELL = re.compile(rb'<c(?: (?!r=")|[>/])')
_ESCAPES = re.compile(r"(?:_x[0-9A-Fa-f]{4}_)+")  # of UTF-16, such as _x000D_
_TRUE = ("1", "true")
_ROWS_A_REPORT = 2_000


def read(data: bytes, wanted: Wanted, report: Report) -> Sheet:
    book = Book(data, report)
    return workbook.chosen_sheet(book.is_visible, book.grid, wanted)


class Book:
    def __init__(self, data: bytes, report: Report, most_bytes: int = MOST_BYTES) -> None:
        self._part, self._report = workbook.unzipped(data, most_bytes), report
        path = dict(self._links("").values()).get("officeDocument", "xl/workbook.xml")
        if path.endswith(".bin"):
            raise Refused("this is a binary workbook (xlsb), which cannot be read; save it as xlsx")
        if not (root := self._tree(path)).tag.endswith("workbook"):
            raise Refused("this zip file is no workbook; if it holds the file to read, unpack it first")
        links = self._links(path)
        self._paths, self.is_visible = {}, {}
        for sheet in root.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            kind, target = links.get(link, ("", ""))
            if kind != "chartsheet":
                title = _unescaped(sheet.attrib["name"])
                self._paths[title], self.is_visible[title] = target, sheet.get("state", "visible") == "visible"
        settings = {key for child in root for key, value in child.items() if value in _TRUE}
        self._epoch = workbook.EPOCH_1904 if "date1904" in settings else Sheet.epoch
        self._asks_for_computing = "fullCalcOnLoad" in settings
        strings, styles = (self._tree(dict(links.values()).get(kind, "")) for kind in ("sharedStrings", "styles"))
        self._strings = dict(enumerate(_rich_text(each) for each in strings))
        stated = styles.iterfind("{*}numFmts/{*}numFmt")
        codes = cell_formats.BUILT_IN | {int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in stated}
        used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        self._formats = {str(style): codes.get(int(each.get("numFmtId", 0)), "") for style, each in used}

    def _tree(self, path: str) -> Element:
        return fromstring(self._part(path) or "<missing/>")

    def _links(self, path: str) -> dict[str | None, tuple[str, str]]:
        """The kind and the path of each part that this one refers to, by its id."""
        folder, name = posixpath.split(f"/{path}")
        return {
            link.get("Id"): (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self._tree(f"{folder}/_rels/{name}.rels".lstrip("/"))
        }

    def has_comments(self, title: str) -> bool:
        return any(kind in ("comments", "threadedComment") for kind, _ in self._links(self._paths[title]).values())

    def grid(self, title: str) -> workbook.Grid:
        grid, xml = workbook.Grid(self._epoch, self._asks_for_computing), self._part(self._paths[title])
        if not _UNPLACED_CELL.search(xml):  # Formatted empty cells can be millions.
            xml = _PLACED_EMPTY_CELL.sub(b"", xml)
        source, row = io.BytesIO(xml), 0
        for _, element in iterparse(source):
            if element.tag.endswith("}row"):
                row, column = int(float(element.get("r", row + 1))), 0
                if element.get("hidden") in _TRUE or float(element.get("ht", 1)) == 0:
                    grid.hidden.append(row)
                for cell in element:
                    column = _column(place.rstrip("0123456789")) if (place := cell.get("r")) else column + 1
                    self._put(grid, row, column, cell)
                element.clear()
                if row % _ROWS_A_REPORT == 0:
                    self._report(source.tell() / len(xml))
            elif element.tag.endswith("}mergeCell"):
                ends = [(int(at), _column(name)) for name, at in re.findall(r"([A-Z]+)\$?(\d+)", element.attrib["ref"])]
                grid.merged.append((*ends[0], *ends[-1]))
        return grid

    def _put(self, grid: workbook.Grid, row: int, column: int, cell: Element) -> None:
        space, kind = cell.tag[:-1], cell.get("t", "n")
        if kind == "inlineStr" and (inline := cell.find(space + "is")) is not None:
            grid.put_text(row, column, _rich_text(inline))
            return
        stored, source = (cell.findtext(space + "v") or "").strip(), cell.findtext(space + "f")
        formula = "" if source is None else f"={source or 'SHARED()'}"
        number_format = self._formats.get(cell.get("s", "0"), "")
        if not stored:  # A formula without a result stays as its text, so that it is not taken for empty.
            grid.put_text(row, column, "" if kind == "str" else formula)
        elif kind == "n":
            grid.put_number(row, column, stored, number_format, formula)
        elif kind == "d":
            grid.put_number(row, column, *cell_formats.from_iso(stored, number_format, self._epoch), formula)
        elif kind == "s":
            grid.put_text(row, column, self._strings[int(stored)])
        else:
            grid.put_text(row, column, str(stored in _TRUE) if kind == "b" else _unescaped(stored))


@functools.cache
def _column(letters: str) -> int:
    return _column(letters[:-1]) * 26 + int(letters[-1], 36) - 9 if letters else 0


def _rich_text(item: Element) -> str:
    """Without <rPh>, which tells how to pronounce it."""
    if len(item) == 1 and item[0].tag.endswith("}t"):
        return _unescaped(item[0].text or "")
    runs = (run for run in item if not run.tag.endswith("}rPh"))
    return _unescaped("".join(each.text or "" for run in runs for each in run.iter() if each.tag.endswith("}t")))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    return _ESCAPES.sub(lambda run: bytes.fromhex(re.sub("[_x]", "", run[0])).decode("utf-16-be", "replace"), text)
