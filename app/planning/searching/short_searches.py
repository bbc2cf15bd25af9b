"""Short searches for any plan. Under some terms, nothing else shows that there is one."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby, islice
from typing import TypeAlias

from solver_core import methods
from solver_core.model.problem import Outcome, Problem
from solver_core.model.totals import is_decided, surely_reachable
from solver_core.runtime.watch import Watch

from ...demand.table import Demand
from ..building.brief import Brief, briefs
from ..building.feasible_brief import nearest_brief, settle
from ..building.price_tiers import tiers_of
from ..terms.declared import Terms

Stop: TypeAlias = Callable[[], bool]

_SECONDS = 2.0
_WIDER_RULES = 2
_SHARE_OF_THE_TIME = 0.2
"""For choosing among default rules."""


def probe(problem: Problem, watch: Watch, gap: float = 1.0) -> Outcome:
    """Search briefly, by default until the first plan. Half of the time is left for others."""
    return methods.solve(
        problem, stop=watch.stop, time_limit=min(watch.left / 2, _SECONDS), gap=gap
    )


def workable(demand: Demand, terms: Terms, watch: Watch) -> Brief:
    """`settle`, with wider default rules for lots where a search proves the usual ones in vain.

    Under `near`, the tolerance is widened likewise.
    """
    if not terms.comes_near:
        return _with_workable_rules(demand, terms, watch)

    def probed(tried: Terms) -> Brief:
        brief = _with_workable_rules(demand, tried, watch)
        if not brief.feasible or brief.cut_short or is_decided(brief.problem):
            return brief
        outcome = probe(brief.problem, watch.share(_SHARE_OF_THE_TIME))
        return replace(brief, feasible=outcome.status != "infeasible")

    return nearest_brief(terms, probed)


def _with_workable_rules(demand: Demand, terms: Terms, watch: Watch) -> Brief:
    first = settle(demand, terms, watch)
    rules = first.terms.per_size, first.terms.lot_size
    stated = terms.given_lots or terms.lots or rules == (terms.per_size, terms.lot_size)
    if stated or not first.feasible or first.cut_short or is_decided(first.problem):
        return first
    watch = watch.share(_SHARE_OF_THE_TIME)
    if probe(first.problem, watch).status != "infeasible":
        return first
    feasible = (brief for brief in briefs(demand, terms, watch) if brief.feasible)
    by_rules = groupby(feasible, lambda brief: (brief.terms.per_size, brief.terms.lot_size))
    for _, alike in islice(by_rules, 1, 1 + _WIDER_RULES):
        if probe((brief := next(alike)).problem, watch).plan:
            return brief
    return replace(first, feasible=False)


def has_plan(demand: Demand, terms: Terms, watch: Watch) -> bool:
    """Return True only if a plan is certain to exist. Raises Interrupted."""
    watch.check()
    brief = settle(demand, terms, watch.share(0.5))
    if not brief.feasible or brief.cut_short:
        return False
    tiers_of(brief.problem, brief.terms)  # refuses a price break that the terms cannot have
    return surely_reachable(brief.problem, watch) or bool(probe(brief.problem, watch).plan)
