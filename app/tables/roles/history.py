"""Telling a history of sales from a sheet of demand."""

from ..cells.words import says
from ..grid import Sheet
from ..options import Reading, Role, Shape
from ..refusal import Question, TableError
from .columns import profile_columns
from .finding import Purpose, find_layout
from .header import find_header, joined_headings
from .periods import date_columns, period_columns


def is_history(sheet: Sheet, reading: Reading) -> bool:
    """Whether rows are things sold: on several days, returned, or in the same branch and size."""
    try:
        header = find_header(sheet, reading)
        columns = profile_columns(sheet, header, joined_headings(sheet, header), reading)
    except TableError:
        return False
    sold = any(says(column.heading, "sale", "receipt") for column in columns)
    dates = date_columns(columns, False)
    if not (sold or dates or period_columns(columns)):  # most demand sheets are told here
        return False
    dated = any(len(column.distinct) > 1 for column in dates)
    listed = any(says(column.heading, "product") for column in columns)
    try:
        layout = find_layout(sheet, reading, Purpose.SALES)
    except Question:
        return dated + listed + sold > 1
    except TableError:
        return False
    if layout.shape is Shape.PERIODS or Role.RETURNS in layout.roles or (reading.coded and sold):
        return True
    if not (sold or dates):
        return False
    products = [columns[at] for at in layout.columns(Role.PRODUCT)]
    if dated and (Role.KIND in layout.roles or any(len(each.distinct) > 1 for each in products)):
        return True
    naming = [at for at, role in enumerate(layout.roles) if role in (Role.BRANCH, Role.SIZE)]
    keys = [tuple(row[at] for at in naming) for row in sheet.rows[header + 1 :]]
    keys = [key for key in keys if all(key)]
    return len(set(keys)) < 0.9 * len(keys)
