"""Better plans and bounds while a walk over a huge family takes long, as it may for ever.

A walk is quick when branch prices lie near their floors, because each branch then gains from few
lot-types. So prices are raised from there toward the root's in stages, and each stage that ends
gives a true bound. Turns are counted in work, not in seconds, so that a search repeats exactly.
"""

from dataclasses import replace

import numpy as np

from . import pricing
from .costs import Costs
from .first_plan import find_first_plans
from .incumbent import Incumbent
from .node import Node
from .totals import workable_lot_sizes

_FIRST_TURN = 2_000_000_000
"""Cells of a walk for each thousand branches: about half a second."""
_WORK_OF_A_RESTART = 1_000_000_000


class _TurnOver(Exception):
    pass


class Meanwhile:
    def __init__(self, costs: Costs, best: Incumbent, seed: int) -> None:
        self._costs, self._best = costs, best
        self._random = np.random.default_rng(seed)
        self._scale = max(1, len(costs.problem.demand) // 1000)
        self._root: Node | None = None
        self._work, self._turn, self._left = 0, _FIRST_TURN * self._scale, 0
        self._stage, self._stride = 0.0, 0.3

    def attend(self, node: Node) -> None:
        """Work on a node begins. The root lends its prices."""
        if self._best.nodes <= 1:
            self._root = replace(node)

    def worked(self, work: int) -> None:
        self._work += work
        if self._work >= self._turn:
            self._work = 0
            if self._best.nodes <= 1:  # later, the root's own bound is better
                self._raise_bound(self._turn)
            for _ in range(self._turn // (_WORK_OF_A_RESTART * self._scale)):
                self._restart()
            self._turn *= 2

    def _raise_bound(self, allowed: int) -> None:
        costs, root, places = self._costs, self._root, self._costs.problem.lot_types
        if root is None or (costs.problem.settled.lots and costs.problem.charges.lot_type):
            return
        floor = pricing.floors(costs, root.prices, root.price)
        self._best.prove(float(floor.sum()) + costs.rebate(root.price))
        self._left = allowed
        while self._stage < 1:
            stage = min(self._stage + self._stride, 1)
            prices = floor + stage * (root.prices - floor)
            known = costs.worths(root.lots, root.price, prices)
            # Proving a floor far below the known worths is much quicker, and costs little bound.
            below = min(known.min(), -0.05 * float((prices - floor).sum()) / places)
            before = self._left
            try:
                found = pricing.cheapest(
                    costs, prices, root.price, below=below, most=0, on_work=self._spend
                )
            except _TurnOver:
                if before == allowed:
                    self._stride /= 2
                return
            bound = float(prices.sum()) + costs.rebate(root.price) + places * min(found.floor, 0)
            self._best.prove(bound)
            self._stage, self._stride = stage, min(self._stride, 0.1)

    def _spend(self, work: int) -> None:
        self._left -= work
        if self._left < 0:
            raise _TurnOver

    def _restart(self) -> None:
        """Search again from the best plan, less some of its lot-types."""
        costs, plan = self._costs, self._best.plan
        assert plan is not None
        kept = plan.lot_types[self._random.random(len(plan.lot_types)) < 0.5]
        lot_sizes = workable_lot_sizes(costs.problem, costs.watch) or ()
        find_first_plans(costs, self._best, kept, lot_sizes, int(self._random.integers(2**32)))
