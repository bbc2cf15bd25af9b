import numpy as np

from lotsmith.demand.table import Demand
from lotsmith.planning.api import plan

DEMAND = Demand(("a", "b"), ("S", "M"), np.array([[2.0, 4.0], [4.0, 8.0]]))


def struck_notes(**terms):
    return [note for note in plan(DEMAND, **terms).notes if note.startswith("Struck")]


def test_a_note_names_each_listed_pack_that_is_struck():
    lots = [(2, 4), (3, 3), (3, 4)]
    assert struck_notes(lots=lots) == []
    assert struck_notes(lots=lots, carton=6, forbid=[(3, 3)]) == [
        "Struck from the list of lot-types: 3-3 is banned. "
        "3-4 holds 7 pieces, and a carton holds 6."
    ]


def test_the_note_on_a_long_list_counts_the_rest():
    (note,) = struck_notes(lots=[(2, n) for n in range(4, 30)], carton=6)
    assert note.endswith("5 more are struck too.")
