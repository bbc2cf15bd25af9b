"""Raising a node's bound on a table of its lot-types, by moving the multipliers."""

import math
from collections.abc import Callable
from operator import mul

import numpy as np

from ..bounds.costs import Costs, Table, binding_end, distance
from ..bounds.quota_bound import QuotaAscent, QuotaCosts
from ..bounds.volume import Ascent
from ..heuristics import swaps
from ..heuristics.incumbent import Incumbent
from ..model.arrays import Floats, Ints
from ..model.matrix import MatrixProblem
from ..model.problem import Multiplier
from .node import Node

_MOST_ROUNDS = 30


class Relaxation:
    """Rounds of the volume algorithm on the node's first lot-types, which `table` holds.

    If those are all the node's, its bound rises and lot-types are eliminated on the way. If not,
    the rounds only find good multipliers, and `reached` is what the bound would be without the
    others.
    """

    def __init__(
        self, costs: Costs, best: Incumbent, node: Node, table: Table, scale: Floats
    ) -> None:
        assert best.plan is not None
        self._costs, self._best, self._node = costs, best, node
        self._slots = node.slots
        self._deliveries = best.plan.pieces
        ascent = QuotaAscent if isinstance(costs, QuotaCosts) else Ascent
        self._ascent = ascent(costs, node.branch_multipliers, scale, len(table.lots))
        self._excess = [0.0] * len(costs.problem.runs)
        self.table = table
        self.reached = -math.inf

    @property
    def shares(self) -> Floats:
        return self._ascent.shares

    def run(self, whole: bool, patience: float, on_bound: Callable[[], None]) -> None:
        """Go on while a round closes more than 1/`patience` of the gap to the cutoff."""
        node, best = self._node, self._best
        before_step: tuple[Ascent, Table, float] | None = None
        stalls = 0
        for round_ in range(max(_MOST_ROUNDS, round(3 * patience))):
            bound, order, ranked = self._climb()
            gain, hope = bound - self.reached, 0.0
            if gain > 0:
                self.reached = bound
                node.branch_multipliers = self._ascent.branch_multipliers.copy()
                node.multiplier = self.table.multiplier
                if whole:
                    node.bound = max(node.bound, bound)
                    on_bound()
            if bound >= best.cutoff:
                return
            if before_step and bound < before_step[2] - (best.cutoff - before_step[2]) / 2:
                node.reach = distance(self.table.multiplier, before_step[1].multiplier) / 4
                (self._ascent, self.table, _), before_step = before_step, None
            else:
                if before_step:
                    node.reach *= 1.5 if gain > 0 else 0.5
                self._offer(polish=round_ == 1)
                if whole and not self._eliminate(order, ranked, bound):
                    return
                multiplier, hope = self._better_multiplier()
                before_step = None
                if hope > 0.02 * (best.cutoff - self.reached):
                    before_step = self._ascent.saved(), self.table, bound
                    self._move_to(multiplier)
            if max(gain, hope) * patience < best.cutoff - self.reached:
                stalls += 1
                if stalls * 5 >= patience:
                    return

    def _climb(self) -> tuple[float, Ints, Floats]:
        """Return the bound after one round, the rows' ranking, and their ranked reduced costs."""
        node, cutoff = self._node, self._best.cutoff
        constant_term = self._costs.constant_term(self.table.multiplier)
        # Aiming past the cutoff lets the bound cross it, where it could only creep up to it.
        beyond = (cutoff - self.reached) / 2 if self.reached > -math.inf else 0
        least = min(1e-5 * cutoff, 4 * max(cutoff - node.bound, 0) + 1e-8 * cutoff)
        goal = cutoff + min(max(beyond, least), 0.01 * cutoff) - constant_term
        reduced_cost = self._ascent.climb(self.table, node.opened, self._slots, goal)
        order = node.ranking(reduced_cost)
        ranked = reduced_cost[order]
        base = float(self._ascent.branch_multipliers.sum()) + constant_term
        return base + node.gain(ranked), order, ranked

    def _offer(self, polish: bool) -> None:
        """Try the lot-types that the relaxation favours as a plan."""
        opened, table, costs = self._node.opened, self.table, self._costs
        count, problem = self._slots - opened, costs.problem
        if problem.fewer_may_win:
            count = min(count, max(round(self.shares[opened:].sum()), not opened))
        favoured = (-self.shares[opened:]).argsort(kind="stable")[:count]
        choices = [[*range(opened), *(favoured + opened).tolist()]]
        if polish and choices[0]:
            slots = len(choices[0]) if problem.type_lots else self._slots
            polished = swaps.improve(table, choices[0], self._kept(), slots, costs.watch)
            choices = [*choices, polished] if problem.type_lots else [polished]
        for chosen in choices:
            self._best.offer_rows(table, chosen)

    def _kept(self) -> int:
        """Return how many of the first rows are required."""
        required = self._costs.problem.required
        return sum(tuple(lot) in required for lot in self.table.lots[: len(required)].tolist())

    def _eliminate(self, order: Ints, ranked: Floats, bound: float) -> bool:
        """Drop the lot-types that the bound rules out.

        Return False if so few are left that the node can be finished directly.
        """
        node, problem = self._node, self._costs.problem
        rows: Ints = order[: node.eliminate(self._best, ranked, bound)]
        self.table, self._ascent.shares = self.table.take(rows), self.shares[rows]
        node.lots = self.table.lots
        choices = len(rows) > (node.opened if problem.fewer_may_win else self._slots)
        return choices and node.opened < self._slots - (problem.type_lots is None)

    def _better_multiplier(self) -> tuple[Multiplier, float]:
        """Return a multiplier nearer to where the averaged plan meets the total, and its gain."""
        node, multiplier, problem = self._node, self.table.multiplier, self._costs.problem
        if isinstance(problem, MatrixProblem):
            return multiplier, 0.0
        now, piece, charges = problem.by_run(multiplier), problem.cost.of_a_piece, problem.charges
        excess = [
            total - binding_end(own, total, *between)
            for own, total, between in zip(now, self._totals(), problem.intervals, strict=True)
        ]
        if sum(map(mul, excess, self._excess)) < 0:
            node.reach /= 2
        self._excess, moved, gain = excess, [], 0.0
        # The bound has corners where pieces are free, and where a piece pays for its own cost.
        corners = [0.0, -problem.cost.spread * charges.over, problem.cost.spread * charges.short]
        if charges.top_up is not None:
            corners += [corner - charges.top_up for corner in corners]
        for own, over, run in zip(now, excess, problem.runs, strict=True):
            deliveries = self._deliveries[run]
            step = 1.5 * piece * over / max(int(deliveries.sum()), len(deliveries))
            to = own + min(max(step, -node.reach), node.reach)
            for corner in corners:
                if (own - corner) * (to - corner) < 0 and abs(own - corner) > 1e-9 * piece:
                    to = corner
            moved.append(to)
            gain += (to - own) * over / 2
        return problem.as_multiplier(moved), gain

    def _totals(self) -> list[float]:
        """Return the pieces of the averaged plan in each part."""
        costs, ascent, problem = self._costs, self._ascent, self._costs.problem
        if not problem.parts and problem.charges.top_up is None:
            return [ascent.total(self._deliveries)]
        rows = np.flatnonzero(self.shares > 0.01)
        table = self.table.take(rows)
        supplies = table.lots[:, None] * table.multiples[..., None]
        pieces = table.pieces + costs.singles(supplies, table.multiplier)
        serves = self.shares[rows, None] * (table.values < ascent.branch_multipliers)
        served = serves.sum(0)
        sent = (serves * pieces).sum(0) + (1 - served).clip(0) * self._deliveries
        sent /= served.clip(1)
        return [float(sent[run].sum()) for run in problem.runs]

    def _move_to(self, multiplier: Multiplier) -> None:
        table = self._costs.table(self.table.lots, multiplier)
        favoured = np.flatnonzero(self.shares >= min(0.2, self.shares.max()))
        rise = table.values[favoured].min(0) - self.table.values[favoured].min(0)
        self._ascent.branch_multipliers += rise
        self.table = table
