"""Binary Excel workbooks. Record numbers and layouts are those of Microsoft's [MS-XLSB].

The libraries for this format give errors as blanks, and know no number formats or hidden rows.
"""

import re
import struct
from collections.abc import Iterator
from functools import lru_cache, partial

from ..grid import Failed, Sheet
from .package import Package
from .shown import ERRORS, NUMBER_FORMATS, shown_number
from .tab import LAST_COLUMN, Cells, Tab, refusing_damage

_ROW, _RK, _ERROR, _BOOL, _REAL, _STRING, _SHARED = 0, 2, 3, 4, 5, 6, 7
_FORMULA_RESULTS = {8: _STRING, 9: _REAL, 10: _BOOL, 11: _ERROR}
_SHARED_ITEM, _FORMAT, _STYLE, _COLUMNS, _RICH_STRING = 19, 44, 47, 60, 62
_PROPERTIES, _SHEET, _MERGE, _BEGIN_CELL_STYLES, _END_CELL_STYLES = 153, 156, 176, 617, 618
_TO_SHORT = 11
"""A cell in the column after the last one may be written this much higher, without its column."""
_NO_LINK = 0xFFFFFFFF
_RUN_OF_CELLS = re.compile(
    rb"(?s)(?:[\x01-\x12](?:%b))*+" % b"|".join(rb"\x%02x.{%d}" % (n, n) for n in range(4, 128))
)


def read_tabs(data: bytes, file: str, encoding: str | None) -> list[Tab]:
    tabs = []
    with refusing_damage(file):
        book = _Workbook(Package(data, file), file)
        worksheets = book.package.links(book.package.main, "worksheet")
        for kind, body in _records(book.package.read(book.package.main)):
            if kind == _PROPERTIES:
                book.from_1904 = bool(body[0] & 1)
            elif kind == _SHEET and _whole(body, 8) != _NO_LINK:
                link = _text(body, 8)
                name, hidden = _text(body, 12 + 2 * _whole(body, 8)), bool(_whole(body, 0))
                if part := worksheets.get(link):
                    tabs.append(Tab(name, hidden, partial(book.load, name, part)))
    return tabs


class _Workbook:
    def __init__(self, package: Package, file: str) -> None:
        self.package, self.from_1904, self._file = package, False, file
        self._strings = [
            _text(body, 1) for kind, body in self._part("sharedStrings") if kind == _SHARED_ITEM
        ]
        codes, of_cells = dict(NUMBER_FORMATS), False
        self._formats: list[str] = []
        for kind, body in self._part("styles"):
            if kind == _FORMAT:
                codes[struct.unpack_from("<H", body)[0]] = _text(body, 2)
            elif kind in (_BEGIN_CELL_STYLES, _END_CELL_STYLES):
                of_cells = kind == _BEGIN_CELL_STYLES
            elif kind == _STYLE and of_cells:
                self._formats.append(codes.get(struct.unpack_from("<H", body, 2)[0], "General"))

    def _part(self, kind: str) -> Iterator[tuple[int, bytes]]:
        part = self.package.part(kind)
        return _records(self.package.read(part) if part else b"")

    def load(self, name: str, part: str, most_rows: int | None) -> Sheet:
        cells, row, column = Cells(self._file, name, most_rows), 0, 0
        cell_of = lru_cache(maxsize=65536)(self._cell)
        with refusing_damage(self._file, name):
            data = self.package.read(part)
            cells.count_rows = partial(self._filled_rows, data)
            for kind, body in _records(data):
                if kind == _ROW:
                    row, column = _whole(body, 0) + 1, 0
                    if body[11] & 0x10:
                        cells.hidden_rows.add(row)
                elif kind <= _TO_SHORT or kind == _RICH_STRING:
                    column = _whole(body, 0) + 1
                    cells.put(row, column, cell_of(_FORMULA_RESULTS.get(kind, kind), body[4:]))
                elif kind <= _SHARED + _TO_SHORT:
                    column += 1
                    cells.put(row, column, cell_of(kind - _TO_SHORT, body))
                elif kind == _COLUMNS and body[16] & 1:
                    last = min(_whole(body, 4) + 1, LAST_COLUMN)
                    cells.hidden_columns.update(range(_whole(body, 0) + 1, last + 1))
                elif kind == _MERGE:
                    top, bottom, left, right = (n + 1 for n in struct.unpack_from("<4I", body))
                    cells.merges.append((top, left, bottom, right))
        return cells.sheet()

    def _filled_rows(self, data: bytes) -> int:
        at = count = 0
        counted = False
        while at < len(data):
            kind, body, at = _record(data, at)
            if kind == _ROW:
                counted = False
            elif kind <= _TO_SHORT and self._cell(_FORMULA_RESULTS.get(kind, kind), body[4:]):
                count, counted = count + (not counted), True
                at = run.end() if (run := _RUN_OF_CELLS.match(data, at)) else at
        return count

    def _cell(self, kind: int, body: bytes) -> str:
        """Return the cell of a record, whose `body` begins with the style."""
        if kind in (_RK, _REAL):
            value = _packed_number(body) if kind == _RK else struct.unpack_from("<d", body, 4)[0]
            style = _whole(body, 0) & 0xFFFFFF
            code = self._formats[style] if style < len(self._formats) else "General"
            return shown_number(value, code, self.from_1904)
        if kind == _SHARED:
            return self._strings[_whole(body, 4)]
        if kind in (_STRING, _RICH_STRING):
            return _text(body, 4 if kind == _STRING else 5)
        if kind == _BOOL:
            return "TRUE" if body[4] else "FALSE"
        return Failed(ERRORS.get(body[4], "#N/A")) if kind == _ERROR else ""


def _packed_number(body: bytes) -> float:
    """Return the number in thirty bits of an integer or a double, which may count hundredths."""
    (bits,) = struct.unpack_from("<i", body, 4)
    value = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<Ii", 0, bits & ~3))[0]
    return float(value / 100 if bits & 1 else value)


def _whole(body: bytes, at: int) -> int:
    return int(struct.unpack_from("<I", body, at)[0])


def _text(body: bytes, at: int) -> str:
    return body[at + 4 : at + 4 + 2 * _whole(body, at)].decode("utf-16-le", "replace").strip()


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, body, at = _record(data, at)
        yield kind, body


def _record(data: bytes, at: int) -> tuple[int, bytes, int]:
    """Return a record's number, body and end. Number and length lead it, seven bits to a byte."""
    front = []
    for _ in range(2):
        value = shift = 0
        while (byte := data[at]) & 0x80 and shift < 21:
            value, shift, at = value | (byte & 0x7F) << shift, shift + 7, at + 1
        front.append(value | byte << shift)
        at += 1
    kind, length = front
    if at + length > len(data):
        raise EOFError
    return kind, data[at : at + length], at + length
