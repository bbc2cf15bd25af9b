"""A buyer at the supplier's table."""

import itertools
from dataclasses import replace

import numpy as np
import openpyxl
import pypdf
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lotsmith.gui.shell.tabs import COMPARE
from lotsmith.project.file import read_project
from tests.app.gui.buyer import CTRL

Key = Qt.Key


def cells(path, sheet):
    return [
        [cell for cell in row if cell is not None]
        for row in openpyxl.load_workbook(path)[sheet].values
    ]


def pin(buyer, row, lots):
    buyer.click_cell("Branches", row, 0)
    buyer.click("Pin…")
    buyer.type("Pinned lots", str(lots))
    buyer.click("Done")
    buyer.window.activateWindow()
    buyer.wait(buyer.window.isActiveWindow)
    return buyer.result()


def keep(buyer, name):
    buyer.result()
    buyer.go_to("Compare")
    buyer.type("Name of the scenario", name)
    buyer.click("Keep")


@pytest.mark.painted
def test_a_whole_negotiation(newcomer, start_window, sheet, tmp_path, monkeypatch):
    buyer = newcomer
    buyer.open(sheet)
    assert not buyer.window.isWindowModified()
    buyer.type("Pieces to order", "600")
    buyer.click("At most 2 lot-types")
    buyer.click("Order details")
    buyer.click("Prices and profit")
    for name, text in {"Article": "=Tee <b>", "Colour": "navy", "Price of a piece": "4.5"}.items():
        buyer.type(name, text)
    ask = buyer.result()
    assert buyer.sees(f"Order value {ask.total * 4.5:,.2f}")
    keep(buyer, "Our ask")

    buyer.go_to("Plan")
    buyer.click("Lock lot-type A")
    buyer.result()
    steered = pin(buyer, 4, 5)
    assert (steered.status, steered.to_dict()["branches"][4]["lots"]) == ("optimal", 5)
    assert buyer.sees(
        f"+{steered.objective - ask.objective:.1f}".removesuffix(".0") + " off demand"
    )
    keep(buyer, "Flagship")
    table = {row[0]: row[1:] for row in buyer.table("Side by side")}
    assert table[""] == ["Our ask", "Flagship (on screen)"]
    assert table["Pieces off demand"][0] == f"{ask.objective:,.1f}"
    assert table["Pieces off demand"][1].endswith(f"{steered.objective:,.1f}")
    assert table["Pinned"][1].startswith("005=5x")
    assert "Lot-types" not in table

    buyer.pick("Scenario", "Our ask")
    buyer.click("Remove")
    buyer.press(Key.Key_Z, CTRL)
    buyer.pick("Scenario", "Flagship")
    buyer.click("Accept")
    buyer.choose_file("Export comparison…", tmp_path / "comparison.xlsx")
    assert "Wrote" in buyer.message()
    changed = [row[0] for row in cells(tmp_path / "comparison.xlsx", "Branches") if len(row) == 3]
    assert changed[1:] == [
        f"{n + 1:03}" for n in np.flatnonzero((ask.supply != steered.supply).any(1))
    ]

    assert buyer.window.isWindowModified()
    buyer.choose_file("Save", tmp_path / "spring")
    assert not buyer.window.isWindowModified()
    assert buyer.window.close()
    sheet.unlink()

    monkeypatch.setattr("lotsmith.gui.state.live_plan._plan", None)  # any search would now fail
    later = start_window()
    stored = later.open(tmp_path / "spring.lotsmith")
    assert stored.to_dict() == steered.to_dict()
    assert [(s.name, s.accepted) for s in later.window.workspace.article.scenarios] == [
        ("Our ask", False),
        ("Flagship", True),
    ]
    later.go_to("Compare")
    later.pick("Scenario", "Our ask")
    later.click("Return to it")
    assert (later.terms.pin, later.result().to_dict()) == ((), ask.to_dict())
    later.export(tmp_path / "order.xlsx", "The plan on screen")
    order = cells(tmp_path / "order.xlsx", "Order")
    assert ["Article: =Tee <b>"] in order
    assert order[-1][-1] == ask.total
    later.window.banner.hide()
    later.export(tmp_path / "order.pdf")
    page = pypdf.PdfReader(tmp_path / "order.pdf").pages[0]
    assert all(
        text in page.extract_text() for text in ("=Tee <b>", "navy", f"{ask.total * 4.5:,.2f}")
    )


def test_an_offer_is_shared_out_at_best(newcomer, tmp_path):
    wanted = np.array([[1, 2], [2, 5], [4, 1], [3, 3], [0.5, 0.5]])
    rows = "".join(f"b{n},{s},{m}\n" for n, (s, m) in enumerate(wanted))
    (tmp_path / "d.csv").write_text(f"Branch,S,M\n{rows}")
    buyer = newcomer
    buyer.open(tmp_path / "d.csv")
    buyer.type("Lots per branch, at least", "0")
    buyer.type("Lots per branch, at most", "3")
    buyer.result()
    buyer.go_to("Compare")
    buyer.type("Lots of pack 1", "4")
    buyer.type("Pack 1", "1-2-3")
    assert buyer.sees("Pack 1: Give a number for each of S, M")
    assert not buyer.find("Share it out").isEnabled()
    QApplication.clipboard().setText("Pack\tLots\n1-2\t4\n2-1\t3\n")
    buyer.press(Key.Key_V, CTRL)
    assert buyer.sees("21 pieces in 7 lots")
    buyer.find("Pack 2").setFocus()
    buyer.press(Key.Key_Return)
    result = buyer.result()
    assert buyer.find("Pack 2").hasFocus()
    options = [(a, 0) for a in range(4)] + [(0, b) for b in range(1, 4)]
    shares = np.array(list(itertools.product(options, repeat=5)))
    shares = shares[(shares.sum(1) == (4, 3)).all(1)]
    best = np.abs(shares @ [[1, 2], [2, 1]] - wanted).sum((1, 2)).min()
    assert (result.status, result.objective) == ("optimal", pytest.approx(best))
    assert buyer.table("Side by side")[0] == ["", "Our ask", "On screen"]
    assert not buyer.find("At most 2 lot-types").isEnabled()
    buyer.click("Drop: An offer of 2 packs")
    assert buyer.terms.offer == ()


def test_the_curve_over_the_total_shows_what_a_click_gives(buyer):
    buyer.go_to("Compare")
    curve = buyer.window.tab(COMPARE).totals
    buyer.wait(lambda: len(curve.points) == 6 and not curve.search.busy)
    total, promised = max(curve.points.items())
    at = curve.chart.rect().center()
    at.setX(curve.chart.x_of(total))
    QTest.mouseClick(curve.chart, Qt.MouseButton.LeftButton, pos=at)
    assert abs(buyer.result().total - total) <= 5
    assert buyer.result().objective == promised.result.objective


def test_pins_are_marked_follow_a_cancel_and_come_off(buyer):
    buyer.click_cell("Branches", 2, 0)
    buyer.click("Pin…")
    assert len(buyer.terms.pin) == 1
    buyer.click("Cancel")
    assert (buyer.terms.pin, buyer.window.workspace.history.count()) == ((), 0)
    pin(buyer, 2, 3)
    index = buyer.window.plan.table.model.index(2, 1)
    assert index.data(Qt.ItemDataRole.AccessibleTextRole).endswith("pinned")
    buyer.click("Unpin")
    assert buyer.terms.pin == ()
    pin(buyer, 2, 3)
    buyer.click("Leave out or take back")
    assert (buyer.terms.pin, buyer.terms.exclude) == ((), ("003",))


def test_articles_keep_their_own_terms_and_undo_finds_the_right_one(buyer, tmp_path):
    buyer.type("Pieces to order", "500")
    first = buyer.result()
    (tmp_path / "socks.csv").write_text("Branch,S,M\na,1,2\nb,3,4\n")
    buyer.open(tmp_path / "socks.csv")
    buyer.type("Pieces to order", "20")
    buyer.pick("Current article", "shirts")
    assert buyer.result().to_dict()["branches"] == first.to_dict()["branches"]
    buyer.press(Key.Key_Z, CTRL)
    assert (buyer.find("Current article").currentText(), buyer.terms.total) == ("socks", None)
    buyer.menu("Article", "Make a copy")()
    buyer.choose_file("Save", tmp_path / "p.lotsmith")
    saved = read_project(tmp_path / "p.lotsmith").articles
    assert [(a.name, a.terms.total) for a in saved] == [
        ("shirts", 500),
        ("socks", None),
        ("socks (2)", None),
    ]
    for _ in range(3):
        buyer.menu("Article", "Remove from the project")()
    assert "at least one article" in buyer.message()


@pytest.mark.usefixtures("endless_search")
def test_an_unproved_plan_is_saved_and_opens_as_unproved(buyer, start_window, tmp_path):
    buyer.type("Pieces to order", "900")
    buyer.wait(lambda: buyer.window.live.current)
    buyer.choose_file("Save", tmp_path / "p.lotsmith")
    later = start_window()
    stored = later.open(tmp_path / "p.lotsmith")
    assert stored.to_dict() == replace(buyer.window.live.current, outcome=stored.outcome).to_dict()
    assert later.sees("at most 2.0 % from the best")
    assert later.find("Go on").isEnabled()


def test_the_main_job_from_the_keyboard_alone(newcomer, sheet, tmp_path):
    buyer = newcomer

    def tab_to(name):
        for _ in range(80):
            if QApplication.focusWidget().accessibleName() == name:
                return
            buyer.press(Key.Key_Tab)
        pytest.fail(f"Tab never reaches {name}")

    def write(text):
        QTest.keyClicks(QApplication.focusWidget(), text)

    buyer.choose_file(lambda: buyer.press(Key.Key_O, CTRL), sheet)
    buyer.result()
    tab_to("Pieces to order")
    write("600")
    tab_to("At most 2 lot-types")
    buyer.press(Key.Key_Space)
    buyer.result()
    tab_to("Lock lot-type B")
    buyer.press(Key.Key_Space)
    buyer.result()
    tab_to("Branches")
    buyer.press(Key.Key_Down)
    buyer.press(Key.Key_I, CTRL)
    QTest.keyClick(QApplication.activePopupWidget(), Key.Key_Return)
    buyer.window.activateWindow()
    buyer.wait(buyer.window.isActiveWindow)
    result = buyer.result()
    buyer.press(Key.Key_K, CTRL)
    write("Ask")
    buyer.press(Key.Key_Return)
    buyer.choose_file(lambda: buyer.press(Key.Key_S, CTRL), tmp_path / "p")
    buyer.window.banner.hide()
    buyer.choose_file(lambda: buyer.press(Key.Key_E, CTRL), tmp_path / "order")
    assert f"Exported {result.total} pieces" in buyer.message()
    terms = read_project(tmp_path / "p.lotsmith").article.scenario("Ask").terms
    assert (terms.total, terms.lot_types, len(terms.require), len(terms.pin)) == (600, 2, 1, 1)
