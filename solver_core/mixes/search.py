"""Better plans by exchanges, and then the proof."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from math import comb

import numpy as np

from ..assignment.fit import Fit
from ..assignment.knapsack import TooLarge
from ..bounds.costs import Costs
from ..branching.node import openings
from ..feasibility.totals import workable_lot_sizes
from ..heuristics.incumbent import Incumbent
from ..model.arrays import Floats, Ints
from ..model.candidates import distinct, lots_array, others, shaped
from .exchanges import Exchanges
from .floor import floor_within_total
from .pairs import Pairs
from .refitting import Refitting
from .sets import MOST_CELLS, SETS_A_ROUND, Sets
from .supplies import Supplies

_MOST_LISTED = 3_500
_MOST_UNBOUNDED_WORK = 2e12
"""Of costing every set, as it takes where a branch may get three lot-types or more."""
_QUICKLY_PROVED = 3_000_000
"""Sets. Where there are more, plans are first sought by chance too."""
_SHAKES = 12
_MOST_ROUNDS = 8
_TRIED_A_ROUND = 200
"""Of the sets that a bound leaves, while it is still being raised."""


class MixSearch:
    def __init__(self, costs: Costs, best: Incumbent, seed: int) -> None:
        self._costs, self._best, self._problem = costs, best, costs.problem
        self._required = lots_array(self._problem, self._problem.required)
        self._random = np.random.default_rng(seed)
        self._supplies = Supplies(costs, 0.0)
        self._floor = floor_within_total(self._problem)

    @cached_property
    def _exchanges(self) -> Exchanges:
        return Exchanges(self._costs, self._random)

    def search(self) -> None:
        self._best.prove(self._floor)
        try:
            self._search()
        except TooLarge:
            if self._problem.most_mixed > 1:
                Refitting(self._costs, self._best, self._random).search(self._floor)
            self._best.set_aside(self._floor)

    def _search(self) -> None:
        best, problem = self._best, self._problem
        lots, free = self._first_lots(), problem.lot_types - len(problem.required)
        if self._exchanges.are_quick:
            self._exchange(lots)
            count = problem.family.count
            is_soon_proved = problem.most_mixed == 2 and free <= 3 and count <= _MOST_LISTED
            is_soon_proved = is_soon_proved and problem.norm == 1 and best.is_sound
            if not is_soon_proved and comb(count, min(free, count)) > _QUICKLY_PROVED:
                self._shake()
        best.seek_only_sound_plans()
        if not best.prunes(self._floor):
            self._prove()

    def _held_lots(self) -> Ints:
        plan = self._best.plan
        return distinct(self._required, plan.lot_types) if plan else self._required

    def _first_lots(self) -> Ints:
        problem, lots = self._problem, self._held_lots()
        if self._best.plan is None:
            sizes = np.array(workable_lot_sizes(problem, self._costs.watch) or (), np.int64)
            curves = np.tile(problem.cost.lacking.sum(0) + 1e-9, (len(sizes), 1))
            lots = distinct(lots, shaped(problem.family, curves, sizes))
        if found := self._offer(lots):
            self._supplies = Supplies(self._costs, found.multiplier)
        return lots

    def _offer(self, lots: Ints) -> Fit | None:
        with suppress(TooLarge):
            return self._best.offer(lots, self._supplies.multiplier, exactly=False)
        return None

    def _cap(self) -> Floats:
        """Return a cost for each branch that is far above what it is likely to cost."""
        plan, supplies = self._best.plan, self._supplies
        if plan is None or not self._best.is_sound:
            return np.asarray(supplies.alone(self._exchanges.pool[:20]).max(0))
        priced = supplies.of_plan(plan)
        if self._problem.uncertainty is None:
            return np.asarray(priced + plan.costs[supplies.order] + 2 * plan.costs.mean() + 1)
        avoidable = (priced - supplies.unavoidable).clip(0)
        return np.asarray(priced + avoidable / 2 + 2 * avoidable.mean() + 1e-6)

    def _exchange(self, lots: Ints) -> None:
        """Exchange lot-types while that helps, and again at each better plan's multiplier."""
        best = self._best
        while True:
            before = best.plan
            lots, value = self._exchanges.improve(self._supplies, lots, self._cap())
            if value < best.cutoff:
                self._offer(lots)
            if best.plan is before or best.multiplier == self._supplies.multiplier:
                return
            self._supplies = Supplies(self._costs, best.multiplier)

    def _shake(self) -> None:
        failures = 0
        while failures < _SHAKES and self._floor < self._best.cutoff:
            before = self._best.plan
            self._exchange(self._exchanges.shaken(self._held_lots()))
            failures = failures + 1 if self._best.plan is before else 0

    def _prove(self) -> None:
        problem, best = self._problem, self._best
        count = problem.family.count
        if count > _MOST_LISTED or count * len(problem.demand) > MOST_CELLS:
            if len(self._required) < problem.lot_types:
                raise TooLarge
            every = self._required
        else:
            every = problem.family.members()
        cases = [
            (opened, unused, free)
            for opened, unused in openings(problem)
            for most in [min(problem.lot_types, len(every)) - len(self._required)]
            for free in range(most, -1 if problem.fewer_may_win else most - 1, -1)
        ]
        plan = best.plan if best.is_sound else None
        multipliers = self._supplies.of_plan(plan) if plan else self._cap()
        if plan and problem.most_mixed == 2 and len(every) > 2 * len(self._exchanges.promising):
            core = distinct(self._held_lots(), self._exchanges.promising)
            free = min(problem.lot_types, len(core)) - len(self._required)
            multipliers = self._rounds(core, len(self._required), free, multipliers, None)
        for left, (opened, unused, free) in zip(range(len(cases), 0, -1), cases, strict=True):
            lots = others(distinct(opened, every), unused)
            on_bound = best.raise_bound if left == 1 else lambda _: None
            multipliers = self._rounds(lots, len(opened), free, multipliers, on_bound)
        best.set_aside(best.cutoff)

    def _rounds(
        self,
        lots: Ints,
        opened: int,
        free: int,
        multipliers: Floats,
        on_bound: Callable[[float], None] | None,
    ) -> Floats:
        """Rule out or fit every set of the first lots and `free` others, and return the last
        multipliers.

        Without `on_bound` it is a trial on some lot-types, which only finds good multipliers.
        """
        best, problem, supplies = self._best, self._problem, self._supplies
        sets = Sets(self._costs, best, supplies, lots, opened, free)
        if problem.most_mixed < 2 or min(problem.most_mixed, opened + free) > 2:
            if comb(len(lots) - opened, free) * sets.work > _MOST_UNBOUNDED_WORK:
                raise TooLarge
            graph = -1.0, np.zeros(len(lots)), np.zeros((len(lots),) * 2)
            sets.cost_and_fit_all(graph, self._cap)
            return multipliers
        pairs, reached = Pairs(self._costs, supplies, lots, sets.alone), -math.inf
        for round_ in range(_MOST_ROUNDS):
            weakest, bounds = sets.weakest(graph := pairs.graph(multipliers))
            if on_bound:
                on_bound(float(bounds.min(initial=best.cutoff)))
            complete = len(bounds) < SETS_A_ROUND
            is_last = complete and on_bound is not None
            sets.cost_and_fit(
                weakest[: None if is_last else _TRIED_A_ROUND], self._cap(), exactly=is_last
            )
            if on_bound and complete:
                return multipliers
            stalled = len(bounds) and bounds[0] - reached < 0.05 * (best.cutoff - bounds[0])
            if not best.is_sound or stalled or (complete and round_) or not weakest.size:
                break
            reached = float(bounds[0])
            avoidable = abs(best.cutoff - supplies.unavoidable.sum())
            multipliers = pairs.raised(multipliers, weakest, best.cutoff + 0.002 * avoidable)
        if on_bound:
            sets.cost_and_fit_all(graph, self._cap)
        return multipliers
