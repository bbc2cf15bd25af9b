"""The allocation as one flat table, for a warehouse system or a spreadsheet."""

import csv
import io

from ..planning.result import Result
from .tables import Cell, Table, allocation_table

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_bytes(result: Result) -> bytes:
    return table_bytes(allocation_table(result))


def table_bytes(table: Table) -> bytes:
    text = io.StringIO(newline="")
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(_inert, row) for row in (table.header, *table.rows))
    # Without the byte-order mark Excel reads the file in the system's legacy code page.
    return text.getvalue().encode("utf-8-sig", "replace")


def _inert(cell: Cell) -> Cell:
    """Quotes do not keep a spreadsheet from running a formula. A tab does, and does not show."""
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS):
        return "\t" + cell
    return cell
