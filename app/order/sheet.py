"""A worksheet filled from top to bottom, in the look that all sheets of an order share."""

import math
import textwrap
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from xlsxwriter import Workbook

from .long_table import PendingRows
from .tables import Cell, Row, Table

WHOLE = "#,##0"
TENTHS = "#,##0.0"
MONEY = "#,##0.00"
PERCENT = "0.00%"
TEXT = "@"

_LINE_HEIGHT = 15
_MOST_LINES = 25  # a row may be 409 points high
_WIDEST_COLUMN = 36  # longer names wrap, or the whole page would print small
_PORTRAIT_WIDTH = 105  # characters that fit across A4 at a readable scale
_LANDSCAPE_WIDTH = 190
_A4 = 9
_LOOKS: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 16},
    "heading": {"bold": True, "font_size": 12, "font_color": "#1F4E9E"},
    "plain": {"valign": "top"},
    "quiet": {"valign": "top", "font_color": "#555E70"},
    "warning": {"valign": "top", "bold": True, "font_color": "#8A3B00", "bg_color": "#FFF1DC"},
    "header": {"bold": True, "bg_color": "#E3EAF6", "bottom": 1, "valign": "vcenter"},
    "body": {"valign": "top", "bottom": 1, "bottom_color": "#D5D9E0"},
    "total": {"bold": True, "top": 1, "bottom": 6, "valign": "vcenter"},
}


class Sheet:
    """A worksheet that writes text only as text, so no name becomes a number, link or formula."""

    def __init__(self, book: Workbook, name: str, widths: Sequence[float], source: str) -> None:
        self._book = book
        self._widths = widths
        self._formats: dict[tuple[object, ...], Any] = {}
        self.cells = book.add_worksheet(name)
        self.row = 0
        for column, width in enumerate(widths):
            self.cells.set_column(column, column, width)
        self.cells.hide_gridlines(2)
        self.cells.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self._set_up_pages(source)

    def title(self, text: str) -> None:
        self.cells.set_row(self.row, 24)
        self._write(0, text, self._format("title"))
        self.row += 1

    def heading(self, text: str) -> None:
        self.row += 1
        self._write(0, text, self._format("heading"))
        self.row += 1

    def paragraph(self, text: str, look: str = "plain", column: int = 0) -> None:
        """Write a text across from `column` to the last, in a row made high enough for it."""
        lines = _wrapped(text, 0.95 * sum(self._widths[column:]))
        style = self._format(look, text_wrap=True, align="left")
        for first in range(0, len(lines), _MOST_LINES):
            part = lines[first : first + _MOST_LINES]
            self.cells.merge_range(self.row, column, self.row, len(self._widths) - 1, "", style)
            self._write(column, text if part == lines else " ".join(part), style)
            self.cells.set_row(self.row, _LINE_HEIGHT * len(part))
            self.row += 1

    def fact(self, label: str, value: str) -> None:
        self._write(0, label, self._format("quiet"))
        self.paragraph(value, column=1)

    def figure(self, label: str, value: float | None, code: str) -> None:
        """Write a row with a label and a number in the number format `code`."""
        self._write(0, label, self._format("quiet"))
        self._write(1, value, self._format("plain", num_format=code, align="left"))
        self.row += 1

    def table(self, table: Table, formats: Sequence[str]) -> None:
        """Write a table, with a number format in `formats` for each column."""
        self._rows([table.header], "header", formats)
        self._rows(table.rows, "body", formats)
        if table.total:
            self._rows([table.total], "total", formats)

    def long_table(self, table: Table, formats: Sequence[str]) -> PendingRows:
        """Write a table with filter buttons, and return the rows that `with_rows` must add."""
        self.cells.autofilter(self.row, 0, self.row + len(table.rows), len(formats) - 1)
        # The indent keeps a heading clear of its filter button, and the numbers in line with it.
        self._rows([table.header], "header", formats, indent=2)
        self._rows(table.rows[:1], "body", formats, indent=2)
        between, names = table.rows[1:-1], formats.count(TEXT)
        heights = [self._height(row[:names]) for row in between]
        left_out = PendingRows(self.cells.index + 1, self.row, between, heights)
        self.row += len(between)
        self._rows(table.rows[1:][-1:], "body", formats, indent=2)
        return left_out

    def pin_next_row(self) -> None:
        """Keep the next row and the first column in view, and print that row on every page."""
        self.cells.freeze_panes(self.row + 1, 1)
        self.cells.repeat_rows(self.row)

    def print_across_pages(self) -> None:
        """Print on as many pages side by side as stay readable, each with the first column."""
        first, *others = self._widths
        self.cells.fit_to_pages(math.ceil(sum(others) / (_LANDSCAPE_WIDTH - first)), 0)
        self.cells.repeat_columns(0)

    def _rows(
        self, rows: Sequence[Row], look: str, formats: Sequence[str], indent: int = 0
    ) -> None:
        styles = [
            self._format(
                look,
                num_format=TEXT if look == "header" else code,
                align="left" if code == TEXT else "right",
                indent=0 if code == TEXT else indent,
                text_wrap=code == TEXT or look == "header",
            )
            for code in formats
        ]
        for row in rows:
            height = self._height(row, 1.5 * indent if look == "header" else 0)
            if look != "body":
                height = (height or _LINE_HEIGHT) + 5
            if height:
                self.cells.set_row(self.row, height)
            for column, cell in enumerate(row):
                self._write(column, cell, styles[column])
            self.row += 1

    def _height(self, row: Row, indent: float = 0) -> float | None:
        """Return the height of a row that wraps, or None. Not every program fits it itself."""
        lines = 1
        for cell, width in zip(row, self._widths, strict=False):
            if isinstance(cell, str) and ("\n" in cell or text_width(cell) > width - 1):
                lines = max(lines, len(_wrapped(cell, width - 1 - indent)))
        return _LINE_HEIGHT * min(lines, _MOST_LINES) if lines > 1 else None

    def _write(self, column: int, cell: Cell, style: Any) -> None:
        if isinstance(cell, str):
            self.cells.write_string(self.row, column, _encodable(cell), style)
        elif cell is None:
            self.cells.write_blank(self.row, column, None, style)
        else:
            self.cells.write_number(self.row, column, cell, style)

    def _format(self, look: str, **more: object) -> Any:
        key = (look, *more.items())
        if key not in self._formats:
            self._formats[key] = self._book.add_format(_LOOKS[look] | more)
        return self._formats[key]

    def _set_up_pages(self, source: str) -> None:
        self.cells.set_paper(_A4)
        if sum(self._widths) > _PORTRAIT_WIDTH:
            self.cells.set_landscape()
        self.cells.fit_to_pages(1, 0)
        self.cells.set_margins(left=0.6, right=0.6, top=0.8, bottom=0.8)
        self.cells.set_header(f"&L{_page_text(source)}&R&A")
        self.cells.set_footer("&CPage &P of &N")


def fitted_widths(table: Table, padding: int, *, wrapping: bool = False) -> list[float]:
    """Return column widths that hold every value, since Excel shows #### for one that is too wide.

    With `wrapping`, a heading needs only the room of its longest word.
    """
    widths: list[float] = []
    header = [max(each.split(" "), key=text_width) if wrapping else each for each in table.header]
    for column in zip(header, *table.rows, table.total or header, strict=True):
        shown = (cell if isinstance(cell, str) else f"{cell:,.0f}" for cell in set(column) if cell)
        widths.append(min(max(4, max(map(text_width, shown), default=0)) + padding, _WIDEST_COLUMN))
    return widths


@lru_cache(maxsize=4096)  # a season's articles share their branches
def text_width(text: str) -> float:
    """Estimate a text's width in digits, which are the unit of a column's width."""
    if text.isascii():
        return len(text) + 0.3 * sum(map(str.isupper, text))
    return sum(
        2 if unicodedata.east_asian_width(letter) in "WF" else 1.3 if letter.isupper() else 1
        for letter in text
    )


def _wrapped(text: str, width: float) -> list[str]:
    if text_width(text) < width - 1 and text.isprintable():
        return [text]
    letters = max(int(width * len(text) / max(text_width(text), 1)), 1)
    return [line for part in text.split("\n") for line in textwrap.wrap(part, letters) or [""]]


def _encodable(text: str) -> str:
    """Replace the lone surrogates by which Python holds a file name that is not valid Unicode."""
    return text if text.isascii() else text.encode("utf-8", "replace").decode()


def _page_text(text: str) -> str:
    """Make a text fit for a page header, where & starts a code and 255 characters are the most."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    short = printable if len(printable) <= 80 else printable[:79] + "…"
    return short.replace("&", "&&")
