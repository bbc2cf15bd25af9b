"""What each pair of lot-types saves, found from the few supplies that come near a branch's demand.

Under the norm 1 a supply's cost is a sum over the sizes, and only one that costs less than the
branch's multiplier saves anything. So for each branch and each two numbers of lots, both lot-types
are built up size by size, and are left as soon as no completion could be cheap enough. The work
grows with the savings that there are, and not with the number of pairs.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Floats, Ints
from ..runtime.compiling import kernel
from ..runtime.watch import Watch

_STEPS_PER_CALL = 500_000
_THREADS, _CELLS_FOR_THREADS = 2, 50_000
_FLOAT_ERROR = 1.2e-7
"""The most by which one addition in single precision errs, as a share of the sum."""


class Trie(NamedTuple):
    """Lot-types as a tree. Its first level is their lot size, and each further one a size."""

    first_child: Ints
    """[node]: its children are the nodes from this one up to the next node's first child."""
    pieces: Ints
    """[node]: the lot size, or the pieces in the size of its level."""
    row: Ints
    """[node]: at a leaf, the row of its lot-type."""

    @classmethod
    def of(cls, lots: Ints) -> "Trie":
        keys = np.column_stack([lots.sum(1), lots])
        order = np.lexsort(keys.T[::-1])
        keys = keys[order]
        differs = np.logical_or.accumulate(np.diff(keys, axis=0, prepend=-1) != 0, axis=1)
        levels = [np.flatnonzero(column) for column in differs.T]
        starts = np.cumsum([1, *map(len, levels)])
        children = [
            start + np.searchsorted(below, level)
            for start, level, below in zip(starts[1:], levels, levels[1:], strict=False)
        ]
        first_child = np.concatenate([[1], *children, np.full(len(lots) + 1, starts[-1])])
        pieces = np.concatenate([[0], *(keys[level, at] for at, level in enumerate(levels))])
        return cls(first_child, pieces, np.append(np.zeros(starts[-2], np.int64), order))


def pair_savings(
    lots: Ints, given: Ints, by_size: Floats, per_lot: float, below: Floats, watch: Watch
) -> Floats:
    """Return [row, row]: minus what two lot-types save by being mixed, summed over the branches.

    A branch saves what a mix costs less than both below [branch, row] do. given [way, 2] are the
    numbers of lots, and by_size [branch, size, pieces] is the cost in each size. The savings are
    rounded up, so that a bound stays true.
    """
    trie, count = Trie.of(lots), len(lots)
    ways = np.ascontiguousarray(given[given[:, 0] <= given[:, 1]])
    threads = _THREADS if count * len(by_size) > _CELLS_FOR_THREADS else 1
    cells = np.zeros((threads, count * (count + 1) // 2, 3), np.float32)

    def add_share(thread: int) -> None:
        own = by_size[thread::threads].copy(), below[thread::threads].copy()
        done = 0
        while done < len(own[0]) * len(ways):
            watch.check()
            done = add_savings(*trie, ways, *own, per_lot, done, _STEPS_PER_CALL, cells[thread])

    add_savings.load()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(add_share, range(threads)))
    edges = np.empty((count, count))
    unfold(cells, -1 - 3 * _FLOAT_ERROR * (len(ways) + 1) * len(by_size), edges)
    return edges


@kernel(
    "i8(i8[::1], i8[::1], i8[::1], i8[:, ::1], f8[:, :, ::1], f8[:, ::1], f8, i8, i8, f4[:, ::1])"
)
def add_savings(
    first_child: Ints,
    pieces: Ints,
    row: Ints,
    ways: Ints,
    by_size: Floats,
    below: Floats,
    per_lot: float,
    done: int,
    steps: int,
    cells: NDArray[np.float32],
) -> int:
    """Add savings for about so many `steps`, and return how many ways of all branches are `done`.

    cells [pair] hold the pair's sum, the last branch that saved by it plus 1, and what that saved.
    """
    branches, sizes, width = by_size.shape
    rest = np.empty((sizes + 1, sizes * width))  # the least cost of these sizes on, by their pieces
    room = (sizes + 1) * np.diff(first_child).max() ** 2
    stack, spent = np.empty((room, 4), np.int64), np.empty(room)
    for branch in range(done // len(ways), branches):
        costs, limits = by_size[branch], below[branch]
        limit, least = limits.max(), 0.0
        for size in range(sizes):
            least += costs[size].min()
        rest[:] = np.inf
        rest[sizes, 0], low, high = 0.0, 0, 0
        for size in range(sizes - 1, -1, -1):
            dearest, fewest, most = limit - least + costs[size].min(), width, 0
            for sent in range(width):
                if costs[size, sent] < dearest:
                    fewest, most = min(fewest, sent), sent
                    for later in range(low, high + 1):
                        both = costs[size, sent] + rest[size + 1, later]
                        rest[size, sent + later] = min(rest[size, sent + later], both)
            low, high = low + fewest, high + most
        steps -= 100
        for way in range(max(done - branch * len(ways), 0), len(ways)):
            if steps < 0 and branch * len(ways) + way > done:
                return branch * len(ways) + way
            few, many = ways[way, 0], ways[way, 1]
            charge, top = per_lot * (few + many), 0
            for one in range(1, first_child[1]):
                for other in range(one if few == many else 1, first_child[1]):
                    left = few * pieces[one] + many * pieces[other]
                    if low <= left <= high and charge + rest[0, left] < limit:
                        stack[top, 0], stack[top, 1], stack[top, 2] = one, other, left
                        stack[top, 3], spent[top], top = 0, charge, top + 1
            while top:
                top, steps = top - 1, steps - 1
                x, y, left, size = stack[top, 0], stack[top, 1], stack[top, 2], stack[top, 3]
                so_far, is_twin = spent[top], few == many and x == y
                for one in range(first_child[x], first_child[x + 1]):
                    for other in range(one if is_twin else first_child[y], first_child[y + 1]):
                        sent = few * pieces[one] + many * pieces[other]
                        if sent >= width:
                            break
                        cost = so_far + costs[size, sent]
                        if not cost + rest[size + 1, left - sent] < limit:
                            continue
                        if size + 2 < sizes:
                            stack[top, 0], stack[top, 1], stack[top, 2] = one, other, left - sent
                            stack[top, 3], spent[top], top = size + 1, cost, top + 1
                            continue
                        # The lot size leaves one choice for the last size.
                        i = row[first_child[one]] if size + 1 < sizes else row[one]
                        j = row[first_child[other]] if size + 1 < sizes else row[other]
                        saved = min(limits[i], limits[j]) - cost - rest[size + 1, left - sent]
                        if saved > 0 and i != j:
                            at = max(i, j) * (max(i, j) + 1) // 2 + min(i, j)
                            before = cells[at, 2] if cells[at, 1] == branch + 1 else 0.0
                            if saved > before:
                                cells[at, 0] += saved - before
                                cells[at, 1], cells[at, 2] = branch + 1, saved
    return len(by_size) * len(ways)


@kernel("void(f4[:, :, ::1], f8, f8[:, ::1])")
def unfold(cells: NDArray[np.float32], factor: float, edges: Floats) -> None:
    """Fill the symmetric edges [row, row] with the sums in cells [thread, pair] times a factor."""
    for top in range(0, len(edges), 32):
        for start in range(0, top + 1, 32):
            for i in range(top, min(top + 32, len(edges))):
                for j in range(start, min(start + 32, i + 1)):
                    saved = 0.0
                    for thread in range(len(cells)):
                        saved += cells[thread, i * (i + 1) // 2 + j, 0]
                    edges[i, j] = edges[j, i] = factor * saved
