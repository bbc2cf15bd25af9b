"""Short searches for any plan. Under some terms, nothing else shows that there is one."""

import time
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby, islice
from typing import TypeAlias

from solver_core import methods
from solver_core.model.problem import Outcome, Problem
from solver_core.model.totals import is_decided

from ..demand.table import Demand
from .brief import Brief, briefs, settle
from .terms.declared import Terms

Stop: TypeAlias = Callable[[], bool]

_SECONDS = 2.0
_WIDER_RULES = 2


def probe(problem: Problem, stop: Stop | None, gap: float = 1.0) -> Outcome:
    """By default it ends at the first plan."""
    return methods.solve(problem, stop=stop, time_limit=_SECONDS, gap=gap)


def within(seconds: float, stop: Stop | None) -> Stop:
    methods.load("auto")  # before the clock starts
    end = time.monotonic() + seconds
    return lambda: time.monotonic() > end or bool(stop and stop())


def workable(demand: Demand, terms: Terms, stop: Stop | None) -> Brief:
    """`settle`, with wider default rules for lots where a search proves the usual ones in vain."""
    first = settle(demand, terms)
    rules = first.terms.per_size, first.terms.lot_size
    stated = terms.given_lots or terms.lots or rules == (terms.per_size, terms.lot_size)
    if stated or not first.feasible or is_decided(first.problem):
        return first
    stop = within(terms.time_limit / 10, stop)
    if probe(first.problem, stop).status != "infeasible":
        return first
    feasible = (brief for brief in briefs(demand, terms) if brief.feasible)
    by_rules = groupby(feasible, lambda brief: (brief.terms.per_size, brief.terms.lot_size))
    for _, alike in islice(by_rules, 1, 1 + _WIDER_RULES):
        if probe((brief := next(alike)).problem, stop).plan:
            return brief
    return replace(first, feasible=False)


def has_plan(demand: Demand, terms: Terms, stop: Stop | None) -> bool:
    """True only if that is certain."""
    brief = settle(demand, terms)
    return brief.feasible and (is_decided(brief.problem) or bool(probe(brief.problem, stop).plan))
