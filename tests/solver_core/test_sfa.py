"""The paper's heuristic against its steps written out in plain Python."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from solver_core.bounds.costs import Costs
from solver_core.heuristics import sfa
from solver_core.heuristics.sfa import scores, subsets
from solver_core.heuristics.sfa.best_fits import best_fits
from solver_core.model.family import Listed, Rules
from solver_core.model.problem import Problem
from solver_core.runtime.watch import Watch
from tests.solver_core.reference import (
    all_lot_types,
    brute_force,
    chain,
    chain_problem,
    checked_cost,
    costs_of,
    random_problem,
)

BILLION = Rules(((0, 5),) * 12, frozenset(range(12, 31)))


def sigma(problem, branch, lot, multiple):
    if not problem.multiples[0] <= multiple <= problem.multiples[1]:
        return math.inf
    return costs_of(problem, lot, multiple)[branch]


def plain_adjustment(problem, subset, fit):
    branches, (low, high) = range(len(problem.demand)), problem.between
    lots = [min(subset, key=lambda lot, b=b: fit[b, lot][0]) for b in branches]
    multiples = [fit[b, lots[b]][1] for b in branches]

    def total():
        return sum(m * sum(lot) for m, lot in zip(multiples, lots, strict=True))

    def now(b, move=0):
        return sigma(problem, b, lots[b], multiples[b] + move)

    move = 1 if total() < low else -1
    while total() < low if move > 0 else total() > high:
        delta, b = min((now(b, move) - now(b), b) for b in branches)
        if delta == math.inf:
            break
        multiples[b] += move
    return sum(map(now, branches)) if low <= total() <= high else math.inf


def plain_heuristic(problem):
    """The cost of each plan that is better than all before it."""
    lots, branches = all_lot_types(problem.family), range(len(problem.demand))
    multiples = range(problem.multiples[0], problem.multiples[1] + 1)
    fit = {
        (b, lot): min((sigma(problem, b, lot, m), m) for m in multiples)
        for b in branches
        for lot in lots
    }
    score = {lot: [0] * 5 for lot in lots}
    for b in branches:
        liked = sorted((lot for lot in lots if fit[b, lot][1]), key=lambda lot: fit[b, lot][0])
        for place, lot in enumerate(liked[:5]):
            score[lot][place] += 1
    ranked = [x for x in sorted(lots, key=score.get, reverse=True) if x not in problem.required]
    places = min(problem.lot_types - len(problem.required), len(ranked))
    found = [math.inf]
    for ranks in sorted(itertools.combinations(range(len(ranked)), places), key=sum):
        value = plain_adjustment(problem, [*problem.required, *(ranked[r] for r in ranks)], fit)
        if value < found[-1] - 1e-7:
            found.append(value)
    return found[1:]


def without_rounded_ties(problem, seed):
    """Norms 1 and infinity are exact in 64ths; the others tie only on round numbers."""
    demand = problem.demand + np.random.default_rng(seed).random(problem.demand.shape)
    if problem.norm in (1, math.inf) or demand.shape[1] == 1:
        fewest, most = problem.multiples
        norm = problem.norm if problem.norm == math.inf else 1.0
        problem = replace(problem, multiples=(fewest, min(most, 9)), norm=norm)
        demand = (demand * 64).round() / 64
    return replace(problem, demand=demand)


def small_chain(seed):
    """Enough branches and lot-types that the first subset is seldom the best."""
    problem = chain_problem(14, 1 + seed % 3, sizes=3, per_size=(1, 3), lot_size=(4, 6), seed=seed)
    low = 75 + 5 * (seed % 11)
    norm = (1.0, 2.0, math.inf, 0.5)[seed % 4]
    return replace(problem, between=(low, low + seed % 5), multiples=(seed % 2, 3), norm=norm)


def streamed(problem, **options):
    seen = []
    outcome = sfa.solve(problem, on_progress=seen.append, **options)
    return outcome, [checked_cost(problem, each.plan) for each in seen]


def test_it_finds_the_plans_of_the_papers_steps_in_their_order():
    improved = 0
    for seed in range(200):
        problem = without_rounded_ties(
            random_problem(seed) if seed > 30 else small_chain(seed), seed
        )
        if len(problem.required) <= problem.lot_types:
            found = streamed(problem)[1]
            assert found == pytest.approx(plain_heuristic(problem)), seed
            improved += len(found) > 1
    assert improved > 15


def test_it_claims_only_what_is_true():
    statuses = set()
    for seed in range(300, 420):
        problem = random_problem(seed, most_branches=5, most_lots=6)
        outcome, optimum = sfa.solve(problem), brute_force(problem)
        statuses.add(outcome.status)
        assert outcome.bound <= optimum + 1e-7
        assert (outcome.status == "infeasible") == (optimum == math.inf)
        if outcome.plan is not None:
            assert checked_cost(problem, outcome.plan) >= optimum - 1e-7
    assert statuses == {"optimal", "feasible", "infeasible", "unknown"}


@pytest.mark.parametrize(("count", "places"), [(1, 1), (40, 1), (20, 2), (9, 4), (6, 5), (5, 5)])
def test_every_subset_comes_once_in_the_order_of_its_ranks(count, places):
    lots = tuple((n,) for n in range(1, count + 1))
    costs = Costs(Problem(np.ones((1, 1)), Listed(lots), places, (1, 1), (0, 99)), Watch())
    walk = subsets.promising_subsets(costs, np.array(lots), subsets.Effort(Watch(), math.inf))
    assert [tuple(rows) for _, rows in walk] == sorted(
        itertools.combinations(range(count), places), key=sum
    )


def test_a_single_place_is_tried_on_more_lot_types_than_the_table_holds(monkeypatch):
    problem = replace(chain_problem(30, 1), between=(420, 450))
    whole = streamed(problem)[1]
    assert whole
    monkeypatch.setattr(subsets, "_CELLS_HELD", 1)
    assert streamed(problem)[1] == whole


@pytest.mark.parametrize("norm", [0.5, 1.0, 2.0, 3.0, 40.0, math.inf])
@pytest.mark.parametrize("multiples", [(1, 3), (0, 2), (2, 150)])
def test_the_best_fits_of_unlisted_rules_are_those_of_the_list(norm, multiples):
    banned = frozenset({(1, 1, 1, 2), (0, 1, 1, 2), (1, 2, 1, 2)})
    family = Rules(((0, 3), (1, 4), (0, 2), (2, 3)), frozenset({4, 5, 6, 9, 11}), banned)
    demand = chain(12, 4, 3.0 * multiples[1])
    demand[:3] = demand[:3].round()
    problem = Problem(demand, family, 2, multiples, (0, 10**6), norm)
    lots, fits, least = best_fits(problem, family, np.full(12, math.inf), 5, Watch())
    costs = Costs(replace(problem, multiples=(max(multiples[0], 1), multiples[1])), Watch())
    expected = np.sort(costs.table(family.members(), 0.0).values, axis=0)[:5].T
    assert all(tuple(lot) in family for lot in lots.tolist())
    assert all(len(set(row)) == 5 for row in fits.tolist())
    assert costs.table(lots, 0.0).values[fits, np.arange(12)[:, None]] == pytest.approx(expected)
    assert least == pytest.approx(expected[:, 0])


@pytest.mark.parametrize("norm", [1.0, 2.0, math.inf])
def test_the_bound_is_the_same_without_listing(norm, monkeypatch):
    problem = replace(chain_problem(40, 2), multiples=(0, 3), norm=norm)
    listed = scores.rank(Costs(problem, Watch()))[1]
    monkeypatch.setattr(scores, "_ALWAYS_LISTED", 0)
    monkeypatch.setattr(scores, "_MOST_LISTED", 0)
    assert scores.rank(Costs(problem, Watch()))[1] == pytest.approx(listed)


@pytest.mark.parametrize("demand", [chain(60, 12, 30), np.zeros((60, 12)), np.full((60, 12), 0.7)])
def test_a_billion_lot_types_get_a_plan(demand):
    problem = Problem(demand, BILLION, 3, (0, 3), (1700, 1900), required=((1,) * 12,))
    outcome = sfa.solve(problem, patience=1e7)
    assert outcome.bound <= checked_cost(problem, outcome.plan) + 1e-9


def test_a_long_adjustment_can_be_stopped_and_otherwise_carries_on():
    problem = Problem(np.zeros((1000, 1)), Listed(((1,),)), 1, (1, 900), (800_000, 800_000))
    asked = itertools.count()
    assert sfa.solve(problem, stop=lambda: next(asked) > 8).ending == "stop"
    assert checked_cost(problem, sfa.solve(problem).plan) == 800_000


def test_each_way_of_ending_says_so_and_keeps_the_best_plan():
    problem, seen = chain_problem(80, 4), []
    stopped = sfa.solve(problem, on_progress=seen.append, stop=lambda: bool(seen))
    assert (stopped.status, stopped.ending, stopped.plan) == ("feasible", "stop", seen[0].plan)
    late = sfa.solve(problem, time_limit=-1)
    assert (late.status, late.ending) == ("unknown", "time")
    assert sfa.solve(problem, gap=0.9).ending == "gap"
    tired = sfa.solve(problem, patience=1e7)
    assert tired.ending == "effort"
    assert tired.plan.objective < stopped.plan.objective
    again = sfa.solve(problem, start=tired.plan, patience=1)
    assert again.plan.objective == tired.plan.objective
    fewer = replace(problem, lot_types=2)
    checked_cost(fewer, sfa.solve(fewer, start=tired.plan, patience=1e7).plan)
