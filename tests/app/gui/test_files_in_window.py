import shutil
import sys
from pathlib import Path

import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from lotsmith.gui.filing.export_dialog import Sending
from lotsmith.gui.widgets import dialogs
from lotsmith.planning.terms.declared import STOCK
from tests.app.gui.buyer import CTRL


def allocation(path):
    rows = list(openpyxl.load_workbook(path)["Allocation"].values)
    start = next(at for at, row in enumerate(rows) if row[0] == "Branch")
    return [row for row in rows[start + 1 :] if str(row[0]).isdigit()]


def test_from_a_file_to_the_workbook(newcomer, sheet, tmp_path):
    newcomer.choose_file("Open a file…", sheet)
    newcomer.result()
    newcomer.type("Pieces to order", "600")
    newcomer.type("Tolerance in percent", "0")
    newcomer.click("At most 2 lot-types")
    newcomer.click("Use cartons")
    newcomer.type("Cartons", "6, 12")
    result = newcomer.result()
    assert newcomer.sees("Best possible")
    assert newcomer.sees("600 pieces")
    assert "Exported 600 pieces" in newcomer.export(tmp_path / "order")
    rows = allocation(tmp_path / "order.xlsx")
    assert [row[0] for row in rows] == [f"{n:03}" for n in range(1, 41)]
    assert [list(row[3:7]) for row in rows] == result.supply.tolist()
    assert sum(sum(row[3:7]) for row in rows) == 600
    assert len({row[1] for row in rows}) <= 2
    assert {sum(row[3:7]) / row[2] for row in rows} <= {6, 12}


def test_the_first_page_offers_the_sample(newcomer):
    assert not newcomer.find("Export order").isEnabled()
    newcomer.click("Try the sample")
    assert newcomer.result().status == "optimal"
    assert newcomer.sees("than the usual pack")


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent")  # PySide6 6.9 takes no QPointF for it
def test_a_dropped_file_opens(newcomer, sheet):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(sheet))])
    how = (Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier(0))
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(newcomer.window, kind(QPoint(600, 400), *how))
    assert newcomer.result().demand.source == "shirts.csv"


@pytest.mark.parametrize(
    ("menu", "entry", "seen"),
    [
        ("Plan", "Keep this plan…", "Keep this plan"),
        ("Season", "Reorder basics…", "Days to deliver"),
        ("File", "Estimate from sales…", "Choose past sales…"),
    ],
)
def test_no_page_opens_unseen_behind_the_preview(buyer, menu, entry, seen):
    buyer.menu("Article", "How the file was read")()
    buyer.wait(lambda: buyer.sees("How shirts.csv is read"))
    buyer.menu(menu, entry)()
    buyer.wait(lambda: buyer.sees(seen))
    assert not buyer.sees("How shirts.csv is read")


def test_a_bad_file_is_explained_and_the_plan_stays(buyer, tmp_path):
    before = buyer.result()
    path = tmp_path / "bad.csv"
    path.write_text("Branch,S,M\na,1,2\nb,3,-4\nc,2,2\n")
    assert buyer.open(path) is before
    assert "bad.csv, cell C3" in buyer.find("Notes on the file").toPlainText()
    assert buyer.window.preview.model.blamed == (2, 2)
    assert not buyer.find("Use this table").isEnabled()
    buyer.press(Qt.Key.Key_Escape)
    assert buyer.sees("Best possible")
    path.write_bytes(b"%PDF-1.7")
    assert buyer.open(path) is before
    assert "PDF" in buyer.message()


def test_a_new_file_drops_the_terms_of_the_old_one_and_undo_brings_all_back(buyer, tmp_path):
    buyer.type("Pieces to order", "500")
    buyer.type("Usual pack, for comparison", "1-2-2-1")
    buyer.click("At most 2 lot-types")
    buyer.result()
    buyer.click("Lock lot-type A")
    before = buyer.terms
    path = tmp_path / "socks.csv"
    path.write_text("Branch,S,M\na,1,2\nb,3,4\n")
    assert buyer.open(path).status == "optimal"
    assert (buyer.terms.total, buyer.terms.usual, buyer.terms.require) == (None, None, ())
    assert buyer.terms.lot_types == 2
    assert buyer.find("Pieces to order").text() == ""
    buyer.press(Qt.Key.Key_Z, CTRL)
    assert buyer.result().demand.source == "shirts.csv"
    assert buyer.terms == before


def test_the_same_sheet_opened_again_keeps_its_terms(buyer, sheet):
    buyer.type("Pieces to order", "500")
    buyer.open(sheet)
    assert buyer.terms.total == 500


@pytest.mark.usefixtures("endless_search")
def test_an_export_during_a_search_is_for_the_new_terms_and_says_unproved(buyer, tmp_path):
    buyer.window.exporter._grace.setInterval(100)
    buyer.type("Pieces to order", "900")
    assert "not proved: at most 2.0 % from the best" in buyer.export(tmp_path / "order.xlsx")
    assert 855 <= sum(sum(row[3:7]) for row in allocation(tmp_path / "order.xlsx")) <= 945


@pytest.mark.usefixtures("endless_search")
def test_an_edit_calls_off_an_export_that_waits(buyer, tmp_path):
    buyer.window.exporter._grace.setInterval(60_000)
    buyer.type("Pieces to order", "900")
    buyer.choose_file("Export order", tmp_path / "order.xlsx")
    buyer.click("At most 1 lot-type")
    assert "was not written" in buyer.message()
    assert not (tmp_path / "order.xlsx").exists()


def test_a_target_that_cannot_be_written_is_reported_and_kept(buyer, tmp_path):
    target = tmp_path / "order.xlsx"
    target.write_text("the old order")
    target.chmod(0o444)
    buyer.window.exporter.export(target, Sending(), buyer.window.live.article)
    assert "order.xlsx" in buyer.message()
    assert buyer.window.banner.tone == "bad"
    assert target.read_text() == "the old order"
    assert buyer.find("Export order").isEnabled()


def test_the_order_never_replaces_the_demand(buyer, sheet):
    before = sheet.read_text()
    assert "holds the demand" in buyer.export(sheet)
    assert sheet.read_text() == before


@pytest.mark.parametrize("started_in", ["work", "program", "root"])
def test_no_dialog_starts_in_the_programs_own_folder(
    start_window, tmp_path, monkeypatch, started_in
):
    folders = {name: tmp_path / name for name in ("work", "program", "documents")}
    for folder in folders.values():
        folder.mkdir()
    monkeypatch.setattr(sys, "executable", str(folders["program"] / "Lotsmith.exe"))
    monkeypatch.setattr(dialogs, "user_documents_path", lambda: folders["documents"])
    monkeypatch.chdir(folders.get(started_in, tmp_path.anchor))
    buyer = start_window()
    buyer.menu("File", "Open the sample")()
    buyer.result()
    buyer.choose_file("Save", "spring")
    buyer.export("order")
    kept = folders["work" if started_in == "work" else "documents"]
    assert {file.name for file in kept.iterdir()} == {"spring.lotsmith", "order.xlsx"}


def test_a_file_in_the_root_of_a_drive_is_saved_beside(tmp_path, monkeypatch):
    monkeypatch.chdir(root := Path(tmp_path.anchor))
    assert dialogs.folder_to_offer([root / "shirts.xlsx"]) == root


def test_the_stock_file_is_looked_for_beside_the_demand(buyer, sheet):
    shutil.copy(sheet, sheet.with_name("stock.csv"))
    buyer.click(STOCK)
    buyer.choose_file("Choose the stock file", "stock.csv")
    assert str(buyer.terms.on_hand) == "stock.csv"
