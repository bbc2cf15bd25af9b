"""A name that looks like a footnote, a wildcard or a term's punctuation is still a name."""

import csv

import pytest

import lotsmith
from lotsmith.demand.history import matching_products
from lotsmith.errors import InputError
from lotsmith.planning.terms.parsing import colour_shares
from lotsmith.tables.options import Reading
from lotsmith.tables.readers.sales.files import read_ledger
from tests.app.cli.commands import answer

NAMES = ["*Green", "=Green", ":Green", "Green:", "Green: dark", "Green=Blue", "[Green]", "--Green"]
BRANCHES = ["Ulm", "Bonn", "Kiel"]


@pytest.fixture
def table(tmp_path):
    def write(rows):
        with (tmp_path / "table.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        return tmp_path / "table.csv"

    return write


def layouts(colours):
    """Map each layout to rows in which every branch wants 3 S and 5 M of each colour."""
    pairs = [(branch, colour) for branch in BRANCHES for colour in colours]
    cells = [(b, c, size, pieces) for b, c in pairs for size, pieces in (("S", 3), ("M", 5))]
    return {
        "wide": [["Branch", "Colour", "S", "M"], *([b, c, 3, 5] for b, c in pairs)],
        "colour first": [["Colour", "Branch", "S", "M"], *([c, b, 3, 5] for b, c in pairs)],
        "long": [["Branch", "Colour", "Size", "Quantity"], *cells],
        "variants": [
            ["Branch", "Variant", "Quantity"],
            *([b, f"{c} / {size}", pieces] for b, c, size, pieces in cells),
        ],
    }


@pytest.mark.parametrize("layout", layouts([]))
@pytest.mark.parametrize("name", NAMES)
def test_a_colour_keeps_its_name_and_its_demand(table, name, layout):
    for colours in (["Black", name], [name, "Black"]):
        demand = lotsmith.read_demand(table(layouts(colours)[layout]))
        assert list(demand.colours) == colours
        assert demand.values.tolist() == [[3, 5, 3, 5]] * 3


@pytest.mark.parametrize("name", NAMES)
def test_the_last_branch_is_no_footnote_if_it_has_the_sizes_of_the_others(table, name):
    rows = [[branch, size, 4] for branch in (*BRANCHES, name) for size in ("Junior", "Senior")]
    demand = lotsmith.read_demand(table([["Branch", "Size", "Quantity"], *rows]))
    assert (demand.branches, demand.total) == ((*BRANCHES, name), 32)


@pytest.mark.parametrize("layout", layouts([]))
def test_a_real_footnote_is_still_skipped(table, layout):
    rows = [*layouts(["Black", "*Green"])[layout], ["*New this season"]]
    demand = lotsmith.read_demand(table(rows))
    assert (list(demand.colours), list(demand.branches)) == (["Black", "*Green"], BRANCHES)


@pytest.mark.parametrize("name", NAMES)
def test_terms_can_name_such_a_colour(table, name):
    assert colour_shares(f"{name}=60,Black=40") == ((name, 60), ("Black", 40))
    path = table(layouts(["Black", name])["wide"])
    plan = answer("plan", path, f"--offer=3x{name}:3-5", "--offer=3xBlack:3-5")
    assert {line["colour"] for line in plan["lot_types"]} == {"Black", name}
    assert plan["objective"] == 0


def test_a_forgotten_comma_makes_no_name():
    with pytest.raises(InputError, match="is not understood"):
        colour_shares("Black=40 Green=30,Blue=30")


@pytest.mark.parametrize(("pattern", "pieces"), [("Polo [new]", 3), ("[new]", 3), ("Polo*", 8)])
def test_brackets_in_a_product_are_text_where_they_match_nothing_as_a_wildcard(
    table, pattern, pieces
):
    sold = {"Polo [new] slim": 3, "Polo classic": 5, "Shirt": 7}
    rows = [
        [b, product, size, sold[product]] for b in BRANCHES for product in sold for size in "SM"
    ]
    sales = read_ledger([table([["Branch", "Product", "Size", "Quantity"], *rows])], Reading())
    assert sum(sold[product] for product in matching_products(sales, (pattern,))) == pieces
