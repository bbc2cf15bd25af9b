"""Stock on hand and limits to a delivery, in every method and with every other term."""

from dataclasses import replace

import numpy as np
import pytest

from solver_core import methods
from solver_core.branching import unlisted
from solver_core.feasibility import totals
from solver_core.milp import small
from solver_core.milp.models import DIRECT_NORMS, Direct, Strong
from solver_core.model.cost import Charges, CostModel, Limits, delivery_cost
from solver_core.model.pins import past_limits, without_pins
from solver_core.runtime.watch import Watch
from tests.effort import seeds
from tests.solver_core.reference import (
    best_of_all_assignments,
    chain_problem,
    judged_plan,
    random_problem,
    with_more_terms,
    with_stock,
)


def stocked(seed):
    """Of every two, one has further terms and the other keeps its long range of multiples."""
    if seed // 4 % 2:
        return with_stock(with_more_terms(random_problem(seed, 4, 4), seed), seed)
    problem = random_problem(seed, 4, 4)
    return with_stock(random_problem(seed, 2, 4) if problem.multiples[1] > 9 else problem, seed)


def agrees_with_brute_force(problem, method="auto"):
    best, seen = best_of_all_assignments(problem), []
    outcome = methods.solve(problem, method, on_progress=seen.append)
    assert best is None or totals.reachable(problem)
    assert outcome.status == ("optimal" if best else "infeasible")
    for step in seen:
        assert step.plan is None or judged_plan(problem, step.plan)
        assert best is None or step.bound <= best[0] + 1e-5
    if best:
        value, added = judged_plan(problem, outcome.plan)
        assert outcome.plan.objective == pytest.approx(value) == pytest.approx(best[0], abs=1e-5)
        assert problem.order is None or added == pytest.approx(best[1], abs=1e-5)


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_the_search_agrees_with_trying_every_assignment(first):
    for seed in seeds(100, first):
        agrees_with_brute_force(stocked(seed))


def test_so_does_the_search_of_a_family_that_is_not_listed(monkeypatch):
    monkeypatch.setattr(unlisted, "_MOST_LISTED", 0)
    for seed in range(400, 600):
        agrees_with_brute_force(stocked(seed))


@pytest.mark.parametrize("model", [Strong, Direct])
def test_so_do_both_programs(model):
    for seed in range(600, 680):
        problem = replace(stocked(seed), norm=DIRECT_NORMS[seed // 8 % 2])
        best, free = best_of_all_assignments(problem), without_pins(problem)
        if free.between[1] >= 0 and not past_limits(problem):
            value = small.solve(model(free, Watch()).program, Watch())[1]
            assert value == pytest.approx(best[0] if best else np.inf, abs=1e-5)


@pytest.mark.parametrize("seed", range(701, 707))
def test_so_does_the_exact_check(seed):
    agrees_with_brute_force(stocked(seed), "milp-core" if seed % 2 else "milp")


def test_the_heuristic_claims_only_what_is_true():
    found = 0
    for seed in range(800, 900):
        problem = with_stock(random_problem(seed, 2, 4), seed)
        best, outcome = best_of_all_assignments(problem), methods.solve(problem, "sfa")
        assert best is None or (outcome.status != "infeasible" and outcome.bound <= best[0] + 1e-6)
        if outcome.plan:
            assert judged_plan(problem, outcome.plan)[0] == pytest.approx(outcome.plan.objective)
            found += 1
    assert found > 30


@pytest.mark.parametrize("seed", range(1, 9))
def test_the_search_agrees_with_highs_on_a_chain(seed):
    problem = with_stock(chain_problem(16, 3, sizes=3, lot_size=(3, 9), seed=seed), seed)
    ours = methods.solve(problem)
    theirs = small.solve(Strong(problem, Watch()).program, Watch())[1]
    assert ours.status == ("optimal" if theirs < np.inf else "infeasible")
    assert (judged_plan(problem, ours.plan)[0] if ours.plan else np.inf) == pytest.approx(theirs)


@pytest.mark.parametrize("norm", [0.5, 1, 1.5, 2, 3, 40, np.inf])
def test_kernels_and_arrays_get_the_same_cost(norm):
    random = np.random.default_rng(0)
    least, lots = random.integers(0, 3, (2, 6, 4))
    limits, charges = Limits(least, least + 3), Charges(2, 0.5, 0.3)
    cost = CostModel(random.normal(2, 2, (6, 4)), norm, charges, limits, 50.0)
    for row, multiple in (0, 0), (1, 1), (2, 3):
        one_by_one = [delivery_cost(*cost.for_kernels, lots, row, multiple, b) for b in range(6)]
        assert cost.of(lots[row], np.array(multiple)) == pytest.approx(one_by_one)
