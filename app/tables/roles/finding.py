"""The one place that decides a table's header and each column's role.

It serves demand, sales and deliveries alike. A table either has its sizes or branches across the
top (`across`), or names them in its rows (`in_rows`). Products, the marks on rows of sales and
names that are carried down are then found in the same way for both.
"""

from dataclasses import replace

from ...phrases import KnownExport
from ..cells.variants import size_in
from ..cells.words import says
from ..grid import Sheet
from ..options import DIVIDING, Reading, Role, Shape
from ..refusal import NoTableError, Question, TableError
from .across import across_layout, sizes_across
from .branches import no_branch, possible_branches
from .carrying import carried_columns
from .choosing import Roles
from .coded_sizes import with_sizes_from_codes
from .columns import Column, profile_columns
from .exports import recognise
from .header import find_header, joined_headings
from .in_rows import find_product, shape_in_rows
from .layout import Layout
from .marks import with_marks
from .measures import find_measure_rows, with_one_measure
from .periods import find_dates, period_columns
from .scores import branch_score
from .unread import check_figures
from .variant_columns import check_colour, find_variants
from .variant_headings import confirm_colours, upper_rows

_NAMING = (Role.BRANCH, Role.SIZE, Role.PRODUCT, Role.DATE, Role.KIND, *DIVIDING)
_ROWS_TRIED = 300


def find_layout(sheet: Sheet, reading: Reading, of_sales: bool = False) -> Layout:
    """Return the layout of a table of demand, or with `of_sales` of one whose rows are added up.

    Raises NoTableError if the sheet has nothing like such a table, and may ask a Question. Each of
    its answers has been tried on the first rows, and one that leads to a refusal is left out.
    """
    try:
        return _layout(sheet, reading, of_sales)
    except Question as asked:
        head = sheet.first(_ROWS_TRIED)
        choices = [c for c in asked.choices if _leads_on(head, reading.choosing(c), of_sales)]
        raise Question(asked.asked, choices or asked.choices, *asked.args[2:]) from None


def _leads_on(sheet: Sheet, reading: Reading, of_sales: bool) -> bool:
    try:
        _layout(sheet, reading, of_sales)
    except TableError as error:
        return isinstance(error, Question)
    return True


def _layout(sheet: Sheet, reading: Reading, of_sales: bool) -> Layout:
    header = find_header(sheet, reading)
    headings, other_measures = with_one_measure(
        sheet, header, joined_headings(sheet, header), reading
    )
    headings, reading = with_sizes_from_codes(headings, reading)
    reading = confirm_colours(sheet, header, headings, reading)
    columns = profile_columns(sheet, header, headings, reading)
    for at in other_measures:
        columns[at].given = columns[at].given or Role.IGNORE
    if header == len(sheet.rows) - 1:
        problem = "the table is empty: no rows follow its header. Add a row for each branch."
        raise NoTableError(problem, sheet.file, sheet.name, sheet.address(header, 0))
    export, roles = recognise(columns), Roles(sheet, header, columns, reading, of_sales)
    if export:
        roles.notes.append(KnownExport(f"Read as {export}."))
    if not of_sales:
        find_variants(roles)
    date_parts = find_dates(roles)
    if shape := None if _runs_across(roles, reading) else shape_in_rows(roles):
        layout = Layout(shape, header, tuple(column.heading for column in columns), ())
    else:
        layout = across_layout(sheet, header, columns, reading, roles.size)
        layout = replace(layout, upper_rows=upper_rows(sheet, header, headings))
        _take_over_roles(layout, roles)
    if (shape or of_sales) and not reading.coded:
        find_product(roles)
    if of_sales:
        layout = with_marks(layout, roles)
    elif key := roles.holder(Role.BRANCH) or roles.holder(Role.SIZE):
        check_colour(roles, key)
        find_measure_rows(roles)
    check_figures(roles, layout.shape)
    labels = [column for column, role in roles.taken.items() if role in _NAMING]
    is_divided = roles.holders(*DIVIDING, Role.KIND)
    if not (shape or of_sales or is_divided or columns[layout.key].holds_variants):
        labels = []  # each row has a name of its own
    carried, receipt = carried_columns(sheet, header, [*labels, *date_parts], roles.free)
    roles.give(Role.RECEIPT, [receipt] if receipt else [])
    size = roles.holder(Role.SIZE)
    return replace(
        layout,
        roles=tuple(roles.taken.get(column, Role.IGNORE) for column in columns),
        notes=(*layout.notes, *roles.notes),
        date_parts=tuple(column.index for column in date_parts),
        carried=tuple(carried),
        mixed_sizes=size is not None
        and (_names_variants(size) if of_sales else size.holds_variants),
    )


def _take_over_roles(across: Layout, roles: Roles) -> None:
    """Take over the roles of a wide or turned table. In sales, the branches need evidence."""
    found = dict(zip(roles.columns, across.roles, strict=True))
    key, first = roles.columns[across.key], across.roles.index(Role.QUANTITY)
    if roles.reading.coded:
        found[key] = Role.PRODUCT
    if not roles.of_sales:
        roles.taken = found
        return
    roles.taken |= {c: r for c, r in found.items() if r in (Role.QUANTITY, Role.TOTAL)}
    if across.shape is Shape.WIDE and not (key.given or branch_score(key)):
        others = [c for c in possible_branches(roles) if c.index < first and c.distinct[1:]]
        is_open = key.repeats and any(c is not key and not c.follows(key) for c in others)
        if is_open or says(key.heading, "product", "date"):
            raise no_branch(roles)
    roles.give(found[key], [key])


def _names_variants(column: Column) -> bool:
    """Tell whether a cell is more than a size, or may be another option such as a colour."""
    longer = [cell for cell in column.distinct if size_in(cell) not in ("", cell)]
    option = says(column.heading, "variant") and column.size_share < 1 and not column.given
    return option or 4 * len(longer) > len(column.distinct)


def _runs_across(roles: Roles, reading: Reading) -> bool:
    """Tell whether the headings are sizes or branches, as against naming what the columns hold."""
    if reading.shape:
        return reading.shape is Shape.WIDE
    columns = roles.columns
    if reading.coded or any(column.stated is Role.SIZE for column in columns):
        return False
    if any(column.role is Role.SIZE and column.likeness for column in columns):
        counted = any(column.role is Role.QUANTITY for column in columns)
        if counted or (any(says(c.heading, "branch") for c in columns) and period_columns(columns)):
            return False
    cups = roles.holder(Role.SECOND_SIZE) and sum(c.given is Role.QUANTITY for c in columns) > 1
    return bool(cups) or len(sizes_across(columns)) > 1
