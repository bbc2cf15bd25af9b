"""Every method on every feature and pair of features: it agrees with brute force, or refuses."""

import math
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from solver_core import engines, methods
from solver_core.model.cost import Charges, Limits
from solver_core.model.family import Listed
from solver_core.model.features import CLASHES, Feature, Unsupported
from solver_core.model.problem import Part, Pin, Problem
from solver_core.model.reserve import Reserve
from tests.solver_core import reference, wider

LOTS = ((1, 1), (1, 2), (2, 1))
DEMAND = np.array([[3.1, 2.7], [0.8, 2.4], [3.6, 1.3], [1.2, 0.4]])
PLAIN = Problem(DEMAND, Listed(LOTS), 2, (0, 2), (12, 15))
HALVES = (Part(2, (7, 8)), Part(2, (5, 7)))


def charged(**rates):
    return lambda problem: replace(problem, charges=replace(problem.charges, **rates))


def having(**fields):
    return lambda problem: replace(problem, **fields)


def with_gainful_excess(problem):
    return charged(short=2.0, over=-0.25, base=20.0)(replace(problem, uncertainty=0.3))


def pinned(problem):
    parts = tuple(replace(part, required=LOTS[:1]) for part in problem.parts)
    return replace(problem, pins=(Pin(1, LOTS[0], 1),), required=LOTS[:1], parts=parts)


VARIANTS = {
    "plain": having(),
    "mixes": having(mix=2),
    "loose": charged(loose=0.15),
    "top-up": charged(top_up=0.3),
    "lot-type charge": charged(lot_type=1.5),
    "quotas": having(type_lots=(3, 4)),
    "ranks": having(order=np.array([0.2, 0.2, 0.5, 1.0])),
    "trimmed": having(order=np.array([1.0, 1.0, 1.0, 0.0])),
    "limits": having(limits=Limits(np.ones((4, 2), int), np.ceil(DEMAND).astype(int))),
    "uncertainty": having(uncertainty=0.3),
    "gainful excess": with_gainful_excess,
    "shared parts": having(parts=HALVES, apart=False),
    "parts apart": having(parts=HALVES, apart=True),
    "pins": pinned,
    # Any first delivery can be completed to so wide an order, so brute force may ignore it.
    "reserve": having(reserve=Reserve(0.2, ((0, 99),))),
    "norm 2": having(norm=2.0),
    "norm inf": having(norm=math.inf),
    "norm 3": having(norm=3.0),
    "norm 0.5": having(norm=0.5),
}


@cache
def problem_with(first, second):
    return VARIANTS[second](VARIANTS[first](PLAIN))


@cache
def brute_force(problem):
    if problem.order is None:
        return wider.optimum(problem)
    return (reference.best_of_all_assignments(problem) or [math.inf])[0]


def true_objective(problem, plan):
    if problem.order is None:
        return wider.checked_objective(problem, plan)
    return reference.judged_plan(problem, plan)[0]


@pytest.mark.parametrize(("first", "second"), list(combinations(VARIANTS, 2)))
def test_each_method_agrees_with_brute_force_or_refuses(first, second):
    try:
        problem = problem_with(first, second)
    except Unsupported as refusal:
        assert refusal.combination in CLASHES  # noqa: PT017, since only some pairs are refused
        return
    best, refusing = brute_force(problem), set()
    for method in methods.METHODS:
        try:
            outcome = methods.solve(problem, method)
        except Unsupported:
            refusing.add(method)
            continue
        assert outcome.bound <= best + 1e-5, method
        if outcome.plan:
            assert outcome.plan.objective == pytest.approx(true_objective(problem, outcome.plan))
        if method not in ("sfa", "greedy") or outcome.status in ("optimal", "infeasible"):
            assert outcome.status == ("optimal" if best < math.inf else "infeasible"), method
            found = outcome.plan.objective if outcome.plan else math.inf
            assert found == pytest.approx(best), method
    assert "auto" not in refusing


def test_the_variants_cover_every_feature_and_the_methods_every_engine():
    problems = [variant(PLAIN) for variant in VARIANTS.values()]
    assert set().union(*(problem.features for problem in problems)) == set(Feature)
    chosen = {engines.choose("auto", problem.features) for problem in problems}
    chosen |= {engines.choose(method, PLAIN.features) for method in methods.METHODS}
    assert chosen == {each for each in vars(engines).values() if isinstance(each, engines.Engine)}


def test_single_pieces_under_norm_2_are_refused_and_not_called_optimal():
    with pytest.raises(Unsupported, match="single pieces on top of the lots together with a norm"):
        replace(PLAIN, norm=2.0, charges=Charges(top_up=0.3))


@pytest.mark.parametrize(
    ("fields", "condition"),
    [
        ({"demand": -DEMAND}, "a demand"),
        ({"demand": DEMAND * math.nan}, "a demand"),
        ({"demand": DEMAND[:0]}, "a demand"),
        ({"on_hand": DEMAND[:1]}, "stock and limits"),
        ({"norm": 0.0}, "a norm above 0"),
        ({"multiples": (2, 1)}, "multiples"),
        ({"charges": Charges(over=-1.0)}, "charges"),
        ({"charges": Charges(lot_type=-1.0)}, "charges"),
        ({"order": np.array([1.0, -1.0, 1.0, 1.0])}, "a weight for each rank"),
        ({"order": np.ones(3)}, "a weight for each rank"),
        ({"parts": HALVES[:1]}, "cover its branches"),
        ({"parts": HALVES, "between": (12, 14)}, "every total"),
        ({"pins": tuple(Pin(at, (), 0) for at in range(4))}, "some but not all"),
        ({"pins": (Pin(0, LOTS[0], 1),)}, "among the required"),
        ({"required": ((9, 9),)}, "members of its family"),
        ({"required": LOTS[:1] * 2}, "distinct"),
        ({"required": LOTS[:1], "offered": {LOTS[0]: 2}}, "beside an offer"),
    ],
)
def test_a_problem_that_breaks_a_condition_is_not_solved(fields, condition):
    with pytest.raises(ValueError, match=condition):
        methods.solve(replace(PLAIN, **fields))


@pytest.mark.parametrize("method", methods.METHODS)
def test_a_pin_outside_the_family_leaves_no_plan(method):
    assert methods.solve(replace(PLAIN, pins=(Pin(0, (2, 2), 1),)), method).status == "infeasible"
