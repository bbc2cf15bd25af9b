"""Pricing an assignment, and holding a plan against the rules."""

import numpy as np

from .problem import LOOSE, Ints, Plan, Problem


def make_plan(problem: Problem, lots: Ints, choice: Ints, multiple: Ints) -> Plan:
    """Price an assignment, and put its lot-types in their standard order."""
    loose, served = multiple == LOOSE, multiple > 0
    lots = np.vstack([lots, np.zeros((1, lots.shape[1]), np.int64)])
    choice, multiple = np.where(served, choice, -1), multiple * served
    used = np.flatnonzero(np.bincount(choice[served], minlength=len(lots)))
    used = used[np.lexsort((*lots[used].T[::-1], lots[used].sum(1)))]
    place = np.full(len(lots), -1)
    place[used] = np.arange(len(used))
    costs, supply = problem.costs_of(lots[choice], multiple), None
    if loose.any():
        costs, supply = np.where(loose, problem.loose_costs, costs), problem.loose_supply
    objective = problem.value(costs) + float(problem.fixed(lots[used]).sum())
    return Plan(lots[used], place[choice], multiple, costs, objective, loose, supply)


def repriced(problem: Problem, plan: Plan) -> Plan | None:
    """A plan that may come from other terms, under these. None if it breaks a rule."""
    if (len(plan.choice), plan.lot_types.shape[1]) != problem.demand.shape:
        return None
    if plan.loose.any() and problem.charges.loose is None:
        return None
    if not all(tuple(lot) in problem.family for lot in plan.lot_types.tolist()):
        return None
    priced = make_plan(problem, plan.lot_types, plan.choice, plan.multiple + LOOSE * plan.loose)
    return priced if _keeps_rules(problem, priced) else None


def _keeps_rules(problem: Problem, plan: Plan) -> bool:
    lots, ordered = list(map(tuple, plan.lot_types.tolist())), dict(problem.settled.lots)
    for row, lot in enumerate(lots):
        ordered[lot] = ordered.get(lot, 0) + int(plan.multiple[plan.choice == row].sum())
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
    )
