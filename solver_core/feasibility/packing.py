"""Whether quotas of lots and the total can be met together. Only lot sizes matter for that."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..milp import small
from ..milp.program import Program
from ..model.arrays import Ints
from ..model.candidates import lots_array, shaped
from ..model.plans import make_plan
from ..model.problem import LOOSE, Plan, Problem
from ..runtime.watch import Watch

_MOST_SLOTS = 2000
_SIZES_TRIED_FIRST = 3


@dataclass(frozen=True, eq=False)
class Packing:
    """The first slots are the required lot-types; the others are any of a lot size."""

    sizes: Ints
    branches: Ints
    lots: Ints
    """[slot]"""
    loose: dict[int, int]
    """How many of the branches that would get so many loose pieces do."""


def pack(problem: Problem, watch: Watch) -> Packing | bool | None:
    """Find a packing. Return False if there is none, and None if that could not be decided.

    With mixes, single pieces or parts the counts do not make a plan, and True stands for them.
    """
    # The program grows with the lot sizes, and a few of them are nearly always enough.
    sizes = list(problem.family.counts)
    if len(sizes) > 2 * _SIZES_TRIED_FIRST:
        few = {*sizes[:: len(sizes) // _SIZES_TRIED_FIRST], sizes[-1]}
        if packing := _pack(problem, few, watch):
            return packing
    return _pack(problem, set(sizes), watch)


def _pack(problem: Problem, lot_sizes: set[int], watch: Watch) -> Packing | bool | None:
    """Return what `pack` does if lot-types that are not required must have these lot sizes."""
    assert problem.type_lots is not None
    (fewest, most), capacity = problem.multiples, problem.type_lots[1]
    count, (low, high) = len(problem.demand), problem.between
    topped = problem.charges.top_up is not None
    low = 0 if topped else low  # singles make up for whatever the lots lack
    free_slots = problem.lot_types - len(problem.required)
    counts = {size: many for size, many in problem.family.counts.items() if size in lot_sizes}
    spare = Counter(counts) - Counter(map(sum, problem.required))
    others = [size for size, many in spare.items() for _ in range(min(many, free_slots))]
    sizes = np.array([*map(sum, problem.required), *others], np.int64)
    if free_slots < 0 or not len(sizes) or high < 0:
        return False
    slots = [*problem.required, *[()] * len(others)]
    limits = np.array([problem.quota(lot) for lot in slots])
    if (limits[:, 1] < 0).any():
        return False
    if problem.charges.loose is None:
        room, reach = problem.lot_types * capacity, min(count * most, high // sizes.min())
        too_few = limits[:, 0].min() > reach and low + fewest > 0
        if too_few or room < count * fewest or room * int(sizes.max()) < low:
            return False
    if len(sizes) > _MOST_SLOTS:
        return None

    program, free = Program(), np.arange(len(problem.required), len(sizes))
    ideal = (low + high) / 2 / count / max(fewest, 1)
    used = program.add_variables(
        len(sizes), 1, lower=[[lot in problem.surely_used] for lot in slots]
    )
    branches = program.add_variables(len(sizes), 1, upper=count)
    top = np.minimum(limits[:, 1:], count * most)
    lots = program.add_variables(len(sizes), 1, upper=top, cost=np.abs(sizes - ideal)[:, None])
    mixed = problem.most_mixed > 1
    # Where branches mix, only the sums over all slots are bounded.
    given, takers = (lots.T, branches.T) if mixed else (lots, branches)
    program.add_constraints((1, given), (-max(fewest, 1), takers), lower=0)
    program.add_constraints((1, given), (-most, takers), upper=0)
    program.add_constraints((1, lots), (-top, used), upper=0)
    program.add_constraints((1, lots), (-limits[:, :1], used), lower=0)
    program.add_constraints((1, used[free, 0]), upper=free_slots)
    twins = free[:-1][sizes[free[:-1]] == sizes[free[1:]]]
    program.add_constraints((1, used[twins]), (-1, used[twins + 1]), lower=0)
    amounts, many = np.unique(problem.cost.loose_pieces, return_counts=True)
    loose = program.add_variables(len(amounts), upper=many * (problem.charges.loose is not None))
    served = (1, branches[:, 0]), (1, loose)
    program.add_constraints(*served, lower=count if fewest else 0, upper=count)
    program.add_constraints((sizes, lots[:, 0]), (amounts, loose), lower=low, upper=high)
    solution, bound = small.solve(program, watch, any_will_do=True)
    if solution is None:
        return None if bound < math.inf else False
    if mixed or topped or problem.parts:
        return True
    whole = np.rint(solution).astype(np.int64)
    by_amount = dict(zip(amounts.tolist(), whole[loose].tolist(), strict=True))
    return Packing(sizes, whole[branches[:, 0]], whole[lots[:, 0]], by_amount)


def unpacked(problem: Problem, packing: Packing) -> Plan:
    """Return some plan with the packing's counts, in which larger branches get larger
    deliveries.
    """
    lots, family = list(problem.required), problem.family
    slots = np.flatnonzero(packing.branches)
    row = {int(slot): int(slot) for slot in slots if slot < len(lots)}
    for slot in slots[slots >= len(lots)].tolist():
        curve = problem.cost.lacking.sum(0)[None] + 1e-9
        lot = shaped(family.without(set(lots)), curve, packing.sizes[[slot]])[0]
        row[slot] = len(lots)
        lots.append(tuple(lot.tolist()))
    choice, multiple = np.zeros((2, len(problem.demand)), np.int64)
    for amount, many in packing.loose.items():
        multiple[np.flatnonzero(problem.cost.loose_pieces == amount)[:many]] = LOOSE
    given = [
        ((packing.lots[slot] + turn) // packing.branches[slot], packing.sizes[slot], row[slot])
        for slot in slots.tolist()
        for turn in range(packing.branches[slot])
    ]
    given.sort(key=lambda delivery: -delivery[0] * delivery[1])
    waiting = np.flatnonzero(multiple != LOOSE)
    waiting = waiting[np.argsort(-problem.cost.lacking[waiting].sum(1), kind="stable")][
        : len(given)
    ]
    multiple[waiting], choice[waiting] = [d[0] for d in given], [d[2] for d in given]
    return make_plan(problem, lots_array(problem, lots), choice, multiple)
