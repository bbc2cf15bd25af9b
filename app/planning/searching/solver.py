"""The one call of the solver for lot-types. Every search that the application makes passes it."""

from collections.abc import Callable
from typing import TypeAlias

from solver_core import methods
from solver_core.milp.size import ModelSize
from solver_core.model.problem import Outcome, Plan, Problem

from ..terms.declared import Terms

Stop: TypeAlias = Callable[[], bool]


def solve(
    problem: Problem,
    terms: Terms,
    *,
    stop: Stop | None,
    time_limit: float,
    start: Plan | None = None,
    on_progress: Callable[[Outcome], None] | None = None,
    on_model: Callable[[ModelSize], object] | None = None,
) -> Outcome:
    """Search the problem for `time_limit` seconds, with the method, gap and seed of the terms."""
    return methods.solve(
        problem,
        terms.method,
        start=start,
        stop=stop,
        time_limit=time_limit,
        gap=terms.gap / 100,
        seed=terms.seed,
        on_progress=on_progress,
        on_model=on_model,
    )
