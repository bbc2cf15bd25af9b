"""Bounds and plans for an ordered objective, from plain sums that the tree minimises.

Sets have at most `slots` rows of values [row, branch].
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ..bounds.costs import Costs, Table
from ..branching.tree import Tree
from ..heuristics import swaps
from ..heuristics.incumbent import Incumbent
from ..model.arrays import Flags, Floats, Ints
from ..model.matrix import MatrixProblem
from ..model.problem import Multiplier, Plan
from ..runtime.watch import Interrupted, Watch

Offer: TypeAlias = Callable[[Ints], float]
"""Takes a good set, and gives the cutoff after trying it."""

_MOST_CAPS = 8
_MOST_NODES = 60
_NEARLY = 0.9
_ROWS_HELD = 200
_CELLS_AT_ONCE = 50_000
_GAPS = (0.15, 0.04, 0.008, 0.0)
"""Proved one after the other, since a wide gap is much quicker to prove."""


@dataclass(frozen=True, eq=False)
class WorstAndSum:
    """A set's `count` largest `values`, plus its `summed`, its `opening` and a `constant`.

    Let the least of those largest lie between a and b. Then each of them is at least a, and all
    values above b are among them. So `count` times a, plus value - a for each value above b, is a
    bound. It is a plain sum, and exact where a and b meet.
    """

    values: Floats
    count: int
    summed: Floats
    opening: Floats
    constant: float
    slots: int
    watch: Watch

    def bounds(self, cutoff: float, offer: Offer) -> Iterator[float]:
        """Yield rising lower bounds, up to the cutoff."""
        floor, known = (
            np.sort(self.values.min(0))[-self.count :],
            [np.array([self.values.sum(1).argmin()])],
        )
        least = float(self.summed.min(0).sum() + self.opening.min()) + self.constant
        only_worst = self.count == 1 and not self.summed[0].any()  # there a gap saves little
        for gap in _GAPS[-1:] if only_worst else _GAPS:
            waiting = [(float(floor[0]), math.inf)]
            while waiting:
                goal, (low, high) = cutoff - gap * abs(cutoff), waiting.pop()
                low, high = self._within(low, min(high, (goal - least) / self.count))
                if low > high or (rows := self._under(goal, low, high, known)) is None:
                    continue
                before, value = cutoff, self._of(rows)
                if value < cutoff:  # its plan may cost more, but no bound can pass it
                    cutoff = min(offer(rows), value - 1e-10 * abs(value))
                middle = (low + high) / 2
                if cutoff < before:
                    waiting.append((low, high))
                elif middle < high:
                    waiting += [(low, middle), (math.nextafter(middle, high), high)]
                elif low < high:
                    waiting += [(low, low), (high, high)]
                else:
                    return
            yield cutoff - gap * abs(cutoff)

    def _of(self, rows: Ints) -> float:
        worst = np.sort(self.values[rows].min(0))[-self.count :]
        summed = self.summed[rows].min(0).sum() + self.opening[rows].sum()
        return float(worst.sum() + summed) + self.constant

    def _within(self, low: float, high: float) -> tuple[float, float]:
        """Return the least and the largest of the values in this range."""
        least, largest = math.inf, -math.inf
        for part in self._parts():
            values = self.values[part]
            inside = values[(low <= values) & (values <= high)]
            least, largest = inside.min(initial=least), inside.max(initial=largest)
        return float(least), float(largest)

    def _parts(self) -> Iterator[slice]:
        step = 1 + _CELLS_AT_ONCE // self.values.shape[1]
        for first in range(0, len(self.values), step):
            self.watch.check()
            yield slice(first, first + step)

    def _under(self, goal: float, low: float, high: float, known: list[Ints]) -> Ints | None:
        """Return a set whose bound for this range is under the goal.

        None is a proof that none is.
        """

        def sums(rows: Ints | slice, branches: Flags | slice) -> Floats:
            values = self.values[rows][:, branches]
            above = values - low if self.count > 1 else math.inf  # none is above the largest
            return self.summed[rows][:, branches] + np.where(values > high, above, 0)

        # Most branches add nothing under any good set. They are left out until a set needs them.
        counted, room = np.asarray(self.summed.any(0)), goal - self.count * low - self.constant
        before, new = -1, known
        while True:
            for rows in reversed(new):
                self.watch.check()
                if sums(rows, slice(None)).min(0).sum() + self.opening[rows].sum() < room:
                    return rows
                counted |= self.values[rows].min(0) >= _NEARLY * low
            if counted.sum() == before:
                return known[-1]
            counted[0] = True  # no matrix is empty
            before = int(counted.sum())
            matrix = np.empty((len(self.values), before))
            for part in self._parts():
                matrix[part] = sums(part, counted)
            floor = matrix.min(0)
            if (limit := room - float(floor.sum())) <= 0:
                return None
            for part in self._parts():  # in units of the limit, lest the tree take it for noise
                matrix[part] = np.minimum((matrix[part] - floor) / limit, 2)
            opening = np.minimum(self.opening / limit, 2)
            bound, rows = _least_sum(matrix, self.slots, self.watch, opening, 1.0, known[-1])
            known += (new := [rows])
            if bound >= 1:
                return None


def capped_bounds(
    values: Floats, order: Floats, slots: int, guess: Floats, offer: Offer, watch: Watch
) -> Iterator[float]:
    """Yield lower bounds for weights that ignore the worst-served branches.

    With n(t) the number of branches that cost more than t, and W(n) the sum of the last n weights,
    the objective is the integral of W(n(t)). Below a cap, W is at least a line in n, and the
    integral of n is the sum of the capped costs. `guess` holds the costs under a good plan.
    """
    last, slope = int(np.flatnonzero(order)[-1]), float(order.max())
    floor, ceiling = np.sort(values.min(0)), _ceiling(values, slots)
    tails = np.append(0, order[::-1].cumsum())
    below_line = tails - slope * np.arange(len(tails))  # never rises, so its least is at the end
    low, high, cap = 0.0, math.inf, float(np.sort(guess)[last : last + 2].mean())
    for _ in range(_MOST_CAPS):
        least, rows = _least_sum(np.minimum(values, cap), slots, watch)
        edges = np.unique(np.concatenate([[0, cap], floor, ceiling]))
        fewest, most = (
            len(order) - np.searchsorted(c, edges[:-1], "right") for c in (floor, ceiling)
        )
        rest = np.where(edges[:-1] < cap, below_line[most], tails[fewest]) @ np.diff(edges)
        offer(rows)
        yield (slope * least + float(rest)) * (1 - 1e-12)
        costs = np.sort(values[rows].min(0))
        if costs[last] <= cap <= costs[last + 1]:
            return
        low, high = (cap, high) if costs[last] > cap else (low, cap)
        cap = (low + high) / 2 if high < math.inf else float(costs[last])


def cheapest_within(values: Floats, limit: float, slots: int, watch: Watch) -> Ints:
    """Return a set with a small sum among those that keep every branch at or under the limit."""
    return _least_sum(
        np.where(values > limit, values.max() * values.shape[1], values), slots, watch
    )[1]


def _ceiling(values: Floats, slots: int) -> Floats:
    """Return costs that no set's sorted costs exceed.

    Rows that each suit another branch best serve those branches.
    """
    ceiling = np.sort(values, 1).max(0)
    if len(set(values.argmin(1).tolist())) == len(values):
        ceiling[:slots] = np.minimum(ceiling[:slots], np.sort(values.min(1))[-slots:])
    return np.asarray(ceiling)


class _Limited(Incumbent):
    """To it, no sum that reaches the limit is worth searching for."""

    limit = math.inf

    def accept(self, plan: Plan, multiplier: Multiplier) -> None:
        super().accept(plan, multiplier)
        self.cutoff = min(self.cutoff, self.limit)


def _least_sum(
    values: Floats,
    slots: int,
    watch: Watch,
    opening: Floats | None = None,
    limit: float = math.inf,
    start: Ints | tuple[()] = (),
) -> tuple[float, Ints]:
    """Return a bound on the least sum and a good set, after a few nodes or once either has passed a
    finite `limit`.
    """

    def stop() -> bool:
        watch.check()
        passed = best.plan is not None and best.plan.objective < limit
        if passed and (limit < math.inf or best.nodes > _MOST_NODES):
            raise Interrupted("effort")
        return False

    opening = np.zeros(len(values)) if opening is None else opening
    costs = Costs(MatrixProblem.of(values, opening, slots, None), Watch(stop))
    if values.size > 10 * _CELLS_AT_ONCE:  # looking for a common divisor would delay Stop
        vars(costs.problem.cost)["amounts"] = None
    costs.rows_held = max(_ROWS_HELD, 2 * slots + 8)
    best = _Limited(costs, 0.0, None)
    best.limit, lots = limit, costs.problem.family.members()
    table = Table(lots, 0.0, values, np.broadcast_to(np.int32(1), values.shape), opening)
    try:
        rows = swaps.improve(table, list(start), 0, slots, watch)
        best.offer(lots[rows])
        promise = table.changes(np.sort(values[rows], 0)[:2].mean(0))
        promising = lots[promise.argsort(kind="stable")[: costs.rows_held]]
        Tree(costs, best, costs.table(promising, 0.0), 0).search()
        outcome = best.conclude()
    except Interrupted as interruption:
        if interruption.ending in ("stop", "time"):
            raise
        outcome = best.outcome(interruption.ending)
    assert outcome.plan is not None
    proved = outcome.status == "optimal" and limit == math.inf
    return outcome.bound * (1 - 1e-9 * proved), outcome.plan.lot_types[:, 0]
