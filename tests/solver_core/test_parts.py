"""The search's parts, each against plain arithmetic."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver_core.assignment.fit import fit
from solver_core.bounds.costs import Costs
from solver_core.feasibility import totals
from solver_core.model.family import Listed, Rules
from solver_core.model.problem import Problem
from solver_core.runtime.watch import Watch
from solver_core.warmup import compile_kernels
from tests.solver_core.reference import (
    all_lot_types,
    chain,
    checked_cost,
    choices,
    cost_by_total,
    random_problem,
)

seeds = st.integers(0, 2**32)


@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=1, max_size=4),
    st.frozensets(st.integers(0, 14)),
    st.integers(0, 3),
)
def test_rules_count_and_list_their_members(ranges, lot_sizes, banned):
    rules = Rules(tuple((lo, lo + more) for lo, more in ranges), lot_sizes)
    rules = replace(
        rules, forbidden=frozenset([*all_lot_types(rules)[:banned], (9,) * len(ranges)])
    )
    expected = all_lot_types(rules)
    assert rules.count == len(expected)
    assert list(map(tuple, rules.members().tolist())) == expected
    assert rules.counts == Listed(tuple(expected)).counts


def test_counts_pass_64_bits():
    assert Rules(((0, 9),) * 30, frozenset(range(271))).count == 10**30 - 1


@pytest.mark.parametrize("norm", [0.3, 0.5, 1, 1.5, 2, 3, math.inf])
@pytest.mark.parametrize("multiples", [(0, 3), (2, 9), (1, 300)])
@pytest.mark.parametrize("price", [0.0, 0.4, -0.3, -7.0])
def test_the_table_holds_the_best_multiple(norm, multiples, price):
    demand = chain(30, 3) * np.geomspace(0.1, 100, 30)[:, None]
    lots = np.array([[1, 2, 1], [0, 0, 3], [5, 1, 2]])
    problem = Problem(demand, Listed(()), 1, multiples, (0, 0), norm)
    table = Costs(problem, Watch()).table(lots, price)
    supply = np.arange(multiples[0], multiples[1] + 1)[:, None, None, None] * lots[:, None]
    every = np.linalg.norm(supply - demand, norm, axis=3) + price * supply.sum(3)
    assert table.values == pytest.approx(every.min(0))
    at_best = np.take_along_axis(every, table.multiples[None] - multiples[0], 0)[0]
    assert at_best == pytest.approx(every.min(0))


@settings(max_examples=150)
@given(seeds, st.sampled_from([0.0, 0.3, -2.0]))
def test_the_fit_is_exact_for_any_total(seed, hint):
    problem = random_problem(seed, most_branches=40)
    lots = all_lot_types(problem.family)[:3]
    problem = replace(problem, lot_types=3, required=())
    least = cost_by_total(problem, lots)
    for total in np.random.default_rng(seed).integers(len(least) + 1, size=3).tolist():
        problem = replace(problem, between=(total, total + seed % 3))
        expected = least[total : total + seed % 3 + 1].min(initial=math.inf)
        found = fit(Costs(problem, Watch()), np.array(lots), hint=hint)
        assert found.bound == pytest.approx(expected, abs=1e-6)
        if expected < math.inf:
            assert checked_cost(problem, found.plan) == pytest.approx(expected, abs=1e-6)


@settings(max_examples=150)
@given(seeds)
def test_reachable_and_nearest_totals_match_enumeration(seed):
    problem = random_problem(seed, most_lots=6)
    reached = sorted(
        {
            int(total)
            for lots in choices(problem)
            for total in np.flatnonzero(np.isfinite(cost_by_total(problem, lots)))
        }
    )
    low, high = problem.between
    assert totals.reachable(problem) == any(low <= total <= high for total in reached)
    assert totals.nearest_totals(problem) == (
        max((total for total in reached if total < low), default=None),
        min((total for total in reached if total > high), default=None),
    )
    if reached:
        assert totals.extremes(problem) == (reached[0], reached[-1])


@pytest.mark.parametrize(("sizes", "multiples"), [((7, 19), (1, 1)), ((10, 23, 24), (2, 3))])
def test_every_total_of_many_branches_is_judged_right(sizes, multiples):
    reached = 1
    for _ in range(37):
        options = itertools.product(sizes, range(multiples[0], multiples[1] + 1))
        before, reached = reached, 0
        for size, multiple in options:
            reached |= before << size * multiple
    for total in range(0, reached.bit_length() + 2, 1 if len(sizes) == 2 else 3):
        problem = Problem(np.zeros((37, 1)), Listed(()), 1, multiples, (total, total))
        assert totals.meets_total(problem, sizes) == bool(reached >> total & 1), total


def test_warming_up_reports_each_step():
    steps = []
    compile_kernels(lambda done, of: steps.append((done, of)))
    assert steps == [(done, len(steps) - 1) for done in range(len(steps))]
