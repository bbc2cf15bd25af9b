"""The order form, to hand across the table. The buyer's own copy goes on with the records."""

from collections.abc import Sequence
from datetime import date

from ..demand.variants import Variant, size_of
from ..errors import InputError
from ..planning.results.result import Result
from ..project.details import Details
from .form import order_form
from .pages import A4, BLACK, GREY, LINE, MARGIN, WASH, Look, Pages, printed
from .records import PRIVATE, record_pages
from .report import Report, heading_facts
from .tables import Cell, Table
from .typesetting import Typesetter, letters_of

_PADDING = 6
_LABEL_WIDTH = 90
_WIDEST_CELL = 100
_ROW = 24
_SMALLEST = 0.7
"""An order of several tables takes further pages before it is printed smaller than this."""


def check_letters(details: Details, company: str, sizes: Sequence[str]) -> None:
    """Raise InputError if something on the page could not be printed as it is written."""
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
    """Return the order form as a PDF. Without a reader `for_`, the records follow it."""
    check_letters(details, company, result.demand.sizes)
    setter, report = Typesetter(), Report(result, for_, details, company)
    order = _order_pages(setter, report)
    return printed([order] if for_ else [order, *record_pages(setter, report)])


def _order_pages(setter: Typesetter, report: Report) -> Pages:
    form = order_form(report.result, report.details)
    tables = list(map(_texts, form.tables))
    rows = [row for table in tables for row in table]
    page = Pages(setter)
    needs = [
        max(page.text_width(text, Look().size, _WIDEST_CELL) for text in column) + 2 * _PADDING
        for column in zip(*rows, strict=True)
    ]
    room = A4[0] - 2 * MARGIN
    upright = (
        sum(needs) < room / _SMALLEST
        if form.text_columns > 1
        else sum(needs) < room or len(rows) > 30
    )
    paper = A4 if upright else A4[::-1]
    width = max(paper[0] - 2 * MARGIN, sum(needs))
    if form.further:
        page.room = (paper[1] - 2 * MARGIN) / min(_SMALLEST, (paper[0] - 2 * MARGIN) / width)

    page.row(["Order"], [width], Look(22, bold=True))
    page.row([report.headline], [width], Look(12), after=14)
    if not report.reader:
        page.row([PRIVATE], [width], Look(bold=True), after=10)
    for remark in report.remarks():
        page.row([remark.text], [width], Look(), after=10)
    undated = [] if report.details.order_date else [("Date", date.today().isoformat())]
    for label, value in report.order_facts + undated:
        page.text(label, 0, _LABEL_WIDTH, Look(colour=GREY))
        page.top += page.text(value, _LABEL_WIDTH, width - _LABEL_WIDTH, Look()) + 5
    page.top += 16
    widths = [need * width / sum(needs) for need in needs]
    _add_table(page, tables[0], widths, form.text_columns)
    page.top += 8
    page.row([form.legend], [width], Look(9, colour=GREY), after=8)
    for (title, _), table in zip(form.further, tables[1:], strict=True):
        page.top += 10
        page.make_room(_ROW * min(len(table) + 1, 16))
        page.row([title], [width], Look(12, bold=True), after=6)
        _add_table(page, table, widths, form.text_columns)
        page.top += 8
    for warning in report.warnings():
        page.row([warning.text], [width], Look(bold=True))
    page.paper, page.width = paper, width
    return page


def _add_table(page: Pages, rows: list[list[str]], widths: list[float], texts: int) -> None:
    """Add a table with a total row, and repeat its headings on each further page."""

    def add(at: int) -> None:
        is_header, is_total, top = at == 0, at == len(rows) - 1, page.top
        page.top += _PADDING
        look = Look(bold=is_header or is_total)
        page.row(rows[at], widths, look, _PADDING, after=_PADDING - 2, texts=texts)
        if is_header:
            page.band(top, page.top - top, WASH)
        elif is_total:
            page.band(top, 1, BLACK)
        else:
            begins_lot_type = at > 1 and texts > 1 and rows[at][0] != rows[at - 1][0]
            page.band(top, 0.5, GREY if begins_lot_type else LINE)

    for at in range(len(rows)):
        if 0 < at < len(rows) - 1 and page.make_room(3 * _ROW):
            add(0)
        add(at)


def _texts(table: Table) -> list[list[str]]:
    return [list(map(_shown, row)) for row in (table.header, *table.rows, table.total or ())]


def _shown(cell: Cell) -> str:
    return "" if cell is None else cell if isinstance(cell, str) else f"{cell:,}"
