"""Choosing the one lot-type that a node still lacks."""

import math
from collections.abc import Callable

import numpy as np

from ..bounds.costs import Costs
from ..heuristics.incumbent import Incumbent
from ..model.arrays import Floats, Ints
from ..model.problem import Multiplier


def try_each(
    costs: Costs,
    best: Incumbent,
    opened: Ints,
    lots: Ints,
    multiplier: Multiplier,
    on_bound: Callable[[float], None],
) -> None:
    """Fit `opened` together with each of `lots` in turn, in the order of their bounds.

    A bound holds at any multiplier of the total, so the multipliers that the fits find sharpen the
    others'.
    """
    bounds, tried, bounded_at = np.zeros(len(lots)), 0, multiplier
    while len(lots):
        if tried == 0 or (multiplier != bounded_at and len(lots) < 20 * tried):
            held = costs.table(opened, multiplier).values.min(0, initial=math.inf)
            values = [
                np.minimum(t.values, held).sum(1) + t.fixed for t in costs.tables(lots, multiplier)
            ]
            base = costs.constant_term(multiplier) + float(costs.problem.fixed(opened).sum())
            bounds = np.maximum(bounds, np.concatenate(values) + base)
            order = np.argsort(bounds, kind="stable")
            order = order[: np.searchsorted(bounds[order], best.cutoff) + 1]
            lots, bounds, tried, bounded_at = lots[order], bounds[order], 0, multiplier
        if best.prunes(float(bounds[0])):
            return
        costs.watch.check()
        on_bound(float(bounds[0]))
        found = best.offer(np.vstack([opened, lots[0]]), multiplier)
        multiplier = multiplier if found is None else found.multiplier
        left = np.arange(len(lots)) > 0
        if found is not None and found.bound == math.inf:  # this lot size misses the total
            left = lots.sum(1) != lots[0].sum()
        lots, bounds, tried = lots[left], bounds[left], tried + 1


def multipliers_beside(
    costs: Costs, best: Incumbent, opened: Ints, multiplier: Multiplier
) -> Floats:
    """Return the branch multipliers at which a lot-type's reduced cost is what it would save beside
    `opened`.
    """
    assert best.plan is not None
    # Lower multipliers only weaken the bound, and finite ones keep far multiples out of a pricing
    # search.
    charge = costs.problem.charges.lot_type / len(best.plan.costs)
    own = best.plan.costs
    high = costs.of_plan(best.plan, multiplier) + own + 2 * (own.mean() + charge)
    return np.asarray(
        np.minimum(costs.table(opened, multiplier).values.min(0, initial=math.inf), high)
    )
