"""A short delivery and a reserve in the window. Neither takes the order's place."""

from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from lotsmith.demand.lot_text import Lot
from lotsmith.planning.terms.aims import Profit
from lotsmith.project.file import read_project
from tests.app.gui.buyer import CTRL, Buyer

SHORT, RESERVE = "Share out a short delivery…", "Send the reserve…"


def in_dialog(buyer, opening, act):
    """`act` gets a buyer who sees only the dialog, and must close it."""
    faults = []

    def answer():
        dialog = QApplication.activeModalWidget()
        if dialog is None:
            QTimer.singleShot(1, buyer.window, answer)
            return
        try:
            dialog.activateWindow()
            buyer.wait(dialog.isActiveWindow)
            act(Buyer(dialog, buyer.qtbot))
            assert not dialog.isVisible()
        except Exception as fault:
            faults.append(fault)
            dialog.reject()

    QTimer.singleShot(0, buyer.window, answer)
    opening()
    if faults:
        raise faults[0]
    buyer.window.activateWindow()
    buyer.wait(buyer.window.isActiveWindow)


def come(buyer, lots):
    def act(dialog):
        dialog.fill({f"Lots of {name}": count for name, count in lots.items()})
        dialog.press(Qt.Key.Key_Return)

    in_dialog(buyer, buyer.menu("Plan", SHORT), act)
    return buyer.result()


@pytest.mark.painted
def test_a_short_delivery_is_shared_out_and_exported_and_the_order_stays(buyer, tmp_path):
    order, space = buyer.result(), buyer.window.workspace
    assert not buyer.window.menus["reserve"].isEnabled()
    first = order.lot_types[0]

    def mistype(dialog):
        assert dialog.find("Lots of A").text() == str(first.lots)
        dialog.type("Lots of A", "some")
        dialog.click("Share them out")
        assert dialog.sees("Lots of A: ")
        dialog.click("Cancel")

    in_dialog(buyer, buyer.menu("Plan", SHORT), mistype)
    assert not space.article.scenarios

    short = come(buyer, {"A": first.lots - 5})
    came = order.total - 5 * sum(first.pieces)
    assert short.total + sum(lots * lot.pieces for lots, lot in short.unshared) == came
    assert buyer.sees(f"Short delivery of {came} pieces, against {order.total} ordered.")
    moved = (short.supply != order.supply).any(1)
    changed = [name for name, differs in zip(order.demand.branches, moved, strict=True) if differs]
    buyer.click("Which branches")
    assert [row[0] for row in buyer.table("Changed branches")[1:]] == changed
    buyer.click("Accept")
    assert "cannot become the order" in buyer.message()
    buyer.click("Keep")
    buyer.click("Accept")
    buyer.pick("Scenario", "Order")
    buyer.click("Withdraw")
    assert "Return to the order first" in buyer.message()

    def for_the_supplier(dialog):
        dialog.find("For the supplier").setFocus()
        dialog.press(Qt.Key.Key_Space)
        dialog.click("Continue…")
        assert dialog.sees("it is no order for the supplier")
        dialog.click("Cancel")

    in_dialog(buyer, buyer.menu("File", "Export order…"), for_the_supplier)
    assert f"the delivery of {short.total} pieces" in buyer.export(tmp_path / "short.xlsx")
    cells = [row[0] for row in openpyxl.load_workbook(tmp_path / "short.xlsx")["Changes"].values]
    assert [cell for cell in cells if cell in order.demand.branches] == changed

    buyer.choose_file("Save", tmp_path / "short.lotsmith")
    buyer.wait(lambda: not space.modified)
    stored = read_project(tmp_path / "short.lotsmith").article
    assert (stored.order.plan.total, stored.plan.total) == (order.total, short.total)
    buyer.go_to("Plan")
    buyer.click("Back to the order")
    assert buyer.result() is order
    for _ in ("the way back", "keeping", "the short delivery"):
        buyer.press(Qt.Key.Key_Z, CTRL)
    assert (buyer.result().total, space.article.scenarios) == (order.total, ())


def test_a_reserve_shows_in_the_figures_and_is_sent_where_the_stock_has_gone(buyer, tmp_path):
    buyer.press(Qt.Key.Key_K, CTRL)
    buyer.press(Qt.Key.Key_Return)
    buyer.go_to("Plan")
    buyer.fill({"Pieces to order": 1000})
    buyer.click("Stock in the branches")
    buyer.type("Hold back", "20")
    order = buyer.result()
    held = order.total - int(order.supply.sum())
    low, high = order.terms.between
    assert buyer.sees(f"holds back {held} pieces")
    assert buyer.sees(f"{low:,} to {high:,} pieces")
    buyer.go_to("Compare")
    rows = {row[0]: row[2].split()[-1] for row in buyer.table("Side by side") if row[2]}
    assert rows["Pieces held back"] == str(held)
    assert float(rows["Over"]) == pytest.approx(order.over, abs=0.06)

    stock = tmp_path / "stock.csv"
    lines = (f"{n:03}" + f",{0 if n <= 10 else 50}" * 4 for n in range(1, 41))
    stock.write_text("\n".join(["Branch,S,M,L,XL", *lines]))

    def act(dialog):
        dialog.click("Share them out")
        assert dialog.sees("Choose the file")
        dialog.choose_file("Choose the stock file", stock)
        dialog.type("Pieces that you still expect to sell", "500")
        dialog.press(Qt.Key.Key_Return)

    in_dialog(buyer, buyer.menu("Plan", RESERVE), act)
    second = buyer.result()
    assert second.supply[:10].any()
    assert not second.supply[10:].any()
    assert buyer.sees(f"The reserve has {held} pieces. These stay in the warehouse")
    buyer.export(tmp_path / "second.xlsx")
    assert "Changes" not in openpyxl.load_workbook(tmp_path / "second.xlsx").sheetnames
    buyer.click("Back to the order")
    assert buyer.result() is order
    assert buyer.sees(RESERVE)


def test_a_delivery_has_its_orders_price_and_no_profit_and_a_slip_is_queried(buyer):
    space = buyer.window.workspace
    order = buyer.result()
    space.revise("price", space.article.with_details(replace(space.article.details, price=5.0)))
    space.change("terms", usual=Lot((1, 2, 2, 1)), retail=12.0, price_breaks=((order.total, 4.0),))
    first = buyer.result().lot_types[0]

    def slip(dialog):
        dialog.type("Lots of A", f"{first.lots}0")
        dialog.click("Share them out")
        assert dialog.sees("is more than the order has")
        dialog.type("Lots of A", str(first.lots - 5))
        dialog.click("Share them out")

    in_dialog(buyer, buyer.menu("Plan", SHORT), slip)
    short = buyer.result()
    assert short.total < order.total
    assert buyer.sees(f"Value on screen {4 * short.total:,.2f}")
    buyer.go_to("Compare")
    assert buyer.sees("it shares out lots that were bought already")
    buyer.click("Keep")
    space.return_to_order()
    space.return_to(space.article.scenario("Short delivery"))
    assert buyer.result() is short
    assert space.article.details.price == 5


def test_a_reserve_for_profit_is_kept_saved_and_sent_with_one_profit_throughout(buyer, tmp_path):
    space = buyer.window.workspace
    space.revise("price", space.article.with_details(replace(space.article.details, price=5.0)))
    space.change("terms", retail=12.0, aim=Profit(), multiples=(1, 5), carton=(6,))
    at_once = buyer.result()
    buyer.press(Qt.Key.Key_K, CTRL)
    buyer.press(Qt.Key.Key_Return)
    buyer.go_to("Plan")
    buyer.click("Stock in the branches")
    buyer.type("Hold back", "20")
    order = buyer.result()
    held, profit = order.total - int(order.supply.sum()), f"{round(at_once.money.profit):,}"
    assert held == pytest.approx(order.total / 5, abs=3)
    assert buyer.sees(f"holds back {held} pieces")
    assert buyer.sees(f"{profit} profit")
    assert buyer.sees("A reserve counts as if it went out with the first delivery.")
    buyer.go_to("Compare")
    rows = {row[0]: row[1:3] for row in buyer.table("Side by side")}
    assert [cell.split()[-1] for cell in rows["Expected profit"]] == [profit] * 2
    buyer.go_to("Plan")
    buyer.press(Qt.Key.Key_Z, CTRL)
    assert not buyer.result().has_reserve
    buyer.type("Hold back", "20")
    order = buyer.result()

    buyer.export(tmp_path / "order.xlsx")
    summary = openpyxl.load_workbook(tmp_path / "order.xlsx")["Summary"].values
    written = next(row[1] for row in summary if row[0] == "Expected profit")
    assert written == pytest.approx(at_once.money.profit)
    stock = tmp_path / "stock.csv"
    lines = (f"{n:03}" + f",{0 if n <= 10 else 50}" * 4 for n in range(1, 41))
    stock.write_text("\n".join(["Branch,S,M,L,XL", *lines]))

    def act(dialog):
        dialog.choose_file("Choose the stock file", stock)
        dialog.type("Pieces that you still expect to sell", "500")
        dialog.press(Qt.Key.Key_Return)

    in_dialog(buyer, buyer.menu("Plan", RESERVE), act)
    second = buyer.result()
    assert 0 < second.supply[:10].sum() == second.total <= held
    buyer.choose_file("Save", tmp_path / "held.lotsmith")
    buyer.wait(lambda: not space.modified)
    stored = read_project(tmp_path / "held.lotsmith").article.order.plan
    assert (stored.lot_types, stored.packs()) == (order.lot_types, order.packs())
    assert stored.money.profit == pytest.approx(at_once.money.profit)
    buyer.click("Back to the order")
    assert buyer.sees(f"{profit} profit")
