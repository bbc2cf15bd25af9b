"""The demand that a plan's figures are measured against. Figures that stand together share one."""

import numpy as np

from ...demand.table import Demand
from .result import Result


def same_base(one: Demand, other: Demand, within: float = 1e-9) -> bool:
    """Tell whether the tables are the same, but for this relative difference in each cell."""
    alike = (one.branches, one.sizes) == (other.branches, other.sizes)
    return alike and np.allclose(one.values, other.values, rtol=max(within, 1e-9), atol=0)


def short_and_over(result: Result, base: Result) -> tuple[float, float]:
    """Return the pieces short and over that the plan leaves against the demand of `base`.

    Branches and sizes are matched by name. What `base` lacks is not wanted, and what this plan
    leaves out has the stock on hand of `base`.
    """
    demand, stock, pairs = base.demand, base.on_hand.copy(), []
    for own, others in (
        (result.demand.branches, demand.branches),
        (result.demand.sizes, demand.sizes),
    ):
        places = {name: at for at, name in enumerate(others)}
        shared = [(at, places[name]) for at, name in enumerate(own) if name in places]
        pairs.append(np.array(shared, np.intp).reshape(-1, 2).T)
    (own_rows, rows), (own_columns, columns) = pairs
    cells = np.ix_(own_rows, own_columns)
    stock[np.ix_(rows, columns)] = result.supply[cells] + result.on_hand[cells]
    missing, unwanted = demand.values - stock, result.supply.sum() - result.supply[cells].sum()
    return float(missing.clip(0).sum()), float((-missing).clip(0).sum() + unwanted)
