"""Finding a table's header among title lines, and joining a header of two rows."""

from collections.abc import Sequence

from ...demand.ledger import Grain
from ...demand.sizes import Likeness, fold, is_spelled, likeness, parse_size
from ...demand.variants import Variant, size_of
from ..cells.colours import heads_colours
from ..cells.dates import parse_moment
from ..cells.numbers import cell_fault, is_figure
from ..cells.words import (
    heading_role,
    is_description,
    is_naming,
    is_total,
    names_both_axes,
    says,
)
from ..grid import Sheet
from ..options import Reading, Role
from ..refusal import NoTableError
from .variant_headings import with_variants

_SEARCHED_ROWS = 100
_SEARCHED_COLUMNS = 200


def find_header(sheet: Sheet, reading: Reading) -> int:
    """Return the index of the header's last row."""
    if reading.header_row is not None:
        if reading.header_row not in sheet.row_numbers:
            raise sheet.refusal(f"row {reading.header_row} is empty. Choose another header row.")
        return sheet.row_numbers.index(reading.header_row)
    rows = [row[:_SEARCHED_COLUMNS] for row in sheet.rows[: _SEARCHED_ROWS + 10]]
    filled = [sum(map(bool, row)) for row in rows]
    figures = [sum(map(is_figure, row)) for row in rows]
    named = {fold(heading) for _, heading in reading.columns}
    best, best_merit = None, -1
    for row in range(min(len(rows), _SEARCHED_ROWS)):
        below = filled[row + 1 : row + 10]
        headings = joined_headings(sheet, row, len(rows[row]))
        count = sum(map(bool, headings))
        if count < 2 and not any(map(parse_size, headings)):
            continue
        # A title line is narrower than the table under it.
        spans = 5 * count >= 3 * max(below, default=0)
        in_data = row > 0 and figures[row - 1] >= max(2, figures[row] - 1)
        if row > 0 and rows[row][0] and filled[row - 1] >= filled[row] and not figures[row - 1]:
            in_data = True  # under a full row of words
        coloured = any(isinstance(heading, Variant) for heading in headings)
        plain = list(map(size_of, headings))
        if coloured:  # each colour has the same sizes again
            plain, in_data = list(dict.fromkeys(plain)), in_data and figures[row - 1] > 1
        merit = 0 if _is_record(sheet, row, plain) else _merit(plain, in_data) + coloured
        if named & set(map(fold, headings)):
            merit += 4
        merit = 2 * merit + 3 if spans else 2 * merit if merit > 2 else -1
        if merit > best_merit:
            best, best_merit = row, merit
        if best is not None and best_merit > 3 and row == best + 3:
            widest = max(2, filled[best] // 2 + 1)
            if min(figures[best + 1 : row + 1]) >= widest:
                break  # its rows have begun, and a later header would be another table's
    if best is None:
        raise no_table(sheet)
    return best


def no_table(sheet: Sheet, why: str = "") -> NoTableError:
    if not sheet.rows:
        problem = "the sheet is empty. Choose a file that holds the table."
    else:
        problem = (
            f"no table was found{why and ': '}{why}. It needs a header row such as "
            "Branch, S, M, L, or the columns Branch, Size, Quantity."
        )
        for row, cells in enumerate(sheet.rows[:_SEARCHED_ROWS]):
            for column, cell in enumerate(cells[:_SEARCHED_COLUMNS]):
                if fault := cell_fault(cell):  # which may be why nothing was recognised
                    problem = f"this cell {fault} Also, {problem}"
                    return NoTableError(problem, sheet.file, sheet.name, sheet.address(row, column))
    return NoTableError(problem, sheet.file, sheet.name)


def _is_record(sheet: Sheet, row: int, headings: Sequence[str]) -> bool:
    """Tell whether a row is one of the table's own, though a cell of it reads "Outlet" or "Size".

    It then has a date or figure that is no size where the row above has a heading or the like.
    """
    if not row or sheet.follows_gap(row):
        return False
    cells, above = (sheet.rows[at][:_SEARCHED_COLUMNS] for at in (row, row - 1))
    if sum(map(bool, above)) < max(3, sum(map(bool, cells)) - 1):
        return False
    values = [cell for cell in cells if is_figure(cell) or _is_day(cell)]
    if values and not set(values) & set(headings):  # they are halves of sizes
        return False
    sizes = [cell for cell in headings if parse_size(cell) and cell in cells]
    runs = len(sizes) > 1 and likeness(sizes) >= Likeness.USUAL and set(values) <= set(sizes)
    named = sum(heading_role(cell) is not None for cell in cells)
    return (bool(values) and not runs and named < 2 and not heading_role(cells[0])) or (
        bool(values) and named < 2 and sum(heading_role(cell) is not None for cell in above) > 1
    )


def _is_day(cell: str) -> bool:
    moment = parse_moment(cell)
    return moment is not None and moment.grain < Grain.ORDER


def joined_headings(sheet: Sheet, row: int, width: int | None = None) -> list[str]:
    """Return a row's cells as headings, completed from the row above where the header has two."""
    headings = []
    for column in range(sheet.width if width is None else width):
        heading = sheet.shown(row, column)
        if row > 0 and not sheet.follows_gap(row):
            above = sheet.shown(row - 1, column)
            counts_size = parse_size(above) and not parse_size(heading) and _is_pieces(heading)
            if counts_size or (not heading and _is_heading(above)):
                heading = above
        headings.append(heading)
    return with_variants(sheet, row, headings)


def _is_pieces(heading: str) -> bool:
    return says(heading, "quantity") and not is_description(heading)


def _is_heading(text: str) -> bool:
    known = heading_role(text) or parse_size(text) or is_total(text) or is_naming(text)
    known = known or heads_colours(text)
    return bool(known) or (len(text) < 20 and is_description(text))


def _merit(headings: Sequence[str], in_data: bool) -> int:
    roles = set(map(heading_role, headings))
    sizes = [heading for heading in headings if parse_size(heading)]
    spelled = sum(map(is_spelled, sizes))
    merit = 0
    if Role.BRANCH in roles or any(map(names_both_axes, headings)):
        merit += 2
        in_data = False
    if spelled > 1 and not (in_data and 2 * spelled <= len(sizes)):
        merit += 3
    elif not in_data and not spelled and likeness(sizes) is Likeness.USUAL:
        merit += 3 if merit else 2
    elif (merit and spelled and Role.SIZE not in roles) or (merit and len(sizes) > 1):
        merit += 1
    elif Role.SIZE in roles:
        merit += 2 + (Role.QUANTITY in roles)
    elif not in_data:  # as in a till's export, whose headings only mention what they stand over
        lists = ("branch", "size", "quantity", "product", "date")
        mentioned = sum(any(says(heading, name) for heading in headings) for name in lists)
        merit = max(merit, min(mentioned, 4) * (mentioned > 1))
    return merit
