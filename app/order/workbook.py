"""The order workbook: sheets for the supplier, the warehouse and the buyer, or for one of them."""

import io
from functools import reduce
from typing import NamedTuple

from xlsxwriter import Workbook

from ..demand.lot_text import ORDER_SHEET
from ..demand.variants import sizes_in
from ..errors import InputError
from ..phrases import counted, phrase
from ..planning.results.result import Result
from ..project.details import Details
from .dispatch import reserve_name
from .erp import MATERIALS, flat_table, materials_table
from .erp_format import ErpFormat
from .form import order_form
from .long_table import PendingRows, with_rows
from .readers import ERP, SUPPLIER, WAREHOUSE, check_is_order
from .report import Report, heading_facts
from .sheet import TEXT, WHOLE, Sheet, fitted_widths
from .summary import add_summary, write_entries
from .tables import Table, allocation_table, changes_table, is_itemised, picking_tables

# Excel's limits, less the title lines and the fixed columns. XlsxWriter drops what lies beyond.
_MOST_BRANCHES = 1_048_576 - 10
_MOST_SIZES = 16_384 - 4
_LONGEST_NAME = 32_767


def workbook_bytes(
    result: Result,
    details: Details,
    company: str = "",
    for_: str | None = None,
    erp: ErpFormat | None = None,
    against: Result | None = None,
) -> bytes:
    """Return the order workbook for this reader, or with all sheets for the buyer.

    What leaves the buyer's desk tells nothing of demand, terms, the proof or file names.
    """
    _check_limits(result)
    check_is_order(result.terms, for_)
    data = io.BytesIO()
    book = Workbook(data, {"in_memory": True})
    book.set_properties({"title": "Order", "comments": "" if for_ else "Planned with Lotsmith"})
    page_heading = details.order_number if for_ else result.demand.source
    report = Report(result, for_, details, company)
    if for_ in (None, SUPPLIER):
        _add_order(book, report, page_heading)
    long_tables = []
    if for_ == ERP:
        for name, make in (("ERP", flat_table), (MATERIALS, materials_table)):
            long_tables.append(_add_flat(book, name, make(result, details, erp or ErpFormat())))
    elif for_ != SUPPLIER:
        heading = "; ".join(map(": ".join, heading_facts(details, company)))
        lines = [heading, report.headline, *(remark.text for remark in report.remarks())]
        for listing in _listings(result, details, for_, against):
            long_tables.append(_add_list(book, listing, lines, page_heading))
    if for_ is None:
        add_summary(book, report)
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
                phrase(
                    "A workbook holds at most {:,} {}, and this order has {:,}. Write it to a .csv "
                    "file instead.",
                    most,
                    what,
                    count,
                )
            )


def _add_order(book: Workbook, report: Report, page_heading: str) -> None:
    form = order_form(report.result, report.details)
    needs = zip(*(fitted_widths(table, padding=3) for table in form.tables), strict=True)
    sheet = Sheet(book, ORDER_SHEET, list(map(max, needs)), page_heading)
    sheet.title("Order")
    for label, value in report.order_facts:
        sheet.paragraph(f"{label}: {value}")
    sheet.paragraph(report.headline)
    write_entries(sheet, report.remarks())
    sheet.paragraph(form.legend, "quiet")
    write_entries(sheet, report.warnings())
    sheet.row += 1
    sheet.pin_next_row()
    formats = [TEXT] * form.text_columns + [WHOLE] * (len(form.lots.header) - form.text_columns)
    sheet.table(form.lots, formats)
    for title, table in form.further:
        sheet.heading(title)
        sheet.table(table, formats)


def _add_flat(book: Workbook, name: str, table: Table) -> PendingRows:
    """Add a sheet with a bare table, whose headings are in the first row as an import expects."""
    if len(table.rows) > _MOST_BRANCHES:
        raise InputError(
            phrase("A workbook cannot hold {:,} rows. Write a .csv file.", len(table.rows))
        )
    sheet = Sheet(book, name, fitted_widths(table, padding=6), "")
    sheet.pin_next_row()
    columns = zip(*table.rows, strict=True) if table.rows else table.header
    texts = (any(isinstance(cell, str) for cell in column) for column in columns)
    return sheet.long_table(table, [TEXT if is_text else "General" for is_text in texts])


class _Listing(NamedTuple):
    name: str
    legend: str
    table: Table
    text_columns: int
    wide: bool = False
    """A wide list wraps its headings, and may print on several pages side by side."""


def _listings(
    result: Result, details: Details, for_: str | None, against: Result | None
) -> list[_Listing]:
    """Return the sheets of lists that this reader gets, beginning with the allocation."""
    legend = "Under each size: pieces that the branch gets."
    if result.reserve_by_size.any():
        legend += f" {reserve_name(result)} is no branch: its lots stay in the warehouse."
    allocation = allocation_table(result, details)
    texts = allocation.header.index("Lots")
    listings = [_Listing("Allocation", legend, allocation, texts, is_itemised(result))]
    if for_ == WAREHOUSE:
        by_branch, by_lot_type = picking_tables(result, details)
        columns = result.demand.sizes
        sizes = ", ".join(sizes_in(columns) if result.demand.colours else columns)
        legend = f"Holds: the pieces in one lot, or the loose pieces, in the sizes {sizes}."
        lots = "; ".join(f"{line.name}: {counted(line.lots, 'lot')}" for line in result.lot_types)
        listings += [
            _Listing("Picking by branch", legend, by_branch, texts + 1),
            _Listing("Picking by lot-type", f"{legend}\n{lots}".strip(), by_lot_type, texts + 1),
        ]
    if against:
        changes = changes_table(result, against)
        legend = f"{counted(len(changes.rows), 'branch changes', 'branches change')}"
        listings.append(_Listing("Changes", f"{legend} against the order.", changes, 3))
    if details.codes:
        materials = materials_table(result, details, ErpFormat())
        listings.append(_Listing(MATERIALS, "What the lots of each lot-type hold.", materials, 6))
    return listings


def _add_list(
    book: Workbook, listing: _Listing, lines: list[str], page_heading: str
) -> PendingRows:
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
