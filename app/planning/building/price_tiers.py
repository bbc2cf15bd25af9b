"""A problem for each price that the order's size can bring, where the plan is made for profit.

The objective is what a plan earns less than a perfect supply would, at the best of those prices.
"""

import math
from dataclasses import dataclass, replace

from solver_core.model.problem import Plan, Problem

from ...phrases import phrase
from ..terms.declared import SEPARATE, Terms
from ..terms.refusal import TermError
from .problem import at_price


@dataclass(frozen=True, eq=False)
class Tier:
    """The problem for the orders that have one price. `start` is the break that gives it."""

    problem: Problem
    start: int = 0
    price: float = 0.0
    perfect: float = 0.0
    """The profit of a perfect supply, the same for all tiers."""
    offset: float = 0.0
    """Added to the objective of `problem`, it gives the loss against that perfect supply."""

    def shifted(self, plan: Plan) -> Plan:
        """Return a plan of this tier with the objective that is comparable among all tiers."""
        return (
            replace(plan, objective=max(plan.objective + self.offset, 0.0)) if self.offset else plan
        )


def tiers_of(problem: Problem, terms: Terms) -> list[Tier]:
    """Return a tier for each price that the order interval reaches; for the best fit, just one.

    Raises TermError for a break that lies within the tolerance of colours that share their ratios.
    """
    given = _charge_for_given_lots(terms)
    if not terms.aim.counts_money:
        return [Tier(problem, offset=given)]
    assert terms.price is not None
    assert terms.retail is not None
    (low, high), breaks = problem.between, ((0, terms.price), *terms.price_breaks)
    ends = [start - 1 for start, _ in breaks[1:]] + [high]
    need, found, perfect = float(problem.cost.need.sum()), [], -math.inf
    for (start, price), end in zip(breaks, ends, strict=True):
        if (between := (max(low, start), min(high, end)))[0] > between[1]:
            continue
        if between != problem.between and problem.parts and not problem.apart:
            reason = phrase(
                "the break at {:,} pieces lies", max(start, 1) if start > low else end + 1
            )
            raise TermError(
                "price_breaks",
                phrase(
                    "{} within the tolerance, which holds for each colour. Give an order "
                    "interval in place of the tolerance, or neither.",
                    reason,
                ),
            )
        own = at_price(replace(problem, between=between), terms, price)
        # Every piece that is wanted sells, and no other is bought unless its salvage pays.
        exact = terms.retail * float(problem.demand.sum()) - price * need
        perfect = max(perfect, exact + max(terms.salvage - price, 0) * (between[1] - need))
        found.append(Tier(own, start, price, offset=-exact - own.charges.base * own.demand.size))
    tiers = [replace(each, perfect=perfect, offset=each.offset + perfect + given) for each in found]
    return tiers or [Tier(problem)]


def _charge_for_given_lots(terms: Terms) -> float:
    """Return what the lot-types of an offer or a delivery cost, however they are shared out."""
    lots = [lot if terms.colour_lots == SEPARATE else lot.plain for _, lot in terms.offer]
    return terms.lot_type_cost * len(set(lots))


def tier_for(problem: Problem, terms: Terms, pieces: int) -> Tier:
    """Return the tier that an order of so many pieces falls into."""
    tiers = tiers_of(problem, terms)
    return next((tier for tier in reversed(tiers) if tier.start <= pieces), tiers[0])
