"""Which order totals have a plan. Only the lot sizes matter for that, so no search is needed.

Under limits on a delivery the lots' contents matter too. Here those give only necessary conditions.
"""

import math
from bisect import bisect_left
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import combinations

import numpy as np

from ..model.arrays import Ints
from ..model.family import Listed
from ..model.pins import past_limits, pinned_pieces, without_pins
from ..model.problem import Problem
from ..runtime.watch import UNWATCHED, Watch
from .sums import loose_meets_total, lots_meet_total

_ANY_TOTAL = 2 * 10**9


def reach(problem: Problem, lot_sizes: Collection[int]) -> tuple[int, int, int]:
    """Return the fewest and the most pieces with these lot sizes, and a number that divides every
    total.
    """
    branches, (fewest, most) = len(problem.demand), problem.multiples
    least, largest = fewest * min(lot_sizes, default=0), most * max(lot_sizes, default=0)
    unit = math.gcd(*lot_sizes)
    if problem.charges.top_up is not None:
        return branches * least, branches * largest + max(problem.between[1], _ANY_TOTAL), 1
    if problem.charges.loose is None:
        return branches * least, branches * largest, unit or 1
    loose = problem.cost.loose_pieces
    unit = math.gcd(unit, int(np.gcd.reduce(loose))) or 1
    return int(np.minimum(loose, least).sum()), int(np.maximum(loose, largest).sum()), unit


def extremes(problem: Problem) -> tuple[int, int]:
    """Return the fewest and the most pieces that any plan has, if quotas of lots are left aside."""
    if problem.apart:
        lows, highs = zip(*map(extremes, problem.split), strict=True)
        return sum(lows), sum(highs)
    sizes = [sum(lot) for lot in problem.required]
    if len(sizes) < problem.lot_types:
        sizes += problem.family.counts
    fewest, most, _ = reach(without_pins(problem), sizes)
    if problem.limits and sizes:
        least, largest = deliveries(without_pins(problem))
        fewest, most = max(fewest, int(least.sum())), min(most, int(largest.sum()))
    return fewest + pinned_pieces(problem), most + pinned_pieces(problem)


def deliveries(problem: Problem) -> tuple[Ints, Ints]:
    """Return [branch]: the fewest and most pieces within the limits. They cross if nothing fits."""
    assert problem.limits is not None
    (least, most), (fewest_lots, most_lots), family = (
        problem.limits,
        problem.multiples,
        problem.family,
    )
    if len(problem.required) >= problem.lot_types:
        family = Listed(problem.required)
    low, high = np.array(family.per_size).T
    if problem.charges.top_up is not None:  # singles make up for whatever the lots lack
        smallest = np.maximum(least, fewest_lots * low)
        possible = (smallest <= most).all(1)
        fewest = np.where(possible, smallest.sum(1), problem.between[1] + 1)
        return fewest * (fewest_lots > 0), most.sum(1) * possible
    # The multiples with which each size, on its own, can keep its limits.
    first = np.where(high > 0, -(-least // high.clip(1)), least * (most_lots + 1)).max(1)
    last = np.where(low > 0, most // low.clip(1), most_lots).min(1)
    first, last = first.clip(max(fewest_lots, 1))[:, None], last.clip(max=most_lots)[:, None]
    smallest = np.maximum(np.maximum(least, first * low).sum(1), first[:, 0] * min(family.counts))
    largest = np.minimum(np.minimum(most, last * high).sum(1), last[:, 0] * max(family.counts))
    possible = (first <= last)[:, 0] & (least <= most).all(1) & (smallest <= largest)
    smallest, largest = np.where(possible, smallest, problem.between[1] + 1), largest * possible
    if problem.charges.loose is not None:
        loose = problem.cost.loose_pieces
        smallest, largest = np.minimum(smallest, loose), np.maximum(largest, loose)
    return smallest * (fewest_lots > 0), largest


def reachable(problem: Problem, watch: Watch = UNWATCHED) -> bool:
    """Tell whether a plan may exist. False is proved; for a proved True see `surely_reachable`."""
    return _has_plan(problem, watch) is not False


def surely_reachable(problem: Problem, watch: Watch) -> bool:
    """Tell whether the lot sizes alone prove that a plan exists."""
    return is_decided(problem) and _has_plan(problem, watch) is True


def _has_plan(problem: Problem, watch: Watch) -> bool | None:
    """Tell whether the lot sizes allow a plan, or return None if that takes too much work."""
    if past_limits(problem) or not whole_lots_fill_order(problem):
        return False
    if problem.apart:
        (fewest, most), (low, high) = extremes(problem), problem.between
        if fewest > high or most < low:
            return False
        return _all(_has_plan(part, watch) for part in problem.split)
    problem = without_pins(problem)
    if (sizes := workable_lot_sizes(problem, watch)) is None:
        return False
    if problem.type_lots is None:
        return _meets_total(problem, [*map(sum, problem.required), *sizes], watch)
    from .packing import pack

    packing = pack(problem, watch)
    return None if packing is None else bool(packing)


def _all(answers: Iterable[bool | None]) -> bool | None:
    """Return False if any answer is False, else None if any is undecided, else True."""
    joint: bool | None = True
    for answer in answers:
        if answer is False:
            return False
        joint = joint and answer
    return joint


def whole_lots_fill_order(problem: Problem) -> bool:
    """Tell whether the lot sizes can add up to the whole order of a problem with a reserve.

    Only their divisors are looked at, so False is proved and True is not.
    """
    charges = problem.charges
    if problem.reserve is None or charges.loose is not None or charges.top_up is not None:
        return True
    intervals = problem.reserve.intervals
    groups = [problem.split] if len(intervals) == 1 else [(part,) for part in problem.split]
    fitting = []
    for parts, (low, high) in zip(groups, intervals, strict=True):
        sizes = {size for part in parts or (problem,) for size in _usable_sizes(part)}
        has_one_lot_type = problem.lot_types == 1 and not (problem.apart and len(parts) > 1)
        units = sizes if has_one_lot_type else {math.gcd(*sizes)}
        if low and sizes:
            fitting.append({unit for unit in units if high // unit * unit >= low})
    if fitting and problem.lot_types == 1 and not problem.apart:  # all parts share its size
        return bool(set.intersection(*fitting))
    return all(fitting)


def _usable_sizes(problem: Problem) -> Collection[int]:
    """Return the lot sizes that a plan can have: the required ones if they take every slot."""
    if len(problem.required) >= problem.lot_types:
        return {sum(lot) for lot in problem.required}
    return problem.family.counts


def is_decided(problem: Problem) -> bool:
    """Tell whether `reachable` can be trusted to the full, but for very large cases."""
    tied = problem.type_lots and ((problem.parts and not problem.apart) or problem.most_mixed > 1)
    return not (problem.limits or problem.reserve or tied or shares_a_total(problem))


def shares_a_total(problem: Problem) -> bool:
    """Tell whether parts that are apart may each keep its own interval, and yet miss the
    whole's.
    """
    lows, highs = zip(*problem.intervals, strict=True)
    return sum(lows) < problem.between[0] or sum(highs) > problem.between[1]


def nearest_totals(problem: Problem, watch: Watch = UNWATCHED) -> tuple[int | None, int | None]:
    """Return the nearest totals below and above the order interval that have a plan.

    Either is None if there is no such total, or if it takes too much work to be sure of it.
    """
    problem = replace(problem, parts=(), apart=False, reserve=None)
    (low, high), (fewest, most) = problem.between, extremes(problem)

    def first(totals: range) -> int | None:
        def found_by(total: int) -> bool | None:
            between = min(totals[0], total), max(totals[0], total)
            return _has_plan(replace(problem, between=between), watch)

        index = bisect_left(totals, True, key=lambda total: found_by(total) is not False)
        return totals[index] if index < len(totals) and found_by(totals[index]) else None

    return first(range(min(low - 1, most), fewest - 1, -1)), first(
        range(max(high + 1, fewest), most + 1)
    )


def workable_lot_sizes(problem: Problem, watch: Watch) -> tuple[int, ...] | None:
    """Return as few lot sizes as will meet the total beside the required lot-types, or None if none
    will.
    """
    required = {sum(lot) for lot in problem.required}
    slots = problem.lot_types - len(problem.required)
    others = [size for size in problem.family.counts if size not in required]
    for each in (problem.split or [problem]) if problem.limits else ():
        fewest, most = extremes(each)
        if fewest > each.between[1] or most < each.between[0]:
            return None
    if slots < 0 or not meets_total(problem, [*required, *others], watch):
        return None
    # Lots near the size of an average delivery come first: they make the better first plan.
    delivery = sum(problem.between) / 2 / len(problem.demand) / max(problem.multiples[0], 1)
    others.sort(key=lambda size: abs(size - delivery))
    for count in range(min(slots, len(others)) + 1):
        for sizes in combinations(others, count):
            watch.check()
            if meets_total(problem, [*required, *sizes], watch):
                return sizes
    return None


def meets_total(problem: Problem, lot_sizes: Iterable[int], watch: Watch = UNWATCHED) -> bool:
    """Tell whether the total may be met when every branch may have lots of any of these sizes.

    False is proved. True is proved too, but for very large cases.
    """
    return _meets_total(problem, lot_sizes, watch) is not False


def _meets_total(problem: Problem, lot_sizes: Iterable[int], watch: Watch) -> bool | None:
    sizes = sorted(set(lot_sizes))
    if not sizes:
        return False
    if problem.parts:
        return _all(_meets_total(part, sizes, watch) for part in problem.split)
    if problem.charges.top_up is not None:
        return reach(problem, sizes)[0] <= problem.between[1]
    in_lots = lots_meet_total(problem, sizes, watch)
    if in_lots or problem.charges.loose is None:
        return in_lots
    (low, high), (fewest, most, unit) = problem.between, reach(problem, sizes)
    low, high = max(low, fewest), min(high, most)
    return high // unit * unit >= low and loose_meets_total(problem, sizes, low, high, watch)
