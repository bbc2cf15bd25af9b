"""Better plans and bounds while a pricing search over a huge family takes long, as it may for ever.

A pricing search is quick when branch multipliers lie near their floors, because each branch then
gains from few lot-types. So multipliers are raised from there toward the root's in stages, and each
stage that ends gives a true bound. Turns are counted in work, not in seconds, so that a search
repeats exactly.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..bounds.costs import Costs
from ..columns import pricing
from ..feasibility.totals import workable_lot_sizes
from ..heuristics.first_plan import find_first_plans
from ..heuristics.incumbent import Incumbent
from .node import Node

_FIRST_TURN = 2_000_000_000
"""Cells of a pricing search for each thousand branches: about half a second."""
_WORK_OF_A_RESTART = 1_000_000_000


class _TurnOver(Exception):
    pass


class Interim:
    def __init__(self, costs: Costs, best: Incumbent, seed: int) -> None:
        self._costs, self._best = costs, best
        self._seed = seed
        self._scale = max(1, len(costs.problem.demand) // 1000)
        self._root: Node | None = None
        self._work, self._turn, self._left = 0, _FIRST_TURN * self._scale, 0
        self._stage, self._stride = 0.0, 0.3

    @cached_property
    def _random(self) -> np.random.Generator:
        return np.random.default_rng(self._seed)

    def attend(self, node: Node) -> None:
        """Note that work on a node begins, and keep the multipliers if it is the root."""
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
        costs, root, slots = self._costs, self._root, self._costs.problem.lot_types
        if root is None or (costs.problem.pinned.lots and costs.problem.charges.lot_type):
            return
        multiplier, constant_term = root.multiplier, costs.constant_term(root.multiplier)
        floor = pricing.floors(costs, root.branch_multipliers, multiplier)
        self._best.prove(float(floor.sum()) + constant_term)
        self._left = allowed
        while self._stage < 1:
            stage = min(self._stage + self._stride, 1)
            raised = floor + stage * (root.branch_multipliers - floor)
            known = costs.reduced_costs(root.lots, multiplier, raised)
            # A floor far below the known reduced costs is much quicker to prove, and loses little.
            below = min(known.min(), -0.05 * float((raised - floor).sum()) / slots)
            before = self._left
            try:
                found = pricing.cheapest(
                    costs, raised, multiplier, below=below, most=0, on_work=self._spend
                )
            except _TurnOver:
                if before == allowed:
                    self._stride /= 2
                return
            self._best.prove(float(raised.sum()) + constant_term + slots * min(found.floor, 0))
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
