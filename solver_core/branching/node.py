"""One part of the search tree."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..bounds.costs import Costs
from ..heuristics.incumbent import Incumbent
from ..model.arrays import Floats, Ints
from ..model.candidates import distinct, lots_array
from ..model.problem import Multiplier, Problem


@dataclass(eq=False)
class Node:
    """The plans that have the first `opened` of `lots` and, beside them, only others of `lots`."""

    lots: Ints
    """[candidate, size], the most promising first."""
    opened: int
    slots: int
    """The most lot-types that they have."""
    branch_multipliers: Floats
    """[branch]: u, the best found."""
    multiplier: Multiplier
    """mu, which goes with `branch_multipliers`."""
    reach: float
    """How far mu may move in one step."""
    bound: float = 0.0
    closed: frozenset[bytes] | None = None
    """If not None, `lots` is only a pool: any member of the family but these may be used too."""

    def ranking(self, reduced_cost: Floats) -> Ints:
        """Return the rows of `reduced_cost`: the open ones first, then from the most negative."""
        keys = reduced_cost.copy()
        keys[: self.opened] = -np.inf
        return keys.argsort(kind="stable")

    def base(self, costs: Costs) -> float:
        """Return the bound at its multipliers, before any `gain`."""
        return float(self.branch_multipliers.sum()) + costs.constant_term(self.multiplier)

    def gain(self, ranked: Floats) -> float:
        """Return what the best of these reduced costs, in the order of `ranking`, add to the
        bound.
        """
        opened, free = ranked[: self.opened].tolist(), ranked[self.opened : self.slots].tolist()
        return float(sum(opened) + sum(each for each in free if each < 0))

    def bring_forward(self, favoured: Ints, most: int) -> None:
        """Put some lot-types first among those not open. A pool takes them back if it lost them."""
        if len(self.lots) > most and len(favoured):
            if self.closed is None:
                present = set(map(bytes, self.lots))
                favoured = favoured[[bytes(lot) in present for lot in favoured]]
            self.lots = distinct(self.lots[: self.opened], favoured[:most], self.lots)

    def eliminate(self, best: Incumbent, ranked: Floats, bound: float) -> int:
        """Open the lot-types that every better plan has; return how many some better plan may have.

        `ranked` holds the reduced costs in the order of `ranking`, and its `gain` gives `bound`.
        """
        last, spare = (
            min(float(ranked[at]), 0) if at < len(ranked) else 0
            for at in (self.slots - 1, self.slots)
        )
        with_it = bound - last + ranked[self.opened :]
        free = int(with_it.searchsorted(best.cutoff))
        if free < len(with_it):
            best.set_aside(float(with_it[free]))
        kept = self.opened + free
        while self.opened < min(self.slots, kept) and ranked[self.opened] < 0:
            if not best.prunes(bound - ranked[self.opened] + spare):
                break
            self.opened += 1
        return kept


def openings(problem: Problem) -> Iterator[tuple[Ints, Ints]]:
    """Yield the required lot-types that a plan uses, and those that only take up a slot.

    They need telling apart only where using one can do harm.
    """
    sure = problem.surely_used if problem.fewer_may_win else problem.required
    doubtful = [lot for lot in problem.required if lot not in sure]
    for count in range(len(doubtful) + 1):
        for unused in combinations(doubtful, count):
            used = [lot for lot in problem.required if lot not in unused]
            yield lots_array(problem, used), lots_array(problem, unused)
