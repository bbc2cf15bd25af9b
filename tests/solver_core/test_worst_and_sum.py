"""The bound from thresholds, for the worst few branches and a share of the sum."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from solver_core import methods
from solver_core.ordered import by_sums, search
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


def rising_once(count, random):
    low = random.choice([0, 0, 0.1, 1])
    return low + (np.arange(count) >= random.integers(1, count)) * random.choice([0.9, 1, 3])


def finds(problem, best):
    seen = []
    outcome = methods.solve(problem, on_progress=seen.append)
    assert outcome.status == ("infeasible" if best is None else "optimal")
    if best is not None:
        assert judged_plan(problem, outcome.plan)[0] == pytest.approx(best, abs=1e-5)
        assert max(step.bound for step in seen) <= best + 1e-5


@pytest.fixture
def sums_first(monkeypatch):
    """No exchange or enumeration finds the best plan before the sums have to; each bound shows."""
    monkeypatch.setattr("solver_core.heuristics.incumbent._SECONDS_BETWEEN_BOUNDS", -1)
    monkeypatch.setattr(search, "_WORK_ON_TIES", 0)
    monkeypatch.setattr(search.OrderedSearch, "_exchange", lambda self: None)


@pytest.mark.parametrize("seed", seeds(60))
def test_the_bounds_end_at_the_best_of_all_sets(seed, monkeypatch):
    monkeypatch.setattr(by_sums, "_ROWS_HELD", 0)
    monkeypatch.setattr(by_sums, "_CELLS_AT_ONCE", 20 if seed % 5 else 1000)
    random = np.random.default_rng(seed)
    values = random.gamma(3, 2, (18, 25)).round(seed % 3 * 3)
    summed = (0.1 * values + random.normal(0, 0.2, 25)) * (seed % 2)
    opening = random.random(18) * random.choice([0, 4])
    count, slots, seen = int(random.choice([1, 2, 7, 24])), int(random.integers(1, 5)), []

    def value(rows):
        worst = np.sort(values[rows].min(0))[-count:].sum()
        return worst + summed[rows].min(0).sum() + opening[rows].sum() + 30

    def offer(rows):
        assert len(rows) <= slots
        seen.append(value(rows))
        return min(seen) - 1e-7

    sets = (itertools.combinations(range(18), size + 1) for size in range(slots))
    best = min(value(list(rows)) for rows in itertools.chain(*sets))
    sums = by_sums.WorstAndSum(values, count, summed, opening, 30.0, slots, Watch())
    bounds = list(sums.bounds(offer([0]), offer))
    assert max(bounds) <= best
    assert bounds[-1] == pytest.approx(best) == min(seen)


@pytest.mark.parametrize("first", range(0, 400, 50))
def test_the_search_agrees_with_trying_every_assignment(first, sums_first):
    for seed in seeds(50, first):
        problem = with_more_terms(random_problem(seed, 4, 5), seed)
        if (branches := len(problem.demand)) > 1:
            problem = replace(problem, order=rising_once(branches, np.random.default_rng(seed)))
            problem = with_stock(problem, seed) if seed % 3 else problem
            best = best_of_all_assignments(problem)
            finds(problem, best and best[0])


@pytest.mark.parametrize("seed", range(7))
def test_it_agrees_with_the_enumeration_on_a_chain(seed, request):
    problem = with_more_terms(chain_problem(12, 3, sizes=3, lot_size=(3, 9), seed=seed), seed)
    total = round(problem.demand.sum() * (0.8, 1, 1.25)[seed % 3])
    order = rising_once(12, np.random.default_rng(seed))
    problem = replace(problem, order=order, type_lots=None, between=(total - 3, total + 3))
    best = methods.solve(problem).plan
    request.getfixturevalue("sums_first")
    finds(problem, best and best.objective)


@pytest.mark.parametrize(("worst", "rest"), [(10, 0.0), (1, 0.02)])
def test_sums_alone_prove_a_chain(worst, rest, monkeypatch):
    order = np.where(np.arange(200) < 200 - worst, rest, 1)
    problem = replace(chain_problem(200, 5, per_size=(1, 2)), order=order, between=(0, 9999))
    monkeypatch.setattr(search, "MOST_CELLS", 4 * problem.family.count * 200)  # no enumeration
    assert methods.solve(problem).status == "optimal"
