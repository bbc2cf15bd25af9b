import pytest
from PySide6.QtCore import Qt

import lotsmith
from lotsmith.demand.lot_text import Lot
from tests.app.demand.shops import saved, simulate
from tests.app.gui.buyer import CTRL
from tests.app.gui.test_estimate_page import estimate

CLOSED = ("0002", "0005")


@pytest.fixture
def seller(newcomer, tmp_path):
    """Has estimated from the sales of twelve shops, two of which closed early."""
    sales = simulate(12, 4, pieces=40)[1]
    late = sales["date"].astype(str) > "2025-04-01"
    till = saved(sales[~(late & sales["branch"].isin(CLOSED))], tmp_path / "till.csv")
    newcomer.click("Estimate from sales…")
    newcomer.choose_file("Choose sales", till)
    assert estimate(newcomer).closed == CLOSED
    newcomer.click("Use this demand")
    newcomer.result()
    return newcomer


def opened(buyer, path, row):
    path.write_text("Branch,S,M,L\n" + "".join(f"b{n},{row}\n" for n in range(30)))
    return buyer.open(path)


def test_an_ordinary_sheet_is_asked_nothing(buyer):
    assert not any(map(buyer.sees, ("How many", "closed", "nothing, though", "Figures and")))


def test_only_a_whole_answer_becomes_the_quantity_and_carton(seller):
    before = seller.terms
    assert seller.sees("How many will you order, and in what carton?")
    for total, carton in [("12.000", "12"), ("600", "1x"), ("", ""), ("9" * 14, "")]:
        seller.fill({"Pieces you will order": total, "Pieces in a carton": carton})
        seller.press(Qt.Key.Key_Return)
        assert seller.sees("⚠ Pieces")
        assert (seller.terms, seller.window.workspace.typo) == (before, "")
    seller.fill({"Pieces you will order": "600", "Pieces in a carton": "6, 12"})
    assert seller.terms == before
    seller.click("Plan with this")
    assert (seller.terms.total, seller.terms.carton) == (600, (6, 12))
    assert not seller.sees("How many")
    seller.press(Qt.Key.Key_Z, CTRL)
    assert seller.terms == before
    assert seller.sees("How many will you order")


def test_a_huge_sheet_is_asked_about_until_dismissed_and_so_is_the_next(newcomer, tmp_path):
    opened(newcomer, tmp_path / "year.csv", "200,400,200")
    assert newcomer.sees("24,000 pieces is a lot for one order")
    newcomer.type("Pieces you will order", "900")
    newcomer.press(Qt.Key.Key_Return)
    assert newcomer.sees("How many pieces go in a carton?")
    newcomer.type("Pieces in a carton", "1")
    newcomer.click("Dismiss the question")
    assert not newcomer.sees("How many")
    assert newcomer.terms.carton is None
    opened(newcomer, tmp_path / "other.csv", "200,400,300")
    assert newcomer.find("Pieces in a carton").text() == ""
    newcomer.window.workspace.show_article(0)
    assert not newcomer.sees("How many")


def test_closed_shops_are_left_out_also_after_reopening(seller, start_window, tmp_path):
    seller.choose_file("Save", tmp_path / "p.lotsmith")
    seller.wait(lambda: not seller.window.workspace.modified)
    again = start_window()
    again.open(tmp_path / "p.lotsmith")
    assert again.sees("2 shops seem closed")
    assert again.sees("come from past sales")
    again.click("Leave them out")
    assert not set(CLOSED) & set(again.result().demand.branches)
    assert not again.sees("seem closed")
    again.click("Undo")
    assert again.terms.exclude == ()
    again.click("Still open")
    assert not again.sees("seem closed")
    assert len(again.result().demand.branches) == 12


def test_a_workbook_of_the_estimate_still_knows_the_closed_shops(seller, start_window, tmp_path):
    seller.go_to("Demand")
    seller.choose_file("Export demand…", tmp_path / "window.xlsx")
    seller.message()
    lotsmith.write_demand(lotsmith.estimate(tmp_path / "till.csv"), tmp_path / "script.xlsx")
    for name in ("window.xlsx", "script.xlsx"):
        again = start_window()
        again.open(tmp_path / name)
        assert again.sees("come from past sales")
        again.click("Leave them out")
        assert again.terms.exclude == CLOSED


def test_a_size_without_pieces_is_named_and_mended(newcomer, tmp_path):
    assert not opened(newcomer, tmp_path / "d.csv", "0.2,3,2.8").supply[:, 0].any()
    assert newcomer.sees("Size S gets nothing, though the branches want 6 pieces.")
    newcomer.click("Put it in every lot")
    assert newcomer.result().supply[:, 0].any()
    assert not newcomer.sees("gets nothing")
    newcomer.click("Undo")
    newcomer.result()
    newcomer.click("Dismiss the line about sizes")
    assert not newcomer.sees("gets nothing")


def test_the_figures_have_one_base_when_a_branch_is_left_out(buyer):
    space, figures = buyer.window.workspace, buyer.window.plan.figures
    space.change("leave out", exclude=("003",))
    free, whole = buyer.result(), space.article.demand
    share = 100 * whole.values[2].sum() / whole.total
    assert buyer.sees(f"count 39 of 40 branches. What is left out has {share:.1f} % of the demand")
    assert "of demand met" in figures.comparison.value.text()
    space.toggle_lock(Lot((3, 1, 1, 3)))
    space.change("one", lot_types=3)
    more = buyer.result().objective - free.objective
    assert more > 0.05
    expected = f"+{more:.1f}".removesuffix(".0") + " off demand"
    buyer.wait(lambda: figures.comparison.value.text() == expected)
    assert figures.comparison.detail.text().endswith("more than without your choices")
