"""Everything that each branch could get from a few lot-types."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..assignment.knapsack import TooLarge
from ..bounds.costs import Costs
from ..model import combinations
from ..model.arrays import Flags, Floats, Ints
from ..model.plans import priced
from ..model.problem import Plan, Problem

_MOST_CELLS = 4_000_000
_CELLS_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class Options:
    problem: Problem
    lots: Ints
    given: Ints
    """[option, row]: its lots."""
    loose: Flags
    """[option]"""
    costs: Floats
    """[branch, option]"""
    pieces: Ints
    """[branch, option]"""
    limits: Ints
    """[limit, 2]: the fewest and most lots of each row, and then pieces of each part."""

    @classmethod
    def of(cls, costs: Costs, lots: Ints) -> "Options":
        problem, cost = costs.problem, costs.problem.cost
        (branches, sizes), ways = problem.demand.shape, (len(lots), problem.mix, problem.multiples)
        if max(branches, len(lots)) * combinations.count(*ways) > _MOST_CELLS:
            raise TooLarge
        given = combinations.combined(*ways)
        supplies, every = given @ lots, np.arange(branches)[:, None]
        table, step = np.empty((branches, len(given))), max(1, _CELLS_AT_ONCE // (branches * sizes))
        for first in range(0, len(given), step):
            costs.watch.check()
            part = slice(first, first + step)
            table[:, part] = cost.of_mix(supplies[part], given[part].sum(1), 0, every)
        pieces, loose = np.tile(supplies.sum(1), (branches, 1)), np.zeros(len(given), bool)
        if problem.charges.loose is not None:
            given, loose = (
                np.vstack([given, np.zeros((1, len(lots)), np.int64)]),
                np.append(loose, True),
            )
            table = np.column_stack([table, cost.loose])
            pieces = np.column_stack([pieces, cost.loose_pieces])
        limits = np.vstack([quotas(problem, lots), problem.intervals])
        return cls(problem, lots, given, loose, table, pieces, limits)

    @cached_property
    def total_of(self) -> Ints:
        """[branch]: the place of its part's total among the `limits`."""
        lengths = [run.stop - run.start for run in self.problem.runs]
        return np.arange(len(self.lots), len(self.limits)).repeat(lengths)

    def plan(self, choice: Ints) -> Plan:
        return priced(self.problem, self.lots, self.given[choice], loose=self.loose[choice])

    def usage(self, choice: Ints, branches: Ints) -> Ints:
        """Of what `limits` limits, by these branches with choice [i]."""
        pieces = self.pieces[branches, choice]
        usage = np.bincount(self.total_of[branches], pieces, len(self.limits)).astype(np.int64)
        usage[: len(self.lots)] = self.given[choice].sum(0)
        return usage

    def keeps_limits(self, choice: Ints) -> bool:
        usage = self.usage(choice, np.arange(len(choice)))
        return bool(((self.limits[:, 0] <= usage) & (usage <= self.limits[:, 1])).all())


def quotas(problem: Problem, lots: Ints) -> Ints:
    """[row, 2]: the fewest and most lots that the free branches may get of a lot-type in use."""
    limits = np.tile(problem.quota(()), (len(lots), 1))
    for lot in problem.surely_used:
        limits[(lots == lot).all(1)] = problem.quota(lot)
    return limits
