"""(Q, r) policies, after chapter 3 of Bessadok's thesis on the approximate optimisation of logistic
problems. Q pieces are ordered whenever the stock, with what is on order, falls to r.

Demand during the lead time is normal with mean mu and deviation sigma, and what is short waits.
All functions work on arrays, one element for each thing that is stocked.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from solver_core.model.arrays import Flags, Floats

from ..errors import KeywordError
from ..phrases import phrase

DAYS_IN_A_YEAR = 365
MEASURES = ("fill-rate", "no-stock-out")
_LEAST_DURING_LEAD_TIME = 10


@dataclass(frozen=True)
class Conditions:
    lead_days: float
    order_cost: float
    holding_cost: float
    """The cost of keeping one piece for a year."""
    service: float
    """The percentage of pieces served from stock, or of lead times without a stock-out."""
    measure: str = MEASURES[0]

    def __post_init__(self) -> None:
        for name in ("order_cost", "holding_cost"):
            if not 1e-9 <= getattr(self, name) <= 1e9:
                raise KeywordError(name, "give an amount above 0.")
        if not 0 <= self.lead_days <= 10 * DAYS_IN_A_YEAR:
            raise KeywordError("lead_days", phrase("the limit is {:,}.", 10 * DAYS_IN_A_YEAR))
        if not 50 < self.service < 100:  # at 50 or under, program (11)-(13) is unbounded
            raise KeywordError("service", "give a percentage above 50 and below 100, such as 97.")


@dataclass(frozen=True, eq=False)
class Policy:
    quantity: Floats
    reorder_point: Floats
    cost: Floats
    """The cost of a year's orders and stock: equation (11)."""


class StockModel:
    """The demand for some stocked things during their lead time, from which policies follow."""

    def __init__(self, annual: Floats, daily_sd: Floats, conditions: Conditions) -> None:
        """Model the stock of each annual demand, all of which must be above 0."""
        self._annual, self._conditions = annual, conditions
        self._short = 1 - conditions.service / 100
        self._by_fill_rate = conditions.measure == MEASURES[0]
        self.economic = np.sqrt(2 * annual * conditions.order_cost / conditions.holding_cost)
        self.mu = annual * conditions.lead_days / DAYS_IN_A_YEAR
        self.sigma = np.maximum(daily_sd * math.sqrt(conditions.lead_days), 1e-12 * self.economic)

    @property
    def thin(self) -> Flags:
        """Mark where sales are too few or too uneven to be modelled by a normal curve."""
        return (self.mu < _LEAST_DURING_LEAD_TIME) | (self.sigma > self.mu / 2)

    def classic(self) -> Policy:
        """Return the economic order quantity, with the reorder point that gives the service."""
        return self._priced(self.economic, self._point(self.economic))

    def optimal(self) -> Policy:
        """Return the cheapest policy that gives the service: program (11)-(13).

        The chance of no stock-out does not depend on Q, so under that measure it is the classic
        one.
        """
        if not self._by_fill_rate:
            return self.classic()
        sigma, short = self.sigma, self._short

        def rises(z: Floats) -> Flags:
            """Tell whether the cost rises with the safety factor z, where (12) holds exactly."""
            quantity = sigma * _loss(z) / short
            return np.asarray(_tail(z) * (1 - (self.economic / quantity) ** 2) < 2 * short)

        highest = (self._point(self.economic) - self.mu) / sigma
        lowest = (
            -10 - short * self.economic / math.sqrt(1 - 2 * short) / sigma - 1 / (1 - 2 * short)
        )
        quantity = sigma * _loss(_first(rises, 2 * lowest, highest)) / short
        return self._priced(quantity, self._point(quantity))

    def whole(self, carton: int) -> Policy:
        """Return a policy in whole cartons, with the least whole reorder point for the service."""
        fewer = np.maximum(np.floor(self.optimal().quantity / carton), 1) * carton
        one, other = (
            self._priced(quantity, np.ceil(self._point(quantity) - 1e-7).clip(0) + 0.0)
            for quantity in (fewer, fewer + carton)
        )
        better = other.cost < one.cost
        pairs = zip(vars(other).values(), vars(one).values(), strict=True)
        return Policy(*(np.where(better, *pair) for pair in pairs))

    def _point(self, quantity: Floats) -> Floats:
        """Return the least reorder point that gives the service with this order quantity."""
        if not self._by_fill_rate:
            return self.mu + NormalDist().inv_cdf(1 - self._short) * self.sigma
        allowed = self._short * quantity / self.sigma
        z = _first(lambda z: _loss(z) <= allowed, -allowed - 1, np.full(len(allowed), 12.0))
        return self.mu + z * self.sigma

    def _priced(self, quantity: Floats, point: Floats) -> Policy:
        """Return the policy with this quantity and reorder point, and its yearly cost."""
        ordering = self._conditions.order_cost * self._annual / quantity
        holding = self._conditions.holding_cost * (quantity / 2 + point - self.mu)
        return Policy(quantity, point, ordering + holding)


def _first(holds: Callable[[Floats], Flags], low: Floats, high: Floats) -> Floats:
    """Find by bisection the least value between `low` and `high` for which `holds` is true."""
    for _ in range(56):
        middle = (low + high) / 2
        there = holds(middle)
        low, high = np.where(there, low, middle), np.where(there, middle, high)
    return high


def _tail(z: Floats) -> Floats:
    """Return the chance that a standard normal variable exceeds z."""
    return np.array([math.erfc(each) / 2 for each in (z / math.sqrt(2)).tolist()])


def _loss(z: Floats) -> Floats:
    """Return the thesis's E(z): by how much a standard normal variable is expected to exceed z."""
    return np.asarray(np.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * _tail(z))
