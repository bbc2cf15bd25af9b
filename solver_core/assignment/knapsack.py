"""The dynamic program that closes the last few pieces between an assignment and its total."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Floats, Ints
from ..runtime.compiling import kernel
from ..runtime.watch import Watch

MOST_CELLS = 50_000_000
"""Branches times states that one program may remember: 200 MB."""
_WORK_PER_CALL = 4_000_000
_FEWEST_CHANGES = 16


class TooLarge(Exception):
    """A part of the search would pass its limit on memory."""


class Changes(NamedTuple):
    """Other deliveries that branches could get, at most one for each branch."""

    branch: Ints
    row: Ints
    multiple: Ints
    shift: Ints
    """What the change adds to the slack, the pieces between the total and its binding end."""
    loss: Floats
    """Its reduced cost: not negative."""


def joined(parts: list[Changes]) -> Changes:
    return Changes(*map(np.concatenate, zip(*parts, strict=True)))


def thinned(changes: Changes, width: int) -> Changes:
    """Keep, for each shift of the total, the changes of the `width` branches that lose least.

    A cyclic program of that width loses nothing. Some best path of it has fewer than `width`
    changes, since a longer one comes back to a state. So one of those branches is always free to
    stand in for a dearer one.
    """
    order = np.lexsort((changes.loss, changes.branch, changes.shift))
    shift, branch = changes.shift[order], changes.branch[order]
    order = order[(np.diff(shift, prepend=0) != 0) | (np.diff(branch, prepend=-1) != 0)]
    order = order[np.lexsort((changes.loss[order], changes.shift[order]))]
    shift = changes.shift[order]
    kept = order[np.arange(len(order)) - np.searchsorted(shift, shift) < width]
    return Changes._make(part[kept] for part in changes)


def cheapest_changes(
    changes: Changes, start: int, ends: Floats, limit: float, cyclic: bool, watch: Watch
) -> tuple[float, Ints] | None:
    """Return the least loss under `limit`, and the changes that give it.

    The state is the slack, which begins at `start`; ending in state x loses `ends[x]`. If `cyclic`,
    states wrap around, which relaxes the problem; if not, a path that leaves them is dropped,
    which restricts it.
    """
    width = len(ends)
    cheapest = np.full(changes.branch.max(initial=0) + 1, math.inf)
    np.minimum.at(cheapest, changes.branch, changes.loss)
    order = np.lexsort((changes.branch, cheapest[changes.branch]))
    branch, loss = changes.branch[order], changes.loss[order]
    shift = changes.shift[order] % width if cyclic else changes.shift[order]
    firsts = np.append(np.flatnonzero(np.diff(branch, prepend=-1)), len(order))
    floors = cheapest[branch[firsts[:-1]]]

    losses = np.full(width, math.inf)
    losses[start] = 0
    taken: list[NDArray[np.int32]] = []
    best = min(limit, float(ends[start]))
    while len(taken) < len(floors) and floors[len(taken)] < best - 1e-12:
        watch.check()
        done = len(taken)
        if done * width > MOST_CELLS:
            raise TooLarge
        affordable = np.searchsorted(firsts, firsts[done] + _WORK_PER_CALL // width)
        stop = min(max(int(affordable) - 1, done + 1), 2 * done + 16, len(floors))
        block = np.full((stop - done, width), -1, np.int32)
        if affordable > done + 1:
            advance(firsts[done : stop + 1], shift, loss, cyclic, best, losses, block)
        else:  # one branch has more changes than a call can afford
            before, at_once = losses.copy(), max(_WORK_PER_CALL // width, _FEWEST_CHANGES)
            for first in range(firsts[done], firsts[stop], at_once):
                watch.check()
                some, after = np.array([first, min(first + at_once, firsts[stop])]), before.copy()
                by = np.empty_like(block)
                advance(some, shift, loss, cyclic, best, after, by)
                np.copyto(block, by, where=after < losses)
                np.minimum(losses, after, out=losses)
        taken += list(block)
        best = min(best, float((losses + ends).min()))

    state = int((losses + ends).argmin())
    least = float(losses[state] + ends[state])
    if least >= limit:
        return None
    chosen = []
    for step in reversed(taken):
        if (change := step[state]) >= 0:
            chosen.append(change)
            state = (state - shift[change]) % width
    return least, order[chosen]


@kernel("void(i8[::1], i8[::1], f8[::1], b1, f8, f8[::1], i4[:, ::1])")
def advance(
    firsts: Ints,
    shift: Ints,
    loss: Floats,
    cyclic: bool,
    limit: float,
    losses: Floats,
    taken: NDArray[np.int32],
) -> None:
    """Offer each branch's changes, firsts[i]:firsts[i + 1], to the least losses [state].

    taken [branch, state] receives the change by which a state was improved.
    """
    width = len(losses)
    before = np.empty(width)
    for i in range(len(firsts) - 1):
        for state in range(width):
            before[state] = losses[state]
        for state in range(width):
            if before[state] >= limit:
                continue
            for change in range(firsts[i], firsts[i + 1]):
                after, value = state + shift[change], before[state] + loss[change]
                if cyclic and after >= width:
                    after -= width
                if 0 <= after < width and value < losses[after]:
                    losses[after], taken[i, after] = value, change
