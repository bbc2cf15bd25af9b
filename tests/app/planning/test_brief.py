from dataclasses import replace

import numpy as np
import pytest

from lotsmith import Demand, InputError
from lotsmith.planning.building.feasible_brief import brief_for
from lotsmith.planning.terms.declared import Terms, parse_terms


def settled(demand, **terms):
    return brief_for(demand, parse_terms(terms))


def test_sizes_and_branches_are_chosen_before_scaling(chain):
    demand = chain()
    brief = settled(demand, sizes="l,M", exclude=["2", "0003,0040"], total=500)
    part = np.delete(demand.values, [1, 2, 39], axis=0)[:, 1:3]
    assert brief.demand.values == pytest.approx(part * 500 / part.sum())
    assert brief.terms.sizes == brief.demand.sizes == ("M", "L")
    assert brief.terms.exclude == ("0002", "0003", "0040")
    assert brief.terms.between == (475, 525)
    assert "table's order" in brief.notes[0]


def test_names_may_hold_commas():
    demand = Demand(("Berlin, Mitte", "Berlin", "Bonn"), ("38", "38,5", "39"), np.ones((3, 3)))
    brief = settled(demand, exclude="Berlin, Mitte,Bonn", sizes="38,5,39")
    assert (brief.demand.branches, brief.demand.sizes) == (("Berlin",), ("38,5", "39"))


def test_between_replaces_the_tolerance_and_scales_nothing(chain):
    brief = settled(chain(), between=(300, 310), tolerance=1)
    assert (brief.problem.between, brief.terms.tolerance) == ((300, 310), None)
    assert brief.demand.total == pytest.approx(400)


def test_an_interval_without_a_whole_number_becomes_the_nearest_one(chain):
    brief = settled(chain(branches=10, mean=10.06), tolerance=0)
    assert brief.problem.between == (101, 101)
    assert "nearest" in brief.notes[0]


def test_a_list_overrules_the_ranges_but_not_the_carton(chain):
    lots = ["1-2-2-1", "4-4-4-0", "1-1-1-1", "2-1-1-2"]
    brief = settled(chain(), lots=lots, per_size=1, carton="6,12", forbid="2-1-1-2")
    assert brief.problem.family.members().tolist() == [[1, 2, 2, 1], [4, 4, 4, 0]]


@pytest.mark.parametrize(
    ("terms", "said"),
    [
        ({"sizes": "S,XXL"}, 'no size "XXL". The sizes are S, M, L, XL'),
        ({"per_size": "Q=1:2"}, 'no size "Q"'),
        ({"per_size": "S=1:2,s=0:1"}, "named twice"),
        ({"exclude": "9999"}, 'no branch "9999"'),
        ({"exclude": range(1, 41)}, "no branch is left"),
        ({"require": "1-2-1"}, "each of these 4"),
        ({"usual": "1-2-2-1", "sizes": "S,M"}, "each of these 2: S, M"),
        ({"norm": 0.001}, "limit is 0.031"),
    ],
)
def test_terms_that_do_not_fit_the_demand_are_refused(chain, terms, said):
    with pytest.raises(InputError, match=said):
        settled(chain(), **terms)


def test_terms_and_demand_built_by_a_script_are_checked_too(chain):
    with pytest.raises(InputError, match="backwards"):
        brief_for(chain(), Terms(multiples=(3, 1)))
    with pytest.raises(InputError, match='branch "b" in size "S" is nan'):
        settled(Demand(("a", "b"), ("S",), np.array([[1], [np.nan]])))
    with pytest.raises(InputError, match="cannot be scaled"):
        settled(chain(mean=0), total=10)


@pytest.mark.parametrize("mean", [0, 0.01, 0.3, 3, 40, 3000])
@pytest.mark.parametrize("sizes", [1, 2, 5, 12, 60])
def test_bare_defaults_give_a_plan_from_a_small_family(chain, sizes, mean):
    brief = settled(chain(200, sizes, mean))
    assert brief.feasible
    assert 0 < brief.problem.family.count <= 5000
    assert not any("widened" in note for note in brief.notes)


@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"carton": 12},
        {"carton": (3, 48)},
        {"total": 7},
        {"total": 90_000},
        {"between": (0, 0)},
        {"between": (5003, 5003)},
        {"lots": ["5-5-5-5"]},
        {"require": ["9-0-0-9", "1-0-0-0", "1-1-1-1", "2-2-2-2"]},
        {"require": "9-9-9-13", "lot_types": 1},
        {"multiples": 1, "total": 401, "tolerance": 0},
        {"multiples": (5, 6)},
        {"per_size": "M=7:9"},
        {"lot_size": (30, 31)},
        {"total": 401, "tolerance": 0, "lot_types": 1},
    ],
    ids=str,
)
def test_the_other_terms_follow_those_given_and_settle_to_themselves(chain, terms):
    brief = settled(chain(), **terms)
    assert brief.feasible
    again = brief_for(chain(), brief.terms)
    assert (again.terms, again.problem.family) == (brief.terms, brief.problem.family)
    for keyword in set(terms) - {"per_size"}:
        assert getattr(brief.terms, keyword) == getattr(parse_terms(terms), keyword)


def test_defaults_stay_put_as_the_number_of_lot_types_changes(chain):
    used = {replace(settled(chain(), lot_types=k).terms, lot_types=1) for k in range(1, 9)}
    assert len(used) == 1


def test_by_default_only_what_is_wanted_must_be_sent(chain):
    demand = chain()
    assert settled(demand).terms.multiples[0] == 1
    demand.values[:, 0] = demand.values[5] = 0
    terms = settled(demand).terms
    assert terms.multiples[0] == 0
    assert dict(terms.per_size)["S"] == (0, 0)
