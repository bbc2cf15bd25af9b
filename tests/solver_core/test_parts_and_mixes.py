"""Parts with totals of their own, and branches that get several lot-types."""

import itertools
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from solver_core import methods, search
from solver_core.assignment.knapsack import TooLarge
from solver_core.branching import unlisted
from solver_core.milp import size, small
from solver_core.milp.models import DIRECT_NORMS, Direct, Strong
from solver_core.mixes import refitting, sets
from solver_core.mixes import search as mixing
from solver_core.mixes.subsets import light_subsets
from solver_core.model import combinations
from solver_core.model.cost import Charges
from solver_core.model.pins import without_pins
from solver_core.model.plans import repriced
from solver_core.model.problem import Part
from solver_core.runtime.watch import Watch
from tests.effort import seeds
from tests.solver_core.reference import chain_problem
from tests.solver_core.wider import checked_objective, optimum, prepack, uncertain, wider_problem

KINDS = {
    "shared": {"parts": 3},
    "apart": {"parts": 2, "apart": True},
    "shared with quotas": {"parts": 2, "quotas": True},
    "apart with quotas": {"parts": 2, "apart": True, "quotas": True},
    "two": {"mix": 2},
    "any": {"mix": 3},
    "two in shared parts": {"parts": 2, "mix": 2},
    "two in parts apart": {"parts": 2, "apart": True, "mix": 2},
    "two with quotas": {"mix": 2, "quotas": True},
    "topped up": {"top_up": True},
    "two topped up": {"mix": 2, "top_up": True},
    "topped up in shared parts": {"parts": 2, "top_up": True},
    "topped up with quotas": {"top_up": True, "quotas": True},
}


def agrees(problem, method="auto"):
    best, heard = optimum(problem), []
    outcome = methods.solve(problem, method, on_progress=heard.append)
    assert all(each.bound <= best + 1e-6 for each in heard)
    assert outcome.status == ("optimal" if best < math.inf else "infeasible")
    if outcome.plan:
        assert outcome.plan.objective == pytest.approx(best, abs=1e-6)
        assert checked_objective(problem, outcome.plan) == pytest.approx(best, abs=1e-6)
    return outcome.status


@pytest.mark.parametrize("kind", KINDS)
def test_the_search_agrees_with_brute_force(kind):
    found = Counter(agrees(wider_problem(seed, **KINDS[kind])) for seed in seeds(30))
    assert min(found["optimal"], found["infeasible"]) >= 3


@pytest.mark.parametrize("kind", ["shared", "apart with quotas", "two", "topped up"])
def test_it_does_so_under_an_uncertain_demand(kind):
    problems = (uncertain(wider_problem(seed, **KINDS[kind]), seed) for seed in range(16))
    assert Counter(map(agrees, problems))["optimal"] >= 3


def test_so_does_the_search_of_a_family_that_is_not_listed(monkeypatch):
    monkeypatch.setattr(unlisted, "_MOST_LISTED", 0)
    problems = (wider_problem(seed, parts=2, top_up=seed > 55) for seed in range(30, 70))
    assert "optimal" in set(map(agrees, problems))


def in_parts(seed, *, apart=False, branches=8, **changes):
    """Three parts, which must order a tenth less, as much, and a tenth more than they want."""
    problem = chain_problem(3 * branches, 2, 3, (0, 3), (3, 7), seed)
    wanted = [
        round(part.sum() * f)
        for part, f in zip(np.split(problem.demand, 3), (0.9, 1, 1.1), strict=True)
    ]
    parts = tuple(Part(branches, (total, total + 1)) for total in wanted)
    return replace(
        problem, parts=parts, apart=apart, between=(sum(wanted), sum(wanted) + 3), **changes
    )


@pytest.mark.parametrize(
    ("apart", "method"), [(False, "milp"), (False, "milp-core"), (True, "milp")]
)
def test_highs_agrees_on_a_chain_in_parts(apart, method):
    problem = in_parts(1, apart=apart, branches=4)
    ours, theirs = methods.solve(problem), methods.solve(problem, method)
    assert ours.status == theirs.status == "optimal"
    assert ours.plan.objective == pytest.approx(theirs.plan.objective)
    assert checked_objective(problem, theirs.plan) == pytest.approx(ours.plan.objective)


@pytest.mark.parametrize("norm", [1.0, 2.0])
def test_parts_that_are_apart_share_a_total_in_the_best_way(norm):
    whole = chain_problem(8, 2, 3, (0, 2), (3, 5), seed=2)
    total = round(1.15 * whole.demand.sum())
    problem = replace(
        whole, parts=(Part(4, (0, total)),) * 2, apart=True, between=(total, total), norm=norm
    )

    def cost(part, pieces):
        plan = methods.solve(replace(problem.split[part], between=(pieces, pieces))).plan
        return plan.objective if plan else math.inf

    outcome = methods.solve(problem)
    assert outcome.status == "optimal"
    assert outcome.plan.objective == pytest.approx(
        min(cost(0, n) + cost(1, total - n) for n in range(total))
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_on_pairs_loses_no_set(seed, monkeypatch):
    problem = replace(chain_problem(12, 3, 3, (0, 2), (2, 5), seed), mix=2, multiples=(1, 4))
    monkeypatch.setattr(
        "solver_core.mixes.exchanges.Exchanges.improve", lambda _, __, lots, ___: (lots, math.inf)
    )
    for module in (mixing, sets):
        monkeypatch.setattr(module, "SETS_A_ROUND", 5)
    proved = methods.solve(problem)
    monkeypatch.setattr("solver_core.mixes.pairs.Pairs.graph", _no_bound)
    every = methods.solve(problem)
    assert proved.status == every.status == "optimal"
    assert proved.plan.objective == pytest.approx(every.plan.objective)
    assert proved.plan.objective < methods.solve(replace(problem, mix=1)).plan.objective


def _no_bound(pairs, _):
    count = len(pairs._lots)
    return -1.0, np.zeros(count), np.zeros((count, count))


@pytest.mark.parametrize("count", range(6))
def test_light_subsets_are_exactly_those_under_the_limit(count):
    random = np.random.default_rng(count)
    nodes, edges = random.normal(size=10), np.triu(-(random.random((10, 10)) ** 3), 1)
    edges += edges.T
    weight = {
        chosen: nodes[list(chosen)].sum() + edges[np.ix_(chosen, chosen)].sum() / 2
        for chosen in itertools.combinations(range(10), count)
    }
    limit = np.quantile(list(weight.values()), 0.2) + 1e-9
    found = [
        (tuple(sorted(chosen)), own)
        for batch, weights in light_subsets(nodes, edges, count, lambda: limit)
        for chosen, own in zip(batch.tolist(), weights, strict=True)
    ]
    assert sorted(chosen for chosen, _ in found) == [
        each for each in weight if weight[each] < limit
    ]
    assert all(own == pytest.approx(weight[chosen]) for chosen, own in found)


@pytest.mark.parametrize("ways", [(3, 2, (0, 4)), (4, 4, (2, 3)), (2, 1, (1, 5)), (0, 2, (0, 2))])
def test_the_combinations_are_all_there_are(ways):
    lot_types, mix, (fewest, most) = ways
    every = itertools.product(range(most + 1), repeat=lot_types)
    expected = [way for way in every if fewest <= sum(way) <= most and np.count_nonzero(way) <= mix]
    assert sorted(map(tuple, combinations.combined(*ways).tolist())) == expected
    assert combinations.count(*ways) == len(expected)


@pytest.mark.parametrize("kind", ["any", "two with quotas", "topped up", "topped up with quotas"])
def test_both_programs_and_the_core_agree_with_the_search(kind):
    for seed in range(12):
        problem = without_pins(wider_problem(seed, **KINDS[kind]))
        if len(problem.required) > problem.lot_types:
            continue
        plan = methods.solve(problem).plan
        for model in (Strong, Direct)[: 1 + (problem.norm in DIRECT_NORMS)]:
            built = model(problem, Watch())
            solution, bound = small.solve(built.program, Watch())
            assert bound == pytest.approx(plan.objective if plan else math.inf, abs=1e-5)
            assert (
                size.measure(problem, direct=model is Direct).variables == built.program.variables
            )
            for each in (solution, built.solution_of(plan)) if plan else ():
                assert repriced(problem, built.plan_of(each)).objective == pytest.approx(bound)
        if plan:
            on_core = methods.solve(replace(problem, family=search.core(problem)[1]))
            assert on_core.plan.objective == pytest.approx(plan.objective)


def test_highs_starts_from_a_plan_with_mixes_and_single_pieces():
    problem = replace(chain_problem(9, 2, 3, (0, 2), (4, 5), 1), mix=2, charges=Charges(top_up=0.1))
    ours, theirs = methods.solve(problem), methods.solve(problem, "milp-core")
    assert ours.plan.loose_pieces.any()
    assert (theirs.status, theirs.bound) == ("optimal", pytest.approx(ours.plan.objective))


@pytest.mark.parametrize("kind", ["any", "two in shared parts", "two with quotas", "two topped up"])
def test_refitting_alone_keeps_the_rules_and_mostly_finds_the_best(kind, monkeypatch):
    def too_large(_):
        raise TooLarge

    monkeypatch.setattr(mixing.MixSearch, "_search", too_large)
    monkeypatch.setattr(search, "_SECONDS_UNMIXED", 0.0)
    monkeypatch.setattr(refitting, "_PATIENCE", 6)
    found = Counter()
    for seed in range(14):
        problem = wider_problem(seed, **KINDS[kind])
        outcome, best = methods.solve(problem), optimum(problem)
        assert outcome.bound <= best + 1e-6
        assert outcome.status != "infeasible" or best == math.inf
        if outcome.plan:
            assert checked_objective(problem, outcome.plan) == pytest.approx(outcome.plan.objective)
            assert outcome.plan.objective >= best - 1e-6
        if best < math.inf and problem.most_mixed > 1:
            found[bool(outcome.plan and outcome.plan.objective < best + 1e-6)] += 1
    assert found[True] > found[False]


def test_a_pre_pack_plan_that_misses_only_odd_pieces_is_proved():
    problem = prepack(8, 1, colours=2, lot_types=9)
    odd = int((problem.demand.sum(1) % 2).sum())
    outcome = methods.solve(problem)
    assert odd
    assert (outcome.status, checked_objective(problem, outcome.plan)) == ("optimal", odd)
