"""The first plans: lot-types chosen greedily, then exchanged while that helps."""

from dataclasses import replace

import numpy as np

from ..bounds.costs import Costs, Table, distance
from ..model.arrays import Ints
from ..model.candidates import distinct, lots_array, neighbours, seeds, shaped
from ..model.matrix import MatrixProblem
from ..model.problem import Multiplier
from . import swaps
from .incumbent import Incumbent

_MOST_ROUNDS = 30
_SAMPLED = 500
"""Branches for each lot-type to be chosen, in the sample of a large chain."""


def find_first_plans(
    chain: Costs, best: Incumbent, hints: Ints, lot_sizes: tuple[int, ...], seed: int
) -> Table:
    """Give `best` a good plan, and return a table of promising lot-types, the required ones first.

    `hints` are members of the family worth a try. `lot_sizes` are known to meet the total.
    """
    problem, watch, costs = chain.problem, chain.watch, _sample(chain)
    random = np.random.default_rng(seed)
    required = lots_array(problem, problem.required)
    fixed, slots = len(required), problem.lot_types
    whole = problem.family.count <= costs.rows_held
    lots = problem.family.members() if whole else seeds(problem, min(costs.rows_held, 96), random)
    given = distinct(required, hints)
    if len(given):
        lots = distinct(given, lots)
    table = costs.table(lots, 0.0)
    if problem.type_lots and problem.type_lots[0] > 1:  # no more than can each have their minimum
        ordered = table.multiples[table.alone().argmin()].clip(0).sum()
        ordered *= len(problem.demand) / len(costs.problem.demand)
        slots = min(slots, max(fixed, 1, round(ordered / problem.type_lots[0])))
    chosen = list(range(min(slots, len(given))))

    for _ in range(_MOST_ROUNDS):
        before = table.lots[chosen]
        chosen = swaps.improve(table, chosen, fixed, slots, watch)
        found = best.offer(table.lots[chosen], table.multiplier, exactly=False)
        if best.plan is None:
            curves = np.tile(problem.cost.lacking.sum(0) + 1e-9, (len(lot_sizes), 1))
            workable = shaped(problem.family, curves, np.array(lot_sizes, np.int64))
            best.offer(distinct(required, workable), exactly=False)
        multiplier = table.multiplier
        if found is not None:  # the multiplier of one poor choice can lie far off the best plan's
            aim = best.multiplier if best.plan else found.multiplier
            if distance(aim, multiplier) >= 0.03:
                ends = zip(problem.by_run(aim), problem.by_run(multiplier), strict=True)
                multiplier = problem.as_multiplier(sum(both) / 2 for both in ends)
        if multiplier == table.multiplier and (whole or np.array_equal(before, table.lots[chosen])):
            break
        if not whole:
            held = table.lots[chosen]
            near = [neighbours(problem.family, lot, random) for lot in held[fixed:]]
            table = _best_of(costs, held, fixed, near, lots, multiplier)
            chosen = list(range(len(held)))
        else:
            table = costs.table(lots, multiplier)
    if costs is chain:
        return table
    ranked = table.lots[np.argsort(table.changes(table.values[chosen].min(0)), kind="stable")]
    lots = distinct(table.lots[chosen], ranked)[: chain.rows_held]
    return chain.table(lots, best.multiplier)


def _sample(chain: Costs) -> Costs:
    """Return the costs of some branches of all volumes, if the chain is large.

    They only serve to choose lot-types.
    """
    problem = chain.problem
    every = len(problem.demand) // (_SAMPLED * max(problem.lot_types, 4))
    if every < 3 or isinstance(problem, MatrixProblem):
        return chain
    volume = problem.cost.lacking.sum(1)
    runs = [run.start + np.argsort(volume[run], kind="stable") for run in problem.runs]
    runs = [rows[min(every, len(rows)) // 2 :: every] for rows in runs]
    sample = replace(
        problem.of_branches(np.concatenate(runs)),
        parts=tuple(
            replace(part, branches=len(rows))
            for part, rows in zip(problem.parts, runs, strict=False)
        ),
        charges=replace(problem.charges, lot_type=problem.charges.lot_type / every),
    )
    return Costs(sample, chain.watch)


def shake(costs: Costs, best: Incumbent, table: Table, random: np.random.Generator) -> None:
    """Disturb the best plan's lot-types, and exchange from there. `table` has the required
    first."""
    assert best.plan is not None
    problem, fixed = costs.problem, len(costs.problem.required)
    held = distinct(table.lots[:fixed], best.plan.lot_types)
    table = costs.table(distinct(held, table.lots), best.multiplier)
    chosen = swaps.shaken(list(range(len(held))), fixed, len(table.lots), random)
    slots = max(len(held), 1) if problem.type_lots else problem.lot_types
    best.offer_rows(table, swaps.improve(table, chosen, fixed, slots, costs.watch))


def _best_of(
    costs: Costs, held: Ints, fixed: int, near: list[Ints], others: Ints, multiplier: Multiplier
) -> Table:
    """Return a table of the held lot-types, each one's best replacements, and the others."""
    values = costs.table(held, multiplier).values
    share, groups = max(2, costs.rows_held // (2 * len(held))), [held]
    for index, lots in enumerate(near, fixed):
        rest = np.delete(values, index, 0)
        branch_multipliers = rest.min(0) if len(rest) else values[0] + 1e6
        reduced_cost = costs.reduced_costs(lots, multiplier, branch_multipliers)
        groups.append(lots[np.argsort(reduced_cost, kind="stable")[:share]])
    return costs.table(distinct(*groups, others)[: costs.rows_held], multiplier)
