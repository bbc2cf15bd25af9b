"""What the best combination of some lot-types costs each branch, for many such sets at once."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..bounds.costs import Costs
from ..model.arrays import Floats, Ints
from ..model.cost import KERNEL_ARGUMENTS, Rate, breach, miss, risk
from ..model.problem import Multiplier, Plan
from ..runtime.compiling import kernel

_WORK_PER_CALL = 30_000_000
_MOST_PIECES, _MOST_CELLS = 600, 10_000_000
"""The limits of the table by size: its pieces in one size, and all its cells."""
_NO_TABLE = np.zeros((0, 0))


class Supplies:
    """At one multiplier of the total. Branches are in the order of their volume, so that a supply
    need be held only against the run of those that could gain from it."""

    def __init__(self, costs: Costs, multiplier: Multiplier) -> None:
        problem, self._costs, self.multiplier = costs.problem, costs, multiplier
        self.order = np.argsort(problem.cost.need.sum(1), kind="stable")
        self._volume = problem.cost.need.sum(1)[self.order]
        self._price = np.broadcast_to(problem.by_branch(multiplier), len(self.order))[self.order]
        need, limits, rates, risks, spans = problem.cost.for_kernels
        self._facts = self._sorted(need), self._sorted(limits), rates, risks, self._sorted(spans)
        self._level = self._sorted(costs.level(multiplier))
        self.without_a_lot = self._sorted(costs.without_a_lot(multiplier))
        self.constant_term = costs.constant_term(multiplier)
        self._table = np.zeros((0, 0, 0))
        self._floors: tuple[Floats | None, Floats] = None, _NO_TABLE
        self._most_in_a_size = problem.multiples[1] * max(
            high for _, high in problem.family.per_size
        )

    def _sorted(self, values: NDArray[Any]) -> NDArray[Any]:
        return values.take(self.order, -1) if values.size else values

    @cached_property
    def unavoidable(self) -> Floats:
        """Return [branch]: the priced cost that no supply avoids, as most of an expected loss.

        Steps and margins are measured from it. It is taken as 0 where the demand is certain.
        """
        problem = self._costs.problem
        if problem.uncertainty is None:
            return np.zeros(len(self.order))
        price = np.broadcast_to(problem.by_branch(self.multiplier), len(self.order))
        level = problem.cost.best_level(price, 0)
        return self._sorted(problem.cost.of_sizes(level).sum(1) + price * level.sum(1))

    def alone(self, lots: Ints) -> Floats:
        """Return [row, branch]: the least priced cost with that one lot-type, or without any."""
        table = self._costs.table(np.ascontiguousarray(lots), self.multiplier)
        return self._sorted(table.values)

    def of_plan(self, plan: Plan) -> Floats:
        return self._sorted(self._costs.of_plan(plan, self.multiplier))

    def by_size(self, held: Floats) -> Floats | None:
        """Return [branch, size, pieces]: each size's priced cost in a delivery, with its singles.

        It has as many pieces as could cost less than held [branch]. It is None if the norm is not
        1, or if they are too many.
        """
        problem, table = self._costs.problem, self._table
        while problem.norm == 1:
            if table.size:
                least = table.min(2)
                is_rising = table[..., -1] >= table[..., -2]
                is_dear = table[..., -1] - least >= (held - least.sum(1))[:, None]
                if (is_rising & is_dear).all() or table.shape[2] > self._most_in_a_size:
                    return table
            width = 2 * table.shape[2] or int(problem.cost.lacking.max() * 1.2) + 8
            if width > _MOST_PIECES or width * problem.demand.size > _MOST_CELLS:
                break
            table = self._table = self._tabled(width)
        return None

    def _tabled(self, width: int) -> Floats:
        cost, pieces = self._costs.problem.cost, np.arange(width)[:, None, None]
        level = self._costs.level(self.multiplier).T.astype(np.int64)
        full = np.maximum(pieces, level) if level.size else pieces
        costs = cost.of_sizes(full + np.zeros(cost.need.shape, np.int64))
        costs = costs + cost.charges.single * (full - pieces)
        costs = costs[:, self.order] + self._price[:, None] * (
            full[:, self.order] if level.size else full
        )
        return np.ascontiguousarray(costs.transpose(1, 2, 0))

    def sums(
        self, lots: Ints, sets: Ints, given: Ints, held: Floats, alone: Floats = _NO_TABLE
    ) -> Floats:
        """Return [set, 2]: the sum of costs before and after the combinations given [i, place] are
        tried.

        Before, a branch has the least of held [branch] and of alone [row, branch] for the rows of
        sets [set, place].
        """
        parts = self._run(lots, sets, given, held, alone, keep=False)
        return np.vstack([np.zeros((0, 2)), *(sums for sums, _ in parts)])

    def least(
        self, lots: Ints, sets: Ints, given: Ints, held: Floats, alone: Floats = _NO_TABLE
    ) -> Floats:
        """Return [set, branch]: the least cost once the combinations are tried, with the arguments
        of `sums`.
        """
        parts = self._run(lots, sets, given, held, alone, keep=True)
        return np.vstack([np.zeros((0, len(held))), *(least for _, least in parts)])

    def _run(
        self, lots: Ints, sets: Ints, given: Ints, held: Floats, alone: Floats, keep: bool
    ) -> Iterator[tuple[Floats, Floats]]:
        runs = self._runs(int(lots.sum(1).max(initial=0) * given.sum(1).max(initial=0)), held)
        facts = *self._facts, self._level, self._price, runs, np.ascontiguousarray(lots)
        step = max(1, _WORK_PER_CALL // ((len(given) + 2) * (len(held) + 64) * lots.shape[1]))
        for first in range(0, len(sets), step):
            self._costs.watch.check()
            some = np.ascontiguousarray(sets[first : first + step])
            sums, least = np.empty((len(some), 2)), np.empty((len(some) if keep else 1, len(held)))
            try_combinations(*facts, some, np.ascontiguousarray(given), held, alone, sums, least)
            yield sums, least

    def _least_by_pieces(self, table: Floats, most: int) -> Floats:
        """Return [pieces, branch]: the least that so many pieces cost, however they are spread.

        Each size's cost is convex, so the cheapest steps come first.
        """
        if self._floors[0] is not table:
            steps = np.sort(np.diff(table).reshape(len(table), -1))
            self._floors = table, np.column_stack([table[..., 0].sum(1), steps]).cumsum(1).T
        floors = self._floors[1][: most + 1]
        return np.pad(floors, ((0, most + 1 - len(floors)), (0, 0)), constant_values=math.inf)

    def _runs(self, most: int, held: Floats) -> Ints:
        """Return [pieces, 2]: the run of branches for which so many pieces could cost less than
        `held`.
        """
        problem, branches = self._costs.problem, len(held)
        if (most + 1) * branches > _WORK_PER_CALL // 10:
            return np.tile([0, branches], (most + 1, 1))
        charges, pieces = problem.charges, np.arange(most + 1)[:, None]
        excess, spread = pieces - self._volume, min(problem.cost.spread, 1.0)
        if problem.uncertainty is not None and (table := self.by_size(held)) is not None:
            floor = self._least_by_pieces(table, most)
        elif charges.top_up is None:
            floor = spread * np.maximum(charges.over * excess, -charges.short * excess)
            floor += self._price * pieces
        else:  # singles may lift the pieces to the volume, and beyond it if they are paid for
            rate = charges.top_up + self._price
            floor = np.where(excess < 0, -np.minimum(rate, charges.short), charges.over) * excess
            floor = np.where(rate + charges.over < 0, -math.inf, floor + self._price * pieces)
        could = floor < held + 1e-9
        ends = could.argmax(1), branches - could[:, ::-1].argmax(1)
        return np.ascontiguousarray(np.column_stack(ends) * could.any(1, keepdims=True))


@kernel(
    f"void({KERNEL_ARGUMENTS}, f8[:, ::1], f8[::1], i8[:, ::1], i8[:, ::1], i8[:, ::1], i8[:, ::1],"
    " f8[::1], f8[:, ::1], f8[:, ::1], f8[:, ::1])"
)
def try_combinations(
    need: Floats,
    limits: Floats,
    rates: Floats,
    risks: Floats,
    spans: Ints,
    level: Floats,
    price: Floats,
    runs: Ints,
    lots: Ints,
    sets: Ints,
    given: Ints,
    held: Floats,
    alone: Floats,
    sums: Floats,
    least: Floats,
) -> None:
    """Fill sums [set, 2] as `Supplies.sums` describes, and least [set, branch] unless that has one
    row for all.

    The first six are as for `tabulating.scan`, and price [branch] is the multiplier.
    """
    sizes, branches = need.shape
    short, over, per_lot = rates[Rate.SHORT], rates[Rate.OVER], rates[Rate.PER_LOT]
    norm, penalty = rates[Rate.NORM], rates[Rate.PENALTY]
    per_single, topped = rates[Rate.PER_SINGLE], len(level) > 0
    off, supply = np.empty(branches), np.empty(sizes)
    for at in range(len(sets)):
        best = least[min(at, len(least) - 1)]
        for b in range(branches):
            best[b] = held[b]
        for place in range(sets.shape[1] if len(alone) else 0):
            own = alone[sets[at, place]]
            for b in range(branches):
                best[b] = own[b] if own[b] < best[b] else best[b]
        before = 0.0
        for b in range(branches):
            before += best[b]
        for way in range(len(given)):
            pieces, count = 0, 0
            for place in range(sets.shape[1]):
                count += given[way, place]
            for size in range(sizes):
                in_size = 0
                for place in range(sets.shape[1]):
                    in_size += given[way, place] * lots[sets[at, place], size]
                supply[size], pieces = in_size, pieces + in_size
            start, stop = runs[pieces, 0], runs[pieces, 1]
            width = stop - start
            if width == 0:
                continue
            prices, kept = price[start:stop], best[start:stop]
            for b in range(width):
                off[b] = 0.0
            for size in range(sizes):
                sent, wanted = supply[size], need[size, start:stop]
                if topped:
                    levels = level[size, start:stop]
                    for b in range(width):
                        full = levels[b] if levels[b] > sent else sent
                        off[b] += miss(full, wanted[b], short, over)
                        off[b] += (per_single + prices[b]) * (full - sent)
                elif norm == 1 and short == 1 and over == 1:
                    for b in range(width):
                        off[b] += miss(sent, wanted[b], 1.0, 1.0)
                elif norm == 1:
                    for b in range(width):
                        off[b] += miss(sent, wanted[b], short, over)
                else:
                    for b in range(width):
                        apart = miss(sent, wanted[b], short, over)
                        off[b] = off[b] + apart * apart if norm == 2 else max(off[b], apart)
                for b in range(width if len(risks) else 0):
                    full = max(sent, level[size, start + b]) if topped else sent
                    off[b] += risk(risks, spans, size, start + b, full)
            for b in range(width if norm == 2 else 0):
                off[b] = math.sqrt(off[b])
            for size in range(sizes if penalty else 0):
                sent, low, high = (
                    supply[size],
                    limits[0, size, start:stop],
                    limits[1, size, start:stop],
                )
                for b in range(width):
                    full = max(sent, level[size, start + b]) if topped else sent
                    off[b] += penalty * breach(full, low[b], high[b])
            for b in range(width):
                value = off[b] + prices[b] * pieces + per_lot * count
                kept[b] = value if value < kept[b] else kept[b]
        after = 0.0
        for b in range(branches):
            after += best[b]
        sums[at, 0], sums[at, 1] = before, after
