"""Meeting the total by moving multiples greedily (the paper's section 5.2)."""

import math

import numpy as np

from ...bounds.costs import Table
from ...bounds.tabulating import Multiples
from ...model.arrays import Floats, Ints
from ...model.cost import KERNEL_ARGUMENTS, Rate, delivery_cost
from ...model.plans import make_plan
from ...model.problem import Plan, Problem
from ...runtime.compiling import kernel
from .subsets import STEPS_PER_CALL, Effort

_MET, _DISCARDED, _PAUSED = range(3)


class Adjuster:
    def __init__(self, problem: Problem, effort: Effort) -> None:
        self._problem, self._effort = problem, effort
        branches = len(problem.demand)
        self._ends = np.array([problem.multiples, problem.between], np.int64)
        self._whole = np.empty((4, branches), np.int64)
        self._real = np.empty((2, branches))
        self._progress = np.empty(4)

    def better_plan(self, table: Table, rows: Ints) -> Plan | None:
        """Return the adjusted plan on these rows, unless it misses the total or is no
        improvement.
        """
        self._progress[:] = 0
        while True:
            state, steps = move_multiples(
                *self._problem.cost.for_kernels, table.lots, table.values, table.multiples, rows,
                self._ends, self._effort.to_beat, self._whole, self._real, self._progress,
            )  # fmt: skip
            if state == _MET:
                choice, multiple = self._whole[:2].copy()
                return make_plan(self._problem, table.lots[rows], choice, multiple)
            self._effort.spend(steps)
            if state == _DISCARDED:
                return None


@kernel(
    f"UniTuple(i8, 2)({KERNEL_ARGUMENTS}, i8[:, ::1], f8[:, ::1], i4[:, ::1], i8[::1], i8[:, ::1],"
    " f8, i8[:, ::1], f8[:, ::1], f8[::1])"
)
def move_multiples(
    need: Floats,
    limits: Floats,
    rates: Floats,
    risks: Floats,
    spans: Ints,
    lots: Ints,
    values: Floats,
    multiples: Multiples,
    rows: Ints,
    ends: Ints,
    to_beat: float,
    whole: Ints,
    real: Floats,
    progress: Floats,
) -> tuple[int, int]:
    """Give each branch its best of `rows`, and move multiples toward the total. Returns the state
    and the steps taken. A paused call carries on from `progress`, which is zero at first.

    `choice` is the paper's omega, `sigma` a branch's cost, and `delta` what its next move adds.
    """
    (sizes, branches), norm = need.shape, rates[Rate.NORM]
    choice, multiple, heap, lot_size = whole[0], whole[1], whole[2], whole[3]
    sigma, delta = real[0], real[1]
    total, cost, move, queued = int(progress[0]), progress[1], int(progress[2]), int(progress[3])
    low, high, steps = ends[1, 0], ends[1, 1], 0
    if move == 0:
        for b in range(branches):
            sigma[b] = math.inf
        for place in range(len(rows)):
            row, pieces = rows[place], 0
            for size in range(sizes):
                pieces += lots[row, size]
            for b in range(branches):
                if values[row, b] < sigma[b]:
                    sigma[b], choice[b] = values[row, b], place
                    multiple[b], lot_size[b] = multiples[row, b], pieces
        for b in range(branches):
            total, cost = total + multiple[b] * lot_size[b], cost + sigma[b]
        move, steps = 1 if total < low else -1, 10 * len(rows) * branches

    plain = norm == 1 or norm == 2 or norm == math.inf
    pause = steps + STEPS_PER_CALL
    while total < low if move > 0 else total > high:
        if steps > pause:
            progress[0], progress[1], progress[2], progress[3] = total, cost, move, queued
            return _PAUSED, steps
        steps += 60 + sizes * (10 if plain else 100)
        if queued < branches:  # the heap is built from its leaves up
            queued += 1
            b = top = branches - queued
        else:
            b, top = heap[0], 0
            # From norm 1 upward no move saves anything, so a subset that has lost stays lost.
            if delta[b] == math.inf or (norm >= 1 and cost >= to_beat):
                return _DISCARDED, steps
            multiple[b] += move
            sigma[b] += delta[b]
            total, cost = total + move * lot_size[b], cost + delta[b]

        row, moved, delta[b] = rows[choice[b]], multiple[b] + move, math.inf
        if ends[0, 0] <= moved <= ends[0, 1]:
            delta[b] = (
                delivery_cost(need, limits, rates, risks, spans, lots, row, moved, b) - sigma[b]
            )

        while 2 * top + 1 < branches:
            child = 2 * top + 1
            if child + 1 < branches:
                one, other = heap[child], heap[child + 1]
                if delta[other] < delta[one] or (delta[other] == delta[one] and other < one):
                    child += 1
            next_up = heap[child]
            if delta[b] < delta[next_up] or (delta[b] == delta[next_up] and b < next_up):
                break
            heap[top], top = next_up, child
        heap[top] = b
    return _MET if low <= total <= high and cost < to_beat else _DISCARDED, steps
