"""Families that are searched without being listed."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver_core.bounds import costs
from solver_core.bounds.costs import Costs
from solver_core.branching import interim as meanwhile
from solver_core.branching import unlisted
from solver_core.columns import pricing
from solver_core.columns import pricing_search as walk
from solver_core.model.family import Listed, Rules
from solver_core.runtime.watch import Watch
from solver_core.search import core, solve
from tests.effort import EFFORT
from tests.solver_core.reference import (
    all_lot_types,
    brute_force,
    chain_problem,
    checked_cost,
    random_problem,
)

NORMS = [1.0, 2.0, math.inf, 0.3, 0.5, 0.9, 1.2, 1.7, 3.0, 12.0]


def searching(patch, *, cramped):
    """Search even a small family. If `cramped`, pools are tiny and every walk counts as long."""
    patch.setattr(unlisted, "_MOST_LISTED", 0)
    if cramped:
        patch.setattr(costs, "_ROWS_HELD", 1)
        patch.setattr(unlisted, "_MOST_FOUND", 1)
        patch.setattr(unlisted, "_FIRST_TRIED", 1)
        patch.setattr(meanwhile, "_FIRST_TURN", 3000)
        patch.setattr("solver_core.heuristics.swaps.swap", lambda table, chosen, *_: chosen)
        patch.setattr(unlisted, "neighbours", lambda family, lot, random: lot[None])


def varied_problem(seed):
    random = np.random.default_rng(seed)
    problem = chain_problem(12, 1 + seed % 4, 4, (0, 3), (3, 9), seed)
    lots = [tuple(lot) for lot in random.permutation(problem.family.members()).tolist()]
    total = round(problem.demand.sum() * random.choice([1, 1, 0.8, 1.25]))
    return replace(
        problem,
        family=replace(problem.family, forbidden=frozenset(lots[: random.choice([0, 60])])),
        required=tuple(lots[60:][: random.choice([0, 0, 1])]),
        multiples=[(1, 3), (0, 2), (1, 40)][random.integers(3)],
        between=(total, total + int(random.choice([0, 2, 20]))),
        norm=float(random.choice(NORMS[:3] * 3 + NORMS)),
    )


@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize(("multiples", "price"), [((1, 3), 0.0), ((0, 9), 0.2), ((2, 5), -0.3)])
def test_pricing_finds_exactly_the_lot_types_below_a_worth(norm, multiples, price):
    problem = replace(chain_problem(25, 2, 4, (0, 4), (2, 9)), norm=norm, multiples=multiples)
    lots = np.array(all_lot_types(problem.family))
    supply = np.arange(multiples[0], multiples[1] + 1)[:, None, None, None] * lots[:, None]
    table = (np.linalg.norm(supply - problem.demand, norm, axis=3) + price * supply.sum(3)).min(0)
    prices = np.quantile(table, 0.2, axis=0) + 0.3
    worth = np.minimum(table - prices, 0).sum(1)
    below = np.unique(worth.round(6))[20:22].mean()
    priced = Costs(problem, Watch())

    found = pricing.cheapest(priced, prices, price, below=below, most=999)
    assert sorted(found.lots.tolist()) == lots[worth < below].tolist()
    few = pricing.cheapest(priced, prices, price, below=0.0, most=5)
    assert [*few.reduced_cost, few.floor] == pytest.approx(np.sort(worth)[:6])
    floors = pricing.floors(priced, table[0], price)
    assert (floors <= table.min(0) + 1e-9).all()
    assert norm == 12 or floors == pytest.approx(table.min(0))


@settings(max_examples=150 * EFFORT)
@given(st.integers(0, 2**32), st.booleans())
def test_agrees_with_brute_force(seed, cramped):
    problem, streamed = random_problem(seed), []
    with pytest.MonkeyPatch.context() as patch:
        searching(patch, cramped=cramped)
        outcome = solve(problem, on_progress=streamed.append)
    optimum = brute_force(problem)
    assert outcome.status == ("infeasible" if optimum == math.inf else "optimal")
    if outcome.plan:
        assert checked_cost(problem, outcome.plan) == pytest.approx(optimum, abs=1e-6)
        assert all(step.bound <= optimum + 1e-6 for step in streamed)


@pytest.mark.parametrize("seed", range(40))
def test_the_searched_family_gives_the_optimum_of_the_listed_one(seed, monkeypatch):
    problem, streamed = varied_problem(seed), []
    listed = solve(replace(problem, family=Listed(tuple(all_lot_types(problem.family)))))
    searching(monkeypatch, cramped=seed % 3 > 0)
    monkeypatch.setattr("solver_core.heuristics.incumbent._SECONDS_BETWEEN_BOUNDS", 0)
    searched = solve(problem, on_progress=streamed.append)
    assert searched.status == listed.status != "feasible"
    if listed.plan:
        assert checked_cost(problem, searched.plan) == pytest.approx(listed.plan.objective)
        assert all(step.bound <= listed.plan.objective + 1e-6 for step in streamed)


@pytest.mark.parametrize("seed", range(12))
def test_the_core_is_small_and_holds_an_optimum(seed, monkeypatch):
    problem = replace(chain_problem(80, 1 + seed % 4, seed=seed), norm=1 + seed % 2)
    if seed % 3:
        searching(monkeypatch, cramped=False)
    outcome, left = core(problem)
    assert all(lot in problem.family for lot in left.lots)
    assert left.count < problem.family.count / 2
    assert solve(replace(problem, family=left)).bound == pytest.approx(outcome.plan.objective)


def test_a_billion_lot_types_are_proved():
    problem = chain_problem(150, 3, 12, (0, 5), (12, 30))
    assert problem.family.count == 1_159_533_584
    outcome = solve(problem)
    assert outcome.status == "optimal"
    near = Rules(((1, 3),) * 3 + ((2, 3),) * 6 + ((1, 2),) * 3, problem.family.lot_sizes)
    listed = solve(replace(problem, family=Listed(tuple(all_lot_types(near)))))
    assert checked_cost(problem, outcome.plan) <= listed.plan.objective + 1e-9


def test_out_of_reach_there_is_still_a_plan_and_a_bound(monkeypatch):
    monkeypatch.setattr(meanwhile, "_FIRST_TURN", 20_000_000)
    problem = chain_problem(200, 4, 24, (0, 5), (24, 60))
    noisy = np.random.default_rng(0).poisson(problem.demand) + 0.25
    total, calls, streamed = round(noisy.sum()), itertools.count(), []
    problem = replace(problem, demand=noisy, between=(total - 500, total + 500))
    outcome = solve(
        problem,
        on_progress=streamed.append,
        stop=lambda: next(calls) > 200_000 or (bool(streamed) and streamed[-1].bound > 2000),
    )
    assert outcome.status == "feasible"
    assert 2000 < outcome.bound < checked_cost(problem, outcome.plan)


def test_tables_past_the_memory_limit_end_the_search_without_a_claim(monkeypatch):
    monkeypatch.setattr(walk, "MOST_CELLS", 100)
    problem = chain_problem(60, 3, 12, (0, 5), (12, 30))
    outcome = solve(problem)
    assert (outcome.status, outcome.ending) == ("feasible", "effort")
    assert outcome.bound < checked_cost(problem, outcome.plan)
