"""The order form, to hand across the table. It shows neither demand nor terms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from ..demand.variants import Variant, size_of
from ..errors import InputError
from ..planning.result import Result
from ..project.details import Details
from .form import order_form
from .summary import (
    delivery_remarks,
    heading_facts,
    headline,
    order_facts,
    pieces_ordered,
    proof_warning,
)
from .tables import Cell, Table
from .typesetting import Line, Typesetter, letters_of

_A4 = (595.28, 841.89)
_MARGIN = 52
_PADDING = 6
_LABEL_WIDTH = 90
_WIDEST_CELL = 100
_LEADING = 1.35
_ROW = 24
_SMALLEST = 0.7
"""An order of several tables takes further pages before it is printed smaller than this."""
_BLACK, _GREY, _LINE, _WASH = "#000000", "#555E70", "#D5D9E0", "#E3EAF6"


def check_letters(details: Details, company: str, sizes: Sequence[str]) -> None:
    """Raises InputError if something on the page could not be printed as it is written."""
    facts = [("Company", company), *heading_facts(details, "")]
    facts += [("Colour", each.colour) for each in sizes if isinstance(each, Variant)]
    facts += [("Size", size_of(each)) for each in sizes]
    facts += [("Warehouse", name) for _, name in details.warehouses or ()]
    for label, text in dict.fromkeys(facts):
        try:
            letters_of(text)
        except InputError as error:
            raise InputError(
                f'The PDF cannot show the {label.lower()} "{text}": {error}. '
                "Write the order as a workbook (.xlsx), or install a font that has this letter."
            ) from None


def pdf_bytes(result: Result, details: Details, company: str, for_: str | None) -> bytes:
    check_letters(details, company, result.demand.sizes)
    form = order_form(result, details)
    tables = list(map(_texts, form.tables))
    rows = [row for table in tables for row in table]
    page = _Page()
    needs = [max(map(page.cell_width, column)) for column in zip(*rows, strict=True)]
    room = _A4[0] - 2 * _MARGIN
    upright = (
        sum(needs) < room / _SMALLEST
        if form.text_columns > 1
        else sum(needs) < room or len(rows) > 30
    )
    paper = _A4 if upright else _A4[::-1]
    width = max(paper[0] - 2 * _MARGIN, sum(needs))
    if form.further:
        page.room = (paper[1] - 2 * _MARGIN) / min(_SMALLEST, (paper[0] - 2 * _MARGIN) / width)

    page.row(["Order"], [width], _Look(22, bold=True))
    page.row([pieces_ordered(result) if for_ else headline(result)], [width], _Look(12), after=14)
    for remark in delivery_remarks(result) if not for_ else ():
        page.row([remark], [width], _Look(), after=10)
    undated = [] if details.order_date else [("Date", date.today().isoformat())]
    for label, value in order_facts(result, details, company) + undated:
        page.text(label, 0, _LABEL_WIDTH, _Look(colour=_GREY))
        page.top += page.text(value, _LABEL_WIDTH, width - _LABEL_WIDTH, _Look()) + 5
    page.top += 16
    widths = [need * width / sum(needs) for need in needs]
    _add_table(page, tables[0], widths, form.text_columns)
    page.top += 8
    page.row([form.legend], [width], _Look(9, colour=_GREY), after=8)
    for (title, _), table in zip(form.further, tables[1:], strict=True):
        page.top += 10
        page.make_room(_ROW * min(len(table) + 1, 16))
        page.row([title], [width], _Look(12, bold=True), after=6)
        _add_table(page, table, widths, form.text_columns)
        page.top += 8
    if not for_ and (warning := proof_warning(result)):
        page.row([warning], [width], _Look(bold=True))
    return page.printed(paper, width)


def _add_table(page: "_Page", rows: list[list[str]], widths: list[float], texts: int) -> None:
    """The headings are repeated on each further page."""

    def add(at: int) -> None:
        is_header, is_total, top = at == 0, at == len(rows) - 1, page.top
        page.top += _PADDING
        look = _Look(bold=is_header or is_total)
        page.row(rows[at], widths, look, _PADDING, after=_PADDING - 2, texts=texts)
        if is_header:
            page.band(top, page.top - top, _WASH)
        elif is_total:
            page.band(top, 1, _BLACK)
        else:
            begins_lot_type = at > 1 and texts > 1 and rows[at][0] != rows[at - 1][0]
            page.band(top, 0.5, _GREY if begins_lot_type else _LINE)

    for at in range(len(rows)):
        if 0 < at < len(rows) - 1 and page.make_room(3 * _ROW):
            add(0)
        add(at)


def _texts(table: Table) -> list[list[str]]:
    return [list(map(_shown, row)) for row in (table.header, *table.rows, table.total or ())]


def _shown(cell: Cell) -> str:
    return "" if cell is None else cell if isinstance(cell, str) else f"{cell:,}"


@dataclass(frozen=True)
class _Look:
    size: float = 10
    bold: bool = False
    colour: str = _BLACK
    right: bool = False


@dataclass
class _Leaf:
    """What stands on one sheet of paper."""

    height: float = 0
    bands: list[tuple[float, float, str]] = field(default_factory=list)
    """The top, height and colour of each stripe across the page."""
    lines: list[tuple[Line, float, float, _Look]] = field(default_factory=list)


class _Page:
    """Filled from the top at full size, and then printed as small as the fullest page takes."""

    def __init__(self) -> None:
        self.top, self.room = 0.0, math.inf
        self._setter = Typesetter()
        self._leaves = [_Leaf()]

    def make_room(self, height: float) -> bool:
        """Whether that took a new page."""
        if full := self.top + height > self.room:
            self._leaves[-1].height, self.top = self.top, 0.0
            self._leaves.append(_Leaf())
        return full

    def band(self, top: float, height: float, colour: str) -> None:
        self._leaves[-1].bands.append((top, height, colour))

    def cell_width(self, text: str) -> float:
        size = _Look().size
        lines = self._setter.lines(text, _WIDEST_CELL, size, True)
        return max(self._setter.width(line, size, True) for line in lines) + 2 * _PADDING + 1

    def text(self, text: str, left: float, room: float, look: _Look) -> float:
        """Gives its height."""
        lines = self._setter.lines(text, room, look.size, look.bold)
        for at, line in enumerate(lines):
            spare = room - self._setter.width(line, look.size, look.bold) if look.right else 0
            top = self.top + at * _LEADING * look.size
            self._leaves[-1].lines.append((line, left + spare, top, look))
        return len(lines) * _LEADING * look.size

    def row(
        self,
        cells: list[str],
        widths: list[float],
        look: _Look,
        inset: float = 0,
        after: float = 0,
        texts: int = 1,
    ) -> None:
        """All but the first `texts` cells are set flush right."""
        left = height = 0.0
        for at, (text, width) in enumerate(zip(cells, widths, strict=True)):
            own = self.text(text, left + inset, width - 2 * inset, replace(look, right=at >= texts))
            left, height = left + width, max(height, own)
        self.top += height + after

    def printed(self, paper: tuple[float, float], width: float) -> bytes:
        pdf = self._setter.pdf
        pdf.set_title("Order")
        pdf.set_creator("Lotsmith")
        self._leaves[-1].height = self.top
        tallest = max(leaf.height for leaf in self._leaves)
        scale = min(1, (paper[0] - 2 * _MARGIN) / width, (paper[1] - 2 * _MARGIN) / tallest)
        for number, leaf in enumerate(self._leaves, 1):
            pdf.add_page(format=paper)
            for top, height, colour in leaf.bands:
                pdf.set_fill_color(colour)
                pdf.rect(_MARGIN, _MARGIN + scale * top, scale * width, scale * height, "F")
            for line, left, top, look in leaf.lines:
                pdf.set_text_color(look.colour)
                place = _MARGIN + scale * left, _MARGIN + scale * top
                self._setter.put(line, *place, scale * look.size, look.bold)
            if len(self._leaves) > 1:
                (line,) = self._setter.lines(f"Page {number} of {len(self._leaves)}", 200, 8, False)
                pdf.set_text_color(_GREY)
                self._setter.put(line, _MARGIN, paper[1] - _MARGIN + 14, 8, False)
        return bytes(pdf.output())
