"""The demand that a plan's figures are measured against. Figures that stand together share one."""

import numpy as np

from ..demand.table import Demand
from .result import Result


def same_base(one: Demand, other: Demand) -> bool:
    alike = (one.branches, one.sizes) == (other.branches, other.sizes)
    return alike and np.allclose(one.values, other.values, rtol=1e-9, atol=0)


def short_and_over(result: Result, demand: Demand) -> tuple[float, float]:
    """Against any demand, by the names of branches and sizes. What that lacks is not wanted."""
    supply, pairs = np.zeros(demand.values.shape), []
    for own, others in (
        (result.demand.branches, demand.branches),
        (result.demand.sizes, demand.sizes),
    ):
        places = {name: at for at, name in enumerate(others)}
        shared = [(at, places[name]) for at, name in enumerate(own) if name in places]
        pairs.append(np.array(shared, np.intp).reshape(-1, 2).T)
    (own_rows, rows), (own_columns, columns) = pairs
    supply[np.ix_(rows, columns)] = result.supply[np.ix_(own_rows, own_columns)]
    missing, unwanted = demand.values - supply, result.total - supply.sum()
    return float(missing.clip(0).sum()), float((-missing).clip(0).sum() + unwanted)
