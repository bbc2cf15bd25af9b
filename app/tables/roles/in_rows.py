"""Tables that name branch and size in each row: telling them from others, and their sizes."""

from itertools import pairwise
from statistics import mean

from ...demand.sizes import Likeness, parse_size
from ...phrases import Doubt, Message, listed
from ..cells.dates import period_in
from ..cells.numbers import is_figure
from ..cells.words import (
    is_description,
    is_known,
    is_measure,
    is_stock,
    may_be_money,
    mentions_total,
    says,
)
from ..options import Choice, Role, Shape
from .across import sizes_across
from .branches import find_branch, possible_branches
from .choosing import Roles, choices_of
from .coded_sizes import size_share, ways_to_split
from .columns import Column
from .periods import period_columns
from .pieces import figures_after, find_pieces
from .scores import branch_score, product_merit, size_score
from .unread import adds_up

_ONE_SIZE = Choice("the article has one size", {"layout": Shape.ONE_SIZE})


def shape_in_rows(roles: Roles) -> Shape | None:
    """Give the roles of size, branch and quantity in turn, or return None for another table.

    `roles.size` is set in either case, if some column lists sizes.
    """
    reading = roles.reading
    if reading.coded:
        roles.size = find_product(roles)
    elif reading.shape is not Shape.ONE_SIZE:
        roles.size = roles.best(Role.SIZE, size_score) or _size_by_cells(roles)
    if reading.shape is Shape.TURNED or not (reading.shape or _names_both_in_rows(roles)):
        return None
    if roles.size and not reading.coded:
        roles.give_with_note(Role.SIZE, roles.size)
    shape = Shape.LONG if roles.size else _without_size(roles)
    find_branch(roles)
    stated = any(column.stated is Role.QUANTITY for column in roles.free)
    is_periodic = reading.shape is Shape.PERIODS or not (stated or roles.holder(Role.DATE))
    if is_periodic and roles.size and (periods := period_columns(roles.free)):
        roles.give(Role.QUANTITY, periods)
        return Shape.PERIODS
    find_pieces(roles)
    return shape


def find_product(roles: Roles) -> Column | None:
    """Give the role of the product, and return the column that has it."""
    reading, size = roles.reading, roles.holder(Role.SIZE)

    def merit(column: Column) -> tuple[object, ...]:
        if reading.coded:
            return size_share(column, reading), len(column.distinct)
        return bool(column.stated), product_merit(column, size) or ()

    if products := _products(roles, reading.coded):
        roles.give(Role.PRODUCT, [max(products, key=merit)])
    elif reading.coded:
        problem = Message(
            "no column holds product codes.", by_flag="Name it with --column product=HEADER."
        )
        raise roles.sheet.refusal(problem, roles.header)
    return roles.holder(Role.PRODUCT)


def _products(roles: Roles, any_text: bool) -> list[Column]:
    """Return the columns headed as products, and with `any_text` those that could be."""
    if given := [column for column in roles.free if column.given is Role.PRODUCT]:
        return given
    found = [column for column in roles.free if column.known is Role.PRODUCT]
    found += [c for c in roles.free if not c.stated and product_merit(c, None)]
    texts = [c for c in roles.free if any_text and not (c.role or c.is_numeric or c in found)]
    return found + [c for c in texts if says(c.heading, "describing") or not is_known(c.heading)]


def _size_by_cells(roles: Roles) -> Column | None:
    """Return the one column that looks like sizes. It asks if codes end in sizes as well."""
    ranks = {column: _size_rank(column, roles) for column in roles.free}
    found = [column for column in ranks if 0 < ranks[column] == max(ranks.values())]
    codes = [] if sizes_across(roles.free)[1:] else _products(roles, any_text=True)
    if found and not found[0].is_numeric:  # a code and a size that go together say the same
        codes = [c for c in codes if c.count_pairs(found[0]) > len(set(c.cells))]
    codes = [column for column in codes if column not in found]
    if ways := ways_to_split(codes, surely=not roles.itemised or bool(found)):
        asked = "no column is headed as the size, but the product codes seem to end in it."
        raise roles.question(asked, [*ways, *choices_of(Role.SIZE, found), _ONE_SIZE], codes)
    if found[1:]:
        asked = f"the sizes could be in {listed([column.label for column in found])}."
        raise roles.question(asked, choices_of(Role.SIZE, found), found)
    return next(iter(found), None)


def _size_rank(column: Column, roles: Roles) -> int:
    """Return how much the cells under an unknown heading look like sizes, from 0 to 3."""
    heading, figures = column.heading, column.figures
    is_other = says(heading, "about", "branch", "quantity", "date", "other", "channel", "receipt")
    is_money = says(heading, "money") and column.likeness is not Likeness.SPELLED
    is_other = is_other or is_money or (is_description(heading) and not says(heading, "money"))
    if column.role or is_other or mentions_total(heading) or parse_size(heading):
        return 0
    if column.likeness is Likeness.SPELLED:
        is_mark = len(column.distinct) == 2 and column.has_usual_value
        return 3 if column.size_share > 0.7 and not (column.are_genders or is_mark) else 0
    if not column.likeness or period_in(heading) or roles.are_prices(column):
        return 0
    named = [c for c in roles.free if c.role is Role.BRANCH]
    is_wide = any(c.count_with(roles.dividing) >= len(c.cells) for c in named)
    if is_wide and not (roles.reading.shape or any(map(_counts_pieces, roles.free))):
        return 0
    is_large = min(figures, default=0) > 5  # tills and quantities are small numbers too
    if not column.repeats:
        steps = {after - before for before, after in pairwise(figures)}
        is_run = len(figures) > 2 and len(steps) == 1 and 0 < min(steps) <= 12
        return 2 if is_large and is_run else 0
    if column.likeness is Likeness.USUAL and (is_large or not roles.itemised):
        return 2
    return int(not roles.itemised)


def _names_both_in_rows(roles: Roles) -> bool:
    """Tell a long table from one with unknown sizes, or the branches, across the top."""
    size, is_coded = roles.size, roles.reading.coded
    rest = [column for column in roles.free if column is not size]
    counts = list(filter(_counts_pieces, rest))
    if size is None:
        counted = bool(counts) or any(is_stock(column.heading) for column in rest)
        unknown = [c for c in rest if c.is_numeric and not is_known(c.heading)]
        few = (counted or len(unknown) < 2) if roles.itemised else (counted and not unknown)
        return few and not sizes_across(rest)
    repeats = size.repeats_with(roles.dividing)
    if any(repeats or not is_figure(column.heading) for column in period_columns(rest)):
        return True
    if not (is_coded or repeats or size_score(size) or size.stated):
        return bool(counts) and not sizes_across(rest)
    named = any(
        column.given is Role.BRANCH
        or (branch_score(column, size) and (repeats or not column.is_numeric))
        for column in rest  # a branch may be called "Outlet"
    )
    is_money = all(
        not c.stated and (is_description(c.heading) or may_be_money(c.heading)) for c in counts
    )
    if named or (counts and not (is_money and figures_after(size, roles)[1:])):
        return True
    return (repeats or is_coded) and not _has_branches_across(roles, size)


def _has_branches_across(roles: Roles, size: Column) -> bool:
    """Tell whether each product lists its sizes once, beside figures that are all alike."""
    figures = figures_after(size, roles)
    labels = [c for c in roles.free if not c.is_numeric or c.role or c.index < size.index]
    labels = [column for column in (*labels, *roles.keys) if column is not size]
    if roles.reading.coded:  # the code names the product too
        labels = [c for c in labels if size.count_with([c]) > size.count_with([])]
    rows, blocks = size.count_with(labels), labels[0].count_with(labels[1:]) if labels else 1
    pieces = [column for column in figures if not mentions_total(column.heading)]
    if len(pieces) > 1 and any(adds_up(c, [p for p in pieces if p is not c]) for c in figures[-2:]):
        return True
    if rows < 0.9 * size.count_rows() or not pieces[1:]:
        return not any(c.repeats and not c.role for c in roles.free[:13] if c is not size)
    is_full = rows >= 0.6 * blocks * len(size.distinct)
    is_unnamed = not any(c in labels and c.distinct[1:] for c in possible_branches(roles))
    means = sorted(mean(column.figures or [0]) for column in pieces)
    alike = any(high <= 1.5 * low for low, high in zip(means, means[2:], strict=False))
    return is_full + is_unnamed + (alike or len(means) > 5) >= 2


def _without_size(roles: Roles) -> Shape:
    if roles.reading.shape is Shape.ONE_SIZE:
        return Shape.ONE_SIZE
    texts = [column for column in roles.free if not column.role and not column.is_numeric]
    names = [column for column in roles.free if column.role is Role.BRANCH] or texts
    once = any(len(set(c.cells)) == len(c.cells) for c in names)
    once = once or (bool(roles.dividing) and not all(c.repeats_with(roles.dividing) for c in names))
    if once and not roles.itemised:
        roles.notes.append(Doubt("No column holds sizes, so the article has one size."))
        return Shape.ONE_SIZE
    maybe = [c for c in roles.free if c.likeness and not c.role and not is_measure(c.heading)]
    choices = [*choices_of(Role.SIZE, maybe), _ONE_SIZE]
    raise roles.question("no column holds the size, and none looks like it.", choices, maybe)


def _counts_pieces(column: Column) -> bool:
    return says(column.heading, "quantity") or column.stated is Role.QUANTITY
