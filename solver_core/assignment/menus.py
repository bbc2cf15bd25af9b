"""What a branch may get from given lot-types: one of some rows, and a count.

Its pieces are `base[row] + step[row] * count`. The count is the multiple of a lot-type or, where
rows are whole combinations of lots, the number of single pieces on top.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..bounds.costs import Costs
from ..model import combinations
from ..model.arrays import Floats, Ints
from ..model.plans import make_plan, priced
from ..model.problem import LOOSE, Plan, Problem
from .knapsack import TooLarge
from .topping import place_singles

_MOST_CELLS = 12_000_000
_WORK_PER_CALL = 4_000_000


class Multiples:
    """Of one lot-type."""

    def __init__(self, costs: Costs, lots: Ints) -> None:
        self.costs, self.lots, problem = costs, lots, costs.problem
        self.counts = problem.multiples
        self.step: Ints = lots.sum(1)
        self.base: Ints = 0 * self.step
        self.is_convex = problem.norm >= 1 and not problem.limits
        self.tie_radius: int | None = None
        """How far from a count others may be sought that cost the same."""

    def best(self, multiplier: float) -> tuple[Floats, NDArray[Any]]:
        """Return [row, branch]: the least priced cost, and its count.

        Loose pieces are left aside.
        """
        table = self.costs.lots_table(self.lots, multiplier, self.counts)
        return table.values, table.multiples

    def cost(self, row: Ints, count: Ints, branch: Ints) -> Floats:
        """Return the costs [pair, i] of count [pair, i], for pairs of a row and a branch."""
        return self.costs.problem.cost.of(self.lots[row, None], count, branch[:, None])

    def plan(self, row: Ints, count: Ints) -> Plan:
        return make_plan(self.costs.problem, self.lots, row, count)

    def pieces(self, row: Ints, count: Ints) -> Ints:
        """Return the pieces that each branch gets with this row and count."""
        in_lots, cost = self.base[row] + self.step[row] * count, self.costs.problem.cost
        return (
            in_lots
            if cost.charges.loose is None
            else np.where(count == LOOSE, cost.loose_pieces, in_lots)
        )


class Combinations(Multiples):
    """Of lots of several lot-types, perhaps with single pieces on top. Raises TooLarge."""

    def __init__(self, costs: Costs, lots: Ints) -> None:
        super().__init__(costs, lots)
        problem = costs.problem
        self.given = combinations_of(problem, len(lots), most_rows(problem))
        self._topped, self._idle = problem.charges.top_up is not None, not problem.multiples[0]
        if self._topped and self._idle:  # nothing at all, and then single pieces alone
            self.given = np.vstack([self.given[:1], self.given])
        self._supplies = self.given @ lots
        self._charge = problem.charges.lot * self.given.sum(1)
        self.base, self.step = self._supplies.sum(1), np.ones(len(self.given), np.int64)
        self.counts, self.is_convex, self.tie_radius = (0, 0), True, 8
        self._plain = np.zeros((0, 0))
        if self._topped:
            self._top = np.ascontiguousarray(np.maximum(problem.cost.enough, problem.between[0]))
            self._most_wanted = int(problem.cost.enough.sum(1).max())
            self.counts = 0, int(self._top.sum(1).max())
        else:
            self._plain = self._values(0.0)

    def _values(self, multiplier: float) -> Floats:
        problem = self.costs.problem
        values = self.costs.lots_table(self._supplies, multiplier, (1, 1)).values
        if problem.charges.lot:
            values += self._charge[:, None] - problem.charges.lot
        if self._idle:
            values[0] = problem.cost.idle
        return values

    def best(self, multiplier: float) -> tuple[Floats, NDArray[Any]]:
        if not self._topped:
            values = self._plain + multiplier * self.base[:, None]
            return values, np.broadcast_to(0, values.shape)
        singles = self.costs.singles(self._supplies[:, None], multiplier)
        singles[: int(self._idle)] = 0
        return self._values(multiplier), singles

    def cost(self, row: Ints, count: Ints, branch: Ints) -> Floats:
        if not self._topped:
            return self._plain[row, branch][:, None]
        rows, branches = (np.repeat(part, count.shape[1]) for part in (row, branch))
        costs = self._topped_up(rows, branches, count.ravel())[1].reshape(count.shape)
        costs += self._charge[row, None]
        if self._idle:
            idle = np.where(count == 0, self.costs.problem.cost.idle[branch, None], math.inf)
            costs[row == 0] = idle[row == 0]
        return costs

    def _topped_up(self, row: Ints, branch: Ints, singles: Ints) -> tuple[Ints, Floats]:
        supply, costs = self._supplies[row].astype(np.float64), np.empty(len(row))
        facts = *self.costs.problem.cost.for_kernels, self._top
        singles = np.array(singles, np.int64)
        # Under an uncertain demand the pieces are placed one by one, until there is enough.
        steps = self._top.shape[1]
        if self.costs.problem.uncertainty is not None:
            steps += min(int(singles.max(initial=0)), self._most_wanted)
        at_once = max(1, _WORK_PER_CALL // (steps * self._top.shape[1]))
        for first in range(0, len(row), at_once):
            self.costs.watch.check()
            some = slice(first, first + at_once)
            place_singles(*facts, branch[some], singles[some], supply[some], costs[some])
        return supply.astype(np.int64), costs

    def plan(self, row: Ints, count: Ints) -> Plan:
        loose, singles = count == LOOSE, None
        if self._topped:
            singles = self._topped_up(row, np.arange(len(row)), count)[0] - self._supplies[row]
        given = self.given[row] * ~loose[:, None]
        return priced(self.costs.problem, self.lots, given, singles, loose)


def most_rows(problem: Problem) -> int:
    """Return how many combinations of lots a menu can hold for this many branches."""
    return _MOST_CELLS // max(len(problem.demand), 100)


def combinations_of(problem: Problem, lot_types: int, most: int) -> Ints:
    """Return [combination, row]: the lots that a branch may get.

    Raises TooLarge if there are more.
    """
    if problem.combinations is not None:
        return problem.combinations
    ways = lot_types, problem.mix, problem.multiples
    if combinations.count(*ways) > most:
        raise TooLarge
    return combinations.combined(*ways)


def menu_of(costs: Costs, lots: Ints) -> Multiples:
    problem = costs.problem
    plain = min(problem.most_mixed, len(lots)) <= 1 and problem.charges.top_up is None
    return (Multiples if plain else Combinations)(costs, lots)
