"""Workbooks that are plain tables, in the look of the order."""

import io
import os
from collections.abc import Sequence
from dataclasses import dataclass

from xlsxwriter import Workbook

from ..files import check_writable, write_atomically
from .sheet import Sheet, fitted_widths
from .tables import Table


@dataclass(frozen=True)
class Page:
    name: str
    table: Table
    formats: Sequence[str]
    """The number format of each column."""
    title: str = ""
    notes: Sequence[str] = ()


def write_pages(pages: Sequence[Page], path: str | os.PathLike[str], source: str = "") -> None:
    check_writable(path, ".xlsx")
    data = io.BytesIO()
    book = Workbook(data, {"in_memory": True})
    for page in pages:
        sheet = Sheet(book, page.name, fitted_widths(page.table, padding=5), source)
        if page.title:
            sheet.title(page.title)
        for note in page.notes:
            sheet.paragraph(note, "quiet")
        sheet.row += bool(page.title or page.notes)
        sheet.pin_next_row()
        sheet.table(page.table, page.formats)
    book.close()
    with write_atomically(path) as file:
        file.write(data.getvalue())
