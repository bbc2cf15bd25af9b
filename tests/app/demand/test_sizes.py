import random

import pytest

from lotsmith.demand.sizes import find_size, parse_size, wearing_order


@pytest.mark.parametrize(
    "run",
    [
        "3XS,XXS,XS,S,S/M,M,L,XL,XXL,3XL,XXXXL,6XL",
        "X-Small,Small,Medium,Large,Extra Large,2X-Large",
        "00,0,2,6,6.5,7,7½,10,10 1/2",
        "36/38,40/42,100/102",
        "28x32,30x30,30x32,W32 L30",
        "NB,0-3M,3-6M,12M,18M,2-3Y,4T,10 years",
        "EU 9,EU 46,Gr. 48,104cm",
        "70A,70B,75AA,75A,75D,75DD,75E,100B",
        "38S,38R,38L,40S",
        "S (36),M (38),L (40),One size",
    ],
)
def test_sizes_come_in_wearing_order(run):
    sizes = run.split(",")
    assert all(map(parse_size, sizes))
    assert wearing_order(random.Random(1).sample(sizes, len(sizes))) == sizes


@pytest.mark.parametrize(
    "text", ["No", "m2", "0007", "2026", "Total", "Sales", "Stock", "Mall", ""]
)
def test_other_headings_are_no_sizes(text):
    assert parse_size(text) is None


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("2xl", 1),
        (" medium ", 0),
        ("6,5", 2),
        ("30/32", 3),
        ("46", 4),
        ("kids", 5),
        ("XL", None),
        ("US 8", None),
        ("", None),
    ],
)
def test_a_size_is_found_in_another_spelling(text, place):
    assert find_size(text, ["M", "XXL", "6.5", "30x32", "EU 46", "Kids", "UK 8"]) == place
