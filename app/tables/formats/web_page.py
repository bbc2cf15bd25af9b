"""Tables in a web page, as reporting tools export them. Nothing that it links to is fetched."""

import email
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from html.parser import HTMLParser

from ...phrases import quoted
from ..grid import Failed, Sheet
from ..refusal import TableError
from .delimited import cell_of
from .markup import document_text
from .page_styles import Styles, marks
from .shown import number_as_shown
from .tab import Cells, Tab, refusing_damage

_MOST_ROWS_SPANNED, _MOST_COLUMNS_SPANNED, _DEEPEST = 65534, 1000, 500
_GROUPS = ("thead", "tbody", "tfoot", "caption", "colgroup")
_LEVELS = {"td": 1, "th": 1, "tr": 2, **dict.fromkeys(_GROUPS, 3), "table": 4}
_VOID = {"area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "wbr"}
_BLOCKS = {"br", "p", "div", "li", "hr", "dt", "dd", "h1", "h2", "h3", "h4", "h5", "h6"}
_ENDED_BY = {"p": _BLOCKS - {"br"}, "li": {"li"}, "option": {"option"}, "rt": {"rt", "rp"}}
_UP, _DOWN = "\ufdd0", "\ufdd1"
"""These stand around raised text, and are no characters that a page may hold."""
_RAISED = re.compile(f"{_UP}([^{_UP}{_DOWN}]*){_DOWN}(?=( ?[/⁄])?)")


def read_tabs(data: bytes, file: str, encoding: str | None) -> list[Tab]:
    tables: list[_Table] = []
    notes: list[str] = []
    with refusing_damage(file):
        for page, label in _pages(data):
            text, doubts = document_text(page, file, encoding, label)
            notes += doubts
            parser = _PageParser(file, text)
            parser.feed(text)
            parser.close()
            if parser.is_cut_off():
                raise TableError("the file ends in the middle of a table. Export it again.", file)
            tables += [table for table in parser.tables if table.cells.rows]
    if not tables:
        raise TableError(
            "this is a web page without a table. Export the data as xlsx or CSV.", file
        )
    for number, table in enumerate(tables, 1):
        table.cells.name = f"Table {number}" if len(tables) > 1 else ""
    return [Tab(one.cells.name, one.hidden, partial(_load, one, tuple(notes))) for one in tables]


def _pages(data: bytes) -> list[tuple[bytes, str | None]]:
    """Return the page, or those of a web archive, each with the encoding stated for it."""
    archive = email.message_from_bytes(data.lstrip()) if re.match(rb"\s*[\w-]+:", data) else None
    if archive is None or "mime-version" not in archive:
        return [(data, None)]
    parts = (part for part in archive.walk() if part.get_content_subtype() == "html")
    pages = ((part.get_payload(decode=True), part.get_content_charset()) for part in parts)
    # Excel calls every part ASCII, and leaves the truth to the page.
    return [(p, None if c == "us-ascii" else c) for p, c in pages if isinstance(p, bytes)]


def _load(table: "_Table", notes: tuple[str, ...], most_rows: int | None) -> Sheet:
    if table.left_out:
        notes += (f"Cells that the page hides were left out, such as {quoted(table.left_out)}.",)
    return replace(table.cells.sheet(), notes=notes)


@dataclass
class _Table:
    cells: Cells
    hidden: bool
    row: int = 0
    column: int = 0
    pieces: list[str] = field(default_factory=list)
    covered: dict[int, int] = field(default_factory=dict)
    """The last row that a cell from above spans, for each column."""
    ended_merges: int = 0
    """How many merges belong to groups of rows that have ended."""
    left_out: str = ""


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str]
    table: _Table | None = None
    gone: bool = False
    """Whether the element is not displayed, so that it takes no room."""
    invisible: bool = False


class _PageParser(HTMLParser):
    """End tags may be left out, and tables may stand inside tables.

    Hidden tables and rows are kept and marked, as in a workbook. Other hidden text is left out.
    """

    def __init__(self, file: str, page: str) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._file, self._page, self._styles = file, page, Styles(page)
        self._open, self._marks = [_Element("", {})], [set[str]()]

    def is_cut_off(self) -> bool:
        tags = {element.tag for element in self._open}
        return "table" in tags and not tags.isdisjoint({"tr", "html"})

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in reversed(attrs)}
        if tag != "table" and tag in _LEVELS:
            if not self._make_room(tag):
                return
        elif tag in _ENDED_BY.get(self._open[-1].tag, ()) or len(self._open) > _DEEPEST:
            self._close(len(self._open) - 1)
        outer = self._open[-1]
        self._marks.append(marks(tag, attributes))
        style = self._styles.of(self._marks, attributes)
        hides = style.get("display") == "none" or style.get("mso-hide") in ("all", "screen")
        hides |= tag == "option" and "selected" not in attributes
        seen = style.get("visibility", "hidden" if outer.invisible else "visible")
        invisible = seen in ("hidden", "collapse") or style.get("opacity") == "0"
        element = _Element(tag, attributes, outer.table, outer.gone or hides, invisible)
        self._open.append(element)
        if tag == "table":
            self._begin_table(element)
        elif tag == "tr" and (table := element.table):
            table.row, table.column = table.row + 1, 0
            if element.gone or element.invisible:
                table.cells.hidden_rows.add(table.row)
            element.gone = element.invisible = False
        elif tag in ("td", "th") and element.table:
            element.table.pieces = []
        elif tag == "input" and attributes.get("type", "text").lower() in ("text", "number"):
            self.handle_data(attributes.get("value", ""))
        elif tag == "sup" or tag in _BLOCKS:
            self.handle_data(_UP if tag == "sup" else " ")
        if tag in _VOID:
            self._close(len(self._open) - 1)

    def handle_endtag(self, tag: str) -> None:
        level = _LEVELS.get(tag, 5 if tag == "html" else 0)
        for at in range(len(self._open) - 1, 0, -1):
            found = self._open[at].tag
            if found == tag or _LEVELS.get(found) == level == 1:
                self._close(at)
                return
            if _LEVELS.get(found, 0) > level or found == "template":
                return

    def handle_data(self, data: str) -> None:
        element = self._open[-1]
        if element.table and not (element.gone or element.invisible):
            element.table.pieces.append(data)
        elif element.table and element.tag in ("td", "th"):
            element.table.left_out = element.table.left_out or data.strip()

    def _begin_table(self, element: _Element) -> None:
        element.table = _Table(Cells(self._file, ""), element.gone or element.invisible)
        element.gone = element.invisible = False
        if all(outer.tag != "template" for outer in self._open):
            self.tables.append(element.table)
        if len(self.tables) == 1:
            element.table.cells.count_rows = partial(_filled_rows, self._page)

    def _make_room(self, tag: str) -> bool:
        """End and begin what a row or a cell implies, and tell whether it stands in a table."""
        for at in range(len(self._open) - 1, 0, -1):
            found = self._open[at].tag
            if found == "template":
                break
            if _LEVELS.get(found, 0) > _LEVELS[tag] and found not in ("caption", "colgroup"):
                self._close(at + 1)
                if tag in ("td", "th") and found != "tr":
                    self.handle_starttag("tr", [])
                elif tag == "tr" and found == "table":
                    self.handle_starttag("tbody", [])
                return True
        return False

    def _close(self, depth: int) -> None:
        while len(self._open) > depth:
            element = self._open[-1]
            if element.tag == "sup" or element.tag in _BLOCKS:
                self.handle_data(_DOWN if element.tag == "sup" else " ")
            elif element.table and element.tag in ("td", "th") and not element.gone:
                _end_cell(element.table, element.attributes)
            elif element.table and element.tag in _GROUPS:
                _end_group(element.table)
            del self._open[-1], self._marks[-1]


def _filled_rows(page: str) -> int:
    """Count the rows that plainly begin with text, if the page has just one table."""
    if len(re.findall(r"(?i)<table", page)) > 1:
        return 0
    return len(re.findall(r"(?i)<tr\b[^<>]*>\s*<t[dh]\b[^<>]*>\s*\w", page))


def _end_cell(table: _Table, attributes: dict[str, str]) -> None:
    first = table.column + 1
    while table.covered.get(first, 0) >= table.row:
        first += 1
    table.column = first + (_span(attributes.get("colspan"), _MOST_COLUMNS_SPANNED) or 1) - 1
    down = _span(attributes.get("rowspan"), _MOST_ROWS_SPANNED) or _MOST_ROWS_SPANNED
    bottom = table.row + down - 1
    if (bottom, table.column) != (table.row, first):
        table.covered |= dict.fromkeys(range(first, table.column + 1), bottom)
        table.cells.merges.append((table.row, first, bottom, table.column))
    table.cells.put(table.row, first, _cell(attributes, "".join(table.pieces)))


def _end_group(table: _Table) -> None:
    """End a group of rows, and cut off the cells that span past it."""
    merges, start = table.cells.merges, table.ended_merges
    merges[start:] = [(a, b, min(bottom, table.row), d) for a, b, bottom, d in merges[start:]]
    table.covered, table.ended_merges = {}, len(merges)


def _span(text: str | None, most: int) -> int:
    return min(int(found[1]), most) if text and (found := re.match(r"\s*(\d{1,9})", text)) else 1


def _lowered(raised: re.Match[str]) -> str:
    """Return raised text if it is a fraction or an ordinal's ending, and not a footnote's mark."""
    text = raised[1].strip()
    if re.fullmatch(r"\d+ ?[/⁄] ?\d+", text) or (text.isdigit() and raised[2]):
        return f" {text}"
    return text if re.fullmatch(r"[¼½¾⅓⅔]|[.,]\d+|st|nd|rd|th|er|re|ème", text) else ""


def _cell(attributes: dict[str, str], text: str) -> str:
    if _UP in text or _DOWN in text:
        text = _RAISED.sub(_lowered, text).replace(_UP, "").replace(_DOWN, "").replace("⁄", "/")
    text = re.sub(r"[ \t\r\n]+", " ", text).strip()
    if "x:err" in attributes:
        return Failed(text or attributes["x:err"])
    # Excel and LibreOffice keep the number beside its rounded look. A date is left as it looks.
    stored = attributes.get("x:num") or attributes.get("sdval")
    if stored and text and not re.search(r"\d[-/:]\w|\d\.\d+\.\d{4}|\d\.? ?[^\W\d]{3}", text):
        with suppress(ValueError):
            return number_as_shown(float(stored), text)
    return cell_of(text)
