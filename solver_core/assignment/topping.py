"""Where a given number of single pieces does a branch most good."""

import math

import numpy as np

from ..model.arrays import Floats, Ints
from ..model.cost import KERNEL_ARGUMENTS, Rate, breach, miss, risk
from ..runtime.compiling import kernel


@kernel(f"void({KERNEL_ARGUMENTS}, i8[:, ::1], i8[::1], i8[::1], f8[:, ::1], f8[::1])")
def place_singles(
    need: Floats,
    limits: Floats,
    rates: Floats,
    risks: Floats,
    spans: Ints,
    top: Ints,
    branch: Ints,
    singles: Ints,
    supply: Floats,
    costs: Floats,
) -> None:
    """Add singles [i] to supply [i, size], and fill in its costs [i] without the charge for lots.

    The first five are `CostModel.for_kernels`. No size is lifted above its top [branch, size]. The
    cost is convex in each size, so the cheapest piece goes first, and with it all that cost alike.
    """
    short, over, penalty = rates[Rate.SHORT], rates[Rate.OVER], rates[Rate.PENALTY]

    def part(size: int, b: int, sent: float) -> float:
        cost: float = miss(sent, need[size, b], short, over)
        if len(risks):
            cost += risk(risks, spans, size, b, sent)
        if penalty:
            cost += penalty * breach(sent, limits[0, size, b], limits[1, size, b])
        return cost

    for i in range(len(branch)):
        b, left, sent = branch[i], float(singles[i]), supply[i]
        while left > 0:
            least, best = math.inf, -1
            for size in range(len(need)):
                rise = part(size, b, sent[size] + 1) - part(size, b, sent[size])
                if rise < least and sent[size] < top[b, size]:
                    least, best = rise, size
            if best < 0:
                break
            until = min(sent[best] + left, float(top[b, best]))
            ends = (limits[0, best, b], limits[1, best, b]) if penalty else (0.0, 0.0)
            for corner in (np.floor(need[best, b]), np.ceil(need[best, b]), ends[0], ends[1]):
                until = corner if sent[best] < corner < until else until
            if len(risks) and spans[0, best, b] + sent[best] < spans[1, best, b]:
                until = sent[best] + 1  # no two pieces cost alike
            left -= until - sent[best]
            sent[best] = until
        costs[i] = math.inf if left else rates[Rate.PER_SINGLE] * singles[i]
        for size in range(len(need)):
            costs[i] += part(size, b, sent[size])
