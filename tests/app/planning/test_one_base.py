import numpy as np
import pytest

from lotsmith.demand.table import Demand
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.terms.declared import Terms
from lotsmith.project.comparison import side_by_side

DEMAND = Demand(tuple("abcdef"), ("S", "M", "L"), np.random.default_rng(0).uniform(2, 6, (6, 3)))


def fit(plans, prices=((None, ""), (None, ""))):
    return {line.label: line.cells for line in side_by_side(plans, prices)["Fit"]}


@pytest.mark.parametrize(
    ("terms", "rows", "columns"),
    [
        (Terms(exclude=("a",)), slice(1, 6), slice(3)),
        (Terms(sizes=("M", "L")), slice(6), slice(1, 3)),
        (Terms(total=200), slice(6), slice(3)),
    ],
)
def test_plans_for_different_demands_are_measured_against_the_first(terms, rows, columns):
    whole, other = plan_terms(DEMAND, Terms()), plan_terms(DEMAND, terms)
    sent = np.zeros((6, 3))
    sent[rows, columns] = other.supply
    lines = fit([whole, other])
    assert "Measured against" in lines
    assert lines["Short"] == pytest.approx((whole.short, (DEMAND.values - sent).clip(0).sum()))
    assert lines["Over"] == pytest.approx((whole.over, (sent - DEMAND.values).clip(0).sum()))
    wanted = np.zeros((6, 3))
    wanted[rows, columns] = other.demand.values
    off = fit([other, whole])["Pieces off demand"]
    assert off == pytest.approx((other.objective, np.abs(whole.supply - wanted).sum()))


def test_each_plan_has_its_own_price_and_currencies_are_not_subtracted():
    plans = [plan_terms(DEMAND, Terms(between=(70, 70)))] * 2
    assert not {"Value", "Measured against"} & set(fit(plans))
    assert fit(plans, [(4.2, "EUR"), (3.9, "EUR")])["Value"] == pytest.approx((294, 273))
    assert fit(plans, [(4.2, ""), (None, "")])["Price of a piece"] == (4.2, "–")
    assert fit(plans, [(4.2, "EUR"), (3.9, "USD")])["Value"] == ("294.00 EUR", "273.00 USD")
