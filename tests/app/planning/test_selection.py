"""The demand is selected once, and other terms share that selection unless they choose another."""

from dataclasses import replace

import numpy as np
import pytest

import lotsmith
from lotsmith.demand.table import Demand
from lotsmith.planning.selecting import selection
from lotsmith.planning.selecting.selection import select
from lotsmith.planning.terms.declared import TERMS, parse_terms

TABLE = Demand(("Ayr", "Bath", "Cork"), ("S", "M", "L"), np.arange(4.0, 13).reshape(3, 3))
STOCK = Demand(("bath", "ayr"), ("m", "s"), np.array([[1.0, 2], [3, 0]]))
ASKED = {"sizes": "m,s", "exclude": "cork", "colour_split": "Navy=2,Red=1", "total": 40}
CHANGES = {
    "sizes": "m,l",
    "exclude": "bath",
    "colour_split": "Navy=1,Red=1",
    "colour_lots": "mixed",
    "total": 60,
    "forecast": 30,
    "holdback": 25,
    "available": "4x1-1",
    "pin": "AYR=1xnavy:1-1",
    "per_size": "s=1:2",
    "require": "1-2",
    "tolerance": 20,
}


def facts(request):
    chosen = request.selection
    arrays = chosen.demand.values.tolist(), chosen.on_hand.tolist(), chosen.colour_shares
    return request.asked, request.terms, chosen.demand.branches, chosen.lot_columns, arrays


@pytest.mark.parametrize("keyword", [*CHANGES, "on_hand"])
def test_changed_terms_give_what_a_new_selection_gives(keyword):
    asked = parse_terms(ASKED | {"holdback": 10})
    if keyword == "on_hand":
        asked = replace(asked, colour_split=None)
    changed = asked.but(keyword, TERMS[keyword].parse(CHANGES.get(keyword, STOCK)))
    assert facts(select(TABLE, asked).with_terms(changed)) == facts(select(TABLE, changed))


@pytest.mark.parametrize(
    ("terms", "status"),
    [
        ({"near": 0, "carton": 6, "usual": "1-1", "sweep": "1:2", "on_hand": STOCK}, "optimal"),
        ({"between": (7, 7), "carton": 6, "multiples": (1, 2)}, "infeasible"),
    ],
)
def test_a_plan_scales_the_demand_once_however_many_terms_it_tries(terms, status, monkeypatch):
    scalings, scaled = [], selection._scaled
    monkeypatch.setattr(selection, "_scaled", lambda *given: scalings.append(1) or scaled(*given))
    result = lotsmith.plan(TABLE, sizes="m,s", exclude="cork", total=41, **terms)
    assert (result.status, len(scalings)) == (status, 1)
    assert result.usual or result.remedies
