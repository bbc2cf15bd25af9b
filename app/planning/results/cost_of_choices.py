"""What the buyer's own choices cost: locks, bans, pins, or an offer."""

from dataclasses import replace

from ..terms.declared import Terms
from .result import Result


def without_choices(terms: Terms) -> Terms | None:
    """The terms without those choices. None if there are none.

    Branches and sizes that are left out stay so, since both plans must answer the same demand.
    """
    free = replace(terms, require=(), forbid=(), pin=(), offer=())
    if terms.available:  # those lots overrule all but the pins
        free = replace(terms, pin=())
    return None if free == terms else free.alone()


def cost_of_choices(result: Result, free: Result) -> tuple[float, float] | None:
    """How much more the plan costs than the free one, and what that one costs."""
    if result.objective is None or free.objective is None:
        return None
    return result.objective - free.objective, free.objective
