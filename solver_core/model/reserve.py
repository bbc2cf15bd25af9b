"""A reserve: whole lots that are ordered beside a plan, and stay in the warehouse.

The plan is the first delivery. Its reserve holds only lot-types that it sends, in the part in which
it sends them, and the two together keep the intervals and the quotas of the whole order.
"""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np

from .arrays import Ints

Interval = tuple[int, int]


@dataclass(frozen=True)
class Reserve:
    share: float
    """The part of the order that is to be held back, between 0 and 1."""
    intervals: tuple[Interval, ...]
    """The pieces of the whole order: one interval for each part, or a single one for all."""
    type_lots: Interval | None = None
    """The fewest and most lots that the whole order has of a lot-type, in each part."""

    def first_pieces(self, order: Interval, largest_lot: int) -> Interval:
        """Return the pieces that may be sent first of an order within this interval.

        They are (1 - share) times such an order, give or take half of the largest lot.
        """
        low, high = (end * self._sent_share for end in order)
        slack = Fraction(largest_lot, 2)
        return max(math.ceil(low - slack), 0), min(math.floor(high + slack), order[1])

    @property
    def first_lots(self) -> Interval | None:
        """Return the first delivery's quota: (1 - share) times the order's, rounded outward."""
        if self.type_lots is None:
            return None
        fewest, most = (end * self._sent_share for end in self.type_lots)
        return math.floor(fewest), math.ceil(most)

    @property
    def _sent_share(self) -> Fraction:
        return 1 - Fraction(f"{self.share:.12g}")

    def lots_held(self, sent: Ints, sizes: Ints, part: Ints, delivered: Ints) -> tuple[Ints, bool]:
        """Return the reserve of each line of a first delivery, and whether it completes the order.

        A line is a lot-type in one part, with its lots `sent`, its lot size and its part's number.
        `delivered` has each part's pieces, loose ones included. If no reserve completes the order,
        one that comes near is returned.
        """
        if len(self.intervals) == 1:
            part, delivered = 0 * part, delivered.sum(keepdims=True)
        held, completes = 0 * sent, True
        for at, (order, pieces) in enumerate(zip(self.intervals, delivered.tolist(), strict=True)):
            own = part == at
            held[own] = self._held_in_part(sent[own], sizes[own], pieces, order)
            completes &= bool(order[0] <= pieces + held[own] @ sizes[own] <= order[1])
        return held, completes

    def _held_in_part(self, sent: Ints, sizes: Ints, delivered: int, order: Interval) -> Ints:
        """Start from the share of each lot-type, and change as few lots as the order needs."""
        if not len(sent):
            return sent
        ends = order[0] - delivered, order[1] - delivered
        wanted = min(max(delivered * self.share / (1 - self.share), ends[0]), ends[1])
        fewest, most = ((end - sent).clip(0) for end in self.type_lots or (0, 2 * order[1]))
        start = np.rint(sent * wanted / (sent @ sizes)).astype(np.int64).clip(fewest, most)
        lots = _after_fewest_changes(start, sizes.tolist(), ends, fewest, most)
        if _miss(int(lots @ sizes), ends):
            exact = _any_within(start, sizes, ends, fewest, most)
            return lots if exact is None else exact
        return lots


def _miss(total: int, ends: Interval) -> int:
    return max(ends[0] - total, total - ends[1], 0)


def _after_fewest_changes(
    lots: Ints, sizes: Sequence[int], ends: Interval, fewest: Ints, most: Ints
) -> Ints:
    """Add or drop one lot at a time, breadth first, until the pieces lie within the ends.

    It keeps one way to each total, so tight bounds on the lots can make it end nearby instead.
    """
    start = int(lots @ sizes)
    reached, waiting, farthest = {start: lots}, deque([start]), _miss(start, ends) + 2 * max(sizes)
    while waiting and _miss(total := waiting.popleft(), ends):
        for at, step in product(range(len(sizes)), (1, -1)):
            after, count = total + step * sizes[at], reached[total][at] + step
            is_new = after not in reached and _miss(after, ends) <= farthest
            if is_new and fewest[at] <= count <= most[at]:
                reached[after] = reached[total] + step * (np.arange(len(sizes)) == at)
                waiting.append(after)
    return reached[min(reached, key=lambda total: _miss(total, ends))]


def _any_within(start: Ints, sizes: Ints, ends: Interval, fewest: Ints, most: Ints) -> Ints | None:
    """Return lots within their bounds whose pieces lie within the ends, or None if there are none.

    With L the largest lot size, any L added and L dropped lots hold two sets of equal pieces, which
    cancel. So only lots within L * (L + 1) pieces of the start, plus its miss, need to be tried.
    """
    largest = int(sizes.max())
    reach = (largest * (largest + 1) + _miss(int(start @ sizes), ends)) // sizes
    lots: Ints = np.maximum(start - reach, fewest)
    room = np.minimum(start + reach, most) - lots
    low, high = (end - int(lots @ sizes) for end in ends)
    if high < 0:
        return None
    sums, steps = 1, []  # bit n of sums says whether n more pieces can be had
    for at, left in enumerate(room.tolist()):
        count = 1
        while left:
            count = min(count, left)
            steps.append((at, count, sums))
            sums |= sums << count * int(sizes[at])
            left, count = left - count, 2 * count
    low = max(low, 0)
    above = sums >> low
    total = low + (above & -above).bit_length() - 1
    if not above or total > high:
        return None
    for at, count, before in reversed(steps):
        if not before >> total & 1:
            lots[at] += count
            total -= count * int(sizes[at])
    return lots
