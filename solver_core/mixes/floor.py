"""A bound that holds whatever the lot-types are: each branch gets the best supply there is."""

import math

import numpy as np

from ..model.problem import Problem

_LARGEST_UNIT = 12
_SAMPLE, _HALVINGS = 100, 8


def floor_of(problem: Problem) -> float:
    """Return a lower bound that needs no search.

    Under norm 1 it counts that a supply is a multiple of what divides every lot size.
    """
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


def floor_within_total(problem: Problem) -> float:
    """Return `floor_of`, or a higher bound that knows the total where the demand is uncertain.

    Any multiplier of the total gives a bound. One that about meets it is found on a sample.
    """
    floor = floor_of(problem)
    if problem.uncertainty is None or problem.charges.over < 0:
        return floor
    low, high = problem.between
    sample = problem.of_branches(slice(None, None, len(problem.demand) // _SAMPLE + 1))
    scale = float(problem.demand.sum() / (sample.demand.sum() or 1))
    ends = [-problem.charges.over, problem.charges.short]

    def pieces(multiplier: float) -> float:
        return scale * float(sample.cost.best_level(multiplier, 0).sum())

    if (wanted := min(max(free := pieces(0.0), low), high)) == free or problem.limits:
        return floor
    for _ in range(_HALVINGS):
        ends[pieces(sum(ends) / 2) < wanted] = sum(ends) / 2
    multiplier, cost = sum(ends) / 2, problem.cost
    level = cost.best_level(multiplier, 0)
    priced = problem.value(cost.of_sizes(level).sum(1)) + multiplier * float(level.sum())
    return max(floor, priced - multiplier * (high if multiplier > 0 else low))
