"""Each branch's few best lot-types in a family that is too large to list."""

import math

import numpy as np

from ...model.arrays import Floats, Ints
from ...model.cost import miss
from ...model.family import Rules
from ...model.problem import Problem
from ...runtime.compiling import kernel
from ...runtime.watch import Watch

_BRANCHES_AT_ONCE = 256
_STEPS_PER_CALL = 200_000
_LARGEST_SAFE_POWER = 16


def best_fits(
    problem: Problem, family: Rules, ceiling: Floats, depth: int, watch: Watch
) -> tuple[Ints, Ints, Floats]:
    """Find up to `depth` lot-types that cost each branch less than its `ceiling`, from one lot up.

    Returns the lot-types [lot, size], their numbers [branch, place] with -1 for an empty place,
    and the least cost [branch].
    """
    branches, sizes = problem.demand.shape
    allowed = np.zeros(max(family.counts) + 1, np.int64)
    allowed[list(family.counts)] = 1
    ranges = np.array(family.per_size, np.int64).clip(max=len(allowed) - 1)
    forbidden = np.array(list(family.forbidden), np.int64).reshape(-1, sizes)
    fewest, most = max(problem.multiples[0], 1), max(problem.multiples[1], 1)
    power = float(problem.norm) if problem.norm <= _LARGEST_SAFE_POWER else 1.0
    joining = problem.norm / power
    rest, path = np.empty((sizes + 1, len(allowed))), np.empty((2, sizes + 1), np.int64)
    misses, spent = np.empty((2, sizes, ranges.max() + 1)), np.empty(sizes + 1)
    numbers: dict[bytes, int] = {}
    fits, least = np.full((branches, depth), -1), np.empty(branches)
    for first in range(0, branches, _BRANCHES_AT_ONCE):
        block = slice(first, first + _BRANCHES_AT_ONCE)
        demand = np.array(problem.cost.need[block], np.float64, order="C")
        held = np.repeat(ceiling[block, None] ** power, depth, axis=1)
        lots = np.zeros((len(demand), depth, sizes), np.int64)
        done = 0
        while done < len(demand) * (most - fewest + 1):
            watch.check()
            done = search_rules(
                demand, ranges, allowed, forbidden, fewest, most, power, joining,
                float(problem.charges.short), float(problem.charges.over), done,
                held, lots, rest, misses, spent, path,
            )  # fmt: skip
        least[block] = held[:, 0] ** (1 / power)
        found = lots.any(2)
        fits[block][found] = [
            numbers.setdefault(lot.tobytes(), len(numbers)) for lot in lots[found].astype(np.int32)
        ]
    pool = np.frombuffer(b"".join(numbers), np.int32).reshape(-1, sizes)
    return pool.astype(np.int64), fits, least


@kernel(
    "i8(f8[:, ::1], i8[:, ::1], i8[::1], i8[:, ::1], i8, i8, f8, f8, f8, f8, i8,"
    " f8[:, ::1], i8[:, :, ::1], f8[:, ::1], f8[:, :, ::1], f8[::1], i8[:, ::1])"
)
def search_rules(
    demand: Floats,
    ranges: Ints,
    allowed: Ints,
    forbidden: Ints,
    fewest: int,
    most: int,
    power: float,
    joining: float,
    short: float,
    over: float,
    done: int,
    held: Floats,
    lots: Ints,
    rest: Floats,
    misses: Floats,
    spent: Floats,
    path: Ints,
) -> int:
    """Improve held [branch, place] and lots [branch, place, size] for some more pairs of a branch
    and a multiple, and return how many pairs are done. The last four arrays are scratch space.

    Misses are raised to `power` and joined by the norm `joining`. rest[size, pieces] is the least
    cost of the sizes from this one on, given the pieces before it, so the depth-first search over
    sizes enters only what leads to a better lot-type.
    """
    sizes, last, largest = demand.shape[1], held.shape[1] - 1, len(allowed) - 1
    part, untried, lot, before = misses[0], misses[1], path[0], path[1]

    def join(one: float, other: float) -> float:
        if joining == 1:
            return one + other
        high, low = (one, other) if one > other else (other, one)
        if joining == math.inf or low == 0 or high == math.inf:
            return high
        return high * math.pow(1 + math.pow(low / high, joining), 1 / joining)

    span, steps = most - fewest + 1, 0
    while done < len(demand) * span and steps < _STEPS_PER_CALL:
        b, volume = done // span, 0.0
        for size in range(sizes):
            volume += demand[b, size]
        # Beginning near the best multiple lets most others be ruled out size by size.
        likely = int(min(max(volume / largest - fewest, 0.0), span - 1.0))
        multiple, floor = fewest + (likely + done % span) % span, 0.0
        done += 1
        for size in range(sizes):
            nearest = math.inf
            for pieces in range(ranges[size, 0], ranges[size, 1] + 1):
                apart = miss(multiple * pieces, demand[b, size], short, over)
                part[size, pieces] = apart if power == 1 else math.pow(apart, power)
                nearest = part[size, pieces] if part[size, pieces] < nearest else nearest
                steps += 1
            floor = join(floor, nearest)
        if floor >= held[b, last]:
            continue
        for total in range(largest + 1):
            rest[sizes, total] = 0.0 if allowed[total] else math.inf
        for size in range(sizes - 1, -1, -1):
            for total in range(largest + 1):
                rest[size, total] = math.inf
            for pieces in range(ranges[size, 0], ranges[size, 1] + 1):
                if part[size, pieces] < held[b, last]:
                    steps += largest
                    for total in range(largest + 1 - pieces):
                        value = join(part[size, pieces], rest[size + 1, total + pieces])
                        rest[size, total] = min(value, rest[size, total])

        size, entering, spent[0], before[0] = 0, True, 0.0, 0
        while size >= 0:
            value = math.inf
            for pieces in range(ranges[size, 0], min(ranges[size, 1], largest - before[size]) + 1):
                if entering:
                    ahead = join(part[size, pieces], rest[size + 1, before[size] + pieces])
                    untried[size, pieces] = join(spent[size], ahead)
                if untried[size, pieces] < value:
                    value, lot[size] = untried[size, pieces], pieces
                steps += 1
            entering = False
            # The margin keeps rounding from passing off countless ties as improvements.
            if value >= held[b, last] * (1 - 1e-13):
                size -= 1
                continue
            untried[size, lot[size]] = math.inf
            if size + 1 < sizes:
                spent[size + 1] = join(spent[size], part[size, lot[size]])
                before[size + 1] = before[size] + lot[size]
                size, entering = size + 1, True
                continue
            place = last
            for other in range(last + 1 + len(forbidden)):
                known = lots[b, other] if other <= last else forbidden[other - last - 1]
                same = 0
                while same < sizes and known[same] == lot[same]:
                    same += 1
                if same == sizes:  # held at another multiple, or forbidden
                    place = other
            steps += len(forbidden)
            if place > last or value >= held[b, place]:
                continue
            while place > 0 and value < held[b, place - 1]:
                held[b, place] = held[b, place - 1]
                for each in range(sizes):
                    lots[b, place, each] = lots[b, place - 1, each]
                place -= 1
            held[b, place] = value
            for each in range(sizes):
                lots[b, place, each] = lot[each]
    return done
