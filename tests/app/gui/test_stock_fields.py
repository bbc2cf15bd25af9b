from unittest.mock import patch

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lotsmith.project.comparison import side_by_side
from lotsmith.stock.preview import is_short
from tests.app.gui.buyer import CTRL, Buyer

FOLD = "Stock in the branches"


@pytest.fixture
def stock(tmp_path):
    path = tmp_path / "stock.csv"
    path.write_text("Branch,S,M,L,XL\n" + "".join(f"{n},1,2,0,1\n" for n in (*range(1, 40), 77)))
    return path


def test_stock_is_chosen_cleared_and_brought_back(buyer, stock):
    without = buyer.result()
    assert not buyer.sees("Stock on hand")
    buyer.click(FOLD)
    buyer.choose_file("Choose the stock file", stock)
    result = buyer.result()
    assert result.on_hand.sum() == 156
    assert result.total < without.total - 100
    assert buyer.sees("that the demand lacks is not counted: 77")
    assert buyer.sees("demand less stock")
    assert not buyer.find("Pieces to order, slider").isEnabled()
    assert buyer.window.plan.table.model.off.sum() == pytest.approx(result.objective)
    compared = side_by_side([without, result], [(None, "")] * 2)
    assert compared["Fit"][1].cells == pytest.approx((without.objective, result.objective))
    assert {line.label: line.cells for line in compared["Fit"]}["Counting a stock of"] == (0, 156)
    assert "Stock on hand" in [line.label for line in compared["Terms that differ"]]
    buyer.click("Clear the stock")
    assert buyer.result().objective == without.objective
    buyer.press(Qt.Key.Key_Z, CTRL)
    assert buyer.result().objective == result.objective


def test_no_export_is_written_over_the_stock_file(buyer, stock):
    before = stock.read_bytes()
    buyer.click(FOLD)
    buyer.choose_file("Choose the stock file", stock)
    buyer.result()
    buyer.choose_file(buyer.window.filing.export_demand, stock)
    assert "stock.csv holds the stock" in buyer.message()
    assert stock.read_bytes() == before


def test_a_bad_stock_file_names_its_cell_and_changes_nothing(buyer, stock):
    stock.write_text(stock.read_text().replace("\n2,1,2", "\n2,1,many"))
    buyer.click(FOLD)
    buyer.choose_file("Choose the stock file", stock)
    assert buyer.sees("stock.csv, cell C3")
    assert buyer.terms.on_hand is None
    buyer.click("Clear the stock")
    assert not buyer.window.workspace.typo


def test_limits_are_typed_and_a_conflict_is_mended_by_a_click(buyer):
    buyer.click(FOLD)
    buyer.type("Display minimum", "S=2, M=3")
    sent = buyer.result().supply
    assert (sent[sent.any(1)][:, :2] >= [2, 3]).all()
    buyer.type("Display minimum", "5")
    buyer.type("Most over demand", "0")
    conflict = buyer.result()
    assert conflict.status == "infeasible"
    buyer.wait(lambda: buyer.sees("No branch can be sent anything"))
    buyer.click(conflict.remedies[0].label)
    assert buyer.result().objective is not None


def asked(buyer, path):
    """Choose a file of stock that brings a question up. The buyer is then in its dialog."""
    buyer.click(FOLD)
    with patch("lotsmith.gui.terms.folded_fields.ask_sources", return_value=[path]):
        buyer.click("Choose the stock file")
    return in_dialog(buyer)


def in_dialog(buyer):
    buyer.wait(QApplication.activeModalWidget)
    return Buyer(QApplication.activeModalWidget(), buyer.qtbot)


def tick_only(dialog, what, name):
    dialog.type(f"Find {what}", name)
    dialog.click(f"Only these {what}")
    dialog.click("Use this stock")


def test_the_product_and_colour_of_an_export_are_asked_for_and_can_be_changed(buyer, stock):
    rows = ["1,Polo,Navy,S,1", "1,Polo,Red,S,2", "1,Tee,Navy,S,4", "2,Tee,Navy,M,-3"]
    stock.write_text("\n".join(["Store,Style,Colour,Size,Stock", *rows]))
    dialog = asked(buyer, stock)
    assert dialog.sees("2 products, and none is called")
    assert not dialog.sees("--")
    assert not dialog.find("Use this stock").isEnabled()
    tick_only(dialog, "products", "Polo")
    tick_only(dialog, "colours", "Red")
    assert buyer.result().on_hand.sum() == 2
    buyer.click("How the stock is read")
    dialog = in_dialog(buyer)
    dialog.click("Use this table")
    tick_only(dialog, "products", "Tee")
    assert buyer.result().on_hand.sum() == 4
    assert buyer.sees("Negative stock counts as none")
    buyer.window.workspace.undo()
    assert buyer.result().on_hand.sum() == 2


def test_a_long_export_is_read_aside_and_its_article_found_by_name(buyer, stock):
    names = ["Shirts", *(f"Other article {n}" for n in range(300))]
    rows = [f"{n},{name},M,2" for n in range(1, 41) for name in names]
    stock.write_text("\n".join(["Store,Style,Size,Stock", *rows]))
    assert not is_short(stock)
    asked(buyer, stock)
    buyer.wait(lambda: buyer.terms.on_hand)
    assert buyer.result().on_hand.sum() == 80
    assert QApplication.activeModalWidget() is None


def test_the_stocks_sentence_comes_once_and_cancel_changes_nothing(buyer, stock):
    stock.write_text("Store,Size,Stock,Półka\n1,S,3,a\n1,M,4,b\n2,S,5,c\n")
    dialog = asked(buyer, stock)
    assert dialog.sees("12 pieces from Stock; not read: Półka")
    dialog.click("Cancel")
    buyer.wait(lambda: QApplication.activeModalWidget() is None)
    assert buyer.terms.on_hand is None
    buyer.click(FOLD)
    QTest.keyClick(asked(buyer, stock).find("The file's cells"), Qt.Key.Key_Return)
    assert buyer.result().on_hand.sum() == 12
    buyer.click("Clear the stock")
    buyer.choose_file("Choose the stock file", stock)
    assert buyer.result().on_hand.sum() == 12
