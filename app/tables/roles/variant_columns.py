"""Columns that tell the rows of one branch and size apart: the colour, and the length or cup."""

from ...demand.sizes import fold, likeness, parse_size, wearing_order
from ...phrases import Doubt, listed, quoted
from ..cells.colours import are_colours, heads_colours, mentions_colour, variants_among
from ..cells.halves import joined_size
from ..cells.words import is_description, says
from ..options import Role
from . import scores
from .across import sizes_across
from .choosing import Roles
from .columns import Column

_MOST_NAMES = 500


def find_variants(roles: Roles) -> None:
    """Give these two roles before any other, since they change what the other columns look like."""
    if colour := find_colour(roles):
        colour.known = Role.COLOUR
    if second := _second_size(roles):
        second.known = Role.SECOND_SIZE
        roles.give(Role.SECOND_SIZE, [second])
    if not any(column.role is Role.SIZE and column.likeness for column in roles.free):
        for column in roles.free:
            if column.role in (None, Role.SIZE) and not column.is_numeric:
                _see_sizes_in(column)


def find_colour(roles: Roles) -> Column | None:
    """Of a colour's code and its name, the name is taken. One colour alone is none."""
    colour = roles.best(Role.COLOUR, _colour_score)
    roles.give(Role.COLOUR, [colour] if colour else [])
    return colour


def check_colour(roles: Roles, key: Column) -> None:
    """Colours under another heading may be a grade of the branches, if each has but one."""
    colour, product = roles.holder(Role.COLOUR), roles.holder(Role.PRODUCT)
    if colour is None or colour.given:
        return
    if not heads_colours(colour.heading):
        if key.count_with([colour]) == key.count_with([]):
            roles.give(Role.IGNORE, [colour])
            return
        roles.notes.append(
            Doubt(f"{colour.label} was taken for the colours, judging by its cells.")
        )
    if product and 1 < len(product.distinct) <= len(colour.distinct):
        names = listed([quoted(name) for name in product.distinct])
        roles.notes.append(
            Doubt(
                f"{product.label} holds {names}, which were read as colours of one article.",
                by_flag="Choose one with --where.",
            )
        )


def _colour_score(column: Column) -> float:
    heading = column.heading
    if column.role or column.colour or parse_size(heading):
        return 0
    headed = heads_colours(heading)
    if not headed and (column.is_numeric or is_description(heading)):
        return 0
    names = column.distinct[:_MOST_NAMES]
    if len(set(map(fold, names))) < 2 or 2 * len(variants_among(names)) > len(names):
        return 0
    if headed:
        return 3 + any(map(mentions_colour, names)) / 2 + (not column.is_numeric) / 4
    unknown = says(heading, "variant", "colour") or not scores.is_known(heading)
    return 1.5 * (unknown and len(column.distinct) < _MOST_NAMES and are_colours(names))


def _second_size(roles: Roles) -> Column | None:
    """A length that merely describes each size is none."""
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
    """Cells such as "Navy / M" are as much like sizes as their sizes are."""
    names = column.distinct[:_MOST_NAMES]
    variants = variants_among(names).values()
    headed = says(column.heading, "size", "variant")
    if 2 * len(variants) > len(names) and (headed or are_colours({v.colour for v in variants})):
        column.likeness = likeness(wearing_order(list({variant.size for variant in variants})))
        column.size_share, column.holds_variants = len(variants) / len(names), True
