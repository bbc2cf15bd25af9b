"""Lower bounds for choosing rows of a cost table, by the volume algorithm.

"Each branch gets one lot-type" (7) is relaxed with a multiplier u[b] for each branch. A lot-type
then has the reduced cost rho = F + sum over b of min(0, cost[b] - u[b]), where F is the charge for
using it. The sum of u plus the most negative reduced costs that the slots allow is a lower bound,
whatever u is. The ascent follows Barahona and Anbil, "The volume algorithm: producing primal
solutions with a subgradient method".
"""

import math

import numpy as np

from ..model.arrays import Floats, Ints
from ..runtime.compiling import kernel
from .costs import Table
from .tabulating import Multiples

_CELLS_PER_CALL = 24_000_000


class Ascent:
    """The running averages of one ascent. Rows may be dropped or reordered between its rounds."""

    def __init__(self, branch_multipliers: Floats, scale: Floats, rows: int) -> None:
        self.branch_multipliers = branch_multipliers.copy()
        self.shares = np.zeros(rows)
        """[row]: how often the row was chosen lately; about its y in the linear relaxation."""
        self._scale = scale
        self._unserved = np.zeros(len(branch_multipliers))
        self._state = np.zeros(5)

    def climb(self, table: Table, opened: int, slots: int, goal: float, steps: int) -> Floats:
        """Raise the bound toward `goal` and return the rows' reduced costs at the best multipliers.

        The first `opened` rows are always chosen, and at most `slots` rows in all.
        """
        reduced_cost = np.empty(len(table.values))
        steps = max(2, min(steps, _CELLS_PER_CALL // table.values.size))
        climb(
            table.values,
            table.multiples,
            table.lots.sum(1),
            table.fixed,
            opened,
            min(slots, len(reduced_cost)),
            goal,
            steps,
            self._scale,
            self.branch_multipliers,
            self._unserved,
            self.shares,
            self._state,
            reduced_cost,
        )
        return reduced_cost

    def total(self, deliveries: Ints) -> float:
        """The pieces of the averaged plan, where unserved branches get their `deliveries`."""
        return float(self._state[2] + (self._unserved * deliveries).sum())


@kernel(
    "void(f8[:, ::1], i4[:, ::1], i8[::1], f8[::1], i8, i8, f8, i8, "
    "f8[::1], f8[::1], f8[::1], f8[::1], f8[::1], f8[::1])"
)
def climb(
    values: Floats,
    multiples: Multiples,
    lot_sizes: Ints,
    fixed: Floats,
    opened: int,
    slots: int,
    goal: float,
    steps: int,
    scale: Floats,
    branch_multipliers: Floats,
    unserved: Floats,
    shares: Floats,
    state: Floats,
    best_reduced_cost: Floats,
) -> None:
    """Take `steps` steps on values and multiples [row, branch].

    branch_multipliers [branch] is u and scale [branch] the length of its steps. unserved [branch]
    is the averaged subgradient. state holds the steps taken, the step factor, the averaged pieces,
    the failures in a row, and the weight of a new step in the averages.
    """
    rows, branches = values.shape
    trial, missing = np.empty(branches), np.empty(branches)
    reduced_cost, rank = np.empty(rows), np.empty(rows)
    best, length = -math.inf, 0.0
    if state[0] == 0:
        state[1], state[4] = 0.5, 0.1
    for _ in range(steps):
        bound = 0.0
        for b in range(branches):
            trial[b] = branch_multipliers[b] + length * scale[b] * unserved[b]
            bound += trial[b]
            missing[b] = 1.0
        for row in range(rows):
            saved, costs = fixed[row], values[row]
            for b in range(branches):
                below = costs[b] - trial[b]
                saved += below if below < 0 else 0.0
            reduced_cost[row] = saved
            rank[row] = -math.inf if row < opened else saved

        state[0] += 1
        blend = max(1 / state[0], state[4])
        for row in range(rows):
            shares[row] *= 1 - blend
        pieces = 0.0
        for _slot in range(slots):
            chosen = 0
            for row in range(rows):
                if rank[row] < rank[chosen]:
                    chosen = row
            if rank[chosen] > 0:
                break
            rank[chosen] = math.inf
            bound += reduced_cost[chosen]
            shares[chosen] += blend
            size, costs, counts = float(lot_sizes[chosen]), values[chosen], multiples[chosen]
            for b in range(branches):
                served = 1.0 if costs[b] < trial[b] else 0.0
                missing[b] -= served
                pieces += served * counts[b] * (size if counts[b] > 0 else -1.0)
        state[2] += blend * (pieces - state[2])
        agreement, square = 0.0, 0.0
        for b in range(branches):
            agreement += scale[b] * missing[b] * unserved[b]
            unserved[b] += blend * (missing[b] - unserved[b])
            square += scale[b] * unserved[b] * unserved[b]

        if bound > best:
            if length > 0:
                state[3] = 0
                if agreement > 0 and state[1] < 2:
                    state[1] *= 1.2
            best = bound
            for b in range(branches):
                branch_multipliers[b] = trial[b]
            for row in range(rows):
                best_reduced_cost[row] = reduced_cost[row]
        else:
            state[3] += 1
            if state[3] * state[4] >= 0.199:
                state[1] *= 0.66
                state[3] = 0
            if state[1] < 0.005 and state[4] > 0.005:  # stuck at a corner: average for longer
                state[1], state[4] = 0.5, state[4] / 3
        if best >= goal or square == length == 0:
            break
        # Two steps may cancel out, which is no sign of the top.
        length = state[1] * (goal - best) / square if square else 0.0
