"""The lots that stay in the warehouse: of the plan's lot-types, and in their proportions."""

from collections import deque
from collections.abc import Sequence
from itertools import product

import numpy as np

from solver_core.model.arrays import Ints

from .terms.declared import Range


def reserve_lots(
    sent: Ints, pieces: Ints, sent_pieces: int, share: float, order: Range, quota: Range | None
) -> Ints:
    """[lot-type], from its lots sent and its pieces in a lot. They are this share of the order, as
    nearly as its interval and the quota of each lot-type allow."""
    if not len(sent):
        return sent
    low, high = (end - sent_pieces for end in order)
    wanted = min(max(sent_pieces * share / (1 - share), low), high)
    fewest, most = ((end - sent).clip(0) for end in quota or (0, 2 * order[1]))
    lots = np.rint(sent * wanted / (sent @ pieces)).astype(np.int64).clip(fewest, most)
    return _closed(lots, pieces.tolist(), (low, high), fewest, most)


def _closed(lots: Ints, pieces: Sequence[int], ends: Range, fewest: Ints, most: Ints) -> Ints:
    """By the fewest changes of one lot that bring their pieces within the ends, or else nearest."""

    def miss(total: int) -> int:
        return max(ends[0] - total, total - ends[1], 0)

    start = int(lots @ pieces)
    reached, waiting, farthest = {start: lots}, deque([start]), miss(start) + 2 * max(pieces)
    while waiting and miss(total := waiting.popleft()):
        for at, step in product(range(len(pieces)), (1, -1)):
            after, count = total + step * pieces[at], reached[total][at] + step
            if after not in reached and miss(after) <= farthest and fewest[at] <= count <= most[at]:
                reached[after] = reached[total] + step * (np.arange(len(pieces)) == at)
                waiting.append(after)
    return reached[min(reached, key=miss)]
