"""The profit of an order with a reserve: that of the whole order, sent at once."""

import itertools
import json
from dataclasses import replace

import numpy as np
import pytest

import lotsmith
from lotsmith.demand.table import Demand
from lotsmith.planning.results.reserved_lots import ReservedLots
from lotsmith.planning.results.stored_form import result_from_json, result_to_json
from lotsmith.planning.terms.declared import Terms, parse_terms
from lotsmith.project.money import Pricing
from lotsmith.project.profits import Profits
from tests.app.planning.by_the_manual import expected_sales
from tests.effort import seeds

PRICES = {"price": 7, "retail": 20, "salvage": 3}
RULES = {"lots": [(1, 1), (1, 2), (2, 1)], "lot_types": 2}


def chain(seed, branches, mean=5.0):
    values = np.random.default_rng(seed).gamma(4, mean / 4, (branches, 2)).round(2)
    return Demand(tuple(map(str, range(branches))), ("S", "M"), values)


def profit_of(demand, supply, stock=0):
    holds = supply + stock
    sold = sum(map(expected_sales, demand.values.ravel().tolist(), holds.ravel().tolist()))
    return 20 * sold + 3 * (holds.sum() - sold) - 7 * supply.sum()


@pytest.mark.parametrize("seed", seeds(8))
def test_for_the_best_fit_the_reserve_is_priced_where_it_sells_most(seed):
    demand = chain(seed, 4)
    stock = np.random.default_rng(seed).integers(0, 3, (4, 2)) * (seed % 2)
    terms = RULES | {"holdback": 30, "multiples": (1, 30), "tolerance": 20}
    terms["on_hand"] = replace(demand, values=stock.astype(float))
    result = lotsmith.plan(demand, **terms, **PRICES)
    assert (result.supply == lotsmith.plan(demand, **terms).supply).all()
    held = [
        [np.outer(np.arange(4) == branch, line.pieces) for branch in np.flatnonzero(lots)]
        for line, lots in zip(result.lot_types, result.sent.lots.T, strict=True)
    ]
    ways = (
        map(sum, itertools.combinations_with_replacement(places, line.reserve))
        for places, line in zip(held, result.lot_types, strict=True)
    )
    best = max(profit_of(demand, result.supply + sum(w), stock) for w in itertools.product(*ways))
    assert result.reserve_by_size.any()
    assert result.money.profit == pytest.approx(best)
    assert result.money.cost == 7 * result.total


@pytest.mark.parametrize("seed", seeds(8))
@pytest.mark.parametrize("more", [{}, {"multiples": (1, 4)}, {"max_over": 2}, {"pin": "0=2x1-1"}])
def test_both_aims_give_one_first_delivery_and_its_reserve_the_same_profit(seed, more):
    demand, terms = chain(seed, 30), RULES | PRICES | {"multiples": (0, 9)} | more
    result = lotsmith.plan(demand, aim="profit", holdback=25, **terms)
    assert result.status == "optimal"
    assert result.reserve_by_size.sum() == pytest.approx(result.total / 4, abs=1.5)
    at_once = lotsmith.plan(demand, aim="profit", **terms)
    assert result.money.profit == pytest.approx(at_once.money.profit)
    lines = result.lot_types
    for_fit = ReservedLots(result.selection.season, result.terms, result.sent, [""] * len(lines))
    supply = for_fit.handed_out([line.reserve for line in lines])
    assert profit_of(demand, supply) == pytest.approx(result.money.profit)


def test_a_reserve_that_no_branch_has_room_for_is_still_priced_whole():
    result = lotsmith.plan(
        chain(1, 9, 2), lots=[(2, 2)], multiples=1, between=(72, 72), holdback=50, **PRICES
    )
    assert result.supply_at_once.sum() == result.total == 2 * result.supply.sum()


def test_a_note_says_when_the_branches_cannot_spare_the_share():
    result = lotsmith.plan(chain(1, 9), aim="profit", holdback=20, multiples=1, **RULES, **PRICES)
    assert not result.reserve_by_size.any()
    assert any("Only 0 % of the order is held back, not 20 %" in note for note in result.notes)


def test_a_vast_order_gives_its_reserve_without_a_list_of_its_lots():
    terms = {"lots": [(1, 1)], "multiples": (1, 1000), "between": (100_000, 100_000)}
    result = lotsmith.plan(chain(1, 60), aim="profit", holdback=40, **terms, **PRICES)
    assert result.reserve_by_size.sum() == 40_000
    assert result.supply.min() >= 1


def test_plans_with_and_without_a_reserve_keep_their_own_profits_side_by_side():
    asked = ({}, {"holdback": 20}, {"holdback": 40, "aim": "profit"})
    plans = [lotsmith.plan(chain(2, 20), **RULES, **PRICES, **each) for each in asked]
    for order in (plans, plans[::-1]):
        profits = Profits(order, [Pricing(7, "")] * 3, "abc")
        assert [each.profit for each in profits.sums] == [each.money.profit for each in order]
        assert not profits.differ
        assert " ".join(profits.notes).count("A reserve counts as if") == 1


@pytest.mark.parametrize("aim", ["fit", "profit"])
def test_a_stored_plan_keeps_its_reserve_and_does_not_deny_its_profit(aim):
    demand = chain(3, 20)
    result = lotsmith.plan(demand, aim=aim, holdback=20, **RULES, **PRICES)
    stored = json.loads(json.dumps(result_to_json(result, Terms.to_dict)))
    stored["notes"].append("No profit is worked out with a reserve.")
    assert result_from_json(demand, stored, parse_terms).to_dict() == result.to_dict()


@pytest.mark.parametrize("odd", [{"retail": 5}, {"salvage": 25}, {"total": 10**7}])
def test_prices_that_give_no_profit_do_not_stop_a_plan_for_the_best_fit(odd):
    result = lotsmith.plan(chain(3, 60), holdback=20, **RULES, **PRICES | odd)
    assert result.reserve_by_size.any()
    assert result.money is None
    assert any(note.startswith("No profit is worked out: ") for note in result.notes)


def test_for_profit_a_reserve_goes_with_a_quota_on_lot_types_that_colours_share():
    terms = RULES | PRICES | {"colour_split": "Navy=60,Red=40", "type_lots": (20, 999)}
    result = lotsmith.plan(chain(4, 20, 12), aim="profit", holdback=20, **terms)
    assert result.status == "optimal"
    assert result.reserve_by_size.sum() == pytest.approx(result.total / 5, abs=3)
