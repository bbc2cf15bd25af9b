"""Finding the first brief that allows a plan, with the least tolerance under `near`."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from solver_core.feasibility import totals
from solver_core.runtime.watch import UNWATCHED, Watch

from ...demand.table import Demand
from ..completing.order_interval import interval_from_break
from ..selecting.selection import Request, Selection, select
from ..terms.declared import DEFAULT_TOLERANCE, Range, Terms, parse_terms
from .brief import Brief, candidate_briefs

_WIDEST = 50.0
"""Half a lot, in percent of an order of one lot."""


def brief_for(demand: Demand, terms: Terms, watch: Watch = UNWATCHED) -> Brief:
    """Select the demand, check and complete the terms, and build the problem, without a search."""
    return feasible_brief(select(demand, parse_terms(vars(terms))), watch)


def feasible_brief(request: Request, watch: Watch) -> Brief:
    """Return the first brief that allows a plan, or else the one whose conflict is to explain."""
    return nearest_brief(request.terms, partial(first_feasible, request.selection, watch=watch))


def first_feasible(selection: Selection, terms: Terms, watch: Watch) -> Brief:
    """Return the brief with the narrowest defaults that allow a plan, whatever `near` says."""
    failed = []
    for brief in candidate_briefs(selection, terms, watch):
        if brief.feasible:
            return brief
        failed.append(brief)
    # The conflict to explain is the buyer's own, not one that a narrow default adds to it.
    return min(failed, key=_distance_from_interval)


def _distance_from_interval(brief: Brief) -> float:
    """Return by how many pieces the possible orders miss the interval; inf if the rules clash."""
    problem = brief.problem
    if any(
        not each.family.count or len(each.required) > each.lot_types
        for each in (problem, *problem.split)
    ):
        return math.inf
    fewest, most = totals.extremes(problem)
    return max(0, fewest - problem.between[1], problem.between[0] - most)


def nearest_brief(terms: Terms, brief_under: Callable[[Terms], Brief]) -> Brief:
    """Return the feasible brief with the least tolerance from `near` on, in tenths of a percent.

    The order does not fall below a price break that its total reaches, if whole lots allow that.
    If rounding to whole lots is not what stands in the way, return the infeasible one at `near`.
    """
    if not terms.comes_near:
        return brief_under(terms)
    near = terms.near
    assert near is not None

    @cache
    def within(tolerance: float, between: Range | None = None) -> Brief:
        return brief_under(replace(terms, tolerance=tolerance, between=between))

    first = within(near)
    nearest = _least_feasible(within, near, _widest(first, lots=0.5))
    if nearest is None:
        return first
    tolerance = nearest.terms.tolerance
    assert tolerance is not None
    from_break = partial(interval_from_break, nearest.selection, nearest.terms)
    if from_break(tolerance) == nearest.terms.between:
        return nearest
    widest = _widest(first, lots=1)  # rounding up may take a whole lot
    above = _least_feasible(lambda each: within(each, from_break(each)), tolerance, widest)
    return above or nearest


def _least_feasible(within: Callable[[float], Brief], least: float, most: float) -> Brief | None:
    """Return the feasible brief with the least tolerance in this range, if there is one."""
    if within(least).feasible:
        return within(least)
    steps = [tenths / 10 for tenths in range(math.floor(10 * least) + 1, math.ceil(10 * most) + 1)]
    if not (steps and within(steps[-1]).feasible):
        return None
    return within(steps[bisect_left(steps[:-1], True, key=lambda each: within(each).feasible)])


def _widest(brief: Brief, lots: float) -> float:
    """Return the default tolerance, or so many lots in percent of the smallest colour's order."""
    lot = max(brief.problem.family.counts, default=0)
    pieces = min(high for _, high in brief.problem.intervals)
    return max(DEFAULT_TOLERANCE, min(_WIDEST, 100 * lot * lots / max(pieces - 1, 1)))
