"""Excel workbooks, read straight from their XML.

The libraries each lose something that a safe reading needs: calamine returns errors and missing
results as blanks; openpyxl's streaming mode drops merged and hidden ranges, needs a second pass to
see formulas, and finds no sheets in strict OOXML.
"""

import re
from datetime import datetime
from functools import partial
from xml.etree import ElementTree

from openpyxl.utils.cell import column_index_from_string, range_boundaries

from ..grid import Dated, Failed, Sheet, Uncalculated
from . import markup
from .package import Package
from .shown import NUMBER_FORMATS, shown_number
from .tab import LAST_COLUMN, Cells, Tab, refusing_damage

_TRUE = ("1", "true")
_TAGS = ("c", "v", "t", "f", "row", "col", "rPh", "mergeCell")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_VALUE = re.compile(rb"""(t=["']s["'][^<>]*>\s*)?<(?:[\w.-]+:)?[vt](?: [^<>]*)?>\s*([^<\s]+)""")
"""Whether it is the number of a shared string, and its first word."""


def read_tabs(data: bytes, file: str, encoding: str | None) -> list[Tab]:
    with refusing_damage(file):
        book = _Workbook(Package(data, file), file)
    return book.tabs


class _Workbook:
    """An xlsx or xlsm file, transitional or strict."""

    def __init__(self, package: Package, file: str) -> None:
        self._package, self._file = package, file
        self.strings: list[str] = []
        self.formats: list[str] = []
        if part := package.part("sharedStrings"):
            self.strings = [_string(item) for item in package.tree(part).iterfind("{*}si")]
        if part := package.part("styles"):
            self.formats = _number_formats(package.tree(part))
        book = package.tree(package.main)
        self.from_1904 = any(p.get("date1904") in _TRUE for p in book.iterfind("{*}workbookPr"))
        calculation = book.iterfind("{*}calcPr")
        self._awaits_calculation = any(c.get("fullCalcOnLoad") in _TRUE for c in calculation)
        self.tabs: list[Tab] = []
        worksheets = package.links(package.main, "worksheet")
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            if part := worksheets.get(link, ""):
                name = _unescaped(sheet.get("name") or f"Sheet{len(self.tabs) + 1}")
                hidden = sheet.get("state") in ("hidden", "veryHidden")
                self.tabs.append(Tab(name, hidden, partial(self._load, name, part)))

    def _load(self, name: str, part: str, most_rows: int | None) -> Sheet:
        cells = Cells(self._file, name, most_rows, count_rows=partial(self._filled_rows, part))
        found = _SheetParser(self, cells)
        with refusing_damage(self._file, name):
            markup.parse(self._package.open(part), found.start, found.end, found.pieces.append)
        if self._awaits_calculation and not found.has_results:
            # Libraries that cannot calculate store 0 for every formula, and ask Excel to do so.
            for row, column, formula in found.zero_results:
                if row in found.cells.rows:
                    found.cells.put(row, column, Uncalculated(f"={formula}"))
        return found.cells.sheet()

    def _filled_rows(self, part: str) -> int:
        """Count the filled rows by searching the bytes, which is far quicker than parsing."""
        blanks = {b"%d" % at for at, text in enumerate(self.strings) if not text}
        count, rest = 0, b""
        with self._package.open(part) as stream:
            while chunk := stream.read(1 << 22):
                *rows, rest = (rest[-(1 << 22) :] + chunk).split(b"row>")
                for row in rows:
                    found = _VALUE.search(row)
                    while found and found[1] and found[2] in blanks:
                        found = _VALUE.search(row, found.end())
                    count += bool(found)
        return count


def _string(item: ElementTree.Element) -> str:
    # Text is plain or in runs; rPh, its Japanese pronunciation, is not shown in the cell.
    parts = item.findall("{*}t") + item.findall("{*}r/{*}t")
    return _unescaped(*(part.text or "" for part in parts))


def _unescaped(*runs: str) -> str:
    """Replace escapes such as _x0141_. Each is a unit of UTF-16, so two may make one letter."""
    text = "".join(runs)
    if "_x" in text:
        text = "".join(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), run) for run in runs)
        text = text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")
    return text.strip()


def _number_formats(styles: ElementTree.Element) -> list[str]:
    codes = NUMBER_FORMATS | {
        int(code.get("numFmtId") or -1): _unescaped(code.get("formatCode", ""))
        for code in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = [int(style.get("numFmtId") or 0) for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return [codes.get(number, "General") for number in used]


class _SheetParser:
    """Collects a worksheet's cells from expat's events. Its stated dimension is often wrong."""

    def __init__(self, book: _Workbook, cells: Cells) -> None:
        self.cells = cells
        self.zero_results: list[tuple[int, int, str]] = []
        self.has_results = False
        """Whether any formula has a stored result other than 0."""
        self.pieces: list[str] = []
        self._book = book
        self._numbers: dict[tuple[str, str], str] = {}
        self._row = self._column = 0
        self._cell: dict[str, str] = {}
        self._value: str | None = None
        self._formula: str | None = None
        self._runs: list[str] = []
        self._phonetic = False
        self._tags: dict[str, str] = {}

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if not self._tags:  # drawings and extensions have rows and texts in other namespaces
            self._tags = {name.removesuffix("worksheet") + tag: tag for tag in _TAGS}
        tag = self._tags.get(name)
        self.pieces.clear()
        if tag == "c":
            self._cell, self._value, self._formula, self._runs = attributes, None, None, []
            place = attributes.get("r", "")
            column = place.rstrip("0123456789")
            self._column = column_index_from_string(column) if column else self._column + 1
            self._row = int(place[len(column) :] or self._row)
        elif tag == "v":
            return
        elif tag == "row":
            self._row, self._column = int(attributes.get("r") or self._row + 1), 0
            if attributes.get("hidden") in _TRUE or attributes.get("ht") == "0":
                self.cells.hidden_rows.add(self._row)
        elif tag == "rPh":
            self._phonetic = True
        elif tag == "col" and (attributes.get("hidden") in _TRUE or attributes.get("width") == "0"):
            first = max(int(attributes.get("min") or 1), 1)
            last = min(int(attributes.get("max") or first), LAST_COLUMN)
            self.cells.hidden_columns.update(range(first, last + 1))
        elif tag == "mergeCell" and attributes.get("ref"):
            left, top, right, bottom = range_boundaries(attributes["ref"])
            if left and top and right and bottom:
                self.cells.merges.append((top, left, bottom, right))

    def end(self, name: str) -> None:
        tag = self._tags.get(name)
        if tag == "v":
            self._value = "".join(self.pieces).strip()
        elif tag == "c":
            self.cells.put(self._row, self._column, self._finished_cell())
        elif tag == "t" and not self._phonetic:
            self._runs.append("".join(self.pieces))
        elif tag == "f":
            self._formula = "".join(self.pieces)
        elif tag == "rPh":
            self._phonetic = False

    def _finished_cell(self) -> str:
        value, kind = self._value, self._cell.get("t") or "n"
        if self._runs and (kind == "inlineStr" or not value):
            return _unescaped(*self._runs)
        if kind == "e" and value:
            return Failed(value)
        if not value:
            gave_empty_text = kind == "str" and value is not None
            if self._formula is None or gave_empty_text:
                return ""
            return Uncalculated(f"={self._formula}")
        if self._formula is not None and value == "0":
            self.zero_results.append((self._row, self._column, self._formula))
        elif self._formula is not None:
            self.has_results = True
        if kind == "n":
            key = value, self._cell.get("s") or "0"
            if key not in self._numbers:
                formats, style = self._book.formats, int(key[1])
                code = formats[style] if 0 <= style < len(formats) else "General"
                try:
                    self._numbers[key] = shown_number(float(value), code, self._book.from_1904)
                except ValueError:  # exports mislabel text
                    return _unescaped(value)
            return self._numbers[key]
        if kind == "s":
            if not value.isdigit():
                raise IndexError(value)
            return self._book.strings[int(value)]
        if kind == "b":
            return "TRUE" if value in _TRUE else "FALSE"
        if kind == "d" and re.match(r"\d{4}-", value):
            return Dated.of(datetime.fromisoformat(value).replace(tzinfo=None))
        return _unescaped(value)
