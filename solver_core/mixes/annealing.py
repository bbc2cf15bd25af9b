"""Random moves of lots between lot-types, and of pieces between lots, that mostly go downhill.

A step [lot-type] holds -1, 0 or 1. Added to a branch's lots it changes its supply, and added to one
size of the lot-types it changes that size in every branch. `effects` says by how much. All of this
only guides a search, so it works in single precision.
"""

import math
from enum import IntEnum
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Floats
from ..runtime.compiling import inlined, kernel

Rough: TypeAlias = NDArray[np.float32]

_LONGEST_STEP = 7
_HOPELESS = 12
"""A rise of so many times the heat is never taken."""
_TOO_FEW_LOTS = 1e9
_ZERO, _ONE = np.float32(0), np.float32(1)
_SHARED = "f4[:, :, ::1], f4[::1], f4[:, ::1], f4[:, ::1], f4[:, ::1], f8[::1], f8, i8"


class Weight(IntEnum):
    """The place of each number in the array `weights`, by which a step is judged."""

    SHORT = 0
    OVER = 1
    BREACH = 2
    BEND = 3
    """How far large misses count more, from 0 to 1."""


@inlined
def strain(
    cells: Rough, row: int, weights: Rough, effects: Rough, at: int, sign: np.float32
) -> float:
    """Return the weighted misses and breaches of one row of cells, after sign x effects[at] is
    added.

    cells [3, row, i] are the supply, the least and the most, each less the need.
    Each cell counts off x (1 - bend + bend x off), where off is its weighted miss and breach.
    """
    short, over = weights[Weight.SHORT], weights[Weight.OVER]
    penalty, bend, summed = weights[Weight.BREACH], weights[Weight.BEND], _ZERO
    for i in range(cells.shape[2]):
        excess = cells[0, row, i] + sign * effects[at, i]
        past = max(cells[1, row, i] - excess, excess - cells[2, row, i], _ZERO)
        off = max(over * excess, -short * excess) + penalty * past
        summed += off * (_ONE - bend + bend * off)
    return float(summed)


@inlined
def marks(values: Rough, row: int, sign: int, above: float) -> int:
    """Return a bit for each place where sign x value is above this. Places 60 apart share one."""
    bits = 0
    for place in range(values.shape[1]):
        bits |= (sign * values[row, place] > above) << place % 60
    return bits


@kernel("i8(f4[:, ::1], i8, f4[:, ::1], f4[:, ::1])")
def find_steps(gram: Rough, seed: int, basis: Rough, steps: Rough) -> int:
    """Fill steps with some that change little, and return their number.

    They are one more, one in place of another, and those that a random pairwise reduction of the
    lattice with this Gram matrix passes, such as "these three in place of that one". The basis
    starts as the identity.
    """
    np.random.seed(seed)
    slots, count = len(gram), 0
    for one in range(slots):
        for other in range(one + 1):
            if other == one or gram[one, other] > 0:
                for k in range(slots):
                    steps[count, k] = (k == one) - (k == other != one)
                count += 1
    for _ in range(6 * slots * slots):
        one, other = int(np.random.random() * slots), int(np.random.random() * slots)
        if one == other or not 0 < gram[other, other] <= 2 * abs(gram[one, other]):
            continue
        sign, length, is_step = math.copysign(1.0, gram[one, other]), 0.0, count < len(steps)
        for k in range(slots):
            basis[one, k] -= sign * basis[other, k]
            gram[one, k] -= sign * gram[other, k]
            length, is_step = length + abs(basis[one, k]), is_step and abs(basis[one, k]) <= 1
        for k in range(slots):
            gram[k, one] -= sign * gram[k, other]
        if is_step and (length > 2 or sign < 0) and length <= _LONGEST_STEP:
            for k in range(slots):
                steps[count, k] = basis[one, k]
            count += 1
    return count


@kernel(f"void({_SHARED}, f4[::1], i8[:, ::1], UniTuple(i8, 3), f8)")
def move_lots(
    cells: Rough,
    weights: Rough,
    steps: Rough,
    effects: Rough,
    given: Rough,
    price: Floats,
    heat: float,
    seed: int,
    idle_weights: Rough,
    facts: NDArray[np.int64],
    rules: tuple[int, int, int],
    per_lot: float,
) -> None:
    """Try every step on each row of given [branch, lot-type], and keep the cells in line.

    price [branch] is for a piece, and idle_weights are for a branch without a lot. facts [step] are
    the lots and pieces that it adds, and room for one more number. rules are the fewest and most
    lots, and the most lot-types.
    """
    np.random.seed(seed)
    (count, slots), (fewest, most, mix) = steps.shape, rules
    for at in range(count):
        facts[at, 2] = marks(steps, at, -1, 0.0)
    for b in range(len(given)):
        lots, has, at = 0.0, marks(given, b, 1, 0.0), int(np.random.random() * count)
        for k in range(slots):
            lots += given[b, k]
        held = strain(cells, b, weights if lots else idle_weights, effects, 0, _ZERO)
        for _ in range(count):
            at = at + 1 if at + 1 < count else 0
            after = lots + facts[at, 0]
            if facts[at, 2] & ~has or after > max(most, lots):
                continue
            value = strain(cells, b, weights if after else idle_weights, effects, at, _ONE)
            rise = value - held + per_lot * facts[at, 0] + price[b] * facts[at, 1]
            rise += _TOO_FEW_LOTS * (
                max(fewest - after, after - most, 0.0) - max(fewest - lots, lots - most, 0.0)
            )
            if rise > _HOPELESS * heat or rise > -heat * math.log(1 - np.random.random()):
                continue
            kinds, before, negative = 0, 0, False
            for k in range(slots):
                kinds, before = kinds + (given[b, k] + steps[at, k] > 0), before + (given[b, k] > 0)
                negative = negative or given[b, k] + steps[at, k] < 0
            if not negative and kinds <= max(mix, before):
                for k in range(slots):
                    given[b, k] += steps[at, k]
                for size in range(effects.shape[1]):
                    cells[0, b, size] += effects[at, size]
                held, lots, has = value, after, marks(given, b, 1, 0.0)


@kernel(f"void({_SHARED}, f8[:, ::1], f8[::1])")
def move_pieces(
    cells: Rough,
    weights: Rough,
    steps: Rough,
    effects: Rough,
    lots: Rough,
    price: Floats,
    heat: float,
    seed: int,
    ranges: Floats,
    misfit: Floats,
) -> None:
    """Try every step, forward or back, on one or two rows of lots [size, lot-type], and keep the
    cells in line. Two at once can keep a lot size, or leap over one that is not allowed.

    price [step] is for taking it once, ranges are [size, fewest or most], and misfit [pieces] is
    the charge for a lot of so many.
    """
    np.random.seed(seed)
    sizes, slots = lots.shape
    pieces, held, spare = np.empty(slots), np.empty(sizes), np.empty(sizes, np.int64)
    for size in range(sizes):
        held[size] = strain(cells, size, weights, effects, 0, _ZERO)
        spare[size] = marks(lots, size, 1, ranges[size, 0])
        for k in range(slots):
            pieces[k] = lots[size, k] + (pieces[k] if size else 0.0)
    # A move is 2 x size, plus 1 if it goes back. Ranks 0 and 1 are the best forward, 2 and 3 the
    # best back, and 4 is no move.
    after, rises, moves = np.empty(2 * sizes), np.empty(5), np.empty(5, np.int64)
    for at in range(len(steps)):
        takes = marks(steps, at, -1, 0.0), marks(steps, at, 1, 0.0)
        for rank in range(5):
            rises[rank], moves[rank] = math.inf if rank < 4 else 0.0, -1
        for move in range(2 * sizes):
            size, sign, best = move >> 1, -_ONE if move & 1 else _ONE, 2 * (move & 1)
            if takes[move & 1] & ~spare[size]:
                continue
            after[move] = strain(cells, size, weights, effects, at, sign)
            rise = after[move] - held[size] + sign * price[at]
            if rise < rises[best + 1] + 3 * heat:
                rise += heat * math.log(1e-9 - math.log(1 - np.random.random()))
            for k in range(slots if rise < rises[best + 1] else 0):
                if not ranges[size, 0] <= lots[size, k] + sign * steps[at, k] <= ranges[size, 1]:
                    rise = math.inf
            if rise < rises[best]:
                rises[best + 1], moves[best + 1] = rises[best], moves[best]
                rises[best], moves[best] = rise, move
            elif rise < rises[best + 1]:
                rises[best + 1], moves[best + 1] = rise, move
        least, chosen = heat * math.log(1e-9 - math.log(1 - np.random.random())), (-1, -1)
        for one, other, net in ((0, 4, 1), (2, 4, -1), (0, 2, 0), (0, 1, 2), (2, 3, -2)):
            rise = rises[one] + rises[other]
            if rise == math.inf or moves[one] >> 1 == moves[other] >> 1:
                continue
            for k in range(slots):
                rise += misfit[int(pieces[k] + net * steps[at, k])] - misfit[int(pieces[k])]
            if rise < least:
                least, chosen = rise, (moves[one], moves[other])
        for move in chosen:
            if move >= 0:
                size, sign = move >> 1, -_ONE if move & 1 else _ONE
                for b in range(effects.shape[1]):
                    cells[0, size, b] += sign * effects[at, b]
                for k in range(slots):
                    lots[size, k] += sign * steps[at, k]
                    pieces[k] += sign * steps[at, k]
                held[size], spare[size] = after[move], marks(lots, size, 1, ranges[size, 0])
