"""Branch and bound over which lot-types are used."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..assignment.knapsack import TooLarge
from ..assignment.leaf import best_assignment
from ..bounds.costs import Costs, Table
from ..columns import pricing
from ..heuristics.first_plan import shake
from ..heuristics.incumbent import Incumbent
from ..model.arrays import Floats, Ints
from ..model.candidates import distinct, others
from . import last_slot as last_slot
from .node import Node, openings
from .relaxation import Relaxation
from .unlisted import Unlisted, is_searched

_ROOT_PATIENCE = 10
_PATIENCE = 4
_MOST_PRICINGS = 6
_MOST_ADDITIONS = 12
_NODES_BEFORE_SHAKING = 40
_LARGE_CHAIN = 20_000
"""From so many branches on a node is slow. The weakest then goes first, so that the bound rises."""
_MOST_SORTED = 100
"""While more nodes wait, the search goes deep, which keeps their memory small."""


class Tree:
    def __init__(self, costs: Costs, best: Incumbent, table: Table, seed: int) -> None:
        """Prepare to search the whole family. `table` holds promising members, required first."""
        self._costs, self._best, self._problem = costs, best, costs.problem
        self._promising, self._seed = table, seed
        self._table: Table | None = table
        self._elsewhere = math.inf  # the least bound of the waiting nodes
        self._unlisted = Unlisted(costs, best, self._report, seed)
        self._scale = np.zeros(0)
        self._last_shake = 0

    @cached_property
    def _random(self) -> np.random.Generator:
        return np.random.default_rng(self._seed)

    def search(self) -> None:
        roots = openings(self._problem)
        opening = next(roots, None)
        while opening:
            if self._problem.fewer_may_win:  # no bound covers the plan without any lot
                self._best.offer(opening[0], exactly=not len(opening[0]))
            waiting, opening = [self._root(*opening)], next(roots, None)
            # With many slots a branching gains little, so the root's bound has to do the work.
            used = len(self._best.plan.lot_types) if self._best.plan else 0
            patience = _ROOT_PATIENCE * max(1, used / 10) ** 1.5
            while waiting:
                if len(self._problem.demand) >= _LARGE_CHAIN and len(waiting) <= _MOST_SORTED:
                    waiting.sort(key=lambda other: -other.bound)
                node = waiting.pop()
                bounds = (other.bound for other in waiting)
                self._elsewhere = 0.0 if opening else min(bounds, default=math.inf)
                self._report(node.bound)
                if not self._best.prunes(node.bound):
                    self._best.nodes += 1
                    try:
                        waiting += self._explore(node, patience)
                    except TooLarge:
                        self._best.set_aside(node.bound)
                    self._shake()
                patience = _PATIENCE

    def core(self) -> Ints | None:
        """Return the lot-types that the root's bound leaves to a better plan, if they can be
        listed.
        """
        left = []
        for opening in openings(self._problem):
            self._elsewhere = 0.0
            if (lots := self._core_of(self._root(*opening))) is None:
                return None
            left.append(lots)
        return distinct(*left)

    def _root(self, opened: Ints, unused: Ints) -> Node:
        costs, plan, multiplier = self._costs, self._best.plan, self._best.multiplier
        assert plan is not None
        slots = self._problem.lot_types - len(unused)
        root = Node(
            opened, len(opened), slots, np.zeros(0), multiplier, 0.1 * costs.problem.cost.of_a_piece
        )
        lots = self._promising.lots
        if is_searched(self._problem):
            lots, root.closed = distinct(plan.lot_types, lots), frozenset(map(bytes, unused))
        elif len(lots) < self._problem.family.count:
            lots = distinct(lots, self._problem.family.members())
        root.lots = others(distinct(opened, lots) if len(opened) else lots, unused)
        if not len(root.lots):
            return root
        # Branch multipliers end between the best any lot-type could do and about what the plan
        # does.
        floor = self._table_of(root).floor
        above = (costs.of_plan(plan, multiplier) - floor).clip(0)
        above += self._problem.fixed(plan.lot_types).sum() / len(floor)
        root.branch_multipliers, self._scale = floor + 0.9 * above, above + 3 * above.mean() + 1e-9
        return root

    def _core_of(self, node: Node) -> Ints | None:
        best, slots = self._best, node.slots
        if node.opened in (slots, len(node.lots)) and node.closed is None:
            return node.lots[: node.opened]
        try:
            self._tighten(node, _ROOT_PATIENCE)
            if node.opened == slots - 1 and self._problem.type_lots is None:
                opened = node.lots[: node.opened]
                node.branch_multipliers = last_slot.multipliers_beside(
                    self._costs, best, opened, node.multiplier
                )
            if node.opened == slots - 1 and node.closed is not None:
                self._unlisted.price(node)
        except TooLarge:
            return None
        if node.closed is None and node.opened < min(slots, len(node.lots)):
            self._price_the_rest(node)
        if node.bound >= best.cutoff or node.opened == slots:
            return node.lots[: node.opened]
        return node.lots if node.closed is None else None

    def _report(self, bound: float) -> None:
        self._best.raise_bound(min(bound, self._elsewhere))

    def _shake(self) -> None:
        """Look for better plans by chance now and then, less often the longer that fails."""
        best = self._best
        if best.nodes >= _NODES_BEFORE_SHAKING and best.nodes > self._last_shake:
            shake(self._costs, best, self._promising, self._random)
            self._last_shake = best.nodes + (best.nodes - best.found_at) // 300

    def _table_of(self, node: Node) -> Table:
        """Return the table of the node's first lot-types; often the one last worked on."""
        lots = node.lots[: self._costs.rows_held]
        table = self._table
        if (
            table is None
            or table.multiplier != node.multiplier
            or not np.array_equal(table.lots, lots)
        ):
            table = self._table = self._costs.table(lots, node.multiplier)
        return table

    def _explore(self, node: Node, patience: float) -> list[Node]:
        """Tighten the node's bound, then drop it, finish it or branch.

        Return the nodes left to search.
        """
        share_of = self._tighten(node, patience)
        if self._best.prunes(node.bound) or self._finish(node):
            return []
        if len(node.lots) == node.opened:  # so many tie that pricing names none to branch on
            self._unlisted.list_whole(node)
            return self._explore(node, patience)
        held = node.lots[: self._costs.rows_held]
        return self._branch(node, np.array([share_of.get(bytes(lot), 0.0) for lot in held]))

    def _tighten(self, node: Node, patience: float) -> dict[bytes, float]:
        """Raise the bound and eliminate. Returns each lot-type's share in the relaxation."""
        best, share_of, pricings, additions = self._best, dict[bytes, float](), 0, 0
        favoured = node.lots[:0]
        while pricings < _MOST_PRICINGS and len(node.lots):
            node.bring_forward(favoured, self._costs.rows_held // 2)
            if self._needs_no_bound(node) or self._slots_are_spare(node):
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
            # Without the former favourites in the table, multipliers would swing back toward them.
            latest = self._table.lots[relaxation.shares > 0.01]
            favoured = distinct(latest, favoured)
            if pooled:
                bound, additions = self._unlisted.add_columns(node, latest), additions + 1
                near = relaxation.reached - bound <= max(best.cutoff - bound, 0) / patience
                if not near and additions < _MOST_ADDITIONS:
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
        reduced_cost = self._costs.reduced_costs(
            node.lots, node.multiplier, node.branch_multipliers
        )
        order = node.ranking(reduced_cost)
        bound = node.base(self._costs) + node.gain(reduced_cost[order])
        node.bound = max(node.bound, bound)
        if node.bound < self._best.cutoff:
            self._report(node.bound)
            node.lots = node.lots[order[: node.eliminate(self._best, reduced_cost[order], bound)]]
        return bound

    def _branch(self, node: Node, shares: Floats) -> list[Node]:
        """Return two nodes: the plans without the lot-type that the relaxation favours, and those
        with it.

        Among many lot-types, one that is as good as chosen would part the plans to no purpose.
        """
        free = shares[node.opened :]
        many = node.slots - node.opened > 6 and free.sum() > 4
        row = node.opened + int((-np.abs(free - 0.6) if many else free).argmax())
        order = np.arange(len(node.lots))
        order[[node.opened, row]] = row, node.opened
        node.reach = max(2 * node.reach, 0.02 * self._costs.problem.cost.of_a_piece)
        closed = None if node.closed is None else node.closed | {bytes(node.lots[row])}
        if self._table and np.array_equal(self._table.lots, node.lots):
            self._table = self._table.take(order)
        return [
            replace(node, lots=np.delete(node.lots, row, 0), closed=closed),
            replace(node, lots=node.lots[order], opened=node.opened + 1),
        ]

    def _needs_no_bound(self, node: Node) -> bool:
        """Tell whether trying each lot-type in the last slot is quicker than a bound.

        It is, unless quotas make each try slow.
        """
        last = node.opened == node.slots - 1 and len(node.lots) > node.slots
        return self._is_small(node) and not (last and self._problem.type_lots)

    def _is_small(self, node: Node) -> bool:
        """Tell whether the node has at most one choice left to make."""
        most = node.opened if self._problem.fewer_may_win else node.slots
        return node.opened >= node.slots - 1 or (node.closed is None and len(node.lots) <= most)

    def _finish(self, node: Node) -> bool:
        """Finish the node if it is small."""
        if not self._is_small(node):
            return False
        opened, lots = node.lots[: node.opened], node.lots[node.opened :]
        if node.closed is not None and node.opened < node.slots:
            self._unlisted.finish(node)
        elif node.opened == node.slots or not len(lots):
            self._best.offer(opened, node.multiplier)
        elif self._problem.fewer_may_win or len(node.lots) > node.slots:
            if self._problem.fewer_may_win:
                self._best.offer(opened, node.multiplier)
            last_slot.try_each(self._costs, self._best, opened, lots, node.multiplier, self._report)
        else:
            self._best.offer(node.lots, node.multiplier)
        return True

    def _slots_are_spare(self, node: Node) -> bool:
        """Finish a node in which the limit on lot-types costs nothing.

        There the ascent only creeps toward the cutoff, among countless equally good choices.
        """
        costs, best, problem = self._costs, self._best, self._problem
        floor = self._table_of(node).floor
        near = 0.998 * best.cutoff - self._scale.mean() - costs.constant_term(node.multiplier)
        if floor.sum() < near:
            return False
        for table in costs.tables(node.lots[costs.rows_held :], node.multiplier):
            floor = np.minimum(floor, table.floor)
        if node.closed is not None:
            floor = pricing.floors(costs, floor, node.multiplier)
        node.bound = max(node.bound, float(floor.sum()) + costs.constant_term(node.multiplier))
        plain = not (problem.fewer_may_win or problem.type_lots)
        if plain and node.bound < best.cutoff and len(node.lots) <= costs.rows_held:
            found = best_assignment(costs, node.lots, best.cutoff, node.multiplier)
            if found.plan is not None:
                used = {*map(tuple, found.plan.lot_types.tolist()), *problem.required}
                if len(used) <= node.slots:
                    best.accept(found.plan, found.multiplier)
            if node.closed is None:
                node.bound = max(node.bound, found.bound)
        return node.bound >= best.cutoff
