"""Large totals are decided with bounded work, and long steps look at the watch."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from solver_core import search
from solver_core.assignment import knapsack, menus
from solver_core.bounds import costs
from solver_core.feasibility import sums, totals
from solver_core.model.cost import Charges, Limits
from solver_core.model.family import Listed, Rules
from solver_core.model.problem import Problem
from solver_core.runtime.watch import Interrupted, Watch
from tests.effort import seeds
from tests.solver_core.reference import chain


def of_one_size(branches, sizes, multiples, total, mix=1):
    family = Listed(tuple((size,) for size in sizes))
    return Problem(np.zeros((branches, 1)), family, len(sizes), multiples, (total, total), mix=mix)


def after(looks):
    counter = itertools.count()
    return lambda: next(counter) >= looks


@pytest.mark.parametrize("listed", [0, 25, 10**6])
@pytest.mark.parametrize("seed", seeds(12))
def test_whatever_is_decided_about_a_total_is_true(monkeypatch, seed, listed):
    monkeypatch.setattr(sums, "_QUICKLY_LISTED", 0 if seed % 2 else 10**6)
    monkeypatch.setattr(sums, "_MOST_LISTED", listed)
    random = np.random.default_rng(seed)
    for _ in range(5):
        sizes = sorted(set(random.integers(2, 20, 3).tolist()))
        branches, mix, fewest = (int(random.integers(*ends)) for ends in ((1, 5), (1, 4), (0, 3)))
        most = fewest + int(random.integers(1, 4))
        deliveries = {
            sum(lots)
            for count in range(fewest, most + 1)
            for lots in itertools.combinations_with_replacement(sizes, count)
            if len(set(lots)) <= mix
        }
        reached = {0}
        for _ in range(branches):
            reached = {total + pieces for total in reached for pieces in deliveries}
        problem = of_one_size(branches, sizes, (fewest, most), 0, mix)
        for low in range(max(reached) + 3):
            high = low + int(random.integers(3))
            answer = sums.lots_meet_total(replace(problem, between=(low, high)), sizes, Watch())
            if answer is not None or listed == 10**6:
                assert answer == any(low <= total <= high for total in reached)


@pytest.mark.parametrize(
    ("sizes", "total", "met"),
    [
        ((997, 1000), 997 * 70_001 + 1000 * 150_002, True),
        ((997, 1000), 3 * 10**8 - 1, False),
        ((997, 1000), 3 * 10**8 - 2000, True),
        ((996, 1000), 2 * 10**8 + 2, False),
    ],
)
def test_hundreds_of_millions_of_pieces_are_decided(sizes, total, met):
    problem = of_one_size(3, sizes, (0, 100_000), total)
    assert totals.reachable(problem) == totals.surely_reachable(problem, Watch()) == met


def test_a_total_that_is_left_undecided_is_neither_ruled_out_nor_promised():
    problem = of_one_size(3, (997, 1000), (0, 100_000), 997 * 1000 - 997 - 1000)
    assert totals.reachable(problem)
    assert not totals.surely_reachable(problem, Watch())
    assert totals.nearest_totals(replace(problem, between=(994_999, 995_002)))[1] is None


def test_millions_of_single_pieces_are_placed_and_proved():
    demand, total = chain(200, 5), 5_000_000
    family, charges = Listed(((1, 2, 2, 1, 1),)), Charges(top_up=0.3)
    problem = Problem(demand, family, 1, (1, 3), (total, total), charges=charges)
    outcome = search.solve(problem, stop=after(500))
    assert (outcome.status, outcome.plan.supply.sum()) == ("optimal", total)
    # Every branch takes all its lots, and no size stays short.
    assert outcome.plan.objective == pytest.approx(total - demand.sum() + 0.3 * (total - 200 * 21))


@pytest.mark.parametrize("capped", [False, True])
def test_many_multiples_are_tried_in_stretches_that_can_be_stopped(monkeypatch, capped):
    demand, lots = chain(20, 3, pieces=200), np.array([[1, 2, 1], [0, 1, 3]])
    limits = Limits(np.zeros((20, 3), int), np.ceil(demand).astype(int)) if capped else None
    family, charges = Rules(((0, 3),) * 3, frozenset([4])), Charges(top_up=0.4)
    problem = Problem(demand, family, 1, (1, 150), (0, 9000), charges=charges, limits=limits)
    whole = costs.Costs(problem, Watch()).table(lots, 0.1)
    monkeypatch.setattr(costs, "_MULTIPLES_PER_CALL", 7)
    table = costs.Costs(problem, Watch()).table(lots, 0.1)
    assert table.values == pytest.approx(whole.values)
    assert (table.multiples == whole.multiples).all()
    with pytest.raises(Interrupted):
        costs.Costs(problem, Watch(after(3))).table(lots, 0.1)


@pytest.mark.parametrize("seed", seeds(5))
def test_a_branch_with_many_changes_is_offered_them_in_turns(monkeypatch, seed):
    monkeypatch.setattr(knapsack, "_WORK_PER_CALL", 1)
    monkeypatch.setattr(knapsack, "_FEWEST_CHANGES", 2)
    random, branch = np.random.default_rng(seed), np.arange(3).repeat(7)
    shift, loss, ends = random.integers(1, 20, 21), random.random(21), 9 * random.random(60)
    changes = knapsack.Changes(branch, 0 * branch, 0 * branch, shift, loss)

    def value(chosen):
        return loss[chosen].sum() + ends[shift[chosen].sum()]

    options = [[[], *np.flatnonzero(branch == each)[:, None].tolist()] for each in range(3)]
    best = min(value([*a, *b, *c]) for a, b, c in itertools.product(*options))
    least, chosen = knapsack.cheapest_changes(changes, 0, ends, math.inf, False, Watch())
    assert least == pytest.approx(best) == value(chosen)
    assert len(set(branch[chosen])) == len(chosen)


@pytest.mark.parametrize("quota", [None, (2, 10**6)])
@pytest.mark.parametrize("seed", seeds(4))
def test_single_pieces_beside_too_many_multiples_get_a_plan_and_a_true_bound(
    monkeypatch, seed, quota
):
    demand = np.random.default_rng(seed).gamma(4, 3, (6, 3)).round(1)
    total = round(demand.sum()) + 9 * (seed % 3 - 1)
    family, charges = Listed(((1, 2, 1), (2, 1, 1), (1, 1, 3))), Charges(top_up=0.4, lot_type=1)
    problem = Problem(demand, family, 2, (1, 60), (total, total), charges=charges, type_lots=quota)
    best = search.solve(problem)
    assert best.status == "optimal"
    monkeypatch.setattr(menus, "_MOST_CELLS", 4000)
    outcome = search.solve(problem)
    assert outcome.plan.supply.sum() == total
    assert outcome.bound - 1e-6 <= best.plan.objective <= outcome.plan.objective + 1e-6
