"""The bounds for two lot-types a branch, against trying every mix for every branch."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from solver_core import methods
from solver_core.bounds.costs import Costs
from solver_core.mixes import near_pairs
from solver_core.mixes.floor import floor_of, floor_within_total
from solver_core.mixes.pairs import Pairs
from solver_core.mixes.supplies import Supplies
from solver_core.model.combinations import of_all
from solver_core.model.family import Rules
from solver_core.runtime.watch import Watch
from tests.effort import seeds
from tests.solver_core.reference import chain_problem
from tests.solver_core.wider import cost_of, optimum, uncertain, wider_problem


def random_case(seed):
    """Return a problem under the norm 1, with every kind of term in turn, and a multiplier."""
    problem = wider_problem(seed, mix=2, top_up=seed % 3 == 0)
    problem = replace(problem, norm=1.0, pins=(), multiples=(problem.multiples[0], 4))
    return uncertain(problem, seed) if seed % 2 else problem, (0.0, 0.2, -0.1)[seed // 2 % 3]


def priced(problem, multiplier, branch, supply, lots):
    """Return the least that a supply costs a branch at this multiplier, with any singles on top."""
    most = 0 if problem.charges.top_up is None else max(int(problem.cost.enough.max()), 1)
    best, singles = math.inf, np.zeros_like(supply)

    def value(extra):
        full = supply + extra
        return cost_of(problem, branch, full, lots, extra.sum()) + multiplier * full.sum()

    for size in range(len(supply)):  # the sizes are independent, once each keeps its limits
        if problem.limits and most:
            singles = np.maximum(singles, problem.limits.least[branch] - supply)
        trials = [singles + more * (np.arange(len(supply)) == size) for more in range(most + 1)]
        singles = min(trials, key=value)
        best = value(singles)
    return best


@pytest.mark.parametrize("seed", seeds(40))
def test_a_pair_saves_what_trying_every_mix_shows(seed):
    problem, multiplier = random_case(seed)
    multiplier = max(multiplier, 0) if problem.charges.top_up is not None else multiplier
    costs, lots = Costs(problem, Watch()), problem.family.members()
    supplies = Supplies(costs, multiplier)
    alone = supplies.alone(lots)
    finite = np.minimum(alone.min(0), problem.ceiling / 2)
    held = np.minimum(finite + np.random.default_rng(seed).uniform(0, 3), supplies.without_a_lot)
    assert supplies.by_size(held) is not None
    edges = Pairs(costs, supplies, lots, alone).graph(held)[2]
    for one, other in itertools.combinations(range(len(lots)), 2):
        saved = 0.0
        for place, branch in enumerate(supplies.order):
            mixes = (
                priced(problem, multiplier, branch, way @ lots[[one, other]], way.sum())
                for way in of_all(2, problem.multiples)
            )
            saved += max(min(held[place], *alone[[one, other], place]) - min(mixes), 0)
        assert edges[one, other] == edges[other, one] == pytest.approx(-saved, rel=1e-4, abs=1e-6)
        assert edges[one, other] <= -saved + 1e-9


@pytest.mark.parametrize("seed", seeds(3))
def test_on_a_chain_two_threads_in_short_calls_find_what_costing_each_pair_does(seed, monkeypatch):
    problem = replace(chain_problem(40, 3, sizes=4, per_size=(0, 3), seed=seed), mix=2)
    problem = uncertain(problem, seed) if seed % 2 else problem
    costs, lots = Costs(problem, Watch()), problem.family.members()
    supplies = Supplies(costs, 0.1)
    alone = supplies.alone(lots)
    pairs, held = Pairs(costs, supplies, lots, alone), np.median(alone, 0)
    monkeypatch.setattr(near_pairs, "_STEPS_PER_CALL", 50)
    monkeypatch.setattr(near_pairs, "_CELLS_FOR_THREADS", 0)
    near = pairs.graph(held)[2]
    monkeypatch.setattr(Supplies, "by_size", lambda *_: None)
    assert near.min() < 0
    assert np.allclose(near, pairs.graph(held)[2], rtol=1e-3, atol=1e-6)


def test_the_floor_that_knows_the_total_is_true_and_often_higher():
    higher = 0
    for seed in seeds(40):
        problem = replace(uncertain(wider_problem(seed, mix=2), seed), pins=())
        floor = floor_within_total(problem)
        assert floor <= optimum(problem) + 1e-6
        higher += floor > floor_of(problem) + 1e-6
    assert higher >= 5


@pytest.mark.parametrize("seed", seeds(2))
def test_a_bound_comes_before_the_proof_and_never_passes_the_best_plan(seed, monkeypatch):
    monkeypatch.setattr("solver_core.heuristics.incumbent._SECONDS_BETWEEN_BOUNDS", 0)
    family = Rules(((0, 3),) * 4, frozenset(range(4, 10)))
    problem, heard = replace(chain_problem(30, 3, sizes=4, seed=seed), mix=2, family=family), []
    outcome = methods.solve(problem, on_progress=heard.append)
    monkeypatch.setattr(Supplies, "by_size", lambda *_: None)
    best = methods.solve(problem).plan.objective
    assert (outcome.status, outcome.plan.objective) == ("optimal", pytest.approx(best))
    assert floor_of(problem) < max(each.bound for each in heard) <= best + 1e-6
