"""The buyer's workbook tells all of the money, the supplier's the price, the warehouse's none."""

import re

import openpyxl
import pytest

import lotsmith
from lotsmith import write_order
from lotsmith.sample import sample_demand
from tests.app.order.test_sending import all_text

WORDS = "profit retail salvage season uncertain forecast break left sell loss sales gain money"


@pytest.fixture(scope="module", params=["fit", "profit"])
def result(request):
    prices = {"price": 7.13, "price_breaks": "9001=6.87,60001=6.41", "retail": 19.93}
    assumed = {"salvage": 3.17, "uncertainty": 27.5, "aim": request.param}
    lots = [[1, 2, 2, 1, 1], [1, 2, 3, 2, 1]]
    return lotsmith.plan(
        sample_demand(), **prices, **assumed, lots=lots, usual=lots[0], sweep=(1, 2)
    )


def secrets_in(path, result):
    money, text = result.money, all_text(path).lower()
    text = re.sub(r"<(?!/?v>)[^>]*>", " ", text) if path.suffix == ".xlsx" else text
    numbers = [float(each) for each in re.findall(r"\d+\.?\d*", text.replace(",", ""))]
    sums = money.profit, money.revenue, *money.profit_range, result.objective, 9001, 60001
    found = [each for each in sums if any(abs(abs(each) - n) < 1 for n in numbers)]
    found += [each for each in (7.13, 6.41, 19.93, 3.17, 27.5) if each in numbers]
    return found + [word for word in WORDS.split() if word in text]


def test_the_buyer_reads_the_money_with_its_assumption(result, tmp_path):
    write_order(result, path := tmp_path / "o.xlsx")
    rows = list(openpyxl.load_workbook(path)["Summary"].values)
    figures = {row[0]: row[1] for row in rows}
    assert figures["Price of a piece"] == 6.87
    assert figures["Value"] == pytest.approx(6.87 * result.total)
    assert figures["Expected profit"] == pytest.approx(result.money.profit)
    assert figures["In a poor season"] < figures["Expected profit"] < figures["In a good season"]
    swept = next(row for row in rows if row[0] == "at most 1")
    assert swept[7] == pytest.approx(result.sweep[0].money.profit)
    assert "% of the forecast in eight seasons of ten" in all_text(path)
    assert {19.93, result.money.profit, "profit"} <= set(secrets_in(path, result))


def test_another_price_on_the_order_is_not_passed_off_as_the_profits(result, tmp_path):
    write_order(result, path := tmp_path / "o.xlsx", price=5)
    assert "at 5.00 a piece" in all_text(path)
    assert "the price that the plan was made for, 6.87 a piece" in all_text(path)


def test_the_buyers_pdf_has_the_money_too(result, tmp_path):
    write_order(result, path := tmp_path / "o.pdf")
    assert f"{6.87 * result.total:,.2f}, at 6.87 a piece" in all_text(path)
    assert {19.93, result.money.profit, "profit"} <= set(secrets_in(path, result))


@pytest.mark.parametrize("name", ["o.xlsx", "o.pdf"])
def test_the_supplier_learns_only_the_price_that_is_paid(result, tmp_path, name):
    write_order(result, path := tmp_path / name, for_="supplier")
    assert f"{6.87 * result.total:,.2f}, at 6.87 a piece" in all_text(path)
    assert secrets_in(path, result) == []


@pytest.mark.parametrize("name", ["o.xlsx", "o.csv"])
def test_the_warehouse_learns_no_money(result, tmp_path, name):
    write_order(result, path := tmp_path / name, for_="warehouse")
    assert secrets_in(path, result) == []
    assert not [word for word in ("6.87", "Value", "a piece") if word in all_text(path)]
