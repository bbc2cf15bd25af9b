"""What the buyer's own choices cost: locks, bans, pins, branches left out, or an offer."""

from dataclasses import replace

import numpy as np

from .result import Result
from .terms import Terms


def unsteered(terms: Terms) -> Terms | None:
    """The terms of the free optimum. None if these are free already."""
    free = replace(terms, require=(), forbid=(), pin=(), exclude=(), offer=())
    return None if free == terms else free.alone()


def cost_of_steering(result: Result, free: Result) -> tuple[float, float] | None:
    """How much more the plan costs than the free one, and what that one costs.

    With branches left out, both are in pieces off the whole demand, of which theirs is short.
    """
    if result.objective is None or free.objective is None:
        return None
    if not result.terms.exclude:
        return result.objective - free.objective, free.objective
    supply, left_out = np.zeros(free.supply.shape), set(result.terms.exclude)
    supply[[name not in left_out for name in free.demand.branches]] = result.supply
    off = free.short + free.over
    return float(np.abs(supply - free.demand.values).sum()) - off, off
