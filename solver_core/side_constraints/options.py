"""Everything that each branch could get from a few lot-types."""

from dataclasses import dataclass

import numpy as np

from ..assignment.knapsack import TooLarge
from ..bounds.costs import Costs
from ..model.arrays import Floats, Ints
from ..model.plans import make_plan
from ..model.problem import LOOSE, Plan, Problem

_MOST_CELLS = 4_000_000
_CELLS_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class Options:
    problem: Problem
    lots: Ints
    row: Ints
    """[option]: of `lots`, or -1 for nothing and for loose pieces."""
    multiple: Ints
    """[option]"""
    costs: Floats
    """[branch, option]"""
    pieces: Ints
    """[branch, option]"""
    limits: Ints
    """[row, 2]: the fewest and most lots, and in one more row the fewest and most pieces."""

    @classmethod
    def of(cls, costs: Costs, lots: Ints) -> "Options":
        problem, (fewest, most) = costs.problem, costs.problem.multiples
        branches, sizes = problem.demand.shape
        counts = np.arange(max(fewest, 1), most + 1)
        if branches * len(lots) * len(counts) > _MOST_CELLS:
            raise TooLarge
        row, multiple = np.arange(len(lots)).repeat(len(counts)), np.tile(counts, len(lots))
        table, step = np.empty((branches, len(row))), max(1, _CELLS_AT_ONCE // (branches * sizes))
        every = np.arange(branches)[:, None]
        for first in range(0, len(row), step):
            costs.watch.check()
            part = slice(first, first + step)
            table[:, part] = problem.cost.of(lots[row[part]], multiple[part], every)
        pieces = np.tile(lots.sum(1)[row] * multiple, (branches, 1))
        extra = []
        if fewest == 0:
            extra.append((0, problem.cost.idle, np.zeros(branches, np.int64)))
        if problem.charges.loose is not None:
            extra.append((LOOSE, problem.cost.loose, problem.cost.loose_pieces))
        for count, cost, sent in extra:
            row, multiple = np.append(row, -1), np.append(multiple, count)
            table, pieces = np.column_stack([table, cost]), np.column_stack([pieces, sent])
        limits = np.vstack([quotas(problem, lots), problem.between])
        return cls(problem, lots, row, multiple, table, pieces, limits)

    def plan(self, choice: Ints) -> Plan:
        return make_plan(self.problem, self.lots, self.row[choice], self.multiple[choice])

    def usage(self, choice: Ints) -> Ints:
        """Of what `limits` limits."""
        row, count = self.row[choice], len(self.lots)
        lots = np.bincount(row + 1, self.multiple[choice], count + 1)[1:].astype(np.int64)
        return np.append(lots, self.pieces[np.arange(len(choice)), choice].sum())

    def keeps_limits(self, choice: Ints) -> bool:
        usage = self.usage(choice)
        return bool(((self.limits[:, 0] <= usage) & (usage <= self.limits[:, 1])).all())


def quotas(problem: Problem, lots: Ints) -> Ints:
    """[row, 2]: the fewest and most lots that the free branches may get of a lot-type in use."""
    limits = np.tile(problem.quota(()), (len(lots), 1))
    for lot in problem.surely_used:
        limits[(lots == lot).all(1)] = problem.quota(lot)
    return limits
