"""Nodes that may also use lot-types which are not in their list.

Such a node keeps a pool. Pricing brings in the lot-types that its multipliers favour, and gives a
true bound. Once no further lot-type could be in a better plan, it is a node like any other.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..assignment.knapsack import TooLarge
from ..assignment.leaf import fit_parts
from ..bounds.costs import Costs
from ..columns import pricing
from ..feasibility.totals import meets_total
from ..heuristics.incumbent import Incumbent
from ..model.arrays import Floats, Ints
from ..model.candidates import distinct, neighbours
from ..model.family import Family, Rules
from ..model.problem import Multiplier, Problem
from . import last_slot as last_slot
from .interim import Interim
from .node import Node

_MOST_LISTED = 20_000
_MOST_LISTED_CELLS = 100_000_000
_MOST_FOUND = 20_000
_MOST_CLIMBS = 30
_KEPT_AT_A_PEAK = 12
_FIRST_TRIED = 200
_MOST_TRIED = 300_000


def is_searched(problem: Problem) -> bool:
    """Tell whether walking the family beats pricing every member of it."""
    count = problem.family.count
    return isinstance(problem.family, Rules) and (
        count > _MOST_LISTED or (count > 2000 and count * problem.demand.size > _MOST_LISTED_CELLS)
    )


def _members(family: Family, skip: frozenset[bytes]) -> Ints:
    if family.count > _MOST_TRIED:
        raise TooLarge
    lots = family.members()
    return np.asarray(lots[np.array([bytes(lot) not in skip for lot in lots], bool)])


class Unlisted:
    def __init__(
        self, costs: Costs, best: Incumbent, on_bound: Callable[[float], None], seed: int
    ) -> None:
        self._costs, self._best, self._on_bound = costs, best, on_bound
        self._seed = seed
        self._interim = Interim(costs, best, seed)
        affordable = max(2 * _MOST_LISTED_CELLS // costs.problem.demand.size, 300)
        self._most = costs.problem.lot_types + min(affordable, _MOST_FOUND)
        self._too_wide = 0.04 * best.cutoff  # a gap that leaves too many lot-types to list

    @cached_property
    def _random(self) -> np.random.Generator:
        return np.random.default_rng(self._seed)

    def add_columns(self, node: Node, favoured: Ints) -> float:
        """Climb from the favoured and the best of the pool to better lot-types, and add those.

        Returns what the bound would be if the pool were all.
        """
        assert node.closed is not None
        family, visited = self._costs.problem.family, set[bytes]()
        reduced_cost = self._rank(node, self._reduced_costs(node, node.lots))
        self._interim.attend(node)
        known = set(node.closed) | set(map(bytes, node.lots))
        starts = distinct(node.lots[: node.slots + 2], favoured[:_MOST_CLIMBS])
        for lot, own in zip(starts, self._reduced_costs(node, starts), strict=True):
            while bytes(lot) not in visited:
                visited.add(bytes(lot))
                near = neighbours(family, lot, self._random)
                near = near[np.array([bytes(other) not in node.closed for other in near], bool)]
                theirs = self._reduced_costs(node, near)
                self._interim.worked(len(near) * self._costs.work_of_a_row)
                order = np.argsort(theirs, kind="stable")
                if len(near) and theirs[order[0]] < own:
                    lot, own, order = near[order[0]], theirs[order[0]], order[:1]
                new = [row for row in order[:_KEPT_AT_A_PEAK] if bytes(near[row]) not in known]
                known.update(map(bytes, near[new]))
                node.lots = np.vstack([node.lots, near[new]])
                reduced_cost = np.append(reduced_cost, theirs[new])
        reduced_cost = self._rank(node, reduced_cost)
        node.lots = node.lots[: 2 * self._costs.rows_held]
        return node.base(self._costs) + node.gain(reduced_cost)

    def price(self, node: Node) -> float:
        """Bound the node on the whole family, and list it if that takes few enough lot-types."""
        assert node.closed is not None
        best, slots, base = self._best, node.slots, node.base(self._costs)
        reduced_cost = self._rank(node, self._reduced_costs(node, node.lots))
        last = min(float(reduced_cost[slots - 1]), 0.0) if len(reduced_cost) >= slots else 0.0
        gap = max(best.cutoff * (1 + 1e-12) - base - node.gain(reduced_cost), 0)
        listable = gap < 0.7 * self._too_wide
        found = pricing.cheapest(
            self._costs,
            node.branch_multipliers,
            node.multiplier,
            below=last + 1.2 * gap * listable,  # finds that beat the pool widen the gap
            most=self._most if listable else self._costs.rows_held,
            skip=node.closed | set(map(bytes, node.lots)),
            on_work=self._interim.worked,
        )
        if listable and len(found.lots) == self._most:
            self._too_wide = gap
        node.lots = np.vstack([node.lots, found.lots])
        reduced_cost = self._rank(node, np.append(reduced_cost, found.reduced_cost))
        free = np.sort(np.append(reduced_cost[node.opened : slots], [found.floor] * slots))
        ranked = np.append(reduced_cost[: node.opened], free)
        bound = base + node.gain(ranked)
        node.bound = max(node.bound, bound)
        self._on_bound(node.bound)
        if best.prunes(base + node.gain(ranked[: slots - 1]) + found.floor):
            node.closed = None
            if bound < best.cutoff:
                node.lots = node.lots[: node.eliminate(best, reduced_cost, bound)]
        else:
            node.lots = node.lots[: 2 * self._costs.rows_held]
        return bound

    def list_whole(self, node: Node) -> None:
        skip = (node.closed or frozenset()) | set(map(bytes, node.lots))
        node.lots = np.vstack([node.lots, _members(self._costs.problem.family, skip)])
        node.closed = None

    def finish(self, node: Node) -> None:
        """Finish a node that lacks one lot-type. Each lot size has its own multiplier."""
        assert node.closed is not None
        costs, best, opened = self._costs, self._best, node.lots[: node.opened]
        pool = node.lots[node.opened :]
        if node.opened or costs.problem.fewer_may_win:
            best.offer(opened, node.multiplier)
        last_slot.try_each(costs, best, opened, pool, node.multiplier, lambda _: None)
        tried = node.closed | set(map(bytes, node.lots))
        self._interim.attend(
            replace(node, branch_multipliers=self._last_multipliers(opened, node.multiplier))
        )
        for pieces in costs.problem.family.counts:
            if meets_total(costs.problem, [*opened.sum(1).tolist(), pieces], costs.watch):
                self._try_lot_size(opened, pieces, node.multiplier, tried)

    def _try_lot_size(
        self, opened: Ints, pieces: int, multiplier: Multiplier, skip: frozenset[bytes]
    ) -> None:
        costs, best, most = self._costs, self._best, _FIRST_TRIED
        while True:
            branch_multipliers = self._last_multipliers(opened, multiplier)
            base = float(
                branch_multipliers.sum() + costs.problem.fixed(opened).sum()
            ) + costs.constant_term(multiplier)
            found = pricing.cheapest(
                costs,
                branch_multipliers,
                multiplier,
                below=best.cutoff * (1 + 1e-12) - base,
                most=most,
                skip=skip,
                lot_sizes=[pieces],
                on_work=self._interim.worked,
            )
            last_slot.try_each(costs, best, opened, found.lots, multiplier, lambda _: None)
            if best.prunes(base + found.floor):
                return
            if len(skip) > _MOST_TRIED or not len(found.lots):  # even one that gains nothing may do
                rest = _members(costs.problem.family.with_lot_sizes({pieces}), skip)
                last_slot.try_each(costs, best, opened, rest, multiplier, lambda _: None)
                return
            skip, most = skip | set(map(bytes, found.lots)), 4 * most
            lots = np.vstack([opened, found.lots[0]])
            multiplier = fit_parts(costs, lots, math.inf, multiplier, exactly=True).multiplier

    def _last_multipliers(self, opened: Ints, multiplier: Multiplier) -> Floats:
        return last_slot.multipliers_beside(self._costs, self._best, opened, multiplier)

    def _reduced_costs(self, node: Node, lots: Ints) -> Floats:
        return self._costs.reduced_costs(lots, node.multiplier, node.branch_multipliers)

    @staticmethod
    def _rank(node: Node, reduced_cost: Floats) -> Floats:
        order = node.ranking(reduced_cost)
        node.lots = node.lots[order]
        return reduced_cost[order]
