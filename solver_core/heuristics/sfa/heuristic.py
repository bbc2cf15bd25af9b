"""The heuristic's any-time loop."""

import math
from collections.abc import Callable

from ...bounds.costs import Costs
from ...feasibility.totals import workable_lot_sizes
from ...model.plans import repriced
from ...model.problem import Ending, Outcome, Plan, Problem
from ...runtime.watch import Interrupted, Watch
from .adjust import Adjuster, move_multiples
from .best_fits import search_rules
from .scores import keep_best, rank
from .subsets import Effort, next_promising, promising_subsets

PATIENCE = 4e9
"""Steps without a better plan before giving up. A step is about one look at a cost in the table."""
_PRECISION = 1e-9


def solve(
    problem: Problem,
    *,
    start: Plan | None = None,
    stop: Callable[[], bool] | None = None,
    time_limit: float = math.inf,
    gap: float = 0.0,
    seed: int = 0,
    on_progress: Callable[[Outcome], None] | None = None,
    patience: float = PATIENCE,
) -> Outcome:
    """Run the heuristic, with the arguments of `search.solve`.

    It may find no plan where one exists. `seed` changes nothing.

    With infinite `patience` it goes on until the time is up or the subsets run out.
    """
    costs = Costs(problem, Watch(stop, time_limit))
    effort = Effort(costs.watch, patience)
    plan, bound, constant = start and repriced(problem, start), 0.0, costs.constant_term(0.0)

    def outcome(ending: Ending) -> Outcome:
        if plan is None:
            return Outcome("unknown", None, bound, ending)
        if ending == "proof":
            return Outcome("optimal", plan, plan.objective, ending)
        return Outcome("feasible", plan, min(bound, plan.objective), ending)

    def take_stock() -> None:
        if plan is None:
            return
        effort.succeed(plan.objective - constant - _PRECISION * max(plan.objective, 1))
        if on_progress is not None:
            on_progress(outcome("running"))
        if effort.to_beat + constant <= bound:
            raise Interrupted("proof")
        if plan.objective * (1 - gap) <= bound:
            raise Interrupted("gap")

    try:
        take_stock()
        if workable_lot_sizes(problem, costs.watch) is None:
            return Outcome("infeasible", None, 0.0, "proof")
        ranked, bound = rank(costs)
        bound += constant
        take_stock()
        adjuster = Adjuster(problem, effort)
        for table, rows in promising_subsets(costs, ranked, effort):
            better = adjuster.better_plan(table, rows)
            if better is not None and better.objective < problem.ceiling:
                plan = better
                take_stock()
    except Interrupted as interruption:
        return outcome(interruption.ending)
    return outcome("effort")


def compile_kernels() -> None:
    """Compile the heuristic's own kernels, or load them from the cache."""
    keep_best.load()
    search_rules.load()
    next_promising.load()
    move_multiples.load()
