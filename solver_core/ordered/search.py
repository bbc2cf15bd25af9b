"""Exchanging lot-types for better plans, in turns with the enumeration that proves one best."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..assignment.knapsack import TooLarge
from ..bounds.costs import Costs, Table
from ..branching.node import openings
from ..columns import pricing
from ..heuristics import swaps
from ..heuristics.incumbent import Incumbent
from ..model.arrays import Floats, Ints
from ..model.candidates import distinct, lots_array, neighbours, others
from ..model.family import Rules
from .by_sums import WorstAndSum, capped_bounds, cheapest_within
from .enumeration import MOST_CELLS, Enumeration

_WORK_ON_TIES = 300_000_000
_WORK_OF_A_PLAN = 1_000_000
_WORK_OF_A_TURN = 12_000_000
_PATIENCE = 150
"""Turns of exchanges without a better plan, after which they get rarer, or the search ends."""


@dataclass(frozen=True, eq=False)
class _OrderedTable(Table):
    """Its values have more columns than there are branches: the settled ones follow."""

    order: Floats

    def value(self, held: Floats) -> float:
        return float(np.sort(held) @ self.order)

    def alone(self) -> Floats:
        return np.asarray(np.sort(self.values) @ self.order + self.fixed)

    def changes(self, held: Floats) -> Floats:
        joined = np.minimum(self.values, held)
        joined.sort(1)
        joined -= np.sort(held)
        return np.asarray(joined @ self.order + self.fixed)


class OrderedSearch:
    def __init__(self, costs: Costs, best: Incumbent, promising: Table, seed: int) -> None:
        problem = costs.problem
        assert problem.order is not None
        self._costs, self._best, self._order = costs, best, problem.order
        self._random, self._work = np.random.default_rng(seed), 0
        self._required = lots_array(problem, problem.required)
        cells = problem.family.count * len(self._order)
        self._listed = cells * min(problem.lot_types, problem.family.count) <= MOST_CELLS
        self._tabled = 4 * cells <= MOST_CELLS
        self._pool, self._multiplier = promising.lots, costs.problem.by_run(best.multiplier)[0]
        self._stale = self._turns = 0
        self._tried_sums = False

    def search(self) -> None:
        for _ in range(3):
            self._exchange()
        floor = self._floor()
        self._best.prove(floor)
        if not self._listed:
            if self._tabled and floor < self._best.cutoff and self._proved_by_sums():
                return
            while self._stale < _PATIENCE and floor < self._best.cutoff:
                self._exchange()
            self._best.set_aside(floor)
            return
        members = self._costs.problem.family.members()
        for opened, unused in openings(self._costs.problem):
            slots = self._costs.problem.lot_types - len(unused) - len(opened)
            if self._go_through(opened, others(others(members, unused), opened), slots):
                return

    def _floor(self) -> float:
        """Return the objective if every branch had the lot-type that suits it best."""
        costs, problem = self._costs, self._costs.problem
        searched = isinstance(problem.family, Rules) and problem.family.count > 20_000
        lots = self._pool if searched else problem.family.members()
        floor = np.minimum.reduce([table.values.min(0) for table in costs.tables(lots, 0.0)])
        if not searched:
            return problem.value(floor)
        with suppress(TooLarge):
            return problem.value(pricing.floors(costs, floor, 0.0))
        return 0.0

    def _proved_by_sums(self) -> bool:
        """Tell whether bounds from plain sums prove the best plan.

        Required lot-types count as free of charge here, and quotas are left out.
        """
        best, problem, watch = self._best, self._costs.problem, self._costs.watch
        order, self._tried_sums = self._order, True
        lots = others(problem.family.members(), self._required)
        slots = min(problem.lot_types - len(self._required), len(lots))
        rises_once = order[0] < order[-1] and np.count_nonzero(np.diff(order)) == 1
        if slots < 1 or (order[-1] and not rises_once):
            return False
        for opened, _ in openings(problem) if problem.fewer_may_win else ():
            best.offer(opened)  # the sums cover only sets of at least one more

        def beside_required(multiplier: float, weight: float) -> Floats:
            held = self._priced(self._required, multiplier).min(0, initial=math.inf)
            values = self._priced(lots, multiplier, held)
            return np.multiply(values, weight, out=values)

        def offer(rows: Ints) -> float:
            best.offer(np.vstack([self._required, lots[rows]]), exactly=False)
            return best.cutoff

        assert best.plan is not None
        values = beside_required(0.0, order[-1] - order[0] if rises_once else 1)
        if rises_once:
            multiplier = problem.by_run(best.multiplier)[0]
            count = int(np.count_nonzero(order > order[0]))
            constant = problem.paid - order[0] * multiplier * problem.between[multiplier > 0]
            summed, opening = beside_required(multiplier, order[0]), problem.fixed(lots)
            sums = WorstAndSum(values, count, summed, opening, constant, slots, watch)
            bounds = sums.bounds(best.cutoff, offer)
        else:
            guess = np.append(best.plan.costs, problem.pinned.costs)
            bounds = capped_bounds(values, order, slots, guess, offer, watch)
        for bound in bounds:
            best.raise_bound(bound)
            if best.prunes(bound):
                if not order[:-1].any():
                    best.breaks_ties = True
                    offer(cheapest_within(values, best.plan.objective - problem.paid, slots, watch))
                return True
        return False

    def _go_through(self, opened: Ints, lots: Ints, slots: int) -> bool:
        """Go through the sets of `slots` of these lot-types beside `opened`.

        Return True if sums gave the whole proof on the way.
        """
        best, problem = self._best, self._costs.problem
        if problem.fewer_may_win or not slots or not len(lots):
            best.offer(opened)
        base = problem.paid + float(problem.fixed(opened).sum())
        held = self._priced(opened, 0.0).min(0, initial=math.inf)
        facts = self._priced(lots, 0.0), problem.fixed(lots), self._order, held
        sets, turn = Enumeration(*facts, slots, problem.fewer_may_win), self._work
        pinned = float(problem.pinned.costs.sum())
        while not sets.done:
            self._costs.watch.check()
            assert best.plan is not None
            best.set_aside(best.cutoff)
            if self._work >= _WORK_ON_TIES and not self._tried_sums and self._proved_by_sums():
                return True
            best.breaks_ties = self._work < _WORK_ON_TIES
            before, tie = sets.work, best.plan.objective * (1 + 1e-11) + 1e-11
            rows = sets.go_on(best.cutoff - base, tie - base, best.sum_to_beat + pinned)
            self._work += sets.work - before
            if rows is not None:
                best.nodes += 1
                self._work += _WORK_OF_A_PLAN
                best.offer(np.vstack([opened, lots[rows]]))
            if self._work > turn + _WORK_OF_A_TURN * (1 + self._stale // _PATIENCE):
                turn = self._work
                self._exchange()
        return False

    def _priced(self, lots: Ints, multiplier: float, held: Floats | float = math.inf) -> Floats:
        """Return [row, branch]: the least priced cost, beside the costs `held`."""
        settled, first = self._costs.problem.pinned.costs, 0
        values = np.empty((len(lots), len(self._order)))
        for table in self._costs.tables(lots, multiplier):
            part = np.hstack([table.values, np.tile(settled, (len(table.lots), 1))])
            values[first : first + len(part)], first = np.minimum(part, held), first + len(part)
        return values

    def _values(self, lots: Ints, multiplier: float) -> Floats:
        """Return [row, branch]: the cost of the multiple that is best at this multiplier."""
        table, problem = self._costs.table(lots, multiplier), self._costs.problem
        values = table.values - multiplier * table.pieces if multiplier else table.values
        return np.hstack([values, np.tile(problem.pinned.costs, (len(lots), 1))])

    def _exchange(self) -> None:
        """Shake the best plan's lot-types, and go on to a choice that no single exchange
        improves.
        """
        costs, best, random = self._costs, self._best, self._random
        problem, plan, fixed = costs.problem, best.plan, len(self._required)
        assert plan is not None
        self._turns += 1
        held = distinct(self._required, plan.lot_types)
        near = []
        if problem.family.count > costs.rows_held:
            near = [neighbours(problem.family, lot, random) for lot in held[fixed:]]
        rest = np.vstack([*near, self._pool])
        lots = distinct(held, rest[random.permutation(len(rest))])[: costs.rows_held]
        # At the multiplier of a piece, lot-types that make the total easy to meet look better.
        values = self._values(lots, self._multiplier * random.choice([0, 0.5, 1]))
        chosen = list(range(len(held)))
        if self._turns > 1:
            chosen = swaps.shaken(chosen, fixed, len(lots), random)
        for order in self._blurred(), self._order + 1e-7 * self._order.max():
            table = _OrderedTable(
                lots, 0.0, values, np.zeros((0, 0), np.int32), problem.fixed(lots), order
            )
            chosen = swaps.improve(table, chosen, fixed, problem.lot_types, costs.watch)
            best.offer(lots[chosen], exactly=False)
        if self._multiplier or problem.type_lots:  # the table misjudges these, so try more
            chosen = list(range(len(held)))
            if len(held) > fixed:
                del chosen[random.integers(fixed, len(held))]
            changes = table.changes(values[chosen].min(0, initial=values.max()))
            changes[chosen] = math.inf
            other = changes.argsort()[min(int(random.exponential(6)), len(lots) - 1)]
            if len(chosen) < problem.lot_types and other not in chosen:
                best.offer(lots[[*chosen, other]], exactly=False)
        self._stale = self._stale + 1 if best.plan is plan else 0

    def _blurred(self) -> Floats:
        """Return weights that reach down to the next ranks, so that near misses count on a
        plateau.
        """
        reach = len(self._order) * 10 ** self._random.uniform(-2.3, -0.5)
        tail = np.exp(-np.arange(min(len(self._order), int(6 * reach) + 2, 600)) / max(reach, 0.5))
        return np.convolve(self._order[::-1], tail / tail.sum())[: len(self._order)][::-1].copy()
