"""A look at the figures that a reading leaves out or takes in, and that could change its sums."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ...phrases import Doubt
from ..cells.words import is_description, is_known, is_packing, mentions_total, says
from ..options import Role, Shape
from .choosing import MOST_COMPARED, Roles, role_choices
from .columns import Column

_UNREAD = (None, Role.IGNORE, Role.TOTAL)


def check_figures(roles: Roles, shape: Shape) -> None:
    """Ask about any figures that could change the sums, or give them their role if it is plain."""
    pieces = roles.holders(Role.QUANTITY)
    unread = [
        column
        for column in roles.columns
        if column.is_numeric and not column.stated and roles.taken.get(column) in _UNREAD
    ]
    roles.give(Role.PACK, [column for column in roles.columns if column.given is Role.PACK])
    if not any(not mentions_total(column.title) for column in pieces):
        return
    if not roles.holder(Role.PACK):
        _check_packs(roles, pieces, unread, shape)
    if shape in (Shape.WIDE, Shape.TURNED) and not roles.holder(Role.PACK):
        _check_total(roles, pieces, unread, "branch" if shape is Shape.TURNED else "size")
    if shape is Shape.TURNED:
        _check_branches(roles, roles.holders(Role.QUANTITY))
    if roles.of_sales and len(pieces) == 1 and not roles.holder(Role.RETURNS):
        for column in unread:
            if column not in roles.taken and _may_count_returns(column, pieces[0]):
                asked = f"{column.label} was not understood, and could count returned pieces."
                choices = role_choices(
                    column, {Role.RETURNS: "it does", Role.IGNORE: "it does not"}
                )
                raise roles.question(asked, choices, [column])


def _may_count_returns(column: Column, pieces: Column) -> bool:
    """Tell whether an unknown column is 0 or blank in most rows, and never more than was sold."""
    pairs = pieces.figures_beside(column)
    counted = [(sold, abs(back)) for sold, back in pairs if back]
    is_rare = 0 < len(counted) <= 0.3 * len(pairs) and column.is_whole
    is_unknown = not (is_known(column.heading) or says(column.heading, "attributes"))
    return is_rare and is_unknown and all(back <= sold for sold, back in counted)


def _sums(columns: Sequence[Column]) -> np.ndarray:
    return np.asarray(sum(c.sample for c in columns if not mentions_total(c.title)))


def adds_up(total: Column, parts: Sequence[Column], times: Column | None = None) -> bool:
    """Tell whether a column is the sum of these, but for rounding and in nearly all rows."""
    sums = _sums(parts) * (times.sample if times else np.ones(len(total.sample)))
    counted = (total.sample != 0) | (sums != 0)
    close = np.abs(total.sample - sums)[counted] <= 0.01 * np.abs(sums[counted])
    return len(parts) + bool(times) > 1 < len(close) and bool(close.mean() > 0.9)


def _check_packs(roles: Roles, pieces: list[Column], unread: list[Column], shape: Shape) -> None:
    """Find or ask for a column of packs or cartons by which the quantities are multiplied."""
    sums, in_packs = _sums(pieces), is_packing(pieces[0].heading) and not pieces[1:]
    totals = [column for column in unread if not is_description(column.heading)]
    factors = [c for c in totals if c.is_whole and max(c.figures, default=0) > 1]
    for column in [c for c in factors if not adds_up(c, pieces)]:
        is_headed = is_packing(column.heading)
        total = next((t for t in totals if adds_up(t, pieces, column)), None)
        if is_headed and (in_packs or (total and mentions_total(total.heading))):
            roles.give(Role.PACK, [column])
            roles.notes.append(Doubt(f"The quantities were multiplied by {column.label}."))
            return
        if is_headed:
            are_pieces = says(pieces[0].heading, "pieces") or _are_packed_by(sums, column)
            is_open = bool(total) or not are_pieces
        else:
            is_price = len(column.distinct) == 1 or min(column.figures) > 12
            is_open = bool(total and pieces[1:] and not (is_known(column.heading) or is_price))
        if is_open and shape is not Shape.PERIODS:
            asked = f"the quantities could count packs or be a pack's ratio, beside {column.label}"
            asked += f" and {total.label}." if total else "."
            ways = {Role.PACK: "they are to be multiplied by it", Role.IGNORE: "they are pieces"}
            raise roles.question(asked, role_choices(column, ways), [column])


def _are_packed_by(sums: np.ndarray, packs: Column) -> bool:
    """Tell whether the sums fill whole packs of that size, or need just that many cartons."""
    counts = np.maximum(packs.sample, 1)
    if not (sums % counts).any():
        return True
    fullest = (sums / counts).max()
    return (
        len(set(sums)) > 3 and len(set(counts)) > 1 and bool((sums >= (counts - 1) * fullest).all())
    )


def _check_total(roles: Roles, pieces: list[Column], unread: list[Column], what: str) -> None:
    """Ask about, or skip, a column that the total counts and the reading not, or the reverse."""
    headed = [column for column in (*unread, *pieces) if mentions_total(column.title)]
    total = headed[0] if headed else max(pieces, key=lambda column: column.index)
    read = [column for column in pieces if column is not total]
    is_unsure = not headed and (what == "size" or len(total.cells) < 3 or total.sample.sum() < 10)
    if is_unsure or headed[1:] or total.given or any(column.colour for column in read):
        return
    for column in unread if headed and not adds_up(total, read) else ():
        if not is_known(column.heading) and adds_up(total, [*read, column]):
            raise _role_question(roles, column, what, f"{total.label} counts {column.label} in.")
    suspects = [c for c in read if not c.given and c.sample.any()] if len(read) < 200 else []
    for apart in [(), *zip(suspects), *combinations(suspects[:12], 2)]:
        if adds_up(total, [column for column in read if column not in apart]):
            for column in apart:
                why = f"{total.label} leaves {column.label} out."
                if not _is_unlike(column, read, roles):
                    raise _role_question(roles, column, what, why)
                roles.give(Role.IGNORE, [column])
                roles.notes.append(Doubt(f"{why} It was not read."))
            if not headed:
                roles.give(Role.TOTAL, [total])
                roles.notes.append(Doubt(f"{total.label} adds the others up, and was skipped."))
            return


def _check_branches(roles: Roles, pieces: list[Column]) -> None:
    """Ask about a column among the branches of a turned table that is unlike the others."""
    branches = [c for c in pieces[:MOST_COMPARED] if c.cells and not mentions_total(c.title)]
    for column in pieces:
        if not column.given and _is_unlike(column, branches, roles):
            why = f"{column.label} stands with the branches, but looks like prices or codes."
            raise _role_question(roles, column, "branch", why)


def _is_unlike(column: Column, pieces: Sequence[Column], roles: Roles) -> bool:
    """Tell whether a column alone has barcodes, decimals, or one large figure for each product."""
    others = [other for other in pieces if other is not column and other.cells]
    if len(column.figures) < 3 or not others:
        return False
    if min(column.figures) >= 1e8 or (not column.is_whole and all(c.is_whole for c in others)):
        return True
    varied = sum(len(c.distinct) > len(column.distinct) for c in others)
    if min(column.figures) <= 6 or 2 * varied <= len(others):
        return False
    return 2.5 * column.runs <= len(column.cells) or roles.describes_goods(column)


def _role_question(roles: Roles, column: Column, what: str, why: str) -> Exception:
    ways = {Role.IGNORE: f"it is no {what}", Role.QUANTITY: f"it is a {what}"}
    return roles.question(why, role_choices(column, ways), [column])
