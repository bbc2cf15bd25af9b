"""The forecast beside the order, and the totals of the colours."""

import numpy as np
import pytest

import lotsmith
from lotsmith.demand.table import Demand
from lotsmith.errors import InputError
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.terms.declared import parse_terms
from lotsmith.project.model import Article
from tests.solver_core.reference import chain

DEMAND = Demand(tuple(map(str, range(40))), ("S", "M", "L"), chain(40, 3, 9, 0))
SPLIT = "Navy=60,White=30,Red=10"


def by_colour(result):
    return result.ordered_by_size.reshape(3, -1).sum(1).tolist()


@pytest.mark.parametrize("aim", ["fit", "profit"])
def test_ordering_more_than_the_forecast_sells_no_more_than_the_forecast(aim):
    terms = {"total": 720, "tolerance": 1, "price": 4, "retail": 12, "aim": aim}
    result = lotsmith.plan(DEMAND, forecast=600, **terms)
    assert result.demand.values.sum() == pytest.approx(600)
    assert 713 <= result.total <= 727
    assert result.money.profit < 600 * 12 - 713 * 4
    assert result.money.profit < lotsmith.plan(DEMAND, **terms).money.profit


def test_a_forecast_alone_is_also_the_quantity():
    alone, total = lotsmith.plan(DEMAND, forecast=500), lotsmith.plan(DEMAND, total=500)
    assert (alone.total, alone.objective) == (total.total, pytest.approx(total.objective))


def test_a_colour_below_its_minimum_is_raised_on_top_of_the_others_and_counts_as_over():
    terms = {"total": 1000, "tolerance": 4, "colour_split": SPLIT, "multiples": (0, 9)}
    free, result = (lotsmith.plan(DEMAND, **terms, colour_min=n) for n in (None, 250))
    navy, white, red = by_colour(result)
    assert (576 <= navy <= 624, 288 <= white <= 312, 250 <= red <= 260) == (True,) * 3
    assert np.allclose(result.demand.values, free.demand.values)
    assert result.objective > free.objective
    assert "Red is raised from 100 to the minimum of 250 pieces." in result.notes


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"colour_lots": "mixed"}, "one colour in a lot"),
        ({"between": (900, 1000)}, "its own ratios"),
        ({"between": (100, 200), "colour_lots": "separate"}, "750 pieces"),
    ],
)
def test_a_minimum_that_cannot_be_kept_is_refused_with_the_reason(terms, words):
    with pytest.raises(InputError, match=words):
        lotsmith.plan(DEMAND, colour_split=SPLIT, colour_min=250, **terms)


def test_without_a_tolerance_each_colour_still_gets_its_own_total():
    terms = {"colour_split": "Navy=1,White=1,Red=1", "multiples": (0, 9), "lot_size": (1, 5)}
    result = lotsmith.plan(DEMAND, total=1000, tolerance=0, **terms)
    assert sorted(by_colour(result)) == [333, 333, 334]


def test_a_delivery_of_the_whole_order_is_sent_in_full_but_a_short_one_only_as_needed():
    terms = parse_terms({"between": (600, 620), "lot_types": 1, "multiples": (0, 20)})
    order = plan_terms(DEMAND, terms)
    article = Article(DEMAND, terms, plan=order).accepting_screen()
    (line,) = order.lot_types

    def sent(lots):
        came = parse_terms({"available": [(lots, line.lot)], "multiples": (0, 20)})
        return plan_terms(DEMAND, article.sharing_out(came)).total

    assert sent(line.lots) == order.total
    assert sent(line.lots - 1) < 450


def test_a_short_delivery_of_an_order_beyond_its_forecast_is_sent_in_full():
    terms = parse_terms({"forecast": 400, "total": 600, "lot_types": 1, "multiples": (0, 20)})
    order = plan_terms(DEMAND, terms)
    article, (line,) = Article(DEMAND, terms, plan=order).accepting_screen(), order.lot_types
    came = terms.but("available", [(line.lots - 2, line.lot)])
    sent = plan_terms(DEMAND, article.sharing_out(came))
    assert sent.total == order.total - 2 * sum(line.pieces)
