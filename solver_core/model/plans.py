"""Pricing an assignment, and holding a plan against the rules."""

import numpy as np

from .arrays import Ints
from .problem import LOOSE, Plan, Problem


def make_plan(problem: Problem, lots: Ints, choice: Ints, multiple: Ints) -> Plan:
    """Cost an assignment of one lot-type a branch, with the lot-types in their standard order."""
    loose, served, cost = multiple == LOOSE, multiple > 0, problem.cost
    lots = np.vstack([lots, np.zeros((1, lots.shape[1]), np.int64)])
    choice, multiple = np.where(served, choice, -1), multiple * served
    used = np.flatnonzero(np.bincount(choice[served], minlength=len(lots)))
    used = used[np.lexsort((*lots[used].T[::-1], lots[used].sum(1)))]
    given = np.where(choice[:, None] == used, multiple[:, None], 0)
    costs, singles = cost.of(lots[choice], multiple), np.broadcast_to(0, problem.demand.shape)
    if loose.any():
        costs, singles = np.where(loose, cost.loose, costs), cost.loose_supply * loose[:, None]
    objective = problem.value(costs) + float(problem.fixed(lots[used]).sum())
    return Plan(lots[used], given, singles, loose, costs, objective)


def repriced(problem: Problem, plan: Plan) -> Plan | None:
    """A plan that may come from other terms, under these. None if it breaks a rule."""
    if plan.loose_pieces.shape != problem.demand.shape:
        return None
    if plan.loose.any() and problem.charges.loose is None:
        return None
    if not all(tuple(lot) in problem.family for lot in plan.lot_types.tolist()):
        return None
    priced = make_plan(problem, plan.lot_types, plan.choice, plan.multiple + LOOSE * plan.loose)
    return priced if _keeps_rules(problem, priced) else None


def _keeps_rules(problem: Problem, plan: Plan) -> bool:
    lots, ordered = list(map(tuple, plan.lot_types.tolist())), dict(problem.pinned.lots)
    for lot, count in zip(lots, plan.lots.sum(0).tolist(), strict=True):
        ordered[lot] = ordered.get(lot, 0) + count
    free = ~plan.loose
    for branch, lot, multiple in problem.pins:
        if plan.loose[branch] or plan.multiple[branch] != multiple:
            return False
        if multiple and lots[plan.choice[branch]] != lot:
            return False
        free[branch] = False
    (fewest, most), quota = problem.multiples, problem.type_lots
    return bool(
        len({*lots, *problem.required}) <= problem.lot_types
        and ((fewest <= plan.multiple) & (plan.multiple <= most))[free].all()
        and problem.between[0] <= plan.supply.sum() <= problem.between[1]
        and all(ordered.get(lot) == count for lot, count in problem.offered.items())
        and (quota is None or all(quota[0] <= count <= quota[1] for count in ordered.values()))
        and not (problem.limits and problem.cost.breaches(plan.supply).any())
    )
