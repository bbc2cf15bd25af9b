import datetime

import pytest

from lotsmith.demand.lot_text import Lot
from lotsmith.errors import InputError
from lotsmith.tables.readers.lots import read_lots

SIZES = ["S", "M", "XXL"]


@pytest.mark.parametrize(
    "text",
    [
        "1-2-1 / 0-3-2",
        "1 2 1 / 0 3 2",
        "Our packs / Name,Ratio,Pieces / A,1:2:1,4 / B,0:3:2,5 / C,1:2:1,4",
        "1,2,1 / 0,3,2",
        "A;1;2;1 / B;0;3;2",
        "No,2XL,M,S,XS,Pieces / 1,1,2,1,0,4 / 2,2,3,,,5 / Total,3,5,1,0,9",
        "Size,A,B / S,1,0 / M,2,3 / XXL,1,2",
    ],
)
def test_a_list_reads_the_same_in_any_form(text_file, text):
    assert read_lots(text_file(text), SIZES) == (Lot((1, 2, 1)), Lot((0, 3, 2)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1-2-1 / 1-2", "A2.*2 sizes"),
        ("1-2-1 / 1-z-1", "A2.*not a lot-type"),
        ("1-2-1 / 01/02/2001", "A2.*date"),
        ("1-2-1,2-2-1", "B1.*second"),
        ("S,M / 1,2", "no column for XXL"),
        ("S,M,L,XXL / 1,2,1,1", 'C2.*size "L"'),
        ("S,M,XXL / 1,2.5,1", "B2.*whole"),
        ("S,M,XXL / 0,0,0", "no pieces"),
        ("1,1,2,1 / 2,0,3,2", "4 columns"),
        ("36,38,40 / 1,2,1", "no column for S"),
        ("Nothing yet", "no lot-types"),
    ],
)
def test_a_faulty_list_is_refused(text_file, text, words):
    with pytest.raises(InputError, match=words):
        read_lots(text_file(text), SIZES)


def test_a_ratio_that_became_a_time_is_read_back(workbook):
    path = workbook(Notes=[["Agreed in May"]], Lots=[["Ratio"], [datetime.time(1, 2, 1)]])
    assert read_lots(path, SIZES) == (Lot((1, 2, 1)),)


def test_loose_pieces_are_no_lot_type_but_one_named_loose_fit_is(text_file):
    path = text_file("Lot-type,S,M / Loose fit,1,2 / Slim,2,1 / Loose,7,9")
    assert read_lots(path, ["S", "M"]) == (Lot((1, 2)), Lot((2, 1)))
