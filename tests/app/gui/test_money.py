"""Prices, profit and what a concession is worth, in the window."""

import re

import openpyxl
import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest

import lotsmith
from lotsmith.gui.shell.tabs import COMPARE
from lotsmith.planning.terms.declared import Terms
from lotsmith.project.model import Origin
from tests.app.gui.buyer import CTRL
from tests.app.gui.clipping import clipped

ASSUMED = "sales between 64 % and 140 % of the forecast in eight seasons of ten"


@pytest.fixture
def buyer(newcomer, sheet):
    """With few lot-types to choose from, and the prices unfolded."""
    terms = Terms(2, per_size=(1, 2), multiples=(0, 5))
    newcomer.window.workspace.start_with(lotsmith.read_demand(sheet), Origin(), terms)
    newcomer.click("Prices and profit")
    return newcomer


@pytest.fixture
def trader(buyer):
    buyer.fill({"Price of a piece": "4.2", "Retail price": "12.9"})
    buyer.result()
    return buyer


def aim_at(buyer, aim="The most expected profit"):
    QTest.mouseClick(buyer.find(aim), Qt.MouseButton.LeftButton, pos=QPoint(8, 8))


def undo(buyer):
    buyer.press(Qt.Key.Key_Z, CTRL)
    return buyer.result()


def compared(buyer):
    """The figures of each line, without their differences."""
    rows = buyer.table("Side by side")[1:]
    return {label: [cell.split("  ")[-1] for cell in cells] for label, *cells in rows}


def chart_of(buyer):
    curve = buyer.window.tab(COMPARE).totals
    buyer.wait(lambda: curve.points and not curve.search.busy, 60_000)
    return curve


def order_at(buyer, curve, total):
    at = curve.profits.place_of(total).toPoint()
    QTest.mouseClick(curve.profits, Qt.MouseButton.LeftButton, pos=at)
    return buyer.result()


@pytest.mark.painted
def test_a_negotiation_in_money(trader, start_window, tmp_path):
    buyer, ask = trader, trader.result()
    for text in (f"{ask.money.profit:,.0f}", ASSUMED, f"{ask.money.sell_through:.0f} % sell-"):
        assert buyer.sees(text)
    buyer.wait(lambda: buyer.sees("a piece, at this quantity."))
    buyer.click("Profit by quantity")
    buyer.click("Keep")

    buyer.fill({"Break 1, from pieces": 700, "Break 1, price": "3.90"})
    buyer.result()
    curve = chart_of(buyer)
    shown = curve.points[min(total for total in curve.points if total >= 700)].result
    larger = order_at(buyer, curve, shown.total)
    assert (larger.money.profit, larger.money.price) == (shown.money.profit, 3.9)
    assert larger.demand.total == ask.demand.total
    assert not curve.search.busy  # the points stay
    assert buyer.sees(f"Order value {3.9 * larger.total:,.2f}")
    lines = compared(buyer)
    assert lines["Price of a piece"] == ["4.20", "3.90"]
    assert lines["Expected profit"] == [f"{each.money.profit:,.0f}" for each in (ask, larger)]
    equal = 3.9 + (larger.money.profit - ask.money.profit) / larger.total
    (said,) = set(lines["As good as “Our ask” at"]) - {"–"}
    assert 0 <= equal - float(said) < 0.01
    assert buyer.sees(f"“On screen” is as good as “Our ask” at {said} a piece.")
    assert clipped(buyer.window) == []

    aim_at(buyer)
    best = buyer.result()
    assert best.money.profit >= larger.money.profit
    buyer.type("Name of the scenario", "Most profit")
    buyer.click("Accept")
    buyer.choose_file("Export comparison…", tmp_path / "compared.xlsx")
    buyer.message()
    cells = [
        c for row in openpyxl.load_workbook(tmp_path / "compared.xlsx").active.values for c in row
    ]
    assert round(best.money.profit) in cells
    assert any(ASSUMED in str(cell) for cell in cells)
    buyer.go_to("Plan")
    assert buyer.sees("Take the break at 700 pieces, for 3.90 a piece. At 4.20, the best order")
    assert buyer.sees(f"“Most profit”, {best.total} pieces at 3.90, as accepted")
    assert clipped(buyer.window) == []
    buyer.choose_file("Save", tmp_path / "shirts.lotsmith")
    buyer.wait(lambda: not buyer.window.isWindowModified())

    later = start_window()
    assert later.open(tmp_path / "shirts.lotsmith").money.profit == best.money.profit
    later.click("Prices and profit")
    assert later.find("Break 1, price").text() == "3.90"
    assert later.sees("Take the break at 700 pieces")
    assert later.sees("This is the order")


def test_money_shows_with_two_prices_and_follows_each_of_them(buyer):
    buyer.type("Price of a piece", "7")
    assert buyer.result().money is None
    assert not buyer.sees("sell-through")
    steps = buyer.window.workspace.history.count()
    buyer.type("Retail price", "1")
    assert buyer.sees("1.00 is below the price of 7.00")
    QTest.keyClicks(buyer.find("Retail price"), "9.90")
    first = buyer.result()
    assert (first.terms.retail, buyer.window.workspace.history.count()) == (19.9, steps + 1)
    buyer.type("Price of a piece", "€6")
    assert buyer.result().money.profit == pytest.approx(first.money.profit + first.total)
    assert buyer.sees(f"{first.money.profit + first.total:,.0f} EUR profit")
    assert undo(buyer).money.profit == first.money.profit
    assert undo(buyer).money is None
    assert not buyer.sees("sell-through")


def test_the_aim_profit_frees_the_order_in_one_step(trader):
    trader.click("What counts as a good fit")
    trader.fill({"Forecast of sales": 500, "Pieces to order": 500})
    trader.fill({"Tolerance in percent": 2, "A piece short counts": 2})
    before = trader.terms
    aim_at(trader)
    assert "the short weight was dropped" in trader.window.banner.text
    assert trader.result().total > 510
    assert trader.find("Forecast of sales").text() == "500"
    assert trader.sees("The order chooses its own size")
    trader.click("Use an interval")
    trader.type("Order at most", "400")
    assert trader.result().total <= 400
    trader.click("Free the order")
    assert trader.result().total > 510
    for _ in range(3):
        undo(trader)
    assert trader.terms == before
    assert trader.find("Pieces to order").text() == "500"


def test_a_refusal_stands_at_its_field_in_the_locale_s_numbers(buyer):
    QLocale.setDefault(QLocale("de_DE"))
    aim_at(buyer)
    assert buyer.window.workspace.typo.startswith("Plan for: A profit needs the price")
    buyer.fill({"Price of a piece": "4,20", "Retail price": "12,90"})
    assert buyer.result().terms.aim.name == "profit"
    for name, text, refusal in (
        ("A left-over brings", "5", "A left-over brings 5,00 and costs only 4,20"),
        ("Break 1, price", "4,5", "4,50 from 1.000 pieces is not below the price of 4,20."),
    ):
        buyer.type("Break 1, from pieces", "1.000")
        assert buyer.sees("A break counts once")
        buyer.type(name, text)
        assert refusal in buyer.window.workspace.typo
        assert undo(buyer).terms.salvage == 0
    buyer.type("Uncertainty", "0")
    assert buyer.sees("You assume sales as forecast")


@pytest.mark.patient
def test_under_the_aim_profit_every_comparison_is_in_money(trader):
    trader.type("Usual pack, for comparison", "1-1-1-1")
    aim_at(trader)
    free = trader.result()
    assert trader.sees(f"+{free.money.profit - free.usual.money.profit:,.0f} profit")
    assert trader.sees("Expected profit, by number of lot-types")
    trader.wait(lambda: trader.sees("Two lot-types a branch would earn"), 60_000)
    promised = int(re.search(r"\d+", trader.find("What mixing would save").text())[0])
    trader.click("Allow two")
    assert trader.result().money.profit - free.money.profit >= promised - 0.5
    undo(trader)
    trader.click("Ban lot-type A")
    lost = free.money.profit - trader.result().money.profit
    trader.wait(lambda: trader.sees(f"−{lost:,.0f} profit"))


def test_an_offer_at_a_new_price_is_set_against_the_plan_that_was_kept(trader):
    trader.go_to("Compare")
    trader.click("Keep")
    trader.type("Price of a piece", "3.90")
    trader.result()
    trader.fill({"Lots of pack 1": 80, "Pack 1": "1-2-2-1"})
    trader.click("Share it out")
    trader.result()
    assert trader.table("Side by side")[0] == ["", "Our ask", "On screen"]
    assert compared(trader)["Price of a piece"] == ["4.20", "3.90"]


def test_an_order_accepted_without_a_price_takes_it_beside_a_retail_price(buyer):
    buyer.type("Retail price", "12.90")
    buyer.result()
    buyer.go_to("Compare")
    buyer.click("Accept")
    buyer.type("Price of a piece", "4.20")
    result, article = buyer.result(), buyer.window.workspace.article
    assert not article.strays
    assert article.accepted.plan.money.profit == result.money.profit


def test_each_article_has_its_own_prices_and_chart(trader):
    trader.go_to("Compare")
    first = max(chart_of(trader).points)
    trader.menu("Article", "Make a copy")()
    trader.type("Retail price", "5")
    trader.result()
    assert max(chart_of(trader).points) < first
    trader.press(Qt.Key.Key_Left, Qt.KeyboardModifier.AltModifier)
    assert trader.result().terms.retail == 12.9
    assert trader.find("Retail price").text() == "12.90"


def test_colours_are_compared_by_profit_and_refuse_a_break_within_their_tolerance(trader):
    colours = (("Navy", 60.0), ("Red", 40.0))
    trader.window.workspace.change("colours", colour_split=colours, price_breaks=((500, 4.0),))
    aim_at(trader)
    profit = trader.result().money.profit
    trader.click("Compare the three")
    trader.wait(lambda: trader.sees(f"{profit:,.0f} expected profit, "))
    trader.type("Tolerance in percent", "9")
    assert trader.window.workspace.typo.startswith("Pieces to order: The break at 500 pieces")
