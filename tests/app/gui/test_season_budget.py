import time
from dataclasses import replace

import openpyxl
from PySide6.QtCore import Qt

from lotsmith.project.file import read_project
from lotsmith.season.budget.probes import ArticleSearches
from tests.app.gui.buyer import CTRL
from tests.app.gui.test_season_tab import finished
from tests.app.season.sheets import plain_season


def test_a_buyer_without_prices_sees_no_budget(buyer):
    buyer.go_to("Season")
    assert not buyer.sees("udget")
    assert "profit" not in str(buyer.table("Season overview"))


def test_a_budget_is_planned_raised_undone_stopped_and_lifted(newcomer, tmp_path, monkeypatch):
    buyer = newcomer
    season = plain_season(tmp_path, 3, 8, aim="profit", price="7 EUR", retail=20)
    buyer.choose_file(buyer.menu("Season", "Import a season sheet…"), season)
    finished(buyer)
    buyer.result()
    buyer.go_to("Compare")
    buyer.click("Keep")
    buyer.click("Accept")
    buyer.go_to("Season")

    def pieces():
        return [int(row[2] or 0) for row in buyer.table("Season overview")[1:]]

    def within(budget):
        buyer.type("Budget", budget)
        buyer.press(Qt.Key.Key_Return)
        return finished(buyer)

    accepted = pieces()[0]
    assert within("much") == "Type the budget as an amount, such as 250,000."
    assert "A budget of 100 EUR is too small" in within("100")
    free = pieces()
    assert 'Counted as accepted: "A0".' in within("1,400")
    tight = pieces()
    assert (tight[0], tight[-1]) == (accepted, 200)
    assert buyer.table("Season overview")[0][4:6] == ["Value in EUR", "Expected profit in EUR"]
    assert buyer.sees("The orders cost 1,400 EUR of a budget of 1,400 EUR.")
    assert buyer.sees("in eight seasons of ten")
    (tmp_path / "out").mkdir()
    buyer.choose_file("Export all…", tmp_path / "out")
    assert "Exported 3 of 3" in finished(buyer)
    order = openpyxl.load_workbook(tmp_path / "out" / "A2.xlsx")["Order"]
    assert list(order.values)[-1][-1] == tight[2]

    within("1750")
    assert 248 <= pieces()[-1] <= 250
    buyer.click_cell("Season overview", 0, 0)
    buyer.press(Qt.Key.Key_Z, CTRL)
    assert pieces() == tight
    assert buyer.sees("The orders cost 1,400 EUR of a budget of 1,400 EUR.")
    assert not buyer.sees("They are expected to earn")

    def endless(subject, stop):
        while not stop():
            time.sleep(0.002)
        return []

    monkeypatch.setattr(ArticleSearches, "stretches", endless)
    buyer.click("Plan within the budget")
    buyer.wait(lambda: buyer.sees("Budget: 1 of 2") and buyer.sees("Stop"))
    buyer.click("Stop")
    assert (finished(buyer), pieces()) == ("Cancelled.", tight)
    buyer.click("Lift the budget")
    assert pieces() == free
    assert not buyer.sees("Lift the budget")
    assert not buyer.sees("The orders cost")


def test_a_budget_leaves_the_buyers_terms_alone_and_is_saved_with_the_project(newcomer, tmp_path):
    buyer = newcomer
    season = plain_season(tmp_path, 2, 8, aim="profit", price="7 EUR", retail=20)
    buyer.choose_file(buyer.menu("Season", "Import a season sheet…"), season)
    finished(buyer)
    free, asked = buyer.result().total, buyer.window.workspace.article.asked
    buyer.go_to("Season")
    buyer.type("Budget", "900")
    buyer.press(Qt.Key.Key_Return)
    finished(buyer)
    buyer.go_to("Plan")
    cut = buyer.result().total
    assert cut < free
    assert buyer.sees(f"budget holds this article to at most {cut} pieces")
    assert (buyer.window.workspace.article.asked, buyer.window.workspace.article.scenarios) == (
        asked,
        (),
    )

    buyer.click("Ban lot-type A")
    assert buyer.result().total <= cut
    assert replace(buyer.window.workspace.article.asked, forbid=()) == asked
    buyer.choose_file(buyer.menu("File", "Save"), tmp_path / "p.lotsmith")
    saved = read_project(tmp_path / "p.lotsmith")
    assert (saved.season.budget, saved.article.terms.between[1]) == (900, cut)

    buyer.click("Plan it without")
    assert buyer.result().total > cut
    buyer.go_to("Season")
    assert buyer.sees("of a budget of 900 EUR. Plan within the budget again.")
