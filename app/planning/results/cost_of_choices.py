"""What the buyer's own choices cost: locks, bans, pins, or an offer."""

from dataclasses import replace

from ..terms.declared import Terms
from .result import Result


def without_choices(terms: Terms) -> Terms | None:
    """Return the terms without locks, bans, pins and an offer, or None if they have none.

    Branches and sizes that are left out stay so, since both plans must answer the same demand.
    """
    free = replace(terms, require=(), forbid=(), pin=(), offer=())
    if terms.available:  # those lots overrule all but the pins
        free = replace(terms, pin=())
    return None if free == terms else free.alone()


def cost_of_choices(result: Result, free: Result) -> tuple[float, float] | None:
    """Return by how much the plan's objective is above the free plan's, and that objective."""
    if result.objective is None or free.objective is None:
        return None
    return result.objective - free.objective, free.objective
