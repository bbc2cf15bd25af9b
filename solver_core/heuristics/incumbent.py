"""The best plan so far, and the bookkeeping that turns a finished search into a proof."""

import math
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from ..assignment.fit import Fit
from ..assignment.leaf import best_assignment
from ..bounds.costs import Costs, Table
from ..model.arrays import Ints
from ..model.plans import repriced
from ..model.problem import Ending, Multiplier, Outcome, Plan, Problem
from ..runtime.watch import Interrupted
from . import swaps

_PRECISION = 1e-9
"""Plans whose costs differ by less than this fraction count as equally good."""
_SECONDS_BETWEEN_BOUNDS = 0.05
_MOST_REMEMBERED = 100_000


class Incumbent:
    def __init__(
        self, costs: Costs, gap: float, on_progress: Callable[[Outcome], None] | None
    ) -> None:
        self.plan: Plan | None = None
        self.multiplier: Multiplier = 0.0
        """The multiplier of the total at which the plan meets its total."""
        self.cutoff = math.inf
        """What is bounded below by this is not worth searching."""
        self.nodes = self.found_at = 0
        self.breaks_ties = costs.problem.order is not None and not gap
        """Whether an equally good plan with a smaller sum of costs is worth looking for."""
        self._costs, self._on_progress = costs, on_progress
        self._gap = gap * (1 - _PRECISION)  # or rounding could end a hair outside the gap
        self._cost_step = _cost_step(costs.problem)
        self._to_beat = math.inf  # the cutoff without the allowed gap
        self._bound = 0.0
        self._set_aside = math.inf  # the least bound of anything dropped
        self._tried: dict[frozenset[bytes], bool] = {}  # and whether that settled it
        self._reported = 0.0

    @property
    def sum_to_beat(self) -> float:
        if self.plan is None or not (self.breaks_ties and self.is_sound):
            return -math.inf
        return float(self.plan.costs.sum()) * (1 - _PRECISION) - _PRECISION

    def start_from(self, start: Plan) -> None:
        """Take a plan as it stands, if it keeps every rule."""
        if plan := repriced(self._costs.problem, start):
            self.accept(plan, 0.0)

    def accept(self, plan: Plan, multiplier: Multiplier) -> None:
        objective = plan.objective
        if self.plan is not None and objective >= self.plan.objective:
            tied = objective <= self.plan.objective * (1 + 1e-12)
            if not tied or plan.costs.sum() >= self.plan.costs.sum() * (1 - _PRECISION):
                return
        noise = _PRECISION * max(objective, 1)
        self.plan, self.multiplier, self.found_at = plan, multiplier, self.nodes
        self._to_beat = min(self._to_beat, objective - max(noise, self._cost_step - noise))
        self.cutoff = min(self._to_beat, objective * (1 - self._gap * self.is_sound))
        self._report()

    @property
    def is_sound(self) -> bool:
        """Tell whether there is a plan that keeps the limits.

        One that breaks them only guides the search, and is never given out.
        """
        return self.plan is not None and self.plan.objective < self._costs.problem.ceiling

    def seek_only_sound_plans(self) -> None:
        self._to_beat = min(self._to_beat, self._costs.problem.ceiling)
        self.cutoff = min(self.cutoff, self._to_beat)

    def offer(
        self, lots: Ints, hint: Multiplier | None = None, *, exactly: bool = True
    ) -> Fit | None:
        """Fit one choice of lot-types, required ones included, and keep its plan if that is better.

        Return None if the choice was tried before.

        Unless `exactly`, a choice that takes long to settle is only tried, and may be offered
        again.
        """
        key = frozenset(lot.tobytes() for lot in lots)
        if key in self._tried and (self._tried[key] or not exactly):
            return None
        ties = self.sum_to_beat > -math.inf
        attempt = partial(
            best_assignment,
            self._costs,
            lots,
            self.plan.objective if self.plan and ties else self._to_beat,
            self.multiplier if hint is None else hint,
            sum_to_beat=self.sum_to_beat,
        )
        found = attempt(exactly=exactly)
        if not (exactly or self.plan or found.plan) and found.bound < math.inf:
            found = attempt(exactly=True)  # any first plan is worth the slow step
        if found.plan is not None:
            self.accept(found.plan, found.multiplier)
        final = exactly or (found.bound >= self._to_beat and not ties)
        if len(self._tried) < _MOST_REMEMBERED:
            self._tried[key] = final
        if final:
            self.set_aside(found.bound)
        return found

    @property
    def tried(self) -> Ints | None:
        """Return the lot-types of all choices that were offered. None if there were too many."""
        if len(self._tried) >= _MOST_REMEMBERED:
            return None
        lots = np.frombuffer(b"".join(sorted(set().union(*self._tried))), np.int64)
        return lots.reshape(-1, self._costs.problem.demand.shape[1])

    def offer_rows(self, table: Table, chosen: list[int]) -> None:
        """Try these rows as a plan, unless the table shows that they cannot give a better one."""
        if swaps.value(table, chosen) + self._costs.constant_term(table.multiplier) < self.cutoff:
            self.offer(table.lots[chosen], table.multiplier, exactly=False)

    def prunes(self, bound: float) -> bool:
        """Tell whether plans of at least this cost can be dropped.

        If so, the caller must drop them.
        """
        if bound < self.cutoff:
            return False
        self.set_aside(bound)
        return True

    def set_aside(self, bound: float) -> None:
        self._set_aside = min(self._set_aside, bound)

    def raise_bound(self, bound: float) -> None:
        """Note that nothing still to be searched costs less than `bound`."""
        self.prove(min(bound, self._set_aside))

    def prove(self, bound: float) -> None:
        """Note that no plan at all costs less than `bound`."""
        if bound > self._bound:
            self._bound = bound
            if self.plan is not None and self.cutoff <= bound < self._to_beat:
                raise Interrupted("gap")
            if time.perf_counter() > self._reported + _SECONDS_BETWEEN_BOUNDS:
                self._report()

    def outcome(self, ending: Ending) -> Outcome:
        if self.plan is None or not self.is_sound:
            return Outcome("unknown", None, self._bound, ending, self.nodes)
        bound = min(self._bound, self.plan.objective)
        return Outcome("feasible", self.plan, bound, ending, self.nodes)

    def conclude(self) -> Outcome:
        """Return the outcome once nothing is left to search."""
        self._bound = max(self._bound, min(self._set_aside, self._to_beat))
        if self._bound < self._to_beat:
            return self.outcome("gap" if self._bound >= self.cutoff else "effort")
        if self.plan is None or not self.is_sound:
            return Outcome("infeasible", None, 0.0, "proof", self.nodes)
        return Outcome("optimal", self.plan, self.plan.objective, "proof", self.nodes)

    def _report(self) -> None:
        self._reported = time.perf_counter()
        if self._on_progress is not None and self.is_sound:
            self._on_progress(self.outcome("running"))


def _cost_step(problem: Problem) -> float:
    """Return a number that divides the difference of any two plans' costs, or 0."""
    amounts = problem.cost.amounts
    if amounts is None or (problem.order is not None and (problem.order % 1).any()):
        return 0.0
    hundredths = np.append(amounts, problem.pinned.costs) * 100
    whole = np.rint(hundredths)
    if np.abs(hundredths - whole).sum() > 1e-8 or whole.max() > 2**53:
        return 0.0
    return int(np.gcd.reduce(whole.astype(np.int64))) / 100
