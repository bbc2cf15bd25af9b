"""Cells that systems write in their own way: blanks, dates, names, sizes and Parquet's types."""

import uuid
from datetime import date
from decimal import Decimal
from unicodedata import normalize

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import lotsmith
from lotsmith import InputError, read_demand
from lotsmith.demand.history import matching_products
from lotsmith.demand.sizes import wearing_order
from lotsmith.planning.selecting.name_matching import colour_named
from lotsmith.tables.formats import all_tabs
from lotsmith.tables.options import Reading
from lotsmith.tables.readers.codes import read_codes
from lotsmith.tables.readers.sales.files import read_ledger
from tests.app.tables import writers


def apart(text):
    return normalize("NFD", text)


@pytest.mark.parametrize(
    "data",
    [
        writers.packed(writers.xlsx_parts('<row><c><v>7</v></c><c t="e"/><c t="e"><v/></c></row>')),
        writers.open_document(
            '<table:table-row><table:table-cell office:value-type="float" office:value="7"/>'
            '<table:table-cell calcext:value-type="error"/></table:table-row>',
            "document",
        ).encode(),
        writers.spreadsheet_xml([[7, writers.ERROR]]).replace(b"#N/A", b""),
        b"<table><tr><td>7<td x:err></table>",
    ],
    ids=["xlsx", "ods", "xml", "html"],
)
def test_an_error_without_a_value_is_blank(tmp_path, data):
    (tmp_path / "book").write_bytes(data)
    assert all_tabs(tmp_path / "book", None)[0].load(None).rows == [["7"]]


def sales_lacking(*undated, blank="", times=1):
    """Graz sells on the 1st to 10th, and Linz on the 11th to 20th."""
    rows = [
        f"{blank if day in undated else date(2025, 5, day)},{'Graz' if day < 11 else 'Linz'},"
        f"{'SM'[day % 2]},2"
        for day in range(1, 21)
    ]
    return "\n".join(["Date,Store,Size,Qty", *rows * times])


@pytest.mark.parametrize("blank", ["", "NULL", "0000-00-00 00:00:00"])
@pytest.mark.parametrize("times", [1, 2000])
def test_an_undated_sale_takes_a_day_of_its_own_branch(text_file, blank, times):
    sales = read_ledger([text_file(sales_lacking(5, 11, blank=blank, times=times))], Reading())
    days = [date.fromordinal(day).day for day in sales.day[:20]]
    assert (days[4], days[10], sales.pieces.sum()) == (4, 12, 40 * times)
    assert any(f"No date is given for {2 * times:,} sales" in note for note in sales.notes)


@pytest.mark.parametrize(
    ("period", "sold"), [({}, 40), ({"until": "2025-12-31"}, 40), ({"from_": "2025-05-03"}, 32)]
)
def test_undated_sales_are_left_out_of_a_part_of_the_time(text_file, period, sold):
    assert lotsmith.estimate(text_file(sales_lacking(5, 11)), **period).sold.sum() == sold


def test_many_undated_sales_or_one_undated_delivery_are_refused(text_file):
    with pytest.raises(InputError, match="cell A6: the date is missing"):
        read_ledger([text_file(sales_lacking(5, 7, 9, 12, 15, 18))], Reading())
    with pytest.raises(InputError, match="cell A6: the date is missing"):
        read_ledger([text_file(sales_lacking(5))], Reading(), holds="deliveries")


@pytest.mark.parametrize("form", ["csv", "long csv", "xlsx", "parquet"])
def test_a_name_in_two_unicode_forms_is_one(text_file, workbook, tmp_path, form):
    names = {"Store": "Köln", "Product": "Piqué", "Colour": "Écru", "Size": "Größe 38"}
    rows = [[*names, "Qty"], [*names.values(), 1], [*map(apart, names.values()), 1]]
    rows += rows[1:] * (10_000 if form == "long csv" else 1)
    path = text_file("\n".join(",".join(map(str, row)) for row in rows))
    if form == "xlsx":
        path = workbook(Sales=rows)
    elif form == "parquet":
        pq.write_table(pa.table({head: cells for head, *cells in zip(*rows, strict=True)}), path)
    sales = read_ledger([path], Reading())
    found = sales.branches, sales.products, sales.colours, sales.sizes
    assert found == tuple((name,) for name in names.values())
    assert matching_products(sales, (apart("Piqué"),)) == ("Piqué",)


def test_a_flag_finds_a_name_in_its_other_unicode_form(workbook):
    table = [["Branch", "S", "M"], ["Graz", 1, 2], ["Linz", 3, 4]]
    path = workbook(**{apart("Grün"): table, "Rot": table})
    assert read_demand(path).colours == ("Grün", "Rot")
    assert read_demand(path, sheet=apart("Grün")).total == 10
    assert colour_named(apart("Grün"), ["Rot", "Grün"]) == "Grün"
    assert colour_named("Grün", ["Rot", apart("Grün")]) == apart("Grün")


def test_parquet_columns_of_any_type_are_read(tmp_path):
    # The oldest Arrow has neither UUIDs nor small decimals.
    ids = getattr(pa, "uuid", lambda: pa.binary(16))()
    small = [getattr(pa, name, pa.decimal128)(5, 1) for name in ("decimal32", "decimal64")]
    for products, pieces in zip(([{"no": 1}, {"no": 2}], [[1], [2, 3]]), small, strict=True):
        columns = {
            "Store": pa.array([uuid.UUID(int=n).bytes for n in (65, 66)], ids),
            "Product": products,
            "Size": ["S", "M"],
            "Qty": pa.array([Decimal(2), Decimal(3)], pieces),
        }
        pq.write_table(pa.table(columns), tmp_path / "sales.parquet")
        sales = read_ledger([tmp_path / "sales.parquet"], Reading())
        assert (sales.table().tolist(), len(sales.products)) == ([[2, 0], [0, 3]], 2)


@pytest.mark.parametrize("heading", ["REF", "Réf.", "Referencia", "Style no.", "Model", "Item"])
def test_the_codes_of_one_article_are_found_under_its_reference(text_file, heading):
    path = text_file(f"{heading},Size,Code / A1,S,a / A1,M,b / B2,S,c / B2,M,d")
    assert read_codes(path, "B2") == (("", "S", "c"), ("", "M", "d"))
    with pytest.raises(InputError, match='several articles, and none is "C3"'):
        read_codes(path, "C3")


def test_a_reference_for_each_size_names_no_article(text_file):
    assert read_codes(text_file("REF,Size,Code / A1-S,S,a / A1-M,M,b"), "Polo")[1][2] == "b"
    assert read_codes(text_file("REF,Size / A1-S,S / A1-M,M"), "Polo")[1][2] == "A1-M"


@pytest.mark.parametrize("sizes", ["XSM SML MED LAR XLR 2XL 3XL", "XXS XSM SMA MED LGE XLG XXL"])
def test_sizes_in_three_letters_have_their_order(sizes):
    assert wearing_order(sorted(sizes.split())) == sizes.split()


def test_not_stocked_is_none(text_file):
    demand = read_demand(text_file("Branch,S,M / Graz,not stocked,2 / Linz,3,Not stocked"))
    assert demand.values.tolist() == [[0, 2], [3, 0]]


@pytest.mark.parametrize(
    "name",
    [
        "Tee - Size : {}- Color : Red",
        "T-shirt - Couleur : Red- Taille : {}",
        "Tee (Size: {}- Color: Red)",
        "Tee (Size: {} - Color: Red)",
    ],
)
def test_prestashop_takes_off_each_piece_that_came_back_once(text_file, name):
    header = (
        "id_order,id_shop,product_id,product_attribute_id,product_name,product_quantity,"
        "product_quantity_refunded,product_quantity_return"
    )
    lines = {"S": "5,0,2", "M": "5,1,2", "L": "1,1,1", "XL": "4,1,0"}
    rows = [f"{n},1,5,{20 + n},{name.format(s)},{lines[s]}" for n, s in enumerate(lines)]
    sales = read_ledger([text_file(" / ".join([header, *rows]))], Reading())
    assert (sales.sizes, sales.colours) == (tuple(lines), ("Red",))
    assert sales.table().tolist() == [[3, 2, 0, 3]]
