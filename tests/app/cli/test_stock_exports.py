"""`--on-hand` with a shop system's export, which holds many articles, colours and counts."""

from pathlib import Path

import pytest

import lotsmith
from lotsmith.season.entries import read_season
from tests.app.cli.commands import answer, run

HELD = [
    ("Polo", "Navy", "S", 1, 2), ("Polo", "Navy", "M", 3, 0), ("Polo", "Red", "S", 5, -1),
    ("Polo", "Red", "M", 0, 4), ("Polo Kids", "Navy", "S", 9, 9), ("Tee", "Red", "M", 7, 8),
]  # fmt: skip
SHOPS = ("Old Town", "Quay")
NAVY, RED = {"Old Town": [1, 3], "Quay": [2, 0]}, {"Old Town": [5, 0], "Quay": [0, 4]}
OPTIONS = "Handle,Title,Option1 Name,Option1 Value,Option2 Name,Option2 Value,Option3 Name,"
EXPORTS = {
    "plain": ("Store,Style,SKU,Colour,Size,Stock", "{shop},{name},{sku},{colour},{size},{held}"),
    "Shopify": (
        f"{OPTIONS}Option3 Value,SKU,HS Code,COO,Location,Incoming,Committed,Available,On hand",
        "{handle},{name},{options},,,{sku},,,{shop},6,1,0,{held}",
    ),
    "Shopify by location": (
        f"{OPTIONS}Option3 Value,SKU,HS Code,COO,Old Town,Quay",
        "{handle},{name},{options},,,{sku},6105,PT,{one},{two}",
    ),
    "Square": (
        "Token,Item Name,Variation Name,SKU,Price,Enabled Old Town,Current Quantity Old Town,"
        "New Quantity Old Town,Stock Alert Count Old Town,Enabled Quay,Current Quantity Quay",
        'T{sku},{name},"{colour}, {size}",{sku},19.90,Y,{one},,2,Y,{two}',
    ),
    "Lightspeed": (
        "id,handle,sku,name,variant_option_one_name,variant_option_one_value,"
        "variant_option_two_name,variant_option_two_value,retail_price,track_inventory,"
        "inventory_Old_Town,reorder_point_Old_Town,inventory_Quay,reorder_point_Quay",
        "i{sku},{handle},{sku},{name},{options},20,1,{one},2,{two},2",
    ),
    "Odoo": (
        "Location,Product,Lot/Serial Number,Inventoried Quantity,Reserved Quantity",
        '{shop}/Stock,"[{sku}] {name} ({colour}, {size})",,{held}.00,1.00',
    ),
}


def write_export(system="plain", path="stock.csv"):
    """The polo lists its size before its colour, and the other products after it."""
    header, pattern = EXPORTS[system]
    lines = [header]
    for at, (name, colour, size, one, two) in enumerate(HELD):
        options = [f"Color,{colour}", f"Size,{size}"][:: -1 if name == "Polo" else 1]
        cells = {"name": name, "colour": colour, "size": size, "one": one, "two": two}
        cells |= {"sku": f"K{at}", "handle": name.lower().replace(" ", "-")}
        for shop, held in zip(SHOPS, (one, two), strict=True):
            lines.append(pattern.format(shop=shop, held=held, options=",".join(options), **cells))
    Path(path).write_text("\n".join(dict.fromkeys(lines)))


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("demand.csv").write_text("Branch,S,M\nOld Town,12,14\nQuay,11,13\n")
    write_export()


def held(*flags, demand="demand.csv"):
    return answer("plan", demand, "--on-hand", "stock.csv", *flags)["terms"]["on_hand"]["pieces"]


def refusal(*flags):
    result = run("plan", "demand.csv", "--on-hand", "stock.csv", *flags)
    assert result.exit_code
    return " ".join(result.output.split())


@pytest.mark.parametrize("system", EXPORTS)
def test_the_article_is_found_by_its_name_or_codes_and_else_asked_for(system):
    write_export(system)
    assert held("--article", "POLO", "--colour", "navy") == NAVY
    both = {shop: NAVY[shop] + RED[shop] for shop in SHOPS}
    assert held("--article", "Polo", "--colour-split", "Navy=50,Red=50") == both
    Path("codes.csv").write_text("Size,SKU\nS,K2\nM,K3\n")
    assert held("--codes", "codes.csv", "--colour", "Red") == RED
    assert "3 products" in refusal()
    assert '--on-hand-with colour=NAME from "Navy", "Red"' in refusal("--article", "Polo")
    assert held("--on-hand-with", "product=Polo", "--on-hand-with", "colour=Red") == RED


def test_only_the_user_adds_products_or_colours_up():
    said = [f"--on-hand-with={each}" for each in ("product=Polo*", "colour=Navy", "colour=Red")]
    assert held(*said) == {"Old Town": [15, 3], "Quay": [11, 4]}
    Path("stock.csv").write_text("Store,Style,Size,Stock\nQuay,A,S,1\nQuay,A,M,1\nOld Town,B,S,4")
    assert 'product=NAME from "A", "B"' in refusal()
    assert 'no product "C"' in refusal("--on-hand-with", "product=C")


def test_another_colour_is_not_taken_for_the_articles():
    assert 'no stock of it in "Navy"' in refusal("--article", "Tee", "--colour", "Navy")


def test_the_codes_of_one_articles_sizes_need_no_choice():
    Path("stock.csv").write_text("Store,SKU,Size,Stock\nQuay,A1,S,1\nQuay,A2,M,2\nOld Town,A1,S,4")
    assert held() == {"Old Town": [4, 0], "Quay": [1, 2]}


def test_a_product_for_each_colour_is_found_by_the_colours():
    rows = [f"Quay,Polo - {c},{s},{n}" for c, n in (("Navy", 1), ("Red", 2)) for s in "SM"]
    Path("stock.csv").write_text("\n".join(["Store,Product,Size,Stock", *rows]))
    assert held("--article", "Polo", "--colour", "Red")["Quay"] == [2, 2]
    assert held("--article", "Polo", "--colour-split", "Navy=50,Red=50")["Quay"] == [1, 1, 2, 2]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        # Whole counts: the Quay has sold out of M, and the Old Town was not counted in February.
        (
            "01-31,Quay,A,S,5|01-31,Quay,A,M,5|01-31,Quay,B,S,5|01-31,Old Town,A,M,4|"
            "02-28,Quay,A,S,2|02-28,Quay,B,S,1",
            {"Old Town": [0, 4], "Quay": [2, 0]},
        ),
        # Each item has the day on which it was last counted.
        (
            "01-14,Quay,A,S,5|01-15,Quay,A,M,6|01-16,Quay,B,S,7|01-17,Old Town,A,M,4",
            {"Old Town": [0, 4], "Quay": [5, 6]},
        ),
    ],
)
def test_the_latest_count_is_the_stock(rows, expected):
    lines = [f"2025-{row}" for row in rows.split("|")]
    Path("stock.csv").write_text("\n".join(["Date,Store,Style,Size,Stock", *lines]))
    assert held("--article", "A") == expected


def test_a_count_of_nothing_is_a_count_too():
    Path("stock.csv").write_text(
        "Date,Store,S,M\n2025-01-31,Quay,3,4\n2025-02-28,Quay,0,0\n2025-02-28,Old Town,1,2\n"
    )
    assert held() == {"Old Town": [1, 2], "Quay": [0, 0]}


def test_waists_and_lengths_stay_apart():
    Path("jeans.csv").write_text("Branch,32/32,32/34\nQuay,9,9\nOld Town,9,9\n")
    rows = [f"Quay,{name},32,{length},{length - 30}" for name in "AB" for length in (32, 34)]
    Path("stock.csv").write_text("\n".join(["Store,Style,Size,Length,Stock", *rows]))
    assert held("--article", "A", demand="jeans.csv")["Quay"] == [2, 4]


def test_the_advice_on_reading_the_stock_works_and_leaves_the_demand_alone():
    Path("stock.csv").write_text("Store,Size,Stock,Inventory\nQuay,S,1,5\nQuay,M,2,6\n")
    assert "--on-hand-with column=quantity=Inventory if" in refusal()
    assert held("--on-hand-with", "column=quantity=Inventory")["Quay"] == [5, 6]
    assert "demand.csv" in refusal("--column", "quantity=Inventory")
    assert '"style" is none of product' in refusal("--on-hand-with", "style=A")
    assert "Give that with --on-hand" in run("plan", "demand.csv", "--on-hand-with", "x=1").output


def test_an_estimate_knows_its_product_in_python_in_its_workbook_and_in_a_project():
    sold = [f"{shop},{name},{size},9" for shop in SHOPS for name in ("Tee", "Top") for size in "SM"]
    Path("sales.csv").write_text("\n".join(["Store,Style,Size,Qty", *sold]))
    demand = lotsmith.estimate("sales.csv", products="Tee", total=60)
    result = lotsmith.plan(demand, on_hand="stock.csv")
    assert result.on_hand.tolist() == [[0, 7], [0, 8]]
    assert any("from which the demand was estimated" in note for note in result.notes)
    said = {"product": "Polo", "colour": "Navy"}
    assert lotsmith.plan(demand, on_hand="stock.csv", on_hand_with=said).on_hand.sum() == 6
    lotsmith.write_demand(demand, "new.xlsx")
    answer("plan", "new.xlsx", "--save", "p.lotsmith")
    assert (
        held(demand="new.xlsx") == held(demand="p.lotsmith") == {"Old Town": [0, 7], "Quay": [0, 8]}
    )


def test_each_row_of_a_season_finds_its_own_stock():
    Path("season.csv").write_text(
        "article,colour,demand,on_hand,on_hand_with\nPolo,Navy,demand.csv,stock.csv,\n"
        "Shirt,,demand.csv,stock.csv,product=Polo; colour=Red\nCap,,demand.csv,stock.csv,\n"
    )
    entries, _ = read_season(Path("season.csv"))
    assert [entry.load().terms.on_hand.table.total for entry in entries[:2]] == [6, 9]
    printed = run("batch", "season.csv", "--out", "out", "--jobs", 1).output
    assert "on_hand_with product=NAME" in " ".join(printed.split())
    assert "on_hand: stock.csv holds" in " ".join(printed.split())
