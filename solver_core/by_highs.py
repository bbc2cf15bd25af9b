"""A problem through HiGHS: our plan goes in, and only the solver's own claims come out."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from . import search
from .milp import process
from .milp.models import Direct, Model, Strong
from .milp.outcomes import Failure, NoCore, Refused
from .milp.size import ModelSize, measure
from .model.plans import repriced
from .model.problem import Ending, Outcome, Plan, Problem
from .runtime.watch import Interrupted, Watch

OPTIONS: process.Options = {
    "presolve": "off",
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
}
"""The fastest found. Given our plan to start from, HiGHS only loses time in looking for others."""
_PRECISION = 1e-6
"""The tolerance of HiGHS: costs that differ by less than this fraction count as equal."""
_SECONDS_BETWEEN_BOUNDS = 0.05


def size_of(problem: Problem, method: str) -> ModelSize:
    """Return the size of the method's program on all the lot-types of this problem."""
    return measure(problem, direct=method == "milp-direct")


def solve(
    problem: Problem,
    *,
    method: str,
    start: Plan | None,
    stop: Callable[[], bool] | None,
    time_limit: float,
    gap: float,
    seed: int,
    on_progress: Callable[[Outcome], None] | None,
    on_model: Callable[[ModelSize], object] | None,
) -> Outcome:
    """Solve the problem in HiGHS, with the arguments of `methods.solve`.

    The own search lends a plan to start from, but never its bound or its proof.
    """
    if not problem.family.count:
        return Outcome("infeasible", None, 0.0, "proof")
    watch, best = Watch(stop, time_limit), _Standing(problem, on_progress)

    def admit(modelled: Problem) -> None:
        size = size_of(modelled, method)
        if not size.fits:
            raise Refused(size)
        if on_model is not None:
            on_model(size)

    if method == "milp-core":
        ours, core = search.core(
            problem, start=start, stop=stop, time_limit=time_limit, seed=seed, on_progress=best.lend
        )
        if ours.status == "infeasible":
            return ours
        best.lend(ours)
        if core is None:
            return NoCore(**vars(best.outcome(_why_no_core(watch))))
        problem = replace(problem, family=core)
        admit(problem)
    else:
        admit(problem)
        if start is None or not best.offer(start):
            best.lend(
                search.solve(
                    problem,
                    start=start,
                    stop=stop,
                    time_limit=time_limit / 2,  # a hard case must leave time for HiGHS
                    gap=gap,
                    seed=seed,
                    on_progress=best.lend,
                )
            )
    options = {**OPTIONS, "mip_rel_gap": gap, "mip_abs_gap": 0.0, "random_seed": seed % 2**31}
    try:
        model = (Direct if method == "milp-direct" else Strong)(problem, watch)
        first = model.solution_of(best.plan) if best.plan else None
        last = process.run(model.program, first, options, watch, partial(best.hear, model))
        return best.conclude(model, last, gap)
    except Interrupted as interruption:
        return best.outcome(interruption.ending)
    except (process.Died, _Untrue, MemoryError) as error:
        return Failure(**vars(best.outcome("failure")), cause=str(error) or "memory ran out")


class _Untrue(Exception):
    """HiGHS claimed what a checked plan disproves."""


class _Standing:
    """The best plan that was checked against the rules, and the bound of HiGHS."""

    def __init__(self, problem: Problem, on_progress: Callable[[Outcome], None] | None) -> None:
        self._problem, self._on_progress = problem, on_progress
        self.plan: Plan | None = None
        self._lent: Plan | None = None
        self._bound = 0.0
        self._reported = 0.0

    def offer(self, plan: Plan | None) -> bool:
        """Keep the plan if it is better. Returns whether it keeps the rules."""
        if (plan := plan and repriced(self._problem, plan)) is None:
            return False
        self._hold_bound_against(plan)
        held = self.plan
        tied = held is not None and plan.objective <= held.objective * (1 + 1e-12)
        if (
            held is None
            or plan.objective < held.objective * (1 - 1e-12)
            or (tied and plan.costs.sum() < held.costs.sum() * (1 - 1e-9))
        ):
            self.plan = plan
            self._report()
        return True

    def lend(self, ours: Outcome) -> None:
        if ours.plan is not self._lent:
            self._lent = ours.plan
            self.offer(ours.plan)

    def hear(self, model: Model, news: process.News) -> None:
        if news.solution is not None:
            self.offer(model.plan_of(news.solution))
        if news.bound > self._bound:
            self._bound = news.bound
            if self.plan is not None:
                self._hold_bound_against(self.plan)
            if time.perf_counter() > self._reported + _SECONDS_BETWEEN_BOUNDS:
                self._report()

    def conclude(self, model: Model, last: process.News, gap: float) -> Outcome:
        if last.state == "infeasible":
            if self.plan is None:
                return Outcome("infeasible", None, 0.0, "proof")
            self._bound = 0.0
            raise _Untrue("it claimed that no plan exists, though there is one")
        self.hear(model, last)
        if self.plan is None:
            raise _Untrue("its plan breaks the terms")
        if self._bound >= self.plan.objective - _noise(self.plan):
            return Outcome("optimal", self.plan, self.plan.objective, "proof")
        if self._bound >= self.plan.objective * (1 - gap) - _noise(self.plan):
            return self.outcome("gap")
        raise _Untrue("its plan breaks the terms, or costs more than it claimed")

    def outcome(self, ending: Ending) -> Outcome:
        if self.plan is None:
            return Outcome("unknown", None, self._bound, ending)
        return Outcome("feasible", self.plan, min(self._bound, self.plan.objective), ending)

    def _hold_bound_against(self, plan: Plan) -> None:
        if self._bound > plan.objective + _noise(plan):
            self._bound = 0.0
            raise _Untrue("its bound lay above the cost of a plan that keeps the terms")

    def _report(self) -> None:
        self._reported = time.perf_counter()
        if self._on_progress is not None:
            self._on_progress(self.outcome("running"))


def _noise(plan: Plan) -> float:
    return _PRECISION * (plan.objective + 1)


def _why_no_core(watch: Watch) -> Ending:
    try:
        watch.check()
    except Interrupted as interruption:
        return interruption.ending
    return "effort"
