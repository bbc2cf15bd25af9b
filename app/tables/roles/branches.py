"""Which column holds the branches: by its heading, by its cells, or by asking."""

from ...demand.sizes import fold
from ...phrases import Message
from ..cells.colours import are_colours
from ..cells.kinds import Kind, kinds_of
from ..cells.words import WORDS, is_known, is_tick, mentions_total, says
from ..options import Role
from ..refusal import NoTableError, TableError
from .choosing import Roles, choices_of
from .columns import Column
from .periods import period_columns
from .pieces import evident_pieces, turned_choice
from .scores import branch_score, quantity_score


def find_branch(roles: Roles) -> None:
    """Give the role to a column of a long table. Being left over is no evidence for it."""
    size = roles.holder(Role.SIZE)
    branch = roles.best(Role.BRANCH, lambda column: branch_score(column, size))
    roles.give_with_note(Role.BRANCH, branch or _by_cells(roles, size))


def _by_cells(roles: Roles, size: Column | None) -> Column:
    figures: list[Column | None] = [*period_columns(roles.free)]
    if not (figures or any(quantity_score(c, roles.reading.holds) for c in roles.free)):
        # Small numbers could also be those of the branches, beside the names of products.
        has_products = any(column.role is Role.PRODUCT for column in roles.columns)
        figures = [evident_pieces(roles, plainly=roles.itemised and not has_products)]
    possible = [column for column in possible_branches(roles) if column not in figures]
    crossing = [column for column in possible if size and _crosses(column, size)]
    if len(crossing) == 1 and not (roles.itemised and crossing[0].is_numeric):
        return crossing[0]
    possible = [column for column in possible if column.distinct[1:]] or possible
    if len(possible) == 1 and not (roles.itemised and says(possible[0].heading, "loose_place")):
        is_alone = len(roles.free) <= 2 and not possible[0].distinct[1:]
        if is_alone or _are_names(possible[0]):
            return possible[0]
    raise no_branch(roles)


def possible_branches(roles: Roles) -> list[Column]:
    """Return the columns that neither heading nor cells rule out, with named places first."""

    def is_open(column: Column) -> bool:
        if says(column.heading, "place", "loose_place") and not column.is_numeric:
            return True
        if fold(column.heading) in WORDS["dealer"]:
            return True
        return not (is_known(column.heading) or mentions_total(column.heading))

    found = [c for c in roles.free if not c.stated and is_open(c) and _may_be_branches(c, roles)]
    return sorted(found, key=lambda c: (not is_known(c.heading), c.is_numeric))


def no_branch(roles: Roles) -> TableError:
    """Return the question for the branches, or a refusal if no column could hold them."""
    sheet, possible = roles.sheet, possible_branches(roles)
    if not possible:
        others = [c for c in roles.free if says(c.heading, "other", "about") and not c.role]
        possible = [c for c in others if c.distinct[1:] and _may_be_branches(c, roles)]
    if choices := [*choices_of(Role.BRANCH, possible), *turned_choice(roles)]:
        return roles.question("no column is known to hold the branches.", choices, possible)
    problem = Message(
        "no column holds the branches. Export the file again with each row's store.",
        or_by_flag="name its column with --column branch=HEADER.",
    )
    return NoTableError(problem, sheet.file, sheet.name, sheet.address(roles.header, 0))


def _may_be_branches(column: Column, roles: Roles) -> bool:
    """Tell whether the cells are no ticks, money, types, genders, colours or facts about goods."""
    values = column.distinct[:50]
    if not values or is_tick(values) or roles.describes_goods(column):
        return False
    if column.is_numeric:
        return column.is_whole and column.repeats and not roles.are_amounts(column)
    typed = sum(
        kind in (Kind.SALE, Kind.RETURN, Kind.VOID) for kind in kinds_of("", values).values()
    )
    return not (column.are_genders or are_colours(values) or len(values) <= 2 * typed)


def _crosses(column: Column, size: Column) -> bool:
    """Tell whether the rows are most combinations of this column and the size, each once."""
    is_full = len(column.cells) >= 0.6 * len(column.distinct) * len(size.distinct)
    is_once = column.repeats and column.count_pairs(size) > 0.95 * len(column.cells)
    return is_full and is_once and len(column.distinct) > 1


def _are_names(column: Column) -> bool:
    """Tell whether the cells are names or codes of several places, and no figures or marks."""
    values = column.distinct
    if not column.is_numeric:
        return len(values) > 2 or (len(values) == 2 and not column.has_usual_value)
    are_receipts = len(column.cells) / 3 < len(values) == column.runs
    is_code = column.has_leading_zeros or len(min(values, key=len)) == len(max(values, key=len)) > 2
    return len(values) > 2 and is_code and not are_receipts
