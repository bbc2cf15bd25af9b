"""What a lot-type costs each branch at its best multiple, when every piece has a price.

The price (mu) stands in for the condition on the total. With it, a lot-type's cost to a branch is
the least of sigma[b, l, m] + mu * m * |l| over the multiples m, and choosing lot-types is a
p-median problem on that table. Rows are worked out when needed, so memory does not grow with the
number of multiples or of lot-types.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .compiling import kernel
from .matrix import MatrixProblem
from .problem import Floats, Ints, Problem
from .watch import Watch

Multiples: TypeAlias = NDArray[np.int32]

_MOST_SCANNED = 32
"""Up to this many multiples, trying each on all branches at once beats a descent per branch."""
_WORK_PER_CALL = 20_000_000
"""Vectorised operations in one kernel call: a few milliseconds."""
_CELLS_PER_CALL = 1 << 19
_ROWS_HELD = 300
_CELLS_HELD = 4_000_000
_TABULATE = "void(f8[:, ::1], i8[:, ::1], i8, i8, f8, f8[::1], f8, f8[:, ::1], i4[:, ::1])"


@dataclass(frozen=True, eq=False)
class Table:
    """The priced cost and the best multiple of some lot-types for every branch."""

    lots: Ints
    """[row, size]"""
    price: float
    values: Floats
    """[row, branch]"""
    multiples: Multiples
    """[row, branch]. Where loose pieces are cheaper than any multiple, minus their number."""
    fixed: Floats
    """[row]: the charge for using it."""

    def take(self, rows: Ints) -> "Table":
        parts = self.values[rows], self.multiples[rows], self.fixed[rows]
        return Table(self.lots[rows], self.price, *parts)

    @property
    def pieces(self) -> Ints:
        """[row, branch]"""
        multiples = self.multiples.astype(np.int64)
        return np.where(multiples < 0, -multiples, multiples * self.lots.sum(1)[:, None])

    def value(self, held: Floats) -> float:
        """Of these costs [branch]."""
        return float(held.sum())

    def changes(self, held: Floats) -> Floats:
        """[row]: what the row adds beside these costs [branch]. For prices, that is its worth
        rho."""
        worth = np.empty(len(self.values))
        sum_worths(self.values, held, worth)
        return worth + self.fixed


class Costs:
    def __init__(self, problem: Problem, watch: Watch) -> None:
        self.problem = problem
        self.watch = watch
        self._by_size = np.array(problem.demand.T, np.float64, order="C")
        charges = problem.charges
        self._charges = np.array([charges.short, charges.over, charges.lot], np.float64)
        span = problem.multiples[1] - problem.multiples[0] + 1
        plain = problem.norm in (1, 2, math.inf)
        self._kernel = scan if plain and span <= _MOST_SCANNED else descend
        effort = span if self._kernel is scan else 60 if plain else 600
        if problem.norm < 1:
            effort = 200 * min(span, 2 * len(self._by_size) + 2)
        self.spread = len(self._by_size) ** (1 / problem.norm - 1)
        """The norm of one piece that is spread over all sizes."""
        self.cost_of_a_piece = self.spread * ((charges.short + charges.over) / 2 or 1)
        affordable = min(_ROWS_HELD, _CELLS_HELD // len(problem.demand))
        self.rows_held = max(affordable, 2 * problem.lot_types + 8)
        """The most rows of a table that is kept and worked on."""
        self.work_of_a_row = effort * self._by_size.size
        self._rows_per_call = max(
            1,
            min(
                _WORK_PER_CALL // self.work_of_a_row,
                _CELLS_PER_CALL // len(problem.demand),
            ),
        )
        self._constant = float(problem.settled.costs.sum()) + problem.paid
        self.prepare()

    def prepare(self) -> None:
        """The part of construction that a subclass may change."""
        if isinstance(self.problem, MatrixProblem):
            self.rows_held = len(self.problem.matrix)

    def lots_table(self, lots: Ints, price: float, multiples: tuple[int, int]) -> Table:
        """For these multiples, and without regard to loose pieces."""
        problem, shape = self.problem, (len(lots), len(self.problem.demand))
        fixed = problem.fixed(lots)
        if isinstance(problem, MatrixProblem):
            return Table(lots, 0.0, problem.matrix[lots[:, 0]], np.ones(shape, np.int32), fixed)
        table = Table(lots, price, np.empty(shape), np.empty(shape, np.int32), fixed)
        for first in range(0, len(lots), self._rows_per_call):
            self.watch.check()
            rows = slice(first, first + self._rows_per_call)
            self._kernel(
                self._by_size,
                lots[rows],
                *multiples,
                float(problem.norm),
                self._charges,
                price,
                table.values[rows],
                table.multiples[rows],
            )
        return table

    def table(self, lots: Ints, price: float) -> Table:
        """Loose pieces are always to be had, so they are among the choices of every row."""
        problem = self.problem
        table = self.lots_table(lots, price, problem.multiples)
        if problem.charges.loose is not None:
            loose = problem.loose_costs + price * problem.loose_pieces
            np.copyto(table.multiples, -problem.loose_pieces, "unsafe", loose < table.values)
            np.minimum(table.values, loose, out=table.values)
        return table

    def tables(self, lots: Ints, price: float) -> Iterator[Table]:
        """The table of any number of lot-types, a few rows at a time."""
        for first in range(0, len(lots), self._rows_per_call):
            yield self.table(lots[first : first + self._rows_per_call], price)

    def worths(self, lots: Ints, price: float, prices: Floats) -> Floats:
        """[lot-type]: rho, its charge less all that it saves the branches against these prices."""
        return np.concatenate([[], *(table.changes(prices) for table in self.tables(lots, price))])

    def without_a_lot(self, price: float) -> Floats:
        """[branch]: the priced cost of nothing or of loose pieces; infinite if neither is
        allowed."""
        problem = self.problem
        least = problem.loose_costs + price * problem.loose_pieces
        if problem.multiples[0] == 0:
            least = np.minimum(least, problem.deviation(-problem.demand))
        return least

    def rebate(self, price: float) -> float:
        """What turns a sum of priced costs into a lower bound on the objective."""
        return self._constant - price * self.problem.between[price > 0]


@kernel("void(f8[:, ::1], f8[::1], f8[::1])")
def sum_worths(values: Floats, prices: Floats, worth: Floats) -> None:
    for row in range(len(values)):
        saved, costs = 0.0, values[row]
        for b in range(len(prices)):
            below = costs[b] - prices[b]
            saved += below if below < 0 else 0.0
        worth[row] = saved


@kernel(_TABULATE)
def scan(
    demand: Floats,
    lots: Ints,
    fewest: int,
    most: int,
    norm: float,
    charges: Floats,
    price: float,
    values: Floats,
    multiples: Multiples,
) -> None:
    """Fill values and multiples [row, branch] from demand [size, branch] by trying every multiple.

    For the norms 1, 2 and infinity. charges holds those for short, over and a lot.
    """
    (sizes, branches), short, over = demand.shape, charges[0], charges[1]

    def miss(excess: float) -> float:
        too_many, too_few = over * excess, -short * excess
        return float(too_many if too_many > too_few else too_few)

    block = 1024  # a block of demand stays in the processor's cache for all rows
    off = np.empty(block)
    for start in range(0, branches, block):
        stop = min(start + block, branches)
        width = stop - start
        for row in range(len(lots)):
            best, best_multiple = values[row, start:stop], multiples[row, start:stop]
            for b in range(width):
                best[b] = math.inf
            for multiple in range(fewest, most + 1):
                pieces = 0.0
                for b in range(width):
                    off[b] = 0.0
                for size in range(sizes):
                    sent, wanted = float(multiple * lots[row, size]), demand[size, start:stop]
                    pieces += sent
                    if norm == 1 and short == 1 and over == 1:
                        for b in range(width):
                            off[b] += abs(sent - wanted[b])
                    elif norm == 1:
                        for b in range(width):
                            off[b] += miss(sent - wanted[b])
                    elif norm == 2:
                        for b in range(width):
                            apart = miss(sent - wanted[b])
                            off[b] += apart * apart
                    else:
                        for b in range(width):
                            apart = miss(sent - wanted[b])
                            off[b] = apart if apart > off[b] else off[b]
                if norm == 2:
                    for b in range(width):
                        off[b] = math.sqrt(off[b])
                charge = price * pieces + charges[2] * multiple
                for b in range(width):
                    value, held, held_multiple = off[b] + charge, best[b], best_multiple[b]
                    best[b] = value if value < held else held
                    best_multiple[b] = multiple if value < held else held_multiple


@kernel(_TABULATE)
def descend(
    demand: Floats,
    lots: Ints,
    fewest: int,
    most: int,
    norm: float,
    charges: Floats,
    price: float,
    values: Floats,
    multiples: Multiples,
) -> None:
    """As `scan`, for any norm and any number of multiples.

    From norm 1 upward the cost is convex in the multiple, so a descent finds the best. Below 1 it
    is concave except where one size meets its demand, so the best is next to such a multiple.
    """
    sizes, branches = demand.shape

    def miss(row: int, size: int, b: int, multiple: int) -> float:
        excess = multiple * lots[row, size] - demand[size, b]
        return float(charges[1] * excess if excess > 0 else -charges[0] * excess)

    def cost(row: int, b: int, multiple: int) -> float:
        summed, largest = 0.0, 0.0
        for size in range(sizes):
            apart = miss(row, size, b, multiple)
            summed += apart
            largest = apart if apart > largest else largest
        if norm == 1 or largest == 0:
            return summed
        if norm == math.inf:
            return largest
        powers, shrink = 0.0, 1 / largest
        for size in range(sizes):
            apart = miss(row, size, b, multiple) * shrink
            if norm == 2:
                powers += apart * apart
            elif norm == 3:
                powers += apart * apart * apart
            elif norm == 0.5:
                powers += math.sqrt(apart)
            else:
                powers += 1.0 if apart > 1 - 1e-15 else math.pow(apart, norm)
        if norm == 0.5:
            return largest * powers * powers
        return largest * (math.sqrt(powers) if norm == 2 else math.pow(powers, 1 / norm))

    span = most - fewest + 1
    for row in range(len(lots)):
        pieces = 0
        for size in range(sizes):
            pieces += lots[row, size]
        per_lot = price * pieces + charges[2]
        for b in range(branches):
            best, at = math.inf, fewest
            if norm < 1:
                tried = -1
                for index in range(min(span, 2 * sizes + 2)):
                    trial = fewest + index
                    if span > 2 * sizes + 2 and index == 1:
                        trial = most
                    elif span > 2 * sizes + 2 and index > 1:
                        size = index // 2 - 1
                        meets = demand[size, b] / max(lots[row, size], 1) + index % 2
                        trial = int(min(max(meets, float(fewest)), float(most)))
                    if trial != tried:
                        value, tried = cost(row, b, trial) + per_lot * trial, trial
                        if value < best:
                            best, at = value, trial
            else:
                volume = 0.0
                for size in range(sizes):
                    volume += demand[size, b]
                at = int(min(max(volume / pieces + 0.5, float(fewest)), float(most)))
                step, behind_is_worse = 0, False
                while True:
                    trial, value = at + step, math.inf
                    if fewest <= trial <= most:
                        value = cost(row, b, trial) + per_lot * trial
                    if value < best:
                        best, at, behind_is_worse = value, trial, abs(step) == 1
                        step = 2 * step if step else 1
                    elif abs(step) > 1:
                        step //= 2
                    elif behind_is_worse:
                        break
                    else:
                        step, behind_is_worse = -step, True
            values[row, b], multiples[row, b] = best, at
