"""The two integer programs of Gaul, Kurz and Rambau, "Lotsize optimization leading to a p-median
problem with cardinalities", section 3.5. Numbers in brackets are those of its equations.

The paper's multiples start at 1. Where they start at 0, each branch has one more binary variable,
for getting nothing. A required lot-type has its y fixed at 1.
"""

import math

import numpy as np

from ..costs import deviation, make_plan
from ..problem import Floats, Plan, Problem
from ..watch import Watch
from .program import Columns, Program

DIRECT_NORMS = (1.0, math.inf)
"""Other norms are not linear in the supply."""
_CELLS_AT_ONCE = 1 << 19


class Model:
    """What the two programs share: x[b, l, m], y[l], and the conditions (7) to (13)."""

    def __init__(self, problem: Problem, watch: Watch) -> None:
        self.problem, self.program = problem, Program()
        self.lots = problem.family.members()
        fewest, most = problem.multiples
        self.multiples = np.arange(max(fewest, 1), most + 1)
        branches, sizes = problem.demand.shape
        sent = (self.lots[:, None] * self.multiples[:, None]).reshape(-1, sizes)
        self.supplies = np.vstack([sent, np.zeros((int(fewest == 0), sizes), np.int64)])
        """[option, size]: each lot-type in each multiple, and then nothing, if that is allowed."""
        watch.check()
        self.gets = self.program.add_variables(
            branches, len(self.supplies), cost=self._option_costs(watch)
        )
        """[branch, option]: x"""
        required = np.zeros(len(self.lots))
        required[[self._row_of(lot) for lot in problem.required]] = 1
        self.used = self.program.add_variables(len(self.lots), lower=required)
        """[lot-type]: y"""
        self._one_option_each()
        self._total_in_interval()
        self._only_used_lot_types()
        self._few_lot_types()

    def _option_costs(self, watch: Watch) -> Floats | float:
        raise NotImplementedError

    def _one_option_each(self) -> None:
        """(7)"""
        self.program.add_constraints((1, self.gets), lower=1, upper=1)

    def _total_in_interval(self) -> None:
        """(8) and (9), as one row with two ends."""
        low, high = self.problem.between
        pieces = np.tile(self.supplies.sum(1), len(self.gets))
        self.program.add_constraints((pieces, self.gets.ravel()), lower=low, upper=high)

    def _only_used_lot_types(self) -> None:
        """(10)"""
        shape = len(self.lots), len(self.multiples)
        gets = self.gets[:, : math.prod(shape)].reshape(len(self.gets), *shape)
        self.program.add_constraints((1, gets), (-1, self.used[:, None]), upper=0)

    def _few_lot_types(self) -> None:
        """(11)"""
        self.program.add_constraints((1, self.used), upper=self.problem.lot_types)

    def solution_of(self, plan: Plan) -> Floats:
        """[variable], for a plan that keeps the rules."""
        rows = [self._row_of(lot) for lot in (*plan.lot_types.tolist(), *self.problem.required)]
        first_option = np.array([*rows, 0])[plan.choice] * len(self.multiples)
        step = plan.multiple - max(self.problem.multiples[0], 1)
        option = np.where(plan.multiple > 0, first_option + step, -1)
        solution = np.zeros(self.program.variables)
        solution[self.gets[np.arange(len(option)), option]] = 1
        solution[self.used[rows]] = 1
        return solution

    def plan_of(self, solution: Floats) -> Plan:
        """Priced from the demand, whatever the solver takes it to cost. It may break a rule."""
        option = solution[self.gets].argmax(1)
        row, step = np.divmod(option, max(len(self.multiples), 1))
        served, multiple = self.supplies[option].any(1), step + max(self.problem.multiples[0], 1)
        return make_plan(self.problem, self.lots, row * served, multiple * served)

    def _row_of(self, lot: tuple[int, ...] | list[int]) -> int:
        return int(np.flatnonzero((self.lots == lot).all(1))[0])


class Strong(Model):
    """The deviation of every option is worked out beforehand, and is its cost."""

    def _option_costs(self, watch: Watch) -> Floats:
        """(6): sigma [branch, option]"""
        demand, options = self.problem.demand, len(self.supplies)
        costs = np.empty(len(demand) * options)
        step = max(_CELLS_AT_ONCE // demand.shape[1], 1)
        for first in range(0, len(costs), step):
            watch.check()
            branch, option = np.divmod(np.arange(first, min(first + step, len(costs))), options)
            off = self.supplies[option] - demand[branch]
            costs[first : first + step] = deviation(off, self.problem.norm)
        return costs.reshape(-1, options)


class Direct(Model):
    """The supply (alpha) and its distance from the demand (z) are variables.

    The paper has norm 1. For norm infinity, the sizes of a branch share one z.
    """

    def __init__(self, problem: Problem, watch: Watch) -> None:
        assert problem.norm in DIRECT_NORMS
        super().__init__(problem, watch)
        branches, sizes = problem.demand.shape
        self.supply = self._amounts(branches, sizes, cost=0)
        self.off = self._amounts(branches, sizes if problem.norm == 1 else 1, cost=1)
        self._supply_of_options()
        self._distance_from_demand()

    def _option_costs(self, watch: Watch) -> float:
        return 0.0

    def _amounts(self, *shape: int, cost: float) -> Columns:
        return self.program.add_variables(*shape, cost=cost, upper=math.inf, integer=False)

    def _supply_of_options(self) -> None:
        sent = self.supplies.T, self.gets[:, None]
        self.program.add_constraints(sent, (-1, self.supply[..., None]), lower=0, upper=0)

    def _distance_from_demand(self) -> None:
        supply, off, demand = self.supply[..., None], self.off[..., None], self.problem.demand
        self.program.add_constraints((1, supply), (1, off), lower=demand)
        self.program.add_constraints((1, supply), (-1, off), upper=demand)

    def solution_of(self, plan: Plan) -> Floats:
        solution, off = super().solution_of(plan), np.abs(plan.supply - self.problem.demand)
        solution[self.supply] = plan.supply
        solution[self.off] = off if self.problem.norm == 1 else off.max(1, keepdims=True)
        return solution
