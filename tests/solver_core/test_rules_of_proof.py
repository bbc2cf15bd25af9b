"""The small facts that a proof rests on, each against plain arithmetic or brute force."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from solver_core.assignment import knapsack
from solver_core.assignment.fit import fit
from solver_core.assignment.leaf import best_assignment
from solver_core.assignment.side_constraints import options, programs
from solver_core.bounds.costs import Costs
from solver_core.bounds.quota_bound import QuotaCosts
from solver_core.branching import last_slot
from solver_core.branching.node import Node
from solver_core.branching.tree import Tree
from solver_core.branching.unlisted import Unlisted
from solver_core.feasibility import totals
from solver_core.heuristics.incumbent import Incumbent, _cost_step
from solver_core.model import pins
from solver_core.model.cost import Charges, Limits
from solver_core.model.family import Listed
from solver_core.model.plans import make_plan, repriced
from solver_core.model.problem import LOOSE, Pin, Pinned, Problem
from solver_core.runtime.watch import Watch
from tests.solver_core.reference import best_of_all_assignments, chain_problem, cost_by_total

FAMILY = Listed(((1, 1), (2, 1), (1, 3)))
LOTS = np.array(FAMILY.lots)


def small_problem(seed=0, **terms):
    """Three branches with whole demand."""
    demand = np.random.default_rng(seed).integers(0, 7, (3, 2)).astype(float)
    return replace(Problem(demand, FAMILY, 3, (1, 3), (0, 99)), **terms)


@pytest.mark.parametrize("norm", [1.0, math.inf])
@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"charges": Charges(short=1.5)},
        {"charges": Charges(over=0.25)},
        {"charges": Charges(lot=0.3)},
        {"charges": Charges(loose=0.15)},
        {"charges": Charges(lot_type=0.5)},
        {"charges": Charges(2, 3, 0.5, 0.2, 0.25)},
        {"on_hand": np.full((3, 2), 0.7)},
        {"order": np.array([0.2, 0.5, 1])},
        {"order": np.array([0.0, 0, 1, 2]), "pinned": Pinned(np.array([4.5]))},
    ],
)
def test_the_cost_step_divides_the_difference_of_any_two_plans(terms, norm):
    problem, random = small_problem(norm=norm, **terms), np.random.default_rng(0)
    multiples = [0, 1, 2, 3] + [LOOSE] * (problem.charges.loose is not None)
    plans = [
        make_plan(problem, LOTS, random.integers(3, size=3), random.choice(multiples, 3))
        for _ in range(40)
    ]
    step = _cost_step(problem)
    assert terms or step == 1
    if step:  # 0 claims nothing
        steps = np.array([plan.objective - plans[0].objective for plan in plans]) / step
        assert steps == pytest.approx(steps.round(), abs=1e-6)


def test_thinning_keeps_the_least_loss_of_the_branches_that_lose_least():
    random, width = np.random.default_rng(0), 4
    branch, shift = random.integers(9, size=120), random.choice([-3, 1, 2], 120)
    loss = random.random(120)
    few = knapsack.thinned(knapsack.Changes(branch, branch, branch, shift, loss), width)
    for by in (-3, 1, 2):
        least = sorted(loss[(shift == by) & (branch == b)].min(initial=9) for b in range(9))
        assert sorted(few.loss[few.shift == by]) == least[:width]


def test_the_cyclic_program_finds_the_least_loss_of_every_remainder():
    random, width, branch = np.random.default_rng(0), 7, np.arange(6)
    shift, loss = random.integers(-9, 10, 6), random.random(6)
    changes = knapsack.Changes(branch, branch, branch, shift, loss)
    taken = np.array(list(itertools.product((0, 1), repeat=6)))
    for start, end in itertools.product(range(width), repeat=2):
        ends = np.where(np.arange(width) == end, 0, math.inf)
        found = knapsack.cheapest_changes(changes, start, ends, math.inf, True, Watch())
        least = (taken @ loss)[(start + taken @ shift) % width == end].min()
        assert found is not None
        assert found[0] == pytest.approx(least)


@pytest.mark.parametrize("quota", [(1, 2), (2, 5), (7, 9)])
def test_a_reduced_cost_is_at_most_that_of_any_deliveries_within_the_quota(quota):
    problem, multipliers = small_problem(type_lots=quota), np.array([9.0, 6, 7])
    costs = QuotaCosts(problem, Watch())
    costs.prepare()
    every = np.array(list(itertools.product(range(4), repeat=3)))
    every = every[(quota[0] <= every.sum(1)) & (every.sum(1) <= quota[1])]
    for lot, reduced in zip(LOTS, costs.reduced_costs(LOTS, 0.0, multipliers), strict=True):
        change = np.abs(every[..., None] * lot - problem.demand).sum(2) - multipliers
        assert reduced <= (change * (every > 0)).sum(1).min() + 1e-9


@pytest.mark.parametrize("seed", range(6))
def test_a_leaf_finds_its_best_plan_under_a_cutoff_just_above_it(seed):
    charges = Charges(loose=(None, 0.4)[seed % 2], lot_type=2)
    problem = small_problem(seed, family=Listed(((2, 1),)), between=(15, 18), charges=charges)
    sums_only = replace(problem, charges=replace(charges, lot_type=0))
    best = best_of_all_assignments(sums_only)[0] + 2
    found = best_assignment(Costs(problem, Watch()), LOTS[1:2], best + 0.01, 0.0)
    assert found.plan is not None
    assert found.bound == pytest.approx(best)


def test_a_fit_meets_a_total_that_lies_many_multiples_from_the_best():
    lots = (13, 0), (0, 14)
    problem = Problem(np.array([[260.0, 0], [0, 280]]), Listed(lots), 2, (1, 40), (0, 0))
    least = cost_by_total(problem, lots)
    for total in range(530, 551):
        found = fit(Costs(replace(problem, between=(total, total)), Watch()), np.array(lots))
        assert found.bound == pytest.approx(least[total]), total


@pytest.mark.parametrize(
    ("module", "limit", "most"),
    [(options, "_MOST_CELLS", 0), (programs, "MOST_OPTIONS", 4), (programs, "MOST_OPTIONS", 8)],
)
def test_a_leaf_too_large_to_settle_keeps_a_true_bound(module, limit, most, monkeypatch):
    monkeypatch.setattr(module, limit, most)
    for seed in range(20):
        total = 12 + seed % 10
        terms = {"between": (total, total + 1), "type_lots": (1, 4), "charges": Charges(lot=0.1)}
        problem = small_problem(seed, **terms)
        if best := best_of_all_assignments(problem):
            found = best_assignment(Costs(problem, Watch()), LOTS, math.inf, 0.0)
            assert found.bound <= best[0] + 1e-6, seed


def test_the_bound_covers_the_plans_that_leave_a_required_lot_type_unused(monkeypatch):
    family = Listed(((1, 1), (2, 1), (1, 2), (9, 0)))
    problem = small_problem(family=family, required=((9, 0),), charges=Charges(lot_type=5))
    costs, lots, bounds = Costs(problem, Watch()), np.array(family.lots), []
    best = Incumbent(costs, 0.0, None)
    best.start_from(make_plan(problem, lots, np.full(3, 3), np.ones(3, np.int64)))
    monkeypatch.setattr(best, "prove", bounds.append)
    Tree(costs, best, costs.table(lots[::-1].copy(), 0.0), 0).search()
    optimum = best_of_all_assignments(problem)[0]
    assert best.plan.objective == pytest.approx(optimum)
    assert max(bounds) <= optimum + 1e-6


@pytest.mark.parametrize("opened", range(3))
def test_a_node_gains_what_its_best_set_of_lot_types_gains(opened):
    node, random = Node(LOTS, opened, 3, np.zeros(3), 0.0, 0.0), np.random.default_rng(opened)
    for reduced in random.normal(0.5, 1, (20, 5)):
        sets = (itertools.combinations(reduced[opened:], count) for count in range(4 - opened))
        best = reduced[:opened].sum() + min(map(sum, itertools.chain(*sets)))
        assert node.gain(reduced[node.ranking(reduced)]) == pytest.approx(best)


@pytest.mark.parametrize("seed", range(8))
def test_the_last_slot_gets_the_best_of_its_lot_types(seed):
    problem = chain_problem(6, 2, sizes=3, lot_size=(4, 6), seed=seed)
    total = round(problem.demand.sum() * (0.8, 1.3)[seed % 2])
    problem = replace(problem, between=(total, total + 1), charges=Charges(lot_type=seed % 3))
    costs, lots = Costs(problem, Watch()), problem.family.members()
    fits = [best_assignment(costs, lots[[0, row]], math.inf, 0.0) for row in range(1, len(lots))]
    fits = sorted((found for found in fits if found.plan), key=lambda found: found.bound)
    best = Incumbent(costs, 0.0, None)
    best.start_from(fits[1].plan)
    last_slot.try_each(costs, best, lots[:1], lots[1:], 0.0, lambda _: None)
    assert best.plan.objective <= fits[0].bound + 1e-6


@pytest.mark.parametrize("seed", range(4))
def test_the_core_holds_the_best_lot_types_when_no_better_plan_is_taken(seed, monkeypatch):
    problem = chain_problem(8, 2, sizes=2, lot_size=(3, 5), seed=seed)
    costs = Costs(problem, Watch())
    pairs = itertools.combinations(problem.family.members(), 2)
    fits = (best_assignment(costs, np.array(pair), math.inf, 0.0) for pair in pairs)
    plans = sorted((found.plan for found in fits if found.plan), key=lambda plan: plan.objective)
    start = next(plan for plan in plans if plan.objective > plans[0].objective + 0.01)
    best = Incumbent(costs, 0.0, None)
    best.start_from(start)
    monkeypatch.setattr(best, "accept", lambda *_: None)
    left = Tree(costs, best, costs.table(start.lot_types, 0.0), 0).core()
    assert {*map(bytes, plans[0].lot_types)} <= {*map(bytes, left)}


@pytest.mark.parametrize("gap", [0.05, 0.5, 2.0, 5.0])
def test_a_pool_counts_as_whole_only_with_every_lot_type_that_its_bound_leaves(gap):
    problem = replace(chain_problem(12, 2, sizes=3, lot_size=(3, 9)), between=(0, 999))
    costs, lots = Costs(problem, Watch()), problem.family.members()
    multipliers = np.quantile(costs.table(lots, 0.0).values, 0.2, axis=0)
    reduced = costs.reduced_costs(lots, 0.0, multipliers)
    bound = multipliers.sum() + np.sort(reduced)[:2].sum()
    best = Incumbent(costs, 0.0, None)
    best.cutoff = bound + gap
    node = Node(lots[reduced.argsort()[1:3]], 0, 2, multipliers, 0.0, 0.1, closed=frozenset())
    assert Unlisted(costs, best, lambda _: None, 0).price(node) == pytest.approx(bound)
    left = lots[multipliers.sum() + reduced.min() + reduced < best.cutoff]
    assert node.closed is not None or {*map(bytes, left)} <= {*map(bytes, node.lots)}


def test_pins_leave_the_others_the_rest_of_the_total_and_of_the_quota():
    pinned = Pin(0, (2, 1), 2), Pin(2, (2, 1), 1)
    problem = small_problem(pins=pinned, required=((2, 1),), between=(12, 20), type_lots=(4, 7))
    free = pins.without_pins(problem)
    assert free.between == (3, 11)
    assert free.quotas(LOTS[:2]).tolist() == [[4, 7], [1, 4]]


def test_a_pin_may_not_pass_a_limit_by_even_one_piece():
    pin = Pin(1, (2, 1), 2)
    for most, past in (4, []), (3, [Pin(1, (4, 2), 1)]):
        limits = Limits(np.zeros((3, 2), np.int64), np.full((3, 2), most))
        assert pins.past_limits(small_problem(pins=(pin,), limits=limits)) == past


@pytest.mark.parametrize("loose", [None, 0.5])
@pytest.mark.parametrize("seed", range(3))
def test_an_interval_is_met_only_if_some_deliveries_add_up_to_it(seed, loose):
    problem = small_problem(seed, multiples=(1, 2), charges=Charges(loose=loose))
    singles = [[] if loose is None else [pieces] for pieces in problem.demand.sum(1)]
    reached = {*map(sum, itertools.product(*([5, 10, 7, 14, *own] for own in singles)))}
    for low, more in itertools.product(range(45), range(4)):
        met = totals.meets_total(replace(problem, between=(low, low + more)), [5, 7])
        assert met == any(low <= total <= low + more for total in reached), (low, more)


def keeps_rules(multiples, **terms):
    """Of a plan in which the first branch has the lot-type (1, 1), and the others (2, 1)."""
    problem = small_problem(charges=Charges(loose=0.5))
    plan = make_plan(problem, LOTS, np.array([0, 1, 1]), np.array(multiples))
    return repriced(replace(problem, **terms), plan) is not None


def test_a_branch_pinned_to_nothing_gets_no_loose_pieces():
    assert keeps_rules([0, 2, 3], pins=(Pin(0, (), 0),))
    assert not keeps_rules([LOOSE, 2, 3], pins=(Pin(0, (), 0),))


def test_the_range_of_multiples_binds_neither_pinned_nor_loose_branches():
    assert not keeps_rules([5, 2, 3])
    assert keeps_rules([5, 2, 3], pins=(Pin(0, (1, 1), 5),))
    assert keeps_rules([LOOSE, 2, 3])


def test_an_offer_is_met_exactly_and_pinned_lots_count_toward_it():
    for lots in range(4, 9):
        offered = {(2, 1): lots}
        assert keeps_rules([1, 2, 3], offered=offered) == (lots == 5)
        pinned = Pinned(np.zeros(1), {(2, 1): 2})
        assert keeps_rules([1, 2, 3], offered=offered, pinned=pinned) == (lots == 7)
