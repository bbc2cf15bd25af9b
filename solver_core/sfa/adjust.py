"""Meeting the total by moving multiples greedily (the paper's section 5.2)."""

import math

import numpy as np

from ..compiling import kernel
from ..costs import Multiples, Table
from ..plans import make_plan
from ..problem import Floats, Ints, Plan, Problem
from .subsets import STEPS_PER_CALL, Effort

_MET, _DISCARDED, _PAUSED = range(3)


class Adjuster:
    def __init__(self, problem: Problem, effort: Effort) -> None:
        self._problem, self._effort = problem, effort
        self._demand = np.array(problem.demand, np.float64, order="C")
        self._limits = np.array([problem.multiples, problem.between], np.int64)
        self._whole = np.empty((4, len(self._demand)), np.int64)
        self._real = np.empty((2, len(self._demand)))
        self._progress, charges = np.empty(4), problem.charges
        self._charges = np.array([charges.short, charges.over, charges.lot], np.float64)

    def better_plan(self, table: Table, rows: Ints) -> Plan | None:
        """The adjusted plan on these rows, unless it misses the total or is no improvement."""
        self._progress[:] = 0
        while True:
            state, steps = move_multiples(
                self._demand, table.lots, table.values, table.multiples, rows, self._limits,
                float(self._problem.norm), self._charges, self._effort.to_beat,
                self._whole, self._real, self._progress,
            )  # fmt: skip
            if state == _MET:
                choice, multiple = self._whole[:2].copy()
                return make_plan(self._problem, table.lots[rows], choice, multiple)
            self._effort.spend(steps)
            if state == _DISCARDED:
                return None


@kernel(
    "UniTuple(i8, 2)(f8[:, ::1], i8[:, ::1], f8[:, ::1], i4[:, ::1], i8[::1], i8[:, ::1], f8,"
    " f8[::1], f8, i8[:, ::1], f8[:, ::1], f8[::1])"
)
def move_multiples(
    demand: Floats,
    lots: Ints,
    values: Floats,
    multiples: Multiples,
    rows: Ints,
    limits: Ints,
    norm: float,
    charges: Floats,
    to_beat: float,
    whole: Ints,
    real: Floats,
    progress: Floats,
) -> tuple[int, int]:
    """Give each branch its best of `rows`, and move multiples toward the total. Returns the state
    and the steps taken. A paused call carries on from `progress`, which is zero at first.

    `choice` is the paper's omega, `sigma` a branch's cost, and `delta` what its next move adds.
    """
    branches, sizes = demand.shape

    def miss(excess: float) -> float:
        return float(charges[1] * excess if excess > 0 else -charges[0] * excess)

    choice, multiple, heap, lot_size = whole[0], whole[1], whole[2], whole[3]
    sigma, delta = real[0], real[1]
    total, cost, move, queued = int(progress[0]), progress[1], int(progress[2]), int(progress[3])
    low, high, steps = limits[1, 0], limits[1, 1], 0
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
        if limits[0, 0] <= moved <= limits[0, 1]:
            summed, squared, largest = 0.0, 0.0, 0.0
            for size in range(sizes):
                apart = miss(moved * lots[row, size] - demand[b, size])
                summed, squared = summed + apart, squared + apart * apart
                largest = apart if apart > largest else largest
            after = summed if norm == 1 else math.sqrt(squared) if norm == 2 else largest
            if not plain and largest > 0:
                powers = 0.0
                for size in range(sizes):
                    apart = miss(moved * lots[row, size] - demand[b, size])
                    powers += math.pow(apart / largest, norm)
                after = largest * math.pow(powers, 1 / norm)
            delta[b] = after + charges[2] * moved - sigma[b]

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
