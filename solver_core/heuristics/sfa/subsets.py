"""Subsets of lot-types in the order of their summed ranks, made one at a time (section 5.1)."""

import math
from collections.abc import Iterator

import numpy as np

from ...bounds.costs import Costs, Table
from ...model.arrays import Floats, Ints
from ...model.candidates import lots_array, others
from ...runtime.compiling import kernel
from ...runtime.watch import Interrupted, Watch

STEPS_PER_CALL = 5_000_000
_STEPS_TO_CALL = 10_000
_STEPS_PER_SUBSET = 100
_CELLS_HELD = 8_000_000
_SPARE_ROWS = 16
_PROMISING, _PAUSED, _NEEDS_ROWS, _EXHAUSTED = range(4)


class Effort:
    """The cost to beat, and the work that has gone into beating it."""

    def __init__(self, watch: Watch, patience: float) -> None:
        self.to_beat = math.inf
        self._watch, self._patience, self._steps = watch, patience, 0

    def succeed(self, to_beat: float) -> None:
        self.to_beat, self._steps = to_beat, 0

    def spend(self, steps: int) -> None:
        self._watch.check()
        self._steps += steps + _STEPS_TO_CALL
        if self._steps > self._patience:
            raise Interrupted("effort")


def promising_subsets(costs: Costs, ranked: Ints, effort: Effort) -> Iterator[tuple[Table, Ints]]:
    """Yield subsets of lot-types as rows of a table.

    Adjusting never lowers a subset's cost, so one that cannot beat the best plan as it stands is
    passed over.
    """
    problem = costs.problem
    required = lots_array(problem, problem.required)
    ranked = others(ranked, required)
    slots = min(problem.lot_types - len(required), len(ranked))
    held = max(_CELLS_HELD // len(problem.demand), slots + _SPARE_ROWS)
    # With one slot to fill no row is needed twice, so the table can move down all the ranks.
    for first in range(0, len(ranked) if slots == 1 else 1, held):
        lots = np.vstack([required, ranked[first : first + held]])
        yield from _subsets_of(costs, lots, len(required), slots, effort)


def _subsets_of(
    costs: Costs, lots: Ints, fixed: int, slots: int, effort: Effort
) -> Iterator[tuple[Table, Ints]]:
    shape = len(lots), len(costs.problem.demand)
    table = Table(lots, 0.0, np.empty(shape), np.empty(shape, np.int32), np.zeros(len(lots)))
    rows, least = np.arange(fixed + slots), np.empty(shape[1])
    filled, state = 0, _NEEDS_ROWS
    while state != _EXHAUSTED:
        while filled <= rows[-1]:
            for part in costs.tables(lots[filled : filled + _SPARE_ROWS], 0.0):
                new = slice(filled, filled + len(part.lots))
                table.values[new], table.multiples[new] = part.values, part.multiples
                filled = new.stop
        seen = state != _NEEDS_ROWS
        state, steps = next_promising(
            table.values, filled, fixed, rows, seen, effort.to_beat, least
        )
        if state == _PROMISING:
            yield table, rows
        effort.spend(steps)


@kernel("UniTuple(i8, 2)(f8[:, ::1], i8, i8, i8[::1], b1, f8, f8[::1])")
def next_promising(
    values: Floats, filled: int, fixed: int, rows: Ints, seen: bool, to_beat: float, least: Floats
) -> tuple[int, int]:
    """Move `rows`, ascending and the first `fixed` of them for good, on to a subset that costs less
    than `to_beat` in values [row, branch]. Returns why it stopped, and the steps taken.

    Subsets come by their sum, and lexicographically within one sum.
    """
    count, top, steps = len(rows), len(values) - 1, 0
    while steps < STEPS_PER_CALL:
        if seen:
            # Raise the last row that can be raised at this sum; failing that, raise the sum.
            place, left, lowest = count - 1, 0, fixed
            while place >= fixed:
                left, width = left + rows[place], count - place
                if width * (rows[place] + 1) + width * (width - 1) // 2 <= left:
                    lowest = rows[place] + 1
                    break
                place -= 1
            if place < fixed:
                place, left, width = fixed, left + 1, count - fixed
                if left > width * top - width * (width - 1) // 2:
                    return _EXHAUSTED, steps
            for at in range(place, count):
                after = count - at - 1
                rows[at] = max(lowest, left - after * top + after * (after - 1) // 2)
                lowest, left = rows[at] + 1, left - rows[at]
            if rows[count - 1] >= filled:
                return _NEEDS_ROWS, steps
        seen, steps = True, steps + count * len(least) + _STEPS_PER_SUBSET
        for b in range(len(least)):
            least[b] = math.inf
        for row in rows:
            costs = values[row]
            for b in range(len(least)):
                least[b] = costs[b] if costs[b] < least[b] else least[b]
        cost = 0.0
        for b in range(len(least)):
            cost += least[b]
        if cost < to_beat:
            return _PROMISING, steps
    return _PAUSED, steps
