"""A file that is read as stock, and the same file read as demand."""

import openpyxl
import pandas as pd
import pytest

from lotsmith import read_demand
from lotsmith.errors import InputError
from lotsmith.planning.terms.stock import parse_stock

HEADINGS = ["On hand", "Stock", "Bestand", "Lagerbestand", "Inventory", "SOH", "Qty on hand"]
ROWS = [("Ulm", "S", 4), ("Ulm", "M", 0), ("Bonn", "S", 2), ("Bonn", "M", 7)]
HELD = [[4, 0], [2, 7]]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table.csv"


def long_table(path, headings, before=""):
    rows = "".join(f"{branch},{size},{before}{held}\n" for branch, size, held in ROWS)
    path.write_text(f"Store,Size,{headings}\n{rows}")
    return path


@pytest.mark.parametrize("heading", HEADINGS)
def test_a_column_of_stock_is_stock_and_never_demand(path, heading):
    stock = parse_stock(long_table(path, heading)).table
    assert (stock.values.tolist(), stock.notes) == (HELD, ())
    assert parse_stock(pd.read_csv(path)).table.values.tolist() == HELD
    with pytest.raises(InputError, match="does not seem to count demand"):
        read_demand(path)


@pytest.mark.parametrize("other", ["Sold", "Demand", "On order", "Stock value", "Min stock"])
def test_the_stock_is_told_from_the_figures_beside_it(path, other):
    stock = parse_stock(long_table(path, f"{other},On hand", "9,")).table
    assert stock.values.tolist() == HELD
    assert f'Not read as stock: "{other}".' in stock.notes


def test_the_demand_is_told_from_the_stock_beside_it(path):
    assert read_demand(long_table(path, "Demand,On hand", "9,")).total == 36


def test_the_stock_of_an_article_without_sizes_is_read(path):
    path.write_text("Store,On hand\nUlm,3\nBonn,4\n")
    assert parse_stock(path).table.values.tolist() == [[3], [4]]


def test_two_columns_of_stock_are_not_guessed_between(path):
    with pytest.raises(InputError, match="could be in"):
        parse_stock(long_table(path, "Stock,Inventory", "9,"))


def test_one_workbook_holds_the_demand_and_the_stock(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "both.xlsx"
    for name, pieces in ("Demand", 9), ("Stock", 1):
        sheet = book.create_sheet(name)
        for row in ("Branch", "S", "M"), ("Ulm", pieces, pieces), ("Bonn", pieces, pieces):
            sheet.append(row)
    book.save(path)
    assert (read_demand(path).total, parse_stock(path).table.total) == (36, 4)


@pytest.mark.parametrize(
    "text", ["Branch,S,M\nUlm,1,{}\nBonn,2,3\n", "Store,Size,Qty\nUlm,S,1\nUlm,M,{}\nBonn,S,2\n"]
)
def test_bad_and_blank_cells_are_worded_as_stock(path, text):
    path.write_text(text.format("-2"))
    stock = parse_stock(path).table
    assert stock.values.min() == 0
    assert "Negative stock counts as none: M in Ulm." in stock.notes
    path.write_text(text.format("many"))
    with pytest.raises(InputError, match='the stock of branch "Ulm" in size "M"'):
        parse_stock(path)
    path.write_text(text.format(""))
    assert "read as no stock" in " ".join(parse_stock(path).table.notes)
