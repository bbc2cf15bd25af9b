"""The searches that a budget asks of one article. Each can run in another process."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

from solver_core.feasibility import totals
from solver_core.model.problem import Outcome, Plan, Problem
from solver_core.runtime.watch import Watch

from ...demand.table import Demand
from ...planning.building.price_tiers import tiers_of
from ...planning.building.problem import problem_of
from ...planning.planner import Stop, plan_terms
from ...planning.results.result import Result
from ...planning.searching.short_searches import short_search
from ...planning.searching.solver import solve
from ...planning.selecting.selection import Selection
from ...planning.terms.declared import Terms


class Stretch(NamedTuple):
    """The orders from `low` to `high` pieces, which all have one price."""

    price: float
    low: int
    high: int


class Cut(NamedTuple):
    """No order of the stretch earns more than `level` plus `multiplier` times its cost."""

    stretch: Stretch
    multiplier: float
    level: float


class Candidate(NamedTuple):
    price: float
    pieces: int
    profit: float
    plan: Plan | None
    """As the search has it. None for the plan without a budget."""

    @property
    def cost(self) -> float:
        return self.price * self.pieces


Finding = tuple[Cut, Candidate | None]


@dataclass(frozen=True)
class ArticleSearches:
    """The searches for one article. All keep the rules that its plan without a budget had."""

    planned: Demand
    terms: Terms

    @cached_property
    def selection(self) -> Selection:
        return Selection.of(self.planned, self.terms)

    def stretches(self, stop: Stop | None) -> list[Stretch]:
        """Return each price with the range of pieces that can be ordered at it."""
        problem = problem_of(self.selection, self.terms)
        fewest = totals.extremes(problem)[0]
        ends = ((tier.price, *tier.problem.between) for tier in tiers_of(problem, self.terms))
        return [Stretch(p, max(low, fewest), high) for p, low, high in ends if fewest <= high]

    def probe(self, stretch: Stretch, multiplier: float, stop: Stop | None) -> Finding:
        """Return the stretch's best order and its cut, if money counts 1 + `multiplier` times."""
        assert self.terms.retail is not None
        dear = min(stretch.price * (1 + multiplier), self.terms.retail)
        problem, perfect = self._problem(stretch._replace(price=dear))
        extra = dear - stretch.price
        cut = Cut(stretch, extra and extra / stretch.price, -math.inf)
        if not totals.reachable(problem):
            return cut, None
        terms = replace(self.terms, method="auto")
        outcome = solve(problem, terms, stop=stop, time_limit=terms.time_limit)
        if outcome.status != "infeasible":
            cut = cut._replace(level=perfect - outcome.bound)
        if (plan := outcome.plan) is None:
            return cut, None
        pieces = int(plan.supply.sum())
        profit = perfect - plan.objective + extra * pieces
        return cut, Candidate(stretch.price, pieces, profit, plan)

    def least(self, stretch: Stretch, stop: Stop | None) -> Finding:
        """Return the best of the smallest orders in the stretch, and its cut."""

        def has_plan(high: int) -> bool:
            problem = self._problem(stretch._replace(high=high))[0]
            return totals.reachable(problem) and (
                totals.is_decided(problem) or bool(short_search(problem, Watch(stop)).plan)
            )

        high = stretch.low
        if not has_plan(high):
            high += bisect_left(range(high, stretch.high), True, key=has_plan)
        return self.probe(stretch._replace(high=high), 0.0, stop)

    def finish(
        self, demand: Demand, asked: Terms, order: Candidate, proved: bool, stop: Stop | None
    ) -> Result:
        """Return a full result for the terms `asked`, which earns at least what `order` does.

        If the cuts have `proved` the order best under those terms, the search need not do so again.
        """
        assert order.plan is not None
        stacking = self.selection.stacking
        plan = stacking.laid_out(order.plan) if stacking else order.plan
        start = Result(self.planned, self.terms, Outcome("feasible", plan, 0.0, "stop"))
        search = partial(plan_terms, demand, start=start, stop=stop)
        terms = replace(asked, sweep=None, cover=None)
        if proved:
            quick = search(replace(terms, method="auto", gap=100))
            best, money = quick.outcome.plan, quick.money
            if best and money and math.isclose(money.profit, order.profit, abs_tol=1e-6):
                used = replace(quick.terms, method=asked.method, gap=asked.gap)
                outcome = Outcome("optimal", best, best.objective, "proof")
                return replace(quick, terms=used, outcome=outcome)
        return search(terms)

    def _problem(self, stretch: Stretch) -> tuple[Problem, float]:
        """Return this price's problem, and the constant in profit = constant - objective."""
        terms = replace(self.terms, price=stretch.price, price_breaks=(), between=stretch[1:])
        (tier,) = tiers_of(problem_of(self.selection, terms), terms)
        return tier.problem, tier.perfect - tier.offset
