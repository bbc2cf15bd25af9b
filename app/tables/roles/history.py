"""Telling a history of sales from a sheet of demand."""

from dataclasses import replace

from ..cells.words import says
from ..grid import Sheet
from ..options import Reading, Role, Shape
from ..refusal import Question, TableError
from .columns import profile_columns
from .finding import find_layout
from .header import find_header, joined_headings
from .periods import date_columns, period_columns

_ROWS_PROFILED, _ROWS_COMPARED = 300, 3000


def is_history(sheet: Sheet, reading: Reading) -> bool:
    """Tell whether rows are things sold: on several days, returned, or repeating each other."""
    sheet, top = sheet.first(_ROWS_COMPARED), sheet.first(_ROWS_PROFILED)
    try:
        header = find_header(top, reading)
        columns = profile_columns(top, header, joined_headings(top, header), reading)
    except TableError:
        return False
    sold = any(says(column.heading, "sale", "receipt") for column in columns)
    dates = date_columns(columns, False)
    # Beside its periods, a table has columns for branch and size. Shoe sizes look like weeks.
    periodic = 0 < len(period_columns(columns)) < len(columns) - 1
    if not (sold or dates or periodic):  # most demand sheets are told here
        return False
    dated = any(len({row[c.index] for row in sheet.rows[header + 1 :]} - {""}) > 1 for c in dates)
    listed = any(says(column.heading, "product") for column in columns)
    try:
        layout = find_layout(sheet, replace(reading, holds="sales"), of_sales=True)
    except Question:
        return dated + listed + sold > 1
    except TableError:
        return False
    if layout.shape is Shape.PERIODS or Role.RETURNS in layout.roles or (reading.coded and sold):
        return True
    if not (sold or dates):
        return False
    if dated and (layout.mixed_sizes or {Role.KIND, Role.PRODUCT} & set(layout.roles)):
        return True
    apart = (Role.BRANCH, Role.SIZE) if dated else (Role.BRANCH, Role.SIZE, Role.COLOUR)
    naming = [at for at, role in enumerate(layout.roles) if role in apart]
    keys = [tuple(row[at] for at in naming) for row in sheet.rows[layout.header + 1 :]]
    keys = [key for key in keys if all(key)]
    return len(set(keys)) < 0.9 * len(keys)
