"""Pinned branches are taken out of a problem, and put back into its plans."""

from collections import Counter
from dataclasses import replace
from functools import lru_cache

import numpy as np

from .arrays import Flags, Ints
from .cost import Limits
from .family import LotType
from .plans import make_plan
from .problem import LOOSE, Pin, Pinned, Plan, Problem


def pinned_pieces(problem: Problem) -> int:
    return sum(pin.multiple * sum(pin.lot) for pin in problem.pins)


@lru_cache(maxsize=4)
def without_pins(problem: Problem) -> Problem:
    """The other branches. Its plans have the objective of the whole."""
    if not problem.pins:
        return problem
    branch, lots, multiple = _arrays(problem)
    ordered = Counter[LotType]()
    for pin in problem.pins:
        ordered[pin.lot] += pin.multiple
    (low, high), pieces, free = problem.between, pinned_pieces(problem), _free(problem)
    return replace(
        problem,
        demand=problem.demand[free],
        on_hand=None if problem.on_hand is None else problem.on_hand[free],
        limits=problem.limits and Limits(*(ends[free] for ends in problem.limits)),
        between=(max(low - pieces, 0), high - pieces),
        pins=(),
        pinned=Pinned(problem.cost.of(lots, multiple, branch), dict(+ordered)),
    )


def with_pins(problem: Problem, plan: Plan) -> Plan:
    """From a plan for `without_pins(problem)`."""
    branch, lots, pinned = _arrays(problem)
    lots, row = np.unique(np.vstack([lots, plan.lot_types]), axis=0, return_inverse=True)
    row = row.ravel()  # numpy 2.0.0 gives a column
    choice, multiple = np.zeros((2, len(problem.demand)), np.int64)
    choice[branch], multiple[branch] = row[: len(branch)], pinned
    free = _free(problem)
    choice[free], multiple[free] = (
        row[len(branch) + plan.choice],
        plan.multiple + LOOSE * plan.loose,
    )
    return make_plan(problem, lots, choice, multiple)


def free_part(problem: Problem, plan: Plan) -> Plan:
    """A start for `without_pins(problem)`, whose costs are not to be trusted."""
    if len(plan.lots) != len(problem.demand):
        return plan
    free = _free(problem)
    return replace(
        plan, lots=plan.lots[free], loose_pieces=plan.loose_pieces[free], loose=plan.loose[free]
    )


def past_limits(problem: Problem) -> list[Pin]:
    """The pins that the limits do not allow."""
    if not (problem.pins and problem.limits):
        return []
    branch, lots, multiple = _arrays(problem)
    past = problem.cost.breaches(lots * multiple[:, None], branch)
    return [pin for pin, pieces in zip(problem.pins, past, strict=True) if pieces]


def _arrays(problem: Problem) -> tuple[Ints, Ints, Ints]:
    nothing = (0,) * problem.demand.shape[1]
    branch, lots, multiple = zip(*problem.pins, strict=True)
    return np.array(branch), np.array([lot or nothing for lot in lots]), np.array(multiple)


def _free(problem: Problem) -> Flags:
    free = np.ones(len(problem.demand), bool)
    free[[pin.branch for pin in problem.pins]] = False
    return free
