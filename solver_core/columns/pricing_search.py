"""A depth-first pricing search over the lot-types of one lot size, size by size.

At branch multipliers u, a lot-type gains max(0, u[b] - cost[b]) from each branch. A partial lot
gains at most what it would if every branch could complete it as it likes, so it is left once that
is too little. The pricing search works in single precision with a margin, and only proposes: its
finds are priced exactly elsewhere.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..assignment.knapsack import TooLarge
from ..bounds.costs import Costs
from ..model.arrays import Floats, Ints
from ..model.family import Rules
from ..model.problem import Multiplier
from ..runtime.compiling import kernel

Singles: TypeAlias = NDArray[np.float32]

MOST_CELLS = 40_000_000
"""Of the tables of one lot size: 160 MB, and two pricing searches run at a time."""
_WORK_PER_CALL = 40_000_000
_FINDS_PER_CALL = 512
_OUT_OF_BUDGET = 64.0
_SUM, _ROOT, _SQUARE, _MAX = range(4)


class Pairs:
    """The pairs of branch and multiple that could gain from a lot of `pieces`, and their costs.

    Costs are divided by the pair's budget, the deviation at which it gains nothing, and raised to
    `power`, so that they add up over sizes.
    """

    def __init__(
        self,
        costs: Costs,
        pieces: int,
        branch_multipliers: Floats,
        multiplier: Multiplier,
        power: float,
        precision: Any,
    ) -> None:
        problem = costs.problem
        assert isinstance(problem.family, Rules)
        ranges = np.array(problem.family.per_size, np.int64)
        # Fixing the sizes on which branches disagree most loses most, so they come first.
        self.order = np.argsort(-_disagreement(problem.cost.lacking), kind="stable")
        spare = pieces - ranges[:, 0].sum()
        ranges[:, 1] = np.minimum(ranges[:, 1], ranges[:, 0] + spare)
        self.ranges = ranges[self.order]
        self.later = np.vstack([self.ranges[::-1].cumsum(0)[::-1], [0, 0]])
        """[level]: the fewest and most pieces that the sizes from this level on can hold."""
        sizes, values = len(ranges), int(np.diff(ranges).max()) + 1

        self.branch, multiple, self.budget = _affordable(
            costs, pieces, branch_multipliers, multiplier
        )
        if len(self.branch) * (sizes + 1) * (pieces + 1 + values) > MOST_CELLS:
            raise TooLarge
        self.terms = np.empty((sizes, values, len(self.branch)), precision)
        """[level, pieces above the fewest, pair]"""
        self.rest = np.empty((sizes + 1, pieces + 1, len(self.branch)), precision)
        """[level, pieces left, pair]: the cheapest way to fill the sizes from this level on."""
        self.rest[sizes] = math.inf
        self.rest[sizes, 0] = 0
        join = np.maximum if power == math.inf else np.add
        for level in reversed(range(sizes)):
            self.rest[level] = math.inf
            fewest, most = self.ranges[level].tolist()
            sent = np.arange(fewest, fewest + values)[:, None] * multiple
            off = _part(costs, multiplier, self.order[level], sent, self.branch) / self.budget
            off = np.minimum(off, _OUT_OF_BUDGET)
            self.terms[level] = off if power in (1, math.inf) else np.minimum(off, 2) ** power
            first = max(self.later[level + 1, 0], pieces - self.ranges[: level + 1, 1].sum())
            last = min(self.later[level + 1, 1], pieces - self.ranges[: level + 1, 0].sum())
            for value in range(fewest, most + 1):
                costs.watch.check()
                after = self.rest[level + 1, first : max(min(last, pieces - value) + 1, first)]
                here = self.rest[level, first + value : first + value + len(after)]
                np.minimum(here, join(after, self.terms[level, value - fewest]), out=here)
        self.least = self.rest[0, pieces].astype(np.float64)
        """[pair]: with the lot-type that suits it best. It gains where this is below 1."""


def _part(costs: Costs, multiplier: Multiplier, size: int, sent: Ints, branch: Ints) -> Floats:
    """Return one size's part in a cost.

    With single pieces, that is what it lies above the part of no lot at all.
    """
    problem, level = costs.problem, costs.level(multiplier)
    if not len(level):
        return problem.cost.of_size(size, sent, branch)
    own = level[size, branch].astype(np.int64)
    full, rate = (
        np.maximum(sent, own),
        _by_branch(costs, multiplier)[branch] + problem.charges.single,
    )
    ends = (problem.cost.of_size(size, pieces, branch) for pieces in (full, own))
    return np.asarray(np.subtract(*ends) + rate * (full - own)).clip(0)


def _by_branch(costs: Costs, multiplier: Multiplier) -> Floats:
    return np.broadcast_to(costs.problem.by_branch(multiplier), len(costs.problem.demand))


def _disagreement(demand: Floats) -> Floats:
    expected = np.outer(demand.sum(1), demand.sum(0) / max(demand.sum(), 1e-9))
    return np.asarray(np.abs(demand - expected).sum(0))


def _affordable(
    costs: Costs, pieces: int, branch_multipliers: Floats, multiplier: Multiplier
) -> tuple[Ints, Ints, Floats]:
    """Return the branch, multiple and budget of each pair whose number of pieces alone does not use
    its budget up.
    """
    fewest, most = costs.problem.multiples
    volume, charges = costs.problem.cost.need.sum(1), costs.problem.charges
    piece, price = costs.problem.cost.least_of_a_piece, _by_branch(costs, multiplier)
    if len(
        level := costs.level(multiplier).T.astype(np.int64)
    ):  # each piece in a lot saves a single
        no_lot = costs.problem.cost.of_sizes(level).sum(1) + (price + charges.single) * level.sum(1)
        branch_multipliers, piece, price = (
            branch_multipliers - no_lot,
            0,
            0 * price - charges.single,
        )
    parts = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
    count, step = 0, max(1, 200_000 // len(volume))
    for first in range(max(fewest, 1), most + 1, step):
        costs.watch.check()
        multiple = np.arange(first, min(first + step, most + 1))
        budget = branch_multipliers[:, None] - (price[:, None] * pieces + charges.lot) * multiple
        branch, column = np.nonzero(piece * np.abs(pieces * multiple - volume[:, None]) < budget)
        parts.append((branch, multiple[column], budget[branch, column]))
        if (count := count + len(branch)) > MOST_CELLS // 8:
            raise TooLarge
    branches, multiples, budgets = map(np.concatenate, zip(*parts, strict=True))
    return branches, multiples, budgets


class PricingSearch:
    """`branch_multipliers` must not be above what a branch pays without any lot."""

    def __init__(
        self, costs: Costs, pieces: int, branch_multipliers: Floats, multiplier: Multiplier
    ) -> None:
        norm = costs.problem.norm
        power = math.inf if norm > 8 else norm  # no norm is below the largest deviation
        pairs = Pairs(costs, pieces, branch_multipliers, multiplier, power, np.float32)
        sizes = len(pairs.order)
        error = (sizes + 8) * 2.4e-7
        alive = np.flatnonzero(pairs.least < 1 + error)
        alive = alive[self._lay_out(pairs.branch[alive])]
        self._order, self._ranges, self._later = pairs.order, pairs.ranges, pairs.later
        self._terms, self._rest = pairs.terms.take(alive, 2), pairs.rest.take(alive, 2)
        self._shape, top, slope = _gain_line(power, pairs.least[alive] * (1 - error))
        self._top = (top * pairs.budget[alive] * (1 + error)).astype(np.float32)
        self._slope = (slope * pairs.budget[alive]).astype(np.float32)
        self._summing_error = (len(alive) + 8) * 6e-8
        self._partial = np.zeros((sizes + 1, len(alive)), np.float32)
        self._lot = self._ranges[:, 0] - 1
        self._state = np.array([0, pieces, 0], np.int64)
        self._steps = _WORK_PER_CALL // (len(alive) + 64)
        self.work = 0
        """Of the last call, in cells."""

    def _lay_out(self, branch: Ints) -> Ints:
        """Return an order of the pairs in layers, each with one pair of the first so many
        branches.
        """
        count = np.bincount(branch)
        grouped = np.argsort(branch, kind="stable")
        layer = np.empty_like(branch)
        layer[grouped] = np.arange(len(branch)) - (count.cumsum() - count)[branch[grouped]]
        self._layers = np.concatenate([[0], np.bincount(layer, minlength=1).cumsum()])
        return np.lexsort((branch, -count[branch], layer))

    @property
    def done(self) -> bool:
        return bool(self._state[0] < 0)

    def go_on(self, gain: float) -> Ints:
        """Walk for some milliseconds, and return the lot-types met that may gain more than this."""
        finds = np.empty((_FINDS_PER_CALL, len(self._lot)), np.int64)
        count = search_lots(
            self._terms,
            self._rest,
            self._top,
            self._slope,
            self._layers,
            self._ranges,
            self._later,
            self._shape,
            gain * (1 - self._summing_error),
            self._steps,
            self._partial,
            self._lot,
            self._state,
            finds,
        )
        self.work = int(self._state[2]) * (len(self._top) + 64)
        return np.ascontiguousarray(finds[:count, np.argsort(self._order)])


def _gain_line(power: float, least: Floats) -> tuple[int, Floats, Floats]:
    """Return shape, top and slope such that 1 - x ** (1 / power) <= max(0, top - slope * shape(x)).

    It holds from x = `least` on, and is exact for the powers 0.5, 1, 2 and infinity.
    """
    ones = np.ones_like(least)
    if power == math.inf:
        return _MAX, ones, ones
    shape, degree = (_ROOT, 0.5) if power >= 1.5 else (_SUM, 1) if power > 0.75 else (_SQUARE, 2)
    exponent, start = 1 / (power * degree), np.minimum(least**degree, 0.999)
    if exponent == 1:
        return shape, ones, ones
    if exponent < 1:  # concave: the chord
        slope = (1 - start**exponent) / (1 - start)
        return shape, slope, slope
    touch = (start + 2) / 3  # convex: a tangent
    return shape, 1 + (exponent - 1) * touch**exponent, exponent * touch ** (exponent - 1)


@kernel(
    "i8(f4[:, :, ::1], f4[:, :, ::1], f4[::1], f4[::1], i8[::1], i8[:, ::1], i8[:, ::1], "
    "i8, f8, i8, f4[:, ::1], i8[::1], i8[::1], i8[:, ::1])"
)
def search_lots(
    terms: Singles,
    rest: Singles,
    top: Singles,
    slope: Singles,
    layers: Ints,
    ranges: Ints,
    later: Ints,
    shape: int,
    needed: float,
    steps: int,
    partial: Singles,
    lot: Ints,
    state: Ints,
    finds: Ints,
) -> int:
    """Take up to `steps` steps, and return how many rows of finds [find, level] were filled.

    lot [level] is the partial lot, and partial [level, pair] its cost before that level. state
    holds the level (-1 at the end), the pieces left for it and later ones, and the steps taken.
    """
    sizes, pairs, zero = len(lot), len(top), np.float32(0)
    gains = np.empty(pairs, np.float32)
    level, left, step, count = state[0], state[1], 0, 0
    while level >= 0 and step < steps and count < len(finds):
        value = max(lot[level] + 1, left - later[level + 1, 1])
        if value > ranges[level, 1] or left - value < later[level + 1, 0]:
            lot[level] = ranges[level, 0] - 1
            level -= 1
            left += lot[level] if level >= 0 else 0
            continue
        lot[level] = value
        step += 1
        before, after = partial[level], partial[level + 1]
        term, ahead = terms[level, value - ranges[level, 0]], rest[level + 1, left - value]
        gain = zero
        if shape == _SUM:
            for i in range(pairs):
                so_far = before[i] + term[i]
                own = top[i] - slope[i] * (so_far + ahead[i])
                own = own if own > zero else zero
                after[i], gains[i] = so_far, own
                gain += own
        else:
            if shape == _MAX:
                for i in range(pairs):
                    so_far = before[i] if before[i] > term[i] else term[i]
                    after[i], gains[i] = so_far, so_far if so_far > ahead[i] else ahead[i]
            else:
                for i in range(pairs):
                    so_far = before[i] + term[i]
                    whole = so_far + ahead[i]
                    after[i], gains[i] = so_far, np.sqrt(whole) if shape == _ROOT else whole * whole
            for i in range(pairs):
                own = top[i] - slope[i] * gains[i]
                own = own if own > zero else zero
                gains[i] = own
                gain += own
        if gain > needed and len(layers) > 2:  # a branch gains from one multiple only
            for layer in range(1, len(layers) - 1):
                others = gains[layers[layer] : layers[layer + 1]]
                for i in range(len(others)):
                    gains[i] = others[i] if others[i] > gains[i] else gains[i]
            gain = zero
            for i in range(layers[1]):
                gain += gains[i]
        if gain > needed and level == sizes - 1:
            for size in range(sizes):
                finds[count, size] = lot[size]
            count += 1
        elif gain > needed:
            level, left = level + 1, left - value
    state[0], state[1], state[2] = level, left, step
    return count
