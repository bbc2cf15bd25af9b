"""A bound that holds whatever the lot-types are: each branch gets the best supply there is."""

import math

import numpy as np

from ..model.problem import Problem

_LARGEST_UNIT = 12


def floor_of(problem: Problem) -> float:
    """Under norm 1 it counts that a supply is a multiple of what divides every lot size."""
    cost, charges = problem.cost, problem.charges
    if charges.over < 0:  # no supply is the best
        return 0.0
    nearest = cost.best_level(0.0, 0)
    least = cost.joined(cost.of_sizes(nearest))
    unit = math.gcd(*problem.family.counts) if charges.top_up is None else 1
    if problem.norm == 1 and 1 < unit <= _LARGEST_UNIT:
        by_remainder = np.full((unit, len(nearest)), math.inf)
        by_remainder[0], branches = 0, np.arange(len(nearest))
        for size in range(nearest.shape[1]):
            sent = (nearest[:, size] + np.arange(1 - unit, unit)[:, None]).clip(0)
            before = by_remainder[(np.arange(unit)[:, None, None] - sent) % unit, branches]
            by_remainder = (before + cost.of_size(size, sent, branches)).min(1)
        least = by_remainder[0]
    if problem.multiples[0]:
        least = least + charges.lot * problem.multiples[0]
    else:
        least = np.minimum(least + charges.lot * (charges.top_up is None), cost.idle)
    return problem.value(np.minimum(least, cost.loose))
