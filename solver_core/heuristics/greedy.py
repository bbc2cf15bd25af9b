"""The greedy heuristic and its guarantees, after chapter 2 of Bessadok's thesis on the approximate
optimisation of logistic problems. They go back to Cornuéjols, Fisher and Nemhauser.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..bounds.costs import Costs
from ..feasibility.totals import reachable
from ..model.candidates import distinct, lots_array, seeds
from ..model.problem import Outcome, Plan, Problem
from ..runtime.watch import Interrupted, Watch
from .incumbent import Incumbent

_MOST_LISTED = 50_000


@dataclass(frozen=True, eq=False)
class Greedy(Outcome):
    """The guarantees bound (z_G - z) / (z_R - z): what the choice misses of the saving that is
    possible, counted from z_R, where every branch has its worst lot-type. They hold for the sum of
    costs, before the total is met. None where lot-types cost or are required, or too many."""

    a_priori: float | None = None
    a_posteriori: float | None = None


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
    """Add the lot-type that saves most, until the slots are full; then meet the total on those."""
    costs, slots = Costs(problem, Watch(stop, time_limit)), problem.lot_types
    best, whole = Incumbent(costs, 0.0, on_progress), problem.family.count <= _MOST_LISTED
    if start is not None:
        best.start_from(start)
    chosen, savings, bound = lots_array(problem, problem.required), [], 0.0
    try:
        if not reachable(problem, costs.watch):
            return Outcome("infeasible", None, 0.0, "proof")
        random = np.random.default_rng(seed)
        lots = problem.family.members() if whole else seeds(problem, 2000, random)
        held = np.maximum.reduce([table.values.max(0) for table in costs.tables(lots, 0.0)])
        while True:
            held = np.minimum(held, costs.table(chosen, 0.0).values.min(0, initial=math.inf))
            reduced_cost = costs.reduced_costs(lots, 0.0, held)
            # No choice saves more on this one than its best few lot-types would, each alone.
            gain = np.sort(reduced_cost)[: slots - len(problem.required)].clip(max=0).sum()
            bound = max(bound, costs.constant_term(0.0) + float(held.sum() + gain))
            if len(chosen) >= slots or (len(chosen) and reduced_cost.min() >= 0):
                break
            chosen = distinct(chosen, lots[[reduced_cost.argmin()]])
            savings.append(-float(reduced_cost.min()))
        best.offer(chosen)
    except Interrupted as interruption:
        return best.outcome(interruption.ending)
    bounded = whole and problem.order is None
    best.set_aside(0.0)
    best.prove(bound if bounded else 0.0)
    outcome = best.conclude() if best.plan else best.outcome("effort")
    if not bounded or problem.required or problem.fewer_may_win:
        return Greedy(**vars(outcome))
    a_priori = (1 - 1 / slots) ** slots
    a_posteriori = 0.0 if len(savings) < slots else min(_after_the_fact(savings), a_priori)
    return Greedy(**vars(outcome), a_priori=a_priori, a_posteriori=a_posteriori)


def _after_the_fact(savings: list[float]) -> float:
    """Return the a posteriori guarantee of the thesis's corollary 3, from the saving rho of each
    step.
    """
    falls, last = 0.0, savings[0]
    for before, after in pairwise(savings):
        if falls + 1 - after / before > 1:
            return last / savings[0]
        falls, last = falls + 1 - after / before, after
    return last / savings[0] * falls if savings[0] else 0.0
