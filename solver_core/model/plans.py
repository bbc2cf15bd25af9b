"""Pricing an assignment, and holding a plan against the rules."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from .arrays import Flags, Ints, row_sums
from .family import LotType
from .problem import LOOSE, Plan, Problem


def priced(
    problem: Problem,
    lots: Ints,
    given: Ints,
    singles: Ints | None = None,
    loose: Flags | None = None,
) -> Plan:
    """Return the plan that has given [branch, row] of these distinct lots, in their standard order.

    The `loose` branches get their loose supply, and the others their singles [branch, size].
    """
    used = np.flatnonzero(given.any(0))
    used = used[np.lexsort((*lots[used].T[::-1], lots[used].sum(1)))]
    lots, given = lots[used], given[:, used]
    singles = np.broadcast_to(0, problem.demand.shape) if singles is None else singles
    loose = np.zeros(len(given), bool) if loose is None else loose
    if loose.any():
        singles = np.where(loose[:, None], problem.cost.loose_supply, singles)
    supply = (given.astype(np.float64) @ lots).astype(np.int64) + singles
    costs = problem.cost.of_mix(supply, row_sums(given), row_sums(singles))
    charged = sum(given[run].any(0) for run in problem.runs) if problem.apart else 1
    objective = problem.value(costs) + float((problem.fixed(lots) * charged).sum())
    return Plan(lots, given, singles, loose, costs, objective)


def make_plan(problem: Problem, lots: Ints, choice: Ints, multiple: Ints) -> Plan:
    """Return the plan in which each branch gets multiple [branch] of the row choice [branch] of
    `lots`.
    """
    served = multiple > 0
    used = np.flatnonzero(np.bincount(choice[served], minlength=len(lots)))
    given = np.where(choice == used[:, None], multiple * served, 0).T
    return priced(problem, lots[used], given, loose=multiple == LOOSE)


def joined(problem: Problem, plans: Sequence[Plan], branches: Sequence[Ints | slice]) -> Plan:
    """Return one plan from several, of which each is for its own `branches`."""
    every = np.vstack([plan.lot_types for plan in plans])
    lots, rows = np.unique(every, axis=0, return_inverse=True)
    given = np.zeros((len(problem.demand), len(lots)), np.int64)
    singles, loose = np.zeros(problem.demand.shape, np.int64), np.zeros(len(given), bool)
    row_of = iter(rows.ravel().tolist())  # numpy 2.0.0 gives a column
    for plan, some in zip(plans, branches, strict=True):
        singles[some], loose[some] = plan.loose_pieces, plan.loose
        for column in plan.lots.T:
            given[some, next(row_of)] = column
    return priced(problem, lots, given, singles, loose)


def part_of(plan: Plan, branches: Flags | slice) -> Plan:
    """Return what some branches get. Its objective is not to be trusted."""
    used = plan.lots[branches].any(0)
    own = plan.loose_pieces[branches], plan.loose[branches], plan.costs[branches]
    return Plan(plan.lot_types[used], plan.lots[branches][:, used], *own, plan.objective)


def repriced(problem: Problem, plan: Plan) -> Plan | None:
    """Return a plan that may come from other terms with its costs under these, or None if it breaks
    a rule.
    """
    if plan.loose_pieces.shape != problem.demand.shape:
        return None
    if plan.loose.any() and problem.charges.loose is None:
        return None
    if plan.loose_pieces[~plan.loose].any() and problem.charges.top_up is None:
        return None
    plan = priced(problem, plan.lot_types, plan.lots, plan.loose_pieces, plan.loose)
    if problem.apart:
        parts = zip(problem.split, problem.runs, strict=True)
        sound = all(_keeps_rules(part, part_of(plan, run)) for part, run in parts)
    else:
        sound = _keeps_rules(problem, plan)
    sound = sound and _can_be_completed(problem, plan)
    return plan if sound and problem.between[0] <= plan.supply.sum() <= problem.between[1] else None


def _can_be_completed(problem: Problem, plan: Plan) -> bool:
    """Tell whether a reserve of whole lots makes up the order, if the problem has a reserve."""
    if problem.reserve is None:
        return True
    sent = np.array([plan.lots[run].sum(0) for run in problem.runs])
    delivered = np.array([plan.supply[run].sum() for run in problem.runs])
    part, lot_type = sent.nonzero()
    sizes = plan.lot_types.sum(1)[lot_type]
    return problem.reserve.lots_held(sent[part, lot_type], sizes, part, delivered)[1]


def keeps_totals(problem: Problem, plan: Plan) -> bool:
    totals = zip(problem.runs, problem.intervals, strict=True)
    return all(low <= plan.supply[run].sum() <= high for run, (low, high) in totals)


def _keeps_rules(problem: Problem, plan: Plan) -> bool:
    lots, ordered = list(map(tuple, plan.lot_types.tolist())), Counter(problem.pinned.lots)
    ordered.update(dict(zip(lots, plan.lots.sum(0).tolist(), strict=True)))
    free, pinned = ~plan.loose, dict[int, Counter[LotType]]()
    for branch, lot, multiple in problem.pins:
        pinned.setdefault(branch, Counter())[lot] += multiple
    for branch, packs in pinned.items():
        got = Counter(dict(zip(lots, plan.lots[branch].tolist(), strict=True)))
        if plan.loose[branch] or plan.loose_pieces[branch].any() or got != packs:
            return False
        free[branch] = False
    (fewest, most), quota = problem.multiples, problem.type_lots
    return bool(
        all(lot in problem.family for lot in lots)
        and len({*lots, *problem.required}) <= problem.lot_types
        and ((fewest <= plan.multiple) & (plan.multiple <= most))[free].all()
        and ((plan.lots[free] > 0).sum(1) <= problem.mix).all()
        and not plan.multiple[plan.loose].any()
        and min(plan.lots.min(initial=0), plan.loose_pieces.min()) >= 0
        and keeps_totals(problem, plan)
        and all(
            n * (not problem.may_stay) <= ordered[lot] <= n for lot, n in problem.offered.items()
        )
        and (quota is None or all(quota[0] <= count <= quota[1] for count in ordered.values()))
        and not (problem.limits and problem.cost.breaches(plan.supply).any())
    )
