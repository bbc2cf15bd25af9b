import pytest
from PySide6.QtCore import Qt

from lotsmith.project.comparison import side_by_side
from tests.app.gui.buyer import CTRL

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
