"""Each place that assembles the cost for speed is held against `CostModel`, on every term."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from solver_core.assignment.topping import place_singles
from solver_core.bounds.costs import Costs
from solver_core.bounds.tabulating import descend, scan
from solver_core.columns import pricing
from solver_core.heuristics.sfa.best_fits import best_fits
from solver_core.mixes.annealing import strain
from solver_core.mixes.supplies import Supplies
from solver_core.model.cost import Charges, Limits, delivery_cost
from solver_core.model.family import Rules
from solver_core.model.problem import Problem
from solver_core.runtime.watch import Watch
from tests.solver_core import wider

DEMAND = np.array([[3.1, 2.7], [0.8, 4.4], [5.6, 1.3], [0.0, 0.4]])
FAMILY = Rules(((0, 2), (1, 3)), frozenset(range(1, 6)))
LOTS, MULTIPLIER = FAMILY.members(), 0.07
# No two rates are equal, so that one in the place of another shows.
WEIGHTED = Charges(short=1.7, over=0.6, lot=0.23)
LIMITS = Limits(np.ones((4, 2), np.int64), np.ceil(DEMAND).astype(np.int64) + 1)


def problems(*, norms=(1.0, 2.0, math.inf, 3.0, 0.5, 1.5), top_ups=(None,)):
    """Return every combination of the cost's terms that a problem may have."""
    found = []
    for norm, top_up, charges, limits, stock, spread in product(
        norms, top_ups, (Charges(), WEIGHTED), (None, LIMITS), (None, DEMAND[::-1] / 2), (None, 0.3)
    ):
        if (norm != 1 and (top_up or spread)) or (norm < 1 and limits):
            continue
        charges = replace(charges, top_up=top_up, base=0.11 if spread else 0.0)
        terms = {"charges": charges, "limits": limits, "on_hand": stock, "uncertainty": spread}
        found.append(Problem(DEMAND, FAMILY, 2, (0, 3), (0, 60), norm, **terms))
    return found


def defined(problem, in_lots, lots, singles=(0, 0)):
    """Return each branch's cost by the definition, with the multiplier on each piece."""
    supply = np.tile(np.add(in_lots, singles), (len(DEMAND), 1))
    return problem.cost.of_mix(supply, lots, sum(singles)) + MULTIPLIER * supply.sum(1)


def with_best_singles(problem, in_lots, lots):
    tried = [(0, 0)] if problem.charges.top_up is None else product(range(10), repeat=2)
    return np.min([defined(problem, in_lots, lots, singles) for singles in tried], 0)


@pytest.mark.parametrize("problem", problems(top_ups=(None, 0.31)))
def test_the_definition_is_the_formula_of_the_manual(problem):
    singles = 0 if problem.charges.top_up is None else 1
    for supply in LOTS:
        costs = problem.cost.of_mix(np.tile(supply, (4, 1)), 2, singles)
        for branch, cost in enumerate(costs):
            expected = wider.cost_of(problem, branch, supply, 2, singles)
            assert (
                cost > problem.ceiling if expected == math.inf else cost == pytest.approx(expected)
            )


@pytest.mark.parametrize("problem", problems(norms=[1.0]))
def test_the_parts_by_size_add_up_to_the_cost(problem):
    cost, branches = problem.cost, np.arange(4)
    for lot in LOTS:
        expected = pytest.approx(cost.of(lot, np.array(1)) - problem.charges.lot)
        assert cost.of_sizes(np.tile(lot, (4, 1))).sum(1) == expected
        assert sum(cost.of_size(size, lot[size], branches) for size in range(2)) == expected


@pytest.mark.parametrize("problem", problems())
def test_the_cost_of_one_delivery_within_a_kernel(problem):
    for row, multiple in product(range(len(LOTS)), range(4)):
        costs = [delivery_cost(*problem.cost.for_kernels, LOTS, row, multiple, b) for b in range(4)]
        assert costs == pytest.approx(problem.cost.of(LOTS[row], np.array(multiple)))


@pytest.mark.parametrize(
    ("kernel", "problem"),
    [(scan, each) for each in problems(norms=(1.0, 2.0, math.inf), top_ups=(None, 0.31))]
    + [(descend, each) for each in problems()],
)
def test_the_tables_of_best_multiples(kernel, problem):
    values, multiples = np.empty((len(LOTS), 4)), np.empty((len(LOTS), 4), np.int32)
    facts = *problem.cost.for_kernels, Costs(problem, Watch()).level(MULTIPLIER)
    kernel(*facts, LOTS, 1, 3, MULTIPLIER, 0, 4, values, multiples)
    for lot, row in zip(LOTS, values, strict=True):
        each = [with_best_singles(problem, count * lot, count) for count in (1, 2, 3)]
        assert row == pytest.approx(np.min(each, 0))


@pytest.mark.parametrize("problem", problems(norms=[1.0], top_ups=[0.31]))
def test_the_placing_of_single_pieces(problem):
    for lot, count in product(LOTS, range(4)):
        supply, costs = np.tile(lot, (4, 1)).astype(float), np.empty(4)
        facts = *problem.cost.for_kernels, np.full((4, 2), 99), np.arange(4), np.full(4, count)
        place_singles(*facts, supply, costs)
        each = [defined(problem, lot, 0, (first, count - first)) for first in range(count + 1)]
        assert costs + MULTIPLIER * supply.sum(1) == pytest.approx(np.min(each, 0))


@pytest.mark.parametrize("problem", problems(norms=(1.0, 2.0, math.inf), top_ups=(None, 0.31)))
def test_the_costs_of_mixes(problem, monkeypatch):
    monkeypatch.setattr(Supplies, "by_size", lambda *_: None)  # that table has a test of its own
    supplies = Supplies(Costs(replace(problem, mix=2), Watch()), MULTIPLIER)
    sets, given = np.array([[0, 4], [2, 7]]), np.array([[1, 1], [2, 1]])
    least = supplies.least(LOTS, sets, given, np.full(4, 1e9))
    for rows, found in zip(sets, least, strict=True):
        each = [with_best_singles(problem, way @ LOTS[rows], way.sum()) for way in given]
        assert found == pytest.approx(np.min(each, 0)[supplies.order])


@pytest.mark.parametrize(
    "problem", [each for each in problems() if not each.limits and each.uncertainty is None]
)
def test_the_best_fits_of_the_heuristic_count_the_weighted_deviation(problem):
    """They only rank lot-types, so they leave out charges and limits."""
    least = best_fits(problem, FAMILY, np.full(4, math.inf), 1, Watch())[2]
    each = [problem.cost.joined(problem.cost.misses(m * lot)) for lot in LOTS for m in (1, 2, 3)]
    assert least == pytest.approx(np.min(each, 0))


@pytest.mark.parametrize("problem", problems(top_ups=(None, 0.31)))
def test_the_pricing_of_unlisted_lot_types(problem):
    table = np.array(
        [
            np.min([with_best_singles(problem, count * lot, count) for count in range(4)], 0)
            for lot in LOTS
        ]
    )
    prices = table.min(0) + 0.9
    reduced = np.minimum(table - prices, 0).sum(1)
    below = reduced.max() / 2 + reduced.min() / 2 - 1e-3
    found = pricing.cheapest(Costs(problem, Watch()), prices, MULTIPLIER, below=below, most=99)
    assert found.reduced_cost == pytest.approx(np.sort(reduced[reduced < below]))


@pytest.mark.parametrize("problem", [p for p in problems(norms=[1.0]) if not p.uncertainty])
def test_the_strain_that_guides_the_annealing(problem):
    """It knows no risks and no charges, and works in single precision."""
    cost, charges = problem.cost, problem.charges
    weights = np.array([charges.short, charges.over, cost.penalty, 0], np.float32)
    least, most = problem.limits or (0, 99)
    for lot in LOTS:
        cells = np.array([each - cost.need for each in (lot, least, most)], np.float32)
        found = [strain(cells, b, weights, np.zeros((1, 2)), 0, np.float32(0)) for b in range(4)]
        assert found == pytest.approx(cost.of(lot, np.array(1)) - charges.lot, rel=1e-4)
