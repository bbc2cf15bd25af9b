"""The methods of solving a problem, by name. Each is imported when it is first used."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING

from . import engines

if TYPE_CHECKING:  # the names of the methods are read without waiting for NumPy
    from .milp.size import ModelSize
    from .model.problem import Outcome, Plan, Problem

HIGHS_METHODS = ("milp", "milp-direct", "milp-core")
METHODS = tuple(engines.ENGINES)


def load(method: str) -> None:
    """Compile the method's kernels, or fetch them from the cache."""
    from . import warmup

    warmup.compile_kernels()
    if method == "sfa":
        from .heuristics import sfa

        sfa.compile_kernels()


def solve(
    problem: Problem,
    method: str = "auto",
    *,
    start: Plan | None = None,
    stop: Callable[[], bool] | None = None,
    time_limit: float = math.inf,
    gap: float = 0.0,
    seed: int = 0,
    on_progress: Callable[[Outcome], None] | None = None,
    on_model: Callable[[ModelSize], object] | None = None,
) -> Outcome:
    """Find the best plan that this method can, with the settings of `search.solve`.

    The time limit runs from when the kernels are loaded.

    Raises ValueError for a problem that breaks its conditions, and `Unsupported` for one that is
    beyond the method. A method that uses HiGHS tells `on_model` the size of its model before
    building it, and raises `milp.outcomes.Refused` if that will not fit in memory.
    """
    problem.check()
    run: Callable[..., Outcome]
    match engines.choose(method, problem.features):
        case engines.SFA:
            from .heuristics.sfa import solve as run
        case engines.GREEDY:
            from .heuristics.greedy import solve as run
        case engines.STRONG_PROGRAM | engines.DIRECT_PROGRAM:
            from . import by_highs

            run = partial(by_highs.solve, method=method, on_model=on_model)
        case _:
            from .search import solve as run
    from .model.problem import Outcome

    stopped = stop is not None and stop()
    if start is None and (stopped or time_limit < 0):  # even setting a search up can take long
        return Outcome("unknown", None, 0.0, "stop" if stopped else "time")
    if problem.needs_an_outsider:
        return Outcome("infeasible", None, 0.0, "proof")
    load(method)
    each = partial(solve, method=method, seed=seed, on_model=on_model)
    if problem.reserve:
        from .holding import Holding

        return Holding(problem, each, stop, time_limit, gap, on_progress).solve(start)
    if problem.apart:
        from .apart import Apart

        return Apart(problem, each, stop, time_limit, gap, on_progress).solve(
            start, method == "auto"
        )
    settings = {"stop": stop, "time_limit": time_limit, "gap": gap, "seed": seed}
    if not problem.pins:
        return run(problem, start=start, on_progress=on_progress, **settings)
    from .model import pins

    if pins.past_limits(problem):
        return Outcome("infeasible", None, 0.0, "proof")

    @lru_cache(maxsize=1)  # observers tell a new plan by its identity
    def whole(plan: Plan) -> Plan:
        return pins.with_pins(problem, plan)

    def lifted(outcome: Outcome) -> Outcome:
        if outcome.plan is None:
            return outcome
        plan = whole(outcome.plan)
        bound = (
            plan.objective if outcome.status == "optimal" else min(outcome.bound, plan.objective)
        )
        return replace(outcome, plan=plan, bound=bound)

    report = on_progress and (lambda outcome: on_progress(lifted(outcome)))
    start = start and pins.free_part(problem, start)
    return lifted(run(pins.without_pins(problem), start=start, on_progress=report, **settings))
