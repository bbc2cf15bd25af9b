"""Lower bounds for choosing rows of a cost table, by the volume algorithm.

"Each branch gets one lot-type" (7) is relaxed with a multiplier u[b] for each branch. A lot-type
then has the reduced cost rho = F + sum over b of min(0, cost[b] - u[b]), where F is the charge for
using it. The sum of u plus the most negative reduced costs that the slots allow is a lower bound,
whatever u is. The ascent follows Barahona and Anbil, "The volume algorithm: producing primal
solutions with a subgradient method".
"""

import math
from collections.abc import Callable
from copy import copy
from functools import partial
from typing import Self, TypeAlias

import numpy as np

from ..model.arrays import Floats, Ints
from ..model.problem import LOOSE
from ..runtime.compiling import inlined, kernel
from .costs import Costs, Table
from .tabulating import Multiples

_STEPS = 16
_CELLS_PER_CALL = 8_000_000
_ROWS_WORTH_SKIPPING = 60
_Answer: TypeAlias = tuple[Floats, Floats, Floats, Floats]
_Kept: TypeAlias = tuple[Floats, Floats, Floats, Floats, Floats, Floats]
SUBPROBLEM = "i8, i8, f8[::1], f8[::1], f8[::1], f8[::1]"
"""The types of the last arguments of `choose_rows`, and of a kernel that takes its place."""


class Ascent:
    """The running averages of one ascent. Rows may be dropped or reordered between its rounds."""

    def __init__(self, costs: Costs, branch_multipliers: Floats, scale: Floats, rows: int) -> None:
        self.branch_multipliers = branch_multipliers.copy()
        self.shares = np.zeros(rows)
        """[row]: how often the row was chosen lately; about its y in the linear relaxation."""
        self._costs, self._scale = costs, scale
        self._unserved = np.zeros(len(branch_multipliers))
        self._state = np.array([0, 0.5, 0, 0, 0.1, 0, 0])

    def saved(self) -> Self:
        """Return a copy to come back to."""
        twin = copy(self)
        twin.branch_multipliers, twin.shares = self.branch_multipliers.copy(), self.shares.copy()
        twin._unserved, twin._state = self._unserved.copy(), self._state.copy()
        return twin

    def climb(self, table: Table, opened: int, slots: int, goal: float) -> Floats:
        """Raise the bound toward `goal` and return the rows' reduced costs at the best multipliers.

        The first `opened` rows are always chosen, and at most `slots` rows in all.
        """
        loose = self._costs.problem.cost.loose_pieces
        facts = table.values, table.multiples, loose, table.fixed, table.lots.sum(1), opened, slots
        answer, kept = self._begin_round()
        at_once = min(_STEPS, max(1, _CELLS_PER_CALL // table.values.size))
        for done in range(0, _STEPS, at_once):
            self._costs.watch.check()
            if not take_steps(*facts, *answer, *kept, goal, min(at_once, _STEPS - done)):
                break
        is_exact = len(table.lots) < _ROWS_WORTH_SKIPPING or at_once == 1
        return kept[-1] if is_exact else table.changes(self.branch_multipliers)

    def ascend(self, subproblem: Callable[..., float], goal: float) -> Floats:
        """Raise the bound as `climb` does, on any subproblem that takes the last four arguments of
        `choose_rows`.
        """
        answer, kept = self._begin_round()
        step_from = partial(step.load(), *answer, *kept, goal)
        for _ in range(_STEPS):
            self._costs.watch.check()
            if not step_from(subproblem(*answer)):
                break
        return kept[-1]

    def _begin_round(self) -> tuple[_Answer, _Kept]:
        """Return the arrays that `move` takes: those of a subproblem's answer, and the others."""
        trial, rows = self.branch_multipliers.copy(), len(self.shares)
        answer = trial, np.empty(rows), np.empty(rows), np.empty(len(trial))
        self._state[5], self._state[6] = -math.inf, 0.0
        averages = self._unserved, self.shares, self._state
        return answer, (self._scale, self.branch_multipliers, *averages, np.empty(rows))

    def total(self, deliveries: Ints) -> float:
        """Return the pieces of the averaged plan, where unserved branches get their
        `deliveries`.
        """
        return float(self._state[2] + (self._unserved * deliveries).sum())


@inlined
def choose_rows(
    values: Floats,
    multiples: Multiples,
    loose_pieces: Ints,
    lot_sizes: Ints,
    opened: int,
    slots: int,
    trial: Floats,
    reduced_cost: Floats,
    chosen: Floats,
    served: Floats,
) -> float:
    """Solve the relaxation of a `Table` at the multipliers trial [branch]. Returns the pieces sent.

    From reduced_cost [row] it fills chosen [row], and how often each branch is served.
    """
    rows, branches = values.shape
    for row in range(rows):
        chosen[row] = 0.0
    for b in range(branches):
        served[b] = 0.0
    pieces = 0.0
    for slot in range(min(slots, rows)):
        row, least = slot, -math.inf if slot < opened else math.inf
        for other in range(opened, rows):
            if reduced_cost[other] < least and not chosen[other]:
                row, least = other, reduced_cost[other]
        if least > 0:
            break
        chosen[row] = 1.0
        size, costs, counts = float(lot_sizes[row]), values[row], multiples[row]
        for b in range(branches):
            serves, loose = 1.0 if costs[b] < trial[b] else 0.0, float(loose_pieces[b])
            served[b] += serves
            pieces += serves * (loose if counts[b] == LOOSE else counts[b] * size)
    return pieces


@inlined
def move(
    trial: Floats,
    reduced_cost: Floats,
    chosen: Floats,
    served: Floats,
    scale: Floats,
    branch_multipliers: Floats,
    unserved: Floats,
    shares: Floats,
    state: Floats,
    best_reduced_cost: Floats,
    goal: float,
    pieces: float,
) -> bool:
    """Average in the subproblem's answer, and move `trial` on. False if there is no need to.

    branch_multipliers [branch] is u and scale [branch] the length of its steps. unserved [branch]
    is the averaged subgradient. state holds the steps taken, the step factor, the averaged pieces,
    the failures in a row, the weight of a new step in the averages, the best bound, and the length
    of the last step.
    """
    state[0] += 1
    blend, length = max(1 / state[0], state[4]), state[6]
    state[2] += blend * (pieces - state[2])
    bound, agreement, square = 0.0, 0.0, 0.0
    for row in range(len(shares)):
        bound += reduced_cost[row] if chosen[row] else 0.0
        shares[row] += blend * (chosen[row] - shares[row])
    for b in range(len(trial)):
        bound += trial[b]
        agreement += scale[b] * (1 - served[b]) * unserved[b]
        unserved[b] += blend * (1 - served[b] - unserved[b])
        square += scale[b] * unserved[b] * unserved[b]

    if bound > state[5]:
        if length > 0:
            state[3] = 0
            if agreement > 0 and state[1] < 2:
                state[1] *= 1.2
        state[5] = bound
        for b in range(len(trial)):
            branch_multipliers[b] = trial[b]
        for row in range(len(shares)):
            best_reduced_cost[row] = reduced_cost[row]
    else:
        state[3] += 1
        if state[3] * state[4] >= 0.199:
            state[1] *= 0.66
            state[3] = 0
        if state[1] < 0.005 and state[4] > 0.005:  # stuck at a corner: average for longer
            state[1], state[4] = 0.5, state[4] / 3
    # Two steps may cancel out, which is no sign of the top.
    state[6] = onward = state[1] * (goal - state[5]) / square if square > 1e-18 else 0.0
    for b in range(len(trial)):
        trial[b] = branch_multipliers[b] + onward * scale[b] * unserved[b]
    return bool(state[5] < goal and onward + length > 0)


_MOVE = f"{'f8[::1], ' * 10}f8"
"""The types of the arguments of `move`, but for its last."""
step = kernel(f"b1({_MOVE}, f8)")(move)


@kernel(f"b1(f8[:, ::1], i4[:, ::1], i8[::1], f8[::1], i8[::1], i8, i8, {_MOVE}, i8)")
def take_steps(
    values: Floats,
    multiples: Multiples,
    loose_pieces: Ints,
    fixed: Floats,
    lot_sizes: Ints,
    opened: int,
    slots: int,
    trial: Floats,
    reduced_cost: Floats,
    chosen: Floats,
    served: Floats,
    scale: Floats,
    branch_multipliers: Floats,
    unserved: Floats,
    shares: Floats,
    state: Floats,
    best_reduced_cost: Floats,
    goal: float,
    steps: int,
) -> bool:
    """Price the rows, choose some and move, so many times. Return False if the ascent is over.

    A row's reduced cost falls by no more than the multipliers rise in all. In a large table, a row
    that cannot be chosen even then is not priced again, and gets that lower bound in its place.
    """
    rows, branches = values.shape
    may_skip = rows >= _ROWS_WORTH_SKIPPING
    trials, risen = np.empty((steps if may_skip else 0, branches)), np.empty(steps)
    last_price, priced_at = np.empty(rows), np.full(rows, -1)
    lowest = np.empty(max(slots - opened, 1))  # the best reduced costs so far, ascending
    for now in range(steps):
        for before in range(now if may_skip else 0):
            rise, earlier = 0.0, trials[before]
            for b in range(branches):
                above = trial[b] - earlier[b]
                rise += above if above > 0 else 0.0
            risen[before] = rise
        for b in range(branches if may_skip else 0):
            trials[now, b] = trial[b]
        for place in range(len(lowest)):
            lowest[place] = 0.0
        for sweep in range(2):  # rows that were chosen lately come first, and set the mark
            for row in range(rows):
                if (shares[row] > 0) == (sweep > 0):
                    continue
                if may_skip and row >= opened and priced_at[row] >= 0:
                    reduced_cost[row] = last_price[row] - risen[priced_at[row]]
                    if reduced_cost[row] > lowest[-1]:
                        continue
                saved, costs = fixed[row], values[row]
                for b in range(branches):
                    below = costs[b] - trial[b]
                    saved += below if below < 0 else 0.0
                reduced_cost[row], last_price[row], priced_at[row] = saved, saved, now
                place = len(lowest) - 1
                if row >= opened and saved < lowest[place]:
                    while place > 0 and saved < lowest[place - 1]:
                        lowest[place], place = lowest[place - 1], place - 1
                    lowest[place] = saved
        pieces = choose_rows(
            values, multiples, loose_pieces, lot_sizes, opened, slots,
            trial, reduced_cost, chosen, served,
        )  # fmt: skip
        if not move(
            trial, reduced_cost, chosen, served, scale, branch_multipliers,
            unserved, shares, state, best_reduced_cost, goal, pieces,
        ):  # fmt: skip
            return False
    return True
