"""Several lot-types for a branch, and single pieces on top, beside the other terms."""

import numpy as np
import pytest

import lotsmith
from lotsmith.demand.table import Demand
from lotsmith.errors import InputError

DEMAND = Demand(("1", "2", "3"), ("S", "M", "L"), np.array([[3, 5, 3], [1, 2, 1], [2, 2, 3.0]]))
OFFER = "3x1-2-1, 3x1-1-1"


def sent(result):
    return [
        ([(pack["lot_type"], pack["lots"]) for pack in branch["packs"]], branch["loose_pieces"])
        for branch in result.to_dict()["branches"]
    ]


def test_an_offer_fits_better_in_mixes_and_better_still_with_single_pieces():
    plain, mixed = (lotsmith.plan(DEMAND, offer=OFFER, mix=mix) for mix in (1, 2))
    topped = lotsmith.plan(DEMAND, offer=OFFER, mix=2, top_up=0.25)
    assert plain.objective > mixed.objective == 1
    assert (topped.status, topped.objective, topped.total) == ("optimal", 0.25, 22)
    assert sent(topped) == [
        ([("A", 1), ("B", 2)], [0, 0, 0]),
        ([("B", 1)], [0, 0, 0]),
        ([("A", 2)], [0, 0, 1]),
    ]


def test_a_pin_may_mix_and_gets_no_single_pieces():
    result = lotsmith.plan(DEMAND, pin="1=1x1-2-1+1x1-1-1", top_up=0.1, tolerance=30)
    assert result.supply.tolist() == [[2, 3, 2], [1, 2, 1], [2, 2, 3]]


def test_single_pieces_fill_an_order_that_the_lots_cannot():
    terms = {"lots": [[1, 1, 1]], "type_lots": ":4", "between": (22, 22)}
    assert lotsmith.plan(DEMAND, **terms).status == "infeasible"
    assert lotsmith.plan(DEMAND, **terms, top_up=0.5).objective == 5


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"top_up": 1, "loose_cost": 1}, "only one of the two"),
        ({"top_up": 1, "norm": 2}, "under the norm 1"),
        ({"top_up": 1, "objective": "worst"}, "Count the sum"),
        ({"top_up": 1, "method": "sfa"}, "no place for the term top up"),
        ({"mix": 2, "norm": 3}, "norms 1, 2 and inf"),
        ({"mix": 2, "objective": "worst"}, "Count the sum"),
        ({"mix": 2, "method": "greedy"}, "one lot-type"),
        (
            {"mix": "any", "lot_types": 90, "multiples": (1, 90), "method": "milp"}
            | {"per_size": (0, 99), "lot_size": (1, 200)},
            "any computer",
        ),
    ],
)
def test_what_cannot_work_with_them_is_refused_with_the_reason(terms, words):
    with pytest.raises(InputError, match=words):
        lotsmith.plan(DEMAND, **terms)
