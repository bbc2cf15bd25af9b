"""Short searches for any plan. Under some terms, nothing else shows that there is one."""

from dataclasses import replace
from functools import partial
from itertools import groupby, islice

from solver_core.composed import until_first_plan
from solver_core.feasibility.totals import is_decided, surely_reachable
from solver_core.model.problem import Outcome, Problem
from solver_core.runtime.watch import Watch

from ..building.brief import Brief, candidate_briefs
from ..building.feasible_brief import feasible_brief, first_feasible, nearest_brief
from ..building.price_tiers import tiers_of
from ..selecting.selection import Request, Selection
from ..terms.declared import Terms
from .solver import solve

_SECONDS = 2.0
_WIDER_RULES = 2
_SHARE_OF_THE_TIME = 0.2
"""The part of the time limit that may go into choosing among default rules."""


def short_search(problem: Problem, watch: Watch, gap: float | None = None) -> Outcome:
    """Search briefly, by default until the first plan. Half of the time is left for others.

    With a `gap`, it goes on until its plan is proved within so many percent of the best.
    """
    seconds = min(watch.left / 2, _SECONDS)
    if gap is None:
        return until_first_plan(partial(solve, problem, Terms(), time_limit=seconds), watch.stop)
    return solve(problem, Terms(gap=gap), stop=watch.stop, time_limit=seconds)


def workable_brief(request: Request, watch: Watch) -> Brief:
    """Return `feasible_brief`, with wider default rules if a search proves the usual ones vain.

    Under `near`, the tolerance is widened likewise.
    """
    selection, terms = request.selection, request.terms
    if not terms.comes_near:
        return _with_workable_rules(selection, terms, watch)

    def probed(tried: Terms) -> Brief:
        brief = _with_workable_rules(selection, tried, watch)
        if not brief.feasible or brief.cut_short or is_decided(brief.problem):
            return brief
        outcome = short_search(brief.problem, watch.share(_SHARE_OF_THE_TIME))
        return replace(brief, feasible=outcome.status != "infeasible")

    return nearest_brief(terms, probed)


def _with_workable_rules(selection: Selection, terms: Terms, watch: Watch) -> Brief:
    """Return the first feasible brief, or one with wider lot rules if it proves to have no plan."""
    first = first_feasible(selection, terms, watch)
    rules = first.terms.per_size, first.terms.lot_size
    stated = terms.given_lots or terms.lots or rules == (terms.per_size, terms.lot_size)
    if stated or not first.feasible or first.cut_short or is_decided(first.problem):
        return first
    watch = watch.share(_SHARE_OF_THE_TIME)
    if short_search(first.problem, watch).status != "infeasible":
        return first
    feasible = (brief for brief in candidate_briefs(selection, terms, watch) if brief.feasible)
    by_rules = groupby(feasible, lambda brief: (brief.terms.per_size, brief.terms.lot_size))
    for _, alike in islice(by_rules, 1, 1 + _WIDER_RULES):
        if short_search((brief := next(alike)).problem, watch).plan:
            return brief
    return replace(first, feasible=False)


def has_plan(request: Request, watch: Watch) -> bool:
    """Return True only if a plan is certain to exist. Raises Interrupted."""
    watch.check()
    brief = feasible_brief(request, watch.share(0.5))
    if not brief.feasible or brief.cut_short:
        return False
    tiers_of(brief.problem, brief.terms)  # refuses a price break that the terms cannot have
    return surely_reachable(brief.problem, watch) or bool(short_search(brief.problem, watch).plan)
