"""Excel workbooks, read straight from their XML.

The libraries each lose something that a safe reading needs: calamine returns errors and missing
results as blanks; openpyxl's streaming mode drops merged and hidden ranges, needs a second pass to
see formulas, and finds no sheets in strict OOXML.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from functools import partial
from xml.etree import ElementTree
from xml.parsers import expat

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import column_index_from_string, range_boundaries

from .grid import Dated, Failed, Sheet, Uncalculated, sheet_from_cells
from .refusal import TableError
from .shown import shown_number

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ElementTree.ParseError,
    expat.ExpatError,
    EOFError,
    LookupError,
    RuntimeError,
    ValueError,
)
_TRUE = ("1", "true")
_LAST_COLUMN = 16384
# The formats built in for East Asian dates, which openpyxl does not list.
_FORMATS = dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy-mm-dd") | dict(BUILTIN_FORMATS)


class Workbook:
    """An xlsx or xlsm file, transitional or strict."""

    def __init__(self, data: bytes, file: str, most_bytes: int) -> None:
        self.file = file
        self.hidden: dict[str, bool] = {}
        """Each worksheet's name, in order, and whether it is hidden."""
        self._parts: dict[str, str] = {}
        self.strings: list[str] = []
        self.formats: list[str] = []
        with self._refusing_damage():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
            members = self._zip.infolist()
            self._members = {m.filename.replace("\\", "/").lower(): m for m in members}
            if sum(m.file_size for m in members if m.filename.endswith(".xml")) > most_bytes:
                raise TableError(
                    f"the workbook unpacks to more than the limit of {most_bytes // 10**6} MB. "
                    "Copy the table alone to a new file.",
                    file,
                )
            self._read_contents()

    def loader(self, name: str) -> Callable[[], Sheet]:
        return partial(self._load, name)

    def _load(self, name: str) -> Sheet:
        found = _SheetParser(self)
        with self._refusing_damage(name), self._open(self._parts[name]) as part:
            parser = expat.ParserCreate()
            parser.buffer_text = True
            parser.StartElementHandler = found.start
            parser.EndElementHandler = found.end
            parser.CharacterDataHandler = found.pieces.append
            parser.ParseFile(part)
        if self._awaits_calculation and not found.has_results:
            # Libraries that cannot calculate store 0 for every formula, and ask Excel to do so.
            for row, column, formula in found.zero_results:
                found.cells[row][column] = Uncalculated(f"={formula}")
        return replace(
            sheet_from_cells(self.file, name, found.cells, found.merges),
            hidden=self.hidden[name],
            hidden_rows=frozenset(found.hidden_rows),
            hidden_columns=frozenset(found.hidden_columns),
        )

    def _read_contents(self) -> None:
        main = next(name for name in self._members if posixpath.basename(name) == "workbook.xml")
        folder = posixpath.dirname(main)
        worksheets = {}
        for link in self._tree(posixpath.join(folder, "_rels/workbook.xml.rels")):
            kind = link.attrib["Type"].rpartition("/")[2]
            part = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            if kind == "worksheet":
                worksheets[link.attrib["Id"]] = part
            elif kind == "sharedStrings" and part.lower() in self._members:
                self.strings = [_string(item) for item in self._tree(part).iterfind("{*}si")]
            elif kind == "styles" and part.lower() in self._members:
                self.formats = _number_formats(self._tree(part))
        book = self._tree(main)
        self.from_1904 = any(p.get("date1904") in _TRUE for p in book.iterfind("{*}workbookPr"))
        calculation = book.iterfind("{*}calcPr")
        self._awaits_calculation = any(c.get("fullCalcOnLoad") in _TRUE for c in calculation)
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link_id = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            if link_id in worksheets:
                name = sheet.attrib["name"]
                self._parts[name] = worksheets[link_id]
                self.hidden[name] = sheet.get("state", "visible") != "visible"

    def _open(self, part: str) -> io.BufferedIOBase:
        stream = self._zip.open(self._members[part.lower()])
        assert isinstance(stream, io.BufferedIOBase)
        return stream

    def _tree(self, part: str) -> ElementTree.Element:
        with self._open(part) as stream:
            return ElementTree.parse(stream).getroot()

    @contextmanager
    def _refusing_damage(self, sheet: str = "") -> Iterator[None]:
        try:
            yield
        except TableError:
            raise
        except _DAMAGE as error:
            raise TableError(
                "the workbook is damaged. Open it in Excel and save it again.", self.file, sheet
            ) from error


def _string(item: ElementTree.Element) -> str:
    # Text is plain or in runs; rPh, its Japanese pronunciation, is not shown in the cell.
    parts = item.findall("{*}t") + item.findall("{*}r/{*}t")
    return _unescaped("".join(part.text or "" for part in parts))


def _unescaped(text: str) -> str:
    if "_x" in text:
        text = re.sub(r"_x(00[0-9A-Fa-f]{2})_", lambda code: chr(int(code[1], 16)), text)
    return text.strip()


def _number_formats(styles: ElementTree.Element) -> list[str]:
    codes = _FORMATS | {
        int(code.attrib["numFmtId"]): code.get("formatCode", "")
        for code in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = [int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return [codes.get(number, "General") for number in used]


class _SheetParser:
    """Collects a worksheet's cells from expat's events. Its stated dimension is often wrong."""

    def __init__(self, book: Workbook) -> None:
        self.cells: dict[int, dict[int, str]] = {}
        self.merges: list[tuple[int, int, int, int]] = []
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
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
                self.hidden_rows.add(self._row)
        elif tag == "rPh":
            self._phonetic = True
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            last = min(int(attributes["max"]), _LAST_COLUMN)
            self.hidden_columns.update(range(int(attributes["min"]), last + 1))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            if left and top and right and bottom:
                self.merges.append((top, left, bottom, right))

    def end(self, tag: str) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if tag == "v":
            self._value = "".join(self.pieces)
        elif tag == "c":
            if cell := self._finished_cell():
                self.cells.setdefault(self._row, {})[self._column] = cell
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
