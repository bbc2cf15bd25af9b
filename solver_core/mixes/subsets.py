"""The subsets of a graph's nodes that, with the edges among them, weigh less than a limit."""

from collections.abc import Callable, Iterator

import numpy as np

from ..model.arrays import Floats, Ints

_CELLS_AT_ONCE = 1_000_000


def light_subsets(
    nodes: Floats, edges: Floats, size: int, limit: Callable[[], float]
) -> Iterator[tuple[Ints, Floats]]:
    """Yield batches of the subsets [i, size] that weigh less than the limit, with their weights.

    No edge [node, node] weighs more than 0.

    The limit may fall meanwhile. Light subsets tend to come first, and a batch may be empty.
    """
    lightest = edges.min(1, initial=0)

    def extend(
        chosen: list[int], weight: float, free: Ints, own: Floats
    ) -> Iterator[tuple[Ints, Floats]]:
        """Yield the light subsets that extend the chosen nodes. own [free] includes the edges to
        those.
        """
        left = size - len(chosen)
        hope = own + (left - 1) / 2 * lightest[free]
        order = np.argsort(hope, kind="stable")
        others = float(hope[order[: left - 1]].sum())
        order = order[: np.searchsorted(hope[order], limit() - weight - others)]
        free, own, hope = free[order], own[order], hope[order]
        if left == 1 or len(free) < left:
            count = len(free) * (left == 1)
            yield batch(chosen, *[free[:count]] * left), weight + own[:count]
        elif left == 2:
            # The node with the lower hope is the first of a pair, so it has at most half the room.
            firsts = int(np.searchsorted(hope, (limit() - weight) / 2))
            step = max(1, _CELLS_AT_ONCE // len(nodes))
            for start in range(0, firsts, step):
                some = slice(start, min(start + step, firsts))
                weights = edges[free[some]].take(free, 1) + own
                weights += own[some, None] + weight
                first, second = np.nonzero(weights < limit())
                first, second = first[first + start < second], second[first + start < second]
                yield batch(chosen, free[first + start], free[second]), weights[first, second]
        else:
            for at in range(len(free) - left + 1):
                if weight + hope[at : at + left].sum() >= limit():
                    break
                node, later = int(free[at]), free[at + 1 :]
                beside = own[at + 1 :] + edges[node, later]
                yield from extend([*chosen, node], weight + own[at], later, beside)

    def batch(chosen: list[int], *last: Ints) -> Ints:
        return np.column_stack([np.tile(np.array(chosen, np.int64), (len(last[0]), 1)), *last])

    if size:
        yield from extend([], 0.0, np.arange(len(nodes)), nodes)
    elif limit() > 0:
        yield np.zeros((1, 0), np.int64), np.zeros(1)
