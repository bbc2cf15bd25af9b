"""The two kernels that find each branch's best multiple of some lot-types."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Floats, Ints
from ..model.cost import KERNEL_ARGUMENTS, Rate, breach, delivery_cost, miss, risk
from ..runtime.compiling import kernel

Multiples: TypeAlias = NDArray[np.int32]
_CELLS_IN_A_BLOCK = 8000
"""Branches times sizes: the costs of so many stay in the processor's cache for all rows."""
_KEPT = 32
"""For so many different numbers of pieces, `scan` keeps what each size costs."""
_TABULATE = (
    f"void({KERNEL_ARGUMENTS}, f8[:, ::1], i8[:, ::1], i8, i8, f8, i8, i8, f8[:, ::1], i4[:, ::1])"
)


@kernel(_TABULATE)
def scan(
    need: Floats,
    limits: Floats,
    rates: Floats,
    risks: Floats,
    spans: Ints,
    level: Floats,
    lots: Ints,
    fewest: int,
    most: int,
    multiplier: float,
    first: int,
    last: int,
    values: Floats,
    multiples: Multiples,
) -> None:
    """Fill values and multiples [row, first:last] by trying each multiple, on many branches.

    For the norms 1, 2 and infinity. The first five are `CostModel.for_kernels`. Unless it is
    empty, single pieces top each size up to its level [size, branch].
    """
    sizes, topped, per_single = len(need), len(level) > 0, rates[Rate.PER_SINGLE] + multiplier
    short, over, per_lot = rates[Rate.SHORT], rates[Rate.OVER], rates[Rate.PER_LOT]
    norm, penalty = rates[Rate.NORM], rates[Rate.PENALTY]
    # What a size costs depends only on the pieces sent, which many rows have in common. So it is
    # worked out once for a block of branches, and kept in `parts` at a place that its pieces give.
    # The last row of `parts` is 0, and fills the sizes up to whole groups of five.
    blocks = 1 + (last - first) * sizes // _CELLS_IN_A_BLOCK
    block = 1 + (last - first) // blocks
    off, parts = np.empty(block), np.empty((sizes * _KEPT + 1, block))
    kept_for = np.empty(sizes * _KEPT, np.int64)
    places = np.full(-(-sizes // 5) * 5, sizes * _KEPT)
    no_places = places.copy()
    for b in range(block):
        off[b] = parts[-1, b] = 0.0
    for start in range(first, last, block):
        stop = min(start + block, last)
        width = stop - start
        for place in range(len(kept_for)):
            kept_for[place] = -2
        for row in range(len(lots)):
            best, best_multiple = values[row, start:stop], multiples[row, start:stop]
            for b in range(width):
                best[b] = math.inf
            for multiple in range(fewest, most + 1):
                pieces, is_limited = 0.0, penalty != 0 and (multiple > 0 or topped)
                for size in range(sizes):
                    count = multiple * lots[row, size]
                    sent, key = float(count), count if multiple else -1
                    pieces += sent
                    places[size] = place = size * _KEPT + key % _KEPT
                    if kept_for[place] == key:
                        continue
                    kept_for[place], part, wanted = key, parts[place], need[size, start:stop]
                    if topped:
                        levels = level[size, start:stop]
                        for b in range(width):
                            full = levels[b] if levels[b] > sent else sent
                            singles = per_single * (full - sent)
                            part[b] = miss(full, wanted[b], short, over) + singles
                    else:
                        for b in range(width):
                            apart = miss(sent, wanted[b], short, over)
                            part[b] = apart * apart if norm == 2 else apart
                    for b in range(width if len(risks) else 0):
                        full = max(sent, level[size, start + b]) if topped else sent
                        part[b] += risk(risks, spans, size, start + b, full)
                    if is_limited and norm == 1:
                        low, high = limits[0, size, start:stop], limits[1, size, start:stop]
                        for b in range(width):
                            full = max(sent, level[size, start + b]) if topped else sent
                            part[b] += penalty * breach(full, low[b], high[b])
                # Under norm 1 the first group is left to the last loop, which saves a pass.
                added = 5 if norm == 1 else 0
                for at in range(added, sizes, 5):
                    p, q, r = parts[places[at]], parts[places[at + 1]], parts[places[at + 2]]
                    s, t = parts[places[at + 3]], parts[places[at + 4]]
                    if norm == math.inf:
                        for b in range(width):
                            off[b] = max(off[b] if at else 0.0, p[b], q[b], r[b], s[b], t[b])
                    elif at > added:
                        for b in range(width):
                            off[b] += p[b] + q[b] + r[b] + s[b] + t[b]
                    else:
                        for b in range(width):
                            off[b] = p[b] + q[b] + r[b] + s[b] + t[b]
                if norm == 2:
                    for b in range(width):
                        off[b] = math.sqrt(off[b])
                for size in range(sizes if is_limited and norm != 1 else 0):
                    sent = float(multiple * lots[row, size])
                    low, high = limits[0, size, start:stop], limits[1, size, start:stop]
                    for b in range(width):
                        off[b] += penalty * breach(sent, low[b], high[b])
                charge, gained = multiplier * pieces + per_lot * multiple, 0.0
                rest = places if added else no_places
                p, q, r = parts[rest[0]], parts[rest[1]], parts[rest[2]]
                s, t = parts[rest[3]], parts[rest[4]]
                for b in range(width):
                    value = off[b] + p[b] + q[b] + r[b] + s[b] + t[b] + charge
                    held, held_multiple = best[b], best_multiple[b]
                    # Adding nothing keeps LLVM from a masked store, which AMD's cores do slowly.
                    best[b] = value if value < held else held + 0.0 * charge
                    best_multiple[b] = multiple if value < held else held_multiple
                    gained += 1.0 if value < held else 0.0
                # Convex costs rise from here on. Under limits they are convex only from one lot on.
                if not gained and (fewest > 0 or not penalty):
                    break


@kernel(_TABULATE)
def descend(
    need: Floats,
    limits: Floats,
    rates: Floats,
    risks: Floats,
    spans: Ints,
    level: Floats,
    lots: Ints,
    fewest: int,
    most: int,
    multiplier: float,
    first: int,
    last: int,
    values: Floats,
    multiples: Multiples,
) -> None:
    """Fill values and multiples [row, first:last] with each branch's best multiple, for any norm
    and any number of multiples, but without single pieces.

    The arguments are those of `scan`.

    From norm 1 upward the cost is convex in the multiple, so a descent finds the best. Under limits
    that holds from one lot on. Below norm 1 it is concave except where one size meets its need, so
    the best is next to such a multiple.
    """
    sizes = len(need)
    span, lowest = most - fewest + 1, max(fewest, 1) if rates[Rate.PENALTY] else fewest
    for row in range(len(lots)):
        pieces = 0
        for size in range(sizes):
            pieces += lots[row, size]
        per_lot = multiplier * pieces
        for b in range(first, last):
            best, at = math.inf, fewest
            if rates[Rate.NORM] < 1:
                tried = -1
                for index in range(min(span, 2 * sizes + 2)):
                    trial = fewest + index
                    if span > 2 * sizes + 2 and index == 1:
                        trial = most
                    elif span > 2 * sizes + 2 and index > 1:
                        size = index // 2 - 1
                        meets = need[size, b] / max(lots[row, size], 1) + index % 2
                        trial = int(min(max(meets, float(fewest)), float(most)))
                    if trial != tried:
                        value = delivery_cost(
                            need, limits, rates, risks, spans, lots, row, trial, b
                        )
                        value, tried = value + per_lot * trial, trial
                        if value < best:
                            best, at = value, trial
            else:
                volume = 0.0
                for size in range(sizes):
                    volume += need[size, b]
                at = int(min(max(volume / pieces + 0.5, float(lowest)), float(most)))
                step, behind_is_worse = 0, False
                while True:
                    trial, value = at + step, math.inf
                    if lowest <= trial <= most:
                        value = delivery_cost(
                            need, limits, rates, risks, spans, lots, row, trial, b
                        )
                        value += per_lot * trial
                    if value < best:
                        best, at, behind_is_worse = value, trial, abs(step) == 1
                        step = 2 * step if step else 1
                    elif abs(step) > 1:
                        step //= 2
                    elif behind_is_worse:
                        break
                    else:
                        step, behind_is_worse = -step, True
                if lowest > fewest:
                    idle = delivery_cost(need, limits, rates, risks, spans, lots, row, 0, b)
                    best, at = (idle, 0) if idle <= best else (best, at)
            values[row, b], multiples[row, b] = best, at
