import json
import math

import numpy as np
import pandas as pd
import pytest

from lotsmith import Demand, InputError
from lotsmith.demand.lot_text import Lot, parse_lot_type
from lotsmith.planning.completing.order_interval import order_interval
from lotsmith.planning.terms.aims import Profit
from lotsmith.planning.terms.declared import FILES, TERMS, Terms, flags_between, parse_terms
from lotsmith.planning.terms.offers import Offered
from lotsmith.planning.terms.pins import Pin
from lotsmith.planning.terms.stock import parse_stock

ONYX = Lot((1, 2), "Onyx+Red, 2: matt")
EVERY_TERM = Terms(
    lot_types=2,
    total=900,
    forecast=800,
    colour_min=120,
    tolerance=2.5,
    near=1.0,
    between=(880, 910),
    multiples=(0, 4),
    per_size=(("S", (0, 2)), ("38,5", (1, 3))),
    lot_size=(4, 12),
    carton=(6, 12),
    lots=(Lot((1, 2)), Lot((3, 4))),
    require=(Lot((1, 2)), ONYX, Lot((1, 2), "001")),
    forbid=(Lot((2, 2)), Lot((0, 1))),
    pin=(
        Pin("Köln, Süd", 2, Lot((1, 2))),
        Pin("a=b", 0, Lot(())),
        Pin("7", 1, ONYX, (Offered(2, Lot((1, 2))),)),
    ),
    offer=(Offered(1200, Lot((1, 2))), Offered(3, Lot((3, 4))), Offered(4, ONYX)),
    usual=Lot((1, 1)),
    mix="any",
    colour_split=(("Navy", 50.0), ("Red, dark", 2.5)),
    colour_lots="separate",
    short_weight=2.0,
    over_weight=0.5,
    lot_cost=0.25,
    loose_cost=0.0,
    top_up=0.5,
    available=(Offered(7, Lot((1, 2, 1))),),
    holdback=20.0,
    price=4.2,
    price_breaks=((5000, 3.9), (9000, 3.7)),
    retail=19.9,
    salvage=2.0,
    uncertainty=25.0,
    aim=Profit(),
    cover=90.0,
    lot_type_cost=40.0,
    type_lots=(10, 500),
    objective="trimmed:0:2",
    sizes=("S", "38,5"),
    exclude=("007",),
    on_hand=parse_stock(Demand(("007",), ("S", "38,5"), [[1, 0.5]])),
    at_least=(("S", 1), ("38,5", 2)),
    max_over=0,
    norm=math.inf,
    method="milp-core",
    time_limit=math.inf,
    gap=0.5,
    seed=7,
    sweep=(1, 3),
)


@pytest.mark.parametrize("text", ["1-2-0-1", "1:2:0:1", " 1 - 2 - 0 - 1 ", "1–2–0–1", "1 2 0 1"])
def test_a_lot_type_reads_the_same_however_it_is_parted(text):
    assert str(parse_lot_type(text)) == "1-2-0-1"


@pytest.mark.parametrize("text", ["", "1--2", "-1-2", "1-2-", "1.5-2", "S-M", "0-0", "1,2"])
def test_other_text_is_no_lot_type(text):
    with pytest.raises(InputError, match="lot-type"):
        parse_lot_type(text)


def test_every_term_survives_strict_json():
    assert all(getattr(EVERY_TERM, name) != getattr(Terms(), name) for name in TERMS)
    text = json.dumps(EVERY_TERM.to_dict(), allow_nan=False)
    assert parse_terms(json.loads(text)) == EVERY_TERM
    assert parse_terms(vars(EVERY_TERM)) == EVERY_TERM


@pytest.mark.parametrize("keyword", sorted(set(TERMS) - set(FILES)))
def test_every_term_survives_being_typed(keyword):
    term, value = TERMS[keyword], getattr(EVERY_TERM, keyword)
    typed = [term.to_text(item) for item in value] if term.repeatable else term.to_text(value)
    assert term.parse(typed) == value


@pytest.mark.parametrize(
    ("keyword", "given", "meant"),
    [
        ("total", np.int32(400), 400),
        ("total", np.float64(400), 400),
        ("tolerance", "2,5 %", 2.5),
        ("multiples", np.array([1, 3]), (1, 3)),
        ("multiples", "2", (2, 2)),
        ("per_size", [np.int64(1), np.int8(3)], (1, 3)),
        ("per_size", {38: (0, 2), "M": 1}, (("38", (0, 2)), ("M", (1, 1)))),
        ("per_size", "S = 0:2; M=1", (("S", (0, 2)), ("M", (1, 1)))),
        ("carton", 12, (12,)),
        ("carton", "12, 6,6", (6, 12)),
        ("require", [1, 2, 1], (Lot((1, 2, 1)),)),
        ("require", ["1-2-1", (1, 2, 1)], (Lot((1, 2, 1)),)),
        ("lots", np.array([[1.0, 2.0], [2.0, 1.0]]), (Lot((1, 2)), Lot((2, 1)))),
        ("lots", pd.DataFrame([[1, 2], [2, 1]]), (Lot((1, 2)), Lot((2, 1)))),
        ("sizes", pd.Index([36, 37]), ("36", "37")),
        ("norm", "inf", math.inf),
    ],
)
def test_values_are_read_as_plain_python(keyword, given, meant):
    assert repr(getattr(parse_terms({keyword: given}), keyword)) == repr(meant)


@pytest.mark.parametrize(
    ("keyword", "given", "said"),
    [
        ("total", "4.000", "as 4000"),
        ("total", "4,000", "as 4000"),
        ("total", 10**400, "1,000,000,000"),
        ("total", 10.5, "not a whole number"),
        ("total", math.nan, "not a whole number"),
        ("lot_types", True, "not a whole number"),
        ("lot_types", 0, "between 1 and 100"),
        ("tolerance", -1, "percentage"),
        ("multiples", "3:1", "Write 1:3"),
        ("multiples", "1-3", "LO:HI"),
        ("multiples", "1:", "LO:HI"),
        ("multiples", (0, 0), "allows nothing"),
        ("per_size", "S=0:2,M", "not understood"),
        ("per_size", [(0, 2), (1, 3)], "name each size"),
        ("carton", "6,,12", "not a whole number"),
        ("require", [[1, -1]], "between 0"),
        ("usual", "600-600", "limit is 1,000"),
        ("lots", [], "empty"),
        ("norm", 0, "above 0"),
        ("time_limit", "nan", "seconds"),
    ],
)
def test_a_bad_value_is_refused_with_its_flag_and_remedy(keyword, given, said):
    with pytest.raises(InputError, match=f"^--{keyword.replace('_', '-')}: .*{said}"):
        parse_terms({keyword: given})


def test_a_misspelt_keyword_gets_the_right_one():
    with pytest.raises(InputError, match="Did you mean lot_types"):
        parse_terms({"lot_type": 3})


def test_the_tolerance_is_rounded_inward_exactly():
    for total in range(1, 700):
        for tenths in (0, 1, 7, 50, 70, 150, 290):
            low, high = order_interval(total, tenths / 10)
            assert (low - 1) * 1000 < total * (1000 - tenths) <= low * 1000
            assert high * 1000 <= total * (1000 + tenths) < (high + 1) * 1000


def test_float_noise_in_a_sum_does_not_move_the_interval():
    assert order_interval(sum([0.1] * 1000), 5) == (95, 105)


def test_a_change_of_terms_is_spelled_as_flags():
    before = Terms(total=90, carton=(6,), forbid=(Lot((1, 1)), Lot((2, 2))))
    after = Terms(total=96, forbid=(Lot((2, 2)),))
    assert flags_between(before, after) == "--total 96 without --carton 6 --forbid 1-1"
