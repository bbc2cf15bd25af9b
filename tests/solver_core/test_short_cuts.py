"""What the search leaves out to save time changes no figure, and a first plan comes first."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from solver_core import methods
from solver_core.bounds import volume
from solver_core.bounds.costs import Costs
from solver_core.composed import until_first_plan
from solver_core.model.candidates import seeds
from solver_core.model.cost import Limits
from solver_core.model.problem import Part
from solver_core.runtime.watch import Watch
from tests.solver_core.reference import chain_problem


@pytest.mark.parametrize("norm", [1, 2, math.inf])
@pytest.mark.parametrize(("branches", "sizes"), [(1, 1), (1700, 5), (900, 11), (30, 24)])
@pytest.mark.parametrize("fewest", [0, 1])
def test_a_table_of_many_branches_sizes_and_pieces_has_the_costs_of_the_definition(
    norm, branches, sizes, fewest
):
    random = np.random.default_rng(branches)
    problem = chain_problem(branches, 2, sizes)
    least = random.integers(0, 3, problem.demand.shape)
    problem = replace(
        problem,
        demand=20 * problem.demand,
        norm=norm,
        multiples=(fewest, 4),
        limits=Limits(least, least + random.integers(40, 200, least.shape)),
    )
    lots = random.choice([0, 1, 8, 16, 31, 32, 33], (12, sizes))  # many share a place in `scan`
    lots = lots[lots.any(1)]
    table = Costs(problem, Watch()).table(lots, 0.1)
    for lot, values in zip(lots, table.values, strict=True):
        each = [problem.cost.of(lot, np.array(m)) + 0.1 * m * lot.sum() for m in range(fewest, 5)]
        assert values == pytest.approx(np.min(each, 0), rel=1e-12)


@pytest.mark.parametrize(("opened", "slots"), [(0, 1), (0, 3), (2, 5), (3, 3), (0, 40)])
def test_the_ascent_goes_the_same_way_whether_or_not_it_skips_rows(opened, slots, monkeypatch):
    problem = chain_problem(200, slots, seed=slots)
    costs = Costs(problem, Watch())
    table = costs.table(problem.family.members(), 0.0)
    start, goal = table.floor + 0.4, 2 * table.floor.sum()

    def climbed():
        ascent = volume.Ascent(costs, start, np.ones(200), len(table.lots))
        reduced_cost = ascent.climb(table, opened, slots, goal)
        saved = (table.values - ascent.branch_multipliers).clip(max=0).sum(1)
        assert reduced_cost == pytest.approx(saved)
        return [*ascent.branch_multipliers, *ascent.shares]

    skipping = climbed()
    monkeypatch.setattr(volume, "_CELLS_PER_CALL", 1)  # a call's first step prices every row
    assert skipping == pytest.approx(climbed())


def test_a_search_for_any_plan_ends_before_its_proof():
    outcome = until_first_plan(partial(methods.solve, chain_problem(300, 4)))
    assert (outcome.status, outcome.bound) == ("feasible", 0)


def test_parts_with_one_total_have_a_plan_before_any_of_them_is_bounded():
    parts = (Part(100, (0, 3000)),) * 3
    problem = replace(chain_problem(300, 3), parts=parts, apart=True, between=(3600, 3700))
    outcome = until_first_plan(partial(methods.solve, problem))
    assert 3600 <= outcome.plan.supply.sum() <= 3700
    assert outcome.bound == 0


def test_a_first_lot_type_keeps_a_display_minimum_in_sizes_that_few_want():
    problem = chain_problem(50, 3, sizes=16, per_size=(0, 4), lot_size=(10, 24))
    demand, ones = problem.demand * np.tile([2, 0.05], 8), np.ones((50, 16), np.int64)
    problem = replace(problem, demand=demand, limits=Limits(ones, 99 * ones))
    lots = seeds(problem, 20, np.random.default_rng(0))
    assert lots.all(1).any()
    assert all(tuple(lot) in problem.family for lot in lots.tolist())
