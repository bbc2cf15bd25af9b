"""The search's bound under quotas of lots.

A lot-type's reduced cost is what it saves the branches against their multipliers. Under a quota it
may serve only so many lots, and must serve so many. A multiplier on each of its lots stands in for
that: at any multiplier the reduced cost is a lower bound, and the best multiplier is sought only
for lot-types in the running.
"""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeAlias

import numpy as np

from ..model.arrays import Floats, Ints
from ..model.problem import Multiplier, Problem
from ..runtime.compiling import kernel
from .costs import Costs, Table
from .volume import SUBPROBLEM, Ascent

_MOST_CELLS = 12_000_000
_CELLS_PER_CALL = 1_000_000
_Subproblem: TypeAlias = Callable[..., float]


def suits(problem: Problem) -> bool:
    """Tell whether every multiple of a useful number of lot-types can be held in a table."""
    cells = len(problem.demand) * (problem.multiples[1] - problem.multiples[0] + 1)
    quotas_alone = problem.type_lots is not None and problem.most_mixed <= 1
    return quotas_alone and cells * (2 * problem.lot_types + 30) <= _MOST_CELLS


class QuotaCosts(Costs):
    def prepare(self) -> None:
        fewest, most = self.problem.multiples
        self._counts = range(max(fewest, 1), most + 1)
        self._row_cells = len(self.problem.demand) * max(len(self._counts), 1)
        self.rows_held = min(self.rows_held, _MOST_CELLS // self._row_cells)

    def every_multiple(self, lots: Ints, multiplier: Multiplier) -> Floats:
        """Return [row, multiple, branch]: the cost + multiplier x pieces of every delivery."""
        options = np.empty((len(lots), len(self._counts), len(self.problem.demand)))
        for at, count in enumerate(self._counts):
            options[:, at] = self.lots_table(lots, multiplier, (count, count)).values
        return options

    def subproblem(
        self, lots: Ints, multiplier: Multiplier, quota_multiplier: Floats
    ) -> _Subproblem:
        """Return a function that runs `price_rows` on these lot-types, and keeps quota_multiplier
        [row] at the best found.
        """
        problem, options = self.problem, self.every_multiple(lots, multiplier)
        idle = np.zeros(len(problem.demand)) + self.without_a_lot(multiplier)
        facts = problem.quotas(lots), problem.fixed(lots), lots.sum(1), quota_multiplier
        return partial(price_rows, options, self._counts.start, idle, *facts)

    def reduced_costs(
        self, lots: Ints, multiplier: Multiplier, branch_multipliers: Floats
    ) -> Floats:
        reduced_cost, step = np.empty(len(lots)), max(1, _CELLS_PER_CALL // self._row_cells)
        for first in range(0, len(lots), step):
            part = lots[first : first + step]
            subproblem = self.subproblem(part, multiplier, np.zeros(len(part)))
            _price_all(subproblem, branch_multipliers, reduced_cost[first : first + step])
        return reduced_cost


def _price_all(subproblem: _Subproblem, branch_multipliers: Floats, reduced_cost: Floats) -> None:
    """Fill reduced_cost [row], with every row at the best multiplier of its quota."""
    rows, served = len(reduced_cost), np.empty(len(branch_multipliers))
    subproblem(rows, rows, branch_multipliers, reduced_cost, np.empty(rows), served)


class QuotaAscent(Ascent):
    """The volume algorithm on the reduced costs under quotas."""

    _costs: QuotaCosts
    _quota_multipliers: Mapping[bytes, float] = {}

    def climb(self, table: Table, opened: int, slots: int, goal: float) -> Floats:
        keys = list(map(bytes, table.lots))
        quota_multiplier = np.array([self._quota_multipliers.get(key, 0.0) for key in keys])
        subproblem = self._costs.subproblem(table.lots, table.multiplier, quota_multiplier)
        reduced_cost = self.ascend(partial(subproblem, opened, slots), goal)
        _price_all(subproblem, self.branch_multipliers, reduced_cost)
        self._quota_multipliers = dict(zip(keys, quota_multiplier.tolist(), strict=True))
        return reduced_cost


@kernel(f"f8(f8[:, :, ::1], i8, f8[::1], i8[:, ::1], f8[::1], i8[::1], f8[::1], {SUBPROBLEM})")
def price_rows(
    options: Floats,
    first: int,
    idle: Floats,
    limits: Ints,
    fixed: Floats,
    lot_sizes: Ints,
    quota_multiplier: Floats,
    opened: int,
    slots: int,
    branch_multipliers: Floats,
    reduced_cost: Floats,
    chosen: Floats,
    served: Floats,
) -> float:
    """Solve the Lagrangian subproblem as `volume.choose_rows` does, but under the quotas limits
    [row, 2].

    Return the pieces in lots.

    options [row, multiple, branch] start at the multiple `first`; idle [branch] is the cost of
    going without a lot. The first `opened` rows are chosen, and at most `slots` in all.
    """
    rows, multiples, branches = options.shape
    gain, count = np.empty(branches), np.empty(branches)
    # A multiplier on either side of the best, and the weight of the first.
    ends = np.zeros((rows, 3))

    def at_multiplier(row: int, charge: float) -> tuple[float, float]:
        for b in range(branches):
            gain[b], count[b] = min(idle[b] - branch_multipliers[b], 0.0), 0.0
        for m in range(multiples):
            costs, lots = options[row, m], float(first + m)
            for b in range(branches):
                value = costs[b] - branch_multipliers[b] + charge * lots
                held, held_count = gain[b], count[b]
                gain[b] = value if value < held else held
                count[b] = lots if value < held else held_count
        saved, used = fixed[row] - charge * limits[row, 1 if charge > 0 else 0], 0.0
        for b in range(branches):
            saved += gain[b]
            used += count[b]
        return saved, used

    for row in range(rows):
        reduced_cost[row] = at_multiplier(row, quota_multiplier[row])[0] if row >= opened else 0.0
        chosen[row] = 0.0
    for b in range(branches):
        served[b] = 0.0
    is_best, pieces, taken = np.zeros(rows, np.bool_), 0.0, 0
    while taken < min(slots, rows):
        row = taken if taken < opened else -1
        for other in range(opened if taken >= opened else rows, rows):
            if not chosen[other] and (row < 0 or reduced_cost[other] < reduced_cost[row]):
                row = other
        if taken >= opened and reduced_cost[row] >= 0:
            break
        if is_best[row]:
            chosen[row], taken = 1.0, taken + 1
            for side in range(2):
                weight = ends[row, 2] if side == 0 else 1 - ends[row, 2]
                if weight > 0:
                    pieces += weight * at_multiplier(row, ends[row, side])[1] * lot_sizes[row]
                    for b in range(branches):
                        served[b] += weight if gain[b] < 0 else 0.0
            continue
        is_best[row] = True
        near, far = 0.0, 0.0
        near_value, used = at_multiplier(row, 0.0)
        edge = min(max(used, float(limits[row, 0])), float(limits[row, 1]))
        near_slope, far_slope, far_value = used - edge, 0.0, near_value
        trial = math.copysign(max(abs(quota_multiplier[row]), 1e-2), near_slope)
        reduced_cost[row], quota_multiplier[row] = near_value, 0.0
        for _ in range(24 if near_slope else 0):
            value, used = at_multiplier(row, trial)
            if value > reduced_cost[row]:
                reduced_cost[row], quota_multiplier[row] = value, trial
            if (used - edge) * near_slope > 0:
                near, near_value, near_slope = trial, value, used - edge
            else:
                far, far_value, far_slope = trial, value, used - edge
                if not far_slope:
                    break
            if not far:
                trial *= 2
            else:
                trial = (far_value - near_value + near_slope * near - far_slope * far) / (
                    near_slope - far_slope
                )
                if near_value + near_slope * (trial - near) <= reduced_cost[row] + 1e-6 * abs(
                    reduced_cost[row]
                ):
                    break
        ends[row, 0], ends[row, 1] = near, far
        ends[row, 2] = far_slope / (far_slope - near_slope) if far else 1.0
    return pieces
