"""The order workbook: a sheet each for the supplier, the warehouse and the buyer."""

import io

from xlsxwriter import Workbook

from ..errors import InputError
from ..planning.result import Result
from ..project.details import Details
from .long_table import LeftOut, with_rows
from .sheet import TEXT, WHOLE, Sheet, fitted_widths
from .summary import add_summary, headline, order_facts, proof_warning
from .tables import allocation_table, order_table

# Excel's limits, less the title lines and the fixed columns. XlsxWriter drops what lies beyond.
_MOST_BRANCHES = 1_048_576 - 10
_MOST_SIZES = 16_384 - 4
_LONGEST_NAME = 32_767


def workbook_bytes(result: Result, details: Details) -> bytes:
    _check_limits(result)
    data = io.BytesIO()
    book = Workbook(data, {"in_memory": True})
    book.set_properties({"title": "Order", "comments": "Planned with Lotsmith"})
    _add_order(book, result, details)
    branches = _add_allocation(book, result, details)
    add_summary(book, result, details)
    book.close()
    return with_rows(data.getvalue(), branches)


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


def _add_order(book: Workbook, result: Result, details: Details) -> None:
    table = order_table(result)
    sheet = Sheet(book, "Order", fitted_widths(table, padding=3), result.demand.source)
    sheet.title("Order")
    for label, value in order_facts(result, details):
        sheet.paragraph(f"{label}: {value}")
    sheet.paragraph(headline(result))
    sheet.paragraph(
        "Under each size: pieces in one lot, and in the last row all pieces ordered.", "quiet"
    )
    if warning := proof_warning(result):
        sheet.paragraph(warning, "warning")
    sheet.row += 1
    sheet.pin_next_row()
    sheet.table(table, [TEXT] + [WHOLE] * (len(table.header) - 1))


def _add_allocation(book: Workbook, result: Result, details: Details) -> LeftOut:
    table = allocation_table(result)
    sheet = Sheet(book, "Allocation", fitted_widths(table, padding=4), result.demand.source)
    sheet.title("Allocation")
    if facts := details.facts():
        sheet.paragraph("; ".join(f"{label}: {value}" for label, value in facts))
    sheet.paragraph(headline(result))
    sheet.paragraph("Under each size: pieces that the branch gets.", "quiet")
    sheet.row += 1
    sheet.pin_next_row()
    return sheet.long_table(table, [TEXT] * 2 + [WHOLE] * (len(table.header) - 2))
