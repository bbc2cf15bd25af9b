"""The two integer programs of Gaul, Kurz and Rambau, "Lotsize optimization leading to a p-median
problem with cardinalities", section 3.5. Numbers in brackets are those of its equations.

Beyond the paper, a branch may have one more binary variable for getting nothing, and one for loose
pieces. A required lot-type takes its slot whatever its y is, so that y means "is used".
"""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from ..model.arrays import Flags, Floats, Ints
from ..model.plans import make_plan
from ..model.problem import LOOSE, Plan, Problem
from ..runtime.watch import Watch
from ..side_constraints.options import quotas
from .ordered import OrderedSum
from .program import Columns, Program, Sum

DIRECT_NORMS = (1.0, math.inf)
"""Other norms are not linear in the supply."""
_CELLS_AT_ONCE = 1 << 19


class Model:
    """What the two programs share: x[b, l, m], y[l], and the conditions (7) to (13)."""

    def __init__(self, problem: Problem, watch: Watch) -> None:
        self.problem, self.program = problem, Program()
        self.lots = problem.family.members()
        (fewest, most), branches = problem.multiples, len(problem.demand)
        self._counts = np.arange(max(fewest, 1), most + 1)
        extra = np.array([0] * (fewest == 0) + [LOOSE] * (problem.charges.loose is not None), int)
        self.row = np.append(np.arange(len(self.lots)).repeat(len(self._counts)), 0 * extra)
        self.multiple = np.append(np.tile(self._counts, len(self.lots)), extra)
        """[option]: each lot-type in each multiple, then nothing, then loose pieces."""
        self.supplies = self.lots[self.row] * self.multiple.clip(0)[:, None]
        """[option, size]: in lots."""
        self._summed = problem.order is None
        watch.check()
        allowed = self._within_limits()
        costs = np.where(allowed, self._option_costs(watch), 0.0)
        self.gets = self.program.add_variables(
            branches, len(self.row), cost=costs if self._summed else 0.0, upper=allowed
        )
        """[branch, option]: x"""
        self.used = self.program.add_variables(
            len(self.lots), cost=problem.fixed(self.lots), lower=self._among(problem.surely_used)
        )
        """[lot-type]: y"""
        constant = problem.paid + self._summed * float(problem.pinned.costs.sum())
        self._one = self.program.add_variables(1, cost=constant, lower=1)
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
        """[branch, option], or what broadcasts to that."""
        raise NotImplementedError

    def _within_limits(self) -> Flags | bool:
        """[branch, option]"""
        cost = self.problem.cost
        if not cost.limits:
            return True
        allowed = np.array([cost.breaches(supply) == 0 for supply in self.supplies]).T
        allowed[:, self.multiple == LOOSE] = cost.breaches(cost.loose_supply)[:, None] == 0
        return allowed

    def _complete(self) -> list[Sum]:
        """Add what the program has of its own. Gives what that adds to each branch's cost."""
        return []

    def _cost_range(self, costs: ArrayLike) -> tuple[Floats, Floats]:
        """[branch], given the options' costs."""
        return np.min(costs, 1), np.max(costs, 1)

    def _among(self, lots: Iterable[tuple[int, ...]]) -> Ints:
        marks = np.zeros(len(self.lots), np.int64)
        marks[[self._row_of(lot) for lot in lots]] = 1
        return marks

    def _by_lot_type(self) -> Columns:
        """[branch, lot-type, multiple]"""
        shape = len(self.lots), len(self._counts)
        return self.gets[:, : math.prod(shape)].reshape(len(self.gets), *shape)

    def _one_option_each(self) -> None:
        """(7)"""
        self.program.add_constraints((1, self.gets), lower=1, upper=1)

    def _total_in_interval(self) -> None:
        """(8) and (9), as one row with two ends for each part."""
        pieces = np.tile(self.supplies.sum(1), (len(self.gets), 1))
        pieces[:, self.multiple == LOOSE] = self.problem.cost.loose_pieces[:, None]
        for run, (low, high) in zip(self.problem.runs, self.problem.intervals, strict=True):
            sent = pieces[run].ravel(), self.gets[run].ravel()
            self.program.add_constraints(sent, lower=low, upper=high)

    def _only_used_lot_types(self) -> None:
        """(10)"""
        self.program.add_constraints((1, self._by_lot_type()), (-1, self.used[:, None]), upper=0)

    def _few_lot_types(self) -> None:
        """(11)"""
        required = self.problem.required
        slots = self.problem.lot_types - len(required)
        self.program.add_constraints((1 - self._among(required), self.used), upper=slots)

    def _lots_in_quota(self) -> None:
        gets = self._by_lot_type().transpose(1, 0, 2).reshape(len(self.lots), -1)
        lots, limits = (
            (np.tile(self._counts, len(self.gets)), gets),
            quotas(self.problem, self.lots),
        )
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
        """[variable], for a plan that keeps the rules."""
        rows = [self._row_of(lot) for lot in plan.lot_types.tolist()]
        step = plan.multiple - max(self.problem.multiples[0], 1)
        option = np.array([*rows, 0])[plan.choice] * len(self._counts) + step
        option[plan.multiple == 0] = len(self.lots) * len(self._counts)
        option[plan.loose] = len(self.row) - 1
        solution = np.zeros(self.program.variables)
        solution[self.gets[np.arange(len(option)), option]] = 1
        solution[self.used] = self._among(self.problem.surely_used)
        solution[self.used[rows]] = solution[self._one] = 1
        if self._ordered:
            solution[self._cost] = costs = np.append(plan.costs, self.problem.pinned.costs)
            self._ordered.fill(solution, costs)
        return solution

    def plan_of(self, solution: Floats) -> Plan:
        """Priced from the demand, whatever the solver takes it to cost. It may break a rule."""
        option = solution[self.gets].argmax(1)
        return make_plan(self.problem, self.lots, self.row[option], self.multiple[option])

    def _row_of(self, lot: tuple[int, ...] | list[int]) -> int:
        return int(np.flatnonzero((self.lots == lot).all(1))[0])


class Strong(Model):
    """The deviation of every option is worked out beforehand, and is its cost."""

    def _option_costs(self, watch: Watch) -> Floats:
        """(6): sigma [branch, option]"""
        problem, options = self.problem, len(self.row)
        costs = np.empty(len(problem.demand) * options)
        step = max(_CELLS_AT_ONCE // problem.demand.shape[1], 1)
        for first in range(0, len(costs), step):
            watch.check()
            branch, option = np.divmod(np.arange(first, min(first + step, len(costs))), options)
            lots, multiple = self.lots[self.row[option]], self.multiple[option].clip(0)
            costs[first : first + step] = problem.cost.of(lots, multiple, branch)
        table = costs.reshape(-1, options)
        table[:, self.multiple == LOOSE] = problem.cost.loose[:, None]
        return table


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
        """No deviation is larger than the worst shortfall or excess in every size at once."""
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
