"""Telling a history of sales from a sheet of demand."""

from ..cells.words import says
from ..grid import Sheet
from ..options import Reading, Role, Shape
from ..refusal import Question, TableError
from .columns import profile_columns
from .finding import Purpose, find_layout
from .header import find_header, joined_headings
from .periods import date_columns


def is_history(sheet: Sheet, reading: Reading) -> bool:
    """Whether the same branch and size come again, on other days or as other things sold."""
    try:
        header = find_header(sheet, reading)
        columns = profile_columns(sheet, header, joined_headings(sheet, header), reading)
        layout = find_layout(sheet, reading, Purpose.SALES)
    except Question:
        layout = None
    except TableError:
        return False
    sold = any(says(column.heading, "sale", "receipt") for column in columns)
    if not (sold or date_columns(columns, False)) and not (
        layout and layout.shape is Shape.PERIODS
    ):
        return False
    if layout is None:
        dated = any(len(column.distinct) > 1 for column in date_columns(columns, False))
        listed = any(says(column.heading, "product") for column in columns)
        return listed and (dated or sold)
    naming = [at for at, role in enumerate(layout.roles) if role in (Role.BRANCH, Role.SIZE)]
    keys = [tuple(row[at] for at in naming) for row in sheet.rows[header + 1 :]]
    keys = [key for key in keys if all(key)]
    return (
        layout.shape is Shape.PERIODS
        or (reading.coded and sold)
        or len(set(keys)) < 0.9 * len(keys)
    )
