import random

import pytest

from lotsmith.demand.sizes import Likeness, find_size, identity, likeness, parse_size, wearing_order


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
        "YXS,YS,Youth M,YL,YXL,XS,S,M",
        "12M,18M,24M,2T,3T,4T,5T,4,5,6,6X,7",
        "Preemie,Newborn,0-3 months,3M-6M,12M,1Y,18M-2Y,24M,2T,2Y,2T/3T,3 ans",
        "P,NB,3M,6M",
        "P,S,M,L",
        "PP,P,M,G,GG,XG",
        "2/3,4/5,6/6X,6X-7,7/8,10/12",
        "L,0X,XL,1X,2X,3X,4X,5X,6X",
        "L,0XL,XL,1XL,2XL",
        "8 Slim,8,8 Husky,10S,10R,10H,10 Plus,10-12 Husky",
        "PXS,XS,PS,S,Petite M,M,M Tall,L,LT,XLT,2XLT,2XB",
        "00P,0P,2P,2,2T,4P,4,4T,14W,14W/16W,16W",
        "4C,10C,10.5C,13C,1Y,1.5Y,7Y,8,9",
        "12K,13K,13.5K,1,2",
        "8C,10B,10C,10D,12B",
        "Infant 5,UK 12 Kids,13 Kids,Junior 1,6,Women's 8,Men's 8",
        "8N,8M,8W,8WW,8.5M,8.5W,10M",
        "9B,9D,9 2E,9 4E,9.5 Narrow,9.5 Wide,10EE",
        "30W 32L,32 Short,32 Regular,32J,32 / Long,42T",
        "YS (6-8),YM (10-12),S (UK 8),M (UK 12)",
        "UK 8 / EU 36,UK 10 / EU 38",
        "DE 38,FR 38,IT 38,UK 38,US 38",
    ],
)
def test_sizes_come_in_wearing_order(run):
    sizes = run.split(",")
    assert all(map(parse_size, sizes))
    assert len(set(map(identity, sizes))) == len(sizes)
    assert wearing_order(random.Random(1).sample(sizes, len(sizes))) == sizes


@pytest.mark.parametrize(
    "text",
    [
        *(
            "No",
            "m2",
            "0007",
            "2026",
            "Total",
            "Sales",
            "Stock",
            "Mall",
            "",
            "Y",
            "YTD",
            "LY",
            "MD",
        ),
        *(
            "SP",
            "LP",
            "Kids",
            "Youth",
            "Plus",
            "Tall",
            "C10",
            "K12",
            "Y2",
            "B 12",
            "Shorts",
            "007A",
            "SM 12",
            "CH-12",
        ),
    ],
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


@pytest.mark.parametrize(
    "spellings",
    ["YM,Youth Medium,M (Youth)", "LT,L Tall,Tall L", "PS,S Petite", "9EE,9 2E", "2Y,2 ans"],
)
def test_spellings_of_one_size_have_one_identity(spellings):
    assert len(set(map(identity, spellings.split(",")))) == 1


@pytest.mark.parametrize("run", ["XS,SM,MD,LG,XL", "XSP,SP,MP,LP,XLP"])
def test_a_doubtful_spelling_takes_its_place_among_its_like(run):
    assert wearing_order(sorted(run.split(","))) == run.split(",")


def test_childrens_numbers_run_as_sizes_do():
    assert likeness(["4", "5", "6", "6X", "7"]) is Likeness.USUAL
