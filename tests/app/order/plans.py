"""Results put together without a search, so that a test decides what is in them."""

import numpy as np

from lotsmith.demand.table import Demand
from lotsmith.planning.results.result import Result
from lotsmith.planning.terms.declared import Terms
from solver_core.model.problem import Outcome, Plan


def made_up_result(branches, sizes=("S", "M", "L"), *, source="shirts.xlsx", proved=True):
    """Three lot-types in turn, with 1, 2, 3, 0 lots in turn."""
    random = np.random.default_rng(0)
    number = np.arange(len(branches))
    values = random.uniform(0, 6, (len(branches), len(sizes))).round(2)
    lot_types = random.integers(1, 4, (min(3, len(branches)), len(sizes)))
    multiple = (number + 1) % 4
    choice = np.where(multiple, number % 3, -1)
    costs = np.abs(lot_types[choice] * multiple[:, None] - values).sum(1)
    lots = (choice[:, None] == np.arange(len(lot_types))) * multiple[:, None]
    none = np.zeros(values.shape, np.int64)
    plan = Plan(lot_types, lots, none, multiple < 0, costs, float(costs.sum()))
    outcome = (
        Outcome("optimal", plan, plan.objective, "proof")
        if proved
        else Outcome("feasible", plan, 0.75 * plan.objective, "time")
    )
    terms = Terms(lot_types=3, between=(0, 10**7), multiples=(0, 3), per_size=(1, 3))
    return Result(Demand(tuple(branches), tuple(sizes), values, source=source), terms, outcome)


def numbered(count):
    return [f"{number:04}" for number in range(1, count + 1)]
