import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver_core.assignment import fit, knapsack
from solver_core.bounds import costs
from solver_core.branching import tree
from solver_core.heuristics import first_plan
from solver_core.model.cost import Charges
from solver_core.model.family import Listed, Rules
from solver_core.model.problem import Problem
from solver_core.runtime.watch import Watch
from solver_core.search import solve
from tests.effort import EFFORT, seeds
from tests.solver_core.reference import (
    brute_force,
    chain,
    chain_problem,
    checked_cost,
    highs_optimum,
    random_problem,
    with_stock,
)


def assert_proves(problem, optimum):
    streamed = []
    outcome = solve(problem, on_progress=streamed.append)
    if optimum == math.inf:
        assert (outcome.status, outcome.plan, streamed) == ("infeasible", None, [])
        return
    assert outcome.status == "optimal"
    assert checked_cost(problem, outcome.plan) == pytest.approx(optimum, abs=1e-6)
    assert outcome.bound == outcome.plan.objective
    assert streamed[-1].plan is outcome.plan
    assert all(step.bound <= optimum + 1e-6 for step in streamed)


@settings(max_examples=400 * EFFORT)
@given(st.integers(0, 2**32))
def test_agrees_with_brute_force(seed):
    problem = random_problem(seed)
    assert_proves(problem, brute_force(problem))


@pytest.mark.parametrize("seed", seeds(12))
def test_agrees_with_highs(seed):
    problem = chain_problem(14, 2 + seed % 3, sizes=3, per_size=(0, 3), lot_size=(3, 7), seed=seed)
    total = round(problem.demand.sum() * (1, 0.8, 1.25)[seed % 3])
    problem = replace(
        problem, between=(total, total + seed % 2 * 4), norm=(1, 2, math.inf, 1)[seed % 4]
    )
    assert_proves(problem, highs_optimum(problem))


@pytest.mark.parametrize("seed", seeds(25))
def test_the_tree_finds_what_the_first_plans_miss(seed, monkeypatch):
    monkeypatch.setattr("solver_core.heuristics.swaps.swap", lambda table, chosen, *_: chosen)
    monkeypatch.setattr(costs, "_ROWS_HELD", 1)
    problem = chain_problem(9, 2 + seed % 2, sizes=3, per_size=(1, 3), lot_size=(4, 7), seed=seed)
    total = round(problem.demand.sum() * (1, 0.85, 1.2)[seed % 3])
    problem = replace(problem, between=(total, total + seed % 5))
    if problem.lot_types == 3:
        problem = replace(problem, family=Listed(tuple(map(tuple, problem.family.members()[:15]))))
    assert_proves(problem, brute_force(problem))


SMALL = chain_problem(6, 2, sizes=2, per_size=(1, 3), lot_size=(2, 6))


@pytest.mark.parametrize(
    "changes",
    [
        {"between": (29, 29)},
        {"between": (29, 29), "lot_types": 1},
        {"demand": np.zeros((6, 2))},
        {"demand": np.zeros((6, 2)), "multiples": (0, 3), "between": (0, 0)},
        {"demand": SMALL.demand[:1], "between": (9, 9)},
        {"demand": SMALL.demand[:, :1], "family": Rules(((1, 5),), frozenset(range(9)))},
        {"lot_types": 50},
        {"between": (0, 11)},
        {"between": (109, 200)},
        {"family": Listed(())},
        {"required": ((1, 1), (2, 2), (3, 3))},
        {"norm": 100.0},
    ],
    ids=lambda changes: "-".join(changes),
)
def test_edge_cases(changes):
    problem = replace(SMALL, **changes)
    assert_proves(problem, brute_force(problem))


def test_more_places_than_a_chain_can_use():
    problem = replace(chain_problem(40, 60), between=(0, 10_000))
    lots = problem.family.members()
    supplies = np.concatenate([lots, 2 * lots, 3 * lots])
    assert_proves(problem, np.abs(problem.demand[:, None] - supplies).sum(2).min(1).sum())


def test_a_total_far_above_demand_costs_the_difference():
    problem = chain_problem(200, 3, lot_size=(6, 12))
    problem = replace(problem, multiples=(1, 500), between=(12_001, 13_000))
    assert_proves(problem, 12_001 - problem.demand.sum())


def test_streams_only_improving_plans_that_keep_the_rules():
    problem = replace(chain_problem(300, 5), between=(3400, 3400))
    streamed = []
    solve(problem, on_progress=streamed.append)
    plans = list({id(step.plan): step.plan for step in streamed}.values())
    assert len(plans) > 1
    for earlier, later in itertools.pairwise(plans):
        assert checked_cost(problem, later) < earlier.objective


def test_the_same_input_gives_the_same_plan():
    problem = chain_problem(200, 4, per_size=(0, 4))
    problem = replace(problem, demand=problem.demand.round())  # whole numbers tie often
    first, second = solve(problem).plan, solve(problem).plan
    assert np.array_equal(first.supply, second.supply)


def after(calls):
    counter = itertools.count()
    return lambda: next(counter) >= calls


@pytest.mark.parametrize("calls", [0, 1, 5, 12, 25, 40])
def test_a_stopped_search_has_a_true_bound_and_is_no_worse_than_its_start(calls):
    problem = replace(chain_problem(300, 5), between=(3400, 3400))
    optimum = solve(problem).plan.objective
    start = solve(replace(problem, lot_types=2)).plan
    outcome = solve(problem, start=start, stop=after(calls))
    assert (outcome.status, outcome.ending) == ("feasible", "stop")
    assert outcome.bound <= optimum <= checked_cost(problem, outcome.plan) <= start.objective + 1e-9


def test_no_time_gives_no_plan_and_no_claim():
    outcome = solve(chain_problem(50, 3), time_limit=-1)
    assert (outcome.status, outcome.plan, outcome.ending) == ("unknown", None, "time")


@pytest.mark.parametrize(
    "changes", [{"lot_types": 2}, {"between": (600, 600)}, {"multiples": (1, 1)}, {"norm": 2.0}]
)
def test_a_start_from_other_terms_does_not_leak_into_the_plan(changes):
    problem = chain_problem(50, 4)
    start, problem = solve(problem).plan, replace(problem, **changes)
    outcome = solve(problem, start=start)
    assert checked_cost(problem, outcome.plan) == pytest.approx(solve(problem).plan.objective)


def test_a_start_for_another_table_is_ignored():
    start = solve(chain_problem(20, 2, sizes=4)).plan
    assert solve(chain_problem(30, 2), start=start).status == "optimal"


def test_an_allowed_gap_ends_early_and_claims_no_proof():
    problem = chain_problem(300, 5)
    optimum = solve(problem).plan.objective
    outcome = solve(problem, gap=0.05)
    assert (outcome.status, outcome.ending) == ("feasible", "gap")
    assert 0.95 * outcome.plan.objective <= outcome.bound <= optimum


def test_a_fit_past_its_memory_limit_claims_nothing(monkeypatch):
    monkeypatch.setattr(knapsack, "MOST_CELLS", -1)
    family = Listed(((2, 3), (4, 4)))
    problem = Problem(chain_problem(9, 2, sizes=2).demand, family, 2, (1, 3), (66, 66))
    assert brute_force(problem) < math.inf
    outcome = solve(problem)
    assert (outcome.status, outcome.ending) == ("unknown", "effort")


def as_if_large(monkeypatch):
    monkeypatch.setattr(tree, "_LARGE_CHAIN", 0)
    monkeypatch.setattr(first_plan, "_SAMPLED", 1)
    monkeypatch.setattr(fit, "_FIRST_PAIRS", 12)
    monkeypatch.setattr(fit, "_THINNED_FROM", 0)


@pytest.mark.parametrize("seed", range(16))
def test_the_ways_of_a_large_chain_agree_with_brute_force(seed, monkeypatch):
    as_if_large(monkeypatch)
    problem = chain_problem(14, 2, sizes=2, per_size=(1, 4), lot_size=(3, 7), seed=seed)
    total = round(problem.demand.sum() * (1, 1.3, 1.7)[seed % 3])
    problem = replace(problem, between=(total, total + seed % 2), norm=(1, 2)[seed % 4 // 2])
    assert_proves(problem, brute_force(problem))


@pytest.mark.parametrize("seed", range(8))
def test_they_change_no_optimum_under_stock_and_charges(seed, monkeypatch):
    problem = chain_problem(14, 3, sizes=2, per_size=(0, 3), lot_size=(2, 6), seed=seed)
    charges = Charges(loose=(None, 0.4)[seed % 2], lot_type=seed % 3)
    problem = with_stock(replace(problem, multiples=(0, 3), charges=charges), seed)
    usual = solve(problem)
    as_if_large(monkeypatch)
    large = solve(problem)
    assert (large.status, large.bound) == (usual.status, pytest.approx(usual.bound))


@pytest.mark.parametrize("seed", range(6))
def test_a_total_is_met_best_among_more_tied_changes_than_can_be_held(seed, monkeypatch):
    as_if_large(monkeypatch)
    monkeypatch.setattr(fit, "_MOST_CHANGES", 1000)
    demand = np.random.default_rng(seed).poisson(4, (600, 2)).astype(float)
    family, total = Listed(((2, 3), (4, 3))), 5001 + 200 * seed
    problem = Problem(demand, family, 2, (1, 2), (total, total))
    assert_proves(problem, brute_force(problem))


def test_thinning_the_changes_keeps_the_bound_on_every_remainder():
    random, width = np.random.default_rng(0), 5
    for remainder in list(range(1, width)) * 20:
        branch, shift = random.integers(12, size=80), random.choice([1, -4], 80)
        every = knapsack.Changes(branch, branch, branch, shift, random.random(80))
        few = knapsack.thinned(every, width)
        ends = np.where(np.arange(width) == remainder, 0, math.inf)
        least = [
            knapsack.cheapest_changes(changes, 0, ends, math.inf, True, Watch())[0]
            for changes in (every, few)
        ]
        assert len(few.branch) <= 2 * width
        assert least[0] == pytest.approx(least[1])


def test_taking_the_weakest_node_first_raises_the_bound_sooner_to_the_same_optimum(monkeypatch):
    problem = chain_problem(300, 4, per_size=(0, 2), lot_size=(3, 8))
    problem = replace(problem, demand=np.random.default_rng(0).poisson(problem.demand) * 1.0)
    monkeypatch.setattr("solver_core.heuristics.incumbent._SECONDS_BETWEEN_BOUNDS", 0)
    deep, weakest = [], []
    optimum = solve(problem, on_progress=deep.append).plan.objective
    monkeypatch.setattr(tree, "_LARGE_CHAIN", 0)
    outcome = solve(problem, on_progress=weakest.append)
    assert (outcome.status, outcome.bound) == ("optimal", pytest.approx(optimum))
    assert max(step.bound for step in weakest) <= optimum + 1e-6
    early = [max(step.bound for step in steps if step.nodes <= 8) for steps in (deep, weakest)]
    assert early[0] < early[1]


def test_the_largest_chain_gets_a_plan():
    family = Rules(((0, 2),) * 6, frozenset(range(2, 10)))
    problem = Problem(chain(100_000, 6, 7.0), family, 4, (0, 20), (650_001, 650_001))
    found = []
    outcome = solve(problem, on_progress=found.append, stop=lambda: bool(found))
    assert (outcome.status, outcome.ending) == ("feasible", "stop")
    assert outcome.plan.supply.sum() == 650_001
    assert outcome.plan.objective == pytest.approx(abs(outcome.plan.supply - problem.demand).sum())
