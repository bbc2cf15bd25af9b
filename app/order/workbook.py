"""The order workbook: sheets for the supplier, the warehouse and the buyer, or for one of them."""

import io
from functools import reduce
from typing import NamedTuple

from xlsxwriter import Workbook

from ..demand.variants import sizes_in
from ..errors import InputError
from ..phrases import counted
from ..planning.result import Result
from ..project.details import Details
from .form import BY_COLOUR, order_form
from .long_table import LeftOut, with_rows
from .readers import SUPPLIER, WAREHOUSE
from .sheet import TEXT, WHOLE, Sheet, fitted_widths
from .summary import (
    add_summary,
    heading_facts,
    headline,
    order_facts,
    pieces_ordered,
    proof_warning,
)
from .tables import Table, allocation_table, is_itemised, picking_tables

# Excel's limits, less the title lines and the fixed columns. XlsxWriter drops what lies beyond.
_MOST_BRANCHES = 1_048_576 - 10
_MOST_SIZES = 16_384 - 4
_LONGEST_NAME = 32_767


def workbook_bytes(
    result: Result, details: Details, company: str = "", for_: str | None = None
) -> bytes:
    """What leaves the buyer's desk tells nothing of demand, terms, the proof or file names."""
    _check_limits(result)
    data = io.BytesIO()
    book = Workbook(data, {"in_memory": True})
    book.set_properties({"title": "Order", "comments": "" if for_ else "Planned with Lotsmith"})
    page_heading = details.order_number if for_ else result.demand.source
    if for_ != WAREHOUSE:
        _add_order(book, result, order_facts(result, details, company), page_heading, for_)
    long_tables = []
    if for_ != SUPPLIER:
        facts = "; ".join(map(": ".join, heading_facts(details, company)))
        for listing in _listings(result, for_):
            long_tables.append(_add_list(book, listing, [facts, headline(result)], page_heading))
    if for_ is None:
        add_summary(book, result, details, company)
    book.close()
    return reduce(with_rows, [each for each in long_tables if each.rows], data.getvalue())


def _check_limits(result: Result) -> None:
    branches, sizes = result.demand.branches, result.demand.sizes
    for count, most, what in (
        (len(branches), _MOST_BRANCHES, "branches"),
        (len(sizes), _MOST_SIZES, "sizes"),
        (max(map(len, branches + sizes)), _LONGEST_NAME, "characters in a name"),
    ):
        if count > most:
            raise InputError(
                f"A workbook holds at most {most:,} {what}, and this order has {count:,}. "
                "Write it to a .csv file instead."
            )


def _add_order(
    book: Workbook,
    result: Result,
    facts: list[tuple[str, str]],
    page_heading: str,
    for_: str | None,
) -> None:
    form = order_form(result)
    needs = zip(*(fitted_widths(table, padding=3) for table in form.tables), strict=True)
    sheet = Sheet(book, "Order", list(map(max, needs)), page_heading)
    sheet.title("Order")
    for label, value in facts:
        sheet.paragraph(f"{label}: {value}")
    sheet.paragraph(pieces_ordered(result) if for_ else headline(result))
    sheet.paragraph(form.legend, "quiet")
    if not for_ and (warning := proof_warning(result)):
        sheet.paragraph(warning, "warning")
    sheet.row += 1
    sheet.pin_next_row()
    formats = [TEXT] * form.text_columns + [WHOLE] * (len(form.lots.header) - form.text_columns)
    sheet.table(form.lots, formats)
    if form.by_colour:
        sheet.heading(BY_COLOUR)
        sheet.table(form.by_colour, formats)


class _Listing(NamedTuple):
    name: str
    legend: str
    table: Table
    text_columns: int
    wide: bool = False
    """Its headings wrap, and it may print on several pages side by side."""


def _listings(result: Result, for_: str | None) -> list[_Listing]:
    legend = "Under each size: pieces that the branch gets."
    listings = [_Listing("Allocation", legend, allocation_table(result), 2, is_itemised(result))]
    if for_ == WAREHOUSE:
        by_branch, by_lot_type = picking_tables(result)
        columns = result.demand.sizes
        sizes = ", ".join(sizes_in(columns) if result.demand.colours else columns)
        legend = f"Holds: the pieces in one lot, or the loose pieces, in the sizes {sizes}."
        lots = "; ".join(f"{line.name}: {counted(line.lots, 'lot')}" for line in result.lot_types)
        listings += [
            _Listing("Picking by branch", legend, by_branch, 3),
            _Listing("Picking by lot-type", f"{legend}\n{lots}".strip(), by_lot_type, 3),
        ]
    return listings


def _add_list(book: Workbook, listing: _Listing, lines: list[str], page_heading: str) -> LeftOut:
    name, legend, table, texts, wide = listing
    widths = fitted_widths(table, padding=6 if wide else 4, wrapping=wide)
    sheet = Sheet(book, name, widths, page_heading)
    if wide:
        sheet.print_across_pages()
    sheet.title(name)
    for line in filter(None, lines):
        sheet.paragraph(line)
    sheet.paragraph(legend, "quiet")
    sheet.row += 1
    sheet.pin_next_row()
    return sheet.long_table(table, [TEXT] * texts + [WHOLE] * (len(table.header) - texts))
