"""How well a column's heading fits each role.

A heading that names the role gives 3, and one that mentions it 2. Cells add to that or rule the
role out. What cells show under an unknown heading is judged where each role is given.
A score of 0 is no candidate, and a lead of 1 is clear.
"""

import re
from math import gcd

from ...demand.sizes import Likeness, parse_size
from ..cells.words import (
    is_description,
    is_naming,
    is_packing,
    is_stock,
    may_be_money,
    mentions_total,
    says,
    tokens_of,
)
from ..options import Holding, Role
from .columns import Column

CLEAR_LEAD = 1
_DELIVERED = re.compile(r"deliver|receiv|shipp|liefer|livr|entreg|consegn|lever")
_NO_BRANCH = ("about", "other", "channel", "size", "money")
_NO_SIZE = ("about", "branch", "quantity", "date")
_SIZE_CELLS = {Likeness.NONE: 0, Likeness.POSSIBLE: 0.5, Likeness.USUAL: 1.5, Likeness.SPELLED: 2.5}
_UNDOING = ("return", "returned", "void")


def size_score(column: Column) -> float:
    heading = column.heading
    if column.role is not Role.SIZE and (parse_size(heading) or says(heading, *_NO_SIZE)):
        return 0
    cells = _SIZE_CELLS[column.likeness] if says(heading, "size", "variant") else 0
    if column.role is Role.SIZE or (says(heading, "size") and not is_description(heading)):
        numbered = column.is_numeric and (
            says(heading, "numbering") or "code" in tokens_of(heading)
        )
        return 2 + (column.role is Role.SIZE) + cells - numbered
    if says(heading, "variant") and not mentions_total(heading):
        return 2 + 0.75 * cells if column.size_share > 0.5 and not column.is_counting else 0
    return 0


def branch_score(column: Column, size: Column | None = None) -> float:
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
    return 0


def quantity_score(column: Column, holds: Holding) -> float:
    """Rate a column as the pieces. Stock is never sales or deliveries, nor are sales either."""
    heading, of_sales = column.heading, holds != "demand"
    if holds == "stock" and is_stock(heading):
        return 6 + says(heading, "quantity") / 2
    if is_packing(heading) or (holds in ("stock", "deliveries") and "sold" in tokens_of(heading)):
        return 0
    if column.role is Role.QUANTITY and not says(heading, "money_too"):
        score = 3.0
    elif not column.is_numeric and column.role is not Role.QUANTITY:
        return 0
    elif may_be_money(heading):
        is_other = holds in ("stock", "deliveries") or is_money(column, of_sales)
        return 0 if is_other else 2 if of_sales else 3
    elif is_description(heading) or is_naming(heading) or says(heading, *_UNDOING):
        return 0
    elif says(heading, "quantity") or is_delivered(heading):
        score = 3.0 if says(heading, "quantity") else 2.0
    else:
        return 0
    if not any(column.figures):
        score -= 1.5
    if of_sales and says(heading, "expected"):
        score = min(score, 1)
    if is_delivered(heading):
        score += 2 if holds == "deliveries" else -1
    return score + says(heading, "net") + (of_sales and "sold" in tokens_of(heading))


def is_money(column: Column, of_sales: bool) -> bool:
    """Tell whether a column such as "Sales" is money. A forecast has decimals, sold pieces not."""
    if is_description(column.heading):
        return True
    figures = [abs(figure) for figure in column.figures if figure]
    whole = column.is_whole
    if says(column.heading, "gross_or_net"):
        return not (whole and column.are_few)
    if not of_sales:
        return False
    if not whole or not figures:
        return not whole
    return min(figures) > 12 or (len(set(figures)) > 2 and gcd(*map(int, figures)) > 12)


def sums_pieces(column: Column, itemised: bool) -> bool:
    """Tell whether a column is money, and for more than one piece in some rows."""
    if not says(column.heading, "takings"):
        return False
    amounts = {round(abs(figure) * 100) for figure in column.figures} - {0}
    several = [a for a in amounts if any(a % n == 0 and a // n in amounts for n in range(2, 9))]
    return not itemised or 5 * len(several) > len(amounts)


def product_merit(column: Column, size: Column | None) -> tuple[object, ...] | None:
    """Rank a column as the product. The finest that still spans several sizes is the best."""
    heading = column.heading
    if column.role is not Role.PRODUCT:
        unfit = says(heading, "about", "other", "size", "quantity") or is_description(heading)
        if unfit or not says(heading, "product") or column.is_numeric:
            return None
    if not column.cells:
        return None
    spans = size is None or column.count_pairs(size) > len(set(column.cells))
    return spans and column.repeats, spans, column.role is Role.PRODUCT, len(column.distinct)


def is_delivered(heading: str) -> bool:
    return bool(_DELIVERED.search(heading.casefold()))
