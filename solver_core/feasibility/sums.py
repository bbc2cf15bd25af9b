"""Whether the branches' whole lots can add up to a total.

This is a subset sum, so the work on it is bounded. Each answer is True or False where that is
proved, and None where deciding would take more work.
"""

import math
from functools import cache, reduce
from itertools import pairwise
from operator import or_

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Ints
from ..model.problem import Problem
from ..runtime.watch import Watch

_QUICKLY_LISTED = 2_000
_MOST_LISTED = 250_000
"""Pieces by which the deliveries to one branch may differ, if all of them are to be listed."""
_MOST_BIT_WORK = 5e9
_BITS_OF_A_STEP = 2_000
"""A step in Python takes about as long as shifting so many bits."""


def lots_meet_total(problem: Problem, sizes: list[int], watch: Watch) -> bool | None:
    """Tell whether lots of these sizes (ascending) can make a total in the order interval."""
    branches, (fewest, most), (low, high) = len(problem.demand), problem.multiples, problem.between
    least, largest, unit = fewest * sizes[0], most * sizes[-1], math.gcd(*sizes)
    low, high = max(low, branches * least), min(high, branches * largest)
    if high // unit * unit < low:
        return False
    for size in sizes:
        if max(-(-low // size), branches * fewest) <= min(high // size, branches * most):
            return True
    if len(sizes) == 1:
        return False
    # Pieces are counted from the nearer extreme, since no branch can lie farther from its own.
    from_top = branches * largest - low < high - branches * least
    if from_top:
        first, last = branches * largest - high, branches * largest - low
    else:
        first, last = low - branches * least, high - branches * least
    farthest = min(last, largest - least)
    if farthest > _QUICKLY_LISTED and _two_sizes_meet(problem, sizes, low, high):
        return True
    steps = _steps(problem, sizes, farthest, from_top)
    if steps is None:
        return None
    unit = int(np.gcd.reduce(steps)) or 1
    steps, first, last = steps // unit, -(-first // unit), last // unit
    if first > last or first > branches * steps[-1]:
        return False
    # Raising one branch after another by one step cannot jump an interval this wide.
    if last - first + 1 >= np.diff(steps).max(initial=0):
        return True
    return _is_a_sum(steps, branches, first, last, watch)


def loose_meets_total(
    problem: Problem, sizes: list[int], low: int, high: int, watch: Watch
) -> bool | None:
    """Tell whether low..high pieces can be sent if each branch gets lots or its loose supply.

    The interval must lie within the fewest and the most pieces that can be sent in that way.
    """
    loose, (fewest, most) = problem.cost.loose_pieces, problem.multiples
    if low <= loose.sum() <= high:
        return True
    least = fewest * sizes[0]
    steps = _steps(problem, sizes, most * sizes[-1] - least, from_top=False)
    if steps is None:
        return None
    steps = steps + least
    widest = max(np.diff(steps).max(initial=0), steps[0] - loose.min(), loose.max() - steps[-1])
    if high - low + 1 >= widest:
        return True
    if len(loose) * len(steps) * high > _MOST_BIT_WORK:
        return None
    sums, mask, common = 1, (2 << high) - 1, steps[steps <= high].tolist()
    for pieces in loose.tolist():  # bit n says whether the branches so far can have n pieces
        watch.check()
        sums = reduce(or_, (sums << step for step in (pieces, *common))) & mask
    return bool(sums >> low)


def _two_sizes_meet(problem: Problem, sizes: list[int], low: int, high: int) -> bool:
    """Look for a total in low..high with smaller lots for some branches and larger for the rest.

    Only some pairs of sizes and some shares of the branches are tried, so False proves nothing.
    """
    branches, (fewest, most) = len(problem.demand), problem.multiples
    for small, large in [(sizes[0], sizes[-1]), *pairwise(sizes)]:
        for some in {1, branches // 2, branches - 1}:
            rest = branches - some
            first = max(some * fewest, -((rest * most * large - low) // small))
            last = min(some * most, (high - rest * fewest * large) // small)
            if first <= last:  # the remainders repeat after `large` of the smaller lots
                sent = small * np.arange(first, min(last, first + large) + 1)
                if ((high - sent) // large * large >= low - sent).any():
                    return True
    return False


def _steps(problem: Problem, sizes: list[int], farthest: int, from_top: bool) -> Ints | None:
    """List by how many pieces one branch's lots can pass its smallest delivery, ascending from 0.

    With `from_top`, it is by how many they can fall short of its largest. The list ends at
    `farthest`, and is None if it would be too long.
    """
    (fewest, most), mixed = problem.multiples, min(problem.most_mixed, len(sizes))
    if farthest > _MOST_LISTED:
        return None
    anchor, sign = (sizes[-1], -1) if from_top else (sizes[0], 1)
    extreme = anchor * (most if from_top else fewest)
    if mixed <= 1:
        listed = np.zeros(farthest + 1, bool)
        for size in sizes:
            first, last = sorted(sign * (lots * size - extreme) for lots in (fewest, most))
            listed[first : last + 1 : size] = True
        return np.flatnonzero(listed)
    apart = [abs(size - anchor) for size in sizes]
    apart = [pieces for pieces in apart if pieces <= farthest]
    if not from_top:
        most = min(most, fewest + farthest // anchor)
    length = min(farthest, most * max(apart))
    if len(apart) * mixed * most * (length + _BITS_OF_A_STEP) > _MOST_BIT_WORK:
        return None
    # Bit n of sums[d][m] says whether m lots of at most d sizes can be n pieces from the anchor's.
    sums, mask = [[1] + [0] * most for _ in range(mixed + 1)], (2 << farthest) - 1
    for pieces in apart:
        for used in range(mixed, 0, -1):
            with_it = 0
            for lots in range(most):
                with_it = (with_it | sums[used - 1][lots]) << pieces & mask
                sums[used][lots + 1] |= with_it
    shifted = (
        sums[mixed][lots] << abs(lots * anchor - extreme) for lots in range(fewest, most + 1)
    )
    bits = reduce(or_, shifted) & mask
    return np.flatnonzero(np.frombuffer(f"{bits:b}".encode()[::-1], np.uint8) == ord("1"))


def _is_a_sum(steps: Ints, count: int, low: int, high: int, watch: Watch) -> bool:
    """Tell whether `count` of the `steps` (ascending from 0, with repeats) add up to low..high.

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
