"""The any-time search: a first plan at once, then better ones, then the proof."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .candidates import distinct
from .costs import Costs
from .family import Listed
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
    try:
        if tree := _plant(costs, best, start, seed):
            tree.search()
    except Interrupted as interruption:
        return best.outcome(interruption.ending)
    return best.conclude()


def core(
    problem: Problem,
    *,
    start: Plan | None = None,
    stop: Callable[[], bool] | None = None,
    time_limit: float = math.inf,
    seed: int = 0,
    on_progress: Callable[[Outcome], None] | None = None,
) -> tuple[Outcome, Listed | None]:
    """The outcome of `solve`, and a few lot-types among which a best plan is sure to be found.

    They are those of the plan, and those that the bound leaves before any branching. None if there
    is no plan, or too many are left to list.
    """
    costs = Costs(_narrowed(problem), Watch(stop, time_limit))
    outcome = solve(
        problem, start=start, stop=stop, time_limit=time_limit, seed=seed, on_progress=on_progress
    )
    if outcome.plan is None:
        return outcome, None
    best = Incumbent(costs, 0.0, None)
    try:
        tree = _plant(costs, best, outcome.plan, seed)
        left = tree.core() if tree else None
    except Interrupted:
        left = None
    if left is None or best.plan is None:
        return outcome, None
    lots = distinct(outcome.plan.lot_types, best.plan.lot_types, left)
    return outcome, Listed(tuple(sorted({*map(tuple, lots.tolist()), *problem.required})))


def _plant(costs: Costs, best: Incumbent, start: Plan | None, seed: int) -> Tree | None:
    """Find first plans, and prepare the proof. None if no plan exists."""
    problem, hints = costs.problem, []
    if start is not None:
        best.start_from(start)
        hints = [lot for lot in map(tuple, start.lot_types.tolist()) if lot in problem.family]
    lot_sizes = workable_lot_sizes(problem, costs.watch)
    if lot_sizes is None:
        return None
    lots = np.array(hints, np.int64).reshape(-1, problem.demand.shape[1])
    table = find_first_plans(costs, best, lots, lot_sizes, seed)
    if best.plan is None:
        raise Interrupted("effort")
    return Tree(costs, best, table, seed)


def _narrowed(problem: Problem) -> Problem:
    """Take out what divisibility rules out, which no bound would notice."""
    if problem.lot_types == 1 and not problem.required:
        sizes = {size for size in problem.family.counts if meets_total(problem, [size])}
        if len(sizes) < len(problem.family.counts):
            problem = replace(problem, family=problem.family.with_lot_sizes(sizes))
    unit = math.gcd(*problem.family.counts) or 1
    low, high = problem.between
    return replace(problem, between=(-(-low // unit) * unit, high // unit * unit))
