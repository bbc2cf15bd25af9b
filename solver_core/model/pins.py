"""Pinned branches are taken out of a problem, and put back into its plans."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from .arrays import Flags
from .plans import joined, part_of, priced
from .problem import Pin, Pinned, Plan, Problem


def pinned_pieces(problem: Problem) -> int:
    return sum(pin.multiple * sum(pin.lot) for pin in problem.pins)


@lru_cache(maxsize=4)
def without_pins(problem: Problem) -> Problem:
    """Return the problem of the branches that are not pinned.

    Its plans have the objective of the whole, unless parts are apart.
    """
    if not problem.pins:
        return problem
    free, plan = _free(problem), _pinned_plan(problem)
    pieces = np.zeros(len(free), np.int64)
    pieces[~free] = plan.supply.sum(1)

    def less_pinned(between: tuple[int, int], run: slice) -> tuple[int, int]:
        taken = int(pieces[run].sum())
        return max(between[0] - taken, 0), between[1] - taken

    lots = zip(map(tuple, plan.lot_types.tolist()), plan.lots.sum(0).tolist(), strict=True)
    return replace(
        problem.of_branches(free),
        between=less_pinned(problem.between, slice(None)),
        parts=tuple(
            replace(part, branches=int(free[run].sum()), between=less_pinned(part.between, run))
            for part, run in zip(problem.parts, problem.runs, strict=False)
        ),
        apart=problem.apart,
        pinned=Pinned(plan.costs, dict(lots)),
    )


def with_pins(problem: Problem, plan: Plan) -> Plan:
    """Return the plan for all branches, from a plan for `without_pins(problem)`."""
    free = _free(problem)
    branches = np.flatnonzero(free), np.flatnonzero(~free)
    return joined(problem, [plan, _pinned_plan(problem)], branches)


def free_part(problem: Problem, plan: Plan) -> Plan:
    """Return what the plan gives the branches that are not pinned, as a start for
    `without_pins(problem)`.
    """
    return part_of(plan, _free(problem)) if len(plan.lots) == len(problem.demand) else plan


def past_limits(problem: Problem) -> list[Pin]:
    """Return the pins that the limits do not allow, each branch's as one lot of all its pieces."""
    if not (problem.pins and problem.limits):
        return []
    branches, supply = np.flatnonzero(~_free(problem)), _pinned_plan(problem).supply
    past = np.flatnonzero(problem.cost.breaches(supply, branches))
    return [Pin(int(branches[at]), tuple(supply[at].tolist()), 1) for at in past]


@lru_cache(maxsize=4)
def _pinned_plan(problem: Problem) -> Plan:
    """Return the plan of the pinned branches alone, in their order."""
    branches = np.flatnonzero(~_free(problem))
    lots = list(dict.fromkeys(pin.lot for pin in problem.pins if pin.multiple))
    given = np.zeros((len(branches), len(lots)), np.int64)
    for branch, lot, multiple in problem.pins:
        if multiple:
            given[np.searchsorted(branches, branch), lots.index(lot)] += multiple
    rows = np.array(lots, np.int64).reshape(-1, problem.demand.shape[1])
    alone = replace(problem.of_branches(branches), order=None, penalty=problem.cost.penalty)
    return priced(alone, rows, given)


def _free(problem: Problem) -> Flags:
    free = np.ones(len(problem.demand), bool)
    free[[pin.branch for pin in problem.pins]] = False
    return free
