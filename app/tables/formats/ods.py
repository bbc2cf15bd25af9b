"""OpenDocument spreadsheets, zipped or flat, read straight from their XML."""

import io
import re
import zipfile
from datetime import datetime, timedelta
from functools import partial
from typing import IO
from xml.parsers import expat

from ..grid import Dated, Failed, Sheet, Uncalculated
from ..refusal import TableError
from .package import LAST_COLUMN
from .shown import number_as_shown
from .tab import Cells, Enough, Tab, check_unpacked, refusing_damage

_LAST_ROW = 1 << 20
_DURATION = re.compile(r"-?P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_CELLS = ("table:table-cell", "table:covered-table-cell")
_ASIDES = ("office:annotation", "draw:frame", "draw:custom-shape", "table:shapes")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}


def read_tabs(data: bytes, file: str, encoding: str | None) -> list[Tab]:
    """All sheets are in one part, which is gone through once for their names."""
    hiding: set[str] = set()
    tabs: list[Tab] = []
    style = ""

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal style
        if tag == "table:table":
            name = attributes.get("table:name", f"Sheet{len(tabs) + 1}")
            hidden = attributes.get("table:style-name") in hiding
            tabs.append(Tab(name, hidden, partial(_load, data, file, name, len(tabs), hidden)))
        elif tag == "style:style":
            style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            hiding.add(style)

    with refusing_damage(file), _content(data, file) as content:
        parser = expat.ParserCreate()
        parser.StartElementHandler = start
        parser.ParseFile(content)
    return tabs


def _content(data: bytes, file: str) -> IO[bytes]:
    if not data.startswith(b"PK"):
        return io.BytesIO(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_unpacked(sum(m.file_size for m in archive.infolist() if m.filename[-4:] == ".xml"), file)
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
        raise TableError("this file is protected by a password. Save a copy without it.", file)
    return archive.open("content.xml")


def _load(
    data: bytes, file: str, name: str, index: int, hidden: bool, most_rows: int | None
) -> Sheet:
    found = _SheetParser(Cells(file, name, most_rows), index)
    with refusing_damage(file, name), _content(data, file) as content:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = found.start
        parser.EndElementHandler = found.end
        parser.CharacterDataHandler = found.text
        parser.ParseFile(content)
    return found.cells.sheet(hidden)


class _SheetParser:
    """Runs of equal rows and cells are written once with a count. Empty ones cost nothing here."""

    def __init__(self, cells: Cells, index: int) -> None:
        self.cells = cells
        self._ahead = index + 1  # the tables that begin until this one has
        self._row = self._column = self._described = 1
        self._repeats = 1
        self._in_row: list[tuple[int, str]] = []
        self._cell: dict[str, str] = {}
        self._pieces: list[str] = []
        self._in_text, self._aside = False, 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._ahead:
            self._ahead -= tag == "table:table"
        elif self._aside or tag in _ASIDES:
            self._aside += 1
        elif tag in _CELLS:
            self._cell, self._pieces = attributes, []
        elif tag == "text:p":
            self._pieces.append("\n")
            self._in_text = True
        elif tag in _SPACES:
            self._pieces.append(_SPACES[tag] * min(int(attributes.get("text:c", 1)), 100))
        elif tag == "table:table-row":
            self._column, self._in_row = 1, []
            self._repeats = min(int(attributes.get("table:number-rows-repeated", 1)), _LAST_ROW)
            if _is_hidden(attributes):
                self.cells.hidden_rows.update(range(self._row, self._row + self._repeats)[:10_000])
        elif tag == "table:table-column":
            first, self._described = self._described, self._described + _columns(attributes)
            if _is_hidden(attributes):
                self.cells.hidden_columns.update(range(first, self._described))

    def text(self, text: str) -> None:
        if self._in_text:
            self._pieces.append(text)

    def end(self, tag: str) -> None:
        if self._ahead:
            return
        if self._aside:
            self._aside -= 1
        elif tag == "text:p":
            self._in_text = False
        elif tag in _CELLS:
            first, self._column = self._column, self._column + _columns(self._cell)
            cell = _cell(self._cell, self._pieces) if tag == _CELLS[0] else ""
            if cell:
                self._in_row += [(column, cell) for column in range(first, self._column)]
                down = int(self._cell.get("table:number-rows-spanned", 1))
                across = int(self._cell.get("table:number-columns-spanned", 1))
                if down * across > 1:
                    merge = self._row, first, self._row + down - 1, first + across - 1
                    self.cells.merges.append(merge)
        elif tag == "table:table-row":
            for row in range(self._row, self._row + self._repeats * bool(self._in_row)):
                for column, cell in self._in_row:
                    self.cells.put(row, column, cell)
            self._row += self._repeats
        elif tag == "table:table":
            raise Enough


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("table:visibility", "visible") != "visible"


def _columns(attributes: dict[str, str]) -> int:
    return min(int(attributes.get("table:number-columns-repeated", 1)), LAST_COLUMN)


def _cell(attributes: dict[str, str], pieces: list[str]) -> str:
    text = "".join(pieces).strip()
    kind, formula = attributes.get("office:value-type"), attributes.get("table:formula")
    if attributes.get("calcext:value-type") == "error" or (
        formula and text.startswith(("#", "Err:"))
    ):
        return Failed(text or "#N/A")
    if kind in ("float", "currency", "percentage"):
        value = float(attributes["office:value"])
        return number_as_shown(value, "%" if kind == "percentage" else text)
    if kind == "date":
        moment = datetime.fromisoformat(attributes["office:date-value"])
        return Dated.of(moment.replace(tzinfo=None))
    if kind == "time" and (parts := _DURATION.fullmatch(attributes["office:time-value"])):
        days, hours, minutes, seconds = map(float, parts.groups("0"))
        return Dated.of(timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds))
    # LibreOffice marks a result of empty text by an empty paragraph, but gives it no type.
    if formula and kind is None and not pieces:
        return Uncalculated(formula.partition(":")[2] if formula[:1] != "=" else formula)
    return text or attributes.get("office:string-value", "").strip()
