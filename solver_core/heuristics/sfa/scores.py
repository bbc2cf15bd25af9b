"""Score vectors, and the rank that they give each lot-type (the paper's section 5.1)."""

import math

import numpy as np

from ...bounds.costs import Costs
from ...bounds.tabulating import Multiples
from ...model.arrays import Floats, Ints
from ...model.family import Rules
from ...runtime.compiling import kernel
from .best_fits import best_fits

DEPTH = 5
"""The length of a score vector, the paper's k."""
_ALWAYS_LISTED = 1_000
_MOST_LISTED = 20_000
_MOST_CELLS = 30_000_000


def rank(costs: Costs) -> tuple[Ints, float]:
    """Return the lot-types [rank, size], best first, and the cost if every branch had its own best
    one.
    """
    problem, family = costs.problem, costs.problem.family
    branches = len(problem.demand)
    nothing = costs.without_a_lot(0.0)
    listable = max(_ALWAYS_LISTED, min(_MOST_LISTED, _MOST_CELLS // branches))
    if isinstance(family, Rules) and family.count > listable:
        lots, fits, least = best_fits(problem, family, nothing, DEPTH, costs.watch)
        if not len(lots):  # every branch would rather have nothing, yet the total may want more
            unlimited = np.full(branches, math.inf)
            lots, fits, _ = best_fits(problem, family, unlimited, DEPTH, costs.watch)
    else:
        lots = family.members()
        fits, held = np.full((branches, DEPTH), -1), np.full((branches, DEPTH), math.inf)
        first = 0
        for table in costs.tables(lots, 0.0):
            keep_best(table.values, table.multiples, first, held, fits)
            first += len(table.lots)
        least = held[:, 0]
    scores = [np.bincount(place[place >= 0], minlength=len(lots)) for place in fits.T]
    return lots[np.lexsort(-np.array(scores[::-1]))], float(np.minimum(least, nothing).sum())


@kernel("void(f8[:, ::1], i4[:, ::1], i8, f8[:, ::1], i8[:, ::1])")
def keep_best(values: Floats, multiples: Multiples, first: int, held: Floats, fits: Ints) -> None:
    """Merge rows [row, branch], numbered from `first`, into each branch's best [branch, place]."""
    last = held.shape[1] - 1
    for row in range(len(values)):
        for b in range(len(held)):
            value, place = values[row, b], last
            if value < held[b, last] and multiples[row, b] > 0:
                while place > 0 and value < held[b, place - 1]:
                    held[b, place], fits[b, place] = held[b, place - 1], fits[b, place - 1]
                    place -= 1
                held[b, place], fits[b, place] = value, first + row
