"""The order comes as near as whole lots allow, and a plan that is shown wins a tie."""

from dataclasses import replace

import numpy as np
import pytest

from lotsmith import Demand
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.terms.declared import Terms

SIZES = ("S", "M", "L")


def chain(values):
    return Demand(tuple(f"b{at}" for at in range(len(values))), SIZES, np.array(values, float))


@pytest.mark.parametrize("total", [25, 34, 47, 50, 61, 95, 118, 603])
def test_the_order_is_the_nearest_in_whole_cartons(total):
    terms = Terms(2, total=total, near=1.0, carton=(12,), multiples=(0, 30))
    result = plan_terms(chain([(2, 4, 2), (3, 5, 1), (1, 2, 3)]), terms)
    assert result.total == 12 * round(total / 12)


def test_a_typed_tolerance_is_never_widened():
    terms = Terms(2, total=100, near=1.0, tolerance=1.0, carton=(12,))
    assert plan_terms(chain([(2, 4, 2)] * 3), terms).status == "infeasible"


def test_the_shown_plan_wins_a_tie_but_not_against_a_better_one_or_the_terms():
    demand, rules = chain([(1.5, 2, 1)]), Terms(1, between=(4, 5), per_size=(1, 2))
    for lot in [(1, 2, 1), (2, 2, 1)]:
        shown = plan_terms(demand, replace(rules, require=(lot,)))
        result = plan_terms(demand, rules, shown=shown)
        assert (result.supply.tolist(), result.status) == ([list(lot)], "optimal")
        banned = plan_terms(demand, replace(rules, forbid=(lot,)), shown=shown)
        assert banned.supply.tolist() != [list(lot)]
    worse = plan_terms(demand, replace(rules, require=((1, 1, 2),)))
    assert plan_terms(demand, rules, shown=worse).objective == 0.5
