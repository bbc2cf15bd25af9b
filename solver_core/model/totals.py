"""Which order totals have a plan. Only the lot sizes matter for that, so no search is needed.

Under limits on a delivery the lots' contents matter too. Here those give only necessary conditions.
"""

import math
from bisect import bisect_left
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cache, reduce
from itertools import combinations
from operator import or_

import numpy as np
from numpy.typing import NDArray

from ..runtime.watch import Watch
from .arrays import Ints
from .family import Listed
from .pins import past_limits, pinned_pieces, without_pins
from .problem import Problem

_MOST_BIT_WORK = 5e9
_ANY_TOTAL = 2 * 10**9
_UNWATCHED = Watch()


def reach(problem: Problem, lot_sizes: Collection[int]) -> tuple[int, int, int]:
    """The fewest and the most pieces with these lot sizes, and a number that divides every
    total."""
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
    """The fewest and the most pieces that any plan has, if quotas of lots are left aside."""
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
    """[branch]: the fewest and most pieces within the limits. They cross if nothing fits."""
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


def reachable(problem: Problem) -> bool:
    """Whether a plan exists. False is proved, and True is where the problem `is_decided`."""
    if past_limits(problem):
        return False
    if problem.apart:
        (fewest, most), (low, high) = extremes(problem), problem.between
        return fewest <= high and low <= most and all(map(reachable, problem.split))
    problem = without_pins(problem)
    if workable_lot_sizes(problem, _UNWATCHED) is None:
        return False
    if problem.type_lots is None:
        return True
    from ..side_constraints.packing import pack

    return bool(pack(problem))


def is_decided(problem: Problem) -> bool:
    """Whether `reachable` can be trusted to the full, but for very large cases."""
    tied = problem.type_lots and ((problem.parts and not problem.apart) or problem.most_mixed > 1)
    return not (problem.limits or tied or shares_a_total(problem))


def shares_a_total(problem: Problem) -> bool:
    """Whether parts that are apart may each keep its own interval, and yet miss the whole's."""
    lows, highs = zip(*problem.intervals, strict=True)
    return sum(lows) < problem.between[0] or sum(highs) > problem.between[1]


def nearest_totals(problem: Problem) -> tuple[int | None, int | None]:
    """The nearest totals below and above the order interval that have a plan."""
    problem = replace(problem, parts=(), apart=False)
    (low, high), (fewest, most) = problem.between, extremes(problem)

    def first(totals: range) -> int | None:
        def found_by(total: int) -> bool:
            between = min(totals[0], total), max(totals[0], total)
            return reachable(replace(problem, between=between))

        index = bisect_left(totals, True, key=found_by)
        return totals[index] if index < len(totals) else None

    return first(range(min(low - 1, most), fewest - 1, -1)), first(
        range(max(high + 1, fewest), most + 1)
    )


def workable_lot_sizes(problem: Problem, watch: Watch) -> tuple[int, ...] | None:
    """As few lot sizes as will meet the total beside the required lot-types, or None."""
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


def meets_total(problem: Problem, lot_sizes: Iterable[int], watch: Watch = _UNWATCHED) -> bool:
    """Whether the total can be met when every branch may have lots of any of these sizes."""
    sizes = sorted(set(lot_sizes))
    if not sizes:
        return False
    if problem.parts:
        return all(meets_total(part, sizes, watch) for part in problem.split)
    if problem.charges.top_up is not None:
        return reach(problem, sizes)[0] <= problem.between[1]
    if _lots_meet_total(problem, sizes, watch):
        return True
    return problem.charges.loose is not None and _loose_meets_total(problem, sizes)


def _steps(problem: Problem, sizes: list[int]) -> Ints:
    """The pieces that one branch can get in lots of these sizes, ascending."""
    (fewest, most), mixed = problem.multiples, min(problem.most_mixed, len(sizes))
    if mixed <= 1:
        return np.unique(np.outer(sizes, np.arange(fewest, most + 1)))
    # Bit n of sums[d][m] says whether m lots of at most d sizes can have n pieces.
    sums = [[1] + [0] * most for _ in range(mixed + 1)]
    for size in sizes:
        for used in range(mixed, 0, -1):
            with_it = 0
            for lots in range(most):
                with_it = (with_it | sums[used - 1][lots]) << size
                sums[used][lots + 1] |= with_it
    bits = reduce(or_, sums[mixed][fewest:])
    return np.flatnonzero(np.frombuffer(f"{bits:b}".encode()[::-1], np.uint8) == ord("1"))


def _loose_meets_total(problem: Problem, sizes: list[int]) -> bool:
    (low, high), (fewest, most, unit) = problem.between, reach(problem, sizes)
    low, high = max(low, fewest), min(high, most)
    if high // unit * unit < low:
        return False
    steps = _steps(problem, sizes)
    loose = problem.cost.loose_pieces
    widest = max(np.diff(steps).max(initial=0), steps[0] - loose.min(), loose.max() - steps[-1])
    if high - low + 1 >= widest or len(loose) * len(steps) * high > _MOST_BIT_WORK:
        return True
    sums, mask, common = 1, (2 << high) - 1, steps[steps <= high].tolist()
    for pieces in loose.tolist():  # bit n says whether the branches so far can have n pieces
        sums = reduce(or_, (sums << step for step in (pieces, *common))) & mask
    return bool(sums >> low)


def _lots_meet_total(problem: Problem, sizes: list[int], watch: Watch) -> bool:
    branches, (fewest, most) = len(problem.demand), problem.multiples
    least = fewest * sizes[0]
    low, high = (total - branches * least for total in problem.between)
    if high < 0 or low > branches * (most * sizes[-1] - least):
        return False
    if low <= 0:
        return True
    steps = _steps(problem, sizes) - least
    unit = int(np.gcd.reduce(steps))
    steps, low, high = steps[steps <= high] // unit, -(-low // unit), high // unit
    if low > high or low > branches * steps[-1]:
        return False
    # Raising one branch after another by one step cannot jump an interval this wide.
    if high - low + 1 >= np.diff(steps).max():
        return True
    return _is_a_sum(steps, branches, low, high, watch)


def _is_a_sum(steps: Ints, count: int, low: int, high: int, watch: Watch) -> bool:
    """Whether `count` of the `steps` (ascending from 0, with repeats) add up to low..high.

    Terms can always be ordered so that every run of them stays within the largest step of its
    share of the sum. So the sums of k terms are needed only in a window around that share, and
    come from the sums of k/2 terms by one convolution.
    """
    margin = int(steps[-1]) + 1

    @cache
    def sums(terms: int) -> tuple[int, NDArray[np.bool_]]:
        if terms == 1:
            return 0, np.bincount(steps).astype(bool)
        (start, left), (offset, right) = sums(terms // 2), sums(terms - terms // 2)
        start, length = start + offset, len(left) + len(right)
        watch.check()
        padded = 1 << length.bit_length()
        ways = np.fft.irfft(np.fft.rfft(left, padded) * np.fft.rfft(right, padded))[:length]
        first = max(start, terms * low // count - margin)
        return first, ways[first - start : terms * high // count + margin + 1 - start] > 0.5

    start, reached = sums(count)
    return bool(reached[max(low - start, 0) : high - start + 1].any())
