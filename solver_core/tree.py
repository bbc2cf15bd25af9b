"""Branch and bound over which lot-types are used."""

import math
from dataclasses import dataclass, replace

import numpy as np

from . import swaps
from .costs import Costs, Table
from .fit import fit
from .incumbent import Incumbent
from .problem import Floats, Ints
from .volume import Ascent

STEPS = 16
ROOT_STALL = 0.1
STALL = 0.3
MOST_ROUNDS = 30


@dataclass(eq=False)
class Node:
    """The plans that use the first `opened` of `lots` and, beside them, only others of `lots`."""

    lots: Ints
    """[candidate, size], the most promising first."""
    opened: int
    prices: Floats
    """[branch]: u"""
    price: float
    """mu"""
    bound: float


class Tree:
    def __init__(self, costs: Costs, best: Incumbent) -> None:
        self._costs, self._best, self._problem = costs, best, costs.problem
        self._places = costs.problem.lot_types
        self._waiting: list[Node] = []
        self._elsewhere = math.inf
        assert best.plan is not None
        self._deliveries = best.plan.supply.sum(1)
        self._scale = best.plan.costs + best.plan.costs.mean() / 2 + 1e-9

    def search(self, lots: Ints, table: Table) -> None:
        """Search all choices from `lots`, whose first rows are in `table`."""
        plan, price = self._best.plan, self._best.price
        assert plan is not None
        prices = 0.9 * plan.costs + price * self._deliveries
        self._waiting = [Node(lots, len(self._problem.required), prices, price, 0.0)]
        held: Table | None = table
        while self._waiting:
            node = self._waiting.pop()
            self._elsewhere = min((other.bound for other in self._waiting), default=math.inf)
            self._best.raise_bound(min(node.bound, self._elsewhere))
            if not self._best.prunes(node.bound):
                self._best.nodes += 1
                held = self._explore(node, held)

    def _explore(self, node: Node, table: Table | None) -> Table | None:
        """Tighten the node's bound, then drop it or branch. Returns the next node's table."""
        costs, best = self._costs, self._best
        ascent = Ascent(node.prices, self._scale, min(len(node.lots), costs.rows_held))
        steering = _Steering(self._costs, self._deliveries)
        stall = ROOT_STALL if best.nodes == 1 else STALL
        stalls, reached = 0, -math.inf
        for round_ in range(MOST_ROUNDS):
            if self._settle(node):
                return None
            if table is None or table.price != node.price:
                table = costs.table(node.lots[: costs.rows_held], node.price)
            if round_ == 0 and self._places_are_spare(node, table):
                return None
            rebate = costs.rebate(node.price)
            beyond = max((best.cutoff - node.bound) / 2 if round_ else 0, 1e-4 * best.cutoff)
            goal = best.cutoff + min(beyond, 0.01 * best.cutoff) - rebate
            costs.watch.check()
            worth = ascent.climb(table, node.opened, self._places, goal, STEPS)
            node.prices = ascent.prices
            if len(worth) < len(node.lots):
                rest = costs.worths(node.lots[len(worth) :], node.price, node.prices)
                worth = np.concatenate([worth, rest])
            order = np.argsort(worth[node.opened :], kind="stable") + node.opened
            order = np.concatenate([np.arange(node.opened), order])
            bound = float(node.prices.sum() + rebate + worth[order[: self._places]].sum())
            node.bound = max(node.bound, bound)
            if best.prunes(node.bound):
                return None
            best.raise_bound(min(node.bound, self._elsewhere))
            self._try(node, table, ascent.shares, polish=round_ == 1)

            order = self._eliminate(node, order, worth[order], bound)
            held = order[: costs.rows_held]
            known = held < len(table.lots)
            ascent.shares = np.where(known, ascent.shares[np.where(known, held, 0)], 0.0)
            table = table.take(held) if known.all() else None
            node.lots = node.lots[order]

            gap = best.cutoff - node.bound
            hope = steering.steer(node, ascent, gap)
            if max(bound - reached, hope) < stall * gap:
                stalls += 1
                if stalls >= 1 + (best.nodes == 1):
                    break
            reached = max(reached, bound)
        if self._settle(node):
            return None
        return self._branch(node, table, ascent.shares)

    def _eliminate(self, node: Node, order: Ints, worth: Floats, bound: float) -> Ints:
        """Drop the lot-types that no better plan has, and open those that every one has.

        `order` lists the node's lot-types, the open ones first and then by `worth`.
        """
        best, places = self._best, self._places
        with_it = bound - worth[places - 1] + worth[places:]
        kept = int(np.searchsorted(with_it, best.cutoff))
        if kept < len(with_it):
            best.set_aside(float(with_it[kept]))
        while node.opened < places and best.prunes(bound - worth[node.opened] + worth[places]):
            node.opened += 1
        return order[: places + kept]

    def _branch(self, node: Node, table: Table | None, shares: Floats) -> Table | None:
        row = node.opened + int(shares[node.opened :].argmax())
        order = np.arange(len(node.lots))
        order[[node.opened, row]] = row, node.opened
        self._waiting.append(replace(node, lots=np.delete(node.lots, row, 0)))
        self._waiting.append(replace(node, lots=node.lots[order], opened=node.opened + 1))
        return table.take(order[: len(table.lots)]) if table else None

    def _settle(self, node: Node) -> bool:
        """Finish a node that has at most one choice left to make."""
        if node.opened == self._places or len(node.lots) <= self._places:
            self._best.offer(node.lots[: self._places], node.price)
        elif node.opened == self._places - 1:
            self._fill_last_place(node)
        else:
            return False
        return True

    def _fill_last_place(self, node: Node) -> None:
        """Try the candidates in the order of their bounds, each the best of several prices."""
        costs, best = self._costs, self._best
        opened, lots = node.lots[: node.opened], node.lots[node.opened :]
        bounds, price, tried = np.full(len(lots), node.bound), node.price, 0
        while len(lots):
            if tried == 0 or (tried % 2 == 0 and len(lots) < 40 * tried):
                held = costs.table(opened, price).values.min(0, initial=math.inf)
                values = [np.minimum(t.values, held).sum(1) for t in costs.tables(lots, price)]
                bounds = np.maximum(bounds, np.concatenate(values) + costs.rebate(price))
                order = np.argsort(bounds, kind="stable")
                kept = int(np.searchsorted(bounds[order], best.cutoff)) + 1
                lots, bounds = lots[order[:kept]], bounds[order[:kept]]
            if best.prunes(float(bounds[0])):
                return
            costs.watch.check()
            best.raise_bound(min(float(bounds[0]), self._elsewhere))
            found = best.offer(np.vstack([opened, lots[0]]), price)
            price = price if found is None else found.price
            lots, bounds, tried = lots[1:], bounds[1:], tried + 1

    def _places_are_spare(self, node: Node, table: Table) -> bool:
        """Finish a node in which the limit on lot-types costs nothing.

        There the ascent only creeps toward the cutoff, among countless equally good choices.
        """
        costs, best = self._costs, self._best
        if len(table.lots) < len(node.lots):
            return False
        floor = float(table.values.min(0).sum()) + costs.rebate(node.price)
        if best.prunes(floor):
            return True
        node.bound = max(node.bound, floor)
        if best.cutoff - floor > 0.002 * best.cutoff + self._scale.mean():
            return False
        found = fit(costs, node.lots, best.cutoff, node.price)
        if found.plan is not None:
            used = {*map(tuple, found.plan.lot_types.tolist()), *self._problem.required}
            if len(used) <= self._places:
                best.accept(found.plan, found.price)
        node.bound = max(node.bound, found.bound)
        return best.prunes(node.bound)

    def _try(self, node: Node, table: Table, shares: Floats, polish: bool) -> None:
        """Offer the lot-types that the relaxation favours."""
        favoured = np.argsort(-shares[node.opened :], kind="stable")[: self._places - node.opened]
        chosen = [*range(node.opened), *(favoured + node.opened).tolist()]
        if polish:
            chosen = swaps.swap(table, chosen, len(self._problem.required), self._costs.watch)
        if swaps.value(table, chosen) + self._costs.rebate(table.price) < self._best.cutoff:
            self._best.offer(table.lots[chosen], table.price)


class _Steering:
    """Moves the price per piece toward where the averaged plan meets the total."""

    def __init__(self, costs: Costs, deliveries: Ints) -> None:
        self._between, self._deliveries = costs.problem.between, deliveries
        sizes = costs.problem.demand.shape[1]
        cost_of_a_piece = sizes ** (1 / costs.problem.norm - 1)
        self._rate = 1.0 * cost_of_a_piece / max(int(deliveries.sum()), len(deliveries))
        self._excess = 0.0

    def steer(self, node: Node, ascent: Ascent, gap: float) -> float:
        """Change the node's price if that is worth a new table; return the gain hoped for."""
        total, (low, high) = ascent.total(self._deliveries), self._between
        edge = high if node.price > 0 else low if node.price < 0 else min(max(total, low), high)
        excess = total - edge
        if excess * self._excess:
            self._rate *= 1.6 if excess * self._excess > 0 else 0.4
        self._excess = excess
        price = node.price + self._rate * excess
        if price * node.price < 0:
            price = 0.0
        hope = (price - node.price) * excess / 2
        if hope < 0.02 * gap:
            return 0.0
        ascent.prices += (price - node.price) * self._deliveries
        node.price = price
        return float(hope)
