"""Bounds and plans for an ordered objective, from plain sums that the search minimises.

Sets have `slots` rows of values [row, branch].
"""

import math
from collections.abc import Iterator

import numpy as np

from ..model.arrays import Floats, Ints
from ..model.matrix import MatrixProblem
from ..runtime.watch import Watch

_MOST_CAPS = 8
_MOST_NODES = 60


def capped_bounds(
    values: Floats, order: Floats, slots: int, guess: Floats, watch: Watch
) -> Iterator[tuple[float, Ints]]:
    """Bounds, each with a good set, for weights that ignore the worst-served branches.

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
        yield (slope * least + float(rest)) * (1 - 1e-12), rows
        costs = np.sort(values[rows].min(0))
        if costs[last] <= cap <= costs[last + 1]:
            return
        low, high = (cap, high) if costs[last] > cap else (low, cap)
        cap = (low + high) / 2 if high < math.inf else float(costs[last])


def covering(values: Floats, limit: float, slots: int, watch: Watch) -> tuple[bool, Ints]:
    """Whether no set keeps every branch under the limit, and the set that comes nearest."""
    missed, rows = _least_sum((values >= limit).astype(float), slots, watch)
    return missed > 1e-6, rows


def cheapest_within(values: Floats, limit: float, slots: int, watch: Watch) -> Ints:
    """A set with a small sum among those that keep every branch at or under the limit."""
    return _least_sum(
        np.where(values > limit, values.max() * values.shape[1], values), slots, watch
    )[1]


def _ceiling(values: Floats, slots: int) -> Floats:
    """No set's sorted costs exceed these. Rows that each suit another branch best serve those."""
    ceiling = np.sort(values, 1).max(0)
    if len(set(values.argmin(1).tolist())) == len(values):
        ceiling[:slots] = np.minimum(ceiling[:slots], np.sort(values.min(1))[-slots:])
    return np.asarray(ceiling)


def _least_sum(values: Floats, slots: int, watch: Watch) -> tuple[float, Ints]:
    from ..search import solve

    nodes = [0]

    def stop() -> bool:
        watch.check()
        return nodes[-1] > _MOST_NODES

    problem = MatrixProblem.of(values, np.zeros(len(values)), slots, None)
    outcome = solve(problem, stop=stop, on_progress=lambda so_far: nodes.append(so_far.nodes))
    watch.check()
    assert outcome.plan is not None
    return outcome.bound * (1 - 1e-9 * (outcome.status == "optimal")), outcome.plan.lot_types[:, 0]
