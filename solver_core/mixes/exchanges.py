"""Good sets of lot-types for mixing, by exchanging one at a time."""

import math

import numpy as np

from ..bounds.costs import Costs
from ..model import combinations
from ..model.arrays import Floats, Ints
from ..model.candidates import distinct, neighbours, others, seeds
from .supplies import Supplies

_MOST_CELLS = 3_000_000_000
"""Of trying every candidate in one place. Where it would take more, only those nearby are tried."""
_MOST_COMBINATIONS = 5_000
_KEPT_A_PLACE = 12


class Exchanges:
    def __init__(self, costs: Costs, random: np.random.Generator) -> None:
        self._problem, self._random = costs.problem, random
        problem = costs.problem

        def ways(mix: int) -> int:
            return combinations.count(problem.lot_types, mix, problem.multiples)

        self._mix = problem.most_mixed
        while self._mix > 2 and ways(self._mix) > _MOST_COMBINATIONS:
            self._mix -= 1
        self.are_quick = ways(self._mix) <= _MOST_COMBINATIONS * (8 if problem.lot_types < 4 else 1)
        work = ways(self._mix) * problem.demand.size
        self._whole = problem.family.count <= min(400, _MOST_CELLS // work)
        self.pool = problem.family.members() if self._whole else seeds(problem, 96, random)
        self.promising: Ints = self.pool[:0]
        """The best candidates for each place, in the latest exchanges."""

    def improve(self, supplies: Supplies, lots: Ints, cap: Floats) -> tuple[Ints, float]:
        """Exchange lot-types while that helps, and return them with their priced cost.

        The first are the required ones. No branch counts for more than its cap.
        """
        problem, kept = self._problem, len(self._problem.required)
        if kept == problem.lot_types:
            return lots, -math.inf
        value, place, unchanged, found = math.inf, len(lots), 0, []
        while unchanged < max(min(len(lots) + 1, problem.lot_types) - kept, 1):
            place = place if place < min(len(lots) + 1, problem.lot_types) else kept
            rest = np.delete(lots, slice(place, place + 1), 0)
            held = self._least(supplies, rest, cap)
            candidates = others(self._candidates(lots, place), rest)
            values = self._beside(supplies, rest, candidates, held) + problem.fixed(candidates)
            ranked = np.argsort(values, kind="stable")[:_KEPT_A_PLACE]
            found.append(candidates[ranked])
            adds = len(ranked) and (values[ranked[0]] < held.sum() or not len(rest))
            own = float(problem.fixed(rest).sum() + (values[ranked[0]] if adds else held.sum()))
            if own < value - 1e-9 * abs(own):
                lots = np.insert(rest, place, candidates[ranked[0]], 0) if adds else rest
                value, unchanged = own, 0
            place, unchanged = place + 1, unchanged + 1
        self.promising = distinct(lots, *found[-problem.lot_types :])
        return lots, value + supplies.constant_term

    def shaken(self, lots: Ints) -> Ints:
        """Return the lot-types with one or two of the free ones replaced by chance."""
        lots, kept = lots.copy(), len(self._problem.required)
        for place in self._random.permutation(np.arange(kept, len(lots)))[
            : self._random.integers(1, 3)
        ]:
            lots[place] = self.pool[self._random.integers(len(self.pool))]
        return distinct(lots)

    def _candidates(self, lots: Ints, place: int) -> Ints:
        if self._whole:
            return self.pool
        own = lots[place : place + 1]
        near = [
            neighbours(self._problem.family, lot, self._random)
            for lot in (own if len(own) else lots)
        ]
        return distinct(own, *near, self.pool)

    def _least(self, supplies: Supplies, lots: Ints, cap: Floats) -> Floats:
        held = np.minimum(cap, supplies.without_a_lot)
        given = combinations.combined(len(lots), self._mix, self._problem.multiples)
        return supplies.least(lots, np.arange(len(lots))[None], given[given.any(1)], held).ravel()

    def _beside(self, supplies: Supplies, rest: Ints, candidates: Ints, held: Floats) -> Floats:
        given = combinations.combined(len(rest) + 1, self._mix, self._problem.multiples)
        sets = np.tile(np.arange(len(rest) + 1), (len(candidates), 1))
        sets[:, -1] += np.arange(len(candidates))
        return supplies.sums(np.vstack([rest, candidates]), sets, given[given[:, -1] > 0], held)[
            :, 1
        ]
