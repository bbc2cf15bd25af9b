"""The order comes as near as whole lots allow, and a plan that is shown wins a tie."""

from dataclasses import replace

import numpy as np
import pytest

from lotsmith import Demand
from lotsmith.demand.lot_text import Lot
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.results.wording import describe_terms
from lotsmith.planning.terms.declared import Terms, parse_terms

SIZES = ("S", "M", "L")


def chain(values):
    return Demand(tuple(f"b{at}" for at in range(len(values))), SIZES, np.array(values, float))


@pytest.mark.parametrize("total", [25, 34, 47, 50, 61, 95, 118, 603])
def test_the_order_is_the_nearest_in_whole_cartons(total):
    terms = Terms(2, total=total, near=1.0, carton=(12,), multiples=(0, 30))
    result = plan_terms(chain([(2, 4, 2), (3, 5, 1), (1, 2, 3)]), terms)
    assert result.total == 12 * round(total / 12)


def test_a_typed_tolerance_is_never_widened():
    terms = Terms(2, total=100, near=1.0, tolerance=1.0, carton=(12,))
    assert plan_terms(chain([(2, 4, 2)] * 3), terms).status == "infeasible"


BREAK = {"forecast": 600, "total": 720, "near": 1, "price": 5, "price_breaks": "720=4"}


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"colour_lots": "separate"},
        {"colour_lots": "mixed"},
        {"colour_min": 143},
        {"holdback": 20},
        {"carton": 7},
        {"aim": "profit", "retail": 9},
        {"total": None, "forecast": 720, "over_weight": 3},
    ],
    ids=str,
)
def test_an_order_in_colours_reaches_the_break_and_keeps_its_shares(more):
    demand = chain(np.random.default_rng(5).gamma(6, 1, (12, 3)))
    asked = BREAK | {"lot_types": 1, "colour_split": "Navy=50,Red=30,Sand=20", "gap": 5} | more
    result = plan_terms(demand, parse_terms(asked))
    assert 720 <= result.total <= (735 if "carton" in more else 727)
    if "holdback" not in more and more.get("colour_lots") != "mixed":
        by_colour = result.supply.reshape(12, 3, 3).sum((0, 2))
        assert by_colour == pytest.approx([360, 216, 144], abs=6)
    again = plan_terms(demand, result.terms)
    assert (again.terms, again.notes) == (result.terms, result.notes)


def test_cartons_are_rounded_up_to_a_break_unless_the_terms_allow_no_such_order():
    demand, terms = chain([(2, 4, 2)] * 3), parse_terms(BREAK | {"carton": 14})
    result = plan_terms(demand, replace(terms, multiples=(0, 30)))
    assert result.total == 52 * 14
    assert dict(describe_terms(result))["Order"].endswith("%, not below the break)")
    assert plan_terms(demand, replace(terms, multiples=(0, 17))).total == 51 * 14


def test_the_terms_state_a_quantity_only_where_it_sets_the_order():
    def stated(**terms):
        said = dict(describe_terms(plan_terms(chain([(2, 4, 2)] * 3), parse_terms(terms))))
        return [said.get(label) for label in ("Demand scaled to", "Quantity", "Forecast")]

    assert stated(total=90) == ["90 pieces", None, None]
    assert stated(total=90, forecast=60) == [None, "90 pieces", "60 pieces"]
    assert stated(total=90, forecast=60, between="40:50") == [None, None, "60 pieces"]


def test_the_shown_plan_wins_a_tie_but_not_against_a_better_one_or_the_terms():
    demand, rules = chain([(1.5, 2, 1)]), Terms(1, between=(4, 5), per_size=(1, 2))
    for lot in [(1, 2, 1), (2, 2, 1)]:
        shown = plan_terms(demand, replace(rules, require=(Lot(lot),)))
        result = plan_terms(demand, rules, shown=shown)
        assert (result.supply.tolist(), result.status) == ([list(lot)], "optimal")
        banned = plan_terms(demand, replace(rules, forbid=(Lot(lot),)), shown=shown)
        assert banned.supply.tolist() != [list(lot)]
    worse = plan_terms(demand, replace(rules, require=(Lot((1, 1, 2)),)))
    assert plan_terms(demand, rules, shown=worse).objective == 0.5
