"""The order that leaves is the one that the buyer meant."""

import openpyxl
import pytest
from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from lotsmith.planning.other_totals import ordering_about
from lotsmith.planning.terms.declared import Terms
from lotsmith.project import settings
from lotsmith.project.file import read_project
from tests.app.gui.buyer import CTRL
from tests.app.gui.clipping import clipped
from tests.app.gui.orders import announced, export_all, import_season, order_line, written
from tests.app.season.sheets import write_demand, write_season

Key = Qt.Key


def share_out(buyer, lots=80, pack="1-2-2-1"):
    buyer.result()
    buyer.go_to("Compare")
    buyer.fill({"Lots of pack 1": lots, "Pack 1": pack})
    buyer.click("Share it out")
    buyer.result()


def set_price(buyer, text):
    if not buyer.sees("Price of a piece"):
        buyer.click("Prices and profit")
    buyer.type("Price of a piece", text)


@pytest.fixture
def strayed(buyer):
    """An offer of 480 pieces is accepted, and the screen has moved on to about 700."""
    share_out(buyer)
    buyer.click("Keep")
    buyer.click("Accept")
    buyer.click("Drop: An offer of 1 pack")
    buyer.type("Pieces to order", "700")
    buyer.go_to("Plan")
    assert buyer.result().total > 600
    return buyer


def test_accept_takes_the_plan_in_view(buyer, tmp_path):
    share_out(buyer)
    buyer.click("Accept")
    buyer.go_to("Plan")
    assert order_line(buyer) == "✓ This is the order: “Their offer”, 480 pieces, as accepted."
    buyer.export(tmp_path / "o.xlsx")
    assert written(tmp_path / "o.xlsx") == (480, None)


def test_accept_never_takes_the_earlier_plan_while_the_new_one_is_sought(buyer):
    buyer.go_to("Compare")
    buyer.fill({"Lots of pack 1": 80, "Pack 1": "1-2-2-1"})
    share, accept = buyer.find("Share it out"), buyer.find("Accept")
    for button in (share, accept):
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)
    assert buyer.window.workspace.article.accepted is None


def test_every_way_out_writes_the_accepted_order(strayed, tmp_path):
    assert order_line(strayed).startswith(
        "⚠ This is not the order. The order is “Their offer”, 480"
    )
    assert not clipped(strayed.window)
    said = strayed.export(tmp_path / "o.xlsx", "The accepted order")
    assert "480 pieces, as accepted in “Their offer”" in said
    export_all(strayed, tmp_path / "all")
    assert any("exported as accepted: “shirts”" in text for text in strayed.asked)
    assert written(tmp_path / "o.xlsx") == written(tmp_path / "all" / "shirts.xlsx") == (480, None)
    strayed.click("Show the order")
    assert (strayed.result().total, order_line(strayed)[0]) == (480, "✓")


def test_exporting_the_plan_on_screen_makes_it_the_order(strayed, tmp_path):
    total = strayed.result().total
    strayed.export(tmp_path / "o.xlsx", "The plan on screen")
    export_all(strayed, tmp_path / "all")
    assert written(tmp_path / "o.xlsx") == written(tmp_path / "all" / "shirts.xlsx")
    assert written(tmp_path / "o.xlsx") == announced(strayed) == (total, None)
    strayed.press(Key.Key_Z, CTRL)
    assert announced(strayed) == (480, None)


def test_enter_does_not_choose_between_two_orders(strayed):
    still_open = []

    def answer():
        dialog = QApplication.activeModalWidget()
        QTest.keyClick(dialog, Key.Key_Return)
        still_open.append((dialog.isVisible(), clipped(dialog)))
        dialog.reject()

    button = strayed.find("Export order")
    QTimer.singleShot(0, answer)
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)
    assert still_open == [(True, [])]


def test_the_accepted_order_leaves_though_the_terms_on_screen_have_no_plan(strayed, tmp_path):
    strayed.fill({"Lots per branch, at least": 1, "Pieces to order": 9})
    assert strayed.result().status == "infeasible"
    strayed.export(tmp_path / "o.xlsx")
    assert written(tmp_path / "o.xlsx") == (480, None)


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("Pieces to order", "600", "12.000"),
        ("Tolerance in percent", "3", "2.5.1"),
        ("Lots per branch, at most", "9", "3x"),
        ("Price of a piece", "4.20", "3.9o"),
        ("Delivery date", "2027-03-31", "2027-04-311"),
    ],
)
def test_a_refused_entry_leaves_the_last_accepted_value_in_force(buyer, name, good, bad):
    space = buyer.window.workspace
    buyer.menu("Article", "Make a copy")()
    buyer.click("Prices and profit")
    buyer.click("Order details")
    buyer.type(name, good)
    buyer.press(Key.Key_Return)
    meant, steps = (space.terms, space.article.details), space.history.count()
    buyer.type(name, bad)
    assert (space.terms, space.article.details, space.history.count()) == (*meant, steps)
    assert not buyer.find("Export order").isEnabled()
    buyer.pick("Current article", "shirts")
    assert "its last accepted value was kept" in buyer.message()
    assert (buyer.find(name).text(), space.typo) == ("", "")
    article = space.project.articles[1]
    assert (article.terms, article.details) == meant


def test_a_half_typed_total_is_neither_saved_nor_exported(buyer, tmp_path):
    total = buyer.result().total
    buyer.menu("Article", "Make a copy")()
    buyer.type("Pieces to order", "12.000")
    buyer.choose_file("Save", tmp_path / "p.lotsmith")
    assert read_project(tmp_path / "p.lotsmith").article.terms.total is None
    buyer.pick("Current article", "shirts")
    export_all(buyer, tmp_path / "all")
    assert written(tmp_path / "all" / "shirts (2).xlsx") == (total, None)


def test_an_error_at_the_foot_of_the_terms_is_scrolled_into_view(buyer):
    buyer.click("Order details")
    buyer.type("Delivery date", "x")
    error = buyer.find("Delivery date").parent().error
    buyer.wait(lambda: error.visibleRegion().boundingRect() == error.rect())
    assert error.mapTo(buyer.window, QPoint(0, error.height())).y() <= buyer.window.height()


def test_a_scenario_keeps_its_price(buyer, start_window, tmp_path):
    set_price(buyer, "€4.20")
    ours = buyer.result().total
    buyer.go_to("Compare")
    buyer.click("Keep")
    set_price(buyer, "3.90")
    share_out(buyer)
    table = {row[0]: row[1:] for row in buyer.table("Side by side")}
    assert table[""] == ["Our ask", "On screen"]
    saving = ours * 4.2 - 480 * 3.9
    assert table["Value"] == [f"{ours * 4.2:,.2f}", f"(−{saving:,.2f})  1,872.00"]
    buyer.pick("Scenario", "Our ask")
    buyer.click("Accept")
    buyer.choose_file("Save", tmp_path / "p.lotsmith")
    later = start_window()
    later.open(tmp_path / "p.lotsmith")
    assert f"{ours} pieces at 4.20 EUR" in order_line(later)
    later.export(tmp_path / "o.xlsx", "The accepted order")
    assert written(tmp_path / "o.xlsx") == (ours, 4.2)
    later.click("Show the order")
    later.click("Prices and profit")
    assert (later.find("Price of a piece").text(), later.find("Currency").text()) == ("4.20", "EUR")


def test_the_supplier_and_the_warehouse_get_their_own_file(buyer, tmp_path):
    def type_company():
        QTest.keyClicks(QApplication.activeModalWidget().findChild(QLineEdit), "Nord & Co")

    buyer.click("Order details")
    buyer.fill({"Order date": "1.2.2027", "Delivery date": "2027-01-31"})
    assert buyer.sees("is before the order date")
    buyer.type("Delivery date", "31 March 2027")
    button = buyer.find("Export order")
    QTimer.singleShot(0, type_company)
    buyer.choose_file(button.click, tmp_path / "s.xlsx", "For the supplier")
    buyer.message()
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    text = " ".join(str(cell) for row in book["Order"].values for cell in row)
    assert (book.sheetnames, settings.company()) == (["Order"], "Nord & Co")
    assert all(part in text for part in ("Nord & Co", "2027-02-01", "2027-03-31"))
    export_all(buyer, tmp_path / "all", "For the warehouse")
    sheets = openpyxl.load_workbook(tmp_path / "all/for the warehouse/shirts.xlsx").sheetnames
    assert "Allocation" in sheets
    assert not {"Order", "Summary"} & set(sheets)


def test_export_all_moves_away_the_workbook_of_an_article_without_a_plan(buyer, tmp_path):
    out = tmp_path / "all"
    for _ in range(2):
        buyer.menu("Article", "Make a copy")()
    export_all(buyer, out)
    buyer.menu("Article", "Remove from the project")()
    buyer.fill({"Lots per branch, at least": 1, "Pieces to order": 9})
    said = export_all(buyer, out)
    assert "Its earlier workbook is now in the folder outdated" in said
    assert "no longer in the season: shirts (2) (2).xlsx" in said
    assert [(out / n).exists() for n in ("shirts (2).xlsx", "outdated/shirts (2).xlsx")] == [0, 1]


def test_a_season_sheet_imported_again_keeps_the_buyers_choices_and_says_so(newcomer, tmp_path):
    buyer, path = newcomer, tmp_path / "s.csv"
    write_demand(tmp_path / "d.csv", 1)
    row = {"article": "Tee", "demand": "d.csv", "total": 300, "carton": "6"}
    import_season(buyer, write_season(path, [row]))
    buyer.go_to("Plan")
    buyer.result()
    buyer.click_cell("Branches", 2, 0)
    buyer.press(Key.Key_Delete)
    left_out, accepted = buyer.terms.exclude, buyer.result().total
    buyer.go_to("Compare")
    buyer.click("Accept")
    buyer.click("Order details")
    buyer.type("Order number", "0815")
    said = import_season(buyer, write_season(path, [row | {"total": 5000, "carton": ""}]))
    assert "the pieces to order from 300 to 5,000, the cartons from 6 to none" in said
    assert "It keeps what you set for the branches left out." in said
    assert f"Its order stays as accepted, {accepted} pieces" in said
    assert (len(left_out), buyer.terms.exclude, buyer.terms.carton) == (1, left_out, None)
    assert buyer.find("Order number").text() == "0815"
    assert buyer.table("Season overview")[1][1:3] == ["Accepted; changed since", str(accepted)]


def test_terms_that_a_new_demand_has_no_place_for_are_named(buyer, tmp_path):
    buyer.click("Lock lot-type A")
    (tmp_path / "socks.csv").write_text("Branch,S,M\na,1,2\nb,3,4\n")
    buyer.choose_file(buyer.menu("Article", "Replace its demand…"), tmp_path / "socks.csv")
    assert "What you set for the locks does not suit this demand" in buyer.message()


@pytest.mark.parametrize("key", [Key.Key_E, Key.Key_K])
def test_a_text_box_leaves_the_commands_their_keys(buyer, key):
    """Qt offers each key to the box first, which on Linux would take these two."""
    offered = []

    class Claiming(QLineEdit):
        def event(self, event):
            if event.type() == QEvent.Type.ShortcutOverride:
                offered.append(event.key())
            return super().event(event)

    claiming = Claiming(buyer.window.plan)
    claiming.show()
    claiming.setFocus()
    for each in (key, Key.Key_Left):
        QApplication.sendEvent(claiming, QKeyEvent(QEvent.Type.ShortcutOverride, each, CTRL))
    assert set(offered) == {Key.Key_Left}


def test_long_values_and_compare_are_not_clipped(buyer):
    buyer.type("Pieces to order", "113470")
    buyer.click("Use an interval")
    buyer.fill({"Order at least": "", "Order at most": ""})
    set_price(buyer, "4.2")
    buyer.result()
    buyer.go_to("Compare")
    buyer.click("Accept")
    assert not clipped(buyer.window)


def test_a_refused_entry_does_not_hold_back_the_others(buyer):
    buyer.menu("Article", "Make a copy")()
    set_price(buyer, "4.x")
    buyer.type("Pieces to order", "600")
    buyer.click("At most 2 lot-types")
    buyer.wait(lambda: buyer.sees("see “Price of a piece”"))
    buyer.pick("Current article", "shirts")
    assert "“Price of a piece” for shirts (2)" in buyer.message()
    terms = buyer.window.workspace.project.articles[1].terms
    assert (terms.total, terms.lot_types) == (600, 2)


def test_an_export_straight_after_typing_offers_the_new_plan(strayed, tmp_path):
    def type_and_export():
        QTest.keyClicks(box, "0")
        QTest.keyClick(box, Key.Key_E, CTRL)

    box = strayed.find("Pieces to order")
    box.setFocus()
    strayed.choose_file(type_and_export, tmp_path / "o.xlsx", "The plan on screen")
    strayed.message()
    assert 6650 <= written(tmp_path / "o.xlsx")[0] <= 7350


def test_an_order_accepted_without_a_price_takes_the_first_one_only(buyer):
    total = buyer.result().total
    buyer.go_to("Compare")
    buyer.click("Accept")
    for price, start in ("4.25", "✓ This is the order"), ("3.90", "⚠ The price on screen"):
        set_price(buyer, price)
        buyer.press(Key.Key_Return)
        assert announced(buyer) == (total, 4.25)
        assert order_line(buyer).startswith(start)
    for _ in range(2):
        buyer.press(Key.Key_Z, CTRL)
    assert announced(buyer) == (total, None)


def test_a_typed_offer_stays_with_its_article(buyer):
    buyer.menu("Article", "Make a copy")()
    buyer.go_to("Compare")
    buyer.fill({"Lots of pack 1": 80, "Pack 1": "1-2-2-1"})
    for article, lots in ("shirts", ""), ("shirts (2)", "80"):
        buyer.pick("Current article", article)
        buyer.result()
        assert buyer.find("Lots of pack 1").text() == lots


def test_the_curve_over_the_total_leaves_room_for_whole_cartons():
    assert ordering_about(Terms(carton=(12,)), 1890).between == (1884, 1896)
