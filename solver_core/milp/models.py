"""The two integer programs of Gaul, Kurz and Rambau, "Lotsize optimization leading to a p-median
problem with cardinalities", section 3.5. Numbers in brackets are those of its equations.

Beyond the paper, a branch may have one more binary variable for getting nothing, and one for loose
pieces. A required lot-type takes its slot whatever its y is, so that y means "is used". Where
branches mix, an x stands for a combination of lots in place of a multiple of one lot-type.
"""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ..model import combinations
from ..model.arrays import Flags, Floats, Ints
from ..model.plans import priced
from ..model.problem import LOOSE, Plan, Problem
from ..runtime.watch import Watch
from .ordered import OrderedSum
from .program import Columns, Program, Sum
from .singles import Singles

DIRECT_NORMS = (1.0, math.inf)
"""Other norms are not linear in the supply."""
_CELLS_AT_ONCE = 1 << 19


class Model:
    """What the two programs share: x[b, l, m], y[l], and the conditions (7) to (13)."""

    def __init__(self, problem: Problem, watch: Watch, program: Program | None = None) -> None:
        """Add the model to a new program, or to one that holds other models already."""
        self.problem, self.program = problem, program or Program()
        self.lots = problem.family.members()
        branches, charges = len(problem.demand), problem.charges
        idle, topped = problem.multiples[0] == 0, charges.top_up is not None
        extra = [0] * idle * (1 + topped) + [LOOSE] * (charges.loose is not None)
        listed = combinations.by_place(len(self.lots), problem.most_mixed, problem.multiples)
        self._rows, self._counts = (np.pad(each, ((0, len(extra)), (0, 0))) for each in listed)
        """[option, place]: the combinations; then nothing, singles alone, and loose pieces."""
        self.multiple = np.append(listed[1].sum(1), np.array(extra, np.int64))
        self._nothing = np.arange(len(self.multiple)) == (len(listed[0]) if idle else -1)
        self.supplies = np.einsum("op,ops->os", self._counts, self.lots[self._rows])
        """[option, size]: in lots."""
        self._summed = problem.order is None
        watch.check()
        allowed = self._within_limits()
        costs = np.where(allowed, self._option_costs(watch), 0.0)
        self.gets = self.program.add_variables(
            branches, len(self.multiple), cost=costs if self._summed else 0.0, upper=allowed
        )
        """[branch, option]: x"""
        self.used = self.program.add_variables(
            len(self.lots), cost=problem.fixed(self.lots), lower=self._among(problem.surely_used)
        )
        """[lot-type]: y"""
        constant = problem.paid + self._summed * float(problem.pinned.costs.sum())
        self._one = self.program.add_variables(1, cost=constant, lower=1)
        self.singles = (
            Singles(problem, self.program, self.gets, self.supplies, self._nothing)
            if topped
            else None
        )
        self._one_option_each()
        self._total_in_interval()
        self._only_used_lot_types()
        self._few_lot_types()
        if problem.type_lots is not None:
            self._lots_in_quota()
        self._ordered: OrderedSum | None = None
        terms = [(costs, self.gets), *self._complete()]
        if problem.order is not None:
            self._order_costs(terms, problem.order)

    def _option_costs(self, watch: Watch) -> Floats:
        """Return the cost of each [branch, option] in the objective, or what broadcasts to that."""
        raise NotImplementedError

    def _within_limits(self) -> Flags | bool:
        """Return whether each [branch, option] keeps the limits."""
        cost = self.problem.cost
        if not cost.limits:
            return True
        if cost.charges.top_up is not None:  # singles make up for whatever the lots lack
            return np.array([(supply <= cost.limits.most).all(1) for supply in self.supplies]).T
        allowed = np.array([cost.breaches(supply) == 0 for supply in self.supplies]).T
        allowed[:, self.multiple == LOOSE] = cost.breaches(cost.loose_supply)[:, None] == 0
        return allowed

    def _complete(self) -> list[Sum]:
        """Add what the program has of its own. Gives what that adds to each branch's cost."""
        return []

    def _cost_range(self, costs: ArrayLike) -> tuple[Floats, Floats]:
        """Return the least and the most that each branch can cost, given the options' costs."""
        return np.min(costs, 1), np.max(costs, 1)

    def _among(self, lots: Iterable[tuple[int, ...]]) -> Ints:
        marks = np.zeros(len(self.lots), np.int64)
        marks[[self._row_of(lot) for lot in lots]] = 1
        return marks

    def _by_lot_type(self) -> tuple[Ints, Columns]:
        """Return, for the options that hold a lot-type, its lots [lot-type, i] and the variables x
        [branch, lot-type, i].
        """
        option, place = self._counts.nonzero()
        order = np.argsort(self._rows[option, place], kind="stable").reshape(len(self.lots), -1)
        return self._counts[option, place][order], self.gets[:, option[order]]

    def _one_option_each(self) -> None:
        """Add the paper's (7): each branch takes exactly one option."""
        self.program.add_constraints((1, self.gets), lower=1, upper=1)

    def _total_in_interval(self) -> None:
        """Add the paper's (8) and (9): each part's total lies in its interval, as one row with two
        ends.
        """
        for run, (low, high) in zip(self.problem.runs, self.problem.intervals, strict=True):
            self.program.add_constraints(*self.pieces_sent(run), lower=low, upper=high)

    def pieces_sent(self, run: slice) -> list[Sum]:
        """Return the sums that add up to the pieces which these branches get."""
        pieces = np.tile(self.supplies.sum(1), (len(self.gets[run]), 1))
        pieces[:, self.multiple == LOOSE] = self.problem.cost.loose_pieces[run, None]
        sent: list[Sum] = [(pieces.ravel(), self.gets[run].ravel())]
        if self.singles:
            sent.append((1, self.singles.sent[run].ravel()))
        return sent

    def lots_sent(self, run: slice) -> tuple[Ints, Columns]:
        """Return a sum for each lot-type: the lots of it that these branches get."""
        counts, gets = self._by_lot_type()
        columns = gets[run].transpose(1, 0, 2).reshape(len(self.lots), -1)
        return np.tile(counts, len(gets[run])), columns

    def _only_used_lot_types(self) -> None:
        """Add the paper's (10): a branch gets only lot-types that are marked as used."""
        _, gets = self._by_lot_type()
        self.program.add_constraints((1, gets), (-1, self.used[:, None]), upper=0)

    def _few_lot_types(self) -> None:
        """Add the paper's (11): at most `lot_types` lot-types are used."""
        required = self.problem.required
        slots = self.problem.lot_types - len(required)
        self.program.add_constraints((1 - self._among(required), self.used), upper=slots)

    def _lots_in_quota(self) -> None:
        lots = self.lots_sent(slice(None))
        limits = self.problem.quotas(self.lots)
        capacity = limits[:, 1:].clip(max=len(self.gets) * self.problem.multiples[1])
        self.program.add_constraints(lots, (-limits[:, :1], self.used[:, None]), lower=0)
        self.program.add_constraints(lots, (-capacity, self.used[:, None]), upper=0)

    def _order_costs(self, terms: list[Sum], order: Floats) -> None:
        known = self.problem.pinned.costs
        least, most = (np.append(end, known) for end in self._cost_range(terms[0][0]))
        self._cost = self.program.add_variables(len(most), lower=least, upper=most, integer=False)
        own = (-1, self._cost[: len(self.gets), None])
        self.program.add_constraints(*terms, own, lower=0, upper=0)
        self._ordered = OrderedSum(self.program, self._cost, least, most, order)

    def solution_of(self, plan: Plan) -> Floats:
        """Return the value of each variable for a plan that keeps the rules."""
        rows = np.array([self._row_of(lot) for lot in plan.lot_types.tolist()], np.int64)
        options = {given: self._option_of(rows, given) for given in {*map(tuple, plan.lots)}}
        option = np.array([options[given] for given in map(tuple, plan.lots)])
        option[(plan.multiple == 0) & (plan.loose | plan.loose_pieces.any(1))] = len(self._rows) - 1
        solution = np.zeros(self.program.variables)
        if self.singles:
            solution[self.singles.sent] = plan.loose_pieces
        solution[self.gets[np.arange(len(option)), option]] = 1
        solution[self.used] = self._among(self.problem.surely_used)
        solution[self.used[rows]] = solution[self._one] = 1
        if self._ordered:
            solution[self._cost] = costs = np.append(plan.costs, self.problem.pinned.costs)
            self._ordered.fill(solution, costs)
        return solution

    def plan_of(self, solution: Floats) -> Plan:
        """Return the solution's plan, priced from the demand, whatever HiGHS takes it to cost.

        It may break a rule.
        """
        option = solution[self.gets].argmax(1)
        used, places = np.unique(self._rows[option], return_inverse=True)
        given = np.zeros((len(option), len(used)), np.int64)
        cells = np.arange(len(option))[:, None], places.reshape(len(option), -1)
        np.add.at(given, cells, self._counts[option])
        singles = np.rint(solution[self.singles.sent]).astype(np.int64) if self.singles else None
        return priced(self.problem, self.lots[used], given, singles, self.multiple[option] == LOOSE)

    def _option_of(self, rows: Ints, given: tuple[int, ...]) -> int:
        """Return the first option that has so many lots of these rows."""
        packs = sorted((row, lots) for row, lots in zip(rows, given, strict=True) if lots)
        own, counts = np.array(packs + [(0, 0)] * (self._rows.shape[1] - len(packs))).T
        return int(((self._rows == own) & (self._counts == counts)).all(1).argmax())

    def _row_of(self, lot: tuple[int, ...] | list[int]) -> int:
        return int(np.flatnonzero((self.lots == lot).all(1))[0])


class Strong(Model):
    """The deviation of every option is worked out beforehand, and is its cost."""

    def _option_costs(self, watch: Watch) -> Floats:
        """Return the paper's sigma of (6): the cost of each [branch, option]."""
        problem, options = self.problem, len(self.multiple)
        if problem.charges.top_up is not None:  # the deviation depends on the singles too
            return problem.charges.lot * self.multiple[None, :]
        costs = np.empty(len(problem.demand) * options)
        step = max(_CELLS_AT_ONCE // problem.demand.shape[1], 1)
        for first in range(0, len(costs), step):
            watch.check()
            branch, option = np.divmod(np.arange(first, min(first + step, len(costs))), options)
            lots = self.multiple[option].clip(0)
            costs[first : first + step] = problem.cost.of_mix(
                self.supplies[option], lots, 0, branch
            )
        table = costs.reshape(-1, options)
        table[:, self.multiple == LOOSE] = problem.cost.loose[:, None]
        return table

    def _complete(self) -> list[Sum]:
        if self.singles:
            self._off = self.singles.deviations()
        return []

    def solution_of(self, plan: Plan) -> Floats:
        solution = super().solution_of(plan)
        if self.singles:
            solution[self._off] = self.problem.cost.misses(plan.supply)
        return solution


class Direct(Model):
    """The supply (alpha) and its distance from the demand (z) are variables.

    The paper has norm 1. For norm infinity, the sizes of a branch share one z.
    """

    def _option_costs(self, watch: Watch) -> Floats:
        charges = self.problem.charges
        costs: Floats = charges.lot * self.multiple.clip(0)[None, :]
        if charges.loose is None:
            return costs
        loose = charges.loose * self.problem.cost.loose_pieces[:, None]
        return np.where(self.multiple == LOOSE, loose, costs)

    def _complete(self) -> list[Sum]:
        assert self.problem.norm in DIRECT_NORMS
        branches, sizes = self.problem.demand.shape
        self.supply = self._amounts(branches, sizes, cost=0)
        self.off = self._amounts(
            branches, sizes if self.problem.norm == 1 else 1, cost=self._summed
        )
        self._supply_of_options()
        self._distance_from_demand()
        return [(1, self.off)]

    def _cost_range(self, costs: ArrayLike) -> tuple[Floats, Floats]:
        """Return the least and the most that each branch can cost.

        No deviation is larger than the worst shortfall or excess in every size at once.
        """
        cost = self.problem.cost
        ends = 0 * cost.loose_supply, np.maximum(self.supplies.max(0), cost.loose_supply)
        most = cost.joined(np.maximum(*map(cost.misses, ends))) + np.max(costs, 1)
        return np.zeros(len(most)), most

    def _amounts(self, *shape: int, cost: float) -> Columns:
        return self.program.add_variables(*shape, cost=cost, upper=math.inf, integer=False)

    def _supply_of_options(self) -> None:
        in_lots = self.multiple != LOOSE
        sent: list[Sum] = [(self.supplies[in_lots].T, self.gets[:, None, in_lots])]
        if self.problem.charges.loose is not None:
            sent.append((self.problem.cost.loose_supply[..., None], self.gets[:, None, -1:]))
        if self.singles:
            sent.append((1, self.singles.sent[..., None]))
        self.program.add_constraints(*sent, (-1, self.supply[..., None]), lower=0, upper=0)

    def _distance_from_demand(self) -> None:
        supply, off, demand = self.supply[..., None], self.off[..., None], self.problem.cost.need
        short, over = self.problem.charges.short, self.problem.charges.over
        # The two lines whose maximum is `cost.miss`.
        self.program.add_constraints((short, supply), (1, off), lower=short * demand)
        self.program.add_constraints((over, supply), (-1, off), upper=over * demand)

    def solution_of(self, plan: Plan) -> Floats:
        solution, off = super().solution_of(plan), self.problem.cost.misses(plan.supply)
        solution[self.supply] = plan.supply
        solution[self.off] = off if self.problem.norm == 1 else off.max(1, keepdims=True)
        return solution
