"""What a supply costs a branch. Every method takes its costs from here.

    cost = norm over the sizes of miss(sent, need) + charges + penalty x breach(sent, least, most)

`miss` and `breach` serve NumPy's arrays and the kernels' single numbers alike. Both are convex in
the pieces sent, which the descent over multiples relies on. They are arithmetic and not a table by
pieces, because a branch may want a billion of them.

Under an uncertain demand a size counts its expected miss: `miss` against the mean, plus a `risk`
that comes from a table. Their sum is convex too.
"""

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..runtime.compiling import inlined
from .arrays import Floats, Ints, row_sums
from .uncertainty import Risk, risk_of

KERNEL_ARGUMENTS = "f8[:, ::1], f8[:, :, ::1], f8[::1], f8[::1], i8[:, :, ::1]"
"""The types of `CostModel.for_kernels`."""


class Rate(IntEnum):
    """The place of each number in the array `rates`, by which kernels get the cost's settings."""

    SHORT = 0
    OVER = 1
    PER_LOT = 2
    NORM = 3
    PENALTY = 4
    PER_SINGLE = 5


@inlined
def miss(sent: Any, need: Any, short: float, over: float) -> Any:
    """Return short x max(need - sent, 0) + over x max(sent - need, 0), the miss in one size."""
    excess = sent - need
    if short == 1 and over == 1:
        return abs(excess)
    return over / 2 * (abs(excess) + excess) + short / 2 * (abs(excess) - excess)


@inlined
def breach(sent: Any, least: Any, most: Any) -> Any:
    """Return max(least - sent, 0) + max(sent - most, 0), the pieces past one size's limits."""
    too_few, too_many = least - sent, sent - most
    return (abs(too_few) + too_few + abs(too_many) + too_many) / 2


@inlined
def risk(risks: Floats, spans: Ints, size: int, branch: int, sent: float) -> float:
    """Return what uncertainty adds to one size's miss, from the tables of `for_kernels`."""
    added: float = risks[min(spans[0, size, branch] + int(sent), spans[1, size, branch])]
    return added


@inlined
def delivery_cost(
    need: Floats,
    limits: Floats,
    rates: Floats,
    risks: Floats,
    spans: Ints,
    lots: Ints,
    row: int,
    multiple: int,
    branch: int,
) -> float:
    """Return what `multiple` lots of the lot-type lots[row] cost one branch, within a kernel.

    This equals `CostModel.of`. The first five arguments are `CostModel.for_kernels`.
    """
    short, over, per_lot = rates[Rate.SHORT], rates[Rate.OVER], rates[Rate.PER_LOT]
    norm, penalty = rates[Rate.NORM], rates[Rate.PENALTY]
    summed, largest, charge = 0.0, 0.0, per_lot * multiple
    for size in range(len(need)):
        sent = multiple * lots[row, size]
        apart = miss(sent, need[size, branch], short, over)
        summed, largest = summed + apart, apart if apart > largest else largest
        if penalty and multiple:
            charge += penalty * breach(sent, limits[0, size, branch], limits[1, size, branch])
    for size in range(len(need) if len(risks) else 0):
        summed += risk(risks, spans, size, branch, multiple * lots[row, size])
    if norm != 1 and norm != math.inf and largest > 0:
        powers, shrink = 0.0, 1 / largest
        for size in range(len(need)):
            apart = miss(multiple * lots[row, size], need[size, branch], short, over) * shrink
            if norm == 2:
                powers += apart * apart
            elif norm == 3:
                powers += apart * apart * apart
            elif norm == 0.5:
                powers += math.sqrt(apart)
            else:
                powers += 1.0 if apart > 1 - 1e-15 else math.pow(apart, norm)
        if norm == 2 or norm == 0.5:
            largest *= math.sqrt(powers) if norm == 2 else powers * powers
        else:
            largest *= math.pow(powers, 1 / norm)
    cost: float = (summed if norm == 1 else largest) + charge
    return cost


@dataclass(frozen=True)
class Charges:
    """The weights of a miss, and what lots, lot-types and single pieces cost."""

    short: float = 1.0
    over: float = 1.0
    """Factors on a size's shortfall and excess, before the norm."""
    lot: float = 0.0
    loose: float | None = None
    """The charge for a loose piece. None where no branch may get loose pieces."""
    lot_type: float = 0.0
    top_up: float | None = None
    """The charge for a single piece on top of the lots. None where no branch may get any."""
    base: float = 0.0
    """A constant that each size of each branch costs under an uncertain demand. There `over` may
    be negative, and this must then keep every size's cost from falling below 0."""

    @property
    def single(self) -> float:
        """Return the charge for a piece that is not in a lot, whether loose or on top."""
        return self.loose or self.top_up or 0.0


class Limits(NamedTuple):
    """[branch, size]: the pieces that a delivery may have. Getting nothing at all stays open."""

    least: Ints
    most: Ints


@dataclass(frozen=True, eq=False)
class CostModel:
    """The one definition of what a supply costs each branch, by the formula of this module."""

    need: Floats
    """[branch, size]: the demand less the stock on hand, and so perhaps negative."""
    norm: float
    charges: Charges
    limits: Limits | None = None
    penalty: float = 0.0
    """The cost of each piece past a limit. It is finite, so that bounds need no special case."""
    uncertain: tuple[Floats, float] | None = None
    """The mean demand [branch, size] and its spread. It needs the norm 1."""

    @cached_property
    def _risk(self) -> Risk | None:
        """Return the table of (short + over) x risk + base, or None if the demand is certain."""
        if self.uncertain is None:
            return None
        (mean, spread), charges = self.uncertain, self.charges
        values, spans = risk_of(mean, (mean - self.need).clip(0), spread)
        return Risk((charges.short + charges.over) * values + charges.base, spans)

    def _risked(self, sent: Ints, cells: Any) -> Floats | float:
        if self._risk is None:
            return 0.0
        first, last = (ends[cells] for ends in self._risk.spans)
        return np.asarray(self._risk.values[np.minimum(first + sent, last)])

    @cached_property
    def lacking(self) -> Floats:
        """Return max(need, 0) as [branch, size]."""
        return self.need.clip(0) if self.need.min() < 0 else self.need

    @cached_property
    def for_kernels(self) -> tuple[Floats, Floats, Floats, Floats, Ints]:
        """Return the five arrays from which a kernel works out costs.

        They are need [size, branch]; limits [least or most, size, branch], or empty; rates
        [`Rate`]; and the risks with their spans [first or last, size, branch], or both empty.
        """
        charges = self.charges
        risks, spans = self._risk or (np.zeros(0), np.zeros((2, 0, 0), np.int64))
        ends = np.array(self.limits) if self.limits else np.zeros((2, 0, 0))
        rates = np.empty(len(Rate))
        rates[Rate.SHORT], rates[Rate.OVER] = charges.short, charges.over
        rates[Rate.PER_LOT], rates[Rate.PER_SINGLE] = charges.lot, charges.single
        rates[Rate.NORM], rates[Rate.PENALTY] = self.norm, self.penalty
        return (
            np.array(self.need.T, np.float64, order="C"),
            np.array(ends.transpose(0, 2, 1), np.float64, order="C"),
            rates,
            risks,
            np.array(spans.transpose(0, 2, 1), order="C"),
        )

    def of(self, lots: Ints, multiple: Ints, branch: Ints | slice = slice(None)) -> Floats:
        """Return what `multiple` of the lots [..., size] cost the branches. All three broadcast."""
        return self._of_supply(lots * multiple[..., None], branch) + self.charges.lot * multiple

    def of_mix(
        self, supply: Ints, lots: Ints, singles: Ints | int, branch: Ints | slice = slice(None)
    ) -> Floats:
        """Return the costs of supplies [i, size] that consist of so many lots and single pieces."""
        as_one_lot = self.of(supply, np.ones(len(supply), np.int64), branch)
        return as_one_lot + self.charges.lot * (lots - 1) + self.charges.single * singles

    def best_level(self, rate: Floats | float, at_least: int) -> Ints:
        """Return the pieces [branch, size] that cost least under norm 1, at `rate` more for each.

        `at_least` is the lower end of the total. No best plan tops a size up beyond both that
        and its `enough`.
        """
        top = np.maximum(self.enough, at_least)
        if self.uncertain:  # the first level from which the cost no longer falls
            low = 0 * top
            while (low < top).any():
                middle = (low + top) // 2
                rise = self.of_sizes(middle + 1) - self.of_sizes(middle) + np.reshape(rate, (-1, 1))
                falls = (rise < 0) & (low < top)
                low, top = np.where(falls, middle + 1, low), np.where(falls, top, middle)
            return low
        corners = [
            0 * top,
            np.floor(self.lacking),
            np.ceil(self.lacking),
            *(self.limits or ()),
            top,
        ]
        levels = np.sort(np.minimum(np.array(corners, np.int64), top), 0)
        costs = self.of_sizes(levels) + np.reshape(rate, (-1, 1)) * levels
        return np.asarray(np.take_along_axis(levels, costs.argmin(0)[None], 0)[0])

    @cached_property
    def enough(self) -> Ints:
        """Return the pieces [branch, size] beyond which a further one lowers no cost."""
        pieces = np.ceil(self.lacking).astype(np.int64)
        if self._risk:
            pieces = self._risk.spans[1] - self._risk.spans[0]
        return np.maximum(pieces, self.limits.least) if self.limits else pieces

    def of_sizes(self, sent: Ints) -> Floats:
        """Return miss + risk + penalty x breach for each cell of sent [..., branch, size]."""
        parts = self.misses(sent)
        return parts + self.penalty * breach(sent, *self.limits) if self.limits else parts

    def of_size(self, size: int, sent: Ints, branch: Ints) -> Floats:
        """Return miss + risk + penalty x breach for so many pieces of one size at these branches.

        The norm of these parts over all sizes is a delivery's cost without its charges. Past a
        limit that norm is lower than the cost, and still at least the penalty.
        """
        part = miss(sent, self.need[branch, size], self.charges.short, self.charges.over)
        if self.uncertain:
            part += self._risked(sent, (branch, size))
        if self.limits:
            part += self.penalty * breach(sent, *(ends[branch, size] for ends in self.limits))
        return np.asarray(part)

    def misses(self, supply: Ints, branch: Ints | slice = slice(None)) -> Floats:
        """Return miss + risk for each size of the supplies [..., size] at these branches."""
        misses = miss(supply, self.need[branch], self.charges.short, self.charges.over)
        return np.asarray(misses + self._risked(supply, branch) if self.uncertain else misses)

    def joined(self, misses: Floats) -> Floats:
        """Return the norm along the last axis, safe from overflow for a large p."""
        if self.norm == 1:
            return np.asarray(row_sums(misses))
        largest = misses.max(-1)
        if self.norm == math.inf:
            return np.asarray(largest)
        scaled = misses / np.where(largest > 0, largest, 1)[..., None]
        return np.asarray(largest * (scaled**self.norm).sum(-1) ** (1 / self.norm))

    def breaches(self, supply: Ints, branch: Ints | slice = slice(None)) -> Floats:
        """Return the pieces by which each supply [..., size] passes the limits."""
        if not self.limits:
            return np.zeros(np.broadcast_shapes(supply.shape, self.need[branch].shape)[:-1])
        past = row_sums(breach(supply, *(ends[branch] for ends in self.limits)))
        return np.asarray(past * supply.any(-1))

    def _of_supply(self, supply: Ints, branch: Ints | slice = slice(None)) -> Floats:
        deviation = self.joined(self.misses(supply, branch))
        return (
            deviation + self.penalty * self.breaches(supply, branch) if self.limits else deviation
        )

    @cached_property
    def idle(self) -> Floats:
        """Return what it costs each branch to get nothing."""
        return self._of_supply(np.zeros(self.need.shape[1], np.int64))

    @cached_property
    def loose_supply(self) -> Ints:
        """Return what each [branch, size] lacks, rounded half up and brought within the limits."""
        supply = np.floor(self.lacking + 0.5).astype(np.int64)
        return supply.clip(*self.limits) * supply.any(1, keepdims=True) if self.limits else supply

    @cached_property
    def loose_pieces(self) -> Ints:
        return row_sums(self.loose_supply)

    @cached_property
    def loose(self) -> Floats:
        """Return what its loose supply costs each branch, or infinity if none is allowed."""
        if self.charges.loose is None:
            return np.full(len(self.need), math.inf)
        return self._of_supply(self.loose_supply) + self.charges.loose * self.loose_pieces

    @cached_property
    def spread(self) -> float:
        """Return sizes ** (1 / norm - 1), the norm of one piece that is spread over all sizes."""
        return float(self.need.shape[1] ** (1 / self.norm - 1))

    @cached_property
    def of_a_piece(self) -> float:
        """Return about what one piece more or less costs, which sets the scale of multipliers."""
        return self.spread * ((self.charges.short + self.charges.over) / 2 or 1)

    @property
    def least_of_a_piece(self) -> float:
        """Return the least that a supply costs for each piece by which its sum misses the need."""
        return min(self.spread, 1.0) * max(min(self.charges.short, self.charges.over), 0.0)

    def most_in_all(self, pieces: int) -> float:
        """Return an upper bound on the summed costs of so many pieces, sent within the limits."""
        charges = self.charges
        misses = float(self.misses(np.zeros(1, np.int64)).sum()) + max(charges.over, 0) * pieces
        return max(self.spread, 1.0) * misses + (charges.lot + charges.single) * pieces

    @cached_property
    def amounts(self) -> Floats | None:
        """Return numbers of which every cost is a whole combination, or None if there are none."""
        charges = self.charges
        if (
            self.uncertain
            or self.norm not in (1, math.inf)
            or charges.short % 1
            or charges.over % 1
        ):
            return None
        return np.append(self.need, [1, charges.lot, charges.single, charges.lot_type])
