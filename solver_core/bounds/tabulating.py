"""The two kernels that find each branch's best multiple of some lot-types."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Floats, Ints
from ..model.cost import KERNEL_ARGUMENTS, Rate, breach, delivery_cost, miss, risk
from ..runtime.compiling import kernel

Multiples: TypeAlias = NDArray[np.int32]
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
    block = 1024  # a block of branches stays in the processor's cache for all rows
    off = np.empty(block)
    for start in range(first, last, block):
        stop = min(start + block, last)
        width = stop - start
        for row in range(len(lots)):
            best, best_multiple = values[row, start:stop], multiples[row, start:stop]
            for b in range(width):
                best[b] = math.inf
            for multiple in range(fewest, most + 1):
                pieces = 0.0
                for b in range(width):
                    off[b] = 0.0
                for size in range(sizes):
                    sent, wanted = float(multiple * lots[row, size]), need[size, start:stop]
                    pieces += sent
                    if topped:
                        levels = level[size, start:stop]
                        for b in range(width):
                            full = levels[b] if levels[b] > sent else sent
                            off[b] += miss(full, wanted[b], short, over) + per_single * (
                                full - sent
                            )
                    elif norm == 1 and short == 1 and over == 1:
                        for b in range(width):
                            off[b] += miss(sent, wanted[b], 1.0, 1.0)
                    elif norm == 1:
                        for b in range(width):
                            off[b] += miss(sent, wanted[b], short, over)
                    elif norm == 2:
                        for b in range(width):
                            apart = miss(sent, wanted[b], short, over)
                            off[b] += apart * apart
                    else:
                        for b in range(width):
                            apart = miss(sent, wanted[b], short, over)
                            off[b] = apart if apart > off[b] else off[b]
                    for b in range(width if len(risks) else 0):
                        full = max(sent, level[size, start + b]) if topped else sent
                        off[b] += risk(risks, spans, size, start + b, full)
                if norm == 2:
                    for b in range(width):
                        off[b] = math.sqrt(off[b])
                for size in range(sizes if penalty and (multiple or topped) else 0):
                    sent = float(multiple * lots[row, size])
                    low, high = limits[0, size, start:stop], limits[1, size, start:stop]
                    for b in range(width):
                        full = max(sent, level[size, start + b]) if topped else sent
                        off[b] += penalty * breach(full, low[b], high[b])
                charge, gained = multiplier * pieces + per_lot * multiple, 0.0
                for b in range(width):
                    value, held, held_multiple = off[b] + charge, best[b], best_multiple[b]
                    best[b] = value if value < held else held
                    best_multiple[b] = multiple if value < held else held_multiple
                    gained += 1.0 if value < held else 0.0
                if not gained and not penalty:  # the costs are convex, so they rise from here on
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
    """As `scan`, for any norm and any number of multiples, but without single pieces.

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
