"""Which column of a long table holds the pieces: by its heading, by its cells, or by asking."""

import re
from collections import Counter
from itertools import pairwise

from ...demand.sizes import fold
from ...phrases import Doubt, Guess, Message, listed
from ..cells.colours import are_colours, is_colour
from ..cells.words import is_known, is_naming, is_packing, may_be_money, mentions_total, says
from ..options import Choice, Role, Shape
from .choosing import Roles, choices_of
from .columns import Column
from .scores import quantity_score, sums_pieces

_VAGUE = ("value", "values", "count", "amount", "items", "wert", "valeur", "valor", "valore")
"""These headings may stand over money or over pieces, so only the cells can tell."""


def find_pieces(roles: Roles) -> None:
    """Give the role of the quantity. Only in sales may each row be one piece instead."""
    if not roles.of_sales and sum(column.given is Role.QUANTITY for column in roles.free) > 1:
        problem = "--column quantity is given for several columns. Keep one."
        raise roles.sheet.refusal(problem, roles.header)
    if not roles.of_sales and roles.size and _are_colours_across(roles):
        return
    holds = roles.reading.holds
    if pieces := roles.best(Role.QUANTITY, lambda column: quantity_score(column, holds)):
        roles.give(Role.QUANTITY, [pieces])
        if roles.of_sales and not pieces.stated and may_be_money(pieces.heading):
            roles.notes.append(Guess(f"{pieces.label} was taken for pieces, not for money."))
    elif pieces := evident_pieces(roles):
        roles.give_with_note(Role.QUANTITY, pieces)
    else:
        _ask(roles)


def _ask(roles: Roles) -> None:
    """Offer every column that could hold the pieces. If none could, the rows are counted."""
    figures = [column for column in roles.free if column.is_numeric and not column.stated]
    money = [c for c in figures if may_be_money(c.heading) or sums_pieces(c, roles.itemised)]
    counts = [
        column
        for column in figures
        if (says(column.heading, "stock", "of_stock", "sale") or is_packing(column.heading))
        and not (column in money or says(column.heading, "money", "date") or not column.is_whole)
    ]
    if maybe := list(dict.fromkeys([*counts, *_possible(roles), *money])):
        asked = "no column is known to hold pieces."
        if counts:
            asked = f"{counts[0].label} does not seem to count {roles.reading.holds}, and {asked}"
        elif money:
            asked = f"{money[0].label} looks like money, and {asked}"
        each = Choice("each row is one piece", {"column": [(Role.IGNORE, c.name) for c in maybe]})
        choices = choices_of(Role.QUANTITY, maybe) + ([each] if roles.of_sales else [])
        raise roles.question(asked, choices + turned_choice(roles), maybe)
    if not roles.of_sales:
        problem = Message(
            "the table has branches and sizes, but no column of quantities. Add one.",
            or_by_flag="name it with --column quantity=HEADER.",
        )
        raise roles.sheet.refusal(problem, roles.header, roles.keys[-1].index)
    roles.notes.append(Doubt("No column holds quantities, so each row counts one piece."))


def _possible(roles: Roles) -> list[Column]:
    """Return the columns that nothing shows to hold prices, money, codes or mere numbering."""

    def is_possible(column: Column) -> bool:
        heading, figures = column.heading, column.figures
        if (is_known(heading) and fold(heading) not in _VAGUE) or is_naming(heading):
            return False
        is_numbering = column.is_counting or re.search(r"(?i)\b(no|nr|id)\.?$", heading)
        if is_numbering or says(heading, "return", "returned", "void"):
            return False
        if (roles.of_sales and not column.is_whole) or (roles.itemised and mentions_total(heading)):
            return False
        is_rising = len(set(figures)) > 8 and figures == sorted(figures) and figures[0] > 99
        is_code = is_rising or column.has_leading_zeros or max(figures, default=0) >= 1e8
        if is_code or _numbers_lines(column, roles):
            return False
        return not (roles.are_prices(column) or roles.are_amounts(column))

    return [c for c in roles.free if c.is_numeric and not c.stated and is_possible(c)]


def _numbers_lines(column: Column, roles: Roles) -> bool:
    """Tell whether a column counts up from 1, and starts again just where the receipt changes."""
    goes_on = [after != 1 for after in column.figures[1:]]
    if not (roles.itemised and sum(goes_on) > 2 and _counts_up(column)):
        return False
    receipts = ([cell for _, cell in column.beside(c, len(goes_on) + 1)] for c in roles.columns)
    return any([one == other for one, other in pairwise(cells)] == goes_on for cells in receipts)


def _counts_up(column: Column) -> bool:
    return all(after in (1, before + 1) for before, after in pairwise(column.figures))


def evident_pieces(roles: Roles, *, plainly: bool = False) -> Column | None:
    """Return the column whose cells can hardly be anything but the pieces, or the packs.

    With `plainly`, it is not enough that they are small and that no other column could hold them.
    """
    if packs := [c for c in roles.free if is_packing(c.heading) and c.is_numeric and not c.stated]:
        is_paired = packs[1:] or any(column.given is Role.PACK for column in roles.columns)
        return max(packs, key=lambda column: len(column.distinct)) if is_paired else None
    possible = _possible(roles)
    for column in possible:
        if any(map(column.counts_for, roles.columns)):
            return column
    if not roles.itemised:
        return possible[0] if len(possible) == 1 else None
    if len(mostly_ones := list(filter(_are_mostly_ones, possible))) == 1:
        return mostly_ones[0]
    if possible[1:]:  # the line of a receipt never has 0 pieces
        possible = [column for column in possible if all(column.figures)]
    is_sole = len(possible) == 1 and set(possible[0].figures) != {0, 1}
    return possible[0] if is_sole and possible[0].are_few and not plainly else None


def _are_mostly_ones(column: Column) -> bool:
    """Tell whether most cells are 1 and some 2, other than by numbering each receipt's lines."""
    figures, counts = column.figures, Counter(column.figures)
    is_falling = counts[1] > max(len(figures) / 2, 2.5 * counts[2], 15) and not counts[0]
    return is_falling and bool(counts[2]) and not _counts_up(column)


def _are_colours_across(roles: Roles) -> bool:
    """Give the role to a column for each colour, and tell whether the table has such columns."""
    free = [c for c in roles.free if c.stated or not mentions_total(c.heading)]
    if roles.holder(Role.COLOUR) or any(column.role is Role.QUANTITY for column in free):
        return False
    unknown = [c for c in free if c.is_numeric and c.heading and not is_known(c.heading)]
    across = [c for c in free if not c.stated and (c in unknown or is_colour(c.heading))]
    if len(across) < 2 or not are_colours([column.heading for column in across]):
        return False
    if unsure := [column.label for column in across if not is_colour(column.heading)]:
        roles.notes.append(Guess(f"Taken for colours, like those beside: {listed(unsure)}."))
    roles.give(Role.QUANTITY, across)
    return True


def figures_after(size: Column, roles: Roles) -> list[Column]:
    """Return the columns that could each be a branch, were the table turned."""
    free = [c for c in roles.free if c.index > size.index and not c.role]
    free = [c for c in free if says(c.heading, "branch") or not is_known(c.heading)]
    free = [c for c in free if not (c.has_leading_zeros and 2 * c.runs <= len(c.cells))]  # codes
    return [
        column
        for column in free
        if column.is_numeric and not (roles.are_prices(column) or roles.are_amounts(column))
    ]


def turned_choice(roles: Roles) -> list[Choice]:
    """Return the answer that the branches run across the top, if they could."""
    size, branch = roles.size, roles.holder(Role.BRANCH)
    figures = figures_after(size, roles) if size and not roles.reading.shape else []
    if not figures[1:] or (branch and (branch.stated or is_known(branch.heading))):
        return []
    label = f"the branches run across the top, as in {figures[0].label}"
    return [Choice(label, {"layout": Shape.TURNED})]
