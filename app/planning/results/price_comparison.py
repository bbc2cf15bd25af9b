"""What one plan is worth against another, in money."""

import math
from dataclasses import replace

import numpy as np

from ..terms.declared import TERMS, Terms
from .money import Money
from .result import Result


def aimed_profit(result: Result) -> float | None:
    """Return the expected profit if that is what the plan was made for, and else None.

    Plans are then compared by this. Their objectives are losses against a perfect supply, whose
    price depends on the breaks that each order interval reaches.
    """
    return result.money.profit if result.terms.aim.counts_money and result.money else None


def pricing_obstacle(result: Result, base: Result) -> str:
    """Return what keeps the plan from being priced against the forecast of `base`, or else ""."""
    own, other = result.demand, base.demand
    if result.terms.available:
        return "it shares out lots that were bought already"
    if not (set(own.branches) <= set(other.branches) and set(own.sizes) <= set(other.sizes)):
        return "it has other branches, sizes or colours"
    if not np.allclose(result.on_hand, base.on_hand[_cells(result, base)]):
        return "it counts another stock"
    charges = [key for key, term in TERMS.items() if term.scores == "charge"]
    charged = any(getattr(each.terms, key) for each in (result, base) for key in charges)
    if charged and result.terms.aim != base.terms.aim:
        return "only one of the two counts the costs of lots as money"
    return ""


def priced_against(result: Result, price: float, base: Result) -> Money:
    """Return the plan's money at this price, under the forecast and assumptions of `base`.

    There must be no `pricing_obstacle`. What the plan leaves out has only its stock on hand.
    """
    stock = base.on_hand.copy()
    stock[_cells(result, base)] += result.supply_at_once
    terms = replace(base.terms, price=price, price_breaks=())
    charges = result.money.charges if result.money else 0.0
    return Money(terms, base.selection.season.demand.values, stock, result.total, charges)


def equal_price(money: Money, other: Money) -> float | None:
    """Return the price at which the first plan earns what the other does, or None if none does."""
    if not money.pieces:
        return None
    price = money.price + (money.profit - other.profit) / money.pieces
    return price if price >= 0 else None


def surcharge(money: Money, other: Money) -> float:
    """Return how much more a piece of the first plan may cost until both earn the same."""
    return max((equal_price(money, other) or 0.0) - money.price, 0.0)


def with_one_more(result: Result, lot_types: int) -> Terms:
    """Return the plan's terms with `lot_types` + 1 lot-types allowed.

    For the best fit the order keeps its size, which would move the profit more than a lot-type.
    Colours with a minimum keep their tolerance in place of that.
    """
    terms = replace(result.terms.alone(), lot_types=lot_types + 1)
    if terms.aim.chooses_quantity or terms.colour_min:
        return terms
    return replace(terms, between=(result.total, result.total), tolerance=None)


def rounded_down(price: float, decimals: int = 2) -> float:
    """Return the price rounded down, so that a plan is as good as it is said to be at it."""
    return float(math.floor(round(price * 10**decimals, 6)) / 10**decimals)


def _cells(result: Result, base: Result) -> tuple[np.ndarray, ...]:
    """Return the index that picks the plan's branches and sizes from the arrays of `base`."""
    places = []
    for own, others in (
        (result.demand.branches, base.demand.branches),
        (result.demand.sizes, base.demand.sizes),
    ):
        at = {name: place for place, name in enumerate(others)}
        places.append([at[name] for name in own])
    return np.ix_(*places)
