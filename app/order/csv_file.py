"""The allocation as one flat table, for a warehouse system or a spreadsheet."""

import csv
import io

from ..planning.results.result import Result
from ..project.details import Details
from .tables import Cell, Table, allocation_table

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_bytes(result: Result, details: Details) -> bytes:
    return table_bytes(allocation_table(result, details))


def table_bytes(table: Table, separator: str = ",", decimal: str = ".") -> bytes:
    """Return the table as a CSV file in UTF-8, in which no text can run as a formula."""

    def written(cell: Cell) -> Cell:
        marked = decimal != "." and isinstance(cell, float)
        return str(cell).replace(".", decimal) if marked else _without_formula(cell)

    text = io.StringIO(newline="")
    writer = csv.writer(text, delimiter=separator, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(written, row) for row in (table.header, *table.rows))
    # Without the byte-order mark Excel reads the file in the system's legacy code page.
    return text.getvalue().encode("utf-8-sig", "replace")


def _without_formula(cell: Cell) -> Cell:
    """Put a tab before a text that a spreadsheet would run as a formula. Quotes would not help."""
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS):
        return "\t" + cell
    return cell
