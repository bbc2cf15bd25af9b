"""What a plan is expected to earn, under the buyer's assumption on how uncertain the demand is."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from statistics import NormalDist

import numpy as np

from solver_core.model.arrays import Floats
from solver_core.model.uncertainty import sales

from ..terms.declared import Terms
from ..terms.prices import price_at

_NORMAL = NormalDist()
_TENTH = _NORMAL.inv_cdf(0.9)
_SCORES = np.arange(-12, 13) / 4 * _TENTH
"""The seasons that are worked out, as normal scores. The poor and the good one are among them."""


@dataclass(frozen=True, eq=False)
class Money:
    """What a plan costs and earns. All figures are expectations, but for the price and the cost."""

    terms: Terms
    demand: Floats
    stock: Floats
    """[branch, size]: what is sent, and what was on hand."""
    pieces: int
    """The pieces that are ordered."""
    charges: float
    """What lots, lot-types and loose pieces are charged. It is 0 unless the aim counts money."""

    @property
    def price(self) -> float:
        """Return the price of a piece, after any break."""
        assert self.terms.price is not None
        return price_at(self.pieces, self.terms.price, self.terms.price_breaks)

    @property
    def cost(self) -> float:
        """Return what the pieces of the order cost, without the charges."""
        return self.price * self.pieces

    @cached_property
    def sold(self) -> float:
        """Return the pieces that are expected to sell at the retail price."""
        return sales(self.demand, self.stock, self.terms.uncertainty / 100)[0]

    @property
    def left_over(self) -> float:
        """Return the pieces that are expected to stay unsold."""
        return max(float(self.stock.sum()) - self.sold, 0.0)

    @property
    def lost_sales(self) -> float:
        """Return the pieces of the demand that are expected to find no stock."""
        return max(float(self.demand.sum()) - self.sold, 0.0)

    @property
    def sell_through(self) -> float:
        """Return the percent of the stock that sells at the retail price."""
        return 100 * self.sold / float(self.stock.sum()) if self.stock.any() else 0.0

    @property
    def revenue(self) -> float:
        """Return what the sales and the salvage of the left-overs bring."""
        return self._margin * self.sold + self.terms.salvage * float(self.stock.sum())

    @property
    def profit(self) -> float:
        """Return the revenue less the cost and the charges."""
        return self.revenue - self.cost - self.charges

    @property
    def _margin(self) -> float:
        """Return how much more a piece brings if it sells than if it is left over."""
        assert self.terms.retail is not None
        return self.terms.retail - self.terms.salvage

    @cached_property
    def profit_range(self) -> tuple[float, float]:
        """Return the profit in a poor and a good season: one in ten is worse, and one better.

        One factor moves all cells together. Given that, the pieces sold are a sum of many
        independent counts, and are taken to be normal.
        """
        factors = success_factors(self.terms.uncertainty, tuple(_SCORES.tolist()))
        known = {each: sales(each * self.demand, self.stock, 0.0) for each in set(factors)}
        scores = np.linspace(_SCORES[0], _SCORES[-1], 3841)
        mean, variance = (
            np.interp(scores, _SCORES, each) for each in zip(*map(known.get, factors), strict=True)
        )
        # Each season is cut into 25 equally likely outcomes.
        noise = np.array([_NORMAL.inv_cdf((step + 0.5) / 25) for step in range(25)])
        sold = (mean[:, None] + np.sqrt(variance)[:, None] * noise).ravel()
        order = np.argsort(sold)
        chances = np.exp(-(scores**2) / 2).repeat(len(noise))[order]
        ends = np.interp([0.1, 0.9], (chances.cumsum() - chances / 2) / chances.sum(), sold[order])
        poor, good = self.profit + self._margin * (ends.clip(0, self.stock.sum()) - self.sold)
        return float(poor), float(good)

    def to_dict(self) -> dict[str, object]:
        keys = (
            "profit",
            "cost",
            "revenue",
            "sold",
            "left_over",
            "lost_sales",
            "sell_through",
            "price",
        )
        return {key: getattr(self, key) for key in keys} | {"profit_range": list(self.profit_range)}


@lru_cache(maxsize=16)
def success_factors(
    uncertainty: float, scores: tuple[float, ...] = (-_TENTH, _TENTH)
) -> tuple[float, ...]:
    """Return demand over forecast at these normal scores: by default in a poor and a good season.

    It is a gamma variable with the mean 1.
    """
    spread = uncertainty / 100
    if spread < 1e-6:
        return (1.0,) * len(scores)
    logarithm = np.linspace(
        -8 * spread - 12 * spread**2, math.log1p(8 * spread + 12 * spread**2), 20_001
    )
    chances = np.exp((logarithm - np.expm1(logarithm)) / spread**2)
    below = (chances.cumsum() - chances / 2) / chances.sum()
    return tuple(np.exp(np.interp([*map(_NORMAL.cdf, scores)], below, logarithm)).tolist())


def describe_uncertainty(uncertainty: float) -> str:
    """Return in words what this uncertainty, in percent, assumes about the sales."""
    poor, good = (round(100 * factor) for factor in success_factors(uncertainty))
    if poor == good:
        return "sales as forecast, but for chance in each branch"
    return f"sales between {poor} % and {good} % of the forecast in eight seasons of ten"
