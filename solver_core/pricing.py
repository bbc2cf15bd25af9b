"""What the bound needs to know of a family that is too large to list."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from .costs import Costs
from .family import Rules
from .problem import Floats, Ints
from .walk import Pairs, Walk

_WALKS = 2
"""At a time. It does not depend on the machine, so that neither does the plan."""


@dataclass(frozen=True, eq=False)
class Found:
    lots: Ints
    """[lot-type, size], from the most negative worth."""
    worth: Floats
    floor: float
    """No other lot-type that was asked about has a worth below this."""


def cheapest(
    costs: Costs,
    prices: Floats,
    price: float,
    *,
    below: float,
    most: int,
    skip: frozenset[bytes] = frozenset(),
    lot_sizes: Iterable[int] | None = None,
    on_work: Callable[[int], None] | None = None,
) -> Found:
    """The lot-types with a worth under `below`, or the `most` best of them.

    Raises TooLarge where the tables of a walk would not fit.
    """
    family = costs.problem.family
    assert isinstance(family, Rules)
    skip |= {np.array(lot, np.int64).tobytes() for lot in family.forbidden}
    capped = np.minimum(prices, costs.without_a_lot(price))
    # Every lot-type has this worth, by its charge and by the branches that go without a lot.
    common = float((capped - prices).sum()) + costs.problem.charges.lot_type
    below = min(below, common)
    waiting = list(family.counts if lot_sizes is None else lot_sizes)
    walks: list[Walk] = []
    lots, worth = np.zeros((0, len(family.per_size)), np.int64), np.zeros(0)

    def advance(walk: Walk) -> tuple[Ints, Floats]:
        finds = walk.go_on(common - below)
        finds = finds[np.array([bytes(lot) not in skip for lot in finds], bool)]
        walk.work += len(finds) * costs.work_of_a_row
        return finds, costs.worths(finds, price, prices)

    with ThreadPoolExecutor(_WALKS - 1) as other_core:
        while walks or waiting:
            while waiting and len(walks) < _WALKS:
                walks.append(Walk(costs, waiting.pop(), capped, price))
            costs.watch.check()
            others = other_core.map(advance, walks[1:])
            for finds, values in [advance(walks[0]), *others]:
                if (good := values < below).any():
                    lots, worth = np.vstack([lots, finds[good]]), np.append(worth, values[good])
            if len(worth) > most:
                below = float(np.partition(worth, most)[most])
                kept = np.argsort(worth, kind="stable")[:most]
                lots, worth = lots[kept], worth[kept]
            if on_work is not None:
                on_work(sum(walk.work for walk in walks))
            walks = [walk for walk in walks if not walk.done]
    order = np.argsort(worth, kind="stable")
    return Found(lots[order], worth[order], below)


def floors(costs: Costs, known: Floats, price: float) -> Floats:
    """[branch]: the least priced cost under any lot-type, given that of some.

    Forbidden lot-types count as allowed, so it may be lower than the truth, but never higher.
    """
    norm = costs.problem.norm
    power = math.inf if norm > 8 else norm
    floor = np.minimum(known, costs.without_a_lot(price))
    for pieces in costs.problem.family.counts:
        pairs = Pairs(costs, pieces, floor, price, power, np.float64)
        share = np.minimum(pairs.least, 1) ** (1 if power == math.inf else 1 / power)
        np.minimum.at(floor, pairs.branch, floor[pairs.branch] - pairs.budget * (1 - share))
    return floor
