"""Branch and bound over which lot-types are used."""

import math
from dataclasses import replace

import numpy as np

from . import last_place, pricing
from .candidates import distinct
from .costs import Costs, Table
from .fit import fit
from .incumbent import Incumbent
from .knapsack import TooLarge
from .node import Node
from .problem import Floats, Ints
from .relaxation import Relaxation
from .unlisted import Unlisted, is_searched
from .walk import walk

_ROOT_PATIENCE = 10
_PATIENCE = 4
_MOST_PRICINGS = 6
_MOST_ENRICHMENTS = 12


class Tree:
    def __init__(self, costs: Costs, best: Incumbent, table: Table, seed: int) -> None:
        """Prepare to search the whole family. `table` holds promising members, required first."""
        assert best.plan is not None
        self._costs, self._best, self._problem = costs, best, costs.problem
        self._places = costs.problem.lot_types
        self._table: Table | None = table
        self._elsewhere = math.inf  # the least bound of the waiting nodes
        self._unlisted = Unlisted(costs, best, self._report, seed)

        # Branch prices end between the best any lot-type could do and about what the plan does.
        root = Node(table.lots, len(self._problem.required), np.zeros(0), best.price, 0.0)
        if is_searched(self._problem):
            costs.watch.wait_for(walk.load)
            required = table.lots[: root.opened]
            root.lots, root.closed = distinct(required, best.plan.lot_types, root.lots), frozenset()
        else:
            root.lots = distinct(root.lots, self._problem.family.members())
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
                try:
                    self._explore(node, patience)
                except TooLarge:
                    self._best.set_aside(node.bound)
            patience = _PATIENCE

    def core(self) -> Ints | None:
        """The lot-types that the root's bound leaves to a better plan, if they can be listed."""
        node, best = self._waiting[0], self._best
        if node.opened == self._places:
            return node.lots[: node.opened]
        try:
            self._tighten(node, _ROOT_PATIENCE)
            if node.opened == self._places - 1:
                opened = node.lots[: node.opened]
                node.prices = last_place.prices(self._costs, best, opened, node.price)
                if node.closed is not None:
                    self._unlisted.price(node)
        except TooLarge:
            return None
        if node.closed is None and node.opened < self._places < len(node.lots):
            self._price_the_rest(node)
        if node.bound >= best.cutoff or node.opened == self._places:
            return node.lots[: self._places]
        return node.lots if node.closed is None else None

    def _report(self, bound: float) -> None:
        self._best.raise_bound(min(bound, self._elsewhere))

    def _table_of(self, node: Node) -> Table:
        """The table of the node's first lot-types; often the one last worked on."""
        lots = node.lots[: self._costs.rows_held]
        table = self._table
        if table is None or table.price != node.price or not np.array_equal(table.lots, lots):
            table = self._table = self._costs.table(lots, node.price)
        return table

    def _explore(self, node: Node, patience: float) -> None:
        """Tighten the node's bound, then drop it, settle it or branch."""
        share_of = self._tighten(node, patience)
        if not self._best.prunes(node.bound) and not self._settle(node):
            if len(node.lots) == node.opened:  # so many tie that pricing names none to branch on
                self._unlisted.list_whole(node)
                return self._explore(node, patience)
            held = node.lots[: self._costs.rows_held]
            self._branch(node, np.array([share_of.get(bytes(lot), 0.0) for lot in held]))
        return None

    def _tighten(self, node: Node, patience: float) -> dict[bytes, float]:
        """Raise the bound and eliminate. Returns each lot-type's share in the relaxation."""
        best, share_of, pricings, enrichments = self._best, dict[bytes, float](), 0, 0
        favoured = node.lots[:0]
        while pricings < _MOST_PRICINGS:
            node.bring_forward(favoured, self._costs.rows_held // 2)
            if self._is_small(node) or self._places_are_spare(node):
                break
            pooled = node.closed is not None
            whole = not pooled and len(node.lots) <= self._costs.rows_held
            relaxation = Relaxation(self._costs, best, node, self._table_of(node), self._scale)
            self._table = None  # so that its memory is freed as rows are eliminated
            relaxation.run(whole, patience, lambda: self._report(node.bound))
            self._table = relaxation.table
            share_of = dict(zip(map(bytes, self._table.lots), relaxation.shares, strict=True))
            if whole:
                break
            # Without the former favourites in the table, prices would swing back toward them.
            latest = self._table.lots[relaxation.shares > 0.01]
            favoured = distinct(latest, favoured)
            if pooled:
                bound, enrichments = self._unlisted.enrich(node, latest), enrichments + 1
                near = relaxation.reached - bound <= max(best.cutoff - bound, 0) / patience
                if not near and enrichments < _MOST_ENRICHMENTS:
                    continue
            bound = self._unlisted.price(node) if pooled else self._price_the_rest(node)
            pricings = 0 if pooled and node.closed is None else pricings + 1
            if node.bound >= best.cutoff or (
                pricings
                and len(node.lots) > self._costs.rows_held
                and relaxation.reached - bound < (best.cutoff - bound) / patience
            ):
                break
        node.bring_forward(favoured, self._costs.rows_held // 2)
        return share_of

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
        closed = None if node.closed is None else node.closed | {bytes(node.lots[row])}
        self._waiting.append(replace(node, lots=np.delete(node.lots, row, 0), closed=closed))
        self._waiting.append(replace(node, lots=node.lots[order], opened=node.opened + 1))
        if self._table and np.array_equal(self._table.lots, node.lots):
            self._table = self._table.take(order)

    def _is_small(self, node: Node) -> bool:
        """Whether the node has at most one choice left to make."""
        listed = node.closed is None
        return node.opened >= self._places - 1 or (listed and len(node.lots) <= self._places)

    def _settle(self, node: Node) -> bool:
        """Finish the node if it is small."""
        if not self._is_small(node):
            return False
        if node.closed is not None and node.opened < self._places:
            self._unlisted.settle(node)
        elif node.opened == self._places or len(node.lots) <= self._places:
            self._best.offer(node.lots[: self._places], node.price)
        else:
            opened, lots = node.lots[: node.opened], node.lots[node.opened :]
            last_place.try_each(self._costs, self._best, opened, lots, node.price, self._report)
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
        if node.closed is not None:
            floor = pricing.floors(costs, floor, node.price)
        node.bound = max(node.bound, float(floor.sum()) + costs.rebate(node.price))
        if node.bound < best.cutoff and len(node.lots) <= costs.rows_held:
            found = fit(costs, node.lots, best.cutoff, node.price)
            if found.plan is not None:
                used = {*map(tuple, found.plan.lot_types.tolist()), *self._problem.required}
                if len(used) <= self._places:
                    best.accept(found.plan, found.price)
            if node.closed is None:
                node.bound = max(node.bound, found.bound)
        return node.bound >= best.cutoff
