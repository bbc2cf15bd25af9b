"""The sets of lot-types that a bound leaves, costed in full and fitted."""

from collections.abc import Callable, Iterator

import numpy as np

from ..assignment.menus import combinations_of
from ..bounds.costs import Costs
from ..heuristics.incumbent import Incumbent
from ..model.arrays import Floats, Ints
from .pairs import Graph
from .subsets import light_subsets
from .supplies import Supplies

SETS_A_ROUND = 2_000
MOST_CELLS = 30_000_000


class Sets:
    """Those of the first `opened` lots and `free` others."""

    def __init__(
        self, costs: Costs, best: Incumbent, supplies: Supplies, lots: Ints, opened: int, free: int
    ) -> None:
        self._costs, self._best, self._supplies = costs, best, supplies
        self._lots, self._opened, self._free = lots, opened, free
        problem = costs.problem
        given = combinations_of(problem, opened + free, MOST_CELLS // len(problem.demand))
        self._given = given[np.count_nonzero(given, 1) > 1]
        self.work = (len(self._given) + 2) * (problem.demand.size + 200)
        self.alone = supplies.alone(lots)

    def _under(self, graph: Graph, limit: Callable[[], float]) -> Iterator[tuple[Ints, Floats]]:
        """Yield batches of the sets whose bound is under the limit, with their bounds."""
        (base, nodes, edges), opened = graph, self._opened
        base += float(nodes[:opened].sum() + edges[:opened, :opened].sum() / 2)
        nodes, edges = nodes[opened:] + edges[:opened, opened:].sum(0), edges[opened:, opened:]

        def room() -> float:
            self._costs.watch.check()
            return limit() - base

        for sets, weights in light_subsets(nodes, edges, self._free, room):
            if len(sets):
                first = np.tile(np.arange(opened), (len(sets), 1))
                yield np.column_stack([first, sets + opened]), weights + base

    def weakest(self, graph: Graph) -> tuple[Ints, Floats]:
        """Return the sets whose bound is under the cutoff, or the weakest of them, in ascending
        order.
        """
        sets, bounds = np.zeros((0, self._opened + self._free), np.int64), np.zeros(0)

        def limit() -> float:
            return float(bounds[-1]) if len(bounds) == SETS_A_ROUND else self._best.cutoff

        for more, theirs in self._under(graph, limit):
            sets, bounds = np.vstack([sets, more]), np.append(bounds, theirs)
            order = np.argsort(bounds, kind="stable")[:SETS_A_ROUND]
            sets, bounds = sets[order], bounds[order]
        return sets, bounds

    def cost_and_fit_all(self, graph: Graph, cap: Callable[[], Floats]) -> None:
        waiting: list[Ints] = []
        for sets, _ in self._under(graph, lambda: self._best.cutoff):
            if sum(map(len, waiting := [*waiting, sets])) >= SETS_A_ROUND:
                self.cost_and_fit(np.vstack(waiting), cap(), exactly=True)
                waiting = []
        if waiting:
            self.cost_and_fit(np.vstack(waiting), cap(), exactly=True)

    def cost_and_fit(self, sets: Ints, cap: Floats, *, exactly: bool) -> None:
        """Cost these sets in full, and fit those that could be better.

        Unless `exactly`, fit only a few.
        """
        best, supplies = self._best, self._supplies
        held = np.minimum(cap, supplies.without_a_lot)
        values = supplies.sums(self._lots, sets, self._given, held, self.alone)[:, 1]
        values += self._costs.problem.fixed(self._lots)[sets].sum(1) + supplies.constant_term
        for at in np.argsort(values, kind="stable")[: None if exactly else 3]:
            if values[at] >= best.cutoff:
                break
            self._costs.watch.check()
            best.nodes += 1
            best.offer(self._lots[sets[at]], supplies.multiplier, exactly=exactly)
