"""Going through sets of rows of a cost table, depth first.

At each level the rows are sorted by what they cost one badly served branch. A row is either taken,
or left out of all that follows, so that branch's floor rises quickly and ends the level.
"""

import math

import numpy as np

from ..model.arrays import Floats, Ints
from ..runtime.compiling import kernel

MOST_CELLS = 25_000_000
_WORK_PER_CALL = 6_000_000
_DEPTH, _FRESH, _WORK = range(3)


class Enumeration:
    def __init__(
        self, values: Floats, fixed: Floats, order: Floats, held: Floats, slots: int, subsets: bool
    ) -> None:
        """Prepare to go through the sets of `slots` rows of values [row, branch], beside the costs
        `held`; if `subsets`, also the smaller ones.
        """
        rows, branches = values.shape
        self._facts = values, fixed, order, subsets
        self._slots = slots = min(slots, rows)
        self._rows = np.tile(np.arange(rows), (slots + 1, 1))
        self._marks = np.zeros((slots + 1, 2), np.int64)
        self._marks[0, 1] = rows
        self._held, self._paid = np.tile(held, (slots + 1, 1)), np.zeros(slots + 1)
        self._floors = np.empty((max(slots - 1, 1), rows + 1, branches))
        self._state = np.array([0 if slots else -1, 1, 0], np.int64)

    @property
    def done(self) -> bool:
        return bool(self._state[_DEPTH] < 0)

    @property
    def work(self) -> int:
        return int(self._state[_WORK])

    def go_on(self, cutoff: float, tie: float, sum_to_beat: float) -> Ints | None:
        """Return the next set that may be under `cutoff`, or under `tie` with a smaller sum.

        None after some milliseconds without one.
        """
        count = enumerate_sets(
            *self._facts, self._slots, cutoff, tie, sum_to_beat, _WORK_PER_CALL,
            self._rows, self._marks, self._held, self._paid, self._floors, self._state,
        )  # fmt: skip
        levels = np.arange(count)
        return self._rows[levels, self._marks[levels, 0] - 1] if count else None


@kernel(
    "i8(f8[:, ::1], f8[::1], f8[::1], b1, i8, f8, f8, f8, i8,"
    " i8[:, ::1], i8[:, ::1], f8[:, ::1], f8[::1], f8[:, :, ::1], i8[::1])"
)
def enumerate_sets(
    values: Floats,
    fixed: Floats,
    order: Floats,
    subsets: bool,
    slots: int,
    cutoff: float,
    tie: float,
    sum_to_beat: float,
    allowed: int,
    rows: Ints,
    marks: Ints,
    held: Floats,
    paid: Floats,
    floors: Floats,
    state: Ints,
) -> int:
    """Go on to the next set that may be better, and return its size, or 0 if none was found.

    For each level: rows are those still open, marks the next of them and their number, held
    [branch] the costs under the rows taken, and floors[i] the same if all from i on were added.
    """
    branches, bins = values.shape[1], 192
    scratch, rank = np.empty(branches), np.arange(branches)
    counts, sums = np.zeros(bins + 1, np.int64), np.zeros(bins + 1)
    running, run, least_fixed = np.zeros(branches + 1), np.zeros(branches, np.int64), math.inf
    for b in range(branches):
        running[b + 1] = running[b] + order[b]
        run[b] = run[b - 1] + (order[b] != order[b - 1]) if b else 0
    for row in range(len(fixed)):
        least_fixed = min(least_fixed, fixed[row])

    def may_win(costs: Floats, extra: float) -> bool:
        added, largest, value = 0.0, 0.0, extra
        for b in range(branches):
            added += costs[b]
            largest = costs[b] if costs[b] > largest else largest
        limit = tie if added < sum_to_beat else cutoff
        if extra + order[branches - 1] * largest >= limit:
            return False
        if branches <= 64:  # the last order is nearly right again
            for i in range(1, branches):
                b, j = rank[i], i
                while j and costs[rank[j - 1]] > costs[b]:
                    rank[j] = rank[j - 1]
                    j -= 1
                rank[j] = b
            for i in range(branches):
                value += order[i] * costs[rank[i]]
            return value < limit
        # Sorting only into bins is exact where a bin's weights are equal, and too low elsewhere.
        width = max(largest, 1e-300) / bins
        for b in range(branches):
            at = int(costs[b] * (1 / width))
            counts[at] += 1
            sums[at] += costs[b]
        first = 0
        for at in range(bins + 1):
            if counts[at]:
                end = first + counts[at]
                if run[first] == run[end - 1]:
                    value += order[first] * sums[at]
                else:
                    value += (running[end] - running[first]) * at * width
                    if end == branches:
                        value += order[end - 1] * (largest - at * width)
                first, counts[at], sums[at] = end, 0, 0.0
        return value < limit

    level, work, found = state[_DEPTH], 0, 0
    while level >= 0 and work < allowed and not found:
        count, is_last, own = marks[level, 1], level == slots - 1, rows[level]
        if state[_FRESH] and not is_last:
            for b in range(branches):
                scratch[b] = 0.0
            for i in range(count):
                for b in range(branches):
                    scratch[b] += min(values[own[i], b], held[level, b])
            worst = 0
            for b in range(branches):
                worst = b if scratch[b] > scratch[worst] else worst
            gap = count
            while gap > 1:  # Shell's sort
                gap = max(gap * 5 // 11, 1)
                for i in range(gap, count):
                    row, j = own[i], i
                    while j >= gap and values[own[j - gap], worst] > values[row, worst]:
                        own[j] = own[j - gap]
                        j -= gap
                    own[j] = row
            for b in range(branches):
                floors[level, count, b] = held[level, b]
            for i in range(count - 1, -1, -1):
                for b in range(branches):
                    floors[level, i, b] = min(floors[level, i + 1, b], values[own[i], b])
            work += count * (branches + 16)
        state[_FRESH], i = 0, marks[level, 0]
        work += 2 * branches + 32
        ended = count - i < (1 if subsets else slots - level)
        if ended or not (is_last or may_win(floors[level, i], paid[level] + least_fixed)):
            level -= 1
            continue
        marks[level, 0], paid[level + 1] = i + 1, paid[level] + fixed[own[i]]
        for b in range(branches):
            held[level + 1, b] = min(held[level, b], values[own[i], b])
        if (subsets or is_last) and may_win(held[level + 1], paid[level + 1]):
            found = level + 1
        if not is_last:
            for j in range(i + 1, count):
                rows[level + 1, j - i - 1] = own[j]
            level, state[_FRESH] = level + 1, 1
            marks[level, 0], marks[level, 1] = 0, count - i - 1
    state[_DEPTH] = level
    state[_WORK] += work
    return found
