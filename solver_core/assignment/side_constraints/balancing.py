"""Meeting the limits on lots and pieces by multipliers, and the last few by single changes."""

import math
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Floats, Ints
from ...runtime.compiling import kernel
from ...runtime.watch import Watch
from .options import Options

_MOST_SWEEPS = 8
_CELLS_PER_CALL = 8_000_000
_MOST_REPAIR_CALLS = 40


@dataclass(frozen=True, eq=False)
class Balance:
    bound: float
    """No choice within the limits has a smaller sum."""
    multipliers: Floats
    """Like the rows of `Options.limits`."""
    choice: Ints | None
    """[branch]: within the limits. None if none was found, or none can be under the cutoff."""


def balance(options: Options, costs: Floats, cutoff: float, watch: Watch) -> Balance:
    """Seek multipliers and a choice for the least sum of `costs` [branch, option], which are
    infinite where an option is not allowed.
    """
    limits, count = options.limits, len(options.limits)
    multipliers, usage = np.zeros(count), np.zeros(count, np.int64)
    choice = np.empty(len(costs), np.int64)
    facts = costs, options.pieces, options.given, options.total_of
    if not _within_reach(options, np.isfinite(costs)):
        return Balance(math.inf, multipliers, None)
    scale = float(np.ptp(costs[np.isfinite(costs)])) + 1e-9

    def dual() -> float:
        watch.check()
        edges = np.where(multipliers > 0, limits[:, 1], limits[:, 0])
        return choose(*facts, multipliers, choice, usage) - float(multipliers @ edges)

    def fit_multiplier(at: int) -> float:
        """Find the concave dual's top along one multiplier, from the lines at two points around
        it.
        """
        before, multipliers[at] = multipliers[at], 0
        value = dual()
        edge = min(max(usage[at], limits[at, 0]), limits[at, 1])
        if edge == usage[at]:
            return value
        near = 0.0, value, float(usage[at] - edge)
        step = math.copysign(abs(before) or scale / 256, near[2])
        while True:
            multipliers[at] = step
            far = step, dual(), float(usage[at] - edge)
            if far[2] * near[2] <= 0 or far[1] >= cutoff or abs(step) > 1e4 * scale:
                break
            near, step = far, 3 * step
        value = far[1]
        for _ in range(30 if far[2] * near[2] < 0 else 0):
            meet = (far[1] - near[1] + near[2] * near[0] - far[2] * far[0]) / (near[2] - far[2])
            multipliers[at] = meet = min(max(meet, min(near[0], far[0])), max(near[0], far[0]))
            value, slope = dual(), float(usage[at] - edge)
            if not slope or value >= near[1] + near[2] * (meet - near[0]) - 1e-11 * abs(value):
                break
            near, far = (
                ((meet, value, slope), far) if slope * near[2] > 0 else (near, (meet, value, slope))
            )
        return value

    bound = dual()
    for _ in range(_MOST_SWEEPS):
        before = bound
        for at in range(count):
            if bound < cutoff and (
                multipliers[at] or not limits[at, 0] <= usage[at] <= limits[at, 1]
            ):
                bound = fit_multiplier(at)
        if bound >= cutoff:
            return Balance(bound, multipliers, None)
        if bound - before <= 1e-7 * abs(bound):
            break
    weights = np.append(options.lots.sum(1), np.ones(count - len(options.lots)))
    moves = max(1, _CELLS_PER_CALL // costs.size)
    for _ in range(_MOST_REPAIR_CALLS):
        watch.check()
        if repair(*facts, multipliers, limits, weights, moves, choice, usage):
            break
    return Balance(bound, multipliers, choice if options.keeps_limits(choice) else None)


def reduced_costs(options: Options, costs: Floats, multipliers: Floats) -> Floats:
    """Return [branch, option]: the least that taking the option adds to the bound at these
    multipliers.
    """
    per_lot = options.given @ multipliers[: len(options.lots)]
    priced = costs + per_lot + multipliers[options.total_of, None] * options.pieces
    return np.asarray(priced - priced.min(1, keepdims=True))


def _within_reach(options: Options, allowed: np.ndarray) -> bool:
    if not allowed.any(1).all() or (options.limits[:, 0] > options.limits[:, 1]).any():
        return False
    fewest, most = (
        np.where(allowed, options.pieces, 2**40).min(1),
        (allowed * options.pieces).max(1),
    )
    totals = zip(options.problem.runs, options.limits[len(options.lots) :], strict=True)
    return all(fewest[run].sum() <= high and most[run].sum() >= low for run, (low, high) in totals)


@kernel("f8(f8[:, ::1], i8[:, ::1], i8[:, ::1], i8[::1], f8[::1], i8[::1], i8[::1])")
def choose(
    costs: Floats,
    pieces: Ints,
    given: Ints,
    total_of: Ints,
    multipliers: Floats,
    choice: Ints,
    usage: Ints,
) -> float:
    """Give each branch its cheapest option at these multipliers. Returns the priced sum."""
    options, rows = given.shape
    charge = np.zeros(options)
    for option in range(options):
        for row in range(rows):
            charge[option] += multipliers[row] * given[option, row]
    for at in range(len(usage)):
        usage[at] = 0
    total = 0.0
    for b in range(len(costs)):
        least, best, per_piece = math.inf, 0, multipliers[total_of[b]]
        for option in range(options):
            value = costs[b, option] + charge[option] + per_piece * pieces[b, option]
            if value < least:
                least, best = value, option
        total, choice[b] = total + least, best
        usage[total_of[b]] += pieces[b, best]
        for row in range(rows):
            usage[row] += given[best, row]
    return total


@kernel(
    "b1(f8[:, ::1], i8[:, ::1], i8[:, ::1], i8[::1], f8[::1], i8[:, ::1], f8[::1], i8, i8[::1],"
    " i8[::1])"
)
def repair(
    costs: Floats,
    pieces: Ints,
    given: Ints,
    total_of: Ints,
    multipliers: Floats,
    limits: Ints,
    weights: Floats,
    moves: int,
    choice: Ints,
    usage: Ints,
) -> bool:
    """Change one branch at a time: toward the limits at the least priced cost, then within them
    for the greatest saving. Returns whether no such change is left."""
    options, rows = given.shape

    def excess(at: int, used: int) -> float:
        return float(weights[at] * max(limits[at, 0] - used, used - limits[at, 1], 0))

    for _ in range(moves):
        broken = 0.0
        for at in range(len(usage)):
            broken += excess(at, usage[at])
        least, branch, best = math.inf if broken else -1e-12, -1, -1
        for b in range(len(costs)):
            held, total = choice[b], total_of[b]
            for option in range(options):
                change = costs[b, option] - costs[b, held]
                if change == math.inf or (not broken and change >= least):
                    continue
                more = pieces[b, option] - pieces[b, held]
                mended = excess(total, usage[total]) - excess(total, usage[total] + more)
                priced = change + multipliers[total] * more
                for row in range(rows):
                    lots = given[option, row] - given[held, row]
                    if lots:
                        mended += excess(row, usage[row]) - excess(row, usage[row] + lots)
                        priced += multipliers[row] * lots
                if broken and mended > 0:
                    change = priced / mended
                elif broken or mended < 0:
                    continue
                if change < least:
                    least, branch, best = change, b, option
        if branch < 0:
            return True
        held, choice[branch] = choice[branch], best
        usage[total_of[branch]] += pieces[branch, best] - pieces[branch, held]
        for row in range(rows):
            usage[row] += given[best, row] - given[held, row]
    return False
