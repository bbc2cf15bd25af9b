"""Sharing out what has come, and holding a reserve back."""

import itertools
import json
import random

import numpy as np
import pytest

import lotsmith
from lotsmith.demand.table import Demand
from lotsmith.errors import InputError
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.results.stored_form import result_from_json, result_to_json
from lotsmith.planning.terms.declared import Terms, parse_terms
from tests.app.planning.test_colours import coloured
from tests.solver_core.reference import chain

LOTS = [(1, 2, 1), (2, 1, 1)]


def branches(count, volume=9, seed=0):
    return Demand(tuple(map(str, range(count))), ("S", "M", "L"), chain(count, 3, volume, seed))


@pytest.mark.parametrize("seed", range(12))
def test_what_came_is_shared_out_as_well_as_by_brute_force(seed):
    chance = random.Random(seed)
    demand, came, mix = branches(3, seed=seed), [chance.randint(1, 5) for _ in LOTS], 1 + seed % 2
    ways = [w for w in itertools.product(range(4), repeat=2) if sum(w) <= 3]
    ways = [way for way in ways if np.count_nonzero(way) <= mix]
    best = min(
        np.abs(np.array(given) @ LOTS - demand.values).sum()
        for given in itertools.product(ways, repeat=3)
        if (np.sum(given, 0) <= came).all()
    )
    terms = {"available": list(zip(came, LOTS, strict=True)), "multiples": (0, 3), "mix": mix}
    result = lotsmith.plan(demand, **terms, method="auto" if seed else "milp")
    assert (result.status, result.objective) == ("optimal", pytest.approx(best))
    left = sum(lots for lots, _ in result.unshared)
    assert left + sum(line.lots for line in result.lot_types) == sum(came)
    assert any("stay in the warehouse" in note for note in result.notes) == bool(left)


def test_what_came_overrules_the_terms_of_the_order():
    order = {"total": 180, "tolerance": 0, "offer": "45x1-2-1", "holdback": 20}
    money = {"price": 2, "retail": 9, "aim": "profit"}
    result = lotsmith.plan(branches(20), **order, **money, available="12x1-2-1")
    assert (result.total, result.money, result.demand.total) == (48, None, pytest.approx(180))


def test_a_colour_that_did_not_come_gets_nothing():
    result = lotsmith.plan(coloured(), available="5xNavy:1-2-1")
    assert result.supply.sum(0).tolist() == [5, 10, 5, 0, 0, 0]


def test_the_reserve_of_an_offer_is_its_share_of_each_pack():
    result = lotsmith.plan(branches(20), offer="30x1-2-1, 15x2-1-1", holdback=20)
    assert [(line.lots, line.reserve) for line in result.lot_types] == [(30, 6), (15, 3)]


def test_an_order_that_whole_lots_cannot_make_up_has_no_plan():
    result = lotsmith.plan(branches(60), lots=LOTS, between=(541, 541), holdback=25)
    assert result.status == "infeasible"
    assert "never to 541" in result.conflict or "divides 541" in result.conflict
    assert {"Order 540 pieces", "Order 544 pieces"} <= {each.label for each in result.remedies}


def test_colours_that_share_one_ratio_have_no_reserve_unless_its_size_divides_each():
    terms = {"colour_split": "Navy=605,Red=396", "lot_types": 1, "carton": (5, 6), "tolerance": 0}
    result = lotsmith.plan(branches(150), total=1001, holdback=10, multiples=(0, 9), **terms)
    assert result.status == "infeasible"


def test_a_large_order_takes_lot_types_that_can_make_up_its_reserve():
    demand, rules = branches(400), {"per_size": (0, 4), "lot_size": (4, 7), "lot_types": 1}
    free = lotsmith.plan(demand, **rules, between=(3600, 3620), holdback=20)
    total = next(n for n in range(3600, 3620) if n % sum(free.lot_types[0].pieces) and n % 7 == 0)
    result = lotsmith.plan(demand, **rules, between=(total, total), holdback=20)
    assert (result.total, sum(result.lot_types[0].pieces)) == (total, 7)
    assert result.bound <= result.objective
    assert result.reserve_by_size.sum() == pytest.approx(0.2 * total, abs=4)


@pytest.mark.parametrize("way", ["shared", "separate"])
def test_the_lots_of_a_plan_cost_as_an_offer_or_a_delivery_what_the_plan_does(way):
    terms = {"lot_type_cost": 4, "lot_types": 2, "colour_lots": way, "multiples": (1, 6)}
    plan = lotsmith.plan(coloured(20), **terms)
    packs = [(line.lots, line.lot) for line in plan.lot_types]
    assert len(packs) > plan.places_used
    for given in ({"offer": packs}, {"available": packs, "between": (plan.total,) * 2}):
        again = lotsmith.plan(coloured(20), **terms, **given)
        assert (again.total, again.objective) == (plan.total, pytest.approx(plan.objective))


def test_a_lot_type_that_has_come_is_sent_whatever_it_cost():
    result = lotsmith.plan(branches(20), available="30x1-2-1, 1x2-1-1", lot_type_cost=500)
    assert not result.unshared


def held_back(seed):
    chance = random.Random(seed)
    demand = coloured(40, seed=seed) if seed % 3 == 0 else branches(60, seed=seed)
    options = {
        "total": [500, 777],
        "tolerance": [2, 10],
        "between": [(520, 560), (500, 520)],
        "colour_lots": ["separate", "mixed"],
        "mix": [2],
        "top_up": [0.6],
        "lot_types": [1, 2],
        "type_lots": ["20:", ":70"],
        "on_hand": [Demand(demand.branches, demand.sizes, (demand.values / 3).round())],
        "at_least": [1],
        "exclude": ["13"],
    }
    terms = {name: chance.choice(options[name]) for name in chance.sample(list(options), 3)}
    if demand.colours and "type_lots" in terms:
        terms["colour_lots"] = "separate"
    share = chance.choice([10, 20, 35])
    result = lotsmith.plan(demand, **terms, holdback=share, time_limit=0.3)
    if result.objective is None:
        assert result.status == "unknown" or result.conflict
        return
    plan = json.loads(json.dumps(result.to_dict()))
    sent = np.sum([branch["pieces"] for branch in plan["branches"]], 0)
    loose = sum(sum(branch["loose_pieces"]) for branch in plan["branches"])
    in_lots = sum(line["lots"] * sum(line["pieces"]) for line in plan["lot_types"])
    assert sent.sum() + sum(plan["reserve"]) == in_lots + loose == plan["total"]
    assert 100 * sum(plan["reserve"]) / plan["total"] == pytest.approx(share, abs=5)
    low, high = result.terms.between
    assert low <= result.total <= high
    fewest, most = result.terms.type_lots or (0, 999)
    assert all(fewest <= line.lots <= most for line in result.lot_types)
    stored = json.loads(json.dumps(result_to_json(result, Terms.to_dict)))
    assert result_from_json(demand, stored, parse_terms).lot_types == result.lot_types
    assert plan_terms(demand, result.terms, start=result).objective <= result.objective + 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_the_first_delivery_and_the_reserve_make_up_the_order(seed):
    held_back(seed)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"holdback": 95}, "at most 90 %"),
        ({"holdback": 20, "price": 9, "retail": 2, "aim": "profit"}, "every sale would lose"),
        ({"holdback": 20, "offer": "9x1-2-1"}, "Name each pack's colour"),
        ({"available": "9x1-2"}, "--available: 1-2 does not fit"),
    ],
)
def test_what_cannot_work_is_refused_with_the_reason(terms, words):
    with pytest.raises(InputError, match=words):
        lotsmith.plan(coloured(), **terms)
