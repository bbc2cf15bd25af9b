import itertools
import math
from dataclasses import replace

import highspy
import numpy as np
import pytest

from solver_core.location import methods
from solver_core.location.data_correcting import hammer
from solver_core.location.instance import Location
from tests.effort import seeds

GOLDENGORIN = Location(
    np.array([[7, 12, 22, 13], [8, 9, 18, 17], [16, 17, 10, 27], [9, 13, 10, 11]], float),
    np.array([9.0, 4, 3, 6]),
)
BOLAND = Location(
    np.array(
        [[0, 4, 5, 3, 3], [5, 0, 6, 2, 2], [7, 3, 0, 5, 1], [7, 3, 3, 0, 5], [1, 3, 2, 4, 0]], float
    ).T,
    np.zeros(5),
    2,
    np.array([0.0, 0, 1, 1, 0]),
)


def cost(location, sites):
    ceiling = math.inf if location.unserved is None else location.unserved
    costs = np.sort(location.costs[list(sites)].min(0, initial=ceiling))
    weights = [1] * len(costs) if location.order is None else location.order
    return (
        math.inf
        if math.inf in costs
        else np.dot(costs, weights) + location.opening[list(sites)].sum()
    )


def brute_force(location):
    """Every set of sites at once: each further site doubles the rows."""
    ceiling = math.inf if location.unserved is None else location.unserved
    served, opening, counts = np.full((1, location.costs.shape[1]), ceiling), *np.zeros((2, 1))
    for costs, price in zip(location.costs, location.opening, strict=True):
        served = np.vstack([served, np.minimum(served, costs)])
        opening, counts = np.r_[opening, opening + price], np.r_[counts, counts + 1]
    allowed = np.isfinite(served).all(1) & (counts <= (location.most or math.inf))
    weights = np.ones(served.shape[1]) if location.order is None else location.order
    return (np.sort(served[allowed]) @ weights + opening[allowed]).min(initial=math.inf)


def uncapacitated(seed):
    random = np.random.default_rng(seed)
    sites, customers = random.integers(1, 10), random.integers(1, 25)
    costs = random.uniform(0, 100, (sites, customers)).round(seed % 3)
    costs[random.random(costs.shape) < random.choice([0, 0, 0.3, 0.6])] = math.inf
    opening = random.uniform(0, random.choice([20, 100, 900]), sites).round()
    return Location(costs, opening, unserved=random.choice([None, None, 30.0, 200.0]))


def ordered(seed, largest=10):
    random = np.random.default_rng(seed)
    count = int(random.integers(2, largest))
    costs = random.integers(1, 60, (count, count if seed % 5 else count + 1)).astype(float)
    if seed % 3 and seed % 5:
        np.fill_diagonal(costs, seed % 3 - 1)
    order = random.integers(0, random.choice([2, 9]), costs.shape[1]).astype(float)
    order[random.integers(len(order))] += 1
    return Location(costs, np.zeros(count), int(random.integers(1, count + 1)), order)


def holds(location, method):
    best, answer = brute_force(location), methods.solve(location, method)
    assert answer.status == ("infeasible" if best == math.inf else "optimal")
    if best < math.inf:
        assert answer.objective == pytest.approx(best) == cost(location, answer.sites)
        assert len(answer.sites) <= (location.most or math.inf)


@pytest.mark.parametrize("method", ["auto", "dual-ascent", "data-correcting", "milp"])
def test_the_example_of_goldengorin_et_al_costs_48(method):
    answer = methods.solve(GOLDENGORIN, method)
    assert (answer.status, answer.objective) == ("optimal", 48)
    assert answer.sites.tolist() == [1, 3]


def test_its_hammer_function_is_the_papers():
    printed = {
        "": 59,
        "1": -8,
        "2": -1,
        "3": -3,
        "4": -4,
        "12": 2,
        "14": 4,
        "34": 8,
        "124": 21,
        "234": 4,
    }
    terms = hammer(GOLDENGORIN.costs, GOLDENGORIN.opening)
    assert terms == {frozenset(int(y) - 1 for y in ys): factor for ys, factor in printed.items()}


@pytest.mark.parametrize("method", ["auto", "ordered-bb", "ldomp1", "ldomp2", "milp"])
def test_the_example_of_boland_et_al_has_the_value_3(method):
    answer = methods.solve(BOLAND, method)
    assert (answer.status, answer.objective) == ("optimal", 3)


@pytest.mark.parametrize(
    ("method", "count"),
    [("auto", 150), ("dual-ascent", 150), ("data-correcting", 150), ("milp", 6)],
)
def test_uncapacitated_problems_against_brute_force(method, count):
    for seed in seeds(count):
        holds(uncapacitated(seed), method)


@pytest.mark.parametrize(
    ("method", "count"),
    [("auto", 120), ("ordered-bb", 200), ("ldomp1", 10), ("ldomp2", 10), ("milp", 5)],
)
def test_ordered_problems_against_brute_force(method, count):
    for seed in seeds(count):
        holds(ordered(seed, 10 if count > 50 else 7), method)


def test_the_search_also_takes_a_limit_opening_costs_and_weights_together():
    for seed in range(60):
        location = replace(uncapacitated(seed), most=1, unserved=90.0)
        weights = np.random.default_rng(seed).random(location.costs.shape[1])
        most = 1 + seed % len(location.opening)
        holds(replace(location, most=most, order=weights if seed % 2 else None), "auto")


@pytest.mark.parametrize("method", ["auto", "dual-ascent", "data-correcting"])
def test_a_gap_is_kept_and_the_bound_is_true(method):
    inexact = 0
    for seed in range(40):
        random = np.random.default_rng(seed)
        location = Location(random.uniform(100, 200, (9, 30)), random.uniform(100, 200, 9))
        best, answer = brute_force(location), methods.solve(location, method, gap=0.05)
        assert 0.95 * answer.objective - 1e-6 <= answer.bound <= best + 1e-6
        inexact += answer.status == "feasible"
    assert inexact


def test_the_greedy_guarantees_hold_and_the_later_one_is_sharper():
    sharper = 0
    for seed in range(200):
        location = replace(ordered(seed), order=None)
        best, answer = brute_force(location), methods.solve(location, "greedy")
        before, after = answer.guarantees
        saving = location.costs.max(0).sum() - best
        assert answer.bound <= best <= answer.objective <= best + after * saving + 1e-9
        assert after <= before == pytest.approx((1 - 1 / location.most) ** location.most)
        sharper += 0 < after < before
    assert sharper > 30


def transported(location, sites):
    model, demands = highspy.Highs(), location.demands
    model.silent()
    sent = [
        [model.addVariable(obj=c / d) for c, d in zip(location.costs[i], demands, strict=True)]
        for i in sites
    ]
    for site, row in zip(sites, sent, strict=True):
        model.addConstr(model.qsum(row) <= location.capacities[site])
    for demand, column in zip(demands, zip(*sent, strict=True), strict=True):
        model.addConstr(model.qsum(column) == demand)
    model.run()
    solved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return model.getObjectiveValue() + location.opening[list(sites)].sum() if solved else math.inf


@pytest.mark.parametrize("seed", range(4))
def test_capacities_against_a_transport_problem_for_every_set(seed):
    random = np.random.default_rng(seed)
    demands, room = random.integers(1, 9, 7).astype(float), random.uniform(3, 6 + 8 * seed, 4)
    location = Location(
        random.uniform(1, 50, (4, 7)), random.uniform(9, 60, 4), None, None, room, demands
    )
    sets = itertools.chain(*(itertools.combinations(range(4), n) for n in range(1, 5)))
    best = min(transported(location, sites) for sites in sets)
    answer = methods.solve(location, "milp")
    assert answer.status == ("infeasible" if best == math.inf else "optimal")
    assert answer.objective == pytest.approx(best)
