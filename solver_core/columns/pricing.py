"""What the bound needs to know of a family that is too large to list."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from ..bounds.costs import Costs
from ..model.arrays import Floats, Ints
from ..model.family import Rules
from ..model.problem import Multiplier
from .pricing_search import Pairs, PricingSearch

_SEARCHES = 2
"""At a time. It does not depend on the machine, so that neither does the plan."""


@dataclass(frozen=True, eq=False)
class Found:
    lots: Ints
    """[lot-type, size], from the most negative reduced cost."""
    reduced_cost: Floats
    floor: float
    """No other lot-type that was asked about has a reduced cost below this."""


def cheapest(
    costs: Costs,
    branch_multipliers: Floats,
    multiplier: Multiplier,
    *,
    below: float,
    most: int,
    skip: frozenset[bytes] = frozenset(),
    lot_sizes: Iterable[int] | None = None,
    on_work: Callable[[int], None] | None = None,
) -> Found:
    """Return the lot-types with a reduced cost under `below`, or the `most` best of them.

    Raises TooLarge where the tables of a pricing search would not fit.
    """
    family = costs.problem.family
    assert isinstance(family, Rules)
    skip |= {np.array(lot, np.int64).tobytes() for lot in family.forbidden}
    capped = np.minimum(branch_multipliers, costs.without_a_lot(multiplier))
    # Every lot-type has this reduced cost, by its charge and by the branches that go without a lot.
    common = float((capped - branch_multipliers).sum()) + costs.problem.charges.lot_type
    below = min(below, common)
    waiting = list(family.counts if lot_sizes is None else lot_sizes)
    searches: list[PricingSearch] = []
    lots, reduced_cost = np.zeros((0, len(family.per_size)), np.int64), np.zeros(0)

    def advance(search_lots: PricingSearch) -> tuple[Ints, Floats]:
        finds = search_lots.go_on(common - below)
        finds = finds[np.array([bytes(lot) not in skip for lot in finds], bool)]
        search_lots.work += len(finds) * costs.work_of_a_row
        return finds, costs.reduced_costs(finds, multiplier, branch_multipliers)

    with ThreadPoolExecutor(_SEARCHES - 1) as other_core:
        while searches or waiting:
            while waiting and len(searches) < _SEARCHES:
                searches.append(PricingSearch(costs, waiting.pop(), capped, multiplier))
            costs.watch.check()
            others = other_core.map(advance, searches[1:])
            for finds, values in [advance(searches[0]), *others]:
                if (good := values < below).any():
                    lots = np.vstack([lots, finds[good]])
                    reduced_cost = np.append(reduced_cost, values[good])
            if len(reduced_cost) > most:
                below = float(np.partition(reduced_cost, most)[most])
                kept = np.argsort(reduced_cost, kind="stable")[:most]
                lots, reduced_cost = lots[kept], reduced_cost[kept]
            if on_work is not None:
                on_work(sum(search_lots.work for search_lots in searches))
            searches = [search_lots for search_lots in searches if not search_lots.done]
    order = np.argsort(reduced_cost, kind="stable")
    return Found(lots[order], reduced_cost[order], below)


def floors(costs: Costs, known: Floats, multiplier: Multiplier) -> Floats:
    """Return [branch]: the least priced cost under any lot-type, given that of some.

    Forbidden lot-types count as allowed, so it may be lower than the truth, but never higher.
    """
    norm = costs.problem.norm
    power = math.inf if norm > 8 else norm
    floor = np.minimum(known, costs.without_a_lot(multiplier))
    for pieces in costs.problem.family.counts:
        pairs = Pairs(costs, pieces, floor, multiplier, power, np.float64)
        share = np.minimum(pairs.least, 1) ** (1 if power == math.inf else 1 / power)
        np.minimum.at(floor, pairs.branch, floor[pairs.branch] - pairs.budget * (1 - share))
    return floor
