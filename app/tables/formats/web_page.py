"""Tables in a web page, as reporting tools export them. Nothing that it links to is fetched."""

import codecs
import email
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from html.parser import HTMLParser

from ..grid import Sheet
from ..refusal import TableError
from .decoding import decode
from .package import LAST_COLUMN
from .shown import number_as_shown
from .tab import Cells, Tab

_UNSHOWN = ("script", "style", "title", "xml", "sup")
_MOST_ROWS_SPANNED = 65534


def read_tabs(data: bytes, file: str, encoding: str | None) -> list[Tab]:
    pages = [data]
    if data.lstrip()[:13].lower() == b"mime-version:":
        parts = email.message_from_bytes(data.lstrip()).walk()
        payloads = (p.get_payload(decode=True) for p in parts if p.get_content_subtype() == "html")
        pages = [page for page in payloads if isinstance(page, bytes)]
    parser, notes = _PageParser(file), list[str]()
    for page in pages:
        text, doubts = decode(page, file, encoding or _declared_encoding(page))
        notes += doubts
        parser.feed(text)
    parser.close()
    if parser.open_tables and (parser.open_tables[-1].in_row or parser.unfinished):
        raise TableError("the file ends in the middle of a table. Export it again.", file)
    tables = [table for table in parser.tables if table.rows]
    if not tables:
        raise TableError(
            "this is a web page without a table. Export the data as xlsx or CSV.", file
        )
    for number, table in enumerate(tables, 1):
        table.name = f"Table {number}" if len(tables) > 1 else ""
    return [Tab(table.name, False, partial(_load, table, tuple(notes))) for table in tables]


def _load(cells: Cells, notes: tuple[str, ...], most_rows: int | None) -> Sheet:
    return replace(cells.sheet(), notes=notes)


def _declared_encoding(page: bytes) -> str | None:
    """Pages often declare one thing and hold another, and UTF-8 shows itself."""
    declared = re.search(rb"charset\s*=\s*[\"']?([\w-]+)", page[:8192], re.IGNORECASE)
    if declared and not page.startswith(codecs.BOM_UTF8):
        with suppress(UnicodeDecodeError):
            page.decode("utf-8")
            return None
        name = declared[1].decode().lower()
        name = "cp1252" if name in ("iso-8859-1", "latin1", "us-ascii") else name
        with suppress(LookupError, UnicodeError):
            page.decode(name)
            return None if name.startswith("utf") else name
    return None


@dataclass
class _Table:
    cells: Cells
    row: int = 0
    column: int = 0
    in_row: bool = False
    cell: dict[str, str | None] | None = None
    pieces: list[str] = field(default_factory=list)
    covered: dict[int, int] = field(default_factory=dict)
    """By column, the last row that a cell from above spans."""


class _PageParser(HTMLParser):
    """End tags of rows and cells may be left out, and tables may stand inside tables."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self.tables: list[Cells] = []
        self.open_tables: list[_Table] = []
        self.unfinished = False
        """Whether the page has begun and not ended."""
        self._file, self._unshown = file, ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        if tag in _UNSHOWN:
            self._unshown = tag
        elif tag == "html":
            self.unfinished = True
        elif tag == "table":
            self.tables.append(Cells(self._file, ""))
            self.open_tables.append(_Table(self.tables[-1]))
        elif self.open_tables:
            table = self.open_tables[-1]
            if tag in ("tr", "td", "th"):
                self._end_cell(table)
                if tag == "tr" or not table.in_row:
                    table.row, table.column, table.in_row = table.row + 1, 0, True
                if tag != "tr":
                    table.cell, table.pieces = attributes, []
                elif re.search(r"display:\s*none", attributes.get("style") or ""):
                    table.cells.hidden_rows.add(table.row)
            elif tag in ("br", "p", "div"):
                table.pieces.append(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag == self._unshown:
            self._unshown = ""
        elif tag in ("td", "th", "tr", "table", "html"):
            self.unfinished &= tag != "html"
            if self.open_tables:
                self._end_cell(self.open_tables[-1])
                self.open_tables[-1].in_row &= tag in ("td", "th")
                if tag == "table":
                    self.open_tables.pop()

    def handle_data(self, data: str) -> None:
        if self.open_tables and not self._unshown:
            self.open_tables[-1].pieces.append(data)

    def _end_cell(self, table: _Table) -> None:
        if (attributes := table.cell) is None:
            return
        table.cell, first = None, table.column + 1
        while table.covered.get(first, 0) >= table.row:
            first += 1
        table.column = first + _span(attributes.get("colspan"), LAST_COLUMN) - 1
        bottom = table.row + _span(attributes.get("rowspan"), _MOST_ROWS_SPANNED) - 1
        if (bottom, table.column) != (table.row, first):
            table.covered |= dict.fromkeys(range(first, table.column + 1), bottom)
            table.cells.merges.append((table.row, first, bottom, table.column))
        table.cells.put(table.row, first, _cell(attributes, "".join(table.pieces)))


def _span(text: str | None, most: int) -> int:
    return min(max(int(text), 1), most) if text and re.fullmatch(r"\d{1,9}", text) else 1


def _cell(attributes: dict[str, str | None], text: str) -> str:
    text = re.sub(r"[ \t\r\n]+", " ", text).strip()
    # Excel and LibreOffice keep the number beside its rounded look. A date is left as it looks.
    stored = attributes.get("x:num") or attributes.get("sdval")
    if stored and text and not re.search(r"\d[-/:]\w|\d\.\d+\.\d{4}|\d\.? ?[^\W\d]{3}", text):
        with suppress(ValueError):
            return number_as_shown(float(stored), text)
    return re.sub(r'^="([^"]*)"$', r"\1", text)
