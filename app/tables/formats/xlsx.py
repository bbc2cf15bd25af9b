"""Excel workbooks, read straight from their XML.

The libraries each lose something that a safe reading needs: calamine returns errors and missing
results as blanks; openpyxl's streaming mode drops merged and hidden ranges, needs a second pass to
see formulas, and finds no sheets in strict OOXML.
"""

import re
from datetime import datetime
from functools import partial
from xml.etree import ElementTree
from xml.parsers import expat

from openpyxl.utils.cell import column_index_from_string, range_boundaries

from ..grid import Dated, Failed, Sheet, Uncalculated
from .package import LAST_COLUMN, NUMBER_FORMATS, Package
from .shown import shown_number
from .tab import Cells, Tab, refusing_damage

_TRUE = ("1", "true")


def read_tabs(data: bytes, file: str, encoding: str | None) -> list[Tab]:
    with refusing_damage(file):
        book = _Workbook(Package(data, file, "workbook.xml"), file)
    return book.tabs


class _Workbook:
    """An xlsx or xlsm file, transitional or strict."""

    def __init__(self, package: Package, file: str) -> None:
        self._package, self._file = package, file
        self.strings: list[str] = []
        self.formats: list[str] = []
        if part := package.parts.get("sharedStrings"):
            self.strings = [_string(item) for item in package.tree(part).iterfind("{*}si")]
        if part := package.parts.get("styles"):
            self.formats = _number_formats(package.tree(part))
        book = package.tree(package.book)
        self.from_1904 = any(p.get("date1904") in _TRUE for p in book.iterfind("{*}workbookPr"))
        calculation = book.iterfind("{*}calcPr")
        self._awaits_calculation = any(c.get("fullCalcOnLoad") in _TRUE for c in calculation)
        self.tabs = []
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            if part := package.worksheets.get(link):
                name, hidden = sheet.attrib["name"], sheet.get("state", "visible") != "visible"
                self.tabs.append(Tab(name, hidden, partial(self._load, name, hidden, part)))

    def _load(self, name: str, hidden: bool, part: str, most_rows: int | None) -> Sheet:
        found = _SheetParser(self, Cells(self._file, name, most_rows))
        with refusing_damage(self._file, name), self._package.open(part) as stream:
            parser = expat.ParserCreate()
            parser.buffer_text = True
            parser.StartElementHandler = found.start
            parser.EndElementHandler = found.end
            parser.CharacterDataHandler = found.pieces.append
            parser.ParseFile(stream)
        if self._awaits_calculation and not found.has_results:
            # Libraries that cannot calculate store 0 for every formula, and ask Excel to do so.
            for row, column, formula in found.zero_results:
                if row in found.cells.rows:
                    found.cells.put(row, column, Uncalculated(f"={formula}"))
        return found.cells.sheet(hidden)


def _string(item: ElementTree.Element) -> str:
    # Text is plain or in runs; rPh, its Japanese pronunciation, is not shown in the cell.
    parts = item.findall("{*}t") + item.findall("{*}r/{*}t")
    return _unescaped("".join(part.text or "" for part in parts))


def _unescaped(text: str) -> str:
    if "_x" in text:
        text = re.sub(r"_x(00[0-9A-Fa-f]{2})_", lambda code: chr(int(code[1], 16)), text)
    return text.strip()


def _number_formats(styles: ElementTree.Element) -> list[str]:
    codes = NUMBER_FORMATS | {
        int(code.attrib["numFmtId"]): code.get("formatCode", "")
        for code in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = [int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf")]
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
        self._phonetic = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        self.pieces.clear()
        if tag == "c":
            self._cell, self._value, self._formula = attributes, None, None
            column = attributes.get("r", "").rstrip("0123456789")
            self._column = column_index_from_string(column) if column else self._column + 1
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            if attributes.get("hidden") in _TRUE:
                self.cells.hidden_rows.add(self._row)
        elif tag == "rPh":
            self._phonetic = True
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            last = min(int(attributes["max"]), LAST_COLUMN)
            self.cells.hidden_columns.update(range(int(attributes["min"]), last + 1))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            if left and top and right and bottom:
                self.cells.merges.append((top, left, bottom, right))

    def end(self, tag: str) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if tag == "v":
            self._value = "".join(self.pieces)
        elif tag == "c":
            self.cells.put(self._row, self._column, self._finished_cell())
        elif tag == "t" and not self._phonetic:
            self._value = (self._value or "") + "".join(self.pieces)
        elif tag == "f":
            self._formula = "".join(self.pieces)
        elif tag == "rPh":
            self._phonetic = False

    def _finished_cell(self) -> str:
        value, kind = self._value, self._cell.get("t", "n")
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
            key = value, self._cell.get("s", "0")
            if key not in self._numbers:
                formats, style = self._book.formats, int(key[1])
                code = formats[style] if style < len(formats) else "General"
                self._numbers[key] = shown_number(float(value), code, self._book.from_1904)
            return self._numbers[key]
        if kind == "s":
            return self._book.strings[int(value)]
        if kind == "e":
            return Failed(value)
        if kind == "b":
            return "TRUE" if value in _TRUE else "FALSE"
        if kind == "d" and re.match(r"\d{4}-", value):
            return Dated.of(datetime.fromisoformat(value).replace(tzinfo=None))
        return _unescaped(value)
