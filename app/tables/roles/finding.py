"""The one place that decides a table's header and each column's role.

It serves demand, sales and deliveries alike. A table either has its sizes or branches across the
top (`across`), or names them in its rows (`in_rows`). Products, the marks on rows of sales and
names that are carried down are then found in the same way for both.
"""

from dataclasses import replace

from ..cells.variants import size_in
from ..cells.words import says
from ..grid import Sheet
from ..options import DIVIDING, Reading, Role, Shape
from ..refusal import NoTableError
from .across import across_layout, sizes_across
from .carrying import carried_columns
from .choosing import Roles
from .columns import Column, profile_columns
from .exports import recognise
from .header import find_header, joined_headings
from .in_rows import InRows
from .layout import Layout
from .marks import with_marks
from .periods import period_columns
from .variant_columns import check_colour, find_variants
from .variant_headings import confirmed, upper_rows

_NAMING = (Role.BRANCH, Role.SIZE, Role.PRODUCT, Role.DATE, Role.KIND, *DIVIDING)


def find_layout(sheet: Sheet, reading: Reading, of_sales: bool = False) -> Layout:
    """Return the layout of a table of demand, or with `of_sales` of one whose rows are added up.

    Raises NoTableError if the sheet has nothing like such a table, and may ask a Question.
    """
    header = find_header(sheet, reading)
    headings = joined_headings(sheet, header)
    reading = confirmed(sheet, header, headings, reading)
    columns = profile_columns(sheet, header, headings, reading)
    if header == len(sheet.rows) - 1:
        problem = "the table is empty: no rows follow its header. Add a row for each branch."
        raise NoTableError(problem, sheet.file, sheet.name, sheet.address(header, 0))
    export = recognise(columns)
    roles = Roles(sheet, header, columns)
    roles.notes += [f"Read as {export}."] if export else []
    if not of_sales:
        find_variants(roles)
    rows = InRows(roles, reading, of_sales)
    if shape := None if _runs_across(roles, reading) else rows.find_shape():
        layout = Layout(shape, header, tuple(column.heading for column in columns), ())
    else:
        layout = across_layout(sheet, header, columns, reading.shape)
        layout = replace(layout, upper_rows=upper_rows(sheet, header, headings))
        if of_sales:
            rows.adopt(layout)
        elif roles.dividing or columns[layout.key].holds_variants:
            roles.taken = dict(zip(columns, layout.roles, strict=True))
        else:
            return layout
    if shape or of_sales:
        rows.find_product()
    if of_sales:
        layout = with_marks(layout, roles, reading)
    elif key := roles.holder(Role.BRANCH) or roles.holder(Role.SIZE):
        check_colour(roles, key)
    labels = [column for column, role in roles.taken.items() if role in _NAMING]
    carried, receipt = carried_columns(sheet, header, [*labels, *rows.date_parts], roles.free)
    roles.give(Role.RECEIPT, [receipt] if receipt else [])
    size = roles.holder(Role.SIZE)
    return replace(
        layout,
        roles=tuple(roles.taken.get(column, Role.IGNORE) for column in columns),
        notes=(*layout.notes, *roles.notes),
        date_parts=tuple(column.index for column in rows.date_parts),
        carried=tuple(carried),
        mixed_sizes=size is not None
        and (_names_variants(size) if of_sales else size.holds_variants),
    )


def _names_variants(column: Column) -> bool:
    """Whether a cell is more than a size, or may be another option such as a colour."""
    longer = [cell for cell in column.distinct if size_in(cell) not in ("", cell)]
    option = says(column.heading, "variant") and column.size_share < 1 and not column.given
    return option or 4 * len(longer) > len(column.distinct)


def _runs_across(roles: Roles, reading: Reading) -> bool:
    """Whether the headings are sizes or branches, as against naming what the columns hold."""
    if reading.shape:
        return reading.shape in (Shape.WIDE, Shape.TURNED)
    columns = roles.columns
    if reading.coded or any(column.stated is Role.SIZE for column in columns):
        return False
    if any(column.role is Role.SIZE and column.likeness for column in columns):
        counted = any(column.role is Role.QUANTITY for column in columns)
        if counted or (any(says(c.heading, "branch") for c in columns) and period_columns(columns)):
            return False
    cups = roles.holder(Role.SECOND_SIZE) and sum(c.given is Role.QUANTITY for c in columns) > 1
    return bool(cups) or len(sizes_across(columns)) > 1
