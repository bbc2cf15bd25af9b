"""Which columns of a wide table are sizes, and which only stand beside them."""

import re
from collections.abc import Sequence
from itertools import groupby

from ...demand.sizes import Likeness, Scale, fold, identity, likeness, parse_size
from ...demand.table import MOST_SIZES
from ...demand.variants import MOST_COLUMNS
from ...phrases import Guess, Message, listed, phrase, quoted
from ..cells.colours import is_colour
from ..cells.dated_sizes import looks_dated, restore_size
from ..cells.numbers import cell_fault, is_figure, parse_number
from ..cells.words import is_description, is_naming, mentions_total, name_pattern, names_both_axes
from ..grid import Sheet
from ..options import DIVIDING, Role, Shape
from ..refusal import TableError
from .choosing import role_choices
from .columns import Column
from .header import no_table
from .layout import Layout
from .unread import adds_up

_SIZE_WORDS = re.compile(r"tall|plus|petite?|king|queen|big|kids?|junior|over ?size|x+\W?\w+")


def wide_layout(sheet: Sheet, header: int, columns: Sequence[Column], branch: Column) -> Layout:
    """Return the layout of a table with a row per branch."""
    notes: list[str] = []
    others = [column for column in columns if column is not branch]
    _restore_dates(sheet, header, others, notes)
    sizes = [column for column in others if _heads_size(column)]
    first = next((column.index for column in sizes if column.is_numeric), 0)
    # "ST" over state codes, ahead of the figures, is no size.
    sizes = [c for c in sizes if c.given or c.index >= first or not _is_wording(c)]
    sizes = [column for column in sizes if not _stands_apart(sheet, column, sizes, branch)]
    roles = {branch: Role.BRANCH} | dict.fromkeys(sizes, Role.QUANTITY)
    unknown = []
    for column in others:
        if column in roles:
            continue
        if role := _evident_role(column, sizes):
            roles[column] = role
        else:
            unknown.append(column)
    known = [column for column in sizes if not column.given]
    if not sizes:
        sizes = _unknown_sizes(sheet, header, unknown, branch, notes)
    elif known:
        _check_is_header(sheet, header, known, branch, notes)
        if kin := _one_more_range(unknown):
            names = listed([column.label for column in kin])
            notes.append(Guess(f"{names} run as sizes do, and were taken for sizes."))
            sizes = sorted([*sizes, *kin], key=lambda column: column.index)
            unknown = [column for column in unknown if column not in kin]
        sizes += [c for c in unknown if _joins_sizes(sheet, header, c, sizes, branch, notes)]
    sizes.sort(key=lambda column: column.index)
    _check_sizes(sheet, header, sizes)
    _check_alone(sheet, header, columns, sizes, branch)
    before = [c for c in others if c.index < sizes[0].index and c.role not in DIVIDING]
    if branch.role is not Role.BRANCH and before:
        notes.append(Guess(f"The branch names were taken from {branch.label}."))
    roles |= dict.fromkeys(sizes, Role.QUANTITY)
    return Layout(
        Shape.WIDE,
        header,
        tuple(column.title for column in columns),
        tuple(roles.get(column, Role.IGNORE) for column in columns),
        any(map(_heads_size, sizes)),
        tuple(notes),
    )


def _heads_size(column: Column) -> bool:
    if column.given or column.known in DIVIDING:
        return column.given is Role.QUANTITY
    return bool(parse_size(column.heading)) and not mentions_total(column.colour)


def _is_wording(column: Column) -> bool:
    return bool(column.cells) and all(re.fullmatch(r"[^\d#=/]+", cell) for cell in column.cells)


def _stands_apart(sheet: Sheet, column: Column, sizes: Sequence[Column], branch: Column) -> bool:
    """Tell whether a number in the header belongs to a remark beside the table, as "Lots: 3"."""
    if column.given or len(sizes) < 3 or not is_figure(column.heading):
        return False
    return _distance(sheet, column, sizes) > 2 and 2 * len(column.cells) < len(branch.cells)


def _distance(sheet: Sheet, column: Column, sizes: Sequence[Column]) -> int:
    """Return how many columns it is to the nearest other size."""
    numbers = sheet.column_numbers
    return min(abs(numbers[column.index] - numbers[s.index]) for s in sizes if s is not column)


def _restore_dates(sheet: Sheet, header: int, columns: Sequence[Column], notes: list[str]) -> None:
    headings = [column.heading for column in columns if parse_size(column.heading)]
    for column in columns:
        if column.given:
            continue
        if fault := cell_fault(column.heading):
            raise sheet.refusal(f"the heading {fault}", header, column.index)
        if looks_dated(column.heading) and (column.is_numeric or not column.cells):
            column.heading = restore_size(sheet, header, column.index, headings, notes)


def _evident_role(column: Column, sizes: Sequence[Column]) -> Role | None:
    """Return the role of a column that is plainly no size."""
    if column.given:
        return column.given
    if column.role in (Role.PRODUCT, Role.DATE, *DIVIDING):
        return column.role
    if is_description(column.heading) or is_naming(column.heading):
        return Role.IGNORE
    if mentions_total(column.title):
        return Role.TOTAL
    among = bool(sizes) and sizes[0].index < column.index < sizes[-1].index
    if not column.is_numeric and not (among and any(map(is_figure, column.cells))):
        return Role.IGNORE
    if not among and adds_up(column, sizes):
        return Role.TOTAL
    return Role.IGNORE if column.role else None


def _unknown_sizes(
    sheet: Sheet, header: int, unknown: list[Column], branch: Column, notes: list[str]
) -> list[Column]:
    """Take the columns of numbers for the sizes, where no heading is a known size."""
    sizes = [column for column in unknown if column.index > branch.index]
    if len(sizes) > 2 and adds_up(sizes[-1], sizes[:-1]):
        sizes.pop()
    headings = [column.heading for column in sizes]
    codes = all(len(heading) <= 3 and not is_figure(heading) for heading in headings)
    years = any(re.search(r"\b20\d\d\b", heading) for heading in headings)
    if len(sizes) < 2 or years or not all(headings) or not (codes or branch.role is Role.BRANCH):
        raise no_table(sheet, f"no heading in {sheet.row_name(header)} is a size")
    notes.append(
        Guess(
            f"No heading is a known size, so the columns of numbers were taken for sizes: "
            f"{listed(headings, MOST_SIZES)}.",
            by_flag="Leave one out with --column ignore=HEADER.",
        )
    )
    return sizes


def _one_more_range(unknown: Sequence[Column]) -> list[Column]:
    """Return neighbours such as JS, JM, JL: letter sizes with the same mark before or after."""
    for pattern in (r"(?P<mark>.+?)\W?(?:X*[SL]|M)", r"(?:X*[SL]|M)\W?(?P<mark>.+)"):
        found = ((re.fullmatch(pattern, c.heading), c) for c in unknown if len(c.heading) <= 9)
        marked = [(match["mark"], column) for match, column in found if match]
        for _, group in groupby(marked, lambda pair: pair[0]):
            kin = [column for _, column in group]
            if len(kin) > 1 and kin[-1].index - kin[0].index == len(kin) - 1:
                return kin
    return []


def _joins_sizes(
    sheet: Sheet,
    header: int,
    column: Column,
    sizes: Sequence[Column],
    branch: Column,
    notes: list[str],
) -> bool:
    """Tell whether numbers under an unknown heading are one more size. Refuses where it is open."""
    distance = _distance(sheet, column, sizes)
    among = sizes[0].index < column.index < sizes[-1].index
    if not among and (distance > 1 or column.index < branch.index < sizes[0].index):
        return False
    if not column.heading:
        rows = range(header + 1, len(sheet.rows))
        row = next(row for row in rows if is_figure(sheet.rows[row][column.index]))
        hint = " A comma in a name or number may have split a cell."
        split = hint if sheet.separator == "," else ""
        raise sheet.refusal(
            Message(
                f"{quoted(sheet.rows[row][column.index])} stands beside the sizes under no heading."
                f"{split} Head it with its size.",
                or_by_flag=f"leave it out with --column ignore={column.flag}.",
            ),
            row,
            column.index,
        )
    short = len(re.sub(r"[\W\d]", "", column.heading)) <= 3 and len(column.heading) <= 8
    if re.fullmatch(r"(?:19|20)\d\d", column.heading):
        short = False
    if short and (among or sheet.turned):
        notes.append(Guess(f"{column.label} stands with the sizes, and was taken for one."))
        return True
    only = parse_size(sizes[0].heading) if len(sizes) == 1 else None
    lone = only is not None and only.scale is not Scale.ONE_SIZE
    if among or short or lone or _SIZE_WORDS.fullmatch(fold(column.heading)):
        unknown = f"{column.label} stands with the sizes, but is no size that Lotsmith knows."
        if sheet.turned:
            raise sheet.refusal(f"{unknown} Correct it, or delete the row.", header, column.index)
        choices = role_choices(
            column, {Role.QUANTITY: "it is a size", Role.IGNORE: "it is no size"}
        )
        raise sheet.question(unknown, choices, header, column.index)
    return False


def _check_is_header(
    sheet: Sheet, header: int, sizes: Sequence[Column], branch: Column, notes: list[str]
) -> None:
    """Refuse a table without a header, whose first row of quantities would pass for sizes."""
    if all(column.colour for column in sizes):
        return
    headings = [column.heading for column in sizes]
    found = likeness(headings)
    corner = branch.heading
    if found is Likeness.SPELLED or branch.role or is_naming(corner) or names_both_axes(corner):
        return
    if not corner and found:
        return
    patterns = {name_pattern(name) for name in branch.cells[:50]}
    if name_pattern(corner) in patterns:
        smallest = min(parse_number(heading, ".") or 0 for heading in headings)
        like_sizes = found is Likeness.USUAL and (smallest >= 16 or len(sizes) > 3)
        if "9" in name_pattern(corner) or not like_sizes:
            found = Likeness.NONE
    if not found:
        raise no_table(sheet, f"{sheet.row_name(header)} reads like a branch, not like a header")
    notes.append(Guess(f"The numbers in {sheet.row_name(header)} were taken for the sizes."))


def _check_sizes(sheet: Sheet, header: int, sizes: Sequence[Column]) -> None:
    coloured = any(column.colour for column in sizes)
    count = len({column.heading for column in sizes}) if coloured else len(sizes)
    if count > MOST_SIZES:
        raise too_many_sizes(sheet, count, header, sizes[MOST_SIZES].index)
    if len(sizes) > MOST_COLUMNS:
        raise too_many_columns(sheet, len(sizes))
    seen: dict[object, Column] = {}
    for column in sizes:
        if not column.heading:
            raise sheet.refusal("this size has no name. Type it here.", header, column.index)
        if coloured and not column.colour:
            problem = f"size {column.label} has no colour, as the others have. Add it."
            raise sheet.refusal(problem, header, column.index)
        earlier = seen.setdefault((fold(column.colour), identity(column.heading)), column)
        if earlier is not column:
            spelling = "" if earlier.heading == column.heading else f" as {earlier.label}"
            remedy = "Keep each size once, and each table on a sheet of its own."
            if header and not coloured and any(map(is_colour, sheet.rows[header - 1])):
                remedy = "Put each colour's name over its first size, or merge it over them all."
            raise sheet.refusal(
                f"size {column.label} is already in {sheet.address(header, earlier.index)}"
                f"{spelling}. {remedy}",
                header,
                column.index,
            )


def too_many_sizes(sheet: Sheet, count: int, row: int | None = None, column: int = 0) -> TableError:
    return sheet.refusal(
        phrase(
            "the table has {:,} sizes, and the limit is {}. Keep those of one article.",
            count,
            MOST_SIZES,
        ),
        row,
        column,
    )


def too_many_columns(sheet: Sheet, count: int) -> TableError:
    return sheet.refusal(
        phrase(
            "the table has {:,} combinations of colour and size, and the limit is {}. Plan some "
            "of the colours at a time.",
            count,
            MOST_COLUMNS,
        )
    )


def _check_alone(
    sheet: Sheet, header: int, columns: Sequence[Column], sizes: Sequence[Column], branch: Column
) -> None:
    """Refuse a second table to the right, or rows of demand above the header."""
    for column in columns[sizes[0].index : sizes[-1].index]:
        if column.role is Role.BRANCH and column is not branch:
            raise sheet.refusal(
                "a second table begins here. Move it to a sheet of its own.", header, column.index
            )
    filled = [
        row
        for row in range(header)
        if sheet.rows[row][branch.index]
        and not is_description(sheet.rows[row][branch.index])
        and all(is_figure(sheet.rows[row][column.index]) for column in sizes)
    ]
    if len(filled) > 2 and len(sizes) > 1:
        raise sheet.refusal(
            f"there are rows of figures above the header in {sheet.row_name(header)}. "
            "Move the header to the top, or each table to a sheet of its own.",
            filled[0],
            branch.index,
        )
