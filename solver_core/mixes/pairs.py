"""The Lagrangian bound where a branch may get two lot-types.

Against a multiplier u for each branch, a lot-type saves what it does alone, and a pair saves what
mixing gains beyond the better of the two. A branch gains no more from a set of lot-types than from
its members and its pairs together. So the sum of u, less those savings, bounds the
plans on that set.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import TypeAlias

import numpy as np

from ..bounds.costs import Costs, sum_reduced_costs
from ..bounds.volume import Ascent
from ..model.arrays import Floats, Ints
from ..model.combinations import of_all
from .near_pairs import pair_savings
from .supplies import Supplies

Graph: TypeAlias = tuple[float, Floats, Floats]
"""A base, and the reduced costs of nodes [row] and edges [row, row] that add to it."""

_CLIMBS = 5
_CELLS_IN_AN_ASCENT = 1_500_000


class Pairs:
    def __init__(self, costs: Costs, supplies: Supplies, lots: Ints, alone: Floats) -> None:
        """Prepare the bound on these lot-types, where alone [row, branch] is
        `supplies.alone(lots)`.
        """
        self._costs, self._supplies, self._lots, self._alone = costs, supplies, lots, alone
        self._given, self._fixed = of_all(2, costs.problem.multiples), costs.problem.fixed(lots)

    def graph(self, branch_multipliers: Floats) -> Graph:
        held = np.minimum(branch_multipliers, self._supplies.without_a_lot)
        nodes = np.empty(len(self._lots))
        sum_reduced_costs(self._alone, held, nodes)
        if len(nodes) > 1 and (by_size := self._supplies.by_size(held)) is not None:
            below, per_lot = np.minimum(self._alone, held).T.copy(), self._costs.problem.charges.lot
            edges = pair_savings(
                self._lots, self._given, by_size, per_lot, below, self._costs.watch
            )
        else:
            edges = np.zeros((len(nodes),) * 2)
            for pairs in _all_pairs(len(nodes)):
                sums = self._supplies.sums(self._lots, pairs, self._given, held, self._alone)
                first, second = pairs.T
                edges[first, second] = edges[second, first] = (sums[:, 1] - sums[:, 0]).clip(max=0)
        return float(held.sum()) + self._supplies.constant_term, nodes + self._fixed, edges

    def raised(self, branch_multipliers: Floats, sets: Ints, goal: float) -> Floats:
        """Return branch multipliers under which these sets, the weakest first, have better
        bounds.
        """
        supplies, count = self._supplies, len(self._lots)
        sets, places = np.sort(sets, 1), list(combinations(range(sets.shape[1]), 2))
        keys = np.column_stack([sets, *((sets[:, a] + 1) * count + sets[:, b] for a, b in places)])
        firsts = np.sort(np.unique(keys, return_index=True)[1])
        if len(firsts) > (room := max(_CELLS_IN_AN_ASCENT // len(branch_multipliers), 200)):
            keys = keys[: max(firsts[room] // keys.shape[1], 1)]
        rows, members = np.unique(keys, return_inverse=True)
        members, nodes = members.reshape(keys.shape), rows[rows < count]
        pairs = np.column_stack(np.divmod(rows[len(nodes) :] - count, count))
        height = np.abs(branch_multipliers - supplies.unavoidable)
        spread = float(height.mean()) + 1e-9
        top = np.minimum(supplies.unavoidable + 2 * height + 4 * spread, supplies.without_a_lot)
        values = np.vstack(
            [self._alone[nodes], supplies.least(self._lots, pairs, self._given, top, self._alone)]
        )
        # An edge saves what the pair does, less what the better of its two lot-types does.
        beside = np.minimum(self._alone[pairs[:, 0]], self._alone[pairs[:, 1]])
        less = np.empty(len(pairs))

        def lightest(trial: Floats, reduced_cost: Floats, chosen: Floats, served: Floats) -> float:
            np.minimum(trial, top, out=trial)
            sum_reduced_costs(values, trial, reduced_cost)
            sum_reduced_costs(beside, trial, less)
            reduced_cost[: len(nodes)] += self._fixed[nodes]
            reduced_cost[len(nodes) :] -= less
            own = members[reduced_cost[members].sum(1).argmin()]
            chosen[:], chosen[own] = 0, 1
            served[:] = (values[own] < trial).sum(0) - (
                beside[own[own >= len(nodes)] - len(nodes)] < trial
            ).sum(0)
            served[(trial >= top) & (served == 0)] = 1
            return 0.0

        scale = height + 3 * spread
        ascent = Ascent(self._costs, branch_multipliers, scale, len(rows))
        for _ in range(_CLIMBS):
            ascent.ascend(lightest, goal - supplies.constant_term)
        return ascent.branch_multipliers


def _all_pairs(count: int) -> Iterator[Ints]:
    for start in range(0, count, 100):
        first, second = np.nonzero(
            np.arange(start, min(start + 100, count))[:, None] < np.arange(count)
        )
        yield np.column_stack([first + start, second])
