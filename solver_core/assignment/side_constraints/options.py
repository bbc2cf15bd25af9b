"""Everything that each branch could get from a few lot-types."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...bounds.costs import Costs
from ...model.arrays import Floats, Ints
from ...model.plans import priced
from ...model.problem import Plan, Problem
from ..knapsack import TooLarge
from ..menus import Combinations, combinations_of

_MOST_CELLS = 4_000_000
_ANY_TOTAL = 2**40


@dataclass(frozen=True, eq=False)
class Options:
    problem: Problem
    lots: Ints
    given: Ints
    """[option, row]: its lots."""
    costs: Floats
    """[branch, option]"""
    pieces: Ints
    """[branch, option]"""
    limits: Ints
    """[limit, 2]: the fewest and most lots of each row, and then pieces of each part."""
    plan: Callable[[Ints], Plan]
    """From each branch's option."""

    @classmethod
    def of(cls, costs: Costs, lots: Ints) -> "Options":
        problem, cost = costs.problem, costs.problem.cost
        branches = len(problem.demand)
        given = combinations_of(problem, len(lots), _MOST_CELLS // max(branches, len(lots)))
        supplies = given @ lots
        table = _costs_of(costs, supplies, given.sum(1))
        pieces, loose = np.tile(supplies.sum(1), (branches, 1)), np.zeros(len(given), bool)
        if problem.charges.loose is not None:
            given, loose = (
                np.vstack([given, np.zeros((1, len(lots)), np.int64)]),
                np.append(loose, True),
            )
            table = np.column_stack([table, cost.loose])
            pieces = np.column_stack([pieces, cost.loose_pieces])
        limits = np.vstack([problem.quotas(lots), problem.intervals])

        def plan(choice: Ints) -> Plan:
            return priced(problem, lots, given[choice], loose=loose[choice])

        return cls(problem, lots, given, table, pieces, limits, plan)

    @classmethod
    def topped_up(cls, costs: Costs, lots: Ints, *, any_total: bool) -> "Options":
        """Return the options with every number of single pieces or, if any total will do, with the
        best number.
        """
        problem, menu = costs.problem, Combinations(costs, lots)
        branches, rows = np.arange(len(problem.demand)), np.arange(len(menu.given))
        limits = np.vstack([problem.quotas(lots), problem.intervals])
        if any_total:
            table, singles = (np.ascontiguousarray(each.T) for each in menu.best(0.0))
            limits[len(lots) :] = 0, _ANY_TOTAL
        else:
            counts = np.arange(_most_singles(problem) + 1)
            if len(branches) * len(rows) * len(counts) > _MOST_CELLS:
                raise TooLarge
            each, blocks = np.tile(counts, (len(branches), 1)), []
            for row in rows:
                costs.watch.check()
                blocks.append(menu.cost(0 * branches + row, each, branches))
            table, singles = np.hstack(blocks), np.tile(each, len(rows))
            rows = rows.repeat(len(counts))

        def plan(choice: Ints) -> Plan:
            return menu.plan(rows[choice], singles[branches, choice])

        return cls(problem, lots, menu.given[rows], table, menu.base[rows] + singles, limits, plan)

    @cached_property
    def total_of(self) -> Ints:
        """Return [branch]: the place of its part's total among the `limits`."""
        lengths = [run.stop - run.start for run in self.problem.runs]
        return np.arange(len(self.lots), len(self.limits)).repeat(lengths)

    def usage(self, choice: Ints, branches: Ints) -> Ints:
        """Return how much these branches use of each of the `limits`, if they take choice [i]."""
        pieces = self.pieces[branches, choice]
        usage = np.bincount(self.total_of[branches], pieces, len(self.limits)).astype(np.int64)
        usage[: len(self.lots)] = self.given[choice].sum(0)
        return usage

    def keeps_limits(self, choice: Ints) -> bool:
        usage = self.usage(choice, np.arange(len(choice)))
        return bool(((self.limits[:, 0] <= usage) & (usage <= self.limits[:, 1])).all())


def _costs_of(costs: Costs, supplies: Ints, lots: Ints) -> Floats:
    """Return [branch, option]: the cost of supplies [option, size], made of so many lots."""
    problem, is_sent = costs.problem, lots > 0
    table = np.empty((len(problem.demand), len(supplies)))
    table[:, is_sent] = costs.lots_table(supplies[is_sent], 0.0, (1, 1)).values.T
    if not is_sent.all():
        table[:, ~is_sent] = problem.cost.idle[:, None]
    table += problem.charges.lot * (lots - 1).clip(0)
    return table


def _most_singles(problem: Problem) -> int:
    """Return the most single pieces that a branch need be offered.

    Pieces beyond what is enough cost the same in every branch, so without limits a best plan may
    spread them evenly.
    """
    shares = (
        -(-low // (1 if problem.limits else run.stop - run.start))
        for run, (low, _) in zip(problem.runs, problem.intervals, strict=True)
    )
    most = int(problem.cost.enough.sum(1).max()) + max(*shares, 0)
    return min(most, max(problem.between[1], 0))
