"""The branch and bound of Boland, Domínguez-Marín, Nickel and Puerto, "Exact procedures for solving
the discrete ordered median problem", section 6: both bounds, and max-regret branching.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Floats, Ints
from ..runtime.compiling import kernel
from ..runtime.watch import Interrupted, Watch
from .instance import Answer, Location

_CLOSED, _UNDECIDED, _OPEN = range(3)


def solve(location: Location, watch: Watch, gap: float, best: Answer) -> Answer:
    """Solve the ordered median problem by branch and bound, starting from the solution in
    `best`.
    """
    assert location.most is not None
    (sites, customers), most = location.costs.shape, location.most
    costs = np.ascontiguousarray(location.costs.T)
    order = np.ones(customers) if location.order is None else location.order
    self_serving = sites == customers and bool((np.diag(costs) <= costs.min(1)).all())
    ranked, facts = np.empty(sites, np.int64), np.empty(2, np.int64)
    waiting, dropped = [(np.full(sites, _UNDECIDED, np.int8), 0, 0.0)], math.inf
    try:
        while waiting:
            watch.check()
            state, opened, _ = waiting.pop()
            best.nodes += 1
            bound = examine(costs, order, state, most, most - opened, self_serving, ranked, facts)
            if bound >= best.to_beat * (1 - gap):
                dropped = min(dropped, bound)
            elif facts[1]:
                best.offer(location, np.append(np.flatnonzero(state == _OPEN), ranked[: facts[0]]))
            else:  # at least one of these is closed: the first, or else the second, and so on
                for taken, site in enumerate(ranked[: most - opened + 1].tolist()):
                    child = state.copy()
                    child[ranked[:taken]], child[site] = _OPEN, _CLOSED
                    waiting.append((child, opened + taken, bound))
    except Interrupted as interruption:
        return best.end(min(dropped, *(bound for *_, bound in waiting)), interruption.ending)
    return best.end(dropped, "gap")


@kernel("f8(f8[:, ::1], f8[::1], i1[::1], i8, i8, b1, i8[::1], i8[::1])")
def examine(
    costs: Floats,
    order: Floats,
    state: NDArray[np.int8],
    most: int,
    places: int,
    self_serving: bool,
    ranked: Ints,
    facts: Ints,
) -> float:
    """Return the larger of the bounds C and B, on costs [customer, site].

    ranked receives the undecided sites that hold a customer's minimum, in max-regret order. facts
    receives their number, and whether opening them all settles the node.
    """
    customers, sites = costs.shape
    minima, diagonal = np.empty((2, customers)), np.full(customers, math.inf)
    keys = np.empty((2, 2, sites))  # for C and B: the smallest minimum, and the largest regret

    def sort(values: Floats) -> None:
        for i in range(1, len(values)):
            value, j = values[i], i
            while j and values[j - 1] > value:
                values[j] = values[j - 1]
                j -= 1
            values[j] = value

    wanted = np.zeros(2, np.int64)
    for kind in range(2 if self_serving and places else 1):
        for site in range(sites):
            keys[kind, 0, site], keys[kind, 1, site] = math.inf, 0.0
        for customer in range(customers):
            first, second, where = math.inf, math.inf, -1
            for site in range(sites):
                if state[site] < (_UNDECIDED if places else _OPEN) or (kind and site == customer):
                    continue
                cost = costs[customer, site]
                if cost < first or (cost == first and state[site] == _OPEN):
                    first, second, where = cost, first, site
                else:
                    second = min(second, cost)
            minima[kind, customer] = first
            if where >= 0 and state[where] == _UNDECIDED:
                wanted[kind] += keys[kind, 0, where] == math.inf
                keys[kind, 0, where] = min(keys[kind, 0, where], first)
                keys[kind, 1, where] = max(keys[kind, 1, where], second - first)
        sort(minima[kind])
    bound, other, kind = 0.0, 0.0, 0
    for i in range(customers):
        bound += order[i] * minima[0, i]
    if self_serving and wanted[0] > places:
        for site in range(sites):
            diagonal[site] = costs[site, site] if state[site] else math.inf
        sort(diagonal)
        for i in range(most):
            minima[1, customers - most + i] = diagonal[i]
        sort(minima[1])
        for i in range(customers):
            other += order[i] * minima[1, i]
        kind = int(other > bound and wanted[1] > places)
    count = 0
    for site in range(sites):
        if keys[kind, 0, site] < math.inf:
            j, least, regret = count, keys[kind, 0, site], keys[kind, 1, site]
            while j and (least, -regret) < (
                keys[kind, 0, ranked[j - 1]],
                -keys[kind, 1, ranked[j - 1]],
            ):
                ranked[j] = ranked[j - 1]
                j -= 1
            ranked[j], count = site, count + 1
    facts[0], facts[1] = count, wanted[0] <= places
    return max(bound, other)
