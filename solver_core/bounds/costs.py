"""What a lot-type costs each branch at its best multiple, in the Lagrangian relaxation.

The multiplier (mu) stands in for the condition on the total. With it, a lot-type's cost to a branch
is the least of sigma[b, l, m] + mu * m * |l| over the multiples m, and choosing lot-types is a
p-median problem on that table. Rows are worked out when needed, so memory does not grow with the
number of multiples or of lot-types.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..model.arrays import Floats, Ints, row_sums
from ..model.matrix import MatrixProblem
from ..model.problem import LOOSE, Multiplier, Plan, Problem, pieces_sent
from ..runtime.compiling import kernel
from ..runtime.watch import Watch
from .tabulating import Multiples, descend, scan

_MOST_SCANNED = 32
"""Up to this many multiples, trying each on all branches at once beats a descent per branch."""
_WORK_PER_CALL = 20_000_000
"""Vectorised operations in one kernel call: a few milliseconds."""
_MULTIPLES_PER_CALL = 1000
_CELLS_PER_CALL = 1 << 19
_ROWS_HELD = 300
_CELLS_HELD = 4_000_000


@dataclass(frozen=True, eq=False)
class Table:
    """The priced cost and the best multiple of some lot-types for every branch."""

    lots: Ints
    """[row, size]"""
    multiplier: Multiplier
    values: Floats
    """[row, branch]"""
    multiples: Multiples
    """[row, branch]: `LOOSE` where loose pieces are cheaper than any multiple."""
    fixed: Floats
    """[row]: the charge for using it."""
    loose_pieces: Ints | int = field(default=0, kw_only=True)
    """[branch]"""

    def take(self, rows: Ints) -> "Table":
        cells = self.values.take(rows, 0), self.multiples.take(rows, 0)
        lots, fixed = self.lots.take(rows, 0), self.fixed.take(rows)
        return Table(lots, self.multiplier, *cells, fixed, loose_pieces=self.loose_pieces)

    @cached_property
    def floor(self) -> Floats:
        """Return each branch's least priced cost in any row."""
        return np.asarray(self.values.min(0))

    @property
    def pieces(self) -> Ints:
        """Return [row, branch]: the pieces that the branch gets at its best multiple of the row."""
        return pieces_sent(self.lots.sum(1)[:, None], self.multiples, self.loose_pieces)

    def value(self, held: Floats) -> float:
        """Return the objective of the branch costs held [branch], which here is their sum."""
        return float(held.sum())

    def alone(self) -> Floats:
        """Return the value of each row, with its charge, if it serves every branch."""
        return row_sums(self.values) + self.fixed

    def changes(self, held: Floats) -> Floats:
        """Return [row]: what the row adds beside these costs [branch].

        For multipliers, that is its reduced cost rho.
        """
        reduced_cost = np.empty(len(self.values))
        sum_reduced_costs(self.values, held, reduced_cost)
        return reduced_cost + self.fixed


class Costs:
    def __init__(self, problem: Problem, watch: Watch) -> None:
        self.problem = problem
        self.watch = watch
        span = problem.multiples[1] - problem.multiples[0] + 1
        plain = problem.norm in (1, 2, math.inf)
        self._topped = problem.charges.top_up is not None
        self._kernel = scan if self._topped or (plain and span <= _MOST_SCANNED) else descend
        self._level: tuple[Multiplier, Floats] = math.nan, np.zeros((0, 0))
        effort = min(span, _MULTIPLES_PER_CALL) if self._kernel is scan else 60 if plain else 600
        if problem.norm < 1:
            effort = 200 * min(span, 2 * problem.demand.shape[1] + 2)
        affordable = min(_ROWS_HELD, _CELLS_HELD // len(problem.demand))
        self.rows_held = max(affordable, 2 * problem.lot_types + 8)
        """The most rows of a table that is kept and worked on."""
        self.work_of_a_row = effort * problem.demand.size
        at_once = min(_WORK_PER_CALL // self.work_of_a_row, _CELLS_PER_CALL // len(problem.demand))
        self._rows_per_call = max(1, at_once)
        self._constant = float(problem.pinned.costs.sum()) + problem.paid
        self.prepare()

    def prepare(self) -> None:
        """Do the part of construction that a subclass may change."""
        if isinstance(self.problem, MatrixProblem):
            self.rows_held = len(self.problem.matrix)

    def lots_table(self, lots: Ints, multiplier: Multiplier, multiples: tuple[int, int]) -> Table:
        """Return each branch's least priced cost on each lot-type, within these multiples and
        without regard to loose pieces.
        """
        problem, shape = self.problem, (len(lots), len(self.problem.demand))
        fixed = problem.fixed(lots)
        if isinstance(problem, MatrixProblem):
            return Table(lots, 0.0, problem.matrix[lots[:, 0]], np.ones(shape, np.int32), fixed)
        if self._kernel is scan and multiples[1] - multiples[0] >= _MULTIPLES_PER_CALL:
            return self._in_stretches(lots, multiplier, *multiples)
        table = Table(lots, multiplier, np.empty(shape), np.empty(shape, np.int32), fixed)
        facts = *problem.cost.for_kernels, self.level(multiplier)
        for first in range(0, len(lots), self._rows_per_call):
            self.watch.check()
            rows = slice(first, first + self._rows_per_call)
            filled = table.values[rows], table.multiples[rows]
            for run, own in zip(problem.runs, problem.by_run(multiplier), strict=True):
                self._kernel(*facts, lots[rows], *multiples, own, run.start, run.stop, *filled)
        return table

    def _in_stretches(self, lots: Ints, multiplier: Multiplier, fewest: int, most: int) -> Table:
        """Return the `lots_table` of more multiples than one call of the kernel may try."""
        firsts = range(fewest, most + 1, _MULTIPLES_PER_CALL)
        stretches = [(first, min(first + _MULTIPLES_PER_CALL - 1, most)) for first in firsts]
        table = self.lots_table(lots, multiplier, stretches[0])
        for stretch in stretches[1:]:
            further = self.lots_table(lots, multiplier, stretch)
            better = further.values < table.values
            if not better.any() and not self.problem.limits:  # convex costs rise from here on
                break
            np.copyto(table.values, further.values, where=better)
            np.copyto(table.multiples, further.multiples, where=better)
        return table

    def level(self, multiplier: Multiplier) -> Floats:
        """Return [size, branch]: the pieces up to which singles pay.

        It is empty where they are not allowed.
        """
        if self._topped and self._level[0] != multiplier:
            problem = self.problem
            rate = problem.charges.single + problem.by_branch(multiplier)
            level = problem.cost.best_level(rate, max(low for low, _ in problem.intervals))
            self._level = multiplier, np.array(level.T, np.float64, order="C")
        return self._level[1]

    def singles(self, supplies: Ints, multiplier: Multiplier) -> Ints:
        """Return [row, branch]: the pieces that top up supplies [row, branch or 1, size]."""
        singles = np.zeros((len(supplies), len(self.problem.demand)), np.int64)
        for size, level in enumerate(self.level(multiplier).astype(np.int64)):
            singles += (level - supplies[..., size]).clip(0)
        return singles

    @cached_property
    def of_parts(self) -> tuple["Costs", ...]:
        return tuple(Costs(part, self.watch) for part in self.problem.split)

    def table(self, lots: Ints, multiplier: Multiplier) -> Table:
        """Return each branch's least cost + multiplier x pieces on each lot-type.

        Loose pieces are always to be had, so they are among the choices of every row.
        """
        problem = self.problem
        table = self.lots_table(lots, multiplier, problem.multiples)
        if self._topped and problem.limits and not problem.multiples[0]:
            table.multiples[problem.cost.idle < table.values] = 0
            np.minimum(table.values, problem.cost.idle, out=table.values)
        if problem.charges.loose is None:
            return table
        loose = self.loose(multiplier)
        table.multiples[loose < table.values] = LOOSE
        np.minimum(table.values, loose, out=table.values)
        return replace(table, loose_pieces=problem.cost.loose_pieces)

    def tables(self, lots: Ints, multiplier: Multiplier) -> Iterator[Table]:
        """Yield the table of any number of lot-types, a few rows at a time."""
        for first in range(0, len(lots), self._rows_per_call):
            yield self.table(lots[first : first + self._rows_per_call], multiplier)

    def reduced_costs(
        self, lots: Ints, multiplier: Multiplier, branch_multipliers: Floats
    ) -> Floats:
        """Return each lot-type's rho: its charge + the sum over branches of min(priced cost -
        branch multiplier, 0).
        """
        return np.concatenate(
            [[], *(table.changes(branch_multipliers) for table in self.tables(lots, multiplier))]
        )

    def loose(self, multiplier: Multiplier) -> Floats:
        """Return [branch]: the priced cost of its loose supply; infinite if that is not allowed."""
        problem = self.problem
        return problem.cost.loose + problem.by_branch(multiplier) * problem.cost.loose_pieces

    def of_plan(self, plan: Plan, multiplier: Multiplier) -> Floats:
        """Return [branch]: the priced cost of what it gets."""
        return np.asarray(plan.costs + self.problem.by_branch(multiplier) * plan.pieces)

    def without_a_lot(self, multiplier: Multiplier) -> Floats:
        """Return [branch]: the least priced cost of getting nothing, or only pieces that are in no
        lot.
        """
        problem, loose = self.problem, self.loose(multiplier)
        if self._topped and not problem.multiples[0]:
            nothing = np.zeros((1, problem.demand.shape[1]), np.int64)
            loose = self.lots_table(nothing, multiplier, (0, 0)).values[0]
        return loose if problem.multiples[0] else np.minimum(loose, problem.cost.idle)

    def constant_term(self, multiplier: Multiplier) -> float:
        """Return what turns a sum of priced costs into a lower bound on the objective."""
        if not multiplier:
            return self._constant
        totals = zip(self.problem.by_run(multiplier), self.problem.intervals, strict=True)
        return self._constant - sum(own * between[own > 0] for own, between in totals)


def distance(one: Multiplier, other: Multiplier) -> float:
    return float(np.abs(np.subtract(one, other)).max())


def binding_end(multiplier: float, total: float, low: int, high: int) -> float:
    """Return the total that a multiplier belongs to.

    For 0 that is any, so the nearest to `total`.
    """
    return high if multiplier > 0 else low if multiplier < 0 else min(max(total, low), high)


@kernel("void(f8[:, ::1], f8[::1], f8[::1])")
def sum_reduced_costs(values: Floats, branch_multipliers: Floats, reduced_cost: Floats) -> None:
    for row in range(len(values)):
        saved, costs = 0.0, values[row]
        for b in range(len(branch_multipliers)):
            below = costs[b] - branch_multipliers[b]
            saved += below if below < 0 else 0.0
        reduced_cost[row] = saved
