"""The proof on its own: with the heuristics off, a wrong bound or elimination loses the optimum."""

import itertools
import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from solver_core import search
from solver_core.assignment.leaf import best_assignment
from solver_core.bounds import costs
from solver_core.bounds.costs import Costs
from solver_core.branching import unlisted
from solver_core.branching.relaxation import Relaxation
from solver_core.branching.tree import Tree
from solver_core.columns import pricing
from solver_core.heuristics.incumbent import Incumbent
from solver_core.model.cost import Charges
from solver_core.model.plans import make_plan, repriced
from solver_core.model.problem import Pin
from solver_core.runtime.watch import Watch
from tests.effort import seeds
from tests.solver_core.reference import chain_problem, with_stock

SEEDS = seeds(12)


@cache
def ranked(seed):
    """A problem, and the best plan of every choice of lot-types, from the best."""
    problem = chain_problem(12, 2 + seed % 2, sizes=3, per_size=(1, 3), lot_size=(4, 6), seed=seed)
    total = round(problem.demand.sum() * (1, 0.85, 1.2)[seed % 3])
    problem = replace(
        problem,
        demand=problem.demand.round(1) if seed % 4 == 3 else problem.demand,
        between=(total, total + seed % 5),
        charges=Charges(short=2, over=0.5, lot=0.1) if seed % 4 == 1 else Charges(),
    )
    priced = Costs(problem, Watch())
    choices = itertools.combinations(problem.family.members(), problem.lot_types)
    plans = (best_assignment(priced, np.array(lots), math.inf, 0.0).plan for lots in choices)
    by_cost = {round(plan.objective, 6): plan for plan in plans if plan}
    return problem, [by_cost[cost] for cost in sorted(by_cost)]


@pytest.fixture
def blind(monkeypatch):
    monkeypatch.setattr(Relaxation, "_offer", lambda *_, **__: None)
    monkeypatch.setattr(Tree, "_shake", lambda _: None)
    monkeypatch.setattr("solver_core.heuristics.swaps.swap", lambda table, chosen, *_: chosen)


def tree_from(problem, plan, streamed=None):
    priced = Costs(problem, Watch())
    best = Incumbent(priced, 0.0, streamed)
    best.start_from(plan)
    return Tree(priced, best, priced.table(plan.lot_types, 0.0), 0), best


@pytest.mark.parametrize("family", ["held", "priced", "searched"])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_tree_alone_gets_from_any_plan_to_the_best(seed, family, blind, monkeypatch):
    problem, plans = ranked(seed)
    monkeypatch.setattr("solver_core.heuristics.incumbent._SECONDS_BETWEEN_BOUNDS", 0)
    if family != "held":
        monkeypatch.setattr(costs, "_ROWS_HELD", 1)
    if family == "searched":
        monkeypatch.setattr(unlisted, "_MOST_LISTED", 0)
    for start in plans[1], plans[5], plans[-1]:
        streamed = []
        tree, best = tree_from(problem, start, streamed.append)
        tree.search()
        outcome = best.conclude()
        assert (outcome.status, outcome.bound) == ("optimal", pytest.approx(plans[0].objective))
        assert all(step.bound <= plans[0].objective + 1e-6 for step in streamed)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_core_alone_holds_what_beats_a_second_best_plan(seed, blind):
    problem, plans = ranked(seed)
    tree, best = tree_from(problem, plans[1])
    left = {*map(tuple, tree.core().tolist())}
    if best.plan.objective > plans[0].objective + 1e-6:
        inside = (p for p in plans if {*map(tuple, p.lot_types.tolist())} <= left)
        assert next(inside).objective == pytest.approx(plans[0].objective)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_search_within_a_gap_states_a_true_bound(seed, blind):
    problem, plans = ranked(seed)
    outcome = search.solve(problem, start=plans[3], gap=0.1)
    assert 0.9 * outcome.plan.objective - 1e-6 <= outcome.bound <= plans[0].objective + 1e-6


@pytest.mark.parametrize("norm", [1.0, 2.0, math.inf])
@pytest.mark.parametrize("seed", range(4))
def test_pricing_follows_weights_charges_stock_and_limits(norm, seed):
    short, over = (3, 0.5) if seed % 2 else (0.5, 3)
    problem = replace(chain_problem(25, 2, 4, (0, 4), (2, 9)), norm=norm)
    problem = replace(with_stock(problem, seed), charges=Charges(short, over, 0.2, None, 0.4))
    priced, lots = Costs(problem, Watch()), problem.family.members()
    table = priced.table(lots, 0.1)
    multipliers = np.minimum(np.quantile(table.values, 0.2, axis=0), table.values.min(0) + 2) + 0.01
    reduced = table.changes(multipliers)
    below = np.unique(reduced.round(6))[:22][-2:].mean()
    found = pricing.cheapest(priced, multipliers, 0.1, below=below, most=999)
    assert sorted(found.lots.tolist()) == sorted(lots[reduced < below].tolist())
    assert (pricing.floors(priced, table.values[0], 0.1) <= table.values.min(0) + 1e-9).all()


def test_a_plan_is_held_against_every_rule():
    problem = replace(chain_problem(3, 2, sizes=2, lot_size=(2, 6)), between=(0, 99))
    lots = np.array([[1, 1], [2, 1]])
    plan = make_plan(problem, lots, np.array([0, 1, 1]), np.array([1, 2, 3]))
    assert repriced(replace(problem, between=(17, 17), type_lots=(1, 5)), plan)
    for broken in (
        {"between": (0, 16)},
        {"between": (18, 99)},
        {"multiples": (1, 2)},
        {"multiples": (2, 3)},
        {"lot_types": 1},
        {"required": ((3, 3),)},
        {"type_lots": (2, 9)},
        {"type_lots": (1, 4)},
        {"offered": {(2, 1): 4}},
        {"pins": (Pin(1, (1, 1), 2),)},
        {"pins": (Pin(1, (2, 1), 1),)},
        {"limits": with_stock(problem, 1).limits._replace(most=np.full((3, 2), 5))},
    ):
        assert repriced(replace(problem, **broken), plan) is None, broken
