"""OpenDocument spreadsheets, zipped or flat, read straight from their XML."""

import io
import re
import zipfile
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from typing import IO

from ..grid import Dated, Failed, Sheet, Uncalculated
from ..refusal import TableError
from . import markup
from .shown import number_as_shown
from .tab import LAST_COLUMN, Cells, Enough, Tab, check_unpacked, refusing_damage

_LAST_ROW = 1 << 20
_DURATION = re.compile(r"-?P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_OFFICE, _TABLE, _TEXT, _STYLE, _DRAW, _DRAW_3D = (
    f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0 "
    for name in ("office", "table", "text", "style", "drawing", "dr3d")
)
_CALC_TYPE = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0 value-type"
_SHEET, _ROW, _COLUMN = (_TABLE + name for name in ("table", "table-row", "table-column"))
_CELLS = (_TABLE + "table-cell", _TABLE + "covered-table-cell")
_PARAGRAPHS = (_TEXT + "p", _TEXT + "h")
_ASIDES = {_SHEET, _OFFICE + "annotation", _TEXT + "note", _TEXT + "ruby-text"}
_SPACES = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}
_ERROR = re.compile(r"#N/?[ADV]|#[A-ZÀ-Þ¡¿/]+0?[!?]|(?:Err|Fehler): ?\d{3}")


def read_tabs(data: bytes, file: str, encoding: str | None) -> list[Tab]:
    """Return the sheets. All are in one part, which is gone through once for their names."""
    hiding: set[str] = set()
    tabs: list[Tab] = []
    path, style, tables = [""], "", 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal style, tables
        tables += tag == _SHEET  # drawings and links hold tables too
        if tag == _SHEET and path[-1] == _OFFICE + "spreadsheet":
            name = attributes.get(_TABLE + "name") or f"Sheet{len(tabs) + 1}"
            hidden = attributes.get(_TABLE + "style-name") in hiding
            tabs.append(Tab(name, hidden, partial(_load, data, file, name, tables)))
        elif tag == _STYLE + "style":
            style = attributes.get(_STYLE + "name", "")
        elif tag == _STYLE + "table-properties" and attributes.get(_TABLE + "display") == "false":
            hiding.add(style)
        path.append(tag)

    with refusing_damage(file):
        markup.parse(_content(data, file), start, lambda _: path.pop())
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


def _load(data: bytes, file: str, name: str, number: int, most_rows: int | None) -> Sheet:
    found = _SheetParser(Cells(file, name, most_rows), number)
    with refusing_damage(file, name):
        markup.parse(_content(data, file), found.start, found.end, found.text)
    return found.cells.sheet()


class _SheetParser:
    """Runs of equal rows and cells are written once with a count. Empty ones cost nothing here."""

    def __init__(self, cells: Cells, number: int) -> None:
        self.cells = cells
        self._ahead = number  # the tables that begin until this one has
        self._row = self._column = self._described = 1
        self._repeats = 1
        self._in_row: list[tuple[int, str]] = []
        self._cell: dict[str, str] = {}
        self._pieces: list[str] = []
        self._in_text, self._aside = False, 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._ahead:
            self._ahead -= tag == _SHEET
        elif self._aside or tag in _ASIDES or tag.startswith((_DRAW, _DRAW_3D)):
            self._aside += 1
        elif tag in _CELLS:
            self._cell, self._pieces = attributes, []
        elif tag in _PARAGRAPHS:
            self._pieces.append("\n")
            self._in_text = True
        elif tag in _SPACES:
            self._pieces.append(_SPACES[tag] * _count(attributes, _TEXT + "c", 100))
        elif tag == _ROW:
            self._column, self._in_row = 1, []
            self._repeats = _count(attributes, _TABLE + "number-rows-repeated", _LAST_ROW)
            if _is_hidden(attributes):
                self.cells.hidden_rows.update(range(self._row, self._row + self._repeats)[:10_000])
        elif tag == _COLUMN:
            first, self._described = self._described, self._described + _columns(attributes)
            if _is_hidden(attributes):
                self.cells.hidden_columns.update(
                    range(first, min(self._described, LAST_COLUMN + 1))
                )

    def text(self, text: str) -> None:
        if self._in_text and not self._aside:
            self._pieces.append(text)

    def end(self, tag: str) -> None:
        if self._ahead:
            return
        if self._aside:
            self._aside -= 1
        elif tag in _PARAGRAPHS:
            self._in_text = False
        elif tag in _CELLS:
            first, self._column = self._column, self._column + _columns(self._cell)
            cell = _cell(self._cell, self._pieces) if tag == _CELLS[0] else ""
            if cell:
                if first > LAST_COLUMN:
                    raise ValueError("a cell lies outside the sheet")
                self._in_row += [(column, cell) for column in range(first, self._column)]
                down = _count(self._cell, _TABLE + "number-rows-spanned", _LAST_ROW)
                across = _count(self._cell, _TABLE + "number-columns-spanned", LAST_COLUMN)
                if down * across > 1:
                    merge = self._row, first, self._row + down - 1, first + across - 1
                    self.cells.merges.append(merge)
        elif tag == _ROW:
            for row in range(self._row, self._row + (self._repeats if self._in_row else 0)):
                for column, cell in self._in_row:
                    self.cells.put(row, column, cell)
                if row == self._row:
                    self.cells.expect(len(self.cells.rows) + self._repeats - 1)
            self._row += self._repeats
        elif tag == _SHEET:
            raise Enough


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get(_TABLE + "visibility") in ("collapse", "filter")


def _count(attributes: dict[str, str], name: str, most: int) -> int:
    return min(max(int(attributes.get(name) or 1), 1), most)


def _columns(attributes: dict[str, str]) -> int:
    return _count(attributes, _TABLE + "number-columns-repeated", LAST_COLUMN)


def _cell(attributes: dict[str, str], pieces: list[str]) -> str:
    text = "".join(pieces).strip() or attributes.get(_OFFICE + "string-value", "").strip()
    kind, formula = attributes.get(_OFFICE + "value-type"), attributes.get(_TABLE + "formula")
    # The standard has no type for errors. Without LibreOffice's own, only their text tells.
    stated = attributes.get(_CALC_TYPE)
    if "error" in (kind, stated) or (formula and not stated and _ERROR.fullmatch(text)):
        return Failed(text or "#N/A") if text or formula else ""
    is_number = kind in ("float", "currency", "percentage")
    value = attributes.get(_OFFICE + ("value" if is_number else f"{kind}-value"))
    if value:
        with suppress(ValueError):  # exports mislabel text
            if is_number:
                return number_as_shown(float(value), "%" if kind == "percentage" else text)
            if kind == "date":
                return Dated.of(datetime.fromisoformat(value).replace(tzinfo=None))
        if kind == "time" and (parts := _DURATION.fullmatch(value)):
            days, hours, minutes, seconds = map(float, parts.groups("0"))
            span = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
            return Dated.of(-span if value.startswith("-") else span)
        if kind == "boolean":
            return "TRUE" if value.lower() in ("1", "true") else "FALSE"
    # LibreOffice marks a result of empty text by an empty paragraph, but gives it no type.
    if formula and kind != "string" and not pieces and not value:
        return Uncalculated(formula.partition(":")[2] if formula[:1] != "=" else formula)
    return text or (value or "").strip()
