"""The order workbook: a sheet each for the supplier, the warehouse and the buyer."""

import io
from functools import reduce
from typing import NamedTuple

from xlsxwriter import Workbook

from ..errors import InputError
from ..planning.result import Result
from ..project.details import Details
from .long_table import LeftOut, with_rows
from .readers import SUPPLIER, WAREHOUSE
from .sheet import TEXT, WHOLE, Sheet, fitted_widths
from .summary import add_summary, heading_facts, headline, order_facts, proof_warning
from .tables import ORDER_LEGEND, Table, allocation_table, order_table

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
        warning = None if for_ else proof_warning(result)
        _add_order(book, result, order_facts(result, details, company), page_heading, warning)
    long_tables = []
    if for_ != SUPPLIER:
        facts = "; ".join(map(": ".join, heading_facts(details, company)))
        for listing in _listings(result, for_):
            long_tables.append(_add_list(book, listing, [facts, headline(result)], page_heading))
    if for_ is None:
        add_summary(book, result, details, company)
    book.close()
    return reduce(with_rows, long_tables, data.getvalue())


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
    warning: str | None,
) -> None:
    table = order_table(result)
    sheet = Sheet(book, "Order", fitted_widths(table, padding=3), page_heading)
    sheet.title("Order")
    for label, value in facts:
        sheet.paragraph(f"{label}: {value}")
    sheet.paragraph(headline(result))
    sheet.paragraph(ORDER_LEGEND, "quiet")
    if warning:
        sheet.paragraph(warning, "warning")
    sheet.row += 1
    sheet.pin_next_row()
    sheet.table(table, [TEXT] + [WHOLE] * (len(table.header) - 1))


class _Listing(NamedTuple):
    name: str
    legend: str
    table: Table
    """Its first two columns are text."""


def _listings(result: Result, for_: str | None) -> list[_Listing]:
    legend = "Under each size: pieces that the branch gets."
    return [_Listing("Allocation", legend, allocation_table(result))]


def _add_list(book: Workbook, listing: _Listing, lines: list[str], page_heading: str) -> LeftOut:
    name, legend, table = listing
    sheet = Sheet(book, name, fitted_widths(table, padding=4), page_heading)
    sheet.title(name)
    for line in filter(None, lines):
        sheet.paragraph(line)
    sheet.paragraph(legend, "quiet")
    sheet.row += 1
    sheet.pin_next_row()
    return sheet.long_table(table, [TEXT] * 2 + [WHOLE] * (len(table.header) - 2))
