"""The order on one page, to hand across the table. It shows neither demand nor terms."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from ..errors import InputError
from ..planning.result import Result
from ..project.details import Details
from .summary import heading_facts, headline, order_facts, pieces_ordered, proof_warning
from .tables import ORDER_LEGEND, Cell, order_table
from .typesetting import Line, Typesetter, letters_of

_A4 = (595.28, 841.89)
_MARGIN = 52
_PADDING = 6
_LABEL_WIDTH = 90
_WIDEST_CELL = 100
_LEADING = 1.35
_BLACK, _GREY, _LINE, _WASH = "#000000", "#555E70", "#D5D9E0", "#E3EAF6"


def check_letters(details: Details, company: str, sizes: Sequence[str]) -> None:
    """Raises InputError if something on the page could not be printed as it is written."""
    facts = [("Company", company), *heading_facts(details, ""), *(("Size", each) for each in sizes)]
    for label, text in facts:
        try:
            letters_of(text)
        except InputError as error:
            raise InputError(
                f'The PDF cannot show the {label.lower()} "{text}": {error}. '
                "Write the order as a workbook (.xlsx), or install a font that has this letter."
            ) from None


def pdf_bytes(result: Result, details: Details, company: str, for_: str | None) -> bytes:
    check_letters(details, company, result.demand.sizes)
    table = order_table(result)
    rows = [list(map(_shown, row)) for row in (table.header, *table.rows, table.total or ())]
    page = _Page()
    needs = [max(map(page.cell_width, column)) for column in zip(*rows, strict=True)]
    upright = sum(needs) < _A4[0] - 2 * _MARGIN or len(rows) > 30
    paper = _A4 if upright else _A4[::-1]
    width = max(paper[0] - 2 * _MARGIN, sum(needs))

    page.row(["Order"], [width], _Look(22, bold=True))
    page.row([pieces_ordered(result) if for_ else headline(result)], [width], _Look(12), after=14)
    undated = [] if details.order_date else [("Date", date.today().isoformat())]
    for label, value in order_facts(result, details, company) + undated:
        page.text(label, 0, _LABEL_WIDTH, _Look(colour=_GREY))
        page.top += page.text(value, _LABEL_WIDTH, width - _LABEL_WIDTH, _Look()) + 5
    page.top += 16
    _add_table(page, rows, [need * width / sum(needs) for need in needs])
    page.top += 8
    page.row([ORDER_LEGEND], [width], _Look(9, colour=_GREY), after=8)
    if not for_ and (warning := proof_warning(result)):
        page.row([warning], [width], _Look(bold=True))
    return page.printed(paper, width)


def _add_table(page: "_Page", rows: list[list[str]], widths: list[float]) -> None:
    for at, row in enumerate(rows):
        is_header, is_total, top = at == 0, at == len(rows) - 1, page.top
        page.top += _PADDING
        page.row(row, widths, _Look(bold=is_header or is_total), _PADDING, after=_PADDING - 2)
        if is_header:
            page.bands.append((top, page.top - top, _WASH))
        else:
            page.bands.append((top, 1, _BLACK) if is_total else (top, 0.5, _LINE))


def _shown(cell: Cell) -> str:
    return "" if cell is None else cell if isinstance(cell, str) else f"{cell:,}"


@dataclass(frozen=True)
class _Look:
    size: float = 10
    bold: bool = False
    colour: str = _BLACK
    right: bool = False


class _Page:
    """Filled from the top at full size, and then printed as small as one page takes."""

    def __init__(self) -> None:
        self.top = 0.0
        self.bands: list[tuple[float, float, str]] = []
        """The top, height and colour of each stripe across the page."""
        self._setter = Typesetter()
        self._lines: list[tuple[Line, float, float, _Look]] = []

    def cell_width(self, text: str) -> float:
        size = _Look().size
        lines = self._setter.lines(text, _WIDEST_CELL, size, True)
        return max(self._setter.width(line, size, True) for line in lines) + 2 * _PADDING + 1

    def text(self, text: str, left: float, room: float, look: _Look) -> float:
        """Gives its height."""
        lines = self._setter.lines(text, room, look.size, look.bold)
        for at, line in enumerate(lines):
            spare = room - self._setter.width(line, look.size, look.bold) if look.right else 0
            self._lines.append((line, left + spare, self.top + at * _LEADING * look.size, look))
        return len(lines) * _LEADING * look.size

    def row(
        self, texts: list[str], widths: list[float], look: _Look, inset: float = 0, after: float = 0
    ) -> None:
        """All but the first text are set flush right."""
        left = height = 0.0
        for at, (text, width) in enumerate(zip(texts, widths, strict=True)):
            own = self.text(text, left + inset, width - 2 * inset, replace(look, right=at > 0))
            left, height = left + width, max(height, own)
        self.top += height + after

    def printed(self, paper: tuple[float, float], width: float) -> bytes:
        pdf = self._setter.pdf
        pdf.set_title("Order")
        pdf.set_creator("Lotsmith")
        pdf.add_page(format=paper)
        scale = min(1, (paper[0] - 2 * _MARGIN) / width, (paper[1] - 2 * _MARGIN) / self.top)
        for top, height, colour in self.bands:
            pdf.set_fill_color(colour)
            pdf.rect(_MARGIN, _MARGIN + scale * top, scale * width, scale * height, "F")
        for line, left, top, look in self._lines:
            pdf.set_text_color(look.colour)
            place = _MARGIN + scale * left, _MARGIN + scale * top
            self._setter.put(line, *place, scale * look.size, look.bold)
        return bytes(pdf.output())
