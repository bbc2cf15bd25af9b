"""Good plans where the sets of lot-types, or their combinations, are too many to try.

A draft is shaken, annealed again, and kept unless it is much worse. Each best draft so far is
fitted to the totals and quotas, on the combinations that it uses and those near them.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..assignment.knapsack import TooLarge
from ..assignment.leaf import best_assignment
from ..bounds.costs import Costs
from ..heuristics.incumbent import Incumbent
from ..model.arrays import Ints
from ..model.candidates import distinct, lots_array, seeds
from .drafts import Annealer, Draft
from .shaking import shaken

_PATIENCE = 100
_PATIENCE_OF_A_DRAFT = 6
"""Shakes without gain, for each pair of lot-types."""
_HEAT = 0.055
_SWEEPS = 3
_TOLERANCE = 0.1
"""How much worse a draft may typically be and still be kept, by the root of the branches."""
_STRICTER, _LAXER, _STRICTNESS = 1.05, 0.98, (0.7, 50.0)
_MOST_CELLS = 2_000_000


class Refitting:
    def __init__(self, costs: Costs, best: Incumbent, random: np.random.Generator) -> None:
        self._costs, self._best, self._random = costs, best, random
        self._problem = costs.problem
        self._required = lots_array(self._problem, self._problem.required)
        self._annealer = Annealer(costs, random)
        self._heat = _HEAT * min(len(self._problem.demand), 60) ** (1 / 3)
        self._pairs = min(self._problem.lot_types - len(self._required), 20) ** 2 + 1
        self._failures = 0
        self._finest: Draft | None = None
        """The one that gave the best plan. New starts take turns with it."""

    def search(self, floor: float) -> None:
        """Look for better plans until one meets the bound `floor`, or there has long been no better
        one.
        """
        problem, plan = self._problem, self._best.plan
        lots = distinct(self._required, plan.lot_types) if plan else self._required
        while self._goes_on(floor):
            more = self._random.permutation(seeds(problem, 4 * problem.lot_types, self._random))
            lots = distinct(lots, more)[: problem.lot_types]
            self._pursue(Draft.of(lots, np.zeros((len(problem.demand), len(lots)))), floor)
            lots = self._required
            if self._finest and self._goes_on(floor):
                self._pursue(Draft.of(self._finest.lots, self._finest.given), floor)

    def _goes_on(self, floor: float) -> bool:
        return floor < self._best.cutoff and self._failures < _PATIENCE * self._pairs

    def _pursue(self, draft: Draft, floor: float) -> None:
        annealer, best, random = self._annealer, self._best, self._random
        annealer.price_at(best.multiplier)
        annealer.strictness = 1.0
        annealer.anneal(draft, self._heat, 10 * _SWEEPS)
        tolerance = _TOLERANCE * math.sqrt(len(draft.given)) * random.uniform(0.2, 1.3)
        trial, held, record, failures = draft, annealer.judge(draft), math.inf, 0
        while failures < _PATIENCE_OF_A_DRAFT * self._pairs and self._goes_on(floor):
            found, failures = annealer.judge(trial), failures + 1
            self._failures += 1
            rise = found.value - held.value + annealer.strictness * (found.faults - held.faults)
            if rise < tolerance * random.exponential():
                draft, held = trial, found
            if not found.faults and found.value < record - 1e-9:
                record, failures = found.value, 0
                self._hand_in(trial)
            elif not found.faults and self._problem.type_lots and random.random() < 0.2:
                self._hand_in(trial)  # drafts know no quotas, so a worse one may fit better
            if best.multiplier != annealer.multiplier:
                annealer.price_at(best.multiplier)
                held, record = annealer.judge(draft), annealer.judge(trial).value
            # Drafts pass through faults to better plans, but must not stay there.
            strictness = annealer.strictness * (_STRICTER if held.faults else _LAXER)
            annealer.strictness = min(max(strictness, _STRICTNESS[0]), _STRICTNESS[1])
            if len(self._required) == self._problem.lot_types or random.random() < 0.2:
                trial = Draft.of(draft.lots, draft.given)
                annealer.anneal(trial, self._heat * random.uniform(1, 4), 1)
            else:
                trial = shaken(self._problem, draft, held.off, random)
            annealer.anneal(trial, self._heat, _SWEEPS)

    def _hand_in(self, draft: Draft) -> None:
        problem, best = self._problem, self._best
        used = draft.given.sum(0) > 0
        used[[problem.required.index(lot) for lot in problem.surely_used]] = True
        if not used.any():
            return
        lots = distinct(draft.lots[used].astype(np.int64))
        same = (draft.lots[used, None] == lots).all(2)
        given = (draft.given[:, used] @ same).astype(np.int64)
        narrowed = replace(problem, combinations=self._near(given))
        cutoff = min(best.cutoff, problem.most_of_a_plan)
        with suppress(TooLarge):
            costs = Costs(narrowed, self._costs.watch)
            found = best_assignment(costs, lots, cutoff, best.multiplier, exactly=False)
            if found.plan and found.plan.objective < best.cutoff:
                best.accept(found.plan, found.multiplier)
                self._failures, self._finest = 0, draft

    def _near(self, given: Ints) -> Ints:
        """Return these combinations, and as many as there is room for with a lot more, less or
        swapped.
        """
        problem, one = self._problem, np.eye(given.shape[1] + 1, given.shape[1], dtype=np.int64)
        (fewest, most), room = problem.multiples, _MOST_CELLS // max(len(given), 200)
        given = distinct(one[-1:], given)
        steps = np.vstack([one[:-1], -one[:-1]])
        if len(given) * len(one) ** 2 <= 4 * room:
            steps = np.vstack([steps, *(one[:, None] - one)])
        some = self._random.permutation(given)[: 4 * room // len(steps) + 1]
        every = distinct(given, np.vstack([some + step for step in steps]))
        lots = every.sum(1)
        allowed = (fewest <= lots) & (lots <= most) & (np.count_nonzero(every, 1) <= problem.mix)
        return np.asarray(every[allowed & (every >= 0).all(1)][: max(room, len(given))])
