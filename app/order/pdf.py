"""The order on one page, to hand across the table. It shows neither demand nor terms."""

import io
from datetime import date

from reportlab.lib import colors
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Flowable, KeepInFrame, Paragraph, SimpleDocTemplate, Spacer, Table

from ..planning.result import Result
from ..project.details import Details
from .fonts import marked_up
from .sheet import text_width
from .summary import headline, order_facts, proof_warning
from .tables import Cell, order_table

_MARGIN = 46
_PADDING = 6
"""Of the library's frame."""
_GREY, _LINE, _WASH = map(colors.HexColor, ("#555E70", "#D5D9E0", "#E3EAF6"))


def pdf_bytes(result: Result, details: Details) -> bytes:
    table = order_table(result)
    rows = [table.header, *table.rows, table.total or ()]
    texts = [[_shown(cell) for cell in row] for row in rows]
    needs = [
        min(max(map(text_width, column)), 16) * 6.2 + 14 for column in zip(*texts, strict=True)
    ]
    page = A4 if sum(needs) < A4[0] - 2 * _MARGIN or len(rows) > 30 else landscape(A4)
    room = [side - 2 * (_MARGIN + _PADDING) for side in page]
    widths = [need * max(1, room[0] / sum(needs)) for need in needs]
    cells = [
        [
            _text(text, bold=at in (0, len(rows) - 1), right=column > 0)
            for column, text in enumerate(row)
        ]
        for at, row in enumerate(texts)
    ]
    rules = [
        ("BACKGROUND", (0, 0), (-1, 0), _WASH),
        ("LINEBELOW", (0, 0), (-1, -3), 0.5, _LINE),
        ("LINEABOVE", (0, -1), (-1, -1), 1, colors.black),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
        ("TOPPADDING", (0, 0), (-1, -1), 5),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 6),
    ]
    facts = [*order_facts(result, details, ""), ("Date", date.today().isoformat())]
    pairs = [[_text(label, quiet=True), _text(value)] for label, value in facts]
    flush = [("LEFTPADDING", (0, 0), (0, -1), 0), ("VALIGN", (0, 0), (-1, -1), "TOP")]
    story: list[Flowable] = [
        _text("Order", size=22, bold=True),
        _text(headline(result), size=12),
        Spacer(0, 14),
        Table(pairs, [90, room[0] - 90], style=flush, hAlign="LEFT"),
        Spacer(0, 18),
        Table(cells, widths, style=rules, hAlign="LEFT"),
        Spacer(0, 8),
        _text(
            "Under each size: pieces in one lot, and in the last row all pieces ordered.",
            9,
            quiet=True,
        ),
    ]
    if warning := proof_warning(result):
        story += [Spacer(0, 8), _text(warning, bold=True)]
    data = io.BytesIO()
    margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), _MARGIN)
    document = SimpleDocTemplate(
        data, pagesize=page, title="Order", creator="Lotsmith", author="", **margins
    )
    document.build([KeepInFrame(room[0], room[1], story, mode="shrink")])
    return data.getvalue()


def _shown(cell: Cell) -> str:
    return "" if cell is None else cell if isinstance(cell, str) else f"{cell:,}"


def _text(
    text: str, size: int = 10, *, bold: bool = False, right: bool = False, quiet: bool = False
) -> Paragraph:
    style = ParagraphStyle(
        "text",
        fontName="Helvetica-Bold" if bold else "Helvetica",
        fontSize=size,
        leading=1.35 * size,
        alignment=TA_RIGHT if right else TA_LEFT,
        textColor=_GREY if quiet else colors.black,
    )
    return Paragraph(marked_up(text), style)
