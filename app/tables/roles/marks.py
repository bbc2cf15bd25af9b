"""The further columns of sales: those that say which rows are no plain sales, and the like."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ...demand.sizes import fold
from ...phrases import Doubt, listed
from ..cells.colours import are_colours
from ..cells.kinds import Kind, flagged_kind, kinds_of
from ..cells.numbers import parse_number
from ..cells.words import WORDS, is_description, is_known, is_placeholder, is_tick, says, tokens_of
from ..options import Role, Shape
from .choosing import Roles
from .columns import Column
from .layout import Layout
from .scores import product_merit
from .variant_columns import find_colour_of_sales

_MOST_KINDS = 20
_OTHER_SUBJECTS = (
    "product", "branch", "size", "place", "not_kind", "other", "attributes", "channel", "money",
    "describing", "stock",
)  # fmt: skip
"""The lists of words by which a heading such as "Payment type" is no type of the row."""
_TELLING = {Kind.RETURN, Kind.VOID, Kind.INFLOW, Kind.STOCK, Kind.NEITHER, Kind.PARENT}


def with_marks(layout: Layout, roles: Roles) -> Layout:
    """Give the roles of kinds, returns, parents and colours, and note what is left unread."""
    one_column = layout.shape in (Shape.LONG, Shape.ONE_SIZE)
    pieces = roles.holder(Role.QUANTITY) if one_column else None
    for column in roles.free:
        if column.stated is Role.KIND or (not column.stated and _marks_kind(column, roles)):
            roles.give(Role.KIND, [column])
        elif pieces and (column.stated is Role.RETURNS or _counts_returns(column, pieces)):
            roles.give(Role.RETURNS, [column])
    if pieces and not roles.holder(Role.RETURNS):
        roles.give(Role.KIND, [c for c in roles.free if _signs_returns(c, pieces)][:1])
    parent, line = _parent_link(roles.columns) or (None, None)
    roles.give(Role.PARENT, [parent] if parent else [])
    texts = [c for c in roles.free if c.cells and not c.is_numeric and not c.given]
    described = [c for c in texts if _describes(c)] if roles.holder(Role.PRODUCT) else []
    filters = [column for column in texts if says(column.heading, "channel")]
    for column in roles.holders(Role.KIND):
        if Kind.PENDING in kinds_of(column.heading, column.distinct, roles.reading).values():
            filters.append(column)
    size = roles.holder(Role.SIZE)
    options = [
        c for c in roles.free if says(c.heading, "variant") and c.size_share and not c.stated
    ]
    options = options if size and says(size.heading, "variant") and size.size_share < 1 else []
    read = (*described[:1], *filters, *options)
    find_colour_of_sales(roles, [column for column in roles.free if column not in read])
    _note_unread(roles, [column for column in roles.free if column not in read])
    return replace(
        layout,
        line=line.index if line else None,
        description=described[0].index if described else None,
        other_sizes=tuple(column.index for column in options),
        filters=tuple(column.index for column in filters),
    )


def _describes(column: Column) -> bool:
    plain = says(column.heading, "describing") and not is_known(column.heading)
    return plain or (product_merit(column, None) is not None and " " in "".join(column.cells[:50]))


def _note_unread(roles: Roles, columns: list[Column]) -> None:
    filtered = {fold(heading) for heading, _ in roles.reading.where}
    unread = [column for column in columns if column.cells and fold(column.heading) not in filtered]
    pieces = roles.holder(Role.QUANTITY)
    netted = roles.holder(Role.RETURNS) or (pieces and says(pieces.heading, "net"))
    for column in unread:
        if says(column.heading, "return", "returned") and not netted:
            remedy = f"If it counts returned pieces, give --column returns={column.flag}."
            remedy = remedy if column.is_numeric else ""
            roles.notes.append(Doubt(f"{column.label} was not read.", by_flag=remedy))
        if says(column.heading, "second_size") and len(column.distinct) > 1:
            roles.notes.append(Doubt(f"Sizes that differ only in {column.label} were added up."))
    if unread:
        roles.notes.append(f"Columns not read: {listed([column.label for column in unread])}.")


def _marks_kind(column: Column, roles: Roles) -> bool:
    """Tell whether a column says, or could say, which rows are no plain sales."""
    if flagged_kind(column.heading, column.distinct):
        return True
    if column.role or not 0 < len(column.distinct) <= _MOST_KINDS:
        return False
    return _has_known_kinds(column) or _may_have_kinds(column, roles)


def _has_known_kinds(column: Column) -> bool:
    """Tell whether the cells are known types. The first rows may all be sales under "Type"."""
    heading, values = column.heading, column.distinct
    is_other = says(heading, "not_kind", "other", "channel", "money", "describing")
    is_other = is_other and not says(heading, "status", "remark")
    if is_other or column.is_numeric or says(heading, "stock"):
        return False
    lone = [value for value in values if len(tokens_of(value)) == 1 and len(values) <= 6]
    if any(says(value, "return", "void") for value in lone):
        return True
    if says(heading, "remark") and not says(heading, "status", "kind"):
        return False
    kinds = {kind for cell, kind in kinds_of(heading, values).items() if not is_placeholder(cell)}
    if says(heading, "status", "kind") and kinds - {Kind.UNKNOWN, Kind.CORRECTION, Kind.STOCK}:
        return True
    return Kind.SALE in kinds and bool(kinds & _TELLING)


def _may_have_kinds(column: Column, roles: Roles) -> bool:
    """Tell whether unknown cells could mark returns or the like, so that the user is asked."""
    heading, counts = column.heading, Counter(column.cells)
    words = [word for word in tokens_of(heading) if word not in WORDS["status"]]
    if any(says(word, *_OTHER_SUBJECTS) for word in words):
        return False
    if not says(heading, "status", "kind"):
        return not (is_known(heading) or column.is_numeric) and _may_type_rows(column, roles)
    are_dates = any(sum(map(str.isdigit, value)) > 5 for value in column.distinct)
    if len(column.distinct) >= 8 or are_dates or _is_something_else(column, roles):
        return False
    if column.is_numeric:  # codes under "Type", but not the numbers under "Document"
        return says(heading, "status", "about") and len(counts) > 1 and column.has_usual_value
    # Returns are few, so values that share the rows evenly under "Lens type" are none.
    has_subject = not all(says(word, "kind", "status", "fillers", "naming") for word in words)
    is_even = counts.total() >= 30 and 4 * min(counts.values()) >= counts.total()
    return not (has_subject and is_even) or _may_type_rows(column, roles)


def _may_type_rows(column: Column, roles: Roles) -> bool:
    """Tell whether a few unknown words have a usual one, or name a measure for each figure."""
    values, keys = column.distinct, roles.keys
    if len(values) > 5 or (len(values) < 2 and not is_tick(values)) or are_colours(values):
        return False
    if any(len(tokens_of(value)) > 3 or any(map(str.isdigit, value)) for value in values):
        return False
    if is_tick(values):  # in the languages that Lotsmith knows, it knows the words for a return
        ticked = sum(cell.casefold() in WORDS["yes"] for cell in column.cells)
        return 0 < ticked <= 0.3 * len(keys[0].cells) and not all(key.role for key in keys)
    if _is_something_else(column, roles) or not any(key.repeats for key in keys):
        return False
    is_innermost = column.runs == len(column.cells)
    is_innermost = is_innermost or all(key.index < column.index for key in keys)
    keys += [c for c in roles.free if c is not column and not c.is_numeric and c.repeats]
    is_complete = column.count_with(keys) == len(column.cells) >= 1.6 * keys[0].count_with(keys[1:])
    return column.has_usual_value or (is_innermost and is_complete and len(values) < 4)


def _is_something_else(column: Column, roles: Roles) -> bool:
    """Tell whether a type is the product's or the branch's, or names genders or channels."""
    words = [value for value in column.distinct if sum(map(str.isalpha, value)) > 1]
    known = sum(says(word, "other", "channel", "branch", "genders") for word in words)
    owners = roles.holders(Role.BRANCH, Role.PRODUCT)
    owners += [c for c in roles.free if not c.is_numeric and 2 < len(c.distinct) < len(c.cells) / 5]
    is_property = any(map(column.follows, owners)) or roles.describes_goods(column)
    return is_property or 2 * known >= len(column.distinct)


def _counts_returns(column: Column, quantity: Column) -> bool:
    """Tell whether a column holds returned pieces that the quantity does not yet allow for."""
    heading = "" if column.stated else column.heading
    if not says(heading, "return", "returned", "void") or says(quantity.heading, "net"):
        return False
    if is_description(heading) or says(heading, "naming", "date") or not column.is_numeric:
        return False
    pairs = quantity.figures_beside(column)
    if any(back % 1 or (sold < 0 and abs(back) == -sold) for sold, back in pairs):
        return False
    back, sold = (sum(abs(pair[at]) for pair in pairs) for at in (1, 0))
    return says(heading, "quantity") or back <= sold


def _signs_returns(column: Column, quantity: Column) -> bool:
    """Tell whether a column of money or signs is negative in a few rows whose pieces are not."""
    heading = column.heading
    if column.stated or says(heading, "not_kind", "return"):
        return False
    cells = {cell for _, cell in quantity.beside(column)}
    are_signs = cells in ({"1", "-1"}, {"+", "-"})
    is_unknown_money = not is_known(heading) and quantity.counts_for(column)
    if not (are_signs or is_unknown_money or says(heading, "takings")):
        return False
    kinds = kinds_of(heading, cells)
    minus = [q for q, money in quantity.beside(column) if kinds.get(money) is Kind.RETURN]
    positive = sum((parse_number(pieces, ".") or 0) > 0 for pieces in minus)
    return 0 < positive == len(minus) < 0.4 * len(quantity.cells)


def _parent_link(columns: Sequence[Column]) -> tuple[Column, Column] | None:
    """Return the column in which a child line names its parent, and the one that numbers lines."""
    for parent in columns:
        if parent.stated is Role.PARENT or (not parent.stated and says(parent.heading, "parent")):
            named = {cell for cell in parent.cells if cell != "0" and not is_placeholder(cell)}
            for line in columns:
                ids = set(line.cells)
                unique = line is not parent and len(ids) == len(line.cells) > len(named) > 0
                if unique and len(named & ids) >= 0.9 * len(named):
                    return parent, line
    return None
