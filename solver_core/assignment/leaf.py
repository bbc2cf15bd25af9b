"""The best plan on given lot-types, by the means that the problem's terms call for."""

import math
from dataclasses import replace

import numpy as np

from ..bounds.costs import Costs
from ..model.arrays import Ints
from ..model.plans import make_plan, repriced
from ..model.problem import LOOSE
from .fit import Fit, fit
from .knapsack import TooLarge


def best_assignment(
    costs: Costs,
    lots: Ints,
    cutoff: float,
    hint: float,
    *,
    exactly: bool = True,
    sum_to_beat: float = -math.inf,
) -> Fit:
    """The best plan under `cutoff` in which all of `lots` count as used.

    Unless `exactly`, the slow last step may be left out; the bound then shows that. Under an
    ordered objective a plan at the cutoff counts too, if its costs add up to under `sum_to_beat`.
    """
    problem = costs.problem
    charged = float(problem.fixed(lots).sum())
    if problem.order is None and problem.type_lots is None and len(lots):
        base = costs.constant_term(0.0) + charged
        found = fit(costs, lots, cutoff - base, hint, exactly)
        return replace(found, bound=cutoff if found.bound == cutoff - base else found.bound + base)
    from ..side_constraints import assigning as assigning

    try:
        found = assigning.best_assignment(costs, lots, cutoff - charged, exactly, sum_to_beat)
    except TooLarge:
        return _without_choice(costs, lots, charged)
    return replace(
        found, bound=cutoff if found.bound == cutoff - charged else found.bound + charged
    )


def _without_choice(costs: Costs, lots: Ints, charged: float) -> Fit:
    """Where the options are too many to list, the sum's best plan may still keep the rules."""
    problem = costs.problem
    floor = np.minimum(
        costs.table(lots, 0.0).values.min(0, initial=math.inf), costs.without_a_lot(0.0)
    )
    if len(lots):
        plan = fit(costs, lots, exactly=False).plan
    else:
        nothing = np.zeros(len(floor), np.int64)
        plan = make_plan(problem, lots, nothing, nothing + LOOSE)
    return Fit(plan and repriced(problem, plan), problem.value(floor) + charged, 0.0)
