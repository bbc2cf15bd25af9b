"""Branch and bound over which lot-types are used."""

import math
from dataclasses import replace

import numpy as np

from . import last_place
from .costs import Costs, Table
from .fit import fit
from .incumbent import Incumbent
from .node import Node
from .problem import Floats, Ints
from .relaxation import Relaxation

_ROOT_PATIENCE = 10
_PATIENCE = 4
_MOST_PRICINGS = 6


class Tree:
    def __init__(self, costs: Costs, best: Incumbent, lots: Ints, table: Table) -> None:
        """Prepare to search all choices from `lots`, whose first rows are in `table`."""
        assert best.plan is not None
        self._costs, self._best, self._problem = costs, best, costs.problem
        self._places = costs.problem.lot_types
        self._table = table
        self._elsewhere = math.inf  # the least bound of the waiting nodes

        # Branch prices end between the best any lot-type could do and about what the plan does.
        root = Node(lots, len(self._problem.required), np.zeros(0), best.price, 0.0)
        floor = self._table_of(root).values.min(0)
        above = (best.plan.costs + best.price * best.plan.supply.sum(1) - floor).clip(0)
        root.prices, root.reach = floor + 0.9 * above, 0.1 * costs.cost_of_a_piece
        self._scale = above + 3 * above.mean() + 1e-9
        self._waiting = [root]

    def search(self) -> None:
        patience = _ROOT_PATIENCE
        while self._waiting:
            node = self._waiting.pop()
            self._elsewhere = min((other.bound for other in self._waiting), default=math.inf)
            self._report(node.bound)
            if not self._best.prunes(node.bound):
                self._best.nodes += 1
                self._explore(node, patience)
            patience = _PATIENCE

    def _report(self, bound: float) -> None:
        self._best.raise_bound(min(bound, self._elsewhere))

    def _table_of(self, node: Node) -> Table:
        """The table of the node's first lot-types; often the one last worked on."""
        lots = node.lots[: self._costs.rows_held]
        if self._table.price != node.price or not np.array_equal(self._table.lots, lots):
            self._table = self._costs.table(lots, node.price)
        return self._table

    def _explore(self, node: Node, patience: float) -> None:
        """Tighten the node's bound, then drop it or branch."""
        best = self._best
        for _ in range(_MOST_PRICINGS):
            if self._settle(node) or self._places_are_spare(node):
                return
            whole = len(node.lots) <= self._costs.rows_held
            relaxation = Relaxation(self._costs, best, node, self._table_of(node), self._scale)
            relaxation.run(whole, patience, lambda: self._report(node.bound))
            self._table = relaxation.table
            share_of = dict(zip(map(bytes, self._table.lots), relaxation.shares, strict=True))
            bound = node.bound if whole else self._price_the_rest(node)
            if best.prunes(node.bound):
                return
            if whole or (
                len(node.lots) > self._costs.rows_held
                and relaxation.reached - bound < (best.cutoff - bound) / patience
            ):
                break
        if not self._settle(node):
            held = node.lots[: self._costs.rows_held]
            self._branch(node, np.array([share_of.get(bytes(lot), 0.0) for lot in held]))

    def _price_the_rest(self, node: Node) -> float:
        """Bound the node on all its lot-types, eliminate, and bring the best to the front."""
        worth = self._costs.worths(node.lots, node.price, node.prices)
        order = node.ranking(worth)
        bound = float(node.prices.sum() + worth[order[: self._places]].sum())
        bound += self._costs.rebate(node.price)
        node.bound = max(node.bound, bound)
        if node.bound < self._best.cutoff:
            self._report(node.bound)
            kept = node.eliminate(self._best, self._places, worth[order], bound)
            node.lots = node.lots[order[:kept]]
        return bound

    def _branch(self, node: Node, shares: Floats) -> None:
        """First the plans with the lot-type that the relaxation favours most, then the others."""
        row = node.opened + int(shares[node.opened :].argmax())
        order = np.arange(len(node.lots))
        order[[node.opened, row]] = row, node.opened
        node.reach = max(2 * node.reach, 0.02 * self._costs.cost_of_a_piece)
        self._waiting.append(replace(node, lots=np.delete(node.lots, row, 0)))
        self._waiting.append(replace(node, lots=node.lots[order], opened=node.opened + 1))
        if np.array_equal(self._table.lots, node.lots):
            self._table = self._table.take(order)

    def _settle(self, node: Node) -> bool:
        """Finish a node that has at most one choice left to make."""
        if node.opened == self._places or len(node.lots) <= self._places:
            self._best.offer(node.lots[: self._places], node.price)
        elif node.opened == self._places - 1:
            opened, lots = node.lots[: node.opened], node.lots[node.opened :]
            last_place.try_each(self._costs, self._best, opened, lots, node.price, self._report)
        else:
            return False
        return True

    def _places_are_spare(self, node: Node) -> bool:
        """Finish a node in which the limit on lot-types costs nothing.

        There the ascent only creeps toward the cutoff, among countless equally good choices.
        """
        costs, best = self._costs, self._best
        floor = self._table_of(node).values.min(0)
        near = 0.998 * best.cutoff - self._scale.mean() - costs.rebate(node.price)
        if floor.sum() < near:
            return False
        for table in costs.tables(node.lots[costs.rows_held :], node.price):
            floor = np.minimum(floor, table.values.min(0))
        node.bound = max(node.bound, float(floor.sum()) + costs.rebate(node.price))
        if node.bound < best.cutoff and len(node.lots) <= costs.rows_held:
            found = fit(costs, node.lots, best.cutoff, node.price)
            if found.plan is not None:
                used = {*map(tuple, found.plan.lot_types.tolist()), *self._problem.required}
                if len(used) <= self._places:
                    best.accept(found.plan, found.price)
            node.bound = max(node.bound, found.bound)
        return best.prunes(node.bound)
