from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

import lotsmith
from lotsmith.demand.lot_text import Lot
from lotsmith.planning.building.feasible_brief import brief_for
from lotsmith.planning.completing.lot_rules import size_ranges
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.terms.declared import Terms
from tests.effort import seeds

RULES = {"per_size": (1, 3), "lot_size": (4, 12), "multiples": (1, 3), "lot_types": 2}


@pytest.mark.parametrize(
    ("terms", "reason", "flags"),
    [
        ({"total": 100}, "40 branches with at least one lot of 4 need 160 pieces", "--total 160"),
        ({"total": 100}, "at most 105", "--multiples 0:3"),
        ({"total": 2000}, "at most 3 lots of 12 take only 1,440 pieces", "--multiples 1:4"),
        ({"between": 401, "lot_types": 1}, "no lot size divides 401", "--lot-types 2"),
        ({"total": 401, "tolerance": 0, "carton": (6, 12)}, "multiple of 6", "--tolerance 0.3"),
        ({"between": 241, "carton": (6, 11)}, "no order adds up to 241", "--between 240:240"),
        ({"carton": 20}, "A carton holds 20 pieces", "without --carton 20"),
        ({"lot_size": (2, 3)}, "lots of at least 4 pieces", "--lot-size 2:4"),
        ({"require": "1-2-2-1", "forbid": "1-2-2-1"}, "also forbidden", "without --forbid 1-2-2-1"),
        ({"require": "4-1-1-1"}, "4 pieces of size S", "--per-size S=1:4,M=1:3,L=1:3,XL=1:3"),
        ({"require": "1-2-2-1", "carton": 8}, "a carton holds 8", "--carton 6,8"),
        ({"require": "1-1-1-1", "lots": ["1-2-2-1"]}, "not in the list", "without --require"),
        ({"require": ["1-1-1-1", "1-2-2-1", "2-2-2-2"]}, "only 2", "--lot-types 3"),
        ({"lots": ["1-2-2-1"], "carton": 12}, "they hold 6 pieces", "without --carton 12"),
        ({"lot_size": 4, "forbid": "1-1-1-1"}, "is forbidden", "without --forbid 1-1-1-1"),
        ({"lot_size": (2, 3), "total": 50}, "at least 4", "--total 160 --lot-size 2:4"),
    ],
)
def test_a_conflict_is_named_with_terms_that_work(chain, terms, reason, flags):
    result = lotsmith.plan(chain(), **{**RULES, **terms})
    assert (result.status, result.objective) == ("infeasible", None)
    assert reason in result.conflict
    assert result.conflict in result.notes
    assert any(flags in note for note in result.notes)
    for remedy in result.remedies:
        assert plan_terms(chain(), replace(remedy.terms, gap=100)).objective is not None


def a_plan_exists(terms, branches):
    """By enumeration, for two sizes. A term that is left out allows whatever could be of use."""
    low, high = terms.between
    ranges = [ends or (0, max(high, 8)) for ends in size_ranges(terms, ("30", "31"))]
    smallest, largest = terms.lot_size or (1, 99)
    lots = [
        lot
        for lot in product(*(range(fewest, most + 1) for fewest, most in ranges))
        if smallest <= sum(lot) <= largest
        and Lot(lot) not in terms.forbid
        and (not terms.carton or sum(lot) in terms.carton)
    ]
    places = (terms.lot_types or branches + 1) - len(terms.require)
    if not {lot.ratio for lot in terms.require} <= set(lots):
        return False
    first, last = terms.multiples or (0, high)
    required = [lot.pieces for lot in terms.require]
    others = {sum(lot) for lot in lots}
    others = [size for size in others if size <= high or size == min(others)]
    for count in range(min(places, branches) + 1):
        for sizes in combinations(others, count):
            steps = {m * size for size in (*required, *sizes) for m in range(first, last + 1)}
            totals = {0}
            for _ in range(branches):
                totals = {t + step for t in totals for step in steps if t + step <= high}
            if totals and max(totals) >= low:
                return True
    return False


@pytest.mark.parametrize("seed", seeds(4))
def test_no_plan_is_claimed_only_where_no_default_would_give_one(chain, seed):
    rng = np.random.default_rng(seed)

    def ends(least, width):
        low = int(rng.integers(least, least + 4))
        return low, max(1, low + int(rng.integers(width)))

    refused = 0
    for _ in range(50):
        demand = chain(3, 2, mean=rng.choice([0.4, 3, 9]), seed=rng.integers(99))
        low = int(rng.integers(24))
        drawn = {
            "lot_types": int(rng.integers(1, 3)),
            "multiples": ends(0, 2),
            "per_size": ends(0, 3),
            "lot_size": ends(1, 4),
            "carton": tuple(sorted(set(rng.integers(1, 9, 2).tolist()))),
            "require": (Lot(ends(0, 3)),),
            "forbid": (Lot(ends(0, 2)), Lot((1, 0))),
        }
        given = {keyword: value for keyword, value in drawn.items() if rng.random() < 0.4}
        terms = Terms(between=(low, low + int(rng.integers(2))), **given)
        feasible = brief_for(demand, terms).feasible
        assert feasible == a_plan_exists(terms, 3), terms
        if not feasible:
            refused += 1
            remedies = plan_terms(demand, terms).remedies
            assert remedies, terms
            assert all(a_plan_exists(remedy.terms, 3) for remedy in remedies), terms
    assert 5 < refused < 45
