"""What searches have in common that get their plans and bounds from searches of other problems."""

import math
from collections.abc import Callable

from .model.plans import repriced
from .model.problem import Ending, Outcome, Plan, Problem
from .runtime.watch import Watch

_PRECISION = 1e-9


def until_first_plan(
    solve: Callable[..., Outcome], stop: Callable[[], bool] | None = None
) -> Outcome:
    """Run a search only until it has any plan. `solve` takes `stop` and `on_progress`."""
    has_plan = False

    def hear(outcome: Outcome) -> None:
        nonlocal has_plan
        has_plan = has_plan or outcome.plan is not None

    return solve(stop=lambda: has_plan or bool(stop and stop()), on_progress=hear)


class Composed:
    """Keeps the best plan and the best bound so far.

    `solve` takes a problem and the keywords of `methods.solve`, but for the method and the seed.
    """

    def __init__(
        self,
        problem: Problem,
        solve: Callable[..., Outcome],
        stop: Callable[[], bool] | None,
        time_limit: float,
        gap: float,
        on_progress: Callable[[Outcome], None] | None,
    ) -> None:
        self._problem, self._solve, self._stop, self._gap = problem, solve, stop, gap
        self._watch = Watch(stop, time_limit)
        self._on_progress = on_progress
        self._plan: Plan | None = None
        self._bound = 0.0

    def _run(self, problem: Problem, share: int, **settings: object) -> Outcome:
        """Search another problem for 1 / `share` of the time that is left."""
        seconds = self._watch.left / share
        return self._solve(problem, **{"stop": self._stop, "time_limit": seconds, **settings})

    def _offer(self, plan: Plan | None) -> bool:
        """Keep the plan if it is the best so far, and tell whether it keeps every rule."""
        sound = plan and repriced(self._problem, plan)
        if sound and (self._plan is None or sound.objective < self._plan.objective * (1 - 1e-12)):
            self._plan = sound
            self._report()
        return sound is not None

    def _report(self) -> None:
        if self._on_progress and self._plan:
            self._on_progress(self._outcome("running"))

    def _outcome(self, ending: Ending) -> Outcome:
        if self._plan is None:
            return Outcome("unknown", None, self._bound, ending)
        return Outcome("feasible", self._plan, min(self._bound, self._plan.objective), ending)

    def _proof(self) -> Outcome | None:
        """Return the outcome if the bound proves the plan best, or that there is none."""
        if self._plan and self._bound >= self._plan.objective * (1 - _PRECISION) - _PRECISION:
            return Outcome("optimal", self._plan, self._plan.objective, "proof")
        if self._bound == math.inf:
            return Outcome("infeasible", None, 0.0, "proof")
        return None

    @property
    def _cutoff(self) -> float:
        """Return the bound from which on the plan is good enough."""
        if self._plan is None:
            return math.inf
        return self._plan.objective * (1 - max(self._gap, _PRECISION)) - _PRECISION

    def _is_good_enough(self) -> bool:
        return self._bound >= self._cutoff
