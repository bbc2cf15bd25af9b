"""The best plan on given lot-types, by the means that the problem's terms call for."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..bounds.costs import Costs
from ..model.arrays import Ints
from ..model.plans import joined, make_plan, repriced
from ..model.problem import LOOSE, Multiplier
from .fit import Fit, fit
from .knapsack import TooLarge
from .menus import most_rows


def best_assignment(
    costs: Costs,
    lots: Ints,
    cutoff: float,
    hint: Multiplier,
    *,
    exactly: bool = True,
    sum_to_beat: float = -math.inf,
) -> Fit:
    """Return the best plan under `cutoff` in which all of `lots` count as used.

    Unless `exactly`, the slow last step may be left out; the bound then shows that. Under an
    ordered objective a plan at the cutoff counts too, if its costs add up to under `sum_to_beat`.
    """
    problem = costs.problem
    charged = float(problem.fixed(lots).sum())
    if problem.charges.top_up is not None and not len(lots):
        return _singles_alone(costs, cutoff, hint, exactly)
    if problem.order is None and problem.type_lots is None and len(lots):
        base = costs.constant_term(0.0) + charged
        try:
            found = fit_parts(costs, lots, cutoff - base, hint, exactly)
        except TooLarge:
            if problem.most_mixed > 1:  # the search for mixes has its own way out
                raise
            return _without_choice(costs, lots, charged)
        return replace(found, bound=cutoff if found.bound == cutoff - base else found.bound + base)
    from .side_constraints import assigning

    try:
        found = assigning.best_assignment(costs, lots, cutoff - charged, exactly, sum_to_beat)
    except TooLarge:
        return _without_choice(costs, lots, charged)
    return replace(
        found, bound=cutoff if found.bound == cutoff - charged else found.bound + charged
    )


def fit_parts(costs: Costs, lots: Ints, cutoff: float, hint: Multiplier, exactly: bool) -> Fit:
    """Return the best plan on `lots` under `cutoff`, fitting each part on its own.

    Raises TooLarge.
    """
    problem, hints = costs.problem, list(costs.problem.by_run(hint))
    if not problem.parts:
        return fit(costs, lots, cutoff, hints[0], exactly)
    parts, plans = costs.of_parts, []
    # Under no cutoff a fit gives only the bound at its hint.
    bounds = [fit(part, lots, -math.inf, own).bound for part, own in zip(parts, hints, strict=True)]
    for at, part in enumerate(parts):
        if sum(bounds) >= cutoff:
            return Fit(None, sum(bounds), tuple(hints))
        allowed = cutoff - (sum(bounds) - bounds[at])
        found = fit(part, lots, allowed, hints[at], exactly)
        bounds[at], hints[at] = (
            max(bounds[at], found.bound),
            part.problem.by_run(found.multiplier)[0],
        )
        if found.plan is None:
            bound = max(sum(bounds), cutoff) if found.bound >= allowed else sum(bounds)
            return Fit(None, bound, tuple(hints))
        plans.append(found.plan)
    return Fit(joined(problem, plans, problem.runs), sum(bounds), tuple(hints))


def _singles_alone(costs: Costs, cutoff: float, hint: Multiplier, exactly: bool) -> Fit:
    problem = costs.problem
    if problem.multiples[0]:
        return Fit(None, math.inf, hint)
    unused = np.ones((1, problem.demand.shape[1]), np.int64)
    charges = replace(problem.charges, lot_type=0)
    alone = replace(problem, multiples=(0, 0), type_lots=None, charges=charges)
    found = best_assignment(
        Costs(alone, costs.watch), unused, cutoff - problem.paid, hint, exactly=exactly
    )
    bound = cutoff if found.bound == cutoff - problem.paid else found.bound + problem.paid
    return Fit(found.plan and repriced(problem, found.plan), bound, found.multiplier)


def _without_choice(costs: Costs, lots: Ints, charged: float) -> Fit:
    """Return a weak bound where the options are too many to list, and the best plan for the plain
    sum if that happens to keep the rules.
    """
    problem = costs.problem
    table = costs.table(lots, 0.0)
    floor = np.minimum(table.values.min(0, initial=math.inf), costs.without_a_lot(0.0))
    if problem.most_mixed > 1:
        return Fit(None, charged, 0.0)
    plan = None
    if len(lots):
        if problem.charges.top_up is not None:  # single pieces can stand in for the high multiples
            fewest, most = problem.multiples
            listed = fewest + most_rows(problem) // len(lots) - 2
            most = max(fewest, min(most, listed, int(table.multiples.max()) + 1))
            costs = Costs(replace(problem, multiples=(fewest, most)), costs.watch)
        with suppress(TooLarge):
            plan = fit_parts(costs, lots, math.inf, 0.0, exactly=False).plan
    else:
        nothing = np.zeros(len(floor), np.int64)
        plan = make_plan(problem, lots, nothing, nothing + LOOSE)
    return Fit(plan and repriced(problem, plan), problem.value(floor) + charged, 0.0)
