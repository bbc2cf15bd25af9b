"""The sentence on a file whose headings were not all understood, and the question on types."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.app.gui.clipping import clipped
from tests.app.gui.test_estimate_page import estimate

CELLS = "The file's cells"
NO_TYPES = "This column says nothing about it: all rows count alike"
ROWS = [
    ("Kraków", "S", 4), ("Kraków", "M", 9), ("Łódź", "S", 7),
    ("Łódź", "M", 11), ("Gdańsk", "S", 3), ("Gdańsk", "M", 12),
]  # fmt: skip


def written(path, header, rows):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]), "utf-8")
    return path


def shown(buyer):
    page = buyer.window.preview
    buyer.wait(lambda: page.isVisible() and not page.busy, 60_000)
    assert not buyer.sees("--")
    assert clipped(page) == []
    return page.sentence.text()


def give_role(buyer, column, role):
    header = buyer.find(CELLS).horizontalHeader()
    at = QPoint(header.sectionViewportPosition(column) + 20, header.height() // 2)
    QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=at)
    menu = QApplication.activePopupWidget()
    (action,) = (each for each in menu.actions() if each.text() == role)
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
    buyer.window.activateWindow()
    buyer.wait(buyer.window.isActiveWindow)


@pytest.fixture
def polish(tmp_path):
    rows = [(*row, 2) for row in ROWS]
    return written(tmp_path / "popyt.csv", "Salon,Rozmiar,Ilość,Półka", rows)


def test_the_sentence_comes_once_and_enter_goes_on(start_window, polish):
    buyer = start_window()
    buyer.choose_file("Open a file…", polish)
    said = "Branches from Salon (3), sizes from Rozmiar, 46 pieces from Ilość; not read: Półka"
    assert shown(buyer) == said
    assert buyer.window.workspace.project is None
    assert not buyer.sees("Decimal mark")
    buyer.press(Qt.Key.Key_Return)
    assert buyer.result().demand.total == 46
    assert "taken for" not in buyer.window.banner.text
    polish.write_text(polish.read_text("utf-8").replace("12", "13"), "utf-8")
    later = start_window()
    later.choose_file("Open a file…", polish)
    assert later.result().demand.total == 47


def test_a_click_on_a_heading_changes_its_role(newcomer, polish):
    newcomer.choose_file("Open a file…", polish)
    shown(newcomer)
    give_role(newcomer, 3, "pieces")
    assert shown(newcomer).endswith("12 pieces from Półka; not read: Ilość")
    newcomer.click("More choices")
    assert newcomer.sees("Decimal mark")
    assert "taken for" not in newcomer.find("Notes on the file").toPlainText()
    newcomer.click("Use this table")
    assert newcomer.result().demand.total == 12


def test_known_headings_open_at_once(newcomer, tmp_path):
    rows = [(*row, 9.9) for row in ROWS]
    newcomer.choose_file("Open a file…", written(tmp_path / "d.csv", "Store,Size,Qty,Price", rows))
    assert newcomer.result().demand.total == 46


def test_sales_and_deliveries_each_show_their_sentence_once(newcomer, tmp_path):
    rows = [(f"2025-03-{day}", *row, "Ewa") for day in (13, 14) for row in ROWS]
    sales = written(tmp_path / "sales.csv", "Date,Store,Size,Qty,Kasjer", rows)
    sent = [("2025-03-01", branch, size, 30, "Jan") for branch, size, _ in ROWS]
    deliveries = written(tmp_path / "sent.csv", "Date,Store,Size,Qty,Kierowca", sent)
    newcomer.choose_file("Open a file…", sales)
    assert shown(newcomer).endswith("dates from Date, 92 pieces from Qty; not read: Kasjer")
    newcomer.click("Cancel")
    assert newcomer.sees("not yet accepted")
    newcomer.click("Try again")
    shown(newcomer)
    newcomer.click("Use this table")
    assert estimate(newcomer).sold.sum() == 92
    newcomer.choose_file("Choose deliveries", deliveries)
    assert shown(newcomer).endswith("180 pieces from Qty; not read: Kierowca")
    newcomer.click("Use this table")
    assert estimate(newcomer).sell_outs is not None
    newcomer.choose_file("Choose sales", sales)
    newcomer.choose_file("Choose deliveries", deliveries)
    assert estimate(newcomer).sell_outs is not None
    assert not newcomer.window.preview.active


def test_types_are_asked_about_remembered_and_changed_later(start_window, tmp_path):
    rows = [(f"2025-03-{day}", *row, "Satış") for day in (13, 14) for row in ROWS]
    rows += [("2025-03-15", "Łódź", "M", 2, "İade"), ("2025-03-15", "Łódź", "S", 5, "Sevk")]
    path, buyer = written(tmp_path / "kasa.csv", "Date,Store,Size,Qty,Type", rows), start_window()
    buyer.choose_file("Open a file…", path)
    shown(buyer)
    assert buyer.sees(NO_TYPES)
    buyer.click("İade: A return")
    assert not buyer.find("Go on").isEnabled()
    buyer.click("Sevk: Neither")
    buyer.click("Go on")
    assert estimate(buyer).sold.sum() == 92 - 2
    later = start_window()
    later.choose_file("Open a file…", path)
    assert estimate(later).sold.sum() == 92 - 2
    later.click("How sales are read")
    shown(later)
    assert later.find("İade: A return").isChecked()
    later.click("İade: Neither")
    assert "92 pieces" in shown(later)
    later.click("Use this table")
    assert estimate(later).sold.sum() == 92


def test_a_column_of_types_in_deliveries_is_worded_so_and_may_say_nothing(newcomer, tmp_path):
    rows = [(f"2025-03-{day}", *row) for day in (13, 14) for row in ROWS]
    newcomer.choose_file("Open a file…", written(tmp_path / "s.csv", "Date,Store,Size,Qty", rows))
    estimate(newcomer)
    kinds = ["Sevk", "İade", "Sevk", "Sevk", "Sevk", "Sevk"]
    sent = [("2025-03-01", *row[:2], 30, kind) for row, kind in zip(ROWS, kinds, strict=True)]
    path = written(tmp_path / "sent.csv", "Date,Store,Size,Qty,Type", sent)
    newcomer.choose_file("Choose deliveries", path)
    shown(newcomer)
    assert newcomer.find("İade: A delivery")
    newcomer.click(NO_TYPES)
    estimate(newcomer)
    assert newcomer.window.estimator.sources.ledgers[1].pieces.sum() == 180
