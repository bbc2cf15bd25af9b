from dataclasses import replace

import numpy as np
import pytest

from lotsmith.demand.lot_text import Lot
from lotsmith.demand.table import Demand
from lotsmith.planning.explaining.vast_orders import far_above_an_order
from lotsmith.planning.planner import plan_terms
from lotsmith.planning.results.unserved_sizes import remedy_for_unserved, unserved_sizes
from lotsmith.planning.terms.declared import Terms


def chain(wanted, branches=20):
    names = tuple(f"b{n}" for n in range(branches))
    return Demand(names, ("S", "M", "L"), np.tile(np.array(wanted, float), (branches, 1)))


def test_a_large_chain_alone_is_not_far_above_an_order():
    assert far_above_an_order(chain([100, 200, 200], 200))
    assert not far_above_an_order(chain([5, 10, 5], 5000))
    assert not far_above_an_order(chain([100, 200, 200], 3))


def test_a_size_that_gets_nothing_is_a_note_unless_its_demand_is_a_trace():
    result = plan_terms(chain([0.3, 3, 3]), Terms(lot_types=1, usual=Lot((0, 1, 1))))
    assert not result.supply[:, 0].any()
    assert result.notes == ("Size S gets nothing, though the branches want 6 pieces.",)
    assert plan_terms(chain([0.01, 3, 3]), Terms(lot_types=1)).notes == ()


@pytest.mark.parametrize(
    ("asked", "label"),
    [
        (Terms(lot_types=1), "Put it in every lot"),
        (Terms(lot_types=1, per_size=(0, 3), carton=(6,)), "Put it in every lot"),
        (Terms(lot_types=1, per_size=(("m", (3, 3)),)), "Put it in every lot"),
        (Terms(lot_types=1, carton=(2,)), "Allow larger lots that hold it"),
    ],
)
def test_the_remedy_gives_the_size_pieces(asked, label):
    demand = chain([0.3, 3, 3])
    remedy = remedy_for_unserved(demand, asked, plan_terms(demand, asked))
    assert remedy.label == label
    assert plan_terms(demand, remedy.terms).supply.any(0).all()


def test_a_list_of_packs_is_never_overruled():
    demand, asked = chain([0.3, 3, 3]), Terms(lot_types=1, lots=(Lot((0, 1, 1)),))
    result = plan_terms(demand, asked)
    assert unserved_sizes(result) == {"S": pytest.approx(6)}
    assert remedy_for_unserved(demand, asked, result) is None
    asked = replace(asked, lots=(Lot((0, 1, 1)), Lot((3, 1, 1))), multiples=(1, 4))
    assert remedy_for_unserved(demand, asked, plan_terms(demand, asked)).terms == replace(
        asked, lot_types=2
    )
