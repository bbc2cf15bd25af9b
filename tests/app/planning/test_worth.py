"""What one plan is worth against another, and the profit by quantity."""

from dataclasses import replace

import numpy as np
import pytest

from lotsmith.demand.table import Demand
from lotsmith.planning.other_totals import plans_for_other_totals
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.results.price_comparison import surcharge, with_one_more
from lotsmith.planning.terms.aims import AIMS
from lotsmith.planning.terms.declared import Terms
from lotsmith.planning.terms.stock import Stock
from lotsmith.project.comparison import side_by_side
from lotsmith.project.money import Pricing
from lotsmith.project.profits import Profits

VALUES = np.random.default_rng(3).gamma(6, 1 / 6, (30, 3)) * [2, 4, 3]
DEMAND = Demand(tuple(map(str, range(30))), ("S", "M", "L"), VALUES)
TERMS = Terms(2, per_size=(1, 3), multiples=(0, 5), price=4.0, retail=12.0, salvage=1.0)


def plan(**changes):
    return plan_terms(DEMAND, replace(TERMS, **changes))


def profits(*plans, currencies=("", "")):
    prices = [Pricing(each.terms.price, name) for each, name in zip(plans, currencies, strict=True)]
    return Profits(plans, prices, ["Ours", "Theirs"])


def test_at_the_price_that_is_named_a_plan_is_as_good_and_a_cent_higher_it_is_not():
    ours, theirs = plan(), plan(lots=((1, 1, 1),), price=3.5)
    price = profits(ours, theirs).equal_price(1, 0)
    at, above = (plan(lots=((1, 1, 1),), price=price + cent).money.profit for cent in (0, 0.01))
    assert at >= ours.money.profit > above
    said = profits(ours, theirs).describe_equal(1, 0)
    assert said == f"“Theirs” is as good as “Ours” at {price:.2f} a piece."


def test_a_plan_without_a_price_has_no_profit_but_a_price_at_which_it_is_as_good():
    both = profits(plan(), plan(price=None, retail=None))
    assert both.sums[1] is None
    assert both.equal_price(1, 0) == 4.0


def test_a_larger_total_is_priced_against_the_first_forecast_and_assumptions():
    ours, larger = plan(), plan(total=500, uncertainty=10.0, price_breaks=((400, 3.8),))
    both = profits(ours, larger)
    stock = larger.supply.astype(float)
    expected = replace(ours.money, stock=stock, pieces=0).revenue - 3.8 * larger.total
    assert both.sums[1].profit == pytest.approx(expected)
    assert expected < larger.money.profit
    assert f"priced as “Ours” is: a forecast of {DEMAND.total:.0f} pieces" in both.notes[1]
    lines = {line.label: line.cells for line in side_by_side(both.plans, both.prices)["Profit"]}
    assert lines["Expected profit"] == (round(ours.money.profit), round(larger.money.profit))
    (alike,) = [cells for label, cells in lines.items() if label.startswith("If priced as")]
    assert alike == (round(ours.money.profit), round(expected))
    assert lines["Value"][1] == pytest.approx(3.8 * larger.total)


def test_a_branch_that_is_left_out_loses_its_sales():
    fewer = plan(exclude=("0",))
    money = profits(plan(), fewer).sums[1]
    assert money.profit == pytest.approx(fewer.money.profit)
    assert money.lost_sales == pytest.approx(fewer.money.lost_sales + VALUES[0].sum())


@pytest.mark.parametrize(
    ("changes", "currencies", "reason"),
    [
        ({"sizes": ("S", "M")}, ("", ""), "other branches, sizes or colours"),
        ({"on_hand": Stock.of(replace(DEMAND, values=VALUES // 2))}, ("", ""), "another stock"),
        ({"aim": "profit", "lot_cost": 0.5}, ("", ""), "costs of lots as money"),
        ({}, ("USD", "EUR"), "another currency"),
    ],
)
def test_plans_without_a_common_base_get_no_figure(changes, currencies, reason):
    both = profits(plan(**changes), plan(), currencies=currencies)
    assert (both.sums[1], both.equal_price(1, 0), both.equal_price(0, 1)) == (None,) * 3
    assert reason in both.notes[-1]


@pytest.mark.parametrize("aim", ["fit", "profit"])
def test_the_surcharge_for_one_more_lot_type_uses_up_its_gain(aim):
    now = plan(lot_types=1, aim=aim)
    more = plan_terms(DEMAND, with_one_more(now, 1))
    each = surcharge(more.money, now.money)
    assert each > 0
    assert more.money.profit - each * more.total == pytest.approx(now.money.profit)
    assert aim == "profit" or more.total == now.total
    assert surcharge(now.money, more.money) == 0


@pytest.mark.parametrize("aim", ["fit", "profit"])
def test_each_point_by_quantity_is_the_plan_of_its_terms_and_one_is_near_the_best(aim):
    terms = replace(TERMS, aim=AIMS[aim], total=300, between=(200, 210), price_breaks=((560, 3.9),))
    points = list(
        plans_for_other_totals(DEMAND, terms, plan_terms(DEMAND, terms), 10, lambda: False)
    )
    for point in points:
        assert point.result.demand.total == pytest.approx(300)
        assert plan_terms(DEMAND, point.terms).money.profit == point.result.money.profit
    prices = {point.result.money.price for point in points if abs(point.total - 560) <= 11}
    assert prices == {4.0, 3.9}
    best = plan(aim="profit", total=300, price_breaks=terms.price_breaks).money.profit
    assert max(point.result.money.profit for point in points) >= 0.98 * best
