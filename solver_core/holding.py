"""The search for a first delivery that a reserve of whole lots can complete to the order.

The engines know nothing of the reserve, so their best plan is a bound. Nearly always it can be
completed, and is then the answer. If it cannot, HiGHS settles a small problem. A large one is
planned again with lot-types that are known to make up the whole order, and keeps that bound.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from .composed import Composed
from .model.family import Listed, LotType
from .model.plans import part_of
from .model.problem import Outcome, Plan, Problem
from .runtime.watch import Interrupted

_NARROWINGS = 4


class Holding(Composed):
    _heard: Plan | None = None
    """The engines' latest plan, whether or not it can be completed."""

    def solve(self, start: Plan | None) -> Outcome:
        """Return the best first delivery found that can be completed, with a true bound."""
        self._offer(start)
        half_time = self._watch.share(0.5)

        def stop() -> bool:
            is_fruitless = self._heard is not None and self._plan is None
            return bool(self._stop and self._stop()) or (is_fruitless and half_time.is_over())

        relaxed = replace(self._problem, reserve=None)
        free = self._run(relaxed, 1, stop=stop, start=start, gap=self._gap, on_progress=self._hear)
        self._hear(free)
        best = self._plan.objective if self._plan else math.inf
        if math.isclose(best, free.plan.objective if free.plan else math.inf):
            return replace(free, plan=self._plan)
        try:
            if not self._is_good_enough():
                self._search_further(free.plan)
        except Interrupted as interruption:
            return self._outcome(interruption.ending)
        return self._proof() or self._outcome("gap" if self._is_good_enough() else "effort")

    def _hear(self, free: Outcome) -> None:
        self._bound = max(self._bound, free.bound)
        if free.plan is not self._heard:
            self._heard = free.plan
            self._offer(free.plan)
        self._report()

    def _search_further(self, incomplete: Plan | None) -> None:
        from .milp import reserve

        self._watch.check()
        plan, bound = reserve.solve(self._problem, self._watch)
        self._offer(plan)
        self._bound = max(self._bound, bound)
        if self._is_good_enough():
            return
        whole = self._run(self._problem.whole_order(), 2, gap=self._gap).plan
        for model in filter(None, (whole, incomplete)):
            for problem in _with_room(_on_lot_types_of(self._problem, model)):
                self._watch.check()
                if self._offer(self._run(problem, 2, gap=self._gap).plan):
                    break
        self._watch.check()


def _on_lot_types_of(problem: Problem, plan: Plan) -> Problem:
    """Return the problem without its reserve, and with only the lot-types of this plan."""

    def listed(own: Plan, required: tuple[LotType, ...]) -> Listed | None:
        lots = tuple(dict.fromkeys([*map(tuple, own.lot_types.tolist()), *required]))
        return Listed(lots) if lots else None

    if not problem.apart:
        family = listed(plan, problem.required) or problem.family
        return replace(problem, reserve=None, family=family)
    parts = (
        replace(part, family=listed(part_of(plan, run), part.required) or part.family)
        for part, run in zip(problem.parts, problem.runs, strict=True)
    )
    return replace(problem, reserve=None, parts=tuple(parts))


def _with_room(problem: Problem) -> Iterator[Problem]:
    """Yield the problem with ever lower upper ends, which leave more room for a reserve."""

    def lowered(ends: tuple[int, int], step: int) -> tuple[int, int]:
        return ends[0], ends[1] - (ends[1] - ends[0]) * step // _NARROWINGS

    for step in range(_NARROWINGS):
        if any(part.between[0] for part in problem.parts) or (problem.parts and not problem.apart):
            parts = (replace(part, between=lowered(part.between, step)) for part in problem.parts)
            yield replace(problem, parts=tuple(parts))
        else:
            yield replace(problem, between=lowered(problem.between, step))
