"""Copying a table so that Excel pastes numbers as numbers and names as text."""

import csv
import io
from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from .numerals import exact

Cell = str | float


def copy_table(rows: Iterable[Sequence[Cell]]) -> None:
    """Put the rows on the clipboard, as plain text and as HTML.

    Spreadsheets prefer the HTML, whose text format keeps the zeros of a branch "007".
    """
    plain = io.StringIO()
    writer = csv.writer(plain, delimiter="\t", lineterminator="\n")
    html = []
    for cells in rows:
        texts = [_plain(cell) for cell in cells]
        writer.writerow(texts)
        html.append(f"<tr>{''.join(map(_html, cells, texts))}</tr>")
    data = QMimeData()
    data.setText(plain.getvalue())
    data.setHtml(f'<meta charset="utf-8"><table>{"".join(html)}</table>')
    QGuiApplication.clipboard().setMimeData(data)


def _plain(cell: Cell) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
    return str(cell) if isinstance(cell, int) else exact(cell)


def _html(cell: Cell, text: str) -> str:
    if isinstance(cell, str):  # the first attribute is Excel's, the second LibreOffice's
        return f"""<td style='mso-number-format:"\\@"' sdnum="1033;0;@">{escape(cell)}</td>"""
    return f"<td>{text}</td>"
