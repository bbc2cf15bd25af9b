"""Where a table has its dates: in one column, in several, or in the headings of its quantities."""

import re
from collections.abc import Sequence

from ...demand.ledger import Grain
from ..cells.dates import parse_moment, period_in, unit_of
from ..cells.words import is_description, may_be_money, says
from ..options import Role
from .choosing import Roles
from .columns import Column
from .scores import is_delivered, is_money


def find_dates(roles: Roles) -> list[Column]:
    """Give the role of the date, and return the further columns that complete it."""
    free = [c for c in roles.free if not says(c.heading, "void", "returned")]
    dates = date_columns(free, roles.reading.holds == "deliveries")
    roles.give(Role.DATE, dates[:1])
    roles.give(Role.IGNORE, dates[1:])
    if roles.of_sales and dates:
        dates[0].known = Role.DATE  # so that a turned table does not take it for a branch
        roles.itemised = True
    return dates[1:]


def date_columns(columns: Sequence[Column], deliveries: bool) -> list[Column]:
    """Return the finest date, or a week, month or day and then the columns that complete it."""
    found = [c for c in columns if c.stated is Role.DATE]
    if not found:
        # A bare number under an unknown heading could be a receipt or a price.
        free = [column for column in columns if not column.stated and column.cells]
        spelled = [c for c in free if not c.is_numeric or _says_date(c.heading)]
        found = [c for c in free if c.role is Role.DATE]
        found += [c for c in spelled if not c.role and _grain(c) < Grain.ORDER]
    by_unit = {unit_of(column.heading): column for column in reversed(found)}
    fullest = max((len(column.cells) for column in found), default=0)
    found.sort(
        key=lambda c: (
            _grain(c),
            len(c.cells) < 0.9 * fullest,
            deliveries and not is_delivered(c.heading),
        )
    )
    if not found or _grain(found[0]) < Grain.ORDER:
        return found[:1]
    for units in ("day", "month", "year"), ("week", "year"), ("month", "year"), ("week",), ("day",):
        if all(unit in by_unit and _grain(by_unit[unit]) is Grain.ORDER for unit in units):
            return [by_unit[unit] for unit in units]
    return found[:1]


def period_columns(columns: Sequence[Column]) -> list[Column]:
    """Return the columns that hold the pieces of one day, week or month each."""
    found = [
        column
        for column in columns
        if column.stated in (None, Role.QUANTITY)
        and (column.is_numeric or not column.cells)
        and period_in(column.heading)
        and not is_description(column.heading)
    ]
    pieces = [column for column in found if says(column.heading, "quantity")]
    pieces = [column for column in pieces if not may_be_money(column.heading)]
    found = pieces or [c for c in found if not (may_be_money(c.heading) and is_money(c, True))]
    return found if len(found) > 1 else []


def _grain(column: Column) -> Grain:
    moments = [parse_moment(cell, unit_of(column.heading)) for cell in column.cells[:200]]
    found = [moment.grain for moment in moments if moment]
    return max(set(found), key=found.count) if 2 * len(found) > len(moments) else Grain.NONE


def _says_date(heading: str) -> bool:
    return bool(unit_of(heading) or re.search("date|datum|fecha|period", heading.casefold()))
