"""Columns that tell the rows of one branch and size apart: the colour, and the length or cup."""

from ...demand.sizes import fold, likeness, parse_size, wearing_order
from ...phrases import Doubt, Guess, listed, quoted
from ..cells.colours import are_colours, heads_colours, mentions_colour, variants_among
from ..cells.halves import are_cups, are_lengths, are_waists, joined_size
from ..cells.words import ends_in_total, is_description, is_known, is_remark, is_total, says
from ..options import Role
from .across import sizes_across
from .choosing import Roles
from .columns import Column

_MOST_NAMES = 500


def find_variants(roles: Roles) -> None:
    """Give the roles of colour and length first, since they change how other columns look."""
    if colour := roles.best(Role.COLOUR, _colour_score):
        colour.known = Role.COLOUR
        roles.give(Role.COLOUR, [colour])
    if second := _first_half_down(roles) or _second_size(roles):
        second.known = Role.SECOND_SIZE
        roles.give(Role.SECOND_SIZE, [second])
    if not any(column.role is Role.SIZE and column.likeness for column in roles.free):
        for column in roles.free:
            if column.role in (None, Role.SIZE) and not column.is_numeric:
                _see_sizes_in(column)


def find_colour_of_sales(roles: Roles, left: list[Column]) -> None:
    """Give the colour's role to one of the columns `left`, without asking: most sales add up.

    One colour is enough, since later rows or other files may have more.
    """
    scored = {c: (c.stated is Role.COLOUR, _colour_score(c, least=1)) for c in left}
    if any(map(any, scored.values())):
        roles.give(Role.COLOUR, [max(left, key=scored.__getitem__)])


def check_colour(roles: Roles, key: Column) -> None:
    """Ignore colours under another heading if each branch has but one, as with a grade."""
    colour, product = roles.holder(Role.COLOUR), roles.holder(Role.PRODUCT)
    if colour is None or colour.given:
        return
    if not heads_colours(colour.heading):
        if key.count_with([colour]) == key.count_with([]):
            roles.give(Role.IGNORE, [colour])
            return
        roles.notes.append(
            Guess(f"{colour.label} was taken for the colours, judging by its cells.")
        )
    if product and 1 < len(product.distinct) <= len(colour.distinct):
        names = listed([quoted(name) for name in product.distinct])
        roles.notes.append(
            Doubt(
                f"{product.label} holds {names}, which were read as colours of one article.",
                by_flag="Choose one with --where.",
            )
        )


def _colour_score(column: Column, least: int = 2) -> float:
    """Rate a column as the colour. A colour's name scores more than its code."""
    heading = column.heading
    if column.role or column.colour or parse_size(heading):
        return 0
    headed = heads_colours(heading)
    if not headed and (column.is_numeric or is_description(heading)):
        return 0
    names = column.distinct[:_MOST_NAMES]
    if headed and len(names) < least:  # "Total Eclipse" is a colour
        cells = dict.fromkeys(column.cells)
        names = [c for c in cells if not (is_total(c) or ends_in_total(c) or is_remark(c))]
    if len(set(map(fold, names))) < least or 2 * len(variants_among(names)) > len(names):
        return 0
    if headed:
        return 3 + any(map(mentions_colour, names)) / 2 + (not column.is_numeric) / 4
    unknown = says(heading, "variant", "colour") or not is_known(heading)
    return 1.5 if unknown and len(column.distinct) < _MOST_NAMES and are_colours(names) else 0


def _first_half_down(roles: Roles) -> Column | None:
    """Return the waists of a table with a column for each length, or the bands of one with cups."""
    free = roles.free
    firsts = [
        c for c in free if says(c.heading, "first_size") and c.stated in (None, Role.SECOND_SIZE)
    ]
    first = next((c for c in firsts if c.distinct[1:] and are_waists(c.distinct)), None)
    if not first or not any(column.role is Role.BRANCH for column in free):
        return None
    across = [column for column in free if column.index > first.index and not column.role]
    cups = [column for column in across if are_cups(column.heading.split("/"))]
    if cups[1:]:  # which are no sizes by themselves
        for column in cups:
            column.given = Role.QUANTITY
        return first
    return first if sizes_across(free)[1:] and are_lengths(sizes_across(free)) else None


def _second_size(roles: Roles) -> Column | None:
    """Return the column of lengths or cups, unless it merely describes each size."""
    free = roles.free
    if given := [column for column in free if column.given is Role.SECOND_SIZE]:
        seconds = given
    else:
        jeans = {"w", "l"} <= {fold(c.heading) for c in free} and len(sizes_across(free)) == 1
        seconds = [
            column
            for column in free
            if (says(column.heading, "second_size") or (jeans and fold(column.heading) == "l"))
            and not column.stated
            and 0 < len(column.distinct) < 30
        ]
    firsts = [c for c in free if says(c.heading, "first_size") or fold(c.heading) == "w"]
    firsts = [c for c in firsts if not c.stated and c.likeness]
    sizes = [column for column in free if column.role is Role.SIZE]
    branches = [column for column in free if column.role is Role.BRANCH]
    for second in seconds:
        for first in (column for column in sizes + firsts if column is not second):
            varies = first.count_with([second]) > first.count_with([])
            pairs = [pair for pair in second.beside(first)[:300] if parse_size(pair[1])]
            fit = sum(bool(parse_size(joined_size(one, other))) for other, one in pairs)
            if given or (2 * fit > len(pairs) and (varies or (not sizes and first in firsts))):
                first.known = first.known if first.role is Role.SIZE else Role.SIZE
                return second
        across = [] if sizes else sizes_across(free)
        fits = across[1:] and all(parse_size(joined_size(s, second.distinct[0])) for s in across)
        if given or (fits and any(c.count_with([second]) > c.count_with([]) for c in branches)):
            return second
    return None


def _see_sizes_in(column: Column) -> None:
    """Judge a column of cells such as "Navy / M" by the sizes in them."""
    names = column.distinct[:_MOST_NAMES]
    variants = variants_among(names).values()
    headed = says(column.heading, "size", "variant")
    if 2 * len(variants) > len(names) and (headed or are_colours({v.colour for v in variants})):
        column.likeness = likeness(wearing_order(list({variant.size for variant in variants})))
        column.size_share, column.holds_variants = len(variants) / len(names), True
