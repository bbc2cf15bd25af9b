"""The any-time search: a first plan at once, then better ones, then the proof."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .candidates import distinct
from .costs import Costs
from .first_plan import find_first_plans
from .incumbent import Incumbent
from .problem import Outcome, Plan, Problem
from .totals import meets_total, workable_lot_sizes
from .tree import Tree
from .watch import Interrupted, Watch


def solve(
    problem: Problem,
    *,
    start: Plan | None = None,
    stop: Callable[[], bool] | None = None,
    time_limit: float = math.inf,
    gap: float = 0.0,
    seed: int = 0,
    on_progress: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """Find the best plan and prove it, or end within `gap` (a fraction) of the best.

    The answer is never worse than `start`; a start that breaks a rule only lends its lot-types.
    `on_progress` gets each better plan, and now and then a better bound with the same plan.
    """
    costs = Costs(_narrowed(problem), Watch(stop, time_limit))
    best = Incumbent(costs, gap, on_progress)
    problem, sizes = costs.problem, problem.demand.shape[1]
    hints = []
    if start is not None:
        best.start_from(start)
        hints = [lot for lot in map(tuple, start.lot_types.tolist()) if lot in problem.family]
    try:
        lot_sizes = workable_lot_sizes(problem, costs.watch)
        if lot_sizes is None:
            return best.conclude()
        table = find_first_plans(
            costs, best, np.array(hints, np.int64).reshape(-1, sizes), lot_sizes, seed
        )
        if best.plan is None:
            return best.outcome("effort")
        lots = distinct(table.lots, problem.family.members())
        Tree(costs, best, lots, table).search()
    except Interrupted as interruption:
        return best.outcome(interruption.ending)
    return best.conclude()


def _narrowed(problem: Problem) -> Problem:
    """Take out what divisibility rules out, which no bound would notice."""
    if problem.lot_types == 1 and not problem.required:
        sizes = {size for size in problem.family.counts if meets_total(problem, [size])}
        if len(sizes) < len(problem.family.counts):
            problem = replace(problem, family=problem.family.with_lot_sizes(sizes))
    unit = math.gcd(*problem.family.counts) or 1
    low, high = problem.between
    return replace(problem, between=(-(-low // unit) * unit, high // unit * unit))
