"""Sizes that a spreadsheet turned into dates, as it does with 4-5 or 6/8."""

import re
from collections.abc import Sequence
from datetime import datetime

from ...demand.sizes import fold
from ...phrases import Doubt, quoted
from ..grid import Dated, Sheet
from .words import MONTH, month_number

_NAMED = re.compile(rf"(\d\d?)[-./ ]+{MONTH}(?:[-/ ]\d+)?|{MONTH}[-/ ](\d\d?)")
_NUMBERED = re.compile(r"\d{4}-(\d\d)-(\d\d)(?:[ t]0?0:00(?::00)?)?|(\d\d?)[-./](\d\d?)[-./]\d{4}")
_RANGE = re.compile(r"(\d+)([-/])(\d+)")


def looks_dated(cell: str) -> bool:
    return isinstance(cell, Dated) or bool(_day_and_month(cell))


def restore_size(
    sheet: Sheet, row: int, column: int, others: Sequence[str], notes: list[str]
) -> str:
    """Return the size that Excel made a date, if the `others` show how sizes are written."""
    cell = sheet.shown(row, column)
    ranges = [found for size in others if (found := _RANGE.fullmatch(size))]
    signs = {found[2] for found in ranges}
    if numbers := _day_and_month(cell):
        (low, high), size = sorted(numbers), ""
        if len(signs) == 1 and high - low in {int(found[3]) - int(found[1]) for found in ranges}:
            size = f"{low}{signs.pop()}{high}"
        elif 5 in numbers and not ranges:  # with a decimal comma, 6.5 is the sixth of May
            whole = sum(numbers) - 5
            size = f"{whole}.5" if {str(whole), str(whole + 1)} & set(others) else ""
        if size:
            notes.append(
                Doubt(
                    f"Cell {sheet.address(row, column)} holds the date {cell}, which is what a "
                    f"spreadsheet makes of the size {size}. It was read as {size}."
                )
            )
            return size
    raise sheet.refusal(
        f"{quoted(cell)} is a date or time where a size belongs. Spreadsheets turn sizes such as "
        "4-5 into dates: format the cell as text and type the size again.",
        row,
        column,
    )


def _day_and_month(cell: str) -> tuple[int, int] | None:
    """Return the day and the month of a date, in either order, or None for another cell."""
    if isinstance(cell, Dated):
        return (cell.value.day, cell.value.month) if isinstance(cell.value, datetime) else None
    if named := _NAMED.fullmatch(fold(cell)):
        return int(named[1] or named[4]), month_number(named[2] or named[3])
    if numbered := _NUMBERED.fullmatch(fold(cell)):
        return int(numbered[1] or numbered[3]), int(numbered[2] or numbered[4])
    return None
