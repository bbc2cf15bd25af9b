"""How well a column fits each role, by its heading and its cells together.

A heading that names the role gives 3, and one that mentions it 2. Cells add to that or rule the
role out, and alone they give 1 or 2. A score of 0 is no candidate, and a lead of 1 is clear.
"""

import re
from math import gcd
from statistics import median

from ...demand.sizes import Likeness, parse_size
from ..cells.words import WORDS, is_description, is_naming, mentions_total, says, tokens_of
from ..options import Role
from .columns import Column

CLEAR_LEAD = 1
BY_HEADING = 2
"""From this score on, a column is taken without a note."""
_DELIVERED = re.compile(r"deliver|receiv|shipp|liefer|livr|entreg|consegn|lever")
_NO_BRANCH = ("about", "other", "channel", "size", "money")
_NO_SIZE = ("about", "branch", "quantity", "date")
_SIZE_CELLS = {Likeness.NONE: 0, Likeness.POSSIBLE: 0.5, Likeness.USUAL: 1.5, Likeness.SPELLED: 2.5}
_UNDOING = ("return", "returned", "void")
_ROLES = ("branch", "size", "quantity", "product", "date")


def size_score(column: Column, of_sales: bool) -> float:
    heading = column.heading
    if column.role is not Role.SIZE and (parse_size(heading) or says(heading, *_NO_SIZE)):
        return 0
    cells = _SIZE_CELLS[column.likeness] if says(heading, "size", "variant") else 0
    if column.role is Role.SIZE or (says(heading, "size") and not is_description(heading)):
        numbered = column.is_numeric and (
            says(heading, "numbering") or "code" in tokens_of(heading)
        )
        return 2 + (column.role is Role.SIZE) + cells - numbered
    if says(heading, "other", "channel") or mentions_total(heading):
        return 0
    if says(heading, "variant"):
        return (
            BY_HEADING + 0.75 * cells if column.size_share > 0.5 and not column.is_counting else 0
        )
    if column.role or is_description(heading) or says(heading, "receipt"):
        return 0
    if column.likeness is Likeness.SPELLED:
        genders = {value.casefold() for value in column.distinct} <= WORDS["genders"]
        return 1.9 if column.size_share > 0.7 and not genders else 0
    if of_sales:  # tills, quantities and weeks are small numbers too
        return float(column.likeness is Likeness.USUAL and min(column.figures, default=0) > 5)
    return {Likeness.USUAL: 1.5, Likeness.POSSIBLE: 0.5}.get(column.likeness, 0) * column.repeats


def branch_score(column: Column, size: Column | None, itemised: bool) -> float:
    """A table is `itemised` if it has dates or products. Its other columns may then be anything."""
    heading, alone = column.heading, len(column.distinct) < 2
    if column.role is Role.BRANCH:
        doubtful = alone and (size is None or len(size.distinct) < len(size.cells))
        return 3 - doubtful / 2 - ("pos" in tokens_of(heading) and len(tokens_of(heading)) == 1)
    if column.role or not column.cells:
        return 0
    mentioned = says(heading, "branch", "dealer") and not says(heading, *_NO_BRANCH)
    # "Store 12" and "Airport Shop" over figures are branches, not columns of branches.
    if mentioned and (not column.is_numeric or says(heading, "naming")):
        return 2 + says(heading, "branch") * (1 - alone) / 4
    if says(heading, "quantity", "money") or (itemised and says(heading, *_ROLES, "receipt")):
        return 0
    if itemised and (says(heading, "other", "channel") or is_description(heading) or alone):
        return 0
    if column.is_numeric and not column.repeats:
        return 0
    return 0.5 + (size is not None and column.tells_rows_apart_with(size)) + column.repeats / 4


def quantity_score(column: Column, of_sales: bool, itemised: bool, deliveries: bool) -> float:
    heading = column.heading
    if column.role is Role.QUANTITY and not says(heading, "money_too"):
        score = 3.0
    elif not column.is_numeric and column.role is not Role.QUANTITY:
        return 0
    elif may_be_money(column):
        return 0 if is_money(column, of_sales) else 2 if of_sales else 3
    elif tokens_of(heading) in (("count",), ("amount",)):
        return float(of_sales and _few(column))
    elif is_description(heading) or is_naming(heading) or says(heading, *_UNDOING):
        return 0
    elif says(heading, "quantity") or is_delivered(heading):
        score = 3.0 if says(heading, "quantity") else 2.0
    elif column.role or says(heading, *_ROLES, "other", "receipt", "naming"):
        return float(says(heading, "product") and not says(heading, "naming") and _few(column)) / 2
    elif itemised:
        return float(_few(column) and not mentions_total(heading))
    else:
        return float(bool(heading) or not column.is_counting)
    if not any(column.figures):
        score -= 1.5
    if is_delivered(heading):
        score += 2 if deliveries else -1
    return score + says(heading, "net") + (of_sales and "sold" in tokens_of(heading))


def may_be_money(column: Column) -> bool:
    """Whether it is headed "Sales" or the like, with no word that says pieces."""
    words = set(tokens_of(column.heading)) & WORDS["quantity"]
    return bool(words) and words <= WORDS["money_too"]


def is_money(column: Column, of_sales: bool) -> bool:
    """Of a column that may be money. A forecast has decimals, but what was sold has not."""
    if is_description(column.heading):
        return True
    figures = [abs(figure) for figure in column.figures if figure]
    whole = not any(figure % 1 for figure in figures)
    if says(column.heading, "gross_or_net"):
        return not (whole and _few(column))
    if not of_sales:
        return False
    if not whole or not figures:
        return not whole
    return min(figures) > 12 or (len(set(figures)) > 2 and gcd(*map(int, figures)) > 12)


def sums_pieces(column: Column, itemised: bool) -> bool:
    """Whether it is money, and for more than one piece in some rows."""
    if not says(column.heading, "takings"):
        return False
    amounts = {round(abs(figure) * 100) for figure in column.figures} - {0}
    several = [a for a in amounts if any(a % n == 0 and a // n in amounts for n in range(2, 9))]
    return not itemised or 5 * len(several) > len(amounts)


def _few(column: Column) -> bool:
    """Whether the cells are the small whole numbers that the lines of a receipt have."""
    whole = [abs(figure) for figure in column.figures if not figure % 1]
    if not whole or len(whole) < 0.95 * len(column.cells[:300]) or column.is_counting:
        return False
    return 1 <= median(whole) <= 6 and max(set(whole), key=whole.count) <= 4


def product_merit(column: Column, size: Column | None) -> tuple[object, ...] | None:
    """Of style, article and bar code, the finest that still spans several sizes is the best."""
    heading = column.heading
    if column.role is not Role.PRODUCT:
        unfit = says(heading, "about", "other", "size", "quantity") or is_description(heading)
        if unfit or not says(heading, "product") or column.is_numeric:
            return None
    if not column.cells:
        return None
    spans = size is None or column.count_pairs(size) > len(set(column.cells))
    return spans and column.repeats, spans, column.role is Role.PRODUCT, len(column.distinct)


def is_known(heading: str) -> bool:
    """Whether any word of a heading says what it stands over."""
    lists = (*_ROLES, "other", "about", "receipt", "channel", "numbering", "parent", "dealer")
    return is_description(heading) or says(heading, *lists)


def is_delivered(heading: str) -> bool:
    return bool(_DELIVERED.search(heading.casefold()))
