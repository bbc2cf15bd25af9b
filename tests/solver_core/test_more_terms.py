"""Charges, quotas, ordered objectives and pins, alone and together."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from solver_core import methods
from solver_core.branching import unlisted
from solver_core.feasibility import totals
from solver_core.milp import size, small
from solver_core.milp.models import DIRECT_NORMS, Direct, Strong
from solver_core.model.cost import Charges
from solver_core.model.matrix import MatrixProblem
from solver_core.model.pins import without_pins
from solver_core.model.problem import Pin
from solver_core.ordered import by_sums
from solver_core.runtime.watch import Watch
from tests.effort import seeds
from tests.solver_core.reference import (
    best_of_all_assignments,
    chain_problem,
    judged_plan,
    random_problem,
    with_more_terms,
)


def awkward(seed):
    return with_more_terms(random_problem(seed, most_branches=4, most_lots=4), seed)


def agrees_with_brute_force(problem, method="auto"):
    best, seen = best_of_all_assignments(problem), []
    outcome = methods.solve(problem, method, on_progress=seen.append)
    assert totals.reachable(problem) == (best is not None)
    assert outcome.status == ("optimal" if best else "infeasible")
    if best:
        value, added = judged_plan(problem, outcome.plan)
        assert outcome.plan.objective == pytest.approx(value) == pytest.approx(best[0], abs=1e-5)
        assert all(step.bound <= best[0] + 1e-5 for step in seen)
        if problem.order is not None:
            assert added == pytest.approx(best[1], abs=1e-5)


@pytest.mark.parametrize("first", range(0, 400, 50))
def test_the_search_agrees_with_trying_every_assignment(first):
    for seed in seeds(50, first):
        agrees_with_brute_force(awkward(seed))


def test_so_does_the_search_of_a_family_that_is_not_listed(monkeypatch):
    monkeypatch.setattr(unlisted, "_MOST_LISTED", 0)
    for seed in range(400, 520):
        agrees_with_brute_force(awkward(seed))


@pytest.mark.parametrize("model", [Strong, Direct])
def test_both_programs_agree_and_have_their_stated_size(model):
    for seed in range(600, 660):
        problem = replace(awkward(seed), norm=DIRECT_NORMS[seed % 2])
        best, free = best_of_all_assignments(problem), without_pins(problem)
        if free.between[1] < 0:
            continue
        program, stated = model(free, Watch()).program, size.measure(free, direct=model is Direct)
        assert small.solve(program, Watch())[1] == pytest.approx(
            best[0] if best else np.inf, abs=1e-5
        )
        blocks = list(program.constraint_blocks())
        assert stated.variables == program.variables
        assert stated.constraints == sum(len(block[0]) for block in blocks)
        assert stated.nonzeros >= sum(len(block[-1]) for block in blocks)


@pytest.mark.parametrize("seed", range(700, 716))
def test_the_exact_check_covers_them(seed):
    agrees_with_brute_force(awkward(seed), "milp-core" if seed % 2 else "milp")


RANK = np.arange(14)


@pytest.mark.parametrize(
    "terms",
    [
        {"charges": Charges(2, 1, 0.4, 0.3, 1.5), "lot_types": 8},
        {"type_lots": (7, 99), "lot_types": 4},
        {"type_lots": (1, 6), "between": (80, 82)},
        {"order": (RANK >= 10) * 1.0, "between": (70, 72)},
        {"order": (RANK < 12) * 1.0, "lot_types": 2, "charges": Charges(lot_type=1)},
        {"pins": (Pin(0, (3, 1, 3), 1),), "required": ((3, 1, 3),), "type_lots": (3, 9)},
    ],
)
def test_the_search_agrees_with_highs_on_a_chain(terms):
    problem = replace(chain_problem(14, 3, sizes=3, lot_size=(3, 9)), **terms)
    ours = methods.solve(problem)
    assert ours.status == "optimal"
    assert judged_plan(problem, ours.plan)[0] == pytest.approx(ours.plan.objective)
    program = Strong(without_pins(problem), Watch()).program
    assert small.solve(program, Watch())[1] == pytest.approx(ours.plan.objective, abs=1e-5)


@pytest.mark.parametrize("seed", range(60))
def test_bounds_from_sums_are_true_and_their_proofs_hold(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    count, places = 9, int(rng.integers(1, 6))
    costs = rng.integers(2, 40, (count, count)) * (1 - np.eye(count) * (seed % 2)) + seed % 3
    order = [np.eye(count)[-1], np.repeat([0.0, 1, 0], 3), np.append(rng.integers(1, 4, 7), [0, 0])]
    order = order[seed // 2 % 3].astype(float)
    sets = map(list, itertools.combinations(range(count), places))
    best = min(np.sort(costs[rows].min(0)) @ order for rows in sets)
    if not order[-1]:
        bounds = by_sums.capped_bounds(costs, order, places, costs[0], len, Watch())
        assert max(bounds) <= best + 1e-9
    monkeypatch.setattr("solver_core.ordered.search._WORK_ON_TIES", 0)
    outcome = methods.solve(MatrixProblem.of(costs, np.zeros(count), places, order))
    assert (outcome.status, outcome.plan.objective) == ("optimal", pytest.approx(best))
